//! Primal heuristics: rounding, diving, and relaxation induced neighbourhood search (RINS; Danna,
//! Rothberg and Le Pape, 2005).

use super::MipSearch;
use crate::engine::branch_and_cut::program::Fixing;
use crate::engine::branch_and_cut::relaxation::Relaxation;
use crate::engine::branch_and_cut::tuning::{
    DIVE_FIXING_FRACTION, DP_TICKS_PER_ENTRY, HEURISTIC_EFFORT, INTEGRALITY_TOLERANCE,
    RINS_TICKS_PER_ENTRY,
};
use crate::engine::node_dp;
use crate::engine::search::Incumbent;
use crate::model::factors::{Model, Score};
use crate::model::presolve::{PresolveLevel, Reduction, simplify};
use crate::runtime::random::Random;
use crate::runtime::sort::{SortByKeys, float_key};
use crate::runtime::{RunControl, Stopped, Technique};

pub(super) struct Heuristics<'a, S> {
    incumbent: &'a Incumbent<'a, S>,
    random: Random,
    /// The tick count at which `improve` is next due.
    next_run_tick: f64,
    /// The consecutive calls of `improve` without an improvement.
    failure_count: u32,
}

impl<'a, S: Score> Heuristics<'a, S> {
    pub fn new(incumbent: &'a Incumbent<'a, S>) -> Self {
        Self { incumbent, random: Random::new(0), next_run_tick: 0.0, failure_count: 0 }
    }

    /// The same schedule for a `thread` whose tick count starts at 0.
    pub fn for_thread(&self, thread: usize, control: &RunControl) -> Self {
        Self {
            random: Random::new(1 + thread as u64),
            next_run_tick: self.next_run_tick - control.tick_count(),
            ..*self
        }
    }

    /// Offers the rounded LP solution, which is optimal for the node if it was integral.
    pub fn round(&self, lp: &Relaxation) {
        self.incumbent.offer(&lp.round_actions(self.incumbent.model.variables.len()));
    }

    pub fn is_due(&self, control: &RunControl) -> bool {
        control.tick_count() >= self.next_run_tick
    }

    pub fn improve(&mut self, lp: &Relaxation, search: &MipSearch) -> Result<(), Stopped> {
        let (control, primal_bound, start) =
            (search.control, self.incumbent.primal_bound(), search.control.tick_count());
        let dived = control
            .techniques
            .run_if_enabled(Technique::Diving, || self.dive(lp, control))
            .transpose()?
            .flatten();
        if let Some(dived) = &dived {
            control
                .techniques
                .record_success(Technique::Diving, self.incumbent.offer(dived).into());
            let point: Vec<f64> = dived.iter().map(|&action| action.into()).collect();
            self.run_rins(&point, &self.incumbent.warm_start(), search)?;
        }
        self.run_rins(&lp.point, &dived.unwrap_or_else(|| self.incumbent.warm_start()), search)?;
        self.failure_count =
            if self.incumbent.primal_bound() > primal_bound { 0 } else { self.failure_count + 1 };
        let pause =
            (control.tick_count() - start) / HEURISTIC_EFFORT * f64::from(1 + self.failure_count);
        self.next_run_tick = control.tick_count() + pause;
        Ok(())
    }

    /// Fixes the largest fractional actions to 1 and re-solves, until the solution is integral.
    fn dive(
        &mut self,
        lp: &Relaxation,
        control: &RunControl,
    ) -> Result<Option<Vec<bool>>, Stopped> {
        let (variables, no_cutoff) = (self.incumbent.model.variables.len(), i128::MIN / 2);
        let Ok(_reservation) =
            control.memory.reserve(Relaxation::estimate_bytes(lp.program, lp.cuts()))
        else {
            return Ok(None);
        };
        let mut lp = lp.clone();
        lp.end_cutting();
        if lp.solve(no_cutoff, control)?.is_none() {
            return Ok(None);
        }
        loop {
            let noisy = |column: usize| (lp.point[column] + 0.1 * self.random.fraction(), column);
            let mut ranked: Vec<_> =
                lp.fractional_columns().filter(|&c| c < variables).map(noisy).collect();
            if ranked.is_empty() {
                return Ok(Some(lp.round_actions(variables)));
            }
            ranked.sort_by_keys(|entry| float_key(-entry.0));
            ranked.truncate(1 + (DIVE_FIXING_FRACTION * ranked.len() as f64) as usize);
            let (before, first) = (lp.domain.trail().len(), Fixing::new(ranked[0].1, true));
            for (_, column) in ranked {
                let kept = lp.domain.trail().len();
                if !lp.domain.fix(Fixing::new(column, true)) {
                    lp.domain.undo(kept);
                }
            }
            if lp.domain.trail().len() == before || lp.solve(no_cutoff, control)?.is_none() {
                lp.domain.undo(before);
                if !lp.domain.fix(first.opposite()) || lp.solve(no_cutoff, control)?.is_none() {
                    return Ok(None);
                }
            }
        }
    }

    /// Fixes the actions on which `point` and `profile` agree, and searches the rest under a tick
    /// limit.
    fn run_rins(&self, point: &[f64], profile: &[bool], search: &MipSearch) -> Result<(), Stopped> {
        if search.is_nested || !search.control.techniques.is_enabled(Technique::Rins) {
            return Ok(());
        }
        let _timer = search.control.techniques.start_timer(Technique::Rins);
        let agrees = |&(v, action): &(u32, bool)| {
            (point[v as usize] - f64::from(action)).abs() < INTEGRALITY_TOLERANCE
        };
        let fixings: Vec<_> = (0..).zip(profile.iter().copied()).filter(agrees).collect();
        let Reduction { mut actions, constant, parts, .. } =
            simplify(self.incumbent.model, &fixings, PresolveLevel::AnOptimum, search.control)?;
        for part in &parts {
            let control =
                &search.control.with_tick_limit(RINS_TICKS_PER_ENTRY * part.model.entries() as f64);
            part.scatter(&solve_part(&part.model, part.gather(profile), control), &mut actions);
        }
        let is_better = !constant.is_forbidden() && self.incumbent.offer(&actions);
        search.control.techniques.record_success(Technique::Rins, is_better.into());
        search.control.check()
    }
}

/// The best profile of `model` that a DP or a search finds, or else `start`.
fn solve_part<S: Score>(model: &Model<S>, start: Vec<bool>, control: &RunControl) -> Vec<bool> {
    let incumbent = &Incumbent::new(model);
    incumbent.offer(&start);
    let control = &incumbent.until_proved(control);
    let max_ticks = DP_TICKS_PER_ENTRY * (100 + model.entries()) as f64;
    match node_dp::solve(model, max_ticks, control.memory.limit(), control) {
        Ok(Some(solved)) => incumbent.adopt(solved),
        _ => _ = MipSearch { threads: 1, is_nested: true, control }.solve(incumbent),
    }
    incumbent.best().map_or(start, |best| best.actions)
}
