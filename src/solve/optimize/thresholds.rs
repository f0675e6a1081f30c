//! Max-min and max-max objectives, by a sequence of feasibility queries.
//!
//! The minimum entry of a profile reaches a level exactly if the profile stays feasible when every
//! entry below that level is forbidden. So a feasible query raises the primal bound, and an
//! infeasible one lowers the dual bound. This is the threshold method (Edmonds and Fulkerson,
//! "Bottleneck extrema", 1970).

use super::tuning::SUCCESSES_PER_DOUBLING;
use crate::engine::search::{Incumbent, Outcome};
use crate::model::factors::{Model, ObjectiveKind, Score};
use crate::runtime::RunControl;
use crate::runtime::error::Result;
use crate::runtime::sort::SortByKeys;

/// Tries to decide a feasibility model, given a nearly feasible profile as a hint.
pub(super) type Oracle<'a> = &'a dyn Fn(&Model<i64>, &[bool]) -> Result<Outcome<i64>>;

/// Improves `incumbent` until it is proved, or `oracle` leaves a query undecided. For a sum it only
/// finds a first feasible profile.
pub(super) fn search<S: Score>(
    incumbent: &Incumbent<S>,
    oracle: Oracle,
    control: &RunControl,
) -> Result<()> {
    if incumbent.primal_bound().is_forbidden() && !incumbent.is_proved() {
        match query_entries(incumbent, |_| true, oracle, control)? {
            Some(true) => {}
            Some(false) => incumbent.mark_solved(),
            None => return Ok(()),
        }
    }
    match incumbent.model.objective_kind {
        _ if incumbent.is_proved() => Ok(()),
        ObjectiveKind::Least => gallop(incumbent, oracle, control),
        ObjectiveKind::Greatest => maximise_each_factor(incumbent, oracle, control),
        ObjectiveKind::Feasible | ObjectiveKind::Sum => Ok(()),
    }
}

/// Narrows the gap by bisection, with an `oracle` that is fast and often undecided.
pub(super) fn bisect<S: Score>(
    incumbent: &Incumbent<S>,
    oracle: Oracle,
    control: &RunControl,
) -> Result<()> {
    let levels = collect_levels(incumbent);
    let (mut low, mut high) = (0, levels.len());
    // The bound itself is often attained, so it is tried first.
    let mut probe = high.saturating_sub(1);
    while low < high && !control.should_terminate() {
        match query_level(incumbent, &levels, probe, oracle, control)? {
            Some(true) => low = count_up_to(&levels, incumbent.primal_bound()),
            _ => high = probe,
        }
        probe = low + high.saturating_sub(low) / 2;
    }
    Ok(())
}

/// Queries whether every factor can reach the trivial bound, unless the dual bound is already
/// lower.
pub(super) fn probe_trivial_bound<S: Score>(
    incumbent: &Incumbent<S>,
    oracle: Oracle,
    control: &RunControl,
) -> Result<()> {
    let levels = collect_levels(incumbent);
    if levels.len() > 1 && incumbent.dual_bound() == incumbent.model.trivial_bound() {
        query_level(incumbent, &levels, levels.len() - 1, oracle, control)?;
    }
    Ok(())
}

/// Galloping search from just above the primal bound, since infeasibility proofs are expensive.
fn gallop<S: Score>(incumbent: &Incumbent<S>, oracle: Oracle, control: &RunControl) -> Result<()> {
    let (levels, mut successes) = (collect_levels(incumbent), 0);
    while !incumbent.is_proved() && !control.should_terminate() {
        let (low, high) = (
            count_up_to(&levels, incumbent.primal_bound()),
            count_up_to(&levels, incumbent.dual_bound()),
        );
        // Another search may have closed the gap since.
        if low >= high {
            break;
        }
        let step = (1 << (successes / SUCCESSES_PER_DOUBLING).min(30)) - 1;
        match query_level(incumbent, &levels, low + step.min((high - low) / 2), oracle, control)? {
            Some(true) => successes += 1,
            Some(false) => successes /= 2,
            None => break,
        }
    }
    Ok(())
}

