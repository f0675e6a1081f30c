//! SIGTERM, as `timeout` and job schedulers send it, and SIGHUP under `nohup`.

use crate::common::{Run, TestDirectory};
use crate::{create_games, select_fields};
use serde_json::json;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

const SLOW: &str = "solve slow.json --problem usw --method brute --json -v";

fn send(signals: &[&str], child: &Child) {
    let script: String =
        signals.iter().map(|name| format!("kill -{name} {};", child.id())).collect();
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}

/// Starts `command`, and sends it `signals` once it is solving.
fn run_signalled(mut command: Command, signals: &[&str]) -> Run {
    let mut child = command.spawn().unwrap();
    let mut log = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains("solving")));
    send(signals, &child);
    child.wait_with_output().unwrap().into()
}

#[test]
fn sigterm_returns_the_incumbent_and_a_bound_even_if_it_comes_twice() {
    let directory = create_games();
    for signals in [&["TERM"][..], &["TERM", "TERM"]] {
        let answer = run_signalled(directory.command(SLOW), signals).assert_exit_code(3).json();
        assert_eq!(select_fields(&answer, "status value bound"), json!(["feasible", 24, 24]));
        assert!(answer["investors"].is_array());
    }
}

#[test]
fn under_nohup_a_hangup_does_not_stop_the_search() {
    let (directory, mut nohup) = (create_games(), Command::new("nohup"));
    directory
        .write("ring.json", crate::format_uniform_game(19, &crate::ring(19), "best-shot", "0.5"));
    nohup.arg(env!("CARGO_BIN_EXE_bnpg")).args(SLOW.replace("slow", "ring").split(' '));
    nohup.current_dir(directory.path("")).stdin(Stdio::null());
    nohup.stdout(Stdio::piped()).stderr(Stdio::piped());
    assert_eq!(run_signalled(nohup, &["HUP"]).ok().json()["status"], "optimal");
}

#[test]
fn an_interrupted_write_leaves_the_old_file_and_no_other() {
    for (signal, code) in [("TERM", 143), ("INT", 130)] {
        let directory = TestDirectory::new();
        directory.run("generate path 20 -o game.json").ok();
        directory.write("out.nfg", "old");
        let files = || std::fs::read_dir(directory.path("")).unwrap().count();
        // This writes a million lines.
        let mut child = directory.command("convert game.json -o out.nfg").spawn().unwrap();
        while files() < 3 {
            assert!(child.try_wait().unwrap().is_none(), "no temporary file was created");
            std::thread::yield_now();
        }
        send(&[signal], &child);
        assert_eq!(child.wait().unwrap().code(), Some(code));
        assert_eq!((files(), &*directory.read("out.nfg")), (2, "old"));
    }
}
