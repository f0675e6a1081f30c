//! The entries of a model's variables and factors, aggregated by group and bundle.

use super::groups::Groups;
use crate::model::factors::{Model, Score};
use crate::runtime::{RunControl, Stopped};
use smallvec::SmallVec;
use std::ops::Range;

impl Groups {
    /// The scores of abstaining and of investing for a range of `members` of `group`. They include
    /// the factors that the members own, evaluated at `total` investors among the group and the
    /// bundle's external variables.
    pub fn action_scores<S: Score>(
        &self,
        model: &Model<S>,
        group: u32,
        members: Range<u32>,
        total: usize,
    ) -> SmallVec<[[S; 2]; 2]> {
        let members = members.start as usize..members.end as usize;
        let unary_scores = |&variable: &u32| model.variables[variable as usize].entries.clone();
        let mut action_scores: SmallVec<_> =
            self.members[group as usize][members.clone()].iter().map(unary_scores).collect();
        // Variables and factors are both sorted by player, so equal indices correspond.
        let owned =
            self.partner[group as usize].map_or(&[][..], |b| &self.members[b as usize][members]);
        let counted = self.partner[group as usize]
            .map_or(0, |bundle| self.external_count(bundle) + self.size(group) - 1)
            as usize;
        for (choice, &factor) in action_scores.iter_mut().zip(owned) {
            for (action, score) in (choice as &mut [S; 2]).iter_mut().enumerate() {
                let factor = &model.factors[factor as usize];
                let others = total.checked_sub(action).filter(|&others| others <= counted);
                let entry = others.map(|others| &factor.row(action == 1)[factor.column_of(others)]);
                *score =
                    entry.map_or(S::FORBIDDEN, |entry| model.objective_kind.combine(score, entry));
            }
        }
        action_scores
    }

    /// Writes the table of `Step::Entries`. `value_by_count` maps action scores to a value for each
    /// number of investors, and `from_score` converts a single score.
    pub fn fill_entries<S: Score, T, Items: IntoIterator<Item = T>>(
        &self,
        model: &Model<S>,
        bundle: u32,
        entries: &mut [T],
        value_by_count: impl Fn(&[[S; 2]]) -> Result<Items, Stopped>,
        from_score: impl Fn(S) -> T,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        let width = self.external_count(bundle) as usize + 1;
        let Some(group) = self.partner[bundle as usize] else {
            for (count, entry) in entries.iter_mut().enumerate() {
                let factors = self.members[bundle as usize].iter();
                let factors = factors.map(|&factor| &model.factors[factor as usize]);
                let scores = factors.map(|factor| &factor.entries[factor.column_of(count)]);
                *entry = from_score(scores.fold(model.objective_kind.neutral(), |a, b| {
                    model.objective_kind.combine(&a, b)
                }));
            }
            return Ok(());
        };
        for total in 0..width + self.size(group) as usize {
            control.check_periodically(total)?;
            for (inside, value) in
                value_by_count(&self.action_scores(model, group, 0..self.size(group), total))?
                    .into_iter()
                    .enumerate()
            {
                if let Some(outside) = total.checked_sub(inside).filter(|&count| count < width) {
                    entries[inside * width + outside] = value;
                }
            }
        }
        Ok(())
    }
}
