//! Critical cliques: the classes of players with equal closed neighbourhoods.
//!
//! In a directed network, both the in- and the out-neighbourhoods must be equal.

use super::{Classes, Csr, depth_first};
use crate::game::Network;

/// The critical cliques of a network, and their quotient graph.
pub(crate) struct CriticalCliques {
    pub classes: Classes,
    graph: Csr,
}

impl CriticalCliques {
    pub fn new(network: &Network) -> Self {
        let closed: Csr = (0..network.players()).map(|v| network.closed_neighbourhood(v)).collect();
        if !network.is_directed() {
            let classes = Classes::by(closed.iter());
            return Self { graph: closed.contracted(&classes), classes };
        }
        let arcs = closed.iter().zip(0..).flat_map(|(from, to)| from.iter().map(move |&v| (v, to)));
        let reached = Csr::grouped(network.players(), arcs);
        let classes = Classes::by(closed.iter().zip(reached.iter()));
        let undirected: Csr =
            closed.iter().zip(reached.iter()).map(|(a, b)| a.iter().chain(b).copied()).collect();
        Self { graph: undirected.contracted(&classes), classes }
    }

    /// For each player, whether the cliques of its component form a tree.
    pub fn in_trees(&self) -> Vec<bool> {
        let arcs = self.graph.iter().zip(0..).flat_map(|(to, a)| to.iter().map(move |&b| (a, b)));
        let components = Classes::connected(self.graph.len(), arcs);
        // A tree has one edge fewer than it has vertices.
        let mut excess_arcs = vec![2; components.count];
        for (neighbours, &component) in self.graph.iter().zip(&components.of) {
            excess_arcs[component as usize] += neighbours.len() as isize - 2;
        }
        self.classes
            .of
            .iter()
            .map(|&c| excess_arcs[components.of[c as usize] as usize] == 0)
            .collect()
    }

    /// The players grouped by clique; in a forest, children before parents.
    pub fn elimination_order(&self) -> Vec<u32> {
        let members = self.classes.members();
        depth_first(self.graph.len(), |clique| &self.graph[clique])
            .iter()
            .rev()
            .flat_map(|&clique| &members[clique as usize])
            .copied()
            .collect()
    }
}
