//! A dual feasible basis with its primal values, and its updates after changes of bounds and rows.

use super::lu::Lu;
use super::matrix::Matrix;
use super::scattered::Entry;
use super::scratch::Scratch;
use super::tuning::{DUAL_TOLERANCE, PRIMAL_TOLERANCE};

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
    pub gain: f64,
    /// If positive, the nonbasic variable is at its upper bound.
    pub reduced_cost: f64,
    /// The steepest-edge weight, while it is basic.
    pub weight: f64,
    pub is_basic: bool,
    pub is_infeasible_candidate: bool,
}

impl Variable {
    pub fn column(gain: f64) -> Self {
        let (value, lower, upper, weight) = (0.0, 0.0, 1.0, 1.0);
        Self {
            value,
            lower,
            upper,
            gain,
            reduced_cost: gain,
            weight,
            is_basic: false,
            is_infeasible_candidate: false,
        }
    }

    /// How far it is above its upper bound or, if negative, below its lower one.
    #[inline]
    pub fn infeasibility(&self) -> f64 {
        (self.value - self.upper).max(0.0) + (self.value - self.lower).min(0.0)
    }

    /// The dual feasible bound for a nonbasic variable.
    fn nonbasic_value(&self) -> f64 {
        let is_tied = self.reduced_cost.abs() <= 2.0 * DUAL_TOLERANCE;
        let is_high = if is_tied { self.value >= self.upper } else { self.reduced_cost > 0.0 };
        if is_high { self.upper } else { self.lower }
    }
}

/// What must be recomputed before the next pivot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stale {
    Nothing,
    Factors,
    Matrix,
}

#[derive(Clone)]
pub(super) struct State {
    pub variables: Vec<Variable>,
    pub lu: Lu,
    pub objective: f64,
    /// Every basic variable that is out of bounds, and perhaps others.
    pub infeasible_candidates: Vec<u32>,
    /// The variables whose bounds have changed since the last pivot.
    changed_bounds: Vec<u32>,
    stale: Stale,
}

impl State {
    pub fn new(variables: Vec<Variable>) -> Self {
        let (lu, infeasible_candidates, changed_bounds) = Default::default();
        Self {
            variables,
            lu,
            objective: 0.0,
            infeasible_candidates,
            changed_bounds,
            stale: Stale::Matrix,
        }
    }

    pub fn add_slack(&mut self, upper: f64) {
        self.variables.push(Variable { upper, is_basic: true, ..Variable::column(0.0) });
        self.stale = Stale::Matrix;
    }

