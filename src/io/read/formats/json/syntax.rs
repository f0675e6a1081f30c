//! Error messages, with suggested fixes, for JSON mistakes from Python and manual editing.

use crate::io::read::text::locate_offset;
use crate::runtime::error::{Error, quoted};

pub fn unknown_key(key: &str, known: &[&str]) -> String {
    let lower: String = key.trim().to_lowercase().chars().take(20).collect();
    let alias = match lower.as_str() {
        "benefit" | "benefits" => "g",
        "c" => "cost",
        "name" | "label" => "id",
        "nodes" | "vertices" => "players",
        "links" => "edges",
        other => other,
    };
    let nearest = known.iter().map(|name| (strsim::osa_distance(alias, name), name)).min();
    match nearest.filter(|(distance, name)| *distance <= name.len() / 2) {
        Some((_, name)) => format!("unknown key {}; did you mean \"{name}\"?", quoted(key)),
        None => format!("unknown key {}; remove it: the keys here are {known:?}", quoted(key)),
    }
}

/// Converts a syntax error, and adds its location and a suggested fix.
pub fn syntax_error(document: &str, error: &serde_json::Error) -> Error {
    let lines = document.split_inclusive('\n').take(error.line().saturating_sub(1));
    let position = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let (before, rest) = document.split_at_checked(position).unwrap_or_default();
    let cause = error.to_string();
    let cause = cause.split(" at line ").next().unwrap_or_default();
    // The line feed that ends every text then counts as part of the string.
    let ends_in_string = cause.contains("control character") && position + 2 >= document.len();
    let suggestion =
        if let Some(word) = ["NaN", "Infinity"].iter().find(|word| rest.starts_with(**word)) {
            &format!("{word} is not a finite number; replace it with one")
        } else if error.is_eof() || ends_in_string {
            "the file is cut short, or a bracket or a quote is not closed"
        } else if rest.starts_with([']', '}']) && before.trim_end().ends_with(',') {
            "remove the comma before this bracket"
        } else if rest.starts_with(['/', '#']) {
            "JSON has no comments, so remove this one, or put a fraction in double quotes"
        } else if rest.starts_with(['\'', '“', '”']) {
            "use plain double quotes"
        } else if cause.contains("escape") {
            "write a backslash in a string twice"
        } else if cause.contains("control character") {
            "close the quote, or write a line break in a string as \\n and a tab as \\t"
        } else if cause.contains("number") || rest.starts_with(['.', '+', '−']) {
            "write a number like 0.5, -2 or 3e-7, with a digit on each side of a point"
        } else if cause.contains("ident") || rest.starts_with(char::is_alphabetic) {
            "put this word in double quotes; only true, false and null need none"
        } else if rest.starts_with(|c: char| c.is_whitespace() && !c.is_ascii()) {
            "replace this special space with a plain one"
        } else {
            "check the commas, quotes and brackets here"
        };
    Error::input(format!("broken JSON ({cause}): {suggestion}"))
        .at(locate_offset(document, position))
}

/// `text` with each unquoted `NaN` and `Infinity` in quotes.
pub fn with_non_numbers_quoted(text: &str) -> String {
    let mut repaired = String::with_capacity(text.len());
    let mut is_in_string = false;
    for piece in text.split_inclusive('"') {
        let escapes = piece.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        if is_in_string {
            repaired.push_str(piece);
        } else {
            let piece = piece.replace("-Infinity", "Infinity").replace("NaN", "\"NaN\"");
            repaired.push_str(&piece.replace("Infinity", "\"Infinity\""));
        }
        is_in_string = !is_in_string || escapes % 2 == 1;
    }
    repaired
}
