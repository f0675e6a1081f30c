//! The reformulated objective: `bound` minus the weights of the false soft literals.

use crate::model::encode::cnf::Literal;
use crate::model::factors::Score;
use rustc_hash::FxHashMap;

/// Identifies the soft literal "fewer than `count` inputs of `totalizer` are true".
#[derive(Clone, Copy)]
pub(super) struct TotalizerOutput {
    pub totalizer: usize,
    pub count: usize,
}

pub(super) struct SoftLiteral<S> {
    pub literal: Literal,
    pub weight: S,
    pub output: Option<TotalizerOutput>,
}

pub(super) struct Objective<S> {
    pub bound: S,
    pub all: Vec<SoftLiteral<S>>,
    position: FxHashMap<Literal, usize>,
}

impl<S: Score> Objective<S> {
    pub fn new(bound: S) -> Self {
        Self { bound, all: Vec::new(), position: FxHashMap::default() }
    }

    pub fn add(&mut self, literal: Literal, weight: &S, output: Option<TotalizerOutput>) {
        let index = *self.position.entry(literal).or_insert(self.all.len());
        match self.all.get_mut(index) {
            Some(soft) => soft.weight = soft.weight.plus(weight),
            None => self.all.push(SoftLiteral { literal, weight: weight.clone(), output }),
        }
    }

    /// The soft `literal`, if it still has weight.
    pub fn get(&self, literal: Literal) -> Option<&SoftLiteral<S>> {
        self.position
            .get(&literal)
            .map(|&index| &self.all[index])
            .filter(|soft| soft.weight > S::ZERO)
    }

    /// The index of `literal` in `all`, if its weight is positive.
    pub fn index_of(&self, literal: Literal) -> Option<u32> {
        self.get(literal).map(|_| self.position[&literal] as u32)
    }

    /// Subtracts the minimum weight of `literals` from each of them, and returns it.
    pub fn subtract_min_weight(&mut self, literals: &[Literal]) -> S {
        let weights = literals.iter().map(|literal| &self.all[self.position[literal]].weight);
        let min_weight = weights.min().cloned().unwrap_or(S::ZERO);
        for literal in literals {
            let weight = &mut self.all[self.position[literal]].weight;
            *weight = weight.minus(&min_weight);
        }
        min_weight
    }

    pub fn decrease_bound(&mut self, weight: &S) {
        self.bound = self.bound.minus(weight);
    }
}
