//! The search for a stratum that has far more profiles than the sampler's runs suggest.
//!
//! If a bottleneck hides a stratum, the runs agree with each other and are all wrong. So each rare
//! stratum gets its own short runs, which are compared with equally short runs on the whole model.
//! The best strata advance to longer runs, as in successive halving (Karnin, Koren and Somekh,
//! 2013).

use super::Sampler;
use super::interval::{Round, log_mean_weight};
use super::runs::Run;
use super::strata::{RareStratum, Stratum, find_rare_strata};
use super::tuning::*;
use crate::model::factors::{Model, Score};
use crate::runtime::sort::{SortByKeys, float_key};
use crate::runtime::{RunControl, Stopped, parallel_map};

impl Sampler {
    /// A stratum of `model` that the runs so far under-represent, and whose count exceeds
    /// `min_ratio` times their estimate of the total. Takes about `ticks` ticks.
    pub fn find_hidden_stratum(
        &mut self,
        model: &Model<i64>,
        min_ratio: f64,
        ticks: f64,
        threads: usize,
        control: &RunControl,
    ) -> Result<Option<Stratum>, Stopped> {
        if self.final_profiles.is_empty() {
            return Ok(None);
        }
        let mut candidates = find_rare_strata(model, &self.final_profiles, control)?;
        let (profile_count, total_sweeps) =
            (self.final_profiles.len(), self.sweep_budget(ticks, control));
        let setup_ticks = SETUP_TICKS_PER_ARC * model.arcs()
            + SETUP_TICKS_PER_INDEX * Self::count_sum_indices(model).unwrap_or(0);
        let setup_sweeps = setup_ticks as f64 / self.ticks_per_sweep;
        for (index, round) in SCREENING_ROUNDS.iter().enumerate() {
            let budget = round.tick_fraction * total_sweeps;
            let candidate_budget =
                budget / (setup_sweeps + (round.run_count * round.sweeps) as f64);
            candidates
                .truncate((candidate_budget as usize).clamp(round.min_strata, round.max_strata));
            if candidates.is_empty() {
                break;
            }
            let baseline_count = round.run_count.max(MIN_RUNS);
            let total_runs = candidates.len() * round.run_count + baseline_count;
            let sweeps = (budget as usize / total_runs).clamp(MIN_SWEEPS, round.sweeps);
            let (log_total, variance) =
                self.measure_baseline(baseline_count, sweeps, threads, control)?;
            let error = libm::sqrt(2.0 * variance / round.run_count as f64);
            // Early rounds keep a stratum unless it is clearly small; the last requires a
            // significant excess.
            let cutoff = match index + 1 == SCREENING_ROUNDS.len() {
                true => SCREENING_ERRORS * error,
                false => -SCREENING_ERRORS * error - SCREENING_SLACK,
            };
            let seeds =
                Vec::from_iter(candidates.iter().map(|_| self.next_random().below(u32::MAX)));
            let estimates = parallel_map(candidates.len(), threads, control, |index, control| {
                let (stratum, seed) = (&candidates[index].stratum, seeds[index].into());
                estimate_stratum(model, stratum, seed, round.run_count, sweeps, control)
            });
            let mut scored = Vec::new();
            for (candidate, estimate) in candidates.into_iter().zip(estimates) {
                let (log_count, is_reached) = estimate?;
                // A stratum that no run reaches may be empty, so it must outweigh all the rest.
                let min_ratio = if is_reached { min_ratio } else { min_ratio.max(1.0) };
                let plausible = plausible_ratio(&candidate, profile_count).max(min_ratio);
                scored.push((log_count - log_total - libm::log(plausible), candidate));
            }
            scored.sort_by_keys(|entry| float_key(-entry.0));
            log::debug!(
                "screened {} strata by {sweeps} sweeps: best excess {:.1}, cutoff {cutoff:.1}",
                scored.len(),
                scored[0].0
            );
            scored.retain(|(excess, _)| *excess > cutoff);
            candidates = scored.into_iter().map(|(_, candidate)| candidate).collect();
        }
        Ok(candidates.into_iter().next().map(|candidate| candidate.stratum))
    }

    /// The log count from short runs on the whole model, and the variance of one run's log weight.
    fn measure_baseline(
        &mut self,
        count: usize,
        sweeps: usize,
        threads: usize,
        control: &RunControl,
    ) -> Result<(f64, f64), Stopped> {
        let mut runs = self.run_discounted(count, sweeps, threads, control)?;
        // A run that outweighs the long ones by violating a factor would mask every stratum.
        runs.retain(|run| run.violation_count == 0 || run.log_weight <= self.log_count);
        if runs.is_empty() {
            return Ok((self.log_count, 0.0));
        }
        Ok((log_mean_weight(&runs).min(self.log_count), Round::new(sweeps, &runs).variance()))
    }

    /// Exactly `count` runs. Part of the penalty of each violated factor is removed, so that a
    /// stratum does not appear empty merely because short runs fail to reach it.
    fn run_discounted(
        &mut self,
        count: usize,
        sweeps: usize,
        threads: usize,
        control: &RunControl,
    ) -> Result<Vec<Run>, Stopped> {
        let mut runs = self.run_batch(count, sweeps, None, threads, control);
        if runs.len() < count {
            return control.check().and(Err(Stopped::OutOfMemory));
        }
        runs.iter_mut().for_each(|run| {
            run.log_weight += UNCERTAINTY_PER_VIOLATION * run.violation_count as f64
        });
        Ok(runs)
    }
}

/// The largest fraction of all profiles that is consistent with the hits among `profile_count`.
fn plausible_ratio(candidate: &RareStratum, profile_count: usize) -> f64 {
    MAX_RATIO_TO_HITS * (candidate.hit_count + 1) as f64 / profile_count as f64
}

/// The logarithm of the count of `stratum`, from `run_count` runs on each of its components, and whether
/// some run on each ends in an allowed profile.
fn estimate_stratum(
    model: &Model<i64>,
    stratum: &Stratum,
    seed: u64,
    run_count: usize,
    sweeps: usize,
    control: &RunControl,
) -> Result<(f64, bool), Stopped> {
    let reduction = stratum.restrict(model, true, control)?;
    if reduction.constant.is_forbidden() {
        return Ok((f64::NEG_INFINITY, false));
    }
    let (mut log_count, mut is_reached) = (0.0, true);
    for (part, seed) in reduction.parts.iter().zip(seed << u32::BITS..) {
        let mut sampler = Sampler::new(&part.model, seed, control)?;
        let mut runs = sampler.run_discounted(run_count, sweeps, 1, control)?;
        if runs.iter().any(|run| run.violation_count == 0) {
            runs.iter_mut()
                .filter(|run| run.violation_count > 0)
                .for_each(|run| run.log_weight = f64::NEG_INFINITY);
        } else {
            is_reached = false;
        }
        log_count += log_mean_weight(&runs);
    }
    Ok((log_count, is_reached))
}