/// The entries above the primal bound and up to the dual bound, in increasing order.
fn collect_levels<S: Score>(incumbent: &Incumbent<S>) -> Vec<S> {
    let (primal_bound, bound) = (incumbent.primal_bound(), incumbent.dual_bound());
    let entries = incumbent.model.entry_lists().flatten().chain([&bound]);
    let mut levels: Vec<S> =
        entries.filter(|&entry| *entry > primal_bound && *entry <= bound).cloned().collect();
    levels.sort_unstable();
    levels.dedup();
    levels.shrink_to_fit();
    levels
}

/// How many of the `levels` are no higher than `score`.
fn count_up_to<S: Score>(levels: &[S], score: S) -> usize {
    levels.partition_point(|level| *level <= score)
}

fn query_level<S: Score>(
    incumbent: &Incumbent<S>,
    levels: &[S],
    level: usize,
    oracle: Oracle,
    control: &RunControl,
) -> Result<Option<bool>> {
    log::info!(target: "progress", "trying level {} of {}", level + 1, levels.len());
    let is_feasible = query_entries(incumbent, |entry| *entry >= levels[level], oracle, control)?;
    if is_feasible == Some(false) {
        incumbent.tighten_dual_bound(levels[..level].last().unwrap_or(&S::FORBIDDEN));
    }
    Ok(is_feasible)
}

/// Queries each factor, by decreasing maximum, for an entry above the primal bound.
fn maximise_each_factor<S: Score>(
    incumbent: &Incumbent<S>,
    oracle: Oracle,
    control: &RunControl,
) -> Result<()> {
    let model = incumbent.model;
    let Ok(_reservation) = control.memory.reserve(model.bytes()) else { return Ok(()) };
    let mut query = model.to_feasibility(|_| true);
    let maxima =
        model.factors.iter().enumerate().filter_map(|(factor_index, factor)| {
            Some((factor.entries.iter().max()?, factor_index))
        });
    let mut maxima: Vec<_> = maxima.collect();
    maxima.sort_by_keys(|&(maximum, _)| maximum.clone());
    for (maximum, index) in maxima.into_iter().rev() {
        incumbent.tighten_dual_bound(maximum);
        let original = query.factors[index].entries.clone();
        while incumbent.primal_bound() < *maximum {
            let primal_bound = incumbent.primal_bound();
            let entries =
                query.factors[index].entries.iter_mut().zip(&model.factors[index].entries);
            entries
                .filter(|(_, entry)| **entry <= primal_bound)
                .for_each(|(entry, _)| *entry = i64::FORBIDDEN);
            match if control.should_terminate() {
                None
            } else {
                run_query(incumbent, &query, oracle)?
            } {
                Some(true) => {}
                Some(false) => break,
                None => return Ok(()),
            }
        }
        query.factors[index].entries = original;
    }
    incumbent.mark_solved();
    Ok(())
}

/// As `run_query`, for a profile whose entries all satisfy `allowed`.
fn query_entries<S: Score>(
    incumbent: &Incumbent<S>,
    allowed: impl Fn(&S) -> bool,
    oracle: Oracle,
    control: &RunControl,
) -> Result<Option<bool>> {
    let Ok(_reservation) = control.memory.reserve(incumbent.model.bytes()) else { return Ok(None) };
    run_query(incumbent, &incumbent.model.to_feasibility(allowed), oracle)
}

/// Whether `query` is feasible, or `None` if undecided. Offers any profile to `incumbent`.
fn run_query<S: Score>(
    incumbent: &Incumbent<S>,
    query: &Model<i64>,
    oracle: Oracle,
) -> Result<Option<bool>> {
    let outcome = oracle(query, &incumbent.warm_start())?;
    outcome.best.iter().for_each(|found| _ = incumbent.offer(&found.actions));
    Ok(outcome.is_proved().then_some(outcome.best.is_some()))
}
