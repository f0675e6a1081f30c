//! `--stats` and `--disable`.

use crate::common::TestDirectory;
use crate::{format_uniform_game, ring};
use serde_json::Value;

fn directory() -> TestDirectory {
    let directory = TestDirectory::new();
    directory.write("ring.json", format_uniform_game(7, &ring(7), "best-shot", "0.5"));
    directory
}

fn get_success_count(answer: &Value, technique: &str) -> Option<u64> {
    let rows = answer["stats"].as_array().unwrap();
    rows.iter().find(|row| row["technique"] == technique)?["successes"].as_u64()
}

#[test]
fn the_statistics_show_that_another_technique_takes_over() {
    let line = "solve ring.json --problem psne --json --stats";
    let plain = directory().run(line).ok().json();
    assert_eq!(
        (get_success_count(&plain, "best-response"), get_success_count(&plain, "sat")),
        (Some(1), None)
    );
    let off = "--disable best-response,repair --disable treewidth-dp --disable lookahead";
    let other = directory().run(&format!("{line} {off}")).ok().json();
    assert_eq!(
        (get_success_count(&other, "best-response"), get_success_count(&other, "sat")),
        (None, Some(1))
    );
    assert_eq!(other["status"], "found");
}

#[test]
fn statistics_appear_only_on_request_and_never_among_rows_of_data() {
    let solve = "solve ring.json --problem psne";
    assert!(directory().run(&format!("{solve} --json")).ok().json().get("stats").is_none());
    assert!(directory().run("count ring.json --json --stats").ok().json()["stats"].is_array());
    assert!(directory().run(&format!("{solve} --stats")).ok().stdout.contains("\nbest-response "));
    for line in [&format!("{solve} --csv"), "list ring.json"] {
        let run = directory().run(&format!("{line} --stats")).ok();
        assert!(run.stderr.contains("successes") && !run.stdout.contains("successes"), "{line}");
    }
}

#[test]
fn each_game_of_a_batch_has_statistics_of_its_own() {
    let run = directory().run("solve ring.json ring.json --problem psne --json --stats").ok();
    let all: Vec<_> =
        run.json_lines().iter().map(|answer| get_success_count(answer, "best-response")).collect();
    assert_eq!(all, [Some(1); 2]);
}

#[test]
fn a_misspelt_technique_is_rejected_with_the_nearest_name_first() {
    directory()
        .run("solve ring.json --problem psne --disable dominanse")
        .assert_rejected(&["; use dominance, "]);
}
