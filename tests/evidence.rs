//! Proofs and explanations of "none".
//!
//! Needs a `python3` that can import the DRAT checker `dratify` (PyPI). A test that lacks it says
//! that it is skipped, or fails if `BNPG_REQUIRE_TOOLS=1`.

pub mod common;
pub mod random;
#[path = "export/support.rs"]
pub mod support;

use bnpg::evidence::{explain, proof, proof_of_optimum};
use bnpg::{Filter, Game, Network, Options, Problem, Question, Status};
use common::TestDirectory;
use proptest::prelude::*;
use random::{FilterTemplate, Sample, batch, filters, for_all, games_of_numbers};
use serde_json::json;
use std::io;
use support::{NO_EQUILIBRIUM, is_installed, run_external};

const TIED: &[&str] = &["0", "0", "1", "2", "3"];

fn read(text: &str) -> Game {
    let directory = TestDirectory::new();
    directory.write("game", text);
    bnpg::read::Settings::default().game(directory.path("game")).unwrap()
}

fn questions() -> impl Strategy<Value = (Sample, FilterTemplate)> {
    (games_of_numbers(0..=9, TIED), filters())
}

/// For each profile that passes `filter`, the players who would switch.
fn list_deviators(game: &Game, filter: &Filter) -> Vec<Vec<usize>> {
    let profile = |bits: usize| (0..game.players()).map(|v| bits >> v & 1 == 1).collect::<Vec<_>>();
    let passes = |profile: &Vec<bool>| {
        let investors = profile.iter().filter(|&&invests| invests).count();
        filter.invest.iter().chain(&filter.force_invest).all(|&v| profile[v])
            && filter.abstain.iter().chain(&filter.force_abstain).all(|&v| !profile[v])
            && filter.min_investors.is_none_or(|least| investors >= least)
            && filter.max_investors.is_none_or(|most| investors <= most)
            && (!filter.nontrivial || profile.contains(&true) && profile.contains(&false))
    };
    let checked = |profile: Vec<bool>| bnpg::check_with(game, &profile, filter).unwrap().deviations;
    let profiles = (0..1 << game.players()).map(profile).filter(passes);
    profiles.map(|profile| checked(profile).iter().map(|d| d.player).collect()).collect()
}

#[test]
fn an_explanation_is_a_conflict_that_needs_each_of_its_players() {
    let mut sizes = [0; 10];
    for_all(2000, questions(), |(Sample(game), filter)| {
        let filter = filter.instantiate(&game);
        let explanation = explain(&game, &filter, &Options::default()).unwrap();
        let (players, switchers) = (&explanation.players, list_deviators(&game, &filter));
        if switchers.iter().any(Vec::is_empty) {
            assert_eq!((explanation.status, players.len()), (Status::Found, 0));
            return;
        }
        assert_eq!((explanation.status, explanation.minimal), (Status::None, true));
        let among =
            |all: &Vec<usize>| all.iter().copied().filter(|v| players.contains(v)).collect();
        let switchers: Vec<Vec<usize>> = switchers.iter().map(among).collect();
        assert!(!switchers.contains(&vec![]));
        assert!(players.iter().all(|&player| switchers.contains(&vec![player])));
        sizes[players.len()] += 1;
    });
    assert!(sizes[..8].iter().all(|&explanations| explanations > 0), "{sizes:?}");
}

#[test]
fn a_conflict_may_need_every_player_of_a_large_game() {
    let mut filter = Filter::default();
    filter.nontrivial = true;
    let path = Network::new((0..3000).map(|v| v.to_string()), (1..3000).map(|v| (v - 1, v)));
    let apathetic = Game::uniform(path.unwrap(), "steps:0".parse().unwrap(), 1.into());
    let explanation = explain(&apathetic.unwrap(), &filter, &Options::default()).unwrap();
    assert_eq!((explanation.players.len(), explanation.minimal), (3000, true));
}

#[test]
fn an_interrupted_search_claims_nothing() {
    let (game, filter, options) = (read(NO_EQUILIBRIUM), Filter::default(), Options::default());
    options.interrupt.raise();
    let explanation = explain(&game, &filter, &options).unwrap();
    assert_eq!((explanation.status, explanation.minimal), (Status::Unknown, false));
    assert_eq!(proof(&game, &filter, &options, io::sink(), io::sink()), Ok(Status::Unknown));
}

#[test]
fn a_proof_that_cannot_be_written_is_an_error() {
    let (game, filter, options) = (read(NO_EQUILIBRIUM), Filter::default(), Options::default());
    let full = || io::Cursor::new([0u8; 1]);
    assert!(proof(&game, &filter, &options, full(), io::sink()).is_err());
    assert!(proof(&game, &filter, &options, io::sink(), full()).is_err());
}

/// Whether dratify accepts each pair of a formula and a proof.
fn check_proofs(directory: &TestDirectory, files: &[String]) -> Vec<bool> {
    const SCRIPT: &str = "
import sys, dratify
for cnf, drat in zip(sys.argv[1::2], sys.argv[2::2]):
    result = dratify.check_proof(dratify.parse_dimacs(open(cnf).read()), open(drat).read())
    print(result.ok and result.reached_empty)
";
    let arguments = ["-c", SCRIPT].into_iter().chain(files.iter().map(String::as_str));
    run_external(directory, "python3", arguments).lines().map(|line| line == "True").collect()
}

