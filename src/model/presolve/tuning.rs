//! Effort limits and memory estimates of presolve. None affects the optimum.

/// The base budget of dual fixing, in visits of a variable of a factor.
pub(super) const DOMINANCE_EFFORT: i64 = 1_000_000;
/// The additional budget for each edge of the factor graph. Without a budget, a long chain of fixings
/// next to a hub would rescan the hub at every step.
pub(super) const DOMINANCE_EFFORT_PER_INCIDENCE: i64 = 100;

/// The covering rules run only if at least one factor in this many is a cover. With fewer, they
/// rarely apply.
pub(super) const FACTORS_PER_COVER: usize = 8;
/// A covering rule compares each row or column with at most this many others, which keeps its work
/// near linear around hubs.
pub(super) const MAX_COMPARISONS: usize = 256;
/// Each round costs as much as the first, so another runs only after one reduction per this many
/// variables.
pub(super) const VARIABLES_PER_CHANGE: usize = 2000;
/// Hardening compares each count with at most this many counts at which its factor rises.
pub(super) const MAX_HARDENED_STEPS: usize = 16;

/// The approximate working memory of the rules, for each edge of the factor graph and each factor.
pub(super) const BYTES_PER_ARC: usize = 6;
pub(super) const BYTES_PER_FACTOR: usize = 130;
/// The approximate memory of a part, excluding its factors.
pub(super) const BYTES_PER_PART: usize = 400;
