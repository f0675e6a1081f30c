//! A profile with the current entry of every factor, updated incrementally under single flips.

use crate::model::factors::{Model, Score, WeightedSum};
use crate::model::structure::Csr;
use std::cmp::Ordering;
use std::ops::RangeInclusive;

pub(crate) struct IncrementalProfile<'a, S> {
    pub model: &'a Model<S>,
    pub actions: Vec<bool>,
    /// For each factor, the index of its current entry in the concatenation of all factors'
    /// entries.
    pub entry: Vec<usize>,
    /// For each factor, the index of its first entry in that concatenation.
    pub starts: Vec<usize>,
    /// For each variable, its `(factor, stride)` pairs: setting it to 1 adds `stride` to the
    /// factor's entry index. In a weighted sum the change varies, and `stride` is `WEIGHTED` plus
    /// an index into `weights`.
    pub strides: Csr<(u32, u32)>,
    weights: Vec<i128>,
    /// The state of each factor's weighted sum. Empty if the model is unweighted.
    sums: Vec<SumState>,
}

const WEIGHTED: u32 = 1 << 31;

#[derive(Clone)]
struct SumState {
    level: i128,
    run: usize,
    /// The range of levels of `run`.
    levels: RangeInclusive<i128>,
}

impl<'a, S: Score> IncrementalProfile<'a, S> {
    /// Starts with everybody abstaining.
    pub fn new(model: &'a Model<S>) -> Self {
        let weight_offsets = offsets(
            model
                .factors
                .iter()
                .map(|factor| factor.sum.as_ref().map_or(0, |sum| sum.weights.len())),
        );
        let strides = model.factors.iter().zip(0..).flat_map(|(factor, index)| {
            let owner = factor.owner.map(|v| (v, (index, factor.width() as u32)));
            let first =
                factor.sum.as_ref().map(|_| WEIGHTED + weight_offsets[index as usize] as u32);
            let counted = factor.counted.iter().zip(0..);
            counted
                .map(move |(&v, position)| (v, (index, first.map_or(1, |first| first + position))))
                .chain(owner)
        });
        let (variable_count, starts) = (
            model.variables.len(),
            offsets(model.factors.iter().map(|factor| factor.entries.len())),
        );
        let weights =
            model.factors.iter().flat_map(|factor| &factor.sum).flat_map(|sum| &sum.weights);
        let mut profile = Self {
            model,
            actions: vec![false; variable_count],
            entry: starts.clone(),
            starts,
            strides: Csr::grouped(variable_count, strides),
            weights: weights.copied().collect(),
            sums: Vec::new(),
        };
        if model.is_weighted() {
            // Level 0 is in the first run. `add_to_level` looks up any other.
            profile.sums = vec![SumState { level: 0, run: 0, levels: 0..=0 }; model.factors.len()];
            for (factor, sum) in model
                .factors
                .iter()
                .enumerate()
                .filter_map(|(index, factor)| Some((index, factor.sum.as_ref()?)))
            {
                profile.entry[factor] =
                    profile.sums[factor].add_to_level(sum.base(), sum, profile.entry[factor]);
            }
        }
        profile
    }

    /// The approximate memory of an instance for `model`.
    pub fn estimate_bytes(model: &Model<S>) -> usize {
        let sums = size_of::<SumState>() * model.factors.len() + size_of::<i128>() * model.arcs();
        let unweighted_bytes =
            10 * model.variables.len() + 16 * model.factors.len() + 8 * model.arcs();
        unweighted_bytes + if model.is_weighted() { sums } else { 0 }
    }

    /// Yields `(factor, current entry, entry after a flip)` for each factor of `variable`.
    #[inline]
    pub fn entry_changes(&self, variable: usize) -> impl Iterator<Item = (usize, usize, usize)> {
        let sign = if self.actions[variable] { -1 } else { 1 };
        self.strides[variable].iter().map(move |&(factor, stride)| {
            let (factor, old_entry) = (factor as usize, self.entry[factor as usize]);
            match stride.checked_sub(WEIGHTED) {
                None => (factor, old_entry, old_entry.wrapping_add_signed(sign * stride as isize)),
                Some(weight_index) => {
                    (factor, old_entry, self.entry_after(factor, weight_index, sign))
                }
            }
        })
    }

