//! A reduced ordered BDD for a weighted sum (Abío, Nieuwenhuis, Oliveras, Rodríguez-Carbonell and
//! Mayer-Eichberger, "A new look at BDDs for pseudo-Boolean constraints", 2012).
//!
//! A node represents `sum of inputs[i..] >= amount`. It is shared by the whole interval of amounts
//! that give the same function, so the size of the BDD does not depend on the magnitude of the
//! weights.

use crate::runtime::sort::SortByKeys;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// Limits the recursion depth, which is one level for each input.
const MAX_INPUTS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Node {
    Always,
    Never,
    /// An index into `Diagram::branches`.
    Inner(usize),
}

/// An inner node: its input and its two children.
pub(super) struct Branch<T> {
    pub input: T,
    pub if_true: Node,
    pub if_false: Node,
}

/// A node, and the interval of amounts for which it represents the constraint.
#[derive(Clone, Copy)]
struct NodeInterval {
    node: Node,
    low: i128,
    high: i128,
}

pub(super) struct Diagram<T> {
    /// In topological order, children first.
    pub branches: Vec<Branch<T>>,
    /// Sorted by descending weight.
    inputs: Vec<(i128, T)>,
    /// `suffix_sums[i]` is the total weight of `inputs[i..]`.
    suffix_sums: Vec<i128>,
    /// For each input index, the nodes built so far, keyed by the upper end of their interval.
    cache: Vec<BTreeMap<i128, NodeInterval>>,
    max_nodes: usize,
}

impl<T: Copy> Diagram<T> {
    /// Creates an empty BDD over `inputs` with positive weights. Returns `None` above `MAX_INPUTS`.
    pub fn new(inputs: &[(i128, T)], max_nodes: usize) -> Option<Self> {
        let mut inputs = (inputs.len() <= MAX_INPUTS).then(|| inputs.to_vec())?;
        inputs.sort_by_keys(|&(weight, _)| Reverse(weight));
        let mut suffix_sums = vec![0; inputs.len() + 1];
        (0..inputs.len())
            .rev()
            .for_each(|index| suffix_sums[index] = suffix_sums[index + 1] + inputs[index].0);
        let cache = vec![BTreeMap::new(); inputs.len()];
        Some(Self { branches: Vec::new(), inputs, suffix_sums, cache, max_nodes })
    }

    /// The nodes for `sum >= levels.start()` and `sum > levels.end()`; `None` if the node limit is
    /// exceeded.
    pub fn interval_nodes(&mut self, levels: &RangeInclusive<i128>) -> Option<[Node; 2]> {
        Some([self.at_least(0, *levels.start())?.node, self.at_least(0, levels.end() + 1)?.node])
    }

    fn at_least(&mut self, from: usize, amount: i128) -> Option<NodeInterval> {
        const INFINITY: i128 = 1 << 125;
        if amount <= 0 {
            return Some(NodeInterval { node: Node::Always, low: -INFINITY, high: 0 });
        } else if amount > self.suffix_sums[from] {
            return Some(NodeInterval {
                node: Node::Never,
                low: self.suffix_sums[from] + 1,
                high: INFINITY,
            });
        }
        let cached = self.cache[from].range(amount..).next().map(|(_, interval)| *interval);
        if let Some(interval) = cached.filter(|interval| interval.low <= amount) {
            return Some(interval);
        }
        let (weight, input) = self.inputs[from];
        let (if_true, if_false) =
            (self.at_least(from + 1, amount - weight)?, self.at_least(from + 1, amount)?);
        let mut node = if_true.node;
        if if_true.node != if_false.node {
            node = (self.branches.len() < self.max_nodes)
                .then_some(Node::Inner(self.branches.len()))?;
            self.branches.push(Branch { input, if_true: if_true.node, if_false: if_false.node });
        }
        let (low, high) =
            (if_false.low.max(if_true.low + weight), if_false.high.min(if_true.high + weight));
        self.cache[from].insert(high, NodeInterval { node, low, high });
        Some(NodeInterval { node, low, high })
    }
}
