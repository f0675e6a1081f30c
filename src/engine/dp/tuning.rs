//! Tuning parameters of bucket elimination. None affects a score.
//!
//! *Work* is counted in moves (combinations of two entries), which take 1 to 2 ns each.

/// Ticks per move in a table that exceeds the CPU caches.
pub(super) const TICKS_PER_MOVE: usize = 3;
/// Ticks per move when counting, which keeps its states in hash tables.
pub(crate) const TICKS_PER_COUNTING_MOVE: usize = 100;
/// The work of setting up one step.
pub(super) const STEP_SETUP_WORK: f64 = 200.0;
/// Cap on the predicted moves per state of a count axis. Longer axes belong to hubs, whose
/// convolutions are mostly linear.
pub(super) const MAX_MOVES_PER_STATE: f64 = 64.0;

/// A factor that counts more variables than this is a hub.
pub(super) const MAX_NON_HUB_SIZE: u32 = 512;
/// Merging a hub's counts destroys the concavity that makes long convolutions fast. It is done only
/// if at most this many states remain half-way through, where their number peaks.
pub(super) const MAX_MERGED_HUB_STATES: usize = 128;

/// The moves of a step's inner axes are precomputed, up to this many, which fit the CPU cache.
pub(super) const MAX_INNER_MOVES: usize = 1024;
/// A list this short is always extended, or the outer loop would dominate the time.
pub(super) const MIN_INNER_MOVES: usize = 16;
/// Initialising a table can take seconds, so the limits are checked after this many entries.
pub(super) const CLEARED_ENTRIES_PER_CHECK: usize = 1 << 22;

/// The order search may use this fraction of the work that a better order could save.
pub(super) const SEARCH_WORK_FRACTION: f64 = 0.15;
/// Cap on the search for an initial plan, which often serves only to select another method.
pub(super) const MAX_FIRST_SEARCH_WORK: f64 = 1e7;
/// Cap on the search for a plan that is about to run.
pub(super) const MAX_RESTART_WORK: f64 = 1e9;
/// Any order takes about this many steps per node, so that work cannot be saved.
pub(super) const STEPS_PER_NODE: f64 = 4.0;
/// The work equivalent of one unit of a greedy search's effort.
pub(super) const WORK_PER_EFFORT: f64 = 4.0;
/// The effort of predicting the work of an order, for each node.
pub(super) const SCHEDULING_EFFORT: f64 = 100.0;
/// One restart in this many uses min-degree. The others use min-fill, which is usually better.
pub(super) const RESTARTS_PER_MIN_DEGREE: usize = 8;

/// Node weights are base-2 logarithms of state counts, in fixed point with this scale.
pub(super) const WEIGHT_PER_BIT: f64 = 16.0;
/// Weights only estimate state counts, so a greedy search continues until a bag exceeds the work
/// cutoff by this many bits.
pub(super) const SLACK_BITS: f64 = 8.0;
/// The core of a large graph, which is searched first, is the top one in this many nodes by degree.
pub(super) const NODES_PER_CORE_NODE: usize = 10;
/// The core is capped at the end of this range. Below its start, the whole graph is cheap to
/// search.
pub(super) const CORE_NODES: std::ops::RangeInclusive<usize> = 500..=20_000;
/// A restart scales all bundle weights by one random factor, whose extremes have this ratio. That
/// shifts the balance between tables over counts and tables over actions.
pub(super) const BUNDLE_SPREAD: f64 = 2.5;
/// The same for an independent factor per node, which breaks ties.
pub(super) const NODE_SPREAD: f64 = 1.3;

/// Estimated memory of planning, per edge and per node of the factor graph.
pub(super) const BYTES_PER_ARC: usize = 32;
pub(super) const BYTES_PER_NODE: usize = 150;

/// The DP rejects a weighted sum with a greater index: filling its entries would take too long.
pub(super) const MAX_INDEX: usize = 1 << 22;
/// Beyond this index, finding equivalent partial sums is too slow for planning.
pub(super) const MAX_MERGED_INDEX: usize = 1 << 10;
