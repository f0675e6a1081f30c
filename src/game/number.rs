//! Exact rational numbers, stored in machine words while they fit.

use super::rational;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::cmp::Ordering;
use std::iter::Sum;
use std::num::NonZeroI64;
use std::ops::{Add, Mul, Neg, Sub};

/// An exact rational number.
///
/// It parses from a decimal (`0.1`, `3.2e-41`) or a fraction (`1/3`). It prints as a decimal
/// where one is exact, and as a fraction otherwise.
#[derive(Clone)]
pub struct Number(Repr);

#[derive(Clone)]
enum Repr {
    /// Numerator and positive denominator. Not reduced, so that decimals add without a gcd.
    Small(i64, NonZeroI64),
    Big(Box<BigRational>),
}

impl Number {
    /// The nearest `f64`, which is infinite if the number is too large for one.
    pub fn to_f64(&self) -> f64 {
        const EXACT: u64 = 1 << 53;
        match self.as_small() {
            Some((n, d)) if n.unsigned_abs().max(d as u64) <= EXACT => n as f64 / d as f64,
            _ => self.to_big().to_f64().unwrap_or(f64::NAN),
        }
    }

    /// The shortest decimal that rounds to `value`, if that is finite.
    pub(crate) fn shortest(value: f64) -> Option<Self> {
        match value as i32 {
            whole if f64::from(whole) == value => Some(i64::from(whole).into()),
            _ => format!("{value:e}").parse().ok(),
        }
    }

    /// `numerator / denominator`, unless the denominator is zero.
    pub fn from_fraction(numerator: BigInt, denominator: BigInt) -> Option<Self> {
        (denominator != BigInt::ZERO)
            .then(|| Self::from_big(BigRational::new(numerator, denominator)))
    }

    /// The numerator in lowest terms, which carries the sign.
    pub fn numerator(&self) -> BigInt {
        self.to_big().into_raw().0
    }

    /// The denominator in lowest terms, which is positive.
    pub fn denominator(&self) -> BigInt {
        self.to_big().into_raw().1
    }

    /// As [`ratio`](Self::ratio), for integers of any size.
    pub(crate) fn big_ratio(numerator: &BigInt, denominator: &BigInt) -> Self {
        Self::from_big(rational::reduce(numerator, denominator))
    }

    /// `numerator / denominator`, for a positive denominator.
    #[inline]
    pub(crate) fn ratio(numerator: i128, denominator: i128) -> Self {
        let small = |n: i128, d: i128| {
            Some(Repr::Small(n.try_into().ok()?, NonZeroI64::new(d.try_into().ok()?)?))
        };
        match small(numerator, denominator) {
            Some(repr) => Self(repr),
            None => Self::large_ratio(numerator, denominator),
        }
    }

    #[cold]
    fn large_ratio(numerator: i128, denominator: i128) -> Self {
        let common_factor = numerator.gcd(&denominator);
        Self::from_big(BigRational::new_raw(
            (numerator / common_factor).into(),
            (denominator / common_factor).into(),
        ))
    }

    pub(crate) fn from_big(value: BigRational) -> Self {
        match (value.numer().to_i64(), value.denom().to_i64().and_then(NonZeroI64::new)) {
            (Some(n), Some(d)) => Self(Repr::Small(n, d)),
            _ => Self(Repr::Big(Box::new(value))),
        }
    }

    pub(crate) fn to_big(&self) -> BigRational {
        match &self.0 {
            Repr::Small(n, d) => rational::reduce(&BigInt::from(*n), &d.get().into()),
            Repr::Big(value) => (**value).clone(),
        }
    }

    /// The numerator and positive denominator, not necessarily reduced, if both fit `i64`.
    pub(crate) fn as_small(&self) -> Option<(i64, i64)> {
        match self.0 {
            Repr::Small(n, d) => Some((n, d.get())),
            Repr::Big(_) => None,
        }
    }

