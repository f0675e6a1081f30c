//! Size thresholds for choosing an encoding. They affect only performance: every encoding is exact.

/// The direct encoding is used up to this many literals per input, which is fewer than any counter
/// needs.
pub(super) const MAX_DIRECT_LITERALS_PER_INPUT: usize = 4;
/// The direct encoding is also used up to this many literals in total.
pub(super) const MAX_DIRECT_LITERALS: usize = 64;

/// A totalizer that distinguishes this many counts is as large as an adder network.
pub(super) const ADDER_EQUIVALENT_DEPTH: usize = 4;
/// A totalizer is propagation complete, so one whose excess size is at most this is always built.
pub(super) const SMALL_TOTALIZER_SIZE: usize = 256;
/// A totalizer with a greater excess size slows the solver more than it helps.
pub(super) const MAX_TOTALIZER_SIZE: usize = 100_000;
/// The limit on the total excess size of a formula: a few hundred megabytes in the solver.
pub(super) const MAX_TOTAL_TOTALIZER_SIZE: usize = 2_000_000;

/// The limit on the BDD nodes of a formula, divided equally among its weighted sums.
pub(super) const MAX_TOTAL_BDD_NODES: usize = 1_000_000;
/// The limit on the nodes of one BDD. It may always have as many as its adder network would have
/// gates.
pub(super) const MAX_BDD_NODES: usize = 100_000;
