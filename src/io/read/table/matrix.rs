//! Reads an adjacency matrix whose layout is known.

use super::matrix_layout::{MatrixLayout, is_missing_entry, to_key};
use crate::io::read::graph::ids::IdInterner;
use crate::io::read::graph::{Direction, GraphBuilder, sides};
use crate::io::read::text::messages::{ambiguity_error, hint, no_codes_hint};
use crate::io::read::text::names::{TOTALS, matches_any};
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Setting, message};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// In a smaller matrix, an unlabelled last row or column may equal the sums by chance.
const MIN_TOTAL_LINES: usize = 4;
/// The relative tolerance for rounded sums.
const TOTAL_TOLERANCE: f64 = 1e-3;

pub fn read(layout: &MatrixLayout, builder: &mut GraphBuilder) -> Result<()> {
    let (rows, size) = (layout.read_labels(0)?, layout.width - layout.first_column);
    let columns = name_players(layout, &rows, builder)?;
    // One whole triangle may be missing.
    let is_unused = |&side: &Ordering| {
        let known = 0..layout.body.len().min(size);
        let mut cells =
            known.clone().flat_map(|row| known.clone().map(move |column| (row, column)));
        let is_empty = |(row, column): (usize, usize)| {
            is_missing_entry(layout.body[row].cell(layout.first_column + column))
        };
        !layout.is_two_mode
            && known.len() > 2
            && cells.all(|cell| cell.0.cmp(&cell.1) != side || is_empty(cell))
    };
    let unused = [Ordering::Less, Ordering::Greater].into_iter().find(is_unused);
    let direction = if layout.is_two_mode || unused.is_some() {
        Direction::Both
    } else {
        Direction::MatrixEntry
    };
    // For each row and each column: its last entry, and the sum and the count of its other entries.
    let mut totals = [rows.len(), size].map(|count| vec![(0.0, 0.0, 0); count]);
    let mut player = 0;
    layout.for_each_row(|row| {
        if !(row.len()..=row.width).contains(&layout.width) {
            let (count, width, lists) =
                (row.len(), layout.width, Setting::InputFormat.with_text("adjlist"));
            return Err(row.error(message!(
                "this row has {} cells; give it {}, or {} if the rows list neighbours",
                count,
                width,
                lists
            )));
        }
        builder.line = row.line;
        for (column, cell) in row.cells().skip(layout.first_column).enumerate() {
            if cell == "0"
                || cell.is_empty()
                || unused == Some(player.cmp(&column)) && is_missing_entry(cell)
            {
                continue;
            }
            let value = builder.add_entry((player as u32, columns[column]), direction, cell);
            let value =
                value.map_err(|error| row.error(error))?.map_or(0.0, |value| value.to_f64());
            for (side, line, is_last) in
                [(0, player, column + 1 == size), (1, column, player + 1 == rows.len())]
            {
                let (last, sum, count) = totals[side][line];
                totals[side][line] =
                    if is_last { (value, sum, count) } else { (last, sum + value, count + 1) };
            }
        }
        player += 1;
        Ok(())
    })?;
    let end_in_sums = |lines: &[(f64, f64, usize)]| {
        let is_sum =
            |&(last, sum, _): &(f64, f64, _)| (sum - last).abs() <= TOTAL_TOLERANCE * last.abs();
        rows.len().min(size) >= MIN_TOTAL_LINES
            && lines.iter().all(is_sum)
            && lines.iter().any(|line| line.2 > 1)
    };
    let (line, label) = &rows[rows.len() - 1];
    let has_row = end_in_sums(&totals[1]) || matches_any(label, TOTALS);
    let has_column = end_in_sums(&totals[0])
        || layout.names.last().is_some_and(|name| matches_any(name, TOTALS));
    if (has_row || has_column) && !builder.settings.has_no_other_codes() {
        let options = layout.sheet.drop_options(
            has_row.then_some(*line).as_slice(),
            has_column.then_some(layout.width - 1).as_slice(),
        );
        let hints = [hint(options, "it does"), no_codes_hint(builder.settings)];
        let cause = "the last row or column may hold the sums of the others";
        return Err(ambiguity_error(cause, hints));
    }
    Ok(())
}

/// Gives `builder` the players of the `rows` and of any other columns. Returns the player of each column.
fn name_players(
    layout: &MatrixLayout,
    rows: &[(usize, String)],
    builder: &mut GraphBuilder,
) -> Result<Vec<u32>> {
    let (above, mut ids) =
        (layout.names.get(layout.first_column..).unwrap_or_default(), IdInterner::default());
    let add_player = |ids: &mut IdInterner,
                      side,
                      label: Option<&str>,
                      index: usize,
                      line: usize| {
        let label = label.map_or_else(|| (index + 1).to_string(), Into::into);
        let id =
            if layout.is_two_mode { sides::with_side_prefix(side, &label) } else { label.clone() };
        let message =
            format!("line {line}: the label {} is empty or repeated; rename it", quoted(&label));
        let (player, is_new) = ids.insert(&id)?;
        if is_new && !label.is_empty() { Ok(player) } else { Err(Error::input(message)) }
    };
    for (index, (line, label)) in rows.iter().enumerate() {
        let label = if layout.first_column == 1 {
            Some(&**label)
        } else {
            above.get(index).copied().filter(|_| !layout.is_two_mode)
        };
        add_player(&mut ids, 0, label, index, *line)?;
    }
    let mut unmatched = FxHashMap::from_iter(ids.names().iter().map(|id| to_key(id)).zip(0..));
    let is_positional = layout.first_column == 0
        || above.is_empty()
        || layout.has_default_names() && !unmatched.contains_key(&to_key(above[0]));
    let mut is_taken = vec![false; rows.len()];
    let columns = (0..layout.width - layout.first_column).map(|column| {
        let label = above.get(column).copied();
        let known =
            label.and_then(|label| ids.find(label).or_else(|| unmatched.remove(&to_key(label))));
        match known.filter(|&player| {
            is_taken.get_mut(player as usize).is_some_and(|taken| !std::mem::replace(taken, true))
        }) {
            _ if is_positional && !layout.is_two_mode => Ok(column as u32),
            Some(player) if !layout.is_two_mode => Ok(player),
            _ => add_player(&mut ids, 1, label, column, rows[0].0.saturating_sub(1)),
        }
    });
    let columns = columns.collect();
    builder.ids = ids.into_names();
    if layout.is_two_mode {
        sides::strip_prefixes(&mut builder.ids);
        builder.notes.add("two_mode", 1, "rows and columns are two kinds of player");
    }
    columns
}
