//! Parameters of the CDCL solver. None affects correctness.

/// In focused mode the search restarts when the fast glue average exceeds the slow one by this
/// factor, and at most once in `RESTART_INTERVAL` conflicts.
pub(super) const RESTART_MARGIN: f64 = 1.1;
pub(super) const GLUE_WINDOWS: [f64; 2] = [32.0, 4096.0];
pub(super) const RESTART_INTERVAL: usize = 5;
/// The conflicts of a call before its first stable phase, and between restarts in stable mode.
pub(super) const FOCUSED_CONFLICTS: usize = 300;
pub(super) const STABLE_RESTART_INTERVAL: usize = 500;
/// The factor by which activities decay at each conflict.
pub(super) const ACTIVITY_DECAY: f64 = 0.95;
/// The conflicts before the first clause database reduction. The interval then grows with the
/// square root of the reduction count.
pub(super) const REDUCTION_INTERVAL: usize = 1500;
/// Clauses of at most this glue are never deleted.
pub(super) const TIER1_GLUE: u32 = 3;
/// Clauses of at most this glue survive `TIER2_LIFETIME` reductions unused, and the others none.
pub(super) const TIER2_GLUE: u32 = 6;
pub(super) const TIER2_LIFETIME: u32 = 2;

/// The cost of a step (one watch visit), and the steps between two limit checks.
pub(super) const TICKS_PER_STEP: usize = 5;
pub(super) const STEPS_PER_CHECK: usize = 20_000;
/// The approximate memory of a variable, and of a clause word with its part of the watchers.
pub(super) const VARIABLE_BYTES: usize = 160;
pub(super) const WORD_BYTES: usize = 16;
/// A `ClauseRef` has 31 bits for the offset.
pub(super) const MAX_WORDS: usize = 1 << 31;
