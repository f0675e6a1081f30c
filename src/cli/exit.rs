//! Exit codes.

use super::{flags, logging};
use crate::game::question::Status;
use crate::runtime::error::{Error, ErrorKind};
use std::process::ExitCode;

/// The exit status, in increasing severity. A batch exits with the most severe one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Solved,
    Stopped,
    BadInput,
    InternalError,
}

impl Exit {
    pub fn from_status(status: Status) -> Self {
        if status.is_proved() { Self::Solved } else { Self::Stopped }
    }

    /// Prints `error` at any log level, and returns its exit status.
    pub fn report_error(error: &Error) -> Self {
        logging::print_message("error", flags::format_error(error));
        if error.kind() == ErrorKind::Internal { Self::InternalError } else { Self::BadInput }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(match exit {
            Exit::Solved => 0,
            Exit::InternalError => 1,
            Exit::BadInput => 2,
            Exit::Stopped => 3,
        })
    }
}
