//! The JSON game file, with every number exact.

use super::unwritable;
use crate::game::{Benefit, Game, Number, Payoffs};
use std::io::{self, BufWriter, Write};
use std::str::FromStr;

/// The version that is written, and the newest that is read.
pub(crate) const GAME_FILE_VERSION: i64 = 3;

/// Writes `game` as a game file of the current version, which reads back as exactly the same game.
///
/// ```
/// use bnpg::{Game, Network};
///
/// let pair = Network::new(["a", "b"], [(0, 1)])?;
/// let game = Game::uniform(pair, "best-shot".parse()?, "1/3".parse()?)?;
/// let mut file = Vec::new();
/// bnpg::write::game(&mut file, &game)?;
/// assert!(String::from_utf8(file)?.contains(r#""defaults": {"cost": "1/3", "g": "best-shot"}"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn game(writer: impl Write, game: &Game) -> io::Result<()> {
    let w = &mut BufWriter::new(writer);
    let (network, players) = (game.network(), 0..game.players());
    let is_shared = [0, 1].map(|index| {
        players
            .clone()
            .all(|v| payoff_fields(game, v)[index].is_same(&payoff_fields(game, 0)[index]))
    });
    let texts = |player, shared: bool| {
        let chosen =
            payoff_fields(game, player).into_iter().zip(is_shared).filter(|pair| pair.1 == shared);
        chosen.map(|(field, _)| field.text()).collect::<io::Result<Vec<_>>>()
    };

    writeln!(w, "{{\n  \"version\": {GAME_FILE_VERSION},")?;
    if network.is_directed() {
        writeln!(w, "  \"directed\": true,")?;
    }
    if !players.is_empty() && is_shared.contains(&true) {
        writeln!(w, "  \"defaults\": {{{}}},", texts(0, true)?.join(", "))?;
    }
    write_list(w, "players", players, |w, player| {
        w.write_all(b"{\"id\": ")?;
        write_id(w, network.id(player))?;
        for field in texts(player, false)? {
            write!(w, ", {field}")?;
        }
        if game.own_weight(player) != 1.into() {
            write!(w, ", \"own_weight\": {}", format_number(&game.own_weight(player))?)?;
        }
        w.write_all(b"}")
    })?;
    w.write_all(b",\n")?;
    write_list(w, "edges", network.edges(), |w, (a, b)| {
        w.write_all(b"[")?;
        write_id(w, network.id(a))?;
        w.write_all(b", ")?;
        write_id(w, network.id(b))?;
        if network.is_weighted() {
            write!(w, ", {}", format_number(&network.weight(a, b))?)?;
        }
        w.write_all(b"]")
    })?;
    w.write_all(b"\n}\n")?;
    w.flush()
}

/// One of the two keys that state a player's payoffs, with its value.
enum Field<'a> {
    Cost(&'a Number),
    Table(&'static str, &'a Benefit),
}

fn payoff_fields(game: &Game, player: usize) -> [Field<'_>; 2] {
    match game.payoffs(player) {
        Payoffs::BenefitLessCost { benefit, cost } => {
            [Field::Cost(cost), Field::Table("g", benefit)]
        }
        Payoffs::ByAction { abstain, invest } => {
            [Field::Table("abstain", abstain), Field::Table("invest", invest)]
        }
    }
}

impl Field<'_> {
    /// Equality, without reading a long table once for each player who shares it.
    fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Cost(a), Self::Cost(b)) => a == b,
            (Self::Table(key, a), Self::Table(other_key, b)) if key == other_key => {
                a.as_table().zip(b.as_table()).is_some_and(|(a, b)| std::ptr::eq(a, b)) || a == b
            }
            _ => false,
        }
    }

    fn text(&self) -> io::Result<String> {
        Ok(match self {
            Self::Cost(cost) => format!("\"cost\": {}", format_number(cost)?),
            Self::Table(key, table) => format!("\"{key}\": {}", format_benefit(table)?),
        })
    }
}

fn write_list<W: Write, T>(
    w: &mut W,
    key: &str,
    items: impl Iterator<Item = T>,
    write_item: impl Fn(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(w, "  \"{key}\": [")?;
    let mut has_items = false;
    for item in items {
        w.write_all(if has_items { b",\n    " } else { b"\n    " })?;
        write_item(w, item)?;
        has_items = true;
    }
    w.write_all(if has_items { b"\n  ]" } else { b"]" })
}

/// An id is written as a number only if every JSON reader preserves its digits.
fn write_id(w: &mut impl Write, id: &str) -> io::Result<()> {
    let is_digits = (1..=15).contains(&id.len()) && id.bytes().all(|b| b.is_ascii_digit());
    if is_digits && (id == "0" || !id.starts_with('0')) {
        return w.write_all(id.as_bytes());
    }
    Ok(serde_json::to_writer(w, id)?)
}

fn format_number(value: &Number) -> io::Result<String> {
    let text = check_parsable::<Number>(value.to_string())?;
    Ok(if text.contains('/') { format!("\"{text}\"") } else { text })
}

fn format_benefit(benefit: &Benefit) -> io::Result<String> {
    let Some(table) = benefit.as_table() else {
        return Ok(format!("\"{}\"", check_parsable::<Benefit>(benefit.to_string())?));
    };
    let values: Vec<_> = table.iter().map(format_number).collect::<io::Result<_>>()?;
    Ok(format!("[{}]", values.join(", ")))
}

/// Written out in full, a number with a large exponent can have more digits than may be read.
fn check_parsable<T: FromStr<Err = crate::runtime::error::Error>>(
    text: String,
) -> io::Result<String> {
    const MAX_UNCHECKED_LENGTH: usize = 100;
    if text.len() > MAX_UNCHECKED_LENGTH {
        text.parse::<T>().map_err(|error| unwritable(error.to_string()))?;
    }
    Ok(text)
}
