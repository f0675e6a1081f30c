//! Tokenising and normalising helpers shared by several formats.

use super::numbers::is_numeric;
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// The words of `line`. Double quotes hold one together and are dropped. Brackets hold one
/// together and stay, as in the `(0, 1)` that networkx calls a cell of a grid.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let quote = usize::from(*rest.as_bytes().first()? == b'"');
        let (end, quote) = match group_end(rest, char::is_whitespace) {
            Some(end) => (end, quote),
            None => (rest.find(char::is_whitespace).unwrap_or(rest.len()), 0),
        };
        let word = &rest[quote..end - quote];
        rest = &rest[end..];
        Some(word)
    })
}

/// The cells of a `line` that has no quotes. Brackets hold one together, as they do a word.
pub fn cells(line: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let text = rest?.trim_start_matches(' ');
        let end = group_end(text, |next| next == delimiter);
        let end = end.or_else(|| text.bytes().position(|byte| byte == delimiter as u8));
        let (cell, after) = text.split_at(end.unwrap_or(text.len()));
        rest = after.strip_prefix(delimiter);
        Some(cell)
    })
}

/// The items of a cell like `2;3` or `['a', 'b']`. Spaces separate only numbers, as names may
/// contain them.
pub fn parts(cell: &str) -> impl Iterator<Item = &str> {
    let is_numbers = cell.trim_matches(['[', ']']).split_whitespace().all(is_numeric);
    // numpy prints a list of names without commas.
    let blank = if is_numbers { " " } else { "' '" };
    let parts = cell.split([',', ';', '|']).flat_map(move |part| part.split(blank));
    parts.map(|part| part.trim_matches([' ', '[', ']', '\''])).filter(|part| !part.is_empty())
}

/// The keys and values of a Python `dictionary` such as `{'weight': Fraction(1, 3), 'kind': 'a'}`.
pub fn dictionary_items(dictionary: &str) -> impl Iterator<Item = (&str, &str)> {
    let (mut quote, mut depth, mut is_escaped) = (None, 0usize, false);
    let is_separator = move |letter: char| {
        match (quote, letter) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| letter != open),
            (None, '\'' | '"') => quote = Some(letter),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) => return letter == ',' && depth == 0,
        }
        false
    };
    let items = dictionary.get(1..dictionary.len().saturating_sub(1)).unwrap_or_default();
    items.split(is_separator).filter_map(|item| {
        let item = item.trim_start();
        let quote = item.chars().next().filter(|quote| matches!(quote, '\'' | '"'))?;
        let (key, rest) = item[1..].split_once(quote)?;
        Some((key, rest.trim_start().strip_prefix(':')?.trim().trim_matches(['\'', '"'])))
    })
}

/// The end of the quotes or brackets that start `text`, if what follows them `separates`.
fn group_end(text: &str, separates: impl Fn(char) -> bool) -> Option<usize> {
    let (open, close) = match text.as_bytes().first()? {
        b'"' => ('"', '"'),
        b'(' => ('(', ')'),
        b'[' => ('[', ']'),
        _ => return None,
    };
    let end = text[1..].find([open, close])? + 2;
    (text[..end].ends_with(close) && text[end..].chars().next().is_none_or(separates))
        .then_some(end)
}

/// `text` in Unicode NFC, with no-break spaces replaced by plain ones.
pub fn normalize_unicode(text: &str) -> Cow<'_, str> {
    match text.is_ascii() {
        true => text.into(),
        false => text.nfc().map(|letter| if letter == '\u{a0}' { ' ' } else { letter }).collect(),
    }
}

/// A spreadsheet may turn the id 7 into 7.0.
pub fn strip_zero_fraction(id: &str) -> &str {
    id.strip_suffix(".0").filter(|digits| is_numeric(digits)).unwrap_or(id)
}

/// Whether `cell` is what R, Python, SQL or a spreadsheet writes for a missing value.
pub fn is_missing(cell: &str) -> bool {
    matches!(cell, "NA" | "<NA>" | "N/A" | "#N/A" | "NaN" | "nan" | "NULL" | "null" | "None")
}

/// `text` with the entities of XML and HTML resolved. One that is not well formed is plain text.
pub fn decode_entities(text: &str) -> Cow<'_, str> {
    match text.contains('&') {
        // The decoder takes all from one ampersand to the next semicolon for a name.
        true => {
            let starts = text.match_indices('&').map(|(position, _)| position).chain([text.len()]);
            let pieces =
                starts.scan(0, |start, end| Some(&text[std::mem::replace(start, end)..end]));
            pieces.map(html_escape::decode_html_entities).collect::<String>().into()
        }
        false => text.into(),
    }
}
