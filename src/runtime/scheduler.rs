//! A cooperative scheduler that runs more tasks than there are cores.
//!
//! Each task has a thread, but only as many run at once as there are cores. A time slice ends after a
//! fixed number of ticks, and the next goes to the task with the least weighted tick count (stride
//! scheduling; Waldspurger and Weihl, 1995). On one core the schedule is therefore deterministic.
//!
//! A task may fork subtasks, which divide its share, so the tasks form a tree.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// The length of a time slice: long enough to amortise cold caches.
pub(super) const TIME_SLICE_TICKS: usize = 4_000_000;

/// The scheduling parameters of a task.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Priority {
    /// Its relative share of the ticks while there are more tasks than cores.
    pub weight: f64,
    /// Unless a core is idle, it starts once the others have run this many ticks per unit of weight.
    pub delay: f64,
    /// Whether the delay applies even if a core is idle, because another task will soon need that
    /// core.
    pub is_delay_strict: bool,
    /// Whether it can use the cores that are left once every task has one.
    pub is_parallel: bool,
    /// The length of its first time slice, at most `TIME_SLICE_TICKS`.
    pub first_slice_ticks: usize,
}

impl Priority {
    pub const NORMAL: Self = Self::from_weight(1.0);

    pub const fn from_weight(weight: f64) -> Self {
        Self {
            weight,
            delay: 0.0,
            is_delay_strict: false,
            is_parallel: false,
            first_slice_ticks: TIME_SLICE_TICKS,
        }
    }

    pub const fn with_delay(self, delay: f64) -> Self {
        Self { delay, ..self }
    }

    pub const fn with_strict_delay(self, delay: f64) -> Self {
        Self { delay, is_delay_strict: true, ..self }
    }

    /// Lets the task run for `ticks` before the others start.
    pub const fn with_head_start(self, ticks: f64) -> Self {
        self.with_delay(-ticks / self.weight)
    }

    /// Shortens the first time slice, for a task that may take longer than the whole problem needs.
    pub fn with_first_slice(self, ticks: usize) -> Self {
        Self { first_slice_ticks: ticks.min(TIME_SLICE_TICKS), ..self }
    }

    pub fn parallel(self) -> Self {
        Self { is_parallel: true, ..self }
    }
}

#[derive(Debug)]
struct Scheduler {
    tree: Mutex<TaskTree>,
    changed: Condvar,
}

/// The state of every task, by id. The root has id 0.
#[derive(Debug)]
struct TaskTree {
    nodes: BTreeMap<usize, TaskNode>,
    last_id: usize,
}

#[derive(Debug)]
struct TaskNode {
    parent: Option<usize>,
    weight: f64,
    /// The pass of stride scheduling: the ticks of this task and its descendants, divided by its
    /// weight.
    pass: f64,
    /// The number of cores that it occupies when it runs.
    core_count: usize,
    /// The number of cores that it and its descendants now hold.
    held_cores: usize,
    is_delay_strict: bool,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    Waiting,
    Running,
    /// It waits for its subtasks, which may hold this many cores.
    Forked(usize),
}

/// A thread's handle to its node in the scheduler.
#[derive(Debug)]
pub(super) struct TaskHandle {
    scheduler: Arc<Scheduler>,
    id: usize,
    /// The ticks of the current time slice so far, and its length.
    slice_ticks: AtomicUsize,
    slice_length: AtomicUsize,
}

impl TaskHandle {
    pub fn root() -> Arc<Self> {
        let root = TaskNode {
            parent: None,
            weight: 1.0,
            pass: 0.0,
            core_count: 1,
            held_cores: 1,
            is_delay_strict: false,
            state: State::Running,
        };
        let tree = Mutex::new(TaskTree { nodes: BTreeMap::from([(0, root)]), last_id: 0 });
        let scheduler = Arc::new(Scheduler { tree, changed: Condvar::new() });
        Self::new(scheduler, 0, TIME_SLICE_TICKS)
    }

    fn new(scheduler: Arc<Scheduler>, id: usize, slice_length: usize) -> Arc<Self> {
        Arc::new(Self { scheduler, id, slice_ticks: 0.into(), slice_length: slice_length.into() })
    }

    /// Charges `ticks`. If that ends the time slice, blocks until the next one.
    pub fn charge(&self, ticks: usize) {
        let slice_ticks = self.slice_ticks.fetch_add(ticks, Relaxed).saturating_add(ticks);
        if slice_ticks >= self.slice_length.load(Relaxed) {
            self.slice_length.store(TIME_SLICE_TICKS, Relaxed);
            self.yield_for(0.0);
        }
    }

    /// Ends the time slice, and lets the sibling tasks run for `ticks` per unit of weight.
    pub fn yield_for(&self, ticks: f64) {
        let mut tree = self.end_slice(State::Waiting);
        tree.node_mut(self.id).pass += ticks.max(0.0);
        self.scheduler.dispatch(&mut tree);
        self.wait(tree);
    }

    pub fn set_weight(&self, weight: f64) {
        self.scheduler.lock().node_mut(self.id).weight = weight;
    }

