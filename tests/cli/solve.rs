//! `solve` on one game.

use crate::{create_games, format_uniform_game, ring, select_fields};
use serde_json::json;

#[test]
fn an_optimum_comes_with_its_value_bound_and_methods() {
    let answer =
        create_games().run("solve star.json --problem usw --method brute --json").ok().json();
    assert_eq!(
        select_fields(&answer, "game problem status investors value value_exact bound methods"),
        json!(["star.json", "usw", "optimal", ["0"], 3.5, "3.5", 3.5, ["brute"]])
    );
    assert!(answer["seconds"].is_number());
}

#[test]
fn a_proof_of_no_equilibrium_is_a_success() {
    let answer = create_games().run("solve pennies.json --problem psne --json").ok().json();
    assert_eq!(select_fields(&answer, "status investors"), json!(["none", null]));
}

#[test]
fn options_change_the_question() {
    for (line, expected) in [
        ("star.json --problem usw --among psne --worst", json!([2.5, ["1", "2", "3"]])),
        ("star.json --problem usw --invest 1,2 --invest 3", json!([2.5, ["1", "2", "3"]])),
        ("star.json --problem usw --abstain 0,1", json!([2, ["2", "3"]])),
        ("pennies.json --problem usw --nontrivial", json!([0.75, ["differ"]])),
        ("pennies.json --problem regret", json!([0.25, ["match", "differ"]])),
        ("pennies.json --problem esw --among psne", json!([null, null])),
    ] {
        let answer = create_games().run(&format!("solve {line} --json")).ok().json();
        assert_eq!(select_fields(&answer, "value investors"), expected, "{line}");
    }
}

#[test]
fn a_player_with_a_filtered_action_must_still_best_respond() {
    let answer =
        create_games().run("solve star.json --problem psne --invest 0,1 --json").ok().json();
    assert_eq!(answer["status"], "none");
}

#[test]
fn text_is_aligned() {
    let run = create_games()
        .run("solve star.json --problem usw --among psne --worst --method brute")
        .ok();
    let expected = "game       star.json\n\
                    problem    usw: the least sum of payoffs among equilibria\n\
                    status     optimal: proved\n\
                    value      2.5\n\
                    investors  3 of 4\n           1, 2, 3\n\
                    methods    brute\n\
                    time       ";
    assert!(run.stdout.starts_with(expected), "{}", run.stdout);
    assert_eq!(run.stderr, "");
}

#[test]
fn a_fraction_is_rounded_to_the_side_that_keeps_the_bound_valid() {
    let game = format_uniform_game(1, &[], "steps:1/3", "0");
    for (options, rounded) in
        [("", "0.33333333333333334"), ("--among psne --worst", "0.33333333333333333")]
    {
        let run =
            create_games().pipe(&game, &format!("solve - --problem usw --json {options}")).ok();
        let expected = format!(r#""value":{rounded},"value_exact":"1/3","bound":{rounded},"#);
        assert!(run.stdout.contains(&expected), "{}", run.stdout);
    }
}

#[test]
fn a_value_beyond_floating_point_is_given_only_exactly() {
    let game = format_uniform_game(1, &[], "steps:1e400", "0");
    let answer = create_games().pipe(game, "solve - --problem usw --json").ok().json();
    let exact = format!("1{}", "0".repeat(400));
    assert_eq!(select_fields(&answer, "value bound value_exact"), json!([null, null, exact]));
}

#[test]
fn an_empty_game_has_an_equilibrium_and_no_least_payoff() {
    let solve =
        |problem| create_games().run(&format!("solve empty.json --json --problem {problem}")).ok();
    assert_eq!(select_fields(&solve("psne").json(), "status investors"), json!(["found", []]));
    assert_eq!(select_fields(&solve("usw").json(), "status value"), json!(["optimal", 0]));
    assert_eq!(select_fields(&solve("esw").json(), "status value"), json!(["optimal", null]));
}

#[test]
fn an_invalid_question_is_rejected_with_a_hint() {
    for (options, hint) in [
        ("--problem usw --worst", "add --among psne"),
        ("--problem psne --among psne", "use --problem usw or esw"),
        ("--problem psne --invest 1 --abstain 1", "choose one"),
        ("--problem psne --abstain 9", "--abstain: no player has the id \"9\""),
        ("--problem psne --method presolve", "treewidth-dp"),
        ("--problem usw --method lookahead", "lookahead"),
        ("", "--problem"),
    ] {
        let run =
            create_games().run(&format!("solve star.json {options}")).assert_rejected(&[hint]);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn a_named_method_says_why_it_cannot_run() {
    let game = format_uniform_game(30, &ring(30), "best-shot", "0.5");
    create_games()
        .pipe(game, "solve - --problem psne --method brute")
        .assert_rejected(&["at most 24 players"]);
}

#[test]
fn a_decomposition_is_checked_against_the_network() {
    let directory = create_games();
    directory.write("good.td", "s td 1 4 4\nb 1 1 2 3 4\n");
    directory.write("bad.td", "s td 2 2 4\nb 1 1 2\nb 2 3 4\n1 2\n");
    let solve =
        |td| directory.run(&format!("solve star.json --problem usw --json --decomposition {td}"));
    assert_eq!(solve("good.td").ok().json()["value"], 3.5);
    solve("bad.td").assert_rejected(&["bad.td"]);
}

#[test]
fn evidence_for_none_is_printed_in_every_format() {
    let directory = create_games();
    let solve = |format| {
        directory.run(&format!("solve pennies.json --problem psne --explain {format}")).ok()
    };
    let answer = solve("--json --proof out").json();
    assert_eq!(answer["explanation"], json!({ "players": ["match", "differ"], "minimal": true }));
    assert!(directory.read(answer["proof"]["cnf"].as_str().unwrap()).contains("p cnf"));
    assert!(directory.path(answer["proof"]["drat"].as_str().unwrap()).is_file());
    assert!(solve("").stdout.contains("cannot all best-respond:\n             match, differ\n"));
    assert!(solve("--csv").stdout.contains(",\"match, differ\","));
}
