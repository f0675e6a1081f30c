//! The strategic form of a small game, as Gambit's `.nfg` file.

use super::text::substitute;
use super::unwritable;
use crate::game::Game;
use crate::runtime::message::{Setting, message};
use rustc_hash::FxHashMap;
use std::io::{self, Write};

/// The file has a payoff for each player in each of the 2^n profiles: here some 100 MB.
const MAX_PLAYERS: usize = 20;
/// The maximum number of cached payoff texts per player.
const MAX_CACHE_ENTRIES: usize = 1 << 12;

/// Writes Gambit's strategic form, for 1 to 20 players: one line of exact payoffs for each
/// profile, the first player's action changing fastest.
pub fn nfg(mut w: impl Write, game: &Game) -> io::Result<()> {
    let (network, players) = (game.network(), game.players());
    if !(1..=MAX_PLAYERS).contains(&players) {
        return Err(unwritable(message!(
            "an .nfg file lists every profile, so it takes 1 to {} players, and this \
             game has {}; use {} or graphml",
            MAX_PLAYERS,
            players,
            Setting::Format.with_text("json")
        )));
    }
    write!(w, "NFG 1 R \"Binary networked public goods game\"\n{{")?;
    (0..players).try_for_each(|player| write!(w, " \"{}\"", encode_label(network.id(player))))?;
    writeln!(w, " }}\n{{{} }}\n", " { \"abstain\" \"invest\" }".repeat(players))?;

    // What a player earns depends on the investors around it: on their number, unless they have weights.
    let mut cache = vec![FxHashMap::default(); players];
    let neighbour_masks = Vec::from_iter(
        (0..players).map(|player| network.neighbours(player).map(|v| 1 << v).sum::<usize>()),
    );
    for investors in 0..1usize << players {
        for player in 0..players {
            let investing_neighbours = investors & neighbour_masks[player];
            let key = if game.is_weighted() {
                investing_neighbours
            } else {
                investing_neighbours.count_ones() as usize
            };
            let payoffs = || {
                game.payoffs_given(player, |v| investing_neighbours >> v & 1 == 1)
                    .map(|payoff| payoff.to_string())
            };
            if cache[player].len() > MAX_CACHE_ENTRIES {
                cache[player].clear();
            }
            let payoff_texts = cache[player].entry(key).or_insert_with(payoffs);
            w.write_all(payoff_texts[investors >> player & 1].as_bytes())?;
            w.write_all(if player + 1 < players { b" " } else { b"\n" })?;
        }
    }
    Ok(())
}

/// Gambit takes printable ASCII with single spaces inside, so the rest is percent-encoded.
fn encode_label(id: &str) -> String {
    let spaces_fit = !id.split(' ').any(str::is_empty);
    let encoded = substitute(id, |c| {
        let fits = c.is_ascii_graphic() && !"\"\\%".contains(c) || c == ' ' && spaces_fit;
        (!fits).then(|| c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect())
    });
    if id.is_empty() { "%".into() } else { encoded.into_owned() }
}
