//! What `--stats` prints: each technique's runs, successes and time.

use super::text::{Table, format_seconds};
use crate::runtime::Usage;
use serde::Serialize;

/// One technique in JSON.
#[derive(Serialize)]
pub(super) struct Row {
    technique: &'static str,
    runs: u64,
    successes: u64,
    seconds: f64,
}

impl From<Usage> for Row {
    fn from(Usage { name, runs, successes, time }: Usage) -> Self {
        Self { technique: name, runs, successes, seconds: time.as_micros() as f64 / 1e6 }
    }
}

pub(super) fn to_table(rows: &[Row]) -> Table {
    let mut table = Table::default();
    table.add_row(["technique", "runs", "successes", "time"]);
    for Row { technique, runs, successes, seconds } in rows {
        table.add_row([
            technique.to_string(),
            runs.to_string(),
            successes.to_string(),
            format_seconds(*seconds),
        ]);
    }
    table
}
