//! The time limit, Ctrl-C, and the values that limits accept.

use crate::common::Run;
use crate::{create_games, select_fields};
use serde_json::json;
use std::process::Child;

/// Waits for `child` while its standard input stays open and silent.
fn wait_with_stalled_input(mut child: Child) -> Run {
    let _open = child.stdin.take();
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_search_that_is_stopped_gives_its_best_and_a_bound() {
    let line = "solve slow.json --problem usw --method brute --time-limit 0.3 --json";
    let answer = create_games().run(line).assert_exit_code(3).json();
    assert_eq!(select_fields(&answer, "status value bound"), json!(["feasible", 24, 24]));
}

#[test]
fn a_count_or_a_list_that_is_stopped_says_so() {
    let count = create_games()
        .run("count slow.json --method brute --time-limit 0.3")
        .assert_exit_code(3)
        .stdout;
    assert!(count.contains("equilibria  at least "), "{count}");
    let list = create_games().run("list slow.json --time-limit 0.3").assert_exit_code(3);
    let listed = list.stdout.lines().count();
    assert!(list.stderr.starts_with(&format!("feasible: {listed} listed")), "{}", list.stderr);
}

#[test]
fn the_time_limit_holds_while_input_stalls() {
    let directory = create_games();
    let start =
        |line| directory.command(&format!("{line} - --time-limit 0 --json")).spawn().unwrap();
    let list = start("list");
    for child in ["solve --problem usw", "count", "compare --count", "report"].map(start) {
        assert_eq!(wait_with_stalled_input(child).assert_exit_code(3).json()["status"], "unknown");
    }
    assert!(wait_with_stalled_input(list).assert_exit_code(3).stderr.contains("unknown: 0 listed"));
}

#[test]
fn out_of_range_limits_are_rejected_with_a_hint() {
    for (option, values, hint) in [
        ("time-limit", "-1 NaN -inf 5m", "such as 60"),
        ("time-limit", "inf 1e300", "leave it out"),
        ("memory-limit", "-1G 0 NaN 2X 1e30 99999T 1073741824000", "such as 512M"),
        ("threads", "0 -2 1.5 100000", "from 1 to"),
    ] {
        for value in values.split(' ') {
            let line = format!("solve star.json --problem psne --{option} {value}");
            create_games().run(&line).assert_rejected(&[option, hint]);
        }
    }
}

#[test]
fn one_thread_prints_the_same_on_every_run() {
    let solve = || {
        let line = "solve ring.json --problem usw --threads 1 --memory-limit 64M --json";
        let mut answer = create_games().run(line).ok().json();
        answer["seconds"].take();
        answer
    };
    assert_eq!(solve(), solve());
}

#[cfg(unix)]
mod ctrl_c {
    use super::*;
    use std::io::{BufRead, BufReader, Read};
    use std::process::Command;
    use std::time::Duration;

    fn send_sigint(child: &Child) {
        let kill = format!("kill -INT {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Runs `line` with a stalled input, and presses Ctrl-C once its log names `stage`.
    fn run_interrupted(line: &str, stage: &str) -> Run {
        let directory = create_games();
        let mut child = directory.command(line).arg("-v").spawn().unwrap();
        let mut log = BufReader::new(child.stderr.as_mut().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().contains(stage)));
        send_sigint(&child);
        wait_with_stalled_input(child).assert_exit_code(3)
    }

    #[test]
    fn ctrl_c_returns_the_incumbent_and_starts_no_more_games() {
        let line = "solve slow.json star.json --problem usw --method brute --json";
        let run = run_interrupted(line, "solving");
        assert_eq!(select_fields(&run.json(), "status value bound"), json!(["feasible", 24, 24]));
        assert!(run.stderr.contains("interrupted after 1 of 2 games"), "{}", run.stderr);
    }

    #[test]
    fn ctrl_c_ends_a_stalled_read() {
        let answer = run_interrupted("solve - --problem psne --json", "reading").json();
        assert_eq!(select_fields(&answer, "status investors"), json!(["unknown", null]));
    }

    #[test]
    fn ctrl_c_leaves_a_report_with_what_was_found() {
        let report = run_interrupted("report slow.json --method brute --json", "usw: the").json();
        assert_eq!(select_fields(&report, "status players"), json!(["feasible", 24]));
    }

    #[test]
    fn a_second_ctrl_c_ends_a_process_that_cannot_finish_its_output() {
        let (directory, long_id) = (create_games(), "x".repeat(1 << 21));
        let player = json!({ "id": long_id, "cost": 0, "g": [0, 1] });
        directory.write("long.json", json!({ "players": [player], "edges": [] }).to_string());
        let mut child = directory.command("solve long.json --problem psne --json").spawn().unwrap();
        // The rest of the line does not fit the pipe, and nobody reads it.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        while child.try_wait().unwrap().is_none() {
            send_sigint(&child);
            std::thread::sleep(Duration::from_millis(50));
        }
        assert_eq!(child.wait().unwrap().code(), Some(130));
    }
}

#[test]
fn longer_numbers_take_more_of_the_memory_limit() {
    let directory = create_games();
    let line = "solve long.json --problem usw --method treewidth-dp --memory-limit 100K";
    directory.write(
        "long.json",
        crate::format_uniform_game(10, &crate::ring(10), "steps:1e-30,1e30", "0.5"),
    );
    directory.run(line).ok();
    directory.write(
        "long.json",
        crate::format_uniform_game(10, &crate::ring(10), "steps:1e-900,1e900", "0.5"),
    );
    directory.run(line).assert_rejected(&["--memory-limit"]);
}
