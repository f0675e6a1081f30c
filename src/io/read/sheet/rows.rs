//! The rows of a table, without its blank rows, comments and stray spaces.

use crate::io::read::limits::MemoryBudget;
use crate::io::read::text::numbers::is_numeric;
use crate::io::read::text::offset;
use crate::io::read::text::words::{self, normalize_unicode, words};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::MessagePart;
use csv_core::ReadFieldResult;
use std::collections::BTreeSet;

/// The delimiter that stands for any run of spaces and tabs.
pub const WHITESPACE: char = ' ';
/// The number of leading rows used to detect the layout.
pub const HEAD_ROWS: usize = 100;
/// The maximum number of rows above a header.
pub const TITLE_ROWS: usize = 10;
/// A sample has this many blocks of rows, spread over the file, since the start of a sorted file is
/// not representative.
const SAMPLE_BLOCKS: usize = 8;
const BLOCK_ROWS: usize = 256;
/// A sample of long rows ends early, at this size.
const MAX_SAMPLE_BYTES: usize = 4 << 20;

#[derive(Clone, Default)]
pub struct Row {
    pub line: usize,
    /// The number of cells, empty ones at the end included.
    pub width: usize,
    /// Whether it starts like `#name`, and so may be a comment.
    pub has_comment_mark: bool,
    /// The networkx dictionary at its end, or nothing.
    data: String,
    /// A bit mask of the first cells that were quoted.
    quoted: u64,
    text: String,
    ends: Vec<usize>,
}

impl Row {
    /// The number of cells up to the last that is not empty.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Empty past the end.
    pub fn cell(&self, column: usize) -> &str {
        let start = column.checked_sub(1).and_then(|before| self.ends.get(before)).unwrap_or(&0);
        self.ends.get(column).map_or("", |&end| &self.text[*start..end])
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// The keys and values of the networkx dictionary at its end.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        words::dictionary_items(&self.data)
    }

    /// The bytes that it holds.
    fn heap_size(&self) -> usize {
        self.text.len() + self.data.len() + size_of_val(&self.ends[..])
    }

    pub fn is_quoted(&self, column: usize) -> bool {
        self.quoted >> column.min(63) & 1 == 1
    }

    pub fn error(&self, message: impl MessagePart) -> Error {
        Error::input(message).at(format_args!("line {}", self.line))
    }

    /// The row with only the columns for which `is_kept` holds.
    pub(super) fn filter_columns(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let Self { line, has_comment_mark, .. } = *self;
        let mut row = Self { line, has_comment_mark, data: self.data.clone(), ..Self::default() };
        for column in (0..self.width).filter(|&column| is_kept(column)) {
            row.push(self.cell(column), self.is_quoted(column), &mut 0);
        }
        row
    }

    fn push(&mut self, cell: &str, quoted: bool, margin: &mut usize) {
        let cell = cell.trim();
        if *margin > 0 && cell.is_empty() {
            *margin -= 1;
            return;
        }
        *margin = 0;
        if !cell.is_empty() {
            self.ends.resize(self.width, self.text.len());
            self.text.push_str(&normalize_unicode(cell));
            self.ends.push(self.text.len());
        }
        self.quoted |= u64::from(quoted) << self.width.min(63);
        self.width += 1;
    }
}

pub struct Sheet<'a> {
    /// Ends in a line feed.
    pub text: &'a str,
    pub delimiter: char,
    /// The first rows.
    pub head: Vec<Row>,
    first_line: usize,
    /// The number of empty columns on the left.
    margin: usize,
    pub(super) dropped: Dropped,
    pub budget: MemoryBudget,
}

