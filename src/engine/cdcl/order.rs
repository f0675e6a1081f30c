//! The order of decisions, in two modes (Oh, "Between SAT and UNSAT", 2015).
//!
//! The *focused* mode uses VMTF and restarts often, which suits unsatisfiable formulas. The
//! *stable* mode uses VSIDS and restarts seldom, which suits satisfiable ones.

use super::heap::VsidsHeap;
use super::queue::VmtfQueue;

pub(super) struct DecisionOrder {
    queue: VmtfQueue,
    heap: VsidsHeap,
    /// May change only at decision level 0.
    pub is_stable: bool,
}

impl DecisionOrder {
    pub fn new() -> Self {
        Self { queue: VmtfQueue::new(), heap: VsidsHeap::new(), is_stable: false }
    }

    pub fn add_variable(&mut self) {
        self.queue.add_variable();
        self.heap.add_variable();
    }

    /// Raises the priority of the variables of a conflict.
    pub fn bump(&mut self, variables: &mut [usize]) {
        if self.is_stable {
            self.heap.bump(variables);
        } else {
            variables.sort_unstable_by_key(|&variable| self.queue.stamp(variable));
            variables.iter().for_each(|&variable| self.queue.bump(variable));
        }
    }

    /// Makes `variable` available for decisions again.
    #[inline]
    pub fn on_unassign(&mut self, variable: usize) {
        if self.is_stable {
            self.heap.on_unassign(variable)
        } else {
            self.queue.on_unassign(variable)
        }
    }

    /// The unassigned variable of highest priority.
    pub fn next(&mut self, is_unassigned: impl Fn(usize) -> bool) -> Option<usize> {
        if self.is_stable { self.heap.next(is_unassigned) } else { self.queue.next(is_unassigned) }
    }

    pub fn precedes(&self, a: usize, b: usize) -> bool {
        match self.is_stable {
            true => self.heap.activities[a] > self.heap.activities[b],
            false => self.queue.stamp(a) > self.queue.stamp(b),
        }
    }
}
