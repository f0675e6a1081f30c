//! Heuristics that detect, by content or by name, when the selected columns are not the endpoints.
//! Any match is an error.

use super::sample::{Column, MIN_ROWS, Sample};
use crate::io::read::settings::{Format, Settings};
use crate::io::read::sheet::Row;
use crate::io::read::text::messages::{Hint, columns_option, hint};
use crate::io::read::text::names::{
    GROUPS, INDICATORS, ITEMS, find_pair_stem, is_quantity, matches_any, normalize_name,
};
use crate::io::read::text::numbers::is_numeric;
use crate::io::read::text::words::parts;
use crate::runtime::error::{Result, quoted};
use crate::runtime::message::Setting;
use rustc_hash::FxHashSet;

/// Numbers up to this that repeat, in a column after two columns of numbers, are weights.
const MAX_RATING: f64 = 10.0;
/// A table that has more columns, all of numbers, may be a matrix.
const MAX_LIST_COLUMNS: usize = 6;
/// From this many rows on, two columns that are ordered in every row are not a coincidence.
const MIN_ORDERED_ROWS: usize = 8;

/// Rejects the columns `first` and `first + 1` as the endpoints, if there are `hints` or another
/// heuristic matches.
pub fn check(
    sample: &Sample,
    first: usize,
    mut hints: Vec<Hint>,
    settings: &Settings,
) -> Result<()> {
    let [from, to] = [&sample.columns[first], &sample.columns[first + 1]];
    let candidates = EndCandidates { sample, first, from, to, rest: &sample.columns[first + 2..] };
    if candidates.has_layers() {
        hints.push(hint(
            columns_option(&[first, first + 2]),
            "each row has two players and their layers",
        ));
    }
    if !settings.two_mode && candidates.has_two_kinds() {
        hints.push(hint(Setting::TwoMode, "each column numbers players of its own kind"));
    }
    hints.extend(candidates.find_other_formats().filter(|_| settings.input_format.is_none()));
    let (further, is_complete) = candidates.find_further_neighbours();
    let pairs =
        candidates.find_other_pairs().iter().flat_map(|pair| sample.to_hints(pair)).collect();
    hints.extend(if is_complete { [further, pairs] } else { [pairs, further] }.concat());

    let has_names = matches_any(sample.name(first + 1), "label name")
        || from.is_numeric != to.is_numeric && sample.rows.len() > MIN_ROWS;
    let is_matching = from.is_distinct() && to.is_distinct() && from.shared_count(to) == 0;
    let cause = if has_names && is_matching && settings.input_format.is_none() {
        "each row seems to describe one player"
    } else if sample.has_measures(first) || sample.has_measures(first + 1) {
        "the first two columns do not both hold ids"
    } else if hints.is_empty() {
        return Ok(());
    } else {
        hints.extend(sample.to_hints(&[first, first + 1]));
        "the table has several readings"
    };
    Err(sample.error(cause, hints))
}

/// Rejects `ends` that were selected without the option `columns`, if the header gives one of them
/// another role. In lists of neighbours, every column from the first on is an end.
pub fn check_names(
    sample: &Sample,
    format: Format,
    ends: &[usize],
    settings: &Settings,
) -> Result<()> {
    let pair @ [first, second] = [ends[0], ends[1]];
    let names = pair.map(|column| normalize_name(sample.name(column)));
    // Graph theory uses these letters for vertices, as well as for a weight and a time.
    if settings.columns.is_some() || names == ["v", "w"] || names == ["s", "t"] {
        return Ok(());
    }
    let has_quantity = |column: &usize| is_quantity(sample.name(*column));
    let (quantity, mut hints) = match format {
        Format::Edges => (pair.into_iter().find(has_quantity), Vec::new()),
        Format::AdjacencyList => {
            let all = Vec::from_iter((first..sample.header.names.len()).filter(has_quantity));
            let options = sample.sheet.drop_options(&[], &all);
            (all.first().copied(), vec![hint(options, "it holds no players")])
        }
        _ => return Ok(()),
    };
    // Groups can be players: a second kind, or both ends as in `team1,team2` or `team,opponent`.
    let are_one_kind = || {
        find_pair_stem(&names[0], &names[1]).is_some()
            || sample.share_ids(first, second) && !sample.columns[first].is_numeric
    };
    let has_groups = |column: &usize| {
        [GROUPS, INDICATORS].iter().any(|words| matches_any(sample.name(*column), words))
    };
    let is_one_mode = format == Format::Edges && !settings.two_mode;
    let group = pair.into_iter().find(has_groups).filter(|_| is_one_mode && !are_one_kind());
    let Some(column) = quantity.or(group) else { return Ok(()) };
    if quantity.is_none() {
        hints.push(hint(Setting::TwoMode, "the columns hold two kinds of player"));
    }
    // The row labels of pandas and R may be the missing end.
    let may_be_end = |column: &usize| sample.may_hold_ids(*column) && !has_quantity(column);
    let other = sample.iter_pairs(0).find(|pair| pair.iter().all(may_be_end));
    hints.extend(other.into_iter().chain([pair]).flat_map(|pair| sample.to_hints(&pair)));
    let role =
        if quantity.is_some() { "a weight, a time or another quantity" } else { "groups or edges" };
    let cause = format!("the header {} names {role}, not players", quoted(sample.name(column)));
    Err(sample.error(&cause, hints))
}

