//! Marginals, samples and typical profiles, from the final states of runs.

use super::Sampler;
use super::interval::{effective_sample_size, log_sum_exp};
use super::tuning::*;
use crate::runtime::{RunControl, Stopped, TickBuffer};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

pub(crate) struct TypicalProfile {
    pub actions: Vec<bool>,
    /// For each variable, the fraction of sweeps in which it flips at `MOBILITY_BETA`.
    pub mobility: Vec<f32>,
}

/// The fraction of allowed profiles in which a variable invests, with its standard error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Marginal {
    pub mean: f64,
    pub error: f64,
}

impl Sampler {
    /// Estimates each variable's marginal from runs of about `ticks` in total. Requires at least
    /// two runs that end in an allowed profile.
    pub fn estimate_marginals(
        &mut self,
        ticks: f64,
        threads: usize,
        control: &RunControl,
    ) -> Option<Vec<Marginal>> {
        let sweeps = (self.sweep_budget(ticks, control)
            / (1.0 + 1.0 / SWEEPS_PER_AVERAGING_SWEEP as f64)) as usize;
        let count =
            (sweeps / self.sufficient_sweeps).clamp(*MARGINAL_RUNS.start(), *MARGINAL_RUNS.end());
        let length = (sweeps / count).clamp(MIN_SWEEPS, self.sufficient_sweeps);
        let mut runs = self.run_batch(
            count,
            length,
            Some(length / SWEEPS_PER_AVERAGING_SWEEP),
            threads,
            control,
        );
        runs.retain(|run| run.violation_count == 0);
        // Flatten the weights: on a large model one run would dominate, for reasons remote from
        // most variables.
        let mut weights = Vec::from_iter(runs.iter().map(|run| run.log_weight));
        let min_effective = MAX_FLATTENED_RUNS.min(MIN_EFFECTIVE_FRACTION * runs.len() as f64);
        while effective_sample_size(&weights) < min_effective {
            weights.iter_mut().for_each(|weight| *weight /= 2.0);
        }
        let (total, effective) = (log_sum_exp(&weights), effective_sample_size(&weights));
        let weights = Vec::from_iter(weights.iter().map(|weight| libm::exp(weight - total)));
        let marginal = |variable: usize| {
            let seen = runs.iter().map(|run| f64::from(run.mean_actions[variable])).zip(&weights);
            let mean: f64 = seen.clone().map(|(mean_action, weight)| weight * mean_action).sum();
            let deviations = seen.map(|(mean_action, weight)| weight * (mean_action - mean));
            let variance = deviations.map(|deviation| deviation * deviation).sum::<f64>()
                * effective
                / (effective - 1.0);
            // An action that no run has shown may still have the weight of one run.
            Marginal {
                mean: mean.clamp(0.0, 1.0),
                error: libm::hypot(libm::sqrt(variance), 1.0 / (effective + 2.0)),
            }
        };
        let marginals =
            (effective > 1.5).then(|| (0..self.layout.owned_arcs.len()).map(marginal).collect());
        self.keep_final_profiles(runs);
        marginals
    }

    /// Draws an allowed profile by importance resampling from a few runs. `None` if
    /// `MAX_FAILED_RUNS` runs yield none.
    pub fn draw(
        &mut self,
        threads: usize,
        control: &RunControl,
    ) -> Result<Option<Vec<bool>>, Stopped> {
        let count = (TICKS_PER_SAMPLE / self.ticks_per_sweep) as usize / self.sufficient_sweeps;
        let count = count.clamp(*RUNS_PER_SAMPLE.start(), *RUNS_PER_SAMPLE.end());
        let mut allowed = Vec::new();
        for _ in 0..MAX_FAILED_RUNS / count {
            let runs = self.run_batch(count, self.sufficient_sweeps, Some(0), threads, control);
            control.check()?;
            allowed.extend(runs.into_iter().filter(|run| run.violation_count == 0));
            if allowed.len() >= count {
                break;
            }
        }
        // The Gumbel-max trick selects a run in proportion to its weight.
        let mut random = self.next_random();
        let perturbed = allowed
            .iter()
            .map(|run| (run.log_weight - libm::log(-libm::log(random.fraction())), run));
        let chosen = perturbed.max_by(|a, b| a.0.total_cmp(&b.0));
        Ok(chosen.map(|(_, run)| {
            run.mean_actions.iter().map(|&mean_action| mean_action > 0.5).collect()
        }))
    }

    /// The final profile of a run of `sweeps` sweeps, after best responses. It resembles a uniform
    /// draw, and is allowed unless the responses cycle.
    pub fn draw_typical(
        &mut self,
        sweeps: usize,
        control: &RunControl,
    ) -> Result<TypicalProfile, Stopped> {
        let (random, tick_buffer) = (self.next_random(), &mut TickBuffer::new(control));
        let (mut chain, _) = self.anneal(sweeps, random, tick_buffer)?;
        chain.respond_until_stable(tick_buffer)?;
        let (actions, mut last) = (chain.invests.clone(), chain.invests.clone());
        let (mut mobility, sweeps) =
            (vec![0.0; actions.len()], (sweeps / 2).max(MIN_MOBILITY_SWEEPS));
        chain.set_strengths(self.schedule.strengths(MOBILITY_BETA));
        for _ in 0..sweeps {
            chain.sweep(tick_buffer)?;
            for ((mobility, last), &now) in mobility.iter_mut().zip(&mut last).zip(&chain.invests) {
                *mobility += f32::from(std::mem::replace(last, now) != now) / sweeps as f32;
            }
        }
        Ok(TypicalProfile { actions, mobility })
    }

    /// Adds to `seen` the hash of each allowed profile that short runs visit, until it has
    /// `max_count` or the runs stop finding new ones.
    pub fn collect_distinct_profiles(
        &mut self,
        seen: &mut FxHashSet<u64>,
        max_count: usize,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        let (tick_buffer, mut sweeps) = (&mut TickBuffer::new(control), MIN_SWEEPS);
        let mut idle_runs = 0;
        while seen.len() < max_count && idle_runs < MAX_IDLE_RUNS + seen.len() {
            let (random, before) = (self.next_random(), seen.len());
            let (mut chain, run) = self.anneal(sweeps, random, tick_buffer)?;
            sweeps += if run.violation_count > 0 { sweeps / 8 } else { 0 };
            let mut idle = 0;
            while idle < MAX_IDLE_SWEEPS && seen.len() < max_count {
                let is_allowed = chain.violated_factors().next().is_none();
                let is_new = is_allowed && seen.insert(FxBuildHasher.hash_one(&chain.invests));
                idle = if is_new { 0 } else { idle + 1 };
                chain.sweep(tick_buffer)?;
            }
            idle_runs = if seen.len() > before { 0 } else { idle_runs + 1 };
        }
        Ok(())
    }
}
