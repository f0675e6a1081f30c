//! Rounds of iterations and cuts, at the root and then at the nodes of a best-first tree.
//!
//! All nodes share one program and one iterate, so each starts from the solution of the last.

use super::builder::build_program;
use super::cuts::CutPool;
use super::heuristics::{Heuristics, SearchNeighbourhood};
use super::pdhg::Iterate;
use super::program::{Certificate, Program};
use super::runs::RunTable;
use super::tuning::{BYTES_PER_ARC, search::*};
use crate::engine::search::{Context, Incumbent, NodeQueue, ScaledObjective, StallDetector};
use crate::game::question::Method;
use crate::model::factors::Score;
use crate::runtime::{MemoryReservation, Stopped, Technique};

/// Variables with their actions.
pub(crate) type Fixings = Vec<(u32, bool)>;

/// Tightens the bounds of `incumbent`, a sum. Returns once it is proved, or else with many fixings that
/// all profiles above the primal bound share. The caller should then restart on the residual model.
pub(crate) fn search<S: Score>(
    incumbent: &Incumbent<S>,
    search_neighbourhood: SearchNeighbourhood,
    cx: &Context,
) -> Result<Fixings, Stopped> {
    if incumbent.is_proved() {
        return Ok(Fixings::new());
    }
    let (model, control) = (incumbent.model, &cx.control);
    let _timer = control.techniques.start_timer(Technique::FirstOrder);
    cx.record_method(Method::BranchAndBound);
    let mut reservation = control.memory.reserve(BYTES_PER_ARC * model.arcs() + model.bytes())?;
    let (table, variable_count) = (RunTable::new(model, control)?, model.variables.len());
    let float_unit = table.objective.to_gain(model.typical_step());
    let mut program = build_program(&table, variable_count, float_unit, control)?;
    // The block drops the rest of the table.
    let RunTable { objective, .. } = { table };
    reservation.resize(program.estimate_bytes() + CutPool::estimate_initial_bytes(&program))?;
    let search = Search {
        incumbent,
        cx,
        variable_count,
        iterate: Iterate::new(program.pairs.extend_to_products(vec![0.5; variable_count])),
        pool: CutPool::new(&mut program, control)?,
        program,
        objective,
        heuristics: Heuristics::new(incumbent, search_neighbourhood),
        stall_detector: StallDetector::new(),
        reservation,
    };
    search.run()
}

struct Search<'a, S> {
    incumbent: &'a Incumbent<'a, S>,
    cx: &'a Context,
    variable_count: usize,
    program: Program,
    objective: ScaledObjective,
    pool: CutPool,
    iterate: Iterate,
    heuristics: Heuristics<'a, S>,
    stall_detector: StallDetector,
    reservation: MemoryReservation,
}

/// The fixings of an open node, and their memory.
type Node = (Fixings, MemoryReservation);

