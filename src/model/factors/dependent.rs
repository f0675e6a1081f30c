//! Variables that are functionally dependent on others.

use super::{Factor, Model, Score};
use crate::runtime::sort::SortByKeys;

impl<S: Score> Model<S> {
    /// For each *dependent* variable, the index of its defining factor: one that it owns, that allows
    /// it exactly one action at every count, and that counts no dependent variable. The remaining
    /// variables determine the profile.
    ///
    /// The dependent variables form an independent set, which is chosen greedily by ascending degree.
    pub fn defining_factors(&self) -> Vec<Option<usize>> {
        let owned = self.factors.iter().enumerate().filter(|(_, factor)| leaves_one_action(factor));
        let mut owned = Vec::from_iter(
            owned.filter_map(|(index, factor)| Some((factor.owner? as usize, index))),
        );
        owned.sort_by_keys(|&(_, index)| self.factors[index].counted.len());
        let mut defining = vec![None; self.variables.len()];
        let mut is_input = vec![false; self.variables.len()];
        for (owner, index) in owned {
            let counted = self.factors[index].counted.iter().map(|&variable| variable as usize);
            if !is_input[owner]
                && counted.clone().chain([owner]).all(|variable| defining[variable].is_none())
            {
                defining[owner] = Some(index);
                counted.for_each(|variable| is_input[variable] = true);
            }
        }
        defining
    }
}

fn leaves_one_action<S: Score>(factor: &Factor<S>) -> bool {
    let mut by_count = factor.row(false).iter().zip(factor.row(true));
    by_count.all(|(abstaining, investing)| abstaining.is_forbidden() != investing.is_forbidden())
}