    /// Creates a subtask for each of `priorities`, and releases this task's core until they have all
    /// ended.
    pub fn fork(&self, priorities: &[Priority], cores: usize) -> Vec<Arc<Self>> {
        let mut tree = self.end_slice(State::Forked(cores));
        let mut spare = tree.idle_cores(self.id).saturating_sub(priorities.len());
        let earliest = priorities.iter().map(|priority| priority.delay).fold(0.0, f64::min);
        let create_handle = |&Priority {
                                 weight,
                                 delay,
                                 is_delay_strict,
                                 is_parallel,
                                 first_slice_ticks,
                             }: &Priority| {
            let core_count = 1 + if is_parallel { std::mem::take(&mut spare) } else { 0 };
            let (parent, pass) = (Some(self.id), delay - earliest);
            tree.last_id += 1;
            let id = tree.last_id;
            let node = TaskNode {
                parent,
                weight,
                pass,
                core_count,
                held_cores: 0,
                is_delay_strict,
                state: State::Waiting,
            };
            tree.nodes.insert(id, node);
            Self::new(self.scheduler.clone(), id, first_slice_ticks)
        };
        let handles = priorities.iter().map(create_handle).collect();
        self.scheduler.dispatch(&mut tree);
        handles
    }

    /// Adds the ticks of the time slice to the passes, and releases the cores.
    fn end_slice(&self, state: State) -> MutexGuard<'_, TaskTree> {
        let (ticks, mut tree) = (self.slice_ticks.swap(0, Relaxed) as f64, self.scheduler.lock());
        let held_cores = tree.node_mut(self.id).held_cores;
        tree.for_each_ancestor(self.id, |node| {
            node.pass += ticks / node.weight;
            node.held_cores -= held_cores;
        });
        tree.node_mut(self.id).state = state;
        tree
    }

    /// Blocks until this task is dispatched, and returns its number of cores.
    pub fn wait_for_dispatch(&self) -> usize {
        self.wait(self.scheduler.lock())
    }

    fn wait(&self, tree: MutexGuard<TaskTree>) -> usize {
        let must_wait = |tree: &mut TaskTree| tree.node_mut(self.id).state != State::Running;
        let waited = self.scheduler.changed.wait_while(tree, must_wait);
        waited.unwrap_or_else(PoisonError::into_inner).node_mut(self.id).core_count
    }
}

/// Removes a task from the scheduler on drop, even if it panics or never starts.
pub(super) struct TaskGuard(pub Arc<TaskHandle>);

impl Drop for TaskGuard {
    fn drop(&mut self) {
        let mut tree = self.0.end_slice(State::Waiting);
        let parent = tree.nodes.remove(&self.0.id).and_then(|node| node.parent);
        // Requeue the parent here. Doing so on its own thread would be a race condition.
        if let Some(parent) = parent.filter(|&parent| tree.children(parent).next().is_none()) {
            tree.node_mut(parent).state = State::Waiting;
        }
        self.0.scheduler.dispatch(&mut tree);
    }
}

impl Scheduler {
    fn lock(&self) -> MutexGuard<'_, TaskTree> {
        self.tree.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Assigns idle cores to the waiting tasks with the least pass.
    fn dispatch(&self, tree: &mut TaskTree) {
        while let Some(next) = tree.select_next(0) {
            let core_count = tree.node_mut(next).core_count;
            (tree.node_mut(next).state, tree.node_mut(next).is_delay_strict) =
                (State::Running, false);
            tree.for_each_ancestor(next, |node| node.held_cores += core_count);
        }
        self.changed.notify_all();
    }
}

impl TaskTree {
    fn node_mut(&mut self, id: usize) -> &mut TaskNode {
        self.nodes.get_mut(&id).unwrap_or_else(|| panic!("task {id} ended before its subtasks"))
    }

    fn children(&self, id: usize) -> impl Iterator<Item = usize> {
        self.nodes.iter().filter(move |(_, node)| node.parent == Some(id)).map(|entry| *entry.0)
    }

    /// Calls `visit` on a task and on each of its ancestors.
    fn for_each_ancestor(&mut self, id: usize, mut visit: impl FnMut(&mut TaskNode)) {
        let mut next = Some(id);
        while let Some(node) = next.map(|id| self.node_mut(id)) {
            visit(node);
            next = node.parent;
        }
    }

    /// The number of cores that the subtasks of a forked task could take now.
    fn idle_cores(&mut self, id: usize) -> usize {
        let mut idle = usize::MAX;
        self.for_each_ancestor(id, |node| {
            if let State::Forked(cores) = node.state {
                idle = idle.min(cores.saturating_sub(node.held_cores));
            }
        });
        idle
    }

    /// The waiting task in the subtree of `id` that runs next, if a core is free for it.
    fn select_next(&self, id: usize) -> Option<usize> {
        match self.nodes[&id] {
            TaskNode { state: State::Waiting, .. } => Some(id),
            TaskNode { state: State::Forked(cores), held_cores, .. } if held_cores < cores => {
                let pass = |child: usize| self.nodes[&child].pass;
                let min_pass = self.children(id).map(pass).fold(f64::INFINITY, f64::min);
                let is_ready =
                    |&child: &usize| !self.nodes[&child].is_delay_strict || pass(child) <= min_pass;
                let candidate = |child| Some((pass(child), self.select_next(child)?));
                let candidates = self.children(id).filter(is_ready).filter_map(candidate);
                candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, next)| next)
            }
            _ => None,
        }
    }
}
