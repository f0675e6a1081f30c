//! A feasibility model laid out for a Markov chain: the factors that each flip affects, and the
//! distance from each entry to an allowed one. A weighted sum has an entry for each index.

use super::tuning::{MAX_INDEX, MAX_SWAPPED_ARCS};
use crate::model::factors::{Factor, Model, Score, WeightedSum};
use crate::model::structure::Csr;
use crate::runtime::{RunControl, Stopped};

pub(super) struct Layout {
    pub leaders: Vec<u32>,
    /// For each variable, the factors that contain it. A follower's own factor is never violated,
    /// and is omitted.
    pub arcs: Csr<Arc>,
    /// For each leader, the followers that count it.
    pub follower_arcs: Csr<FollowerArc>,
    /// For each leader, the adjacent leaders, in either direction.
    pub partners: Csr,
    /// For each leader, its arc to a factor that it owns.
    pub owned_arcs: Vec<Option<Arc>>,
    /// For each factor and entry, the distance in investors to an allowed entry of its row.
    pub distances: Csr<f32>,
    /// For each follower and count, its action.
    pub responses: Csr<bool>,
    /// Each factor's offset into its distances, and each follower's into its responses, if nobody
    /// invests.
    pub bases: [Vec<u32>; 2],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Arc {
    pub factor: u32,
    /// The change in the factor's entry index when the variable invests.
    pub step: i32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct FollowerArc {
    pub follower: u32,
    /// The change in the follower's response index when the leader invests.
    pub step: i32,
    /// The follower's step in the leader's own factor, or 0.
    pub reverse_step: i32,
}

impl Layout {
    pub fn new(model: &Model<i64>, control: &RunControl) -> Result<Self, Stopped> {
        let (size, followers) = (model.variables.len(), model.defining_factors());
        let is_leader = |variable: u32| followers[variable as usize].is_none();
        let is_follower_factor = |model_index: usize, factor: &Factor<i64>| {
            factor.owner.is_some_and(|v| followers[v as usize] == Some(model_index))
        };
        let (mut distances, mut arcs, mut edges) = (Csr::default(), Vec::new(), Vec::new());
        let (mut owned_arcs, mut owned, mut bases) =
            (vec![None; size], vec![None; size], Vec::new());
        let steps: Csr<i32> = model.factors.iter().map(steps).collect();
        let base = |model_index: usize| {
            steps[model_index].iter().map(|&step| step.min(0).unsigned_abs()).sum::<u32>()
        };
        for (model_index, factor) in model
            .factors
            .iter()
            .enumerate()
            .filter(|&(model_index, factor)| !is_follower_factor(model_index, factor))
        {
            control.check_periodically(model_index)?;
            let factor_index = distances.len() as u32;
            distances.push(factor.rows().flat_map(|row| match &factor.sum {
                Some(sum) => weighted_distances(sum, row, max_index(factor)),
                None => count_distances(row),
            }));
            bases.push(base(model_index));
            let counted = factor.counted.iter().zip(&steps[model_index]);
            arcs.extend(
                counted.map(|(&variable, &step)| (variable, Arc { factor: factor_index, step })),
            );
            let Some(owner) = factor.owner else { continue };
            let arc = Arc { factor: factor_index, step: max_index(factor) as i32 + 1 };
            arcs.push((owner, arc));
            (owned_arcs[owner as usize], owned[owner as usize]) = (Some(arc), Some(model_index));
            let partners =
                factor.counted.iter().filter(|&&variable| is_leader(owner) && is_leader(variable));
            edges.extend(partners.map(|&partner| (owner, partner)));
        }
        for (variable, index) in model.variables.iter().zip(0..) {
            if variable.entries.iter().any(Score::is_forbidden) {
                arcs.push((index, Arc { factor: distances.len() as u32, step: 1 }));
                distances.push(count_distances(&variable.entries));
                bases.push(0);
            }
        }
        control.check()?;
        let step_in = |model_index: usize, variable: u32| {
            Some(
                steps[model_index]
                    [model.factors[model_index].counted.binary_search(&variable).ok()?],
            )
        };
        let mut follower_arcs = Vec::new();
        for (model_index, follower) in followers
            .iter()
            .zip(0..)
            .filter_map(|(model_index, variable)| Some(((*model_index)?, variable)))
        {
            for (&leader, &step) in
                model.factors[model_index].counted.iter().zip(&steps[model_index])
            {
                let reverse_step = owned[leader as usize].and_then(|own| step_in(own, follower));
                follower_arcs.push((
                    leader,
                    FollowerArc { follower, step, reverse_step: reverse_step.unwrap_or(0) },
                ));
            }
        }
        let responses = followers.iter().map(|model_index| {
            model_index.iter().map(|&model_index| &model.factors[model_index]).flat_map(|factor| {
                (0..=max_index(factor))
                    .map(|index| factor.row(false)[factor.column_of(index)].is_forbidden())
            })
        });
        let arcs = Csr::grouped(size, arcs.iter().copied());
        let is_small = |variable: u32| arcs[variable as usize].len() <= MAX_SWAPPED_ARCS;
        edges.retain(|&(a, b)| is_small(a) && is_small(b));
        Ok(Self {
            leaders: (0..size as u32).filter(|&variable| is_leader(variable)).collect(),
            arcs,
            follower_arcs: Csr::grouped(size, follower_arcs.iter().copied()),
            partners: Csr::symmetric(size, edges.iter().copied()),
            owned_arcs,
            distances,
            responses: responses.collect(),
            bases: [
                bases,
                followers.iter().map(|model_index| model_index.map_or(0, base)).collect(),
            ],
        })
    }
}

/// The maximum count or index.
fn max_index(factor: &Factor<i64>) -> usize {
    factor.sum.as_ref().and_then(|sum| sum.span(MAX_INDEX)).unwrap_or(factor.counted.len())
}

/// For each counted variable, the change in the count or index when it invests.
fn steps(factor: &Factor<i64>) -> Vec<i32> {
    let steps = factor.sum.as_ref().map(|sum| sum.steps(MAX_INDEX).collect());
    steps.unwrap_or_else(|| vec![1; factor.counted.len()])
}

/// For each index up to `span`: 0 if allowed, else 1 plus the remaining gap in units of the mean
/// weight.
fn weighted_distances(sum: &WeightedSum, row: &[i64], span: usize) -> Vec<f32> {
    let mean = sum.total as f32 / sum.weights.len() as f32;
    let distance = |index| match sum.gap(row, sum.level_of(index)).unwrap_or(sum.total + 1).abs() {
        0 => 0.0,
        gap => 1.0 + (gap - 1) as f32 / mean,
    };
    (0..=span).map(distance).collect()
}

/// The distance from each count to an allowed one. In a row with none it is `row.len()`.
fn count_distances(row: &[i64]) -> Vec<f32> {
    let mut distances = vec![row.len() as f32; row.len()];
    for count in 0..row.len() {
        let from_below = count.checked_sub(1).map_or(f32::INFINITY, |below| distances[below] + 1.0);
        distances[count] =
            if row[count].is_forbidden() { distances[count].min(from_below) } else { 0.0 };
    }
    for count in (1..row.len()).rev() {
        distances[count - 1] = distances[count - 1].min(distances[count] + 1.0);
    }
    distances
}
