//! Random graph generators, each in about linear time.

use crate::runtime::random::Random;
use rustc_hash::FxHashSet;
use std::ops::Range;

pub(super) type Edges = Vec<(u32, u32)>;

/// The number of consecutive failed draws after which a generator gives up.
const MAX_ATTEMPTS: usize = 64;

pub(super) fn all_pairs(players: Range<u32>) -> impl Iterator<Item = (u32, u32)> {
    players.clone().flat_map(move |b| (players.start..b).map(move |a| (a, b)))
}

fn ordered(a: u32, b: u32) -> (u32, u32) {
    (a.min(b), a.max(b))
}

/// Decodes a random Prüfer sequence, so that every labelled tree is equally likely.
pub(super) fn tree(players: u32, random: &mut Random) -> Edges {
    if players < 2 {
        return Vec::new();
    }
    let mut parents: Vec<u32> = (2..players).map(|_| random.below(players)).collect();
    parents.push(players - 1);
    let mut children = vec![0; players as usize];
    parents.iter().for_each(|&parent| children[parent as usize] += 1);
    let mut edges = Vec::with_capacity(parents.len());
    for start in 0..players - 1 {
        // A parent that the scan has passed becomes the least leaf when its last child is removed.
        let mut leaf = start;
        while leaf <= start && children[leaf as usize] == 0 {
            let parent = parents[edges.len()];
            edges.push((leaf, parent));
            children[parent as usize] -= 1;
            leaf = parent;
        }
    }
    edges
}

pub(super) fn clique_tree(players: u32, largest: u32, random: &mut Random) -> Edges {
    let (mut cliques, mut start) = (Vec::new(), 0);
    while start < players {
        let end = start + random.between(1, largest).min(players - start);
        cliques.push(start..end);
        start = end;
    }
    let mut edges: Edges = cliques.iter().cloned().flat_map(all_pairs).collect();
    for (left, right) in tree(cliques.len() as u32, random) {
        for a in cliques[left as usize].clone() {
            edges.extend(cliques[right as usize].clone().map(|b| (a, b)));
        }
    }
    edges
}

/// Each new player replaces one member in a copy of an earlier clique of `width + 1` players.
pub(super) fn partial_k_tree(players: u32, width: u32, keep: f64, random: &mut Random) -> Edges {
    let size = width as usize + 1;
    let mut edges: Edges = all_pairs(0..width + 1).collect();
    let mut cliques: Vec<u32> = (0..=width).collect();
    for new_player in width + 1..players {
        let (chosen, copy) = (random.below(new_player - width) as usize * size, cliques.len());
        cliques.extend_from_within(chosen..chosen + size);
        let clique = &mut cliques[copy..];
        clique[random.position(clique)] = new_player;
        edges.extend(clique.iter().filter(|&&v| v != new_player).map(|&v| (v, new_player)));
    }
    edges.retain(|_| random.fraction() < keep);
    edges
}

/// Skips from one edge to the next by a geometric gap, instead of drawing for every pair.
pub(super) fn erdos_renyi(players: u32, probability: f64, random: &mut Random) -> Edges {
    let mut edges = Vec::new();
    if probability == 0.0 {
        return edges;
    }
    let mut gap = || (libm::log1p(-random.fraction()) / libm::log1p(-probability)) as u64;
    let mut next = gap();
    for b in 1..players {
        while next < b.into() {
            edges.push((next as u32, b));
            next = (next + 1).saturating_add(gap());
        }
        next -= u64::from(b);
    }
    edges
}

/// Starts from a star. A random endpoint of a random edge is a player drawn in proportion to its
/// degree.
pub(super) fn barabasi_albert(players: u32, attach: u32, random: &mut Random) -> Edges {
    let mut edges: Edges = (1..=attach).map(|v| (0, v)).collect();
    let mut last_chosen_by = vec![0; players as usize];
    for new_player in attach + 1..players {
        let earlier = edges.len();
        while edges.len() < earlier + attach as usize {
            let (a, b) = edges[random.position(&edges[..earlier])];
            let target = if random.below(2) == 0 { a } else { b };
            if std::mem::replace(&mut last_chosen_by[target as usize], new_player) != new_player {
                edges.push((target, new_player));
            }
        }
    }
    edges
}

