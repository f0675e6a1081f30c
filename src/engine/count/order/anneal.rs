//! Simulated annealing on the wide part (the *core*) of an elimination tree.
//!
//! A move swaps a variable with its parent, which changes only the parent's subtree and bag. The
//! cost is the predicted number of states.

use super::prediction::{BitMatrix, Core, NONE, split_cost_factor};
use crate::engine::count::bits::{self, union_with};
use crate::engine::count::formula::Formula;
use crate::engine::count::tuning::{
    HOT_COOLING, MAX_HOT_VARIABLES, MILD_COOLING, MIN_HOT_TICKS_PER_VARIABLE,
};
use crate::model::structure::Csr;
use crate::runtime::random::Random;
use crate::runtime::{RunControl, Stopped};

#[derive(Clone)]
struct Node {
    parent: usize,
    children: Vec<usize>,
    /// The predicted states of the step that decides this variable.
    states: f64,
    /// `states` plus the predicted products of the splits after it.
    cost: f64,
}

pub(in crate::engine::count) struct Annealer {
    core: Core,
    variables: Vec<u32>,
    /// The variables outside the core, in their order.
    rest: Vec<u32>,
    nodes: Vec<Node>,
    /// For each node, its ancestors that are adjacent to its subtree.
    bags: BitMatrix,
    subtrees: BitMatrix,
    /// The initial nodes, bags and subtrees.
    greedy: (Vec<Node>, BitMatrix, BitMatrix),
    random: Random,
    best: (f64, Vec<usize>),
}

impl Annealer {
    /// `variables`, which form the core, and `rest` are both in elimination order.
    pub(super) fn new(
        formula: &Formula,
        graph: &Csr,
        bits: &[f32],
        parents: &[u32],
        variables: Vec<u32>,
        rest: Vec<u32>,
    ) -> Self {
        let size = variables.len();
        let mut core_index = vec![NONE; graph.len()];
        variables
            .iter()
            .enumerate()
            .for_each(|(index, &variable)| core_index[variable as usize] = index);
        let core = Core::new(formula, graph, bits, parents, &core_index, &rest);
        let node = |&variable: &u32| {
            let parent =
                core_index.get(parents[variable as usize] as usize).copied().unwrap_or(NONE);
            Node { parent, children: Vec::new(), states: 0.0, cost: 0.0 }
        };
        let mut nodes: Vec<Node> = variables.iter().map(node).collect();
        let (mut bags, mut subtrees) = (core.adjacent.clone(), BitMatrix::new(size));
        let mut scratch = vec![0; bags.words];
        for index in 0..size {
            bits::insert(subtrees.row_mut(index), index);
            (0..=index).for_each(|earlier| bits::remove(bags.row_mut(index), earlier));
            let states = core.predict_states(bags.row(index), subtrees.row(index), &mut scratch);
            let below = nodes[index].children.iter().map(|&child| bags.row(child));
            (nodes[index].cost, nodes[index].states) = (states * split_cost_factor(below), states);
            let parent = nodes[index].parent;
            if parent != NONE {
                nodes[parent].children.push(index);
                for sets in [&mut bags, &mut subtrees] {
                    scratch.copy_from_slice(sets.row(index));
                    union_with(sets.row_mut(parent), &scratch);
                }
            }
        }
        let best = (
            nodes.iter().map(|node| node.cost).sum(),
            nodes.iter().map(|node| node.parent).collect(),
        );
        let greedy = (nodes.clone(), bags.clone(), subtrees.clone());
        Self { core, variables, rest, nodes, bags, subtrees, greedy, random: Random::new(0), best }
    }

    /// The states predicted for the best order so far.
    pub fn states(&self) -> f64 {
        self.best.0
    }

    /// The best order so far.
    pub fn order(&self) -> Vec<u32> {
        let (parents, size) = (&self.best.1, self.nodes.len());
        let children = (0..size).map(|node| (parents[node].min(size) as u32, node));
        let children = Csr::grouped(size + 1, children);
        let (mut stack, mut preorder) = (children[size].to_vec(), Vec::new());
        while let Some(node) = stack.pop() {
            preorder.push(self.variables[node]);
            stack.extend(&children[node]);
        }
        self.rest.iter().chain(preorder.iter().rev()).copied().collect()
    }

