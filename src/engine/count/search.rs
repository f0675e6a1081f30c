//! The entry point of the counter: a model's formula and its elimination order.

use super::compile::{Width, compile};
use super::diagram::Diagram;
use super::formula::Formula;
use super::order::{Annealer, Order, Tree};
use super::tuning::{
    BYTES_PER_ARC, BYTES_PER_INDEX, BYTES_PER_VARIABLE, MAX_INDEX, TICKS_PER_PREDICTED_STATE,
};
use crate::engine::search::MaybeComplete;
use crate::model::factors::Model;
use crate::model::structure::{Csr, positions};
use crate::runtime::sort::SortByKeys;
use crate::runtime::{MemoryReservation, RunControl, Stopped};
use num_bigint::BigUint;

pub(crate) struct Search {
    formula: Formula,
    graph: Csr,
    /// The last variable is decided first.
    order: Vec<u32>,
    annealer: Option<Annealer>,
    states: f64,
    _reservation: MemoryReservation,
}

/// Reserves memory for the formula, its renumbered copy, its graph and the tree. A weighted sum
/// beyond `MAX_INDEX` is reported as `OutOfMemory`.
fn reserve_memory(model: &Model<i64>, control: &RunControl) -> Result<MemoryReservation, Stopped> {
    let indices =
        model.factors.iter().flat_map(|factor| &factor.sum).map(|sum| sum.saturation_index());
    if indices.clone().any(|index| index > MAX_INDEX as i128) {
        return Err(Stopped::OutOfMemory);
    }
    let automata = BYTES_PER_INDEX * indices.sum::<i128>() as usize;
    control.memory.reserve(
        BYTES_PER_ARC * model.arcs() + BYTES_PER_VARIABLE * model.variables.len() + automata,
    )
}

impl Search {
    /// A search along a greedy order.
    pub fn new(model: &Model<i64>, control: &RunControl) -> Result<Self, Stopped> {
        let (_reservation, formula) =
            (reserve_memory(model, control)?, Formula::new(model, control)?);
        let graph = formula.graph();
        let order = Order::greedy(&formula, &graph, control)?;
        let annealer = order.create_annealer(&formula, &graph);
        let states = annealer.as_ref().map_or(order.states, Annealer::states);
        Ok(Self { formula, graph, order: order.variables, annealer, states, _reservation })
    }

    /// A search along the fixed order that eliminates each player at its `position`.
    pub fn from_positions(
        model: &Model<i64>,
        position: &[u32],
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let (_reservation, formula) =
            (reserve_memory(model, control)?, Formula::new(model, control)?);
        let graph = formula.graph();
        let position_of = |v: u32| {
            model.variables.get(v as usize).map(|variable| position[variable.player as usize])
        };
        // An auxiliary hub directly follows the last variable of its constraint.
        let last_neighbour =
            |hub: u32| graph[hub as usize].iter().filter_map(|&v| position_of(v)).max();
        let mut order: Vec<u32> = (0..graph.len() as u32).collect();
        order.sort_by_keys(|&variable| position_of(variable).or_else(|| last_neighbour(variable)));
        Ok(Self { formula, graph, order, annealer: None, states: f64::INFINITY, _reservation })
    }

    /// The predicted running time. It is a large overestimate for tightly constrained models.
    pub fn predicted_ticks(&self) -> f64 {
        TICKS_PER_PREDICTED_STATE * self.states
    }

    pub fn can_improve(&self) -> bool {
        self.annealer.is_some()
    }

    /// Anneals the order for about `ticks` ticks. Returns whether it improved.
    pub fn improve(&mut self, ticks: f64, control: &RunControl) -> Result<bool, Stopped> {
        let Some(annealer) = &mut self.annealer else { return Ok(false) };
        annealer.cool(ticks, control)?;
        let is_better = annealer.states() < self.states;
        if is_better {
            (self.order, self.states) = (annealer.order(), annealer.states());
        }
        Ok(is_better)
    }

    /// The first variable to be decided among the model's, which are those below `variables`.
    pub(super) fn first_decision(&self, variables: usize) -> Option<u32> {
        self.order.iter().copied().rfind(|&variable| (variable as usize) < variables)
    }

    /// The exact count. Exceeding `width` is reported as `OutOfMemory`.
    pub fn count(
        &self,
        width: usize,
        threads: usize,
        control: &RunControl,
    ) -> Result<BigUint, Stopped> {
        let diagram = self.diagram(Width::Exact(width), threads, control)?;
        diagram.as_complete().ok_or(Stopped::OutOfMemory)?.count(control)
    }

    /// Runs the search. The diagram is the same for any number of `threads`.
    pub fn diagram(
        &self,
        width: Width,
        threads: usize,
        control: &RunControl,
    ) -> Result<MaybeComplete<Diagram>, Stopped> {
        let tree = Tree::new(&self.graph, &self.order);
        compile(&self.formula.renumber(&positions(&tree.variables)), &tree, width, threads, control)
    }
}
