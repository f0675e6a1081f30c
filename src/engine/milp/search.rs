//! Runs a MILP solver on a thread, and validates its reports.
//!
//! Neither solver can be interrupted during an LP solve, so its thread is detached when the run
//! terminates. A panic on that thread counts as a solver failure.

use super::backend::{self, Report, SolverStatus};
use super::program::Program;
use crate::engine::search::{Outcome, Solution};
use crate::game::question::MilpSolver;
use crate::model::factors::{Model, Score};
use crate::runtime::RunControl;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// What all the solver's runs on one model share.
pub(super) struct Session<'a> {
    pub solver: MilpSolver,
    /// Called with each improving solution.
    pub publish: &'a dyn Fn(&[bool]),
    pub control: &'a RunControl,
}

pub(super) fn run<S: Score>(
    model: &Model<S>,
    start: Option<Solution<S>>,
    session: &Session,
) -> Result<Outcome<S>> {
    let Session { solver, control, .. } = *session;
    let start = start.or_else(|| Solution::evaluate(model, vec![false; model.variables.len()]));
    let mut outcome = Outcome::with_trivial_bound(model, start);
    if outcome.is_proved() {
        return Ok(outcome);
    }
    let Ok(program) = Program::from_model(model, control).map(Arc::new) else { return Ok(outcome) };
    let (columns, rows) = (program.linear.columns.len(), program.linear.rows.len());
    log::debug!("MILP of {columns} columns and {rows} rows");
    let mut last_error = String::new();
    for attempt in 0..backend::MAX_ATTEMPTS {
        let (sender, reports) = channel();
        let (shared, thread_control) = (Arc::clone(&program), control.clone());
        let run_solver = move || {
            let publish = |report| sender.send(report).is_ok();
            backend::run(&shared, solver, attempt, &thread_control, publish);
        };
        let spawned = std::thread::Builder::new().name("milp".into()).spawn(run_solver);
        spawned.map_err(|error| Error::internal(format!("cannot start a thread: {error}")))?;
        match process_reports(&reports, model, &program, &mut outcome, session) {
            Ok(()) => {
                // The solver's time limit is slightly early, and an engine may return unproved only
                // once `control` terminates.
                while !outcome.is_proved()
                    && control.add_ticks(POLL_INTERVAL.as_nanos() as usize).is_ok()
                {
                    std::thread::sleep(POLL_INTERVAL);
                }
                return Ok(outcome);
            }
            Err(error) => last_error = error,
        }
        log::info!("the MILP solver failed: {last_error}");
        outcome = Outcome::with_trivial_bound(model, outcome.best);
    }
    Err(Error::internal(message!(
        "the MILP solver failed: {}; try another {}",
        last_error,
        Setting::Method
    )))
}

/// Merges reports into `outcome` until it is proved or a limit is reached. Fails on a report that
/// contradicts a known solution.
pub(super) fn process_reports<S: Score>(
    reports: &Receiver<Report>,
    model: &Model<S>,
    program: &Program,
    outcome: &mut Outcome<S>,
    Session { publish, control, .. }: &Session,
) -> std::result::Result<(), String> {
    while !outcome.is_proved() {
        let Report { actions, status } = match reports.recv_timeout(POLL_INTERVAL) {
            Ok(report) => report,
            // The solver reports no ticks, so the waiting time is charged.
            Err(_) if control.add_ticks(POLL_INTERVAL.as_nanos() as usize).is_err() => break,
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => return Err("its thread crashed".into()),
        };
        if let Some(mut actions) = actions {
            actions.truncate(model.variables.len());
            let found = Solution::evaluate(model, actions).ok_or("its profile is not allowed")?;
            if found.score > outcome.score() {
                publish(&found.actions);
                outcome.best = Some(found);
            }
        }
        let known = outcome.best.as_ref().map(|best| program.objective_at(&best.score));
        match status {
            SolverStatus::Failed(error) => return Err(error),
            SolverStatus::Infeasible if known.is_some() => {
                return Err(format!("it missed a profile with the score {:?}", outcome.score()));
            }
            SolverStatus::Infeasible => outcome.bound = S::FORBIDDEN,
            SolverStatus::Optimal(value) => {
                if !known.is_some_and(|known| (known - value).abs() <= program.tolerance) {
                    return Err(format!(
                        "its optimum {value} differs from the best known objective {known:?}"
                    ));
                }
                outcome.bound = outcome.score();
            }
            SolverStatus::Searching(bound) | SolverStatus::TimeLimit(bound) => {
                let bound = bound.and_then(|bound| program.round_bound_to_score(bound));
                if let Some(bound) = bound.filter(|bound| *bound < outcome.bound.to_big()) {
                    outcome.bound = S::from_big(bound);
                }
                if outcome.bound < outcome.score() {
                    return Err(format!(
                        "its bound {:?} is below the known score {:?}",
                        outcome.bound,
                        outcome.score()
                    ));
                }
                if matches!(status, SolverStatus::TimeLimit(_)) {
                    break;
                }
            }
        }
    }
    Ok(())
}
