//! An upper bound on the count: a relaxation into independent patches.

use super::patches::{build_primal_graph, partition_graph};
use super::{BoundLimits, multiply_part_counts};
use crate::model::factors::{Factor, FactorData, Model, Score, WeightedSum};
use crate::runtime::{RunControl, Stopped};
use num_bigint::BigUint;

/// An upper bound in linear time: the actions of the leaders determine a profile.
pub(crate) fn bound_by_leaders(model: &Model<i64>) -> BigUint {
    BigUint::from(1u8)
        << model.defining_factors().iter().filter(|factor_index| factor_index.is_none()).count()
}

/// An upper bound on the count of `model`. Edges between patches are cut, and a factor allows each
/// count that its removed variables could have completed to an allowed one.
pub(crate) fn upper_bound(
    model: &Model<i64>,
    limits: BoundLimits,
    control: &RunControl,
) -> Result<BigUint, Stopped> {
    let _reservation = control.memory.reserve(2 * model.bytes())?;
    let max_size = limits.max_patch_size(model);
    let patches = partition_graph(&build_primal_graph(model, max_size), max_size, control)?.of;
    multiply_part_counts(
        &relax(model, &patches),
        &[],
        limits.threads,
        control,
        |patch, threads, control| {
            let bound_recursively =
                || upper_bound(&patch.model, BoundLimits { threads, ..limits }, control);
            limits.count_exactly(&patch.model, control)?.map_or_else(bound_recursively, Ok)
        },
    )
}

/// Relaxes `model` so that no factor spans two `patches`. A follower that loses an edge could
/// become free and double the count. The other variables determine its action, so it is removed
/// instead.
fn relax(model: &Model<i64>, patches: &[u32]) -> Model<i64> {
    let patch_of = |variable: u32| patches[variable as usize];
    let is_removed = Vec::from_iter(model.defining_factors().into_iter().zip(0..).map(
        |(factor_index, follower)| {
            let counted = factor_index.map_or(&[][..], |index| &model.factors[index].counted);
            counted.iter().any(|&variable| patch_of(variable) != patch_of(follower))
        },
    ));
    let mut relaxed = Model { constant: model.constant, ..Model::empty(model.objective_kind) };
    relaxed.variables.clone_from(&model.variables);
    for (variable, _) in relaxed.variables.iter_mut().zip(&is_removed).filter(|pair| *pair.1) {
        variable.entries = [0, i64::FORBIDDEN];
    }
    for factor in model
        .factors
        .iter()
        .filter(|factor| factor.owner.is_none_or(|owner| !is_removed[owner as usize]))
    {
        let home = factor.owner.map(patch_of).or_else(|| {
            let mut homes =
                Vec::from_iter(factor.counted.iter().map(|&variable| patch_of(variable)));
            homes.sort_unstable();
            homes.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| same[0])
        });
        let keeps =
            |variable: u32| Some(patch_of(variable)) == home && !is_removed[variable as usize];
        relaxed.factors.push(project_factor(factor, keeps));
    }
    relaxed
}

/// Projects `factor` existentially onto the variables that satisfy `keeps`.
fn project_factor(factor: &Factor<i64>, keeps: impl Fn(u32) -> bool) -> Factor<i64> {
    if let Some(sum) = &factor.sum {
        return factor.with(project_weighted_factor(factor, sum, keeps));
    }
    let counted: Vec<_> =
        factor.counted.iter().copied().filter(|&variable| keeps(variable)).collect();
    let window_len = factor.counted.len() - counted.len() + 1;
    let best = |window: &[i64]| window.iter().copied().find(|entry| !entry.is_forbidden());
    let windows = factor.rows().flat_map(|row| row.windows(window_len));
    let entries = windows.map(|window| best(window).unwrap_or(i64::FORBIDDEN)).collect();
    Factor { counted, sum: None, entries, ..*factor }
}

fn project_weighted_factor(
    factor: &Factor<i64>,
    sum: &WeightedSum,
    keeps: impl Fn(u32) -> bool,
) -> FactorData<i64> {
    let terms = factor.counted.iter().copied().zip(sum.weights.iter().copied());
    let terms = Vec::from_iter(terms.filter(|&(variable, _)| keeps(variable)));
    let kept: i128 = terms.iter().map(|term| term.1.abs()).sum();
    let (lost, min_sum) = (sum.total - kept, terms.iter().map(|term| term.1.min(0)).sum::<i128>());
    let mut levels = Vec::from_iter(sum.starts.iter().flat_map(|&start| [start, start - lost]));
    levels.retain(|level| (0..=kept).contains(level));
    levels.sort_unstable();
    levels.dedup();
    let starts = Vec::from_iter(levels.iter().map(|level| level + min_sum));
    FactorData::weighted(factor.owner, terms, &starts, |row, index| {
        let window = &factor.row(row == 1)[sum.run(levels[index])..=sum.run(levels[index] + lost)];
        window.iter().copied().fold(i64::FORBIDDEN, i64::max)
    })
}
