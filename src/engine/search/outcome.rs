//! Solutions, and the primal and dual result of a search.

use crate::model::factors::{Model, Score, Variable};

/// A feasible assignment of a model's variables, with its exact score.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Solution<S> {
    pub actions: Vec<bool>,
    pub score: S,
}

impl<S: Score> Solution<S> {
    /// Returns `None` if `actions` are infeasible.
    pub fn evaluate(model: &Model<S>, actions: Vec<bool>) -> Option<Self> {
        let score = model.score(&actions);
        (!score.is_forbidden()).then_some(Self { actions, score })
    }
}

/// The best solution found, and a proved upper bound on the score.
///
/// There is no status field: `bound` equal to the score proves optimality, and a forbidden `bound`
/// proves infeasibility.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Outcome<S> {
    pub best: Option<Solution<S>>,
    pub bound: S,
}

impl<S: Score> Outcome<S> {
    /// The outcome before any search.
    pub fn with_trivial_bound(model: &Model<S>, best: Option<Solution<S>>) -> Self {
        Self { best, bound: model.trivial_bound() }
    }

    /// As `with_trivial_bound`, with the better of the all-zeros and all-ones profiles. Fixed
    /// variables keep their values.
    pub fn from_uniform_profiles(model: &Model<S>) -> Self {
        let uniform = |action: bool| {
            let nearest = |v: &Variable<S>| action != v.entries[usize::from(action)].is_forbidden();
            Solution::evaluate(model, model.variables.iter().map(nearest).collect())
        };
        Self::with_trivial_bound(
            model,
            [true, false].into_iter().filter_map(uniform).max_by_key(|s| s.score.clone()),
        )
    }

    pub fn score(&self) -> S {
        self.best.as_ref().map_or(S::FORBIDDEN, |best| best.score.clone())
    }

    pub fn is_proved(&self) -> bool {
        self.score() >= self.bound
    }
}
