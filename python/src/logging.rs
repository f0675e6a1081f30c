//! The library's log, as events of the job that wrote it.

use crate::channel::{Channel, Event};
use crate::keywords::spell_keywords;
use bnpg::message::format_record;
use log::{Level, LevelFilter, Log, Metadata, Record};
use pyo3::prelude::*;
use std::cell::OnceCell;
use std::collections::VecDeque;
use std::sync::Mutex;

const MAX_UNASSIGNED: usize = 1000;

thread_local! {
    static CHANNEL: OnceCell<Channel> = const { OnceCell::new() };
}

/// Records from the threads that a search starts, which belong to no known job.
static UNASSIGNED: Mutex<VecDeque<Event>> = Mutex::new(VecDeque::new());

struct Logger;

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("bnpg")
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let (target, message) =
            (record.target().replace("::", "."), format_record(record, &spell_keywords));
        let event = Event::Log("log", python_level(record.level()), target, message);
        if let Some(channel) = CHANNEL.with(|channel| channel.get().cloned()) {
            channel.send(event);
        } else if let Ok(mut unassigned) = UNASSIGNED.lock()
            && unassigned.len() < MAX_UNASSIGNED
        {
            unassigned.push_back(event);
        }
    }

    fn flush(&self) {}
}

fn python_level(level: Level) -> u8 {
    match level {
        Level::Error => 40,
        Level::Warn => 30,
        Level::Info => 20,
        Level::Debug => 10,
        Level::Trace => 5,
    }
}

/// Sends this thread's log records to `channel`.
pub fn set_thread_channel(channel: Channel) {
    CHANNEL.with(|own| own.set(channel).ok());
}

/// Takes a record that belongs to no known job, for any waiting job to deliver.
pub fn pop_unassigned() -> Option<Event> {
    UNASSIGNED.try_lock().ok()?.pop_front()
}

/// Passes on the records of Python's `level` and above, and warnings in any case.
#[pyfunction]
pub fn set_log_level(level: i64) {
    // Not done on import, since the command brings a logger of its own. Only the first call sets it.
    let _ = log::set_logger(&Logger);
    let finest =
        Level::iter().filter(|&candidate| i64::from(python_level(candidate)) >= level).last();
    log::set_max_level(
        finest.map_or(LevelFilter::Warn, |level| level.max(Level::Warn).to_level_filter()),
    );
}
