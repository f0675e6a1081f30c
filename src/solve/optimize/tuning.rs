//! The parameters by which `auto` allocates effort. None of them can change a proved value.
//!
//! A tick is about a nanosecond of counted work, so a single-threaded run is deterministic.

use crate::runtime::Priority;

/// A DP of at most this work, a few milliseconds, runs without trying any search.
pub(super) const CHEAP_DP_WORK: f64 = 3e6;
/// The allowance per player on top of that, since any search takes linear time too.
pub(super) const CHEAP_DP_WORK_PER_PLAYER: f64 = 4e3;
/// A few minutes. Beyond this, a search is more likely to finish than the DP.
pub(super) const MAX_DP_WORK: f64 = 1e11;
/// Order restarts may shrink the tables by about this factor, so a plan that exceeds the memory
/// limit by less is kept.
pub(super) const EXPECTED_TABLE_REDUCTION: f64 = 16.0;

/// A sum with more entries takes so long to plan that local search starts first.
pub(super) const MAX_ENTRIES_PLANNED_FIRST: usize = 200_000;

/// The repair search's ticks per factor entry: enough for a nearly feasible profile, and small
/// compared with the SAT encoding.
pub(super) const REPAIR_TICKS_PER_ENTRY: f64 = 200.0;
/// The cap on those ticks, a fifth of a second.
pub(super) const MAX_REPAIR_TICKS: f64 = 2e8;
/// The SAT search of `Effort::Limited`, short enough for dozens of threshold queries.
pub(super) const LIMITED_SAT_TICKS: f64 = 2e7;

/// The sweeps of annealing that give the MILP its first profile.
pub(super) const SWEEPS_BEFORE_MILP: f64 = 100.0;

/// The query at the trivial bound starts only if the threshold search takes long.
pub(super) const BOUND_PROBE_PRIORITY: Priority = Priority::from_weight(0.5).with_strict_delay(1e8);
/// The threshold search doubles its step after this many feasible queries. Overshooting costs an
/// infeasibility proof, which is more expensive than several feasible queries.
pub(super) const SUCCESSES_PER_DOUBLING: u32 = 2;

/// A case that ends within a second delays no other, so its scout starts after that. Local search
/// then adapts its own priority.
pub(super) const SCOUTING_PRIORITY: Priority = Priority::from_weight(0.5).with_delay(1e9);

/// The first attempt at a component of a sum, before the larger ones start: enough for a cheap DP.
pub(super) const FIRST_ATTEMPT_TICKS: f64 = 3e7;
pub(super) const FIRST_ATTEMPT_TICKS_PER_ENTRY: f64 = 5e3;

/// Scores are multiplied by this before the backbone's rewards are added, so that it takes this
/// many switches to offset the smallest loss. The model reserves bits for it.
pub(super) const BACKBONE_SCALE: i128 = 1 << crate::model::factors::PERTURBATION_BITS;

/// The search for an equilibrium before a subsidy is minimised as a sum: a third of a second.
pub(super) const EQUILIBRIUM_FIRST_TICKS: f64 = 3e8;
/// The allowance per player on top of that, enough for a cheap DP.
pub(super) const EQUILIBRIUM_FIRST_TICKS_PER_PLAYER: f64 = 2e4;
/// Presolve takes about a second on this many entries. On more, local search runs concurrently.
pub(super) const MAX_ENTRIES_PRESOLVED_FIRST: usize = 2_000_000;

/// The number of levels between the value and the bound of a max-min objective that a coarse model
/// distinguishes.
pub(super) const REFINEMENT_LEVEL_COUNT: i128 = 8;

pub(super) mod relaxation {
    /// From this many edges of the factor graph on, the other engines take long to reach a bound, and
    /// gain less from spare cores.
    pub const MIN_ARCS_IF_LARGE: usize = 400_000;
    /// Enough for the first two or three rounds.
    pub const HEAD_START_TICKS_PER_ARC: f64 = 500.0;
    /// On other models it starts after the other engines have run this many ticks.
    pub const DELAY: f64 = 5e7;
    pub const DELAY_IF_SMALL: f64 = 5e8;
}

pub(super) mod subsidy_bound {
    use crate::runtime::Priority;

    /// The bounds only matter if the run is stopped, so they start late and take a small share.
    pub const PRIORITY: Priority = Priority::from_weight(0.3).with_strict_delay(1e9);
    /// They may use the available memory divided by this.
    pub const MEMORY_DIVISOR: u64 = 3;
    /// A greater penalty pays off if the gap of the welfare is smaller.
    pub const PENALTIES: [u32; 4] = [4, 32, 1, 256];
    /// The limit of the search with each penalty.
    pub const TICKS: f64 = 3e8;
    pub const TICKS_PER_ARC: f64 = 5e3;
}
