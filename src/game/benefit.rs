//! The benefit function `g` of a player: a table, or a named family.

use super::Number;
use super::curve::{Curvature, Curve};
use super::pattern::Pattern;
use std::fmt::{self, Display};
use std::sync::Arc;

/// A benefit function `g(k)`: what a player gains when `k` players invest among itself and its
/// neighbours. In a weighted game, `k` is the sum of their weights.
///
/// It is a [table](Benefit::table), or is parsed from a named family: `best-shot`, `threshold:k=2`,
/// `threshold:share=0.5`, `steps:0,1,1.5`, `levels:0,300=6`, `linear:slope=1,intercept=0,total=0`,
/// `log:scale=1`, `power:exponent=0.5,scale=1`, `sigmoid:mid=3,width=1,scale=1`,
/// `risk:p=0.1,scale=1`, `pattern:1001` or `periodic:10`.
///
/// Some families depend on the *total*: the value of `k` when all these players invest. A
/// [`Game`](super::Game) sets the total for each player; outside a game it is 0.
///
/// In [`Payoffs::ByAction`](super::Payoffs::ByAction) the function is the whole payoff of one action,
/// and `k` excludes the player itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Benefit(pub(super) BenefitKind);

#[derive(Clone, Debug)]
pub(super) enum BenefitKind {
    Table(Arc<[Number]>),
    Steps(Arc<[Number]>),
    BestShot,
    Threshold(usize),
    /// A formula, and the player's total.
    Curve(Arc<(Curve, Number)>),
    Pattern(Arc<Pattern>),
    /// Another benefit minus a cost. It never occurs in a game file.
    Net(Arc<(Benefit, Number)>),
}

