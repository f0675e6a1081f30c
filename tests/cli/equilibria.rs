//! `count`, `list` and `sample`.

use crate::{create_games, format_uniform_game, select_fields};
use serde_json::json;
use std::collections::BTreeSet;

#[test]
fn a_count_is_a_decimal_string() {
    for (line, count) in [
        ("ring.json", "17"),
        ("pennies.json", "0"),
        ("empty.json", "1"),
        ("empty.json --nontrivial", "0"),
        ("star.json --abstain 0", "1"),
    ] {
        let counted = create_games().run(&format!("count {line} --json")).ok().json();
        assert_eq!(select_fields(&counted, "status count"), json!(["optimal", count]), "{line}");
    }
}

#[test]
fn text_gives_every_digit_of_a_count() {
    let text =
        create_games().pipe(format_uniform_game(200, &[], "steps:1", "0"), "count -").ok().stdout;
    let power = "1606938044258990275541962092341162602522202993782792835301376";
    assert!(text.contains(&format!("equilibria  {power}\n")), "{text}");
}

#[test]
fn a_list_is_one_equilibrium_a_line_and_nothing_else() {
    let run = create_games().run("list star.json").ok();
    assert_eq!(run.stdout.lines().collect::<BTreeSet<_>>(), ["{0}", "{1, 2, 3}"].into());
    assert_eq!(run.stderr, "optimal: 2 listed; that is all\n");
    let lines = create_games().run("list ring.json --json").ok().json_lines();
    let distinct: BTreeSet<_> = lines.iter().map(|line| line["investors"].to_string()).collect();
    assert_eq!([lines.len(), distinct.len()], [17, 17]);
}

#[test]
fn an_empty_list_says_that_there_is_none() {
    let run = create_games().run("list pennies.json").ok();
    assert_eq!(run.stdout, "");
    assert!(run.stderr.starts_with("none: "), "{}", run.stderr);
}

#[test]
fn a_limit_ends_a_list_and_is_no_failure() {
    let run = create_games().run("list slow.json --limit 3 --json").ok();
    assert_eq!(run.json_lines().len(), 3);
    assert!(run.stderr.contains("there may be more"), "{}", run.stderr);
    create_games().run("list slow.json --limit -3").assert_rejected(&["from 1 up"]);
}

#[test]
fn a_count_is_broken_down_by_investors_and_by_player() {
    let line = "count ring.json --by-investors --marginals --json";
    let counted = create_games().run(line).ok().json();
    assert_eq!(counted["by_investors"], json!({"4": "15", "5": "2"}));
    assert_eq!(select_fields(&counted["marginals"], "0 9"), json!(["7", "7"]));
    let within = create_games().run(&format!("{line} --min-investors 5")).ok().json();
    assert_eq!(select_fields(&within, "count by_investors"), json!(["2", {"5": "2"}]));
    assert_eq!(within["marginals"]["3"], "1");
}

#[test]
fn text_has_a_histogram_and_names_who_always_and_never_invests() {
    let text =
        create_games().run("count ring.json --by-investors --marginals --invest 0").ok().stdout;
    let lines: Vec<_> =
        text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()).collect();
    let text = lines.iter().map(|words| words.join(" ")).collect::<Vec<_>>().join("|");
    let bars = format!("|4 6 85.7% {}|5 1 14.3% {}|", "#".repeat(40), "#".repeat(7));
    assert!(text.contains("|always invest 1 of 10|0|never invest 2 of 10|1, 9|"), "{text}");
    assert!(text.contains(&bars), "{text}");
}

#[test]
fn a_breakdown_is_one_table_of_csv_in_which_a_name_stays_text() {
    let line = "count - --benefit best-shot --cost 0.5 --csv";
    let sheet = |asked| create_games().pipe("=hub a\n=hub b\n", &format!("{line} {asked}"));
    let marginals = "id,equilibria,share\n'=hub,1,0.5\na,1,0.5\nb,1,0.5\n";
    assert_eq!(sheet("--marginals").ok().stdout, marginals);
    assert_eq!(
        sheet("--by-investors").ok().stdout,
        "investors,equilibria,share\n1,1,0.5\n2,1,0.5\n"
    );
    sheet("--marginals --by-investors").assert_rejected(&["one table"]);
}

#[test]
fn text_gives_the_size_of_a_huge_count_and_json_its_digits() {
    let count =
        |line| create_games().pipe(format_uniform_game(1000, &[], "steps:1", "0"), line).ok();
    assert!(count("count -").stdout.contains("equilibria  about 1.1e301\n"));
    assert_eq!(count("count - --json").json()["count"].as_str().unwrap().len(), 302);
}

#[test]
fn a_count_that_is_stopped_has_an_upper_bound_and_no_breakdown() {
    let line = "count slow.json --method brute --time-limit 0.1 --marginals --json";
    let run = create_games().run(line).assert_exit_code(3);
    assert_eq!(run.json()["upper"], "16777216");
    assert!(run.json().get("marginals").is_none() && run.stderr.contains("complete count"));
}

#[test]
fn samples_are_lines_of_a_list_that_the_seed_decides() {
    let listed = create_games().run("list ring.json").ok().stdout;
    let drawn = |seed| {
        create_games().run(&format!("sample ring.json --samples 40 --seed {seed}")).ok().stdout
    };
    assert_eq!(drawn(1).lines().count(), 40);
    assert!(drawn(1).lines().all(|line| listed.lines().any(|listed_line| listed_line == line)));
    assert!(drawn(1) == drawn(1) && drawn(1) != drawn(2));
    create_games().run("sample ring.json --samples 0").assert_rejected(&["from 1 up"]);
}

#[test]
fn nothing_is_sampled_without_an_equilibrium_or_a_complete_count() {
    let none = create_games().run("sample pennies.json").ok();
    assert!(none.stdout.is_empty() && none.stderr.starts_with("none: "), "{none:?}");
    let stopped =
        create_games().run("sample slow.json --method brute --time-limit 0.1").assert_exit_code(3);
    assert!(stopped.stdout.is_empty() && stopped.stderr.contains("did not finish"), "{stopped:?}");
}

/// The game has a planted equilibrium, which takes SAT long to find.
#[test]
fn a_count_that_is_stopped_before_its_first_profile_is_not_zero() {
    let game = crate::common::repository_path("tests/data/planted36.json");
    let run =
        create_games().run_with("count --marginals --method sat --time-limit 0.2 --json", &[&game]);
    assert_ne!(select_fields(&run.json(), "status count"), json!(["optimal", "0"]));
}
