//! Detects the delimiter of a table.

use super::rows::{HEAD_ROWS, WHITESPACE, is_comment, split_dictionary, starts_with_comment_mark};
use crate::io::read::text::names::{find_end_columns, normalize_name};
use crate::io::read::text::numbers::is_numeric;
use crate::io::read::text::roles::Role;
use crate::io::read::text::words::words;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, Value, message};
use rustc_hash::FxHashSet;

/// In order of preference: a file with semicolons may well have commas in its numbers and names.
pub const PUNCTUATION: [char; 4] = ['\t', ';', ',', '|'];

pub fn find(text: &str) -> Result<char> {
    let lines =
        text.lines().filter(|line| !is_comment(line) && line.contains(char::is_alphanumeric));
    let mut lines: Vec<_> = lines.take(HEAD_ROWS).map(|line| split_dictionary(line).0).collect();
    if !lines.iter().all(|line| starts_with_comment_mark(line)) {
        lines.retain(|line| !starts_with_comment_mark(line));
    }
    let masked: Vec<_> = lines.iter().map(|line| strip_nested(line)).collect();
    let widths: Vec<_> = lines.iter().map(|line| words(line).count()).collect();
    let is_whitespace_consistent = widths.iter().all(|&width| width >= 2 && width == widths[0]);

    let count_split_lines = |mark: char| masked.iter().filter(|line| line.contains(mark)).count();
    let heads = |mark: char| lines.iter().any(|line| is_header(line.split(mark)));
    let by_header =
        PUNCTUATION.into_iter().rev().filter(|&mark| count_split_lines(mark) > 0 && heads(mark));
    let by_header = by_header.max_by_key(|&mark| count_split_lines(mark));
    // A row with a single id is no evidence for a delimiter.
    let split =
        lines.iter().filter(|line| line.contains(PUNCTUATION) || line.trim().contains(' ')).count();
    let by_count =
        || PUNCTUATION.into_iter().find(|&mark| 2 * count_split_lines(mark) >= split.max(1));
    let Some(mark) = by_header.or_else(by_count) else {
        return Ok(WHITESPACE);
    };
    let every_line = |predicate: &dyn Fn(&str) -> bool| lines.iter().all(|line| predicate(line));
    let is_mixed = |cell: &str| words(cell).nth(1).is_some() && words(cell).all(is_numeric);
    if mark == '\t' && lines.iter().any(|line| line.split('\t').any(is_mixed)) {
        return Ok(WHITESPACE);
    }
    if by_header.is_none() && mark != '\t' {
        if every_line(&|line| words(line).next().is_some_and(|word| word.ends_with(':'))) {
            return Ok(WHITESPACE);
        }
        if let Some(outer) = find_outer_delimiter(&masked, mark) {
            return Ok(outer);
        }
    }
    if by_header.is_some() || !is_whitespace_consistent {
        return Ok(mark);
    }
    let only_in_weights = |line: &str| {
        words(line)
            .enumerate()
            .all(|(position, word)| !word.contains(mark) || position >= 2 && is_numeric(word))
    };
    let inside_two_words = |line: &str| {
        words(line).take(2).all(|word| !word.ends_with(mark) && word.rfind(mark) > Some(0))
    };

    if count_split_lines(mark) < split || mark == ',' && every_line(&only_in_weights) {
        Ok(WHITESPACE)
    } else if widths[0] == 2
        && every_line(&|line| !line.contains(['"', '(']) && inside_two_words(line))
        || mark == '|'
            && every_line(&|line| {
                words(line).filter(|word| word.contains('|') && word.len() > 1).count() > 1
            })
    {
        Err(Error::input(message!(
            "both spaces and {} could separate the cells; give {} if it is part of the names, or else {}",
            format_args!("{mark:?}"),
            Setting::Delimiter.with_text("space"),
            Setting::Delimiter.with_value(Value::Character(mark))
        )))
    } else {
        Ok(mark)
    }
}

/// Whether `cells` are the header of an edge list or of a player table.
fn is_header<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let is_role = |cell: &str| {
        matches!(Role::from_name(&normalize_name(cell)), Some(Role::Cost | Role::Whole(_)))
    };
    find_end_columns(cells.clone()).is_some() || cells.take(100).any(is_role)
}

/// SIF splits at tabs if it has any, and else at spaces. A comma in its relations shows a CSV.
pub fn find_sif_delimiter(text: &str) -> Result<char> {
    let is_csv = |line| words(line).take(2).last().is_some_and(|word| word.contains([',', ';']));
    match text.contains('\t') {
        true => Ok('\t'),
        false if text.lines().filter(|line| !is_comment(line)).take(HEAD_ROWS).any(is_csv) => {
            find(text)
        }
        false => Ok(WHITESPACE),
    }
}

/// The delimiter that occurs once in each line, before a list of varying length, like the comma in
/// `1,2;3;4`.
fn find_outer_delimiter(lines: &[String], inner: char) -> Option<char> {
    let lines = || lines.iter().filter(|line| line.contains(PUNCTUATION) || line.contains(": "));
    let length = |line: &String| line.matches(inner).count();
    let first = length(lines().next()?);
    let is_outer = |mark: &&str| {
        lines().all(|line| line.matches(mark).count() == 1)
            && lines()
                .all(|line| line.find(inner).is_none_or(|position| line[..position].contains(mark)))
    };
    // In `10:05` or `GO:0071`, the text before the colon repeats across lines.
    let mut heads = FxHashSet::default();
    let has_labels = lines().all(|line| heads.insert(line.split(':').next()));
    let outer = [if has_labels { ":" } else { ": " }, ",", "|"].into_iter().find(is_outer)?;
    outer.chars().next().filter(|_| lines().any(|line| length(line) != first))
}

/// The start of `line`, without the text in quotes or brackets.
fn strip_nested(line: &str) -> String {
    let (mut quoted, mut depth) = (false, 0usize);
    let outside = |letter: &char| {
        match letter {
            '"' => quoted = !quoted,
            '(' | '[' if !quoted => depth += 1,
            ')' | ']' if !quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        !quoted && depth == 0
    };
    let kept: String = line.trim_matches(' ').chars().take(10_000).filter(outside).collect();
    if quoted || depth > 0 { line.into() } else { kept }
}
