//! Budgets, subsidies and `frontier`, as a user meets them.

use crate::common::TestDirectory;
use serde_json::{Value, json};

/// A path of five under best-shot, whose second player has a high cost.
const PATH: &str = r#"{
    "defaults": {"cost": 0.5, "g": "best-shot"},
    "players": [{"id": "a"}, {"id": "b", "cost": 1.25}, {"id": "c"}, {"id": "d"}, {"id": "e"}],
    "edges": [["a", "b"], ["b", "c"], ["c", "d"], ["d", "e"]]
}"#;

/// Each of a pair earns 3 only if both invest, which costs "rich" 1 and "poor" 4.
const PAIR: &str = r#"{
    "defaults": {"g": [0, 0, 3]},
    "players": [{"id": "rich", "cost": 1}, {"id": "poor", "cost": 4}],
    "edges": [["rich", "poor"]]
}"#;

fn directory() -> TestDirectory {
    let directory = TestDirectory::new();
    directory.write("path", PATH).write("pair", PAIR);
    directory
}

#[test]
fn a_budget_binds_every_question() {
    let solve = |line: &str| directory().run(&format!("solve path {line} --json")).ok().json();
    assert_eq!(solve("--problem usw --max-investors 1")["value"], 2.5);
    assert_eq!(solve("--problem usw --min-investors 5")["value"], 1.75);
    assert_eq!(solve("--problem psne --max-investors 1")["status"], "none");
    assert_eq!(solve("--problem psne --min-investors 3")["investors"], json!(["a", "c", "e"]));
    assert_eq!(solve("--problem esw --min-investors 6")["status"], "none");
    let line = "solve path --problem usw --min-investors 3 --max-investors 2";
    directory().run(line).assert_rejected(&["at least 3", "at most 2"]);
}

#[test]
fn the_subsidy_of_an_optimum_names_who_is_paid_and_passes_its_check() {
    let directory = directory();
    assert_eq!(directory.run("solve pair --problem subsidy --json").ok().json()["value"], 0);
    let line = "solve pair --problem subsidy --among usw";
    let solved = directory.run(&format!("{line} --json")).ok();
    let answer = solved.json();
    assert_eq!((&answer["among"], &answer["usw_exact"]), (&json!("usw"), &json!("1")));
    assert_eq!(answer["payments"], json!([{"id": "poor", "amount": 1, "amount_exact": "1"}]));
    assert!(directory.run(line).ok().stdout.contains("poor: 1 to invest"));
    directory.write("answer", solved.stdout);
    assert_eq!(directory.run("check pair --answer answer --json").ok().json()["subsidy"], 1);
    assert_eq!(directory.run("report pair --json").ok().json()["subsidy"]["value"], 1);
    let picture = directory.run("draw pair --problem subsidy --among usw").ok().stdout;
    assert!(picture.contains("poor: invests, earns -1, is paid 1"), "{picture}");
    let compared = directory.run("compare pair --problem subsidy --among usw --json").ok().json();
    assert_eq!(compared["status"], "consistent");
}

#[test]
fn invalid_options_are_rejected_with_the_reason() {
    for (line, reason) in [
        ("solve pair --problem usw --among usw", "--problem subsidy"),
        ("solve pair --problem subsidy --among psne", "--problem usw"),
        ("solve pair --problem subsidy --proof why", "cannot bound a sum"),
        ("solve pair --problem subsidy --explain", "no equilibrium"),
        ("export pair --problem subsidy --format cnf", "cannot state a sum"),
        ("export pair --problem subsidy --among usw --format lp", "--format opb"),
        ("frontier pair --problem psne", "needs a value"),
        ("frontier pair --problem subsidy --among usw", "without --among usw"),
        ("frontier pair --from 3", "no budgets from 3 to 2"),
        ("frontier pair --step 0", "--step"),
    ] {
        directory().run(line).assert_rejected(&[reason]);
    }
}

#[test]
fn a_frontier_comes_as_json_csv_text_and_a_plot() {
    let directory = directory();
    let column = |line: &str, name: &str| -> Value {
        let frontier = directory.run(&format!("frontier path {line} --json")).ok().json();
        frontier["points"].as_array().unwrap().iter().map(|point| point[name].clone()).collect()
    };
    assert_eq!(column("", "value"), json!([0, 2.5, 4]));
    assert_eq!(column("--from 1 --to 9 --step 3", "budget"), json!([1, 4, 5]));
    assert_eq!(
        column("--among psne --worst --max-investors 3", "value"),
        json!([null, null, 4, 3.5])
    );
    let csv = directory.run("frontier path --csv --svg plot.svg").ok().stdout;
    assert_eq!(csv.lines().nth(3), Some("2,optimal,4,4,4,2,\"a, d\""));
    assert_eq!(directory.read("plot.svg").matches("<circle").count(), 3);
    assert!(
        directory.run("frontier path").ok().stdout.contains("1       1          2.5    optimal")
    );
}

#[test]
fn a_frontier_with_no_time_claims_nothing() {
    let frontier =
        directory().run("frontier path --time-limit 0 --json").assert_exit_code(3).json();
    assert_eq!(frontier["status"], "unknown");
}
