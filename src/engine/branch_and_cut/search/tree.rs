//! The tree: each thread takes the open node with the highest bound and plunges from it.

use super::MipSearch;
use super::branching::Pseudocosts;
use super::heuristics::Heuristics;
use crate::engine::branch_and_cut::program::{Certificate, Fixing};
use crate::engine::branch_and_cut::relaxation::Relaxation;
use crate::engine::search::Incumbent;
use crate::engine::search::NodeQueue;
use crate::engine::simplex::Basis;
use crate::model::factors::Score;
use crate::runtime::{MemoryReservation, Stopped, Technique};

/// An open node: its fixings relative to the root.
#[derive(Default)]
struct Node {
    fixings: Vec<Fixing>,
    /// The parent's basis.
    basis: Option<Basis>,
    origin: Option<BranchRecord>,
    _reservation: Option<MemoryReservation>,
}

/// The branch that created a node, for updating the pseudocosts.
#[derive(Clone, Copy)]
struct BranchRecord {
    fixing: Fixing,
    /// The column's LP value before the fixing. `gain` is the LP objective at that time.
    value: f64,
    gain: f64,
}

struct Worker<'a, S> {
    search: MipSearch<'a>,
    lp: Relaxation<'a>,
    root: &'a Certificate,
    /// The number of fixings at the root.
    root_trail_len: usize,
    incumbent: &'a Incumbent<'a, S>,
    queue: &'a NodeQueue<i128, Node>,
    pseudocosts: Pseudocosts,
    heuristics: Heuristics<'a, S>,
}

impl MipSearch<'_> {
    pub(super) fn branch<S: Score>(
        &self,
        lp: &Relaxation,
        root: &Certificate,
        incumbent: &Incumbent<S>,
        heuristics: &Heuristics<S>,
    ) -> Result<(), Stopped> {
        let queue = &NodeQueue::new(root.bound, Node::default());
        queue.run_workers(self.threads, |thread| {
            let _reservation =
                self.control.memory.reserve(Relaxation::estimate_bytes(lp.program, lp.cuts()))?;
            let control = &self.control.with_own_tick_count();
            let mut worker = Worker {
                search: MipSearch { control, ..*self },
                lp: lp.clone(),
                root,
                root_trail_len: lp.domain.trail().len(),
                incumbent,
                queue,
                pseudocosts: Pseudocosts::new(lp.program.column_count()),
                heuristics: heuristics.for_thread(thread, self.control),
            };
            worker.run()
        })
    }
}

impl<S: Score> Worker<'_, S> {
    fn run(&mut self) -> Result<(), Stopped> {
        while let Some((bound, node)) = self.queue.take() {
            // Nodes whose memory cannot be reserved stay on this stack, and are searched depth
            // first.
            let mut local_stack = vec![node];
            while let Some(node) = local_stack.pop().filter(|_| bound >= self.min_improving_gain())
            {
                if !self.return_to_root() {
                    break;
                }
                self.plunge(node, bound, &mut local_stack)?;
            }
            self.queue.finish(&bound);
            if let Some(bound) = self.queue.bound() {
                self.incumbent.tighten_dual_bound(&self.lp.program.objective.bound_to_score(bound));
            }
        }
        Ok(())
    }

    fn min_improving_gain(&self) -> i128 {
        self.lp.program.objective.min_improving_gain(&self.incumbent.primal_bound())
    }

    /// Backtracks to the root, where a better incumbent may fix more columns. Returns false if the
    /// root is pruned.
    fn return_to_root(&mut self) -> bool {
        self.lp.domain.undo(self.root_trail_len);
        self.search.fix_by_reduced_costs(&mut self.lp, self.root, self.incumbent)
    }

    /// Follows one child after another until one is pruned, and leaves their siblings open.
    fn plunge(
        &mut self,
        node: Node,
        mut bound: i128,
        local_stack: &mut Vec<Node>,
    ) -> Result<(), Stopped> {
        let (control, variables) = (self.search.control, self.incumbent.model.variables.len());
        let (root_fixings, mut origin) = (self.lp.domain.trail().len(), node.origin);
        if !node.fixings.iter().all(|&fixing| self.lp.domain.fix(fixing)) {
            return Ok(());
        }
        node.basis.iter().for_each(|basis| self.lp.simplex.restore(basis));
        loop {
            control.techniques.record_success(Technique::BranchAndCut, 1);
            let solved = self.lp.solve(self.min_improving_gain(), control)?;
            if let Some(BranchRecord { fixing, value, gain }) = origin {
                self.pseudocosts.record(fixing, value, gain - self.lp.objective_value());
            }
            let Some(certificate) = solved else { return Ok(()) };
            bound = bound.min(certificate.bound);
            if self.heuristics.is_due(control) {
                self.heuristics.improve(&self.lp, &self.search)?;
            }
            let target = self.min_improving_gain();
            if !self.search.fix_by_reduced_costs(&mut self.lp, &certificate, self.incumbent) {
                return Ok(());
            }
            let fixing = match self.pseudocosts.choose(&self.lp, target) {
                Some(fixing) => fixing,
                // Rounding errors can leave the bound above the target even at an integral point.
                None => {
                    self.heuristics.round(&self.lp);
                    let free = self.lp.domain.values[..variables].iter().position(Option::is_none);
                    let Some(column) = free.filter(|_| bound >= self.min_improving_gain()) else {
                        return Ok(());
                    };
                    Fixing::new(column, self.lp.point[column] > 0.5)
                }
            };
            let (value, gain) = (self.lp.point[fixing.column as usize], self.lp.objective_value());
            let fixings = [&self.lp.domain.trail()[root_fixings..], &[fixing.opposite()]].concat();
            let basis = self.lp.simplex.basis();
            let reservation = control
                .memory
                .reserve(2 * size_of::<Node>() + size_of_val(&fixings[..]) + basis.bytes());
            let other = Some(BranchRecord { fixing: fixing.opposite(), value, gain });
            let sibling = Node { fixings, origin: other, ..Node::default() };
            match reservation {
                Ok(reservation) => self.queue.add(
                    bound,
                    Node { basis: Some(basis), _reservation: Some(reservation), ..sibling },
                ),
                Err(_) => local_stack.push(sibling),
            }
            origin = Some(BranchRecord { fixing, value, gain });
            if !self.lp.domain.fix(fixing) {
                return Ok(());
            }
        }
    }
}
