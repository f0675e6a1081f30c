//! How often each player invests, as pictures and GraphML show it.

use super::amount;
use crate::game::question::{Count, Estimate, EstimatedShare};
use num_bigint::BigUint;

/// The digits that fit a caption or a tooltip.
const MAX_DIGITS: usize = 15;

pub(crate) struct Marginals {
    population: Population,
    pub(super) shares: Vec<EstimatedShare>,
}

/// The set that the shares refer to.
enum Population {
    Equilibria(Count),
    /// This many runs of a dynamic.
    Runs(usize),
}

impl Marginals {
    /// None if `count` has neither marginals nor estimated shares, or no equilibrium to take shares of.
    pub(crate) fn from_count(count: &Count) -> Option<Self> {
        let shares =
            count.exact_shares().or_else(|| count.estimated_shares().map(<[_]>::to_vec))?;
        Some(Self { population: Population::Equilibria(count.clone()), shares })
    }

    pub(crate) fn from_runs(shares: &[EstimatedShare], runs: usize) -> Self {
        Self { population: Population::Runs(runs), shares: shares.into() }
    }

    fn count(&self) -> Option<&Count> {
        match &self.population {
            Population::Equilibria(count) => Some(count),
            Population::Runs(_) => None,
        }
    }

    pub(super) fn noun(&self) -> &'static str {
        if self.count().is_some() { "equilibria" } else { "runs" }
    }

    /// For each player, the equilibria in which it invests, unless the shares are estimates.
    pub(super) fn exact(&self) -> Option<&[BigUint]> {
        self.count()?.marginals()
    }

    /// False if the shares are estimates.
    pub(super) fn always_invests(&self, player: usize) -> bool {
        self.exact()
            .zip(self.count())
            .is_some_and(|(marginals, count)| marginals[player] == *count.equilibria())
    }

    pub(super) fn never_invests(&self, player: usize) -> bool {
        self.exact().is_some_and(|marginals| marginals[player] == BigUint::ZERO)
    }

    /// As in "21 equilibria".
    pub(super) fn total(&self) -> String {
        let count = match &self.population {
            Population::Equilibria(count) => count,
            Population::Runs(1) => return "1 run".into(),
            Population::Runs(runs) => return format!("{runs} runs"),
        };
        let equilibria = count.equilibria();
        let noun = if *equilibria == 1u8.into() { "equilibrium" } else { "equilibria" };
        match count.estimate() {
            _ if count.is_exact() => {
                format!("{} {noun}", amount::format_count(equilibria, MAX_DIGITS))
            }
            Some(Estimate::Interval { log10, .. }) => {
                format!("an estimated {} equilibria", amount::format_power_of_ten(log10))
            }
            _ => "an unknown number of equilibria".into(),
        }
    }

    /// As in "invests in 7 of 21 equilibria (33.3%)".
    pub(super) fn describe(&self, player: usize) -> String {
        let Some((part, count)) =
            self.exact().map(|marginals| &marginals[player]).zip(self.count())
        else {
            return format!(
                "invests in an estimated {} of the {}",
                amount::format_estimated_percentage(self.shares[player]),
                self.noun()
            );
        };
        let share = amount::format_percentage(self.shares[player].share, part, count.equilibria());
        format!(
            "invests in {} of {} ({share})",
            amount::format_count(part, MAX_DIGITS),
            self.total()
        )
    }
}
