//! The interface between the hitting-set search and a game, and the bounds of the search.
//!
//! A set of forced players is *feasible* if some equilibrium passes the filter, and all that do have
//! at least `reach` investors.

use crate::game::question::Filter;
use crate::runtime::{RunControl, Stopped};

/// A feasible target set, and an equilibrium under it.
pub(super) struct Witness {
    pub forced: Vec<usize>,
    pub profile: Vec<bool>,
}

/// The constraint that a feasible set that contains all of `given` contains one of `hitting`.
pub(super) struct Cut {
    pub given: Vec<usize>,
    pub hitting: Vec<usize>,
}

pub(super) type Separation = Result<Witness, Cut>;

pub(super) trait SeparationOracle {
    /// The primal heuristic: searches for smaller sets for about `ticks`.
    fn improve(
        &mut self,
        bounds: &mut Bounds,
        ticks: f64,
        control: &RunControl,
    ) -> Result<(), Stopped>;

    /// Returns a witness if `forced` is feasible, and otherwise a violated cut. A cut is stronger the
    /// more of its `hitting` players are excluded.
    fn separate(
        &mut self,
        forced: &[usize],
        is_excluded: &[bool],
        control: &RunControl,
    ) -> Result<Separation, Stopped>;

    /// Players that are redundant in every superset of `forced`.
    fn implied(&mut self, _forced: &[usize], _control: &RunControl) -> Result<Vec<usize>, Stopped> {
        Ok(Vec::new())
    }

    /// Whether every superset of a feasible set is feasible, so that no cut has `given` players.
    fn is_monotone(&self) -> bool;
}

#[derive(Default)]
pub(super) struct Bounds {
    pub best: Option<Witness>,
    /// A lower bound on the size of a feasible set.
    pub bound: usize,
    /// Whether it is proved that no set is feasible.
    pub is_infeasible: bool,
}

impl Bounds {
    pub fn is_solved(&self) -> bool {
        self.is_infeasible || !self.is_improved_by(self.bound)
    }

    pub fn is_improved_by(&self, size: usize) -> bool {
        self.best.as_ref().is_none_or(|best| size < best.forced.len())
    }

    /// Also accepts a set of equal size, so that local search can cross plateaus.
    pub fn offer(&mut self, witness: Witness) {
        if self.best.as_ref().is_none_or(|best| witness.forced.len() <= best.forced.len()) {
            self.best = Some(witness);
        }
    }
}

/// `filter` with the players `forced` added, and with at least `reach` investors.
pub(super) fn goal_filter(filter: &Filter, forced: &[usize], reach: usize) -> Filter {
    Filter {
        force_invest: [&filter.force_invest[..], forced].concat(),
        min_investors: filter.min_investors.max(Some(reach).filter(|&count| count > 0)),
        ..filter.clone()
    }
}

/// Returns the `result` of a subtask, but ignores the expiry of the subtask's own tick limit.
pub(super) fn ignore_subtask_limit(
    result: Result<(), Stopped>,
    control: &RunControl,
) -> Result<(), Stopped> {
    if result == Err(Stopped::LimitReached) { control.check() } else { result }
}
