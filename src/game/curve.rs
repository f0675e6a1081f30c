//! The benefit families that are defined by a formula.

use super::Number;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::FromPrimitive;
use std::fmt::{self, Display};

/// Keeps `k` to this power finite in `f64` on any network.
pub(super) const MAX_EXPONENT: i64 = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Curve {
    Threshold {
        least: Number,
    },
    Share {
        share: Number,
    },
    /// A step function: `first`, then each `(sum, value)` of `later` from that sum on. The sums
    /// ascend.
    Levels {
        first: Number,
        later: Vec<(Number, Number)>,
    },
    Linear {
        slope: Number,
        intercept: Number,
        per_total: Number,
    },
    Log {
        scale: Number,
    },
    Power {
        exponent: Number,
        scale: Number,
    },
    Sigmoid {
        mid: Number,
        width: Number,
        scale: Number,
    },
    Risk {
        probability: Number,
        scale: Number,
    },
}

/// The form of a benefit between consecutive knots, from simplest to most general. It is monotone
/// there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Curvature {
    Constant,
    Linear,
    Nonlinear,
}

impl Curve {
    /// The value at `k`. `total` is the value of `k` when all invest.
    pub fn at(&self, k: &Number, total: &Number) -> Number {
        match self {
            Self::Threshold { least } => i64::from(k >= least).into(),
            Self::Share { share } => i64::from(*k >= share * total).into(),
            Self::Levels { first, later } => {
                let reached = &later[..later.partition_point(|(sum, _)| sum <= k)];
                reached.last().map_or(first, |(_, value)| value).clone()
            }
            Self::Linear { slope, intercept, .. } if !self.needs_total() => {
                &(slope * k) + intercept
            }
            Self::Linear { slope, intercept, per_total } => {
                &(&(slope * k) + intercept) + &(per_total * total)
            }
            Self::Power { exponent, scale } => match integer_exponent(exponent) {
                Some(whole) => (0..whole).fold(scale.clone(), |power, _| &power * k),
                None => scale * &round_to_decimal(self.unscaled(k, total)),
            },
            Self::Log { scale } | Self::Sigmoid { scale, .. } => {
                scale * &round_to_decimal(self.unscaled(k, total))
            }
            Self::Risk { scale, .. } => -&(scale * &round_to_decimal(self.unscaled(k, total))),
        }
    }

    /// The part of the value that needs floating point. It uses `libm`, so it is the same on every
    /// platform.
    fn unscaled(&self, k: &Number, total: &Number) -> f64 {
        let one = Number::from(1);
        match self {
            Self::Log { .. } => libm::log((k + &one).to_f64()),
            Self::Power { exponent, .. } if integer_exponent(exponent).is_none() => {
                libm::pow(k.to_f64(), exponent.to_f64())
            }
            Self::Sigmoid { mid, width, .. } => {
                let distance =
                    (mid - k).divided_by(width).map_or(0.0, |quotient| quotient.to_f64());
                1.0 / (1.0 + libm::exp(distance))
            }
            Self::Risk { probability, .. } => {
                1.0 - libm::pow((&one - probability).to_f64(), (total - k).to_f64())
            }
            _ => 0.0,
        }
    }

    /// Whether it has a value at `k`.
    pub fn is_defined(&self, k: &Number, total: &Number) -> bool {
        (self.unscaled(k, total) * DECIMAL_SCALE as f64).is_finite()
    }

    pub fn needs_total(&self) -> bool {
        match self {
            Self::Linear { per_total, .. } => *per_total != 0.into(),
            curve => matches!(curve, Self::Share { .. } | Self::Risk { .. }),
        }
    }

    pub fn curvature(&self) -> Curvature {
        match self {
            Self::Threshold { .. } | Self::Share { .. } | Self::Levels { .. } => {
                Curvature::Constant
            }
            Self::Linear { .. } => Curvature::Linear,
            Self::Power { exponent, .. } if integer_exponent(exponent) == Some(1) => {
                Curvature::Linear
            }
            _ => Curvature::Nonlinear,
        }
    }

    /// The sums at which a new piece begins.
    pub fn knots(&self, total: &Number) -> Vec<Number> {
        match self {
            Self::Threshold { least } => vec![least.clone()],
            Self::Share { share } => vec![share * total],
            Self::Levels { later, .. } => later.iter().map(|(sum, _)| sum.clone()).collect(),
            Self::Power { .. } if self.curvature() == Curvature::Nonlinear => vec![0.into()],
            _ => Vec::new(),
        }
    }
}

fn integer_exponent(exponent: &Number) -> Option<i64> {
    (1..=MAX_EXPONENT).find(|&whole| *exponent == whole.into())
}

const DECIMAL_SCALE: i128 = 1_000_000_000;

/// Rounds `value` to nine decimal places.
fn round_to_decimal(value: f64) -> Number {
    let units = (value * DECIMAL_SCALE as f64).round();
    if units.abs() < 1e18 {
        return Number::ratio(units as i128, DECIMAL_SCALE);
    }
    let units = BigInt::from_f64(units).unwrap_or_default();
    Number::from_big(BigRational::new(units, DECIMAL_SCALE.into()))
}

impl Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Threshold { least } => write!(f, "threshold:k={least}"),
            Self::Share { share } => write!(f, "threshold:share={share}"),
            Self::Levels { first, later } => {
                write!(f, "levels:{first}")?;
                later.iter().try_for_each(|(sum, value)| write!(f, ",{sum}={value}"))
            }
            Self::Linear { slope, intercept, per_total } => {
                write!(f, "linear:slope={slope}")?;
                let others = [("intercept", intercept), ("total", per_total)].into_iter();
                let mut others = others.filter(|(_, value)| **value != 0.into());
                others.try_for_each(|(name, value)| write!(f, ",{name}={value}"))
            }
            Self::Log { scale } => write!(f, "log:scale={scale}"),
            Self::Power { exponent, scale } => write!(f, "power:exponent={exponent},scale={scale}"),
            Self::Sigmoid { mid, width, scale } => {
                write!(f, "sigmoid:mid={mid},width={width},scale={scale}")
            }
            Self::Risk { probability, scale } => write!(f, "risk:p={probability},scale={scale}"),
        }
    }
}
