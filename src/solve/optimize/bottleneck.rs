//! `auto` for max-min and max-max objectives: threshold queries, in stages of increasing effort.

use super::closure_engine::ClosureEngine;
use super::feasibility::{self, Effort};
use super::{thresholds, tuning};
use crate::engine::search::{Incumbent, Outcome, run_portfolio};
use crate::model::factors::{Model, ObjectiveKind, Score};
use crate::runtime::error::Result;
use crate::runtime::{Priority, Technique};
use crate::solve::run::Run;

pub(super) fn solve<S: Score>(run: &Run, incumbent: &Incumbent<S>) -> Result<()> {
    let is_max_min = incumbent.model.objective_kind == ObjectiveKind::Least;
    // The last stage may not terminate in time, so cheap queries narrow the gap first.
    for effort in [Effort::Heuristic, Effort::Limited] {
        if is_max_min && !incumbent.is_proved() {
            let oracle = build_oracle(run, Technique::Bisection, effort);
            let bisect = || thresholds::bisect(incumbent, &oracle, &run.control);
            run.control.techniques.run_if_enabled(Technique::Bisection, bisect).transpose()?;
        }
    }
    if run.allows(Technique::Thresholds) {
        let search = &ClosureEngine::exact(run, Priority::NORMAL, &search_thresholds);
        let probe = &ClosureEngine::auxiliary(run, tuning::BOUND_PROBE_PRIORITY, &probe_bound);
        match is_max_min {
            true => run_portfolio(&[search, probe], incumbent, run),
            false => run_portfolio(&[search], incumbent, run),
        }
    }
    run.control.errors.check()
}

/// Raises the threshold until it is infeasible.
fn search_thresholds<S: Score>(run: &Run, incumbent: &Incumbent<S>) -> Result<()> {
    let _timer = run.control.techniques.start_timer(Technique::Thresholds);
    let oracle = build_oracle(run, Technique::Thresholds, Effort::Full);
    thresholds::search(incumbent, &oracle, &run.control)
}

/// Queries the trivial bound, which the search may never reach. For a regret, this asks whether an
/// equilibrium exists.
fn probe_bound<S: Score>(run: &Run, incumbent: &Incumbent<S>) -> Result<()> {
    let oracle = build_oracle(run, Technique::Thresholds, Effort::Full);
    thresholds::probe_trivial_bound(incumbent, &oracle, &run.control)
}

/// A feasibility oracle that records each decided query as a success of `technique`.
fn build_oracle<'a>(
    run: &'a Run,
    technique: Technique,
    effort: Effort,
) -> impl Fn(&Model<i64>, &[bool]) -> Result<Outcome<i64>> + 'a {
    move |query, hint| {
        let outcome = feasibility::solve(run, query, hint, effort)?;
        run.control.techniques.record_success(technique, outcome.is_proved().into());
        Ok(outcome)
    }
}
