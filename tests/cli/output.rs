//! `-o` does what the shell's `>` does.

use crate::common::{Run, TestDirectory};
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

const GENERATE: &str = "generate path 2";
const NOBODY: u32 = 65534;

fn game() -> String {
    TestDirectory::new().run(GENERATE).ok().stdout
}

/// Runs `bnpg generate` in a shell, with `rest` at the end of its line.
fn run_in_shell(directory: &TestDirectory, rest: &str) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("\"$0\" {GENERATE} {rest}"), env!("CARGO_BIN_EXE_bnpg")]);
    shell.current_dir(directory.path("")).output().unwrap().into()
}

fn set_mode(directory: &TestDirectory, name: &str, mode: u32) {
    fs::set_permissions(directory.path(name), Permissions::from_mode(mode)).unwrap();
}

/// Runs `line` as a user whom permissions bind, which root is not.
fn run_unprivileged(directory: &TestDirectory, line: &str) -> Run {
    if fs::metadata(directory.path("")).unwrap().uid() != 0 {
        return directory.run(line);
    }
    for entry in fs::read_dir(directory.path("")).unwrap() {
        chown(entry.unwrap().path(), Some(NOBODY), Some(NOBODY)).unwrap();
    }
    chown(directory.path(""), Some(NOBODY), Some(NOBODY)).unwrap();
    // That user may have no way to the build directory. `cp` keeps this process from holding the copy
    // open while another test forks, which would make it "busy".
    let tools = TestDirectory::new();
    set_mode(&tools, "", 0o755);
    let mut copy = Command::new("cp");
    assert!(
        copy.arg(env!("CARGO_BIN_EXE_bnpg")).arg(tools.path("bnpg")).status().unwrap().success()
    );
    set_mode(&tools, "bnpg", 0o755);
    let mut command = Command::new(tools.path("bnpg"));
    command.args(line.split(' ')).current_dir(directory.path("")).env_remove("TMPDIR");
    command.uid(NOBODY).gid(NOBODY).output().unwrap().into()
}

#[test]
fn an_open_descriptor_keeps_what_was_written_to_it() {
    let directory = TestDirectory::new();
    symlink("/dev/stderr", directory.path("link")).unwrap();
    for rest in [
        "-o /dev/fd/1 >> log",
        "-o /dev/stdout >> log",
        "-o /dev/stderr 2>> log",
        "-o link 2>> log",
        "-o /dev/fd/3 3>> log",
    ] {
        directory.write("log", "earlier\n");
        run_in_shell(&directory, rest).ok();
        assert_eq!(directory.read("log"), format!("earlier\n{}", game()), "{rest}");
    }
}

#[test]
fn a_dangling_link_stays_and_its_target_is_made() {
    let directory = TestDirectory::new();
    fs::create_dir(directory.path("deep")).unwrap();
    symlink("deep/second", directory.path("first")).unwrap();
    symlink("target", directory.path("deep/second")).unwrap();
    run_in_shell(&directory, "-o first").ok();
    assert_eq!(directory.read("deep/target"), game());
    assert!(directory.path("first").is_symlink() && directory.path("deep/second").is_symlink());
}

#[test]
fn a_loop_of_links_and_the_name_of_a_directory_are_rejected() {
    let directory = TestDirectory::new();
    symlink("loop", directory.path("loop")).unwrap();
    run_in_shell(&directory, "-o loop").assert_rejected(&["cannot write loop"]);
    run_in_shell(&directory, "-o new/").assert_rejected(&["cannot write new/"]);
    assert!(directory.path("loop").is_symlink() && !directory.path("new").exists());
}

#[test]
fn a_read_only_file_is_rejected() {
    let directory = TestDirectory::new();
    set_mode(directory.write("out", "old"), "out", 0o444);
    run_unprivileged(&directory, "generate path 2 -o out")
        .assert_rejected(&["cannot write out", "denied"]);
    assert_eq!(directory.read("out"), "old");
}

#[test]
fn a_writable_file_in_a_read_only_directory_changes_only_once_all_is_ready() {
    let (long, empty) = ("old ".repeat(1000), r#"{"players": [], "edges": []}"#);
    let attempt = |line: &str| {
        let directory = TestDirectory::new();
        set_mode(directory.write("out", &long).write("empty.json", empty), "", 0o555);
        let run = run_unprivileged(&directory, line);
        set_mode(&directory, "", 0o755);
        (run.code, directory.read("out"))
    };
    assert_eq!(attempt("generate path 2 -o out"), (Some(0), game()));
    assert_eq!(attempt("convert empty.json --format nfg -o out"), (Some(2), long.clone()));
}

#[test]
fn every_hard_link_sees_the_new_content() {
    let directory = TestDirectory::new();
    fs::hard_link(directory.write("out", "old").path("out"), directory.path("twin")).unwrap();
    run_in_shell(&directory, "-o out").ok();
    assert_eq!(directory.read("twin"), game());
    assert_eq!(fs::read_dir(directory.path("")).unwrap().count(), 2);
}

#[test]
fn a_regular_file_is_replaced_atomically() {
    let directory = TestDirectory::new();
    let reader = fs::File::open(directory.write("out", "old").path("out")).unwrap();
    run_in_shell(&directory, "-o out").ok();
    assert_eq!(std::io::read_to_string(reader).unwrap(), "old");
    assert_eq!(directory.read("out"), game());
}
