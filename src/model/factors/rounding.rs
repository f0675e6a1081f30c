//! Relaxes a weighted factor to one with small weights.

use super::{Factor, FactorData, Score, WeightedSum};
use num_integer::Integer;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::Arc;

/// More levels make a tabulated factor tighter, and its trellis proportionally slower.
const LEVELS_PER_VARIABLE: usize = 16;

impl<S: Score> Factor<S> {
    /// A factor over the same variables whose entry is at least as high in every profile, and whose
    /// greatest level exceeds `max_level` by at most the number of variables.
    ///
    /// Each weight is rounded to a nonzero multiple of one unit. A rounded level then stands for an
    /// interval of exact levels, and gets their maximum entry.
    pub fn with_rounded_weights(&self, max_level: usize) -> Cow<'_, Self> {
        let Some(sum) = self.sum.as_ref().filter(|sum| sum.total > max_level as i128) else {
            return Cow::Borrowed(self);
        };
        let unit = Integer::div_ceil(&sum.total, &(max_level as i128));
        let round = |weight: &i128| weight.signum() * ((weight.abs() + unit / 2) / unit).max(1);
        let weights = Vec::from_iter(sum.weights.iter().map(round));
        let total: i128 = weights.iter().map(|weight| weight.abs()).sum();
        // The range of the exact level minus `unit` times the rounded one.
        let mut errors = [0; 2];
        for (exact, rounded) in sum.weights.iter().zip(&weights) {
            let error = exact.abs() - unit * rounded.abs();
            errors[usize::from(error > 0)] += error;
        }
        // The levels at which an exact run enters the interval, or its predecessor leaves it.
        let mut starts = vec![0];
        for error in errors {
            let levels = sum.starts.iter().map(|start| Integer::div_ceil(&(start - error), &unit));
            starts.extend(levels.filter(|level| (1..=total).contains(level)));
        }
        starts.sort_unstable();
        starts.dedup();
        let mut entries = Vec::with_capacity(self.rows().len() * starts.len());
        for row in self.rows() {
            // A sliding-window maximum: the runs of the interval that no later one reaches.
            let (mut candidates, mut end) = (VecDeque::new(), 0);
            for level in &starts {
                let [first, last] =
                    errors.map(|error| sum.run((level * unit + error).clamp(0, sum.total)));
                for run in std::mem::replace(&mut end, last + 1)..=last {
                    while candidates.back().is_some_and(|&earlier| row[earlier] <= row[run]) {
                        candidates.pop_back();
                    }
                    candidates.push_back(run);
                }
                while candidates[0] < first {
                    candidates.pop_front();
                }
                entries.push(row[candidates[0]].clone());
            }
        }
        let sum = Some(Arc::new(WeightedSum { weights, starts, total }));
        let (owner, counted) = (self.owner, self.counted.clone());
        Cow::Owned(self.with(FactorData { owner, counted, sum, entries }))
    }

    /// A relaxation with an entry for every level, as an unweighted factor has. It is exact unless the
    /// weights average more than `LEVELS_PER_VARIABLE`.
    pub fn tabulate(&self) -> Cow<'_, Self> {
        let rounded = self.with_rounded_weights(LEVELS_PER_VARIABLE * self.counted.len());
        rounded.with_every_level().map_or(rounded, Cow::Owned)
    }

    /// The same function with a run for each level, or `None` if it has that already.
    fn with_every_level(&self) -> Option<Self> {
        let sum = self.sum.as_ref().filter(|sum| !sum.has_every_level())?;
        let mut entries = Vec::with_capacity(self.rows().len() * (sum.total as usize + 1));
        for (run, entry) in self.rows().flat_map(|row| row.iter().enumerate()) {
            entries.extend(sum.levels(run..=run).map(|_| entry.clone()));
        }
        let (weights, starts) = (sum.weights.clone(), (0..=sum.total).collect());
        let sum = Some(Arc::new(WeightedSum { weights, starts, total: sum.total }));
        Some(self.with(FactorData {
            owner: self.owner,
            counted: self.counted.clone(),
            sum,
            entries,
        }))
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{for_all, weighted_models};

    #[test]
    fn rounding_lowers_no_entry_and_small_weights_stay_exact() {
        for_all(500, (weighted_models(2..8, 10), 1..40usize), |(model, max_level)| {
            let variable_count = model.variables.len();
            for factor in model.factors.iter().filter(|factor| factor.sum.is_some()) {
                let (rounded, table) = (factor.with_rounded_weights(max_level), factor.tabulate());
                assert!(
                    rounded.sum.as_ref().unwrap().total as usize
                        <= max_level + factor.counted.len()
                );
                assert!(table.sum.as_ref().unwrap().has_every_level());
                let is_exact = factor.weights().all(|weight| weight.abs() <= 6);
                for bits in 0..1 << variable_count {
                    let actions =
                        &Vec::from_iter((0..variable_count).map(|index| bits >> index & 1 == 1));
                    assert!(
                        rounded.entry(actions).min(table.entry(actions)) >= factor.entry(actions)
                    );
                    assert!(!is_exact || table.entry(actions) == factor.entry(actions));
                }
            }
        });
    }
}
