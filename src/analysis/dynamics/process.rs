//! The parameters of the dynamics.

use crate::game::Game;
use crate::game::question::Filter;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Setting, message};

const DEFAULT_RUNS: usize = 1000;
const DEFAULT_STEPS_PER_PLAYER: u64 = 100;

/// The update rule and the number of runs. The default is 1,000 runs of best-response dynamics.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Process {
    /// The number of runs, which must be positive.
    pub runs: usize,
    /// The same seed gives the same runs on every platform.
    pub seed: u64,
    /// The maximum number of steps in one run. The default is 100 times the number of players.
    pub steps: Option<u64>,
    /// The noise of the logit rule (Blume, 1993): in each step a uniformly random player invests with
    /// probability 1 / (1 + e^(-gain / noise)), and a run takes all its steps. With `None`, each step
    /// switches a uniformly random player among those who gain strictly, and a run ends at an
    /// equilibrium.
    pub noise: Option<f64>,
    /// If set, each run starts from a random profile, in which each player invests with this
    /// probability.
    pub start_chance: Option<f64>,
}

impl Default for Process {
    fn default() -> Self {
        Self { runs: DEFAULT_RUNS, seed: 0, steps: None, noise: None, start_chance: None }
    }
}

impl Process {
    pub(super) fn max_steps(&self, players: usize) -> u64 {
        self.steps.unwrap_or(DEFAULT_STEPS_PER_PLAYER * players as u64)
    }

    pub(super) fn validate(
        &self,
        game: &Game,
        filter: &Filter,
        start: Option<&[bool]>,
    ) -> Result<()> {
        let chance_option = Setting::StartChance;
        let message = if self.runs == 0 {
            message!("the number of runs is 0; raise {}", Setting::Runs)
        } else if self.noise.is_some_and(|noise| !(noise > 0.0 && noise.is_finite())) {
            message!("{} must be a number above 0; leave it out for best responses", Setting::Noise)
        } else if self.start_chance.is_some_and(|chance| !(0.0..=1.0).contains(&chance)) {
            message!("{} is a chance; give one from 0 to 1", chance_option)
        } else if start.is_some() && self.start_chance.is_some() {
            message!("{} and {} are two starts; keep one", Setting::Start, chance_option)
        } else if let Some(start) = start.filter(|start| start.len() != game.players()) {
            message!(
                "the start has {} actions for {} players; give one to each",
                start.len(),
                game.players()
            )
        } else if let Some(&player) =
            filter.force_abstain.iter().find(|&&player| start.is_some_and(|start| start[player]))
        {
            message!(
                "player {} is forced to abstain, and invests at the start; change one of the two",
                quoted(game.network().id(player))
            )
        } else {
            return Ok(());
        };
        Err(Error::input(message))
    }
}
