//! The dual bound that a set of row multipliers proves, in integer arithmetic.
//!
//! Adding a nonnegative multiple of each row's slack to the objective gives an upper bound, which
//! is maximised column by column. So the multipliers may come from floating point: errors in them
//! only weaken the bound (Neumaier and Shcherbina, 2004).

use super::domain::Fixing;
use super::row::Row;

/// With coefficients of 31 bits, 2^34 products of this size still fit 128 bits.
const MAX_MULTIPLIER: f64 = (1u64 << 61) as f64;

pub(crate) struct Certificate {
    pub bound: i128,
    /// The reduced cost of each free column: what it adds to the bound at 1. Zero for fixed
    /// columns.
    reduced_gains: Vec<i128>,
}

impl Certificate {
    pub fn new<'a>(
        gains: &[i64],
        multipliers: impl Iterator<Item = (&'a Row, f64)>,
        fixed: &[Option<bool>],
    ) -> Self {
        let mut reduced_gains: Vec<i128> = gains.iter().map(|&gain| gain.into()).collect();
        let mut bound = 0;
        for (row, multiplier) in multipliers {
            let multiplier = i128::from(multiplier.clamp(0.0, MAX_MULTIPLIER).round() as i64);
            if multiplier > 0 {
                bound += multiplier * i128::from(row.rhs);
                for term in &row.terms {
                    reduced_gains[term.index()] -= multiplier * i128::from(term.coefficient);
                }
            }
        }
        for (gain, value) in reduced_gains.iter_mut().zip(fixed) {
            bound += match value {
                Some(value) => std::mem::take(gain) * i128::from(*value),
                None => (*gain).max(0),
            };
        }
        Self { bound, reduced_gains }
    }

    /// Reduced-cost fixing: the values shared by all solutions with a gain of at least `target`.
    pub fn fixings(&self, target: i128) -> impl Iterator<Item = Fixing> {
        let gap = (self.bound - target).max(0);
        let decided =
            self.reduced_gains.iter().enumerate().filter(move |entry| entry.1.abs() > gap);
        decided.map(|(column, &gain)| Fixing::new(column, gain > 0))
    }
}
