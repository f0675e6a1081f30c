//! Annealing runs, from the uniform distribution to the constrained one.

use super::Sampler;
use super::chain::Chain;
use super::tuning::*;
use crate::runtime::random::Random;
use crate::runtime::{RunControl, Stopped, TickBuffer, parallel_map};

pub(super) struct Run {
    /// The logarithm of the importance weight.
    pub log_weight: f64,
    /// The amount that each stage subtracted from `log_weight`.
    pub penalty_deltas: [f64; STAGE_COUNT],
    /// The number of factors that forbid the final profile.
    pub violation_count: usize,
    /// If there are violations, the number of leaders that best responses then flip.
    pub repair_distance: usize,
    /// The factors violated at the start of each late stage, concatenated.
    pub late_violations: Vec<u32>,
    /// For each variable, its mean action over the averaging sweeps.
    pub mean_actions: Vec<f32>,
    /// The final profile, before any averaging sweeps.
    pub actions: Vec<bool>,
    pub ticks: f64,
}

impl Run {
    /// The most by which `log_weight` may overestimate the allowed profiles near the final one. A
    /// violated factor can free many variables, about half of which a repair must flip.
    pub fn max_overestimate(&self) -> f64 {
        let violation_uncertainty = UNCERTAINTY_PER_VIOLATION * self.violation_count as f64;
        violation_uncertainty.max(
            UNCERTAINTY_PER_REPAIRED_LEADER * self.repair_distance as f64 - violation_uncertainty,
        )
    }
}

impl Sampler {
    pub(super) fn next_random(&mut self) -> Random {
        self.stream_count += 1;
        Random::new(self.seed).stream(self.stream_count)
    }

    /// Makes `count` runs, and returns those that finish before `control` terminates. With
    /// `averaging_sweeps`, which may be 0, runs without violations also record `mean_actions`.
    pub(super) fn run_batch(
        &mut self,
        count: usize,
        sweeps: usize,
        averaging_sweeps: Option<usize>,
        threads: usize,
        control: &RunControl,
    ) -> Vec<Run> {
        let (first, size) = (self.stream_count + 1, self.layout.owned_arcs.len());
        self.stream_count += count as u64;
        let retained_bytes =
            count * (size_of::<bool>() + averaging_sweeps.map_or(0, |_| size_of::<f32>()));
        let Ok(_reservation) =
            control.memory.reserve(size * (retained_bytes + threads * BYTES_PER_VARIABLE))
        else {
            return Vec::new();
        };
        let run = |index: usize, control: &RunControl| {
            let (control, random) = (
                &control.with_own_tick_count(),
                Random::new(self.seed).stream(first + index as u64),
            );
            let mut tick_buffer = TickBuffer::new(control);
            let (mut chain, mut run) = self.anneal(sweeps, random, &mut tick_buffer)?;
            if let Some(sweeps) = averaging_sweeps.filter(|_| run.violation_count == 0) {
                run.mean_actions = average_actions(chain, sweeps, &mut tick_buffer)?;
            } else if averaging_sweeps.is_none() && run.violation_count > 0 {
                chain.respond_until_stable(&mut tick_buffer)?;
                let has_flipped = |&&leader: &&u32| {
                    chain.invests[leader as usize] != run.actions[leader as usize]
                };
                run.repair_distance = self.layout.leaders.iter().filter(has_flipped).count();
            }
            drop(tick_buffer);
            Ok(Run { ticks: control.tick_count(), ..run })
        };
        parallel_map(count, threads, control, run).into_iter().flatten().collect()
    }

    pub(super) fn anneal(
        &self,
        sweeps: usize,
        random: Random,
        tick_buffer: &mut TickBuffer,
    ) -> Result<(Chain<'_>, Run), Stopped> {
        let mut chain = Chain::new(&self.layout, random);
        let (mut penalty_deltas, mut late_violations, mut last_stage) =
            ([0.0; STAGE_COUNT], Vec::new(), 0);
        for sweep in 1..=sweeps {
            let (stage, beta) = self.schedule.stage_and_beta(sweep as f64 / sweeps as f64);
            tick_buffer.add_ticks(TICKS_PER_SWEEP)?;
            penalty_deltas[stage] += chain.set_strengths(self.schedule.strengths(beta));
            chain.sweep(tick_buffer)?;
            if stage > last_stage && stage >= FIRST_LATE_STAGE {
                late_violations.extend(chain.violated_factors());
            }
            last_stage = stage;
        }
        let log_profile_count = self.layout.leaders.len() as f64 * std::f64::consts::LN_2;
        let (log_weight, violation_count) = (
            log_profile_count - penalty_deltas.iter().sum::<f64>(),
            chain.violated_factors().count(),
        );
        let (actions, mean_actions) = (chain.invests.clone(), Vec::new());
        Ok((
            chain,
            Run {
                log_weight,
                penalty_deltas,
                violation_count,
                repair_distance: 0,
                late_violations,
                mean_actions,
                actions,
                ticks: 0.0,
            },
        ))
    }
}

/// Each variable's mean action over the allowed profiles among the current one and those after each
/// of `sweeps` further sweeps.
fn average_actions(
    mut chain: Chain,
    sweeps: usize,
    tick_buffer: &mut TickBuffer,
) -> Result<Vec<f32>, Stopped> {
    let (mut sums, mut profiles) = (vec![0.0; chain.invests.len()], 0.0);
    for sweep in 0..=sweeps {
        if sweep > 0 {
            chain.sweep(tick_buffer)?;
        }
        if chain.violated_factors().next().is_none() {
            sums.iter_mut()
                .zip(&chain.invests)
                .for_each(|(sums, &invests)| *sums += f32::from(invests));
            profiles += 1.0;
        }
    }
    Ok(sums.into_iter().map(|sums| sums / profiles).collect())
}
