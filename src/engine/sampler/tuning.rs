//! Tuning parameters of the sampler. Those from `MIN_EFFECTIVE_RUNS` on determine the coverage of
//! its intervals, which `benches/peers/estimates.py` measures.
//!
//! A tick is about a nanosecond, and logarithms are natural. *Beta* is the inverse temperature.

pub(super) const TICKS_PER_SWEEP: usize = 400;
pub(super) const TICKS_PER_PROPOSAL: usize = 24;
pub(super) const TICKS_PER_DRAW: usize = 18;
pub(super) const TICKS_PER_FLIP: usize = 28;
pub(super) const TICKS_PER_ARC: usize = 4;
pub(super) const TICKS_PER_FACTOR: usize = 3;
/// Estimated memory of the layout per edge of the factor graph, and of one run per variable.
pub(super) const BYTES_PER_ARC: usize = 48;
pub(super) const BYTES_PER_VARIABLE: usize = 40;

/// Below 1, since a fixed-order sweep that accepted every free flip would be periodic.
pub(super) const MAX_ACCEPTANCE: f32 = 0.9;
/// A move with this penalty increase has an acceptance probability below 1e-9, and is rejected
/// without a draw.
pub(super) const MAX_PENALTY_DELTA: f32 = 21.0;
/// A flip that changes its own factor's distance by at most this skips the first acceptance test.
pub(super) const UNSCREENED_DISTANCE: f32 = 2.0;
pub(super) const FLIPS_PER_SWAP: usize = 2;
/// Variables in more factors are not swapped: a hub is most players' partner, and its swaps are
/// expensive and seldom accepted.
pub(super) const MAX_SWAPPED_ARCS: usize = 200;
/// Best responses that have not converged after this many sweeps are assumed to cycle.
pub(super) const MAX_RESPONSE_SWEEPS: usize = 30;

/// When collecting profiles, a chain restarts after this many sweeps without a new one.
pub(super) const MAX_IDLE_SWEEPS: usize = 8;
/// Collection ends after this many consecutive runs without a new profile, plus one per known
/// profile.
pub(super) const MAX_IDLE_RUNS: usize = 32;

pub(super) const STAGE_COUNT: usize = 32;
/// Beta grows linearly up to about `BETA_SCALE`, then geometrically up to `FINAL_BETA`.
pub(super) const BETA_SCALE: f64 = 0.15;
pub(super) const FINAL_BETA: f64 = 16.0;
/// From this stage on (beta of about 5), a violated factor usually stays violated.
pub(super) const FIRST_LATE_STAGE: usize = 24;
pub(super) const LATE_DISCOUNT: f64 = 0.3;
/// At this beta, weakly constrained variables still flip.
pub(super) const MOBILITY_BETA: f64 = 5.0;
pub(super) const MIN_MOBILITY_SWEEPS: usize = 8;
/// The maximum penalty of a factor per unit of distance.
pub(super) const MAX_STRENGTH: f32 = 12.0;
/// A factor's initial strength is divided by its size to this power.
pub(super) const SIZE_EXPONENT: f64 = 0.3;
/// This fraction of the sweeps is spread evenly over the stages, regardless of their variance.
pub(super) const UNIFORM_FRACTION: f64 = 0.15;
/// The increase of a factor's multiplier if every run of a round leaves it violated, and its cap.
pub(super) const MULTIPLIER_STEP: f32 = 4.0;
pub(super) const MAX_MULTIPLIER: f32 = 4.0;

/// On a machine slower than the tick model, the sampler uses at most this fraction of the remaining
/// time.
pub(super) const MAX_TIME_FRACTION: f64 = 0.85;
/// The total sweeps of the first round, and their growth factor per round.
pub(super) const FIRST_ROUND_SWEEPS: f64 = 64.0;
pub(super) const ROUND_GROWTH: f64 = 4.0;
/// A round that could reach the requested width gets this multiple of the sweeps predicted to
/// suffice.
pub(super) const SWEEP_SAFETY_FACTOR: f64 = 1.5;
/// A round of n sweeps has sqrt(n) / this runs.
pub(super) const ROOT_SWEEPS_PER_RUN: f64 = 6.0;
/// It has fewer if the variance of their log weights would otherwise exceed this.
pub(super) const MAX_LOG_WEIGHT_VARIANCE: f64 = 2.0;
/// The minimum number of runs per round.
pub(super) const MIN_RUNS: usize = 4;

