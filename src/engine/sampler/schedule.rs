//! The annealing schedule: each factor's strength during a run, adapted to earlier runs.

use super::Run;
use super::interval::variance;
use super::layout::Layout;
use super::tuning::*;

pub(super) struct Schedule {
    /// The fraction of a run's sweeps in each stage.
    stage_fractions: [f64; STAGE_COUNT],
    factors: Vec<FactorSchedule>,
}

#[derive(Clone, Copy)]
struct FactorSchedule {
    /// The base-2 logarithm of the factor's number of entries.
    log_size: u8,
    /// Scales the strength. It is raised if runs leave the factor violated.
    multiplier: f32,
}

impl Schedule {
    pub fn new(layout: &Layout) -> Self {
        let factor_schedule = |entries: &[f32]| FactorSchedule {
            log_size: entries.len().ilog2() as u8,
            multiplier: 1.0,
        };
        let factors = layout.distances.iter().map(factor_schedule).collect();
        Self { stage_fractions: [1.0 / STAGE_COUNT as f64; STAGE_COUNT], factors }
    }

    /// The stage and inverse temperature after the fraction `progress` of a run's sweeps. The
    /// inverse temperature grows geometrically from stage to stage.
    pub fn stage_and_beta(&self, mut progress: f64) -> (usize, f64) {
        let mut stage = 0;
        while stage + 1 < STAGE_COUNT && progress > self.stage_fractions[stage] {
            progress -= self.stage_fractions[stage];
            stage += 1;
        }
        let position = (stage as f64 + progress / self.stage_fractions[stage]) / STAGE_COUNT as f64;
        (stage, BETA_SCALE * libm::expm1(position * libm::log1p(FINAL_BETA / BETA_SCALE)))
    }

    /// Each factor's strength at inverse temperature `beta`. The count of a large factor fluctuates
    /// more, so its strength starts more slowly.
    pub fn strengths(&self, beta: f64) -> impl Iterator<Item = f32> {
        let (odds, mut by_size) = (libm::expm1(beta), [f32::NAN; usize::BITS as usize]);
        self.factors.iter().map(move |&FactorSchedule { log_size, multiplier }| {
            let strength = &mut by_size[usize::from(log_size)];
            if strength.is_nan() {
                let damping = libm::exp2(SIZE_EXPONENT * (f64::from(log_size) - 2.0));
                *strength = libm::log1p(odds / damping) as f32;
            }
            (multiplier * *strength).min(MAX_STRENGTH)
        })
    }

    /// A stage's variance falls with its sweeps, so the total is minimal if each stage gets sweeps
    /// in proportion to its standard deviation for one sweep.
    pub fn adapt(&mut self, runs: &[Run]) {
        let need = |stage: usize| {
            let variance =
                variance(&Vec::from_iter(runs.iter().map(|run| run.penalty_deltas[stage])));
            // Violations that last into a late stage are seldom repaired.
            let discount = if stage < FIRST_LATE_STAGE { 1.0 } else { LATE_DISCOUNT };
            discount * libm::sqrt(variance * self.stage_fractions[stage])
        };
        let needs: [f64; STAGE_COUNT] = std::array::from_fn(need);
        let smoothed: [f64; STAGE_COUNT] = std::array::from_fn(|stage| {
            needs[stage.saturating_sub(1)] + needs[stage] + needs[(stage + 1).min(STAGE_COUNT - 1)]
        });
        let total: f64 = smoothed.iter().sum();
        if total > 0.0 {
            let even = UNIFORM_FRACTION / STAGE_COUNT as f64;
            self.stage_fractions =
                smoothed.map(|need| even + (1.0 - UNIFORM_FRACTION) * need / total);
        }
        let step = MULTIPLIER_STEP / (runs.len() * (STAGE_COUNT - FIRST_LATE_STAGE)) as f32;
        for &factor in runs.iter().flat_map(|run| &run.late_violations) {
            let multiplier = &mut self.factors[factor as usize].multiplier;
            *multiplier = (*multiplier + step).min(MAX_MULTIPLIER);
        }
    }
}
