//! Estimates counts and marginals, and draws near-uniform profiles, by annealed importance sampling
//! (Neal, 2001).
//!
//! A *run* starts from the uniform distribution, whose number of profiles is known, and raises the
//! penalty of violated factors sweep by sweep. The accumulated penalty changes give its importance
//! weight, whose expectation is the count.

mod chain;
mod interval;
mod layout;
mod profiles;
mod runs;
mod schedule;
mod screening;
mod strata;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use interval::{EstimateOutcome, Interval};
pub(crate) use profiles::{Marginal, TypicalProfile};
pub(crate) use strata::Stratum;

use crate::model::factors::Model;
use crate::runtime::{MemoryReservation, RunControl, Stopped};
use interval::{Round, log_mean_weight};
use layout::Layout;
use runs::Run;
use schedule::Schedule;
use std::time::{Duration, Instant};
use tuning::*;

pub(crate) struct Sampler {
    layout: Layout,
    schedule: Schedule,
    seed: u64,
    /// The number of random streams used. Each run has its own, so results do not depend on
    /// threads.
    stream_count: u64,
    /// Measured in the last round; the time is wall-clock time with all threads.
    ticks_per_sweep: f64,
    seconds_per_sweep: f64,
    /// The run length for marginals and samples.
    sufficient_sweeps: usize,
    /// The final profiles of the runs behind the estimate and the marginals.
    final_profiles: Vec<Vec<bool>>,
    /// The logarithm of the count that those runs imply.
    log_count: f64,
    _reservation: MemoryReservation,
}

impl Sampler {
    /// The total index range of the weighted sums of `model`. `None` if one exceeds `MAX_INDEX`.
    pub fn count_sum_indices(model: &Model<i64>) -> Option<usize> {
        model.factors.iter().flat_map(|factor| &factor.sum).map(|sum| sum.span(MAX_INDEX)).sum()
    }

    pub fn new(model: &Model<i64>, seed: u64, control: &RunControl) -> Result<Self, Stopped> {
        let distances =
            2 * size_of::<f32>() * Self::count_sum_indices(model).ok_or(Stopped::OutOfMemory)?;
        let _reservation = control
            .memory
            .reserve(BYTES_PER_ARC * (model.arcs() + model.variables.len()) + distances)?;
        let layout = Layout::new(model, control)?;
        let (schedule, ticks_per_sweep, seconds_per_sweep) = (Schedule::new(&layout), 1.0, 0.0);
        Ok(Self {
            layout,
            schedule,
            seed,
            stream_count: 0,
            ticks_per_sweep,
            seconds_per_sweep,
            sufficient_sweeps: MIN_SWEEPS,
            final_profiles: Vec::new(),
            log_count: f64::NEG_INFINITY,
            _reservation,
        })
    }

    /// Runs rounds of more and longer runs, until the interval is at most `width` wide or `ticks`
    /// are used.
    pub fn estimate(
        &mut self,
        width: f64,
        mut ticks: f64,
        threads: usize,
        control: &RunControl,
    ) -> EstimateOutcome {
        let (mut sweeps, mut outcome, mut previous) =
            (FIRST_ROUND_SWEEPS, EstimateOutcome::NothingFound, None);
        let mut is_last = false;
        loop {
            let count = select_run_count(sweeps, previous.as_ref());
            let (length, started) = ((sweeps / count as f64) as usize, Instant::now());
            let runs = self.run_batch(count, length, None, threads, control);
            if 2 * runs.len() < count {
                return outcome;
            }
            let round = Round::new(length, &runs);
            outcome = round.evaluate(previous.as_ref());
            log::debug!("{} runs of {length} sweeps: {outcome:?}", runs.len());
            self.adapt(&round, &runs, started.elapsed());
            ticks -= runs.iter().map(|run| run.ticks).sum::<f64>();
            (self.final_profiles, self.log_count) = (Vec::new(), f64::NEG_INFINITY);
            self.keep_final_profiles(runs);
            // The last round uses all remaining ticks. Estimating the bias takes two rounds.
            let sweep_budget = self.sweep_budget(ticks, control);
            let excess = if let EstimateOutcome::Within(interval) = outcome {
                (interval.high - interval.low) / width
            } else {
                f64::INFINITY
            };
            if is_last || excess <= 1.0 || previous.is_some() && sweep_budget < 2.0 * sweeps {
                return outcome;
            }
            let required_sweeps = SWEEP_SAFETY_FACTOR * excess * excess * sweeps;
            is_last = sweep_budget
                < required_sweeps.min((ROUND_GROWTH + ROUND_GROWTH * ROUND_GROWTH / 2.0) * sweeps);
            sweeps = (2.0 * sweeps).max(if is_last {
                sweep_budget
            } else {
                required_sweeps.min(ROUND_GROWTH * sweeps)
            });
            previous = Some(round);
        }
    }

    fn adapt(&mut self, round: &Round, runs: &[Run], time: Duration) {
        let sufficient = (round.sweeps as f64 * round.variance() / SUFFICIENT_VARIANCE) as usize;
        let is_reliable =
            2 * runs.iter().filter(|run| run.violation_count == 0).count() > runs.len();
        let sufficient = if is_reliable { sufficient.min(round.sweeps) } else { round.sweeps };
        self.sufficient_sweeps = sufficient.max(MIN_SWEEPS);
        self.schedule.adapt(runs);
        let sweeps = (runs.len() * round.sweeps) as f64;
        self.ticks_per_sweep = runs.iter().map(|run| run.ticks).sum::<f64>() / sweeps;
        self.seconds_per_sweep = time.as_secs_f64() / sweeps;
    }

    /// Stores the final profiles of `runs`, except those with too many violations to have any
    /// weight.
    fn keep_final_profiles(&mut self, mut runs: Vec<Run>) {
        let max_violations =
            MAX_VIOLATION_RATIO * runs.iter().map(|run| run.violation_count).min().unwrap_or(0);
        runs.retain(|run| run.violation_count <= max_violations);
        self.log_count = self.log_count.max(log_mean_weight(&runs));
        self.final_profiles.extend(runs.into_iter().map(|run| run.actions));
    }

    /// The number of sweeps that fit in `ticks`. The clock matters only if they would miss the
    /// deadline.
    fn sweep_budget(&self, ticks: f64, control: &RunControl) -> f64 {
        let seconds = control
            .remaining_time()
            .map_or(f64::INFINITY, |remaining| MAX_TIME_FRACTION * remaining.as_secs_f64());
        (ticks / self.ticks_per_sweep).min(seconds / self.seconds_per_sweep)
    }
}

/// The number of runs among which a round's `sweeps` are divided. More runs reveal rare cases, and
/// longer runs have less bias.
fn select_run_count(sweeps: f64, previous: Option<&Round>) -> usize {
    let length = previous
        .map_or(0.0, |round| round.sweeps as f64 * round.variance() / MAX_LOG_WEIGHT_VARIANCE);
    let runs = (libm::sqrt(sweeps) / ROOT_SWEEPS_PER_RUN).min(sweeps / length);
    // An even number keeps two threads busy.
    MIN_RUNS.max(2 * (runs / 2.0) as usize)
}
