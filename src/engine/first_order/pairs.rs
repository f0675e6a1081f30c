//! The pairs of variables whose product `xᵤ xᵥ` the relaxation uses.

use crate::model::structure::Csr;

#[derive(Clone, Copy, Default)]
pub(super) struct Pair {
    pub other: u32,
    /// The column of the product, or `CONFLICT`.
    column: u32,
}

/// The column of a product that is 0 in every feasible profile.
const CONFLICT: u32 = u32::MAX;

impl Pair {
    /// `None` if the two variables cannot both be 1.
    pub fn column(self) -> Option<u32> {
        (self.column != CONFLICT).then_some(self.column)
    }

    /// The value of the product at `point`.
    pub fn value(self, point: &[f32]) -> f32 {
        point.get(self.column as usize).copied().unwrap_or(0.0)
    }
}

/// A graph on the variables. The columns of its pairs follow those of the variables.
pub(super) struct PairGraph {
    /// For each variable, its pairs by ascending `other`.
    pub adjacency: Csr<Pair>,
    pub column_count: usize,
}

impl PairGraph {
    /// `pairs` may repeat. Each has a flag that is set if its variables cannot both be 1.
    pub fn new(variable_count: usize, pairs: &[(u32, u32, bool)]) -> Self {
        let arcs = pairs.iter().flat_map(|&(u, v, is_conflict)| {
            let column = if is_conflict { CONFLICT } else { 0 };
            [(u, Pair { other: v, column }), (v, Pair { other: u, column })]
        });
        let mut repeated = Csr::grouped(variable_count, arcs);
        let mut graph = Self { adjacency: Csr::default(), column_count: variable_count };
        let mut distinct = Vec::new();
        for variable in 0..variable_count {
            let pairs = &mut repeated[variable];
            pairs.sort_unstable_by_key(|pair| (pair.other, pair.column));
            for repeats in pairs.chunk_by(|a, b| a.other == b.other) {
                let mut pair = repeats[repeats.len() - 1];
                if pair.column != CONFLICT && pair.other as usize > variable {
                    pair.column = graph.column_count as u32;
                    graph.column_count += 1;
                } else if pair.column != CONFLICT {
                    pair.column = graph.get(pair.other, variable as u32).column;
                }
                distinct.push(pair);
            }
            graph.adjacency.push(distinct.drain(..));
        }
        graph
    }

    /// The index in `adjacency.items()` of a pair that exists.
    pub fn position(&self, variable: u32, other: u32) -> usize {
        let pairs = &self.adjacency[variable as usize];
        let rank = pairs.binary_search_by_key(&other, |pair| pair.other);
        self.adjacency.span(variable as usize).start
            + rank.unwrap_or_else(|_| panic!("variables {variable} and {other} are no pair"))
    }

    pub fn get(&self, variable: u32, other: u32) -> Pair {
        self.adjacency.items()[self.position(variable, other)]
    }

    /// Each pair once, with its lower variable.
    pub fn iter(&self) -> impl Iterator<Item = (u32, Pair)> {
        self.adjacency.iter().zip(0..).flat_map(|(pairs, variable)| {
            let higher = pairs.iter().filter(move |pair| pair.other > variable);
            higher.map(move |&pair| (variable, pair))
        })
    }

    /// The value of every column if the variables have the `values`, and are independent.
    pub fn extend_to_products(&self, mut values: Vec<f32>) -> Vec<f32> {
        for (variable, pair) in self.iter().filter(|(_, pair)| pair.column().is_some()) {
            values.push(values[variable as usize] * values[pair.other as usize]);
        }
        values
    }
}