/// Equality compares the definitions, and ignores the player's total.
impl PartialEq for BenefitKind {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Table(a), Self::Table(b)) | (Self::Steps(a), Self::Steps(b)) => a == b,
            (Self::BestShot, Self::BestShot) => true,
            (Self::Threshold(a), Self::Threshold(b)) => a == b,
            (Self::Curve(a), Self::Curve(b)) => a.0 == b.0,
            (Self::Pattern(a), Self::Pattern(b)) => a == b,
            (Self::Net(a), Self::Net(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for BenefitKind {}

/// The greatest sum at which a table or a pattern is evaluated.
const MAX_INDEX: i128 = 1 << 62;

impl Benefit {
    /// The table `g(0), g(1), ...`. A player needs degree + 2 entries.
    pub fn table(values: impl IntoIterator<Item = Number>) -> Self {
        Self(BenefitKind::Table(values.into_iter().collect()))
    }

    /// `g(investors)`. Beyond its end, a table repeats its last value.
    #[inline]
    pub fn at(&self, investors: usize) -> Number {
        match &self.0 {
            BenefitKind::Table(values) | BenefitKind::Steps(values) => {
                values.get(investors).or(values.last()).map_or_else(|| 0.into(), Number::clone)
            }
            BenefitKind::BestShot => i64::from(investors > 0).into(),
            BenefitKind::Threshold(threshold) => i64::from(investors >= *threshold).into(),
            BenefitKind::Curve(curve) => curve.0.at(&(investors as i64).into(), &curve.1),
            BenefitKind::Pattern(pattern) => (pattern.at(investors) as i64).into(),
            BenefitKind::Net(net) => &net.0.at(investors) - &net.1,
        }
    }

    pub(super) fn minus(&self, cost: &Number) -> Self {
        Self(BenefitKind::Net(Arc::new((self.clone(), cost.clone()))))
    }

    /// `g(k)`, for a `k` in a range without a [domain error](Self::domain_error).
    pub(crate) fn at_sum(&self, k: &Number) -> Number {
        match &self.0 {
            BenefitKind::BestShot => k.clone().min(1.into()),
            BenefitKind::Threshold(threshold) => {
                i64::from(*k >= Number::ratio(*threshold as i128, 1)).into()
            }
            BenefitKind::Curve(curve) => curve.0.at(k, &curve.1),
            BenefitKind::Net(net) => &net.0.at_sum(k) - &net.1,
            _ => self.at(match k.as_small() {
                Some((whole @ 0.., 1)) => whole as usize,
                _ => k.ceil_div(&1.into()).clamp(0, MAX_INDEX) as usize,
            }),
        }
    }

    /// Describes why `g` is undefined at some multiple of `unit` in `min_sum..=max_sum`, if it is.
    /// The text continues a sentence whose subject is the benefit.
    pub(super) fn domain_error(
        &self,
        [min_sum, max_sum]: [&Number; 2],
        unit: &Number,
    ) -> Option<String> {
        const HINT: &str = "use levels, a threshold or another family that takes any sum";
        let invalid_sum = match &self.0 {
            BenefitKind::BestShot | BenefitKind::Threshold(_) => return None,
            BenefitKind::Steps(values) if values.len() == 1 => return None,
            BenefitKind::Curve(curve) => {
                let invalid_sum =
                    [min_sum, max_sum].into_iter().find(|k| !curve.0.is_defined(k, &curve.1))?;
                return Some(format!(
                    "is {self}, which has no value at the sum {invalid_sum}; {HINT}"
                ));
            }
            _ if *min_sum < 0.into() => min_sum,
            _ if !unit.is_whole() => unit,
            BenefitKind::Pattern(_) if max_sum.ceil_div(&1.into()) > MAX_INDEX => max_sum,
            BenefitKind::Table(values) if *max_sum >= (values.len() as i64).into() => {
                let given = values.len();
                return Some(format!(
                    "is a list of {given} entries, and needs one for each sum from 0 to {max_sum}; \
                     add them, or {HINT}"
                ));
            }
            _ => return None,
        };
        let how = if std::ptr::eq(invalid_sum, unit) { "move in steps of" } else { "reach" };
        Some(format!("needs whole sums from 0 on, and the player's {how} {invalid_sum}; {HINT}"))
    }

    /// Sets the player's `total`, if the family depends on it.
    pub(super) fn set_total(&mut self, total: impl FnOnce() -> Number) {
        if let BenefitKind::Curve(curve) = &mut self.0
            && curve.0.needs_total()
        {
            *curve = Arc::new((curve.0.clone(), total()));
        }
    }

    pub(crate) fn curvature(&self) -> Curvature {
        match &self.0 {
            BenefitKind::Table(_) | BenefitKind::Steps(_) | BenefitKind::Threshold(_) => {
                Curvature::Constant
            }
            BenefitKind::BestShot => Curvature::Linear,
            BenefitKind::Curve(curve) => curve.0.curvature(),
            BenefitKind::Pattern(_) => Curvature::Nonlinear,
            BenefitKind::Net(net) => net.0.curvature(),
        }
    }

    /// The breakpoints of `g`: the sums at which a new piece begins.
    pub(crate) fn knots(&self) -> Vec<Number> {
        match &self.0 {
            BenefitKind::Table(values) | BenefitKind::Steps(values) => {
                let changes = (1..values.len()).filter(|&k| values[k] != values[k - 1]);
                changes.map(|k| (k as i64).into()).collect()
            }
            BenefitKind::BestShot => vec![1.into()],
            BenefitKind::Threshold(threshold) => vec![Number::ratio(*threshold as i128, 1)],
            BenefitKind::Curve(curve) => curve.0.knots(&curve.1),
            BenefitKind::Pattern(_) => Vec::new(),
            BenefitKind::Net(net) => net.0.knots(),
        }
    }

    /// The entries, if this is a [table](Self::table) and not a named family.
    pub fn as_table(&self) -> Option<&[Number]> {
        match &self.0 {
            BenefitKind::Table(values) => Some(values),
            _ => None,
        }
    }
}

/// Prints the family in the syntax that it is parsed from. A table prints as `steps` with the same
/// values.
impl Display for Benefit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            BenefitKind::Table(values) | BenefitKind::Steps(values) => {
                let values: Vec<_> = values.iter().map(Number::to_string).collect();
                write!(f, "steps:{}", values.join(","))
            }
            BenefitKind::BestShot => f.write_str("best-shot"),
            BenefitKind::Threshold(k) => write!(f, "threshold:k={k}"),
            BenefitKind::Pattern(pattern) => pattern.fmt(f),
            BenefitKind::Curve(curve) => curve.0.fmt(f),
            BenefitKind::Net(net) => write!(f, "{} less {}", net.0, net.1),
        }
    }
}
