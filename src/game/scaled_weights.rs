//! The weights of one player, as integer multiples of a common unit.

use super::Number;

/// The absolute scaled weights of a player sum to less than 2 to this power.
const MAX_BITS: u32 = 120;

pub(crate) struct ScaledWeights {
    /// Positive.
    pub unit: Number,
    /// One for each neighbour, in order.
    pub weights: Vec<i128>,
    pub own: i128,
}

impl ScaledWeights {
    /// Returns `None` if the scaled weights exceed `MAX_BITS`.
    pub(super) fn new(weights: impl Iterator<Item = Number> + Clone, own: &Number) -> Option<Self> {
        let unit = weights.clone().fold(own.gcd(own), |unit, weight| unit.gcd(&weight));
        let unit = if unit == 0.into() { 1.into() } else { unit };
        let weights = Vec::from_iter(weights.map(|weight| weight.ceil_div(&unit)));
        let own = own.ceil_div(&unit);
        let total =
            weights.iter().fold(own.abs(), |total, weight| total.saturating_add(weight.abs()));
        (total >> MAX_BITS == 0).then_some(Self { unit, weights, own })
    }

    /// The least and the greatest sum of the neighbours' weights, in units.
    pub fn range(&self) -> [i128; 2] {
        [i128::min, i128::max].map(|side| self.weights.iter().map(|&weight| side(weight, 0)).sum())
    }

    /// Converts a scaled sum back to a number.
    pub fn sum(&self, units: i128) -> Number {
        &Number::ratio(units, 1) * &self.unit
    }
}
