//! Factors over a weighted sum of actions.
//!
//! A variable with a negative weight is complemented: it adds the absolute value when it abstains.
//! The resulting sum, the *level*, ranges from 0 to `total`. The levels are partitioned into
//! intervals, the *runs*, and a row has one entry for each run.

use super::Score;
use num_integer::Integer;
use std::ops::RangeInclusive;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WeightedSum {
    /// The nonzero coefficient of each counted variable. There are at least two.
    pub weights: Vec<i128>,
    /// The first level of each run, ascending from 0.
    pub starts: Vec<i128>,
    /// The greatest level.
    pub total: i128,
}

impl WeightedSum {
    /// The level at which nobody invests.
    pub fn base(&self) -> i128 {
        self.weights.iter().map(|&weight| -weight.min(0)).sum()
    }

    /// The level of these `actions`, one for each weight.
    pub fn level(&self, actions: impl Iterator<Item = bool>) -> i128 {
        let high =
            self.weights.iter().zip(actions).filter(|&(&weight, invests)| invests == (weight > 0));
        high.map(|(weight, _)| weight.abs()).sum()
    }

    #[inline]
    pub fn run(&self, level: i128) -> usize {
        match self.has_every_level() {
            true => level as usize,
            false => self.starts.partition_point(|&start| start <= level) - 1,
        }
    }

    pub fn has_every_level(&self) -> bool {
        self.starts.len() as i128 > self.total
    }

    /// The interval of levels that `runs` cover.
    pub fn levels(&self, runs: RangeInclusive<usize>) -> RangeInclusive<i128> {
        let last = self.starts.get(runs.end() + 1).map_or(self.total, |next| next - 1);
        self.starts[*runs.start()]..=last
    }

    /// The signed distance from `level` to the nearest feasible run of `row`, if there is one.
    pub fn gap(&self, row: &[impl Score], level: i128) -> Option<i128> {
        let run = self.run(level);
        let below = row[..=run].iter().rposition(|entry| !entry.is_forbidden());
        let above = row[run..].iter().position(|entry| !entry.is_forbidden());
        let below =
            below.map(|position| level.min(*self.levels(position..=position).end()) - level);
        let above = above.map(|further| level.max(self.starts[run + further]) - level);
        below.into_iter().chain(above).min_by_key(|gap| gap.abs())
    }
}

/// Engines that keep a state for each sum address it by an *index*. The index is the level or, if
/// there are fewer subsets than levels, the bitmask of the variables that contribute to the level.
impl WeightedSum {
    fn subsets(&self) -> Option<i128> {
        let subsets = 1u128.checked_shl(self.weights.len() as u32)?;
        (subsets <= self.total as u128).then_some(subsets as i128)
    }

    /// The greatest index, or `None` if it exceeds `max_index`.
    pub fn span(&self, max_index: usize) -> Option<usize> {
        let span = self.subsets().map_or(self.total, |subsets| subsets - 1);
        usize::try_from(span).ok().filter(|&span| span <= max_index)
    }

    /// An index from which on the run is always the last. It need not be the least such index.
    pub fn saturation_index(&self) -> i128 {
        self.subsets().map_or(self.starts[self.starts.len() - 1], |subsets| subsets - 1)
    }

    /// The change of the index when each variable invests, clamped to `±max_index`.
    pub fn steps(&self, max_index: usize) -> impl Iterator<Item = i32> + Clone {
        let is_binary = self.subsets().is_some();
        self.weights.iter().enumerate().map(move |(position, weight)| {
            let size = if is_binary { 1 << position } else { weight.abs() };
            (weight.signum() * size.min(max_index as i128)) as i32
        })
    }

    pub fn level_of(&self, index: usize) -> i128 {
        match self.subsets() {
            None => index as i128,
            Some(_) => {
                let high = self
                    .weights
                    .iter()
                    .enumerate()
                    .filter(|(position, _)| index >> position & 1 == 1);
                high.map(|(_, weight)| weight.abs()).sum()
            }
        }
    }
}

/// The contents of a [`Factor`](super::Factor), without its id and role.
pub(crate) struct FactorData<S> {
    pub owner: Option<u32>,
    pub counted: Vec<u32>,
    pub sum: Option<Arc<WeightedSum>>,
    pub entries: Vec<S>,
}

