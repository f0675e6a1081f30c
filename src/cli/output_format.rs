//! The output options of a command whose result is a table with a plot.

use super::input::print_notes;
use super::output::{is_standard_output, write_to};
use super::supervisor::Supervisor;
use crate::runtime::error::{Error, Result};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct OutputFormatArgs {
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    /// Print the table as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Also write a picture; with - it is printed in place of the table
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
}

#[derive(Clone, Copy)]
pub(super) enum OutputFormat {
    Text,
    Json,
    Csv,
    Picture,
}

impl OutputFormat {
    /// Prints the notes on the input at `path`, if this form has no `read` line.
    pub fn print_notes(self, path: &Path, supervisor: &Supervisor) {
        print_notes(
            path,
            supervisor.input_summary.as_ref().filter(|_| matches!(self, Self::Csv | Self::Picture)),
        );
    }
}

impl OutputFormatArgs {
    /// The format of standard output.
    pub fn select(&self) -> Result<OutputFormat> {
        match (self.svg.is_some() && is_standard_output(self.svg.as_deref()), self.json, self.csv) {
            (true, false, false) => Ok(OutputFormat::Picture),
            (true, ..) => Err(Error::input("standard output holds one format; give --svg a file")),
            (_, true, _) => Ok(OutputFormat::Json),
            (.., true) => Ok(OutputFormat::Csv),
            _ => Ok(OutputFormat::Text),
        }
    }

    /// Writes the `picture`, if one was asked for.
    pub fn draw(&self, picture: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.svg.as_deref().map_or(Ok(()), |path| write_to(Some(path), picture))
    }
}
