//! Which columns of a list hold the players. The first rule that applies decides:
//!
//! 1. the options, or the comments of a known collection;
//! 2. names like `source` and `target`;
//! 3. a survey: a series like `friend1`, `friend2`, and one column of respondents;
//! 4. two names that belong together, like `id1` and `id2`, after nothing but times and groups;
//! 5. the first two columns that are not named as times or groups, unless the content shows
//!    [alternatives](super::alternatives).
//!
//! Only the options can select a column that is named as a weight, a time or another quantity.

use super::alternatives::{self, count_list_cells};
use super::sample::Sample;
use crate::io::read::settings::{Format, Settings};
use crate::io::read::sheet::Row;
use crate::io::read::text::messages::{Hint, columns_option, format_list, hint};
use crate::io::read::text::names::{self, GROUPS, NOMINEES, PLAYERS, matches_any};
use crate::io::read::text::numbers::parse_approximate;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::Setting;
use rustc_hash::{FxHashMap, FxHashSet};

/// A pair of ends is looked for among this many columns.
const MAX_PAIRED_COLUMNS: usize = 12;

/// The player in the first of the `columns` has an edge to the one in each of the others. In lists
/// of neighbours, the second stands for all from there on.
pub struct ListLayout {
    pub format: Format,
    pub columns: Vec<usize>,
    /// Whether one cell may list several neighbours.
    pub has_list_cells: bool,
}

pub fn select(sample: &Sample, settings: &Settings) -> Result<ListLayout> {
    let (header, start) = (sample.header, sample.header.start());
    let format = settings.input_format.or(header.declared.format).unwrap_or(Format::Edges);
    let format = if settings.columns.is_some() { Format::Edges } else { format };
    let columns = match (format, &header.ends) {
        (Format::Sif, _) => vec![0, 2],
        (Format::Edges, Some(ends)) if settings.columns.is_some() => ends.clone(),
        (Format::Edges, Some(ends)) => sample.check_span(ends[0], ends[1])?,
        (Format::Edges, None) if header.declared.format.is_none() && !sample.rows.is_empty() => {
            sample.select_unnamed(settings)?
        }
        _ => vec![start, start + 1],
    };
    if !sample.rows.is_empty() {
        alternatives::check_names(sample, format, &columns, settings)?;
    }
    let is_undecided =
        format == Format::Edges && !header.names.is_empty() && header.group.is_none();
    if let Some(group) = sample.find_restart(&columns).filter(|_| is_undecided) {
        let shifted = Vec::from_iter(columns.iter().map(|&end| end - usize::from(end > group)));
        let options = [sample.sheet.drop_options(&[], &[group]), columns_option(&shifted).into()];
        let mut hints = sample.to_hints(&columns);
        hints[1] = hint(options.concat(), "the same players are in all groups");
        return Err(sample.error("the groups use the same ids", hints));
    }
    let has_list_cells =
        format == Format::AdjacencyList && count_list_cells(sample.rows, start) > 0;
    Ok(ListLayout { format, columns, has_list_cells })
}

