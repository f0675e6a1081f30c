//! A count that may be incomplete.

use crate::engine::count::Diagram;
use crate::engine::search::MaybeComplete;
use num_bigint::BigUint;

/// Proved bounds on a number of profiles, and optionally their diagram.
pub(super) struct PartialCount {
    pub lower: BigUint,
    pub upper: BigUint,
    pub diagram: Option<MaybeComplete<Diagram>>,
}

impl PartialCount {
    /// The trivial bounds for a model with this number of `variables`.
    pub fn trivial(variables: usize) -> Self {
        Self { lower: BigUint::ZERO, upper: BigUint::from(1u8) << variables, diagram: None }
    }

    pub fn exactly(profiles: BigUint) -> Self {
        Self { lower: profiles.clone(), upper: profiles, diagram: None }
    }
}
