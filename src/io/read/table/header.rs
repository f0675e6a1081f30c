//! Detects the title and the header of a list, and the columns that they name.

use super::declared::CommentMetadata;
use crate::io::read::graph::GraphBuilder;
use crate::io::read::settings::Format;
use crate::io::read::sheet::{HEAD_ROWS, Row, Sheet, TITLE_ROWS, WHITESPACE};
use crate::io::read::text::messages::{ambiguity_error, columns_option, format_list, hint};
use crate::io::read::text::names::{
    self, NOMINEES, PLAYERS, find_end_columns, find_pair_stem, matches_any, normalize_name,
};
use crate::io::read::text::numbers::{Literal, is_numeric};
use crate::io::read::text::words::is_missing;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Setting, message};
use rustc_hash::FxHashSet;

pub struct Header<'a> {
    /// The line of the first data row.
    pub first_line: usize,
    /// The header row, unless the names are in a comment.
    pub row: Option<&'a Row>,
    /// One for each column, or none without a header.
    pub names: Vec<&'a str>,
    /// The cell count of the header, or else of the first edge.
    pub width: usize,
    /// The columns that the user or the header names as the ends.
    pub ends: Option<Vec<usize>>,
    /// The column of the groups within which ids are unique.
    pub group: Option<usize>,
    pub declared: CommentMetadata<'a>,
}

impl<'a> Header<'a> {
    pub fn find(
        sheet: &'a Sheet,
        declared: CommentMetadata<'a>,
        builder: &mut GraphBuilder,
    ) -> Result<Self> {
        let settings = builder.settings;
        let chosen =
            Vec::from_iter(settings.columns.iter().flatten().chain(&settings.more_columns));
        let chosen_names =
            Vec::from_iter(chosen.iter().filter(|name| name.parse::<usize>().is_err()));
        let has_names = |(index, row): &(usize, &Row)| match find_end_columns(row.cells()) {
            _ if !chosen_names.is_empty() => {
                chosen_names.iter().all(|name| names::find(name, row.cells()).is_some())
            }
            // Prose can hold "from" and "to" as well.
            Some(ends) if sheet.delimiter == WHITESPACE || row.has_comment_mark => {
                let next = sheet.head.get(index + 1).map_or(row.width, |next| next.width);
                ends == [0, 1] || next == row.width || next == row.width + 1 && row.is_quoted(0)
            }
            ends => ends.is_some(),
        };
        let rows = Vec::from_iter(sheet.head.iter().filter(|row| !row.has_comment_mark));
        let named = sheet.head.iter().enumerate().take(TITLE_ROWS + 1).find(has_names);
        let (row, top) = match (named, settings.header) {
            (_, Some(false)) => (None, 0),
            (Some((_, row)), _) => (Some(row), row.line),
            (None, Some(true)) => rows
                .iter()
                .find(|row| row.len() > 1)
                .map_or((None, 0), |row| (Some(*row), row.line)),
            (None, None) if settings.input_format == Some(Format::Sif) => (None, 0),
            (None, None) => infer_header(&rows, sheet.delimiter),
        };
        let first_line = top + usize::from(row.is_some());
        let [title, body] = [0..top, first_line..usize::MAX].map(|lines| {
            Vec::from_iter(rows.iter().copied().filter(|row| lines.contains(&row.line)))
        });
        check_title(&title, row, top, &body)?;
        builder.notes.add_count("skipped_rows", title.len(), "skipped # title row(s)");

        let skips_first = (!chosen.is_empty() && chosen_names.is_empty())
            .then(|| chosen.iter().all(|number| *number != "1"));
        let corner =
            row.map_or(Ok(false), |row| has_row_names(row, &body, skips_first))?.then_some("");
        let names = row
            .map_or(declared.names.clone(), |row| corner.into_iter().chain(row.cells()).collect());
        let first = row.or(body.iter().copied().find(|row| row.len() > 1)).or(sheet.head.first());
        let width = first.map_or(2, |row| row.width) + corner.iter().len();
        let ends = find_end_columns(names.iter().copied())
            .filter(|_| named.is_some() || row.is_none())
            .map(Vec::from);
        let mut header = Self { first_line, row, names, width, ends, group: None, declared };
        let width = body.iter().map(|row| row.width).fold(width.max(2), usize::max);
        let mut taken = FxHashSet::from_iter(
            header.ends.iter().flatten().copied().filter(|_| chosen.is_empty()),
        );
        let mut find = |name: &str, option: Setting| {
            header.column(name).filter(|&column| column < width && taken.insert(column)).ok_or_else(
                || {
                    let names = format_list(row.or(first).iter().flat_map(|row| row.cells()));
                    Error::input(message!(
                        "{} is no free column; choose {} among {}, or by a number from 1 to {}",
                        quoted(name),
                        option,
                        names,
                        width
                    ))
                },
            )
        };
        let ends =
            chosen.iter().map(|name| find(name, Setting::Columns)).collect::<Result<Vec<_>>>()?;
        header.group =
            settings.group_by.as_deref().map(|name| find(name, Setting::GroupBy)).transpose()?;
        header.ends = Some(ends).filter(|ends| ends.len() > 1).or(header.ends);
        Ok(header)
    }

