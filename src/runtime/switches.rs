//! Which techniques a run may use, and the statistics of their use.

use super::statistics::Timer;
use super::{Statistics, Technique, Techniques};

#[derive(Clone, Debug, Default)]
pub(crate) struct TechniqueSwitches {
    pub(super) disabled: Techniques,
    pub(super) statistics: Option<Statistics>,
}

impl TechniqueSwitches {
    pub fn is_enabled(&self, technique: Technique) -> bool {
        !self.disabled.contains(technique)
    }

    /// Counts a run of `technique`, and times it until the result is dropped.
    #[must_use]
    pub fn start_timer(&self, technique: Technique) -> Option<Timer<'_>> {
        self.statistics.as_ref().map(|statistics| statistics.start(technique))
    }

    /// Runs `work`, counted and timed, unless `technique` is disabled.
    pub fn run_if_enabled<T>(&self, technique: Technique, work: impl FnOnce() -> T) -> Option<T> {
        self.is_enabled(technique).then(|| {
            let _timer = self.start_timer(technique);
            work()
        })
    }

    /// Counts what `technique` achieved: variables fixed, factors removed or questions solved.
    pub fn record_success(&self, technique: Technique, success_count: usize) {
        if let Some(statistics) = &self.statistics {
            statistics.record_success(technique, success_count);
        }
    }

    #[cfg(test)]
    pub fn usage(&self, technique: Technique) -> super::Usage {
        self.statistics.as_ref().expect("the control collects statistics").usage_of(technique)
    }
}
