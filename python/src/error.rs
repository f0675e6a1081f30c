//! The library's errors as Python's.

use crate::keywords::spell_keywords;
use bnpg::ErrorKind;
use pyo3::PyErr;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use std::fmt::Display;

pyo3::import_exception!(bnpg._errors, Unsupported);

pub type Result<T> = std::result::Result<T, Error>;

/// An exception that has yet to be raised. Making one needs no interpreter.
pub struct Error(PyErr);

impl Error {
    pub fn input(message: impl Display) -> Self {
        Self(PyValueError::new_err(message.to_string()))
    }

    pub fn unsupported(message: impl Display) -> Self {
        Self(Unsupported::new_err(message.to_string()))
    }

    pub fn internal(message: impl Display) -> Self {
        Self(PyRuntimeError::new_err(message.to_string()))
    }
}

impl From<bnpg::Error> for Error {
    fn from(error: bnpg::Error) -> Self {
        let error = error.spell_options(&spell_keywords);
        match error.kind() {
            ErrorKind::Input => Self::input(error),
            ErrorKind::Unsupported => Self::unsupported(error),
            _ => Self::internal(error),
        }
    }
}

/// The library's writers report `InvalidData` for what their format cannot represent.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        match error.downcast::<bnpg::Error>() {
            Ok(error) => error.into(),
            Err(error) if error.kind() == std::io::ErrorKind::InvalidData => Self::input(error),
            Err(error) => Self(error.into()),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        // The user never wrote this JSON, so a position in it would not help.
        let message = error.to_string();
        Self::input(message.rsplit_once(" at line ").map_or(&*message, |(error, _)| error))
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}
