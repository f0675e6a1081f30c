//! Zero-half cuts (Caprara and Fischetti, 1996): half of a sum of rows, rounded down. Odd cycles
//! are among them.
//!
//! The cut is violated if the sum's right-hand side is odd, and its slack plus the fractionalities
//! of its odd columns is less than 1. Gaussian elimination modulo 2 searches for such sums, as in
//! Koster, Zymolka and Kutschka (2009).

use super::rounding::MirGenerator;
use crate::engine::branch_and_cut::program::Row;
use crate::engine::branch_and_cut::relaxation::is_fractional;
use crate::engine::branch_and_cut::tuning::{MAX_ZERO_HALF_ROWS, MAX_ZERO_HALF_SLACK};
use crate::runtime::random::Random;
use crate::runtime::sort::{SortByKeys, float_key};
use crate::runtime::{RunControl, Stopped};
use rustc_hash::FxHashSet;

/// A sum of rows, modulo 2.
#[derive(Default)]
struct Mod2Row {
    /// This and `odd_columns` are sorted. The latter has only fractional columns.
    rows: Vec<u32>,
    odd_columns: Vec<u32>,
    has_odd_rhs: bool,
}

pub(super) fn separate(
    rows: &[Row],
    point: &[f64],
    random: &mut Random,
    control: &RunControl,
) -> Result<Vec<Row>, Stopped> {
    let slacks: Vec<f64> = rows.iter().map(|row| row.slack(point).max(0.0)).collect();
    let fractionality = |column: u32| point[column as usize].min(1.0 - point[column as usize]);
    let slack = |sum: &Mod2Row| sum.rows.iter().map(|&row| slacks[row as usize]).sum::<f64>();
    let is_violated = |sum: &Mod2Row| {
        sum.has_odd_rhs
            && slack(sum) + sum.odd_columns.iter().map(|&c| fractionality(c)).sum::<f64>()
                < MAX_ZERO_HALF_SLACK
    };
    let tight = rows.iter().zip(0..).filter(|entry| slacks[entry.1 as usize] < MAX_ZERO_HALF_SLACK);
    let mut sums: Vec<_> = tight.map(|(row, index)| Mod2Row::from_row(row, index, point)).collect();
    // For each column, the sums in which it is odd, plus stale entries.
    let mut occurrences = vec![Vec::new(); point.len()];
    for (index, sum) in sums.iter().enumerate() {
        sum.odd_columns.iter().for_each(|&column| occurrences[column as usize].push(index));
    }
    let fractional =
        (0..point.len() as u32).filter(|&column| !occurrences[column as usize].is_empty());
    let mut columns: Vec<_> =
        fractional.map(|c| (fractionality(c) * (1.0 + random.fraction()), c)).collect();
    columns.sort_by_keys(|entry| float_key(-entry.0));

    let mut found: FxHashSet<Vec<u32>> = FxHashSet::default();
    found.extend(sums.iter().filter(|sum| is_violated(sum)).map(|sum| sum.rows.clone()));
    for (_, column) in columns {
        let mut containing = std::mem::take(&mut occurrences[column as usize]);
        containing.sort_unstable();
        containing.dedup();
        containing.retain(|&index| sums[index].odd_columns.binary_search(&column).is_ok());
        let cost = |index: usize| slack(&sums[index]) + 0.01 * sums[index].len() as f64;
        let Some(&pivot) = containing.iter().min_by(|&&a, &&b| cost(a).total_cmp(&cost(b))) else {
            continue;
        };
        let (pivot, mut ticks) = (std::mem::take(&mut sums[pivot]), 100);
        for index in containing {
            let sum = &mut sums[index];
            if sum.rows.is_empty() {
                continue;
            }
            sum.add(&pivot);
            ticks += 100 + 10 * sum.len();
            if is_violated(sum) {
                found.insert(sum.rows.clone());
            }
            if sum.rows.len() > MAX_ZERO_HALF_ROWS || slack(sum) >= MAX_ZERO_HALF_SLACK {
                *sum = Mod2Row::default();
            } else {
                let others = pivot.odd_columns.iter().filter(|&&other| other != column);
                others.for_each(|&other| occurrences[other as usize].push(index));
            }
        }
        control.add_ticks(ticks)?;
    }
    let mut rounding = MirGenerator::new(rows, point);
    let unit_combination =
        |rows: Vec<u32>| rows.iter().map(|&row| (row as usize, 1)).collect::<Vec<_>>();
    let cuts = found
        .into_iter()
        .filter_map(|rows| rounding.derive_cut(&unit_combination(rows), 2))
        .collect();
    control.add_ticks(5 * rounding.operation_count).map(|()| cuts)
}

impl Mod2Row {
    fn from_row(row: &Row, index: u32, point: &[f64]) -> Self {
        let odd = || row.terms.iter().filter(|term| term.coefficient % 2 != 0);
        let high = odd().filter(|term| point[term.index()] > 0.5).count() as i64;
        Self {
            rows: vec![index],
            odd_columns: odd()
                .filter(|t| is_fractional(point[t.index()]))
                .map(|t| t.column)
                .collect(),
            has_odd_rhs: (row.rhs + high) % 2 != 0,
        }
    }

    fn len(&self) -> usize {
        self.rows.len() + self.odd_columns.len()
    }

    fn add(&mut self, other: &Self) {
        self.rows = symmetric_difference(&self.rows, &other.rows);
        self.odd_columns = symmetric_difference(&self.odd_columns, &other.odd_columns);
        self.has_odd_rhs ^= other.has_odd_rhs;
    }
}

fn symmetric_difference(mut a: &[u32], mut b: &[u32]) -> Vec<u32> {
    let mut either = Vec::with_capacity(a.len() + b.len());
    while let (Some(&x), Some(&y)) = (a.first(), b.first()) {
        if x != y {
            either.push(x.min(y));
        }
        (a, b) = (&a[usize::from(x <= y)..], &b[usize::from(y <= x)..]);
    }
    either.extend(a.iter().chain(b));
    either
}
