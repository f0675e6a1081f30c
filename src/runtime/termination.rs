//! The conditions that end a search: a deadline, interrupts and tick limits.

use super::Interrupt;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// A disjunction of termination conditions. Clones share their tick limits. The default never holds.
#[derive(Clone, Debug, Default)]
pub(super) struct Termination {
    pub deadline: Option<Instant>,
    interrupts: Vec<Interrupt>,
    /// The ticks left of each limit. Unlike the deadline, they run out at the same point on every run.
    ticks_left: Vec<Arc<AtomicI64>>,
    /// For tests, a deterministic clock: the number of checks before it expires.
    #[cfg(test)]
    pub checks_left: Option<Arc<AtomicI64>>,
}

impl Termination {
    pub fn add_interrupt(&mut self, interrupt: &Interrupt) {
        if !self.interrupts.iter().any(|own| own.is(interrupt)) {
            self.interrupts.push(interrupt.clone());
        }
    }

    pub fn add_tick_limit(&mut self, ticks: f64) {
        self.ticks_left.push(Arc::new(AtomicI64::new(ticks as i64)));
    }

    pub fn charge(&self, ticks: usize) {
        self.ticks_left.iter().for_each(|left| _ = left.fetch_sub(ticks as i64, Relaxed));
    }

    pub fn is_out_of_ticks(&self) -> bool {
        self.ticks_left.iter().any(|left| left.load(Relaxed) < 0)
    }

    /// Whether an interrupt is raised or the deadline has passed.
    pub fn is_cancelled(&self) -> bool {
        #[cfg(test)]
        if self.checks_left.as_ref().is_some_and(|left| left.fetch_sub(1, Relaxed) <= 0) {
            return true;
        }
        self.interrupts.iter().any(Interrupt::is_raised)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn remaining_time(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}
