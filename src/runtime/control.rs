//! The handle through which every stage of a run sees its limits and shared state.
//!
//! Work is counted in *ticks* of about a nanosecond each. Tick counts are the same on every run, so
//! limits and schedules that use them are deterministic, as those that use the clock are not.

use super::memory::{MemoryAccount, RssProbe};
use super::scheduler::TaskHandle;
use super::termination::Termination;
use super::{ErrorSlot, Interrupt, Statistics, Stopped, Technique, TechniqueSwitches, Techniques};
use std::borrow::Cow;
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Reading the clock costs a few dozen cheap steps, so a loop reads it once in this many.
const STEPS_PER_CHECK: usize = 256;

/// The configuration of a run at its start.
pub(crate) struct RunLimits {
    pub time: Option<Duration>,
    pub memory: u64,
    pub rss_probe: Option<RssProbe>,
    pub interrupt: Interrupt,
    pub disabled: Techniques,
    pub statistics: Option<Statistics>,
}

/// Each `with_*` method derives the control of a subtask, which keeps all limits of its parent. The
/// default has no limits.
#[derive(Clone, Debug, Default)]
pub(crate) struct RunControl {
    pub memory: MemoryAccount,
    pub errors: ErrorSlot,
    pub techniques: TechniqueSwitches,
    termination: Termination,
    /// The ticks since [`with_own_tick_count`](Self::with_own_tick_count).
    tick_count: Arc<AtomicI64>,
    /// Present if this thread shares a core with other tasks.
    task_handle: Option<Arc<TaskHandle>>,
}

impl RunControl {
    /// Starts the clock.
    pub fn new(limits: RunLimits) -> Self {
        let RunLimits { time, memory, rss_probe, interrupt, disabled, statistics } = limits;
        let mut control = Self {
            memory: MemoryAccount::new(memory, rss_probe),
            techniques: TechniqueSwitches { disabled, statistics },
            ..Self::default()
        };
        control.termination.deadline = time.and_then(|limit| Instant::now().checked_add(limit));
        control.termination.add_interrupt(&interrupt);
        control
    }

    /// A control whose only limit is `bytes` of memory.
    pub fn from_memory_limit(bytes: u64) -> Self {
        Self { memory: MemoryAccount::new(bytes, None), ..Self::default() }
    }

    fn derive(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut control = self.clone();
        change(&mut control);
        control
    }

    pub fn with_interrupt(&self, interrupt: &Interrupt) -> Self {
        self.derive(|control| control.termination.add_interrupt(interrupt))
    }

    pub fn with_tick_limit(&self, ticks: f64) -> Self {
        self.derive(|control| control.termination.add_tick_limit(ticks))
    }

    /// Moves the deadline, if there is one, to a `fraction` of the remaining time.
    pub fn with_time_fraction(&self, fraction: f64) -> Self {
        let deadline = self.remaining_time().map(|left| Instant::now() + left.mul_f64(fraction));
        self.derive(|control| control.termination.deadline = deadline)
    }

    /// Restarts [`tick_count`](Self::tick_count) at 0.
    pub fn with_own_tick_count(&self) -> Self {
        self.derive(|control| control.tick_count = Arc::default())
    }

    /// Isolates a task whose error must not terminate the other tasks of the run.
    pub fn with_own_errors(&self) -> Self {
        self.derive(|control| control.errors = ErrorSlot::default())
    }

    /// Limits one of several concurrent searches to `bytes` of the memory.
    pub fn with_memory_share(&self, bytes: u64) -> Self {
        self.derive(|control| control.memory = self.memory.create_child(bytes))
    }

