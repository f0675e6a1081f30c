//! CNF formulas, and the constraints on counts that the encodings translate to clauses.

use super::investing;
use crate::model::factors::{Factor, WeightedSum};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// A DIMACS literal: a 1-based variable, negative if negated.
pub(crate) type Literal = i32;

/// A CNF formula. Its first variables are those of the model, and true means investing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cnf {
    variables: Literal,
    /// The clauses, each terminated by 0.
    literals: Vec<Literal>,
}

/// An interval of counts, or of runs of a weighted sum, that is forbidden unless a literal of
/// `unless` is true.
pub(super) struct ForbiddenInterval {
    pub counts: RangeInclusive<usize>,
    pub unless: Vec<Literal>,
}

/// A [`ForbiddenInterval`] expressed in levels: values of a sum of positively weighted literals.
pub(super) struct ForbiddenLevels {
    pub levels: RangeInclusive<i128>,
    pub unless: Vec<Literal>,
}

/// The counted variables of a factor, and their weights.
pub(super) struct FactorInputs {
    pub variables: Vec<u32>,
    pub sum: Option<Arc<WeightedSum>>,
}

impl FactorInputs {
    pub fn from_factor<S>(factor: &Factor<S>) -> Self {
        Self { variables: factor.counted.clone(), sum: factor.sum.clone() }
    }

    /// The inputs as literals with positive weights. The true ones sum to the count or level.
    pub fn inputs(&self) -> Vec<(i128, Literal)> {
        let input = |(index, &variable): (usize, &u32)| {
            let weight = self.sum.as_ref().map_or(1, |sum| sum.weights[index]);
            (weight.abs(), weight.signum() as Literal * investing(variable as usize))
        };
        self.variables.iter().enumerate().map(input).collect()
    }

    pub fn to_levels(
        &self,
        ForbiddenInterval { counts, unless }: ForbiddenInterval,
    ) -> ForbiddenLevels {
        let plain = *counts.start() as i128..=*counts.end() as i128;
        ForbiddenLevels {
            levels: self.sum.as_ref().map_or(plain, |sum| sum.levels(counts)),
            unless,
        }
    }
}

impl Cnf {
    /// A formula with no clauses yet.
    pub fn with_variables(variables: usize) -> Self {
        Self { variables: variables as Literal, literals: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.literals[..])
    }

    pub fn variables(&self) -> usize {
        self.variables as usize
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Literal]> + Clone {
        self.literals.split_inclusive(|&literal| literal == 0).map(|c| &c[..c.len() - 1])
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.literals.extend(clause);
        self.literals.push(0);
    }

    pub fn new_variable(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }
}
