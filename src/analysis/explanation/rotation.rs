//! Recursive model rotation: finds many necessary factors with one SAT call.
//!
//! An assignment that violates exactly one factor of a core proves that factor necessary. Flipping
//! one of its variables often violates exactly one other factor, which is then necessary too. So a
//! cycle of any length takes one SAT call, not one for each player.

use super::result::Membership;
use crate::engine::search::IncrementalProfile;
use crate::model::factors::{Model, Score};
use crate::runtime::{RunControl, Stopped};

pub(super) struct Rotation<'a>(IncrementalProfile<'a, i64>);

impl<'a> Rotation<'a> {
    pub fn new(model: &'a Model<i64>) -> Self {
        Self(IncrementalProfile::new(model))
    }

    /// The undecided factors that rotation proves necessary, from `actions` that violate only
    /// `first`.
    pub fn find_needed(
        &mut self,
        first: usize,
        actions: Vec<bool>,
        memberships: &[Membership],
        control: &RunControl,
    ) -> Result<Vec<usize>, Stopped> {
        let factors = &self.0.model.factors;
        self.0.set_actions(actions);
        let mut seen = vec![false; factors.len()];
        seen[first] = true;
        // The DFS stack: the untried variables of the violated factor, and the flip that violated it.
        let mut path = vec![(factors[first].scope(), None)];
        while let Some((untried, entered_by)) = path.last_mut() {
            control.check()?;
            let Some(variable) = untried.next().map(|variable| variable as usize) else {
                entered_by.inspect(|&variable| self.0.flip(variable));
                path.pop();
                continue;
            };
            // The search may pass through a profile that violates only the filter.
            if let Some(next) = self.only_violated(variable, memberships)
                && !seen[next]
                && memberships[next] != Membership::Needed
            {
                self.0.flip(variable);
                seen[next] = true;
                path.push((factors[next].scope(), Some(variable)));
            }
        }
        Ok((0..factors.len())
            .filter(|&f| seen[f] && memberships[f] == Membership::Undecided)
            .collect())
    }

    /// The factor that flipping `variable` violates, if there is exactly one. Requires that all
    /// factors without `variable` are satisfied.
    fn only_violated(&self, variable: usize, memberships: &[Membership]) -> Option<usize> {
        let IncrementalProfile { model, actions, starts, .. } = &self.0;
        if model.variables[variable].entries[usize::from(!actions[variable])].is_forbidden() {
            return None;
        }
        let mut violated = self.0.entry_changes(variable).filter(|&(factor, _, then)| {
            let entry = model.factors[factor].entries[then - starts[factor]];
            memberships[factor] != Membership::Dropped && entry.is_forbidden()
        });
        violated.next().filter(|_| violated.next().is_none()).map(|(factor, ..)| factor)
    }
}