    /// Enables `techniques`, for a caller that cannot work without them.
    pub fn with_required(&self, techniques: &[Technique]) -> Cow<'_, Self> {
        let disabled =
            techniques.iter().copied().fold(self.techniques.disabled, Techniques::without);
        match disabled == self.techniques.disabled {
            true => Cow::Borrowed(self),
            false => Cow::Owned(self.derive(|control| control.techniques.disabled = disabled)),
        }
    }

    /// The control of a new thread, whose ticks are charged to `task_handle`.
    pub(super) fn with_task_handle(self, task_handle: Option<Arc<TaskHandle>>) -> Self {
        Self { task_handle, tick_count: Arc::default(), ..self }
    }

    pub(super) fn task_handle(&self) -> Option<&Arc<TaskHandle>> {
        self.task_handle.as_ref()
    }

    /// Whether this thread shares its core. If so, it may start threads only by `run_scheduled`.
    pub fn is_scheduled(&self) -> bool {
        self.task_handle.is_some()
    }

    /// Waits until each task that shares this core has run for `ticks`, then checks the limits.
    pub fn yield_for(&self, ticks: f64) -> Result<(), Stopped> {
        self.task_handle.iter().for_each(|task| task.yield_for(ticks));
        self.check()
    }

    /// Changes this task's weight in the scheduler.
    pub fn set_weight(&self, weight: f64) {
        self.task_handle.iter().for_each(|task| task.set_weight(weight));
    }

    pub fn tick_count(&self) -> f64 {
        self.tick_count.load(Relaxed) as f64
    }

    /// Charges `ticks`, which may end this task's time slice, then checks the limits.
    pub fn add_ticks(&self, ticks: usize) -> Result<(), Stopped> {
        self.record_ticks(ticks);
        self.check()
    }

    pub(super) fn record_ticks(&self, ticks: usize) {
        self.tick_count.fetch_add(ticks as i64, Relaxed);
        self.termination.charge(ticks);
        self.task_handle.iter().for_each(|task| task.charge(ticks));
    }

    pub fn should_terminate(&self) -> bool {
        self.is_cancelled() || self.termination.is_out_of_ticks()
    }

    fn is_cancelled(&self) -> bool {
        self.termination.is_cancelled() || self.errors.is_set()
    }

    fn stop_reason(&self) -> Stopped {
        if self.errors.is_set() { Stopped::Failed } else { Stopped::LimitReached }
    }

    /// Fails if the task should terminate.
    pub fn check(&self) -> Result<(), Stopped> {
        if self.should_terminate() { Err(self.stop_reason()) } else { Ok(()) }
    }

    /// Calls `check` once in `STEPS_PER_CHECK` values of the loop counter `step`.
    ///
    /// Steps are also counted across loops, or a long series of short loops would never stop. That
    /// count depends on what the thread did before, so tick limits, which must run out at the same
    /// point on every run, go by `step` alone.
    #[inline]
    pub fn check_periodically(&self, step: usize) -> Result<(), Stopped> {
        thread_local!(static STEPS: Cell<usize> = const { Cell::new(0) });
        let ends_period = |step: usize| step % STEPS_PER_CHECK == STEPS_PER_CHECK - 1;
        if ends_period(step) {
            STEPS.set(0);
            return self.check();
        }
        let steps = STEPS.replace(STEPS.get().wrapping_add(1));
        if ends_period(steps) && self.is_cancelled() { Err(self.stop_reason()) } else { Ok(()) }
    }

    /// The time until the deadline, if there is one.
    pub fn remaining_time(&self) -> Option<Duration> {
        self.termination.remaining_time()
    }
}

#[cfg(test)]
impl RunControl {
    /// Disables `techniques`.
    pub fn without(&self, techniques: impl IntoIterator<Item = Technique>) -> Self {
        let disabled = techniques.into_iter().fold(self.techniques.disabled, Techniques::with);
        self.derive(|control| control.techniques.disabled = disabled)
    }

    /// A control without limits that collects statistics.
    pub fn with_statistics() -> Self {
        Self::default().derive(|control| control.techniques.statistics = Some(Default::default()))
    }

    /// A control that terminates after `check_count` checks.
    pub fn after_checks(check_count: i64) -> Self {
        let checks_left = Some(Arc::new(check_count.into()));
        Self::default().derive(|control| control.termination.checks_left = checks_left)
    }

    /// What is left of those checks. It is negative if there were more.
    pub fn checks_left(&self) -> i64 {
        self.termination.checks_left.as_ref().expect("the control counts checks").load(Relaxed)
    }

    /// A control that grants `grant_count` reservations, and denies the next `failure_count`.
    pub fn with_failing_reservations(grant_count: i64, failure_count: i64) -> Self {
        let denied = grant_count..grant_count.saturating_add(failure_count);
        Self { memory: MemoryAccount::with_denied_requests(denied), ..Self::default() }
    }
}
