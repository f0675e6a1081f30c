//! Statistical estimates of the number of equilibria. They are not proofs.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::f64::consts::LOG10_2;

/// A statistical estimate of the number of equilibria, which [`Options::estimate`] asks for.
///
/// [`Options::estimate`]: super::Options::estimate
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Estimate {
    /// An estimate with a confidence interval, as base-10 logarithms within the proved bounds. For an
    /// exact count the three are equal.
    #[non_exhaustive]
    Interval {
        /// The point estimate.
        log10: f64,
        /// The lower end of the interval.
        log10_low: f64,
        /// The upper end of the interval.
        log10_high: f64,
        /// The nominal confidence level: 0.95, or 1 for an exact count.
        confidence: f64,
    },
    /// Only a lower confidence bound. The sampler found a bottleneck and could not estimate all the
    /// equilibria behind it, or was stopped before it had tested for one.
    #[non_exhaustive]
    AtLeast {
        /// The base-10 logarithm of the lower confidence bound, within the proved bounds.
        log10_low: f64,
        /// The nominal confidence level.
        confidence: f64,
    },
    /// There is no equilibrium, and so no logarithm.
    Zero,
    /// The sampler's runs disagree too much with each other, or with the proved bounds.
    Collapsed,
    /// The sampler reached no equilibrium within the limits.
    NothingFound,
}

/// No field is ever NaN.
impl Eq for Estimate {}

impl Estimate {
    pub(crate) fn from_exact(count: &BigUint) -> Self {
        match log10(count) {
            f64::NEG_INFINITY => Self::Zero,
            log10 => Self::Interval { log10, log10_low: log10, log10_high: log10, confidence: 1.0 },
        }
    }

    /// Clamps the estimate to the proved bounds. One that lies wholly outside them becomes
    /// `Collapsed`.
    pub(crate) fn within(self, lower: &BigUint, upper: Option<&BigUint>) -> Self {
        let (lower_log10, upper_log10) = log10_bounds(lower, upper);
        match self {
            _ if upper == Some(lower) => Self::from_exact(lower),
            _ if self.contradicts(lower, upper) => Self::Collapsed,
            Self::AtLeast { log10_low, confidence } => {
                Self::AtLeast { log10_low: log10_low.max(lower_log10), confidence }
            }
            Self::Interval { log10, log10_low, log10_high, confidence } => {
                let [log10, log10_low, log10_high] = [log10, log10_low, log10_high]
                    .map(|value| value.clamp(lower_log10, upper_log10));
                Self::Interval { log10, log10_low, log10_high, confidence }
            }
            other => other,
        }
    }

    /// Whether it lies wholly outside the proved bounds.
    pub(crate) fn contradicts(self, lower: &BigUint, upper: Option<&BigUint>) -> bool {
        let (lower_log10, upper_log10) = log10_bounds(lower, upper);
        self.lower_end().is_some_and(|(low, _)| low > upper_log10)
            || self.interval().is_some_and(|[.., high]| high < lower_log10)
    }

    /// The lower end, the estimate and the upper end, if it has all three.
    pub(crate) fn interval(self) -> Option<[f64; 3]> {
        let Self::Interval { log10, log10_low, log10_high, .. } = self else { return None };
        Some([log10_low, log10, log10_high])
    }

    /// The lower end and its confidence, if it has one.
    pub(crate) fn lower_end(self) -> Option<(f64, f64)> {
        match self {
            Self::Interval { log10_low, confidence, .. }
            | Self::AtLeast { log10_low, confidence } => Some((log10_low, confidence)),
            _ => None,
        }
    }

    /// Turns the estimate of a subset into a lower confidence bound for the whole count.
    pub(crate) fn without_upper_end(self) -> Self {
        match self.lower_end() {
            Some((log10_low, confidence)) => Self::AtLeast { log10_low, confidence },
            None if self == Self::NothingFound => self,
            None => Self::Collapsed,
        }
    }

    /// The greater lower confidence bound from the estimates of two subsets.
    pub(crate) fn higher_lower_end(self, other: Self) -> Self {
        if self.lower_end() > other.lower_end() { self } else { other }.without_upper_end()
    }

    /// The estimate for the product of two independent games. The ends of the intervals are added,
    /// since biases do not cancel.
    pub(crate) fn times(self, other: Self) -> Self {
        match (self, other) {
            (
                Self::Interval { log10, log10_low, log10_high, confidence },
                Self::Interval { log10: best, log10_low: low, log10_high: high, confidence: other },
            ) => Self::Interval {
                log10: log10 + best,
                log10_low: log10_low + low,
                log10_high: log10_high + high,
                confidence: confidence.min(other),
            },
            _ => match (self.lower_end(), other.lower_end()) {
                (Some(first), Some(second)) => Self::AtLeast {
                    log10_low: first.0 + second.0,
                    confidence: first.1.min(second.1),
                },
                (Some(_), None) => other,
                (None, _) => self,
            },
        }
    }

    /// Why there is no interval, if there is none.
    pub(crate) fn reason(self) -> Option<&'static str> {
        match self {
            Self::Interval { .. } => None,
            Self::AtLeast { .. } => {
                Some("the sampler may have missed equilibria behind a bottleneck")
            }
            Self::Zero => Some("there is no equilibrium"),
            Self::Collapsed => Some("the sampler collapsed"),
            Self::NothingFound => Some("the sampler found nothing"),
        }
    }
}

/// The estimated fraction of the equilibria in which a player invests.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct EstimatedShare {
    /// The fraction, from 0 to 1.
    pub share: f64,
    /// Its standard error, which is 0 if the fraction is exact.
    pub standard_error: f64,
}

/// No field is ever NaN.
impl Eq for EstimatedShare {}

impl EstimatedShare {
    pub(crate) fn exactly(share: f64) -> Self {
        Self { share, standard_error: 0.0 }
    }
}

/// The decimal logarithms of proved bounds on a count that is not 0.
fn log10_bounds(lower: &BigUint, upper: Option<&BigUint>) -> (f64, f64) {
    (log10(lower).max(0.0), upper.map_or(f64::INFINITY, log10))
}

/// The decimal logarithm of a number of any size.
fn log10(number: &BigUint) -> f64 {
    let dropped = number.bits().saturating_sub(u64::BITS.into());
    libm::log10((number >> dropped).to_f64().unwrap_or(f64::MAX)) + LOG10_2 * dropped as f64
}
