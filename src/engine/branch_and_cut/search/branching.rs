//! Pseudocost branching (Bénichou and others, 1971): a column is scored by the average decrease of
//! the bound in its earlier branches.

use crate::engine::branch_and_cut::program::Fixing;
use crate::engine::branch_and_cut::relaxation::Relaxation;
use crate::engine::branch_and_cut::tuning::UP_BRANCH_THRESHOLD;

/// The running mean of the decrease of the bound per unit change of a column.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: f64) {
        (self.sum, self.count) = (self.sum + value, self.count + 1);
    }

    fn value(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }
}

pub(super) struct Pseudocosts {
    by_column: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

impl Pseudocosts {
    pub fn new(columns: usize) -> Self {
        Self { by_column: vec![Default::default(); columns], overall: Default::default() }
    }

    /// Records that `fixing` a column with the LP value `value` lowered the bound by `decrease`.
    pub fn record(&mut self, fixing: Fixing, value: f64, decrease: f64) {
        let per_unit = decrease.max(0.0) / (f64::from(fixing.value) - value).abs().max(1e-3);
        self.by_column[fixing.column as usize][usize::from(fixing.value)].add(per_unit);
        self.overall[usize::from(fixing.value)].add(per_unit);
    }

    /// The branch to explore first, or `None` if no branching candidate is fractional.
    pub fn choose(&self, lp: &Relaxation, target: i128) -> Option<Fixing> {
        let gap = (lp.objective_value() - target as f64).max(0.0);
        let min_decrease = 1e-3 * self.overall[0].value().unwrap_or(1.0).min(gap).max(1.0);
        let product_score =
            |decreases: [f64; 2]| decreases[0].max(min_decrease) * decreases[1].max(min_decrease);
        let columns =
            lp.fractional_columns().filter(|&column| lp.program.is_branching_candidate[column]);
        let scored = columns.map(|column| {
            (product_score(self.estimate_decreases(column, lp.point[column])), column)
        });
        let (_, column) = scored.min_by(|a, b| b.0.total_cmp(&a.0))?;
        Some(Fixing::new(column, lp.point[column] > UP_BRANCH_THRESHOLD))
    }

    fn estimate_decreases(&self, column: usize, value: f64) -> [f64; 2] {
        let per_unit = |side: usize| {
            self.by_column[column][side].value().or(self.overall[side].value()).unwrap_or(1.0)
        };
        [per_unit(0) * value, per_unit(1) * (1.0 - value)]
    }
}
