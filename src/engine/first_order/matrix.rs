//! The rows of the relaxation: affine functions of the columns, with integer coefficients.

use crate::model::structure::Csr;

/// A coefficient, with its column in a row, or its row in a column.
#[derive(Clone, Copy, Default, Hash)]
pub(super) struct Entry {
    pub index: u32,
    pub coefficient: i32,
}

/// An affine function under construction.
#[derive(Clone, Default)]
pub(super) struct Expression {
    pub entries: Vec<Entry>,
    pub offset: i32,
}

impl Expression {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.offset = 0;
    }

    /// `column` must not have an entry yet.
    pub fn push(&mut self, column: u32, coefficient: i32) {
        if coefficient != 0 {
            self.entries.push(Entry { index: column, coefficient });
        }
    }

    /// Whether it is nonnegative for all columns in `0..=1`.
    pub fn is_nonnegative(&self) -> bool {
        let negative = self.entries.iter().map(|entry| i64::from(entry.coefficient.min(0)));
        i64::from(self.offset) + negative.sum::<i64>() >= 0
    }

    /// The sum of the absolute coefficients.
    pub fn norm(&self) -> f32 {
        self.entries.iter().map(|entry| entry.coefficient.abs() as f32).sum()
    }
}

#[derive(Clone, Copy)]
pub(super) struct RowData {
    pub offset: i32,
    /// The expected magnitude of its multiplier, which the preconditioner uses.
    pub scale: f32,
    /// At least the sum of its absolute coefficients, and positive.
    pub norm: f32,
}

#[derive(Default)]
pub(super) struct Matrix {
    pub rows: Csr<Entry>,
    pub data: Vec<RowData>,
}

impl Matrix {
    pub fn row_count(&self) -> usize {
        self.data.len()
    }

    /// Appends a row whose multiplier is expected to be the inverse of its mean absolute coefficient.
    pub fn push(&mut self, expression: &Expression) {
        let norm = expression.norm().max(1.0);
        self.push_scaled(expression, expression.entries.len().max(1) as f32 / norm, norm);
    }

    pub fn push_scaled(&mut self, expression: &Expression, scale: f32, norm: f32) {
        self.rows.push(expression.entries.iter().copied());
        self.data.push(RowData { offset: expression.offset, scale, norm: norm.max(1.0) });
    }

    /// Appends a copy of the `row` of `other`.
    pub fn push_copy(&mut self, other: &Self, row: usize) {
        self.rows.push(other.rows[row].iter().copied());
        self.data.push(other.data[row]);
    }

    pub fn evaluate(&self, row: usize, point: &[f32]) -> f32 {
        let products = self.rows[row]
            .iter()
            .map(|entry| entry.coefficient as f32 * point[entry.index as usize]);
        self.data[row].offset as f32 + products.sum::<f32>()
    }

    pub fn transpose(&self, column_count: usize) -> Csr<Entry> {
        let entries = self.rows.iter().zip(0..).flat_map(|(entries, row)| {
            entries.iter().map(move |entry| (entry.index, Entry { index: row, ..*entry }))
        });
        Csr::grouped(column_count, entries)
    }
}
