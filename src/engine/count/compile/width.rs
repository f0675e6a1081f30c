//! Limits on the number of states per step.

use crate::engine::count::tuning::{MIN_WIDTH, STEPS_AT_FULL_WIDTH};
use crate::runtime::RunControl;
use std::time::{Duration, Instant};

/// The policy for a step with too many states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    /// Fail beyond this number of states, or beyond the memory limit.
    Exact(usize),
    /// Drop the states with the lowest estimated counts beyond this number, which gives a lower
    /// bound.
    Beam(usize),
    /// Drop states only as needed to meet the time and memory limits.
    Adaptive,
}

pub(super) struct WidthLimiter {
    pub width: Width,
    /// Whether no state has been dropped.
    pub is_exact: bool,
    /// The number of states processed so far.
    pub states: usize,
    /// The number of variables still to be decided.
    pub undecided: usize,
    started: Instant,
    /// The time reserved for the upper bound, once the count is inexact.
    reserved_time: Duration,
}

impl WidthLimiter {
    pub fn new(width: Width, undecided: usize) -> Self {
        let (started, reserved_time) = (Instant::now(), Duration::ZERO);
        Self { width, is_exact: true, states: 0, undecided, started, reserved_time }
    }

    /// The maximum number of states of `words` words from which the next step may start.
    pub fn max_states(&self, words: usize, control: &RunControl) -> usize {
        // An exact run assumes that few steps are this wide. Otherwise all steps get equal
        // resources.
        let steps = self.undecided.max(1);
        let steps = if self.is_exact { steps.min(STEPS_AT_FULL_WIDTH) } else { 2 * steps };
        // A step holds up to three new states for each old one, and adds two arcs to the diagram.
        let by_memory = control.memory.available() as usize / (24 * (words + 3) + 8 * steps);
        let limit = match (self.width, control.remaining_time()) {
            (Width::Exact(max_states) | Width::Beam(max_states), _) => max_states,
            (Width::Adaptive, None) => usize::MAX,
            (Width::Adaptive, Some(remaining)) => {
                let seconds_per_state =
                    self.started.elapsed().as_secs_f64() / self.states.max(1) as f64;
                let time = remaining.saturating_sub(self.reserved_time).as_secs_f64();
                ((time / seconds_per_state / steps as f64) as usize).max(MIN_WIDTH)
            }
        };
        limit.min(by_memory).max(1)
    }

    /// Records that states are dropped. Returns whether the policy permits that.
    pub fn mark_inexact(&mut self, control: &RunControl) -> bool {
        if std::mem::take(&mut self.is_exact) {
            self.reserved_time = control.remaining_time().unwrap_or_default() / 2;
        }
        !matches!(self.width, Width::Exact(_))
    }
}
