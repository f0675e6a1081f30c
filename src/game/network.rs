//! A simple graph on named players.

use super::Number;
use crate::runtime::error::{Error, Result, quoted};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// A simple graph on named players, who are numbered from 0.
///
/// The *neighbours* of a player are those whose investment affects its payoff. In a
/// [directed](Network::directed) network these are its in-neighbours, and its out-neighbours are its
/// [beneficiaries](Network::beneficiaries).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    ids: Vec<String>,
    incoming: Adjacency,
    /// `None` in an undirected network.
    outgoing: Option<Adjacency>,
    /// Parallel to `incoming.players`; `None` if all are 1.
    weights: Option<Vec<Number>>,
}

impl Network {
    /// An undirected network of the players `ids`. Each edge is a pair of indices into `ids`.
    ///
    /// Loops and duplicate edges are dropped. Fails on a duplicate id or an index out of range.
    pub fn new(
        ids: impl IntoIterator<Item = impl Into<String>>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let ids = validate_ids(ids)?;
        let edges = validate_edges(edges, ids.len())?;
        Ok(Self::from_parts(ids, &edges))
    }

    /// As [`Network::new`], but the edge `(a, b)` means only that the investment of `a` affects `b`.
    pub fn directed(
        ids: impl IntoIterator<Item = impl Into<String>>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let ids = validate_ids(ids)?;
        let edges = validate_edges(edges, ids.len())?;
        Ok(Self::from_arcs(ids, &edges))
    }

    /// As [`Network::new`], with a weight on each edge. Edges of weight 0 are dropped.
    ///
    /// Also fails if an edge is repeated with a different weight.
    pub fn weighted(
        ids: impl IntoIterator<Item = impl Into<String>>,
        edges: impl IntoIterator<Item = (usize, usize, Number)>,
    ) -> Result<Self> {
        Self::with_weights(validate_ids(ids)?, edges, false)
    }

    /// As [`Network::weighted`], with the directions of [`Network::directed`].
    pub fn weighted_directed(
        ids: impl IntoIterator<Item = impl Into<String>>,
        edges: impl IntoIterator<Item = (usize, usize, Number)>,
    ) -> Result<Self> {
        Self::with_weights(validate_ids(ids)?, edges, true)
    }

    /// The caller guarantees that `ids` are distinct.
    pub(crate) fn with_weights(
        ids: Vec<String>,
        edges: impl IntoIterator<Item = (usize, usize, Number)>,
        is_directed: bool,
    ) -> Result<Self> {
        let (ends, weights): (Vec<_>, Vec<_>) =
            edges.into_iter().map(|(a, b, weight)| ((a, b), weight)).unzip();
        let edges = Vec::from_iter(validate_edges(ends, ids.len())?.into_iter().zip(weights));
        let ends =
            Vec::from_iter(edges.iter().filter(|edge| edge.1 != 0.into()).map(|edge| edge.0));
        let mut network =
            if is_directed { Self::from_arcs(ids, &ends) } else { Self::from_parts(ids, &ends) };
        let mut weights = vec![None; network.incoming.players.len()];
        for ((a, b), weight) in &edges {
            let slots = [Some((*a, *b)), (!is_directed).then_some((*b, *a))].into_iter().flatten();
            for slot in slots.filter_map(|(from, to)| network.incoming.find_slot(to as usize, from))
            {
                if let Some(other) = weights[slot].replace(weight).filter(|&other| other != weight)
                {
                    let [a, b] = [a, b].map(|&player| quoted(network.id(player as usize)));
                    return Err(Error::input(format!(
                        "the edge from {a} to {b} has the weights {other} and {weight}; keep one"
                    )));
                }
            }
        }
        let is_weighted = weights.iter().flatten().any(|&weight| *weight != 1.into());
        network.weights = is_weighted.then(|| weights.into_iter().flatten().cloned().collect());
        Ok(network)
    }

    /// As [`Network::new`]. The caller guarantees distinct ids, and indices in range.
    pub(crate) fn from_parts(ids: Vec<String>, edges: &[(u32, u32)]) -> Self {
        let both_ways = edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        Self { incoming: Adjacency::new(ids.len(), both_ways), outgoing: None, ids, weights: None }
    }

    /// As [`Network::directed`]. The caller guarantees distinct ids, and indices in range.
    pub(crate) fn from_arcs(ids: Vec<String>, arcs: &[(u32, u32)]) -> Self {
        Self {
            incoming: Adjacency::new(ids.len(), arcs.iter().map(|&(from, to)| (to, from))),
            outgoing: Some(Adjacency::new(ids.len(), arcs.iter().copied())),
            ids,
            weights: None,
        }
    }

