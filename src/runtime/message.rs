//! The options that errors, notes and log records name.
//!
//! A message holds its text and its options separately, so each interface can spell the options in
//! its own syntax, and text from the input is never taken for an option. `Display` spells them as
//! fields of the library; [`Error::spell_options`](crate::Error::spell_options) takes another [`Spelling`].
//!
//! ```
//! use bnpg::message::Argument;
//!
//! let error = bnpg::read::Settings::default().game_from_bytes("ann bob\n").unwrap_err();
//! assert!(error.to_string().contains("add `benefit`"));
//! let spelling = |arguments: &[Argument]| arguments[0].setting.name().to_uppercase();
//! assert!(error.spell_options(&spelling).to_string().contains("add BENEFIT"));
//! ```

use super::setting::spell_fields;
pub use super::setting::{Argument, Setting, Value};
use std::fmt;

/// Spells options that are to be given together, in the syntax of one interface.
pub type Spelling<'a> = &'a dyn Fn(&[Argument]) -> String;

/// The key under which a log record carries its [`LoggedMessage`].
const RECORD_KEY: &str = "message";

/// Text with options. It does not implement `Display`, so that `format!` cannot lose the options.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Message(Vec<Segment>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Segment {
    Text(String),
    Options(Vec<Argument>),
}

/// Builds a [`Message`] like `format!`, from a template that has only `{}` placeholders and one
/// [`MessagePart`] for each.
macro_rules! message {
    ($template:literal $(, $part:expr)* $(,)?) => {{
        // Checks the placeholder count at compile time. `concat!` disables captured identifiers.
        const _: fn() = || _ = format_args!(concat!($template) $(, stringify!($part))*);
        $crate::runtime::message::Message::from_template($template, &[$(&$part),*])
    }};
}
pub(crate) use message;

/// Logs a [`message!`] at a `log::Level`, so that [`format_record`] can spell its options.
macro_rules! log_message {
    ($level:ident, $($message:tt)+) => {
        $crate::runtime::message::message!($($message)+).log(log::Level::$level, module_path!())
    };
}
pub(crate) use log_message;

impl Message {
    pub fn from_template(template: &'static str, parts: &[&dyn MessagePart]) -> Self {
        let mut message = Self::default();
        for (index, text) in template.split("{}").enumerate() {
            message.push(&text);
            parts.get(index).inspect(|part| message.push(**part));
        }
        message
    }

    pub fn push(&mut self, part: &dyn MessagePart) {
        part.append_to(self);
    }

    pub fn render(&self, spelling: Spelling) -> String {
        let mut rendered = String::new();
        for segment in &self.0 {
            match segment {
                Segment::Text(text) => rendered.push_str(text),
                Segment::Options(arguments) => rendered.push_str(&spelling(arguments)),
            }
        }
        rendered
    }

    /// The text, with the options spelled as fields of the library.
    pub fn to_text(&self) -> String {
        self.render(&spell_fields)
    }

    pub fn log(self, level: log::Level, target: &str) {
        let logged = LoggedMessage(self);
        log::log!(target: target, level, (RECORD_KEY):err = logged; "{logged}");
    }
}

/// A message as a `std::error::Error`, the only kind of value that a logger can downcast.
#[derive(Debug)]
struct LoggedMessage(Message);

impl fmt::Display for LoggedMessage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.to_text())
    }
}

impl std::error::Error for LoggedMessage {}

/// The text of a log `record`, with any options in `spelling`.
pub fn format_record(record: &log::Record, spelling: Spelling) -> String {
    let value = record.key_values().get(RECORD_KEY.into());
    match value.as_ref().and_then(|value| value.to_borrowed_error()?.downcast_ref()) {
        Some(LoggedMessage(message)) => message.render(spelling),
        None => record.args().to_string(),
    }
}

/// Text, options or a nested message. For any other `Display` type, use `format_args!`.
pub(crate) trait MessagePart {
    fn append_to(&self, message: &mut Message);
}

impl MessagePart for str {
    fn append_to(&self, message: &mut Message) {
        match message.0.last_mut() {
            Some(Segment::Text(text)) => text.push_str(self),
            _ if self.is_empty() => {}
            _ => message.0.push(Segment::Text(self.into())),
        }
    }
}

macro_rules! impl_part_by_display {
    ($($type:ty),+) => {$(
        impl MessagePart for $type {
            fn append_to(&self, message: &mut Message) {
                self.to_string().as_str().append_to(message);
            }
        }
    )+};
}
impl_part_by_display!(String, fmt::Arguments<'_>, usize, u64, f64);

impl<T: MessagePart + ?Sized> MessagePart for &T {
    fn append_to(&self, message: &mut Message) {
        (**self).append_to(message);
    }
}

impl MessagePart for Vec<Argument> {
    fn append_to(&self, message: &mut Message) {
        message.0.push(Segment::Options(self.clone()));
    }
}

impl MessagePart for Argument {
    fn append_to(&self, message: &mut Message) {
        message.push(&vec![self.clone()]);
    }
}

impl MessagePart for Setting {
    fn append_to(&self, message: &mut Message) {
        message.push(&Argument::from(*self));
    }
}

impl MessagePart for Message {
    fn append_to(&self, message: &mut Message) {
        for segment in &self.0 {
            match segment {
                Segment::Text(text) => message.push(text),
                Segment::Options(arguments) => message.push(arguments),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn nested_messages_keep_their_options_and_text_is_never_a_template() {
        let error = Error::input(message!("give {}", Setting::Header.with_boolean(false)));
        let message = message!("{}: {}", "{} `header = false`", error.at("line 1"));
        assert_eq!(message.to_text(), "{} `header = false`: line 1: give `header = false`");
        assert_eq!(message.render(&|_| "X".into()), "{} `header = false`: line 1: give X");
    }
}