/// A run is long enough for marginals and samples if its log weight has at most this variance.
pub(super) const SUFFICIENT_VARIANCE: f64 = 0.3;
pub(super) const MIN_SWEEPS: usize = 32;
/// The number of runs for marginals. The maximum gives a standard error of at most 0.008.
pub(super) const MARGINAL_RUNS: std::ops::RangeInclusive<usize> = 24..=4096;
/// Such a run continues for one averaging sweep per this many annealing sweeps.
pub(super) const SWEEPS_PER_AVERAGING_SWEEP: usize = 8;
/// Their weights are flattened until the effective sample size reaches this fraction of the runs,
/// or `MAX_FLATTENED_RUNS`. More flattening would under-weight a stratum that few runs reach.
pub(super) const MIN_EFFECTIVE_FRACTION: f64 = 0.5;
pub(super) const MAX_FLATTENED_RUNS: f64 = 24.0;
/// A sample is resampled from as many allowed runs as fit in `TICKS_PER_SAMPLE`, within this range.
pub(super) const RUNS_PER_SAMPLE: std::ops::RangeInclusive<usize> = 4..=16;
pub(super) const TICKS_PER_SAMPLE: f64 = 1e6;
/// Drawing fails after this many consecutive runs without an allowed profile.
pub(super) const MAX_FAILED_RUNS: usize = 256;

/// A run counts as a visit to a stratum if it has at most this multiple of the best run's
/// violations.
pub(super) const MAX_VIOLATION_RATIO: usize = 2;
/// A stratum is rare if at most one run in this many ends in it. Runs that cross a bottleneck late
/// reach the stratum behind it with too little weight, so even a frequent one can be
/// under-represented.
pub(super) const MIN_RUNS_PER_RARE_HIT: usize = 2;
/// The tails of the number of investors start these fractions of the way from the sampled range to 0 or all.
pub(super) const TAIL_OFFSETS: [f64; 2] = [1.0 / 3.0, 2.0 / 3.0];
/// A stratum is hidden if its fraction of the profiles exceeds this multiple of (hits + 1) / runs.
/// By chance, such a stratum is unvisited once in exp(4) = 55 times.
pub(super) const MAX_RATIO_TO_HITS: f64 = 4.0;
/// The last screening round requires an excess of this many standard errors. The others keep a
/// stratum that falls short by as many, plus `SCREENING_SLACK`.
pub(super) const SCREENING_ERRORS: f64 = 2.0;
pub(super) const SCREENING_SLACK: f64 = 3.0;
/// Ticks to restrict a model to a stratum and build its layout, per arc and per index of a weighted
/// sum.
pub(super) const SETUP_TICKS_PER_ARC: usize = 300;
pub(super) const SETUP_TICKS_PER_INDEX: usize = 50;

/// One round of the screening of rare strata.
pub(super) struct ScreeningRound {
    pub tick_fraction: f64,
    /// The round takes as many strata as its ticks permit, within these limits.
    pub min_strata: usize,
    pub max_strata: usize,
    /// The runs per stratum, and their length if the ticks permit.
    pub run_count: usize,
    pub sweeps: usize,
}

pub(super) const SCREENING_ROUNDS: [ScreeningRound; 3] = [
    ScreeningRound {
        tick_fraction: 0.6,
        min_strata: 10,
        max_strata: usize::MAX,
        run_count: 1,
        sweeps: MIN_SWEEPS,
    },
    ScreeningRound { tick_fraction: 0.2, min_strata: 3, max_strata: 24, run_count: 2, sweeps: 128 },
    ScreeningRound { tick_fraction: 0.2, min_strata: 1, max_strata: 3, run_count: 8, sweeps: 512 },
];

/// From this effective sample size on, the mean weight is approximately normal.
pub(super) const MIN_EFFECTIVE_RUNS: f64 = 12.0;
/// Weights are skewed, so an interval extends by different numbers of standard errors down and up.
pub(super) const LOWER_STANDARD_ERRORS: f64 = 2.3;
pub(super) const UPPER_STANDARD_ERRORS: f64 = 3.0;
/// With a smaller effective sample, it also extends by these multiples of the estimated bias.
pub(super) const LOWER_BIAS_FACTOR: f64 = 0.5;
pub(super) const UPPER_BIAS_FACTOR: f64 = 1.0;
/// ln(40): by Markov's inequality, a mean weight exceeds 40 times the count with probability at
/// most 1/40.
pub(super) const MARKOV_MARGIN: f64 = 3.69;
/// The two-sided uncertainty of a log weight per factor left violated.
pub(super) const UNCERTAINTY_PER_VIOLATION: f64 = 6.0;
/// The possible excess of a log weight per leader that a repair flips: two free variables, and a
/// margin.
pub(super) const UNCERTAINTY_PER_REPAIRED_LEADER: f64 = 2.0;
/// An interval is uninformative if it is wider than both this fraction of its estimate and
/// `COLLAPSED_WIDTH`.
pub(super) const COLLAPSED_RELATIVE_WIDTH: f64 = 0.25;
pub(super) const COLLAPSED_WIDTH: f64 = 2.3;

/// The sampler rejects a weighted sum with a greater index, since it stores a distance for each.
pub(super) const MAX_INDEX: usize = 1 << 16;
