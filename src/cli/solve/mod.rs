//! `bnpg solve`: solves one question for one game or many, with a record for each.

mod record;
mod solved;

use super::batch::BatchArgs;
use super::evidence::EvidenceArgs;
use super::exit::Exit;
use super::output;
use super::question::QuestionArgs;
use super::solver::{MethodArgs, SolverArgs, leak};
use super::supervisor::Supervisor;
use crate::game::question::{Filter, Method, Options};
use crate::runtime::error::{Error, Result};
use crate::solve::{PartialAnswer, solve_and_publish};
use record::Record;
use solved::GameResult;
use std::path::Path;
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    batch: BatchArgs,
    #[command(flatten)]
    question: QuestionArgs,
    #[command(flatten)]
    evidence: EvidenceArgs,
    #[command(flatten)]
    method: MethodArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let args = leak(args);
    let (question, batch, mut is_first) = (&args.question.unfiltered(), &args.batch, true);
    args.evidence.validate(question, batch.games.len())?;
    let start = || args.solver.start(args.method.method);
    batch.run_each(start, |path, mut supervisor, with_header| {
        let solved = solve(args, path, &mut supervisor);
        let exit = solved.as_ref().map_or_else(Exit::report_error, GameResult::exit);
        let statistics = if batch.csv { None } else { supervisor.take_statistics() };
        let read = solved.as_ref().ok().and_then(|solved| solved.read.as_ref());
        super::input::print_notes(path, read.filter(|_| batch.csv));
        let record = Record { path, question, solved, seconds: supervisor.seconds(), statistics };
        let flow = output::print(|w| match &record.solved {
            _ if batch.json => record.write_json(w),
            _ if batch.csv => record.write_csv(w, with_header),
            Ok(solved) => {
                let gap = if std::mem::take(&mut is_first) { "" } else { "\n" };
                w.write_all(gap.as_bytes())?;
                record.write_text(w, solved)
            }
            Err(_) => Ok(()),
        })?;
        Ok((exit, flow))
    })
}

fn solve(
    args: &'static Args,
    path: &'static Path,
    supervisor: &mut Supervisor,
) -> Result<GameResult> {
    let mut solved = GameResult::empty();
    let read = args.solver.read(path, supervisor, |network| args.question.question(network))?;
    let Some((game, question)) = read else { return Ok(solved) };
    (solved.game, solved.is_filtered) = (Some(game.clone()), question.filter != Filter::default());
    solved.read = supervisor.input_summary.take();
    let with_path = |error: Error| error.at(path.display());
    let (worker_game, worker_question) = (game.clone(), question.clone());
    let partial_answer = PartialAnswer::default();
    let published = partial_answer.clone();
    let work = move |options| {
        solve_and_publish(&worker_game, &worker_question, &options, &published, None)
    };
    // The other methods, and the last stage of a subsidy, publish their result only on return.
    let Options { method, milp_solver, .. } = supervisor.options;
    let publishes_all = method == Method::Auto && milp_solver.is_none() && !question.among_optima;
    let result =
        if publishes_all { supervisor.run_with_short_grace(work) } else { supervisor.run(work) };
    let answer =
        result.transpose().unwrap_or_else(|| partial_answer.to_verified_answer(&game, &question));
    solved.answer = answer.map_err(with_path)?;
    if args.evidence.applies(&question, &solved.answer) {
        let optimum = solved.answer.value.clone();
        let compute_evidence =
            move |options| args.evidence.compute(&game, &question, optimum.as_ref(), &options);
        solved.evidence = supervisor.run(compute_evidence).map_err(with_path)?;
        if solved.exit() == Exit::Stopped {
            log::warn!("{}: stopped before the evidence was complete", path.display());
        }
    }
    Ok(solved)
}
