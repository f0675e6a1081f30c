//! The error type of the crate: a kind for programs, and a message for users.

use super::message::{Message, MessagePart, Spelling, message};
use std::fmt::{self, Display};

/// The result type of every fallible function in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The category of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, a value or a combination of options is invalid.
    Input,
    /// The requested method cannot answer this question on this game, or not within the memory limit.
    Unsupported,
    /// A solver failed, or an answer did not pass exact verification.
    Internal,
}

/// An error. Its message gives the cause, the input location if there is one, and a suggested fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: Message,
}

impl Error {
    /// The category of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// This error with its options as text in `spelling`, in place of the library's field names.
    pub fn spell_options(&self, spelling: Spelling) -> Self {
        Self::new(self.kind, &self.message.render(spelling))
    }

    pub(crate) fn input(message: impl MessagePart) -> Self {
        Self::new(ErrorKind::Input, &message)
    }

    pub(crate) fn unsupported(message: impl MessagePart) -> Self {
        Self::new(ErrorKind::Unsupported, &message)
    }

    pub(crate) fn internal(message: impl MessagePart) -> Self {
        Self::new(ErrorKind::Internal, &message)
    }

    /// Prefixes the message with a `location`, such as a file, a line or a player.
    pub(crate) fn at(self, location: impl Display) -> Self {
        self.with_location(&location)
    }

    fn with_location(self, location: &dyn Display) -> Self {
        Self { message: message!("{}: {}", location.to_string(), self), ..self }
    }

    fn new(kind: ErrorKind, message: &dyn MessagePart) -> Self {
        Self { kind, message: Message::from_template("{}", &[message]) }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message.to_text())
    }
}

impl std::error::Error for Error {}

impl MessagePart for Error {
    fn append_to(&self, message: &mut Message) {
        message.push(&self.message);
    }
}

/// Quotes user input for a message, escaping control characters and truncating long text.
pub(crate) fn quoted(text: &str) -> String {
    const MAX_CHARS: usize = 60;
    match text.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
