//! The work vectors of a pivot, reused to avoid allocation.

use super::lu::Workspace;
use super::matrix::Matrix;
use super::ratio::Breakpoint;
use super::scattered::{Entry, ScatteredVector};
use crate::runtime::RunControl;

#[derive(Clone, Default)]
pub(super) struct Scratch {
    /// The limits of the solve that is under way.
    pub control: RunControl,
    pub workspace: Workspace,
    /// The leaving variable's row of the inverse basis.
    pub row: Vec<Entry>,
    /// The product of `row` with the nonbasic columns. `by_variable` is its accumulator.
    pub pivot_row: Vec<Entry>,
    pub by_variable: ScatteredVector,
    pub breakpoints: Vec<Breakpoint>,
    /// The entering column in terms of the basis.
    pub column: Vec<Entry>,
    /// The steepest-edge vector `B^-1 * row`, in sparse form. `tau_dense` is the dense form.
    pub tau: Vec<Entry>,
    pub tau_dense: Vec<f64>,
    /// The changes in row activity from moved nonbasic variables, not yet applied to the basic
    /// ones.
    pub rhs_changes: Vec<Entry>,
}

impl Scratch {
    pub fn resize(&mut self, matrix: &Matrix) {
        self.workspace.resize(matrix.rows.len());
        self.by_variable = ScatteredVector::zeros(matrix.columns.len());
        self.tau_dense = vec![0.0; matrix.columns.len()];
    }
}