    /// The quotient, unless `divisor` is zero.
    pub(crate) fn divided_by(&self, divisor: &Self) -> Option<Self> {
        (*divisor != Self::from(0)).then(|| Self::from_big(self.to_big() / divisor.to_big()))
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.as_small().map_or_else(|| self.to_big().is_integer(), |(n, d)| n % d == 0)
    }

    /// The greatest number of which both are integer multiples.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        match self.to_common_denominator(other) {
            Some([a, c, denominator]) => {
                Self::ratio(if a == c { a.abs() } else { a.gcd(&c) }, denominator)
            }
            None => {
                let (a, b) = (self.to_big(), other.to_big());
                Self::from_big(BigRational::new(a.numer().gcd(b.numer()), a.denom().lcm(b.denom())))
            }
        }
    }

    /// Rounds to the nearest multiple of the positive `step`, with halves away from zero.
    pub(crate) fn rounded_to(&self, step: &Self) -> Self {
        &Self::from_big((self.to_big() / step.to_big()).round()) * step
    }

    /// `ceil(self / unit)` for a positive `unit`, clamped to ±2^126.
    pub(crate) fn ceil_div(&self, unit: &Self) -> i128 {
        const MAX_MAGNITUDE: i128 = 1 << 126;
        let far = if *self > 0.into() { MAX_MAGNITUDE } else { -MAX_MAGNITUDE };
        let units = match self.to_common_denominator(unit) {
            Some([own, unit, _]) => Some(Integer::div_ceil(&own, &unit)),
            None => (self.to_big() / unit.to_big()).ceil().to_integer().to_i128(),
        };
        units.unwrap_or(far).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE)
    }

    /// Compares `self - cost` with `other`, without the gcd that a subtraction needs.
    #[inline]
    pub(crate) fn net_cmp(&self, cost: &Self, other: &Self) -> Ordering {
        let quick = || {
            let ([a, b, c, d], (n, m)) = (self.both_small(other)?, cost.as_small()?);
            let (gain, unit) = (i64::try_from(a * d - c * b).ok()?, i64::try_from(b * d).ok()?);
            Some((i128::from(gain) * i128::from(m)).cmp(&(i128::from(n) * i128::from(unit))))
        };
        quick().unwrap_or_else(|| (self - cost).cmp(other))
    }

    fn both_small(&self, other: &Self) -> Option<[i128; 4]> {
        let ((a, b), (c, d)) = self.as_small().zip(other.as_small())?;
        Some([a, b, c, d].map(i128::from))
    }

    /// The numerator and positive denominator, if both are below 2^126 in magnitude. Numbers
    /// converted from floats usually are, and big rationals are far slower.
    fn as_wide(&self) -> Option<[i128; 2]> {
        match &self.0 {
            Repr::Small(n, d) => Some([*n, d.get()].map(i128::from)),
            Repr::Big(big) => {
                Some([with_headroom(big.numer().to_i128())?, with_headroom(big.denom().to_i128())?])
            }
        }
    }

    /// Both numerators over the least common denominator, and that denominator, if all are below
    /// 2^126.
    fn to_common_denominator(&self, other: &Self) -> Option<[i128; 3]> {
        let ([a, b], [c, d]) = (self.as_wide()?, other.as_wide()?);
        if b == d {
            return Some([a, c, b]);
        }
        let common_factor = if b.max(d) % b.min(d) == 0 { b.min(d) } else { b.gcd(&d) };
        let times =
            |value: i128, factor: i128| with_headroom(value.checked_mul(factor / common_factor));
        Some([times(a, d)?, times(c, b)?, times(b, d)?])
    }

    fn add_multiple(&self, sign: i128, other: &Self) -> Self {
        match self.both_small(other) {
            Some([a, b, c, d]) if b == d => Self::ratio(a + sign * c, b),
            Some([a, b, c, d]) => {
                let (low, high) = (b.min(d) as i64, b.max(d) as i64);
                let common_factor = if high % low == 0 { low } else { low.gcd(&high) };
                let (left, right) =
                    (i128::from(d as i64 / common_factor), i128::from(b as i64 / common_factor));
                Self::ratio(a * left + sign * c * right, b * left)
            }
            None => match self.to_common_denominator(other) {
                Some([a, c, denominator]) => Self::ratio(a + sign * c, denominator),
                None => {
                    let term = if sign < 0 { -other.to_big() } else { other.to_big() };
                    Self::from_big(rational::add(&self.to_big(), &term))
                }
            },
        }
    }
}

