//! A model in which some factors count a copy instead of a variable.

use crate::engine::lagrangian::dual::{Multiplier, Multipliers, Pair};
use crate::model::factors::{Factor, Model, Role, Score, Variable};
use crate::model::structure::Csr;
use std::sync::Arc;

/// An edge of the factor graph, between a factor and a variable that it counts.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub factor: usize,
    pub variable: u32,
    /// The index of its multiplier.
    pub multiplier: usize,
}

/// What is split at once: one edge, or the two that share a pairwise multiplier.
#[derive(Clone, Copy)]
pub(crate) struct Split {
    pub edge: Edge,
    pub reverse: Option<Edge>,
}

impl Split {
    pub fn all<S>(model: &Model<S>, multipliers: &Multipliers) -> Vec<Self> {
        let mut edges = vec![None; multipliers.by_factor.total()];
        for (index, factor) in model.factors.iter().enumerate() {
            let indices = multipliers.by_factor.span(index).skip(factor.owner.iter().len());
            for (multiplier, &variable) in indices.zip(&factor.counted) {
                edges[multiplier] = Some(Edge { factor: index, variable, multiplier });
            }
        }
        let paired = |Pair { other: [edge, reverse], .. }| {
            Some(Self { edge: edges[edge].take()?, reverse: edges[reverse].take() })
        };
        let mut splits: Vec<_> =
            multipliers.pairs(model, |_| true).into_iter().filter_map(paired).collect();
        splits.extend(edges.into_iter().flatten().map(|edge| Self { edge, reverse: None }));
        splits
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + use<> {
        [self.edge].into_iter().chain(self.reverse)
    }
}

/// The actions of a split edge's variable and of its copy.
#[derive(Clone, Copy, Default)]
pub(super) struct Actions {
    pub variable: bool,
    pub copy: bool,
}

/// The actions of one profile on the edges of a split. Those of a missing edge are false.
pub(super) struct SplitActions {
    pub edge: Actions,
    pub reverse: Actions,
}

/// A relaxation: a profile whose copies all agree with their variables keeps its score.
pub(crate) struct SplitModel<S> {
    /// The copies, and the factors that hold their pairwise multipliers, come last.
    pub model: Model<S>,
    /// For each edge of each split, the variable and its copy.
    pub copies: Vec<[u32; 2]>,
}

impl<S: Score> SplitModel<S> {
    pub fn new(model: &Model<S>, multipliers: &Csr<Multiplier<S>>, splits: &[Split]) -> Self {
        let (mut model, mut copies) = (model.clone(), Vec::new());
        for Edge { factor, variable, multiplier } in splits.iter().flat_map(Split::edges) {
            let Multiplier { unary, pairwise } = multipliers.items()[multiplier].clone();
            let copy = model.variables.len() as u32;
            let Factor { role, owner, ref mut counted, ref mut sum, .. } = model.factors[factor];
            let position = counted.iter().position(|&other| other == variable);
            let position = position.expect("the factor of an edge counts its variable");
            sum.iter_mut().for_each(|sum| Arc::make_mut(sum).weights[position..].rotate_left(1));
            counted.remove(position);
            counted.push(copy);
            let original = &mut model.variables[variable as usize];
            original.entries[1] = original.entries[1].minus(&unary);
            let original_role = Role::Player(original.player);
            let player = model.factors[factor].player();
            let player = player.unwrap_or(model.variables[variable as usize].player);
            model.variables.push(Variable { player, entries: [S::ZERO, unary] });
            let mut add = |role, counted, entries| model.add_factor(role, None, counted, entries);
            if let Some(owner) = owner {
                add(role, vec![owner, copy], vec![S::ZERO, S::ZERO, pairwise]);
            }
            // A private factor keeps the DP from grouping a variable with others that have the same
            // factors.
            add(original_role, vec![variable], vec![S::ZERO; 2]);
            add(role, vec![copy], vec![S::ZERO; 2]);
            copies.push([variable, copy]);
        }
        model.validate();
        Self { model, copies }
    }

    /// The actions on each of `splits`, which must be those that this model was built with.
    pub(super) fn split_actions(&self, splits: &[Split], actions: &[bool]) -> Vec<SplitActions> {
        let mut edges = self.copies.iter().map(|&[variable, copy]| Actions {
            variable: actions[variable as usize],
            copy: actions[copy as usize],
        });
        let mut next = || edges.next().expect("each edge has a copy");
        let split_actions = |split: &Split| SplitActions {
            edge: next(),
            reverse: split.reverse.map(|_| next()).unwrap_or_default(),
        };
        splits.iter().map(split_actions).collect()
    }
}
