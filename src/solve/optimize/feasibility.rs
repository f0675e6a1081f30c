//! `auto` for feasibility models: presolve, then local search, a DP or a portfolio on each component.

use super::deferred_dp::DeferredDp;
use super::plan::find_cheap_dp;
use super::{decompose, thresholds, tuning};
use crate::engine::local::RepairSearch;
use crate::engine::lookahead::LookaheadEngine;
use crate::engine::sat::SatEngine;
use crate::engine::search::{Engine, Incumbent, Outcome, run_portfolio};
use crate::model::factors::{Model, Score};
use crate::runtime::Technique;
use crate::runtime::error::Result;
use crate::solve::run::Run;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::solve) enum Effort {
    /// Presolve and a short local search.
    Heuristic,
    /// Also a cheap DP, or SAT for a few hundredths of a second.
    Limited,
    /// Also the portfolio, until the limits of the run.
    Full,
}

/// Finds a feasible profile unless `incumbent` has a primal bound, or proves that there is none.
pub(super) fn find_profile<S: Score>(run: &Run, incumbent: &Incumbent<S>) -> Result<()> {
    let oracle = |query: &_, hint: &_| solve(run, query, hint, Effort::Full);
    thresholds::search(incumbent, &oracle, &run.control)
}

/// Tries to decide a feasibility model. Local search starts from `hint`, which may be infeasible.
pub(in crate::solve) fn solve(
    run: &Run,
    model: &Model<i64>,
    hint: &[bool],
    effort: Effort,
) -> Result<Outcome<i64>> {
    let (incumbent, has_undecided) = (Incumbent::new(model), AtomicBool::new(false));
    decompose::presolve_and_solve(run, &incumbent, &|run, part, component| {
        if !has_undecided.load(Relaxed) {
            solve_component(run, component, &part.gather(hint), effort);
            has_undecided.store(!component.is_proved(), Relaxed);
        }
        Ok(())
    })?;
    Ok(incumbent.outcome())
}

fn solve_component(run: &Run, incumbent: &Incumbent<i64>, hint: &[bool], effort: Effort) {
    let model = incumbent.model;
    if run.control.techniques.is_enabled(Technique::Repair) {
        let size = model.factors.iter().map(|factor| factor.entries.len()).sum::<usize>() as f64;
        let ticks = (tuning::REPAIR_TICKS_PER_ENTRY * size).min(tuning::MAX_REPAIR_TICKS);
        _ = RepairSearch(hint).run(incumbent, &run.with_tick_limit(ticks));
    }
    if incumbent.is_proved() || effort == Effort::Heuristic {
        return;
    }
    match find_cheap_dp(run, model) {
        Ok(Some(dp)) => dp.solve(incumbent, run),
        Ok(None) if effort == Effort::Full => run_exact_engines(run, incumbent, hint),
        Ok(None) if run.allows(Technique::Sat) => {
            _ = SatEngine.run(incumbent, &run.with_tick_limit(tuning::LIMITED_SAT_TICKS));
        }
        Ok(None) | Err(_) => {}
    }
}

/// Runs SAT, a DP, local search from `hint` and lookahead, until the first decides the model.
fn run_exact_engines(run: &Run, incumbent: &Incumbent<i64>, hint: &[bool]) {
    let (lookahead, dp, repair) =
        (LookaheadEngine::new(run.threads), DeferredDp::unplanned(run), RepairSearch(hint));
    let mut engines: Vec<&dyn Engine<i64>> = vec![&SatEngine, &dp, &repair];
    engines.extend(vec![&lookahead as &dyn Engine<i64>; lookahead.task_count]);
    run_portfolio(&engines, incumbent, run);
}