impl<S: Score> Search<'_, S> {
    fn run(mut self) -> Result<Fixings, Stopped> {
        let (control, root) = (&self.cx.control, &self.solve_node(&[])?);
        let queue = &NodeQueue::new(root.bound, (Fixings::new(), control.memory.reserve(0)?));
        while let Some((bound, (fixings, _reservation))) = queue.take() {
            if bound >= self.compute_target() {
                if let Some(fixings) = self.find_restart_fixings(root) {
                    self.incumbent.audit("a fixing", |optimum| {
                        fixings
                            .iter()
                            .all(|&(variable, action)| optimum[variable as usize] == action)
                    });
                    return Ok(fixings);
                }
                let solved =
                    (!fixings.is_empty()).then(|| self.solve_node(&fixings)).transpose()?;
                self.branch(fixings, solved.as_ref().unwrap_or(root), bound, queue)?;
            }
            queue.finish(&bound);
            self.publish_bound(queue.bound().unwrap_or(self.program.min_gain - 1));
        }
        Ok(Fixings::new())
    }

    /// Adds the children of a node to `queue`, unless its `certificate` prunes it or leaves one profile.
    fn branch(
        &self,
        mut fixings: Fixings,
        certificate: &Certificate,
        parent_bound: i128,
        queue: &NodeQueue<i128, Node>,
    ) -> Result<(), Stopped> {
        let (control, bound) = (&self.cx.control, parent_bound.min(certificate.bound));
        if bound < self.compute_target() {
            return Ok(());
        }
        control.techniques.record_success(Technique::FirstOrder, 1);
        fixings.extend(self.find_fixings(certificate));
        let Some(variable) = self.select_branching_variable(&fixings) else {
            let mut actions = vec![false; self.variable_count];
            fixings.iter().for_each(|&(variable, action)| actions[variable as usize] = action);
            self.incumbent.offer(&actions);
            return Ok(());
        };
        for action in [false, true] {
            let reservation = control.memory.reserve(NODE_BYTES + size_of_val(&fixings[..]))?;
            queue.add(bound, ([&fixings[..], &[(variable, action)]].concat(), reservation));
        }
        Ok(())
    }

    /// The free variable that is most fractional, weighted by its number of pairs.
    fn select_branching_variable(&self, fixings: &[(u32, bool)]) -> Option<u32> {
        let variables = self.program.pairs.adjacency.iter().zip(&self.iterate.point);
        let scores =
            variables.map(|(pairs, value)| Some(value * (1.0 - value) * (1 + pairs.len()) as f32));
        let mut scores = Vec::from_iter(scores);
        fixings.iter().for_each(|&(variable, _)| scores[variable as usize] = None);
        let free = (0..).zip(scores).filter_map(|(variable, score)| Some((variable, score?)));
        free.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(variable, _)| variable)
    }

    /// Runs rounds until the node with `fixings` is pruned or its bound stalls, and returns the best
    /// certificate. The root has no fixings, and also ends once it warrants a restart.
    fn solve_node(&mut self, fixings: &[(u32, bool)]) -> Result<Certificate, Stopped> {
        let (control, is_root) = (&self.cx.control, fixings.is_empty());
        let Schedule { mut iteration_count, stall } = if is_root { ROOT } else { NODE };
        let (mut best, mut bounds) = (None::<Certificate>, Vec::new());
        loop {
            self.reservation.resize(self.program.estimate_bytes())?;
            let start_ticks = control.tick_count();
            let result =
                self.iterate.run_round(&self.program, fixings, iteration_count as usize, self.cx);
            let round_ticks = control.tick_count() - start_ticks;
            // The multipliers of an interrupted round still give a bound.
            let latest = self.program.certify(&self.iterate.multipliers, fixings);
            let latest_bound = latest.bound;
            let certificate =
                best.take().filter(|best| best.bound < latest_bound).unwrap_or(latest);
            if is_root {
                self.publish_bound(certificate.bound);
            }
            result?;
            self.heuristics.run(&self.iterate.point[..self.variable_count], control);
            bounds.push(certificate.bound);
            let gap = certificate.bound - self.compute_target();
            let is_near = |bound: i128, fraction: f64| {
                (bound - certificate.bound) as f64 <= fraction * gap as f64
            };
            let has_stalled = |&Stall { rounds, fraction }: &Stall| {
                bounds.iter().rev().nth(rounds).is_some_and(|&earlier| is_near(earlier, fraction))
            };
            if gap < 0
                || has_stalled(&stall)
                || has_stalled(&CONVERGED) && is_near(latest_bound, CONVERGED.fraction)
                || is_root && self.find_restart_fixings(&certificate).is_some()
            {
                return Ok(certificate);
            }
            self.pool.update(
                &mut self.program,
                &mut self.iterate,
                SEPARATION_EFFORT * round_ticks,
                control,
            )?;
            (best, iteration_count) = (Some(certificate), ROUND_GROWTH * iteration_count);
        }
    }

    /// A lower bound on the gain of each profile above the primal bound.
    fn compute_target(&self) -> i128 {
        self.objective.min_improving_gain(&self.incumbent.primal_bound()).max(self.program.min_gain)
    }

    /// Publishes a `bound` on the gain of all profiles above the primal bound, and adapts the task's
    /// scheduler weight to its progress.
    fn publish_bound(&mut self, bound: i128) {
        if bound < self.program.min_gain {
            return self.incumbent.mark_solved();
        }
        self.incumbent.tighten_dual_bound(&self.objective.bound_to_score(bound));
        let best_bound = self.objective.min_improving_gain(&self.incumbent.dual_bound());
        let [gap, best_gap] =
            [bound, best_bound].map(|bound| (bound - self.compute_target()) as f64);
        let is_stalled = self.stall_detector.is_stalled(gap, &self.cx.control);
        let weight = if is_stalled { STALLED_WEIGHT } else { IMPROVING_WEIGHT };
        let factor = if gap > MAX_GAP_RATIO * best_gap { TRAILING_WEIGHT_FACTOR } else { 1.0 };
        self.cx.control.set_weight(factor * weight);
    }

    fn find_fixings(&self, certificate: &Certificate) -> Fixings {
        let find = || certificate.find_fixings(self.variable_count, self.compute_target());
        self.cx
            .control
            .techniques
            .run_if_enabled(Technique::ReducedCostFixing, find)
            .unwrap_or_default()
    }

    fn find_restart_fixings(&self, root: &Certificate) -> Option<Fixings> {
        let min_count = MIN_FIXED_FRACTION * self.variable_count as f64;
        Some(self.find_fixings(root)).filter(|fixings| fixings.len() as f64 > min_count)
    }
}
