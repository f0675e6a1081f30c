//! Subsets of the allowed profiles that the sampler's runs may under-represent.

use super::tuning::*;
use crate::model::factors::{Factor, Model, Role, Score};
use crate::model::presolve::{PresolveLevel, Reduction, simplify};
use crate::runtime::sort::{SortByKeys, float_key};
use crate::runtime::{RunControl, Stopped};
use std::ops::RangeInclusive;

/// A subset of the profiles of a feasibility model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stratum {
    /// The factor at this index selects one of these columns.
    Columns(usize, RangeInclusive<usize>),
    /// This variable takes this action.
    Action(u32, bool),
    /// The number of investors is in this range.
    Investors(RangeInclusive<usize>),
}

impl Stratum {
    /// `model` restricted to this stratum if `is_inside`, or else to its complement.
    pub fn restrict(
        &self,
        model: &Model<i64>,
        is_inside: bool,
        control: &RunControl,
    ) -> Result<Reduction<i64>, Stopped> {
        let _reservation = control.memory.reserve(model.bytes())?;
        let (mut model, mut fixed) = (model.clone(), None);
        let mask = |entries: &mut [i64], columns: &RangeInclusive<usize>| {
            for (column, entry) in entries.iter_mut().enumerate() {
                if columns.contains(&column) != is_inside {
                    *entry = i64::FORBIDDEN;
                }
            }
        };
        match self {
            Self::Columns(index, columns) => {
                let factor = &mut model.factors[*index];
                let width = factor.width();
                factor.entries.chunks_mut(width).for_each(|row| mask(row, columns));
            }
            Self::Action(variable, invests) => fixed = Some((*variable, *invests == is_inside)),
            Self::Investors(range) => {
                let variable_count = model.variables.len();
                let mut entries = vec![0; variable_count + 1];
                mask(&mut entries, range);
                let counted = (0..variable_count as u32).collect();
                model.add_factor(Role::WholeGame, None, counted, entries);
            }
        }
        simplify(&model, fixed.as_slice(), PresolveLevel::AllProfiles, control)
    }
}

/// A stratum that is rare among the sampled profiles.
pub(super) struct RareStratum {
    pub stratum: Stratum,
    /// The number of sampled profiles in it.
    pub hit_count: usize,
    /// Strata are screened in falling order of this.
    priority: f64,
}

/// The strata that few of `profiles` are in, by falling priority. `profiles` is not empty.
///
/// The tails of the number of investors come first. Then come the ranges in which a player is
/// indifferent, each of which frees an action, and then those furthest from every sampled profile.
pub(super) fn find_rare_strata(
    model: &Model<i64>,
    profiles: &[Vec<bool>],
    control: &RunControl,
) -> Result<Vec<RareStratum>, Stopped> {
    let is_rare = |hit_count: usize| hit_count * MIN_RUNS_PER_RARE_HIT <= profiles.len();
    let mut strata = Vec::from_iter(find_investor_tails(profiles).map(|range| RareStratum {
        stratum: Stratum::Investors(range),
        hit_count: 0,
        priority: f64::INFINITY,
    }));
    // For each variable and action, whether the rare columns of its own factor cover that action.
    let mut is_covered = vec![[false; 2]; model.variables.len()];
    for (index, factor) in model.factors.iter().enumerate() {
        control.check_periodically(index)?;
        let levels = Vec::from_iter(profiles.iter().map(|profile| factor.level(profile)));
        let mut is_common = [false; 2];
        for (columns, is_allowed) in split_by_allowed_actions(factor) {
            let distances = levels.iter().map(|&level| measure_distance(factor, level, &columns));
            let hit_count = distances.clone().filter(|&distance| distance == 0.0).count();
            if is_rare(hit_count) {
                let is_indifferent = factor.owner.is_some() && is_allowed == [true; 2];
                let bonus = if is_indifferent { model.variables.len() as f64 } else { 0.0 };
                let priority = bonus + distances.fold(f64::INFINITY, f64::min);
                let stratum = Stratum::Columns(index, columns);
                strata.push(RareStratum { stratum, hit_count, priority });
            } else {
                is_common = [0, 1].map(|action| is_common[action] || is_allowed[action]);
            }
        }
        if let Some(owner) = factor.owner {
            is_covered[owner as usize] = is_common.map(|is_common| !is_common);
        }
    }
    for (variable, is_covered) in is_covered.into_iter().enumerate() {
        control.check_periodically(variable)?;
        for invests in [false, true].into_iter().filter(|&action| !is_covered[usize::from(action)])
        {
            let hit_count = profiles.iter().filter(|profile| profile[variable] == invests).count();
            if is_rare(hit_count) {
                let stratum = Stratum::Action(variable as u32, invests);
                let priority = f64::from(hit_count == 0);
                strata.push(RareStratum { stratum, hit_count, priority });
            }
        }
    }
    strata.sort_by_keys(|entry| float_key(-entry.priority));
    Ok(strata)
}

/// Ranges of the number of investors beyond those of `profiles`, on either side.
fn find_investor_tails(profiles: &[Vec<bool>]) -> impl Iterator<Item = RangeInclusive<usize>> {
    let counts = profiles.iter().map(|profile| profile.iter().filter(|&&invests| invests).count());
    let (min, max) = (counts.clone().min().unwrap_or(0), counts.max().unwrap_or(0));
    let size = profiles[0].len();
    TAIL_OFFSETS.into_iter().flat_map(move |fraction| {
        let offset = |gap: usize| (fraction * gap as f64).ceil() as usize;
        let lower = (min > 0).then(|| 0..=min - offset(min));
        lower.into_iter().chain((max < size).then(|| max + offset(size - max)..=size))
    })
}

/// The maximal ranges of columns that allow the same actions of the owner, with those actions. Ranges
/// that allow none are left out.
fn split_by_allowed_actions(factor: &Factor<i64>) -> Vec<(RangeInclusive<usize>, [bool; 2])> {
    let allowed_at =
        |column: usize| [false, true].map(|invests| !factor.row(invests)[column].is_forbidden());
    let columns = Vec::from_iter(0..factor.width());
    let chunks = columns.chunk_by(|&a, &b| allowed_at(a) == allowed_at(b));
    let ranges = chunks.map(|chunk| (chunk[0]..=chunk[chunk.len() - 1], allowed_at(chunk[0])));
    ranges.filter(|(_, is_allowed)| is_allowed.contains(&true)).collect()
}

/// The distance from `level` to the nearest of `columns`, in investors of mean weight.
fn measure_distance(factor: &Factor<i64>, level: i128, columns: &RangeInclusive<usize>) -> f64 {
    let (levels, mean_weight) = match &factor.sum {
        Some(sum) => (sum.levels(columns.clone()), sum.total as f64 / sum.weights.len() as f64),
        None => (*columns.start() as i128..=*columns.end() as i128, 1.0),
    };
    (level - level.clamp(*levels.start(), *levels.end())).abs() as f64 / mean_weight
}
