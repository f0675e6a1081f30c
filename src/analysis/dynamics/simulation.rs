//! One run of the dynamics. A step takes time linear in the mover's degree, and best responses are
//! exact.

use super::process::Process;
use crate::game::question::Filter;
use crate::game::{Exposure, Game, Preferences};
use crate::runtime::random::Random;
use crate::runtime::{Stopped, TickBuffer};

/// The ticks of one evaluation of a player's payoffs.
const TICKS_PER_EVALUATION: usize = 30;

#[derive(Clone)]
pub(super) struct Simulation<'a> {
    game: &'a Game,
    pub profile: Vec<bool>,
    pub switches: u64,
    exposure: Exposure<'a>,
    stubborn: Vec<bool>,
    /// The players who gain strictly by switching, and the index of each in that list. The logit rule
    /// uses neither.
    deviators: Vec<u32>,
    deviator_index: Vec<Option<u32>>,
}

impl<'a> Simulation<'a> {
    pub fn new(
        game: &'a Game,
        filter: &Filter,
        start: Option<&[bool]>,
        preferences: &mut Preferences,
    ) -> Self {
        let (players, mut exposure) = (game.players(), Exposure::new(game));
        let mut profile = start.map_or_else(|| vec![false; players], Vec::from);
        filter.forced().for_each(|(player, invests)| profile[player] = invests);
        (0..players)
            .filter(|&player| profile[player])
            .for_each(|player| exposure.switch(player, true));
        let (stubborn, deviator_index) = (filter.stubborn(players), vec![None; players]);
        let mut state = Self {
            game,
            profile,
            switches: 0,
            exposure,
            stubborn,
            deviators: Vec::new(),
            deviator_index,
        };
        (0..players).for_each(|player| state.update_deviator(player, preferences));
        state
    }

    /// Runs the process. Returns true if it ended because no player can move, and false at the step
    /// limit.
    pub fn run(
        &mut self,
        process: &Process,
        random: &mut Random,
        preferences: &mut Preferences,
        tick_buffer: &mut TickBuffer,
    ) -> Result<bool, Stopped> {
        let (network, players) = (self.game.network(), self.game.players());
        // This also charges for the copy before the run and the verification after it.
        tick_buffer.add_ticks(TICKS_PER_EVALUATION * (1 + players + network.edge_count()))?;
        let free = Vec::from_iter((0..players).filter(|&player| !self.stubborn[player]));
        if let Some(probability) = process.start_chance {
            free.iter()
                .filter(|_| random.fraction() < probability)
                .for_each(|&player| self.switch(player));
            free.iter().for_each(|&player| self.update_deviator(player, preferences));
            self.switches = 0;
        }
        for _ in 0..process.max_steps(players) {
            let mover = match process.noise {
                None if self.deviators.is_empty() => return Ok(true),
                Some(_) if free.is_empty() => return Ok(true),
                None => self.best_response_step(random, preferences),
                Some(noise) => self.logit_step(free[random.position(&free)], noise, random),
            };
            tick_buffer
                .add_ticks(TICKS_PER_EVALUATION * (2 + network.beneficiaries(mover).len()))?;
        }
        Ok(false)
    }

    /// Switches a uniformly random deviator, and returns it.
    fn best_response_step(&mut self, random: &mut Random, preferences: &mut Preferences) -> usize {
        let mover = self.deviators[random.position(&self.deviators)] as usize;
        self.switch(mover);
        self.game
            .network()
            .beneficiaries(mover)
            .chain([mover])
            .for_each(|player| self.update_deviator(player, preferences));
        mover
    }

    fn logit_step(&mut self, player: usize, noise: f64, random: &mut Random) -> usize {
        let probability = 1.0 / (1.0 + libm::exp(-self.exposure.gain(player).to_f64() / noise));
        if (random.fraction() < probability) != self.profile[player] {
            self.switch(player);
        }
        player
    }

    fn switch(&mut self, player: usize) {
        self.profile[player] ^= true;
        self.exposure.switch(player, self.profile[player]);
        self.switches += 1;
    }

    fn update_deviator(&mut self, player: usize, preferences: &mut Preferences) {
        let is_deviator = !self.stubborn[player]
            && preferences.would_switch(&self.exposure, player, self.profile[player]);
        match (self.deviator_index[player], is_deviator) {
            (None, true) => {
                self.deviator_index[player] = Some(self.deviators.len() as u32);
                self.deviators.push(player as u32);
            }
            (Some(index), false) => {
                self.deviator_index[self.deviators[self.deviators.len() - 1] as usize] =
                    Some(index);
                self.deviators.swap_remove(index as usize);
                self.deviator_index[player] = None;
            }
            _ => {}
        }
    }
}
