//! Size limits of an input, and the memory budget for reading it.

use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};

pub const PLAYERS: usize = 20_000_000;
pub const EDGES: usize = 200_000_000;
/// The maximum size of a file, also after decompression.
const BYTES: usize = 1 << 31;
/// The maximum depth of GML lists and XML elements.
pub const NESTING: usize = 200;
/// The maximum number of edge attribute names, and of attributes with a default.
pub const ATTRIBUTES: usize = 1000;

/// Returns `count`, or an error if it exceeds `limit`.
pub fn check_limit(count: usize, limit: usize, plural_noun: &str) -> Result<usize> {
    if count > limit {
        return Err(Error::input(format!(
            "more than {limit} {plural_noun}, which is the limit; correct the file, or use a part of it"
        )));
    }
    Ok(count)
}

/// The bytes that reading takes for a player: its id, its index entry and its payoffs.
const PLAYER_BYTES: usize = 160;
/// For an edge: as listed, and twice in both directions while the network is built.
const EDGE_BYTES: usize = 32;
/// For an edge with a weight: as parsed, as sorted, and in both directions in the network.
const WEIGHTED_EDGE_BYTES: usize = 128;
/// Decoding holds a text twice.
const TEXT_COPIES: usize = 2;
/// Splitting a line into cells takes up to this multiple of its length.
const LINE_EXPANSION: usize = 16;
/// The first rows of a table may take the memory limit divided by this.
const HEAD_DIVISOR: usize = 4;
/// A smaller input is negligible beside the program itself, and is never rejected.
const MIN_BUDGET: usize = 4 << 20;

/// The memory limit of one input, less what its text takes.
#[derive(Clone, Copy)]
pub struct MemoryBudget {
    limit: usize,
    text_bytes: usize,
}

impl MemoryBudget {
    pub fn new(limit: u64) -> Self {
        Self { limit: usize::try_from(limit).unwrap_or(usize::MAX).max(MIN_BUDGET), text_bytes: 0 }
    }

    /// The budget for as long as `text` is held.
    pub fn with_text(self, text: &str) -> Self {
        Self { text_bytes: text.len(), ..self }
    }

    pub fn max_text_bytes(self) -> usize {
        BYTES.min(self.limit / TEXT_COPIES)
    }

    /// Rejects a text of `size` bytes or more.
    pub fn check_text(self, size: usize) -> Result<()> {
        check_limit(size, BYTES, "bytes")?;
        self.check(size * TEXT_COPIES, format_args!("a text of {size} bytes or more"))
    }

    /// Rejects a `text` with a line that is too long to split.
    pub fn check_lines(self, text: &str) -> Result<()> {
        let is_short = text.len() * LINE_EXPANSION <= self.limit;
        let length = if is_short { 0 } else { text.lines().map(str::len).max().unwrap_or(0) };
        self.check(length * LINE_EXPANSION, format_args!("a line of {length} bytes"))
    }

    /// Rejects a table whose first rows take `size` bytes.
    pub fn check_rows(self, size: usize) -> Result<()> {
        self.check(size * HEAD_DIVISOR, format_args!("a table of such long rows"))
    }

    /// Rejects a network of at least this size, before it is built.
    pub fn check_network(self, players: usize, edges: usize, is_weighted: bool) -> Result<()> {
        let edge_bytes = if is_weighted { WEIGHTED_EDGE_BYTES } else { EDGE_BYTES };
        let size = self.text_bytes + players * PLAYER_BYTES + edges * edge_bytes;
        self.check(
            size,
            format_args!("a network of this size (players: {players}, edges: {edges})"),
        )
    }

    #[inline]
    fn check(self, size: usize, subject: std::fmt::Arguments) -> Result<()> {
        if size <= self.limit {
            return Ok(());
        }
        Err(Error::input(message!(
            "{} takes at least {} MiB to read, which is over the memory limit of {} MiB; \
             raise {}",
            subject,
            size.div_ceil(1 << 20),
            self.limit >> 20,
            Setting::MemoryLimit
        )))
    }
}
