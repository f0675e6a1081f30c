//! The prices of anarchy and stability: the optimal welfare divided by that of an equilibrium or, if
//! payoffs are losses, the cost of the equilibrium divided by the minimum cost.

use super::findings::{Part, Welfare};
use crate::game::Number;
use crate::game::question::Status;
use std::cmp::Ordering;

/// The reason for an undefined price of 0 / 0.
const ZERO_WELFARE: &str = "both welfares are 0";

/// A price of anarchy or of stability: the optimal welfare divided by that of an equilibrium.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Price {
    /// The ratio. It is infinite if the equilibrium's welfare is at most 0 and the optimum at least
    /// 0, unless both are 0. If it has no upper bound, it may be infinite.
    pub ratio: Known,
    /// Whether the optimum is proved negative. The ratio is then inverted, and compares costs.
    pub is_of_cost: bool,
    /// The relative tolerance of the MILP solver, if either welfare depends on floating point.
    pub tolerance: Option<f64>,
}

impl Welfare {
    /// The ratio for the best equilibrium.
    pub fn price_of_stability(&self) -> Price {
        self.price_of(&self.best_equilibrium)
    }

    /// The ratio for the worst equilibrium.
    pub fn price_of_anarchy(&self) -> Price {
        self.price_of(&self.worst_equilibrium)
    }

    fn price_of(&self, equilibrium: &Part) -> Price {
        let tolerance = self.optimum.answer.tolerance.or(equilibrium.answer.tolerance);
        let is_of_cost = is_loss(&Known::from_part(&self.optimum));
        Price { ratio: price(&self.optimum, equilibrium), is_of_cost, tolerance }
    }
}

/// What is proved about a number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Known {
    /// Its exact value.
    Exactly(Number),
    /// A lower and an upper bound, either of which may be missing.
    Between(Option<Number>, Option<Number>),
    /// It is infinite, which only a price can be.
    Infinite,
    /// It is undefined, for this reason.
    Undefined(&'static str),
}

impl Known {
    /// What is proved about the optimal value of `part`.
    pub(crate) fn from_part(part: &Part) -> Self {
        let (value, bound) = (part.answer.value.clone(), part.answer.bound.clone());
        match part.answer.status {
            Status::None if part.question.among_equilibria => Self::Undefined("no equilibrium"),
            Status::None => Self::Undefined("no profile"),
            Status::Optimal => value.map_or(Self::Undefined("no players"), Self::Exactly),
            _ if part.question.minimises() => Self::Between(bound, value),
            _ => Self::Between(value, bound),
        }
    }

    fn bounds(&self) -> (Option<&Number>, Option<&Number>) {
        match self {
            Self::Exactly(value) => (Some(value), Some(value)),
            Self::Between(low, high) => (low.as_ref(), high.as_ref()),
            Self::Infinite | Self::Undefined(_) => (None, None),
        }
    }

    /// The price of an equilibrium with this `welfare`, where both it and the `optimum` are exact.
    pub(crate) fn from_ratio(optimum: &Number, welfare: &Number) -> Self {
        let zero = &Number::from(0);
        let quotient = match (optimum.cmp(zero), welfare.cmp(zero)) {
            (Ordering::Equal, Ordering::Equal) => return Self::Undefined(ZERO_WELFARE),
            (Ordering::Less, _) => welfare.divided_by(optimum),
            (_, Ordering::Greater) => optimum.divided_by(welfare),
            _ => None,
        };
        quotient.map_or(Self::Infinite, Self::Exactly)
    }
}

fn is_loss(welfare: &Known) -> bool {
    welfare.bounds().1.is_some_and(|optimum_high| *optimum_high < 0.into())
}

