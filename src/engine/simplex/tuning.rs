//! Parameters of the simplex method. Costs and coefficients are scaled to about 1.

/// A value this close to its bounds counts as within them.
pub(super) const PRIMAL_TOLERANCE: f64 = 1e-7;
/// A reduced cost this far on the wrong side of zero counts as zero.
pub(super) const DUAL_TOLERANCE: f64 = 1e-9;
/// The relative cost perturbation, which prevents stalling under dual degeneracy.
pub(super) const PERTURBATION: f64 = 5e-7;
/// A smaller pivot is taken for a rounding error.
pub(super) const MIN_PIVOT: f64 = 1e-8;
/// A pivot must be at least this fraction of the largest candidate. More is stabler; less keeps the
/// factors sparser.
pub(super) const PIVOT_THRESHOLD: f64 = 0.05;
/// The basis is refactorised if the pivot's row and column values differ by this fraction.
pub(super) const PIVOT_MISMATCH_TOLERANCE: f64 = 1e-6;
/// The columns searched for each pivot of a factorisation. More hardly lessens the fill.
pub(super) const MARKOWITZ_SEARCH_COLUMNS: usize = 3;
/// Rounding errors grow with each update of the factors.
pub(super) const MAX_UPDATES: usize = 200;
/// The basis is refactorised once its updates have cost this many factorisations.
pub(super) const MAX_UPDATE_COST_RATIO: usize = 3;
/// Keeps a steepest-edge weight positive under rounding.
pub(super) const MIN_WEIGHT: f64 = 1e-4;
/// The cost of one entry touched.
pub(super) const TICKS_PER_ENTRY: usize = 3;
/// A dense basis takes seconds to factorise, so the limits are checked at this interval of pivots.
pub(super) const PIVOTS_PER_CHECK: usize = 64;
