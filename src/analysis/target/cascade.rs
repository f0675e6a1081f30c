//! The oracle for games of strategic complements, where the problem is target set selection (Como,
//! Durand and Fagnani, arXiv:2009.09946).
//!
//! A player who gains strictly by investing still does if more neighbours invest. So the cascade of
//! such players from the forced set ends in the least equilibrium, which every other contains. In any
//! other game, the cascade of players who gain whatever the rest do is still part of every
//! equilibrium.

use super::oracle::{Bounds, Cut, Separation, SeparationOracle, Witness};
use crate::game::Game;
use crate::game::question::Filter;
use crate::model::factors::{Factor, Score, equilibria};
use crate::model::structure::Csr;
use crate::runtime::random::Random;
use crate::runtime::sort::{SortByKeys, float_key};
use crate::runtime::{MemoryReservation, RunControl, Stopped, TickBuffer};
use crate::solve::footprint;

/// A threshold above every sum of weights.
const UNREACHABLE: i128 = 1 << 125;
/// The ticks of propagating an investment along one edge, and of undoing it.
const TICKS_PER_EDGE: usize = 8;
/// A move adds at most one player for this many in the current set.
const PLAYERS_PER_ADDITION: usize = 4;

pub(super) struct Cascade {
    /// Whether the cascade ends in the least equilibrium. Otherwise it is no valid oracle, and only
    /// suggests sets.
    pub is_exact: bool,
    /// For each player, the weight that it still needs to reach its threshold.
    deficits: Vec<i128>,
    /// For each player, its out-neighbours with the edge weights.
    out_edges: Csr<(u32, i128)>,
    invests: Vec<bool>,
    investors: Vec<usize>,
    /// The number of investors in the cascade of the empty target set.
    base_count: usize,
    reach: usize,
    /// The undominated candidates, in descending order of influence.
    candidates: Vec<usize>,
    /// The current target set of the local search, and its RNG state.
    current: Option<Vec<usize>>,
    random: Random,
    _reservation: MemoryReservation,
}

impl Cascade {
    pub fn new(
        game: &Game,
        reach: usize,
        filter: &Filter,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let (players, _reservation) =
            (game.players(), control.memory.reserve(footprint::min_solve_bytes(game))?);
        let model = equilibria(game, filter, control)?;
        let deficits = Vec::from_iter(model.factors.iter().take(players).map(threshold));
        // Any other filter may exclude the least equilibrium.
        let is_exact = *filter == filter.only_stubborn() && model.factors.iter().all(is_monotone);
        let _reservation =
            control.memory.reserve(size_of::<(u32, i128)>() * (model.arcs() + 3 * players))?;
        let out_edges = model.factors.iter().zip(0..players as u32).flat_map(|(factor, player)| {
            let weight =
                |index: usize| factor.sum.as_ref().map_or(1, |sum| sum.weights[index].max(0));
            factor
                .counted
                .iter()
                .enumerate()
                .map(move |(index, &other)| (other, (player, weight(index))))
        });
        let out_edges = Csr::grouped(players, out_edges);
        let share = |&(other, weight): &(u32, i128)| {
            weight as f64 / deficits[other as usize].max(weight).max(1) as f64
        };
        let influence = Vec::from_iter(
            out_edges.iter().map(|out_edges| out_edges.iter().map(share).sum::<f64>()),
        );
        let (stubborn, actions) = (filter.stubborn(players), filter.actions(players));
        let mut candidates = Vec::from_iter(
            (0..players).filter(|&player| !stubborn[player] && actions[player] != Some(false)),
        );
        candidates.sort_by_keys(|&player| float_key(-influence[player]));
        let unconditional = Vec::from_iter((0..players).filter(|&player| deficits[player] == 0));
        let mut cascade = Self {
            is_exact,
            deficits,
            out_edges,
            invests: vec![false; players],
            investors: Vec::new(),
            base_count: 0,
            reach,
            candidates,
            current: None,
            random: Random::new(0),
            _reservation,
        };
        cascade.force(
            &[&unconditional[..], &filter.force_invest].concat(),
            &mut TickBuffer::new(control),
        )?;
        cascade.base_count = cascade.investors.len();
        cascade.remove_dominated();
        Ok(cascade)
    }

    /// Removes each candidate that another candidate activates alone, and so dominates.
    fn remove_dominated(&mut self) {
        let mut is_dominated = self.invests.clone();
        for &candidate in &self.candidates {
            for &(other, weight) in &self.out_edges[candidate] {
                is_dominated[other as usize] |=
                    !is_dominated[candidate] && weight >= self.deficits[other as usize];
            }
        }
        self.candidates.retain(|&player| !is_dominated[player]);
    }

    fn has_reached(&self) -> bool {
        self.investors.len() >= self.reach
    }

    fn force(&mut self, players: &[usize], tick_buffer: &mut TickBuffer) -> Result<(), Stopped> {
        let (mut next, mut ticks) = (self.investors.len(), players.len());
        for &player in players {
            if !std::mem::replace(&mut self.invests[player], true) {
                self.investors.push(player);
            }
        }
        while let Some(&player) = self.investors.get(next) {
            for &(other, weight) in &self.out_edges[player] {
                let other = other as usize;
                self.deficits[other] -= weight;
                if self.deficits[other] <= 0 && !std::mem::replace(&mut self.invests[other], true) {
                    self.investors.push(other);
                }
            }
            (next, ticks) = (next + 1, ticks + 2 + self.out_edges[player].len());
        }
        tick_buffer.add_ticks(TICKS_PER_EDGE * ticks)
    }

    /// Undoes all activations but the first `investors`.
    fn backtrack(&mut self, investors: usize) {
        for player in self.investors.drain(investors..) {
            self.invests[player] = false;
            self.out_edges[player]
                .iter()
                .for_each(|&(other, weight)| self.deficits[other as usize] += weight);
        }
    }

