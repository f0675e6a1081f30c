//! Two ways to decompose a graph into patches of limited size: an edge cut and a vertex separator.

use super::super::tuning::{MIN_MOBILITY, PATCH_GROWTH, TICKS_PER_PATCHED_ARC};
use crate::model::factors::Model;
use crate::model::structure::{Classes, Csr};
use crate::runtime::{RunControl, Stopped};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Joins each factor's owner, or else its first variable, to the rest of its scope. Symmetric
/// factors over more than `max_size` variables are omitted.
pub(super) fn build_primal_graph(model: &Model<i64>, max_size: usize) -> Csr {
    let factors = model
        .factors
        .iter()
        .filter(|factor| !factor.is_symmetric() || factor.counted.len() <= max_size);
    let edges = factors.flat_map(|factor| {
        let first = factor.scope().next().unwrap_or(0);
        factor.scope().skip(1).map(move |other| (first, other))
    });
    Csr::symmetric(model.variables.len(), edges)
}

/// Patches of at most `max_size` variables with few edges between them. In rounds of growing size,
/// the most densely connected patches merge, and each variable then moves to the patch with most of
/// its neighbours, as in Meyerhenke, Sanders and Schulz (SEA 2014).
pub(super) fn partition_graph(
    graph: &Csr,
    max_size: usize,
    control: &RunControl,
) -> Result<Classes, Stopped> {
    let mut patches = Classes { of: (0..graph.len() as u32).collect(), count: graph.len() };
    let mut size = 1;
    while size < max_size {
        control.add_ticks(TICKS_PER_PATCHED_ARC * graph.total())?;
        size = max_size.min((PATCH_GROWTH * size as f64).ceil() as usize);
        patches = merge_patches(graph, &patches, size);
        refine_patches(graph, &mut patches, size);
    }
    Ok(patches)
}

fn merge_patches(graph: &Csr, patches: &Classes, max_size: usize) -> Classes {
    let (members, mut histogram, mut pairs) =
        (patches.members(), SparseHistogram::new(patches.count), Vec::new());
    for (own, patch) in members.iter().zip(0..) {
        let neighbours = own.iter().flat_map(|&member| &graph[member as usize]);
        let others = neighbours
            .map(|&neighbour| patches.of[neighbour as usize])
            .filter(|&other| other > patch);
        for (other, edge_count) in histogram.count_all(others) {
            let size = members[other as usize].len();
            if own.len() + size <= max_size {
                pairs.push((edge_count as f32 / (own.len() * size) as f32, patch, other));
            }
        }
    }
    pairs.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then((a.1, a.2).cmp(&(b.1, b.2))));
    let mut union_find = UnionFind::new(members.iter().map(<[u32]>::len).collect());
    for (_, a, b) in pairs {
        union_find.union_if_within([a, b].into_iter(), max_size);
    }
    Classes::by(patches.of.iter().map(|&patch| union_find.find(patch)))
}

fn refine_patches(graph: &Csr, patches: &mut Classes, max_size: usize) {
    let (mut sizes, mut histogram) = (vec![0; patches.count], SparseHistogram::new(patches.count));
    patches.of.iter().for_each(|&patch| sizes[patch as usize] += 1);
    for (variable, neighbours) in graph.iter().enumerate() {
        let current = patches.of[variable];
        let edge_counts =
            histogram.count_all(neighbours.iter().map(|&neighbour| patches.of[neighbour as usize]));
        let open =
            edge_counts.filter(|&(patch, _)| patch == current || sizes[patch as usize] < max_size);
        if let Some((best, _)) =
            open.max_by_key(|&(patch, edge_count)| (edge_count, patch == current))
        {
            sizes[current as usize] -= 1;
            sizes[best as usize] += 1;
            patches.of[variable] = best;
        }
    }
}

/// For each variable, whether it is in a separator that leaves patches of at most `max_size`
/// variables. All start in it, and the next to leave is the one that forms the smallest patch
/// relative to its `mobility`. This is the reverse greedy rule of Braunstein et al., "Network
/// Dismantling" (PNAS 2016).
pub(super) fn find_separator(
    graph: &Csr,
    mobility: &[f32],
    max_size: usize,
    control: &RunControl,
) -> Result<Vec<bool>, Stopped> {
    control.add_ticks(TICKS_PER_PATCHED_ARC * graph.total())?;
    let (mut in_separator, mut union_find) =
        (vec![true; graph.len()], UnionFind::new(vec![1; graph.len()]));
    let entry = |variable: usize, size: usize| {
        let cost = (size + graph[variable].len()) as f32 / (mobility[variable] + MIN_MOBILITY);
        // Positive floats are ordered like their bit patterns.
        Reverse((cost.to_bits(), variable))
    };
    let mut queue = BinaryHeap::from_iter((0..graph.len()).map(|variable| entry(variable, 1)));
    let mut steps = 0;
    while let Some(queued @ Reverse((_, variable))) = queue.pop() {
        steps += 1;
        control.check_periodically(steps)?;
        let joined =
            graph[variable].iter().copied().filter(|&neighbour| !in_separator[neighbour as usize]);
        let joined = joined.chain([variable as u32]);
        let size = union_find.union_size(joined.clone());
        if size > max_size {
            continue;
        } else if entry(variable, size) == queued {
            union_find.union_if_within(joined, max_size);
            in_separator[variable] = false;
        } else {
            queue.push(entry(variable, size));
        }
    }
    Ok(in_separator)
}

/// Disjoint sets with sizes.
pub(super) struct UnionFind {
    parents: Vec<u32>,
    sizes: Vec<usize>,
    roots: Vec<u32>,
}

impl UnionFind {
    pub fn new(sizes: Vec<usize>) -> Self {
        Self { parents: (0..sizes.len() as u32).collect(), sizes, roots: Vec::new() }
    }

    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Unites the sets of `members` if their total size is at most `max_size`.
    pub fn union_if_within(&mut self, members: impl Iterator<Item = u32>, max_size: usize) {
        let size = self.union_size(members);
        if let Some(&first) = self.roots.first().filter(|_| size <= max_size) {
            self.roots.iter().for_each(|&root| self.parents[root as usize] = first);
            self.sizes[first as usize] = size;
        }
    }

    fn union_size(&mut self, members: impl Iterator<Item = u32>) -> usize {
        let mut roots = std::mem::take(&mut self.roots);
        roots.clear();
        roots.extend(members.map(|member| self.find(member)));
        roots.sort_unstable();
        roots.dedup();
        self.roots = roots;
        self.roots.iter().map(|&root| self.sizes[root as usize]).sum()
    }
}

/// Counts occurrences of patches, in time independent of the number of patches.
struct SparseHistogram {
    counts: Vec<u32>,
    touched: Vec<u32>,
}

impl SparseHistogram {
    fn new(patches: usize) -> Self {
        Self { counts: vec![0; patches], touched: Vec::new() }
    }

    fn count_all(
        &mut self,
        occurrences: impl Iterator<Item = u32>,
    ) -> impl Iterator<Item = (u32, u32)> {
        self.touched.drain(..).for_each(|patch| self.counts[patch as usize] = 0);
        for patch in occurrences {
            if self.counts[patch as usize] == 0 {
                self.touched.push(patch);
            }
            self.counts[patch as usize] += 1;
        }
        self.touched.iter().map(|&patch| (patch, self.counts[patch as usize]))
    }
}
