//! Games, the questions that can be asked about them, and exact verification of profiles.

pub(crate) mod check;
pub mod generate;
pub(crate) mod question;

mod benefit;
mod curve;
mod exposure;
mod family;
mod network;
mod number;
mod number_text;
mod pattern;
mod payoffs;
mod rational;
mod scaled_weights;

pub use benefit::Benefit;
pub use network::Network;
pub use number::Number;
pub use payoffs::Payoffs;
pub(crate) use {
    curve::Curvature,
    exposure::{Exposure, Preferences},
    scaled_weights::ScaledWeights,
};

use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Setting, message};
use std::sync::LazyLock;

/// A binary networked public goods game. Players are numbered from 0 in the network's order.
#[derive(Clone, Debug)]
pub struct Game {
    network: Network,
    payoffs: Vec<Payoffs>,
    /// `None` if all are 1.
    own_weights: Option<Vec<Number>>,
}

impl Game {
    /// A game with one benefit and one cost for each player, in the network's order.
    ///
    /// Fails if a benefit is a table with fewer than degree + 2 entries.
    pub fn new(network: Network, benefits: Vec<Benefit>, costs: Vec<Number>) -> Result<Self> {
        let players = network.players();
        if benefits.len() != players || costs.len() != players {
            return Err(Error::input(format!(
                "{players} players have {} benefits and {} costs; give one of each to every player",
                benefits.len(),
                costs.len()
            )));
        }
        let payoffs = benefits.into_iter().zip(costs);
        let payoffs = payoffs.map(|(benefit, cost)| Payoffs::BenefitLessCost { benefit, cost });
        Self::with_payoffs(network, payoffs.collect())
    }

    /// A game with [`Payoffs`] of either form for each player, in the network's order.
    ///
    /// Fails if a table is too short for its player's degree, or a payoff is undefined at some sum of
    /// the player's weights.
    ///
    /// ```
    /// use bnpg::{Game, Network, Payoffs};
    ///
    /// // The vaccinated are safe. The others are safer with each vaccinated contact.
    /// let payoffs = Payoffs::ByAction { abstain: "steps:0,6,9".parse()?, invest: "steps:8".parse()? };
    /// let network = Network::directed(["a", "b", "c"], [(0, 1), (2, 1)])?;
    /// let game = Game::with_payoffs(network, vec![payoffs; 3])?;
    /// assert_eq!(game.payoff(1, false, 2), 9.into());
    /// assert!(bnpg::check(&game, &[true, false, true])?.is_equilibrium());
    /// # Ok::<(), bnpg::Error>(())
    /// ```
    pub fn with_payoffs(network: Network, payoffs: Vec<Payoffs>) -> Result<Self> {
        Self::new_validated(network, payoffs, None)
    }

    /// As [`Game::with_payoffs`], with an *own weight* for each player: what its own investment adds
    /// to the argument `k` of its benefit, instead of 1. [`Payoffs::ByAction`] exclude the player
    /// from `k`, and require the own weight 1.
    ///
    /// ```
    /// use bnpg::{Game, Network, Payoffs};
    ///
    /// let payoffs = Payoffs::BenefitLessCost { benefit: "threshold:k=2.5".parse()?, cost: "0.5".parse()? };
    /// let network = Network::weighted(["a", "b"], [(0, 1, "1.5".parse()?)])?;
    /// let game = Game::with_own_weights(network, vec![payoffs; 2], vec![1.into(), 3.into()])?;
    /// assert_eq!(game.payoff_at(0, true, &"1.5".parse()?), "0.5".parse()?);
    /// assert!(bnpg::check(&game, &[true, true])?.is_equilibrium());
    /// # Ok::<(), bnpg::Error>(())
    /// ```
    pub fn with_own_weights(
        network: Network,
        payoffs: Vec<Payoffs>,
        own_weights: Vec<Number>,
    ) -> Result<Self> {
        if own_weights.len() != network.players() {
            return Err(Error::input(format!(
                "{} players have {} own weights; give one to each",
                network.players(),
                own_weights.len()
            )));
        }
        let is_weighted = own_weights.iter().any(|weight| *weight != 1.into());
        Self::new_validated(network, payoffs, is_weighted.then_some(own_weights))
    }