    /// Appends to `needed` a minimal subset of `players` that reaches the goal, preferring earlier
    /// ones (QuickXplain; Junker, 2004). All of `players` together must reach it.
    fn quick_xplain(
        &mut self,
        players: &[usize],
        needed: &mut Vec<usize>,
        tick_buffer: &mut TickBuffer,
    ) -> Result<(), Stopped> {
        if self.has_reached() {
            return Ok(());
        }
        let players =
            Vec::from_iter(players.iter().copied().filter(|&player| !self.invests[player]));
        if players.len() < 2 {
            needed.extend(players);
            return Ok(());
        }
        let (earlier, later) = players.split_at(players.len() / 2);
        let (investors, chosen) = (self.investors.len(), needed.len());
        self.force(earlier, tick_buffer)?;
        self.quick_xplain(later, needed, tick_buffer)?;
        self.backtrack(investors);
        self.force(&needed[chosen..], tick_buffer)?;
        self.quick_xplain(earlier, needed, tick_buffer)?;
        self.backtrack(investors);
        Ok(())
    }

    /// Moves to a minimal feasible subset of `players`, unless that is larger than the current set.
    fn move_to_subset(
        &mut self,
        players: &[usize],
        bounds: &mut Bounds,
        tick_buffer: &mut TickBuffer,
    ) -> Result<(), Stopped> {
        let mut forced = Vec::new();
        self.backtrack(self.base_count);
        self.quick_xplain(players, &mut forced, tick_buffer)?;
        if self.current.as_ref().is_some_and(|current| current.len() < forced.len()) {
            return Ok(());
        }
        if bounds.is_improved_by(forced.len()) {
            self.force(&forced, tick_buffer)?;
            bounds.offer(Witness { forced: forced.clone(), profile: self.invests.clone() });
        }
        self.current = Some(forced);
        Ok(())
    }
}

impl SeparationOracle for Cascade {
    /// Each move adds random candidates, and removes the players that become redundant.
    fn improve(
        &mut self,
        bounds: &mut Bounds,
        ticks: f64,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        if self.current.is_none() {
            let (all, tick_buffer) = (self.candidates.clone(), &mut TickBuffer::new(control));
            self.force(&all, tick_buffer)?;
            bounds.is_infeasible = !self.has_reached();
            if bounds.is_infeasible {
                return Ok(());
            }
            self.move_to_subset(&all, bounds, tick_buffer)?;
        }
        let limited_control = control.with_tick_limit(ticks);
        while let Some(mut current) = self.current.clone().filter(|_| !bounds.is_solved()) {
            // The size of a move is log-uniform, and influential candidates are more likely.
            let max_count = (current.len() / PLAYERS_PER_ADDITION).max(2) as f64;
            let additions = libm::pow(max_count + 1.0, self.random.fraction()) as usize;
            let rank = |_| {
                self.random.position(&self.candidates).min(self.random.position(&self.candidates))
            };
            let additions =
                Vec::from_iter((0..additions).map(rank).map(|rank| self.candidates[rank]));
            self.random.shuffle(&mut current);
            limited_control.add_ticks(TICKS_PER_EDGE * current.len())?;
            self.move_to_subset(
                &[additions, current].concat(),
                bounds,
                &mut TickBuffer::new(&limited_control),
            )?;
        }
        Ok(())
    }

    /// If the cascade misses the goal, extends it to a maximal one that still does. Every feasible
    /// set must force one of the players that then abstain.
    fn separate(
        &mut self,
        forced: &[usize],
        is_excluded: &[bool],
        control: &RunControl,
    ) -> Result<Separation, Stopped> {
        let tick_buffer = &mut TickBuffer::new(control);
        self.backtrack(self.base_count);
        self.force(forced, tick_buffer)?;
        if self.has_reached() {
            return Ok(Ok(Witness { forced: forced.into(), profile: self.invests.clone() }));
        }
        for excluded in [false, true] {
            for index in 0..self.candidates.len() {
                let (player, investors) = (self.candidates[index], self.investors.len());
                if is_excluded[player] == excluded && !self.invests[player] {
                    self.force(&[player], tick_buffer)?;
                    if self.has_reached() {
                        self.backtrack(investors);
                    }
                }
            }
        }
        let hitting =
            self.candidates.iter().copied().filter(|&player| !self.invests[player]).collect();
        Ok(Err(Cut { given: Vec::new(), hitting }))
    }

    fn implied(&mut self, forced: &[usize], control: &RunControl) -> Result<Vec<usize>, Stopped> {
        self.backtrack(self.base_count);
        self.force(forced, &mut TickBuffer::new(control))?;
        Ok(self.investors[self.base_count..].to_vec())
    }

    fn is_monotone(&self) -> bool {
        true
    }
}

/// The total positive weight from which on abstaining is never a best response for the owner of
/// `factor`.
fn threshold(factor: &Factor<i64>) -> i128 {
    match factor.row(false).iter().rposition(|entry| !entry.is_forbidden()) {
        None => 0,
        Some(last) if last + 1 == factor.width() => UNREACHABLE,
        Some(last) => factor.sum.as_ref().map_or(last as i128 + 1, |sum| sum.starts[last + 1]),
    }
}

/// Whether more investors can never make abstaining a best response for the owner of `factor`.
fn is_monotone(factor: &Factor<i64>) -> bool {
    let abstaining = factor.row(false);
    let is_positive = factor.sum.iter().flat_map(|sum| &sum.weights).all(|&weight| weight > 0);
    abstaining.is_sorted_by_key(Score::is_forbidden)
        && (is_positive || abstaining.first() == abstaining.last())
}
