//! Graph structure: components, critical cliques and tree decompositions.

mod cliques;
mod csr;
mod elimination;
mod sweep;
mod tuning;

pub(crate) use cliques::CriticalCliques;
pub(crate) use csr::{Classes, Csr};
pub(crate) use elimination::{Elimination, Greedy, Rule};
pub(crate) use sweep::{depth_first, positions, sweep};

use crate::game::Network;
use crate::game::question::{EliminationOrder, Options};
use crate::runtime::RunControl;

/// The structural parameters that determine which exact methods are efficient on a network.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Structure {
    /// The number of connected components.
    pub components: usize,
    /// The number of classes of players with equal closed neighbourhoods, in both directions if
    /// the network is directed.
    pub critical_cliques: usize,
    /// Whether the graph of critical cliques is a forest, as
    /// [`Method::CliqueDp`](crate::Method::CliqueDp) requires.
    pub clique_forest: bool,
    /// The width of the best tree decomposition found, which is an upper bound on the treewidth.
    pub width: usize,
    /// An elimination order of at most that width.
    pub order: EliminationOrder,
}

/// Computes the structure of `network`. If a limit of `options` is reached, the width may be greater,
/// but is still an upper bound.
///
/// Components and width ignore edge directions.
pub fn classify(network: &Network, options: &Options) -> Structure {
    let control = &RunControl::from(options);
    let cliques = CriticalCliques::new(network);
    let network = &network.undirected();
    let edges = network.edges().map(|(a, b)| (a as u32, b as u32));
    let graph: Csr =
        (0..network.players()).map(|v| network.neighbour_indices(v).iter().copied()).collect();
    let given =
        options.elimination_order.clone().filter(|order| order.0.len() == network.players());
    let (width, order) = find_best_order(&graph, given.map(|order| order.0), control);
    Structure {
        components: Classes::connected(network.players(), edges).count,
        critical_cliques: cliques.classes.count,
        clique_forest: !cliques.in_trees().contains(&false),
        width,
        order: EliminationOrder(order),
    }
}

/// The width and the order of the best of min-degree, min-fill, a breadth-first sweep and `given`.
fn find_best_order(
    graph: &Csr,
    given: Option<Vec<u32>>,
    control: &RunControl,
) -> (usize, Vec<u32>) {
    let size = graph.len();
    let (mut best_width, mut best) = (size.saturating_sub(1), (0..size as u32).collect());
    let weights = &vec![1; size];
    let max_effort =
        tuning::CLASSIFY_EFFORT + tuning::CLASSIFY_EFFORT_PER_ARC * graph.total() as u64;
    for rule in [Rule::MinDegree, Rule::MinFill] {
        let max_weight = best_width as u64;
        let search = Greedy { graph, rule, weights, precedence: &[], max_weight, max_effort };
        let mut found = search.run_partial(control);
        let is_incomplete = rule == Rule::MinDegree && found.order.len() < size;
        // The vertices that were not eliminated form one bag.
        let width = found.width.max((size - found.order.len()).saturating_sub(1));
        if width < best_width {
            let mut is_left = vec![true; size];
            found.order.iter().for_each(|&v| is_left[v as usize] = false);
            found.order.extend((0..size as u32).filter(|&v| is_left[v as usize]));
            (best_width, best) = (width, found.order);
        }
        // Min-degree is exact up to width 2.
        if best_width <= 2 {
            return (best_width, best);
        }
        // Min-fill takes more effort per vertex, so it would eliminate even fewer.
        if is_incomplete {
            break;
        }
    }
    for order in [sweep(graph)].into_iter().chain(given).take_while(|_| !control.should_terminate())
    {
        let affordable = max_effort as usize / size.max(1);
        if let Some(width) = sweep::width_below(graph, &order, best_width.min(affordable), control)
        {
            (best_width, best) = (width, order);
        }
    }
    (best_width, best)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn structure(players: usize, edges: impl Iterator<Item = (usize, usize)>) -> Structure {
        let network = Network::new((0..players).map(|v| v.to_string()), edges).unwrap();
        classify(&network, &Options::default())
    }

    #[test]
    fn a_cycle_has_width_two_and_is_no_clique_forest() {
        let cycle = structure(7, (0..7).map(|v| (v, (v + 1) % 7)));
        assert_eq!((cycle.width, cycle.critical_cliques, cycle.clique_forest), (2, 7, false));
    }

    #[test]
    fn diamond_and_isolated_vertex_are_a_forest_of_four_cliques() {
        let diamond = structure(5, [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)].into_iter());
        assert_eq!((diamond.components, diamond.critical_cliques), (2, 4));
        assert!(diamond.clique_forest);
    }

    #[test]
    fn directions_split_a_critical_clique_but_leave_components_and_width() {
        let pair = [(0, 1), (1, 0)];
        for (more, cliques) in [([(0, 2), (1, 2)], 2), ([(2, 0), (2, 1)], 2), ([(0, 2), (2, 1)], 3)]
        {
            let network = Network::directed(["a", "b", "c"], pair.into_iter().chain(more)).unwrap();
            let found = classify(&network, &Options::default());
            assert_eq!((found.components, found.width, found.critical_cliques), (1, 2, cliques));
            assert_eq!(found.clique_forest, cliques == 2);
        }
    }

    #[test]
    fn a_stopped_search_keeps_the_players_that_it_has_eliminated() {
        let (players, options) = (20_000, Options::default());
        let network =
            Network::new((0..players).map(|v| v.to_string()), (1..players).map(|v| (v / 2, v)))
                .unwrap();
        let width = |check_count| {
            classify(&network, &options.within(&RunControl::after_checks(check_count))).width
        };
        let widths = Vec::from_iter((0..).map(width).take_while(|&width| width > 1));
        assert!(widths.is_sorted_by(|a, b| a >= b), "{widths:?}");
        assert!(widths.iter().any(|&width| width < players / 2), "{widths:?}");
    }

    #[test]
    fn a_square_grid_has_the_width_of_its_side() {
        let across = (0..144).filter(|v| v % 12 > 0).map(|v| (v - 1, v));
        assert_eq!(structure(144, across.chain((12..144).map(|v| (v - 12, v)))).width, 12);
    }
}
