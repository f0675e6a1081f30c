//! Tuning parameters of the counter. None affects a proved count. A tick is about a nanosecond.

/// The parameters of one annealing round. The temperature falls linearly to zero.
pub(super) struct Cooling {
    /// A swap that multiplies the cost of its two steps by r is accepted with probability r^(-1 /
    /// temperature).
    pub temperature: f64,
    /// Steps below this multiple of the mean cost may change freely, which lets the wide ones move.
    pub negligible_cost: f64,
}

/// Up to this many subtrees are split off one at a time. More are split in halves, which keeps the
/// multiplied numbers short.
pub(super) const MAX_PEELED_SUBTREES: usize = 16;
/// A subtree this small is decided inline, which is cheaper than a split.
pub(super) const MAX_UNSPLIT_VARIABLES: u32 = 2;
/// More decisions per frame give longer states; fewer give more conversions between frames.
pub(super) const DECISIONS_PER_FRAME: usize = 16;
/// A frame of more words than this is rebuilt once half its variables are decided.
pub(super) const MAX_SPARSE_WORDS: usize = 8;
/// Subsumption needs a clause-by-literal matrix, so frames with more clauses skip it.
pub(super) const MAX_SUBSUMED_CLAUSES: usize = 1024;
/// The number of states that a thread computes at a time. They fit the CPU cache.
pub(super) const BATCH_STATES: usize = 1024;
/// Ticks to compute and look up a state, and the extra ticks for each of its words.
pub(super) const TICKS_PER_STATE: usize = 100;
pub(super) const TICKS_PER_WORD: usize = 4;
/// Ticks to add along one arc, plus one per limb.
pub(super) const TICKS_PER_ARC: usize = 8;
/// A step with this many states is slow enough to log progress.
pub(super) const MIN_LOGGED_STATES: usize = 50_000;

/// A step may keep this many states, however little time remains.
pub(super) const MIN_WIDTH: usize = 256;
/// A search stays exact while the limits permit this many more steps of the current width.
pub(super) const STEPS_AT_FULL_WIDTH: usize = 4;
/// A product is only two indices, so a split may create this many per state of the width limit.
pub(super) const PRODUCTS_PER_STATE: usize = 8;
/// A step within this factor of the width limit is recorded as the cut for an upper bound.
pub(super) const CUT_MARGIN: usize = 4;
/// The assumed contribution of a free variable to the log2 count, when states are ranked for
/// dropping.
pub(super) const BITS_PER_FREE_VARIABLE: f32 = 0.25;

/// The effort limit of a greedy order beyond a term linear in the graph: tens of milliseconds.
pub(super) const MAX_GREEDY_EFFORT: u64 = 20_000_000;
/// An order with a larger bag is considered intractable.
pub(super) const MAX_BAG_SIZE: usize = 128;
/// Bags up to this size have negligible cost, and are excluded from annealing.
pub(super) const SMALL_BAG_SIZE: usize = 3;
/// A graph up to this size is annealed whole.
pub(super) const SMALL_GRAPH_SIZE: usize = 256;
/// The annealer stores bit matrices, whose memory is quadratic in this.
pub(super) const MAX_CORE_VARIABLES: usize = 2048;
/// A round that refines the current tree.
pub(super) const MILD_COOLING: Cooling = Cooling { temperature: 0.2, negligible_cost: 3.0 };
/// A round that can rebuild the top of the tree. It helps only from the greedy tree and with many
/// sweeps.
pub(super) const HOT_COOLING: Cooling = Cooling { temperature: 0.7, negligible_cost: 0.3 };
/// A hot round needs this many ticks per core variable, and at most `MAX_HOT_VARIABLES` of them.
pub(super) const MIN_HOT_TICKS_PER_VARIABLE: f64 = 1e6;
pub(super) const MAX_HOT_VARIABLES: usize = 512;

/// The fraction of a step's bits that remain after propagation and subsumption.
pub(super) const SURVIVING_BIT_FRACTION: f32 = 0.8;
/// The bits that each ancestor shared by both sides of a split adds to its number of products.
pub(super) const BITS_PER_SHARED_VARIABLE: f32 = 0.25;
/// Predictions are capped here, within the range of an `f32`.
pub(super) const MAX_PREDICTED_BITS: f32 = 120.0;
/// Ticks per predicted state. The actual states are usually 1 to 10 times the prediction.
pub(super) const TICKS_PER_PREDICTED_STATE: f64 = 1000.0;

/// A patch has at most one variable per this many states of the width limit.
pub(super) const STATES_PER_PATCHED_VARIABLE: usize = 4;
/// A patch has at most this fraction of the variables of a model that proved too wide.
pub(super) const PATCH_SHRINKAGE: f64 = 0.65;
/// Added to each variable's flip frequency per sweep, so that none is zero.
pub(super) const MIN_MOBILITY: f32 = 0.01;
/// Patches grow by this factor in each merging round, which takes `TICKS_PER_PATCHED_ARC`.
pub(super) const PATCH_GROWTH: f64 = 1.5;
pub(super) const TICKS_PER_PATCHED_ARC: usize = 40;
/// The order of a patch is annealed for this fraction of its predicted search time.
pub(super) const PATCH_ANNEALING_FRACTION: f64 = 0.125;
/// Cap on that annealing, per state of the width limit.
pub(super) const PATCH_ANNEALING_TICKS_PER_WIDTH: f64 = 150.0;

/// Estimated memory of a search without states, per edge of the factor graph and per variable.
pub(super) const BYTES_PER_ARC: usize = 48;
pub(super) const BYTES_PER_VARIABLE: usize = 200;

/// The search rejects a weighted sum whose automaton would need more indices.
pub(super) const MAX_INDEX: usize = 1 << 14;
/// The memory of an automaton and its renumbered copy, per index.
pub(super) const BYTES_PER_INDEX: usize = 250;
