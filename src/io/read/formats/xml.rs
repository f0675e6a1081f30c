//! The XML traversal shared by GraphML and GEXF.

use crate::io::read::limits::{self, check_limit};
use crate::io::read::text::locate_offset;
use crate::io::read::text::words::decode_entities;
use crate::runtime::error::{Error, Result, quoted};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::borrow::Cow;
use std::fmt::Display;

/// A format's handlers for the start and end of elements.
pub trait Dialect {
    /// An element that has started and not yet ended.
    type Element;

    fn start(
        &mut self,
        tag: &BytesStart,
        parent: Option<&Self::Element>,
        position: usize,
    ) -> Result<Self::Element>;

    /// `content` is the text since the last tag that started an element.
    fn end(
        &mut self,
        element: Self::Element,
        content: &str,
        open: &mut [Self::Element],
    ) -> Result<()>;
}

pub fn walk(text: &str, dialect: &mut impl Dialect) -> Result<()> {
    let (mut reader, mut open, mut content) = (Reader::from_str(text), Vec::new(), String::new());
    loop {
        let offset = reader.buffer_position() as usize;
        let locate = |error: Error| error.at(locate_offset(text, offset));
        let event = reader.read_event().map_err(syntax_error).map_err(locate)?;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                check_limit(open.len() + 1, limits::NESTING, "levels of nesting")
                    .map_err(locate)?;
                open.push(dialect.start(tag, open.last(), offset).map_err(locate)?);
                content.clear();
            }
            Event::Text(text) => content.push_str(text),
            Event::CData(text) => content.push_str(text),
            Event::GeneralRef(name) => {
                content.push_str(&decode_entities(&format!("&{};", &**name)))
            }
            Event::Eof if open.is_empty() => return Ok(()),
            Event::Eof => {
                return Err(locate(Error::input("the file is cut short; close every element")));
            }
            _ => {}
        }
        if matches!(event, Event::Empty(_) | Event::End(_))
            && let Some(element) = open.pop()
        {
            dialect.end(element, &content, &mut open)?;
        }
    }
}

/// Whether the outermost element of `text` is called `name`.
pub fn has_root(text: &str, name: &str) -> bool {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                return tag.local_name().into_inner() == name;
            }
            Ok(Event::Eof) | Err(_) => return false,
            _ => {}
        }
    }
}

/// The values of the attributes `names`, found in one pass.
pub fn get_attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
) -> Result<[Option<Cow<'a, str>>; N]> {
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(syntax_error)?;
        let name = attribute.key.local_name().into_inner();
        if let Some(slot) = names.iter().position(|known| *known == name) {
            let value =
                attribute.normalized_value(XmlVersion::Implicit1_0).map_err(syntax_error)?;
            if values[slot].replace(value).is_some() {
                return Err(Error::input(format!("the attribute {name} is repeated; keep one")));
            }
        }
    }
    Ok(values)
}

/// The `value` of an attribute that `tag` must have.
pub fn require_attribute<'a>(
    value: Option<Cow<'a, str>>,
    name: &str,
    tag: &BytesStart,
) -> Result<Cow<'a, str>> {
    let element = tag.local_name().into_inner();
    value.ok_or_else(|| Error::input(format!("this <{element}> has no {name}; add it")))
}

fn syntax_error(cause: impl Display) -> Error {
    let cause = quoted(&cause.to_string());
    Error::input(format!("broken XML, {cause}; repair it, or export it again"))
}
