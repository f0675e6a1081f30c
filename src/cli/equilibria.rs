//! The arguments of the commands that look at all the equilibria of one game.

use super::question::FilterArgs;
use super::solver::{MethodArgs, SolverArgs};
use super::supervisor::Supervisor;
use crate::game::Game;
use crate::game::question::Filter;
use crate::runtime::error::Result;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
pub(super) struct EquilibriaArgs {
    /// A game file, a network file, or - for standard input
    pub game: PathBuf,
    /// Print each result as a line of JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    method: MethodArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

impl EquilibriaArgs {
    pub fn start(&self) -> Supervisor {
        self.solver.start(self.method.method)
    }

    /// The game and its filter, unless the run is stopped while reading.
    pub fn read(&'static self, supervisor: &mut Supervisor) -> Result<Option<(Arc<Game>, Filter)>> {
        self.solver.read(&self.game, supervisor, |network| self.filter.filter(network))
    }
}
