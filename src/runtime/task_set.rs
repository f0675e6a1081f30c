//! Runs many searches under one limit, so that hard ones do not starve the others.
//!
//! A few searches run concurrently in time slices, and repeat no work. If more remain than the memory
//! can hold, they run in sequence, and restart in rounds of geometrically growing tick limits.

use super::message::log_message;
use super::{
    Interrupt, Priority, RestartSchedule, RunControl, ScheduledTask, max_thread_count,
    run_scheduled,
};
use crate::runtime::error::Result;
use std::time::Duration;

/// The maximum number of concurrent tasks.
const MAX_CONCURRENT_TASKS: usize = 12;
/// The approximate number of threads that one task starts.
const THREADS_PER_TASK: usize = 6;
/// The initial footprints of concurrent tasks may sum to the memory limit divided by this.
const FOOTPRINT_MEMORY_DIVISOR: u64 = 4;
/// Each concurrent task may grow to the memory limit divided by this.
const TASK_MEMORY_DIVISOR: u64 = 2;
/// Many runs too short for a proof are worth less than a few that finish.
const RESTARTS: RestartSchedule =
    RestartSchedule { initial_ticks: 1e9, min_run_count: 8.0, growth: 4.0 };

/// Indexed tasks, and their results so far.
pub(crate) trait TaskSet: Sync {
    /// Whether `task` needs no more work. The result of another task may have solved it.
    fn is_solved(&self, task: usize) -> bool;

    /// Runs `task` until it ends or `control` terminates, and stores its result.
    fn run_task(&self, task: usize, control: &RunControl) -> Result<()>;
}

/// Runs the `open` tasks, in that order, until each is solved or has failed. Each needs `footprint`
/// bytes to start.
pub(crate) fn run_tasks(
    task_set: &dyn TaskSet,
    mut open: Vec<usize>,
    footprint: usize,
    (cores, time_limit): (usize, Option<Duration>),
    control: &RunControl,
) -> Result<()> {
    let capacity = control.memory.limit() / FOOTPRINT_MEMORY_DIVISOR / footprint.max(1) as u64;
    let mut max_concurrent = (capacity.min(MAX_CONCURRENT_TASKS as u64) as usize)
        .min(max_thread_count() / THREADS_PER_TASK);
    let mut tick_limits = RESTARTS.tick_limits(time_limit);
    let mut has_any_ended = false;
    while !open.is_empty() && !control.should_terminate() {
        if (2..=max_concurrent).contains(&open.len()) {
            run_concurrently(task_set, &open, cores, control);
            // Retry the remaining tasks in sequence, each with all the memory.
            (max_concurrent, has_any_ended) = (1, true);
        } else {
            let tick_limit = tick_limits.next().filter(|_| open.len() > 1).unwrap_or(f64::INFINITY);
            for task in std::mem::take(&mut open) {
                let task_control =
                    &control.with_tick_limit(tick_limit).with_memory_share(control.memory.limit());
                if !task_set.is_solved(task) && !control.should_terminate() {
                    match task_set.run_task(task, task_control) {
                        // Keep the results of the earlier tasks.
                        Err(error) if has_any_ended && task_control.memory.has_denied() => {
                            log_message!(Warn, "stopped early: {}", error);
                            return Ok(());
                        }
                        result => result?,
                    }
                    has_any_ended = true;
                }
                // Retry only a task that reached its tick limit: more ticks would not help any other.
                open.extend(task_control.should_terminate().then_some(task));
            }
        }
        open.retain(|&task| !task_set.is_solved(task));
    }
    control.errors.check()
}

/// Runs the `open` tasks until all are solved, or one ends unsolved.
fn run_concurrently(task_set: &dyn TaskSet, open: &[usize], cores: usize, control: &RunControl) {
    let interrupts = &Vec::from_iter(open.iter().map(|_| Interrupt::default()));
    let create_task = |(&task, interrupt): (&usize, &Interrupt)| {
        let interrupt = interrupt.clone();
        ScheduledTask::new(Priority::NORMAL, move |_, control: &RunControl| {
            let task_control = &control
                .with_interrupt(&interrupt)
                .with_memory_share(control.memory.limit() / TASK_MEMORY_DIVISOR);
            if !task_control.should_terminate()
                && let Err(error) = task_set.run_task(task, task_control)
                && !task_control.memory.has_denied()
            {
                control.errors.record(error);
            }
            let has_failed = !task_set.is_solved(task) && !task_control.should_terminate();
            for (&other, interrupt) in open.iter().zip(interrupts) {
                if has_failed || task_set.is_solved(other) {
                    interrupt.raise();
                }
            }
        })
    };
    run_scheduled(open.iter().zip(interrupts).map(create_task).collect(), cores, control);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use std::sync::Mutex;

    /// For each task: its ticks, its bytes and whether it is solved.
    struct MockTasks(Mutex<Vec<(f64, usize, bool)>>);

    impl TaskSet for MockTasks {
        fn is_solved(&self, task: usize) -> bool {
            self.0.lock().unwrap()[task].2
        }

        fn run_task(&self, task: usize, control: &RunControl) -> Result<()> {
            let (ticks, bytes, _) = self.0.lock().unwrap()[task];
            let run = |_reservation| {
                (0..(ticks / 1e7) as u64).try_for_each(|_| control.add_ticks(10_000_000))
            };
            let is_done = control.memory.reserve(bytes).and_then(run).is_ok();
            self.0.lock().unwrap()[task].2 = is_done;
            Ok(())
        }
    }

    /// The indices of the `tasks` that are solved within `ticks` in total and 1 GiB.
    fn solved_tasks(tasks: &[(f64, usize)], ticks: f64) -> Vec<usize> {
        let task_set =
            MockTasks(Mutex::new(tasks.iter().map(|task| (task.0, task.1, false)).collect()));
        let control = &RunControl::from(&Options { memory_limit: 1 << 30, ..Options::default() });
        let all = Vec::from_iter(0..tasks.len());
        run_tasks(&task_set, all.clone(), 1, (1, None), &control.with_tick_limit(ticks)).unwrap();
        all.into_iter().filter(|&task| task_set.is_solved(task)).collect()
    }

    #[test]
    fn few_tasks_repeat_no_work_and_hard_tasks_starve_none() {
        let (hard, long, easy) = ((1e15, 0), (1e10, 0), (1e8, 0));
        assert_eq!(solved_tasks(&[hard, hard, long, easy], 3.1e10), [2, 3]);
        let many = [&[hard; 20][..], &[easy]].concat();
        assert_eq!(solved_tasks(&many, 2.2e10), [20]);
    }

    #[test]
    fn task_that_lacks_memory_is_retried_with_all_of_it() {
        assert_eq!(solved_tasks(&[(1e15, 0), (1e8, 900 << 20), (1e8, 2 << 30)], 1e10), [1]);
    }
}
