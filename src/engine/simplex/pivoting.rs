//! One pivot, with dual steepest-edge pricing (Forrest and Goldfarb, 1992).

use super::matrix::Matrix;
use super::ratio::{self, Breakpoint};
use super::scattered::Entry;
use super::scratch::Scratch;
use super::state::State;
use super::tuning::{MIN_PIVOT, MIN_WEIGHT, PIVOT_MISMATCH_TOLERANCE, PRIMAL_TOLERANCE};

pub(super) enum PivotResult {
    Pivoted,
    Optimal,
    /// With the Farkas ray.
    Infeasible(Vec<Entry>),
}

impl State {
    pub fn pivot(&mut self, matrix: &Matrix, scratch: &mut Scratch) -> PivotResult {
        if self.lu.needs_refactorisation() {
            self.refactorise(matrix, scratch);
        }
        scratch.workspace.operation_count += self.infeasible_candidates.len();
        let Some(leaving) = self.choose_leaving() else { return PivotResult::Optimal };
        let infeasibility = self.variables[leaving].infeasibility();
        let sign = infeasibility.signum();
        self.lu.solve_transposed(
            &[Entry::new(leaving, 1.0)],
            &mut scratch.workspace,
            &mut scratch.row,
        );
        self.compute_pivot_row(sign, matrix, scratch);
        let Some(chosen) = ratio::choose(&mut scratch.breakpoints, infeasibility.abs()) else {
            let ray = scratch.row.iter().map(|row| Entry { value: -sign * row.value, ..*row });
            return PivotResult::Infeasible(ray.collect());
        };
        let entering = chosen.variable as usize;

        // The FTRAN of the entering column comes last, since the LU update uses its spike.
        for position in 0..scratch.breakpoints.len() {
            let index = scratch.breakpoints[position].variable as usize;
            let flipped = &self.variables[index];
            let other = if flipped.value == flipped.lower { flipped.upper } else { flipped.lower };
            self.set_nonbasic_value(index, other, matrix, scratch);
        }
        self.update_basic_values(scratch);
        self.lu.solve(&scratch.row, &mut scratch.workspace, &mut scratch.tau);
        self.lu.solve(&matrix.columns[entering], &mut scratch.workspace, &mut scratch.column);
        let pivot = scratch.column.iter().find(|e| e.index() == leaving).map_or(0.0, |e| e.value);
        let is_inaccurate =
            (pivot.abs() - chosen.size).abs() > PIVOT_MISMATCH_TOLERANCE * chosen.size;
        if pivot == 0.0 || is_inaccurate && !self.lu.is_fresh() {
            self.refactorise(matrix, scratch);
            return PivotResult::Pivoted;
        }

        self.take_dual_step(entering, leaving, sign * chosen.step, scratch);
        self.update_weights(entering, pivot, scratch);
        let old = &self.variables[leaving];
        let bound = if sign > 0.0 { old.upper } else { old.lower };
        let step = (old.value - bound) / pivot;
        scratch
            .column
            .iter()
            .for_each(|entry| self.shift_basic_value(entry.index(), -step * entry.value));
        (self.variables[leaving].value, self.variables[leaving].is_basic) = (bound, false);
        self.variables[entering].is_basic = true;
        self.shift_basic_value(entering, step);
        self.lu.update(leaving, entering, pivot, &scratch.workspace);
        PivotResult::Pivoted
    }

    /// The basic variable with the largest squared infeasibility per steepest-edge weight.
    fn choose_leaving(&mut self) -> Option<usize> {
        let (mut best, mut merit) = (None, 0.0);
        self.infeasible_candidates.retain(|&index| {
            let variable = &mut self.variables[index as usize];
            let infeasibility = variable.infeasibility();
            variable.is_infeasible_candidate =
                variable.is_basic && infeasibility.abs() > PRIMAL_TOLERANCE;
            if variable.is_infeasible_candidate
                && infeasibility * infeasibility > merit * variable.weight
            {
                (best, merit) =
                    (Some(index as usize), infeasibility * infeasibility / variable.weight);
            }
            variable.is_infeasible_candidate
        });
        best
    }

    /// Computes the pivot row, and the breakpoints of a dual step that decreases the leaving
    /// variable if `sign` is positive, and increases it otherwise.
    fn compute_pivot_row(&self, sign: f64, matrix: &Matrix, scratch: &mut Scratch) {
        let Scratch { row, by_variable, pivot_row, breakpoints, workspace, .. } = scratch;
        for multiplier in row.iter() {
            by_variable.add(matrix.structural_count() + multiplier.index(), multiplier.value);
            by_variable.add_multiple(&matrix.rows[multiplier.index()], multiplier.value);
            workspace.operation_count += 2 + matrix.rows[multiplier.index()].len();
        }
        pivot_row.clear();
        breakpoints.clear();
        by_variable.drain_ascending(|_, index, value| {
            let variable = &self.variables[index];
            if variable.is_basic {
                return;
            }
            pivot_row.push(Entry::new(index, value));
            let direction = if variable.value == variable.lower { 1.0 } else { -1.0 };
            let (size, range) = (direction * sign * value, variable.upper - variable.lower);
            if size > MIN_PIVOT && range > 0.0 {
                let step = (-direction * variable.reduced_cost).max(0.0) / size;
                let (variable, slope_change) = (index as u32, size * range);
                breakpoints.push(Breakpoint { variable, step, size, slope_change });
            }
        });
        workspace.operation_count += 3 * pivot_row.len();
    }

    fn take_dual_step(&mut self, entering: usize, leaving: usize, step: f64, scratch: &Scratch) {
        for entry in &scratch.pivot_row {
            self.variables[entry.index()].reduced_cost += step * entry.value;
        }
        self.variables[leaving].reduced_cost = step;
        // Cost shifting: the residual reduced cost that the tolerance allowed is subtracted from
        // the gain.
        let variable = &mut self.variables[entering];
        let residual = std::mem::take(&mut variable.reduced_cost);
        variable.gain -= residual;
        self.objective -= residual * variable.value;
    }

    fn update_weights(&mut self, entering: usize, pivot: f64, scratch: &mut Scratch) {
        let Scratch { row, column, tau, tau_dense, .. } = scratch;
        let weight: f64 = row.iter().map(|entry| entry.value * entry.value).sum();
        tau.iter().for_each(|entry| tau_dense[entry.index()] = entry.value);
        for entry in column.iter() {
            let (ratio, own) = (entry.value / pivot, &mut self.variables[entry.index()].weight);
            *own =
                (*own + ratio * (ratio * weight - 2.0 * tau_dense[entry.index()])).max(MIN_WEIGHT);
        }
        tau.iter().for_each(|entry| tau_dense[entry.index()] = 0.0);
        self.variables[entering].weight = (weight / (pivot * pivot)).max(MIN_WEIGHT);
    }
}
