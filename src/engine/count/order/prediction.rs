//! Predicts the number of states of a step.
//!
//! Bag size is a poor predictor: variables linked by implications have few joint states, and a
//! subtree has few states if little of it is adjacent to the bag.

use super::tree::ROOT;
use crate::engine::count::bits::{self, members, union_with, words_for};
use crate::engine::count::formula::Formula;
use crate::engine::count::tuning::*;
use crate::model::structure::Csr;

/// The core index of a variable outside the core, and the parent of a root.
pub(super) const NONE: usize = ROOT as usize;

/// A set of core variables for each core variable.
#[derive(Clone)]
pub(super) struct BitMatrix {
    pub words: usize,
    pub all: Vec<u64>,
}

impl BitMatrix {
    pub fn new(size: usize) -> Self {
        Self { words: words_for(size), all: vec![0; size * words_for(size)] }
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[u64] {
        &self.all[index * self.words..][..self.words]
    }

    #[inline]
    pub fn row_mut(&mut self, index: usize) -> &mut [u64] {
        &mut self.all[index * self.words..][..self.words]
    }
}

/// The graph of the core, with the per-variable data of the prediction.
pub(super) struct Core {
    /// Variables are also adjacent if a subtree outside the core touches both.
    pub adjacent: BitMatrix,
    /// The variables that share an implication.
    partners: BitMatrix,
    bits: Vec<f32>,
    /// By number of partners in a set: the fraction of its bits that a variable contributes.
    discounts: Vec<f32>,
}

impl Core {
    /// `core_index` numbers the variables of the core, and `rest` is in elimination order.
    pub fn new(
        formula: &Formula,
        graph: &Csr,
        bits: &[f32],
        parents: &[u32],
        core_index: &[usize],
        rest: &[u32],
    ) -> Self {
        let size = graph.len() - rest.len();
        let (mut adjacent, mut partners, mut own_bits) =
            (BitMatrix::new(size), BitMatrix::new(size), vec![0.0; size]);
        let in_core =
            |variable: u32| Some(core_index[variable as usize]).filter(|&index| index != NONE);
        for (variable, index) in (0..graph.len() as u32).filter_map(|v| Some((v, in_core(v)?))) {
            let neighbours = graph[variable as usize].iter().copied().filter_map(in_core);
            neighbours.for_each(|other| bits::insert(adjacent.row_mut(index), other));
            let implied = formula.partners(variable).filter_map(in_core);
            implied.for_each(|other| bits::insert(partners.row_mut(index), other));
            own_bits[index] = bits[variable as usize];
        }
        let mut touched: Vec<Vec<usize>> = vec![Vec::new(); graph.len()];
        for &variable in rest {
            let mut own = std::mem::take(&mut touched[variable as usize]);
            own.extend(graph[variable as usize].iter().copied().filter_map(in_core));
            own.sort_unstable();
            own.dedup();
            match parents[variable as usize] {
                parent if parent != ROOT && in_core(parent).is_none() => {
                    touched[parent as usize].append(&mut own)
                }
                _ => own
                    .iter()
                    .for_each(|&a| own.iter().for_each(|&b| bits::insert(adjacent.row_mut(a), b))),
            }
        }
        // A clique of d + 1 variables that exclude each other has d + 2 assignments.
        let discount = |d: usize| libm::log2f(d as f32 + 2.0) / (d as f32 + 1.0);
        Self { adjacent, partners, bits: own_bits, discounts: (0..size).map(discount).collect() }
    }

    /// The predicted states of `subtree` under `bag`. They are bounded by the assignments of the
    /// bag, and by those of its neighbours in the subtree.
    pub fn predict_states(&self, bag: &[u64], subtree: &[u64], frontier: &mut [u64]) -> f64 {
        frontier.fill(0);
        members(bag).for_each(|variable| union_with(frontier, self.adjacent.row(variable)));
        frontier.iter_mut().zip(subtree).for_each(|(word, inside)| *word &= inside);
        capped_exp2(SURVIVING_BIT_FRACTION * self.entropy(bag).min(self.entropy(frontier)))
    }

    #[inline]
    fn entropy(&self, set: &[u64]) -> f32 {
        let mut total = 0.0;
        for variable in members(set) {
            let partners = self.partners.row(variable).iter().zip(set);
            let partners: u32 = partners.map(|(a, b)| (a & b).count_ones()).sum();
            total += self.bits[variable] * self.discounts[partners as usize];
        }
        total
    }
}

/// The ratio of a step's cost to its states, given the `bags` of its children: each variable in two
/// of them may add cases at a split.
pub(super) fn split_cost_factor<'a>(bags: impl Iterator<Item = &'a [u64]> + Clone) -> f64 {
    let Some(words) = bags.clone().nth(1).map(<[u64]>::len) else { return 1.0 };
    let shared_in = |index: usize| {
        let sets = bags
            .clone()
            .fold((0, 0), |(once, twice), bag| (once | bag[index], twice | once & bag[index]));
        u64::count_ones(sets.1)
    };
    let shared: u32 = (0..words).map(shared_in).sum();
    1.0 + capped_exp2(BITS_PER_SHARED_VARIABLE * shared as f32)
}

fn capped_exp2(bits: f32) -> f64 {
    libm::exp2f(bits.min(MAX_PREDICTED_BITS)).into()
}
