//! Formats counts, lists and suggested options for messages.

use crate::io::read::settings::{NO_OTHER_CODES, Settings};
use crate::runtime::error::{Error, quoted};
use crate::runtime::message::{Argument, Message, MessagePart, Setting, Value, message};
use std::fmt::Display;

/// A message lists at most this many names or hints.
const MAX_LISTED: usize = 10;

/// "1 loop", "2 loops".
pub fn format_count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of `ids`, and how many more there are.
pub fn format_list<'a>(ids: impl IntoIterator<Item = &'a str>) -> String {
    let mut ids = ids.into_iter();
    let shown = ids.by_ref().take(MAX_LISTED).map(quoted).collect::<Vec<_>>().join(", ");
    match ids.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// The options that select one interpretation, and the condition under which it applies.
pub type Hint = (Vec<Argument>, String);

pub fn hint(options: impl Into<Vec<Argument>>, condition: impl Display) -> Hint {
    (options.into(), condition.to_string())
}

/// The hint that ignores weights and signs.
pub fn unweighted_hint() -> Hint {
    hint(Setting::Unweighted, "every listed edge counts 1")
}

/// The hint that makes a player of an id that resembles a code or a total.
pub fn no_codes_hint(settings: &Settings) -> Hint {
    hint(settings.missing_option([NO_OTHER_CODES]), "it is a player")
}

/// The option that selects `columns`, which count from 0.
pub fn columns_option(columns: &[usize]) -> Argument {
    Setting::Columns.with_value(Value::List(columns.iter().map(|column| column + 1).collect()))
}

/// The error "cause; give A if x; or B if y". The most likely of the `hints` comes first.
pub fn ambiguity_error(cause: impl MessagePart, hints: impl IntoIterator<Item = Hint>) -> Error {
    Error::input(append_hints(&cause, &mut hints.into_iter()))
}

fn append_hints(cause: &dyn MessagePart, hints: &mut dyn Iterator<Item = Hint>) -> Message {
    let (mut message, mut seen) = (message!("{}", cause), Vec::new());
    for (options, condition) in hints.take(MAX_LISTED) {
        if !seen.contains(&options) {
            let verb = if seen.is_empty() { "give" } else { "or" };
            message.push(&message!("; {} {} if {}", verb, options, condition));
            seen.push(options);
        }
    }
    message
}