/// The price of `equilibrium`. It has bounds only if an equilibrium is known to exist, and the sign
/// of the optimum determines whether the ratio is inverted.
fn price(optimum: &Part, equilibrium: &Part) -> Known {
    let exists = equilibrium.answer.profile.is_some();
    let (optimum, equilibrium) = (Known::from_part(optimum), Known::from_part(equilibrium));
    let ratio = |numerator: Option<&Number>, denominator: Option<&Number>| {
        numerator?.divided_by(denominator?)
    };
    let ((optimum_low, optimum_high), (low, high), zero) =
        (optimum.bounds(), equilibrium.bounds(), &Number::from(0));
    // No equilibrium beats the optimum.
    let between = |lower: Option<Number>, upper| Known::Between(lower.max(Some(1.into())), upper);
    match (&optimum, &equilibrium) {
        (_, Known::Undefined(reason)) => Known::Undefined(reason),
        (Known::Exactly(optimum), Known::Exactly(welfare)) => Known::from_ratio(optimum, welfare),
        _ if !exists => Known::Between(None, None),
        _ if is_loss(&optimum) => between(ratio(high, optimum_low), ratio(low, optimum_high)),
        _ if low > Some(zero) => between(ratio(optimum_low, high), ratio(optimum_high, low)),
        _ if optimum_low >= Some(zero)
            && high.is_some_and(|high| high <= zero && Some(high) < optimum_low) =>
        {
            Known::Infinite
        }
        _ if optimum_low > Some(zero) => between(ratio(optimum_low, high), None),
        // An optimum that turns out to be no loss makes the price infinite.
        _ if high.is_some_and(|high| high < zero) => between(ratio(high, optimum_low), None),
        _ => Known::Between(None, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::question::{Answer, Problem, Question};

    fn part(worst: bool, value: Option<i64>, bound: i64) -> Part {
        let status = match value {
            Some(value) if value == bound => Status::Optimal,
            Some(_) => Status::Feasible,
            None => Status::Unknown,
        };
        let (profile, bound) = (value.map(|_| Vec::new()), Some(bound.into()));
        let answer =
            Answer { status, profile, value: value.map(Number::from), bound, ..Answer::unknown() };
        Part { question: Question { worst, ..Question::new(Problem::Usw) }, answer }
    }

    fn between(low: i64, high: i64) -> Known {
        Known::Between(Some(low.into()), Some(high.into()))
    }

    #[test]
    fn bounds_on_both_welfares_give_the_widest_ratio() {
        let optimum = part(false, Some(12), 20);
        assert_eq!(price(&optimum, &part(true, Some(4), 2)), between(3, 10));
        assert_eq!(price(&optimum, &part(false, Some(5), 30)), between(1, 4));
    }

    #[test]
    fn losses_give_a_ratio_of_costs_once_the_optimum_is_surely_one() {
        let exactly = |worst, value| part(worst, Some(value), value);
        assert_eq!(price(&exactly(false, -4), &exactly(true, -12)), Known::Exactly(3.into()));
        assert_eq!(price(&part(false, Some(-4), -2), &part(true, Some(-12), -20)), between(3, 10));
        assert_eq!(
            price(&part(false, Some(-4), 2), &exactly(true, -12)),
            Known::Between(Some(3.into()), None)
        );
        assert_eq!(price(&exactly(false, 0), &exactly(true, -12)), Known::Infinite);
    }

    #[test]
    fn a_price_that_may_be_undefined_has_no_bounds() {
        let optimum = part(false, Some(12), 12);
        assert_eq!(
            price(&part(false, Some(0), 5), &part(true, Some(0), 0)),
            Known::Between(None, None)
        );
        assert_eq!(price(&optimum, &part(true, None, 2)), Known::Between(None, None));
    }

    #[test]
    fn one_equilibrium_without_positive_welfare_makes_anarchy_infinite() {
        let optimum = part(false, Some(12), 20);
        assert_eq!(price(&optimum, &part(true, Some(0), -3)), Known::Infinite);
        assert_eq!(price(&optimum, &part(true, Some(4), 0)), Known::Between(Some(3.into()), None));
    }

    #[test]
    fn a_price_from_bounds_holds_for_all_welfares_within_them() {
        let ranges = (-2..=2).flat_map(|low| (low..=2).map(move |high| (low, high)));
        for ((optimum_low, optimum_high), (low, high)) in
            ranges.clone().flat_map(|first| ranges.clone().map(move |second| (first, second)))
        {
            let claim =
                price(&part(false, Some(optimum_low), optimum_high), &part(true, Some(high), low));
            let pairs = (optimum_low..=optimum_high).flat_map(|numerator| {
                (low..=high.min(numerator)).map(move |denominator| (numerator, denominator))
            });
            for (optimum, welfare) in pairs {
                let is_consistent =
                    match (&claim, Known::from_ratio(&optimum.into(), &welfare.into())) {
                        (Known::Between(None, None), _)
                        | (Known::Between(_, None), Known::Infinite) => true,
                        (Known::Between(lower, upper), Known::Exactly(value)) => {
                            lower.iter().chain([&value]).chain(upper).is_sorted()
                        }
                        (_, expected) => claim == expected,
                    };
                assert!(is_consistent, "{claim:?} for {optimum} / {welfare}");
            }
        }
    }
}
