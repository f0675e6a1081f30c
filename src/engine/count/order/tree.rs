//! An elimination tree, as a sequence of decisions and splits.
//!
//! Variables are ranked in preorder with the smaller subtrees first, so every subproblem is a range
//! of ranks.

use crate::engine::count::tuning::{MAX_PEELED_SUBTREES, MAX_UNSPLIT_VARIABLES};
use crate::model::structure::{Csr, positions};
use crate::runtime::sort::SortByKeys;
use std::ops::Range;

pub(super) const ROOT: u32 = u32::MAX;

pub(in crate::engine::count) struct Tree {
    /// The variable of each rank.
    pub variables: Vec<u32>,
    /// For each rank, the first rank after its subtree.
    ends: Vec<u32>,
}

pub(in crate::engine::count) enum Step {
    /// Branch on the first variable.
    Decide,
    /// The ranks below this one, at most about half, share no edge with the rest.
    Split(u32),
    End,
}

impl Tree {
    /// The tree of eliminating the vertices of `graph` in `order`.
    pub fn new(graph: &Csr, order: &[u32]) -> Self {
        let (size, parents) = (graph.len(), parents(graph, order));
        let parent_of = |vertex: u32| (parents[vertex as usize] as usize).min(size);
        let mut sizes = vec![1; size + 1];
        order.iter().for_each(|&vertex| sizes[parent_of(vertex)] += sizes[vertex as usize]);
        let mut largest_first = order.to_vec();
        largest_first.sort_by_keys(|&vertex| std::cmp::Reverse(sizes[vertex as usize]));
        let children: Csr =
            Csr::grouped(size + 1, largest_first.iter().map(|&v| (parent_of(v) as u32, v)));
        let (mut stack, mut variables, mut ends) = (children[size].to_vec(), vec![], vec![]);
        while let Some(vertex) = stack.pop() {
            ends.push(variables.len() as u32 + sizes[vertex as usize]);
            variables.push(vertex);
            stack.extend(&children[vertex as usize]);
        }
        Self { variables, ends }
    }

    pub fn step(&self, ranks: &Range<u32>) -> Step {
        if ranks.is_empty() {
            return Step::End;
        }
        let next = |&root: &u32| Some(self.ends[root as usize]).filter(|&end| end < ranks.end);
        let mut roots = std::iter::successors(Some(ranks.start), next);
        let (subtrees, first_end) = (roots.clone().count(), self.ends[ranks.start as usize]);
        if subtrees > MAX_PEELED_SUBTREES {
            roots.nth(subtrees / 2).map_or(Step::Decide, Step::Split)
        } else if subtrees == 1 || first_end - ranks.start <= MAX_UNSPLIT_VARIABLES {
            Step::Decide
        } else {
            Step::Split(first_end)
        }
    }

    /// The ranks that are decided one after another, on the larger side of every split.
    pub fn decisions(&self, mut ranks: Range<u32>) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            loop {
                match self.step(&ranks) {
                    Step::Split(middle) => ranks.start = middle,
                    Step::Decide | Step::End => return ranks.next(),
                }
            }
        })
    }
}

/// Each vertex's parent in the elimination tree, found with path compression.
pub(super) fn parents(graph: &Csr, order: &[u32]) -> Vec<u32> {
    let position = positions(order);
    let (mut parents, mut ancestors) = (vec![ROOT; graph.len()], vec![ROOT; graph.len()]);
    for &vertex in order {
        let is_earlier = |&&other: &&u32| position[other as usize] < position[vertex as usize];
        for &neighbour in graph[vertex as usize].iter().filter(is_earlier) {
            let mut current = neighbour;
            while current != vertex {
                let ancestor = std::mem::replace(&mut ancestors[current as usize], vertex);
                if ancestor == ROOT {
                    parents[current as usize] = vertex;
                    break;
                }
                current = ancestor;
            }
        }
    }
    parents
}