    pub(super) fn renumbered(&self, order: &[u32], position: &[u32], has_ids: bool) -> Self {
        let incoming = self.incoming.renumbered(order, position);
        let weights = order.iter().enumerate().flat_map(|(offset, &player)| {
            let weight =
                move |&other: &u32| self.weight(order[other as usize] as usize, player as usize);
            incoming.list(offset).iter().map(weight)
        });
        let id =
            |&player: &u32| if has_ids { self.ids[player as usize].clone() } else { String::new() };
        Self {
            ids: order.iter().map(id).collect(),
            weights: self.is_weighted().then(|| weights.collect()),
            incoming,
            outgoing: self.outgoing.as_ref().map(|lists| lists.renumbered(order, position)),
        }
    }

    /// The underlying undirected network. A directed one loses its weights.
    pub(crate) fn undirected(&self) -> Cow<'_, Self> {
        if !self.is_directed() {
            return Cow::Borrowed(self);
        }
        let edges: Vec<_> = self.edges().map(|(a, b)| (a as u32, b as u32)).collect();
        Cow::Owned(Self::from_parts(self.ids.clone(), &edges))
    }

    /// Whether the edges are directed.
    pub fn is_directed(&self) -> bool {
        self.outgoing.is_some()
    }

    /// Whether some edge has a weight other than 1.
    pub fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    /// The weight of the edge from the player `from` to the player `to`, or 0 if there is none.
    pub fn weight(&self, from: usize, to: usize) -> Number {
        self.incoming.find_slot(to, from as u32).map_or(0.into(), |slot| self.weight_at(slot))
    }

    /// The [neighbours](Self::neighbours) of `player`, each with the weight of its edge.
    pub(crate) fn weighted_neighbours(
        &self,
        player: usize,
    ) -> impl Iterator<Item = (usize, Number)> + Clone {
        let slots = self.incoming.starts[player]..self.incoming.starts[player + 1];
        slots.map(|slot| (self.incoming.players[slot] as usize, self.weight_at(slot)))
    }

    fn weight_at(&self, slot: usize) -> Number {
        self.weights.as_ref().map_or(1.into(), |weights| weights[slot].clone())
    }

    /// The same edges, all of weight 1.
    pub(crate) fn unweighted(&self) -> Self {
        Self { weights: None, ..self.clone() }
    }

    /// The number of players.
    pub fn players(&self) -> usize {
        self.ids.len()
    }

    /// The number of edges. In a directed network, `(a, b)` and `(b, a)` are two edges.
    pub fn edge_count(&self) -> usize {
        self.incoming.players.len() / if self.is_directed() { 1 } else { 2 }
    }

    /// The name of `player`.
    pub fn id(&self, player: usize) -> &str {
        &self.ids[player]
    }

    /// The number of `player`'s neighbours.
    pub fn degree(&self, player: usize) -> usize {
        self.neighbour_indices(player).len()
    }

    /// The neighbours of `player`, in ascending order.
    pub fn neighbours(&self, player: usize) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.neighbour_indices(player).iter().map(|&v| v as usize)
    }

    /// The players whom the investment of `player` affects, in ascending order. In an undirected
    /// network they are its neighbours.
    pub fn beneficiaries(&self, player: usize) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.outgoing.as_ref().unwrap_or(&self.incoming).list(player).iter().map(|&v| v as usize)
    }

    /// Each edge once, in lexicographic order: as `(a, b)` with `a < b` or, if directed, as `(from,
    /// to)`.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let arcs = (0..self.players()).flat_map(|a| self.beneficiaries(a).map(move |b| (a, b)));
        arcs.filter(|(a, b)| a < b || self.is_directed())
    }

    /// The indices of the players with the given ids. Fails on an unknown id.
    pub fn find<'a>(&self, ids: impl IntoIterator<Item = &'a str>) -> Result<Vec<usize>> {
        let mut index = None;
        let find = |id: &str| {
            let index: &FxHashMap<&str, usize> =
                index.get_or_insert_with(|| self.ids.iter().map(String::as_str).zip(0..).collect());
            index.get(id).copied().ok_or_else(|| {
                let id = quoted(id);
                Error::input(format!("no player has the id {id}; write it as the game does"))
            })
        };
        ids.into_iter().map(find).collect()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = &str> {
        self.ids.iter().map(String::as_str)
    }

    pub(crate) fn neighbour_indices(&self, player: usize) -> &[u32] {
        self.incoming.list(player)
    }

    /// `player` and its neighbours, in ascending order.
    pub(crate) fn closed_neighbourhood(&self, player: usize) -> impl Iterator<Item = u32> + '_ {
        let neighbours = self.neighbour_indices(player);
        let (below, above) =
            neighbours.split_at(neighbours.partition_point(|&v| v < player as u32));
        below.iter().copied().chain([player as u32]).chain(above.iter().copied())
    }
}

