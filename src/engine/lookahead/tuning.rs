//! Parameters of lookahead. None affects correctness.

/// Each decision scans all variables, which beyond this many is too slow to compete with CDCL.
pub(super) const MAX_VARIABLES: usize = 5000;
/// The limit on precomputed factor states: 32 MiB, and a few hundredths of a second.
pub(super) const MAX_STATES: usize = 1 << 22;

/// The variables, those with the tightest factors, that are probed for each decision. More would
/// branch better, but probing takes nearly all of the time.
pub(super) const MAX_CANDIDATES: usize = 24;
/// Each free variable multiplies a factor's tightness by this, as a long clause weighs less than a
/// short one.
pub(super) const DECAY: f32 = 0.65;
/// With more free variables than this, the discount factor is practically 0.
pub(super) const MAX_DISCOUNTED: usize = 60;
/// Lower clamp on the probability of satisfying a factor, so that one factor cannot dominate.
pub(super) const MIN_PROBABILITY: f32 = 1e-6;
/// Added to the tightening by each action before the two are multiplied, so that a zero on one side
/// does not hide the other.
pub(super) const BASE_TIGHTENING: f32 = 0.1;

/// The random dives of an estimate, which only needs the order of magnitude.
pub(super) const DIVE_COUNT: usize = 12;
/// The cost of an assignment, excluding its factors.
pub(super) const ASSIGNMENT_TICKS: usize = 20;
/// The cost of updating one factor's state, and undoing that.
pub(super) const FACTOR_TICKS: usize = 8;
/// The cost of ranking one free variable.
pub(super) const RANKING_TICKS: usize = 25;
/// Pending ticks are charged once they exceed this.
pub(super) const TICK_BATCH: usize = 100_000;

/// A quarter of an hour. Beyond this, the time is better spent on local search.
pub(super) const MAX_ESTIMATED_TICKS: f64 = 1e12;
/// The scheduler weight. If its estimate is within the limit, lookahead usually beats CDCL.
pub(super) const FEASIBILITY_WEIGHT: f64 = 2.5;
/// The other engines first run for this fraction of the estimate, which is enough for CDCL on
/// structured factors.
pub(super) const START_DELAY_FRACTION: f64 = 0.03;
/// The estimate can be far too low. After each slice of `SLICE_FACTOR * estimate +
/// SLICE_BASE_TICKS`, the search yields, for twice as long each time.
pub(super) const SLICE_FACTOR: f64 = 4.0;
pub(super) const SLICE_BASE_TICKS: f64 = 2e8;
/// The decisions in a cube for two threads. Subtree sizes vary widely, so there must be many cubes.
pub(super) const CUBE_DEPTH: u32 = 6;
/// Each thread builds its own `StateTable`.
pub(super) const MAX_THREADS: usize = 16;

/// Other engines can prune a sum by bounds, so its enumeration has a lower limit.
pub(super) const MAX_ESTIMATED_TICKS_ON_SUM: f64 = 2e10;
/// Most sums are solved within this many ticks, before an estimate is worth its cost.
pub(super) const DELAY_ON_SUM: f64 = 2e7;
/// The scheduler weight on a sum. Within the limit, lookahead is likely to finish first.
pub(super) const SUM_WEIGHT: f64 = 4.0;
