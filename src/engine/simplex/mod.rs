//! The dual simplex method, in floating point. No proof depends on it: it only suggests
//! multipliers.
//!
//! It maximises over columns in `0..=1` and rows `a·x <= b`. Every variable is boxed, the slacks
//! too, so any basis becomes dual feasible by flipping bounds. Hence there is no phase 1, and a
//! solve can warm-start after any change of rows or bounds. The design follows Koberstein, *The
//! dual simplex method, techniques for a fast and stable implementation* (2005).

mod lu;
mod markowitz;
mod matrix;
mod pivoting;
mod ratio;
mod scattered;
mod scratch;
mod state;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use scattered::Entry;

use crate::runtime::random::Random;
use crate::runtime::{RunControl, Stopped};
use matrix::Matrix;
use pivoting::PivotResult;
use scratch::Scratch;
use state::{State, Variable};
use tuning::{PERTURBATION, TICKS_PER_ENTRY};

#[derive(Clone)]
pub(crate) struct Simplex {
    /// The objective coefficients, without perturbation.
    gains: Vec<f64>,
    matrix: Matrix,
    state: State,
    scratch: Scratch,
    /// The pivots made so far.
    pub pivots: usize,
}

/// Why a solve ended.
pub(crate) enum LpStatus {
    Optimal,
    /// The objective, which decreases monotonically, is below the cutoff.
    ObjectiveCutoff,
    /// A Farkas ray: no point within the bounds satisfies this combination of the rows.
    Infeasible(Vec<Entry>),
    /// `max_pivots` was reached.
    IterationLimit,
}

/// A saved basis. It can be restored even after rows were added.
pub(crate) struct Basis {
    /// The basic variables, with their steepest-edge weights.
    basic: Vec<(u32, f32)>,
}

impl Basis {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.basic[..])
    }
}

impl Simplex {
    pub fn new(gains: Vec<f64>) -> Self {
        let mut random = Random::new(0);
        let perturbed = |&gain: &f64| {
            let perturbation = PERTURBATION * (1.0 + gain.abs()) * (1.0 + random.fraction());
            Variable::column(gain + perturbation.copysign(gain))
        };
        let state = State::new(gains.iter().map(perturbed).collect());
        Self { gains, matrix: Matrix::default(), state, scratch: Scratch::default(), pivots: 0 }
    }

    pub fn add_row(&mut self, terms: impl Iterator<Item = Entry> + Clone, rhs: f64) {
        self.matrix.push(terms, rhs);
        let row = self.matrix.rows.len() - 1;
        let min_activity: f64 = self.matrix.rows[row].iter().map(|term| term.value.min(0.0)).sum();
        self.state.add_slack((self.matrix.right_hand_sides[row] - min_activity).max(0.0));
    }

    /// Drops the rows that are not `is_kept`, all of which must be slack.
    pub fn retain_rows(&mut self, is_kept: &[bool]) {
        debug_assert!((0..is_kept.len()).all(|row| is_kept[row] || self.is_slack(row)));
        self.matrix.retain(is_kept);
        self.state.retain_slacks(is_kept);
    }

    /// Whether the row's slack variable is basic, so that its multiplier is 0.
    pub fn is_slack(&self, row: usize) -> bool {
        self.state.variables[self.gains.len() + row].is_basic
    }

    /// Fixes `column` to `value`, or frees it for `None`.
    pub fn fix(&mut self, column: usize, value: Option<bool>) {
        let (lower, upper) = value.map_or((0.0, 1.0), |value| (value.into(), value.into()));
        self.state.set_bounds(column, lower, upper);
    }

    pub fn solve(
        &mut self,
        cutoff: f64,
        max_pivots: usize,
        control: &RunControl,
    ) -> Result<LpStatus, Stopped> {
        /// Pivots between two limit checks.
        const PIVOTS_PER_CHARGE: usize = 16;
        self.scratch.control = control.clone();
        self.state.apply_pending_changes(&mut self.matrix, &mut self.scratch);
        let mut status = LpStatus::IterationLimit;
        for pivot in 0..max_pivots {
            if pivot % PIVOTS_PER_CHARGE == PIVOTS_PER_CHARGE - 1 {
                self.charge_ticks(control)?;
            }
            status = match self.state.objective < cutoff {
                true => LpStatus::ObjectiveCutoff,
                false => match self.state.pivot(&self.matrix, &mut self.scratch) {
                    PivotResult::Pivoted => {
                        self.pivots += 1;
                        continue;
                    }
                    PivotResult::Optimal => LpStatus::Optimal,
                    PivotResult::Infeasible(ray) => LpStatus::Infeasible(self.unscale(ray)),
                },
            };
            break;
        }
        self.charge_ticks(control).map(|()| status)
    }

    /// The objective of the last solve, a little perturbed.
    pub fn objective(&self) -> f64 {
        self.state.objective
    }

    /// The columns' values after the last solve.
    pub fn values(&self) -> Vec<f64> {
        self.state.variables[..self.gains.len()].iter().map(|column| column.value).collect()
    }

    /// The rows' multipliers after the last solve, for the gains without perturbation.
    pub fn multipliers(&mut self) -> Vec<Entry> {
        let basic = (0..self.gains.len()).filter(|&column| self.state.variables[column].is_basic);
        let gains: Vec<_> = basic.map(|column| Entry::new(column, self.gains[column])).collect();
        self.solve_for_multipliers(&gains)
    }

    pub fn basis(&self) -> Basis {
        let basic = self.state.variables.iter().zip(0..).filter(|(variable, _)| variable.is_basic);
        Basis { basic: basic.map(|(variable, index)| (index, variable.weight as f32)).collect() }
    }

    /// Restores `basis`. No row may have been dropped since it was saved.
    pub fn restore(&mut self, basis: &Basis) {
        self.state.set_basis(&basis.basic, self.gains.len() + basis.basic.len());
    }

    fn solve_for_multipliers(&mut self, coefficients: &[Entry]) -> Vec<Entry> {
        let mut rows = Vec::new();
        self.state.lu.solve_transposed(coefficients, &mut self.scratch.workspace, &mut rows);
        self.unscale(rows)
    }

    fn unscale(&self, mut rows: Vec<Entry>) -> Vec<Entry> {
        rows.iter_mut().for_each(|row| row.value /= self.matrix.divisors[row.index()]);
        rows
    }

    fn charge_ticks(&mut self, control: &RunControl) -> Result<(), Stopped> {
        control.add_ticks(
            TICKS_PER_ENTRY * std::mem::take(&mut self.scratch.workspace.operation_count),
        )
    }
}
