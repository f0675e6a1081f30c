//! The part of a filter that counting by components omits: its limits on the number of investors.

use super::components::{budget_range, without_cardinality};
use crate::engine::count::{Counts, Diagram, Retain};
use crate::engine::search::MaybeComplete;
use crate::game::Game;
use crate::game::check::verify;
use crate::game::question::{Breakdown, Count, Estimate, EstimatedShare, Filter, Question};
use crate::runtime::Stopped;
use crate::solve::run::Run;
use num_bigint::BigUint;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

pub(super) struct CardinalityFilter {
    players: usize,
    /// The numbers of investors that pass, if they exclude more than the two trivial profiles, in
    /// which nobody or everybody invests.
    budget: Option<RangeInclusive<usize>>,
    /// Otherwise, the trivial equilibria that the filter excludes. Subtracting them is far cheaper
    /// than counting by investors.
    pub trivial: Vec<Vec<bool>>,
}

impl CardinalityFilter {
    pub fn new(game: &Game, filter: &Filter) -> Self {
        let players = game.players();
        if let budget @ Some(_) = budget_range(filter, players) {
            return Self { players, budget, trivial: Vec::new() };
        }
        let question = Question::equilibria(&without_cardinality(filter));
        let mut trivial = vec![vec![false; players], vec![true; players]];
        trivial.dedup();
        trivial
            .retain(|profile| !filter.allows(profile) && verify(game, &question, profile).is_ok());
        Self { players, budget: None, trivial }
    }

    pub fn has_budget(&self) -> bool {
        self.budget.is_some()
    }

    /// Subtracts the excluded trivial equilibria from a count or a bound.
    pub fn subtract_trivial(&self, all: BigUint) -> BigUint {
        let trivial = BigUint::from(self.trivial.len());
        if all < trivial { BigUint::ZERO } else { all - trivial }
    }

    /// Removes the excluded trivial equilibria from an estimate. They matter if the count is small.
    pub fn subtract_trivial_from_estimates(
        &self,
        mut estimate: Estimate,
        mut shares: Option<Vec<EstimatedShare>>,
    ) -> (Estimate, Option<Vec<EstimatedShare>>) {
        let trivial = self.trivial.len() as f64;
        let of_one = |log10: f64| libm::exp10(-log10).min(1.0 / (trivial + 1.0));
        let kept = |log10: f64| 1.0 - trivial * of_one(log10);
        if let Estimate::AtLeast { log10_low, .. } = &mut estimate {
            *log10_low += libm::log10(kept(*log10_low));
        }
        let Estimate::Interval { log10, log10_low, log10_high, .. } = &mut estimate else {
            return (estimate, shares);
        };
        let all_invest = self.trivial.iter().any(|profile| profile.contains(&true));
        for estimated in shares.iter_mut().flatten().filter(|_| trivial > 0.0) {
            let investing = estimated.share - if all_invest { of_one(*log10) } else { 0.0 };
            estimated.share = (investing / kept(*log10)).clamp(0.0, 1.0);
            // Even an exact share now depends on the estimated count.
            estimated.standard_error =
                libm::hypot(estimated.standard_error, of_one(*log10_low) - of_one(*log10))
                    / kept(*log10);
        }
        [log10, log10_low, log10_high].into_iter().for_each(|end| *end += libm::log10(kept(*end)));
        (estimate, shares)
    }

    /// The counts that map a rank to its profile, if `diagram` is complete.
    pub fn build_ranking<'a>(
        &self,
        run: &Run,
        diagram: &'a MaybeComplete<Diagram>,
    ) -> Option<Counts<'a>> {
        Counts::new(diagram.as_complete()?, self.budget.clone(), Retain::All, &run.control).ok()
    }

    /// The count of those profiles of `diagram` that pass, with its `breakdown` if it is complete.
    pub fn count_diagram(
        &self,
        run: &Run,
        diagram: &MaybeComplete<Diagram>,
        breakdown: Breakdown,
    ) -> Result<Count, Stopped> {
        let diagram = match diagram {
            MaybeComplete::Complete(all) => all,
            MaybeComplete::Partial(some) => {
                let counts = Counts::new(some, self.budget.clone(), Retain::Root, &run.control)?;
                return Ok(Count::between(self.subtract_trivial(counts.total()), None));
            }
        };
        let retain = if breakdown.marginals { Retain::All } else { Retain::Root };
        let mut investor_range = self.budget.clone();
        if !breakdown.marginals {
            investor_range = investor_range.or(breakdown.by_investors.then_some(0..=self.players));
        }
        let counts = Counts::new(diagram, investor_range.clone(), retain, &run.control)?;
        let mut count = Count::exactly(self.subtract_trivial(counts.total()));
        if breakdown.marginals {
            let bytes = size_of::<BigUint>() + counts.total().bits() as usize / 8;
            let _reservation = run.control.memory.reserve(self.players * bytes)?;
            let mut renumbered = counts.marginals(self.players, &run.control)?;
            let indices = run.renumbering().restore(&Vec::from_iter(0..self.players));
            let mut marginals =
                Vec::from_iter(indices.iter().map(|&at| std::mem::take(&mut renumbered[at])));
            if self.trivial.iter().any(|profile| profile.contains(&true)) {
                marginals.iter_mut().for_each(|marginal| *marginal -= 1u8);
            }
            count.marginals = Some(marginals.into());
        }
        if breakdown.by_investors {
            let mut by_investors: BTreeMap<_, _> = if investor_range.is_some() {
                counts.by_investors().collect()
            } else {
                drop(counts);
                let all = Some(0..=self.players);
                Counts::new(diagram, all, Retain::Root, &run.control)?.by_investors().collect()
            };
            for profile in &self.trivial {
                by_investors.remove(&profile.iter().filter(|&&invests| invests).count());
            }
            count.by_investors = Some(by_investors);
        }
        Ok(count)
    }
}
