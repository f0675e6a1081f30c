//! Text as rows of cells, for the tables of networks and of players alike.

mod delimiter;
mod dropped;
mod preview;
mod rows;

pub use delimiter::{PUNCTUATION, find_sif_delimiter};
pub use preview::preview_error;
pub use rows::{
    COMMENT_MARKS, HEAD_ROWS, Row, Sheet, TITLE_ROWS, WHITESPACE, is_comment,
    starts_with_comment_mark,
};

use super::limits::MemoryBudget;
use crate::runtime::error::Result;

/// Splits `text` at the `named` delimiter, or else at the detected one.
pub fn split(text: &str, named: Option<char>, budget: MemoryBudget) -> Result<Sheet<'_>> {
    budget.check_lines(text)?;
    // Excel names its delimiter in a first line such as "sep=;".
    let (first, below) = text.split_once('\n').unwrap_or_default();
    let own = first.trim_matches('"').strip_prefix("sep=").and_then(|rest| rest.parse().ok());
    let (text, first_line) = if own.is_some() { (below, 2) } else { (text, 1) };
    Sheet::new(text, first_line, named.or(own).map_or_else(|| delimiter::find(text), Ok)?, budget)
}
