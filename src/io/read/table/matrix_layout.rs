//! Whether a table is an adjacency matrix, and where its labels and entries are.
//!
//! 1. Labels that stand both above and on the left make a matrix. If the two sets differ, that takes
//!    an option.
//! 2. Other labels on both sides, around entries that are not like ids, make two kinds of player.
//! 3. A square of numbers is a matrix if it is large, binary, symmetric or has an empty diagonal.

use super::declared::CommentMetadata;
use crate::io::read::settings::{Format, Settings};
use crate::io::read::sheet::{HEAD_ROWS, Row, Sheet, TITLE_ROWS, preview_error};
use crate::io::read::text::messages::{Hint, ambiguity_error, hint};
use crate::io::read::text::names::{self, NOMINEES, TOTALS, is_index, matches_any, normalize_name};
use crate::io::read::text::numbers::{Literal, is_numeric};
use crate::io::read::text::words::{is_missing, strip_zero_fraction};
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Argument, Setting};
use rustc_hash::FxHashSet;

/// The rows' labels are looked for in this many columns.
const LABEL_COLUMNS: usize = 3;
/// A larger square of numbers is no edge list.
const MAX_LIST_SIZE: usize = 6;
/// What people type into a matrix in place of 1 and 0.
const MARKS: [&str; 13] = ["x", "X", "×", "✓", "✔", "*", "•", "Y", "N", "y", "n", "T", "F"];

/// The position of the labels and entries of a matrix.
pub struct MatrixLayout<'a> {
    pub sheet: &'a Sheet<'a>,
    settings: &'a Settings,
    /// The first rows of entries. There is at least one.
    pub body: Vec<&'a Row>,
    /// The header, with a cell for every column of the body, or nothing.
    pub names: Vec<&'a str>,
    /// The cell count of a row, including its label.
    pub width: usize,
    /// The first column of entries: 1 if the rows have labels, or else 0.
    pub first_column: usize,
    pub is_two_mode: bool,
    /// Whether a row above the header also has words in most columns.
    has_words_above: bool,
}

/// A key that is equal for two spellings of a label. R converts `Ann Lee` to `Ann.Lee`, and `7` to
/// `X7`.
pub fn to_key(label: &str) -> String {
    match label.strip_prefix('X').unwrap_or(label) {
        number if is_numeric(number) => strip_zero_fraction(number).into(),
        _ => Some(normalize_name(label))
            .filter(|key| !key.is_empty())
            .unwrap_or_else(|| label.into()),
    }
}

/// Whether `cell` is a missing value or a dash, as on a diagonal or in an unused triangle.
pub fn is_missing_entry(cell: &str) -> bool {
    is_missing(cell) || cell == "-"
}

