//! Spawns one thread for each task, under the [scheduler](super::scheduler).

use super::scheduler::{Priority, TaskGuard, TaskHandle};
use super::{Interrupt, RunControl};

/// A closure that receives its thread count and its control.
type Work<'a> = Box<dyn FnOnce(usize, &RunControl) + Send + 'a>;

pub(crate) struct ScheduledTask<'a>(Priority, Work<'a>);

impl<'a> ScheduledTask<'a> {
    pub fn new(priority: Priority, work: impl FnOnce(usize, &RunControl) + Send + 'a) -> Self {
        Self(priority, Box::new(work))
    }
}

/// Runs `tasks` to completion on at most `cores` cores at once. A panic interrupts them all.
pub(crate) fn run_scheduled(tasks: Vec<ScheduledTask>, cores: usize, control: &RunControl) {
    if tasks.is_empty() {
        return;
    }
    let parent = control.task_handle().cloned().unwrap_or_else(TaskHandle::root);
    let handles = parent.fork(&Vec::from_iter(tasks.iter().map(|task| task.0)), cores.max(1));
    let panicked = &Interrupt::default();
    std::thread::scope(|scope| {
        for (ScheduledTask(_, work), task_handle) in tasks.into_iter().zip(handles) {
            let task_handle = TaskGuard(task_handle);
            let task = move || {
                let (task_handle, _guard) = (&task_handle, panicked.raise_on_panic());
                let threads = task_handle.0.wait_for_dispatch();
                // A task with several threads keeps its cores, and is not time-sliced.
                work(
                    threads,
                    &control
                        .with_interrupt(panicked)
                        .with_task_handle((threads == 1).then(|| task_handle.0.clone())),
                );
            };
            if let Err(error) = std::thread::Builder::new().spawn_scoped(scope, task) {
                control.errors.record_internal(format_args!("cannot start a thread: {error}"));
            }
        }
    });
    parent.wait_for_dispatch();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::scheduler::TIME_SLICE_TICKS;
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::sync::Mutex;

    /// A task that appends `name` to `log` in each of `slice_count` time slices.
    fn logging_task(name: char, slice_count: usize, log: &Mutex<String>) -> Work<'_> {
        Box::new(move |_, control| {
            for _ in 0..slice_count {
                log.lock().unwrap().push(name);
                _ = control.add_ticks(TIME_SLICE_TICKS);
            }
        })
    }

    #[test]
    fn one_core_is_shared_by_weight_and_delay() {
        let log = &Mutex::default();
        let tasks = vec![
            ScheduledTask(Priority::from_weight(2.0), logging_task('a', 6, log)),
            ScheduledTask(Priority::NORMAL, logging_task('b', 2, log)),
            ScheduledTask(
                Priority::NORMAL.with_delay(1.7 * TIME_SLICE_TICKS as f64),
                logging_task('c', 2, log),
            ),
        ];
        run_scheduled(tasks, 1, &RunControl::default());
        assert_eq!(*log.lock().unwrap(), "abaabacaac");
    }

    #[test]
    fn subtasks_divide_the_share_of_their_parent_which_then_resumes() {
        let log = &Mutex::default();
        let parent: Work = Box::new(|threads, control| {
            let tasks =
                ['x', 'y'].map(|name| ScheduledTask(Priority::NORMAL, logging_task(name, 2, log)));
            run_scheduled(tasks.into(), 8, control);
            logging_task('p', 2, log)(threads, control);
        });
        let tasks = vec![
            ScheduledTask(Priority::NORMAL, parent),
            ScheduledTask(Priority::NORMAL, logging_task('b', 6, log)),
        ];
        run_scheduled(tasks, 1, &RunControl::default());
        assert_eq!(*log.lock().unwrap(), "xbybxbybpbpb");
    }

    #[test]
    fn only_the_first_time_slice_is_shortened() {
        let log = &Mutex::new(String::new());
        let task = |name: char, priority| {
            ScheduledTask::new(priority, move |_, control| {
                for _ in 0..4 {
                    log.lock().unwrap().push(name);
                    _ = control.add_ticks(TIME_SLICE_TICKS / 2);
                }
            })
        };
        let tasks =
            vec![task('a', Priority::NORMAL.with_first_slice(1)), task('b', Priority::NORMAL)];
        run_scheduled(tasks, 1, &RunControl::default());
        assert_eq!(*log.lock().unwrap(), "abbaabba");
    }

    #[test]
    fn strict_delay_leaves_a_core_idle() {
        let log = &Mutex::default();
        let late = Priority::NORMAL.with_strict_delay(9.0 * TIME_SLICE_TICKS as f64);
        let tasks = vec![
            ScheduledTask(late, logging_task('b', 1, log)),
            ScheduledTask(Priority::NORMAL, logging_task('a', 8, log)),
        ];
        run_scheduled(tasks, 2, &RunControl::default());
        assert_eq!(*log.lock().unwrap(), "aaaaaaaab");
    }

    #[test]
    fn spare_cores_go_to_the_first_parallel_task() {
        let thread_counts = &Mutex::new([0; 3]);
        let priorities =
            [Priority::NORMAL, Priority::NORMAL.parallel(), Priority::NORMAL.parallel()];
        let task = |index: usize| {
            ScheduledTask::new(priorities[index], move |n, _: &RunControl| {
                thread_counts.lock().unwrap()[index] = n
            })
        };
        run_scheduled((0..3).map(task).collect(), 7, &RunControl::default());
        assert_eq!(*thread_counts.lock().unwrap(), [1, 5, 1]);
    }

    #[test]
    fn panic_stops_the_other_tasks() {
        for cores in 1..=3 {
            let busy =
                || -> Work { Box::new(|_, control| while control.add_ticks(100_000).is_ok() {}) };
            let tasks = [busy(), Box::new(|_, _| panic!("test panic")), busy()];
            let tasks = tasks.map(|work| ScheduledTask(Priority::NORMAL, work)).into();
            // The tick limit only prevents a hang if the test fails.
            let control = &RunControl::default().with_tick_limit(1e14);
            assert!(
                catch_unwind(AssertUnwindSafe(|| run_scheduled(tasks, cores, control))).is_err()
            );
            assert!(!control.should_terminate());
        }
    }
}
