//! The result of a sweep.

use crate::analysis::report::Known;
use crate::game::Number;
use crate::game::question::{Count, Status};

/// The range of costs of a sweep.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Costs {
    /// The lowest cost.
    pub from: Number,
    /// The highest cost.
    pub to: Number,
    /// Whether to count the equilibria, which is often far harder than the rest.
    pub counts: bool,
}

impl Costs {
    /// The closed interval from `from` to `to`, with counts.
    pub fn new(from: Number, to: Number) -> Self {
        Self { from, to, counts: true }
    }
}

/// The result of [`sweep`](super::sweep()).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sweep {
    /// A partition of the range into single costs and the open intervals between them, in ascending
    /// order.
    pub pieces: Vec<Piece>,
}

/// A single cost, or an open interval of costs, on which all results are the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// The lower end. It is excluded unless it equals `to`.
    pub from: Number,
    /// The upper end. It is excluded unless it equals `from`.
    pub to: Number,
    /// The number of equilibria, if [`Costs::counts`] requested it.
    pub count: Option<Count>,
    /// The maximum sum of payoffs over all profiles.
    pub optimum: Extreme,
    /// The maximum sum of payoffs over the equilibria.
    pub best_equilibrium: Extreme,
    /// The minimum sum of payoffs over the equilibria.
    pub worst_equilibrium: Extreme,
}

/// An optimal sum of payoffs on one piece, as a function of the cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extreme {
    /// What was found and proved.
    pub status: Status,
    /// The sum of payoffs of the best known profile.
    pub line: Option<Line>,
    /// If the optimum is not proved, bounds on it at both ends of the piece. Their linear
    /// interpolation is a bound in between.
    pub bounds: Option<[Number; 2]>,
}

/// The sum of payoffs of a profile as a function of the cost: `benefit - cost * investing`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// The number of investors.
    pub investing: usize,
    /// The sum of payoffs at a cost of 0.
    pub benefit: Number,
}

impl Line {
    /// The sum of payoffs at `cost`.
    pub fn at(&self, cost: &Number) -> Number {
        &self.benefit - &(cost * &Number::from(self.investing as i64))
    }

    /// The cost at which the two lines intersect, unless they are parallel.
    pub(super) fn intersection(&self, other: &Self) -> Option<Number> {
        let more = self.investing as i64 - other.investing as i64;
        (&self.benefit - &other.benefit).divided_by(&more.into())
    }
}

impl Extreme {
    pub(super) const UNKNOWN: Self = Self { status: Status::Unknown, line: None, bounds: None };

    /// The sum of payoffs at `cost`, if that is proved.
    fn at(&self, cost: &Number) -> Option<Number> {
        self.line.as_ref().filter(|_| self.status.is_proved()).map(|line| line.at(cost))
    }
}

impl Piece {
    /// `Optimal` if all results are proved, `Unknown` if nothing was found, and otherwise `Feasible`.
    pub fn status(&self) -> Status {
        let statuses = self.extremes().map(|extreme| extreme.status).into_iter();
        Status::from_parts(statuses.chain(self.count.as_ref().map(|count| count.status)))
    }

    /// The price of anarchy at a `cost` within the piece, or its limit at an end. It has no bounds unless
    /// both sums are proved. If the optimum is below zero, it is a ratio of costs.
    pub fn price_of_anarchy(&self, cost: &Number) -> Known {
        let price_at =
            |cost: &Number| match self.optimum.at(cost).zip(self.worst_equilibrium.at(cost)) {
                Some((optimum, worst)) => Known::from_ratio(&optimum, &worst),
                None if self.worst_equilibrium.status == Status::None => {
                    Known::Undefined("no equilibrium")
                }
                None => Known::Between(None, None),
            };
        match price_at(cost) {
            // Two lines that are both 0 at an end have the same ratio throughout the interval.
            Known::Undefined(_) if *cost == self.from => price_at(&self.to),
            Known::Undefined(_) if *cost == self.to => price_at(&self.from),
            price => price,
        }
    }

    /// The supremum of the price of anarchy on the piece. The price is monotone unless the sums change
    /// sign, in which case it is infinite between two finite ends.
    pub fn max_price_of_anarchy(&self) -> Known {
        let ends = [&self.from, &self.to];
        let [is_cost_at_from, is_cost_at_to] =
            ends.map(|cost| self.optimum.at(cost).is_some_and(|sum| sum < 0.into()));
        match ends.map(|cost| self.price_of_anarchy(cost)) {
            // With equal ends, the two lines are proportional and change sign together.
            [Known::Exactly(first), Known::Exactly(last)]
                if is_cost_at_from == is_cost_at_to || first == last && first == 1.into() =>
            {
                Known::Exactly(first.max(last))
            }
            [Known::Exactly(_), _] | [_, Known::Infinite] => Known::Infinite,
            [price, _] => price,
        }
    }

    pub(crate) fn extremes(&self) -> [&Extreme; 3] {
        [&self.optimum, &self.best_equilibrium, &self.worst_equilibrium]
    }

    /// Whether it is proved that this interval, `point` and the `next` interval have the same
    /// results.
    fn can_merge(&self, point: &Self, next: &Self) -> bool {
        let results = |piece: &Self| {
            let count = piece.count.as_ref().map(|count| count.equilibria().clone());
            (piece.status(), count, piece.extremes().map(|extreme| extreme.at(&point.from)))
        };
        let is_same = results(self) == results(point) && results(self) == results(next);
        is_same && self.status().is_proved() && self.extremes() == next.extremes()
    }
}

impl Sweep {
    /// `Optimal` if every piece is proved, `Unknown` if nothing was found, and otherwise `Feasible`.
    pub fn status(&self) -> Status {
        Status::from_parts(self.pieces.iter().map(Piece::status))
    }

    /// A sweep without results or breakpoints.
    pub(crate) fn blank(Costs { from, to, counts }: &Costs) -> Self {
        let piece = |[from, to]: [&Number; 2]| Piece {
            from: from.clone(),
            to: to.clone(),
            count: counts.then(Count::unknown),
            optimum: Extreme::UNKNOWN,
            best_equilibrium: Extreme::UNKNOWN,
            worst_equilibrium: Extreme::UNKNOWN,
        };
        let mut pieces = Vec::from([[from, from], [from, to], [to, to]].map(piece));
        pieces.dedup();
        Self { pieces }
    }

    /// Collects alternating points and intervals, merging across each point at which nothing changes.
    pub(super) fn from_merged(all: impl Iterator<Item = Piece>) -> Self {
        let mut pieces = Vec::<Piece>::new();
        for next in all {
            match &mut pieces[..] {
                [.., interval, point]
                    if next.from != next.to && interval.can_merge(point, &next) =>
                {
                    interval.to = next.to;
                    pieces.pop();
                }
                _ => pieces.push(next),
            }
        }
        Self { pieces }
    }
}
