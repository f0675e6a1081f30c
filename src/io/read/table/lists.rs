//! Edge lists and lists of neighbours, row by row, once their layout is known.

use super::ends::ListLayout;
use super::header::Header;
use super::row_checks::{RowChecker, RowSummary};
use super::sample::{MIN_ROWS, Sample};
use super::{comments, dyads, player_ids};
use crate::io::read::graph::attributes::Kind;
use crate::io::read::graph::ids::IdInterner;
use crate::io::read::graph::{Direction, GraphBuilder, sides};
use crate::io::read::limits;
use crate::io::read::settings::{Format, NO_OTHER_CODES};
use crate::io::read::sheet::{PUNCTUATION, Row, WHITESPACE};
use crate::io::read::text::messages::{
    ambiguity_error, columns_option, format_list, hint, unweighted_hint,
};
use crate::io::read::text::names;
use crate::io::read::text::numbers::{Literal, is_numeric};
use crate::io::read::text::words::{is_missing, parts, strip_zero_fraction};
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Setting, message};
use rustc_hash::FxHashSet;

/// An unnamed column that counts this many rows from 1 numbers them. A shorter one may hold weights.
const MIN_NUMBERED_ROWS: usize = 8;
/// Names of a column that declares each edge's direction.
const TYPE_NAMES: [&str; 4] = ["directed", "type", "edge type", "direction"];

pub fn read(sample: &Sample, layout: &ListLayout, builder: &mut GraphBuilder) -> Result<()> {
    let (Sample { sheet, header, .. }, settings) = (sample, builder.settings);
    let (format, ends) = (layout.format, &layout.columns[..]);
    let has_comments = settings
        .comments
        .map_or_else(|| comments::are_comments(sheet, header, [ends[0], ends[1]]), Ok)?;
    let is_data = |row: &Row| {
        !row.has_comment_mark || !has_comments && (header.fits(row) || format != Format::Edges)
    };
    let body = Vec::from_iter(
        sheet.head.iter().filter(|row| row.line >= header.first_line && is_data(row)),
    );
    let first = *body
        .first()
        .ok_or_else(|| Error::input("there are only comments or a header; add the edges"))?;

    let mut list = ListReader::new(sample, layout, &body, builder);
    match (format, &body[..]) {
        (Format::EdgeRows, [top, bottom]) if top.len() == bottom.len() => {
            for column in ends[0]..top.len() {
                let from = list.find_player(top, (column, top.cell(column)), 0)?;
                let to = list.find_player(bottom, (column, bottom.cell(column)), 1)?;
                from.zip(to).map(|ends| list.builder.add_edge(ends, list.direction)).transpose()?;
            }
        }
        (Format::EdgeRows, _) => return Err(first.error("give exactly two rows, of one length")),
        _ => {
            // Concatenated files repeat their header. But its names may be players too.
            let (names, mut repeats) =
                (header.row.filter(|row| !row.cells().all(is_numeric)), Vec::new());
            sheet.for_each(header.first_line, |row| {
                match names.is_some_and(|names| names.cells().eq(row.cells())) {
                    true => repeats.push(row.line),
                    false if is_data(row) => list.add_row(row)?,
                    false => {}
                }
                Ok(())
            })?;
            match names
                .filter(|names| ends.iter().any(|&end| list.ids.find(names.cell(end)).is_some()))
            {
                Some(names) => repeats.iter().try_for_each(|_| list.add_row(names))?,
                None => list.builder.notes.add_count(
                    "skipped_rows",
                    repeats.len(),
                    "skipped # repeated header(s)",
                ),
            }
        }
    }
    list.finish(first)
}

struct ListReader<'a, 'settings> {
    sample: &'a Sample<'a>,
    layout: &'a ListLayout,
    builder: &'a mut GraphBuilder<'settings>,
    ids: IdInterner,
    is_pairs: bool,
    is_two_mode: bool,
    /// Whether an unquoted `NA` is a missing value. Among other unquoted names, it may be Namibia.
    has_missing_values: bool,
    /// Whether the rows are like `1: 2 3`.
    has_colons: bool,
    direction: Direction,
    /// The column that says whether an edge is directed, as Gephi's `Type` does.
    type_column: Option<usize>,
    /// In a survey, the columns of weights or signs.
    survey_weights: Vec<usize>,
    /// The columns beside the ends, each with the index of its attribute.
    attributes: Vec<(usize, usize)>,
    /// Under a `weight` of the form `AB,BA`: the column of the weight from the second end to the first.
    reverse_column: Option<usize>,
    /// The codes for a missing value that were found in place of an id.
    found_codes: FxHashSet<String>,
    /// The rows with one id, and the last row.
    single_id_rows: Vec<RowSummary>,
    last_row: Option<RowSummary>,
}

