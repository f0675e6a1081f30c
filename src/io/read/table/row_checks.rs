//! Checks of the rows that may be no edges: the first, the last, and those with one id.

use super::sample::{MIN_ROWS, Sample};
use crate::io::read::graph::GraphBuilder;
use crate::io::read::sheet::{Row, WHITESPACE};
use crate::io::read::text::messages::{
    ambiguity_error, columns_option, format_count, hint, no_codes_hint,
};
use crate::io::read::text::names::{TOTALS, is_index, is_measure, matches_any};
use crate::io::read::text::numbers::is_numeric;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Argument, Setting, message};

/// A row of a list, by the first player that it names.
#[derive(Clone, Copy)]
pub struct RowSummary {
    pub line: usize,
    pub player: usize,
    /// Whether it has one cell, and so no position for a second id.
    pub is_single_cell: bool,
    /// Whether the first end is blank, as under a merged cell.
    pub has_blank_source: bool,
    /// Whether it has no edge, but a number other than 0 beside the ends.
    pub has_number: bool,
}

pub struct RowChecker<'a> {
    sample: &'a Sample<'a>,
    builder: &'a GraphBuilder<'a>,
    degrees: Vec<u32>,
}

impl<'a> RowChecker<'a> {
    pub fn new(sample: &'a Sample, builder: &'a GraphBuilder) -> Self {
        let mut degrees = vec![0; builder.ids.len()];
        let ends = builder.edges.iter().flat_map(|edge| [edge.from, edge.to]);
        ends.for_each(|player| degrees[player as usize] += 1);
        Self { sample, builder, degrees }
    }

    /// Rejects a row that may be a total: one of the `single_id_rows`, or the `last` row.
    pub fn check_totals(&self, single_id_rows: &[RowSummary], last: &RowSummary) -> Result<()> {
        let GraphBuilder { settings, ids, edges, .. } = self.builder;
        // Excel labels a subtotal like `ann Total`.
        let is_label = |id: &str| matches_any(id, TOTALS) || id.ends_with(" Total");
        let is_total = |row: &&RowSummary| ids[row.player].split(':').any(is_label);
        let is_only_word = ids.iter().filter(|id| !is_numeric(id)).eq([&ids[last.player]]);
        let has_sum = last.has_number
            && single_id_rows.iter().filter(|row| row.has_number && !is_total(row)).count() == 1;
        let is_footer = edges.len() > 1
            && self.degrees[last.player] <= 1
            && (is_total(&last) || is_only_word || has_sum);
        let totals =
            Vec::from_iter(single_id_rows.iter().filter(is_total).chain(is_footer.then_some(last)));
        let Some(first) = totals.first().filter(|_| !settings.has_no_other_codes()) else {
            return Ok(());
        };
        let options =
            self.sample.sheet.drop_options(&Vec::from_iter(totals.iter().map(|row| row.line)), &[]);
        let cause = format!(
            "line {}: the row of {} may be a total",
            first.line,
            quoted(&ids[first.player])
        );
        Err(ambiguity_error(cause, [hint(options, "it is"), no_codes_hint(settings)]))
    }

    /// Rejects a row with one id that may be a broken edge.
    pub fn check_single_id_rows(&self, single_id_rows: &[RowSummary]) -> Result<()> {
        let GraphBuilder { settings, ids, .. } = self.builder;
        let is_strict = settings.input_format.is_none();
        if is_strict && !single_id_rows.is_empty() && self.builder.input_edge_count() == 0 {
            let [delimiter, format] = [Setting::Delimiter, Setting::InputFormat];
            return Err(Error::input(message!(
                "no row has two ids; name the {} or the {}",
                delimiter,
                format
            )));
        }
        for row in single_id_rows {
            let (cause, option) = if row.has_blank_source && settings.missing.is_none() {
                ("has a blank before it, as under a merged cell", Setting::Missing.with_text("NA"))
            } else if is_strict && row.is_single_cell && self.degrees[row.player] > 0 {
                ("stands alone here, yet has edges", Setting::InputFormat.with_text("edges"))
            } else {
                continue;
            };
            let cause = format!(
                "line {}: {} {cause}; complete the row",
                row.line,
                quoted(&ids[row.player])
            );
            return Err(ambiguity_error(cause, [hint(option, "it only lists the player")]));
        }
        Ok(())
    }

    /// Rejects a table with fewer edges or players than its comments announce.
    pub fn check_declared_counts(&self) -> Result<()> {
        let (declared, edge_count) =
            (&self.sample.header.declared, self.builder.input_edge_count());
        let GraphBuilder { settings, ids, .. } = self.builder;
        // Some collections count each edge in both directions, and list it in one.
        let edges = declared.edges.filter(|&count| count != 2 * edge_count);
        let is_unfiltered = settings.drop_rows.is_empty()
            && settings.missing.is_none()
            && settings.comments.is_none();
        for (declared_count, actual_count, noun) in
            [(edges, edge_count, "edge"), (declared.players, ids.len(), "player")]
        {
            if let Some(declared_count) = declared_count
                .filter(|&declared_count| actual_count < declared_count && is_unfiltered)
            {
                let (line, declared_count) =
                    (declared.count_line, format_count(declared_count, noun));
                let cause = format!(
                    "line {line}: the header announces {declared_count}, and the file has {actual_count}"
                );
                let hints = [hint(Setting::Comments.with_boolean(true), "it is not cut short")];
                return Err(ambiguity_error(cause, hints));
            }
        }
        Ok(())
    }

