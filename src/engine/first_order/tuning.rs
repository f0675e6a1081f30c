//! Parameters of the first-order engine. None affects a proved value.
//!
//! The *gap* is the bound minus the least gain that improves on the incumbent.

/// Weights are rounded so that a level has about 20 bits, and is exact in single precision.
pub(super) const MAX_LEVEL: usize = 1 << 20;
/// A row counts as convex if it deviates from its lower hull by at most this fraction of what its
/// chord does. Rounded payoffs and weights are never exactly convex.
pub(super) const MAX_NONCONVEXITY: f64 = 0.1;

/// The cost of an iteration: per nonzero, per row or column, and per row of a Lovász term.
pub(super) const TICKS_PER_NONZERO: usize = 2;
pub(super) const TICKS_PER_ROW: usize = 5;
pub(super) const TICKS_PER_SORTED_ROW: usize = 30;
/// Setting up and certifying a round costs as much as this many iterations.
pub(super) const SETUP_ITERATIONS: usize = 8;

/// The approximate memory while the program is built, per edge of the factor graph.
pub(super) const BYTES_PER_ARC: usize = 100;
/// The approximate memory of a round, which has the matrix in several layouts.
pub(super) const BYTES_PER_NONZERO: usize = 40;
pub(super) const BYTES_PER_ROW: usize = 80;
pub(super) const BYTES_PER_COLUMN: usize = 100;

pub(super) mod pdhg {
    /// Added to the norm of each column, so that an empty one has a finite step size.
    pub const MIN_COLUMN_NORM: f32 = 1e-2;
    /// A smaller block takes about as long as starting its thread.
    pub const MIN_NONZEROS_PER_THREAD: usize = 500_000;
    /// After a round, the primal weight is multiplied by this power of the dual distance moved over the
    /// primal one, but by at most `MAX_WEIGHT_CHANGE`. It stays within `MAX_PRIMAL_WEIGHT` of 1.
    pub const WEIGHT_SMOOTHING: f32 = 0.7;
    pub const MAX_WEIGHT_CHANGE: f32 = 4.0;
    pub const MAX_PRIMAL_WEIGHT: f32 = 1e4;
}

pub(super) mod cuts {
    /// A cut with the multiplier 0 is removed if its slack is greater.
    pub const MAX_SLACK: f32 = 0.01;
    /// A cut on two variables is added if it is violated by more.
    pub const MIN_PAIR_VIOLATION: f32 = 1e-3;
    /// A larger cut is added if twice its violation, divided by its number of variables, is greater.
    pub const MIN_EFFICACY: f32 = 0.015;
    /// A clique grows only from a pair with at least this absolute covariance, and only by variables
    /// with a greater variance than `MIN_VARIANCE`.
    pub const MIN_COVARIANCE: f32 = 0.03;
    pub const MIN_VARIANCE: f32 = 1e-3;
    /// The nonzeros of a cut are quadratic in its variables.
    pub const MAX_CLIQUE_SIZE: usize = 40;
    /// The larger cuts of one round may add half of the nonzeros, plus this many.
    pub const EXTRA_NONZEROS: usize = 1000;
    /// A list of neighbours is bisected if it is this many times as long as the candidates.
    pub const MAX_MERGED_LENGTH_RATIO: usize = 8;
    /// The cost of comparing a candidate with one more member.
    pub const TICKS_PER_CANDIDATE: usize = 15;
}

pub(super) mod search {
    /// A node has stalled if its last `rounds` lowered the bound by at most `fraction` of the gap.
    pub struct Stall {
        pub rounds: usize,
        pub fraction: f64,
    }

    pub struct Schedule {
        /// The iterations of the first round. Each round has `ROUND_GROWTH` times as many as the last.
        pub iteration_count: f64,
        pub stall: Stall,
    }

    /// The first rounds are short, since they mostly find cuts. New cuts make the bound fluctuate, so
    /// the root waits long before it branches.
    pub const ROOT: Schedule =
        Schedule { iteration_count: 16.0, stall: Stall { rounds: 7, fraction: 0.05 } };
    pub const NODE: Schedule =
        Schedule { iteration_count: 32.0, stall: Stall { rounds: 2, fraction: 0.15 } };
    /// A bound that no longer fluctuates ends the root sooner.
    pub const CONVERGED: Stall = Stall { rounds: 3, fraction: 0.01 };
    pub const ROUND_GROWTH: f64 = 1.15;
    /// The ticks of a separation, relative to those of its round.
    pub const SEPARATION_EFFORT: f64 = 0.3;
    /// The search asks for a restart once it can fix more than this fraction of the variables.
    pub const MIN_FIXED_FRACTION: f64 = 0.3;
    /// The approximate memory of an open node, without its fixings.
    pub const NODE_BYTES: usize = 100;

    /// The scheduler weight while the gap closes, and once it has stalled.
    pub const IMPROVING_WEIGHT: f64 = 4.0;
    pub const STALLED_WEIGHT: f64 = 0.6;
    /// It is multiplied by `TRAILING_WEIGHT_FACTOR` while the gap is over `MAX_GAP_RATIO` times that of
    /// another engine.
    pub const TRAILING_WEIGHT_FACTOR: f64 = 0.25;
    pub const MAX_GAP_RATIO: f64 = 1.1;
}

pub(super) mod heuristics {
    /// The first rounding waits for about three rounds, which matter more for the bound.
    pub const TICKS_PER_ARC_BEFORE_ROUNDING: f64 = 400.0;
    /// The next one waits for this multiple of its ticks.
    pub const ROUNDING_PAUSE: f64 = 20.0;

    /// The first RINS waits for a nearly converged iterate.
    pub const TICKS_BEFORE_RINS: f64 = 3e7;
    pub const TICKS_PER_ARC_BEFORE_RINS: f64 = 1500.0;
    /// It fixes the variables whose value is nearer than this to the incumbent's action, and runs if
    /// those are at least `MIN_RINS_FIXED_FRACTION` of all.
    pub const MAX_RINS_DISTANCE: f32 = 0.1;
    pub const MIN_RINS_FIXED_FRACTION: f64 = 0.5;
    /// Its tick limit, relative to the ticks of the engine so far.
    pub const RINS_EFFORT: f64 = 0.4;
    /// The next one starts when those ticks have grown by this factor, after a success or a failure.
    pub const RINS_GROWTH_IF_IMPROVED: f64 = 1.5;
    pub const RINS_GROWTH: f64 = 3.0;
}
