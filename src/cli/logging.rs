//! Errors, warnings and explanations on standard error.

use super::flags::spell_flags;
use super::progress;
use crate::io::write::escape_control;
use crate::runtime::message::format_record;
use log::{Level, LevelFilter, Log, Metadata, Record};
use std::fmt::Display;
use std::io::Write;
use std::time::Instant;

/// The target of the messages that belong on the progress line.
const PROGRESS: &str = "progress";

struct Logger {
    /// Only its filter is used, so that all text reaches the terminal through [`print_message`].
    filter: env_logger::Logger,
    shows_progress: bool,
    started: Instant,
}

/// Sends the log to standard error, at the level that `-v` asks for unless `RUST_LOG` says more.
pub(super) fn start(verbose: u8) {
    let (crate_level, progress) = match verbose {
        0 => (LevelFilter::Warn, LevelFilter::Off),
        1 => (LevelFilter::Info, LevelFilter::Off),
        2 => (LevelFilter::Debug, LevelFilter::Info),
        _ => (LevelFilter::Trace, LevelFilter::Info),
    };
    let mut filter = env_logger::Builder::new();
    // A RUST_LOG meant for another program must not hide warnings about the input.
    let directives = std::env::var("RUST_LOG").unwrap_or_default();
    let sets_every_level = directives.split(',').any(|part| part.parse::<LevelFilter>().is_ok());
    if verbose > 0 || !sets_every_level {
        filter
            .filter_module(env!("CARGO_CRATE_NAME"), crate_level)
            .filter_module(PROGRESS, progress);
    }
    let filter = filter.parse_filters(&directives).build();
    let shows_progress = progress::start();
    let min_level = if shows_progress { LevelFilter::Info } else { LevelFilter::Off };
    log::set_max_level(filter.filter().max(min_level));
    let logger = Logger { filter, shows_progress, started: Instant::now() };
    // This fails only in a program that has a logger of its own, which is then used.
    let _ = log::set_logger(Box::leak(Box::new(logger)));
}

/// Writes `label: message`, escaped, in one write. Indented continuation lines are kept.
pub(super) fn print_message(label: &str, message: impl Display) {
    let message = message.to_string();
    let line = format!(
        "{label}: {}\n",
        Vec::from_iter(message.split("\n  ").map(escape_control)).join("\n  ")
    );
    // There is nowhere to report that standard error is closed.
    let _ = progress::suspend(|| std::io::stderr().write_all(line.as_bytes()));
}

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        self.filter.enabled(metadata) || self.shows_progress && metadata.target() == PROGRESS
    }

    fn log(&self, record: &Record) {
        if self.shows_progress && record.target() == PROGRESS {
            progress::set_detail(record.args());
        }
        if self.filter.matches(record) {
            let text = format_record(record, &spell_flags);
            match record.level() {
                Level::Error => print_message("error", text),
                Level::Warn => print_message("warning", text),
                _ => {
                    print_message(&format!("{:7.3} s", self.started.elapsed().as_secs_f64()), text)
                }
            }
        }
    }

    fn flush(&self) {}
}
