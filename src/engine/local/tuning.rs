//! Tuning parameters of local search. None affects a proved value.
//!
//! A tick is about a nanosecond. A *sweep* tries each variable once.

/// Ticks to evaluate a variable, and each of its factors. A flip takes twice as many.
pub(super) const TICKS_PER_VARIABLE: usize = 8;
pub(super) const TICKS_PER_FACTOR: usize = 2;
/// The additional ticks if the factor is weighted.
pub(super) const TICKS_PER_WEIGHT: usize = 8;
/// Ticks for a random draw or a cached gain, and for setting up one entry.
pub(super) const TICKS_PER_DRAW: usize = 2;
pub(super) const TICKS_PER_ENTRY: usize = 10;

/// Crossover ignores larger factors, which would join all differences into one component.
pub(super) const MAX_CROSSOVER_ARITY: usize = 32;

/// Score differences below this multiple of the model's typical step are rounding errors.
pub(super) const TOLERANCE: f64 = 1e-7;

/// A chain that has not ended after this many flips is assumed to cycle.
pub(super) const MAX_CHAIN_LENGTH: usize = 100;
/// A chain may add this many violations at once, or the mean degree if that is greater.
pub(super) const MIN_CHAIN_VIOLATION_LIMIT: usize = 10;
/// On a dense network it helps to compare several violated factors: one more per this much mean
/// degree.
pub(super) const DEGREE_PER_TOURNAMENT_ENTRY: usize = 12;
pub(super) const MAX_TOURNAMENT_SIZE: usize = 6;
/// The maximum flips that a chain forces on others to repair its first variable's own factor.
pub(super) const MAX_FORCED_FLIPS: usize = 2;
/// The number of variables compared to repair a factor.
pub(super) const REPAIR_CANDIDATES: usize = 16;
/// A larger factor is sampled with a random stride, since neighbours have nearby indices.
pub(super) const MAX_CONTIGUOUS_SAMPLE_ARITY: usize = 64;
/// The fraction by which each chain moves the gain estimate of its class down towards its own gain.
pub(super) const GAIN_ESTIMATE_DECAY: f64 = 0.02;
/// One in this many unpromising chains is tried anyway.
pub(super) const EXPLORATION_PERIOD: u32 = 100;

/// A group stops growing after this many draws per intended member.
pub(super) const DRAWS_PER_MEMBER: usize = 8;

/// The limit on repair flips, per variable. Any remaining violations are kept.
pub(super) const REPAIR_FLIPS_PER_VARIABLE: usize = 8;
/// Rounding could make a cycle of flips appear to improve, so hill climbing has a sweep limit.
pub(super) const MAX_CLIMBING_SWEEPS: usize = 100;
/// The moves, or their ticks, between two checks of the limits.
pub(super) const MOVES_PER_BATCH: usize = 512;
pub(super) const TICKS_PER_BATCH: usize = 20_000;
/// Sweeps between offers. Each ancestor incumbent rescores an offer exactly, which takes a few
/// sweeps.
pub(super) const SWEEPS_PER_OFFER: f64 = 50.0;

/// The number of moves sampled to set the initial temperature, and the step factor of that search.
pub(super) const TEMPERATURE_PROBES: usize = 1000;
pub(super) const TEMPERATURE_PRECISION: f64 = 0.9;
/// Cap on the initial acceptance rate of worsening moves.
pub(super) const MAX_ACCEPTANCE_RATE: f64 = 0.3;
/// The temperature falls linearly to this fraction of the initial one, below which little changes,
/// and to zero in the last `QUENCH_FRACTION` of the schedule.
pub(super) const FINAL_TEMPERATURE_RATIO: f64 = 0.3;
pub(super) const QUENCH_FRACTION: f64 = 0.05;
/// The initial flip rate (see `Annealer::anneal`) from the best profile, and at a restart.
pub(super) const REHEAT_FLIP_RATE: f64 = 0.15;
pub(super) const RESTART_FLIP_RATE: f64 = 1.0;
/// A reheat with fewer sweeps than this starts at a lower temperature.
pub(super) const SWEEPS_FOR_FULL_FLIP_RATE: f64 = 100.0;

/// For each investor above a budget, the price rises by `PRICE_STIFFNESS` temperatures at once, and by
/// `PRICE_RATE` more in each sweep.
pub(super) const PRICE_STIFFNESS: f64 = 1.0;
pub(super) const PRICE_RATE: f64 = 0.3;

