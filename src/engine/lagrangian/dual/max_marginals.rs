//! The max-marginals of one factor, in exact arithmetic: for each variable and action,
//! the maximum of the entry plus the multipliers of the investors.

use super::layers::Layers;
use super::multipliers::Multiplier;
use crate::model::factors::{Factor, Score};

/// A counted variable, with its multiplier and its position among the counted ones.
struct Ranked<S> {
    multiplier: S,
    position: usize,
}

/// Buffers that are reused between factors.
pub(super) struct MaxMarginals<S> {
    /// The multiplier of each counted variable in the current row.
    multipliers: Vec<S>,
    ranked: Vec<Ranked<S>>,
    sums: Vec<S>,
    marginals: Vec<[S; 2]>,
}

impl<S: Score> MaxMarginals<S> {
    pub fn new() -> Self {
        let (multipliers, ranked, sums, marginals) = Default::default();
        Self { multipliers, ranked, sums, marginals }
    }

    /// The max-marginals for each variable of the scope. For a weighted factor they are those of a
    /// relaxation, which is tighter with `has_trellis`.
    pub fn compute(
        &mut self,
        factor: &Factor<S>,
        multipliers: &[Multiplier<S>],
        has_trellis: bool,
    ) -> &[[S; 2]] {
        let (factor, owner_count) = (&*factor.tabulate(), factor.owner.iter().len());
        let mut marginals = std::mem::take(&mut self.marginals);
        marginals.clear();
        marginals.resize(multipliers.len(), [S::FORBIDDEN; 2]);
        let (of_owner, of_counted) = marginals.split_at_mut(owner_count);
        for (action, row) in factor.rows().enumerate() {
            let counted = multipliers[owner_count..].iter();
            self.multipliers.clear();
            self.multipliers.extend(counted.map(|entry| entry.for_owner_action(action == 1)));
            let offset = if action == 1 { multipliers[0].unary.clone() } else { S::ZERO };
            let maximum = match &factor.sum {
                None => self.raise_by_ranking(row, offset, of_counted),
                Some(sum) if has_trellis => {
                    self.raise_by_trellis(row, &sum.weights, offset, of_counted)
                }
                Some(sum) => self.raise_by_envelope(row, &sum.weights, offset, of_counted),
            };
            of_owner.iter_mut().for_each(|marginal| marginal[action] = maximum.clone());
        }
        self.marginals = marginals;
        &self.marginals
    }

    /// Raises `marginals` to those of `row` plus `offset`, and returns their maximum. For a given
    /// count, the best investors are those with the highest multipliers.
    fn raise_by_ranking(&mut self, row: &[S], offset: S, marginals: &mut [[S; 2]]) -> S {
        let Self { multipliers, ranked, sums, .. } = self;
        ranked.clear();
        ranked.extend(
            multipliers
                .drain(..)
                .zip(0..)
                .map(|(multiplier, position)| Ranked { multiplier, position }),
        );
        ranked.sort_unstable_by(|a, b| b.multiplier.cmp(&a.multiplier));
        // For each count `k`, the sum of the `k` highest multipliers.
        sums.clear();
        sums.push(offset);
        ranked.iter().for_each(|entry| sums.push(sums[sums.len() - 1].plus(&entry.multiplier)));
        // With a count up to its rank, a variable is left out or displaces the last investor.
        let [mut without, mut displacing] = [S::FORBIDDEN, S::FORBIDDEN];
        for (rank, Ranked { multiplier, position }) in ranked.iter().enumerate() {
            without.raise_to(row[rank].plus(&sums[rank]));
            marginals[*position][0].raise_to(without.clone());
            marginals[*position][1].raise_to(displacing.plus(multiplier));
            displacing.raise_to(row[rank + 1].plus(&sums[rank]));
        }
        // With a higher count, it is included or replaced by the next in rank.
        let [mut with, mut replaced] = [S::FORBIDDEN, S::FORBIDDEN];
        for (rank, Ranked { multiplier, position }) in ranked.iter().enumerate().rev() {
            with.raise_to(row[rank + 1].plus(&sums[rank + 1]));
            marginals[*position][1].raise_to(with.clone());
            marginals[*position][0].raise_to(replaced.minus(multiplier));
            replaced.raise_to(row[rank].plus(&sums[rank + 1]));
        }
        with.max(row[0].plus(&sums[0]))
    }

    /// As `raise_by_ranking`, by a backward and a forward pass over the levels.
    fn raise_by_trellis(
        &mut self,
        row: &[S],
        weights: &[i128],
        offset: S,
        marginals: &mut [[S; 2]],
    ) -> S {
        let mut layers = Layers::new(row);
        let transitions = Vec::from_iter(weights.iter().map(|&weight| layers.advance(weight)));
        // The best completion of each state, with the layers from last to first.
        let completions = &mut self.sums;
        completions.clear();
        completions.extend_from_slice(&row[layers.low..=layers.high]);
        for (transition, multiplier) in transitions.iter().zip(&self.multipliers).rev() {
            let start = completions.len() - usize::from(transition.after);
            for state in 0..transition.before.into() {
                let [abstaining, investing] =
                    [0, 1].map(|action| &completions[start + transition.next(state, action)]);
                completions.push(investing.plus(multiplier).max(abstaining.clone()));
            }
        }
        let mut start = completions.len() - 1;
        let maximum = offset.plus(&completions[start]);
        let (mut before, mut after) = (vec![offset], Vec::new());
        for ((transition, multiplier), marginal) in
            transitions.iter().zip(&self.multipliers).zip(marginals)
        {
            start -= usize::from(transition.after);
            after.resize(transition.after.into(), S::FORBIDDEN);
            for (state, score) in before.drain(..).enumerate() {
                for (action, score) in [(1, score.plus(multiplier)), (0, score)] {
                    let next = transition.next(state, action);
                    marginal[action].raise_to(score.plus(&completions[start + next]));
                    after[next].raise_to(score);
                }
            }
            std::mem::swap(&mut before, &mut after);
        }
        maximum
    }

    /// As `raise_by_ranking`, with the level independent of the variables. A price links the two,
    /// which is the mean multiplier per unit of weight.
    fn raise_by_envelope(
        &self,
        row: &[S],
        weights: &[i128],
        offset: S,
        marginals: &mut [[S; 2]],
    ) -> S {
        let variables = || self.multipliers.iter().zip(weights.iter().copied());
        let signed =
            variables().map(|(multiplier, weight)| multiplier.to_f64() * weight.signum() as f64);
        let price = S::from_f64(signed.sum::<f64>() / (row.len() - 1) as f64);
        let price_of = |weight: i128| price.times(&S::from_i128(weight));
        let sums = weights.iter().map(|&weight| weight.min(0)).sum::<i128>()..;
        let priced = row.iter().zip(sums).map(|(entry, sum)| entry.plus(&price_of(sum)));
        let remainders =
            || variables().map(|(multiplier, weight)| multiplier.minus(&price_of(weight)));
        let maximum = remainders()
            .fold(offset.plus(&priced.max().unwrap_or(S::FORBIDDEN)), |sum, remainder| {
                sum.plus(&remainder.max(S::ZERO))
            });
        for (remainder, [abstaining, investing]) in remainders().zip(marginals) {
            abstaining.raise_to(maximum.minus(&remainder.clone().max(S::ZERO)));
            investing.raise_to(maximum.plus(&remainder.min(S::ZERO)));
        }
        maximum
    }
}
