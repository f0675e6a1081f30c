//! Ranges of costs with a constant set of equilibria.
//!
//! That set changes only at a cost that equals some player's marginal benefit. Each such cost is a
//! *regime*, and so is each open interval between two.

use super::envelope::{Envelope, NO_RETRY, Round};
use super::pieces::{Costs, Piece};
use crate::game::question::{Breakdown, Count, Filter, Problem, Question};
use crate::game::{Game, Number};
use crate::model::factors::all_payoffs;
use crate::runtime::error::Result;
use crate::runtime::{RunControl, Stopped};
use crate::solve::count_with;
use std::collections::BTreeSet;

/// A count is often intractable where the rest is easy, so it gets only this fraction of the tick
/// limit.
const COUNT_TICK_FRACTION: f64 = 0.25;

pub(super) struct Regime {
    ends: [Number; 2],
    count: Option<Count>,
    last_count_round: usize,
    /// The best and the worst equilibrium.
    pub extremes: [Envelope; 2],
}

impl Regime {
    /// The regimes that partition `costs`, in ascending order.
    pub fn all(
        game: &Game,
        costs: &Costs,
        filter: &Filter,
        control: &RunControl,
    ) -> Result<Vec<Self>, Stopped> {
        let (mut cuts, mut unit) =
            (BTreeSet::from([costs.from.clone(), costs.to.clone()]), costs.from.gcd(&costs.to));
        for (step, [abstaining, investing]) in
            all_payoffs(&game.at_cost(&0.into()), control)?.iter().enumerate()
        {
            control.check_periodically(step)?;
            unit = unit.gcd(abstaining).gcd(investing);
            cuts.extend(
                Some(investing - abstaining)
                    .filter(|gain| (&costs.from..&costs.to).contains(&gain)),
            );
        }
        // Two lines intersect at a multiple of `unit` divided by at most the number of players.
        let margin = &unit * &Number::ratio(1, 2 * game.players() as i128 + 2);
        let _reservation = control.memory.reserve(2 * cuts.len() * size_of::<Self>())?;
        let regime = |ends: [&Number; 2]| {
            let margin = if ends[0] == ends[1] { 0.into() } else { margin.clone() };
            let envelope = |worst| {
                Envelope::new(
                    Question::ranking(Problem::Usw, worst, filter),
                    game.players(),
                    ends,
                    margin.clone(),
                )
            };
            let (count, extremes) =
                (costs.counts.then(Count::unknown), [false, true].map(envelope));
            Self { ends: ends.map(Number::clone), count, last_count_round: 0, extremes }
        };
        Ok(with_intervals(&cuts).map(regime).collect())
    }

    fn is_uncounted(&self, round: usize) -> bool {
        self.last_count_round < round
            && self.count.as_ref().is_some_and(|count| !count.status.is_proved())
    }

    /// Whether any search is open in round `number`.
    pub fn is_open(&self, number: usize) -> bool {
        self.is_uncounted(number) || self.extremes.iter().any(|envelope| envelope.is_open(number))
    }

    /// Runs each search that is open in `round` once.
    pub fn advance(&mut self, filter: &Filter, round: &Round) -> Result<()> {
        for side in 0..2 {
            self.extremes[side].advance(round)?;
            if self.extremes[side].is_infeasible {
                self.mark_infeasible();
            }
        }
        if !self.is_uncounted(round.number) || round.control.should_terminate() {
            return Ok(());
        }
        let middle = &(&self.ends[0] + &self.ends[1]) * &Number::ratio(1, 2);
        let (game, limited_control) = (
            &round.game.at_cost(&middle),
            round.control.with_tick_limit(COUNT_TICK_FRACTION * round.tick_limit),
        );
        let count = count_with(
            game,
            filter,
            Breakdown::default(),
            &round.options.within(&limited_control),
        )?;
        self.last_count_round =
            if limited_control.should_terminate() { round.number } else { NO_RETRY };
        let both = || self.count.iter().chain([&count]);
        let lower = both().map(Count::equilibria).max().cloned().unwrap_or_default();
        let upper = both().filter_map(Count::upper).min().cloned();
        let is_infeasible = upper.as_ref().is_some_and(|bound| bound.bits() == 0);
        self.count = Some(Count::between(lower, upper));
        if is_infeasible {
            self.mark_infeasible();
        }
        Ok(())
    }

    /// Records that there is no equilibrium.
    fn mark_infeasible(&mut self) {
        self.extremes.iter_mut().for_each(|envelope| envelope.is_infeasible = true);
        self.count.iter_mut().for_each(|count| *count = Count::exactly(0u8.into()));
    }

    /// Splits the regime into pieces, at its own breakpoints and at the `breakpoints` of `optimum`.
    pub fn pieces(&self, optimum: &Envelope, breakpoints: &BTreeSet<Number>) -> Vec<Piece> {
        let ends = self.ends.each_ref();
        let mut cuts =
            BTreeSet::from_iter(breakpoints.range(ends[0]..=ends[1]).chain(ends).cloned());
        cuts.extend(self.extremes.iter().flat_map(|envelope| envelope.breakpoints(ends)));
        let is_own =
            |[from, to]: &[&Number; 2]| from != to || ends[0] == ends[1] || !ends.contains(from);
        let piece = |ends: [&Number; 2]| Piece {
            from: ends[0].clone(),
            to: ends[1].clone(),
            count: self.count.clone(),
            optimum: optimum.extreme(ends),
            best_equilibrium: self.extremes[0].extreme(ends),
            worst_equilibrium: self.extremes[1].extreme(ends),
        };
        with_intervals(&cuts).filter(is_own).map(piece).collect()
    }
}

/// The alternating points `[cut, cut]` and intervals `[cut, next]` of `cuts`.
fn with_intervals(cuts: &BTreeSet<Number>) -> impl Iterator<Item = [&Number; 2]> {
    let twice = cuts.iter().flat_map(|cut| [cut; 2]);
    twice.clone().zip(twice.skip(1)).map(Into::into)
}
