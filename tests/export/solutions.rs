//! Solvers' files that are unusual, damaged, or meant for another game.

use crate::common::{Run, TestDirectory};
use serde_json::json;

const GAME: &str = "path --benefit best-shot --cost 0.5";

/// A path of three players, and a solution of its CNF and of its LP in which the middle invests.
fn create_solutions() -> (TestDirectory, String, String) {
    let directory = TestDirectory::new();
    directory.write("path", "a b\nb c\n");
    let export = |format| directory.run(&format!("export {GAME} --problem psne --format {format}"));
    let (cnf, lp) = (export("cnf").ok().stdout, export("lp").ok().stdout);
    let units: Vec<_> = cnf.lines().rev().take(32).map(|unit| &unit[..unit.len() - 2]).collect();
    let signature = lp.split_whitespace().find(|word| word.starts_with("game_")).unwrap();
    let cbc = format!("Optimal - objective value 0\n 1 x2 1 0\n 3 {signature} 1 0\n");
    (directory, format!("-1 2 -3 {} 0\n", units.join(" ")), cbc)
}

fn check(directory: &TestDirectory, game: &str, solution: &str) -> Run {
    directory.write("out", solution).run(&format!("check {game} --solver-output out --json"))
}

#[test]
fn every_dialect_gives_the_same_profile() {
    let (directory, literals, cbc) = create_solutions();
    let last = cbc.split(' ').find(|word| word.starts_with("game_")).unwrap().to_owned();
    let mut signed =
        Vec::from_iter(literals.split_whitespace().map(|word| word.parse::<i32>().unwrap()));
    signed.sort_by_key(|literal| literal.abs());
    let bit = |variable| if signed.contains(&variable) { '1' } else { '0' };
    let bits = String::from_iter((1..=signed.last().unwrap().abs()).map(bit));
    check(&directory, GAME, &format!("v {bits}\nv {bits}\n")).assert_rejected(&["several models"]);
    for solution in [
        format!("o 1\ns UNKNOWN\nv {bits}\n"),
        format!("s OPTIMUM FOUND\nv {}\nv {}\nv {}\n", &bits[..2], &bits[2..34], &bits[34..]),
        format!("v {}\ns UNKNOWN\n", literals.trim_end_matches("0\n")),
        format!("SAT\n{literals}"),
        format!("c a solver\r\ns SATISFIABLE\r\nv {}\r\nc done\r\n", literals.replace(' ', "\nv ")),
        literals,
        "s SATISFIABLE\nv -1 2 -3 0".into(),
        format!("solution status: optimal\nobjective value: 0\nx2 1 \t(obj:0)\n{last} 1 \t(obj:0)"),
        format!("# Solution for model value\n# Objective value = 0\nx1 0\nx2 1\nx3 -0\n{last} 1\n"),
        cbc.replace("Optimal", "Stopped on time").replace(" 1 x2 1", "** 1 x2 0.99999999"),
        cbc,
    ] {
        assert_eq!(check(&directory, GAME, &solution).ok().json()["investors"], json!(["b"]));
    }
}

#[test]
fn a_solution_of_another_game_is_rejected() {
    let (directory, literals, cbc) = create_solutions();
    directory.write("reordered", "b a\nb c\n").write("longer", "a b\nb c\nc d\n");
    for (ours, theirs) in [("path", "reordered"), ("path", "longer"), ("0.5", "0.25")] {
        for solution in [&literals, &cbc] {
            check(&directory, &GAME.replace(ours, theirs), solution)
                .assert_rejected(&["another game"]);
        }
    }
}

#[test]
fn a_file_without_a_whole_profile_is_rejected_with_the_reason() {
    let (directory, literals, cbc) = create_solutions();
    let unsolved = "Stopped on time (no integer solution - continuous used)";
    for (solution, reason) in [
        ("UNSAT\n", "says UNSAT"),
        ("Integer infeasible - objective value 1\n", "says infeasible"),
        ("solution status: infeasible\nno solution available\n", "says infeasible"),
        ("solution status: time limit reached\nno solution available\n", "stopped before"),
        ("# Objective value = 0\nx1 0\nx2 1\n", "whole solution file"),
        ("o 3\ns OPTIMUM FOUND\nv -1 2 -3 4 5", "another game"),
        ("INDET\n", "stopped before"),
        ("o 7\ns UNKNOWN\n", "stopped before"),
        ("c timeout\nc UNKNOWN\n", "stopped before"),
        (&cbc.replace("Optimal", unsolved), "stopped before"),
        ("Model status\nTime limit reached\n\n# Primal solution values\nNone\n", "stopped before"),
        (&cbc.replace("x2 1", "x2 0.5"), "\"b\", is \"0.5\" and not 0 or 1"),
        (&cbc.replace("x2 1", "x2 nan"), "not 0 or 1"),
        (&cbc.replace("x2", "x0"), "another game"),
        (&cbc[..cbc.find(" 3 ").unwrap()], "whole solution file"),
        (literals.trim_end_matches("0\n"), "closing 0"),
        (&literals.repeat(2), "several models"),
        (&format!("1 {literals}"), "both true and false"),
        ("s SATISFIABLE\n", "no model"),
        ("s SATISFIABLE\nv 1 -2147483648 0\n", "line 2"),
        ("p cnf 3 1\n1 2 3 0\n", "not a solution"),
        ("", "not a solution"),
    ] {
        check(&directory, GAME, solution).assert_rejected(&["out", reason]);
    }
}

#[test]
fn opb_states_the_size_of_its_numbers_and_warns_of_those_that_clasp_cannot_hold() {
    let export = |cost| {
        let line = format!("export - --benefit best-shot --cost {cost} --problem usw --format opb");
        TestDirectory::new().pipe("a b\nb c\n", &line).ok()
    };
    let (small, large) = (export("0.5"), export("0.1234567891"));
    let bits = |run: &Run| {
        let (_, bits) =
            run.stdout.lines().next().unwrap().split_once("#equal= 0 intsize= ").unwrap();
        bits.parse::<u32>().unwrap()
    };
    // The objectives add up to 3 × (1 + 2), and to 3 × (1234567891 + 10¹⁰).
    assert_eq!([bits(&small), bits(&large)], [4, 35]);
    assert!(small.stderr.is_empty() && large.stderr.contains("clasp holds 32"), "{large:?}");
}
