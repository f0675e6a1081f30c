//! The oracle for general games. It tests a set by two searches: for an equilibrium with too few
//! investors, and for any equilibrium.

use super::cascade::Cascade;
use super::oracle::{
    Bounds, Cut, Separation, SeparationOracle, Witness, goal_filter, ignore_subtask_limit,
};
use crate::analysis::explanation::find_explanation;
use crate::game::Game;
use crate::game::check::{check_with, verification_error};
use crate::game::question::{Answer, Filter, Options, Question, Status};
use crate::runtime::error::Result;
use crate::runtime::random::Random;
use crate::runtime::sort::SortByKeys;
use crate::runtime::{RunControl, Stopped};
use crate::solve::{minimise_deviators, solve};

/// The test of one set may take this fraction of a round's ticks.
const TEST_TICK_FRACTION: f64 = 0.25;
/// The cascade heuristic gets this fraction of a round's ticks.
const CASCADE_TICK_FRACTION: f64 = 0.5;
/// The number of random players that a move tries to add.
const ADDITIONS_PER_MOVE: usize = 3;
/// The ticks of a search, per player and edge, that it does not count itself.
const TICKS_PER_ARC: usize = 500;

pub(super) struct GeneralOracle<'a> {
    game: &'a Game,
    reach: usize,
    filter: &'a Filter,
    options: Options,
    /// The cascade heuristic, and its best set.
    cascade: Cascade,
    suggested: Bounds,
    /// Whether the relaxation is solved, and whether the best set is known to be minimal.
    is_relaxed: bool,
    is_minimal: bool,
    random: Random,
}

impl<'a> GeneralOracle<'a> {
    pub fn new(
        game: &'a Game,
        reach: usize,
        filter: &'a Filter,
        options: &Options,
        cascade: Cascade,
    ) -> Self {
        Self {
            game,
            reach,
            filter,
            options: options.for_parts(),
            cascade,
            suggested: Bounds::default(),
            is_relaxed: false,
            is_minimal: false,
            random: Random::new(0),
        }
    }

    /// An equilibrium that passes `filter`, if there is one.
    fn equilibrium(
        &self,
        filter: &Filter,
        control: &RunControl,
    ) -> Result<Option<Vec<bool>>, Stopped> {
        let (game, question) = (self.game, &Question::equilibria(filter));
        control.add_ticks(TICKS_PER_ARC * (game.players() + game.network().edge_count()))?;
        if filter.investors(game.players()).is_empty() {
            return Ok(None);
        }
        let answer = solve(game, question, &self.options.within(control));
        match answer.map_err(|error| control.errors.record(error))? {
            Answer { status, profile, .. } if status.is_proved() => Ok(profile),
            _ => Err(stop_reason(control)),
        }
    }

    /// The investors of `profile` who would deviate unless they were forced.
    fn deviators(&self, profile: &[bool], control: &RunControl) -> Result<Vec<usize>, Stopped> {
        let assessment = check_with(self.game, profile, self.filter)
            .map_err(|error| control.errors.record(error))?;
        Ok(assessment.deviations.iter().map(|deviation| deviation.player).collect())
    }

    /// Solves the relaxation that asks only for one equilibrium to reach the goal: the minimum number
    /// of deviators of such a profile is a lower bound. Forcing all its investors gives a feasible
    /// set.
    fn relax(&mut self, bounds: &mut Bounds, control: &RunControl) -> Result<(), Stopped> {
        let filter = &goal_filter(self.filter, &[], self.reach);
        if filter.investors(self.game.players()).is_empty() {
            bounds.is_infeasible = true;
            return Ok(());
        }
        let answer = minimise_deviators(self.game, filter, &self.options.within(control));
        let Answer { status, profile, bound, .. } =
            answer.map_err(|error| control.errors.record(error))?;
        (self.is_relaxed, bounds.is_infeasible) = (status.is_proved(), status == Status::None);
        bounds.bound = bounds.bound.max(bound.map_or(0, |value| value.to_f64() as usize));
        let Some(profile) = profile else { return Ok(()) };
        let (deviators, stubborn) =
            (self.deviators(&profile, control)?, self.filter.stubborn(profile.len()));
        // Put the best-responding players first, for `shrink` to remove.
        let mut forced = Vec::from_iter(
            (0..profile.len()).filter(|&player| profile[player] && !stubborn[player]),
        );
        forced.sort_by_keys(|player| deviators.binary_search(player).is_ok());
        self.is_minimal &= !bounds.is_improved_by(forced.len());
        bounds.offer(Witness { forced, profile });
        self.separate(&deviators, &[], control)?
            .into_iter()
            .for_each(|witness| bounds.offer(witness));
        Ok(())
    }

