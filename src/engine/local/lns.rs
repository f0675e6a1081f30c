//! Large neighbourhood search (Shaw, "Using constraint programming and local search methods to
//! solve vehicle routing problems", 1998).
//!
//! Each step fixes many variables to the incumbent's actions, and the DP optimises the others. The
//! neighbourhood contains the incumbent, so a step never worsens it, and it can flip many players
//! at once where no chain of flips improves.

use super::tuning::lns as tuning;
use crate::engine::dp;
use crate::engine::search::{Incumbent, Solution};
use crate::model::factors::{Model, Score};
use crate::model::presolve::{PresolveLevel, simplify};
use crate::runtime::random::Random;
use crate::runtime::{RunControl, Stopped, Technique};
use std::collections::VecDeque;

/// Which variables a step leaves free.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Neighbourhood {
    /// Connected regions that share no factor, and so are solved independently.
    Regions,
    /// Fixes only a random sample of the variables with this action. Among equilibria these force
    /// most others, and the free ones can span the whole network.
    FixSample(bool),
}

pub(super) struct Lns<S> {
    neighbourhood: Neighbourhood,
    /// The region size, or the odds that a variable is left free. It grows while the DP stays
    /// cheap.
    size: f64,
    /// The DP's work limit per variable. It grows while nothing improves.
    work_per_variable: f64,
    random: Random,
    /// The result of the last step. Continuing from an equally good profile explores plateaus.
    last: Option<Solution<S>>,
}

impl<S: Score> Lns<S> {
    pub fn new(neighbourhood: Neighbourhood) -> Self {
        let size = if neighbourhood == Neighbourhood::Regions {
            tuning::INITIAL_REGION_SIZE
        } else {
            tuning::INITIAL_ODDS
        };
        Self {
            neighbourhood,
            size,
            work_per_variable: tuning::INITIAL_WORK_PER_VARIABLE,
            random: Random::new(0),
            last: None,
        }
    }

    /// Makes steps for about `ticks` ticks. Returns whether `incumbent` improved.
    pub fn improve(&mut self, ticks: f64, incumbent: &Incumbent<S>, control: &RunControl) -> bool {
        let (_timer, end) =
            (control.techniques.start_timer(Technique::Lns), control.tick_count() + ticks);
        let mut has_improved = false;
        // Ticks are charged even without an incumbent profile, or this task would never yield.
        while control.tick_count() < end && control.add_ticks(tuning::TICKS_PER_STEP).is_ok() {
            let Some(best) = incumbent.best() else { break };
            let start = self.last.take().filter(|last| last.score >= best.score).unwrap_or(best);
            let Ok(found) = self.run_step(incumbent.model, &start, control) else { break };
            self.last = found;
            has_improved |= incumbent.accept(self.last.clone());
        }
        control.techniques.record_success(Technique::Lns, has_improved.into());
        has_improved
    }

    /// A profile at least as good as `start`.
    fn run_step(
        &mut self,
        model: &Model<S>,
        start: &Solution<S>,
        control: &RunControl,
    ) -> Result<Option<Solution<S>>, Stopped> {
        control.add_ticks(tuning::TICKS_PER_ARC * model.arcs())?;
        let is_free = match self.neighbourhood {
            Neighbourhood::Regions => self.select_regions(model),
            Neighbourhood::FixSample(fixed_action) => {
                let (random, probability) = (&mut self.random, self.size / (1.0 + self.size));
                start
                    .actions
                    .iter()
                    .map(|&action| action != fixed_action || random.fraction() < probability)
                    .collect()
            }
        };
        let fixed = (0..).zip(start.actions.iter().copied()).filter(|&(v, _)| !is_free[v as usize]);
        let reduction =
            simplify(model, &fixed.collect::<Vec<_>>(), PresolveLevel::AllProfiles, control)?;
        let (mut actions, mut skipped) = (start.actions.clone(), false);
        for part in &reduction.parts {
            let (size, memory) = (part.variables.len(), control.memory.available());
            control.add_ticks(tuning::TICKS_PER_VARIABLE * size)?;
            let max_work = self.work_per_variable * (tuning::EXTRA_VARIABLES + size) as f64;
            let plan = dp::Plan::search(&part.model, max_work, memory, control)?;
            let Some(plan) = plan.filter(|plan| plan.fits(memory)) else {
                skipped = true;
                continue;
            };
            let outcome = dp::solve(&part.model, &plan, control);
            if let Some(best) = outcome.best.as_ref().filter(|_| outcome.is_proved()) {
                part.scatter(&best.actions, &mut actions);
            }
        }
        self.size *= if skipped { tuning::SHRINKAGE } else { tuning::GROWTH };
        self.size = self.size.min(is_free.len() as f64).max(tuning::MIN_SIZE);

        let found = Solution::evaluate(model, actions);
        let score = found.as_ref().map_or(S::FORBIDDEN, |found| found.score.clone());
        debug_assert!(
            score >= start.score,
            "LNS lowered the score from {:?} to {score:?}",
            start.score
        );
        if score == start.score {
            self.work_per_variable =
                (tuning::WORK_GROWTH * self.work_per_variable).min(tuning::MAX_WORK_PER_VARIABLE);
        }
        Ok(found)
    }

    /// For each variable, whether it is free. Regions grow from random seeds and share no factor,
    /// so one step solves many of them independently.
    fn select_regions(&mut self, model: &Model<S>) -> Vec<bool> {
        let factors_of = model.factors_of();
        let mut seeds: Vec<u32> = (0..factors_of.len() as u32).collect();
        self.random.shuffle(&mut seeds);
        let mut claimed_by = vec![None; model.factors.len()];
        let (mut is_seen, mut is_free) = (vec![false; seeds.len()], vec![false; seeds.len()]);
        for seed in seeds {
            let (mut queue, mut size) = (VecDeque::from([seed]), 0.0);
            while let Some(variable) = queue.pop_front().filter(|_| size < self.size) {
                let factors = &factors_of[variable as usize];
                let is_available =
                    |&factor: &u32| claimed_by[factor as usize].is_none_or(|by| by == seed);
                let was_seen = std::mem::replace(&mut is_seen[variable as usize], true);
                if was_seen || !factors.iter().all(is_available) {
                    continue;
                }
                is_free[variable as usize] = true;
                size += 1.0;
                for &factor in factors {
                    if claimed_by[factor as usize].replace(seed).is_none() {
                        queue.extend(model.factors[factor as usize].scope());
                    }
                }
            }
        }
        is_free
    }
}