/// The layout of `sheet`, if it is a matrix and not a list.
pub fn detect_matrix<'a>(
    sheet: &'a Sheet,
    declared: &CommentMetadata,
    settings: &'a Settings,
) -> Result<Option<MatrixLayout<'a>>> {
    let is_forced = settings.input_format == Some(Format::Matrix);
    let is_declared = declared.format.is_some() || !declared.names.is_empty();
    if !is_forced && (settings.input_format.is_some() || settings.columns.is_some() || is_declared)
    {
        return Ok(None);
    }
    check_marks(sheet, settings)?;
    let Some(mut layout) = MatrixLayout::new(sheet, settings)? else {
        let error = Error::input("there is no matrix here; add a row for each player");
        return if is_forced { Err(error) } else { Ok(None) };
    };
    layout.check_numeric_corner()?;
    if let Some(column) =
        (0..LABEL_COLUMNS).find(|&column| layout.has_shared_labels(column, is_forced))
    {
        layout.first_column = 1;
        return layout.check_shared_labels(column, is_forced).map(|()| Some(layout));
    }
    let all_values =
        || (layout.first_column..layout.width).flat_map(|column| layout.iter_values(column));
    let has_entries = !layout.has_list_header() && all_values().all(|value| value.is_some());
    if !is_forced && !has_entries {
        return Ok(None);
    }
    let (size, is_binary) = (layout.width - layout.first_column, all_values().all(is_bit));
    let is_square = layout.body.len() <= size && layout.read_labels(0)?.len() == size;
    let value =
        |row: usize, column| layout.parse(layout.body[row].cell(layout.first_column + column));
    let known = 0..size.min(layout.body.len());
    let has_zero_diagonal = known.clone().all(|index| value(index, index) == Some(0.0));
    if layout.first_column == 1
        && !layout.names.is_empty()
        && !(is_square && layout.has_default_names())
    {
        let zero_count = all_values().filter(|&value| value == Some(0.0)).count();
        let is_sparse = is_index(layout.names[0]) || 4 * zero_count >= all_values().count();
        let has_words = layout.body.iter().all(|row| !is_numeric(row.cell(0)));
        let labels = FxHashSet::from_iter(layout.body.iter().map(|row| row.cell(0)));
        let is_likely = is_binary && size > 1 && (labels.len() > 2 || settings.two_mode)
            || size > 2
                && (has_words && is_sparse
                    || is_square && (has_zero_diagonal && size > 3 || settings.two_mode));
        // pandas numbers the rows and the columns of two edges as those of a matrix.
        if is_square && layout.names[1..] == ["0", "1"] && !is_forced {
            return Err(layout.error("this 2 by 2 table has two readings", format_hints()));
        }
        // A short edge list that ends in rows with one id has its last edge in place of a header.
        let is_list = layout.has_words_above || zero_count == all_values().count();
        if !(is_forced || is_likely && !is_list && labels.len() == layout.body.len()) {
            return Ok(None);
        }
        layout.is_two_mode = true;
        return layout.check_disjoint_labels(is_square, has_zero_diagonal).map(|()| Some(layout));
    }
    if is_forced && !is_square && !settings.two_mode {
        let cause =
            format!("the matrix has {} rows and {size} columns", layout.read_labels(0)?.len());
        return Err(
            layout.error(&cause, vec![hint(Setting::TwoMode, "they are two kinds of player")])
        );
    }
    let is_mirrored = |row| known.clone().all(|column| value(row, column) == value(column, row));
    let has_fractions =
        all_values().take(2 * size).any(|value| value.is_some_and(|value| value.fract() != 0.0));
    let is_regular =
        (size > 3 || has_fractions) && (has_zero_diagonal || known.clone().all(is_mirrored));
    let is_certain =
        size > MAX_LIST_SIZE || size > 2 && is_binary || is_regular || layout.has_default_names();
    match is_forced || is_square && size > 1 && is_certain {
        true => Ok(Some(layout)),
        false if !is_square || size < 2 || size == 2 && !is_binary && !has_zero_diagonal => {
            Ok(None)
        }
        false => {
            Err(layout
                .error(&format!("this {size} by {size} table has two readings"), format_hints()))
        }
    }
}

/// Rejects a table whose rows have a label and then only 0, 1, blanks and [`MARKS`], with marks in
/// several columns. A mark may be an edge, a missing value or the diagonal.
fn check_marks(sheet: &Sheet, settings: &Settings) -> Result<()> {
    let is_code = |cell: &str| settings.missing_codes().any(|code| code == cell);
    let is_mark = |cell: &str| MARKS.contains(&cell) && !is_code(cell);
    let is_entry = |cell: &str| {
        matches!(strip_zero_fraction(cell), "" | "0" | "1")
            || is_missing_entry(cell)
            || is_code(cell)
            || is_mark(cell)
    };
    let last_title = sheet.head.iter().rposition(|row| !row.cells().skip(1).all(is_entry));
    // The first row may be a header, even if its labels look like marks.
    let Some((top, body)) = sheet.head.split_at_checked(last_title.unwrap_or(0) + 1) else {
        return Ok(());
    };
    let marks = Vec::from_iter(body.iter().flat_map(|row| {
        let cells = row.cells().enumerate().skip(1);
        cells.filter(|(_, cell)| is_mark(cell)).map(move |(column, cell)| (row, column, cell))
    }));
    let is_matrix = top.len() <= TITLE_ROWS + 1
        && body.len() >= top.len().max(2)
        && marks.iter().any(|mark| mark.1 != marks[0].1);
    let Some(&(row, _, mark)) = marks.first().filter(|_| is_matrix) else { return Ok(()) };
    let cause = format!(
        "this seems to be a matrix, and its entry {} is not a number; replace it with 1 wherever it marks an edge",
        quoted(mark)
    );
    Err(row
        .error(ambiguity_error(cause, [hint(settings.missing_option([mark]), "it means no edge")])))
}

