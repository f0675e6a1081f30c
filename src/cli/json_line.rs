//! One line of JSON: a library record with the game's path, the input summary and the elapsed time.

use crate::io::read::Summary;
use serde::Serialize;
use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

#[derive(Serialize)]
pub(super) struct JsonLine<'a, Record> {
    #[serde(skip_serializing_if = "Option::is_none")]
    game: Option<Cow<'a, str>>,
    /// Null if `game` is present but was not read.
    #[serde(skip_serializing_if = "Option::is_none")]
    read: Option<Option<&'a Summary>>,
    #[serde(flatten)]
    record: Record,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<f64>,
}

impl<'a, Record: Serialize> JsonLine<'a, Record> {
    pub fn new(record: Record) -> Self {
        Self { game: None, read: None, record, seconds: None }
    }

    pub fn for_game(game: &'a Path, read: Option<&'a Summary>, record: Record) -> Self {
        Self { game: Some(game.to_string_lossy()), read: Some(read), ..Self::new(record) }
    }

    pub fn with_seconds(self, seconds: f64) -> Self {
        Self { seconds: Some(seconds), ..self }
    }

    pub fn write(&self, w: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer(&mut *w, self)?;
        writeln!(w)
    }
}
