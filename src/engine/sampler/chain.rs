//! A Markov chain on the leaders' actions, with the followers always at their best responses.
//!
//! A profile has weight `exp(-penalty)`. The penalty is the sum over the factors of strength times
//! distance to an allowed entry. Every move leaves that distribution invariant.

use super::layout::{Arc, FollowerArc, Layout};
use super::tuning::*;
use crate::runtime::random::Random;
use crate::runtime::{Stopped, TickBuffer};

pub(super) struct Chain<'a> {
    layout: &'a Layout,
    random: Random,
    pub invests: Vec<bool>,
    factors: Vec<FactorState>,
    /// For each follower, its current index into `Layout::responses`.
    responses: Vec<u32>,
    /// The variables flipped by the current proposal.
    flipped: Vec<u32>,
    /// Ticks not yet charged.
    ticks: usize,
}

#[derive(Clone, Copy)]
struct FactorState {
    /// The current index into `Layout::distances`.
    entry: u32,
    strength: f32,
}

impl<'a> Chain<'a> {
    /// A uniformly random assignment of the leaders, with all strengths 0.
    pub fn new(layout: &'a Layout, random: Random) -> Self {
        let (size, Layout { distances, responses, bases, .. }) = (layout.owned_arcs.len(), layout);
        let initial_state = |factor| FactorState {
            entry: distances.span(factor).start as u32 + bases[0][factor],
            strength: 0.0,
        };
        let mut chain = Self {
            layout,
            random,
            invests: vec![false; size],
            factors: (0..distances.len()).map(initial_state).collect(),
            responses: (0..size)
                .map(|variable| responses.span(variable).start as u32 + bases[1][variable])
                .collect(),
            flipped: Vec::new(),
            ticks: 0,
        };
        for follower in (0..size)
            .filter(|&variable| responses[variable].get(bases[1][variable] as usize) == Some(&true))
        {
            chain.flip(follower as u32);
        }
        for &leader in &layout.leaders {
            if chain.random.below(2) == 1 {
                chain.flip_leader(leader);
            }
        }
        chain
    }

    /// The factors that forbid the current profile.
    pub fn violated_factors(&self) -> impl Iterator<Item = u32> {
        let states = self.factors.iter().zip(0..);
        states.filter(|(factor, _)| self.distance(factor.entry) > 0.0).map(|(_, factor)| factor)
    }

    /// Sets each factor's strength, and returns the change in the penalty.
    pub fn set_strengths(&mut self, strengths: impl Iterator<Item = f32>) -> f64 {
        let (distances, mut delta) = (self.layout.distances.items(), 0.0);
        for (state, strength) in self.factors.iter_mut().zip(strengths) {
            delta += f64::from(distances[state.entry as usize] * (strength - state.strength));
            state.strength = strength;
        }
        self.ticks += TICKS_PER_FACTOR * self.factors.len();
        delta
    }

    /// Proposes a flip of each leader, and one swap per `FLIPS_PER_SWAP` flips.
    pub fn sweep(&mut self, tick_buffer: &mut TickBuffer) -> Result<(), Stopped> {
        for (index, &leader) in self.layout.leaders.iter().enumerate() {
            self.propose_flip(leader);
            if index % FLIPS_PER_SWAP == 0 {
                self.propose_swap();
            }
            tick_buffer.add_ticks(TICKS_PER_PROPOSAL + std::mem::take(&mut self.ticks))?;
        }
        Ok(())
    }

    /// Applies best responses until every leader best-responds, for at most `MAX_RESPONSE_SWEEPS`.
    pub fn respond_until_stable(&mut self, tick_buffer: &mut TickBuffer) -> Result<(), Stopped> {
        for _ in 0..MAX_RESPONSE_SWEEPS {
            if !self.sweep_best_responses(tick_buffer)? {
                break;
            }
        }
        Ok(())
    }

    /// Flips each leader whose own factor is violated, and returns whether there was one. This does
    /// not preserve the distribution.
    fn sweep_best_responses(&mut self, tick_buffer: &mut TickBuffer) -> Result<bool, Stopped> {
        let mut has_flipped = false;
        for &leader in &self.layout.leaders {
            let own = self.layout.owned_arcs[leader as usize];
            if own.is_some_and(|own| self.distance(self.factors[own.factor as usize].entry) > 0.0) {
                self.flipped.clear();
                self.flip_leader(leader);
                has_flipped = true;
            }
            tick_buffer.add_ticks(TICKS_PER_FACTOR + std::mem::take(&mut self.ticks))?;
        }
        Ok(has_flipped)
    }

    /// Most flips would strongly violate the leader's own factor, and are rejected on that factor
    /// alone: the delayed acceptance of Christen and Fox (2005).
    #[inline]
    fn propose_flip(&mut self, leader: u32) {
        let screened_delta = self.own_factor_delta(leader);
        if screened_delta > 0.0 && !self.accepts(screened_delta, 1.0) {
            return;
        }
        self.flipped.clear();
        let delta = self.flip_leader(leader) - screened_delta;
        if !self.accepts(delta, MAX_ACCEPTANCE) {
            self.undo();
        }
    }

