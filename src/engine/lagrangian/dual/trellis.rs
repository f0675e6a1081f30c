//! The trellis of a factor: a DP over its running level, in floating point, with a smoothed maximum.
//!
//! Each row of a factor has one trellis: layers of states, with a *section* for each variable
//! between them. A layer holds the best score up to it once a forward sweep has passed, and the best
//! from it on once a backward sweep has. So the two layers of a section give its variable's
//! max-marginals, and moving on to the next variable updates one layer. The first and last layers
//! never change.

use super::layers::{Layers, Transition};
use crate::engine::lagrangian::tuning::dual as tuning;
use crate::model::factors::{Factor, Score};
use std::ops::Range;

/// The states that one vector instruction handles.
const LANES: usize = 4;
/// The score of an infeasible transition. It is finite, so that differences are not NaN.
const INFEASIBLE: f32 = -1e30;

/// A smooth maximum: quadratic where its arguments differ by less than the temperature.
#[derive(Clone, Copy)]
pub(super) struct QuadraticSmoothMax {
    temperature: f32,
    curvature: f32,
}

impl QuadraticSmoothMax {
    pub fn new(temperature: f32) -> Self {
        Self { temperature, curvature: 0.25 / temperature }
    }

    /// Adds successive over-relaxation and Polyak momentum from the `last` change to `update`. Both
    /// help only in the smoothed region, so the addition is clamped to the temperature.
    #[inline]
    pub fn accelerate(self, update: f32, last: f32) -> f32 {
        let extra = tuning::OVER_RELAXATION * update + tuning::MOMENTUM * last;
        update + extra.max(-self.temperature).min(self.temperature)
    }

    /// The smoothed weighted sum of the variables if each of `gains` increases by `shift` times its
    /// weight, and the sum of `weight² * inverse_scale` over the fractional variables.
    pub fn sum_weights(
        self,
        gains: &[f32],
        weights: &[f32],
        inverse_scales: &[f32],
        shift: f32,
    ) -> (f32, f32) {
        let (mut sums, mut fractional_weight) = ([0.0; LANES], [0.0; LANES]);
        let mut add = |lane: usize, gain: f32, weight: f32, inverse_scale: f32| {
            let value = 0.5 + self.response((gain + shift * weight) * inverse_scale);
            sums[lane] += weight * value.clamp(0.0, 1.0);
            fractional_weight[lane] +=
                if 0.0 < value && value < 1.0 { weight * weight * inverse_scale } else { 0.0 };
        };
        let [gains, weights, inverse_scales] =
            [gains, weights, inverse_scales].map(<[f32]>::as_chunks::<LANES>);
        for ((gains, weights), inverse_scales) in
            gains.0.iter().zip(weights.0).zip(inverse_scales.0)
        {
            (0..LANES).for_each(|lane| add(lane, gains[lane], weights[lane], inverse_scales[lane]));
        }
        for ((&gain, &weight), &inverse_scale) in
            gains.1.iter().zip(weights.1).zip(inverse_scales.1)
        {
            add(0, gain, weight, inverse_scale);
        }
        (sums.iter().sum(), fractional_weight.iter().sum())
    }

    /// The increase in a fractional variable's value for an increase of `gain`.
    #[inline]
    pub fn response(self, gain: f32) -> f32 {
        2.0 * self.curvature * gain
    }

    #[inline]
    pub fn max(self, a: f32, b: f32) -> f32 {
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        let closeness = larger(self.temperature - (a - b).abs(), 0.0);
        larger(a, b) + closeness * closeness * self.curvature
    }
}

/// One variable's transitions in a trellis. Its two layers are adjacent in the state array.
#[derive(Clone, Copy, Default)]
pub(super) struct Section {
    start: u32,
    transition: Transition,
    is_first: bool,
    is_last: bool,
    /// What each action adds.
    pub scores: [f32; 2],
}

impl Section {
    /// Appends the layers of a tabulated `factor`'s row to `states`, and to `sections` one for each of
    /// its variables. `weights` are theirs in ascending order of variable, with 0 for the owner.
    pub fn append_trellis<S: Score>(
        factor: &Factor<S>,
        row: bool,
        weights: impl ExactSizeIterator<Item = i128>,
        step: f64,
        states: &mut Vec<f32>,
        sections: &mut Vec<Self>,
    ) {
        let (mut layers, last) = (Layers::new(factor.row(row)), weights.len() - 1);
        for (index, weight) in weights.enumerate() {
            let (transition, mut scores) = (layers.advance(weight), [0.0; 2]);
            scores[usize::from(!row)] = if weight == 0 { INFEASIBLE } else { 0.0 };
            let (start, is_first, is_last) = (states.len() as u32, index == 0, index == last);
            sections.push(Self { start, transition, is_first, is_last, scores });
            states.resize(states.len() + usize::from(transition.before), 0.0);
        }
        states.extend(relative_row(factor, row, step).take(layers.high + 1).skip(layers.low));
    }

    #[inline]
    fn next(&self, state: usize, action: usize) -> usize {
        self.transition.next(state, action)
    }

    /// The weight of its variable.
    #[inline]
    fn stride(&self) -> i32 {
        i32::from(self.transition.shifts[1]) - i32::from(self.transition.shifts[0])
    }

