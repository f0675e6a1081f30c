//! Constraint propagation: fixes an action if the other leaves some factor no feasible count.
//!
//! Only infeasible profiles are removed, so this is valid for counting. The counted variables of an
//! unweighted factor are interchangeable, so its range of reachable counts decides for all of them at
//! once. The fixed point is generalised arc consistency, reached by the queue of AC-3 (Mackworth,
//! "Consistency in networks of relations", 1977). Weighted sums get bounds propagation.

use crate::model::factors::{Factor, Model, Score, WeightedSum};
use crate::model::structure::Csr;
use crate::runtime::{RunControl, Stopped, Technique};
use std::collections::VecDeque;

/// A partial assignment of a model, with its propagation queue.
pub(super) struct PartialAssignment<'a, S> {
    pub model: &'a Model<S>,
    pub actions: Vec<Option<bool>>,
    pub is_infeasible: bool,
    /// For each variable, the factors that depend on it.
    pub factors_of: Csr,
    /// The factors visited since this list was last drained, possibly with duplicates.
    pub visited: Vec<u32>,
    /// The number of assigned variables.
    fixed_count: usize,
    ranges: Vec<CountRange>,
    /// If the model is weighted, the least and the greatest level that each sum can still reach.
    levels: Vec<[i128; 2]>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
}

/// The counts, or the runs of a weighted sum, that a factor can still reach.
#[derive(Clone, Copy)]
struct CountRange {
    least: u32,
    greatest: u32,
}

impl<'a, S: Score> PartialAssignment<'a, S> {
    pub fn new(model: &'a Model<S>, given: &[(u32, bool)]) -> Self {
        let factors = model.factors.len();
        let levels = |factor: &Factor<S>| [0, factor.sum.as_ref().map_or(0, |sum| sum.total)];
        let mut partial = Self {
            model,
            actions: vec![None; model.variables.len()],
            is_infeasible: model.constant.is_forbidden(),
            factors_of: model.factors_of(),
            visited: Vec::new(),
            fixed_count: 0,
            ranges: model
                .factors
                .iter()
                .map(|f| CountRange { least: 0, greatest: f.width() as u32 - 1 })
                .collect(),
            levels: if model.is_weighted() {
                model.factors.iter().map(levels).collect()
            } else {
                Vec::new()
            },
            queue: (0..factors as u32).collect(),
            is_queued: vec![true; factors],
        };
        given.iter().for_each(|&(variable, action)| partial.fix(variable, action));
        for (variable, index) in model.variables.iter().zip(0..) {
            for (entry, action) in variable.entries.iter().zip([false, true]) {
                if entry.is_forbidden() {
                    partial.fix(index, !action);
                }
            }
        }
        partial
    }

    pub fn fix(&mut self, variable: u32, action: bool) {
        if let Some(earlier) = self.actions[variable as usize].replace(action) {
            self.is_infeasible |= earlier != action;
            return;
        }
        self.fixed_count += 1;
        for &factor in &self.factors_of[variable as usize] {
            let data = &self.model.factors[factor as usize];
            let CountRange { least, greatest } = &mut self.ranges[factor as usize];
            match &data.sum {
                _ if data.owner == Some(variable) => {}
                None if action => *least += 1,
                None => *greatest -= 1,
                Some(sum) => {
                    let (levels, weight) =
                        (&mut self.levels[factor as usize], data.weight(variable));
                    let change = if action { weight } else { -weight };
                    levels[usize::from(change < 0)] += change;
                    [*least, *greatest] = levels.map(|level| sum.run(level) as u32);
                }
            }
            if !std::mem::replace(&mut self.is_queued[factor as usize], true) {
                self.queue.push_back(factor);
            }
        }
    }

    /// The reachable entries of `factor` for each action of its owner. The slice is empty for an
    /// excluded action. A factor without an owner has only the first row.
    pub fn rows(&self, factor: u32) -> [&'a [S]; 2] {
        let CountRange { least, greatest } = self.ranges[factor as usize];
        let factor = &self.model.factors[factor as usize];
        let taken = factor.owner.map_or(Some(false), |owner| self.actions[owner as usize]);
        [false, true].map(|action| match taken == Some(!action) {
            true => &[],
            false => &factor.row(action)[least as usize..=greatest as usize],
        })
    }

    pub fn propagate(&mut self, control: &RunControl) -> Result<(), Stopped> {
        // Drain the queue even if propagation is disabled: dual fixing needs `visited`.
        let (is_enabled, before) =
            (control.techniques.is_enabled(Technique::Propagation), self.fixed_count);
        let _timer = is_enabled.then(|| control.techniques.start_timer(Technique::Propagation));
        while let Some(factor) = self.queue.pop_front().filter(|_| !self.is_infeasible) {
            control.check_periodically(self.visited.len())?;
            self.is_queued[factor as usize] = false;
            self.visited.push(factor);
            if is_enabled {
                self.propagate_factor(factor);
            }
        }
        control.techniques.record_success(Technique::Propagation, self.fixed_count - before);
        Ok(())
    }

    fn propagate_factor(&mut self, index: u32) {
        let factor = &self.model.factors[index as usize];
        let rows = self.rows(index);
        let allows = |entries: &[S]| entries.iter().any(|entry| !entry.is_forbidden());
        match (rows.map(allows), factor.owner) {
            ([false, false], _) => return self.is_infeasible = true,
            ([abstains, invests], Some(owner)) if abstains != invests => self.fix(owner, invests),
            _ => {}
        }
        if let Some(sum) = &factor.sum {
            return self.propagate_bounds(index, sum, rows);
        }
        let above_least = rows.iter().any(|row| row.split_first().is_some_and(|r| allows(r.1)));
        let below_greatest = rows.iter().any(|row| row.split_last().is_some_and(|r| allows(r.1)));
        if above_least != below_greatest {
            for &variable in &factor.counted {
                if self.actions[variable as usize].is_none() {
                    self.fix(variable, above_least);
                }
            }
        }
    }

    /// Bounds propagation: fixes each variable for which one action would put `sum` outside the range
    /// of feasible levels of `rows`.
    fn propagate_bounds(&mut self, index: u32, sum: &WeightedSum, rows: [&[S]; 2]) {
        let is_allowed = |entry: &S| !entry.is_forbidden();
        let first = rows.iter().filter_map(|row| row.iter().position(is_allowed)).min();
        let last = rows.iter().filter_map(|row| row.iter().rposition(is_allowed)).max();
        let Some((first, last)) = first.zip(last) else { return };
        let passed = self.ranges[index as usize].least as usize;
        let allowed = sum.levels(passed + first..=passed + last);
        let [least, greatest] = self.levels[index as usize];
        if allowed.contains(&least) && allowed.contains(&greatest) {
            return;
        }
        for (&variable, &weight) in
            self.model.factors[index as usize].counted.iter().zip(&sum.weights)
        {
            let is_needed = greatest - weight.abs() < *allowed.start();
            let overshoots = least + weight.abs() > *allowed.end();
            if (is_needed || overshoots) && self.actions[variable as usize].is_none() {
                self.fix(variable, is_needed == (weight > 0));
            }
        }
    }
}