    /// The entry of a weighted `factor` after adding `sign * weights[weight_index]` to its level.
    #[inline(never)]
    fn entry_after(&self, factor: usize, weight_index: u32, sign: isize) -> usize {
        let (state, weight) = (&self.sums[factor], self.weights[weight_index as usize]);
        let level = state.level + if sign > 0 { weight } else { -weight };
        let sum =
            self.model.factors[factor].sum.as_ref().filter(|_| !state.levels.contains(&level));
        self.entry[factor] - state.run + sum.map_or(state.run, |sum| sum.run(level))
    }

    /// The sign of the change from the level of `factor` to the nearest feasible level, or `None`
    /// if it is unweighted.
    pub fn repair_direction(&self, factor: usize) -> Option<Ordering> {
        let definition = &self.model.factors[factor];
        let row =
            definition.row(definition.owner.is_some_and(|owner| self.actions[owner as usize]));
        Some(definition.sum.as_ref()?.gap(row, self.sums[factor].level).unwrap_or(0).cmp(&0))
    }

    /// The sign of the change in the level of `factor` if its counted variable at `position` flips.
    pub fn flip_direction(&self, factor: usize, position: usize) -> Ordering {
        let definition = &self.model.factors[factor];
        let direction = definition.sum.as_ref().map_or(1, |sum| sum.weights[position]).cmp(&0);
        if self.actions[definition.counted[position] as usize] {
            direction.reverse()
        } else {
            direction
        }
    }

    /// The exact score change of flipping `variable` in a feasible profile. Forbidden if the result
    /// is infeasible.
    pub fn gain(&self, variable: usize) -> S {
        let (own, action) = (&self.model.variables[variable].entries, self.actions[variable]);
        let own = own[usize::from(!action)].minus(&own[usize::from(action)]);
        self.entry_changes(variable).fold(own, |gain, (factor, old_entry, new_entry)| {
            let (entries, start) = (&self.model.factors[factor].entries, self.starts[factor]);
            gain.plus(&entries[new_entry - start].minus(&entries[old_entry - start]))
        })
    }

    /// The investors that `factor` counts, or the run of its sum.
    pub fn count(&self, factor: usize) -> usize {
        (self.entry[factor] - self.starts[factor]) % self.model.factors[factor].width()
    }

    pub fn flip(&mut self, variable: usize) {
        self.flip_and_visit(variable, |_, _, _| {});
    }

    /// Flips `variable`, and calls `visit(factor, old entry, new entry)` for each of its factors.
    #[inline]
    pub fn flip_and_visit(&mut self, variable: usize, mut visit: impl FnMut(usize, usize, usize)) {
        let sign = if self.actions[variable] { -1 } else { 1 };
        self.actions[variable] ^= true;
        for &(factor, stride) in &self.strides[variable] {
            let entry = &mut self.entry[factor as usize];
            let old = *entry;
            *entry = match stride.checked_sub(WEIGHTED) {
                None => old.wrapping_add_signed(sign * stride as isize),
                Some(weight_index) => {
                    let change = self.weights[weight_index as usize] * sign as i128;
                    let sum = self.model.factors[factor as usize].sum.as_ref();
                    sum.map_or(old, |sum| self.sums[factor as usize].add_to_level(change, sum, old))
                }
            };
            visit(factor as usize, old, *entry);
        }
    }

    pub fn set_actions(&mut self, actions: impl IntoIterator<Item = bool>) {
        for (variable, action) in actions.into_iter().enumerate() {
            if self.actions[variable] != action {
                self.flip(variable);
            }
        }
    }
}

impl SumState {
    /// Adds `change` to the level of `sum`, and returns the updated `entry`.
    #[inline(never)]
    fn add_to_level(&mut self, change: i128, sum: &WeightedSum, entry: usize) -> usize {
        let row = entry - self.run;
        self.level += change;
        if !self.levels.contains(&self.level) {
            self.run = sum.run(self.level);
            self.levels = sum.levels(self.run..=self.run);
        }
        row + self.run
    }
}

/// The exclusive prefix sums of `lengths`.
fn offsets(lengths: impl Iterator<Item = usize>) -> Vec<usize> {
    lengths.scan(0, |start, len| Some(std::mem::replace(start, *start + len))).collect()
}
