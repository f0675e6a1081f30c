//! The number or total weight of each player's investing neighbours, updated incrementally.

use super::{Game, Number};
use std::cmp::Ordering;

#[derive(Clone)]
pub(crate) struct Exposure<'a> {
    game: &'a Game,
    sums: Sums,
}

#[derive(Clone)]
enum Sums {
    Investors(Vec<usize>),
    Weights(Vec<Number>),
}

impl<'a> Exposure<'a> {
    /// The sums of the profile in which nobody invests.
    pub fn new(game: &'a Game) -> Self {
        let sums = match game.is_weighted() {
            true => Sums::Weights(vec![0.into(); game.players()]),
            false => Sums::Investors(vec![0; game.players()]),
        };
        Self { game, sums }
    }

    /// Records that `player` has switched to the action `invests`.
    #[inline]
    pub fn switch(&mut self, player: usize, invests: bool) {
        let network = self.game.network();
        let others = network.beneficiaries(player);
        match &mut self.sums {
            Sums::Investors(counts) if invests => others.for_each(|other| counts[other] += 1),
            Sums::Investors(counts) => others.for_each(|other| counts[other] -= 1),
            Sums::Weights(sums) => others.for_each(|other| {
                let (sum, weight) = (&sums[other], network.weight(player, other));
                sums[other] = if invests { sum + &weight } else { sum - &weight };
            }),
        }
    }

    /// The payoff of `player` for investing minus that for abstaining.
    pub fn gain(&self, player: usize) -> Number {
        let earns = |invests| match &self.sums {
            Sums::Investors(counts) => self.game.payoff(player, invests, counts[player]),
            Sums::Weights(sums) => self.game.payoff_at(player, invests, &sums[player]),
        };
        &earns(true) - &earns(false)
    }

    /// How the payoff of investing compares with that of abstaining.
    #[inline]
    pub fn preference(&self, player: usize) -> Ordering {
        match &self.sums {
            Sums::Investors(counts) => self.game.payoffs(player).preference(counts[player]),
            Sums::Weights(sums) => {
                let earns = |invests| self.game.payoff_at(player, invests, &sums[player]);
                earns(true).cmp(&earns(false))
            }
        }
    }
}

/// Caches [`Exposure::preference`] by player and count. Weighted games are not cached.
pub(crate) struct Preferences(Vec<Vec<Option<Ordering>>>);

impl Preferences {
    pub fn new(game: &Game) -> Self {
        Self(vec![Vec::new(); game.players()])
    }

    /// Whether `player`, whose action is `invests`, gains strictly by switching.
    #[inline]
    pub fn would_switch(&mut self, exposure: &Exposure, player: usize, invests: bool) -> bool {
        let deviating_order = if invests { Ordering::Less } else { Ordering::Greater };
        let Sums::Investors(counts) = &exposure.sums else {
            return exposure.preference(player) == deviating_order;
        };
        let (known, count) = (&mut self.0[player], counts[player]);
        if known.len() <= count {
            known.resize(count + 1, None);
        }
        *known[count].get_or_insert_with(|| exposure.gain(player).cmp(&0.into())) == deviating_order
    }
}
