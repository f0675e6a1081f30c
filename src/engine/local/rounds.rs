//! Local search as an engine: rounds of growing length, with adaptive operator selection.
//!
//! Operators share the ticks by stride scheduling, and one that improves the incumbent gains
//! weight.

use super::anneal::Annealer;
use super::lns::{Lns, Neighbourhood};
use super::tuning::*;
use super::weighting::Weighting;
use crate::engine::search::{Context, Engine, Incumbent, StallDetector};
use crate::game::question::Method;
use crate::model::factors::{Factor, Model, ModelFeatures, ObjectiveKind, Role, Score};
use crate::runtime::{MemoryReservation, Priority, RunControl, Stopped, Technique};
use std::time::Instant;

pub(crate) enum LocalSearch {
    /// Runs beside exact searches that may not finish. Its scheduler weight follows its success.
    /// Machines that search the same model need different seeds.
    Adaptive { seed: u64 },
    /// Runs at a fixed low weight: beside a stage that is certain to finish and must not be
    /// delayed, or on a case while another task runs the adaptive search on the whole game.
    Background,
}

impl<S: Score> Engine<S> for LocalSearch {
    fn select_priority(
        &self,
        model: &Model<S>,
        features: &ModelFeatures,
        cx: &Context,
    ) -> Option<Priority> {
        let techniques = [Technique::Annealing, Technique::Weighting, Technique::Lns];
        let is_enabled =
            techniques.into_iter().any(|technique| cx.control.techniques.is_enabled(technique));
        let is_long = (features.is_large || features.has_duality_gap() && model.limits().is_some())
            && matches!(self, Self::Adaptive { .. });
        let weight = if is_long { INITIAL_TASK_WEIGHT_IF_LONG } else { INITIAL_TASK_WEIGHT };
        let head_start = HEAD_START_TICKS_PER_ENTRY * model.entries() as f64;
        let priority = Priority::from_weight(weight)
            .with_head_start(head_start)
            .with_first_slice(FIRST_SLICE_TICKS_PER_ENTRY * model.entries());
        (model.objective_kind == ObjectiveKind::Sum && is_enabled).then_some(priority)
    }

    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        let (model, control) = (incumbent.model, &cx.control);
        let reservation = control.memory.reserve(Annealer::bytes(model))?;
        let seed = if let Self::Adaptive { seed } = *self { seed } else { 0 };
        let annealer = Annealer::new(model).with_seed(seed);
        let mut search = Rounds { incumbent, annealer, weighting: None, reservation };
        let (mut operators, mut idle_rounds, start_time) =
            (search.create_operators(control), 0, Instant::now());
        if control.techniques.is_enabled(Technique::Annealing)
            && search.find_initial_profile(control)
        {
            cx.record_method(Method::LocalSearch);
        }
        let mut seconds_per_tick =
            start_time.elapsed().as_secs_f64() / control.tick_count().max(1.0);
        let seconds =
            control.remaining_time().map_or(f64::INFINITY, |remaining| remaining.as_secs_f64());
        let initial_phase_ticks = INITIAL_PHASE_TICKS.min(INITIAL_PHASE_TICKS_PER_SECOND * seconds);
        let mut stall_detector = StallDetector::new();
        loop {
            control.check()?;
            let next = operators
                .iter_mut()
                .min_by(|a, b| a.virtual_finish_time().total_cmp(&b.virtual_finish_time()));
            let Some(state) = next else { return Ok(()) };
            let (start_time, start_ticks) = (Instant::now(), control.tick_count());
            let length = RoundLength::new(
                state.length,
                seconds_per_tick,
                search.annealer.sweep_ticks(),
                control,
            );
            if length.sweeps < MIN_SWEEPS {
                return Ok(());
            }
            let has_improved = search.run_round(state, &length, control);
            let ticks = (control.tick_count() - start_ticks).max(1.0);
            log::debug!(
                "{:?} for {ticks:.1e} ticks: primal bound {:?}",
                state.operator,
                incumbent.primal_bound()
            );
            seconds_per_tick = start_time.elapsed().as_secs_f64() / ticks;
            state.record(ticks, has_improved);
            idle_rounds = if has_improved { 0 } else { idle_rounds + 1 };
            if has_improved {
                cx.record_method(Method::LocalSearch);
            }
            if matches!(self, Self::Adaptive { .. }) && control.tick_count() > initial_phase_ticks {
                let is_stalled =
                    stall_detector.is_stalled(incumbent.gap(&incumbent.dual_bound()), control);
                let idle_weight = if is_stalled { STALLED_TASK_WEIGHT } else { IDLE_TASK_WEIGHT };
                control.set_weight(if idle_rounds < MAX_IDLE_ROUNDS {
                    IMPROVING_TASK_WEIGHT
                } else {
                    idle_weight
                });
            }
        }
    }

    fn is_exact(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Operator {
    /// Anneal the best profile.
    Reheat,
    /// Anneal at a high temperature, alternately from all-invest and all-abstain. If investing pays
    /// only in groups, a low temperature never leads from one group to another.
    Restart,
    /// Flip whole groups in the best profile.
    Regroup,
    Weighting,
    /// Re-optimise parts of the best profile exactly.
    Lns(Neighbourhood),
}

/// The scheduling state of one operator.
struct OperatorState<S> {
    operator: Operator,
    /// Its weight before rewards.
    base_weight: f64,
    rounds: usize,
    /// Its consecutive rounds without an improvement.
    idle_rounds: usize,
    /// Its ticks so far, each divided by its weight at the time, and the ticks of its next round.
    virtual_time: f64,
    length: f64,
    /// The adaptive state of an LNS operator.
    lns: Option<Lns<S>>,
}

impl<S> OperatorState<S> {
    /// The virtual time at which its next round would end. The operator with the earliest runs
    /// next.
    fn virtual_finish_time(&self) -> f64 {
        self.virtual_time + self.length / self.weight()
    }

    fn weight(&self) -> f64 {
        match self.idle_rounds {
            0 if self.rounds > 0 => REWARD_FACTOR * self.base_weight,
            ..MAX_OPERATOR_IDLE_ROUNDS => self.base_weight,
            _ => IDLE_OPERATOR_WEIGHT,
        }
    }

    fn record(&mut self, ticks: f64, has_improved: bool) {
        self.rounds += 1;
        self.idle_rounds = if has_improved { 0 } else { self.idle_rounds + 1 };
        self.virtual_time += ticks / self.weight();
        self.length *= ROUND_GROWTH;
    }
}

/// The length of a round. An interrupted annealing schedule is of little use, so it fits the time
/// limit.
struct RoundLength {
    ticks: f64,
    seconds: f64,
    /// The estimated number of sweeps that fit.
    sweeps: f64,
}

impl RoundLength {
    /// A round of `ticks`, or of all the remaining time if at `seconds_per_tick` no longer round
    /// would fit after it.
    fn new(ticks: f64, seconds_per_tick: f64, sweep_ticks: f64, control: &RunControl) -> Self {
        let remaining =
            control.remaining_time().map_or(f64::INFINITY, |remaining| remaining.as_secs_f64());
        let seconds = (MAX_TIME_FRACTION * remaining
            - RESERVED_SWEEPS * sweep_ticks * seconds_per_tick)
            .max(remaining / 2.0);
        let is_last = remaining < (1.0 + ROUND_GROWTH) * ticks * seconds_per_tick;
        let sweeps = if is_last { seconds / seconds_per_tick } else { ticks } / sweep_ticks;
        Self { ticks: if is_last { f64::INFINITY } else { ticks }, seconds, sweeps }
    }

    /// The fraction of `REHEAT_FLIP_RATE` from which a round this short can recover.
    fn flip_rate_scale(&self) -> f64 {
        (self.sweeps / SWEEPS_FOR_FULL_FLIP_RATE).min(1.0).powi(2)
    }

    /// A function that rises from 0 now to 1 at the end of the round.
    fn progress<'a>(&'a self, control: &'a RunControl) -> impl Fn() -> f64 + 'a {
        let (start_time, start_ticks) = (Instant::now(), control.tick_count());
        move || {
            ((control.tick_count() - start_ticks) / self.ticks)
                .max(start_time.elapsed().as_secs_f64() / self.seconds)
        }
    }
}

struct Rounds<'a, S> {
    incumbent: &'a Incumbent<'a, S>,
    annealer: Annealer<'a, S>,
    /// Created on first use.
    weighting: Option<Weighting<'a, S>>,
    reservation: MemoryReservation,
}