    /// Rejects a header that may be an edge or, without a header, a `first` row that may be no edge.
    pub fn check_first_row(&self, first: &Row, ends: &[usize]) -> Result<()> {
        let (header, GraphBuilder { settings, ids, edges, .. }) =
            (self.sample.header, self.builder);
        if settings.header.is_some() || self.builder.input_edge_count() == 0 {
            return Ok(());
        }
        let reject = |row: &Row, cause: &str, option: Argument| {
            let hints =
                [hint(option, "it is"), hint(Setting::Header.with_boolean(false), "it is data")];
            Err(row.error(ambiguity_error(cause, hints)))
        };
        if let Some(row) = header.row {
            let mut names = ends.iter().map(|&end| self.sample.name(end));
            let name = names.find(|name| !is_numeric(name) && ids.iter().any(|id| id == name));
            let cause = name
                .map(|name| format!("this looks like a header, but {} is a player", quoted(name)));
            // A word in place of the first edge's weight does not make that row a header.
            let is_like_edge = ends.iter().all(|&end| is_numeric(self.sample.name(end)))
                && ids.iter().all(|id| is_numeric(id))
                && !header.names.iter().any(|name| is_index(name) || is_measure(name));
            let cause = cause.or(is_like_edge
                .then(|| "this looks like a header, but its ends are numbers like the ids".into()));
            return cause
                .map_or(Ok(()), |cause| reject(row, &cause, Setting::Header.with_boolean(true)));
        }
        let is_undecided =
            !settings.two_mode && header.declared.format.is_none() && settings.columns.is_none();
        let has_few_loops = ids.len() > 2 && self.builder.loop_count < ids.len();
        if is_undecided && has_few_loops && ends.iter().all(|&end| first.cell(end) == "1") {
            let two_mode = hint(Setting::TwoMode, "each column numbers players of its own kind");
            let hints = [two_mode, hint(columns_option(ends), "it is a loop")];
            return Err(first.error(ambiguity_error("both ends are 1", hints)));
        }
        let is_leaf = |player: usize| self.degrees.get(player) == Some(&1);
        let is_word = |player: usize| !is_numeric(first.cell(ends[player]));
        let own_words = (0..2).filter(|&player| is_leaf(player) && is_word(player)).count();
        // Small examples with letters for names often start with an isolated edge.
        let is_large = edges.len() >= MIN_ROWS
            && ids.iter().any(|id| id.chars().count() > 2 || is_numeric(id));
        let is_only_words =
            own_words > 0 && own_words == ids.iter().filter(|id| !is_numeric(id)).count();
        let is_single_id = first.width == 1 && (self.degrees[0] == 0 || is_numeric(first.cell(0)));
        if is_single_id || is_large && is_only_words || self.counts_other_rows(first) {
            let cause = "this row could be a title, or the numbers of players and edges";
            return reject(first, cause, Setting::SkipLines.with_number(&first.line));
        }
        // pandas numbers the columns that have no names. Leaves are expected in a tree.
        let is_numbered = self.sample.sheet.delimiter != WHITESPACE
            && (0..).zip(first.cells()).all(|(index, cell)| cell.parse() == Ok(index));
        let has_few_leaves = edges.len() > ids.len()
            && 10 * (0..ids.len()).filter(|&player| is_leaf(player)).count() < ids.len();
        if is_large
            && first.len() > 1
            && (own_words == 2 || is_numbered && is_leaf(0) && (is_leaf(1) || has_few_leaves))
        {
            let cause = "this row could be a header, as a name in it is nowhere else";
            return reject(first, cause, Setting::Header.with_boolean(true));
        }
        Ok(())
    }

    /// Whether `first` is `n m`, or `n n m`, above `m` edges among `n` numbered players.
    fn counts_other_rows(&self, first: &Row) -> bool {
        let counts: Option<Vec<usize>> = first.cells().map(|cell| cell.parse().ok()).collect();
        let (player_count, edge_count) = match counts.as_deref() {
            Some(&[players, edges]) => (players, edges),
            Some(&[players, again, edges]) if players == again => (players, edges),
            _ => return false,
        };
        let is_in_first = |id: &str| u32::from(first.cells().take(2).any(|cell| cell == id));
        let ids = self.builder.ids.iter().zip(&self.degrees);
        let ids = ids.filter(|&(id, &degree)| degree > is_in_first(id));
        let is_numbered_from = |min_value| {
            ids.clone().all(|(id, _)| {
                id.parse().is_ok_and(|id: usize| id.wrapping_sub(min_value) < player_count)
            })
        };
        edge_count > 0
            && edge_count == self.builder.input_edge_count() - 1
            && (0..2).any(is_numbered_from)
    }
}