fn matrix_option() -> Argument {
    Setting::InputFormat.with_text("matrix")
}

fn format_hints() -> Vec<Hint> {
    vec![
        hint(matrix_option(), "it is a matrix"),
        hint(Setting::InputFormat.with_text("edges"), "it lists edges"),
    ]
}

fn is_bit(value: Option<f64>) -> bool {
    value == Some(0.0) || value == Some(1.0)
}

impl<'a> MatrixLayout<'a> {
    /// Finds the header and the labels that a matrix would have.
    fn new(sheet: &'a Sheet, settings: &'a Settings) -> Result<Option<Self>> {
        let full_width = sheet.head.iter().rfind(|row| row.width > 1).map_or(1, |row| row.width);
        let is_title = |row: &&Row| {
            !(row.width..=row.width + 1).contains(&full_width) || row.len() < full_width.min(2)
        };
        let rows = sheet.head.iter().skip_while(is_title);
        let body =
            Vec::from_iter(rows.filter(|row| !row.has_comment_mark || row.width + 1 >= full_width));
        let Some(&first) = body.first() else { return Ok(None) };
        let width = body.iter().map(|row| row.len()).fold(1, usize::max);
        let is_two_mode = settings.two_mode;
        let mut layout = Self {
            sheet,
            settings,
            body,
            names: Vec::new(),
            width,
            first_column: 0,
            is_two_mode,
            has_words_above: false,
        };
        let is_word = |cell: &str| layout.parse(cell).is_none();
        let has_words =
            |row: &&Row| 2 * row.cells().skip(1).filter(|cell| is_word(cell)).count() >= row.len();
        // A header of numbers has a corner and no repeats, or counts the columns.
        let has_corner =
            first.width < full_width || is_index(first.cell(0)) || is_word(first.cell(0));
        let is_distinct = FxHashSet::from_iter(first.cells().skip(1)).len() + 1 == first.len();
        let counts_from = |start| {
            first.cells().zip(start..).all(|(cell, index): (_, usize)| cell == index.to_string())
        };
        let has_numbers = match layout.body.len() > width + 1 {
            true => has_corner && is_distinct && (is_two_mode || is_index(first.cell(0))),
            false if has_corner && is_distinct => {
                is_two_mode || is_index(first.cell(0)) || layout.read_labels(0)?.len() == width
            }
            false => {
                (counts_from(0) || counts_from(1)) && layout.read_labels(0)?.len() == width + 1
            }
        };
        let last_words =
            layout.body[..layout.body.len() - 1].iter().take(TITLE_ROWS).rposition(has_words);
        let is_first = settings.header.unwrap_or(has_numbers || first.cells().skip(1).any(is_word));
        let header =
            last_words.filter(|_| settings.header != Some(false)).or(is_first.then_some(0));
        if let Some(index) = header.filter(|index| index + 1 < layout.body.len()) {
            let header = layout.body[index];
            layout.has_words_above = layout.body[..index].iter().any(has_words);
            layout.body.drain(..=index);
            let corner = (header.len() + 1 == width && header.width < full_width).then_some("");
            layout.names = corner.into_iter().chain(header.cells()).collect();
            layout.names.resize(width, "");
        }
        let is_short = layout.body.len() < width && layout.read_labels(0)?.len() + 1 == width;
        if let Some(corner) = layout.names.first_mut().filter(|corner| is_short && **corner == "0")
        {
            *corner = "";
        }
        let has_ids = layout.iter_values(0).any(|value| value > Some(1.0))
            && (1..width).all(|column| layout.iter_values(column).all(is_bit));
        let has_labels =
            layout.names.first().is_some_and(|corner| is_index(corner) || is_short || has_ids);
        layout.first_column = usize::from(
            width > 1 && (has_labels || layout.iter_values(0).all(|value| value.is_none())),
        );
        Ok(Some(layout))
    }

