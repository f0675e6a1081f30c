//! The step encoding of a factor: its entries form runs of equal values, and each run has a binary
//! column that is 1 if the count reaches it.
//!
//! Any function of the selected run is then linear in the columns. That gives the objective, and
//! two linking rows: the count is at least the run's first count, and at most its last. A weighted
//! sum with large weights is rounded outwards, so its rows are only a relaxation; the search
//! evaluates each profile exactly.

use super::row::{Row, Term};
use crate::engine::branch_and_cut::tuning::ROW_BITS;
use crate::model::factors::{Factor, Score, WeightedSum, is_concave};
use std::sync::Arc;

/// The indices `first..=last` of one row of a factor, whose entries are equal and not forbidden.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub first: usize,
    pub last: usize,
    /// 1 if the owner's action selects this row and the count is at least `first`.
    pub reached: Indicator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Indicator {
    Always,
    Is(u32),
    IsNot(u32),
}

impl Indicator {
    /// The action of `factor`'s owner that selects `row`.
    pub fn for_row<S>(factor: &Factor<S>, row: usize) -> Self {
        factor.owner.map_or(Self::Always, [Self::IsNot, Self::Is][row])
    }

    pub fn value(self, point: &[f64]) -> f64 {
        match self {
            Self::Always => 1.0,
            Self::Is(column) => point[column as usize],
            Self::IsNot(column) => 1.0 - point[column as usize],
        }
    }
}

/// The row `sum(coefficient * indicator) <= 0`, or `None` if it is redundant.
pub(crate) fn at_most_zero(sum: impl IntoIterator<Item = (Indicator, i32)>) -> Option<Row> {
    let (mut terms, mut rhs) = (Vec::new(), 0);
    for (indicator, coefficient) in sum {
        if !matches!(indicator, Indicator::Is(_)) {
            rhs -= i64::from(coefficient);
        }
        match indicator {
            Indicator::Always => {}
            Indicator::Is(column) => terms.push(Term { column, coefficient }),
            Indicator::IsNot(column) => terms.push(Term { column, coefficient: -coefficient }),
        }
    }
    Row::new(terms, rhs)
}

/// Whether a linking row bounds the count from below or from above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    AtLeast,
    AtMost,
}

impl Run {
    /// The row `self.reached <= lower.reached`.
    pub fn precedence_row(&self, lower: &Self) -> Option<Row> {
        at_most_zero([(self.reached, 1), (lower.reached, -1)])
    }
}

/// The runs of one row of a factor, in ascending order.
#[derive(Clone, Debug)]
pub(crate) struct Steps {
    pub runs: Vec<Run>,
    /// If so, an optimal solution fills the runs in order, and needs no precedence rows.
    pub is_concave: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct StepEncoding {
    pub counted: Vec<u32>,
    pub sum: Option<Arc<WeightedSum>>,
    pub steps_by_row: Vec<Steps>,
    /// The linking rows that are needed: those without which a wrong run could score more.
    pub sides: Vec<Side>,
}

impl StepEncoding {
    /// Creates each column by `new_column(objective coefficient)`.
    pub fn new<S: Score>(factor: &Factor<S>, mut new_column: impl FnMut(S) -> u32) -> Self {
        let (mut steps_by_row, is_unweighted) = (Vec::new(), factor.sum.is_none());
        for (row, entries) in factor.rows().enumerate() {
            let (mut runs, mut first) = (Vec::<Run>::new(), 0);
            for equal in entries.chunk_by(|a, b| a == b) {
                if !equal[0].is_forbidden() {
                    let increment = runs.last().map(|below| equal[0].minus(&entries[below.first]));
                    let reached = increment.map(&mut new_column).map(Indicator::Is);
                    let reached = reached.unwrap_or(Indicator::for_row(factor, row));
                    runs.push(Run { first, last: first + equal.len() - 1, reached });
                }
                first += equal.len();
            }
            steps_by_row.push(Steps { runs, is_concave: is_unweighted && is_concave(entries) });
        }
        let steps = || factor.rows().flat_map(|entries| entries.windows(2));
        let rises = steps().any(|pair| pair[0] < pair[1]).then_some(Side::AtLeast);
        let falls = steps().any(|pair| pair[0] > pair[1]).then_some(Side::AtMost);
        let sides = rises.into_iter().chain(falls).collect();
        Self { counted: factor.counted.clone(), sum: factor.sum.clone(), steps_by_row, sides }
    }

    /// The linking and precedence rows, which define the columns at integral points.
    pub fn defining_rows(&self) -> Vec<Row> {
        let sides = self.sides.iter().filter(|&&side| !self.is_deferred(side));
        let mut rows: Vec<_> = sides.map(|&side| self.linking_row(side)).collect();
        for Steps { runs, is_concave } in &self.steps_by_row {
            match &runs[..] {
                [lowest, higher @ ..] if *is_concave => {
                    let higher_runs = higher.iter().map(|run| (run.reached, 1));
                    let selected = (lowest.reached, -(higher.len() as i32));
                    rows.push(at_most_zero(higher_runs.chain([selected])));
                }
                _ => rows.extend(runs.windows(2).map(|runs| runs[1].precedence_row(&runs[0]))),
            }
        }
        rows.into_iter().flatten().collect()
    }

    /// The linking row that is left out during separation, if any.
    pub fn deferred_row(&self) -> Option<Row> {
        self.sides
            .iter()
            .find(|&&side| self.is_deferred(side))
            .and_then(|&side| self.linking_row(side))
    }

    /// If the owner can invest only at count 0, the row is long and weak, and cuts soon dominate
    /// it.
    fn is_deferred(&self, side: Side) -> bool {
        let investing = self.steps_by_row.get(1).and_then(|row_steps| row_steps.runs.last());
        side == Side::AtMost && self.sum.is_none() && investing.is_some_and(|run| run.last == 0)
    }

    /// The linking row that bounds the count on `side` of the selected run.
    fn linking_row(&self, side: Side) -> Option<Row> {
        let sign = if side == Side::AtMost { 1 } else { -1 };
        let shift =
            self.sum.as_ref().map_or(0, |sum| (sum.total.ilog2() + 1).saturating_sub(ROW_BITS));
        // Round so that no profile is cut off: down on the `AtMost` side, and up on the other.
        let rounded = |level: i128| sign * ((i128::from(sign) * level) >> shift) as i32;
        let investors = self.counted.iter().enumerate().map(|(index, &variable)| {
            let weight = self.sum.as_ref().map_or(1, |sum| sum.weights[index]);
            let indicator = if weight > 0 { Indicator::Is } else { Indicator::IsNot };
            (indicator(variable), sign * rounded(weight.abs()))
        });
        let rhs = self.steps_by_row.iter().flat_map(|row_steps| {
            row_steps.runs.iter().scan(0, |below, run| {
                let counts = run.first as i128..=run.last as i128;
                let levels =
                    self.sum.as_ref().map_or(counts, |sum| sum.levels(run.first..=run.last));
                let rhs =
                    rounded(*if side == Side::AtMost { levels.end() } else { levels.start() });
                Some((run.reached, -sign * (rhs - std::mem::replace(below, rhs))))
            })
        });
        at_most_zero(investors.chain(rhs))
    }
}
