//! The integer types of scores: `i64`, `i128` and arbitrary precision.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, ToPrimitive};
use std::fmt::Debug;

/// An integer, or `FORBIDDEN`, which acts as minus infinity.
pub(crate) trait Score: Clone + Ord + Debug + Send + Sync + 'static {
    const FORBIDDEN: Self;
    const ZERO: Self;
    /// The total that may be added to the scores of a model without overflow.
    const HEADROOM: f64;

    fn plus(&self, other: &Self) -> Self;
    /// `self - other`. `other` must not be forbidden.
    fn minus(&self, other: &Self) -> Self;
    /// `self * other`. `other` must not be forbidden, and the product must fit.
    fn times(&self, other: &Self) -> Self;
    /// `self / divisor`, rounded up. `self` must not be forbidden, and `divisor` must be positive.
    fn divided_up(&self, divisor: usize) -> Self;
    /// Panics if `value` does not fit.
    fn from_i128(value: i128) -> Self;
    fn from_big(value: BigInt) -> Self;
    /// An integer near `value`, which must be within `HEADROOM`.
    fn from_f64(value: f64) -> Self;
    fn to_big(&self) -> BigInt;
    /// An approximation for heuristics. `FORBIDDEN` becomes minus infinity.
    fn to_f64(&self) -> f64;

    /// The approximate size in memory of a sum of such scores.
    fn bytes(&self) -> usize {
        size_of::<Self>()
    }

    fn is_forbidden(&self) -> bool {
        *self == Self::FORBIDDEN
    }

    #[inline]
    fn raise_to(&mut self, other: Self) {
        *self = std::mem::replace(self, Self::FORBIDDEN).max(other);
    }
}

/// Finite sums stay six bits below the type's width, so a sum with `FORBIDDEN` can neither overflow
/// nor be mistaken for a finite one.
macro_rules! machine_score {
    ($integer:ty) => {
        impl Score for $integer {
            const FORBIDDEN: Self = <$integer>::MIN / 2;
            const ZERO: Self = 0;
            const HEADROOM: f64 = (<$integer>::MAX >> 10) as f64;

            #[inline]
            fn plus(&self, other: &Self) -> Self {
                let sum = self + other;
                if sum < Self::FORBIDDEN / 2 { Self::FORBIDDEN } else { sum }
            }

            #[inline]
            fn minus(&self, other: &Self) -> Self {
                debug_assert!(!other.is_forbidden(), "cannot subtract a forbidden entry");
                self.plus(&-other)
            }

            fn times(&self, other: &Self) -> Self {
                if self.is_forbidden() {
                    return Self::FORBIDDEN;
                }
                let product =
                    self.checked_mul(*other).filter(|product| product.abs() < -Self::FORBIDDEN / 4);
                product.unwrap_or_else(|| panic!("score overflow: {self} * {other}"))
            }

            fn divided_up(&self, divisor: usize) -> Self {
                Integer::div_ceil(self, &(divisor as Self))
            }

            fn from_i128(value: i128) -> Self {
                Self::try_from(value).unwrap_or_else(|_| panic!("score overflow: {value}"))
            }

            fn from_big(value: BigInt) -> Self {
                Self::try_from(&value).unwrap_or_else(|_| panic!("score overflow: {value}"))
            }

            fn from_f64(value: f64) -> Self {
                value as Self
            }

            fn to_big(&self) -> BigInt {
                BigInt::from(*self)
            }

            fn to_f64(&self) -> f64 {
                if self.is_forbidden() { f64::NEG_INFINITY } else { *self as f64 }
            }
        }
    };
}

machine_score!(i64);
machine_score!(i128);

/// A score of arbitrary precision. `None` is forbidden.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BigScore(Option<BigInt>);

impl Score for BigScore {
    const FORBIDDEN: Self = Self(None);
    const ZERO: Self = Self(Some(BigInt::ZERO));
    const HEADROOM: f64 = f64::MAX;

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.as_ref().zip(other.0.as_ref()).map(|(a, b)| a + b))
    }

    fn minus(&self, other: &Self) -> Self {
        debug_assert!(!other.is_forbidden(), "cannot subtract a forbidden entry");
        Self(self.0.as_ref().zip(other.0.as_ref()).map(|(a, b)| a - b))
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0.as_ref().zip(other.0.as_ref()).map(|(a, b)| a * b))
    }

    fn divided_up(&self, divisor: usize) -> Self {
        Self(self.0.as_ref().map(|value| value.div_ceil(&divisor.into())))
    }

    fn from_i128(value: i128) -> Self {
        Self(Some(value.into()))
    }

    fn from_big(value: BigInt) -> Self {
        Self(Some(value))
    }

    fn from_f64(value: f64) -> Self {
        Self(Some(BigInt::from_f64(value).unwrap_or_default()))
    }

    fn to_big(&self) -> BigInt {
        self.0.clone().unwrap_or_default()
    }

    fn bytes(&self) -> usize {
        // A number that grows by a word may double its allocation.
        96 + self.0.as_ref().map_or(0, BigInt::bits) as usize / 4
    }

    fn to_f64(&self) -> f64 {
        const LARGE: f64 = 1e280;
        let clamped = |value: f64| value.clamp(-LARGE, LARGE);
        self.0.as_ref().and_then(ToPrimitive::to_f64).map_or(f64::NEG_INFINITY, clamped)
    }
}
