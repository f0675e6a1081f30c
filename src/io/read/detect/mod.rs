//! Detects the format from the first lines of a file.

mod unsupported;

use super::formats::{gml, metis, xml};
use super::limits::MemoryBudget;
use super::settings::Format;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};
use serde::de::IgnoredAny;

/// The number of non-comment lines that are searched for a format's header.
const MAX_HEAD_LINES: usize = 20;

/// The format of `text`. Any JSON is reported as `Game`, and any table as `Edges`: their readers
/// determine the exact format.
pub fn detect_format(text: &str, budget: MemoryBudget) -> Result<Format> {
    let start = text.trim_start();
    if start.is_empty() {
        return Err(Error::input("the input is empty; give a game or a network"));
    }
    let is_comment =
        |line: &str| ["#", "% ", "//", "c ", "c\t"].iter().any(|prefix| line.starts_with(prefix));
    let lines = start.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
    let lines = lines.filter(|line| !["c", "%"].contains(line));
    let head = Vec::from_iter(lines.take(MAX_HEAD_LINES).map(lowercase_prefix));
    let first = head.first().map_or("", String::as_str);
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| first.starts_with(prefix));
    if starts(&["```"]) {
        return Err(Error::input("this starts with a Markdown fence; remove the lines of ```"));
    }
    if is_json(first, start) {
        return Ok(Format::Game);
    }
    if starts(&["<?", "<!", "<graph", "<gexf", "<html"]) || first.contains(":graphml") {
        return Ok(if xml::has_root(start, "gexf") { Format::Gexf } else { Format::GraphMl });
    }
    if let Some(format) = head.iter().find_map(|line| parse_header_format(line)) {
        return Ok(format);
    }
    if gml::has_graph(start) {
        return Ok(Format::Gml);
    }
    if let Some((name, suggestion)) = unsupported::detect_format(start, &head) {
        return Err(Error::input(message!(
            "this looks like {}, which bnpg does not read; {}; if it is something else, \
             name the format with {}",
            name,
            suggestion,
            Setting::InputFormat
        )));
    }
    if starts(&["s td "]) {
        return Err(Error::input(message!(
            "this is a tree decomposition; give it with {}",
            Setting::Decomposition
        )));
    }
    Ok(if metis::is_metis(text, budget) { Format::Metis } else { Format::Edges })
}

/// The start of `line`, in lower case.
fn lowercase_prefix(line: &str) -> String {
    line.chars().take(200).map(|letter| letter.to_ascii_lowercase()).collect()
}

/// Names in an edge list may start with a bracket too.
fn is_json(first: &str, text: &str) -> bool {
    match first.split_at_checked(1) {
        Some(("{", rest)) => !rest.starts_with(char::is_alphanumeric) || rest.contains(':'),
        Some(("[", _)) => serde_json::from_str::<IgnoredAny>(text).is_ok(),
        _ => first.starts_with("/*"),
    }
}

fn parse_header_format(line: &str) -> Option<Format> {
    let is_count = |word: &str| word.parse::<u128>().is_ok();
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["%%matrixmarket" | "%matrixmarket", ..] => Some(Format::MatrixMarket),
        ["*vertices" | "*network" | "*edges" | "*arcs", ..] => Some(Format::Pajek),
        ["p", kind, n, m, ..] if !is_count(kind) && is_count(n) && is_count(m) => {
            Some(Format::Dimacs)
        }
        _ => None,
    }
}
