//! The table of `players`: an id and its payoffs in each row.

use crate::game::Benefit;
use crate::io::read::graph::player_values::Payoffs;
use crate::io::read::id_index::IdIndex;
use crate::io::read::settings::Settings;
use crate::io::read::sheet::{self, Row, Sheet, TITLE_ROWS};
use crate::io::read::text::messages::format_list;
use crate::io::read::text::names::{self, PLAYERS, matches_any};
use crate::io::read::text::numbers::{DecimalEvidence, Literal, is_numeric};
use crate::io::read::text::roles::{Role, Table::Benefit as BENEFIT};
use crate::io::read::text::{self, SheetChoice};
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::Setting;
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::path::PathBuf;

/// The text of a table, and its name in messages.
pub struct Table {
    pub name: String,
    pub text: String,
    /// `None` if it must be detected.
    pub delimiter: Option<char>,
}

/// The payoffs in a table, and the matching of its rows to players.
pub struct PlayerRows {
    pub payoffs: Payoffs,
    pub id_index: IdIndex,
    pub id_column: usize,
    /// The names of the unused columns.
    pub unused_columns: Vec<String>,
}

struct Columns {
    first_line: usize,
    id: usize,
    roles: Vec<(Role, usize)>,
    width: usize,
}

impl Table {
    /// Loads the table of `settings.players`, if there is one.
    pub fn from_settings(settings: &Settings) -> Result<Option<Self>> {
        let table = |path: &PathBuf| {
            let sheet = SheetChoice {
                option: Some(Setting::PlayersSheet),
                name: settings.players_sheet.as_deref(),
            };
            let text = text::read_text(path, settings, sheet)?;
            Ok(Self {
                name: text::display_name(path),
                delimiter: text.delimiter(),
                text: text.content,
            })
        };
        settings.players.as_ref().map(table).transpose()
    }

    pub fn read(&self, id_index: IdIndex, settings: &Settings) -> Result<PlayerRows> {
        self.rows(id_index, settings).map_err(|error| error.at(&self.name))
    }

    /// The ids that are only in the table, to be added as isolated players, and the id column.
    pub fn isolates(&self, id_index: IdIndex, settings: &Settings) -> Result<(Vec<String>, usize)> {
        let PlayerRows { id_index: IdIndex { lines, mut unknown_ids, .. }, id_column, .. } =
            self.read(id_index, settings)?;
        let mut seen = FxHashSet::default();
        unknown_ids.retain(|id| !id.is_empty() && seen.insert(id.clone()));
        let ids = format_list(unknown_ids.iter().map(String::as_str));
        if !lines.is_empty() && lines.iter().all(Option::is_none) {
            let message = format!(
                "none of {ids} is in the network; spell the ids as it does, or if all are new, add a row for one who is not"
            );
            return Err(Error::input(message).at(&self.name));
        }
        Ok((unknown_ids, id_column))
    }

    fn rows(&self, mut id_index: IdIndex, settings: &Settings) -> Result<PlayerRows> {
        let (table, mut unused_columns) =
            (sheet::split(&self.text, self.delimiter, settings.memory_budget())?, Vec::new());
        let columns = Columns::detect(&table, &mut id_index, settings, &mut unused_columns)?;
        let mut evidence = DecimalEvidence::new(settings.decimal_mark, table.delimiter == ';');
        table.for_each(columns.first_line, |row| {
            let literals =
                columns.roles.iter().filter_map(|&(_, column)| parse_marked(row.cell(column)));
            literals.for_each(|literal| evidence.observe(&literal));
            Ok(())
        })?;
        let mut payoffs = Payoffs::default();
        let by_action = settings.abstain_payoff.is_some() || settings.invest_payoff.is_some();
        table.for_each(columns.first_line, |row| {
            let Some(player) = id_index.register_row(row, columns.id)? else { return Ok(()) };
            let id = row.cell(columns.id);
            let locate = |error: Error| row.error(error.at(format_args!("player {}", quoted(id))));
            let values = columns.values(row, table.delimiter, &evidence).map_err(locate)?;
            let values = values.iter().map(|(role, text)| (*role, &**text));
            payoffs.set_from_values(player, values, by_action, locate);
            payoffs.check_errors()
        })?;
        Ok(PlayerRows { payoffs, id_index, id_column: columns.id, unused_columns })
    }
}