impl<'a> Sheet<'a> {
    pub fn new(
        text: &'a str,
        first_line: usize,
        delimiter: char,
        budget: MemoryBudget,
    ) -> Result<Self> {
        if !delimiter.is_ascii() || ['"', '\n', '\r'].contains(&delimiter) {
            return Err(Error::input(format!("{delimiter:?} cannot be a delimiter; use a comma")));
        }
        let (head, margin, dropped) = Default::default();
        let mut sheet = Self { text, delimiter, head, first_line, margin, dropped, budget };
        sheet.head = sheet.first_rows()?;
        let indents = sheet.head.iter().filter(|row| row.len() > 1);
        let indents = indents.map(|row| row.cells().take_while(|cell| cell.is_empty()).count());
        sheet.margin = indents.min().unwrap_or(0);
        if sheet.margin > 0 {
            sheet.head = sheet.first_rows()?;
        }
        Ok(sheet)
    }

    pub(super) fn first_rows(&self) -> Result<Vec<Row>> {
        let (mut rows, mut head, mut size) = (self.rows(), Vec::new(), 0);
        while let Some(row) = rows.next()?.filter(|_| head.len() < HEAD_ROWS) {
            size += row.heap_size();
            self.budget.check_rows(size).map_err(|error| row.error(error))?;
            head.push(row.clone());
        }
        Ok(head)
    }

    /// Visits the rows from `line` on.
    pub fn for_each(&self, line: usize, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let mut rows = self.rows();
        while let Some(row) = rows.next()? {
            if row.line >= line {
                visit(row)?;
            }
        }
        Ok(())
    }

    /// A sample of the rows from `line` on that have no comment mark; all of them in a short table.
    pub fn sample(&self, line: usize) -> Result<Vec<Row>> {
        let (mut rows, mut sample, mut size) = (self.rows(), Vec::new(), 0);
        for block in 1..=SAMPLE_BLOCKS {
            while sample.len() < block * BLOCK_ROWS {
                match rows.next() {
                    Ok(Some(row)) if size < MAX_SAMPLE_BYTES => {
                        size += if row.line >= line { row.heap_size() } else { 0 };
                        sample.extend(
                            (row.line >= line && !row.has_comment_mark).then(|| row.clone()),
                        )
                    }
                    Err(error) if block == 1 => return Err(error),
                    // A later block may have started inside quotes.
                    _ => return Ok(sample),
                }
            }
            let ahead = (self.text.len() / SAMPLE_BLOCKS * block)
                .saturating_sub(offset(self.text, rows.rest));
            let passed = &rows.rest.as_bytes()[..ahead];
            rows.line += memchr::memchr_iter(b'\n', passed).count();
            rows.rest = &rows.rest[memchr::memrchr(b'\n', passed).map_or(0, |end| end + 1)..];
        }
        Ok(sample)
    }

    fn rows(&self) -> Rows<'_> {
        let csv = csv_core::ReaderBuilder::new().delimiter(self.delimiter as u8).build();
        let (row, buffer) = Default::default();
        Rows { sheet: self, rest: self.text, line: self.first_line, row, csv, buffer }
    }
}

struct Rows<'a> {
    sheet: &'a Sheet<'a>,
    rest: &'a str,
    line: usize,
    row: Row,
    csv: csv_core::Reader,
    buffer: Vec<u8>,
}

