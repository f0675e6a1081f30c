//! The events that a worker thread sends to the waiting Python thread.

use crate::error::Result;
use bnpg::Interrupt;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use std::sync::mpsc::SyncSender;

/// In Python, a tuple that starts with the kind of event.
#[derive(IntoPyObject)]
pub enum Event {
    /// `"log"`, the level, the target and the message.
    Log(&'static str, u8, String, String),
    /// `"progress"`, the question, the value, the bound and the seconds.
    Progress(&'static str, String, Option<String>, Option<String>, f64),
    /// `"profile"` and its investors.
    Profile(&'static str, Vec<usize>),
    /// `"done"` and the output.
    Done(&'static str, JobOutput),
}

/// The result of a job, converted to a Python object only on the Python thread.
pub struct JobOutput(Box<Conversion>);

type Conversion = dyn for<'py> FnOnce(Python<'py>) -> PyResult<Bound<'py, PyAny>> + Send;

impl JobOutput {
    pub fn new(value: impl for<'py> IntoPyObject<'py> + Send + 'static) -> Self {
        Self(Box::new(|py| value.into_bound_py_any(py)))
    }
}

impl<'py> IntoPyObject<'py> for JobOutput {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        self.0(py)
    }
}

/// The worker's end of a job.
#[derive(Clone)]
pub struct Channel {
    pub sender: SyncSender<Result<Event>>,
    pub interrupt: Interrupt,
}

impl Channel {
    /// Returns whether the receiver still exists.
    pub fn send(&self, event: Event) -> bool {
        self.sender.send(Ok(event)).is_ok()
    }
}
