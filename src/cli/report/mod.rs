//! `bnpg report`: the structure, equilibria, optima and prices of one game or many.

mod overview;
mod row;

use super::batch::{BatchArgs, ERROR};
use super::estimate::EstimateArgs;
use super::exit::Exit;
use super::flags::{format_error, spell_flags};
use super::json_line::JsonLine;
use super::question::FilterArgs;
use super::solver::{MethodArgs, SolverArgs, leak};
use super::supervisor::Supervisor;
use super::{output, text};
use crate::analysis::report::{Report, Survey};
use crate::game::Game;
use crate::game::question::Filter;
use crate::io::json::report::ReportRecord;
use crate::runtime::error::Result;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    batch: BatchArgs,
    #[command(flatten)]
    estimate: EstimateArgs,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    method: MethodArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let args = leak(args);
    let (batch, mut is_first) = (&args.batch, true);
    let start = || args.solver.start(args.method.method);
    batch.run_each(start, |path, mut supervisor, with_header| {
        let (game, mut report, error) = match compute_report(args, path, &mut supervisor) {
            Ok((game, report)) => (game, report, None),
            Err(error) if batch.games.len() == 1 && !batch.csv => return Err(error),
            Err(error) => (None, Report::empty(&Filter::default()), Some(error)),
        };
        report.spell_options(&spell_flags);
        let exit = error.as_ref().map_or(Exit::from_status(report.status()), Exit::report_error);
        let (network, seconds) = (game.as_deref().map(Game::network), supervisor.seconds());
        super::input::print_notes(path, supervisor.input_summary.as_ref().filter(|_| batch.csv));
        let flow = output::print(|w| match error.as_ref().map(format_error) {
            error if batch.csv => {
                let status = if error.is_some() { ERROR } else { report.status().name() };
                let mut columns = vec![
                    ("game".into(), Some(path.to_string_lossy().into())),
                    ("status".into(), Some(status.into())),
                ];
                columns.extend(row::columns(network, &report));
                if args.estimate.seed().is_some() {
                    columns.extend(row::estimate_columns(report.count.estimate()));
                }
                columns.extend([
                    ("seconds".into(), Some(seconds.to_string())),
                    ("error".into(), error.or_else(|| row::join_errors(&report))),
                ]);
                text::write_record(w, &columns, with_header)
            }
            Some(error) if batch.json => JsonLine::for_game(
                path,
                supervisor.input_summary.as_ref(),
                serde_json::json!({ "status": ERROR, "error": error }),
            )
            .write(w),
            Some(_) => Ok(()),
            None if batch.json => JsonLine::for_game(
                path,
                supervisor.input_summary.as_ref(),
                ReportRecord::new(network, &report),
            )
            .with_seconds(seconds)
            .write(w),
            None => {
                w.write_all(if std::mem::take(&mut is_first) { b"" } else { b"\n" })?;
                let table = overview::build_table(path, network, &report, seconds);
                overview::write_text(
                    w,
                    table.with_input_summary(supervisor.input_summary.as_ref()),
                    &report,
                )
            }
        })?;
        Ok((exit, flow))
    })
}

/// The game is `None` if the run was stopped while reading.
fn compute_report(
    args: &'static Args,
    path: &'static Path,
    supervisor: &mut Supervisor,
) -> Result<(Option<Arc<Game>>, Report)> {
    supervisor.options.estimate = args.estimate.seed();
    let Some((game, filter)) =
        args.solver.read(path, supervisor, |network| args.filter.filter(network))?
    else {
        return Ok((None, Report::empty(&Filter::default())));
    };
    let survey = Arc::new(Survey::new(&filter));
    let (shared, worker_game) = (survey.clone(), game.clone());
    let result = supervisor.run(move |options| shared.run(&worker_game, &options));
    let report =
        result.and_then(|_| survey.snapshot(&game)).map_err(|error| error.at(path.display()))?;
    Ok((Some(game), report))
}
