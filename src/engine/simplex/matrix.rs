//! The constraints, by row and by column.

use super::scattered::Entry;
use crate::model::structure::Csr;

/// `A x + s = right_hand_sides`. The variables are the columns of `A`, then one slack `s` per row.
#[derive(Clone, Default)]
pub(super) struct Matrix {
    /// Without the slacks, and each divided by its largest coefficient.
    pub rows: Csr<Entry>,
    /// With the slacks.
    pub columns: Csr<Entry>,
    pub right_hand_sides: Vec<f64>,
    /// The scaling divisor of each row.
    pub divisors: Vec<f64>,
}

impl Matrix {
    pub fn push(&mut self, terms: impl Iterator<Item = Entry> + Clone, rhs: f64) {
        let divisor = terms.clone().fold(1.0, |largest, term| term.value.abs().max(largest));
        self.rows.push(terms.map(|term| Entry { value: term.value / divisor, ..term }));
        self.right_hand_sides.push(rhs / divisor);
        self.divisors.push(divisor);
    }

    pub fn retain(&mut self, is_kept: &[bool]) {
        let kept = || (0..is_kept.len()).filter(|&row| is_kept[row]);
        self.rows = kept().map(|row| self.rows[row].iter().copied()).collect();
        self.right_hand_sides = kept().map(|row| self.right_hand_sides[row]).collect();
        self.divisors = kept().map(|row| self.divisors[row]).collect();
    }

    /// Rebuilds the column-wise copy from the rows.
    pub fn rebuild_columns(&mut self, structural_count: usize) {
        self.columns = transpose(&self.rows, structural_count);
        (0..self.rows.len()).for_each(|row| self.columns.push([Entry::new(row, 1.0)]));
    }

    pub fn structural_count(&self) -> usize {
        self.columns.len() - self.rows.len()
    }
}

pub(super) fn transpose(lists: &Csr<Entry>, width: usize) -> Csr<Entry> {
    let entries = lists.iter().enumerate().flat_map(|(list, entries)| {
        entries.iter().map(move |entry| (entry.index, Entry::new(list, entry.value)))
    });
    Csr::grouped(width, entries)
}
