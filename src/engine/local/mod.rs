//! Local search: primal heuristics that find good profiles cheaply and prove no bound.
//!
//! A *flip* changes one variable's action. A factor is *violated* if its current entry is
//! forbidden.

mod anneal;
mod budget_price;
mod dynamics;
mod greedy;
mod lns;
mod moves;
mod repair;
mod rounds;
mod sparse_set;
mod state;
#[cfg(test)]
mod tests;
mod tuning;
mod weighting;

pub(crate) use anneal::Annealer;
pub(crate) use dynamics::{FirstMovers, run_best_responses};
pub(crate) use greedy::walk_to_investor_count;
pub(crate) use repair::RepairSearch;
pub(crate) use rounds::LocalSearch;

use crate::model::factors::{Factor, Score};

/// For each entry of `factor`, the minimum number of flips to an allowed one. Each column of a
/// weighted sum counts as one flip.
fn compute_distances<S: Score>(factor: &Factor<S>) -> Vec<u32> {
    let width = factor.width();
    let initial_distance = |entry: &S| if entry.is_forbidden() { width as u32 + 1 } else { 0 };
    let mut distances: Vec<_> = factor.entries.iter().map(initial_distance).collect();
    for row in distances.chunks_mut(width) {
        (1..width).for_each(|count| row[count] = row[count].min(row[count - 1] + 1));
        (1..width).rev().for_each(|count| row[count - 1] = row[count - 1].min(row[count] + 1));
    }
    let (abstaining, investing) = distances.split_at_mut(width);
    for (a, b) in abstaining.iter_mut().zip(investing) {
        (*a, *b) = ((*a).min(*b + 1), (*b).min(*a + 1));
    }
    distances
}

/// For each entry of `factor`, its score minus the maximum. A forbidden entry takes the score of
/// the preceding allowed one in its row, or else of the first.
fn compute_relaxed_scores<S: Score>(factor: &Factor<S>) -> impl Iterator<Item = f64> {
    let best = factor.entries.iter().max().filter(|best| !best.is_forbidden());
    factor.rows().flat_map(move |row| {
        row.iter().scan(row.iter().find(|entry| !entry.is_forbidden()), move |allowed, entry| {
            *allowed = if entry.is_forbidden() { *allowed } else { Some(entry) };
            Some(allowed.zip(best).map_or(0.0, |(entry, best)| entry.minus(best).to_f64()))
        })
    })
}
