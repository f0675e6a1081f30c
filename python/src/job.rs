//! A job on a worker thread, and the Python thread that waits for it.
//!
//! The waiting thread releases the GIL and returns to Python several times a second, so Ctrl-C is
//! handled in every phase without a signal handler here. Callbacks and logging also run on that
//! thread.

use crate::channel::{Channel, Event, JobOutput};
use crate::error::{Error, Result};
use crate::logging;
use bnpg::Interrupt;
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// The capacity of the event channel. The bound makes a list of equilibria lazy.
const MAX_WAITING_EVENTS: usize = 64;
/// The stack size of a main thread; Rust's default is a quarter of it.
const STACK_BYTES: usize = 8 << 20;

/// A running job. Dropping it stops the job.
#[pyclass(frozen, module = "bnpg._native")]
pub struct Job {
    events: Mutex<Receiver<Result<Event>>>,
    interrupt: Interrupt,
}

impl Job {
    pub fn start(
        work: impl FnOnce(&Channel) -> Result<JobOutput> + Send + 'static,
    ) -> Result<Self> {
        let (sender, events) = sync_channel(MAX_WAITING_EVENTS);
        let channel = Channel { sender, interrupt: Interrupt::default() };
        let job = Self { events: events.into(), interrupt: channel.interrupt.clone() };
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            logging::set_thread_channel(channel.clone());
            let output = catch_unwind(AssertUnwindSafe(|| work(&channel))).unwrap_or_else(|_| {
                Err(Error::internal(
                    "the solver broke down; this is a bug, so please report the game",
                ))
            });
            // This fails only if the job was dropped.
            let _ = channel.sender.send(output.map(|output| Event::Done("done", output)));
        })?;
        Ok(job)
    }
}

#[pymethods]
impl Job {
    /// The next event, or None if there is none within `milliseconds`.
    fn wait(&self, py: Python<'_>, milliseconds: u64) -> Result<Option<Event>> {
        let ready = self.events.try_lock().ok().and_then(|events| events.try_recv().ok());
        let receive = || {
            let events = self.events.lock().unwrap_or_else(PoisonError::into_inner);
            events.recv_timeout(Duration::from_millis(milliseconds))
        };
        match ready.map_or_else(|| py.detach(receive), Ok) {
            Ok(event) => event.map(Some),
            Err(RecvTimeoutError::Timeout) => Ok(logging::pop_unassigned()),
            Err(RecvTimeoutError::Disconnected) => Err(Error::internal("the work has ended")),
        }
    }

    /// Asks the job to stop and return its incumbent.
    fn stop(&self) {
        self.interrupt.raise();
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.stop();
    }
}
