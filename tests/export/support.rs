//! External programs, and a game to give them.

use crate::common::TestDirectory;
use std::io::Write;
use std::process::Command;

/// Whether the command `probe` works here. If not, says that the calling test is skipped.
pub fn is_installed(probe: &[&str]) -> bool {
    let works = Command::new(probe[0]).args(&probe[1..]).output().is_ok_and(|o| o.status.success());
    if !works {
        let (thread, probe) = (std::thread::current(), probe.join(" "));
        let test = thread.name().unwrap_or("a test");
        let is_required = std::env::var("BNPG_REQUIRE_TOOLS").is_ok_and(|value| value == "1");
        assert!(!is_required, "`{probe}` failed, and BNPG_REQUIRE_TOOLS=1");
        // The harness would swallow `eprintln!`.
        let note = format!("SKIPPED {test}: `{probe}` does not work here\n");
        std::io::stderr().write_all(note.as_bytes()).unwrap();
    }
    works
}

/// Runs `program` in `directory` and returns its standard output.
pub fn run_external<'a>(
    directory: &TestDirectory,
    program: &str,
    arguments: impl IntoIterator<Item = &'a str>,
) -> String {
    let output = Command::new(program).args(arguments).current_dir(directory.path("")).output();
    let output = output.unwrap();
    assert!(output.stderr.is_empty(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// A follower, who wants to do as its neighbour does, next to a rebel; and a loner.
pub const NO_EQUILIBRIUM: &str = r#"{
    "defaults": {"cost": 0.5, "g": "best-shot"},
    "players": [{"id": "loner"}, {"id": "follower", "g": "threshold:k=2"}, {"id": "rebel"}],
    "edges": [["follower", "rebel"]]
}"#;