    #[inline]
    fn layers<'a>(&self, states: &'a mut [f32]) -> (&'a mut [f32], &'a mut [f32]) {
        let (before, after) =
            (usize::from(self.transition.before), usize::from(self.transition.after));
        states[self.start as usize..][..before + after].split_at_mut(before)
    }

    /// The row's best score for each action of this variable.
    #[inline]
    pub fn max_marginal(&self, states: &mut [f32], smooth_max: QuadraticSmoothMax) -> [f32; 2] {
        let (before, after) = self.layers(states);
        let inner = self.inner(before.len());
        let mut best = [before[0] + after[self.next(0, 0)], before[0] + after[self.next(0, 1)]];
        for outer in [1..inner.start, inner.end..before.len()] {
            for state in outer {
                best[0] = smooth_max.max(best[0], before[state] + after[self.next(state, 0)]);
                best[1] = smooth_max.max(best[1], before[state] + after[self.next(state, 1)]);
            }
        }
        for action in (0..2).filter(|_| !inner.is_empty()) {
            let mut lanes = [INFEASIBLE; LANES];
            let reached = after[self.next(inner.start, action)..].chunks_exact(LANES);
            for (before, after) in before[inner.clone()].chunks_exact(LANES).zip(reached) {
                (0..LANES).for_each(|index| {
                    lanes[index] = smooth_max.max(lanes[index], before[index] + after[index])
                });
            }
            let inside = smooth_max
                .max(smooth_max.max(lanes[0], lanes[1]), smooth_max.max(lanes[2], lanes[3]));
            best[action] = smooth_max.max(best[action], inside);
        }
        [best[0] + self.scores[0], best[1] + self.scores[1]]
    }

    /// Fills the layer after the variable from the one before it.
    #[inline]
    pub fn forward(&self, states: &mut [f32], smooth_max: QuadraticSmoothMax) {
        if self.is_last {
            return;
        }
        let (before, after) = self.layers(states);
        let inner = self.inner(before.len());
        if !(0..=1).contains(&self.stride()) {
            return self.forward_weighted(inner, before, after, smooth_max);
        } else if inner.is_empty() {
            return self.forward_range(0..before.len(), before, after, smooth_max);
        }
        self.forward_range(0..inner.start, before, after, smooth_max);
        self.forward_range(inner.end - 1..before.len(), before, after, smooth_max);
        let from = before[inner.clone()].iter().zip(&before[inner.start - 1..]);
        for (slot, (same, one_less)) in after[self.next(inner.start, 0)..].iter_mut().zip(from) {
            *slot = smooth_max.max(same + self.scores[0], one_less + self.scores[1]);
        }
    }

    /// As `forward`, for any weight. Some states of `after` may be unreachable.
    fn forward_weighted(
        &self,
        inner: Range<usize>,
        before: &[f32],
        after: &mut [f32],
        smooth_max: QuadraticSmoothMax,
    ) {
        after.fill(INFEASIBLE);
        for (action, own_score) in self.scores.into_iter().enumerate() {
            let raise =
                |slot: &mut f32, score: f32| *slot = smooth_max.max(*slot, score + own_score);
            for state in (0..inner.start).chain(inner.end..before.len()) {
                raise(&mut after[self.next(state, action)], before[state]);
            }
            let reached = after[self.next(inner.start, action)..].iter_mut();
            reached.zip(&before[inner.clone()]).for_each(|(slot, &score)| raise(slot, score));
        }
    }

    /// With a weight of 0 or 1, successor states are nondecreasing, so each is finished before the next is started.
    #[inline(always)]
    fn forward_range(
        &self,
        from: Range<usize>,
        before: &[f32],
        after: &mut [f32],
        smooth_max: QuadraticSmoothMax,
    ) {
        let (mut slot, mut best) = (usize::MAX, INFEASIBLE);
        for state in from {
            for action in 0..2 {
                let (next, score) = (self.next(state, action), before[state] + self.scores[action]);
                best = if next == slot { smooth_max.max(best, score) } else { score };
                (slot, after[next]) = (next, best);
            }
        }
    }

    /// Fills the layer before the variable from the one after it.
    #[inline]
    pub fn backward(&self, states: &mut [f32], smooth_max: QuadraticSmoothMax) {
        if self.is_first {
            return;
        }
        let (before, after) = self.layers(states);
        let inner = self.inner(before.len());
        let best = |abstaining: f32, investing: f32| {
            smooth_max.max(abstaining + self.scores[0], investing + self.scores[1])
        };
        for outer in [0..inner.start, inner.end..before.len()] {
            for state in outer {
                before[state] = best(after[self.next(state, 0)], after[self.next(state, 1)]);
            }
        }
        if !inner.is_empty() {
            let [abstaining, investing] =
                [0, 1].map(|action| &after[self.next(inner.start, action)..]);
            let reached = abstaining.iter().zip(investing);
            before[inner].iter_mut().zip(reached).for_each(|(slot, (&a, &b))| *slot = best(a, b));
        }
    }

    /// The states of a long layer that are away from its ends, in whole SIMD vectors. They need no
    /// clamping, so their loops vectorise.
    #[inline]
    fn inner(&self, len: usize) -> Range<usize> {
        let margin = self.stride().unsigned_abs() as usize + 1;
        match len >= 2 * (margin + LANES) && margin > 1 {
            true => margin..margin + (len - 2 * margin) / LANES * LANES,
            false => len..len,
        }
    }
}

/// A row's entries relative to the factor's maximum, in units of `step`.
fn relative_row<S: Score>(
    factor: &Factor<S>,
    invests: bool,
    step: f64,
) -> impl Iterator<Item = f32> {
    let allowed = factor.entries.iter().filter(|entry| !entry.is_forbidden());
    let (lowest, highest) = (allowed.clone().min(), allowed.max());
    factor.row(invests).iter().map(move |entry| {
        let (entry, penalty) = if entry.is_forbidden() {
            (lowest, tuning::FORBIDDEN_PENALTY)
        } else {
            (Some(entry), 0.0)
        };
        let below =
            entry.zip(highest).map_or(0.0, |(entry, highest)| entry.minus(highest).to_f64());
        ((below / step).max(-tuning::MAX_MAGNITUDE) - penalty) as f32
    })
}
