//! Mixed-integer rounding (MIR) of a combination of rows (Marchand and Wolsey, 2001), in integer
//! arithmetic.
//!
//! With their slacks the rows are equations in nonnegative integers, and so is any integer
//! combination of them. A superadditive function of its coefficients then gives a valid inequality,
//! however the combination was found.

use crate::engine::branch_and_cut::program::{Row, Term};
use crate::engine::branch_and_cut::tuning::{MAX_COEFFICIENT, MIN_VIOLATION};
use num_integer::Integer;

/// If the divisor is within this bound too, no product below overflows.
const MAX_MULTIPLIER: i64 = 1 << 32;

pub(super) struct MirGenerator<'a> {
    rows: &'a [Row],
    point: &'a [f64],
    /// The aggregated row as a dense vector, and its support. Empty between cuts.
    sum: Vec<i128>,
    columns: Vec<u32>,
    is_listed: Vec<bool>,
    /// The terms touched so far.
    pub operation_count: usize,
}

impl<'a> MirGenerator<'a> {
    pub fn new(rows: &'a [Row], point: &'a [f64]) -> Self {
        let (sum, is_listed) = (vec![0; point.len()], vec![false; point.len()]);
        Self { rows, point, sum, columns: Vec::new(), is_listed, operation_count: 0 }
    }

    /// The MIR cut of `combination`, a list of `(row, multiplier)`, divided by `divisor`. Returns
    /// `None` unless `point` violates it.
    pub fn derive_cut(&mut self, combination: &[(usize, i64)], divisor: i64) -> Option<Row> {
        debug_assert!(combination.iter().all(|entry| entry.1.abs().max(divisor) <= MAX_MULTIPLIER));
        let divisor = i128::from(divisor);
        let mut rhs = 0;
        combination.iter().for_each(|&(row, multiplier)| rhs += self.add(row, multiplier.into()));
        // A column above 1/2 is complemented.
        let is_complemented = |column: u32| self.point[column as usize] > 0.5;
        let complemented = self.columns.iter().filter(|&&column| is_complemented(column));
        rhs -= complemented.map(|&column| self.sum[column as usize]).sum::<i128>();
        let (quotient, remainder) = rhs.div_mod_floor(&divisor);
        let rounded = |coefficient: i128| {
            let (quotient, own_remainder) = coefficient.div_mod_floor(&divisor);
            (divisor - remainder) * quotient + (own_remainder - remainder).max(0)
        };
        let mut rhs = (divisor - remainder) * quotient;
        for &column in &self.columns {
            let coefficient = &mut self.sum[column as usize];
            if is_complemented(column) {
                *coefficient = -rounded(-*coefficient);
                rhs += *coefficient;
            } else {
                *coefficient = rounded(*coefficient);
            }
        }
        combination
            .iter()
            .for_each(|&(row, multiplier)| rhs += self.add(row, -rounded(multiplier.into())));
        self.take_row(rhs).filter(|cut| cut.slack(self.point) < -MIN_VIOLATION)
    }

    /// Adds `multiplier` times `row` to `sum`, and returns that multiple of its right-hand side.
    fn add(&mut self, row: usize, multiplier: i128) -> i128 {
        let Row { terms, rhs } = &self.rows[row];
        for term in terms.iter().filter(|_| multiplier != 0) {
            self.sum[term.index()] += multiplier * i128::from(term.coefficient);
            if !std::mem::replace(&mut self.is_listed[term.index()], true) {
                self.columns.push(term.column);
            }
        }
        self.operation_count += terms.len();
        multiplier * i128::from(*rhs)
    }

    /// Clears `sum`, and returns a row with small coefficients that `sum <= rhs` implies.
    fn take_row(&mut self, mut rhs: i128) -> Option<Row> {
        let coefficients = || self.columns.iter().map(|&column| self.sum[column as usize]);
        let largest = coefficients().map(i128::abs).max().unwrap_or(0);
        let min_divisor = largest / i128::from(MAX_COEFFICIENT) + 1;
        let mut common = largest;
        for coefficient in coefficients() {
            if common >= min_divisor && coefficient % common != 0 {
                common = common.gcd(&coefficient);
            }
        }
        let divisor = common.max(min_divisor);
        let mut terms = Vec::new();
        for column in self.columns.drain(..) {
            self.is_listed[column as usize] = false;
            let exact = std::mem::take(&mut self.sum[column as usize]);
            let coefficient = (exact + divisor / 2).div_euclid(divisor);
            // Relax the right-hand side for a coefficient that was rounded up.
            rhs += (coefficient * divisor - exact).max(0);
            terms.push(Term { column, coefficient: coefficient as i32 });
        }
        self.operation_count += 10 * terms.len();
        Row::new(terms, rhs.div_euclid(divisor).try_into().ok()?)
    }
}
