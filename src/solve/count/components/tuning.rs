//! The parameters by which a count allocates effort. None of them can change a proved count.
//!
//! A tick is about a nanosecond of counted work. A width is the maximum number of states in one
//! step.

use std::ops::RangeInclusive;
use std::time::Duration;

/// The search of the first pass stops at this width, which takes some milliseconds to reach.
pub(super) const FIRST_PASS_WIDTH: usize = 4096;
/// A search predicted to take fewer ticks runs before any other method is tried.
pub(super) const CHEAP_SEARCH_TICKS: f64 = 3e9;
/// The tick limit of the first pass if no good order was found. Tight factors may still keep it
/// narrow.
pub(super) const UNORDERED_FIRST_PASS_TICKS: f64 = 1e8;
/// The first pass builds the search only for at most this many arcs, or this many per variable.
pub(super) const MAX_FIRST_PASS_ARCS: usize = 20_000;
pub(super) const MAX_FIRST_PASS_ARCS_PER_VARIABLE: usize = 4;
/// The tick limit for finding the backbone, and its maximum fraction of the time.
pub(super) const BACKBONE_TICKS: f64 = 2e9;
pub(super) const BACKBONE_FRACTION: f64 = 0.2;

/// The first round of order annealing, about as long as the first pass.
pub(super) const FIRST_ANNEALING_TICKS: f64 = 1e7;
/// Each round is this much longer than the last, so the last takes most of the time.
pub(super) const ANNEALING_GROWTH: f64 = 3.0;
/// The rounds from this one on come after the first bounds, and only if the prediction asks for them.
pub(super) const LONG_ANNEALING_TICKS: f64 = 2.7e8;
/// No such round takes more than this fraction of the predicted search, or more than a second: by
/// then the order has almost stopped improving.
pub(super) const ANNEALING_FRACTION: f64 = 0.15;
pub(super) const MAX_ANNEALING_TICKS: f64 = 1e9;

/// Counting stores only reachable states, so it can exceed the limits of a full DP.
pub(super) const MAX_DP_WORK: f64 = 1e8;

/// SAT slows down with each blocking clause, so it enumerates at most this many profiles at first.
pub(super) const MAX_ENUMERATED: u64 = 2000;
/// The tick limit of that enumeration, before the long search.
pub(super) const ENUMERATION_TICKS: f64 = 1e9;
/// CNF is weak on cardinality, so a budget is priced unless players times investors is at most
/// this.
pub(super) const MAX_TOTALIZER_SIZE: usize = 4000;
/// Lookahead is tried if it is predicted to visit all profiles in this many ticks: a minute.
pub(in crate::solve) const LOOKAHEAD_TICKS: f64 = 6e10;
/// The minimum ticks that lookahead takes per profile.
pub(super) const TICKS_PER_PROFILE: f64 = 1e3;
/// Its prediction can be too low, so it may overrun by this factor.
pub(super) const LOOKAHEAD_OVERRUN: f64 = 30.0;

/// The width of the first bounds, which take a fraction of a second.
pub(super) const FIRST_BOUND_WIDTH: usize = 128;
/// The width of the first search that drops states.
pub(super) const FIRST_BEAM_WIDTH: usize = 256;
/// Each round of bounds is this much wider than the last.
pub(super) const BOUND_GROWTH: usize = 4;
/// Wider rounds would take minutes, which are better spent on the exact count.
pub(super) const MAX_BOUND_WIDTH: usize = 1 << 20;
/// A search is intractable if it is predicted to take this many times the remaining time, even
/// though predictions can be far too high. Without a time limit, `ASSUMED_TIME_LIMIT` remains.
pub(super) const INTRACTABLE_RATIO: f64 = 1e3;
pub(super) const ASSUMED_TIME_LIMIT: Duration = Duration::from_secs(3600);
/// The wider rounds of bounds then run first, for this fraction of the time and at most these
/// ticks.
pub(super) const EARLY_BOUNDS_FRACTION: f64 = 0.75;
pub(super) const EARLY_BOUNDS_TICKS: f64 = 3e10;
/// Approximate bytes that a search needs per state of its width.
pub(super) const BYTES_PER_BOUND_STATE: u64 = 512;

