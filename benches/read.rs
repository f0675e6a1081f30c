//! Edges read per second in each format: `cargo bench --bench read [-- EDGES]`.
//!
//! The network is random, with five edges for each player. A time is the minimum of three runs, from
//! the bytes of a file to the finished network.

use bnpg::read::Settings;
use chacha20::ChaCha8Rng;
use chacha20::rand_core::{Rng, SeedableRng};
use std::io::Read;
use std::time::Instant;

/// A name, and the texts of: the header, a node `$A`, the middle, an edge `$A $B`, the footer.
/// `$N` and `$M` are the numbers of players and edges.
const FORMATS: [(&str, [&str; 5]); 9] = [
    ("edges", ["", "", "", "$A\t$B\n", ""]),
    ("edges, quoted CSV", ["source,target,weight\n", "", "", "\"Doe, $A\",\"Doe, $B\",0.5\n", ""]),
    ("dimacs", ["p edge $N $M\n", "", "", "e $A $B\n", ""]),
    (
        "mtx",
        ["%%MatrixMarket matrix coordinate pattern symmetric\n$N $N $M\n", "", "", "$A $B\n", ""],
    ),
    ("pajek", ["*Vertices $N\n", "$A \"v$A\"\n", "*Edges\n", "$A $B 1\n", ""]),
    (
        "gml",
        [
            "graph [\n",
            " node [ id $A label \"v$A\" ]\n",
            "",
            " edge [ source $A target $B ]\n",
            "]",
        ],
    ),
    (
        "graphml",
        [
            "<graphml><graph>\n",
            "<node id=\"$A\"/>\n",
            "",
            "<edge source=\"$A\" target=\"$B\"/>\n",
            "</graph></graphml>",
        ],
    ),
    (
        "node-link",
        [
            "{\"nodes\": [",
            "{\"id\": $A}, ",
            "], \"edges\": [",
            "{\"source\": $A, \"target\": $B}, ",
            "]}",
        ],
    ),
    (
        "game",
        [
            "{\"players\": [",
            "{\"id\": $A, \"cost\": 0.25, \"g\": [0, 0.5, 0.75, 1.125]}, ",
            "], \"edges\": [",
            "[$A, $B], ",
            "]}",
        ],
    ),
];

fn main() {
    let count = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(1_000_000u32);
    let players = count / 5 + 2;
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut player = || 1 + random.next_u32() % players;
    let edges: Vec<_> = (0..count).map(|_| (player(), player())).collect();

    println!(
        "{:<20}{:>10}{:>8}{:>10}{:>18}",
        "format", "edges", "MB", "seconds", "million edges/s"
    );
    for (name, [header, node, middle, edge, footer]) in FORMATS {
        let fill = |text: &str, (a, b): (u32, u32)| {
            text.replace("$A", &a.to_string()).replace("$B", &b.to_string())
        };
        let header = header.replace("$N", &players.to_string()).replace("$M", &count.to_string());
        let nodes: String = (1..=players).map(|v| fill(node, (v, v))).collect();
        let links: String = edges.iter().map(|&ends| fill(edge, ends)).collect();
        let text =
            [&header, nodes.trim_end_matches(", "), middle, links.trim_end_matches(", "), footer]
                .concat();
        measure(name, text.as_bytes());
        if name == "edges" {
            let mut compressed = Vec::new();
            let mut encoder = flate2::read::GzEncoder::new(text.as_bytes(), Default::default());
            encoder.read_to_end(&mut compressed).expect("memory can be read");
            measure("edges, gzipped", &compressed);
        }
    }
    measure("matrix, half full", half_full_matrix(2 * count.isqrt()).as_bytes());
}

fn half_full_matrix(players: u32) -> String {
    let row = |a| (0..players).map(move |b| ["0", "1"][(a + b) as usize % 2]).collect::<Vec<_>>();
    (0..players).map(|a| row(a).join(",") + "\n").collect()
}

fn measure(name: &str, bytes: &[u8]) {
    let run = |_| {
        let start = Instant::now();
        let network = Settings::default().network_from_bytes(bytes).expect(name);
        (start.elapsed(), network.edge_count())
    };
    let (time, edges) = (0..3).map(run).min().expect("there are three runs");
    let (seconds, megabytes) = (time.as_secs_f64(), bytes.len() as f64 / 1e6);
    let rate = edges as f64 / seconds / 1e6;
    println!("{name:<20}{edges:>10}{megabytes:>8.1}{seconds:>10.3}{rate:>18.2}");
}
