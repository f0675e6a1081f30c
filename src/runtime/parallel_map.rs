//! A parallel map over independent tasks.

use super::{Priority, RunControl, ScheduledTask, Stopped, run_scheduled};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Returns `work(index)` for each index in `0..task_count`. A thread exits after a task that was
/// stopped, and tasks that never start give `Stopped::LimitReached`.
pub(crate) fn parallel_map<T: Send>(
    task_count: usize,
    threads: usize,
    control: &RunControl,
    work: impl Fn(usize, &RunControl) -> Result<T, Stopped> + Sync,
) -> Vec<Result<T, Stopped>> {
    let results = Mutex::new(Vec::from_iter((0..task_count).map(|_| Err(Stopped::LimitReached))));
    let next = AtomicUsize::new(0);
    let worker = |_, control: &RunControl| {
        for task in std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
            .take_while(|&task| task < task_count)
        {
            let result = work(task, control);
            let is_stopped = result.is_err();
            results.lock().unwrap_or_else(PoisonError::into_inner)[task] = result;
            if is_stopped {
                break;
            }
        }
    };
    match threads.min(task_count) {
        ..=1 => worker(1, control),
        threads => run_scheduled(
            (0..threads).map(|_| ScheduledTask::new(Priority::NORMAL, worker)).collect(),
            threads,
            control,
        ),
    }
    results.into_inner().unwrap_or_else(PoisonError::into_inner)
}
