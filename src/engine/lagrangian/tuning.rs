//! Parameters of the Lagrangian engine. None affects a proved value.
//!
//! A *step* is `Model::typical_step`, and the *gap* is the dual bound minus the primal bound.

/// Entries are scaled up to this many bits, so that rounding the multipliers loses almost nothing.
pub(super) const MIN_ENTRY_BITS: u32 = 24;

pub(super) mod stages {
    /// A DP with at most this many ticks per entry is cheaper than tuning multipliers.
    pub const DP_TICKS_PER_ENTRY: f64 = 1e4;
    /// Annealing before there is a bound only has to give the gap a scale.
    pub const FIRST_ANNEALING_SWEEPS: f64 = 10.0;
    /// Annealing for the first real incumbent.
    pub const ANNEALING_SWEEPS: f64 = 300.0;
    /// Inner searches are many, and often have a cutoff already.
    pub const INNER_ANNEALING_SWEEPS: f64 = 30.0;
    /// The search restarts on the residual model once one variable in this many can be fixed.
    pub const VARIABLES_PER_FIXING: usize = 4;
    /// Pairwise multipliers slow down all later steps, so they must shrink the gap to this
    /// fraction.
    pub const MAX_GAP_RATIO_WITH_PAIRS: f64 = 0.8;
    /// A depth-first search of up to a second is preferred to the tree.
    pub const MAX_DEPTH_FIRST_TICKS: f64 = 1e9;
    /// A model with more entries needs too many splits.
    pub const MAX_ENTRIES_TO_SPLIT: usize = 50_000;
    /// So does a model whose DP would take more ticks.
    pub const MAX_DP_TICKS_TO_SPLIT: f64 = 1e21;
    /// Splitting takes a second or more, so the tree runs this long first.
    pub const TREE_TICKS_BEFORE_SPLITTING: f64 = 3e8;
    /// The approximate number of model copies that the stages hold, including the annealer's.
    pub const MODEL_COPIES: usize = 3;
    /// The memory of all multipliers and certificates, per edge of the factor graph.
    pub const BYTES_PER_ARC: usize = 80;
}

/// How the temperature falls while the multipliers of a new model are tuned.
pub(super) mod cooling {
    /// In steps. Above this, the smoothed dual is a poor approximation of the exact one.
    pub const MAX_TEMPERATURE: f64 = 0.25;
    /// Inherited multipliers are nearly optimal, so they start at only this multiple of their last
    /// temperature.
    pub const REHEATING_FACTOR: f64 = 8.0;
    /// The sweeps at each temperature, and the ratio between successive temperatures.
    pub const SWEEPS: usize = 6;
    pub const RATE: f64 = 0.5;
    /// A round that closes less than this fraction of the gap has stalled.
    pub const MIN_PROGRESS: f64 = 0.03;
    /// In steps. A stalled round ends the tuning below this temperature.
    pub const STALL_TEMPERATURE: f64 = 0.01;
    /// While some factors have no trellis, a round that closes less than this fraction of the gap
    /// restarts the cooling with `STATE_GROWTH` times the states.
    pub const MIN_PROGRESS_IF_COARSE: f64 = 0.1;
    pub const STATE_GROWTH: usize = 6;
    /// A model with at least this many variables is cooled again, with `SWEEP_GROWTH` times the
    /// sweeps.
    pub const MIN_VARIABLES_TO_REPEAT: usize = 300;
    pub const SWEEP_GROWTH: usize = 4;
    /// The repetition ends when a cooling leaves more than this fraction of the gap.
    pub const MAX_GAP_RATIO: f64 = 0.85;
    /// In steps. Below this, smoothing is lost in single-precision rounding.
    pub const MIN_TEMPERATURE: f64 = 1e-4;
}

pub(super) mod dual {
    /// Each variable of an owned factor may have a pairwise multiplier, which doubles its cost. So
    /// larger factors get no owner.
    pub const MAX_COUNTED_WITH_OWNER: usize = 64;
    /// A clique grows by the best of this many candidates, which keeps dense networks cheap.
    pub const CLIQUE_CANDIDATES: usize = 32;
    /// The approximate memory of a pair that a clique covers, with its part of the new factor.
    pub const BYTES_PER_COVERED_PAIR: usize = 64;
    /// The cost of testing whether two variables conflict.
    pub const TICKS_PER_EDGE_TEST: usize = 10;