    /// Proposes to swap an investor with an abstaining partner. Either flip alone could violate the
    /// factors of a whole clique.
    fn propose_swap(&mut self) {
        let Layout { leaders, partners, .. } = self.layout;
        let source = leaders[self.random.position(leaders)];
        let neighbours = &partners[source as usize];
        if !self.invests[source as usize] || neighbours.is_empty() {
            return;
        }
        let target = neighbours[self.random.position(neighbours)];
        if self.invests[target as usize] {
            return;
        }
        self.flipped.clear();
        let mut delta = self.flip_leader(source);
        // The reverse swap passes through this profile too, with `source`'s factor as its first
        // test.
        let screened_delta = self.own_factor_delta(target).max(0.0);
        if screened_delta == 0.0 || self.accepts(screened_delta, 1.0) {
            delta += self.own_factor_delta(source).max(0.0) - screened_delta;
            delta += libm::logf(partners[target as usize].len() as f32 / neighbours.len() as f32);
            delta += self.flip_leader(target);
            if self.accepts(delta, 1.0) {
                return;
            }
        }
        self.undo();
    }

    /// The Metropolis rule, with its acceptance probability scaled by `max_probability`.
    #[inline]
    fn accepts(&mut self, delta: f32, max_probability: f32) -> bool {
        if delta >= MAX_PENALTY_DELTA {
            return false;
        }
        self.ticks += TICKS_PER_DRAW;
        let uniform = self.random.fraction() as f32;
        // The middle test avoids most exponentials, since 1 + delta < exp(delta).
        uniform < max_probability
            && (delta <= 0.0
                || uniform * (1.0 + delta) < max_probability
                    && uniform < max_probability * libm::expf(-delta))
    }

    /// The penalty change of the leader's own factor under a flip, beyond `UNSCREENED_DISTANCE`,
    /// which other factors may offset. The reverse flip has the opposite value.
    #[inline]
    fn own_factor_delta(&mut self, leader: u32) -> f32 {
        let Some(Arc { factor, step }) = self.layout.owned_arcs[leader as usize] else {
            return 0.0;
        };
        let (sign, follower_arcs) =
            (self.sign(leader), &self.layout.follower_arcs[leader as usize]);
        let FactorState { entry, strength } = self.factors[factor as usize];
        let mut offset = sign * step;
        for &FollowerArc { follower, step, reverse_step } in follower_arcs {
            let response = self.responses[follower as usize].wrapping_add_signed(sign * step);
            let change = i32::from(self.layout.responses.items()[response as usize])
                - i32::from(self.invests[follower as usize]);
            offset += reverse_step * change;
        }
        self.ticks += TICKS_PER_ARC * follower_arcs.len();
        let distance_delta =
            self.distance(entry.wrapping_add_signed(offset)) - self.distance(entry);
        strength
            * (distance_delta - distance_delta.clamp(-UNSCREENED_DISTANCE, UNSCREENED_DISTANCE))
    }

    /// Flips `leader`, updates its followers, and returns the change in the penalty.
    #[inline]
    fn flip_leader(&mut self, leader: u32) -> f32 {
        let (sign, layout) = (self.sign(leader), self.layout);
        let mut delta = self.flip(leader);
        for &FollowerArc { follower, step, .. } in &layout.follower_arcs[leader as usize] {
            let response = &mut self.responses[follower as usize];
            *response = response.wrapping_add_signed(sign * step);
            if layout.responses.items()[*response as usize] != self.invests[follower as usize] {
                delta += self.flip(follower);
            }
        }
        delta
    }

    #[inline]
    fn flip(&mut self, variable: u32) -> f32 {
        let (sign, distances) = (self.sign(variable), self.layout.distances.items());
        let (arcs, mut delta) = (&self.layout.arcs[variable as usize], 0.0);
        for &Arc { factor, step } in arcs {
            let FactorState { entry, strength } = &mut self.factors[factor as usize];
            let before = distances[*entry as usize];
            *entry = entry.wrapping_add_signed(sign * step);
            delta += *strength * (distances[*entry as usize] - before);
        }
        self.invests[variable as usize] ^= true;
        self.flipped.push(variable);
        self.ticks += TICKS_PER_FLIP + TICKS_PER_ARC * arcs.len();
        delta
    }

    #[inline]
    fn undo(&mut self) {
        while let Some(variable) = self.flipped.pop() {
            let sign = self.sign(variable);
            for &Arc { factor, step } in &self.layout.arcs[variable as usize] {
                let entry = &mut self.factors[factor as usize].entry;
                *entry = entry.wrapping_add_signed(sign * step);
            }
            for &FollowerArc { follower, step, .. } in &self.layout.follower_arcs[variable as usize]
            {
                let response = &mut self.responses[follower as usize];
                *response = response.wrapping_add_signed(sign * step);
            }
            self.invests[variable as usize] ^= true;
        }
    }

    /// +1 if a flip of `variable` makes it invest, otherwise -1.
    #[inline]
    fn sign(&self, variable: u32) -> i32 {
        1 - 2 * i32::from(self.invests[variable as usize])
    }

    #[inline]
    fn distance(&self, entry: u32) -> f32 {
        self.layout.distances.items()[entry as usize]
    }
}
