//! From a file to its text: unpacked, decoded, and with every line ending in a line feed.

mod containers;
pub mod messages;
pub mod names;
pub mod numbers;
pub mod roles;
pub mod words;
mod workbook;

use super::limits::MemoryBudget;
use super::settings::Settings;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Setting, message};
use encoding_rs::{Encoding, UTF_8};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
pub use workbook::SheetChoice;

const STANDARD_INPUT: &str = "-";

/// The content of an input.
pub struct Text {
    pub content: String,
    /// The name of its worksheet, if the input is a workbook. The content is then CSV.
    pub sheet: Option<String>,
}

impl Text {
    /// The delimiter of its cells, if that is known.
    pub fn delimiter(&self) -> Option<char> {
        self.sheet.as_ref().map(|_| ',')
    }
}

/// The name of the file at `path` in messages.
pub fn display_name(path: &Path) -> String {
    if path == Path::new(STANDARD_INPUT) {
        return "standard input".into();
    }
    path.display().to_string().replace(char::is_control, "?")
}

/// The text of the file at `path`, or of standard input for `-`, under the default settings.
pub(crate) fn text(path: &Path) -> Result<String> {
    Ok(read_text(path, &Settings::default(), SheetChoice::default())?.content)
}

/// The text of the file at `path`, or of standard input for `-`. An error names the file.
pub fn read_text(path: &Path, settings: &Settings, sheet: SheetChoice) -> Result<Text> {
    let text = read_bytes(path, settings).and_then(|bytes| to_text(bytes, settings, sheet));
    text.map_err(|error| error.at(display_name(path)))
}

/// The content of the file at `path`, or of standard input for `-`.
pub fn read_bytes(path: &Path, settings: &Settings) -> Result<Vec<u8>> {
    let unreadable = |cause| Error::input(format!("cannot be read: {cause}; check the path"));
    let (source, size): (Box<dyn Read>, _) = if path == Path::new(STANDARD_INPUT) {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        (Box::new(file), size.try_into().unwrap_or(usize::MAX))
    };
    let budget = settings.memory_budget();
    budget.check_text(size)?;
    // The last byte is for a final line feed.
    let mut bytes = Vec::with_capacity(size + 1);
    source.take(budget.max_text_bytes() as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    budget.check_text(bytes.len()).map(|()| bytes)
}

/// The text in the `bytes` of a file.
pub fn to_text(mut bytes: Vec<u8>, settings: &Settings, sheet: SheetChoice) -> Result<Text> {
    let budget = settings.memory_budget();
    if containers::is_gzip(&bytes) {
        bytes = containers::gunzip(&bytes, budget)?;
    }
    if workbook::is_xlsx(&bytes) {
        return workbook::read_sheet(&bytes, sheet, budget);
    }
    containers::reject_known(&bytes)?;
    if let Some((option, _)) = sheet.option.zip(sheet.name) {
        return Err(Error::input(message!("{} applies to xlsx workbooks only; remove it", option)));
    }
    let content = decode(bytes, settings.encoding.as_deref(), budget)?;
    Ok(Text { content: normalize_lines(content), sheet: None })
}

/// Decodes by the byte-order mark, or else the `label`, or else the XML declaration, or as UTF-8.
fn decode(bytes: Vec<u8>, label: Option<&str>, budget: MemoryBudget) -> Result<String> {
    let named = label.map(find_encoding).transpose()?;
    let encoding = named.or_else(|| find_xml_encoding(&bytes)).unwrap_or(UTF_8);
    let (text, encoding, is_malformed) = encoding.decode(&bytes);
    let option = Setting::Encoding;
    if text.contains('\0') {
        return Err(Error::input(message!(
            "this is binary data; save it as text, such as CSV or GraphML, or load it in Python; \
             UTF-16 without a byte-order mark needs {} with utf-16le or utf-16be",
            option
        )));
    }
    if is_malformed {
        let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let message = message!(
            "the text is not valid {}; give {} if a Western European Windows saved it; or name \
             another {}, or save it as UTF-8",
            encoding.name(),
            Setting::Encoding.with_text("windows-1252"),
            option
        );
        return Err(Error::input(message).at(locate_offset(&text, offset)));
    }
    budget.check_text(text.len())?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

fn find_encoding(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let label = quoted(label);
        Error::input(format!("{label} is no known encoding; use a name like windows-1250 or gbk"))
    })
}

fn find_xml_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.starts_with(b"<?xml").then(|| bytes.utf8_chunks().next())??.valid();
    match quick_xml::Reader::from_str(declaration).read_event() {
        Ok(quick_xml::events::Event::Decl(declaration)) => {
            find_encoding(&declaration.encoding()?.ok()?).ok().map(Encoding::output_encoding)
        }
        _ => None,
    }
}

/// Ends every line in one line feed.
fn normalize_lines(mut text: String) -> String {
    // Concatenated files have a byte-order mark at the start of each part.
    for (old, new) in [("\r\n", "\n"), ("\r", "\n"), ("\n\u{feff}", "\n")] {
        if memchr::memmem::find(text.as_bytes(), old.as_bytes()).is_some() {
            text = text.replace(old, new);
        }
    }
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if !text.ends_with('\n') {
        text.reserve_exact(1);
        text.push('\n');
    }
    text
}

/// The line and column of the byte at `offset`.
pub fn locate_offset(text: &str, offset: usize) -> String {
    let end = (0..=offset.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    let (lines, last) = text[..end].split('\n').fold((0, ""), |(count, _), line| (count + 1, line));
    format!("line {lines}, column {}", last.chars().count() + 1)
}

/// Where `part`, a slice of `text`, starts in it.
pub fn offset(text: &str, part: &str) -> usize {
    part.as_ptr().addr().saturating_sub(text.as_ptr().addr())
}
