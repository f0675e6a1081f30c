//! Helpers for line-based formats whose vertices are numbered from 1.

use crate::io::read::limits::check_limit;
use crate::io::read::text::messages::format_count;
use crate::runtime::error::{Error, Result, quoted};

/// Visits the words of each non-blank line, and adds the line number to an error.
pub fn for_each_line<'a>(
    text: &'a str,
    mut visit: impl FnMut(&[&'a str]) -> Result<()>,
) -> Result<()> {
    let mut words = Vec::new();
    for (number, line) in (1usize..).zip(text.lines()) {
        words.clear();
        words.extend(crate::io::read::text::words::words(line));
        if !words.is_empty() {
            visit(&words).map_err(|error| error.at(format_args!("line {number}")))?;
        }
    }
    Ok(())
}

/// Parses a count in a header, and checks it against `limit` before anything is allocated.
pub fn parse_count(word: &str, limit: usize, plural_noun: &str) -> Result<usize> {
    if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) {
        let word = quoted(word);
        return Err(Error::input(format!("found {word}; write the number of {plural_noun} here")));
    }
    check_limit(word.parse().unwrap_or(usize::MAX), limit, plural_noun)
}

/// Parses a number in `1..=count`, and returns it as a 0-based index.
pub fn parse_index(word: &str, count: usize, noun: &str) -> Result<u32> {
    match word.parse::<u32>() {
        Ok(number) if (1..=count).contains(&(number as usize)) => Ok(number - 1),
        _ => Err(Error::input(format!(
            "there is no {noun} {}; use a number from 1 to {count}, or correct the header",
            quoted(word)
        ))),
    }
}

/// The error for a header whose count differs from the file's content.
pub fn count_mismatch_error(declared_count: usize, actual_count: usize, noun: &str) -> Error {
    Error::input(format!(
        "the header announces {}, and the file has {actual_count}; if it is whole, correct the header",
        format_count(declared_count, noun)
    ))
}
