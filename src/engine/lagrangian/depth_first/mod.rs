//! Depth-first branch and bound under fixed multipliers, at some thirty nanoseconds a node.
//!
//! On small games with uniformly random factors the dual bound is weak however well it is tuned, so
//! node throughput matters most. With the multipliers and the variable order fixed, `automata` give
//! the dual bound of every partial profile. The size of the search is first estimated from a sample
//! of its nodes (after Knuth, "Estimating the efficiency of backtrack programs", 1975).

mod automata;
mod estimate;
mod order;

use super::dual::Certificate;
use super::search::LagrangianSearch;
use super::tuning::depth_first as tuning;
use crate::engine::search::Incumbent;
use crate::model::factors::{Model, Score};
use crate::runtime::random::Random;
use crate::runtime::{Stopped, Technique};
use automata::Automata;

/// A decision on the current path.
struct Branch<S> {
    action: usize,
    bound: S,
    /// The bound of the other action, or forbidden if that has been searched.
    other: S,
}

impl<S: Score> LagrangianSearch<'_, S> {
    /// Searches `model` if that is predicted to take at most `max_ticks`. Returns whether it is
    /// solved.
    pub fn try_depth_first(
        &self,
        model: &Model<S>,
        certificate: &Certificate<S>,
        max_ticks: f64,
        incumbent: &Incumbent<S>,
    ) -> Result<bool, Stopped> {
        let target = self.min_improving_score(incumbent);
        if model.variables.len() > tuning::MAX_VARIABLES || target.is_forbidden() {
            return Ok(false);
        }
        let search = || {
            let Some(automata) =
                self.build_best_automata(model, certificate, &target, max_ticks)?
            else {
                return Ok(false);
            };
            let is_done =
                self.search_automata(&automata, incumbent, tuning::OVERRUN_FACTOR * max_ticks)?;
            if is_done {
                self.control.techniques.record_success(Technique::DepthFirst, 1);
                incumbent.mark_solved();
            }
            Ok(is_done)
        };
        self.control.techniques.run_if_enabled(Technique::DepthFirst, search).unwrap_or(Ok(false))
    }

    /// The automata for the best of a few orders, if it is predicted to take at most `max_ticks`.
    fn build_best_automata(
        &self,
        model: &Model<S>,
        certificate: &Certificate<S>,
        target: &S,
        max_ticks: f64,
    ) -> Result<Option<Automata<S>>, Stopped> {
        let (mut best, mut min_ticks, random) = (None, f64::INFINITY, &mut Random::new(0));
        for orders in 1..=tuning::MAX_ORDERS {
            self.control.check()?;
            let order = order::order_by_factor_completion(model, random);
            let Some(automata) =
                Automata::new(model, &certificate.multipliers, order, self.dp_memory())
            else {
                return Ok(None);
            };
            let Some(ticks) = estimate::estimate_ticks(
                &automata,
                target,
                tuning::MAX_ESTIMATE_RATIO * max_ticks,
                random,
            ) else {
                return Ok(None);
            };
            let ticks_per_order = tuning::TICKS_PER_STATE * automata.transitions.len()
                + tuning::TICKS_PER_SAMPLED_UPDATE
                    * tuning::SAMPLE_SIZE
                    * automata.factors_by_depth.total();
            if ticks < min_ticks {
                (best, min_ticks) = (Some(automata), ticks);
            }
            if (orders * ticks_per_order) as f64
                > tuning::PLANNING_EFFORT * min_ticks.min(max_ticks)
            {
                break;
            }
        }
        Ok(best.filter(|_| min_ticks <= max_ticks))
    }

    /// Runs the search, offering each improving solution. Returns whether it finished within
    /// `max_ticks`.
    fn search_automata(
        &self,
        automata: &Automata<S>,
        incumbent: &Incumbent<S>,
        max_ticks: f64,
    ) -> Result<bool, Stopped> {
        let mut target = self.min_improving_score(incumbent);
        let Automata { order, factors_by_depth, transitions, .. } = automata;
        let (mut states, mut bound) = (automata.starts.clone(), automata.bound.clone());
        // For each reader of each variable on the path, its state before it read that variable.
        let mut saved_states = vec![0; factors_by_depth.total()];
        let mut path: Vec<Branch<S>> = Vec::with_capacity(order.len());
        for node in 1..(max_ticks / tuning::MEAN_TICKS_PER_NODE as f64) as usize {
            if node % tuning::NODES_PER_CHECK == 0 {
                self.control.add_ticks(tuning::MEAN_TICKS_PER_NODE * tuning::NODES_PER_CHECK)?;
                target = self.min_improving_score(incumbent);
            }
            let mut next = None;
            if path.len() < order.len() {
                let [abstaining, investing] = automata.bounds(path.len(), &bound, &states);
                let better = match investing > abstaining {
                    true => Branch { action: 1, bound: investing, other: abstaining },
                    false => Branch { action: 0, bound: abstaining, other: investing },
                };
                next = Some(better).filter(|better| better.bound >= target);
            } else if bound >= target {
                let mut actions = vec![false; order.len()];
                order
                    .iter()
                    .zip(&path)
                    .for_each(|(&v, decision)| actions[v as usize] = decision.action == 1);
                incumbent.offer(&actions);
                target = self.min_improving_score(incumbent);
            }
            let branch = loop {
                if let Some(next) = next {
                    break next;
                }
                let Some(Branch { action, other, .. }) = path.pop() else { return Ok(true) };
                let saved = &saved_states[factors_by_depth.span(path.len())];
                for (&factor, &state) in factors_by_depth[path.len()].iter().zip(saved) {
                    states[factor as usize] = state;
                }
                let sibling = Branch { action: 1 - action, bound: other, other: S::FORBIDDEN };
                next = Some(sibling).filter(|sibling| sibling.bound >= target);
            };
            let saved = &mut saved_states[factors_by_depth.span(path.len())];
            for (&factor, saved) in factors_by_depth[path.len()].iter().zip(saved) {
                *saved = states[factor as usize];
                states[factor as usize] = transitions[*saved as usize][branch.action].next;
            }
            bound = branch.bound.clone();
            path.push(branch);
        }
        Ok(false)
    }
}
