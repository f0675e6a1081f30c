//! Parameters of branch and cut. None affects correctness.

/// If the factors have many steps, the Lagrangian engine usually finishes within this many ticks.
pub(super) const DELAY_IF_MANY_STEPS: f64 = 5e7;

/// A value this close to 0 or 1 counts as integral.
pub(super) const INTEGRALITY_TOLERANCE: f64 = 1e-5;
/// An LP solve stops after this many pivots per row and column, in case it cycles.
pub(super) const MAX_PIVOTS_PER_DIMENSION: usize = 20;

/// A cut that is violated by less is discarded.
pub(super) const MIN_VIOLATION: f64 = 0.01;
/// A cut whose distance from the LP solution is smaller is discarded.
pub(super) const MIN_EFFICACY: f64 = 0.005;
/// Of two cuts with a greater cosine, only the better is kept.
pub(super) const MAX_PARALLELISM: f64 = 0.7;
/// A cut is dropped after more slack rounds than this in a row.
pub(super) const MAX_CUT_AGE: usize = 2;
/// Zero-half separation starts once a round gives at most this many other cuts per fractional
/// column.
pub(super) const MIN_CUTS_PER_FRACTIONAL: f64 = 0.05;
/// The nonzeros that one round of zero-half cuts may add, relative to those of the program.
pub(super) const MAX_CUT_TERMS_RATIO: f64 = 0.5;
/// Larger coefficients make the simplex method unstable.
pub(super) const MAX_COEFFICIENT: i32 = 1000;
/// The cost of scanning one candidate for a clique.
pub(super) const TICKS_PER_CANDIDATE: usize = 15;
/// A zero-half cut is violated by `(1 - s) / 2`, where `s` adds the slacks of its rows and the
/// fractionalities of its odd columns. `s` must be below this.
pub(super) const MAX_ZERO_HALF_SLACK: f64 = 0.9;
/// Sums of more rows are dense and slow to find.
pub(super) const MAX_ZERO_HALF_ROWS: usize = 60;
/// Separation ends when the last `STALL_ROUNDS` closed less than this fraction of the gap.
pub(super) const STALL_GAP_FRACTION: f64 = 0.05;
pub(super) const STALL_ROUNDS: usize = 4;

/// A DP with at most this many ticks per entry is cheaper than an LP relaxation.
pub(super) const DP_TICKS_PER_ENTRY: f64 = 2e3;

/// The fraction of the fractional columns that one step of a dive fixes.
pub(super) const DIVE_FIXING_FRACTION: f64 = 0.02;
/// The ticks of the primal heuristics, relative to those of the rest of the search.
pub(super) const HEURISTIC_EFFORT: f64 = 0.2;
/// The tick limit of a RINS subproblem, per entry.
pub(super) const RINS_TICKS_PER_ENTRY: f64 = 2e4;

/// A column above this value is branched up first, since 1 propagates more than 0.
pub(super) const UP_BRANCH_THRESHOLD: f64 = 0.3;

/// The approximate memory of a program, relative to its model.
pub(super) const PROGRAM_MEMORY_FACTOR: usize = 4;

/// The rows of a weighted sum are scaled down until its total has at most this many bits.
pub(super) const ROW_BITS: u32 = 20;
/// The divisors tried for the MIR cut of one row.
pub(super) const MAX_KNAPSACK_DIVISORS: usize = 8;