    /// Rejects a square with 0 in its corner, whose first row and column may be labels: they are the
    /// same distinct numbers, and either count from 1 or surround only 0 and 1.
    fn check_numeric_corner(&self) -> Result<()> {
        let first = self.body[0];
        let labels = Vec::from_iter(first.cells().skip(1));
        let is_undecided =
            self.settings.header.is_none() && self.names.is_empty() && self.first_column == 0;
        let are_alike =
            self.body[1..].iter().zip(&labels).all(|(row, label)| row.cell(0) == *label);
        let is_square = self.body.len() > 3 && self.body.len() <= self.width;
        if !(is_undecided && is_square && are_alike && first.cell(0) == "0") {
            return Ok(());
        }
        let is_counted = labels.iter().zip(1..).all(|(label, index)| label.parse() == Ok(index));
        let is_binary = (1..self.width).all(|column| self.iter_values(column).skip(1).all(is_bit));
        if FxHashSet::from_iter(&labels).len() < labels.len() || !is_counted && !is_binary {
            return Ok(());
        }
        let hints = vec![
            hint(Setting::Header.with_boolean(true), "they are"),
            hint(Setting::Header.with_boolean(false), "they are entries"),
        ];
        Err(self.error("the first row and column of this matrix may be labels", hints))
    }

    /// The approximate value of an entry. A blank, a gap and a code for a missing value are 0.
    fn parse(&self, cell: &str) -> Option<f64> {
        let is_absent = cell.is_empty()
            || is_missing_entry(cell)
            || self.settings.missing_codes().any(|code| code == cell);
        if is_absent {
            Some(0.0)
        } else {
            Some(Literal::parse_or_boolean(cell).ok()?.value.to_f64())
        }
    }

    fn iter_values(&self, column: usize) -> impl Iterator<Item = Option<f64>> {
        self.body.iter().map(move |row| self.parse(row.cell(column)))
    }

