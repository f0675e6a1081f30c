//! Shared by the solving commands: the solver options, and reading under the time limit.

use super::flags::spell_notes;
use super::input::InputArgs;
use super::progress;
use super::question::{LimitArgs, enum_parser};
use super::supervisor::Supervisor;
use crate::game::question::{Method, MilpSolver, Observer, Options, Progress};
use crate::game::{Game, Network, Number};
use crate::io::read;
use crate::io::write::decimal::{Round, format_rounded};
use crate::runtime::error::Result;
use crate::runtime::{Statistics, Techniques};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

#[derive(clap::Args)]
#[command(next_help_heading = "Method")]
pub(super) struct MethodArgs {
    /// A named method runs alone, or says why it cannot
    #[arg(long, default_value = "auto", value_parser = enum_parser(Method::offered(), Method::name))]
    pub method: Method,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Method")]
pub(super) struct SolverArgs {
    /// Keep auto from simplifying the game first
    #[arg(long)]
    no_presolve: bool,
    /// The solver behind milp; highs needs a build with the cargo feature `highs`
    #[arg(long, value_name = "SOLVER", value_parser = enum_parser(MilpSolver::ALL, MilpSolver::name))]
    milp_solver: Option<MilpSolver>,
    /// A PACE tree decomposition of the network, for treewidth-dp
    #[arg(long, value_name = "FILE.td")]
    decomposition: Option<PathBuf>,
    /// Switch techniques off, for study; --stats shows their names, which may change in any release
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = parse_technique, hide_short_help = true)]
    disable: Vec<Techniques>,
    /// Show each technique's runs, successes and time, for study
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    pub input: InputArgs,
}

fn parse_technique(name: &str) -> Result<Techniques> {
    Techniques::default().with_named(name)
}

/// Holds each game until the next is read, so that the process ends without freeing the last.
static LATEST_GAME: Mutex<Option<Arc<Game>>> = Mutex::new(None);

fn retain_game(game: Option<Arc<Game>>) {
    *LATEST_GAME.lock().unwrap_or_else(PoisonError::into_inner) = game;
}

/// Leaks `args`, since a detached worker may still refer to them.
pub(super) fn leak<T>(args: T) -> &'static T {
    Box::leak(Box::new(args))
}

fn log_progress(progress: &Progress) {
    /// Enough to watch a gap close, and short enough for one line.
    const DIGITS: u32 = 9;
    let show = |number: &Option<Number>, round| {
        number.as_ref().map_or("none".into(), |number| format_rounded(number, DIGITS, round))
    };
    let value = show(&progress.value, Round::Nearest);
    let bound = show(&progress.bound, Round::outward(progress.question.minimises()));
    log::info!(target: "progress", "best {value}, bound {bound}");
}

impl SolverArgs {
    pub fn start(&self, method: Method) -> Supervisor {
        let (presolve, milp_solver) = (!self.no_presolve, self.milp_solver);
        let progress = log::log_enabled!(target: "progress", log::Level::Info)
            .then(|| Observer::new(log_progress));
        let statistics = self.stats.then(Statistics::default);
        let disabled = self.disable.iter().copied().fold(Techniques::default(), Techniques::union);
        let limits = self.limits.options(self.input.memory_limit());
        Supervisor::start(Options {
            method,
            presolve,
            milp_solver,
            progress,
            statistics,
            disabled,
            ..limits
        })
    }

    /// Reads the game at `path` and applies `resolve` to its network. Returns `None` if the run is
    /// stopped first. Stores any decomposition and the input summary in `supervisor`.
    pub fn read<Q: Send + 'static>(
        &'static self,
        path: &'static Path,
        supervisor: &mut Supervisor,
        resolve: impl FnOnce(&Network) -> Result<Q> + Send + 'static,
    ) -> Result<Option<(Arc<Game>, Q)>> {
        progress::set_stage(format_args!("reading {}", path.display()));
        let read = supervisor.run(move |_| {
            retain_game(None);
            let (game, summary) =
                spell_notes(self.input.settings().open(path)?.game_with_summary()?);
            let game = Arc::new(game);
            retain_game(Some(game.clone()));
            let order = |file: &PathBuf| read::elimination_order(file, game.network());
            let order = self.decomposition.as_ref().map(order).transpose()?;
            let resolved = resolve(game.network()).map_err(|error| error.at(path.display()))?;
            Ok((game, resolved, order, summary))
        })?;
        let Some((game, resolved, order, summary)) = read else { return Ok(None) };
        (supervisor.options.elimination_order, supervisor.input_summary) = (order, Some(summary));
        progress::set_stage(format_args!("solving {}", path.display()));
        Ok(Some((game, resolved)))
    }
}
