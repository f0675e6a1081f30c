//! Best-first branch and bound, on every thread.
//!
//! A worker takes the open node with the highest bound, and solves it or branches on one variable.
//! Each child has fewer variables than its parent, so the tree is finite.

mod node;

use super::dual::Multipliers;
use super::search::LagrangianSearch;
use super::tuning::tree as tuning;
use crate::engine::search::{Incumbent, NodeQueue};
use crate::model::factors::{Model, Score};
use crate::runtime::{Stopped, Technique};
use node::{Child, Node};

impl<S: Score> LagrangianSearch<'_, S> {
    pub fn branch(
        &self,
        model: &Model<S>,
        multipliers: Multipliers,
        incumbent: &Incumbent<S>,
    ) -> Result<(), Stopped> {
        if !self.control.techniques.is_enabled(Technique::LagrangianTree) {
            return Ok(());
        }
        let _timer = self.control.techniques.start_timer(Technique::LagrangianTree);
        let is_intractable = model.variables.len() > tuning::MAX_TRACTABLE_VARIABLES
            && incumbent.gap(&incumbent.dual_bound())
                > tuning::MAX_TRACTABLE_GAP * model.typical_step();
        if is_intractable {
            self.control.set_weight(tuning::INTRACTABLE_WEIGHT);
        }
        let bytes = (self.control.memory.available() / 2).min(tuning::MAX_BYTES as u64) as usize;
        let node_bytes = tuning::NODE_BYTES_PER_ENTRY * model.entries() + tuning::NODE_BYTES;
        let queue =
            &NodeQueue::new(incumbent.dual_bound(), Node::root(model, multipliers, self.control)?);
        let memory = self.memory / self.threads.max(1) as u64;
        queue.run_workers(self.threads, |_| {
            let worker = LagrangianSearch {
                threads: 1,
                memory,
                control: &self.control.with_own_tick_count(),
                ..self.nested()
            };
            worker.run_worker(queue, bytes / node_bytes / 2, incumbent)
        })
    }

    /// The loop of one thread. With more than `max_open` open nodes, it searches depth first.
    fn run_worker(
        &self,
        queue: &NodeQueue<S, Node<S>>,
        max_open: usize,
        incumbent: &Incumbent<S>,
    ) -> Result<(), Stopped> {
        while !self.is_closed(incumbent)
            && let Some((node_bound, node)) = queue.take()
        {
            let mut local_stack = vec![Child { bound: node_bound.clone(), node }];
            while let Some(child) = local_stack.pop() {
                self.control.check()?;
                for child in self.expand(child, incumbent)? {
                    match queue.len() > max_open {
                        true => local_stack.push(child),
                        false => queue.add(child.bound, child.node),
                    }
                }
            }
            queue.finish(&node_bound);
            incumbent.tighten_dual_bound(&queue.bound().unwrap_or(S::FORBIDDEN));
            self.log_progress(incumbent, "branching on");
        }
        Ok(())
    }
}