    /// Each priced factor raises the temperature of its variables by this fraction.
    pub const TEMPERATURE_SCALE_PER_PRICE: f32 = 0.5;
    /// Newton's method for a price stops after this many steps, or within `PRICE_TOLERANCE`
    /// investors.
    pub const MAX_NEWTON_STEPS: usize = 16;
    pub const PRICE_TOLERANCE: f32 = 1e-2;
    /// While no variable is fractional, each Newton step is this multiple of the previous one.
    pub const STEP_GROWTH: f32 = 4.0;
    /// The cost of a forward and backward sweep, per variable of a priced factor.
    pub const TICKS_PER_PRICED_VARIABLE: usize = 10;

    /// The initial limit on trellis states: the larger of a constant and a multiple of the factor
    /// graph's edges.
    pub const INITIAL_STATES: usize = 1 << 19;
    pub const INITIAL_STATES_PER_ARC: usize = 4;
    /// A factor with more states never gets a trellis.
    pub const MAX_STATES_PER_FACTOR: usize = 1 << 21;
    /// All trellises take at most 256 MiB, or half of the available memory.
    pub const MAX_STATES: usize = 1 << 26;
    /// The limits are checked before building a trellis with more states.
    pub const STATES_PER_CHECK: usize = 1 << 12;
    /// The limits are checked after each variable with more factors.
    pub const FACTORS_PER_CHECK: usize = 64;
    /// The cost of a forward and backward sweep, per edge of the factor graph and per state.
    pub const TICKS_PER_EDGE: usize = 30;
    pub const TICKS_PER_STATE: usize = 8;

    /// Scores and multipliers are clamped to this many steps, so that single-precision sums stay
    /// accurate.
    pub const MAX_MAGNITUDE: f64 = 1e6;
    /// A forbidden entry counts as this many steps below the minimum, since a larger penalty makes
    /// the multipliers overshoot.
    pub const FORBIDDEN_PENALTY: f64 = 5.0;
    /// Each update is increased by `OVER_RELAXATION` times itself and `MOMENTUM` times the previous
    /// one.
    pub const OVER_RELAXATION: f32 = 0.3;
    pub const MOMENTUM: f32 = 0.4;
    pub const PRICE_MOMENTUM: f32 = 0.5;
}

pub(super) mod depth_first {
    /// Beyond this many variables, a search under fixed multipliers is intractable.
    pub const MAX_VARIABLES: usize = 256;
    /// With more states, the automata fall out of the caches.
    pub const MAX_STATES: usize = 1 << 17;
    /// The nodes of each depth that the estimate follows.
    pub const SAMPLE_SIZE: usize = 64;
    /// The limit on variable orders tried, and on their cost relative to the search.
    pub const MAX_ORDERS: usize = 16;
    pub const PLANNING_EFFORT: f64 = 0.1;
    /// If one order's estimate is this multiple of the tick limit, no other order is tried.
    pub const MAX_ESTIMATE_RATIO: f64 = 100.0;
    /// The estimate is rough, so a search may take this multiple of the tick limit.
    pub const OVERRUN_FACTOR: f64 = 4.0;

    /// The cost of building a state, and of advancing one factor for one sampled node.
    pub const TICKS_PER_STATE: usize = 150;
    pub const TICKS_PER_SAMPLED_UPDATE: usize = 20;
    /// The cost of a node: fixed, per factor of its variable, and on average.
    pub const TICKS_PER_NODE: usize = 10;
    pub const TICKS_PER_FACTOR_UPDATE: usize = 3;
    pub const MEAN_TICKS_PER_NODE: usize = 30;
    /// The assumed cost below each node at the depth where the sample becomes empty.
    pub const TICKS_PER_UNSAMPLED_NODE: f64 = 100.0;
    /// The nodes between two limit checks: half a millisecond.
    pub const NODES_PER_CHECK: usize = 1 << 14;

    /// A factor's priority is `base^(unassigned variables)`. Each order draws `base` from
    /// `MIN_BASE..MIN_BASE + BASE_SPREAD`, and a weight for each variable from `1..1 + NOISE`.
    pub const MIN_BASE: f64 = 0.45;
    pub const BASE_SPREAD: f64 = 0.3;
    pub const NOISE: f64 = 0.2;
    /// A higher power could underflow a priority.
    pub const MAX_POWER: usize = 200;
    /// Until its owner is read, a factor's states double with each pairwise multiplier. So the
    /// owner is read after at most this many of its variables.
    pub const MAX_READ_BEFORE_OWNER: usize = 6;
}