/// `value`, if its magnitude is below 2^126, so that the sum of two cannot overflow.
fn with_headroom(value: Option<i128>) -> Option<i128> {
    value.filter(|value| value.unsigned_abs() < 1 << 126)
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Self::ratio(value.into(), 1)
    }
}

impl Add for &Number {
    type Output = Number;
    fn add(self, other: Self) -> Number {
        self.add_multiple(1, other)
    }
}

impl Sub for &Number {
    type Output = Number;
    fn sub(self, other: Self) -> Number {
        self.add_multiple(-1, other)
    }
}

impl Mul for &Number {
    type Output = Number;
    fn mul(self, other: Self) -> Number {
        match self.both_small(other) {
            Some([a, b, c, d]) => Number::ratio(a * c, b * d),
            None => {
                let wide = || {
                    let ([a, b], [c, d]) = (self.as_wide()?, other.as_wide()?);
                    Some(Number::ratio(
                        with_headroom(a.checked_mul(c))?,
                        with_headroom(b.checked_mul(d))?,
                    ))
                };
                wide().unwrap_or_else(|| {
                    Number::from_big(rational::multiply(&self.to_big(), &other.to_big()))
                })
            }
        }
    }
}

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        self * &Number::from(-1)
    }
}

impl<'a> Sum<&'a Number> for Number {
    fn sum<I: Iterator<Item = &'a Number>>(terms: I) -> Self {
        terms.fold(Self::from(0), |sum, term| &sum + term)
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.both_small(other) {
            Some([a, b, c, d]) => (a * d).cmp(&(c * b)),
            None => match self.to_common_denominator(other) {
                Some([a, c, _]) => a.cmp(&c),
                None => self.to_big().cmp(&other.to_big()),
            },
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_big_rationals_across_the_word_boundary() {
        let texts = "0 0.1 -0.25 1/3 -7/6 9223372036854775807 -9223372036854775808 \
                     1/9223372036854775807 3.2e-41 1250.5 0.12345678901234567 1e30 \
                     0.00012345678901234567 -8e37 1/85070591730234615865843651857942052863";
        let numbers: Vec<Number> = texts.split(' ').map(|t| t.parse().unwrap()).collect();
        for a in &numbers {
            assert_eq!((-a).to_big(), -a.to_big());
            for b in &numbers {
                assert_eq!((a + b).to_big(), a.to_big() + b.to_big());
                assert_eq!((a - b).to_big(), a.to_big() - b.to_big());
                assert_eq!((a * b).to_big(), a.to_big() * b.to_big());
                let unit = a.gcd(b);
                if unit != 0.into() {
                    let [a, b] = [a, b].map(|number| number.to_big() / unit.to_big());
                    assert!(
                        a.is_integer() && b.is_integer() && a.numer().gcd(b.numer()) == 1.into()
                    );
                }
                let units = (*b > 0.into()).then(|| (a.to_big() / b.to_big()).ceil().to_integer());
                let units = with_headroom(units.and_then(|units| units.to_i128()));
                assert!(units.is_none_or(|units| units == a.ceil_div(b)));
                assert_eq!(a.cmp(b), a.to_big().cmp(&b.to_big()));
                for c in numbers.iter().chain([&(a - b)]) {
                    assert_eq!(a.net_cmp(b, c), (a.to_big() - b.to_big()).cmp(&c.to_big()));
                }
            }
        }
    }
}
