//! Exact numbers as short decimals, rounded in a chosen direction where they must be.

use crate::game::Number;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// Exact text up to this length is printed as it is.
pub(crate) const MAX_EXACT_LENGTH: usize = 40;
/// Infinity in CSV and in the exact fields of JSON. Python, pandas and R parse it as a float.
pub(crate) const INFINITY: &str = "inf";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Round {
    Down,
    Nearest,
    Up,
}

impl Round {
    /// The direction that keeps a bound valid.
    pub fn outward(minimises: bool) -> Self {
        if minimises { Self::Down } else { Self::Up }
    }
}

/// `number` as JSON and CSV write it beside its exact text, unless a reader would take it for infinity.
pub(crate) fn format_finite_decimal(number: &Number, round: Round) -> Option<String> {
    Some(format_decimal(number, round)).filter(|text| text.parse().is_ok_and(f64::is_finite))
}

/// `number` for a CSV column that has no exact counterpart, even if it overflows an `f64`.
pub(crate) fn format_decimal(number: &Number, round: Round) -> String {
    /// Enough significant digits to tell any two `f64` apart.
    const DIGITS: u32 = 17;
    decimal(number, DIGITS, round)
}

/// The exact decimal if it is short, or else `digits` significant digits. Always valid JSON.
fn decimal(number: &Number, digits: u32, round: Round) -> String {
    let exact = number.to_string();
    match exact.len() <= MAX_EXACT_LENGTH && !exact.contains('/') {
        true => exact,
        false => format_rounded(number, digits, round),
    }
}

/// `number` to `digits` significant digits, with an exponent if it is very large or small.
pub(crate) fn format_rounded(number: &Number, digits: u32, round: Round) -> String {
    let number = number.to_big();
    if number.is_zero() {
        return "0".into();
    }
    let (ten, limit) = (BigInt::from(10), BigInt::from(10).pow(digits));
    // The lengths in bits give the exponent to within one; start below it.
    let bits = number.numer().bits() as f64 - number.denom().bits() as f64;
    let mut shift = (bits * std::f64::consts::LOG10_2) as i32 - digits as i32 - 2;
    let mantissa = loop {
        let power = ten.pow(shift.unsigned_abs());
        let mantissa = match shift < 0 {
            true => divide_rounded(&(number.numer() * power), number.denom(), round),
            false => divide_rounded(number.numer(), &(number.denom() * power), round),
        };
        if mantissa.abs() < limit {
            break mantissa;
        }
        shift += 1;
    };
    let exponent = shift + digits as i32 - 1;
    let times_ten_to =
        |power| Number::from_big(BigRational::from(ten.clone()).pow(power) * &mantissa);
    match (-6..15).contains(&exponent) {
        true => times_ten_to(shift).to_string(),
        false => format!("{}e{exponent}", times_ten_to(shift - exponent)),
    }
}

fn divide_rounded(numerator: &BigInt, denominator: &BigInt, round: Round) -> BigInt {
    match round {
        Round::Down => numerator.div_floor(denominator),
        Round::Nearest => (numerator * 2u8 + denominator).div_floor(&(denominator * 2u8)),
        Round::Up => numerator.div_ceil(denominator),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn round_each_direction(text: &str) -> [String; 3] {
        [Round::Down, Round::Nearest, Round::Up]
            .map(|round| format_rounded(&text.parse().unwrap(), 3, round))
    }

    #[test]
    fn rounding_follows_the_given_direction() {
        assert_eq!(round_each_direction("2/3"), ["0.666", "0.667", "0.667"]);
        assert_eq!(round_each_direction("-1/3"), ["-0.334", "-0.333", "-0.333"]);
        assert_eq!(round_each_direction("999.4"), ["999", "999", "1000"]);
        assert_eq!(round_each_direction("0.25"), ["0.25", "0.25", "0.25"]);
        assert_eq!(round_each_direction("0"), ["0", "0", "0"]);
    }

    #[test]
    fn very_large_and_small_numbers_get_an_exponent() {
        assert_eq!(round_each_direction("1.234e-900"), ["1.23e-900", "1.23e-900", "1.24e-900"]);
        assert_eq!(round_each_direction("-9.996e70"), ["-1e71", "-1e71", "-9.99e70"]);
    }

    #[test]
    fn short_decimals_stay_exact() {
        let text = "1234567890.12345678901234567";
        assert_eq!(decimal(&text.parse().unwrap(), 3, Round::Up), text);
    }
}
