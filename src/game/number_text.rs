//! Exact parsing and formatting of numbers.

use super::Number;
use crate::runtime::error::{Error, Result, quoted};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::fmt::{self, Debug, Display};
use std::str::FromStr;

/// Both limits exceed what any `f64` needs, even written in full.
const MAX_DIGITS: usize = 2000;
const MAX_EXPONENT: u32 = 1000;

impl FromStr for Number {
    type Err = Error;

    #[inline]
    fn from_str(text: &str) -> Result<Self> {
        let invalid = |reason| Error::input(format!("{} {reason}", quoted(text.trim())));
        match Self::leading_decimal(text.as_bytes()) {
            Some((number, length)) if length == text.len() => Ok(number),
            _ => parse_fraction(text).map_err(invalid),
        }
    }
}

fn parse_fraction(text: &str) -> std::result::Result<Number, String> {
    match text.split_once('/') {
        None => parse_decimal(text.trim()),
        Some((numerator, denominator)) => parse_decimal(numerator.trim())?
            .divided_by(&parse_decimal(denominator.trim())?)
            .ok_or_else(|| "divides by zero; give a finite number".into()),
    }
}

impl Number {
    /// The fast path: parses the unsigned decimal at the start of `text`, as far as it fits `i64`.
    /// Returns the number and its length in bytes.
    #[inline]
    pub(crate) fn leading_decimal(text: &[u8]) -> Option<(Self, usize)> {
        const MAX_LENGTH: usize = 18;
        let (mut digits, mut scale, mut length) = (0i64, 0i64, 0);
        for &byte in text.iter().take(MAX_LENGTH) {
            match byte {
                b'0'..=b'9' => (digits, scale) = (digits * 10 + i64::from(byte - b'0'), scale * 10),
                b'.' if scale == 0 => scale = 1,
                _ => break,
            }
            length += 1;
        }
        let ends_in_digit = text[..length].last()?.is_ascii_digit();
        ends_in_digit.then(|| (Self::ratio(digits.into(), scale.max(1).into()), length))
    }
}

fn parse_decimal(text: &str) -> std::result::Result<Number, String> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) =
        strip_sign(mantissa).split_once('.').unwrap_or((strip_sign(mantissa), ""));
    let digits = [whole, fraction].concat();
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    if !is_digits(&digits) || !is_digits(strip_sign(exponent)) {
        return Err("is not a finite number; write one like 0.25, 3e-7 or 1/3".into());
    }
    if digits.len() > MAX_DIGITS {
        return Err(format!("has more than {MAX_DIGITS} digits; round it"));
    }
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= MAX_EXPONENT);
    let exponent = exponent
        .ok_or_else(|| format!("has an exponent beyond ±{MAX_EXPONENT}; rescale the payoffs"))?;
    let places = fraction.len() as i32 - exponent;
    let sign = if mantissa.starts_with('-') { -1 } else { 1 };
    if let (Ok(small), 0..=37) = (digits.parse::<i64>(), places) {
        return Ok(Number::ratio((sign * small).into(), 10i128.pow(places as u32)));
    }
    let digits = digits.parse::<BigInt>().map_err(|reason| reason.to_string())? * sign;
    let ten = BigRational::from(BigInt::from(10));
    Ok(Number::from_big(ten.pow(-places) * digits))
}

fn strip_sign(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

/// The digits and the number of decimal places of `value`, if its decimal expansion is finite.
fn finite_decimal(value: &BigRational) -> Option<(BigInt, usize)> {
    let twos = value.denom().trailing_zeros().unwrap_or(0) as usize;
    let (mut rest, mut fives) = (value.denom() >> twos, 0);
    while (&rest % 5u32).is_zero() {
        (rest, fives) = (rest / 5u32, fives + 1);
    }
    let places = twos.max(fives);
    let digits = || value.numer().abs() * BigInt::from(10).pow(places as u32) / value.denom();
    rest.is_one().then(|| (digits(), places))
}

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, places) = match self.as_small() {
            Some((n, d)) if 10i64.pow(d.ilog10()) == d => {
                (n.unsigned_abs().to_string(), d.ilog10() as usize)
            }
            _ => match finite_decimal(&self.to_big()) {
                Some((digits, places)) => (digits.to_string(), places),
                None => return f.pad(&self.to_big().to_string()),
            },
        };
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let fraction = fraction.trim_end_matches('0');
        let sign = if *self < Number::from(0) { "-" } else { "" };
        let point = if fraction.is_empty() { "" } else { "." };
        f.pad(&[sign, whole, point, fraction].concat())
    }
}

impl Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_print_as_the_value_that_was_typed() {
        for (typed, printed) in [
            ("0.50", "0.5"),
            ("-.25", "-0.25"),
            ("+3.", "3"),
            ("-0.0", "0"),
            ("2/6", "1/3"),
            ("1 / -8", "-0.125"),
            ("1.5E3", "1500"),
            ("3.2e-21", "0.0000000000000000000032"),
            ("123456789012345678901", "123456789012345678901"),
        ] {
            assert_eq!(typed.parse::<Number>().unwrap().to_string(), printed);
        }
    }

    #[test]
    fn text_that_is_no_finite_number_is_rejected() {
        for text in ["", ".", "NaN", "inf", "1e", "1/0", "1.2.3", "--1", "1_0", "1e999999999"] {
            assert!(text.parse::<Number>().is_err(), "{text}");
        }
    }
}