impl<S: Score> Rounds<'_, S> {
    fn create_operators(&self, control: &RunControl) -> Vec<OperatorState<S>> {
        let uses_annealing = control.techniques.is_enabled(Technique::Annealing);
        // A flip would affect every variable of a factor over the whole game.
        let is_local =
            self.incumbent.model.factors.iter().all(|factor| factor.role != Role::WholeGame);
        let has_hard_constraints = is_local && !self.annealer.is_soft();
        // Annealing at a penalty suffices for covering constraints that need one investor.
        let needs_several = |factor: &Factor<S>| factor.entries.get(1).is_some_and(S::is_forbidden);
        let is_multicover = is_local && self.incumbent.model.factors.iter().any(needs_several);
        let uses_weighting =
            (has_hard_constraints || is_multicover) && !self.incumbent.model.is_weighted();
        let uses_lns = is_local && control.techniques.is_enabled(Technique::Lns);
        let candidates = [
            (Operator::Reheat, 1.0, uses_annealing),
            (Operator::Restart, RESTART_WEIGHT, uses_annealing),
            (Operator::Regroup, REGROUP_WEIGHT, uses_annealing),
            (
                Operator::Weighting,
                CONSTRAINT_WEIGHTING_WEIGHT,
                uses_weighting && control.techniques.is_enabled(Technique::Weighting),
            ),
            (Operator::Lns(Neighbourhood::Regions), REGION_LNS_WEIGHT, uses_lns),
            (
                Operator::Lns(Neighbourhood::FixSample(true)),
                FIXING_LNS_WEIGHT,
                uses_lns && has_hard_constraints,
            ),
            (
                Operator::Lns(Neighbourhood::FixSample(false)),
                FIXING_LNS_WEIGHT,
                uses_lns && has_hard_constraints,
            ),
        ];
        let length = (FIRST_ROUND_SWEEPS * self.annealer.sweep_ticks()).max(MIN_ROUND_TICKS);
        let state = |(operator, base_weight, is_enabled): (Operator, f64, bool)| {
            is_enabled.then_some(OperatorState {
                operator,
                base_weight,
                idle_rounds: 0,
                rounds: 0,
                virtual_time: 0.0,
                length,
                lns: None,
            })
        };
        candidates.into_iter().filter_map(state).collect()
    }

    /// Hill-climbs from the best profile and, if it cannot be repaired, from all-invest and
    /// all-abstain.
    fn find_initial_profile(&mut self, control: &RunControl) -> bool {
        let (_timer, size) = (
            control.techniques.start_timer(Technique::Annealing),
            self.incumbent.model.variables.len(),
        );
        let mut has_improved = false;
        for start in [self.incumbent.warm_start(), vec![true; size], vec![false; size]] {
            has_improved |= self.annealer.hill_climb(&start, self.incumbent, control);
            if self.annealer.is_allowed() || control.should_terminate() {
                break;
            }
        }
        control.techniques.record_success(Technique::Annealing, has_improved.into());
        has_improved
    }

    /// Runs one round of an operator. Returns whether the incumbent improved.
    fn run_round(
        &mut self,
        state: &mut OperatorState<S>,
        length: &RoundLength,
        control: &RunControl,
    ) -> bool {
        let (incumbent, model) = (self.incumbent, self.incumbent.model);
        let (start, flip_rate) = match state.operator {
            Operator::Reheat => {
                (incumbent.warm_start(), Some(REHEAT_FLIP_RATE * length.flip_rate_scale()))
            }
            Operator::Regroup => (incumbent.warm_start(), None),
            Operator::Restart => (
                vec![state.rounds.is_multiple_of(2); model.variables.len()],
                Some(RESTART_FLIP_RATE),
            ),
            Operator::Lns(neighbourhood) => {
                let lns = state.lns.get_or_insert_with(|| Lns::new(neighbourhood));
                return lns.improve(state.length, incumbent, control);
            }
            Operator::Weighting => {
                let Some(unweighted) = model.unweighted() else { return false };
                let _timer = control.techniques.start_timer(Technique::Weighting);
                // It can stop at any point, so a tick limit suffices.
                let round_control = &control.with_tick_limit(state.length);
                let randomises = state.idle_rounds > 0 && state.rounds % 2 == 1;
                return self
                    .reservation
                    .resize(Annealer::bytes(model) + Weighting::bytes(model))
                    .is_ok()
                    && self.weighting.get_or_insert_with(|| Weighting::new(unweighted)).improve(
                        incumbent,
                        randomises,
                        round_control,
                    );
            }
        };
        let (_timer, progress) =
            (control.techniques.start_timer(Technique::Annealing), length.progress(control));
        let has_improved = self.annealer.hill_climb(&start, incumbent, control)
            | match flip_rate {
                Some(flip_rate) => self.annealer.anneal(flip_rate, progress, incumbent, control),
                None => self.annealer.regroup(progress, incumbent, control),
            };
        control.techniques.record_success(Technique::Annealing, has_improved.into());
        has_improved
    }
}
