//! The global cardinality constraint of a model: its limits on the number of investors.

use super::{Factor, Model, Role, Score};
use std::ops::RangeInclusive;

pub(crate) struct Budget<S> {
    /// The relaxation without the cardinality constraint.
    pub free: Model<S>,
    /// The feasible numbers of investors.
    pub limits: RangeInclusive<usize>,
}

pub(crate) fn investors(actions: &[bool]) -> usize {
    actions.iter().filter(|&&invests| invests).count()
}

impl<S: Score> Model<S> {
    /// The feasible numbers of investors, if the cardinality constraint excludes more than 0 and `n`.
    pub fn limits(&self) -> Option<RangeInclusive<usize>> {
        let counts_all = |factor: &Factor<S>| factor.counted.len() == self.variables.len();
        let filter = self
            .factors
            .iter()
            .find(|factor| factor.role == Role::WholeGame && counts_all(factor))?;
        let min_count = filter.entries.iter().position(|entry| !entry.is_forbidden())?;
        let max_count = filter.entries.iter().rposition(|entry| !entry.is_forbidden())?;
        (min_count > 1 || max_count + 1 < self.variables.len()).then_some(min_count..=max_count)
    }

    /// Forbids in each factor the counts that the cardinality constraint excludes. The feasible set
    /// is unchanged, but a relaxation can no longer give a hub more investing neighbours than the
    /// budget allows.
    pub fn propagate_limits(&mut self) {
        let size = self.variables.len();
        let Some(limits) = self.limits() else { return };
        // For a concave factor, the Lagrange multiplier of the budget already has this effect.
        let needs_limits =
            |factor: &Factor<S>| factor.sum.is_none() && !factor.has_diminishing_returns();
        for factor in self.factors.iter_mut().filter(|factor| needs_limits(factor)) {
            let (width, others) = (factor.counted.len() + 1, size - factor.scope().count());
            for (owner, row) in factor.entries.chunks_mut(width).enumerate() {
                for (entry, count_in_scope) in row.iter_mut().zip(owner..) {
                    if count_in_scope > *limits.end() || count_in_scope + others < *limits.start() {
                        *entry = S::FORBIDDEN;
                    }
                }
            }
        }
    }

    /// The relaxation without the global factors, which are pure constraints.
    pub fn without_limits(&self) -> Self {
        let mut free = self.clone();
        for factor in free.factors.extract_if(.., |factor| factor.role == Role::WholeGame) {
            let is_constraint =
                |entry: &S| entry.is_forbidden() || *entry == self.objective_kind.neutral();
            debug_assert!(factor.entries.iter().all(is_constraint), "{:?} has scores", factor.id);
        }
        free
    }
}

impl<S: Score> Budget<S> {
    /// The profile in which a variable invests only if abstaining is forbidden.
    pub fn minimal_profile(&self) -> Vec<bool> {
        self.free.variables.iter().map(|variable| variable.entries[0].is_forbidden()).collect()
    }
}
