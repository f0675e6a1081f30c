//! `--memory-limit`, checked against a cap that the system puts on the process.

use crate::common::{Run, TestDirectory};
use crate::{format_uniform_game, ring};
use std::process::Command;

/// Runs the command `line` in a process that aborts if it allocates more than `mebibytes`.
fn run_with_memory_cap(directory: &TestDirectory, mebibytes: usize, line: &str) -> Run {
    run_with_rlimit(directory, &format!("-d {}", mebibytes << 10), line)
}

fn run_with_rlimit(directory_path: &TestDirectory, ulimit_arguments: &str, line: &str) -> Run {
    let script = format!("ulimit {ulimit_arguments}; exec \"$0\" {line}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_bnpg")]).current_dir(directory_path.path(""));
    shell.output().unwrap().into()
}

#[test]
fn sat_stops_with_a_warning_where_its_clauses_outgrow_the_limit() {
    let players = 2000;
    let edges: Vec<_> =
        (0..players).flat_map(|a| (1..=30).map(move |d| (a, (a + d) % players))).collect();
    let directory = TestDirectory::new();
    directory.write("game.json", format_uniform_game(players, &edges, "threshold:k=12", "0.5"));
    let line = "solve game.json --problem psne --invest 0 --method sat --memory-limit 16M --json";
    let run = run_with_memory_cap(&directory, 48, line).assert_exit_code(3);
    assert_eq!(run.json()["status"], "unknown");
    assert!(run.stderr.contains("raise --memory-limit"), "{}", run.stderr);
}

#[test]
fn a_game_whose_tables_outgrow_the_limit_is_rejected() {
    let directory = TestDirectory::new();
    directory.write("game.json", format_uniform_game(60_000, &ring(60_000), "best-shot", "0.5"));
    let line = "solve game.json --problem esw --memory-limit 24M";
    run_with_memory_cap(&directory, 48, line).assert_rejected(&["60000 players", "--memory-limit"]);
}

#[test]
fn every_command_rejects_a_game_that_exceeds_the_limit() {
    let directory_path = TestDirectory::new();
    directory_path.write("huge.dimacs", "p edge 19000000 1\ne 1 2\n");
    directory_path.write("large.dimacs", "p edge 100000 1\ne 1 2\n");
    let run = |command: &str, options: &str| {
        let line = format!("{command} {options} --benefit best-shot --cost 0.5");
        directory_path.run(&line).assert_rejected(&["memory limit", "--memory-limit"])
    };
    for command in ["convert", "draw --format dot", "generate reduce-regular"] {
        run(command, "huge.dimacs");
    }
    for command in
        ["export --problem usw --format lp", "check --investors 1", "classify", "dynamics"]
    {
        run(command, "huge.dimacs");
        // This one can be read within the limit.
        run(command, "large.dimacs --memory-limit 24M");
    }
    run("generate cycle 1000000", "--memory-limit 24M");
}

#[test]
fn an_export_whose_encoding_exceeds_the_limit_is_rejected() {
    let directory_path = TestDirectory::new();
    directory_path.run("generate regular 600 --degree 100 --payoffs rugged -o game.json").ok();
    for format in ["lp", "wcnf", "opb"] {
        let line = format!("export game.json --problem usw --format {format} --memory-limit 12M");
        run_with_memory_cap(&directory_path, 48, &line)
            .assert_rejected(&["memory limit of 12.0 MiB"]);
    }
}

#[test]
fn the_default_limit_is_half_of_the_process_cap() {
    let directory_path = TestDirectory::new();
    let line = "generate cycle 1000000";
    let expected = ["memory limit of 100.0 MiB"];
    let slurm_job = directory_path.command(line).env("SLURM_MEM_PER_NODE", "200").output().unwrap();
    Run::from(slurm_job).assert_rejected(&expected);
    for option in ["-v", "-d"] {
        run_with_rlimit(&directory_path, &format!("{option} 204800"), line)
            .assert_rejected(&expected);
    }
}

#[test]
fn many_threads_fit_an_address_space_limit() {
    let directory_path = TestDirectory::new();
    directory_path.run("generate grid 7 7 --payoffs rugged -o game.json").ok();
    for command in ["report", "frontier --to 11"] {
        let line = format!("{command} game.json --threads 64 --memory-limit 2G");
        run_with_rlimit(&directory_path, "-v 300000", &line).ok();
    }
}
