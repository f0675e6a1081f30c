//! The progress line on a terminal: the elapsed time, the stage, and the latest detail.

use crate::io::write::escape_control;
use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const INITIAL_DELAY: Duration = Duration::from_secs(1);
const REFRESH_INTERVAL: Duration = Duration::from_millis(200);

const ERASE: &str = "\r\x1b[K";
/// A line that wrapped could not be erased, so the terminal is told to clip it.
const AUTOWRAP_OFF_ON: [&str; 2] = ["\x1b[?7l", "\x1b[?7h"];

struct ProgressLine {
    stage: String,
    detail: String,
    is_shown: bool,
    /// How many writers need the terminal to themselves.
    suspension_count: usize,
}

static LINE: Mutex<ProgressLine> = Mutex::new(ProgressLine {
    stage: String::new(),
    detail: String::new(),
    is_shown: false,
    suspension_count: 0,
});

/// Starts the refresh thread if standard error is a terminal, and returns whether it did.
pub(super) fn start() -> bool {
    let is_dumb = || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    std::io::stderr().is_terminal()
        && !is_dumb()
        && std::thread::Builder::new().spawn(run_refresh_loop).is_ok()
}

/// Sets the current stage, and clears the detail of the previous one.
pub(super) fn set_stage(stage: impl Display) {
    log::info!("{stage}");
    let mut line = lock_line();
    (line.stage, line.detail) = (stage.to_string(), String::new());
}

pub(super) fn stage() -> String {
    lock_line().stage.clone()
}

pub(super) fn set_detail(detail: impl Display) {
    lock_line().detail = detail.to_string();
}

/// Hides the line while `write` runs.
pub(super) fn suspend<T>(write: impl FnOnce() -> T) -> T {
    hide();
    let written = write();
    lock_line().suspension_count -= 1;
    written
}

/// Hides the line permanently.
pub(super) fn hide() {
    let mut line = lock_line();
    line.suspension_count += 1;
    if std::mem::take(&mut line.is_shown) {
        write_stderr(ERASE);
    }
}

fn run_refresh_loop() {
    let started = Instant::now();
    std::thread::sleep(INITIAL_DELAY);
    loop {
        let mut line = lock_line();
        if line.suspension_count == 0 {
            write_stderr(
                &[ERASE, AUTOWRAP_OFF_ON[0], &line.text(started.elapsed()), AUTOWRAP_OFF_ON[1]]
                    .concat(),
            );
            line.is_shown = true;
        }
        drop(line);
        std::thread::sleep(REFRESH_INTERVAL);
    }
}

fn lock_line() -> MutexGuard<'static, ProgressLine> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn write_stderr(text: &str) {
    // A write error means that the terminal is closed.
    let _ = std::io::stderr().write_all(text.as_bytes());
}

impl ProgressLine {
    fn text(&self, elapsed: Duration) -> String {
        let (minutes, seconds) = (elapsed.as_secs() / 60, elapsed.as_secs() % 60);
        let colon = if self.stage.is_empty() || self.detail.is_empty() { "" } else { ": " };
        format!(
            "[{minutes}:{seconds:02}] {}{colon}{}",
            escape_control(&self.stage),
            escape_control(&self.detail)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_is_one_line_of_plain_text() {
        let (stage, detail) = ("solving a\nb".into(), "best 3".into());
        let line = ProgressLine { stage, detail, is_shown: false, suspension_count: 0 };
        assert_eq!(line.text(Duration::from_secs(65)), r"[1:05] solving a\nb: best 3");
    }
}
