//! Clique inequalities (Padberg, 1973), generalised to variables with a capacity above 1.
//!
//! If `t` members of a clique of the conflict graph are 1, each has a capacity of at least `t`. So
//! the reciprocals of their capacities sum to at most 1.

use crate::engine::branch_and_cut::program::{Row, Term};
use crate::engine::branch_and_cut::tuning::{MIN_VIOLATION, TICKS_PER_CANDIDATE};
use crate::engine::search::ConflictGraph;
use crate::model::factors::{Model, Score};
use crate::runtime::sort::{SortByKeys, float_key};
use crate::runtime::{RunControl, Stopped};
use rustc_hash::FxHashSet;

/// A common multiple of all capacities up to `MAX_CAPACITY`.
const CAPACITY_LCM: i32 = 60;
const MAX_CAPACITY: usize = 6;

pub(super) struct CliqueSeparator {
    /// `CAPACITY_LCM / capacity` for each variable, or 0 if it has no capacity.
    coefficients: Vec<i32>,
    conflicts: ConflictGraph,
}

impl CliqueSeparator {
    pub fn new<S: Score>(model: &Model<S>) -> Self {
        let (conflicts, capacities) = ConflictGraph::from_model(model, MAX_CAPACITY);
        let coefficient_for =
            |capacity: Option<usize>| capacity.map_or(0, |capacity| CAPACITY_LCM / capacity as i32);
        Self { coefficients: capacities.into_iter().map(coefficient_for).collect(), conflicts }
    }

    /// Grows a clique greedily from each variable with a positive value, and returns the violated
    /// ones.
    pub fn separate(&self, point: &[f64], control: &RunControl) -> Result<Vec<Row>, Stopped> {
        let activity = |v: u32| point[v as usize] * f64::from(self.coefficients[v as usize]);
        let total = |variables: &[u32]| variables.iter().map(|&v| activity(v)).sum::<f64>();
        let degree = |v: u32| self.conflicts.neighbours(v).len();
        let rhs = f64::from(CAPACITY_LCM) * (1.0 + MIN_VIOLATION);
        let mut cuts = FxHashSet::default();
        for seed in (0..self.coefficients.len() as u32).filter(|&v| activity(v) > MIN_VIOLATION) {
            let mut candidates = self.conflicts.neighbours(seed).to_vec();
            candidates.retain(|&v| self.coefficients[v as usize] > 0);
            candidates.sort_by_keys(|&v| (float_key(activity(v)), degree(v)));
            let mut scanned_count = 0;
            let clique = self.conflicts.grow_clique(seed, candidates, |members, remaining| {
                scanned_count += remaining.len();
                remaining.last().copied().filter(|_| total(members) + total(remaining) > rhs)
            });
            if total(&clique) > rhs {
                let term = |&column: &u32| Term {
                    column,
                    coefficient: self.coefficients[column as usize],
                };
                cuts.extend(Row::new(clique.iter().map(term).collect(), CAPACITY_LCM.into()));
            }
            control.add_ticks(TICKS_PER_CANDIDATE * scanned_count)?;
        }
        Ok(cuts.into_iter().collect())
    }
}
