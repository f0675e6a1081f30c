//! Selects an elimination order by its predicted number of states.

mod anneal;
mod prediction;
mod tree;

pub(super) use tree::{Step, Tree};

use super::formula::Formula;
use super::tuning::{
    MAX_BAG_SIZE, MAX_CORE_VARIABLES, MAX_GREEDY_EFFORT, SMALL_BAG_SIZE, SMALL_GRAPH_SIZE,
};
use crate::model::structure::{Csr, Greedy, Rule, positions, sweep};
use crate::runtime::{RunControl, Stopped};
pub(super) use anneal::Annealer;

/// An elimination order: the last variable is decided first.
pub(super) struct Order {
    pub variables: Vec<u32>,
    /// The predicted number of states, assuming that the variables of each bag are independent.
    pub states: f64,
    /// For each variable, whether its subtree has a bag larger than `SMALL_BAG_SIZE`.
    is_core: Vec<bool>,
}

impl Order {
    /// The best of min-degree, min-fill and a sweep.
    pub fn greedy(formula: &Formula, graph: &Csr, control: &RunControl) -> Result<Self, Stopped> {
        let (bits, weights) = (&estimate_bits(formula), &vec![1; graph.len()]);
        let mut best: Option<Self> = None;
        for rule in [Rule::MinDegree, Rule::MinFill] {
            let max_weight = MAX_BAG_SIZE as u64;
            let max_effort = MAX_GREEDY_EFFORT + 64 * graph.total() as u64;
            let search = Greedy { graph, rule, weights, precedence: &[], max_weight, max_effort };
            let found = search.run(control)?;
            if found.order.len() < graph.len() {
                break;
            }
            let order = Self::evaluate(graph, bits, found.order);
            if found.width <= SMALL_BAG_SIZE {
                return Ok(order);
            }
            best = Some(best.filter(|best| best.states <= order.states).unwrap_or(order));
        }
        let swept = Self::evaluate(graph, bits, sweep(graph));
        Ok(best.filter(|best| best.states < swept.states).unwrap_or(swept))
    }

    /// An annealer for this order, unless the core is empty or exceeds `MAX_CORE_VARIABLES`.
    pub fn create_annealer(&self, formula: &Formula, graph: &Csr) -> Option<Annealer> {
        let is_core =
            |&variable: &u32| graph.len() <= SMALL_GRAPH_SIZE || self.is_core[variable as usize];
        let (core, rest): (Vec<u32>, _) = self.variables.iter().copied().partition(is_core);
        (self.is_core.contains(&true) && core.len() <= MAX_CORE_VARIABLES).then(|| {
            let parents = tree::parents(graph, &self.variables);
            Annealer::new(formula, graph, &estimate_bits(formula), &parents, core, rest)
        })
    }

    fn evaluate(graph: &Csr, bits: &[f32], variables: Vec<u32>) -> Self {
        let position = positions(&variables);
        let (mut states, mut is_core) = (0.0, vec![false; graph.len()]);
        let mut inherited = vec![Vec::new(); graph.len()];
        for (index, &variable) in variables.iter().enumerate() {
            let mut bag = std::mem::take(&mut inherited[index]);
            bag.extend(graph[variable as usize].iter().map(|&v| position[v as usize] as usize));
            bag.retain(|&other| other > index);
            bag.sort_unstable();
            bag.dedup();
            if bag.len() > MAX_BAG_SIZE {
                variables[index..].iter().for_each(|&later| is_core[later as usize] = true);
                return Self { variables, states: f64::INFINITY, is_core };
            }
            let total: f32 = bag.iter().map(|&other| bits[variables[other] as usize]).sum();
            states += libm::exp2(total.into());
            is_core[variable as usize] |= bag.len() > SMALL_BAG_SIZE;
            if let Some(&parent) = bag.first() {
                is_core[variables[parent] as usize] |= is_core[variable as usize];
                inherited[parent].append(&mut bag);
            }
        }
        Self { variables, states, is_core }
    }
}

/// For each variable, the base-2 logarithm of its states on a boundary: one per action, plus the
/// residual states of the constraints whose hub it is.
fn estimate_bits(formula: &Formula) -> Vec<f32> {
    let mut states = vec![2.0; formula.variables];
    for (constraint, index) in formula.constraints.iter().zip(0..) {
        let members = formula.members[index as usize].len();
        states[constraint.hub as usize] += match formula.automaton(index) {
            Some(automaton) if formula.is_weighted(index) => {
                (automaton.exactly.len() as f32).min(libm::exp2f(members as f32 / 2.0))
            }
            Some(automaton) => automaton.exactly.len().min(members) as f32,
            None if members == 1 => -0.5,
            None => 1.0,
        };
    }
    states.into_iter().map(|states: f32| libm::log2f(states.max(1.0))).collect()
}
