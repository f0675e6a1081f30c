//! The objective as *gains*: scores of any size, scaled to integers of about 46 bits.
//!
//! Small scores are scaled up, so that integer multipliers have enough resolution. Large ones are
//! scaled down and rounded up, which can only weaken a bound.

use crate::model::factors::Score;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The precision that the simplex method resolves, with headroom for much larger multipliers.
const GAIN_BITS: i64 = 46;

#[derive(Clone)]
pub(crate) struct ScaledObjective {
    /// The objective coefficient of each column.
    pub gains: Vec<i64>,
    /// The score when every column is zero.
    constant: BigInt,
    /// Any two scores differ by a multiple of this.
    granularity: BigInt,
    /// A score difference of `granularity` is a gain of `2^exponent`.
    exponent: i64,
}

impl ScaledObjective {
    pub fn new<S: Score>(constant: &S, scores: &[S]) -> Self {
        let mut granularity = BigInt::ZERO;
        for score in scores.iter().filter(|&score| *score != S::ZERO).map(S::to_big) {
            if granularity.is_zero() || !score.is_multiple_of(&granularity) {
                granularity = granularity.gcd(&score);
            }
            if granularity.is_one() {
                break;
            }
        }
        let granularity = granularity.max(BigInt::one());
        let largest = [scores.iter().min(), scores.iter().max()].into_iter().flatten();
        let largest =
            largest.map(|score| score.to_big().abs()).max().unwrap_or_default() / &granularity;
        let exponent = GAIN_BITS - largest.bits() as i64;
        let gain = |score: &S| match *score == S::ZERO {
            true => 0,
            false => {
                saturate_to_i128(scale_rounding_up(score.to_big() / &granularity, exponent)) as i64
            }
        };
        let gains = scores.iter().map(gain).collect();
        Self { gains, constant: constant.to_big(), granularity, exponent }
    }

    /// A lower bound on the gain of every profile that scores above `primal_bound`.
    pub fn min_improving_gain<S: Score>(&self, primal_bound: &S) -> i128 {
        if primal_bound.is_forbidden() {
            return self.gains.iter().map(|&gain| i128::from(gain.min(0))).sum();
        }
        let steps = (primal_bound.to_big() - &self.constant).div_floor(&self.granularity) + 1;
        saturate_to_i128(scale_rounding_up(steps, self.exponent))
    }

    /// The greatest score of a profile that gains at most `bound`.
    pub fn bound_to_score<S: Score>(&self, bound: i128) -> S {
        let (min_gain, max_gain) = self.gains.iter().fold((0, 0), |(min_gain, max_gain), &gain| {
            (min_gain + i128::from(gain.min(0)), max_gain + i128::from(gain.max(0)))
        });
        if bound < min_gain {
            return S::FORBIDDEN;
        }
        let steps = -scale_rounding_up(BigInt::from(-bound.min(max_gain)), -self.exponent);
        S::from_big(&self.constant + steps * &self.granularity)
    }

    /// The approximate gain of a positive difference of scores. It is within the range of gains.
    pub fn to_gain(&self, difference: f64) -> f64 {
        let steps = difference / self.granularity.to_f64().unwrap_or(f64::INFINITY);
        libm::ldexp(steps, self.exponent as i32).clamp(1.0, libm::ldexp(1.0, GAIN_BITS as i32))
    }

    /// A lower bound on the difference in gain between two distinct scores.
    pub fn step(&self) -> f64 {
        2f64.powi(self.exponent.max(0) as i32)
    }
}

/// `ceil(value * 2^exponent)`.
fn scale_rounding_up(value: BigInt, exponent: i64) -> BigInt {
    if exponent >= 0 { value << exponent } else { -(-value >> -exponent) }
}

fn saturate_to_i128(value: BigInt) -> i128 {
    const MAX_MAGNITUDE: i128 = 1 << 120;
    value
        .to_i128()
        .unwrap_or(if value.is_positive() { MAX_MAGNITUDE } else { -MAX_MAGNITUDE })
        .clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE)
}
