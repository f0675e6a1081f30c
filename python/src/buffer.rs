//! Text for Python, in a buffer that fails instead of exceeding the memory limit or aborting.

use crate::error::{Error, Result};
use std::io::{self, ErrorKind, Write};

/// The text exists in the buffer, as a Python `str`, and then decoded or encoded.
const TEXT_COPY_COUNT: u64 = 3;
/// This much text is allowed under any memory limit.
const MIN_CAPACITY: u64 = 16 << 20;

pub struct TextBuffer {
    bytes: Vec<u8>,
    max_length: u64,
}

impl Write for TextBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.bytes.len() + bytes.len()) as u64 > self.max_length {
            return Err(ErrorKind::FileTooLarge.into());
        }
        self.bytes.try_reserve(bytes.len())?;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The text that `write` produces, unless it and its copies exceed `memory_limit`.
pub fn collect_text(
    memory_limit: u64,
    write: impl FnOnce(&mut TextBuffer) -> io::Result<()>,
) -> Result<String> {
    let max_length = (memory_limit / TEXT_COPY_COUNT).max(MIN_CAPACITY);
    let mut buffer = TextBuffer { bytes: Vec::new(), max_length };
    match write(&mut buffer) {
        Ok(()) => String::from_utf8(buffer.bytes).map_err(Error::internal),
        Err(error) if error.kind() == ErrorKind::FileTooLarge => Err(Error::unsupported(format!(
            "the result is over {} MiB of text, and its {TEXT_COPY_COUNT} copies exceed the memory \
             limit; raise `memory_limit`",
            max_length >> 20
        ))),
        Err(error) => Err(error.into()),
    }
}
