//! A sum without its score type: the runs of equal entries of each factor, with scaled gains.

use super::tuning::MAX_LEVEL;
use crate::engine::search::ScaledObjective;
use crate::model::factors::{Model, Score, WeightedSum};
use crate::model::structure::Csr;
use crate::runtime::{RunControl, Stopped};
use std::sync::Arc;

/// Consecutive levels of one row whose entries are equal and not forbidden.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub first: i32,
    pub last: i32,
}

pub(super) struct Scope<'a> {
    pub owner: Option<u32>,
    pub counted: &'a [u32],
    sum: Option<Arc<WeightedSum>>,
    /// The index of its first row in [`RunTable::rows`].
    pub first_row: usize,
}

impl Scope<'_> {
    /// Each counted variable with its weight. A negative weight adds to the level if it abstains.
    pub fn iter_weights(&self) -> impl Iterator<Item = (u32, i32)> {
        let weight = |position: usize| self.sum.as_ref().map_or(1, |sum| sum.weights[position]);
        self.counted.iter().enumerate().map(move |(position, &v)| (v, weight(position) as i32))
    }

    pub fn max_level(&self) -> i32 {
        self.sum.as_ref().map_or(self.counted.len() as i32, |sum| sum.total as i32)
    }
}

pub(super) struct RunTable<'a> {
    /// A variable's unary entries are a factor that it owns, and that counts nobody.
    pub scopes: Vec<Scope<'a>>,
    pub rows: Csr<Run>,
    /// Has a gain for each run. It is at most 0, relative to the maximum entry of its factor.
    pub objective: ScaledObjective,
}

impl<'a> RunTable<'a> {
    /// The constant of `model` must not be forbidden.
    pub fn new<S: Score>(model: &'a Model<S>, control: &RunControl) -> Result<Self, Stopped> {
        let (mut scopes, mut rows, mut runs) = (Vec::new(), Csr::default(), Vec::new());
        let (mut scores, mut constant) = (Vec::new(), model.constant.clone());
        let mut add = |owner: Option<u32>,
                       counted,
                       sum: Option<Arc<WeightedSum>>,
                       entries: [&[S]; 2]| {
            let max_entry = entries.into_iter().flatten().max().filter(|max| !max.is_forbidden());
            constant = constant.plus(max_entry.unwrap_or(&S::ZERO));
            let first_row = rows.len();
            for row in &entries[..=usize::from(owner.is_some())] {
                let mut end = 0;
                for equal in row.chunk_by(|a, b| a == b) {
                    let start = end;
                    end += equal.len();
                    if let Some(max_entry) = max_entry.filter(|_| !equal[0].is_forbidden()) {
                        let counts = start as i128..=end as i128 - 1;
                        let levels = sum.as_ref().map_or(counts, |sum| sum.levels(start..=end - 1));
                        runs.push(Run {
                            first: *levels.start() as i32,
                            last: *levels.end() as i32,
                        });
                        scores.push(equal[0].minus(max_entry));
                    }
                }
                rows.push(runs.drain(..));
            }
            scopes.push(Scope { owner, counted, sum, first_row });
        };
        for (variable, index) in model.variables.iter().zip(0..) {
            add(Some(index), &[], None, [&variable.entries[..1], &variable.entries[1..]]);
        }
        for (index, factor) in model.factors.iter().enumerate() {
            control.check_periodically(index)?;
            let (counted, entries) = (&factor.counted[..], &factor.entries);
            // With an owner, a factor over two variables is linear in them and their product.
            if factor.is_symmetric() && counted.len() == 2 && !entries.iter().any(S::is_forbidden) {
                add(Some(counted[0]), &counted[1..], None, [&entries[..2], &entries[1..]]);
            } else {
                let rounded = factor.with_rounded_weights(MAX_LEVEL);
                let rows = [false, true].map(|invests| rounded.row(invests));
                add(factor.owner, counted, rounded.sum.clone(), rows);
            }
        }
        Ok(Self { scopes, rows, objective: ScaledObjective::new(&constant, &scores) })
    }

    /// The gain of each run of `row`.
    pub fn gains(&self, row: usize) -> &[i64] {
        &self.objective.gains[self.rows.span(row)]
    }
}
