//! Damaged input is read or rejected. It never causes a panic or an internal error.

use crate::common::TestDirectory;
use crate::{manual, settings_with};
use bnpg::{ErrorKind, Game};
use chacha20::ChaCha8Rng;
use chacha20::rand_core::{Rng, SeedableRng};

const PIECES: &str = "\n|\n\n| |\t|,|;|\"|'|[|]|{|}|(|)|<|>|/|\\|&|#|%|*|:|.|-|0|1|9|é|\u{a0}|NaN|\
                      4000000000|99999999999999999999|1e999999999|\n*Matrix\n|array|skew|g0|null";

/// `text` after a few edits of its bytes and lines.
fn mutate(text: &str, random: &mut ChaCha8Rng) -> Vec<u8> {
    let mut below = |bound: usize| random.next_u32() as usize % bound;
    let (mut bytes, pieces) = (Vec::from(text), Vec::from_iter(PIECES.split('|')));
    for _ in 0..=below(4) {
        let start = below(bytes.len() + 1);
        let reach = [2, 2, 10, 200][below(4)];
        let end = bytes.len().min(start + below(reach));
        let new = match below(8) {
            0 | 1 => Vec::new(),
            2 => bytes[start..end].repeat(2),
            3 => vec![below(256) as u8],
            _ => pieces[below(pieces.len())].into(),
        };
        bytes.splice(start..end, new);
    }
    bytes
}

/// Reads many mutations of `text`, of which some must pass and some fail.
fn assert_mutations_are_handled(text: &str, read: impl Fn(&[u8], usize) -> bnpg::Result<Game>) {
    const ROUNDS: usize = 4000;
    let mut random = ChaCha8Rng::seed_from_u64(text.len() as u64);
    let mut passed = 0;
    for round in 0..ROUNDS {
        let bytes = mutate(text, &mut random);
        let shown = String::from_utf8_lossy(&bytes);
        let read_outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read(&bytes, round)));
        match read_outcome.unwrap_or_else(|_| panic!("a panic on {shown:?}")) {
            Ok(game) => {
                let network = game.network();
                let ids = (0..network.players()).map(|player| network.id(player));
                assert_eq!(
                    bnpg::Network::new(ids, network.edges()).as_ref(),
                    Ok(network),
                    "{shown:?}"
                );
                passed += 1;
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::Input, "{shown:?}"),
        }
    }
    assert!(0 < passed && passed < ROUNDS, "{passed} mutations passed of {text}");
}

#[test]
fn every_network_parser_survives_mutations() {
    let more = [
        ("edges", "Title\n\n\"a b\";c;0,5\n#d;c;1\nc;e;2\n"),
        ("edges", "3 3\n1 2\n2.0 3\n"),
        ("edges", "t,i,j,w\n1,a,b,0\n1,b,c,1\n2,c,a,0\n"),
        ("edges", "ego,friend1,friend2\n1,2,3\n2,3,NA\n3,1,\n"),
        ("matrix", "0 1 0\n1 0 1\n0 1 0\n"),
        ("mtx", "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n1\n"),
        ("pajek", "*Vertices 3 1\n*Matrix\n1 1\n*Arcslist\n1 2 3\n"),
    ];
    for (label, text) in manual::networks().chain(more) {
        assert_mutations_are_handled(text, |bytes, round| {
            let settings = settings_with(|settings| {
                (settings.benefit, settings.cost) = ("best-shot".parse().ok(), "1".parse().ok());
                settings.memory_limit = Some(1 << 20);
                settings.input_format = label.parse().ok().filter(|_| round % 2 == 0);
                settings.header = [Some(true), Some(false)].get(round % 7).copied().flatten();
            });
            settings.game_from_bytes(bytes)
        });
    }
}

#[test]
fn the_player_table_parser_survives_mutations() {
    let directory = TestDirectory::new();
    let settings = settings_with(|settings| settings.players = Some(directory.path("table.csv")));
    for (_, table) in manual::examples().filter(|(label, _)| *label == "players") {
        assert_mutations_are_handled(table, |bytes, _| {
            directory.write("table.csv", bytes);
            settings.game_from_bytes(manual::example("pajek"))
        });
    }
}
