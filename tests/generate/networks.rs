//! Each kind of network has the property that defines it.

use crate::generate_game;
use bnpg::Network;
use petgraph::unionfind::UnionFind;
use std::collections::BTreeSet;

fn network(line: &str) -> Network {
    generate_game(line).network().clone()
}

fn degrees(network: &Network) -> Vec<usize> {
    (0..network.players()).map(|v| network.degree(v)).collect()
}

/// Whether the distinct `edges` form one tree on the players that they touch.
fn is_tree(edges: impl Iterator<Item = (usize, usize)>) -> bool {
    let edges: BTreeSet<_> = edges.map(|(a, b)| (a.min(b), a.max(b))).collect();
    let ends: BTreeSet<_> = edges.iter().flat_map(|&(a, b)| [a, b]).collect();
    let mut sets = UnionFind::new(ends.last().unwrap() + 1);
    edges.len() + 1 == ends.len() && edges.iter().all(|&(a, b)| sets.union(a, b))
}

#[test]
fn the_fixed_shapes_have_their_edges() {
    for (line, edges) in [
        ("path 4", "01 12 23"),
        ("cycle 4", "01 03 12 23"),
        ("star 4", "01 02 03"),
        ("clique 4", "01 02 03 12 13 23"),
        ("grid 2 3", "01 03 12 14 25 34 45"),
    ] {
        let found: Vec<_> = network(line).edges().map(|(a, b)| format!("{a}{b}")).collect();
        assert_eq!(found.join(" "), edges, "{line}");
    }
}

#[test]
fn the_smallest_and_the_densest_cases_work() {
    for (line, players, edges) in [
        ("tree 0", 0, 0),
        ("tree 1", 1, 0),
        ("tree 2", 2, 1),
        ("clique 0", 0, 0),
        ("grid 3 0", 0, 0),
        ("grid 0 3", 0, 0),
        ("clique-tree 0", 0, 0),
        ("clique-tree 9 --largest 1", 9, 8),
        ("partial-k-tree 4 --width 0", 4, 0),
        ("erdos-renyi 9 --probability 0", 9, 0),
        ("erdos-renyi 9 --probability 1e-300", 9, 0),
        ("erdos-renyi 9 --probability 1", 9, 36),
        ("watts-strogatz 9 --degree 8 --rewire 1", 9, 36),
        ("regular 9 --degree 8", 9, 36),
    ] {
        let network = network(line);
        assert_eq!((network.players(), network.edge_count()), (players, edges), "{line}");
    }
}

#[test]
fn a_tree_spans_its_players() {
    let tree = network("tree 500");
    assert_eq!(tree.edge_count(), 499);
    assert!(is_tree(tree.edges()));
}

#[test]
fn the_critical_cliques_of_a_clique_tree_form_a_tree() {
    let network = network("clique-tree 200 --largest 6");
    let closed: Vec<BTreeSet<_>> =
        (0..200).map(|v| network.neighbours(v).chain([v]).collect()).collect();
    let clique = |v: usize| closed.iter().position(|other| *other == closed[v]).unwrap();
    assert!(is_tree(network.edges().map(|(a, b)| (clique(a), clique(b))).filter(|(a, b)| a != b)));
    let sizes: BTreeSet<_> =
        (0..200).map(|v| closed.iter().filter(|&c| *c == closed[v]).count()).collect();
    assert_eq!(sizes, (1..=6).collect());
}

#[test]
fn a_partial_k_tree_is_part_of_a_k_tree() {
    let full = network("partial-k-tree 200 --width 4 --keep 1");
    let joined = |a, b| a == b || full.neighbours(a).any(|v| v == b);
    for player in 0..200 {
        let earlier: Vec<_> = full.neighbours(player).filter(|&v| v < player).collect();
        assert_eq!(earlier.len(), player.min(4));
        assert!(earlier.iter().all(|&a| earlier.iter().all(|&b| joined(a, b))));
    }
    let part = network("partial-k-tree 200 --width 4 --keep 0.5");
    assert!(part.edges().all(|(a, b)| joined(a, b)));
    assert!((340..450).contains(&part.edge_count()));
}

#[test]
fn preferential_attachment_makes_hubs() {
    let network = network("barabasi-albert 3000 --attach 3");
    assert_eq!(network.edge_count(), 3 * 2997);
    // With uniform attachment the greatest degree would be about 3 ln 3000 + 3, which is 27.
    assert!(degrees(&network).into_iter().max() > Some(80));
}

#[test]
fn rewiring_moves_its_share_of_the_ring_and_loses_no_edge() {
    for (chance, expected) in [("0", 0..1), ("0.2", 520..680)] {
        let network = network(&format!("watts-strogatz 1000 --degree 6 --rewire {chance}"));
        assert_eq!(network.edge_count(), 3000);
        let far = network.edges().filter(|(a, b)| (4..=996).contains(&(b - a))).count();
        assert!(expected.contains(&far), "{far}");
    }
}

#[test]
fn a_regular_network_is_regular_even_at_half_density() {
    assert_eq!(degrees(&network("regular 200 --degree 99")), [99; 200]);
}