    /// Tests the best set of the cascade. Every equilibrium contains the cascade, but there may be
    /// none.
    fn try_cascade(
        &mut self,
        bounds: &mut Bounds,
        ticks: f64,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        ignore_subtask_limit(
            self.cascade.improve(&mut self.suggested, CASCADE_TICK_FRACTION * ticks, control),
            control,
        )?;
        let suggested = self.suggested.best.as_ref().map(|best| best.forced.clone());
        if let Some(forced) = suggested.filter(|forced| bounds.is_improved_by(forced.len()))
            && let Ok(witness) = self.separate(&forced, &[], &control.with_tick_limit(ticks))?
        {
            bounds.offer(witness);
            self.is_minimal = false;
        }
        Ok(())
    }

    /// Removes blocks of `forced` while the rest stays feasible, halving the block `length` as in
    /// delta debugging. Returns whether every test finished.
    fn shrink(
        &mut self,
        mut forced: Vec<usize>,
        mut length: usize,
        bounds: &mut Bounds,
        ticks: f64,
        control: &RunControl,
    ) -> Result<bool, Stopped> {
        let mut is_complete = true;
        while length > 0 {
            let mut start = 0;
            while start < forced.len() && !bounds.is_solved() {
                let rest = [&forced[..start], &forced[forced.len().min(start + length)..]].concat();
                match self.separate(
                    &rest,
                    &[],
                    &control.with_tick_limit(TEST_TICK_FRACTION * ticks),
                ) {
                    Ok(Ok(witness)) => {
                        bounds.offer(witness);
                        forced = rest;
                    }
                    Ok(Err(_)) => start += length,
                    Err(Stopped::LimitReached) if !control.should_terminate() => {
                        (start, is_complete) = (start + length, false)
                    }
                    Err(stopped) => return Err(stopped),
                }
            }
            length /= 2;
        }
        Ok(is_complete)
    }

    /// Makes the best set minimal, then repeatedly adds random players and removes the redundant
    /// ones.
    fn run_local_search(
        &mut self,
        bounds: &mut Bounds,
        ticks: f64,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        let actions = self.filter.actions(self.game.players());
        while let Some(best) = bounds.best.as_ref().filter(|_| !bounds.is_solved()) {
            let mut forced = best.forced.clone();
            if !self.is_minimal {
                let length = forced.len();
                self.is_minimal = self.shrink(forced, length, bounds, ticks, control)?;
                control.check()?;
                continue;
            }
            self.random.shuffle(&mut forced);
            for _ in 0..ADDITIONS_PER_MOVE {
                let player = self.random.position(&actions);
                forced.extend(
                    (actions[player].is_none() && !forced.contains(&player)).then_some(player),
                );
            }
            if self.separate(&forced, &[], control)?.is_ok() {
                self.shrink(forced, 1, bounds, ticks, control)?;
            }
        }
        Ok(())
    }
}

impl SeparationOracle for GeneralOracle<'_> {
    fn improve(
        &mut self,
        bounds: &mut Bounds,
        ticks: f64,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        if !self.is_relaxed {
            ignore_subtask_limit(self.relax(bounds, &control.with_tick_limit(ticks)), control)?;
        }
        ignore_subtask_limit(self.try_cascade(bounds, ticks, control), control)?;
        self.run_local_search(bounds, ticks, &control.with_tick_limit(ticks))
    }

    fn separate(
        &mut self,
        forced: &[usize],
        _: &[bool],
        control: &RunControl,
    ) -> Result<Separation, Stopped> {
        let filter = goal_filter(self.filter, forced, 0);
        if let Some(max_count) = self.reach.checked_sub(1) {
            let max_investors =
                Some(filter.max_investors.map_or(max_count, |limit| limit.min(max_count)));
            // This profile stays an equilibrium as long as its deviators are forced and its
            // abstainers are not.
            if let Some(counterexample) =
                self.equilibrium(&Filter { max_investors, ..filter.clone() }, control)?
            {
                let hitting =
                    (0..counterexample.len()).filter(|&player| !counterexample[player]).collect();
                return Ok(Err(Cut { given: self.deviators(&counterexample, control)?, hitting }));
            }
        }
        if let Some(profile) = self.equilibrium(&filter, control)? {
            return Ok(Ok(Witness { forced: forced.into(), profile }));
        }
        let conflict = find_explanation(self.game, &filter, control);
        match conflict.status {
            Status::None => Ok(Err(Cut { given: forced.into(), hitting: conflict.players })),
            Status::Found => Err(control.errors.record(verification_error(
                "claims that there is no equilibrium, but the SAT solver found one",
            ))),
            _ => Err(stop_reason(control)),
        }
    }

    fn is_monotone(&self) -> bool {
        false
    }
}

/// A search that ends unsolved before `control` terminates has run out of memory.
fn stop_reason(control: &RunControl) -> Stopped {
    control.check().err().unwrap_or(Stopped::OutOfMemory)
}
