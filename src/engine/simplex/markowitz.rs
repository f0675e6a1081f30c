//! Sparse Gaussian elimination, with pivots chosen to limit fill (Markowitz, 1957).

use super::scattered::{DROP_TOLERANCE, Entry};
use super::tuning::{MARKOWITZ_SEARCH_COLUMNS, MIN_PIVOT, PIVOT_THRESHOLD, PIVOTS_PER_CHECK};
use crate::model::structure::Csr;
use crate::runtime::{RunControl, Stopped};
use smallvec::SmallVec;

#[derive(Clone, Copy)]
pub(super) struct Pivot {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// The LU factors of a square matrix, one pivot after another. If the matrix is singular, some
/// rows and columns have no pivot.
#[derive(Default)]
pub(super) struct Elimination {
    pub pivots: Vec<Pivot>,
    /// For each pivot, the multiple of its row that is subtracted from each later row.
    pub lower: Csr<Entry>,
    /// For each pivot, the rest of its row, by column.
    pub upper: Csr<Entry>,
    pub operation_count: usize,
}

/// The active submatrix.
struct ActiveSubmatrix {
    rows: Vec<SmallVec<[Entry; 4]>>,
    /// The rows in which each column has an entry.
    columns: Vec<SmallVec<[u32; 8]>>,
    /// Columns by their length. An item is stale if that length has changed since.
    by_length: Vec<Vec<u32>>,
    /// Rows that were left with one entry.
    singletons: Vec<u32>,
    /// The pivot row, by column; zero between pivots.
    pivot_row: Vec<f64>,
    is_visited: Vec<bool>,
}

/// Longer columns share the last bucket.
const BUCKET_COUNT: usize = 64;

/// Eliminates the square matrix with these `columns`. If it is stopped, no pivot is kept.
pub(super) fn eliminate(columns: &Csr<Entry>, control: &RunControl) -> Elimination {
    let (mut active, mut elimination) = (ActiveSubmatrix::new(columns), Elimination::default());
    active
        .eliminate(&mut elimination, control)
        .map_or_else(|_| Elimination::default(), |()| elimination)
}

impl ActiveSubmatrix {
    fn new(columns: &Csr<Entry>) -> Self {
        let size = columns.len();
        let mut active = Self {
            rows: vec![SmallVec::new(); size],
            columns: columns.iter().map(|c| c.iter().map(|entry| entry.index).collect()).collect(),
            by_length: vec![Vec::new(); BUCKET_COUNT],
            singletons: Vec::new(),
            pivot_row: vec![0.0; size],
            is_visited: vec![false; size],
        };
        for (column, entries) in columns.iter().enumerate() {
            entries.iter().for_each(|e| active.rows[e.index()].push(Entry::new(column, e.value)));
            active.insert_in_bucket(column);
        }
        let singletons = (0..size as u32).filter(|&row| active.rows[row as usize].len() == 1);
        active.singletons = singletons.collect();
        active
    }

    fn eliminate(
        &mut self,
        elimination: &mut Elimination,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        while let Some(pivot) = self
            .pop_row_singleton()
            .map_or_else(|| self.find_markowitz_pivot(control), |pivot| Ok(Some(pivot)))?
        {
            self.pivot(pivot, elimination, control)?;
            if elimination.pivots.len().is_multiple_of(PIVOTS_PER_CHECK) {
                control.check()?;
            }
        }
        Ok(())
    }

    fn insert_in_bucket(&mut self, column: usize) {
        self.by_length[self.columns[column].len().min(BUCKET_COUNT - 1)].push(column as u32);
    }

    fn pop_row_singleton(&mut self) -> Option<Pivot> {
        while let Some(row) = self.singletons.pop() {
            if let [Entry { index: column, value }] = self.rows[row as usize][..]
                && value.abs() > MIN_PIVOT
            {
                return Some(Pivot { row, column, value });
            }
        }
        None
    }

    /// The stable pivot of least fill among a few of the shortest columns.
    fn find_markowitz_pivot(&mut self, control: &RunControl) -> Result<Option<Pivot>, Stopped> {
        let (mut best, mut compared) = (None::<(usize, Pivot)>, 0);
        for length in 1..BUCKET_COUNT {
            for position in (0..self.by_length[length].len()).rev() {
                let column = self.by_length[length][position];
                if self.columns[column as usize].len().min(BUCKET_COUNT - 1) != length {
                    self.by_length[length].swap_remove(position);
                    continue;
                }
                // A search of long columns that have no stable entry takes seconds.
                if length == BUCKET_COUNT - 1 {
                    control.check()?;
                }
                for &row in &self.columns[column as usize] {
                    let fill = (length - 1) * (self.rows[row as usize].len() - 1);
                    if best.is_none_or(|(min_fill, _)| fill < min_fill)
                        && let Some(value) = self.stable_entry(row, column, length == 1)
                    {
                        best = Some((fill, Pivot { row, column, value }));
                    }
                }
                compared += 1;
                if best.is_some_and(|(fill, _)| fill <= 1 || compared >= MARKOWITZ_SEARCH_COLUMNS) {
                    return Ok(best.map(|(_, pivot)| pivot));
                }
            }
        }
        Ok(best.map(|(_, pivot)| pivot))
    }

