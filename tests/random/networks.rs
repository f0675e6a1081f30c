//! Networks of several shapes.

use bnpg::Network;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use std::ops::RangeInclusive;

/// How players are joined.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Up to two edges from each player to the n before it, so of small width.
    Banded(usize),
    /// A tree of cliques, where other pairs of cliques are joined with probability 1/n.
    BlownUp(u16),
    /// Each pair with probability 1/n.
    Random(u16),
    /// The first player with everybody, and other pairs with probability 1/n.
    Hub(u16),
}

/// A player may have a random edge to this many of those before it.
const MAX_EDGE_SPAN: usize = 40;

/// One player's part in the network.
#[derive(Clone, Debug)]
pub struct NodeTemplate {
    parents: [Option<Index>; 2],
    starts_a_clique: bool,
    /// For each earlier player, the nearest first. High rolls make edges.
    rolls: Vec<u16>,
    /// Two bits for each edge: in a directed network, either takes one direction away.
    directions: u64,
    /// Players are numbered in this order, so that their numbers do not give the shape away.
    rank: u8,
}

/// A number of players in the range, biased to its maximum, each with a node and one of `traits`.
pub fn players<T: Strategy>(
    sizes: RangeInclusive<usize>,
    traits: T,
) -> impl Strategy<Value = Vec<(NodeTemplate, T::Value)>> {
    let (least, max_count) = sizes.into_inner();
    let parent = || prop::option::weighted(0.67, any::<Index>());
    let rolls = vec(any::<u16>(), max_count.min(MAX_EDGE_SPAN));
    let node = ([parent(), parent()], prop::bool::weighted(0.33), rolls, any::<(u64, u8)>());
    let node = node.prop_map(|(parents, starts_a_clique, rolls, (directions, rank))| {
        NodeTemplate { parents, starts_a_clique, rolls, directions, rank }
    });
    (vec((0.0..1.0, (node, traits)), max_count), 0.0..1.0f64).prop_map(move |(all, fullness)| {
        let is_present = |at: usize, presence: f64| at < least || presence + fullness.cbrt() > 1.0;
        let all = all.into_iter().enumerate();
        all.filter(|(at, (presence, _))| is_present(*at, *presence))
            .map(|(_, entry)| entry.1)
            .collect()
    })
}

/// The network of `players`, and their traits in its order.
pub fn build_network<T>(
    players: Vec<(NodeTemplate, T)>,
    shape: Shape,
    is_directed: bool,
) -> (Network, Vec<T>) {
    let (nodes, traits): (Vec<_>, Vec<_>) = players.into_iter().unzip();
    let mut ranked: Vec<_> = traits.into_iter().enumerate().collect();
    ranked.sort_by_key(|(player, _)| nodes[*player].rank);
    let mut number = vec![0; nodes.len()];
    ranked.iter().enumerate().for_each(|(at, (player, _))| number[*player] = at);
    let arcs = shape.edges(&nodes).into_iter().flat_map(|(a, b)| {
        let both = [(number[a], number[b]), (number[b], number[a])];
        match nodes[b].directions >> (2 * a % 64) & 3 {
            side @ (1 | 2) if is_directed => vec![both[side as usize - 1]],
            _ if is_directed => both.to_vec(),
            _ => vec![both[0]],
        }
    });
    let ids = (0..nodes.len()).map(|player| player.to_string());
    let network = if is_directed { Network::directed(ids, arcs) } else { Network::new(ids, arcs) };
    (network.unwrap(), ranked.into_iter().map(|(_, traits)| traits).collect())
}

impl Shape {
    /// Each edge, with the earlier player first.
    fn edges(self, nodes: &[NodeTemplate]) -> Vec<(usize, usize)> {
        let by_chance = |a: usize, b: usize, odds: u16| {
            nodes[b].rolls.get(b - a - 1).is_some_and(|roll| u16::MAX - roll <= u16::MAX / odds)
        };
        let is_parent = |a: usize, b: usize, reach: usize| {
            nodes[b].parents.iter().flatten().any(|back| a == b - 1 - back.index(reach.min(b)))
        };
        // A clique goes by its first player.
        let mut clique = vec![0; nodes.len()];
        for player in 1..nodes.len() {
            clique[player] =
                if nodes[player].starts_a_clique { player } else { clique[player - 1] };
        }
        let hangs_from = |b: usize| clique[nodes[b].parents[0].map_or(0, |up| up.index(b))];
        let is_edge = |&(a, b): &(usize, usize)| match self {
            Self::Banded(reach) => is_parent(a, b, reach),
            Self::BlownUp(odds) => {
                let (a, b) = (clique[a], clique[b]);
                a == b || hangs_from(b) == a || by_chance(a, b, odds)
            }
            Self::Random(odds) => by_chance(a, b, odds),
            Self::Hub(odds) => a == 0 || by_chance(a, b, odds),
        };
        (0..nodes.len()).flat_map(|b| (0..b).map(move |a| (a, b))).filter(is_edge).collect()
    }
}
