//! Player positions for drawing, from two node attributes or two columns of a table.

use super::graph::coordinates::{Coordinates, parse_coordinate};
use super::id_index::IdIndex;
use super::settings::Settings;
use super::sheet::{self, Row, TITLE_ROWS};
use super::text::messages::format_list;
use super::text::{self, SheetChoice};
use crate::game::Network;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Message, Setting, message};

impl Coordinates {
    /// Each player's position, if the `settings` ask for any. `file` is where these came from.
    pub fn positions(
        &self,
        network: &Network,
        settings: &Settings,
        file: &str,
    ) -> Result<Option<Vec<[f64; 2]>>> {
        let names = settings.positions.clone().unwrap_or(["x", "y"].map(String::from));
        let Some(path) = &settings.position_table else {
            let suggestion = message!(
                "add it, name other attributes with {}, or give a {}",
                Setting::Positions,
                Setting::PositionTable
            );
            let from_attributes = || {
                self.collect_positions(network, &names, &suggestion).map_err(|error| error.at(file))
            };
            return settings.positions.as_ref().map(|_| from_attributes()).transpose();
        };
        let text = text::read_text(path, settings, SheetChoice::default())?;
        let table = Self::from_table(&text, network, &names, settings);
        let positions = table
            .and_then(|table| table.collect_positions(network, &names, &message!("add a row")));
        positions.map(Some).map_err(|error| error.at(text::display_name(path)))
    }

    /// Rows with unknown ids are ignored, so one table can be used for several networks.
    fn from_table(
        text: &text::Text,
        network: &Network,
        names: &[String; 2],
        settings: &Settings,
    ) -> Result<Self> {
        let table = sheet::split(&text.content, text.delimiter(), settings.memory_budget())?;
        let mut coordinates = Self::default();
        let column =
            |row: &Row, name: &str| row.cells().position(|cell| cell.eq_ignore_ascii_case(name));
        let mut rows = table.head.iter().take(TITLE_ROWS + 1);
        let Some((header, columns)) =
            rows.find_map(|row| Some((row, [column(row, &names[0])?, column(row, &names[1])?])))
        else {
            let ([x, y], option) = (names, Setting::Positions);
            return Err(Error::input(message!(
                "no header names the columns; start with id,{},{}, or name other columns with {}",
                x,
                y,
                option
            )));
        };
        let mut id_index = IdIndex::new(network.ids(), &[])?;
        let id = id_index.id_column(&table, header, |position| !columns.contains(&position))?;
        table.for_each(header.line + 1, |row| {
            let Some(player) = id_index.register_row(row, id)? else { return Ok(()) };
            for ((axis, name), column) in coordinates.0.iter_mut().zip(names).zip(columns) {
                let value = parse_coordinate(name, row.cell(column));
                axis.set(player, Ok(Some(value.map_err(|error| row.error(error))?)));
            }
            Ok(())
        })?;
        Ok(coordinates)
    }

    fn collect_positions(
        &self,
        network: &Network,
        names: &[String; 2],
        suggestion: &Message,
    ) -> Result<Vec<[f64; 2]>> {
        for (axis, name) in self.0.iter().zip(names) {
            if let Some((&player, error)) = axis.errors.iter().next() {
                return Err(error
                    .clone()
                    .at(format_args!("player {}", quoted(network.id(player)))));
            }
            let mut missing = (0..network.players()).filter(|&player| !axis.has(player)).peekable();
            if missing.peek().is_some() {
                let players = format_list(missing.map(|player| network.id(player)));
                return Err(Error::input(message!(
                    "there is no {} for {}; {}",
                    quoted(name),
                    players,
                    suggestion
                )));
            }
        }
        let position =
            |player| self.0.each_ref().map(|axis| axis.get(player).copied().unwrap_or_default());
        Ok((0..network.players()).map(position).collect())
    }
}