/// An operator's first round in sweeps, its minimum in ticks, and the growth factor per round.
pub(super) const FIRST_ROUND_SWEEPS: f64 = 12.0;
pub(super) const MIN_ROUND_TICKS: f64 = 1e6;
pub(super) const ROUND_GROWTH: f64 = 2.5;
/// The weights of the other operators relative to reheating. A round that improves the profile
/// multiplies its operator's weight by `REWARD_FACTOR`.
pub(super) const RESTART_WEIGHT: f64 = 0.25;
pub(super) const REGROUP_WEIGHT: f64 = 0.15;
pub(super) const CONSTRAINT_WEIGHTING_WEIGHT: f64 = 0.3;
pub(super) const REGION_LNS_WEIGHT: f64 = 0.15;
pub(super) const FIXING_LNS_WEIGHT: f64 = 0.3;
pub(super) const REWARD_FACTOR: f64 = 4.0;
/// After this many idle rounds, every operator has the same `IDLE_OPERATOR_WEIGHT`.
pub(super) const MAX_OPERATOR_IDLE_ROUNDS: usize = 3;
pub(super) const IDLE_OPERATOR_WEIGHT: f64 = 0.2;
/// A schedule ends within this fraction of the remaining time, less the time of `RESERVED_SWEEPS`.
pub(super) const MAX_TIME_FRACTION: f64 = 0.98;
pub(super) const RESERVED_SWEEPS: f64 = 30.0;
/// With time for fewer sweeps than this, a round would only overrun the limit.
pub(super) const MIN_SWEEPS: f64 = 4.0;

/// An exact search leaves a longer annealing schedule to the concurrent local search.
pub(super) const MAX_POLISHING_TICKS: f64 = 5e7;

/// The head start over the exact searches, per entry: about one initial hill climb.
pub(super) const HEAD_START_TICKS_PER_ENTRY: f64 = 30.0;
/// Caps the first time slice, since a whole one takes far longer than the proof of a tiny model.
pub(super) const FIRST_SLICE_TICKS_PER_ENTRY: usize = 1000;
/// The scheduler weight in the initial phase, relative to all exact searches together. It is low
/// because most proofs are quick, unless the model is large or has a budget with a duality gap.
pub(super) const INITIAL_TASK_WEIGHT: f64 = 0.1;
pub(super) const INITIAL_TASK_WEIGHT_IF_LONG: f64 = 0.5;
pub(super) const INITIAL_PHASE_TICKS: f64 = 8e7;
/// Under a short time limit, the initial phase is capped at this per second of the limit.
pub(super) const INITIAL_PHASE_TICKS_PER_SECOND: f64 = 5e6;
/// The weight after that phase, until `MAX_IDLE_ROUNDS` consecutive rounds bring no improvement.
pub(super) const IMPROVING_TASK_WEIGHT: f64 = 1.5;
pub(super) const MAX_IDLE_ROUNDS: usize = 6;
pub(super) const IDLE_TASK_WEIGHT: f64 = 0.15;
/// The idle weight while the exact searches stall.
pub(super) const STALLED_TASK_WEIGHT: f64 = 0.7;

pub(super) mod lns {
    /// The initial region size, which the DP nearly always solves, and the initial odds of being
    /// free.
    pub const INITIAL_REGION_SIZE: f64 = 60.0;
    pub const INITIAL_ODDS: f64 = 1.0;
    pub const MIN_SIZE: f64 = 0.01;
    /// The size grows by this factor while every DP is tractable, and shrinks when one is not.
    pub const GROWTH: f64 = 1.15;
    pub const SHRINKAGE: f64 = 0.8;
    /// The DP's work limit per variable: its initial value, growth per idle step, and maximum.
    pub const INITIAL_WORK_PER_VARIABLE: f64 = 3e3;
    pub const WORK_GROWTH: f64 = 1.03;
    pub const MAX_WORK_PER_VARIABLE: f64 = 1e5;
    /// Added to a part's size for that limit, so that small dense parts are solved too.
    pub const EXTRA_VARIABLES: usize = 10;

    /// The ticks of a step: a constant, per edge of the factor graph, and per variable planned.
    pub const TICKS_PER_STEP: usize = 10_000;
    pub const TICKS_PER_ARC: usize = 60;
    pub const TICKS_PER_VARIABLE: usize = 2000;
}
