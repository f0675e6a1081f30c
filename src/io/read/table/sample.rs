//! Column statistics from a sample of a list's rows.

use super::header::Header;
use crate::io::read::sheet::{Row, Sheet};
use crate::io::read::text::names::{self, GROUPS, matches_any};
use crate::io::read::text::numbers::parse_approximate;
use crate::io::read::text::words::{is_missing, strip_zero_fraction};
use rustc_hash::FxHashSet;

/// How many columns are examined.
const MAX_COLUMNS: usize = 100;
/// Fewer rows show no pattern.
pub const MIN_ROWS: usize = 3;
/// Numbers from here on are Unix times, and those in this range are years.
const MIN_TIMESTAMP: f64 = 1e8;
const YEARS: (f64, f64) = (1900.0, 2100.0);

pub struct Sample<'a> {
    pub sheet: &'a Sheet<'a>,
    pub header: &'a Header<'a>,
    pub rows: &'a [Row],
    /// At least two from the header's start on.
    pub columns: Vec<Column<'a>>,
}

impl<'a> Sample<'a> {
    pub fn new(sheet: &'a Sheet, header: &'a Header, rows: &'a [Row]) -> Self {
        let width = rows.iter().map(Row::len).fold(header.names.len(), usize::max);
        let width = width.clamp(header.start() + 2, header.start() + MAX_COLUMNS);
        let columns = (0..width).map(|column| Column::new(rows.iter().map(|row| row.cell(column))));
        Self { sheet, header, rows, columns: columns.collect() }
    }

    pub fn name(&self, column: usize) -> &str {
        self.header.names.get(column).unwrap_or(&"")
    }

    /// Whether the name of `column` says that it holds times, weights or groups.
    pub fn has_non_id_name(&self, column: usize) -> bool {
        let name = self.name(column);
        names::is_measure(name) || matches_any(name, GROUPS) || self.header.group == Some(column)
    }

    /// Whether the values of `column` are no ids: fractions, dates, or the row names that R quotes.
    pub fn has_measures(&self, column: usize) -> bool {
        let is_row_name = |row: &Row| column == 0 && row.is_quoted(0) && !row.is_quoted(1);
        let values = &self.columns[column];
        values.has_measures || values.counts_rows() && self.rows.iter().all(is_row_name)
    }

    pub fn may_hold_ids(&self, column: usize) -> bool {
        !self.has_non_id_name(column) && !self.has_measures(column)
    }

    /// Whether two columns hold ids of one set. For names, a common value suffices. Numbers can
    /// match by chance, so they must also share their range, or be contiguous only together, or all
    /// occur in a first column without repeats.
    pub fn share_ids(&self, first: usize, second: usize) -> bool {
        if second >= self.columns.len() || self.has_measures(first) || self.has_measures(second) {
            return false;
        }
        let (first, second) = (&self.columns[first], &self.columns[second]);
        let (shared, sizes) = (first.shared_count(second), [first.ids.len(), second.ids.len()]);
        let Some((own, other)) = first.range.zip(second.range) else { return shared > 0 };
        let span = own.1.max(other.1) - own.0.min(other.0) + 1.0;
        shared > 0 && first.shares_range(second)
            || span == (sizes[0] + sizes[1] - shared) as f64 && !sizes.contains(&shared)
            || first.is_distinct() && shared > 1 && shared == sizes[1]
    }

    /// In how many rows two columns have the same value.
    pub fn count_loops(&self, first: usize, second: usize) -> usize {
        let pairs = self.columns[first].cells.iter().zip(&self.columns[second].cells);
        pairs.filter(|(first, second)| first == second && !first.is_empty()).count()
    }

    /// Whether both columns hold numbers, and no row has the greater one in `low`.
    pub fn is_ordered(&self, low: usize, high: usize) -> bool {
        let (low, high) = (&self.columns[low], &self.columns[high]);
        let pairs = low.cells.iter().zip(&high.cells);
        let mut pairs =
            pairs.filter_map(|(low, high)| parse_approximate(low).zip(parse_approximate(high)));
        low.is_numeric && high.is_numeric && pairs.all(|(low, high)| low <= high)
    }
}

pub struct Column<'a> {
    /// One for each row. A missing value is empty, and so is a negative one, which is no id.
    pub cells: Vec<&'a str>,
    /// The distinct values.
    pub ids: FxHashSet<&'a str>,
    pub is_numeric: bool,
    /// The least and the greatest value, if all are numbers.
    pub range: Option<(f64, f64)>,
    /// Whether it holds fractions or dates.
    has_measures: bool,
}

impl<'a> Column<'a> {
    pub fn new(cells: impl Iterator<Item = &'a str>) -> Self {
        let is_missing_entry =
            |cell| is_missing(cell) || parse_approximate(cell).is_some_and(|value| value < 0.0);
        let cells: Vec<_> = cells
            .map(|id| if is_missing_entry(id) { "" } else { strip_zero_fraction(id) })
            .collect();
        let ids = FxHashSet::from_iter(cells.iter().copied().filter(|id| !id.is_empty()));
        let all: Option<Vec<f64>> = ids.iter().map(|id| parse_approximate(id)).collect();
        let numbers = || all.iter().flatten().copied();
        let is_date = |id: &&str| {
            id.starts_with(char::is_numeric)
                && (id.contains(':') || id.matches(['-', '/']).count() > 1)
        };
        let has_dates = !ids.is_empty() && ids.iter().all(is_date);
        let has_measures = has_dates || numbers().any(|value| value.fract() != 0.0);
        let range = numbers().reduce(f64::min).zip(numbers().reduce(f64::max));
        Self { cells, ids, is_numeric: all.is_some(), range, has_measures }
    }

    pub fn is_distinct(&self) -> bool {
        self.ids.len() == self.cells.len()
    }

    pub fn is_binary(&self) -> bool {
        self.ids.iter().all(|id| ["0", "1"].contains(id))
    }

    /// Whether it starts at 0 or 1 and rises, by 1 in most rows.
    pub fn counts_rows(&self) -> bool {
        let numbers = Vec::from_iter(self.cells.iter().map_while(|cell| parse_approximate(cell)));
        let step_count = numbers.windows(2).filter(|pair| pair[1] == pair[0] + 1.0).count();
        let is_rising = self.is_distinct() && numbers.is_sorted();
        is_rising && 2 * step_count >= self.cells.len().max(1) && numbers[0] <= 1.0
    }

    /// Whether it holds Unix times or years.
    pub fn has_times(&self) -> bool {
        let (min_value, max_value) = self.range.unwrap_or_default();
        let are_years =
            self.cells.len() >= MIN_ROWS && min_value >= YEARS.0 && max_value <= YEARS.1;
        min_value >= MIN_TIMESTAMP || are_years
    }

    /// How many distinct values both have.
    pub fn shared_count(&self, other: &Self) -> usize {
        self.ids.intersection(&other.ids).count()
    }

    /// Whether both hold numbers, whose ranges overlap at all.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.range.zip(other.range).is_some_and(|(own, other)| own.0 <= other.1 && other.0 <= own.1)
    }

    /// Whether both hold numbers, whose ranges overlap in half of the range of all.
    pub fn shares_range(&self, other: &Self) -> bool {
        self.range.zip(other.range).is_some_and(|(own, other)| {
            let overlap = own.1.min(other.1) - own.0.max(other.0) + 1.0;
            2.0 * overlap >= own.1.max(other.1) - own.0.min(other.0) + 1.0
        })
    }
}
