//! The error, with a preview of the rows, for an ambiguous or unrecognised table.

use super::Row;
use crate::io::read::text::messages::{Hint, ambiguity_error};
use crate::runtime::error::Error;
use crate::runtime::message::{Setting, message};

/// An error shows this many rows, columns, and characters of a cell.
const SHOWN_ROWS: usize = 3;
const SHOWN_COLUMNS: usize = 12;
const SHOWN_CHARACTERS: usize = 14;

/// Gives the `cause` and the `hints`, and shows the first `rows` under the numbers and `names` of
/// the columns. There must be a row.
pub fn preview_error<'a>(
    cause: &str,
    hints: Vec<Hint>,
    names: &[&str],
    rows: impl Iterator<Item = &'a Row>,
) -> Error {
    let rows = Vec::from_iter(rows);
    let mut message = match hints.is_empty() {
        true => message!(
            "{}; if two columns hold ends of edges, name them with {}",
            cause,
            Setting::Columns
        ),
        false => message!("{}", ambiguity_error(cause, hints)),
    };
    let shorten = |cell: &str| {
        cell.chars().take(SHOWN_CHARACTERS).collect::<String>().replace(char::is_control, "?")
    };
    let mut lines = vec![Vec::from_iter(names.iter().map(|name| shorten(name)))];
    lines.extend(rows.iter().take(SHOWN_ROWS).map(|row| row.cells().map(shorten).collect()));
    let column_count = lines.iter().map(Vec::len).max().unwrap_or(0).min(SHOWN_COLUMNS);
    lines.insert(0, (1..=column_count).map(|number| format!("[{number}]")).collect());
    let measure = |column| {
        let cells = lines.iter().filter_map(|cells| cells.get(column));
        cells.map(|cell: &String| cell.chars().count()).max()
    };
    for cells in lines.iter().filter(|cells| !cells.is_empty()) {
        let cells = cells.iter().zip((0..column_count).filter_map(measure));
        let line = String::from_iter(cells.map(|(cell, width)| format!("  {cell:width$}")));
        message.push(&format_args!("\n{}", line.trim_end()));
    }
    let row = rows.iter().find(|row| row.width != rows[0].width).or(rows.first());
    row.map_or_else(|| Error::input(&message), |row| row.error(&message))
}