fn validate_ids(ids: impl IntoIterator<Item = impl Into<String>>) -> Result<Vec<String>> {
    let ids: Vec<String> = ids.into_iter().map(Into::into).collect();
    let mut seen = FxHashSet::default();
    match ids.iter().find(|id| !seen.insert(id.as_str())).map(|id| quoted(id)) {
        Some(id) => Err(Error::input(format!("two players have the id {id}; rename one"))),
        None => Ok(ids),
    }
}

fn validate_edges(
    edges: impl IntoIterator<Item = (usize, usize)>,
    players: usize,
) -> Result<Vec<(u32, u32)>> {
    let checked = edges.into_iter().map(|(a, b)| match a.max(b) < players.min(u32::MAX as usize) {
        true => Ok((a as u32, b as u32)),
        false => Err(Error::input(format!("edge ({a}, {b}): index out of range 0..{players}"))),
    });
    checked.collect()
}

/// Sorted adjacency lists in CSR form.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Adjacency {
    /// The list of player `v` is `players[starts[v]..starts[v + 1]]`.
    starts: Vec<usize>,
    players: Vec<u32>,
}

impl Adjacency {
    /// Adds `b` to the list of `a` for each pair `(a, b)`, dropping loops and duplicates.
    fn new(size: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let pairs = pairs.filter(|(a, b)| a != b);
        let mut ends = vec![0; size + 1];
        pairs.clone().for_each(|(a, _)| ends[a as usize + 1] += 1);
        (0..size).for_each(|v| ends[v + 1] += ends[v]);
        let mut listed = vec![0; ends[size]];
        for (a, b) in pairs {
            listed[ends[a as usize]] = b;
            ends[a as usize] += 1;
        }
        let (mut starts, mut players) = (vec![0], Vec::with_capacity(listed.len()));
        let mut start = 0;
        for &end in &ends[..size] {
            let list = &mut listed[start..end];
            list.sort_unstable();
            players.extend(list.chunk_by(|a, b| a == b).map(|same| same[0]));
            starts.push(players.len());
            start = end;
        }
        Self { starts, players }
    }

    fn list(&self, player: usize) -> &[u32] {
        &self.players[self.starts[player]..self.starts[player + 1]]
    }

    /// The index in `players` of `other` in the list of `player`, if it is there.
    fn find_slot(&self, player: usize, other: u32) -> Option<usize> {
        Some(self.starts[player] + self.list(player).binary_search(&other).ok()?)
    }

    fn renumbered(&self, order: &[u32], position: &[u32]) -> Self {
        let (mut starts, mut players) = (vec![0], Vec::with_capacity(self.players.len()));
        for &player in order {
            let start = players.len();
            players.extend(self.list(player as usize).iter().map(|&v| position[v as usize]));
            players[start..].sort_unstable();
            starts.push(players.len());
        }
        Self { starts, players }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loops_and_repeats_are_dropped_and_isolated_players_stay() {
        let network = Network::new(["a", "b", "c"], [(1, 0), (0, 1), (2, 2)]).unwrap();
        assert_eq!(network.players(), 3);
        assert_eq!(network.edges().collect::<Vec<_>>(), [(0, 1)]);
    }

    #[test]
    fn directed_edge_affects_only_its_head() {
        let arcs = [(2, 1), (0, 1), (1, 2), (0, 1), (0, 0)];
        let network = Network::directed(["a", "b", "c"], arcs).unwrap();
        assert_eq!(network.edges().collect::<Vec<_>>(), [(0, 1), (1, 2), (2, 1)]);
        assert_eq!([0, 1, 2].map(|v| network.degree(v)), [0, 2, 1]);
        assert_eq!(network.beneficiaries(0).collect::<Vec<_>>(), [1]);
        assert_eq!((network.edge_count(), network.undirected().edge_count()), (3, 2));
    }

    #[test]
    fn duplicate_ids_and_out_of_range_edges_are_rejected() {
        assert!(Network::new(["a", "a"], []).is_err());
        assert!(Network::new(["a"], [(0, 1)]).is_err());
    }
}