    fn new_validated(
        network: Network,
        payoffs: Vec<Payoffs>,
        own_weights: Option<Vec<Number>>,
    ) -> Result<Self> {
        if payoffs.len() != network.players() {
            return Err(Error::input(format!(
                "{} players have {} payoffs; give them to every player once",
                network.players(),
                payoffs.len()
            )));
        }
        let mut game = Self { network, payoffs, own_weights };
        for player in 0..game.players() {
            let (own_weight, edges) =
                (game.own_weight(player), game.network.weighted_neighbours(player));
            let total =
                || edges.clone().fold(Number::from(0), |total, (_, weight)| &total + &weight);
            game.payoffs[player].set_total(total, &own_weight);
            drop(edges);
            game.validate_player(player).map_err(|reason| {
                Error::input(format!("player {} {reason}", quoted(game.network.id(player))))
            })?;
        }
        Ok(game)
    }

    /// Fails unless the payoff of `player` is defined in every profile. The message continues "player
    /// X".
    fn validate_player(&self, player: usize) -> Result<()> {
        let payoffs = &self.payoffs[player];
        if !self.is_weighted() {
            return payoffs.validate_degree(self.network.degree(player));
        }
        if matches!(payoffs, Payoffs::ByAction { .. }) && self.own_weight(player) != 1.into() {
            return Err(Error::input(
                "has an own weight, and payoffs by action, which leave the player out; remove it",
            ));
        }
        let own = self.counted_own_weight(player);
        let unit = self
            .network
            .weighted_neighbours(player)
            .fold(own.gcd(&own), |unit, (_, weight)| unit.gcd(&weight));
        let [least, greatest] = self.sum_range(player);
        let zero = Number::from(0);
        payoffs
            .validate_sums([&(&least + (&own).min(&zero)), &(&greatest + (&own).max(&zero))], &unit)
    }

    /// The own weight of `player`, or 0 if its payoffs exclude it from the sum.
    fn counted_own_weight(&self, player: usize) -> Number {
        match self.payoffs[player] {
            Payoffs::BenefitLessCost { .. } => self.own_weight(player),
            Payoffs::ByAction { .. } => 0.into(),
        }
    }

    /// The least and the greatest sum of the weights of the neighbours of `player`.
    fn sum_range(&self, player: usize) -> [Number; 2] {
        let mut sums = [Number::from(0), Number::from(0)];
        for (_, weight) in self.network.weighted_neighbours(player) {
            let sum = &mut sums[usize::from(weight > 0.into())];
            *sum = &*sum + &weight;
        }
        sums
    }

    /// The weights of `player`, scaled to integers. Fails if they have too many digits.
    pub(crate) fn scaled_weights(&self, player: usize) -> Result<ScaledWeights> {
        let weights = self.network.weighted_neighbours(player).map(|(_, weight)| weight);
        ScaledWeights::new(weights, &self.counted_own_weight(player)).ok_or_else(|| {
            Error::unsupported(message!(
                "player {} has weights whose sums need over 36 digits; round them with {}",
                quoted(self.network.id(player)),
                Setting::WeightStep
            ))
        })
    }

    /// A game in which all players have the same benefit and cost.
    pub fn uniform(network: Network, benefit: Benefit, cost: Number) -> Result<Self> {
        let players = network.players();
        Self::new(network, vec![benefit; players], vec![cost; players])
    }

    /// The network of the players.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The number of players.
    pub fn players(&self) -> usize {
        self.network.players()
    }

    /// The payoff functions of `player`, in the form in which they were given.
    pub fn payoffs(&self, player: usize) -> &Payoffs {
        &self.payoffs[player]
    }

    /// Whether an edge, or a player's own investment, has a weight other than 1.
    pub fn is_weighted(&self) -> bool {
        self.network.is_weighted() || self.own_weights.is_some()
    }

    /// What the investment of `player` adds to the argument `k` of its own benefit.
    pub fn own_weight(&self, player: usize) -> Number {
        self.own_weights.as_ref().map_or(1.into(), |weights| weights[player].clone())
    }