    /// The entry, if it passes the threshold test. A column singleton changes no other row, so it
    /// need not be large.
    fn stable_entry(&self, row: u32, column: u32, is_singleton: bool) -> Option<f64> {
        let entries = &self.rows[row as usize];
        let value = entries.iter().find(|entry| entry.index == column)?.value;
        let exceeds_threshold = |entry: &Entry| PIVOT_THRESHOLD * entry.value.abs() > value.abs();
        (value.abs() > MIN_PIVOT && (is_singleton || !entries.iter().any(exceeds_threshold)))
            .then_some(value)
    }

    fn pivot(
        &mut self,
        pivot: Pivot,
        elimination: &mut Elimination,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        let mut rest = std::mem::take(&mut self.rows[pivot.row as usize]);
        rest.retain(|entry| entry.index != pivot.column);
        for entry in &rest {
            self.pivot_row[entry.index()] = entry.value;
            remove(&mut self.columns[entry.index()], pivot.row);
        }
        let below = std::mem::take(&mut self.columns[pivot.column as usize]);
        // Where long rows cancel each other, one pivot takes seconds.
        let mut limit_check = Ok(());
        let others = below.iter().filter(|&&row| row != pivot.row).take_while(|_| {
            limit_check = if rest.len() < BUCKET_COUNT { Ok(()) } else { control.check() };
            limit_check.is_ok()
        });
        elimination.lower.push(others.map(|&row| {
            elimination.operation_count += rest.len() + self.rows[row as usize].len();
            Entry { index: row, value: self.subtract(row, pivot, &rest) }
        }));
        for entry in &rest {
            self.pivot_row[entry.index()] = 0.0;
            self.insert_in_bucket(entry.index());
        }
        elimination.upper.push(rest);
        elimination.pivots.push(pivot);
        limit_check
    }

    /// Eliminates the pivot column from `row`, and returns the multiplier.
    fn subtract(&mut self, row: u32, pivot: Pivot, rest: &[Entry]) -> f64 {
        let entries = &mut self.rows[row as usize];
        let position = entries.iter().position(|entry| entry.index == pivot.column);
        let multiple =
            position.map_or(0.0, |position| entries.swap_remove(position).value) / pivot.value;
        entries.retain(|entry| {
            let above = self.pivot_row[entry.index()];
            if above == 0.0 {
                return true;
            }
            self.is_visited[entry.index()] = true;
            entry.value -= multiple * above;
            let has_cancelled = entry.value.abs() <= DROP_TOLERANCE;
            if has_cancelled {
                remove(&mut self.columns[entry.index()], row);
            }
            !has_cancelled
        });
        for entry in rest {
            if !std::mem::take(&mut self.is_visited[entry.index()]) {
                entries.push(Entry { index: entry.index, value: -multiple * entry.value });
                self.columns[entry.index()].push(row);
            }
        }
        if entries.len() == 1 {
            self.singletons.push(row);
        }
        multiple
    }
}

fn remove(rows: &mut SmallVec<[u32; 8]>, row: u32) {
    if let Some(position) = rows.iter().position(|&other| other == row) {
        rows.swap_remove(position);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stopped_elimination_keeps_no_pivot() {
        let size = 3 * PIVOTS_PER_CHECK;
        let diagonal: Csr<Entry> = (0..size).map(|position| [Entry::new(position, 1.0)]).collect();
        assert_eq!(eliminate(&diagonal, &RunControl::default()).pivots.len(), size);
        assert!(eliminate(&diagonal, &RunControl::after_checks(1)).pivots.is_empty());
    }

    #[test]
    fn pivot_search_in_a_dense_singular_matrix_checks_the_limits() {
        let column = || (0..BUCKET_COUNT).map(|position| Entry::new(position, MIN_PIVOT / 2.0));
        let (tiny, control) =
            ((0..BUCKET_COUNT).map(|_| column()).collect(), RunControl::after_checks(5));
        eliminate(&tiny, &control);
        assert_eq!(control.checks_left(), -1);
    }
}