struct EndCandidates<'a> {
    sample: &'a Sample<'a>,
    /// The index of the column `from`, which `to` and the `rest` follow.
    first: usize,
    from: &'a Column<'a>,
    to: &'a Column<'a>,
    rest: &'a [Column<'a>],
}

impl EndCandidates<'_> {
    /// The other pairs of columns that hold one set of ids. If the leading two do too, only the next
    /// pair counts, and only if the first column looks like row numbers, groups or times beside it.
    fn find_other_pairs(&self) -> Vec<[usize; 2]> {
        let Self { sample, first, from, to, .. } = *self;
        let (row_count, second, third) = (sample.rows.len(), first + 1, first + 2);
        let is_rating = |column: usize| {
            let max_value = sample.columns[column].range.map_or(f64::INFINITY, |range| range.1);
            max_value <= MAX_RATING.min(row_count as f64 / 2.0)
        };
        let is_ordered = |one, two| sample.is_ordered(one, two) || sample.is_ordered(two, one);
        let is_next_better = || {
            let numbers_rows = from.counts_rows() && !to.is_distinct() && !is_rating(third);
            let has_order = row_count >= MIN_ORDERED_ROWS && is_ordered(second, third);
            let is_odd = numbers_rows || sample.count_loops(first, second) > 0;
            sample.count_loops(second, third) == 0
                && (is_odd && row_count > MIN_ROWS || has_order && !is_ordered(first, second))
        };
        let has_numbers = from.is_numeric && to.is_numeric && !sample.has_measures(second);
        let has_ends = sample.share_ids(first, second);
        let pairs = sample.iter_pairs(first).skip(1).filter(|&[one, two]| {
            let is_likely = match one - first {
                _ if has_ends => [one, two] == [second, third] && is_next_better(),
                0 => !(has_numbers && is_rating(two)),
                1 => true,
                // Two later columns describe the ends, unless there are none.
                _ => !sample.may_hold_ids(first) || from.is_numeric != to.is_numeric,
            };
            let are_ids = sample.may_hold_ids(one) && sample.may_hold_ids(two);
            // A few rows may have no id in common, and still differ from a leading time.
            let is_nearer = [one, two] == [second, third]
                && to.overlaps(&sample.columns[third])
                && !from.overlaps(to)
                && !is_rating(third);
            is_likely
                && are_ids
                && (sample.share_ids(one, two) || is_nearer)
                && 2 * sample.count_loops(one, two) < row_count
        });
        pairs.collect()
    }

    /// The hints for later columns that hold ids of the ends, and whether the first column lists all.
    fn find_further_neighbours(&self) -> (Vec<Hint>, bool) {
        let Self { sample, first, from, to, .. } = *self;
        let later = Vec::from_iter((first + 2..sample.columns.len()).filter(|&column| {
            let ids = &sample.columns[column].ids;
            let known = ids.iter().filter(|id| from.ids.contains(*id) || to.ids.contains(*id));
            sample.may_hold_ids(column) && 2 * known.count() > ids.len()
        }));
        let named =
            FxHashSet::from_iter(later.iter().flat_map(|&column| &sample.columns[column].ids));
        // Small numbers can match ids by chance, so they must also be laid out like adjacency
        // lists.
        let is_evidence = |&column: &usize| {
            let values = &sample.columns[column];
            let is_spread = 2 * named.len() >= from.ids.len() || from.shares_range(values);
            let loop_count =
                sample.count_loops(first, column) + sample.count_loops(first + 1, column);
            let is_list = from.is_distinct() && sample.rows.len() > MIN_ROWS && loop_count == 0;
            !values.is_numeric || is_list && (is_spread || values.cells.contains(&""))
        };
        let is_complete = named.iter().copied().chain(&to.ids).all(|id| from.ids.contains(id));
        let list_hints = || {
            let option = Setting::InputFormat.with_text("adjlist");
            vec![hint(option, "each row lists a player and its neighbours")]
        };
        // If no value repeats, stars look like edges with labels.
        let further = || self.rest.iter().flat_map(|column| &column.ids);
        let value_count = [from, to]
            .into_iter()
            .chain(self.rest)
            .flat_map(|column| &column.cells)
            .filter(|cell| !cell.is_empty())
            .count();
        let may_be_stars = sample.header.names.is_empty()
            && further().next().is_some()
            && further().all(|cell| cell.starts_with(char::is_alphabetic))
            && FxHashSet::from_iter(further().chain(&from.ids).chain(&to.ids)).len() == value_count;
        let hints = match sample.header.names.is_empty() && later.len() == self.rest.len() {
            _ if may_be_stars => list_hints(),
            _ if !sample.share_ids(first, first + 1) || !later.iter().any(is_evidence) => {
                Vec::new()
            }
            true => list_hints(),
            false => sample.to_hints(&[&[first, first + 1], &later[..]].concat()),
        };
        (hints, is_complete)
    }

    /// In rows of node, layer, node, layer, every row has one layer or one node twice.
    fn has_layers(&self) -> bool {
        let count_loops =
            |column| self.sample.count_loops(self.first + column, self.first + column + 2);
        let row_count = self.sample.rows.len();
        let may_have = self.rest.len() > 1 && row_count >= MIN_ROWS && !self.from.is_binary();
        may_have && 3 * count_loops(1) > row_count && count_loops(0) + count_loops(1) >= row_count
    }

    /// Whether the columns may number two kinds of player: they share numbers and exactly one has
    /// an item name, or they have unrelated names, different ranges and equal values in some rows.
    fn has_two_kinds(&self) -> bool {
        let Self { sample, first, from, to, .. } = *self;
        let (one, two) = (sample.name(first), sample.name(first + 1));
        let are_unrelated =
            !one.is_empty() && find_pair_stem(one, two).is_none() && !from.shares_range(to);
        let are_unlike = are_unrelated && sample.count_loops(first, first + 1) > 1;
        let has_items = matches_any(one, ITEMS) != matches_any(two, ITEMS);
        (has_items || are_unlike) && from.is_numeric && from.shared_count(to) > 0
    }

    fn find_other_formats(&self) -> impl Iterator<Item = Hint> {
        let Self { sample: Sample { rows, header, .. }, first, from, to, rest } = *self;
        let third = rest.first().unwrap_or(to);
        let list_count = if rest.is_empty() { count_list_cells(rows, first) } else { 0 };
        let has_bits = to.is_binary() && if from.is_numeric { from } else { third }.is_binary();
        let is_uneven = rows.iter().any(|row| row.len() > 1 && !header.fits(row))
            || 2 * rows.iter().filter(|row| row.len() == 1).count() >= rows.len();
        let is_wide = rest.len() + 2 > MAX_LIST_COLUMNS && !is_uneven && !from.shares_range(to);
        let has_entries = is_wide && to.is_numeric && rest.iter().all(|column| column.is_numeric);
        let is_matrix = !rest.is_empty() && rows.len() >= MIN_ROWS && (has_bits || has_entries);
        let is_transposed = matches!(rows, [top, bottom] if top.len() == bottom.len() && {
            let shared_count = Column::new(top.cells()).shared_count(&Column::new(bottom.cells()));
            header.row.is_none() && (rest.len() > 2 || rest.len() > 1 && shared_count > 2)
        });
        let is_ragged = is_uneven
            && header.row.is_none()
            && !rest.is_empty()
            && !self.sample.has_measures(first + 2);
        let has_known = third.shared_count(from) + third.shared_count(to) > 0;
        let has_ids = if third.is_numeric { to.is_numeric } else { has_known };
        let has_relations = !to.is_numeric && to.shared_count(from) + to.shared_count(third) == 0;
        let is_sif =
            has_relations && from.is_numeric == third.is_numeric && (has_ids || !to.is_distinct());
        let evidence = [
            (
                list_count > 1 && 4 * list_count >= rows.len(),
                "adjlist",
                "a cell lists several neighbours",
            ),
            (is_matrix, "matrix", "this is a matrix that is not square"),
            (is_transposed, "edge-rows", "each column is an edge"),
            (is_ragged && is_sif, "sif", "column 2 names a relation, and neighbours follow"),
            (is_ragged && has_ids, "adjlist", "the rows, which differ in length, list neighbours"),
        ];
        let evidence = evidence.into_iter().filter(|(holds, ..)| *holds);
        evidence.map(|(_, format, condition)| {
            let mut options = vec![Setting::InputFormat.with_text(format)];
            options.extend((format == "matrix").then(|| Setting::TwoMode.into()));
            hint(options, condition)
        })
    }
}

/// How many `rows` list players in the cell after `ego`. None do if the egos' own ids look like lists.
pub fn count_list_cells(rows: &[Row], ego: usize) -> usize {
    let egos = FxHashSet::from_iter(rows.iter().map(|row| row.cell(ego).trim_end_matches(':')));
    let has_brackets = |cell: &str| cell.starts_with('[') && cell.ends_with(']');
    let has_parts = |cell: &str| parts(cell).nth(1).is_some();
    let has_ids =
        |cell: &str| parts(cell).all(is_numeric) || parts(cell).any(|id| egos.contains(id));
    let cells = rows.iter().map(|row| row.cell(ego + 1));
    let count = cells.filter(|cell| has_brackets(cell) || has_parts(cell) && has_ids(cell)).count();
    if egos.iter().any(|id| has_brackets(id) || has_parts(id)) { 0 } else { count }
}
