//! The arithmetic progression that contains all scores of a sum, for rounding dual bounds.

use super::{Model, Score};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

/// Every score of a model is `anchor` plus a multiple of `step`.
pub(crate) struct Lattice {
    anchor: BigInt,
    step: BigInt,
}

impl Lattice {
    pub fn from_model<S: Score>(model: &Model<S>) -> Self {
        let (mut anchor, mut step) = (model.constant.clone(), BigInt::ZERO);
        for entries in model.entry_lists() {
            let allowed = entries.iter().filter(|entry| !entry.is_forbidden());
            anchor = anchor.plus(allowed.clone().next().unwrap_or(&S::ZERO));
            for (a, b) in allowed.clone().zip(allowed.skip(1)).filter(|(a, b)| a != b) {
                step = step.gcd(&a.minus(b).to_big());
            }
            if step.is_one() {
                break;
            }
        }
        Self { anchor: anchor.to_big(), step: step.max(BigInt::one()) }
    }

    /// The granularity of the objective: it divides the difference between any two scores.
    pub fn step<S: Score>(&self) -> S {
        S::from_big(self.step.clone())
    }

    /// Rounds `score` down to the lattice.
    pub fn at_most<S: Score>(&self, score: &S) -> S {
        if score.is_forbidden() || self.step.is_one() {
            return score.clone();
        }
        let score = score.to_big();
        S::from_big(&score - (&score - &self.anchor).mod_floor(&self.step))
    }
}
