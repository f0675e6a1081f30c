//! What each stage does on one component.

use super::CountGoal;
use super::component::Component;
use super::partial_count::PartialCount;
use super::tuning::*;
use crate::engine::count::{self, Width};
use crate::engine::dp::TICKS_PER_COUNTING_MOVE;
use crate::game::question::Method;
use crate::runtime::Technique;
use crate::runtime::error::Result;
use crate::solve::optimize::feasibility::{self, Effort};
use crate::solve::optimize::plan::cheap_dp_work;
use crate::solve::run::Run;
use num_bigint::BigUint;

impl Component {
    /// Finishes a narrow component, and bounds a wide one.
    pub fn run_first_pass(&mut self, run: &Run) -> Result<()> {
        if run.control.should_terminate() {
            return Ok(());
        } else if run.options.method != Method::Auto {
            return self.count_by_selected_method(run, 2);
        }
        let (size, arcs) = (self.part.variables.len(), self.part.model.arcs());
        if !self.has_budget() {
            self.try_dp(run, cheap_dp_work(&self.part.model));
            // Building the search of a large, dense component takes longer than its first bounds.
            if arcs <= MAX_FIRST_PASS_ARCS.max(MAX_FIRST_PASS_ARCS_PER_VARIABLE * size) {
                self.try_search(run);
            }
        }
        self.tighten_bounds(run, FIRST_BOUND_WIDTH);
        Ok(())
    }

    /// Tries the search if the first pass skipped it, and finds a profile or proves that there is
    /// none.
    pub fn run_second_pass(&mut self, run: &Run) -> Result<()> {
        if run.control.should_terminate() {
            return Ok(());
        }
        if self.search.is_none() {
            self.try_search(run);
        }
        if !self.is_finished() && self.count.lower == BigUint::ZERO {
            self.draw_witness(run, 0);
        }
        if !self.is_finished() && self.count.lower == BigUint::ZERO {
            // The profile affects later stages, so it is found on one thread to keep the samples
            // deterministic.
            let hint = vec![false; self.part.variables.len()];
            let found =
                feasibility::solve(&run.single_threaded(), &self.part.model, &hint, Effort::Full)?;
            if found.best.is_none() && found.is_proved() {
                self.merge(PartialCount::exactly(BigUint::ZERO));
            }
            found.best.into_iter().for_each(|best| self.set_witness(best.actions));
        }
        Ok(())
    }

    fn try_search(&mut self, run: &Run) {
        if !self.is_finished() && run.allows(Technique::Diagram) {
            self.search = self.new_search(run).ok();
            let ticks = if self.predicted_ticks().is_finite() {
                f64::INFINITY
            } else {
                UNORDERED_FIRST_PASS_TICKS
            };
            self.count_by_diagram(
                run,
                Width::Exact(FIRST_PASS_WIDTH),
                &run.control.with_tick_limit(ticks),
            );
        }
    }

    pub fn run_long_search(&mut self, run: &Run) {
        self.try_dp(
            run,
            (self.predicted_ticks() / TICKS_PER_COUNTING_MOVE as f64).min(MAX_DP_WORK),
        );
        let may_be_few =
            self.count.lower < MAX_ENUMERATED.into() && self.predicted_ticks() > CHEAP_SEARCH_TICKS;
        if !self.is_finished() && may_be_few {
            self.count_by_sat(run, MAX_ENUMERATED, &run.control.with_tick_limit(ENUMERATION_TICKS));
        }
        let max_work = LOOKAHEAD_TICKS.min(self.predicted_ticks());
        if !self.is_finished()
            && self.count.lower < ((max_work / TICKS_PER_PROFILE) as u64).into()
            && self.predicted_ticks() > CHEAP_SEARCH_TICKS
            && let Some(ticks) = self.estimate_lookahead_ticks(run, max_work)
        {
            self.count_by_diagram(
                run,
                Width::Exact(usize::MAX),
                &run.control.with_tick_limit(ticks / 2.0),
            );
            if !self.is_finished() {
                self.count_by_lookahead(
                    run,
                    u64::MAX,
                    &run.control.with_tick_limit(LOOKAHEAD_OVERRUN * ticks),
                );
            }
        }
        self.count_by_diagram(run, Width::Adaptive, &run.control);
    }

    /// The methods that give the exact count within any memory limit, but may take exponential
    /// time.
    pub fn run_fallback(&mut self, run: &Run) {
        let (model, control) = (&self.part.model, &run.control);
        let is_few = self.count.lower < MAX_ENUMERATED.into();
        if is_few {
            self.count_by_sat(run, MAX_ENUMERATED, control);
        } else if self.goal == CountGoal::Total && self.search.is_some() {
            let count = || count::count_by_conditioning(model, run.threads, control);
            if let Some(Ok(profiles)) =
                control.techniques.run_if_enabled(Technique::Conditioning, count)
            {
                control.techniques.record_success(Technique::Conditioning, 1);
                self.merge(PartialCount::exactly(profiles));
            }
        }
        if is_few && !self.is_finished() && self.count.lower >= MAX_ENUMERATED.into() {
            return self.run_fallback(run);
        }
        if !self.is_finished() && !self.count_by_lookahead(run, u64::MAX, control) {
            self.count_by_sat(run, u64::MAX, control);
        }
    }
}