    /// Runs one annealing schedule of about `ticks` ticks.
    pub fn cool(&mut self, ticks: f64, control: &RunControl) -> Result<(), Stopped> {
        let (size, mut scratch, mut remaining) =
            (self.nodes.len(), Scratch::new(self.bags.words), ticks);
        let is_hot = size <= MAX_HOT_VARIABLES && ticks >= MIN_HOT_TICKS_PER_VARIABLE * size as f64;
        if is_hot {
            (self.nodes, self.bags, self.subtrees) = self.greedy.clone();
        }
        let cooling = if is_hot { HOT_COOLING } else { MILD_COOLING };
        loop {
            let total: f64 = self.nodes.iter().map(|node| node.cost).sum();
            if total < self.best.0 {
                self.best = (total, self.nodes.iter().map(|node| node.parent).collect());
            }
            if remaining <= 0.0 {
                return Ok(());
            }
            let temperature = cooling.temperature * remaining / ticks;
            let (cost_offset, mut sweep_ticks) =
                (cooling.negligible_cost * total / size as f64, size);
            for _ in 0..size {
                let node = self.random.below(size as u32) as usize;
                sweep_ticks += self.try_swap(node, temperature, cost_offset, &mut scratch);
            }
            remaining -= sweep_ticks as f64;
            control.add_ticks(sweep_ticks)?;
        }
    }

    /// Proposes to swap `lower` with its parent, and returns the ticks used. `cost_offset` is added
    /// to both sides of the cost ratio, so much smaller changes are nearly always accepted.
    fn try_swap(
        &mut self,
        lower: usize,
        temperature: f64,
        cost_offset: f64,
        scratch: &mut Scratch,
    ) -> usize {
        let upper = self.nodes[lower].parent;
        if upper == NONE {
            return 0;
        }
        let Scratch { bag, subtree, frontier, demoted_children, promoted_children } = scratch;
        demoted_children.clear();
        demoted_children.extend(self.nodes[upper].children.iter().filter(|&&child| child != lower));
        promoted_children.clear();
        for &child in &self.nodes[lower].children {
            let follows_upper = bits::contains(self.bags.row(child), upper);
            if follows_upper { demoted_children.push(child) } else { promoted_children.push(child) }
        }
        bag.copy_from_slice(self.bags.row(upper));
        bits::insert(bag, lower);
        bag.iter_mut()
            .zip(self.core.adjacent.row(upper))
            .for_each(|(word, adjacent)| *word &= adjacent);
        subtree.fill(0);
        bits::insert(subtree, upper);
        for &child in demoted_children.iter() {
            union_with(bag, self.bags.row(child));
            union_with(subtree, self.subtrees.row(child));
        }
        bits::remove(bag, upper);

        let (top_states, states) =
            (self.nodes[upper].states, self.core.predict_states(bag, subtree, frontier));
        let bag_of = |&child: &usize| self.bags.row(child);
        let cost = states * split_cost_factor(demoted_children.iter().map(bag_of));
        let top_cost =
            top_states * split_cost_factor(promoted_children.iter().map(bag_of).chain([&bag[..]]));
        let ticks = 130
            + (10 + 5 * bag.len())
                * bag.iter().map(|word| word.count_ones() as usize).sum::<usize>();
        let ratio = (cost_offset + cost + top_cost)
            / (cost_offset + self.nodes[lower].cost + self.nodes[upper].cost);
        if ratio > 1.0 && self.random.fraction() >= libm::exp(-libm::log(ratio) / temperature) {
            return ticks;
        }

        let grandparent = self.nodes[upper].parent;
        for child in self.nodes.get_mut(grandparent).into_iter().flat_map(|node| &mut node.children)
        {
            *child = if *child == upper { lower } else { *child };
        }
        demoted_children.iter().for_each(|&child| self.nodes[child].parent = upper);
        promoted_children.push(upper);
        for (sets, new) in [(&mut self.bags, bag), (&mut self.subtrees, subtree)] {
            sets.all.copy_within(upper * sets.words..(upper + 1) * sets.words, lower * sets.words);
            sets.row_mut(upper).copy_from_slice(new);
        }
        let changes = [
            (lower, grandparent, promoted_children, top_states, top_cost),
            (upper, lower, demoted_children, states, cost),
        ];
        for (index, parent, children, states, cost) in changes {
            let node = &mut self.nodes[index];
            std::mem::swap(&mut node.children, children);
            (node.parent, node.states, node.cost) = (parent, states, cost);
        }
        ticks
    }
}

struct Scratch {
    bag: Vec<u64>,
    subtree: Vec<u64>,
    frontier: Vec<u64>,
    /// The new children of the node that moves down, and of the one that moves up.
    demoted_children: Vec<usize>,
    promoted_children: Vec<usize>,
}

impl Scratch {
    fn new(words: usize) -> Self {
        let [bag, subtree, frontier] = [(); 3].map(|()| vec![0; words]);
        Self { bag, subtree, frontier, demoted_children: Vec::new(), promoted_children: Vec::new() }
    }
}
