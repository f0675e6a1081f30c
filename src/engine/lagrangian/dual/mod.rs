//! The bound: a dual decomposition (Sontag, Globerson and Jaakkola, "Introduction to dual
//! decomposition for inference", 2011).
//!
//! Each factor gets private copies of its variables and is maximised independently. A Lagrange
//! multiplier is added to the factor when a copy is 1, and subtracted from the variable's unary
//! term when the variable is 1. On any consistent profile the two cancel. So for any multipliers,
//! the sum of the terms' maxima is an upper bound on the score.
//!
//! A factor depends on its *level*: the number of ones among its `counted` variables, or their
//! weighted sum. Its `owner`, if any, selects one of two rows of entries.
//! Two factors that count each other's owners may also have a *pairwise* multiplier, which is added
//! to one and taken from the other when both owners invest. With those the optimal dual bound is
//! tight if the network is a tree.
//!
//! `smoothing` tunes the `multipliers` over each factor's `trellis`, or as one of the shared
//! `prices`. `certificate` evaluates them exactly, and `cliques` adds factors that tighten the
//! bound.

mod certificate;
mod cliques;
mod layers;
mod max_marginals;
mod multipliers;
mod prices;
mod smoothing;
mod trellis;

pub(super) use certificate::Certificate;
pub(super) use cliques::add_cliques;
pub(super) use multipliers::{Multiplier, Multipliers, Pair};
pub(super) use smoothing::Smoother;

use crate::model::factors::{Model, Score};

/// A model, multipliers for its factors, and what they prove.
pub(super) struct Dual<'a, S> {
    pub model: &'a Model<S>,
    pub multipliers: Multipliers,
    pub certificate: Certificate<S>,
}

impl<'a, S: Score> Dual<'a, S> {
    pub fn new(model: &'a Model<S>, multipliers: Multipliers) -> Self {
        let certificate =
            Certificate::new(model, &multipliers, &multipliers.pairs(model, |_| true), |_| false);
        Self { model, multipliers, certificate }
    }
}
