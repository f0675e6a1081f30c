//! The LU factorisation of the basis, with Forrest–Tomlin updates (1972).
//!
//! Rows and basic variables are numbered by their *position* in the order of elimination. An
//! update retires one position and appends another, so nothing is ever moved.

use super::markowitz::eliminate;
use super::matrix::{Matrix, transpose};
use super::scattered::{DROP_TOLERANCE, Entry, ScatteredVector};
use super::tuning::{MAX_UPDATE_COST_RATIO, MAX_UPDATES};
use crate::model::structure::Csr;
use crate::runtime::RunControl;
use std::sync::Arc;

const NONE: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Lu {
    base: Arc<BaseFactors>,
    variable_at: Vec<u32>,
    position_of: Vec<u32>,
    /// Zero at a retired position, which makes the solves ignore it.
    inverse_diagonal: Vec<f64>,
    /// For each update: the position that it retired, the row eta that replaces it, and the new
    /// column of U.
    retired: Vec<u32>,
    row_etas: Csr<Entry>,
    spikes: Csr<Entry>,
    /// The operations that the updates have added to all solves so far.
    overhead: usize,
}

/// The factors before any update, without their diagonals.
#[derive(Default)]
struct BaseFactors {
    row_at: Vec<u32>,
    position_of_row: Vec<u32>,
    lower_columns: Csr<Entry>,
    lower_rows: Csr<Entry>,
    upper_columns: Csr<Entry>,
    upper_rows: Csr<Entry>,
    operation_count: usize,
}

/// The work vector of the solves, and the partial results that an update needs.
#[derive(Clone, Default)]
pub(super) struct Workspace {
    vector: ScatteredVector,
    /// The last `solve`, before U.
    spike: Vec<Entry>,
    /// The last `solve_transposed`, after U.
    row_eta: Vec<Entry>,
    /// The entries touched so far.
    pub operation_count: usize,
}

impl Workspace {
    pub fn resize(&mut self, rows: usize) {
        self.vector = ScatteredVector::zeros(rows + MAX_UPDATES + 1);
    }
}

impl Lu {
    /// Factorises the columns that are `is_basic`. Linearly dependent ones are replaced by slacks.
    pub fn new(matrix: &Matrix, is_basic: &mut [bool], control: &RunControl) -> Self {
        let (structural_count, rows) = (matrix.structural_count(), matrix.rows.len());
        // A row whose slack is basic needs no elimination.
        let (mut row_at, tight): (Vec<u32>, Vec<u32>) =
            (0..rows as u32).partition(|&row| is_basic[structural_count + row as usize]);
        let basic: Vec<usize> = (0..structural_count).filter(|&column| is_basic[column]).collect();
        let mut position_in_list = vec![NONE; rows];
        tight.iter().zip(0..).for_each(|(&row, index)| position_in_list[row as usize] = index);
        let to_kernel = |entry: &Entry| {
            Some(Entry { index: position_in_list[entry.index()], ..*entry })
                .filter(|entry| entry.index != NONE)
        };
        let kernel =
            basic.iter().map(|&column| matrix.columns[column].iter().filter_map(to_kernel));
        let elimination = eliminate(&kernel.collect(), control);
        if elimination.pivots.len() < basic.len() {
            basic.iter().for_each(|&column| is_basic[column] = false);
            is_basic[structural_count..].fill(true);
            for pivot in &elimination.pivots {
                is_basic[basic[pivot.column as usize]] = true;
                is_basic[structural_count + tight[pivot.row as usize] as usize] = false;
            }
            return Self::new(matrix, is_basic, control);
        }

        let slacks = row_at.len();
        let mut variable_at: Vec<u32> =
            row_at.iter().map(|row| structural_count as u32 + row).collect();
        let mut inverse_diagonal = vec![1.0; slacks];
        for pivot in &elimination.pivots {
            row_at.push(tight[pivot.row as usize]);
            variable_at.push(basic[pivot.column as usize] as u32);
            inverse_diagonal.push(1.0 / pivot.value);
        }
        let (position_of_row, position_of) =
            (invert_permutation(&row_at, rows), invert_permutation(&variable_at, is_basic.len()));
        let (mut lower_columns, mut upper_rows) = (Csr::default(), Csr::default());
        for &row in &row_at[..slacks] {
            let terms = matrix.rows[row as usize].iter().filter(|term| is_basic[term.index()]);
            upper_rows.push(terms.map(|term| Entry { index: position_of[term.index()], ..*term }));
            lower_columns.push([]);
        }
        for (lower, upper) in elimination.lower.iter().zip(elimination.upper.iter()) {
            let by_row =
                |e: &Entry| Entry { index: position_of_row[tight[e.index()] as usize], ..*e };
            lower_columns.push(lower.iter().map(by_row));
            upper_rows
                .push(upper.iter().map(|e| Entry { index: position_of[basic[e.index()]], ..*e }));
        }
        let base = Arc::new(BaseFactors {
            operation_count: elimination.operation_count
                + 10 * (rows + upper_rows.total())
                + matrix.rows.total(),
            lower_rows: transpose(&lower_columns, rows),
            upper_columns: transpose(&upper_rows, rows),
            row_at,
            position_of_row,
            lower_columns,
            upper_rows,
        });
        Self { base, variable_at, position_of, inverse_diagonal, ..Self::default() }
    }