/// The ticks that a round of bounds spends on drawing a typical profile, per state of its width.
pub(super) const WITNESS_TICKS_PER_WIDTH: f64 = 5e4;
/// The sweeps of that draw, which are also capped by the width, and the ticks per arc of one sweep.
pub(super) const WITNESS_SWEEPS: RangeInclusive<usize> = 8..=2000;
pub(super) const TICKS_PER_SWEPT_ARC: f64 = 10.0;
/// While the lower bound is below this many profiles per state, a round also enumerates profiles,
/// with these bytes per profile and ticks per state.
pub(super) const LISTED_PER_WIDTH: usize = 64;
pub(super) const BYTES_PER_LISTED: usize = 24;
pub(super) const LISTING_TICKS_PER_WIDTH: f64 = 1e5;
/// Up to this many players, combining the finished components by investors takes negligible time.
pub(super) const MAX_PLAYERS_COMBINED_CHEAPLY: usize = 1000;

/// The nominal confidence level of an estimate's interval.
pub(super) const CONFIDENCE: f64 = 0.95;
/// The sampler ends once its interval has this width, as a natural logarithm. It is about 2.5% either way
/// under a time limit, which the exact count would use up anyway, and 25% without one.
pub(super) const TIMED_INTERVAL_WIDTH: f64 = 0.05;
pub(super) const UNTIMED_INTERVAL_WIDTH: f64 = 0.45;
/// Before the sampler, the exact methods get this fraction of a time limit, and at most these
/// ticks.
pub(super) const PREPARING_FRACTION: f64 = 0.08;
pub(super) const PREPARING_TICKS: f64 = 2e9;
/// The sampler's maximum fraction of a time limit, and its fraction if the exact count is
/// intractable.
pub(super) const SAMPLING_FRACTION: f64 = 0.25;
pub(super) const INTRACTABLE_SAMPLING_FRACTION: f64 = 0.8;
/// The search for hidden strata gets this fraction of a component's sampling ticks. Without a time
/// limit it is extra.
pub(super) const SCREENING_FRACTION: f64 = 0.3;
/// A component is split on hidden strata to this depth. If more remain, its estimate has no upper
/// end.
pub(super) const MAX_STRATIFICATION_DEPTH: usize = 3;
/// The width of a 95% interval, in standard errors.
pub(super) const STANDARD_ERRORS_PER_INTERVAL: f64 = 4.0;
/// Widens the decimal logarithms of a sum of exact strata beyond their rounding error.
pub(super) const ROUNDING_MARGIN: f64 = 1e-9;
/// Approximate samples are rejected if a stratum holds this many times the profiles that the runs reach.
pub(super) const MAX_MISSED_RATIO: f64 = 2.0;
/// The minimum per component, since fewer runs give no interval.
pub(super) const MIN_SAMPLING_TICKS: f64 = 1e7;
/// The ticks that replace a missing time limit: a constant, and per arc. The exact methods get
/// fewer.
pub(super) const SAMPLING_TICKS: f64 = 8e9;
pub(super) const SAMPLING_TICKS_PER_ARC: f64 = 4e4;
pub(super) const EXACT_TICKS: f64 = 3e8;
pub(super) const EXACT_TICKS_PER_ARC: f64 = 5e3;
/// Before it draws samples, the sampler trains for at most this fraction of a time limit, and these
/// ticks.
pub(super) const TRAINING_FRACTION: f64 = 0.25;
pub(super) const TRAINING_TICKS: f64 = 1e9;
pub(super) const TRAINING_TICKS_PER_ARC: f64 = 5e3;

/// A list within a budget gives the count this many ticks, before it falls back to a search.
pub(in crate::solve) const LISTING_TICKS: f64 = 3e9;
/// The first pass of a list gets those ticks, plus this many per arc.
pub(super) const LISTING_TICKS_PER_ARC: f64 = 5e3;
/// Without a budget the search is fast too, so orders are improved only for this many ticks.
pub(super) const UNBUDGETED_LISTING_TICKS: f64 = 4e7;
/// A count within a budget gives the components this fraction of the time. The rest is for
/// combining them by investors, without which their results are useless.
pub(in crate::solve) const COMPONENT_FRACTION: f64 = 0.7;