impl<'a, 'settings> ListReader<'a, 'settings> {
    fn new(
        sample: &'a Sample,
        layout: &'a ListLayout,
        body: &[&Row],
        builder: &'a mut GraphBuilder<'settings>,
    ) -> Self {
        let (header, settings, ends) = (sample.header, builder.settings, &layout.columns);
        let is_pairs = layout.format == Format::Edges && ends.len() == 2;
        let is_unquoted_name = |row: &Row, end: usize| {
            let id = row.cell(end);
            !(row.is_quoted(end) || is_numeric(id) || is_missing(id) || id.is_empty())
        };
        let has_unquoted_names =
            body.iter().any(|row| ends.iter().any(|&end| is_unquoted_name(row, end)));
        let mut list = Self {
            sample,
            layout,
            builder,
            ids: IdInterner::default(),
            is_pairs,
            is_two_mode: settings.two_mode || header.declared.two_mode,
            has_missing_values: !has_unquoted_names
                || layout.format != Format::Sif && !is_pairs && !settings.has_no_other_codes(),
            has_colons: layout.format == Format::AdjacencyList
                && body.iter().all(|row| row.cell(0).ends_with(':')),
            direction: header.declared.direction.unwrap_or(Direction::Unstated),
            type_column: TYPE_NAMES
                .iter()
                .find_map(|name| names::find(name, header.names.iter().copied())),
            survey_weights: Vec::from_iter((0..header.names.len()).filter(|&column| {
                let stem = names::stem(header.names[column]);
                !is_pairs
                    && !settings.unweighted
                    && (names::is_weight(&stem) || names::is_sign(&stem))
            })),
            attributes: Vec::new(),
            reverse_column: None,
            found_codes: FxHashSet::default(),
            single_id_rows: Vec::new(),
            last_row: None,
        };
        if is_pairs {
            list.declare_attributes();
        }
        list
    }

    fn declare_attributes(&mut self) {
        let (Sample { header, columns, .. }, ends) = (self.sample, &self.layout.columns);
        let (weight, attributes) =
            (self.builder.settings.weight.as_deref(), &mut self.builder.attributes);
        let names = weight
            .filter(|weight| !header.names.contains(weight))
            .and_then(|weight| weight.split_once(','));
        if let Some((forward, backward)) = names
            .and_then(|(forward, backward)| header.column(forward).zip(header.column(backward)))
        {
            let name = [forward, backward].map(|column| header.label(column)).join(",");
            self.attributes.push((forward, attributes.declare(&name, &name, Kind::Chosen)));
            self.reverse_column = Some(backward);
            return;
        }
        let after_ends = ends[0].max(ends[1]) + 1;
        let min_width = if header.names.is_empty() { after_ends + 1 } else { 0 };
        let width = header.width.max(columns.len()).max(min_width);
        for column in (0..width.min(limits::ATTRIBUTES))
            .filter(|column| !ends.contains(column) && header.group != Some(*column))
        {
            let (label, key) = (header.label(column), (column + 1).to_string());
            let is_metadata = columns.get(column).is_some_and(|values| {
                let min_rows =
                    if values.ids.contains("0") { MIN_ROWS + 1 } else { MIN_NUMBERED_ROWS };
                values.has_times() || values.counts_rows() && values.cells.len() >= min_rows
            });
            let kind = match column == after_ends {
                _ if label != key => Kind::from_name(&label),
                _ if is_metadata || column < header.start() => Kind::Metadata,
                true => Kind::Synonym,
                // KONECT has a timestamp in this column.
                false if header.declared.direction.is_some() && column == after_ends + 1 => {
                    Kind::Metadata
                }
                false => Kind::Other,
            };
            self.attributes.push((column, attributes.declare(&label, &key, kind)));
        }
    }

