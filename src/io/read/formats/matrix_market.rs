//! Matrix Market: a matrix, sparse or dense, whose entries other than zero are edges.

use super::numbered::{count_mismatch_error, for_each_line, parse_count, parse_index};
use crate::io::read::graph::{Direction, GraphBuilder, sides};
use crate::io::read::limits;
use crate::io::read::settings::Settings;
use crate::io::read::text::numbers::parse_number_literal;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};

pub fn read<'a>(text: &str, settings: &'a Settings) -> Result<GraphBuilder<'a>> {
    let banner = text.lines().find(|line| line.to_lowercase().contains("%matrixmarket"));
    let banner = banner.unwrap_or_default().to_lowercase();
    let dense = banner.contains("array");
    // A matrix with a symmetry lists one triangle; a skew one leaves out the diagonal too.
    let triangle = ["symmetric", "hermitian"].iter().any(|word| banner.contains(word));
    let gap = usize::from(banner.contains("skew"));
    let first_row = |column| if triangle { column + gap } else { 0 };

    // The other triangle is added explicitly if it has different edges or weights.
    let is_mirrored = triangle && (settings.two_mode || gap > 0);
    let is_undirected = settings.two_mode || triangle && !is_mirrored;
    let direction = if is_undirected { Direction::Both } else { Direction::MatrixEntry };
    let size_of = |words: &[&str]| -> Result<Size> {
        let size = Size::parse(words, dense)?;
        let Size { rows, columns, .. } = size;
        if rows != columns && (triangle || !settings.two_mode) {
            return Err(Error::input(message!(
                "the matrix is {} by {}; give a square one or, if rows and columns are \
                 two kinds of player, a general one with {}",
                rows,
                columns,
                Setting::TwoMode
            )));
        }
        Ok(size)
    };

    let mut size = commented_size(text).map(|words| size_of(&words)).transpose()?;
    let (mut builder, mut actual_count, mut next) =
        (GraphBuilder::new(text, settings), 0, (first_row(0), 0));
    for_each_line(text, |words| {
        if words[0].starts_with('%') {
            return Ok(());
        }
        let Some(Size { rows, columns, .. }) = size else {
            size = Some(size_of(words)?);
            return Ok(());
        };
        let (row, column, parts) = match words {
            parts if dense => {
                let (row, column) = next;
                next = if row + 1 < rows {
                    (row + 1, column)
                } else {
                    (first_row(column + 1), column + 1)
                };
                (row as u32, column as u32, parts)
            }
            [row, column, parts @ ..] => {
                (parse_index(row, rows, "row")?, parse_index(column, columns, "column")?, parts)
            }
            _ => return Err(Error::input("write an entry here: a row, a column, perhaps a value")),
        };
        actual_count += 1;
        // A pattern has no value, and a complex one has two parts.
        let value = match parts {
            [] => "1",
            [value] => value,
            _ if settings.uses_weights() => {
                return Err(Error::input("a complex number is no weight; write real ones"));
            }
            [real, imaginary, ..] => {
                let is_zero = |part| parse_number_literal(part).map(|value| value == 0.into());
                if is_zero(real)? && is_zero(imaginary)? { "0" } else { "1" }
            }
        };
        let first_column = if settings.two_mode { rows as u32 } else { 0 };
        let number = builder.add_entry((row, first_column + column), direction, value)?;
        if is_mirrored && row != column {
            let negated = number.filter(|_| gap > 0).map(|number| (-&number).to_string());
            let value = negated.as_deref().unwrap_or(value);
            builder.add_entry((column, first_column + row), direction, value)?;
        }
        Ok(())
    })?;
    let Size { rows, columns, entries } =
        size.ok_or_else(|| Error::input("add the line with the matrix's size"))?;
    let cells = || (0..columns).map(|column| rows - first_row(column)).sum();
    let declared_count = entries.unwrap_or_else(cells);
    if actual_count != declared_count {
        return Err(count_mismatch_error(declared_count, actual_count, "value"));
    }
    if settings.two_mode {
        builder.ids = sides::numbered_ids([rows, columns], &builder)?;
    } else {
        builder.number_players(rows)?;
    }
    Ok(builder)
}

/// The words of the last comment, if they are a size line that matches the number of entries. Some
/// files comment it out for programs that read only edge lists.
fn commented_size(text: &str) -> Option<Vec<&str>> {
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
    let comment = lines().take_while(|line| line.starts_with('%')).last()?;
    let words: Vec<_> = comment.trim_start_matches('%').split_whitespace().collect();
    let entries = Size::parse(&words, false).ok()?.entries?;
    (entries == lines().filter(|line| !line.starts_with('%')).count()).then_some(words)
}

#[derive(Clone, Copy)]
struct Size {
    rows: usize,
    columns: usize,
    /// The number of entries, if the matrix is sparse.
    entries: Option<usize>,
}

impl Size {
    fn parse(words: &[&str], dense: bool) -> Result<Self> {
        let (rows, columns, entries) = match words {
            [rows, columns] if dense => (rows, columns, None),
            [rows, columns, entries] if !dense => (rows, columns, Some(entries)),
            _ => {
                let message = "write the size here: rows, columns and, if sparse, entries";
                return Err(Error::input(message));
            }
        };
        Ok(Self {
            rows: parse_count(rows, limits::PLAYERS, "players")?,
            columns: parse_count(columns, limits::PLAYERS, "players")?,
            entries: entries.map(|word| parse_count(word, limits::EDGES, "edges")).transpose()?,
        })
    }
}
