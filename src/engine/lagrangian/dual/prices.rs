//! Factors with one multiplier for all their variables: a *price*.
//!
//! For a concave factor without an owner, one price gives as good a bound as a multiplier per
//! variable. It needs no trellis, so a hub or a budget costs only its length. Any other factor can
//! be priced too, which bounds it by its concave envelope. Each price in turn is set so that the
//! factor's optimal count equals the smoothed number of investors, which is Hildreth's method ("A
//! quadratic programming procedure", 1957).

use super::layers::count_states;
use super::trellis::QuadraticSmoothMax;
use crate::engine::lagrangian::tuning::dual as tuning;
use crate::model::factors::{Factor, Model, Score};
use std::ops::Range;

pub(super) struct SharedMultiplierFactor {
    /// The indices of the multipliers of its counted variables.
    pub multiplier_indices: Range<usize>,
    /// The score that each of its variables gets for investing, per unit of weight.
    pub price: f32,
    last_change: f32,
    counted: Vec<u32>,
    pub weights: Vec<f32>,
    /// The level at which nobody invests.
    base_level: f32,
    /// For each counted variable, the inverse of its temperature scale.
    inverse_scales: Vec<f32>,
    /// The slopes of the concave envelope, in descending order. Infinite at forbidden counts.
    slopes: Vec<f32>,
}

impl SharedMultiplierFactor {
    /// `factor` must be tabulated. The slopes are in units of `step`.
    pub fn new<S: Score>(
        factor: &Factor<S>,
        multiplier_indices: Range<usize>,
        price: f32,
        step: f64,
        temperature_scales: &[f32],
    ) -> Self {
        let (slopes, counted) = (envelope_slopes(factor, step), factor.counted.clone());
        let inverse_scales =
            counted.iter().map(|&v| temperature_scales[v as usize].recip()).collect();
        let weights = factor.weights().map(|weight| weight as f32).collect();
        let base_level = factor.sum.as_ref().map_or(0.0, |sum| sum.base() as f32);
        Self {
            multiplier_indices,
            price,
            last_change: 0.0,
            counted,
            weights,
            base_level,
            inverse_scales,
            slopes,
        }
    }

    /// Optimises the price with all other multipliers fixed, by Newton's method within a bracket.
    pub fn optimise_price(
        &mut self,
        gains: &mut [f32],
        smooth_max: QuadraticSmoothMax,
        scratch: &mut Vec<f32>,
    ) {
        let Some(first_inverse_scale) = self.inverse_scales.first() else { return };
        let first_sensitivity = first_inverse_scale * self.weights[0].powi(2);
        scratch.clear();
        scratch.extend(self.counted.iter().map(|&variable| gains[variable as usize]));
        let (mut price, mut bracket) = (self.price, [f32::NEG_INFINITY, f32::INFINITY]);
        // While no variable is fractional, the steps grow.
        let mut fallback_weight = first_sensitivity;
        for _ in 0..tuning::MAX_NEWTON_STEPS {
            let (sum, fractional_weight) = smooth_max.sum_weights(
                scratch,
                &self.weights,
                &self.inverse_scales,
                price - self.price,
            );
            let sensitivity =
                if fractional_weight > 0.0 { fractional_weight } else { fallback_weight };
            let next = self.intersect_slopes(
                price,
                self.base_level + sum,
                smooth_max.response(sensitivity),
            );
            if smooth_max.response((next - price).abs() * fractional_weight.max(first_sensitivity))
                < tuning::PRICE_TOLERANCE
            {
                price = next;
                break;
            }
            bracket[usize::from(next < price)] = price;
            let [low, high] = bracket;
            price = if low < next && next < high { next } else { low.midpoint(high) };
            fallback_weight /= tuning::STEP_GROWTH;
        }
        // A price equal to a slope is at a breakpoint, and gets no momentum.
        if self.slopes.binary_search_by(|slope| price.total_cmp(slope)).is_err() {
            price += tuning::PRICE_MOMENTUM * self.last_change;
        }
        let change = price - self.price;
        for (&variable, weight) in self.counted.iter().zip(&self.weights) {
            gains[variable as usize] += change * weight;
        }
        (self.price, self.last_change) = (price, change);
    }

    /// The price at which the factor's optimal level equals that of the variables, linearised as
    /// `current_level` at `price` with the derivative `rate`.
    fn intersect_slopes(&self, price: f32, current_level: f32, rate: f32) -> f32 {
        let price_for = |level: usize| price + (level as f32 - current_level) / rate;
        let is_profitable = |level: usize| self.slopes[level - 1] >= price_for(level);
        let mut level = (current_level as usize).min(self.slopes.len());
        while level > 0 && !is_profitable(level) {
            level -= 1;
        }
        while level < self.slopes.len() && is_profitable(level + 1) {
            level += 1;
        }
        price_for(level).max(self.slopes.get(level).copied().unwrap_or(f32::NEG_INFINITY))
    }
}

/// The slopes of the least concave function of the count that is nowhere below `factor`.
fn envelope_slopes<S: Score>(factor: &Factor<S>, step: f64) -> Vec<f32> {
    let slope = |(a, from): (usize, &S), (b, to): (usize, &S)| {
        (to.minus(from).to_f64() / step / (b - a) as f64)
            .clamp(-tuning::MAX_MAGNITUDE, tuning::MAX_MAGNITUDE) as f32
    };
    let best = factor.row(false).iter().zip(factor.row(true)).map(|(a, b)| a.max(b));
    let mut corners = Vec::new();
    for next in best.enumerate().filter(|(_, entry)| !entry.is_forbidden()) {
        while matches!(corners[..], [.., a, b] if slope(a, b) < slope(b, next)) {
            corners.pop();
        }
        corners.push(next);
    }
    let mut slopes = vec![f32::INFINITY; corners.first().map_or(0, |first| first.0)];
    corners.windows(2).for_each(|pair| slopes.resize(pair[1].0, slope(pair[0], pair[1])));
    slopes.resize(factor.width() - 1, f32::NEG_INFINITY);
    slopes
}

/// Selects the factors to price: the concave ones, and the largest others until the remaining
/// trellises have at most `max_states`. Also returns whether more states would change the
/// selection.
pub(super) fn select_priced_factors<S: Score>(
    model: &Model<S>,
    max_states: usize,
) -> (Vec<bool>, bool) {
    let mut are_priced = Vec::from_iter(model.factors.iter().map(Factor::has_diminishing_returns));
    let others = model.factors.iter().enumerate().filter(|&(index, _)| !are_priced[index]);
    let mut sizes =
        Vec::from_iter(others.map(|(index, factor)| (count_states(&factor.tabulate()), index)));
    let (mut states, mut is_coarse) = (sizes.iter().map(|entry| entry.0).sum::<usize>(), false);
    sizes.sort_unstable();
    for (size, index) in sizes.into_iter().rev() {
        if states > max_states || size > tuning::MAX_STATES_PER_FACTOR {
            is_coarse |= size <= tuning::MAX_STATES_PER_FACTOR;
            (are_priced[index], states) = (true, states - size);
        }
    }
    (are_priced, is_coarse)
}