    fn add_row(&mut self, row: &Row) -> Result<()> {
        let (layout, ends) = (self.layout, &self.layout.columns);
        let to_cell = |column| (column, row.cell(column));
        if layout.has_list_cells {
            let split = |column| parts(row.cell(column)).map(move |id| (column, id));
            return self.add_edges(row, (ends[1]..row.len()).flat_map(split));
        } else if layout.format != Format::Edges {
            return self.add_edges(row, (ends[1]..row.len()).map(to_cell));
        }
        let weights = self.survey_weights.iter().map(|&column| row.cell(column));
        let is_negative = |text: &&str| text.starts_with('-') && is_numeric(text);
        if let Some(text) =
            weights.filter(is_negative).find(|text| !self.builder.attributes.is_code(text, None))
        {
            let cause =
                format!("this survey has the weight {text}; to use it, list one edge in each row");
            return Err(row.error(ambiguity_error(cause, [unweighted_hint()])));
        }
        if self.builder.settings.columns.is_none() {
            check_cells(row, self.sample.header, ends, self.sample.sheet.delimiter)?;
        }
        self.add_edges(row, ends[1..].iter().copied().map(to_cell))
    }

    fn parse_direction(&self, row: &Row) -> Option<Direction> {
        let column = self.type_column?;
        let is_any =
            |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(row.cell(column)));
        let is_flag = self.sample.name(column).eq_ignore_ascii_case("directed");
        if is_any(&["directed"]) || is_flag && is_any(&["true", "yes", "1"]) {
            Some(Direction::Forward)
        } else {
            (is_any(&["undirected", "mutual"]) || is_flag && is_any(&["false", "no", "0"]))
                .then_some(Direction::Both)
        }
    }

    /// Adds the edges from the player of `row` to the `targets`, each an id after its column.
    fn add_edges<'row>(
        &mut self,
        row: &Row,
        targets: impl Iterator<Item = (usize, &'row str)>,
    ) -> Result<()> {
        let direction = self.parse_direction(row).unwrap_or(self.direction);
        let source_column = self.layout.columns[0];
        let source = self.find_player(row, (source_column, row.cell(source_column)), 0)?;
        let (mut player, mut has_edge) = (source, false);
        self.builder.line = row.line;
        for target in targets {
            let target = self.find_player(row, target, 1)?;
            player = player.or(target);
            if let Some(ends) = source.zip(target) {
                has_edge = true;
                self.add_edge(row, ends, direction)?;
            }
        }
        let has_blank_source = row.cell(source_column).is_empty();
        let Some(player) = player else {
            let hints = [hint(self.sample.sheet.drop_options(&[row.line], &[]), "it is no edge")];
            let error = row.error(ambiguity_error("this row has no ids", hints));
            return if has_blank_source { Err(error) } else { Ok(()) };
        };
        let is_number = |&(column, _): &(usize, usize)| {
            column >= self.sample.header.start()
                && Literal::parse(row.cell(column)).is_ok_and(|literal| literal.value != 0.into())
        };
        let has_number = !has_edge && self.attributes.iter().any(is_number);
        let (line, player, is_single_cell) = (row.line, player as usize, row.width == 1);
        let summary = RowSummary { line, player, is_single_cell, has_blank_source, has_number };
        self.single_id_rows
            .extend((!has_edge && (self.is_pairs || has_blank_source)).then_some(summary));
        self.last_row = Some(summary);
        Ok(())
    }

    fn add_edge(&mut self, row: &Row, (from, to): (u32, u32), direction: Direction) -> Result<()> {
        let Some(edge) = self.builder.add_edge((from, to), direction)? else { return Ok(()) };
        let attributes = &mut self.builder.attributes;
        for &(column, attribute) in &self.attributes {
            attributes.set(attribute, edge, row.cell(column));
        }
        row.attributes().try_for_each(|(name, value)| attributes.set_named(name, edge, value))?;
        if let Some(column) = self.reverse_column
            && let Some(edge) = self.builder.add_edge((to, from), direction)?
        {
            self.builder.attributes.set(self.attributes[0].1, edge, row.cell(column));
        }
        Ok(())
    }

    /// The player `id` in `column` of `row`, on this `side` of a two-mode list, unless it is missing.
    #[inline]
    fn find_player(
        &mut self,
        row: &Row,
        (column, id): (usize, &str),
        side: usize,
    ) -> Result<Option<u32>> {
        let id = if self.has_colons { id.trim_end_matches([':', ',', ';']) } else { id };
        let is_missing_entry = self.has_missing_values && is_missing(id) && !row.is_quoted(column);
        let is_code =
            |code: &str| (code == id || code == strip_zero_fraction(id)) && code != NO_OTHER_CODES;
        if id.is_empty() || is_missing_entry {
            return Ok(None);
        }
        if self.builder.settings.missing_codes().any(is_code) {
            self.found_codes.insert(strip_zero_fraction(id).into());
            return Ok(None);
        }
        if row.is_quoted(column) && id.contains('\n') {
            return Err(row.error("a quoted name runs past the end of this line; close the quote"));
        }
        let id = sides::with_group_prefix(row, self.sample.header.group, id)?;
        let (player, is_new) = match self.is_two_mode {
            true => self.ids.insert(&sides::with_side_prefix(side, &id))?,
            false => self.ids.insert(&id)?,
        };
        if is_new {
            self.builder.check_size(player as usize + 1)?;
        }
        Ok(Some(player))
    }

    /// Checks the whole table, of which `first` is the first row of data, and names the players.
    fn finish(self, first: &Row) -> Result<()> {
        let Self { sample, layout, builder, single_id_rows, .. } = self;
        let (header, ends) = (sample.header, &layout.columns);
        builder.ids = self.ids.into_names();
        let checker = RowChecker::new(sample, builder);
        if layout.format == Format::Edges {
            checker.check_first_row(first, ends)?;
            self.last_row.map_or(Ok(()), |last| checker.check_totals(&single_id_rows, &last))?;
        }
        checker.check_single_id_rows(&single_id_rows)?;
        checker.check_declared_counts()?;
        player_ids::check(builder, layout, header.row.is_some())?;
        dyads::check(builder)?;
        let row_count = single_id_rows.len();
        builder.notes.add_count("lone_ids", row_count, "# row(s) with one id gave no edge");
        let mut codes =
            builder.attributes.all.iter().flat_map(|attribute| &attribute.numeric_codes);
        if let Some(code) = codes.find(|code| {
            !code.starts_with('-') && self.found_codes.contains(strip_zero_fraction(code))
        }) {
            return Err(Error::input(format!(
                "the code {code} is both an id and a weight; write NA for it"
            )));
        }
        if layout.format == Format::Edges {
            builder.columns = ends.iter().map(|&end| header.label(end)).collect();
        }
        if self.is_two_mode {
            if let Some(sizes) = header.declared.sides {
                sides::add_declared_players(sizes, builder)?;
            }
            sides::strip_prefixes(&mut builder.ids);
        }
        player_ids::normalize(builder)
    }
}

