//! The payoff functions of one player.

use super::{Benefit, Curvature, Number};
use crate::runtime::error::{Error, Result};
use std::cmp::Ordering;

/// The payoffs of one player, in either of two forms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Payoffs {
    /// The payoff is a benefit, minus a cost if the player invests. The player's own investment
    /// counts towards the benefit like a neighbour's.
    BenefitLessCost {
        /// A function of the number of investors among the player and its neighbours.
        benefit: Benefit,
        /// The cost of investing.
        cost: Number,
    },
    /// Each action has its own payoff function of the number of investing neighbours.
    ByAction {
        /// The payoff for abstaining.
        abstain: Benefit,
        /// The payoff for investing.
        invest: Benefit,
    },
}

impl Payoffs {
    /// The payoff when `neighbours` neighbours invest.
    pub(crate) fn at(&self, invests: bool, neighbours: usize) -> Number {
        match (self, invests) {
            (Self::BenefitLessCost { benefit, cost }, true) => &benefit.at(neighbours + 1) - cost,
            (Self::BenefitLessCost { benefit: payoff, .. }, false)
            | (Self::ByAction { abstain: payoff, .. }, false)
            | (Self::ByAction { invest: payoff, .. }, true) => payoff.at(neighbours),
        }
    }

    /// The payoff when the weights of the investing neighbours sum to `sum`.
    pub(super) fn at_sum(&self, invests: bool, sum: &Number, own_weight: &Number) -> Number {
        match (self, invests) {
            (Self::BenefitLessCost { benefit, cost }, true) => {
                &benefit.at_sum(&(sum + own_weight)) - cost
            }
            (Self::BenefitLessCost { benefit: payoff, .. }, false)
            | (Self::ByAction { abstain: payoff, .. }, false)
            | (Self::ByAction { invest: payoff, .. }, true) => payoff.at_sum(sum),
        }
    }

    /// The unsorted sums of neighbour weights at which either payoff begins a new piece, and the more
    /// general of the two curvatures.
    pub(crate) fn knots(&self, own_weight: &Number) -> (Vec<Number>, Curvature) {
        match self {
            Self::BenefitLessCost { benefit, .. } => {
                let both = |knot: Number| [&knot - own_weight, knot];
                (benefit.knots().into_iter().flat_map(both).collect(), benefit.curvature())
            }
            Self::ByAction { abstain, invest } => (
                [abstain.knots(), invest.knots()].concat(),
                abstain.curvature().max(invest.curvature()),
            ),
        }
    }

    /// Sets the total of each benefit: the weight of all `neighbours`, plus `own_weight` where the
    /// player counts itself.
    pub(super) fn set_total(&mut self, neighbours: impl Fn() -> Number, own_weight: &Number) {
        match self {
            Self::BenefitLessCost { benefit, .. } => {
                benefit.set_total(|| &neighbours() + own_weight)
            }
            Self::ByAction { abstain, invest } => {
                [abstain, invest].into_iter().for_each(|benefit| benefit.set_total(&neighbours))
            }
        }
    }

    /// Fails if a payoff is undefined at some multiple of `unit` between the `ends`. The message
    /// continues "player X".
    pub(super) fn validate_sums(&self, ends: [&Number; 2], unit: &Number) -> Result<()> {
        let benefits = match self {
            Self::BenefitLessCost { benefit, .. } => vec![("a benefit", benefit)],
            Self::ByAction { abstain, invest } => {
                vec![("a payoff for abstaining", abstain), ("a payoff for investing", invest)]
            }
        };
        let domain_error = |(name, benefit): (&str, &Benefit)| {
            Some(format!("has {name} that {}", benefit.domain_error(ends, unit)?))
        };
        benefits
            .into_iter()
            .find_map(domain_error)
            .map_or(Ok(()), |message| Err(Error::input(message)))
    }

    /// How the payoff of investing compares with that of abstaining.
    #[inline]
    pub(crate) fn preference(&self, neighbours: usize) -> Ordering {
        match self {
            Self::BenefitLessCost { benefit, cost } => {
                match benefit.as_table().and_then(|table| table.get(neighbours..neighbours + 2)) {
                    // Avoid cloning entries: tables are the common case in a large game.
                    Some([without, with]) => with.net_cmp(cost, without),
                    _ => benefit.at(neighbours + 1).net_cmp(cost, &benefit.at(neighbours)),
                }
            }
            Self::ByAction { abstain, invest } => {
                invest.at(neighbours).cmp(&abstain.at(neighbours))
            }
        }
    }

    /// All benefit values and the cost of a player with `degree` neighbours.
    pub(crate) fn numbers(&self, degree: usize) -> impl Iterator<Item = Number> {
        let (first, second, cost) = match self {
            Self::BenefitLessCost { benefit, cost } => ((benefit, degree + 2), None, Some(cost)),
            Self::ByAction { abstain, invest } => {
                ((abstain, degree + 1), Some((invest, degree + 1)), None)
            }
        };
        let tables = std::iter::once(first).chain(second);
        tables.flat_map(|(table, length)| (0..length).map(|k| table.at(k))).chain(cost.cloned())
    }

    /// The entries of those of its one or two benefits that are tables.
    pub(crate) fn tables(&self) -> [Option<&[Number]>; 2] {
        match self {
            Self::BenefitLessCost { benefit, .. } => [benefit.as_table(), None],
            Self::ByAction { abstain, invest } => [abstain.as_table(), invest.as_table()],
        }
    }

    /// Fails if a table is too short for `degree` neighbours. The message continues "player X".
    pub(super) fn validate_degree(&self, degree: usize) -> Result<()> {
        let require = |name: &str, table: &Benefit, last: usize, counted: &str| {
            let Some(short) = table.as_table().filter(|table| table.len() <= last) else {
                return Ok(());
            };
            Err(Error::input(format!(
                "has degree {degree}, so {name} needs {} entries, {name}(0) to {name}({last}), and \
                 has {}; the count {counted}",
                last + 1,
                short.len()
            )))
        };
        match self {
            Self::BenefitLessCost { benefit, .. } => {
                require("g", benefit, degree + 1, "includes the player itself")
            }
            Self::ByAction { abstain, invest } => {
                let counted = "is of its investing neighbours, from none to all";
                require("abstain", abstain, degree, counted)?;
                require("invest", invest, degree, counted)
            }
        }
    }
}