pub(super) fn watts_strogatz(players: u32, degree: u32, rewire: f64, random: &mut Random) -> Edges {
    let ring = |reach| (0..players).map(move |v| (v, (v + reach) % players));
    let mut edges: Edges = (1..=degree / 2).flat_map(ring).collect();
    let mut present: FxHashSet<_> = edges.iter().map(|&(a, b)| ordered(a, b)).collect();
    for (a, b) in &mut edges {
        if random.fraction() < rewire {
            let mut draws = (0..MAX_ATTEMPTS).map(|_| random.below(players));
            if let Some(other) = draws.find(|&v| v != *a && present.insert(ordered(*a, v))) {
                present.remove(&ordered(*a, *b));
                *b = other;
            }
        }
    }
    edges
}

pub(super) fn regular(players: u32, degree: u32, random: &mut Random) -> Edges {
    // The pairing model rarely succeeds on dense networks, so these are complements of sparse ones.
    let sparse = degree.min(players - 1 - degree);
    let paired = loop {
        if let Some(paired) = pair_stubs(players, sparse, random) {
            break paired;
        }
    };
    match sparse == degree {
        true => paired.into_iter().collect(),
        false => all_pairs(0..players).filter(|edge| !paired.contains(edge)).collect(),
    }
}

/// The pairing model: matches stubs at random, and rematches those that form loops or duplicates.
/// Returns `None` if it makes no progress.
fn pair_stubs(players: u32, degree: u32, random: &mut Random) -> Option<FxHashSet<(u32, u32)>> {
    let mut ends: Vec<u32> = (0..degree).flat_map(|_| 0..players).collect();
    let (mut edges, mut idle_rounds) = (FxHashSet::default(), 0);
    while !ends.is_empty() && idle_rounds < MAX_ATTEMPTS {
        random.shuffle(&mut ends);
        let is_invalid_pair =
            |pair: &&[u32]| pair[0] == pair[1] || !edges.insert(ordered(pair[0], pair[1]));
        let left: Vec<u32> = ends.chunks(2).filter(is_invalid_pair).flatten().copied().collect();
        idle_rounds = if left.len() == ends.len() { idle_rounds + 1 } else { 0 };
        ends = left;
    }
    ends.is_empty().then_some(edges)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn all_sixteen_trees_on_four_players_are_about_equally_likely() {
        let (mut random, mut seen) = (Random::new(0), BTreeMap::new());
        for _ in 0..16_000 {
            let mut edges: Edges =
                tree(4, &mut random).into_iter().map(|(a, b)| ordered(a, b)).collect();
            edges.sort_unstable();
            *seen.entry(edges).or_insert(0) += 1;
        }
        assert_eq!(seen.len(), 16);
        assert!(seen.values().all(|times| (880..1120).contains(times)), "{seen:?}");
    }

    #[test]
    fn every_pair_is_joined_with_the_probability_asked() {
        let (mut random, mut seen) = (Random::new(0), BTreeMap::new());
        for edge in (0..10_000).flat_map(|_| erdos_renyi(5, 0.3, &mut random)) {
            *seen.entry(edge).or_insert(0) += 1;
        }
        assert_eq!(seen.len(), 10);
        assert!(seen.values().all(|times| (2820..3180).contains(times)), "{seen:?}");
    }

    #[test]
    fn every_possible_degree_gives_a_simple_regular_network() {
        for players in 1..24 {
            for degree in (0..players).filter(|degree| degree * players % 2 == 0) {
                let mut degrees = vec![0; players as usize];
                let edges = regular(players, degree, &mut Random::new(1));
                for (a, b) in edges.into_iter().collect::<FxHashSet<_>>() {
                    assert!(a < b);
                    [a, b].iter().for_each(|&end| degrees[end as usize] += 1);
                }
                assert_eq!(degrees, vec![degree; players as usize]);
            }
        }
    }
}
