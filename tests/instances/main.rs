//! Runs the commands in the pages about the shipped games, and checks the pages against the results.

#[path = "../common/mod.rs"]
pub mod common;
mod study;

use common::{TestDirectory, repository_path};
use std::collections::BTreeSet;
use std::fs;

fn read_page(name: &str) -> String {
    fs::read_to_string(repository_path(name)).unwrap()
}

fn instance_files() -> Vec<String> {
    let entries = fs::read_dir(repository_path("instances")).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

/// A directory in which the pages' commands work as they do at the top of the repository.
fn create_checkout() -> TestDirectory {
    let directory = TestDirectory::new();
    fs::create_dir(directory.path("instances")).unwrap();
    for name in instance_files().iter().map(|file| format!("instances/{file}")) {
        directory.write(&name, read_page(&name));
    }
    directory
}

/// The command and the answer in each row of a table that starts with a command.
fn parse_known_answers(page: &str) -> Vec<(&str, &str)> {
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `bnpg ")?.split_once("` | "));
    rows.map(|(command, rest)| (command, rest.split(" |").next().unwrap())).collect()
}

/// The count, the value or the status that `command` proves.
fn run_for_answer(directory: &TestDirectory, command: &str) -> String {
    let result = directory.run(&format!("{command} --json")).ok().json();
    ["count", "value_exact", "status"].iter().find_map(|&key| result[key].as_str()).unwrap().into()
}

#[test]
fn every_known_answer_is_found() {
    let (directory, readme) = (create_checkout(), read_page("instances/README.md"));
    for (command, known) in parse_known_answers(&readme) {
        assert_eq!(run_for_answer(&directory, command), known, "{command}");
    }
}

#[test]
fn every_game_and_every_method_has_a_known_answer() {
    let readme = read_page("instances/README.md");
    let commands: Vec<_> =
        parse_known_answers(&readme).into_iter().map(|(command, _)| command).collect();
    let games = instance_files().into_iter().filter(|file| file.ends_with(".json"));
    let methods =
        ["clique-dp", "treewidth-dp", "sat", "lookahead", "milp", "branch-and-bound", "brute"];
    for word in games.chain(methods.map(|method| format!("--method {method}"))) {
        assert!(commands.iter().any(|command| command.contains(&word)), "{word}");
    }
}

#[test]
fn the_counterexamples_are_built_on_graphs_with_no_triangle() {
    for file in ["flawed-clique", "flawed-clique-cube"] {
        let network =
            bnpg::read::network(repository_path(&format!("instances/{file}.json"))).unwrap();
        let in_graph = |v: usize| !network.id(v).starts_with('t');
        let edges: Vec<_> = network.edges().filter(|&(a, b)| in_graph(a) && in_graph(b)).collect();
        assert!(edges.len() >= 12);
        for (a, b) in edges {
            let mut shared =
                network.neighbours(a).filter(|&v| network.neighbours(b).any(|u| u == v));
            assert!(!shared.any(in_graph), "{file}");
        }
    }
}

#[test]
fn derived_files_match_their_sources() {
    let rugged =
        TestDirectory::new().run("generate regular 20 --degree 5 --payoffs rugged --seed 1").ok();
    assert_eq!(rugged.stdout, read_page("instances/rugged.json"));
    let read_edges = |file| {
        let network = bnpg::read::network(repository_path(file)).unwrap();
        let ends = |(a, b)| [a, b].map(|v| network.id(v).to_owned()).into();
        network.edges().map(ends).collect::<BTreeSet<BTreeSet<_>>>()
    };
    assert_eq!(read_edges("instances/karate.csv"), read_edges("instances/karate.json"));
    assert_eq!(read_edges("instances/karate.csv").len(), 78);
}
