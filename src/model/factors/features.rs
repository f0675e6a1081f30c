//! Features of a model, by which the portfolio selects its engines.

use super::{Factor, Model, Score};

/// The maximum mean number of steps per factor for `has_few_steps`.
const MAX_STEPS_IF_FEW: f64 = 2.8;
/// Up to this many variables, a search with cheap nodes often beats one with a tight bound.
const MAX_VARIABLES_IF_SMALL: usize = 150;
/// Above this many variables, simplex and core-guided search are slow to reach the bound of a
/// first-order method.
const MAX_VARIABLES_UNLESS_LARGE: usize = 15_000;
/// A model is constrained if more than this fraction of its factors have a forbidden entry.
const MIN_CONSTRAINED_FRACTION: f64 = 0.1;
/// Tolerance of the concavity test for rounded payoffs, relative to the largest step.
const CONCAVITY_TOLERANCE: f64 = 1e-4;

pub(crate) struct ModelFeatures {
    /// Whether many factors forbid counts, as among equilibria. Clause propagation is then effective.
    pub is_constrained: bool,
    /// Whether the factors take few values. Each step between two costs a column or a soft clause.
    pub has_few_steps: bool,
    /// Whether every factor is concave, so that the LP relaxation is tight.
    pub is_concave: bool,
    pub is_small: bool,
    pub is_large: bool,
    pub is_weighted: bool,
}

impl ModelFeatures {
    pub fn from_model<S: Score>(model: &Model<S>) -> Self {
        let rows = || model.factors.iter().flat_map(|factor| factor.rows());
        let is_step = |pair: &&[S]| pair[0] != pair[1] && !pair.iter().any(S::is_forbidden);
        let steps = rows().flat_map(|row| row.windows(2)).filter(is_step).count();
        let constraint_count = model
            .factors
            .iter()
            .filter(|factor| factor.entries.iter().any(S::is_forbidden))
            .count();
        Self {
            is_constrained: constraint_count as f64
                > MIN_CONSTRAINED_FRACTION * model.factors.len() as f64,
            has_few_steps: steps as f64 <= MAX_STEPS_IF_FEW * model.factors.len() as f64,
            is_concave: model.factors.iter().all(Factor::has_diminishing_returns),
            is_small: model.variables.len() <= MAX_VARIABLES_IF_SMALL,
            is_large: model.variables.len() > MAX_VARIABLES_UNLESS_LARGE,
            is_weighted: model.is_weighted(),
        }
    }

    /// Whether the best price for a budget is likely to leave a gap, since the factors are not concave.
    pub fn has_duality_gap(&self) -> bool {
        !self.is_constrained && !self.is_concave
    }
}

impl<S: Score> Factor<S> {
    /// Whether the factor is symmetric and concave up to a tolerance. For heuristic decisions only,
    /// never for proofs.
    pub fn has_diminishing_returns(&self) -> bool {
        let Some(steps) = steps(&self.entries).filter(|_| self.is_symmetric()) else {
            return false;
        };
        let steps = steps.map(|step| step.to_f64());
        let slack = CONCAVITY_TOLERANCE * steps.clone().map(f64::abs).fold(0.0, f64::max);
        steps.is_sorted_by(|earlier, later| earlier + slack >= *later)
    }
}

/// Whether the feasible entries are contiguous and their differences do not increase.
pub(crate) fn is_concave<S: Score>(entries: &[S]) -> bool {
    steps(entries).is_some_and(|steps| steps.is_sorted_by(|a, b| a >= b))
}

/// The differences of consecutive feasible entries, or `None` if these are not contiguous.
fn steps<S: Score>(entries: &[S]) -> Option<impl Iterator<Item = S> + Clone> {
    let start = entries.iter().take_while(|entry| entry.is_forbidden()).count();
    let end =
        entries.iter().rposition(|entry| !entry.is_forbidden()).map_or(start, |index| index + 1);
    let allowed = &entries[start..end];
    let steps = allowed.windows(2).map(|pair| pair[1].minus(&pair[0]));
    (!allowed.iter().any(S::is_forbidden)).then_some(steps)
}
