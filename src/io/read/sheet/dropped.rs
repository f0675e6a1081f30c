//! The rows and columns that the user leaves out of a table.

use super::rows::{Dropped, Row, Sheet, TITLE_ROWS};
use crate::io::read::text::names;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Argument, Setting, Value, message};
use std::collections::BTreeSet;

impl Sheet<'_> {
    /// Leaves out `rows`, by first cell or line, and `columns`, by name or number.
    pub fn drop_rows_and_columns(mut self, rows: &[String], columns: &[String]) -> Result<Self> {
        if rows.is_empty() && columns.is_empty() {
            return Ok(self);
        }
        let top = &self.head[..self.head.len().min(TITLE_ROWS + 1)];
        let widest = self.head.iter().map(|row| row.width).max().unwrap_or(0);
        let short_header = top.first().filter(|first| {
            first.width + 1 == widest && top[1..].iter().all(|row| row.width == widest)
        });
        let mut dropped =
            Dropped { short_header: short_header.map(|row| row.line), ..Dropped::default() };
        for name in columns {
            let in_row = |row: &Row| {
                let shift = usize::from(dropped.short_header == Some(row.line));
                Some(names::find(name, row.cells())? + shift)
            };
            let column = match name.trim().parse::<usize>() {
                Ok(number) => number.checked_sub(1).filter(|&index| index < widest),
                Err(_) => top.iter().find_map(in_row),
            };
            let to_error = || {
                not_found_error(
                    "column",
                    name,
                    Setting::DropColumns,
                    "its name or its number from 1",
                )
            };
            dropped.columns.insert(column.ok_or_else(to_error)?);
        }
        for name in rows {
            let (line, mut is_found) = (name.trim().parse::<usize>().ok(), false);
            self.for_each(0, |row| {
                if line.map_or_else(|| row.cell(0) == name.trim(), |line| line == row.line) {
                    is_found = true;
                    dropped.lines.insert(row.line);
                }
                Ok(())
            })?;
            if !is_found {
                let expected = "its first cell or the number of its line";
                return Err(not_found_error("row", name, Setting::DropRows, expected));
            }
        }
        self.dropped = dropped;
        self.head = self.first_rows()?;
        Ok(self)
    }

    /// The options that leave out these `lines` and `columns`, beside those that are left out already.
    pub fn drop_options(&self, lines: &[usize], columns: &[usize]) -> Vec<Argument> {
        let Dropped { lines: earlier_lines, columns: earlier_columns, .. } = &self.dropped;
        let in_file =
            |&column: &usize| (0..).filter(|index| !earlier_columns.contains(index)).nth(column);
        let indices = columns.iter().filter_map(in_file).chain(earlier_columns.iter().copied());
        let numbers = indices.map(|index| index + 1);
        let option = |setting: Setting, numbers: BTreeSet<usize>| {
            setting.with_value(Value::List(numbers.into_iter().collect()))
        };
        let rows = option(Setting::DropRows, lines.iter().chain(earlier_lines).copied().collect());
        let options =
            [(lines.len(), rows), (columns.len(), option(Setting::DropColumns, numbers.collect()))];
        options.into_iter().filter(|(count, _)| *count > 0).map(|(_, option)| option).collect()
    }
}

fn not_found_error(noun: &str, name: &str, option: Setting, expected: &str) -> Error {
    Error::input(message!("there is no {} {}; give {} {}", noun, quoted(name), option, expected))
}
