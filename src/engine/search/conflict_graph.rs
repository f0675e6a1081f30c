//! The conflict graph and its cliques (Atamtürk, Nemhauser and Savelsbergh, "Conflict graphs in
//! solving integer programming problems", 2000).
//!
//! A relaxation with only pairwise conflict constraints is satisfied by x = 1/2 everywhere. A
//! clique constraint, added as a factor, a cut or a core, excludes that point.

use crate::model::factors::{Model, Score};
use crate::model::structure::Csr;

/// Sorted adjacency lists.
pub(crate) struct ConflictGraph(Csr);

impl ConflictGraph {
    /// The graph on `vertex_count` vertices with an edge for each of `pairs`.
    pub fn new(vertex_count: usize, pairs: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut arcs: Vec<_> = pairs.flat_map(|(a, b)| [(a, b), (b, a)]).collect();
        arcs.sort_unstable();
        arcs.dedup();
        Self(Csr::grouped(vertex_count, arcs.iter().copied()))
    }

    /// The conflict graph of `model`, and each variable's capacity if it is at most `max_capacity`.
    ///
    /// A variable has *capacity* `k` if it can be 1 only while fewer than `k` of the variables that
    /// its factor counts are 1. Two variables conflict if they cannot both be 1, or if both have
    /// capacities and count each other. So if `t` members of a clique are 1, each of them has a
    /// capacity of at least `t`.
    pub fn from_model<S: Score>(
        model: &Model<S>,
        max_capacity: usize,
    ) -> (Self, Vec<Option<usize>>) {
        let variable_count = model.variables.len();
        let (mut capacities, mut counted) =
            (vec![None; variable_count], vec![&[][..]; variable_count]);
        for factor in &model.factors {
            let Some(owner) = factor.owner.filter(|_| factor.sum.is_none()) else { continue };
            let max_count = factor.row(true).iter().rposition(|entry| !entry.is_forbidden());
            if let Some(max_count) =
                max_count.filter(|&count| count < factor.counted.len().min(max_capacity))
            {
                capacities[owner as usize] = Some(max_count + 1);
                counted[owner as usize] = &factor.counted;
            }
        }
        let arcs =
            counted.iter().zip(0..).flat_map(|(scope, a)| scope.iter().map(move |&b| (a, b)));
        let pairs = arcs.filter(|&(a, b)| match counted[b as usize].binary_search(&a) {
            Ok(_) => a < b,
            Err(_) => capacities[a as usize] == Some(1),
        });
        (Self::new(variable_count, pairs), capacities)
    }

    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        &self.0[vertex as usize]
    }

    pub fn has_edge(&self, a: u32, b: u32) -> bool {
        self.neighbours(a).binary_search(&b).is_ok()
    }

    /// Grows a clique from `seed` among `candidates`, which must be its neighbours. `select_next`
    /// gets the members and the remaining candidates, in order, and returns the next member, or
    /// `None` to finish.
    pub fn grow_clique(
        &self,
        seed: u32,
        mut candidates: Vec<u32>,
        mut select_next: impl FnMut(&[u32], &[u32]) -> Option<u32>,
    ) -> Vec<u32> {
        let mut clique = vec![seed];
        while let Some(member) = select_next(&clique, &candidates) {
            clique.push(member);
            candidates.retain(|&other| self.has_edge(member, other));
        }
        clique
    }
}
