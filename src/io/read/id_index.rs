//! Matches the rows of a table to players by id.

use super::graph::ids::IdInterner;
use super::graph::sides::with_group_prefix;
use super::sheet::{Row, Sheet};
use super::text::messages::format_list;
use super::text::names::normalize_name;
use super::text::words::{normalize_unicode, strip_zero_fraction};
use crate::runtime::error::{Error, Result, quoted};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// Names of an id column, the most specific first, and names of columns that may hold other data.
const ID_COLUMNS: [&str; 6] = ["id", "player", "playerid", "node", "nodeid", "vertex"];
const NAME_COLUMNS: [&str; 2] = ["name", "label"];

pub struct IdIndex {
    ids: IdInterner,
    /// For each player, the line of its row.
    pub lines: Vec<Option<usize>>,
    /// The ids of rows without a player.
    pub unknown_ids: Vec<String>,
    /// The column of the groups within which ids are unique.
    pub group: Option<usize>,
}

/// The player of each sampled row, if `column` is taken as the id column.
struct ColumnMatch {
    column: usize,
    players: Vec<Option<u32>>,
    is_distinct: bool,
}

impl ColumnMatch {
    fn match_count(&self) -> usize {
        self.players.iter().flatten().count()
    }
}

impl IdIndex {
    /// `excluded_ids` are not in the network, but their rows are not reported as unknown.
    pub fn new<'a>(
        players: impl Iterator<Item = &'a str>,
        excluded_ids: &[String],
    ) -> Result<Self> {
        let mut ids = IdInterner::default();
        for id in players {
            if !ids.insert(&normalize_unicode(id.trim()))?.1 {
                let id = quoted(id);
                return Err(Error::input(format!(
                    "the id {id} equals another after trimming and Unicode normalisation, so a table cannot refer to it; rename one"
                )));
            }
        }
        let lines = vec![None; ids.names().len()];
        for id in excluded_ids {
            ids.insert(&normalize_unicode(id.trim()))?;
        }
        Ok(Self { ids, lines, unknown_ids: Vec::new(), group: None })
    }

    /// The id in this `column` of `row`, and its player.
    fn find<'a>(&self, row: &'a Row, column: usize) -> Result<(Cow<'a, str>, Option<u32>)> {
        let id = with_group_prefix(row, self.group, row.cell(column))?;
        let player = self.ids.find(&id).or_else(|| self.ids.find(strip_zero_fraction(&id)));
        Ok((id, player))
    }

    /// The player whose id is in this `column` of `row`, if there is one. It must have no other row.
    pub fn register_row(&mut self, row: &Row, column: usize) -> Result<Option<usize>> {
        let (id, player) = self.find(row, column)?;
        let Some(player) = player else {
            self.unknown_ids
                .extend((!row.has_comment_mark).then(|| strip_zero_fraction(&id).into()));
            return Ok(None);
        };
        match self.lines.get_mut(player as usize).map(|line| line.replace(row.line)) {
            Some(Some(line)) => {
                Err(row.error(format!("{} is on line {line} too; keep one row", quoted(&id))))
            }
            entered => Ok(entered.map(|_| player as usize)),
        }
    }

    /// The players without a row.
    pub fn players_without_rows(&self) -> Vec<usize> {
        (0..self.lines.len()).filter(|&player| self.lines[player].is_none()).collect()
    }

    /// Finds the id column among those for which `is_free` holds: one with an id name that matches
    /// players, or else the only one that matches a distinct player in most rows.
    pub fn id_column(
        &self,
        table: &Sheet,
        header: &Row,
        is_free: impl Fn(usize) -> bool,
    ) -> Result<usize> {
        let rows = table.sample(header.line + 1)?;
        let match_column = |column| {
            let players =
                rows.iter().map(|row| self.find(row, column).ok().and_then(|found| found.1));
            let ids = FxHashSet::from_iter(
                rows.iter().filter_map(|row| Some(self.find(row, column).ok()?.0)),
            );
            ColumnMatch { column, players: players.collect(), is_distinct: ids.len() == rows.len() }
        };
        let free = Vec::from_iter(
            (0..header.len()).filter(|&column| is_free(column) && self.group != Some(column)),
        );
        let named = |names: &[&str]| {
            let is_named = |index: usize, name: &str| {
                header.cell(index).replace(['_', ' ', '#'], "").eq_ignore_ascii_case(name)
            };
            Vec::from_iter(
                names
                    .iter()
                    .filter_map(|name| free.iter().copied().find(|&index| is_named(index, name))),
            )
        };
        let (ids, names) = (named(&ID_COLUMNS), named(&NAME_COLUMNS));
        let by_name = ids.iter().chain(&names).map(|&column| match_column(column));
        if let Some(found) = by_name
            .filter(|candidate| candidate.is_distinct || ids.contains(&candidate.column))
            .find(|candidate| candidate.match_count() > 0)
        {
            return Ok(found.column);
        }
        // If there is an id column, an unnamed column holds row numbers.
        let others =
            free.iter().copied().filter(|&index| ids.is_empty() || !header.cell(index).is_empty());
        let candidates = Vec::from_iter(others.map(match_column).filter(|candidate| {
            candidate.is_distinct && 2 * candidate.match_count() >= rows.len().max(1)
        }));
        // Of several, one with a name like `hhid` holds the ids.
        let has_id_suffix = |candidate: &&ColumnMatch| {
            normalize_name(header.cell(candidate.column)).ends_with("id")
        };
        if let [only] = Vec::from_iter(candidates.iter().filter(has_id_suffix))[..] {
            return Ok(only.column);
        }
        let ambiguity_error = |columns: Vec<usize>| {
            let name = |index: usize| {
                Some(header.cell(index)).filter(|name| !name.is_empty()).unwrap_or("the index")
            };
            let names = format_list(columns.into_iter().map(name));
            header.error(format_args!(
                "the ids could be in any of the columns [{names}]; name the right one id"
            ))
        };
        match (&candidates[..], ids.first().or(names.first()), &free[..]) {
            ([first, rest @ ..], ..)
                if rest.iter().all(|candidate| candidate.players == first.players) =>
            {
                Ok(first.column)
            }
            ([_, ..], ..) => {
                Err(ambiguity_error(candidates.iter().map(|candidate| candidate.column).collect()))
            }
            (_, Some(&only), _) | (_, _, &[only]) => Ok(only),
            (_, _, []) => Err(header.error("no column holds the ids; add one named id")),
            _ => Err(ambiguity_error(free)),
        }
    }
}
