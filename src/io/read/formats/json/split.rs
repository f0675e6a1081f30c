//! Splits validated JSON into raw values. It does no validation, and so is several times faster
//! than parsing each list and object again.

/// The items of a list, or the keys and values of an object in turn.
pub fn split_container(whole: &str) -> RawValues<'_> {
    RawValues { whole, offset: 1 }
}

pub struct RawValues<'a> {
    whole: &'a str,
    offset: usize,
}

impl<'a> RawValues<'a> {
    /// Parses the next value with `read`, without first scanning for its end. `read` gets the
    /// remaining input and returns the length that it consumed. Unless that is the whole value,
    /// nothing is consumed.
    #[inline]
    pub fn next_with<T>(&mut self, read: impl FnOnce(&[u8]) -> Option<(T, usize)>) -> Option<T> {
        let rest = self.skip_separators()?;
        let (value, length) = read(rest).filter(|&(_, length)| ends_word(rest.get(length)))?;
        self.offset += length;
        Some(value)
    }

    #[inline]
    fn skip_separators(&mut self) -> Option<&'a [u8]> {
        let bytes = self.whole.as_bytes();
        self.offset += bytes.get(self.offset..)?.iter().position(|&byte| !is_separator(byte))?;
        Some(&bytes[self.offset..])
    }
}

impl<'a> Iterator for RawValues<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let length = value_length(self.skip_separators()?);
        self.offset += length;
        self.whole.get(self.offset - length..self.offset).filter(|piece| !piece.is_empty())
    }
}

/// Parses a leading list of two small integers, like `[3, 14]`. Returns them and its length.
#[inline]
pub fn parse_integer_pair(text: &[u8]) -> Option<([usize; 2], usize)> {
    const MAX_DIGITS: usize = 9;
    let mut offset = 1;
    let mut parse_integer = || {
        offset += text.get(offset..)?.iter().position(|&byte| !is_separator(byte))?;
        let (start, mut number) = (offset, 0);
        while let Some(digit @ b'0'..=b'9') =
            text.get(offset).filter(|_| offset - start < MAX_DIGITS)
        {
            (offset, number) = (offset + 1, 10 * number + usize::from(digit - b'0'));
        }
        (offset > start && ends_word(text.get(offset))).then_some(number)
    };
    let pair = [parse_integer()?, parse_integer()?];
    (text[0] == b'[' && text[offset] == b']').then_some((pair, offset + 1))
}

#[inline]
fn ends_word(next: Option<&u8>) -> bool {
    next.is_some_and(|&byte| is_separator(byte) || byte == b']' || byte == b'}')
}

#[inline]
fn is_separator(byte: u8) -> bool {
    byte <= b' ' || byte == b',' || byte == b':'
}

/// The length of the value that `text` starts with, or 0 at a closing bracket.
#[inline]
fn value_length(text: &[u8]) -> usize {
    let length = match text[0] {
        b'"' => string_length(text),
        b'[' => nested_length(text, b'[', b']'),
        b'{' => nested_length(text, b'{', b'}'),
        _ => text.iter().position(|byte| ends_word(Some(byte))),
    };
    length.unwrap_or(text.len())
}

fn string_length(text: &[u8]) -> Option<usize> {
    let mut offset = 1;
    loop {
        offset += text.get(offset..)?.iter().position(|&byte| byte == b'"' || byte == b'\\')?;
        match text[offset] {
            b'"' => return Some(offset + 1),
            _ => offset += 2,
        }
    }
}

fn nested_length(text: &[u8], open: u8, close: u8) -> Option<usize> {
    let (mut offset, mut depth) = (1, 1usize);
    while depth > 0 {
        offset += memchr::memchr3(open, close, b'"', &text[offset..])?;
        match text[offset] {
            b'"' => offset += string_length(&text[offset..])?,
            byte if byte == open => (offset, depth) = (offset + 1, depth + 1),
            _ => (offset, depth) = (offset + 1, depth - 1),
        }
    }
    Some(offset)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::random::Random;
    use serde_json::Value;

    fn random_value(random: &mut Random, depth: u32) -> Value {
        let word = |random: &mut Random| -> String {
            let signs: Vec<_> = "\"\\[]{},: \né".chars().collect();
            (0..random.below(5)).map(|_| signs[random.position(&signs)]).collect()
        };
        let items = 0..random.below(4);
        match random.below(if depth == 0 { 3 } else { 6 }) {
            0 => Value::Null,
            1 => (-2.5e-9 * f64::from(random.below(2))).into(),
            2 => word(random).into(),
            3 => items.map(|_| (word(random), random_value(random, depth - 1))).collect(),
            _ => items.map(|_| random_value(random, depth - 1)).collect(),
        }
    }

    #[test]
    fn fast_parser_consumes_a_whole_value_or_nothing() {
        let text = r#"[[3, 14],[1,2,3],[1.5,2],[1,2e1],[-1,2],[1],["1",2],[1234567890],7,8,[0,9]]"#;
        let mut pieces = split_container(text);
        assert_eq!(pieces.next_with(parse_integer_pair), Some([3, 14]));
        for piece in split_container(text).skip(1).take(9) {
            assert_eq!((pieces.next_with(parse_integer_pair), pieces.next()), (None, Some(piece)));
        }
        assert_eq!(pieces.next_with(parse_integer_pair), Some([0, 9]));
        assert_eq!((pieces.next_with(parse_integer_pair), pieces.next()), (None, None));
    }

    #[test]
    fn split_values_match_serde_json() {
        let mut random = Random::new(1);
        for _ in 0..5000 {
            let whole = random_value(&mut random, 4);
            let expected = match whole.clone() {
                Value::Array(items) => items,
                Value::Object(members) => {
                    members.into_iter().flat_map(|(k, v)| [k.into(), v]).collect()
                }
                _ => continue,
            };
            for text in [format!("{whole}"), format!("{whole:#}")] {
                let found =
                    split_container(&text).map(|raw| serde_json::from_str::<Value>(raw).unwrap());
                assert_eq!(found.collect::<Vec<_>>(), expected, "{text}");
            }
        }
    }
}