    /// Visits every row of entries.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let is_comment = |row: &Row| row.has_comment_mark && row.width + 1 < self.width;
        self.sheet
            .for_each(self.body[0].line, |row| if is_comment(row) { Ok(()) } else { visit(row) })
    }

    /// The line of every row, and its cell in `column`.
    pub fn read_labels(&self, column: usize) -> Result<Vec<(usize, String)>> {
        let mut labels = Vec::new();
        self.for_each_row(|row| {
            labels.push((row.line, row.cell(column).into()));
            self.sheet.budget.check_network(labels.len(), 0, false)
        })?;
        Ok(labels)
    }

    /// Whether the columns have the names that R gives by default: V1, V2, ... or X1, X2, ...
    pub fn has_default_names(&self) -> bool {
        let is_default = |name: &&str| name.strip_prefix(['V', 'X']).is_some_and(is_numeric);
        self.first_column == 1 && !self.names.is_empty() && self.names[1..].iter().all(is_default)
    }

    /// Whether the header is that of an edge list or a survey.
    fn has_list_header(&self) -> bool {
        let is_series = |pair: &[&str]| {
            names::find_pair_stem(pair[0], pair[1]).is_some_and(|stem| !stem.is_empty())
        };
        let is_list_name = |name: &&str| matches_any(name, NOMINEES) || is_index(name);
        let is_numbered = self.names == ["V1", "V2", "V3"];
        let has_others =
            self.names.iter().filter(|name| !name.contains(char::is_numeric)).count() > 1;
        names::find_end_columns(self.names.iter().copied()).is_some()
            || self.names.iter().take(HEAD_ROWS).skip(1).any(is_list_name)
            || self.names.get(2).is_some_and(|name| names::is_weight(name))
            || (has_others || self.width < 4 && !is_numbered)
                && self.names.windows(2).take(HEAD_ROWS).any(is_series)
    }

    /// Whether some labels of `column` also stand above later columns of entries.
    fn has_shared_labels(&self, column: usize, is_forced: bool) -> bool {
        let labels = Vec::from_iter(self.body.iter().map(|row| to_key(row.cell(column))));
        let find_row =
            |key: String| labels.iter().position(|label| *label == key && !key.is_empty());
        let shared = (column + 1..self.names.len())
            .filter_map(|other| Some((find_row(to_key(self.names[other]))?, other)));
        let shared = Vec::from_iter(shared);
        let values = || shared.iter().flat_map(|&(_, column)| self.iter_values(column));
        // Numeric labels can match by chance, so they need a corner cell, and must all match or
        // have entries unlike ids.
        let has_zero_diagonal = shared
            .iter()
            .all(|&(row, column)| self.parse(self.body[row].cell(column)) == Some(0.0));
        let is_whole =
            shared.len() == self.body.len() && (shared.len() > 2 || has_zero_diagonal || is_forced);
        let is_likely = is_whole
            || is_forced && self.first_column == 1 && column == 0
            || shared.len() > 2 && (has_zero_diagonal || values().all(is_bit));
        let has_word = shared.iter().any(|&(_, column)| !is_numeric(self.names[column]));
        let max_invalid =
            if is_whole && has_zero_diagonal { shared.len().pow(2) } else { shared.len() };
        let has_entries = 2 * values().filter(Option::is_none).count() < max_invalid;
        shared.len() > 1
            && has_entries
            && (has_word || is_likely && !is_numeric(self.names[column]))
    }

    /// Rejects columns beside the labels in `first_column` that hold no entries, and labels on one side only.
    fn check_shared_labels(&self, first_column: usize, is_forced: bool) -> Result<()> {
        let (rows, names) = (self.read_labels(first_column)?, &self.names);
        let row_keys = FxHashSet::from_iter(rows.iter().map(|(_, label)| to_key(label)));
        let column_keys =
            FxHashSet::from_iter(names[first_column + 1..].iter().map(|name| to_key(name)));
        let unmatched_rows =
            Vec::from_iter(rows.iter().filter(|(_, label)| !column_keys.contains(&to_key(label))));
        let is_unmatched = |column: usize| {
            column < first_column
                || column > first_column && !row_keys.contains(&to_key(names[column]))
        };
        let unmatched_columns =
            Vec::from_iter((0..names.len()).filter(|&column| is_unmatched(column)));
        let is_annotation = |&column: &usize| {
            column < first_column || self.iter_values(column).any(|value| value.is_none())
        };
        let annotations = Vec::from_iter(unmatched_columns.iter().copied().filter(is_annotation));
        // A repeated label has an error of its own.
        let has_repeats = FxHashSet::from_iter(rows.iter().map(|row| &row.1)).len() < rows.len();
        let is_decided = self.is_two_mode || is_forced || has_repeats;
        if annotations.is_empty()
            && (unmatched_columns.len() + unmatched_rows.len() == 0 || is_decided)
        {
            return Ok(());
        }
        let matrix = [self.sheet.drop_options(&[], &annotations), matrix_option().into()].concat();
        let lines = Vec::from_iter(unmatched_rows.iter().map(|(line, _)| *line));
        let mut hints = vec![
            hint(self.sheet.drop_options(&lines, &unmatched_columns), "those hold no players"),
            hint(matrix.clone(), "rows and columns name one set of players"),
            hint([matrix, Setting::TwoMode.into()].concat(), "they are two kinds of player"),
        ];
        let are_totals = unmatched_rows.iter().all(|(_, label)| matches_any(label, TOTALS));
        let are_numbers = names[first_column + 1..].iter().all(|name| is_numeric(name));
        hints.rotate_left(if are_totals { 0 } else { 1 + usize::from(are_numbers) });
        Err(self.error("this seems to be a matrix whose rows and columns differ", hints))
    }

    /// Rejects a square whose rows and columns have no label in common: they may be two spellings.
    fn check_disjoint_labels(&self, is_square: bool, has_zero_diagonal: bool) -> Result<()> {
        let has_totals = self.body.iter().any(|row| matches_any(row.cell(0), TOTALS));
        if !is_square || has_totals || self.settings.two_mode {
            return Ok(());
        }
        let is_counted = self.body.iter().all(|row| is_numeric(row.cell(0)));
        let header = self.sheet.head.iter().rfind(|row| row.line < self.body[0].line);
        let header = header.map_or(1, |row| row.line);
        let one_side = if is_counted {
            self.sheet.drop_options(&[], &[0])
        } else {
            self.sheet.drop_options(&[header], &[])
        };
        let mut hints = vec![
            hint(
                [matrix_option().into(), one_side].concat(),
                "they are the same players in one order",
            ),
            hint(vec![matrix_option(), Setting::TwoMode.into()], "they are two kinds of player"),
        ];
        hints.rotate_left(usize::from(!is_counted && !has_zero_diagonal));
        if self.body.iter().filter(|row| self.names[1..].contains(&row.cell(0))).count() > 1 {
            hints.insert(0, hint(matrix_option(), "equal labels are one player"));
        }
        Err(self.error("this matrix is square, but its rows and columns have other labels", hints))
    }

    fn error(&self, cause: &str, hints: Vec<Hint>) -> Error {
        preview_error(cause, hints, &self.names, self.body.iter().copied())
    }
}