    /// The column that a user means by a name or a number.
    pub fn column(&self, name: &str) -> Option<usize> {
        let by_number = name.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        by_number.or_else(|| names::find(name, self.names.iter().copied()))
    }

    /// Whether `row` has the shape of an edge.
    pub fn fits(&self, row: &Row) -> bool {
        row.len() > 1 && (row.len()..=row.width).contains(&self.width)
    }

    /// The first column that does not number the rows.
    pub fn start(&self) -> usize {
        let indexes = self.names.iter().take_while(|name| names::is_index(name)).count();
        indexes.min(self.width.saturating_sub(2))
    }

    /// The name of `column`, or else its number from 1.
    pub fn label(&self, column: usize) -> String {
        let name = self.names.get(column).filter(|name| !name.is_empty() && !is_numeric(name));
        name.map_or_else(|| (column + 1).to_string(), |name| name.to_string())
    }
}

fn has_words(row: &&Row) -> bool {
    row.cells().take(2).any(|cell| !is_numeric(cell))
}

/// Rejects a `title` above line `top` that could be data. A title is unambiguous if an empty line
/// follows it, its width differs from the `header`'s, or it is text above a numeric `body`.
fn check_title(title: &[&Row], header: Option<&Row>, top: usize, body: &[&Row]) -> Result<()> {
    let is_narrower = |last: &Row| header.is_some_and(|header| last.len() != header.len());
    let is_above_numbers = title.iter().all(has_words) && !body.iter().any(has_words);
    let last =
        title.last().filter(|last| last.line + 1 == top && !is_narrower(last) && !is_above_numbers);
    last.map_or(Ok(()), |last| {
        let hints = [
            hint(Setting::SkipLines.with_number(&last.line), "it is"),
            hint(Setting::Header.with_boolean(false), "it is data"),
        ];
        Err(last.error(ambiguity_error("this row could be a title", hints)))
    })
}

/// R's `write.table` names each row, and leaves the header one cell short. Without its quotes, the
/// last column may be the one that has no name, unless the user's choice `skips_first` decides.
fn has_row_names(header: &Row, body: &[&Row], skips_first: Option<bool>) -> Result<bool> {
    let mut seen = FxHashSet::default();
    let is_named = body.iter().all(|row| row.width == header.width + 1 && seen.insert(row.cell(0)));
    if !is_named || body.iter().all(|row| row.len() <= header.width) {
        return Ok(false);
    }
    let is_quoted = header.is_quoted(0) && body.iter().all(|row| row.is_quoted(0));
    let hints = [
        hint(columns_option(&[1, 2]), "column 1 names the rows"),
        hint(columns_option(&[0, 1]), "it holds players"),
    ];
    let known = is_quoted.then_some(true).or(skips_first).or((body.len() < 2).then_some(false));
    known.ok_or_else(|| header.error(ambiguity_error("the header is one cell short", hints)))
}

