//! Cancellation of a run, and the reasons for which a search stops.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A flag that cancels a run from another thread. The run then returns its best result so far, as at
/// the time limit. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Asks every run that holds this flag to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`raise`](Self::raise) has been called.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Whether the two share one flag.
    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Returns a guard that raises the flag if its thread panics, so that other threads do not wait
    /// for it forever.
    #[must_use]
    pub(super) fn raise_on_panic(&self) -> impl Sized {
        struct Guard<'a>(&'a Interrupt);
        impl Drop for Guard<'_> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    self.0.raise();
                }
            }
        }
        Guard(self)
    }
}

/// Why a search ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stopped {
    /// The deadline passed, an interrupt was raised or a tick limit was exceeded.
    LimitReached,
    /// A memory reservation was denied. Another method may still succeed.
    OutOfMemory,
    /// An error was recorded in the `ErrorSlot`, which terminates the whole run.
    Failed,
}