    /// The entries touched in factorising.
    pub fn operation_count(&self) -> usize {
        self.base.operation_count
    }

    pub fn is_fresh(&self) -> bool {
        self.retired.is_empty()
    }

    /// Whether refactorising is cheaper than further updates.
    pub fn needs_refactorisation(&self) -> bool {
        self.retired.len() >= MAX_UPDATES
            || self.overhead > MAX_UPDATE_COST_RATIO * self.base.operation_count
    }

    /// FTRAN: solves `B * result = column`. `result` is indexed by basic variable.
    pub fn solve(&self, column: &[Entry], workspace: &mut Workspace, result: &mut Vec<Entry>) {
        let Workspace { vector, spike, operation_count, .. } = workspace;
        let (base, rows) = (&*self.base, self.base.row_at.len());
        column.iter().for_each(|e| vector.add(base.position_of_row[e.index()] as usize, e.value));
        spike.clear();
        vector.drain_ascending(|vector, position, value| {
            spike.push(Entry::new(position, value));
            *operation_count += 1 + base.lower_columns[position].len();
            vector.add_multiple(&base.lower_columns[position], -value);
        });
        vector.add_multiple(spike, 1.0);
        for (update, row_eta) in self.row_etas.iter().enumerate() {
            let value = vector.dot(row_eta);
            vector.take(self.retired[update] as usize);
            if value.abs() > DROP_TOLERANCE {
                vector.add(rows + update, value);
                spike.push(Entry::new(rows + update, value));
            }
        }
        *operation_count += self.row_etas.total() / 2 + rows / 32;
        result.clear();
        vector.drain_descending(|vector, position, value| {
            let value = value * self.inverse_diagonal[position];
            if value != 0.0 {
                result.push(Entry { index: self.variable_at[position], value });
                let above = match position.checked_sub(rows) {
                    Some(update) => &self.spikes[update],
                    None => &base.upper_columns[position],
                };
                *operation_count += 2 + above.len();
                vector.add_multiple(above, -value);
            }
        });
    }

    /// BTRAN: solves `B^T * result = coefficients`. `result` is indexed by row.
    pub fn solve_transposed(
        &self,
        coefficients: &[Entry],
        workspace: &mut Workspace,
        result: &mut Vec<Entry>,
    ) {
        let Workspace { vector, row_eta, operation_count, .. } = workspace;
        let (base, rows) = (&*self.base, self.base.row_at.len());
        coefficients.iter().for_each(|e| vector.add(self.position_of[e.index()] as usize, e.value));
        row_eta.clear();
        vector.drain_ascending(|vector, position, value| {
            if position >= rows {
                return row_eta.push(Entry::new(position, value));
            }
            let value = value * self.inverse_diagonal[position];
            if value != 0.0 {
                row_eta.push(Entry::new(position, value));
                *operation_count += 1 + base.upper_rows[position].len();
                vector.add_multiple(&base.upper_rows[position], -value);
            }
        });
        vector.add_multiple(row_eta, 1.0);
        row_eta.retain(|entry| entry.index() < rows);
        for (position, spike) in (rows..).zip(self.spikes.iter()) {
            let (own, inverse) = (vector.take(position), self.inverse_diagonal[position]);
            let value = if inverse == 0.0 { 0.0 } else { (own - vector.dot(spike)) * inverse };
            if value.abs() > DROP_TOLERANCE {
                vector.add(position, value);
                row_eta.push(Entry::new(position, value));
            }
        }
        for update in (0..self.retired.len()).rev() {
            let value = vector.take(rows + update);
            if value.abs() > DROP_TOLERANCE {
                vector.add_multiple(&self.row_etas[update], value);
            }
        }
        *operation_count += self.spikes.total() / 2 + rows / 32;
        result.clear();
        vector.drain_descending(|vector, position, value| {
            result.push(Entry { index: base.row_at[position], value });
            *operation_count += 1 + base.lower_rows[position].len();
            vector.add_multiple(&base.lower_rows[position], -value);
        });
    }

    /// Replaces `leaving` by `entering`. The last `solve_transposed` must have been for `leaving`,
    /// and the last `solve` for `entering`. `pivot` is the pivot element.
    pub fn update(&mut self, leaving: usize, entering: usize, pivot: f64, workspace: &Workspace) {
        let position = std::mem::replace(&mut self.position_of[leaving], NONE);
        self.inverse_diagonal[position as usize] = 0.0;
        self.retired.push(position);
        self.row_etas.push(workspace.row_eta.iter().copied());
        let is_live = |entry: &&Entry| self.inverse_diagonal[entry.index()] != 0.0;
        self.spikes.push(workspace.spike.iter().filter(is_live).copied());
        self.position_of[entering] = self.variable_at.len() as u32;
        self.variable_at.push(entering as u32);
        self.inverse_diagonal.push(1.0 / pivot);
        self.overhead += self.row_etas.total() + self.spikes.total() + 8 * self.retired.len();
    }
}

fn invert_permutation(items: &[u32], len: usize) -> Vec<u32> {
    let mut positions = vec![NONE; len];
    items
        .iter()
        .zip(0..)
        .for_each(|(&item, position_in_list)| positions[item as usize] = position_in_list);
    positions
}