pub(super) mod splitting {
    pub struct Attempt {
        /// The tick limit of the DP on the split model.
        pub dp_ticks: f64,
        /// The approximate ticks of the whole attempt, which may fail. A depth-first search that is
        /// predicted to take no more runs first.
        pub total_ticks: f64,
    }
    pub const ATTEMPTS: [Attempt; 4] = [
        Attempt { dp_ticks: 1e7, total_ticks: 4e9 },
        Attempt { dp_ticks: 4e7, total_ticks: 1e10 },
        Attempt { dp_ticks: 2e8, total_ticks: 3e10 },
        Attempt { dp_ticks: 1e9, total_ticks: 6e10 },
    ];
    /// With more splits, the bound is hardly better than that of the multipliers alone.
    pub const MAX_SPLITS: usize = 128;
    /// A new order costs ten times as much as refitting the old one, so splits share it.
    pub const SPLITS_PER_ORDER: usize = 2;

    /// A run of the subgradient method.
    pub struct SubgradientSchedule {
        pub rounds: usize,
        /// In steps.
        pub initial_step_size: f64,
    }
    pub const FIRST_SCHEDULE: SubgradientSchedule =
        SubgradientSchedule { rounds: 15, initial_step_size: 0.1 };
    /// Later attempts inherit good multipliers, and their rounds cost more.
    pub const LATER_SCHEDULE: SubgradientSchedule =
        SubgradientSchedule { rounds: 6, initial_step_size: 0.05 };
    /// The step size is multiplied by `STEP_GROWTH` while the direction persists, and by
    /// `STEP_SHRINKAGE` when it reverses.
    pub const STEP_GROWTH: f64 = 1.2;
    pub const STEP_SHRINKAGE: f64 = 0.6;

    /// Once pruning takes this multiple of the DP's ticks, continuing with fewer splits is faster.
    pub const MAX_PRUNING_RATIO: f64 = 30.0;
    /// Each pruning pass searches `DEEPENING_STEPS` further below the bound, which about doubles
    /// its cost, or `DEEPENING_FRACTION` further if that is more.
    pub const DEEPENING_STEPS: f64 = 0.25;
    pub const DEEPENING_FRACTION: f64 = 0.125;
    /// After this many passes the depth is thousands of steps.
    pub const MAX_PASSES: usize = 64;
}

pub(super) mod tree {
    /// Once the open nodes take half of this, or a quarter of the memory that was left, the search
    /// goes depth first, which keeps them few.
    pub const MAX_BYTES: usize = 512 << 20;
    /// The approximate memory of a node: per entry of the root's model, and fixed.
    pub const NODE_BYTES_PER_ENTRY: usize = 48;
    pub const NODE_BYTES: usize = 200;

    /// With both more variables and a gap of more steps, the tree lowers its scheduler weight to
    /// `INTRACTABLE_WEIGHT`.
    pub const MAX_TRACTABLE_VARIABLES: usize = 500;
    pub const MAX_TRACTABLE_GAP: f64 = 30.0;
    pub const INTRACTABLE_WEIGHT: f64 = 0.2;

    /// A node's initial temperature is this multiple of its gap per variable, since smoothing may
    /// cost the bound about the temperature per variable. It is at most `MAX_TEMPERATURE` steps.
    pub const TEMPERATURE_PER_GAP: f64 = 0.6;
    pub const MAX_TEMPERATURE: f64 = 0.0625;
    /// The sweeps at each temperature, and the ratio between successive temperatures.
    pub const SWEEPS: usize = 5;
    pub const COOLING_RATE: f64 = 0.6;
    /// Between these numbers of rounds, one that closes less than `MIN_PROGRESS` of the gap is the
    /// last, since branching then gains more.
    pub const MIN_ROUNDS: usize = 2;
    pub const MAX_ROUNDS: usize = 8;
    pub const MIN_PROGRESS: f64 = 0.2;

    /// A node is solved by depth-first search or a DP if that costs at most this many sweeps.
    pub const DEPTH_FIRST_SWEEPS: f64 = 1000.0;
    pub const DP_SWEEPS: f64 = 100.0;
    /// Planning a DP is expensive, so it is retried only when this percentage of the variables
    /// remains.
    pub const PERCENT_LEFT_TO_REPLAN: usize = 90;
}