    pub fn retain_slacks(&mut self, is_kept: &[bool]) {
        let slacks = self.variables.split_off(self.variables.len() - is_kept.len());
        self.variables.extend(slacks.iter().zip(is_kept).filter(|pair| *pair.1).map(|pair| pair.0));
        self.stale = Stale::Matrix;
    }

    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let variable = &mut self.variables[column];
        if (variable.lower, variable.upper) != (lower, upper) {
            (variable.lower, variable.upper) = (lower, upper);
            self.changed_bounds.push(column as u32);
        }
    }

    /// Makes `basic` the basis of the first `known` variables. Later ones are slacks of new rows.
    pub fn set_basis(&mut self, basic: &[(u32, f32)], known: usize) {
        self.variables
            .iter_mut()
            .enumerate()
            .for_each(|(index, variable)| variable.is_basic = index >= known);
        for &(index, weight) in basic {
            let variable = &mut self.variables[index as usize];
            (variable.is_basic, variable.weight) = (true, weight.into());
        }
        self.stale = self.stale.max(Stale::Factors);
    }

    pub fn apply_pending_changes(&mut self, matrix: &mut Matrix, scratch: &mut Scratch) {
        let (stale, changed_bounds) = (
            std::mem::replace(&mut self.stale, Stale::Nothing),
            std::mem::take(&mut self.changed_bounds),
        );
        if stale == Stale::Matrix {
            matrix.rebuild_columns(self.variables.len() - matrix.rows.len());
            scratch.resize(matrix);
        }
        if stale > Stale::Nothing {
            return self.refactorise(matrix, scratch);
        }
        for column in changed_bounds.into_iter().map(|column| column as usize) {
            match self.variables[column] {
                Variable { is_basic: true, .. } => self.shift_basic_value(column, 0.0),
                variable => {
                    self.set_nonbasic_value(column, variable.nonbasic_value(), matrix, scratch)
                }
            }
        }
        self.update_basic_values(scratch);
    }

    /// Recomputes the LU factors, reduced costs and values, which discards accumulated rounding
    /// errors.
    pub fn refactorise(&mut self, matrix: &Matrix, scratch: &mut Scratch) {
        let mut is_basic: Vec<bool> =
            self.variables.iter().map(|variable| variable.is_basic).collect();
        self.lu = Lu::new(matrix, &mut is_basic, &scratch.control);
        scratch.workspace.operation_count += 2 * self.lu.operation_count();
        let mut gains = Vec::new();
        for (index, (variable, is_basic)) in self.variables.iter_mut().zip(is_basic).enumerate() {
            (variable.is_basic, variable.is_infeasible_candidate) = (is_basic, false);
            variable.reduced_cost = variable.gain;
            if is_basic && variable.gain != 0.0 {
                gains.push(Entry::new(index, variable.gain));
            }
        }
        self.lu.solve_transposed(&gains, &mut scratch.workspace, &mut scratch.row);
        for multiplier in &scratch.row {
            self.variables[matrix.structural_count() + multiplier.index()].reduced_cost -=
                multiplier.value;
            for term in &matrix.rows[multiplier.index()] {
                self.variables[term.index()].reduced_cost -= multiplier.value * term.value;
            }
        }
        (self.objective, self.infeasible_candidates) = (0.0, Vec::new());
        scratch
            .rhs_changes
            .extend(matrix.right_hand_sides.iter().enumerate().map(|(row, b)| Entry::new(row, -b)));
        for index in 0..self.variables.len() {
            let variable = &mut self.variables[index];
            let bound = variable.nonbasic_value();
            variable.value = 0.0;
            if variable.is_basic {
                variable.reduced_cost = 0.0;
                self.shift_basic_value(index, 0.0);
            } else {
                self.set_nonbasic_value(index, bound, matrix, scratch);
            }
        }
        self.update_basic_values(scratch);
    }

    /// Moves a nonbasic variable to `value`. `update_basic_values` must follow.
    pub fn set_nonbasic_value(
        &mut self,
        index: usize,
        value: f64,
        matrix: &Matrix,
        scratch: &mut Scratch,
    ) {
        let variable = &mut self.variables[index];
        let change = value - std::mem::replace(&mut variable.value, value);
        if change != 0.0 {
            self.objective += change * variable.gain;
            let column = matrix.columns[index].iter();
            scratch.rhs_changes.extend(column.map(|e| Entry { value: change * e.value, ..*e }));
        }
    }

    pub fn update_basic_values(&mut self, scratch: &mut Scratch) {
        if !scratch.rhs_changes.is_empty() {
            self.lu.solve(&scratch.rhs_changes, &mut scratch.workspace, &mut scratch.column);
            scratch.rhs_changes.clear();
            scratch
                .column
                .iter()
                .for_each(|entry| self.shift_basic_value(entry.index(), -entry.value));
        }
    }

    /// Changes the value of a basic variable.
    #[inline]
    pub fn shift_basic_value(&mut self, index: usize, change: f64) {
        let variable = &mut self.variables[index];
        variable.value += change;
        self.objective += change * variable.gain;
        if !variable.is_infeasible_candidate && variable.infeasibility().abs() > PRIMAL_TOLERANCE {
            variable.is_infeasible_candidate = true;
            self.infeasible_candidates.push(index as u32);
        }
    }
}