/// The number in `cell`, if it has a point or a comma.
fn parse_marked(cell: &str) -> Option<Literal> {
    (cell.contains(['.', ',']) && !cell.starts_with(char::is_alphabetic))
        .then(|| Literal::parse(cell).ok())?
}

impl Columns {
    fn detect(
        table: &Sheet,
        id_index: &mut IdIndex,
        settings: &Settings,
        unused_columns: &mut Vec<String>,
    ) -> Result<Self> {
        let mut rows = table.head.iter().take(TITLE_ROWS + 1);
        // A title may start with "Costs".
        let is_header =
            |row: &&Row| row.cells().any(|cell| Role::from_name(cell).is_some()) && row.len() > 1;
        let is_certain_header = |row: &&Row| {
            is_header(row)
                && row.cells().any(|cell| {
                    cell.is_empty() || matches_any(cell, PLAYERS) || matches_any(cell, "label")
                })
        };
        if let Some(row) = rows.clone().find(is_certain_header).or_else(|| rows.find(is_header)) {
            let groups = settings.group_by.as_deref().filter(|name| !is_numeric(name));
            id_index.group = groups.and_then(|name| names::find(name, row.cells()));
            let id = id_index
                .id_column(table, row, |index| Role::from_name(row.cell(index)).is_none())?;
            let role = |name: &str| {
                Role::from_name(name)
                    .map(|role| if role == Role::G { Role::Whole(BENEFIT) } else { role })
            };
            let cells = row.cells().zip(0..);
            let roles =
                Vec::from_iter(cells.filter_map(|(name, column)| Some((role(name)?, column))));
            let is_unused = |&(name, index): &(&str, usize)| {
                index != id
                    && id_index.group != Some(index)
                    && !name.is_empty()
                    && role(name).is_none()
            };
            unused_columns
                .extend(row.cells().zip(0..).filter(is_unused).map(|(name, _)| name.into()));
            return Ok(Self { first_line: row.line + 1, id, roles, width: row.len() });
        }
        // Without a header, the columns are unambiguous only if the third holds a family.
        match table.head.iter().find(|row| !row.has_comment_mark) {
            Some(row) if row.cell(2).parse::<Benefit>().is_ok() => {
                let roles = vec![(Role::Cost, 1), (Role::Whole(BENEFIT), 2)];
                Ok(Self { first_line: 0, id: 0, roles, width: 3 })
            }
            _ => Err(Error::input(
                "no header names the columns; start with one like id,cost,benefit or id,cost,g0,g1,g2",
            )),
        }
    }

    fn values<'a>(
        &self,
        row: &'a Row,
        delimiter: char,
        evidence: &DecimalEvidence,
    ) -> Result<Vec<(Role, Cow<'a, str>)>> {
        let value = |&(role, column): &(Role, usize)| match parse_marked(row.cell(column))
            .filter(Literal::is_ambiguous)
        {
            Some(literal) => {
                evidence.resolve(literal).map(|number| (role, number.to_string().into()))
            }
            None => Ok((role, row.cell(column).into())),
        };
        let mut values = self.roles.iter().map(value).collect::<Result<Vec<_>>>()?;
        if row.len() <= self.width {
            return Ok(values);
        }
        // In the last column, the commas of a family need no quotes.
        let last = self.width - 1;
        match values
            .last_mut()
            .filter(|_| matches!(self.roles[..], [.., (Role::Whole(_), index)] if index == last))
        {
            Some((_, family)) if delimiter == ',' && family.contains([':', '[']) => {
                *family = row.cells().skip(last).collect::<Vec<_>>().join(",").into();
                Ok(values)
            }
            _ => Err(Error::input(format!(
                "the row has {} cells and the header {}; put a value that holds {delimiter:?} in \
                 double quotes",
                row.len(),
                self.width
            ))),
        }
    }
}
