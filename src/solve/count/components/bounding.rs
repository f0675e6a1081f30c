//! Bounds on a component that is too wide to count, in rounds of growing width.

use super::component::Component;
use super::partial_count::PartialCount;
use super::tuning::*;
use crate::engine::count::{self, BoundLimits};
use crate::engine::sampler::{Sampler, TypicalProfile};
use crate::model::factors::Score;
use crate::runtime::{RunControl, Technique};
use crate::solve::optimize::feasibility;
use crate::solve::run::Run;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

/// Bounds the unfinished components, each from the width that it has reached.
pub(super) fn widen_bounds(run: &Run, components: &mut [&mut Component]) {
    let widths = std::iter::successors(Some(FIRST_BOUND_WIDTH), |width| Some(width * BOUND_GROWTH));
    let fits = |&width: &usize| {
        (width * run.threads) as u64 <= run.control.memory.available() / BYTES_PER_BOUND_STATE
    };
    for width in widths.take_while(|&width| width <= MAX_BOUND_WIDTH).take_while(fits) {
        components.iter_mut().for_each(|component| component.tighten_bounds(run, width));
    }
}

impl Component {
    pub fn tighten_bounds(&mut self, run: &Run, width: usize) {
        let is_needed = self.goal.has_bounds() && self.count.lower != self.count.upper;
        if !is_needed || self.bound_width >= width || run.control.should_terminate() {
            return;
        }
        let control = &run.control;
        control.techniques.run_if_enabled(Technique::CountBounds, || {
            let before = self.count.upper.bits() - self.count.lower.bits();
            self.bound_below(run, width);
            self.bound_above(run, width);
            let bits = [&self.count.lower, &self.count.upper].map(BigUint::bits);
            log::debug!("width {width}: bounds of {bits:?} bits");
            control
                .techniques
                .record_success(Technique::CountBounds, (bits[1] - bits[0] < before).into());
        });
        if !control.should_terminate() {
            self.bound_width = width;
        }
    }

    fn bound_below(&mut self, run: &Run, width: usize) {
        if self.is_relaxation {
            return;
        }
        let mobility = &self.draw_witness(run, width);
        let (limits, control) = (BoundLimits::new(width, run.threads), &run.control);
        let bound = |witness: &Vec<bool>| {
            count::lower_bound(&self.part.model, witness, mobility, limits, control).ok()
        };
        let lower = self.witness.as_ref().and_then(bound).unwrap_or_default();
        log::debug!("lower {} bits", lower.bits());
        self.merge(PartialCount { lower, upper: self.count.upper.clone(), diagram: None });
        // If patches have few profiles, as on a small dense network, enumeration gives a better
        // bound.
        let (ticks, max_count) = (LISTING_TICKS_PER_WIDTH * width as f64, LISTED_PER_WIDTH * width);
        if self.count.lower < max_count.into() && width > FIRST_BOUND_WIDTH {
            self.count_sampled_profiles(run, max_count, &control.with_tick_limit(ticks));
        }
        if self.count.lower < MAX_ENUMERATED.min(width as u64).into()
            && width > FIRST_BOUND_WIDTH
            && !self.has_budget()
        {
            self.count_by_sat(run, MAX_ENUMERATED, &control.with_tick_limit(ticks));
        }
    }

    /// Counts the distinct profiles that the sampler visits, up to `max_count`. Profiles with
    /// different hashes are distinct.
    fn count_sampled_profiles(&mut self, run: &Run, max_count: usize, control: &RunControl) {
        let mut seen = FxHashSet::default();
        control.techniques.run_if_enabled(Technique::TypicalProfile, || {
            let _reservation = control.memory.reserve(max_count * BYTES_PER_LISTED)?;
            Sampler::new(&self.part.model, 0, &run.control)?
                .collect_distinct_profiles(&mut seen, max_count, control)
        });
        self.merge(PartialCount {
            lower: seen.len().into(),
            upper: self.count.upper.clone(),
            diagram: None,
        });
    }

    fn bound_above(&mut self, run: &Run, width: usize) {
        let limits = BoundLimits::new(width, run.threads);
        if !self.has_budget()
            && let Ok(upper) = count::upper_bound(&self.part.model, limits, &run.control)
        {
            log::debug!("upper {} bits", upper.bits());
            self.merge(PartialCount { lower: BigUint::ZERO, upper, diagram: None });
        }
    }

    /// Draws a near-uniform profile for a round of this `width`, and returns each variable's
    /// mobility. Such a profile has far more feasible neighbours than the first that a search
    /// finds.
    pub fn draw_witness(&mut self, run: &Run, width: usize) -> Vec<f32> {
        let (model, control) = (&self.part.model, &run.control);
        let ticks = WITNESS_TICKS_PER_WIDTH * width as f64;
        let sweeps = width.min((ticks / TICKS_PER_SWEPT_ARC / model.arcs() as f64) as usize);
        let sweeps = sweeps.clamp(*WITNESS_SWEEPS.start(), *WITNESS_SWEEPS.end());
        let draw = || Sampler::new(model, sweeps as u64, control)?.draw_typical(sweeps, control);
        let Some(Ok(TypicalProfile { actions: hint, mobility })) =
            control.techniques.run_if_enabled(Technique::TypicalProfile, draw)
        else {
            return vec![0.0; model.variables.len()];
        };
        let is_allowed = !model.score(&hint).is_forbidden();
        control.techniques.record_success(Technique::TypicalProfile, is_allowed.into());
        let repair = || {
            feasibility::solve(
                &run.single_threaded().with_tick_limit(ticks),
                model,
                &hint,
                feasibility::Effort::Heuristic,
            )
        };
        let found = if is_allowed {
            Some(hint)
        } else {
            repair().ok().and_then(|outcome| Some(outcome.best?.actions))
        };
        found.into_iter().for_each(|witness| self.set_witness(witness));
        mobility
    }
}
