//! The restart schedule of searches that cannot be suspended: rounds of growing tick limits.

use std::time::Duration;

/// Geometrically growing tick limits, so that the restarts cost a constant factor.
#[derive(Clone, Copy)]
pub(crate) struct RestartSchedule {
    /// The tick limit of each search in the first round.
    pub initial_ticks: f64,
    /// The first limit is lowered so that the time limit covers at least this many searches.
    pub min_run_count: f64,
    pub growth: f64,
}

impl RestartSchedule {
    /// The tick limit of each round, without end.
    pub fn tick_limits(self, time_limit: Option<Duration>) -> impl Iterator<Item = f64> {
        let affordable =
            time_limit.map_or(f64::INFINITY, |limit| limit.as_nanos() as f64 / self.min_run_count);
        let first = self.initial_ticks.min(affordable).max(1.0);
        std::iter::successors(Some(first), move |ticks| Some(ticks * self.growth))
    }
}
