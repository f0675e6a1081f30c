//! Runs the built `bnpg` in a temporary directory, as a user would.
//!
//! Declare it as `pub mod common;`, so that a test need not use all of it.

use serde_json::Value;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

/// A temporary directory, which is the working directory of the commands run in it.
pub struct TestDirectory(TempDir);

impl Default for TestDirectory {
    fn default() -> Self {
        Self(tempfile::tempdir().unwrap())
    }
}

impl TestDirectory {
    /// An empty directory.
    pub fn new() -> Self {
        Self::default()
    }

    /// The full path of the file `name`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes the file `name`.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    /// The text of the file `name`.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `bnpg` with the words of `line` as arguments and all three streams piped, not yet started.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bnpg"));
        command.args(line.split_whitespace()).current_dir(&self.0).env_remove("RUST_LOG");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs `bnpg` with the words of `line` as arguments.
    pub fn run(&self, line: &str) -> Run {
        self.run_with(line, &[])
    }

    /// As `run`, with `extra_args` that are not split at spaces.
    pub fn run_with(&self, line: &str, extra_args: &[&str]) -> Run {
        self.command(line).args(extra_args).output().unwrap().into()
    }

    /// As `run`, with `input` on standard input.
    pub fn pipe(&self, input: impl AsRef<[u8]>, line: &str) -> Run {
        let mut child = self.command(line).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap().into()
        })
    }
}

/// The full path of a file of this repository, such as `instances/karate.json`.
pub fn repository_path(file: &str) -> String {
    format!("{}/{file}", env!("CARGO_MANIFEST_DIR"))
}

/// The exit code and the output of a finished command.
#[derive(Debug)]
pub struct Run {
    /// The exit code, unless a signal ended the process.
    pub code: Option<i32>,
    /// Standard output.
    pub stdout: String,
    /// Standard error.
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Run {
    /// Asserts the exit code.
    #[track_caller]
    pub fn assert_exit_code(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    /// Asserts exit code 0.
    #[track_caller]
    pub fn ok(self) -> Self {
        self.assert_exit_code(0)
    }

    /// Asserts exit code 2, and a message that contains all of `words`.
    #[track_caller]
    pub fn assert_rejected(self, words: &[&str]) -> Self {
        for word in words {
            assert!(self.stderr.contains(word), "no {word:?} in {self:#?}");
        }
        self.assert_exit_code(2)
    }

    /// Standard output, which must be one line of JSON.
    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.stdout.lines().count(), 1, "{self:#?}");
        self.json_lines().remove(0)
    }

    /// Standard output, which must be JSON on every line.
    pub fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }
}
