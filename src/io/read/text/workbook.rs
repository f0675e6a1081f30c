//! One worksheet of an xlsx workbook, as CSV in which line `n` is row `n`.

use super::Text;
use super::messages::{ambiguity_error, format_list, hint};
use super::numbers::MAX_EXACT_INTEGER;
use crate::io::read::limits::MemoryBudget;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::Setting;
use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::fmt::Display;
use std::io::{self, Cursor, Read};

/// The size of an xlsx worksheet.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Which worksheet to read.
#[derive(Clone, Copy, Default)]
pub struct SheetChoice<'a> {
    /// The option that selects one, if this input has such an option.
    pub option: Option<Setting>,
    /// Its name, or its number from 1.
    pub name: Option<&'a str>,
}

pub fn is_xlsx(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") && memchr::memmem::find(bytes, b"xl/workbook").is_some()
}

/// The chosen worksheet, or else the only visible one that has a value.
pub fn read_sheet(bytes: &[u8], choice: SheetChoice, budget: MemoryBudget) -> Result<Text> {
    check_loaded_parts(bytes, budget)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(to_error)?;
    let name = match choice.name {
        Some(name) => find_sheet(&workbook.sheet_names(), name)?,
        None => find_only_sheet(&mut workbook, choice.option)?,
    };
    Ok(Text { content: write_csv(&mut workbook, &name, budget)?, sheet: Some(name) })
}

fn to_error(cause: impl Display) -> Error {
    let cause = quoted(&cause.to_string());
    Error::input(format!("the xlsx workbook cannot be read, {cause}; save it again, or as CSV"))
}

fn cell_error((row, column): (u32, u32), message: &str) -> Error {
    Error::input(format!("row {}, column {}: {message}", u64::from(row) + 1, u64::from(column) + 1))
}

/// Worksheets are streamed. The shared strings and the styles are loaded whole, and so must fit.
fn check_loaded_parts(bytes: &[u8], budget: MemoryBudget) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(to_error)?;
    let mut size = 0;
    for name in ["xl/sharedStrings.xml", "xl/styles.xml", "xl/workbook.xml"] {
        if let Ok(part) = archive.by_name(name) {
            let mut part = part.take(budget.max_text_bytes() as u64 + 1);
            size += io::copy(&mut part, &mut io::sink()).map_err(to_error)? as usize;
        }
    }
    budget.check_text(size).map_err(|error| error.at("unpacked"))
}

fn find_sheet(names: &[String], chosen: &str) -> Result<String> {
    let by_name = names.iter().find(|name| name.to_lowercase() == chosen.to_lowercase());
    let by_number = || names.get(chosen.parse::<usize>().ok()?.checked_sub(1)?);
    by_name.or_else(by_number).cloned().ok_or_else(|| {
        let names = format_list(names.iter().map(String::as_str));
        Error::input(format!("there is no sheet {}; the sheets are {names}", quoted(chosen)))
    })
}

fn find_only_sheet(workbook: &mut Workbook, option: Option<Setting>) -> Result<String> {
    let mut names = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(to_error)?;
            while let Some(cell) = cells.next_cell().map_err(to_error)? {
                if *cell.get_value() != DataRef::Empty {
                    names.push(sheet.name);
                    break;
                }
            }
        }
    }
    let to_hint = |name: &String| Some(hint(option?.with_text(name), "that is the one"));
    match names.len() {
        1 => Ok(names.remove(0)),
        count => Err(ambiguity_error(
            format!("the workbook has {count} sheets with data, and one is needed"),
            names.iter().filter_map(to_hint),
        )),
    }
}

fn write_csv(workbook: &mut Workbook, name: &str, budget: MemoryBudget) -> Result<String> {
    let merged = workbook.merge_cells_by_sheet_name(name).map_err(to_error)?;
    if let Some(range) = merged.iter().find(|range| range.start.0 != range.end.0) {
        let message = "this cell is merged with those below; unmerge it, and fill each";
        return Err(cell_error(range.start, message));
    }
    let mut cells = workbook.worksheet_cells_reader(name).map_err(to_error)?;
    // The text of each row with its cell count. A workbook omits empty cells, and CSV has them.
    let (mut rows, mut size) = (Vec::<(String, usize)>::new(), 0);
    while let Some(cell) = cells.next_cell_with_formula().map_err(to_error)? {
        let (value, (row, column)) = (format_cell(&cell.value), cell.pos);
        if cell.value == DataRef::Empty && cell.formula.is_some() {
            let message =
                "this formula has no saved value; open the workbook in a spreadsheet and save it";
            return Err(cell_error(cell.pos, message));
        }
        if value.is_empty() {
            continue;
        }
        let (column, cell_count) = (column as usize, rows.get(row as usize).map_or(0, |row| row.1));
        if row >= MAX_ROWS || !(cell_count..MAX_COLUMNS).contains(&column) {
            return Err(to_error(format_args!("cell {column} of row {row} is out of order")));
        }
        rows.resize(rows.len().max(row as usize + 1), Default::default());
        let commas = ",".repeat(column - cell_count.saturating_sub(1));
        size += commas.len() + value.len();
        budget.check_text(size)?;
        let row = &mut rows[row as usize];
        row.0.extend([commas, value]);
        row.1 = column + 1;
    }
    let width = rows.iter().map(|row| row.1).max().unwrap_or(0);
    let mut csv = String::new();
    for (text, cell_count) in rows {
        let padding = if cell_count == 0 { 0 } else { width - cell_count };
        csv.extend([text, ",".repeat(padding), "\n".into()]);
        budget.check_text(csv.len())?;
    }
    Ok(csv)
}

/// A cell as a CSV field on one line. A number is its shortest decimal, and a date is no number.
fn format_cell(value: &DataRef) -> String {
    if let DataRef::DateTime(time) = value {
        let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
        return format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}");
    }
    if let DataRef::Float(number) = value
        && number.abs() >= MAX_EXACT_INTEGER
    {
        // Its last digits are lost, which the exponent shows.
        return format!("{number:.16e}");
    }
    let text = Data::from(value.clone()).to_string().replace(['\n', '\r'], " ");
    match text.contains([',', '"']) || text.trim_start().starts_with(['#', '%', '(', '[', '{']) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text,
    }
}
