//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) in floating point. The incumbent
//! rescores each offered profile exactly.

use super::budget_price::BudgetPrice;
use super::moves::MoveGenerator;
use super::state::SearchState;
use super::tuning::*;
use crate::engine::search::Incumbent;
use crate::model::factors::{Model, Score, investors};
use crate::runtime::random::Random;
use crate::runtime::sort::SortByKeys;
use crate::runtime::{RunControl, Stopped, Technique};
use std::cmp::Reverse;
use std::sync::LazyLock;

/// Evenly spaced quantiles of ln(U) for uniform U, which avoid a logarithm per move.
static LOG_QUANTILES: LazyLock<[f64; 4096]> =
    LazyLock::new(|| std::array::from_fn(|index| libm::log((index as f64 + 0.5) / 4096.0)));

/// Knuth's linear congruential generator. A better one would be slower than most moves.
const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
const INCREMENT: u64 = 1_442_695_040_888_963_407;

pub(crate) struct Annealer<'a, S> {
    generator: MoveGenerator<'a, S>,
    /// The variable of the last move. Moves go through the variables cyclically.
    variable: usize,
    lcg_state: u64,
    best: BestProfile,
    /// Smaller differences are rounding errors.
    tolerance: f64,
    /// Present if the only constraint is a budget. Every other schedule then moves by it.
    budget_price: Option<BudgetPrice>,
    uses_price: bool,
}

/// The best allowed profile since the last `hill_climb`.
#[derive(Default)]
struct BestProfile {
    actions: Vec<bool>,
    score: f64,
    /// The flips from it to the current profile. Invalid once as long as the profile.
    flips_since: Vec<u32>,
    is_new: bool,
}

/// The temperature relative to the initial one, after the fraction `done` of the schedule.
fn temperature_ratio(done: f64) -> f64 {
    let quench = ((1.0 - done) / QUENCH_FRACTION).min(1.0);
    (1.0 - done * (1.0 - FINAL_TEMPERATURE_RATIO)) * quench
}

impl<'a, S: Score> Annealer<'a, S> {
    pub fn new(model: &'a Model<S>) -> Self {
        let (generator, tolerance) =
            (MoveGenerator::new(SearchState::new(model)), TOLERANCE * model.typical_step());
        Self {
            generator,
            variable: 0,
            lcg_state: 0,
            best: BestProfile::default(),
            tolerance,
            budget_price: BudgetPrice::new(model),
            uses_price: false,
        }
    }

    /// Reseeds the random generators. The default `seed` is 0.
    pub fn with_seed(mut self, seed: u64) -> Self {
        (self.lcg_state, self.generator.random) = (seed, Random::new(seed));
        self
    }

    /// The estimated memory of an annealer on `model`.
    pub fn bytes(model: &Model<S>) -> usize {
        SearchState::bytes(model)
    }

    /// The estimated ticks of one sweep.
    pub fn sweep_ticks(&self) -> f64 {
        self.generator.state.sweep_ticks() as f64
    }

    /// Whether constraints are absent or penalised, so that moves need no repair.
    pub fn is_soft(&self) -> bool {
        self.generator.state.is_soft
    }

    /// Whether the current profile is allowed.
    pub fn is_allowed(&self) -> bool {
        self.generator.state.violation_count == 0
    }

    /// Moves to `start`, repairs it, and makes improving single flips. Returns whether `incumbent`
    /// improved.
    pub fn hill_climb(
        &mut self,
        start: &[bool],
        incumbent: &Incumbent<S>,
        control: &RunControl,
    ) -> bool {
        self.generator.state.set_actions(start.iter().copied());
        let is_first = self.best.actions.is_empty();
        self.best = BestProfile { score: f64::NEG_INFINITY, ..BestProfile::default() };
        // Even if interrupted, the current profile may be good.
        _ = (self.repair(control))
            .and_then(|()| if is_first { self.sweep_by_degree(control) } else { Ok(()) })
            .and_then(|()| self.improve_to_local_optimum(control));
        self.update_best();
        self.publish(incumbent)
    }

    /// Offers the rounded solution of a relaxation, after hill climbing if that is enabled.
    pub fn offer_rounding(
        &mut self,
        start: &[bool],
        incumbent: &Incumbent<S>,
        control: &RunControl,
    ) {
        let climb = || self.hill_climb(start, incumbent, control);
        match control.techniques.run_if_enabled(Technique::Annealing, climb) {
            Some(has_improved) => {
                control.techniques.record_success(Technique::Annealing, has_improved.into())
            }
            None => _ = incumbent.offer(start),
        }
    }