/// Infers a header from a row whose cell types differ from the rows below. Returns it and the first
/// line after any title.
fn infer_header<'a>(rows: &[&'a Row], delimiter: char) -> (Option<&'a Row>, usize) {
    let Some(last) = rows.iter().rfind(|row| row.len() > 1) else { return (None, 0) };
    let worded_count = rows.iter().take_while(|row| has_words(row) || row.len() == 1).count();
    let is_numbered = worded_count <= rows.len() / 2 && !rows[worded_count..].iter().any(has_words);
    // R's is one cell short of the rows, which start with their numbers.
    let is_short_header = |row: &Row| {
        let is_pair = delimiter != WHITESPACE || find_pair_stem(row.cell(0), row.cell(1)).is_some();
        let is_plain = is_pair && !is_numeric(row.cell(0)) && is_numeric(last.cell(0));
        row.len() > 1 && row.width + 1 == last.width && (row.is_quoted(0) || is_plain)
    };
    let is_title = |pair: &&[&Row]| {
        let (row, is_set_apart) = (pair[0], pair[1].line > pair[0].line + 1);
        let is_prose = delimiter != WHITESPACE && row.len() == 1 && row.cell(0).contains(' ');
        let is_other = row.len() == 1 || row.width != last.width && !is_short_header(row);
        is_prose || is_other && !is_numeric(row.cell(0)) && (is_set_apart || is_numbered)
    };
    let title_count = rows.windows(2).take(TITLE_ROWS).take_while(is_title).count();
    let (first, below) = (rows[title_count], &rows[title_count + 1..]);
    let cells = |column| {
        let cells = below.iter().map(move |row| row.cell(column));
        cells.filter(|cell| !cell.is_empty() && !is_missing(cell))
    };
    // Numbers, dates and times, and lists of them.
    let is_numeric_like = |cell: &str| {
        let has_digits = cell.contains(char::is_numeric) && !cell.starts_with(char::is_alphabetic);
        has_digits && cell.chars().all(|letter| "0123456789-−+.,:/ TZe;|[]".contains(letter))
    };
    let is_numeric_header = |column| {
        let name = first.cell(column);
        let is_value = is_numeric_like(name)
            || is_missing(name)
            || matches!(name, "inf" | "n/a" | "#DIV/0!" | "#VALUE!" | "#REF!" | "#NUM!" | "#NAME?")
            || Literal::parse_or_boolean(name).is_ok();
        name.contains(char::is_alphabetic)
            && !is_value
            && cells(column).count() > 0
            && cells(column).all(is_numeric_like)
    };
    let numeric_header_count = (0..first.len()).filter(|&column| is_numeric_header(column)).count();
    // A word for players, or the stem of two paired names, that no id below resembles.
    let has_stem = (0..first.len().min(HEAD_ROWS)).any(|column| {
        let stem =
            (1..=2).find_map(|step| find_pair_stem(first.cell(column), first.cell(column + step)));
        let stem = stem.filter(|stem| {
            stem.len() > 4 || matches_any(stem, PLAYERS) || matches_any(stem, NOMINEES)
        });
        let word = Some(normalize_name(first.cell(column))).filter(|word| match column {
            0 => word.len() > 1 && PLAYERS.split(' ').any(|known| known == word),
            _ => word.strip_suffix('s').is_some_and(|word| matches_any(word, NOMINEES)),
        });
        let resembles = |stem: &str, id| {
            normalize_name(id)
                .strip_prefix(stem)
                .is_some_and(|rest| rest.len() < 2 || is_numeric(rest))
        };
        stem.or(word).is_some_and(|stem| {
            !cells(column).chain(cells(column + 1)).any(|id| resembles(&stem, id))
        })
    });
    // pandas numbers the columns that have no names.
    let is_pandas = (0..).zip(first.cells()).all(|(index, cell)| cell.parse() == Ok(index))
        && !cells(0).chain(cells(1)).any(is_numeric);
    let has_index = first.len() > 2 && names::is_index(first.cell(0)) || is_short_header(first);
    let differs = numeric_header_count > usize::from(first.len() == 2) || is_pandas || has_index;
    // A row on its own is an edge, unless it is like `ego,friend1,friend2`.
    let is_header = first.len() > 1
        && match below.is_empty() {
            true => has_stem && first.len() > 2,
            false => {
                differs || has_stem || names::are_end_and_quantity(first.cell(0), first.cell(1))
            }
        };
    (is_header.then_some(first), if is_header || title_count > 0 { first.line } else { 0 })
}
