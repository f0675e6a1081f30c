//! The README, the worked study, and the examples of the pages on generators and planning.

use crate::common::TestDirectory;
use crate::{create_checkout, parse_known_answers, read_page, run_for_answer};

/// Runs each `$ bnpg` line of `page`. The lines shown under it must be printed, in that order. So must
/// the answers in its tables.
fn replay_examples(page: &str) -> TestDirectory {
    let directory = create_checkout();
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    for example in page.split("\n$ bnpg ").skip(1) {
        let mut shown = example.lines().take_while(|line| !line.starts_with("```"));
        let run = directory.run(shown.next().unwrap()).ok();
        let mut printed = run.stdout.lines().map(words);
        for line in shown.filter(|&line| line != "...") {
            assert!(
                printed.any(|printed_line| printed_line == words(line)),
                "no {line:?} in {run:#?}"
            );
        }
    }
    for (command, stated) in
        parse_known_answers(page).into_iter().filter(|row| !row.0.contains("GAME"))
    {
        assert_eq!(run_for_answer(&directory, command), stated, "{command}");
    }
    directory
}

#[test]
fn the_study_gives_the_figures_and_pictures_that_it_states() {
    let study = read_page("docs/study.md");
    let directory = replay_examples(&study);
    assert_eq!(parse_known_answers(&study).len(), 11);
    for (picture, sum) in [("worst", "sum of payoffs 185 "), ("optimum", "sum of payoffs 290 ")] {
        assert!(directory.read(&format!("{picture}.svg")).contains(sum));
        assert!(read_page(&format!("docs/study-{picture}.svg")).contains(sum));
    }
    for plot in ["frontier", "sweep"] {
        assert_eq!(
            directory.read(&format!("{plot}.svg")),
            read_page(&format!("docs/study-{plot}.svg"))
        );
    }
    let excerpt = study.split("```csv\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(read_page("instances/karate-vaccination.csv").starts_with(excerpt));
}

#[test]
fn the_marginals_that_are_shown_are_those_that_are_printed_and_drawn() {
    replay_examples(&read_page("docs/counting.md"));
    let directory = replay_examples(&read_page("docs/study.md"));
    assert_eq!(directory.read("marginals.svg"), read_page("docs/study-marginals.svg"));
}

#[test]
fn the_commands_of_the_readme_work_and_the_first_prints_what_is_shown() {
    let (readme, directory) = (read_page("README.md"), create_checkout());
    let between = |start, end| readme.split(start).nth(1).unwrap().split(end).next().unwrap();
    let first = directory.run(between("cargo run --release --", "#")).ok();
    assert!(first.stdout.starts_with(between("```text\n", "```")), "{first:#?}");
    for command in readme.lines().filter_map(|line| line.strip_prefix("bnpg ")) {
        directory.run(command).ok();
    }
    assert!(directory.path("karate.svg").exists());
}

#[test]
fn the_page_on_generators_states_the_target_that_is_printed() {
    assert!(replay_examples(&read_page("docs/generators.md")).path("clique.json").exists());
}

#[test]
fn the_page_on_planning_shows_what_is_printed() {
    assert!(replay_examples(&read_page("docs/planning.md")).path("safe.json").exists());
}

#[test]
fn the_weighted_study_gives_the_figures_and_the_picture_that_it_states() {
    assert_eq!(
        replay_examples(&read_page("docs/weights.md")).read("optimum.svg"),
        read_page("docs/weights-optimum.svg")
    );
}
