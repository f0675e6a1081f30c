//! `compare`.

use crate::{create_games, format_uniform_game, ring, select_fields};
use serde_json::{Value, json};

fn find_run<'a>(compared: &'a Value, method: &str) -> &'a Value {
    compared["runs"].as_array().unwrap().iter().find(|run| run["method"] == method).unwrap()
}

#[test]
fn methods_agree_and_a_skipped_one_says_why() {
    let compared = create_games().run("compare ring.json --problem usw --json").ok().json();
    assert_eq!(compared["status"], "consistent");
    for method in ["auto", "sat", "brute"] {
        let found = select_fields(find_run(&compared, method), "verdict status value");
        assert_eq!(found, json!(["agrees", "optimal", 8]));
    }
    assert_eq!(find_run(&compared, "lookahead")["verdict"], "skipped");
    assert!(find_run(&compared, "lookahead")["reason"].as_str().unwrap().contains("add up"));
}

#[test]
fn counts_can_be_compared() {
    let compared = create_games().run("compare ring.json --count --invest 0 --json").ok().json();
    assert_eq!(
        select_fields(find_run(&compared, "brute"), "verdict count"),
        json!(["agrees", "7"])
    );
}

#[test]
fn text_has_a_row_for_each_method() {
    let text = create_games().run("compare pennies.json --problem psne").ok().stdout;
    let row = |method| text.lines().find(|line| line.starts_with(method)).unwrap();
    assert_eq!(row("method").find("verdict"), row("brute").find("agrees"));
    assert_eq!(row("method").find("status"), row("auto").find("none"));
    assert_eq!(text.lines().count(), 10);
}

#[test]
fn a_slow_method_is_stopped_and_still_compared_with_the_rest() {
    let line = "compare slow.json --problem usw --time-limit 2 --json";
    let compared = create_games().run(line).ok().json();
    let brute = select_fields(find_run(&compared, "brute"), "verdict status value");
    assert_eq!(brute, json!(["unfinished", "feasible", 24]));
}

#[test]
fn a_game_too_large_for_brute_is_compared_without_it() {
    let game = format_uniform_game(30, &ring(30), "best-shot", "0.5");
    let compared = create_games().pipe(game, "compare - --problem usw --json").ok().json();
    assert!(find_run(&compared, "brute")["reason"].as_str().unwrap().contains("at most 24"));
    assert_eq!(
        select_fields(find_run(&compared, "treewidth-dp"), "verdict value"),
        json!(["agrees", 25])
    );
    assert!(find_run(&compared, "milp")["tolerance"].is_f64());
}

#[test]
fn a_bad_question_is_an_error_and_not_a_skipped_method() {
    create_games()
        .run("compare star.json --problem usw --worst")
        .assert_rejected(&["add --among psne"]);
    create_games().run("compare star.json --count --problem usw").assert_rejected(&["--count"]);
}

#[test]
fn runs_that_share_an_engine_say_so() {
    let text = create_games().run("compare star.json --problem usw").ok().stdout;
    let column = text.find("shared engines").unwrap();
    let cell = |method| &text.lines().find(|line| line.starts_with(method)).unwrap()[column..];
    assert!(cell("branch-and-bound").starts_with("dp") && cell("brute").starts_with('-'), "{text}");
    let compared = create_games().run("compare star.json --problem usw --json").ok().json();
    let shared = compared["shared_engines"].as_array().unwrap();
    let dp = shared.iter().find(|shared| shared["engine"] == "dp").unwrap();
    assert!(dp["methods"].as_array().unwrap().contains(&json!("branch-and-bound")));
}
