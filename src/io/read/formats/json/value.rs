//! JSON values as slices of the text, which preserves the spelling of numbers and each value's
//! location.

use super::split;
use super::syntax::{syntax_error, unknown_key};
use crate::io::read::text::{locate_offset, offset};
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::MessagePart;
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;
use smallvec::SmallVec;
use std::borrow::Cow;
use std::fmt;

/// A well-formed value inside a document.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub document: &'a str,
    pub raw: &'a str,
}

/// The members of an object in their order, repeated keys included.
pub struct Object<'a> {
    pub whole: Value<'a>,
    pub members: SmallVec<[(Cow<'a, str>, Value<'a>); 4]>,
}

impl<'a> Value<'a> {
    pub fn locate(self, error: Error) -> Error {
        error.at(locate_offset(self.document, offset(self.document, self.raw)))
    }

    pub fn error(self, message: impl MessagePart) -> Error {
        self.locate(Error::input(message))
    }

    pub fn expected_error(self, expected: &str) -> Error {
        self.error(format_args!("found {}; write {expected} here", quoted(self.raw)))
    }

    pub fn is_string(self) -> bool {
        self.raw.starts_with('"')
    }

    pub fn is_integer(self) -> bool {
        self.raw.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
    }

    /// The content of a string, or any other value as it was typed.
    #[inline]
    pub fn text(self) -> Result<Cow<'a, str>> {
        match self.raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            None => Ok(self.raw.into()),
            Some(plain) if !plain.contains('\\') => Ok(plain.into()),
            Some(_) => serde_json::from_str::<String>(self.raw)
                .map(Cow::Owned)
                .map_err(|_| self.expected_error("a string of valid Unicode")),
        }
    }

    /// Visits the items of a list without collecting them.
    pub fn for_each(self, expected: &str, mut visit: impl FnMut(Self) -> Result<()>) -> Result<()> {
        if !self.raw.starts_with('[') {
            return Err(self.expected_error(expected));
        }
        split::split_container(self.raw).try_for_each(|raw| visit(Self { raw, ..self }))
    }

    /// Parses and visits the items of a list. `parse_fast` handles the common ones directly from
    /// the text, as in [`RawValues::next_with`](split::RawValues::next_with), and `read` the
    /// others.
    #[inline]
    pub fn for_each_parsed<T>(
        self,
        expected: &str,
        parse_fast: impl Fn(&[u8]) -> Option<(T, usize)>,
        read: impl Fn(Self) -> Result<T>,
        mut visit: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        if !self.raw.starts_with('[') {
            return Err(self.expected_error(expected));
        }
        let mut items = split::split_container(self.raw);
        loop {
            while let Some(item) = items.next_with(&parse_fast) {
                visit(item)?;
            }
            let Some(raw) = items.next() else { return Ok(()) };
            visit(read(Self { raw, ..self })?)?;
        }
    }

    pub fn object(self, expected: &str) -> Result<Object<'a>> {
        if !self.raw.starts_with('{') {
            return Err(self.expected_error(expected));
        }
        let mut pieces = split::split_container(self.raw).map(|raw| Self { raw, ..self });
        let mut members = SmallVec::new();
        while let (Some(key), Some(value)) = (pieces.next(), pieces.next()) {
            members.push((key.text()?, value));
        }
        Ok(Object { whole: self, members })
    }
}

impl<'a> Object<'a> {
    pub fn from_document(document: &'a str) -> Result<Self> {
        let whole = Value { document, raw: document.trim() };
        // The pass that checks the syntax also finds the members.
        let mut parser = serde_json::Deserializer::from_str(document);
        let raw_members = parser
            .deserialize_map(MembersVisitor)
            .and_then(|members| parser.end().map(|()| members));
        let Ok(raw_members) = raw_members else {
            serde_json::from_str::<IgnoredAny>(document)
                .map_err(|error| syntax_error(document, &error))?;
            return whole.object("an object with \"players\" and \"edges\"");
        };
        let part = |raw: &'a RawValue| Value { document, raw: raw.get() };
        let members =
            raw_members.into_iter().map(|(key, value)| Ok((part(key).text()?, part(value))));
        Ok(Self { whole, members: members.collect::<Result<_>>()? })
    }

    pub fn has(&self, key: &str) -> bool {
        self.members.iter().any(|(name, _)| name == key)
    }

    pub fn get(&self, key: &str) -> Result<Option<Value<'a>>> {
        let mut values = self.members.iter().filter(|(name, _)| name == key).map(|member| member.1);
        match (values.next(), values.next()) {
            (_, Some(duplicate)) => {
                Err(duplicate.error(format_args!("the key \"{key}\" is repeated; keep one")))
            }
            (first, None) => Ok(first),
        }
    }

    pub fn missing_key_error(&self, key: &str) -> Error {
        self.whole.error(format_args!("this object has no \"{key}\"; add it"))
    }

    /// The values of `keys`. Any other key is an error, and so is a repeated one.
    pub fn get_fields<const N: usize>(&self, keys: [&str; N]) -> Result<[Option<Value<'a>>; N]> {
        if let Some((key, value)) = self.members.iter().find(|(key, _)| !keys.contains(&&**key)) {
            return Err(value.error(unknown_key(key, &keys)));
        }
        let mut values = [None; N];
        for (value, key) in values.iter_mut().zip(keys) {
            *value = self.get(key)?;
        }
        Ok(values)
    }
}

/// Collects the raw keys and values of an object.
struct MembersVisitor;

impl<'a> Visitor<'a> for MembersVisitor {
    type Value = Vec<(&'a RawValue, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> std::result::Result<Self::Value, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
