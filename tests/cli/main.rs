//! The command line, from arguments to output and exit code.

#[path = "../common/mod.rs"]
pub mod common;

mod batch;
mod check;
mod classify;
mod compare;
mod csv;
mod equilibria;
mod estimates;
mod interventions;
mod limits;
#[cfg(target_os = "linux")]
mod memory;
#[cfg(unix)]
mod output;
#[cfg(unix)]
mod overwrite;
mod planner;
mod report;
#[cfg(unix)]
mod sigterm;
mod solve;
mod streams;
mod techniques;

use common::TestDirectory;
use serde_json::{Value, json};

/// A game file in which players 0, 1, ... share one benefit and cost.
fn format_uniform_game(players: usize, edges: &[(usize, usize)], g: &str, cost: &str) -> String {
    let players: Vec<Value> = (0..players).map(|id| json!({ "id": id })).collect();
    json!({ "defaults": { "g": g, "cost": cost }, "players": players, "edges": edges }).to_string()
}

fn ring(players: usize) -> Vec<(usize, usize)> {
    (0..players).map(|v| (v, (v + 1) % players)).collect()
}

/// A directory of small games whose answers can be worked out on paper.
fn create_games() -> TestDirectory {
    // One player wants to match the other, who wants to differ.
    let pennies = r#"{"players": [{"id": "match", "cost": 1, "g": [0, 0, 3]},
        {"id": "differ", "cost": 0.25, "g": [0, 1, 1]}], "edges": [["match", "differ"]]}"#;
    let directory = TestDirectory::new();
    directory.write("pennies.json", pennies);
    // Best-shot, so the equilibria are the centre alone and the three leaves.
    directory
        .write("star.json", format_uniform_game(4, &[(0, 1), (0, 2), (0, 3)], "best-shot", "0.5"));
    directory.write("ring.json", format_uniform_game(10, &ring(10), "best-shot", "0.5"));
    directory.write("empty.json", format_uniform_game(0, &[], "best-shot", "0.5"));
    // Each of its 2^24 profiles is an equilibrium, and brute visits them all.
    directory.write("slow.json", format_uniform_game(24, &ring(24), "steps:1", "0"));
    directory
}

/// The named fields of `object`, as a list.
fn select_fields(object: &Value, names: &str) -> Value {
    names.split(' ').map(|name| object.get(name).expect(name).clone()).collect()
}
