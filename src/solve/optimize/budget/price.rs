//! A price on each investor, as an exact fraction.

use crate::engine::search::Incumbent;
use crate::model::factors::{Model, ObjectiveKind, Score};
use num_integer::Integer;
use std::ops::RangeInclusive;

/// Each investor pays `charge`, after all scores are multiplied by `scale`.
///
/// A negative charge is a reward.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Price<S> {
    charge: S,
    scale: S,
}

impl<S: Score> Price<S> {
    /// The price `gain / investor_count`, in lowest terms.
    pub fn from_ratio(gain: &S, investor_count: usize) -> Self {
        let (gain, investor_count) = (gain.to_big(), investor_count.into());
        let divisor = gain.gcd(&investor_count);
        Self { charge: S::from_big(gain / &divisor), scale: S::from_big(investor_count / divisor) }
    }

    /// The price at which only the number of investors counts. A `sign` of -1 rewards them.
    pub fn infinite(sign: i128) -> Self {
        Self { charge: S::from_i128(sign), scale: S::ZERO }
    }

    /// The end of `limits` that is binding at this price.
    pub fn binding_limit(&self, limits: &RangeInclusive<usize>) -> usize {
        if self.charge < S::ZERO { *limits.start() } else { *limits.end() }
    }

    pub fn applied_to(&self, model: &Model<S>) -> Model<S> {
        let mut priced = model.map(ObjectiveKind::Sum, |entry| self.scaled(entry));
        for variable in &mut priced.variables {
            variable.entries[1] = variable.entries[1].minus(&self.charge);
        }
        priced
    }

    pub fn scaled(&self, score: &S) -> S {
        score.times(&self.scale)
    }

    /// The total charge for this number of `investors`.
    pub fn total(&self, investors: usize) -> S {
        self.charge.times(&S::from_i128(investors as i128))
    }

    /// The bound on `whole` that follows from a `bound` on its scaled scores. At an infinite price
    /// these are all zero, so a bound says only whether there is a profile.
    pub fn unscaled(&self, bound: &S, whole: &Incumbent<S>) -> S {
        match self.scale == S::ZERO {
            true if *bound >= S::ZERO => whole.dual_bound(),
            false if !bound.is_forbidden() => {
                S::from_big(bound.to_big().div_floor(&self.scale.to_big()))
            }
            _ => S::FORBIDDEN,
        }
    }
}
