//! Constraints on the profiles of a question.

use crate::game::Game;
use crate::runtime::error::{Error, Result, quoted};
use std::ops::RangeInclusive;

/// Restricts the profiles that a question considers. The default allows all.
///
/// For a profile to be an equilibrium, a player in `invest` or `abstain` must still play a best
/// response. A player in `force_invest` or `force_abstain` is *stubborn*: it need not play a best
/// response, has no regret and gets no subsidy. Its payoff and its investment still count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filter {
    /// At least one player invests, and at least one does not.
    pub nontrivial: bool,
    /// These players invest.
    pub invest: Vec<usize>,
    /// These players do not invest.
    pub abstain: Vec<usize>,
    /// These players are stubborn, and invest.
    pub force_invest: Vec<usize>,
    /// These players are stubborn, and do not invest.
    pub force_abstain: Vec<usize>,
    /// At least this many players invest, in the whole game.
    pub min_investors: Option<usize>,
    /// At most this many players invest, in the whole game.
    pub max_investors: Option<usize>,
}

impl Filter {
    /// The allowed numbers of investors in a game of `players` players. The range may be empty.
    pub(crate) fn investors(&self, players: usize) -> RangeInclusive<usize> {
        let margin = usize::from(self.nontrivial);
        let min_count = self.min_investors.unwrap_or(0).max(margin);
        min_count..=self.max_investors.unwrap_or(players).min(players.saturating_sub(margin))
    }

    /// The stubborn players, each with its action.
    pub(crate) fn forced(&self) -> impl Iterator<Item = (usize, bool)> + Clone {
        with_actions(&self.force_invest, &self.force_abstain)
    }

    /// All players whose action is fixed, stubborn or not, each with that action.
    pub(crate) fn fixed_actions(&self) -> impl Iterator<Item = (usize, bool)> + Clone {
        with_actions(&self.invest, &self.abstain).chain(self.forced())
    }

    /// For each player, its fixed action, if any.
    pub(crate) fn actions(&self, players: usize) -> Vec<Option<bool>> {
        let mut actions = vec![None; players];
        self.fixed_actions().for_each(|(player, invests)| actions[player] = Some(invests));
        actions
    }

    /// For each player, whether it is stubborn.
    pub(crate) fn stubborn(&self, players: usize) -> Vec<bool> {
        let mut stubborn = vec![false; players];
        self.forced().for_each(|(player, _)| stubborn[player] = true);
        stubborn
    }

    /// The filter with the same stubborn players and no other constraint.
    pub(crate) fn only_stubborn(&self) -> Self {
        let (force_invest, force_abstain) = (self.force_invest.clone(), self.force_abstain.clone());
        Self { force_invest, force_abstain, ..Self::default() }
    }

    pub(crate) fn allows(&self, profile: &[bool]) -> bool {
        self.fixed_actions().all(|(player, invests)| profile[player] == invests)
            && self.investors(profile.len()).contains(&profile.iter().filter(|&&a| a).count())
    }

    pub(crate) fn validate(&self, game: &Game) -> Result<()> {
        let players = game.players();
        if let Some((invalid_player, _)) =
            self.fixed_actions().find(|&(player, _)| player >= players)
        {
            let message =
                format!("there is no player {invalid_player}; the {players} players count from 0");
            return Err(Error::input(message));
        }
        if let Some((min_count, max_count)) = self.min_investors.zip(self.max_investors)
            && min_count > max_count
        {
            return Err(Error::input(format!(
                "no profile has at least {min_count} investors and at most {max_count}; change one limit"
            )));
        }
        let actions = self.actions(players);
        match self.fixed_actions().find(|&(player, invests)| actions[player] != Some(invests)) {
            Some((player, _)) => Err(Error::input(format!(
                "player {} is told both to invest and to abstain; choose one",
                quoted(game.network().id(player))
            ))),
            None => Ok(()),
        }
    }
}

fn with_actions<'a>(
    investors: &'a [usize],
    abstainers: &'a [usize],
) -> impl Iterator<Item = (usize, bool)> + Clone {
    investors
        .iter()
        .map(|&player| (player, true))
        .chain(abstainers.iter().map(|&player| (player, false)))
}
