//! The contents of a frontier, and what the answer for one budget implies for the others.

use crate::game::Number;
use crate::game::question::{Answer, Bounds, Method, Question, Status};
use crate::runtime::error::Result;
use std::sync::Arc;

/// The budgets to try: `from`, `from + step` and so on, and last `to`. The default is all that
/// matter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Budgets {
    /// The least budget. Without it, the filter's `min_investors`, or 0.
    pub from: Option<usize>,
    /// The greatest budget, which is at most the number of players. Without it, the filter's
    /// `max_investors`, or else the first budget that is proved to reach the unlimited optimum.
    pub to: Option<usize>,
    /// The distance between budgets; above zero.
    pub step: usize,
}

impl Default for Budgets {
    fn default() -> Self {
        Self { from: None, to: None, step: 1 }
    }
}

/// All that [`frontier`](super::frontier()) found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frontier {
    /// What was asked, under each budget.
    pub question: Question,
    /// In rising order of budget.
    pub points: Vec<Point>,
    /// The methods that took part.
    pub methods: Vec<Method>,
    /// Set if any point rests on a floating-point MILP: its relative tolerance.
    pub tolerance: Option<f64>,
}

/// The best that is known with at most `budget` investors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The most investors allowed.
    pub budget: usize,
    /// The status of the search for this budget.
    pub status: Status,
    /// For each player, whether it invests. Budgets with the same best profile share it.
    pub profile: Option<Arc<[bool]>>,
    /// The profile's value.
    pub value: Option<Number>,
    /// No profile within the budget does better.
    pub bound: Option<Number>,
}

impl Point {
    pub(super) fn unknown(budget: usize) -> Self {
        Self { budget, status: Status::Unknown, profile: None, value: None, bound: None }
    }

    fn bounds(&self) -> Bounds<'_> {
        Bounds {
            is_infeasible: self.status == Status::None,
            profile: self.profile.as_deref(),
            value: self.value.as_ref(),
            bound: self.bound.as_ref(),
        }
    }

    /// How many players invest in the profile.
    pub fn investors(&self) -> Option<usize> {
        self.profile.as_ref().map(|profile| profile.iter().filter(|&&invests| invests).count())
    }
}

impl Frontier {
    /// `Optimal` if every budget is proved, `Unknown` if nothing was found, and else `Feasible`.
    pub fn status(&self) -> Status {
        Status::from_parts(self.points.iter().map(|point| point.status))
    }

    pub(crate) fn empty(question: &Question) -> Self {
        Self {
            question: question.clone(),
            points: Vec::new(),
            methods: Vec::new(),
            tolerance: None,
        }
    }

    pub(super) fn question_with_budget(&self, budget: usize) -> Question {
        let mut question = self.question.clone();
        question.filter.max_investors = Some(budget);
        question
    }

    /// The maximal runs of points that share one profile. Work per run costs far less than work per
    /// budget.
    pub(crate) fn profile_runs(&self) -> impl Iterator<Item = &[Point]> {
        self.points.chunk_by(|a, b| match (&a.profile, &b.profile) {
            (Some(a), Some(b)) => Arc::ptr_eq(a, b),
            (a, b) => a.is_none() && b.is_none(),
        })
    }

    /// Merges the `answer` for `budget` into every unproved point. Its profile applies to each budget
    /// that it satisfies, and its bound or proof of infeasibility to each budget up to `budget`.
    pub(super) fn merge_answer(&mut self, budget: usize, answer: Answer) -> Result<()> {
        let Answer { status, profile, value, bound, methods, tolerance, .. } = answer;
        let found = Point { budget, status, profile: profile.map(Arc::from), value, bound };
        let investor_count = found.investors();
        self.tolerance = self.tolerance.or(tolerance);
        for point in self.points.iter_mut().filter(|point| !point.status.is_proved()) {
            let mut applicable = found.bounds();
            if investor_count.is_none_or(|count| count > point.budget) {
                (applicable.profile, applicable.value) = (None, None);
            }
            if point.budget > budget {
                (applicable.bound, applicable.is_infeasible) = (None, false);
            }
            let merged =
                point.bounds().merge(applicable, &self.question, self.tolerance.is_some())?;
            (point.status, point.bound) = (merged.status, merged.bound);
            if merged.is_improved {
                (point.profile, point.value) = (found.profile.clone(), found.value.clone());
            }
        }
        self.methods.extend(methods);
        self.methods.sort_unstable();
        self.methods.dedup();
        Ok(())
    }

    /// Drops the budgets after the first that is proved to do as well as the last.
    pub(super) fn truncate_at_optimum(&mut self) {
        let Some(last) = self.points.last().filter(|last| last.status.is_proved()) else { return };
        let is_as_good = |point: &Point| (point.status, &point.value) == (last.status, &last.value);
        let first = self.points.iter().position(is_as_good).unwrap_or_default();
        self.points.truncate(first + 1);
    }
}