impl Rows<'_> {
    fn next(&mut self) -> Result<Option<&Row>> {
        while self.advance()? {
            if self.sheet.dropped.filter_row(&mut self.row) {
                return Ok(Some(&self.row));
            }
        }
        Ok(None)
    }

    /// Splits the next row that has a cell, if there is one.
    fn advance(&mut self) -> Result<bool> {
        while let Some((line, below)) = self.rest.split_once('\n') {
            let (cells, data) = split_dictionary(line);
            let (row, mut margin) = (&mut self.row, self.sheet.margin);
            row.text.clear();
            row.ends.clear();
            data.clone_into(&mut row.data);
            (row.line, row.has_comment_mark) = (self.line, starts_with_comment_mark(line));
            (row.width, row.quoted) = (0, 0);
            // Tab-separated numbers have an occasional line with a space in place of the tab.
            let lost_tab = || !cells.contains('\t') && words(cells).all(is_numeric);
            if is_comment(line) {
            } else if self.sheet.delimiter == WHITESPACE
                || self.sheet.delimiter == '\t' && lost_tab()
            {
                let ends_row =
                    |position, word: &str| word == "#" || position >= 2 && word.starts_with('#');
                let words = words(cells)
                    .enumerate()
                    .take_while(|&(position, word)| !ends_row(position, word));
                let is_quoted = |word| cells[..offset(cells, word)].ends_with('"');
                words.for_each(|(_, word)| row.push(word, is_quoted(word), &mut margin));
            } else if cells.contains('"') {
                self.quoted_row(margin)?;
                if self.row.len() > 0 {
                    return Ok(true);
                }
                continue;
            } else {
                words::cells(cells, self.sheet.delimiter)
                    .for_each(|cell| row.push(cell, false, &mut margin));
            }
            (self.rest, self.line) = (below, self.line + 1);
            if self.row.len() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A row with quotes, which may run over several lines.
    fn quoted_row(&mut self, mut margin: usize) -> Result<()> {
        let mut rest = self.rest.as_bytes();
        let (mut chunk, mut quoted) = ([0; 256], false);
        loop {
            if self.buffer.is_empty() {
                rest = &rest[rest.iter().take_while(|&&byte| byte == b' ').count()..];
                quoted = rest.starts_with(b"\"");
            }
            let (outcome, read, written) = self.csv.read_field(rest, &mut chunk);
            rest = &rest[read..];
            self.buffer.extend(&chunk[..written]);
            match outcome {
                ReadFieldResult::OutputFull => {}
                ReadFieldResult::Field { record_end } => {
                    self.row.push(&String::from_utf8_lossy(&self.buffer), quoted, &mut margin);
                    self.buffer.clear();
                    if record_end {
                        break;
                    }
                }
                _ => return Err(self.row.error("a quote opens here and never closes; close it")),
            }
        }
        let (row, below) = self.rest.split_at(self.rest.len() - rest.len());
        (self.rest, self.line) = (below, self.line + row.matches('\n').count());
        Ok(())
    }
}

pub const COMMENT_MARKS: [char; 2] = ['#', '%'];

pub fn starts_with_comment_mark(line: &str) -> bool {
    line.trim_start().starts_with(COMMENT_MARKS)
}

/// Whether `line` starts with a comment mark that is not the start of a name.
pub fn is_comment(line: &str) -> bool {
    let after = line.trim_start().strip_prefix(COMMENT_MARKS).map(|rest| rest.chars().next());
    after.is_some_and(|next| {
        next.is_none_or(|next| next.is_whitespace() || COMMENT_MARKS.contains(&next))
    })
}

/// The cells of `line`, and the dictionary like `{'weight': 2}` that networkx writes after them.
pub fn split_dictionary(line: &str) -> (&str, &str) {
    if !line.trim_end().ends_with('}') {
        return (line, "");
    }
    let opens = |&(start, _): &(usize, &str)| line[start + 1..].starts_with(['\'', '"', '}']);
    let split = line.match_indices('{').find(opens).and_then(|(start, _)| {
        Some((line[..start].strip_suffix([' ', '\t', ',', ';', '|'])?, line[start..].trim_end()))
    });
    split.unwrap_or((line, ""))
}

/// The rows and columns that iteration skips.
#[derive(Default)]
pub(super) struct Dropped {
    pub lines: BTreeSet<usize>,
    pub columns: BTreeSet<usize>,
    /// The line of a header that has no cell above the rows' names, as R writes it.
    pub short_header: Option<usize>,
}

impl Dropped {
    /// Removes the dropped columns from `row`, and returns whether the row is kept.
    #[inline]
    pub fn filter_row(&self, row: &mut Row) -> bool {
        if !self.columns.is_empty() {
            let shift = usize::from(self.short_header == Some(row.line));
            *row = row.filter_columns(|column| !self.columns.contains(&(column + shift)));
        }
        row.len() > 0 && !self.lines.contains(&row.line)
    }
}
