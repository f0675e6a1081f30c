//! What goes to which stream, and what happens when one fails.

use crate::common::Run;
use crate::create_games;
use std::process::Stdio;

const PRINTING_COMMANDS: [&str; 8] = [
    "solve star.json ring.json --problem usw",
    "solve star.json --problem usw --csv",
    "list slow.json",
    "count star.json --json",
    "check star.json --investors 0",
    "compare star.json --problem psne",
    "report star.json",
    "completions bash",
];

fn run_with_stdout(stdout: impl Into<Stdio>, line: &str) -> Run {
    create_games().command(line).stdout(stdout).output().unwrap().into()
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    for line in PRINTING_COMMANDS {
        let (_, closed) = std::io::pipe().unwrap();
        assert_eq!(run_with_stdout(closed, line).ok().stderr, "", "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_in_every_command() {
    for line in PRINTING_COMMANDS {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        run_with_stdout(full, line)
            .assert_rejected(&["cannot write standard output", "free some space"]);
    }
}

#[test]
fn a_closed_standard_error_does_not_lose_the_result() {
    let (directory, (_, closed)) = (create_games(), std::io::pipe().unwrap());
    let line = "solve absent.json star.json --problem psne --json -v";
    let run =
        Run::from(directory.command(line).stderr(closed).output().unwrap()).assert_exit_code(2);
    assert_eq!(run.json_lines()[1]["status"], "found");
}

#[test]
fn the_log_follows_verbose_and_rust_log_and_stays_out_of_the_results() {
    let directory = create_games();
    directory.write("weights.txt", "a b 2\nb c 3\n");
    for (flag, rust_log, explains, warns) in [
        ("", "", false, true),
        ("-v", "", true, true),
        ("", "info", true, true),
        ("", "bnpg=info", true, true),
        ("", "other=debug", false, true),
        ("", "off", false, false),
        ("-v", "off", true, true),
    ] {
        let line = format!("generate reduce-clique weights.txt --weighted --size 2 {flag}");
        let run =
            Run::from(directory.command(&line).env("RUST_LOG", rust_log).output().unwrap()).ok();
        assert!(run.stdout.starts_with('{') && run.stdout.ends_with("}\n"));
        let said =
            (run.stderr.contains("weights.txt: format edges"), run.stderr.contains("warning: "));
        assert_eq!(said, (explains, warns), "{flag} {rust_log}: {}", run.stderr);
    }
}

#[test]
fn a_jobs_log_can_follow_the_value_and_the_bound() {
    let directory = create_games();
    let mut solve = directory.command("solve star.json --problem usw");
    let log = Run::from(solve.env("RUST_LOG", "progress=info").output().unwrap()).ok().stderr;
    assert!(log.ends_with("best 3.5, bound 3.5\n"), "{log}");
}

#[test]
fn a_long_run_shows_no_progress_off_a_terminal() {
    let run =
        create_games().run("count slow.json --method brute --time-limit 1.5").assert_exit_code(3);
    assert_eq!(run.stderr, "warning: stopped early; --estimate adds an estimate of the count\n");
}

#[test]
fn control_characters_in_a_file_name_are_escaped() {
    let run = create_games().run("count \u{1b}[2J.json").assert_rejected(&["[2J.json"]);
    assert!(!run.stderr.contains('\u{1b}'));
}

#[test]
fn completions_know_the_commands_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        let script = create_games().run(&format!("completions {shell}")).ok().stdout;
        assert!(script.contains("compare") && script.contains("treewidth-dp"), "{shell}");
    }
}