#[test]
fn a_real_checker_accepts_every_proof() {
    if !is_installed(&["python3", "-c", "import dratify"]) {
        return;
    }
    let (directory, mut files) = (TestDirectory::new(), Vec::new());
    for (case, (Sample(game), filter)) in batch(400, questions()).enumerate() {
        let (filter, mut cnf, mut drat) = (filter.instantiate(&game), Vec::new(), Vec::new());
        let status = proof(&game, &filter, &Options::default(), &mut cnf, &mut drat).unwrap();
        let exists = list_deviators(&game, &filter).iter().any(Vec::is_empty);
        assert_eq!(status, if exists { Status::Found } else { Status::None });
        if !exists {
            let names = ["cnf", "drat"].map(|extension| format!("{case}.{extension}"));
            directory.write(&names[0], cnf).write(&names[1], drat);
            files.extend(names);
        }
    }
    assert!(files.len() > 100);
    assert_eq!(check_proofs(&directory, &files), vec![true; files.len() / 2]);
}

#[test]
fn a_real_checker_accepts_the_proof_of_each_optimum_and_no_lesser_value_has_one() {
    if !is_installed(&["python3", "-c", "import dratify"]) {
        return;
    }
    let (directory, mut files, options) = (TestDirectory::new(), Vec::new(), Options::default());
    for (case, (Sample(game), filter)) in batch(280, questions()).enumerate() {
        let (filter, kind) = (filter.instantiate(&game), case % 4);
        let mut question = Question::new(if kind == 0 { Problem::Regret } else { Problem::Esw });
        (question.filter, question.among_equilibria, question.worst) = (filter, kind > 1, kind > 2);
        let Some(value) = bnpg::solve(&game, &question, &options).unwrap().value else { continue };
        let worse = &value + &if kind % 3 == 0 { "0.5" } else { "-0.5" }.parse().unwrap();
        let status = proof_of_optimum(&game, &question, &worse, &options, io::sink(), io::sink());
        assert!(game.players() == 0 || status == Ok(Status::Found), "case {case}");
        let (mut cnf, mut drat) = (Vec::new(), Vec::new());
        let status = proof_of_optimum(&game, &question, &value, &options, &mut cnf, &mut drat);
        assert_eq!(status, Ok(Status::None), "case {case}");
        let names = ["cnf", "drat"].map(|extension| format!("{case}.{extension}"));
        directory.write(&names[0], cnf).write(&names[1], drat);
        files.extend(names);
    }
    assert!(files.len() > 200);
    assert_eq!(check_proofs(&directory, &files), vec![true; files.len() / 2]);
}

#[test]
fn solve_refutes_the_level_after_its_optimum() {
    let directory = TestDirectory::new();
    directory.write("game", NO_EQUILIBRIUM);
    for (problem, next) in [("esw", "--at-least 1"), ("regret", "--at-most 0")] {
        let line = format!("solve game --problem {problem} --proof why --json");
        let answer = directory.run(&line).ok().json();
        assert_eq!(answer["value"], 0.5);
        let exported =
            directory.run(&format!("export game --problem {problem} {next} --format cnf"));
        assert_eq!(directory.read(answer["proof"]["cnf"].as_str().unwrap()), exported.stdout);
    }
    directory.run("solve game --problem usw --proof why").assert_rejected(&["cannot bound a sum"]);
}

#[test]
fn a_real_checker_rejects_a_damaged_proof_and_the_proof_of_another_game() {
    if !is_installed(&["python3", "-c", "import dratify"]) {
        return;
    }
    let directory = TestDirectory::new();
    directory.write("game", NO_EQUILIBRIUM);
    directory.run("solve game --problem psne --proof why").ok();
    directory.run("export game --problem psne --cost 2 -o other.cnf").ok();
    directory.write("cut", "0\n");
    let (cnf, drat) = ("why/formula.cnf", "why/proof.drat");
    let files = [cnf, drat, cnf, "cut", "other.cnf", drat].map(String::from);
    assert_eq!(check_proofs(&directory, &files), [true, false, false]);
}

#[test]
fn solve_names_the_conflict_and_proves_the_formula_that_export_writes() {
    let directory = TestDirectory::new();
    directory.write("game", NO_EQUILIBRIUM);
    let line = "solve game --problem usw --among psne --invest loner --explain --proof a/b";
    let answer = directory.run(&format!("{line} --json")).ok().json();
    assert_eq!(answer["explanation"], json!({"players": ["follower", "rebel"], "minimal": true}));
    let exported = directory.run("export game --problem psne --invest loner --format cnf").ok();
    assert_eq!(directory.read(answer["proof"]["cnf"].as_str().unwrap()), exported.stdout);
    assert_eq!(directory.read("a/b/proof.drat").lines().last(), Some("0"));
    assert_eq!(std::fs::read_dir(directory.path("a/b")).unwrap().count(), 2);
    assert!(directory.run(line).ok().stdout.contains("follower, rebel"));
}

#[test]
fn an_equilibrium_needs_no_evidence() {
    let directory = TestDirectory::new();
    let line = "solve - --cost 2 --problem psne --explain --proof why --json";
    let answer = directory.pipe(NO_EQUILIBRIUM, line).ok().json();
    assert_eq!((&answer["status"], answer.get("explanation")), (&json!("found"), None));
    assert!(!directory.path("why").exists());
}

#[test]
fn evidence_that_could_not_be_given_is_rejected_at_once() {
    let directory = TestDirectory::new();
    directory.write("game", NO_EQUILIBRIUM);
    directory.run("solve game --problem usw --explain").assert_rejected(&["--among psne"]);
    directory
        .run("solve game game --problem psne --proof why")
        .assert_rejected(&["its own directory"]);
    directory.run("solve game --problem psne --proof game").assert_rejected(&["needs a directory"]);
    assert_eq!(directory.read("game"), NO_EQUILIBRIUM);
}