/// Rejects one cell that may be two ids with another delimiter, and surplus cells that may be the rest
/// of a name or further neighbours.
fn check_cells(row: &Row, header: &Header, ends: &[usize], delimiter: char) -> Result<()> {
    let (id, mut extras) = (row.cell(0), row.cells().skip(2));
    if row.width == 1 && (id.contains(PUNCTUATION) || id.contains(' ')) {
        return Err(row.error(message!(
            "{} is one cell; separate the two ids as in the other rows, remove the row, or name the {}",
            quoted(id),
            Setting::Delimiter
        )));
    }
    let is_integer = |cell: &str| cell.parse::<i128>().is_ok();
    let is_value = |cell: &str| {
        cell.starts_with(char::is_numeric)
            || is_missing(cell)
            || Literal::parse_or_boolean(cell).is_ok()
    };
    let is_valid = if row.len() <= 2 {
        true
    } else if !header.names.is_empty() {
        row.len() <= header.width
    } else if header.fits(row) {
        delimiter != WHITESPACE
            || extras.all(is_value)
            || row.is_quoted(1)
            || is_integer(id) && is_integer(row.cell(1))
    } else {
        extras.all(|cell| is_numeric(cell) && !(is_integer(cell) && is_integer(row.cell(1))))
    };
    if is_valid {
        return Ok(());
    }
    let hints = [
        hint(columns_option(ends), "the other cells are no players"),
        hint(Setting::InputFormat.with_text("adjlist"), "they are further neighbours"),
    ];
    let cause = message!(
        "the cells {} are not one edge like the other rows; put a name that holds the delimiter in \
         double quotes, or skip a title with {}",
        format_list(row.cells()),
        Setting::SkipLines
    );
    Err(row.error(ambiguity_error(cause, hints)))
}
