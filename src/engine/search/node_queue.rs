//! The open nodes of a best-first search, shared by its threads.
//!
//! Invariant: the unexplored search space lies in the open nodes and the active ones (taken and not
//! finished). So the maximum of their bounds is a dual bound, and the search is complete when there
//! are none. A thread that exits early, even by a panic, aborts the other threads and leaves its
//! node active.

use crate::runtime::Stopped;
use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// More threads would only contend for the lock.
const MAX_THREADS: usize = 32;

pub(crate) struct NodeQueue<B, N> {
    nodes: Mutex<QueueState<B, N>>,
    changed: Condvar,
}

struct QueueState<B, N> {
    /// Keyed by bound, then by insertion order.
    open: BTreeMap<(B, u64), N>,
    added_count: u64,
    /// The bounds of the nodes that were taken and not finished.
    active: Vec<B>,
    is_aborted: bool,
}

impl<B: Ord + Clone + Send, N: Send> NodeQueue<B, N> {
    pub fn new(bound: B, root: N) -> Self {
        let open = BTreeMap::from([((bound, 0), root)]);
        let nodes = QueueState { open, added_count: 0, active: Vec::new(), is_aborted: false };
        Self { nodes: Mutex::new(nodes), changed: Condvar::new() }
    }

    /// Runs `worker(thread_index)` on `threads` threads, or on as many as can be spawned.
    pub fn run_workers(
        &self,
        threads: usize,
        worker: impl Fn(usize) -> Result<(), Stopped> + Sync,
    ) -> Result<(), Stopped> {
        run_threads(threads.min(MAX_THREADS), &|thread| {
            let _guard = AbortOnDrop(self);
            worker(thread)
        })
    }

    pub fn add(&self, bound: B, node: N) {
        let mut nodes = self.lock();
        nodes.added_count += 1;
        let sequence_number = nodes.added_count;
        nodes.open.insert((bound, sequence_number), node);
        self.changed.notify_one();
    }

    /// Takes the newest node with the highest bound. Blocks while the queue is empty and another
    /// thread may still add a node.
    pub fn take(&self) -> Option<(B, N)> {
        let must_wait = |state: &mut QueueState<B, N>| {
            state.open.is_empty() && !state.active.is_empty() && !state.is_aborted
        };
        let waited = self.changed.wait_while(self.lock(), must_wait);
        let mut nodes = waited.unwrap_or_else(PoisonError::into_inner);
        if nodes.is_aborted {
            return None;
        }
        let ((bound, _), node) = nodes.open.pop_last()?;
        nodes.active.push(bound.clone());
        Some((bound, node))
    }

    /// Records that the node taken with `bound` is processed and its children are added.
    pub fn finish(&self, bound: &B) {
        let mut nodes = self.lock();
        let index = nodes
            .active
            .iter()
            .position(|active| active == bound)
            .expect("`bound` must belong to an active node");
        nodes.active.swap_remove(index);
        self.changed.notify_all();
    }

    /// The number of open nodes.
    pub fn len(&self) -> usize {
        self.lock().open.len()
    }

    /// The maximum bound of the open and active nodes, or `None` once the search is complete.
    pub fn bound(&self) -> Option<B> {
        let nodes = self.lock();
        nodes.active.iter().chain(nodes.open.keys().next_back().map(|key| &key.0)).max().cloned()
    }
}

impl<B, N> NodeQueue<B, N> {
    fn lock(&self) -> MutexGuard<'_, QueueState<B, N>> {
        self.nodes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn run_threads(
    threads: usize,
    worker: &(dyn Fn(usize) -> Result<(), Stopped> + Sync),
) -> Result<(), Stopped> {
    std::thread::scope(|scope| {
        let spawn = |n| std::thread::Builder::new().spawn_scoped(scope, move || worker(n)).ok();
        let others: Vec<_> = (1..threads).map_while(spawn).collect();
        others.into_iter().fold(worker(0), |result, other| {
            result.and(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    })
}

struct AbortOnDrop<'a, B, N>(&'a NodeQueue<B, N>);

impl<B, N> Drop for AbortOnDrop<'_, B, N> {
    fn drop(&mut self) {
        self.0.lock().is_aborted = true;
        self.0.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::panic::{AssertUnwindSafe, catch_unwind};

    #[test]
    fn a_failing_worker_aborts_the_others_and_its_node_keeps_its_bound() {
        let failures: [fn() -> Stopped; 2] = [|| panic!("injected panic"), || Stopped::OutOfMemory];
        for (fail, expected) in failures.into_iter().zip([None, Some(Err(Stopped::OutOfMemory))]) {
            let queue = NodeQueue::new(7, ());
            let worker = |_| queue.take().map_or(Ok(()), |_| Err(fail()));
            let result = catch_unwind(AssertUnwindSafe(|| queue.run_workers(3, worker))).ok();
            assert_eq!((result, queue.bound()), (expected, Some(7)));
        }
    }
}
