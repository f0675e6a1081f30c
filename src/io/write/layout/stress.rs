//! Points whose distances approximate graph distances, by stochastic gradient descent on the
//! stress.
//!
//! The method is that of Zheng, Pawar and Goodman, "Graph Drawing by Stochastic Gradient Descent".
//! In a small network each player keeps its distance to every other. In a large one it does so to
//! its neighbours and to a few pivots, each of which stands for the players nearest to it.

use super::geometry::{Point, distance, move_away};
use crate::game::Network;
use crate::runtime::random::Random;
use crate::runtime::sort::{SortByKeys, float_key};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

/// About this many distances are kept in the whole network, which bounds the time.
const MAX_TERMS: usize = 1_000_000;
const MIN_PIVOTS: usize = 30;
const ROUNDS: usize = 30;

/// A stress term: the target distance `length` from `player` to `other`.
#[derive(Clone, Copy)]
struct Term {
    player: u32,
    other: u32,
    length: f64,
    weight: f64,
}

/// The stress function of one component.
pub(super) struct Stress {
    graph: UnGraph<(), f64>,
    terms: Vec<Term>,
    /// Small networks can afford several random starts, which avoids twisted layouts.
    starts: usize,
}

impl Stress {
    /// For the component `members`; `position` gives each player's index in that list.
    pub(super) fn new(network: &Network, members: &[usize], position: &[usize]) -> Self {
        let mut graph = UnGraph::default();
        let nodes: Vec<_> = members.iter().map(|_| graph.add_node(())).collect();
        for &a in members {
            for b in network.neighbours(a).filter(|&b| a < b) {
                graph.add_edge(nodes[position[a]], nodes[position[b]], edge_length(network, a, b));
            }
        }
        let affordable = MAX_TERMS / (network.players() + network.edge_count() / 8);
        let terms = build_terms(&graph, affordable.max(MIN_PIVOTS).min(members.len()));
        Self { graph, terms, starts: (affordable / network.players() / 4).clamp(1, 16) }
    }

    pub(super) fn edges(&self) -> Vec<(usize, usize)> {
        self.graph
            .edge_references()
            .map(|edge| (edge.source().index(), edge.target().index()))
            .collect()
    }

    pub(super) fn minimise(&self, random: &mut Random) -> Vec<Point> {
        let runs = (0..self.starts).map(|_| self.descend(random));
        let scored = runs.map(|points| (self.evaluate(&points), points));
        scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, points)| points).unwrap_or_default()
    }

    fn evaluate(&self, points: &[Point]) -> f64 {
        self.terms.iter().map(|term| term.weight * term.error(points) * term.error(points)).sum()
    }

    /// The first step size satisfies each term fully; it then decays until only the heaviest terms
    /// have an effect.
    fn descend(&self, random: &mut Random) -> Vec<Point> {
        let random_point = |_| [random.fraction(), random.fraction()];
        let mut points: Vec<Point> = self.graph.node_indices().map(random_point).collect();
        let mut terms = self.terms.clone();
        let weights = || self.terms.iter().map(|term| term.weight);
        let (min_weight, max_weight) =
            (weights().fold(1.0, f64::min), weights().fold(0.0, f64::max));
        for round in 0..ROUNDS {
            let step =
                libm::pow(0.03 * min_weight / max_weight, round as f64 / (ROUNDS - 1) as f64)
                    / min_weight;
            random.shuffle(&mut terms);
            for term in &terms {
                let length = term.error(&points) * (step * term.weight).min(1.0) / 2.0;
                let other = points[term.other as usize];
                move_away(&mut points[term.player as usize], other, length);
            }
        }
        points
    }
}

impl Term {
    fn new(player: usize, other: usize, length: f64, region_size: usize) -> Self {
        let weight = region_size as f64 / (length * length);
        Self { player: player as u32, other: other as u32, length, weight }
    }

    fn error(&self, points: &[Point]) -> f64 {
        self.length - distance(points[self.player as usize], points[self.other as usize])
    }
}

/// An edge grows with the neighbours that its ends do not share. That gives hubs space and draws
/// communities together. The share is estimated from a sample.
fn edge_length(network: &Network, a: usize, b: usize) -> f64 {
    let (a, b) = (network.neighbour_indices(a), network.neighbour_indices(b));
    let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let sample = few.iter().step_by(few.len().div_ceil(32));
    let scale = few.len() as f64 / sample.len() as f64;
    let shared = scale * sample.filter(|v| many.binary_search(v).is_ok()).count() as f64;
    ((few.len() + many.len()) as f64 - 2.0 * shared).clamp(2.0, 50.0).sqrt()
}

fn build_terms(graph: &UnGraph<(), f64>, pivots: usize) -> Vec<Term> {
    let players = graph.node_count();
    // Each pivot is the player farthest from those before it.
    let mut nearest = vec![(f64::INFINITY, 0); players];
    let mut rows = Vec::new();
    for row in 0..pivots {
        let pivot =
            (0..players).max_by(|&a, &b| nearest[a].0.total_cmp(&nearest[b].0)).unwrap_or(0);
        let mut lengths = vec![0.0; players];
        for (node, length) in
            petgraph::algo::dijkstra(graph, NodeIndex::new(pivot), None, |e| *e.weight())
        {
            lengths[node.index()] = length;
            if length < nearest[node.index()].0 {
                nearest[node.index()] = (length, row);
            }
        }
        graph.neighbors(NodeIndex::new(pivot)).for_each(|node| lengths[node.index()] = 0.0);
        rows.push((pivot, lengths));
    }
    nearest.sort_by_keys(|entry| float_key(entry.0));
    let mut regions = vec![Vec::new(); pivots];
    nearest.into_iter().for_each(|(length, row)| regions[row].push(length));

    let mut terms = Vec::new();
    for ((pivot, lengths), region) in rows.into_iter().zip(regions) {
        for (player, length) in lengths.into_iter().enumerate().filter(|&(_, length)| length > 0.0)
        {
            let region_size = region.partition_point(|&within| within <= length / 2.0);
            terms.push(Term::new(player, pivot, length, region_size));
        }
    }
    for edge in graph.edge_references() {
        let (a, b) = (edge.source().index(), edge.target().index());
        terms.extend([(a, b), (b, a)].map(|(from, to)| Term::new(from, to, *edge.weight(), 1)));
    }
    terms
}
