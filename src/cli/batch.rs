//! Batch mode: many games in one command, each with its own time limit and output record.

use super::exit::Exit;
use super::supervisor::Supervisor;
use crate::runtime::error::{Error, Result};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct BatchArgs {
    /// Game files, network files, or - for standard input
    #[arg(value_name = "GAME", required = true)]
    pub games: Vec<PathBuf>,
    /// Print a line of JSON for each game
    #[arg(long)]
    pub json: bool,
    /// Print a header, and a row of CSV for each game
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// Leave out the header of --csv, so that the rows of many runs can be joined
    #[arg(long, requires = "csv")]
    no_csv_header: bool,
}

/// The status of a game that could not be read or solved.
pub(super) const ERROR: &str = "error";

impl BatchArgs {
    /// Calls `process_game` with each path, a new supervisor and whether to write the CSV header.
    /// It returns the game's exit status, and `Break` if stdout is closed. The most severe status
    /// is the command's.
    pub fn run_each(
        &'static self,
        start: impl Fn() -> Supervisor,
        mut process_game: impl FnMut(&'static Path, Supervisor, bool) -> Result<(Exit, ControlFlow<()>)>,
    ) -> Result<ExitCode> {
        if self.games.iter().filter(|path| *path == Path::new("-")).count() > 1 {
            return Err(Error::input("standard input holds one game; give - only once"));
        }
        let mut exit = Exit::Solved;
        for (index, path) in self.games.iter().enumerate() {
            let supervisor = start();
            if index > 0 && supervisor.options.interrupt.is_raised() {
                log::warn!("interrupted after {index} of {} games", self.games.len());
                return Ok(exit.max(Exit::Stopped).into());
            }
            let (game_exit, flow) =
                process_game(path, supervisor, index == 0 && !self.no_csv_header)?;
            exit = exit.max(game_exit);
            if flow.is_break() {
                break;
            }
        }
        Ok(exit.into())
    }
}