    /// Anneals from the current profile while `progress` goes from 0 to 1. The initial temperature
    /// is such that worsening moves per sweep number about `flip_rate` times the variables with the
    /// minority action. Returns whether `incumbent` improved.
    pub fn anneal(
        &mut self,
        flip_rate: f64,
        progress: impl Fn() -> f64,
        incumbent: &Incumbent<S>,
        control: &RunControl,
    ) -> bool {
        let (initial_temperature, mut has_improved) =
            (self.calibrate_temperature(flip_rate), false);
        self.generator.state.cache_gains();
        self.uses_price = !self.uses_price && self.budget_price.is_some();
        let (offer_interval, mut offered_at) =
            (SWEEPS_PER_OFFER * self.sweep_ticks(), control.tick_count());
        while let done @ ..1.0 = progress()
            && self.run_batch(initial_temperature * temperature_ratio(done), control).is_ok()
        {
            if control.tick_count() > offered_at + offer_interval {
                has_improved |= self.publish(incumbent);
                offered_at = control.tick_count();
            }
        }
        // Even after termination, a short repair makes the current profile usable.
        _ = self.repair(&RunControl::default().with_tick_limit(self.sweep_ticks()));
        self.update_best();
        if self.repair(control).and_then(|()| self.improve_to_local_optimum(control)).is_ok() {
            self.update_best();
            let others = [self.best.actions.clone(), incumbent.warm_start()];
            others
                .iter()
                .filter(|other| !other.is_empty())
                .for_each(|other| self.generator.state.recombine(other));
            self.best.flips_since = vec![0; self.generator.state.walk.actions.len()];
            self.update_best();
        }
        self.publish(incumbent) || has_improved
    }

    /// Assigns one action to whole groups, and keeps the moves that do not lose, until `progress`
    /// reaches 1. In coordination games no chain from a single flip gets that far. Returns whether
    /// `incumbent` improved.
    pub fn regroup(
        &mut self,
        progress: impl Fn() -> f64,
        incumbent: &Incumbent<S>,
        control: &RunControl,
    ) -> bool {
        while progress() < 1.0 && self.flush_ticks(control).is_ok() {
            if self.generator.try_group_move(-self.tolerance) {
                self.commit();
                self.update_best();
            }
        }
        self.publish(incumbent)
    }

    /// Anneals the best profile for `sweeps` sweeps, unless annealing is disabled or that exceeds
    /// `MAX_POLISHING_TICKS`.
    pub fn polish(&mut self, sweeps: f64, incumbent: &Incumbent<S>, control: &RunControl) {
        let (start, ticks) = (control.tick_count(), sweeps * self.sweep_ticks());
        if ticks > MAX_POLISHING_TICKS {
            return;
        }
        let has_improved = control.techniques.run_if_enabled(Technique::Annealing, || {
            self.hill_climb(&incumbent.warm_start(), incumbent, control)
                | self.anneal(
                    REHEAT_FLIP_RATE,
                    || (control.tick_count() - start) / ticks,
                    incumbent,
                    control,
                )
        });
        control
            .techniques
            .record_success(Technique::Annealing, (has_improved == Some(true)).into());
    }

    /// Repairs the violated factors in random order, with `REPAIR_FLIPS_PER_VARIABLE` as the limit.
    fn repair(&mut self, control: &RunControl) -> Result<(), Stopped> {
        let MoveGenerator { state, .. } = &mut self.generator;
        let (factors, size) = (state.walk.entry.len(), state.walk.actions.len());
        state.repair_queue =
            (0..factors as u32).filter(|&factor| state.is_violated(factor as usize)).collect();
        for _ in 0..(REPAIR_FLIPS_PER_VARIABLE * size).div_ceil(MOVES_PER_BATCH) {
            if self.generator.state.repair_queue.is_empty() {
                break;
            }
            self.generator.repair(None, MOVES_PER_BATCH);
            self.record_flips();
            self.flush_ticks(control).inspect_err(|_| self.generator.state.commit())?;
        }
        self.generator.state.commit();
        Ok(())
    }

    fn improve_to_local_optimum(&mut self, control: &RunControl) -> Result<(), Stopped> {
        for _ in 0..MAX_CLIMBING_SWEEPS {
            if !self.sweep_improving(0..self.generator.state.walk.actions.len(), control)? {
                break;
            }
        }
        Ok(())
    }

    /// Tries investors by increasing degree, then abstainers by decreasing degree: the greedy order
    /// for set cover.
    fn sweep_by_degree(&mut self, control: &RunControl) -> Result<(), Stopped> {
        let walk = &self.generator.state.walk;
        let (mut leaving, mut joining): (Vec<_>, Vec<_>) =
            (0..walk.actions.len()).partition(|&variable| walk.actions[variable]);
        leaving.sort_by_keys(|&variable| walk.strides[variable].len());
        joining.sort_by_keys(|&variable| Reverse(walk.strides[variable].len()));
        self.sweep_improving(leaving.into_iter().chain(joining), control).map(drop)
    }

