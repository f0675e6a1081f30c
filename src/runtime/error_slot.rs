//! The first fatal error of a run.

use super::Stopped;
use super::error::{Error, Result};
use std::fmt::Display;
use std::sync::{Arc, OnceLock};

/// Engines return only [`Stopped`], so an error waits here until the run ends. Clones share the slot.
#[derive(Clone, Debug, Default)]
pub(crate) struct ErrorSlot(Arc<OnceLock<Error>>);

impl ErrorSlot {
    /// Stores `error` unless there is one already. Every task of the run then terminates.
    pub fn record(&self, error: Error) -> Stopped {
        self.0.get_or_init(|| error);
        Stopped::Failed
    }

    /// Records an internal error, such as the failure of a solver.
    pub fn record_internal(&self, message: impl Display) -> Stopped {
        self.record(Error::internal(message.to_string()))
    }

    pub fn is_set(&self) -> bool {
        self.0.get().is_some()
    }

    /// Returns the stored error. The creator of a run must call this before it returns a result.
    pub fn check(&self) -> Result<()> {
        self.0.get().cloned().map_or(Ok(()), Err)
    }
}
