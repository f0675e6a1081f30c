//! The one exact parser of weights and payoffs, in the spellings that people and tools write.

use crate::game::Number;
use crate::io::read::settings::DecimalMark;
use crate::io::read::text::messages::{ambiguity_error, hint};
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Setting, message};

/// The characters that may stand between thousands.
const GROUP_MARKS: [char; 8] = [',', '.', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
/// With this many decimals or more, C's `%e` identifies a double.
const MIN_DOUBLE_DECIMALS: usize = 16;
/// From 2^53 on, several integers share one double.
pub const MAX_EXACT_INTEGER: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// The approximate value of a cell, for recognising a table's layout. No weight comes from it.
pub fn parse_approximate(cell: &str) -> Option<f64> {
    match cell.as_bytes() {
        [digit @ b'0'..=b'9'] => Some((digit - b'0').into()),
        [b'0'..=b'9' | b'-' | b'+' | b'.', ..] => {
            cell.parse().or_else(|_| cell.replacen(',', ".", 1).parse()).ok()
        }
        _ => None,
    }
}

pub fn is_numeric(cell: &str) -> bool {
    parse_approximate(cell).is_some()
}

/// A number, with what its spelling shows of the decimal mark.
#[derive(Clone)]
pub struct Literal {
    /// Of an ambiguous literal, the value if its mark is the decimal one.
    pub value: Number,
    marks: Marks,
}

#[derive(Clone, Copy, PartialEq)]
enum Marks {
    None,
    /// As in `2.5`.
    Decimal(DecimalMark),
    /// As in `1,250.5` and `1,250,000`: this is the decimal mark, as the other groups digits.
    Grouped(DecimalMark),
    /// As in `1,250`, where this mark may be either.
    Ambiguous(DecimalMark),
}

impl From<Number> for Literal {
    fn from(value: Number) -> Self {
        Self { value, marks: Marks::None }
    }
}

impl Literal {
    #[inline]
    pub fn parse(text: &str) -> Result<Self> {
        let (Some((value, length)), bytes) =
            (Number::leading_decimal(text.as_bytes()), text.as_bytes())
        else {
            return Self::parse_general(text.trim());
        };
        // The usual cases need no second pass.
        match bytes.iter().position(|&byte| byte == b'.') {
            None if length == text.len() => Ok(value.into()),
            Some(point) if length == text.len() && (bytes[0] == b'0' || point + 4 != length) => {
                Ok(Self { value, marks: Marks::Decimal(DecimalMark::Point) })
            }
            _ => Self::parse_general(text.trim()),
        }
    }

    fn parse_general(text: &str) -> Result<Self> {
        // The repr of Python's numbers: np.float64(0.5), Decimal('0.5') and Fraction(1, 2).
        if let Some((name, argument)) = text.strip_suffix(')').and_then(|call| call.split_once('('))
            && (["Decimal", "Fraction"].contains(&name) || name.starts_with("np."))
        {
            return argument.replace('\'', "").replace(',', "/").parse().map(Number::into);
        }
        if let Some(magnitude) = text.strip_prefix('−').filter(|rest| !rest.starts_with('−')) {
            return Self::parse_general(&format!("-{magnitude}"));
        }
        if let Some(value) = parse_printed_double(text) {
            return Ok(Self { value, marks: Marks::Decimal(DecimalMark::Point) });
        }
        let to_mark = |letter| [DecimalMark::Point, DecimalMark::Comma][usize::from(letter == ',')];
        let last_mark = |text: &str| text.chars().rfind(|&mark| mark == '.' || mark == ',');
        let grouped = remove_group_marks(text);
        let (digits, marks) = match &grouped {
            Some((mark @ ('.' | ','), _)) if is_numeric(text) => {
                (text, Marks::Ambiguous(to_mark(*mark)))
            }
            Some(('.', digits)) => (&**digits, Marks::Grouped(DecimalMark::Comma)),
            Some((',', digits)) => (&**digits, Marks::Grouped(DecimalMark::Point)),
            _ => {
                let digits = grouped.as_ref().map_or(text, |(_, digits)| digits);
                (digits, last_mark(digits).map(to_mark).map_or(Marks::None, Marks::Decimal))
            }
        };
        let with_point = digits.contains(',').then(|| digits.replace(',', "."));
        // An error quotes the text as it was typed.
        let value = with_point.as_deref().unwrap_or(digits).parse().or_else(|_| text.parse())?;
        Ok(Self { value, marks })
    }

    /// As `parse`, where `true` and `yes` are 1 and their opposites 0.
    #[inline]
    pub fn parse_or_boolean(text: &str) -> Result<Self> {
        let is_any = |words: [&str; 2]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        match text.as_bytes().first() {
            Some(b'A'..) if is_any(["true", "yes"]) => Ok(Number::from(1).into()),
            Some(b'A'..) if is_any(["false", "no"]) => Ok(Number::from(0).into()),
            _ => Self::parse(text),
        }
    }

    pub fn is_ambiguous(&self) -> bool {
        matches!(self.marks, Marks::Ambiguous(_))
    }
}

/// The shortest decimal of a double that was printed in full: in hexadecimal, as by graph-tool, or
/// as `2.999999999999999889e-01`, which is how `numpy.savetxt` writes 0.3.
fn parse_printed_double(text: &str) -> Option<Number> {
    if text.contains('x') {
        return Number::shortest(hexf_parse::parse_hexf64(text, false).ok()?);
    }
    let (mantissa, _) = text.split_once(['e', 'E'])?;
    let decimals = mantissa.split_once('.')?.1.len();
    let double = text.parse::<f64>().ok().filter(|double| double.is_normal())?;
    let printed =
        (MIN_DOUBLE_DECIMALS..100).contains(&decimals).then(|| format!("{double:.decimals$e}"))?;
    (printed.split_once('e')?.0 == mantissa).then(|| Number::shortest(double))?
}

/// The mark between the thousands of `text`, if it has one, and `text` without it.
fn remove_group_marks(text: &str) -> Option<(char, String)> {
    let mark = text.chars().find(|letter| GROUP_MARKS.contains(letter))?;
    let whole = text.split(|letter| letter != mark && [',', '.'].contains(&letter)).next()?;
    let (first, groups) = whole.trim_start_matches(['-', '+']).split_once(mark)?;
    let is_group =
        |group: &str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped = (1..=3).contains(&first.len())
        && first.starts_with(|digit| matches!(digit, '1'..='9'))
        && groups.split(mark).all(is_group);
    is_grouped.then(|| (mark, whole.replace(mark, "") + &text[whole.len()..]))
}

/// Evidence for the decimal mark of a column or table, which decides the value of `1,250`.
#[derive(Clone, Default)]
pub struct DecimalEvidence {
    /// The user's choice, which overrides the evidence.
    chosen: Option<DecimalMark>,
    /// Whether semicolons separate the cells, as they do where a point groups digits.
    has_semicolons: bool,
    /// By mark: whether some number shows that it is the decimal one.
    is_decimal: [bool; 2],
    /// Whether some number surely groups its digits.
    has_groups: bool,
}

impl DecimalEvidence {
    pub fn new(chosen: Option<DecimalMark>, has_semicolons: bool) -> Self {
        Self { chosen, has_semicolons, ..Self::default() }
    }

    #[inline]
    pub fn observe(&mut self, literal: &Literal) {
        if let Marks::Decimal(mark) | Marks::Grouped(mark) = literal.marks {
            self.is_decimal[mark as usize] = true;
            self.has_groups |= literal.marks == Marks::Grouped(mark);
        }
    }

    /// The value of `literal`, unless it is ambiguous and the evidence does not decide.
    pub fn resolve(&self, literal: Literal) -> Result<Number> {
        let mark = match (literal.marks, self.chosen) {
            (Marks::Ambiguous(mark), _) => mark,
            (Marks::Decimal(mark), Some(chosen)) if mark != chosen => {
                let (value, mark, option) =
                    (literal.value.to_string(), mark.name(), Setting::DecimalMark);
                return Err(Error::input(message!(
                    "{} has a decimal {}, against {}",
                    value,
                    mark,
                    option
                )));
            }
            _ => return Ok(literal.value),
        };
        let thousands = &literal.value * &1000.into();
        let [is_decimal, is_other_decimal] =
            [0, 1].map(|side| self.is_decimal[mark as usize ^ side]);
        let is_default = mark == DecimalMark::Point && !self.has_semicolons;
        match self.chosen {
            Some(chosen) => return Ok(if chosen == mark { literal.value } else { thousands }),
            None if !is_other_decimal && (is_decimal || is_default) => return Ok(literal.value),
            None if is_other_decimal && !is_decimal && self.has_groups => return Ok(thousands),
            None => {}
        }
        let mut text = thousands.to_string();
        text.insert(text.len() - 3, if mark == DecimalMark::Point { '.' } else { ',' });
        let to_hint = |(option, value): (DecimalMark, &Number)| {
            hint(Setting::DecimalMark.with_text(option.name()), format_args!("it is {value}"))
        };
        let other = DecimalMark::ALL[mark as usize ^ 1];
        let hints = [(other, &thousands), (mark, &literal.value)].map(to_hint);
        Err(ambiguity_error(format!("{} has two readings", quoted(&text)), hints))
    }
}

/// A number on its own, as in an option or a node attribute. `1.250` has a decimal point, and
/// `1,250` is an error.
pub fn parse_number_literal(text: &str) -> Result<Number> {
    let Literal { value, marks } = Literal::parse(text)?;
    if marks != Marks::Ambiguous(DecimalMark::Comma) {
        return Ok(value);
    }
    let (text, thousands) = (quoted(text.trim()), &value * &1000.into());
    Err(Error::input(format!("{text} has two readings; write {thousands} or {value}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_has_its_exact_value() {
        for (expected, spellings) in [
            ("-0.5", "−0.5|-0,5|-1/2|Fraction(-1, 2)|np.float64(-0.5)|Decimal('-0.5')|-0x1p-1"),
            ("0.3", "2.999999999999999889e-01|2.9999999999999999E-01|3e-1|,3"),
            ("1250.5", "1,250.5|1.250,5|1 250,5|1'250.5| 1250.50 "),
            ("1250000", "1,250,000|1.250.000|1 250 000"),
            ("0.2999999999999999999999", "2.999999999999999999999e-01"),
        ] {
            for text in spellings.split('|') {
                assert_eq!(parse_number_literal(text).unwrap().to_string(), expected, "{text}");
            }
        }
        for text in ["1,250", "1,2,3", "12,34.5", "f(1)", "−−1", "0x", "1e", "2020-01-01", ""] {
            assert!(parse_number_literal(text).is_err(), "{text}");
        }
    }
}