    /// Makes each improving flip among `variables`. Returns whether there was one.
    fn sweep_improving(
        &mut self,
        variables: impl Iterator<Item = usize>,
        control: &RunControl,
    ) -> Result<bool, Stopped> {
        let mut has_flipped = false;
        for (tried, variable) in variables.enumerate() {
            let state = &mut self.generator.state;
            if state.is_free(variable)
                && state.evaluate_own_flip(variable).1 == 0
                && let (gain, violation_delta) = state.evaluate_flip(variable)
                && (violation_delta < 0 || violation_delta == 0 && gain > self.tolerance)
            {
                state.flip(variable);
                self.commit();
                has_flipped = true;
            }
            if tried % MOVES_PER_BATCH == 0 {
                self.flush_ticks(control)?;
            }
        }
        self.flush_ticks(control).map(|()| has_flipped)
    }

    /// One batch of Metropolis moves, with each acceptance threshold drawn in advance.
    fn run_batch(&mut self, temperature: f64, control: &RunControl) -> Result<(), Stopped> {
        let (size, log_quantiles) = (self.generator.state.walk.actions.len(), &*LOG_QUANTILES);
        while self.generator.state.ticks < TICKS_PER_BATCH && size > 0 {
            self.variable = if self.variable + 1 < size { self.variable + 1 } else { 0 };
            self.lcg_state = self.lcg_state.wrapping_mul(MULTIPLIER).wrapping_add(INCREMENT);
            let min_gain = temperature * log_quantiles[(self.lcg_state >> 52) as usize];
            self.generator.state.ticks += TICKS_PER_DRAW;
            let is_accepted = match self.uses_price {
                true => self.try_priced_flip(min_gain, temperature),
                false => self.generator.try_move(self.variable, min_gain),
            };
            if is_accepted {
                self.commit();
                self.update_best();
            }
        }
        self.generator.state.ticks = self.generator.state.ticks.max(TICKS_PER_BATCH);
        self.flush_ticks(control)
    }

    /// Flips the current variable if it gains at least `min_gain` after the budget's price.
    fn try_priced_flip(&mut self, min_gain: f64, temperature: f64) -> bool {
        let (state, variable) = (&mut self.generator.state, self.variable);
        let Some(price) = self.budget_price.as_mut().filter(|_| state.is_free(variable)) else {
            return false;
        };
        let change = if state.walk.actions[variable] { -1.0 } else { 1.0 };
        let charge = price.charge(
            state.walk.entry[price.factor] - state.walk.starts[price.factor],
            change,
            temperature,
        );
        (state.gain(variable) - charge >= min_gain).then(|| state.flip(variable)).is_some()
    }

    /// The temperature at which the losses of a sample of moves would give `flip_rate`.
    fn calibrate_temperature(&mut self, flip_rate: f64) -> f64 {
        let actions = &self.generator.state.walk.actions;
        let (size, investing) = (actions.len(), investors(actions));
        let sample = size.min(TEMPERATURE_PROBES);
        let gains =
            (0..sample).filter_map(|index| self.generator.probe_move(index * size / sample));
        let losses = Vec::from_iter(gains.map(|gain| -gain).filter(|&loss| loss > self.tolerance));
        let minority = investing.min(size - investing).max(1) as f64;
        let target_accepted = (flip_rate * minority * sample as f64 / size as f64)
            .min(flip_rate.min(MAX_ACCEPTANCE_RATE) * losses.len() as f64);
        let expected_accepted = |temperature: f64| {
            losses.iter().map(|loss| libm::exp(-loss / temperature)).sum::<f64>()
        };
        let mut temperature = losses.iter().copied().fold(self.tolerance, f64::max);
        while temperature > self.tolerance && expected_accepted(temperature) > target_accepted {
            temperature *= TEMPERATURE_PRECISION;
        }
        temperature
    }

    fn commit(&mut self) {
        self.record_flips();
        self.generator.state.commit();
    }

    fn record_flips(&mut self) {
        let (state, flips_since) = (&mut self.generator.state, &mut self.best.flips_since);
        if flips_since.len() < state.walk.actions.len() {
            flips_since.extend(&state.trail);
        }
        state.trail.clear();
    }

    fn update_best(&mut self) {
        let (state, best) = (&self.generator.state, &mut self.best);
        if state.violation_count == 0 && state.score > best.score + self.tolerance {
            if best.actions.is_empty() || best.flips_since.len() >= state.walk.actions.len() {
                best.actions.clone_from(&state.walk.actions);
            } else {
                best.flips_since
                    .iter()
                    .for_each(|&variable| best.actions[variable as usize] ^= true);
            }
            best.flips_since.clear();
            (best.score, best.is_new) = (state.score, true);
        }
    }

    fn publish(&mut self, incumbent: &Incumbent<S>) -> bool {
        std::mem::take(&mut self.best.is_new) && incumbent.offer(&self.best.actions)
    }

    fn flush_ticks(&mut self, control: &RunControl) -> Result<(), Stopped> {
        control.add_ticks(std::mem::take(&mut self.generator.state.ticks))
    }
}
