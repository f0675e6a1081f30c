//! Networks in tables: edge lists, lists of neighbours and matrices.
//!
//! A sheet is read as a [`matrix`] if [`matrix_layout`] detects one, and otherwise as a list. For a
//! list, the [`header`] and the metadata [`declared`] in comments select the [`ends`], unless a
//! [`sample`] of the rows suggests [`alternatives`]. [`lists`] reads the rows. [`row_checks`],
//! [`dyads`] and [`player_ids`] run the checks that need the whole table.

mod alternatives;
mod comments;
mod declared;
mod dyads;
mod ends;
mod header;
mod lists;
mod matrix;
mod matrix_layout;
mod player_ids;
mod row_checks;
mod sample;

use super::graph::GraphBuilder;
use super::settings::Format;
use super::sheet;
use crate::runtime::error::Result;

/// Reads a table as the settings or its content say. `delimiter` is set if it is known.
pub fn read(text: &str, delimiter: Option<char>, builder: &mut GraphBuilder) -> Result<Format> {
    let settings = builder.settings;
    let delimiter = match (delimiter.or(settings.delimiter), settings.input_format) {
        (None, Some(Format::Sif)) => Some(sheet::find_sif_delimiter(text)?),
        (named, _) => named,
    };
    let sheet = sheet::split(text, delimiter, builder.budget)?;
    let sheet = sheet.drop_rows_and_columns(&settings.drop_rows, &settings.drop_columns)?;
    builder.attributes.has_semicolons = sheet.delimiter == ';';
    let declared = declared::CommentMetadata::from_comments(&sheet);
    if let Some(layout) = matrix_layout::detect_matrix(&sheet, &declared, settings)? {
        return matrix::read(&layout, builder).map(|()| Format::Matrix);
    }
    let header = header::Header::find(&sheet, declared, builder)?;
    let rows = sheet.sample(header.first_line)?;
    let sample = sample::Sample::new(&sheet, &header, &rows);
    let layout = ends::select(&sample, settings)?;
    lists::read(&sample, &layout, builder).map(|()| layout.format)
}
