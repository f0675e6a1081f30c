//! Whether a row like `#rust alice` is a comment, or an edge from the player `#rust`.

use super::header::Header;
use crate::io::read::settings::Format;
use crate::io::read::sheet::{COMMENT_MARKS, Row, Sheet, is_comment};
use crate::io::read::text::messages::{ambiguity_error, hint};
use crate::io::read::text::numbers::is_numeric;
use crate::runtime::error::{Result, quoted};
use crate::runtime::message::Setting;
use rustc_hash::FxHashSet;

/// How many marked rows are examined.
const MAX_MARKED_ROWS: usize = 1000;

/// Whether rows that start with a comment mark and are as wide as an edge are comments. They are
/// edges if some second endpoint also starts with a mark. They are comments if the ids are numeric,
/// or if they precede the data and name no player.
pub fn are_comments(sheet: &Sheet, header: &Header, [from, to]: [usize; 2]) -> Result<bool> {
    let (text, mut marks) = (sheet.text, memchr::memchr2_iter(b'#', b'%', sheet.text.as_bytes()));
    let starts_line = |offset: usize| {
        let before = text[..offset].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    };
    if header.declared.format == Some(Format::AdjacencyList)
        || !marks.any(|offset| starts_line(offset) && !is_comment(&text[offset..]))
    {
        return Ok(true);
    }
    let (mut marked_rows, mut ids) = (Vec::<(Row, bool)>::new(), FxHashSet::default());
    sheet.for_each(header.first_line, |row| {
        if !row.has_comment_mark {
            ids.extend([from, to].map(|end| row.cell(end).to_owned()));
        } else if header.fits(row) && marked_rows.len() < MAX_MARKED_ROWS {
            marked_rows.push((row.clone(), ids.is_empty() && header.row.is_none()));
        }
        Ok(())
    })?;
    let mut known_ids =
        ids.iter().map(String::as_str).chain(marked_rows.iter().map(|(row, _)| row.cell(to)));
    if !marked_rows.is_empty()
        && (ids.is_empty() || known_ids.any(|id| id.starts_with(COMMENT_MARKS)))
    {
        return Ok(false);
    }
    let are_numbers = ids.iter().all(|id| is_numeric(id));
    let ambiguous = marked_rows.iter().find(|(row, is_above_data)| {
        let [from, to] = [from, to].map(|end| row.cell(end).trim_start_matches(COMMENT_MARKS));
        match are_numbers {
            // As in a spreadsheet's `#N/A,7`.
            true => is_numeric(to) && !is_numeric(from),
            false => !is_above_data || ids.contains(from) || ids.contains(to),
        }
    });
    ambiguous.map_or(Ok(true), |(row, _)| {
        let hints = [
            hint(Setting::Comments.with_boolean(true), "it starts a comment"),
            hint(Setting::Comments.with_boolean(false), "it is a player"),
        ];
        Err(row.error(ambiguity_error(format!("{} has two readings", quoted(row.cell(0))), hints)))
    })
}