impl<S: Score> FactorData<S> {
    /// Builds the simplest factor over the `(variable, weight)` pairs of `terms` whose value is
    /// `entry(row, run)` from the sum `starts[run]` on. `starts` must ascend from at most the least
    /// sum.
    ///
    /// The result is unweighted if only the number of investors matters, as with equal weights.
    pub fn weighted(
        owner: Option<u32>,
        mut terms: Vec<(u32, i128)>,
        starts: &[i128],
        entry: impl Fn(usize, usize) -> S,
    ) -> Self {
        let rows = 0..1 + usize::from(owner.is_some());
        let [min_sum, max_sum] = [i128::min, i128::max]
            .map(|side| terms.iter().map(|term| side(term.1, 0)).sum::<i128>());
        let [first, last] =
            [min_sum, max_sum].map(|sum| starts.partition_point(|&start| start <= sum) - 1);
        let differs = |&run: &usize| rows.clone().any(|row| entry(row, run) != entry(row, run - 1));
        // The first level and the original index of each run that is kept.
        let later = (first + 1..=last).filter(differs).map(|run| (starts[run] - min_sum, run));
        let mut runs = Vec::from_iter([(0, first)].into_iter().chain(later));
        terms.retain(|&(_, weight)| weight != 0 && runs.len() > 1);
        let (counted, mut weights): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
        reduce_coefficients(&mut weights, &mut runs);
        let total = weights.iter().map(|weight| weight.abs()).sum();
        let sum = WeightedSum { weights, starts: runs.iter().map(|run| run.0).collect(), total };
        let (kept, sum) = match runs_by_count(&sum) {
            Some(by_count) => (by_count, None),
            None => ((0..runs.len()).collect(), Some(Arc::new(sum))),
        };
        let entries = rows.flat_map(|row| kept.iter().map(move |&position| (row, position)));
        Self {
            owner,
            counted,
            sum,
            entries: entries.map(|(row, position)| entry(row, runs[position].1)).collect(),
        }
    }
}

/// Coefficient reduction, which preserves the run of every profile: clamps each weight that alone
/// crosses all run boundaries, then divides by the gcd.
fn reduce_coefficients(weights: &mut [i128], runs: &mut Vec<(i128, usize)>) {
    let Some(&(highest, _)) = runs[1..].last() else { return };
    weights.iter_mut().for_each(|weight| *weight = (*weight).clamp(-highest, highest));
    let total: i128 = weights.iter().map(|weight| weight.abs()).sum();
    let (largest, mut removed) = (total - runs[1].0 + 1, 0);
    for weight in weights.iter_mut().filter(|weight| weight.abs() > largest) {
        removed += weight.abs() - largest;
        *weight = weight.signum() * largest;
    }
    let gcd = |divisor: i128, weight: &i128| if divisor == 1 { 1 } else { divisor.gcd(weight) };
    let divisor = weights.iter().fold(0, gcd);
    weights.iter_mut().for_each(|weight| *weight /= divisor);
    runs[1..].iter_mut().for_each(|run| run.0 = Integer::div_ceil(&(run.0 - removed), &divisor));
    // A run that contains no multiple of the gcd is replaced by the next.
    runs.dedup_by(|later, earlier| {
        earlier.1 = if later.0 == earlier.0 { later.1 } else { earlier.1 };
        later.0 == earlier.0
    });
}

/// The run of each number of investors, if it does not matter who they are.
fn runs_by_count(sum: &WeightedSum) -> Option<Vec<usize>> {
    let mut weights = sum.weights.clone();
    weights.sort_unstable();
    let (mut lowest, mut highest) = (sum.base(), sum.base());
    let mut runs = vec![sum.run(lowest)];
    for (light, heavy) in weights.iter().zip(weights.iter().rev()) {
        (lowest, highest) = (lowest + light, highest + heavy);
        runs.push(Some(sum.run(lowest)).filter(|&run| run == sum.run(highest))?);
    }
    Some(runs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::factors::{Model, ObjectiveKind, Role};
    use crate::testing::for_all;
    use proptest::collection::{btree_set, vec};

    #[test]
    fn simplified_factor_preserves_the_entry_of_every_sum() {
        let inputs = (vec(-9..=9i128, 0..6), btree_set(-20..=20i128, 0..4), vec(0..3i64, 5));
        for_all(3000, inputs, |(weights, later, entries)| {
            let starts = Vec::from_iter([-50].into_iter().chain(later));
            let terms = (0..).zip(weights.iter().copied()).collect();
            let mut model = Model::empty(ObjectiveKind::Sum);
            model.add(
                Role::Derived,
                FactorData::weighted(None, terms, &starts, |_, run| entries[run]),
            );
            for bits in 0..1 << weights.len() {
                let actions =
                    Vec::from_iter((0..weights.len()).map(|position| bits >> position & 1 == 1));
                let sum: i128 =
                    weights.iter().zip(&actions).filter(|pair| *pair.1).map(|pair| pair.0).sum();
                let run = starts.iter().rposition(|&start| start <= sum).unwrap();
                assert_eq!(*model.factors[0].entry(&actions), entries[run]);
            }
        });
    }

    #[test]
    fn equal_or_saturating_weights_give_an_unweighted_factor() {
        let factor = |weights: [i128; 3], start| {
            let terms = (0..).zip(weights).collect();
            let factor = FactorData::weighted(None, terms, &[-99, start], |_, run| run as i64);
            factor.sum.is_none().then_some(factor.entries)
        };
        assert_eq!(factor([7, 7, 7], 10), Some(vec![0, 0, 1, 1]));
        assert_eq!(factor([-7, -7, -7], -10), Some(vec![1, 1, 0, 0]));
        assert_eq!(factor([20, 40, 900], 1), Some(vec![0, 1, 1, 1]));
        assert_eq!(factor([1, 1, 2], 2), None);
    }
}
