//! Parameters of core-guided search. None affects correctness.

use crate::engine::cdcl::SolveLimits;

/// Enough for the models that the first cores solve.
pub(super) const HEAD_START_TICKS: f64 = 3e7;
/// On a small model MaxSAT seldom finishes first unless it does so at once.
pub(super) const SMALL_MODEL_WEIGHT: f64 = 0.25;

/// Limits probing to a few passes over the model. It could take one for each variable.
pub(super) const PROBING_TICKS_PER_ARC: f64 = 2e3;

/// For the call that tests whether a literal can be removed from a core.
pub(super) const MINIMISATION_LIMITS: SolveLimits =
    SolveLimits { conflicts: 200, conflict_free_decisions: 50 };
/// For the call that tests whether one more literal of a core must be false.
pub(super) const EXHAUSTION_LIMITS: SolveLimits =
    SolveLimits { conflicts: 1000, conflict_free_decisions: 50 };
/// Larger cores are not minimised, since each literal takes a call with all the others.
pub(super) const MAX_MINIMISED_CORE_SIZE: usize = 1000;
/// Each stratum includes the weights down to this fraction of the largest excluded one.
pub(super) const STRATUM_RATIO: f64 = 0.5;
/// A variable is eliminated only if it has at most `MAX_RESOLUTIONS` clause pairs, and no resolvent
/// longer than `MAX_RESOLVENT_LENGTH`.
pub(super) const MAX_RESOLUTIONS: usize = 100;
pub(super) const MAX_RESOLVENT_LENGTH: usize = 12;
/// The memory of a formula before its cardinality constraints are encoded, relative to the model.
pub(super) const FORMULA_MEMORY_FACTOR: usize = 3;
/// On a larger formula, variable elimination takes seconds, and so does freeing its memory.
pub(super) const MAX_BYTES_TO_ELIMINATE: usize = 12 << 20;

/// A term of a weighted sum is stored in the input, in the constraint and in an occurrence list.
pub(super) const BYTES_PER_TERM: usize = 112;
