//! Mixed-integer linear programming, on solvers that work in floating point.
//!
//! No solver result is trusted. Each solution is re-evaluated exactly. A status or bound that
//! contradicts a known solution is a solver failure, after which the program is rescaled and solved
//! again.

mod backend;
mod program;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use program::TOLERANCE;

use crate::engine::search::{Context, Incumbent, Outcome, Solution};
use crate::game::question::{Method, MilpSolver};
use crate::model::factors::{Model, ObjectiveKind, Score};
use crate::runtime::Technique;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};
use search::Session;

/// Fails if this build lacks `solver`.
pub(crate) fn check_available(solver: MilpSolver) -> Result<()> {
    if solver == MilpSolver::Highs && !cfg!(feature = "highs") {
        return Err(Error::input(message!(
            "this build has no HiGHS; add `--features highs` to `cargo install` or `cargo build` \
             (it needs cmake, a C++ compiler and libclang), or use {}",
            Setting::MilpSolver.with_text("microlp")
        )));
    }
    Ok(())
}

/// Publishes each solution as the solver finds it. The dual bound is published only at the end,
/// since a later solution may contradict it. Returns an internal error if the solver fails.
pub(crate) fn solve<S: Score>(
    incumbent: &Incumbent<S>,
    solver: MilpSolver,
    cx: &Context,
) -> Result<()> {
    check_available(solver)?;
    let (model, start) = (incumbent.model, incumbent.best());
    let publish = &|actions: &[bool]| _ = incumbent.offer(actions);
    let session = &Session { solver, publish, control: &cx.control };
    let solved =
        cx.control.techniques.run_if_enabled(Technique::Milp, || match model.objective_kind {
            ObjectiveKind::Feasible | ObjectiveKind::Sum => solve_sum(model, start, session),
            ObjectiveKind::Least | ObjectiveKind::Greatest => {
                solve_ranked(model, start.as_ref(), session)
            }
        });
    let outcome = solved.ok_or_else(|| Error::unsupported("the MILP is switched off"))??;
    cx.control.techniques.record_success(Technique::Milp, outcome.is_proved().into());
    cx.record_method(Method::Milp);
    incumbent.accept(outcome.best);
    // Within its tolerance, the bound may be below a solution that was found meanwhile.
    incumbent.tighten_dual_bound(&outcome.bound);
    Ok(())
}

/// One huge entry hides the others in rounding error. So the search is repeated without the entries
/// that the solution excludes, while that shrinks the range by more than `MIN_RANGE_REDUCTION`.
fn solve_sum<S: Score>(
    model: &Model<S>,
    mut best: Option<Solution<S>>,
    session: &Session,
) -> Result<Outcome<S>> {
    const MIN_RANGE_REDUCTION: u32 = 100;
    let mut searched = forbid_suboptimal_entries(model, best.as_ref());
    loop {
        let outcome = search::run(&searched, best, session)?;
        if outcome.best.is_none() || !outcome.is_proved() {
            return Ok(outcome);
        }
        let next = forbid_suboptimal_entries(&searched, outcome.best.as_ref());
        if max_entry_range(&next).to_big() * MIN_RANGE_REDUCTION
            >= max_entry_range(&searched).to_big()
        {
            return Ok(outcome);
        }
        (searched, best) = (next, outcome.best);
    }
}

/// For a minimum or maximum only the order of the entries matters, so they are replaced by their
/// ranks, which have no rounding error.
fn solve_ranked<S: Score>(
    model: &Model<S>,
    start: Option<&Solution<S>>,
    session: &Session,
) -> Result<Outcome<S>> {
    let entries = model.entry_lists().flatten().chain([&model.constant]);
    let mut values: Vec<&S> = entries.filter(|entry| !entry.is_forbidden()).collect();
    values.sort_unstable();
    values.dedup();
    if session.control.should_terminate() {
        return Ok(Outcome::with_trivial_bound(model, start.cloned()));
    }
    let rank =
        |entry: &S| values.binary_search(&entry).map_or(i64::FORBIDDEN, |index| index as i64);
    let value =
        |rank: i64| usize::try_from(rank).map_or(S::FORBIDDEN, |index| values[index].clone());
    let start = start.map(|s| Solution { actions: s.actions.clone(), score: rank(&s.score) });
    let ranked = forbid_suboptimal_entries(&model.map(model.objective_kind, rank), start.as_ref());
    let Outcome { best, bound } = search::run(&ranked, start, session)?;
    Ok(Outcome {
        best: best.and_then(|s| Solution::evaluate(model, s.actions)),
        bound: value(bound),
    })
}

/// `model` with the entries forbidden that no profile as good as `known` can select.
fn forbid_suboptimal_entries<S: Score>(model: &Model<S>, known: Option<&Solution<S>>) -> Model<S> {
    let mut model = model.clone();
    let Some(known) = known else { return model };
    let (objective_kind, gap) = (model.objective_kind, model.trivial_bound().minus(&known.score));
    let own = model.variables.iter_mut().map(|variable| &mut variable.entries[..]);
    for list in own.chain(model.factors.iter_mut().map(|factor| &mut factor.entries[..])) {
        let min_entry = match (objective_kind, list.iter().max()) {
            (ObjectiveKind::Sum, Some(greatest)) => greatest.minus(&gap),
            (ObjectiveKind::Least, _) => known.score.clone(),
            _ => continue,
        };
        list.iter_mut().filter(|entry| **entry < min_entry).for_each(|entry| *entry = S::FORBIDDEN);
    }
    model
}

/// The greatest difference between two feasible entries of one variable or factor.
fn max_entry_range<S: Score>(model: &Model<S>) -> S {
    let width = |list: &[S]| {
        Some(list.iter().max()?.minus(list.iter().filter(|entry| !entry.is_forbidden()).min()?))
    };
    model.entry_lists().filter_map(width).max().unwrap_or(S::ZERO)
}
