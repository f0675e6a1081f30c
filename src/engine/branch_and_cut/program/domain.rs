//! Column fixings, with activity-based propagation of single rows.

use super::row::Row;
use crate::model::structure::Csr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fixing {
    pub column: u32,
    pub value: bool,
}

impl Fixing {
    pub fn new(column: usize, value: bool) -> Self {
        Self { column: column as u32, value }
    }

    pub fn opposite(self) -> Self {
        Self { value: !self.value, ..self }
    }

    fn literal(self) -> usize {
        2 * self.column as usize + usize::from(self.value)
    }
}

/// The decrease in one row's slack that a fixing causes.
#[derive(Clone, Copy, Default)]
struct SlackChange {
    row: u32,
    amount: u32,
}

#[derive(Clone)]
pub(crate) struct Domain<'a> {
    pub values: Vec<Option<bool>>,
    rows: &'a [Row],
    /// For each row, its right-hand side minus its minimum activity.
    slacks: Vec<i64>,
    max_coefficients: Vec<i64>,
    slack_changes: Csr<SlackChange>,
    trail: Vec<Fixing>,
}

impl<'a> Domain<'a> {
    /// Returns `None` if root propagation finds a conflict.
    pub fn new(rows: &'a [Row], columns: usize) -> Option<Self> {
        let coefficients = |row: &'a Row| row.terms.iter().map(|term| i64::from(term.coefficient));
        let slack_changes = rows.iter().zip(0..).flat_map(|(Row { terms, .. }, row)| {
            terms.iter().map(move |term| {
                let literal = Fixing::new(term.index(), term.coefficient > 0).literal() as u32;
                (literal, SlackChange { row, amount: term.coefficient.unsigned_abs() })
            })
        });
        let slack = |row: &'a Row| row.rhs - coefficients(row).map(|a| a.min(0)).sum::<i64>();
        let mut domain = Self {
            values: vec![None; columns],
            rows,
            slacks: rows.iter().map(slack).collect(),
            max_coefficients: rows
                .iter()
                .map(|row| coefficients(row).map(i64::abs).fold(0, i64::max))
                .collect(),
            slack_changes: Csr::grouped(2 * columns, slack_changes),
            trail: Vec::new(),
        };
        ((0..rows.len()).all(|row| domain.propagate_row(row)) && domain.propagate(0))
            .then_some(domain)
    }

    /// Applies `fixing` and propagates. Returns false on a conflict, and the caller must then
    /// `undo`.
    #[must_use]
    pub fn fix(&mut self, fixing: Fixing) -> bool {
        if let Some(value) = self.values[fixing.column as usize] {
            return value == fixing.value;
        }
        self.assign(fixing);
        self.propagate(self.trail.len() - 1)
    }

    /// The fixings in force, oldest first.
    pub fn trail(&self) -> &[Fixing] {
        &self.trail
    }

    /// Keeps the oldest `kept` fixings.
    pub fn undo(&mut self, kept: usize) {
        for fixing in self.trail.drain(kept..) {
            self.values[fixing.column as usize] = None;
            for change in &self.slack_changes[fixing.literal()] {
                self.slacks[change.row as usize] += i64::from(change.amount);
            }
        }
    }

    fn assign(&mut self, fixing: Fixing) {
        self.values[fixing.column as usize] = Some(fixing.value);
        self.trail.push(fixing);
        for change in &self.slack_changes[fixing.literal()] {
            self.slacks[change.row as usize] -= i64::from(change.amount);
        }
    }

    fn propagate(&mut self, mut next: usize) -> bool {
        while let Some(fixing) = self.trail.get(next) {
            let mut slack_changes = self.slack_changes.span(fixing.literal());
            if !slack_changes.all(|position| {
                self.propagate_row(self.slack_changes.items()[position].row as usize)
            }) {
                return false;
            }
            next += 1;
        }
        true
    }

    /// Fixes each free column whose coefficient exceeds the slack of `row`. Returns false if `row`
    /// is violated.
    fn propagate_row(&mut self, row: usize) -> bool {
        let slack = self.slacks[row];
        if (0..self.max_coefficients[row]).contains(&slack) {
            for term in &self.rows[row].terms {
                if i64::from(term.coefficient.abs()) > slack && self.values[term.index()].is_none()
                {
                    self.assign(Fixing::new(term.index(), term.coefficient < 0));
                }
            }
        }
        slack >= 0
    }
}