impl Sample<'_> {
    pub fn error(&self, cause: &str, hints: Vec<Hint>) -> Error {
        crate::io::read::sheet::preview_error(cause, hints, &self.header.names, self.rows.iter())
    }

    /// The hints that select `columns`: within groups first, if their ids restart in each.
    pub fn to_hints(&self, columns: &[usize]) -> Vec<Hint> {
        let names = format_list(columns.iter().map(|&column| self.name(column)));
        let names = if self.header.names.is_empty() { "those" } else { &names };
        let condition = match columns.len() {
            2 => format!("{names} hold the ends"),
            _ => format!("{names} hold a player and its neighbours"),
        };
        let option = columns_option(columns);
        let group = self.find_restart(columns).filter(|_| self.header.group.is_none());
        let options =
            group.map(|group| vec![option.clone(), Setting::GroupBy.with_number(&(group + 1))]);
        let grouped = options.map(|options| (options, format!("{condition}, by group")));
        grouped.into_iter().chain([hint(option, condition)]).collect()
    }

    /// The pairs of columns from `start` on, by their second column.
    pub fn iter_pairs(&self, start: usize) -> impl Iterator<Item = [usize; 2]> {
        let end = self.columns.len().min(start + MAX_PAIRED_COLUMNS);
        (start..end).flat_map(move |second| (start..second).map(move |first| [first, second]))
    }

    /// Returns `from` and `to`, unless they may be a time interval and another pair of columns
    /// holds ids.
    fn check_span(&self, from: usize, to: usize) -> Result<Vec<usize>> {
        let is_named =
            from.max(to) < self.columns.len() && names::is_span(self.name(from), self.name(to));
        let has_dates = is_named && self.has_measures(from);
        let is_span = has_dates || is_named && self.is_ordered(from, to);
        let is_other = |column| column != from && column != to && self.may_hold_ids(column);
        let other =
            self.iter_pairs(self.header.start()).filter(|_| is_span).find(|&[first, second]| {
                let is_leading = second == self.header.start() + 1;
                // As many distinct values may be other names of the same players.
                let are_players = names::are_players(self.name(first), self.name(second))
                    && self.columns[first].ids.len() != self.columns[from].ids.len();
                let is_likely = has_dates || is_leading || are_players;
                is_likely && is_other(first) && is_other(second) && self.share_ids(first, second)
            });
        let hints = other.map(|other| [self.to_hints(&other), self.to_hints(&[from, to])].concat());
        hints.map_or(Ok(vec![from, to]), |hints| {
            Err(self.error("there are two pairs of ends", hints))
        })
    }

    fn select_unnamed(&self, settings: &Settings) -> Result<Vec<usize>> {
        let start = self.header.start();
        let pair =
            self.iter_pairs(start).find(|&[first, second]| self.is_named_pair(first, second));
        let mut surveys = self.find_surveys();
        surveys.retain(|survey| pair != Some([start, start + 1]) || self.is_index(survey[0]));
        let mut certain_surveys = surveys.iter().filter(|survey| {
            // `friend_a,friend_b` are as often the ends of an edge.
            let is_series = survey.len() > 3 || self.name(survey[1]).contains(char::is_numeric);
            !self.is_index(survey[0]) && is_series && matches_any(self.name(survey[1]), NOMINEES)
        });
        if let (Some(survey), None) = (certain_surveys.next(), certain_surveys.next()) {
            return Ok(survey.clone());
        }
        if let Some([first, second]) =
            pair.filter(|pair| pair[1] == pair[0] + 1 && surveys.is_empty())
        {
            let are_players = names::are_players(self.name(first), self.name(second));
            let numbers_edges = |column: usize| are_players && self.columns[column].counts_rows();
            if (start..first).all(|column| !self.may_hold_ids(column) || numbers_edges(column)) {
                return Ok(vec![first, second]);
            }
        }
        let first = (start..self.columns.len()).find(|&column| !self.has_non_id_name(column));
        let first =
            first.filter(|&first| self.share_ids(first, first + 1) && self.may_hold_ids(first + 1));
        let first = first.unwrap_or(start);
        let is_undecided = !surveys.is_empty() || !self.share_ids(first, first + 1);
        surveys.extend(pair.filter(|pair| is_undecided && pair[1] > first + 1).map(Vec::from));
        let hints = surveys.iter().flat_map(|columns| self.to_hints(columns)).collect();
        alternatives::check(self, first, hints, settings).map(|()| vec![first, first + 1])
    }

    /// Whether `column` has no name, or is named as row numbers.
    fn is_index(&self, column: usize) -> bool {
        column < self.header.start() || names::is_row_number(self.name(column))
    }

    /// The columns that are numbered like `column`, as `friend1`, `friend2` and `friend3` are.
    fn find_series(&self, column: usize) -> Vec<usize> {
        let stem = names::stem(self.name(column));
        let is_alike = |&other: &usize| !stem.is_empty() && names::stem(self.name(other)) == stem;
        (0..self.columns.len()).filter(is_alike).collect()
    }

    /// Whether two columns of one set of ids have names that belong together, and to no third.
    fn is_named_pair(&self, first: usize, second: usize) -> bool {
        let [one, two] = [first, second].map(|column| self.name(column));
        let is_pair = names::find_pair_stem(one, two).is_some() && self.share_ids(first, second);
        let is_alone = self.find_series(first).len() <= 2 && !self.has_measures(first);
        is_alone
            && (is_pair && !names::is_weight(&names::stem(one)) || names::are_players(one, two))
    }

    /// For each series of columns, each column that could hold its respondents, and then the series.
    fn find_surveys(&self) -> Vec<Vec<usize>> {
        let mut surveys = Vec::new();
        let columns = (0..self.columns.len()).filter(|&column| self.may_hold_ids(column));
        let all = columns.map(|column| (column, self.find_series(column)));
        for (first, series) in all.filter(|(first, series)| series.len() > 1 && series[0] == *first)
        {
            let has_nominees = matches_any(self.name(first), NOMINEES);
            // pandas may have the respondents in its index.
            let may_be_ego = |&ego: &usize| match self.is_index(ego) {
                true => has_nominees && !self.has_measures(ego),
                false => self.may_hold_ids(ego),
            };
            for ego in
                (0..self.columns.len()).filter(may_be_ego).filter(|ego| !series.contains(ego))
            {
                let (name, survey) = (self.name(ego), [&[ego], &series[..]].concat());
                let is_once =
                    self.columns[ego].is_distinct() || self.find_restart(&survey).is_some();
                let is_alike = series.iter().any(|&column| self.share_ids(ego, column));
                // Row numbers of an edge list also overlap its ids, but equal an endpoint in some
                // row.
                let has_loops = series.iter().any(|&column| self.count_loops(ego, column) > 0);
                let is_respondent = match has_nominees && !self.is_index(ego) {
                    true => {
                        is_alike && (is_once || matches_any(name, PLAYERS))
                            || matches_any(name, "ego")
                    }
                    false => is_alike && is_once && ego < first && !has_loops,
                };
                surveys.extend(is_respondent.then_some(survey));
            }
        }
        surveys
    }

    /// A column of groups, such as classes, in each of which the ids of `ends` restart. Without a
    /// header it must be just before them.
    fn find_restart(&self, ends: &[usize]) -> Option<usize> {
        let mut columns = (self.header.start()..self.header.width).filter(|&column| {
            let is_before =
                self.header.names.is_empty() && column + 1 == ends[0] && !self.has_measures(column);
            is_before || matches_any(self.name(column), GROUPS) || self.header.group == Some(column)
        });
        columns.find(|column| !ends.contains(column) && has_restarts(self.rows, *column, ends))
    }
}

fn has_restarts(rows: &[Row], column: usize, ends: &[usize]) -> bool {
    let mut min_ids = FxHashMap::default();
    for row in rows {
        let ids = ends.iter().filter_map(|&end| parse_approximate(row.cell(end)));
        let min_value = min_ids.entry(row.cell(column)).or_insert(f64::INFINITY);
        *min_value = ids.fold(*min_value, f64::min);
    }
    let ego_count = FxHashSet::from_iter(rows.iter().map(|row| row.cell(ends[0]))).len();
    let members =
        FxHashSet::from_iter(rows.iter().map(|row| (row.cell(column), row.cell(ends[0]))));
    let min_value = min_ids.values().copied().fold(f64::INFINITY, f64::min);
    let restarts = match ends.len() {
        // Each group of an edge list contains the minimum id, or the next one.
        2 => min_ids.values().all(|id| id - min_value <= 1.0),
        // A survey has each respondent once in a group, but for a few who answered twice.
        _ => ego_count < members.len() && 10 * members.len() >= 9 * rows.len(),
    };
    restarts && (2..=rows.len() / 2).contains(&min_ids.len())
}
