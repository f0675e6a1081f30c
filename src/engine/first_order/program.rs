//! The relaxation, and the bound that a set of its multipliers proves.

use super::matrix::Matrix;
use super::pairs::PairGraph;
use super::terms::{Point, Shape, Term};
use super::tuning::{BYTES_PER_COLUMN, BYTES_PER_NONZERO, BYTES_PER_ROW};
use crate::model::structure::Csr;
use std::ops::Range;

/// The absolute coefficients of all rows add up to less than 2^56, so that sums fit an `i128`.
const MAX_MULTIPLIER: f64 = (1u64 << 63) as f64;

pub(super) struct TermData {
    pub shape: Shape,
    pub has_owner: bool,
    pub rows: Range<u32>,
}

/// Maximise `constant`, plus `gains` times the columns, plus the terms, over columns in `0..=1`.
pub(super) struct Program {
    pub constant: i128,
    pub gains: Vec<i128>,
    /// No feasible profile gains less.
    pub min_gain: i128,
    /// The rows of the terms, then the constraints, then the cuts. All but those of the terms are
    /// nonnegative in every feasible profile.
    pub matrix: Matrix,
    pub first_constraint: usize,
    pub first_cut: usize,
    pub terms: Vec<TermData>,
    /// For each term.
    pub points: Csr<Point>,
    pub weights: Csr<i32>,
    pub pairs: PairGraph,
    /// The gain that is 1 in floating point.
    pub float_unit: f64,
}

/// Any multipliers give a bound, so those from floating point are rounded and evaluated in integers
/// (Neumaier and Shcherbina, 2004).
pub(super) struct Certificate {
    pub bound: i128,
    /// For each column, what it adds to the bound at 1 rather than 0. Zero if it is fixed.
    pub reduced_gains: Vec<i128>,
}

impl Program {
    #[inline]
    pub fn get_term(&self, index: usize) -> Term<'_> {
        let TermData { shape, has_owner, .. } = self.terms[index];
        Term { shape, has_owner, points: &self.points[index], weights: &self.weights[index] }
    }

    /// The approximate memory of the program, and of a round on it.
    pub fn estimate_bytes(&self) -> usize {
        BYTES_PER_NONZERO * self.matrix.rows.total()
            + BYTES_PER_ROW * self.matrix.row_count()
            + BYTES_PER_COLUMN * self.gains.len()
            + size_of_val(self.points.items())
            + size_of_val(self.pairs.adjacency.items())
    }

    /// The bound on the profiles with the actions `fixings`.
    pub fn certify(&self, multipliers: &[f32], fixings: &[(u32, bool)]) -> Certificate {
        let round = |multiplier: &f32| {
            let scaled = f64::from(*multiplier) * self.float_unit;
            i128::from(scaled.clamp(-MAX_MULTIPLIER, MAX_MULTIPLIER) as i64)
        };
        let (mut bound, mut reduced_gains) = (self.constant, self.gains.clone());
        let mut add_row = |row: usize, multiplier: i128| {
            if multiplier != 0 {
                bound += multiplier * i128::from(self.matrix.data[row].offset);
                for entry in &self.matrix.rows[row] {
                    reduced_gains[entry.index as usize] +=
                        multiplier * i128::from(entry.coefficient);
                }
            }
        };
        let mut prices = Vec::new();
        for (index, TermData { rows, .. }) in self.terms.iter().enumerate() {
            let (selector, priced) =
                (rows.start as usize, rows.start as usize + 1..rows.end as usize);
            prices.extend(multipliers[priced.clone()].iter().map(round));
            add_row(selector, self.get_term(index).compute_intercept(&prices));
            priced.zip(prices.drain(..)).for_each(|(row, price)| add_row(row, price));
        }
        for (row, multiplier) in multipliers.iter().enumerate().skip(self.first_constraint) {
            add_row(row, round(multiplier).max(0));
        }
        for &(variable, action) in fixings {
            bound += std::mem::take(&mut reduced_gains[variable as usize]) * i128::from(action);
        }
        bound += reduced_gains.iter().map(|&gain| gain.max(0)).sum::<i128>();
        Certificate { bound, reduced_gains }
    }
}

impl Certificate {
    /// Reduced-cost fixing: the actions of the first `variable_count` columns that all profiles with
    /// a gain of at least `target` share.
    pub fn find_fixings(&self, variable_count: usize, target: i128) -> Vec<(u32, bool)> {
        let gains = (0..).zip(&self.reduced_gains[..variable_count]);
        let fixed = gains.filter(|(_, gain)| gain.abs() > (self.bound - target).max(0));
        fixed.map(|(variable, &gain)| (variable, gain > 0)).collect()
    }
}