    /// The payoff of `player` for the action `invests` when `neighbours` of its neighbours invest. In
    /// a weighted game, `neighbours` is the sum of their weights; use [`Game::payoff_at`] for a
    /// fractional or negative sum.
    pub fn payoff(&self, player: usize, invests: bool, neighbours: usize) -> Number {
        match self.own_weights {
            Some(_) => self.payoff_at(player, invests, &(neighbours as i64).into()),
            None => self.payoffs[player].at(invests, neighbours),
        }
    }

    /// The payoff of `player` for the action `invests` when the weights of its investing neighbours
    /// sum to `sum`. The result is unspecified at a sum where the payoff is undefined.
    pub fn payoff_at(&self, player: usize, invests: bool, sum: &Number) -> Number {
        self.payoffs[player].at_sum(invests, sum, &self.own_weight(player))
    }

    /// The payoffs of `player` for abstaining and for investing, given the action `invests` of each
    /// neighbour.
    pub(crate) fn payoffs_given(
        &self,
        player: usize,
        invests: impl Fn(usize) -> bool,
    ) -> [Number; 2] {
        if !self.is_weighted() {
            let investors = self.network.neighbours(player).filter(|&other| invests(other)).count();
            return [false, true].map(|own| self.payoff(player, own, investors));
        }
        let investing =
            self.network.weighted_neighbours(player).filter(|&(other, _)| invests(other));
        let sum = investing.fold(Number::from(0), |sum, (_, weight)| &sum + &weight);
        [false, true].map(|own| self.payoff_at(player, own, &sum))
    }

    /// Payoffs of `player` for the action `invests`, including bounds on all that it can attain.
    pub(crate) fn extreme_payoffs(&self, player: usize, invests: bool) -> Vec<Number> {
        if !self.is_weighted() {
            let counts = 0..=self.network.degree(player);
            return counts.map(|count| self.payoff(player, invests, count)).collect();
        }
        let [least, greatest] = self.sum_range(player);
        let (mut sums, _) = self.payoffs[player].knots(&self.own_weight(player));
        sums.retain(|knot| (&least..=&greatest).contains(&knot));
        sums.extend([least, greatest]);
        sums.iter().map(|sum| self.payoff_at(player, invests, sum)).collect()
    }

    /// The benefit function of `player`.
    ///
    /// With [`Payoffs::ByAction`] this is only the payoff for abstaining; use [`Game::payoff`].
    pub fn benefit(&self, player: usize) -> &Benefit {
        match &self.payoffs[player] {
            Payoffs::BenefitLessCost { benefit, .. } => benefit,
            Payoffs::ByAction { abstain, .. } => abstain,
        }
    }

    /// The cost of investing for `player`.
    ///
    /// With [`Payoffs::ByAction`] there is no separate cost, and this is 0; use [`Game::payoff`].
    pub fn cost(&self, player: usize) -> &Number {
        static ZERO: LazyLock<Number> = LazyLock::new(|| 0.into());
        match &self.payoffs[player] {
            Payoffs::BenefitLessCost { cost, .. } => cost,
            Payoffs::ByAction { .. } => &ZERO,
        }
    }

    /// Copies the game with the same `cost` for every player. With `Payoffs::ByAction` it is
    /// subtracted from the payoff for investing.
    pub(crate) fn at_cost(&self, cost: &Number) -> Self {
        let charged = |payoffs: &Payoffs| match payoffs {
            Payoffs::BenefitLessCost { benefit, .. } => {
                Payoffs::BenefitLessCost { benefit: benefit.clone(), cost: cost.clone() }
            }
            Payoffs::ByAction { abstain, invest } => {
                Payoffs::ByAction { abstain: abstain.clone(), invest: invest.minus(cost) }
            }
        };
        let payoffs = self.payoffs.iter().map(charged).collect();
        Self { network: self.network.clone(), payoffs, own_weights: self.own_weights.clone() }
    }

    /// Permutes the players into `order`, whose inverse is `position`. Only a weighted game keeps its
    /// ids, which its error messages may still need.
    pub(crate) fn renumbered(&self, order: &[u32], position: &[u32]) -> Self {
        let own_weights = order.iter().map(|&player| self.own_weight(player as usize));
        Self {
            network: self.network.renumbered(order, position, self.is_weighted()),
            own_weights: self.own_weights.as_ref().map(|_| own_weights.collect()),
            payoffs: order.iter().map(|&player| self.payoffs[player as usize].clone()).collect(),
        }
    }
}
