//! Progress reports of a running search.

use super::Question;
use crate::game::Number;
use std::fmt::{self, Debug};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// The state of a running search, for the whole game. Unlike the final [`Answer`](super::Answer), it
/// has not been verified.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The question being solved. A report solves several.
    pub question: Question,
    /// The value of the best profile so far, if there is one.
    pub value: Option<Number>,
    /// The best bound on the optimum so far, if there is one.
    pub bound: Option<Number>,
    /// The time since this search began.
    pub elapsed: Duration,
}

/// A callback for each improvement of the value or the bound, and finally for those of the answer.
///
/// Calls are serialised, may come from any thread of the search, and block it. To end the search from
/// a call, raise its [`Interrupt`](crate::Interrupt). Counts, and questions without an objective
/// value, make no calls.
#[derive(Clone)]
pub struct Observer(Arc<Mutex<Callback>>);

type Callback = dyn FnMut(&Progress) + Send;

impl Observer {
    /// An observer that calls `callback`. Its clones share it.
    pub fn new(callback: impl FnMut(&Progress) + Send + 'static) -> Self {
        Self(Arc::new(Mutex::new(callback)))
    }

    pub(crate) fn notify(&self, progress: &Progress) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)(progress);
    }
}

impl Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Observer").finish_non_exhaustive()
    }
}
