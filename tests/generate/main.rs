//! `bnpg generate`: the networks, the random payoffs and the reductions.

#[path = "../common/mod.rs"]
pub mod common;
mod networks;
mod payoffs;
mod reductions;

use bnpg::Game;
use common::TestDirectory;

/// What `bnpg generate` prints for the words of `line`.
fn run_generate(line: &str) -> String {
    TestDirectory::new().run(&format!("generate {line}")).ok().stdout
}

fn generate_game(line: &str) -> Game {
    bnpg::read::Settings::default().game_from_bytes(run_generate(line)).unwrap()
}

/// A published seed must give the same game for ever, so these may never change.
#[test]
fn every_seeded_game_is_pinned() {
    let fnv = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    let pinned: [(&str, u32); 13] = [
        ("tree 50", 0x3a6a_5f87),
        ("clique-tree 50", 0x8cfc_3831),
        ("partial-k-tree 50 --width 3", 0x58ae_309f),
        ("erdos-renyi 50 --probability 0.1", 0x2462_bfb3),
        ("barabasi-albert 50", 0x17c5_e5a5),
        ("watts-strogatz 50", 0x35d0_110a),
        ("regular 50 --degree 5", 0xe1a3_1fdc),
        ("grid 4 5 --payoffs best-shot", 0x60d8_5ffc),
        ("path 20 --payoffs concave", 0xebd7_ee01),
        ("cycle 20 --payoffs convex", 0x87df_abd5),
        ("clique 9 --payoffs mixed", 0x21c8_322e),
        ("star 20 --payoffs herd", 0x6f94_df1a),
        ("tree 20 --payoffs rugged", 0xc3e1_5526),
    ];
    // The hashes are of version 1 files, whose text differs only in the version number.
    let hash = |line: &str| {
        let text = run_generate(line).replacen(r#""version": 3"#, r#""version": 1"#, 1);
        text.bytes().fold(0x811c_9dc5, fnv)
    };
    assert_eq!(pinned.map(|(line, _)| (line, hash(&format!("{line} --seed 7")))), pinned);
    for (line, seven) in pinned {
        assert_ne!(hash(line), seven, "{line} ignores its seed");
    }
}

#[test]
fn invalid_and_oversized_requests_are_rejected_and_leave_no_file() {
    let directory = TestDirectory::new();
    for (line, word) in [
        ("tree 4000000000", "limit"),
        ("tree 99999999999999999999", "invalid value"),
        ("clique 100000", "edges"),
        ("grid 4000000000 4000000000", "players"),
        ("erdos-renyi 1000000 --probability 0.5", "edges"),
        ("clique-tree 1000000 --largest 1000000", "edges"),
        ("partial-k-tree 1000000 --width 1000", "edges"),
        ("cycle 2", "3 players"),
        ("clique-tree 5 --largest 0", "--largest"),
        ("partial-k-tree 3 --width 3", "--width"),
        ("erdos-renyi 5 --probability 1.5", "from 0 to 1"),
        ("erdos-renyi 5 --probability NaN", "from 0 to 1"),
        ("barabasi-albert 5 --attach 0", "--attach"),
        ("barabasi-albert 5 --attach 5", "--attach"),
        ("watts-strogatz 9 --degree 3", "even"),
        ("regular 5 --degree 3", "even"),
        ("regular 4 --degree 4", "below"),
        ("tree 5 --payoffs herd --cost 1", "cannot be used with"),
    ] {
        directory.run(&format!("generate {line} -o game.json")).assert_rejected(&[word]);
        assert!(!directory.path("game.json").exists());
    }
}
