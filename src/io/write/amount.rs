//! Formatting of counts of any length, and of shares.

use super::decimal::Round;
use crate::game::question::EstimatedShare;
use num_bigint::BigUint;

/// Every digit of `number` if there are at most `max_digits`, and otherwise scientific notation.
pub(crate) fn format_count(number: &BigUint, max_digits: usize) -> String {
    match number.to_string() {
        digits if digits.len() <= max_digits => digits,
        digits => format!("about {}", format_scientific(&digits, Round::Nearest)),
    }
}

/// Three or more `digits` to two significant digits, as in `3.1e412`.
pub(crate) fn format_scientific(digits: &str, round: Round) -> String {
    let (leading, rest) = digits.split_at(2);
    let rounds_up = match round {
        Round::Down => false,
        Round::Nearest => rest >= "5",
        Round::Up => rest.bytes().any(|digit| digit != b'0'),
    };
    let leading = leading.bytes().fold(0, |number, digit| 10 * number + (digit - b'0'));
    match leading + u8::from(rounds_up) {
        100 => format!("1.0e{}", digits.len()),
        leading => format!("{}.{}e{}", leading / 10, leading % 10, digits.len() - 1),
    }
}

/// The number whose decimal logarithm is given, to two significant digits.
pub(crate) fn format_power_of_ten(log10: f64) -> String {
    let exponent = (log10.floor() - 2.0).max(0.0);
    let leading = format!("{:.0}", libm::exp10(log10 - exponent));
    match exponent > 0.0 {
        true => format_scientific(&(leading + &"0".repeat(exponent as usize)), Round::Nearest),
        false => leading,
    }
}

/// As in "31.2% ± 0.8".
pub(crate) fn format_estimated_percentage(share: EstimatedShare) -> String {
    format!("{:.1}% ± {:.1}", 100.0 * share.share, (1000.0 * share.standard_error).ceil() / 10.0)
}

/// The `share` that `part` is of `whole`. It never reads as none or all unless it is.
pub(crate) fn format_percentage(share: f64, part: &BigUint, whole: &BigUint) -> String {
    match format!("{:.1}%", 100.0 * share).as_str() {
        "0.0%" if *part != BigUint::ZERO => "<0.1%".into(),
        "100.0%" if part != whole => ">99.9%".into(),
        rounded => rounded.into(),
    }
}
