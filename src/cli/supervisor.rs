//! Enforces the time limit and Ctrl-C on work that cannot poll them.
//!
//! Engines poll the limits and return their incumbent, but a read from a stalled pipe blocks. So
//! all work runs on a worker thread, which is detached if it does not return within a grace period.

use super::json_line::JsonLine;
use super::{heap, progress, statistics};
use crate::game::question::Options;
use crate::io::read::Summary;
use crate::runtime::error::{Error, Result};
use crate::runtime::{RssProbe, RunControl};
use serde::Serialize;
use std::any::Any;
use std::cell::OnceCell;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

/// The time for a stopped worker to return its result. The rest of one second is for output.
const GRACE_PERIOD: Duration = Duration::from_millis(800);
/// The grace period of a worker that publishes each result at once, and has only memory left to
/// free.
const SHORT_GRACE_PERIOD: Duration = Duration::from_millis(100);
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// The stack size of a main thread, which the embedded solvers may assume.
const STACK_BYTES: usize = 8 << 20;
/// The maximum number of unread messages from a worker.
const CHANNEL_CAPACITY: usize = 16;

/// The result of a job. Its type is erased so that the thread and the channel are compiled once.
type Output = Box<dyn Any + Send>;
type Job = Box<dyn FnOnce(Options) -> Result<Output> + Send>;

fn erase_output<T: Send + 'static>(
    work: impl FnOnce(Options) -> Result<T> + Send + 'static,
) -> Job {
    Box::new(|options| Ok(Box::new(work(options)?)))
}

fn downcast_output<T: 'static>(output: Output) -> T {
    *output.downcast().expect("a job returns the type that `erase_output` erased")
}

/// The options of one run. Its time limit counts from `start`.
pub(super) struct Supervisor {
    pub options: Options,
    /// How the input was interpreted, once it has been read.
    pub input_summary: Option<Summary>,
    control: RunControl,
    started: Instant,
    terminated_at: OnceCell<Instant>,
}

impl Supervisor {
    pub fn start(options: Options) -> Self {
        let control = RunControl::from(&options);
        Self {
            options,
            input_summary: None,
            control,
            started: Instant::now(),
            terminated_at: OnceCell::new(),
        }
    }

    /// The elapsed time, truncated to microseconds.
    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_micros() as f64 / 1e6
    }

    /// The JSON line of `record`, with the input summary and the elapsed time.
    pub fn json_line<'a, R: Serialize>(&'a self, game: &'a Path, record: R) -> JsonLine<'a, R> {
        JsonLine::for_game(game, self.input_summary.as_ref(), record).with_seconds(self.seconds())
    }

    /// Takes the rows of `--stats`, for a command that includes them in its output.
    pub fn take_statistics(&mut self) -> Option<Vec<statistics::Row>> {
        Some(self.options.statistics.take()?.usage().into_iter().map(Into::into).collect())
    }

    /// Runs `work` with the remaining time as its limit. Returns `None` if the grace period
    /// expires.
    pub fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(Options) -> Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        if self.has_grace_expired(GRACE_PERIOD) {
            return Ok(None);
        }
        Ok(self.receive(&self.spawn_job(erase_output(work))?)?.transpose()?.map(downcast_output))
    }

    /// Like `run`, for work that loses no result if it is detached.
    pub fn run_with_short_grace<T: Send + 'static>(
        &self,
        work: impl FnOnce(Options) -> Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let result = self.spawn_job(erase_output(work))?;
        Ok(self.receive_within(&result, SHORT_GRACE_PERIOD)?.transpose()?.map(downcast_output))
    }

    fn spawn_job(&self, job: Job) -> Result<Receiver<Result<Output>>> {
        self.spawn_worker(Box::new(|options, sender| drop(sender.send(job(options)))))
    }

    /// Starts `work`, whose messages are read with [`receive`](Self::receive).
    pub fn spawn_worker<T: Send + 'static>(
        &self,
        work: Box<dyn FnOnce(Options, SyncSender<T>) + Send>,
    ) -> Result<Receiver<T>> {
        let (time_limit, rss_probe) =
            (self.control.remaining_time(), Some(heap::read_rss as RssProbe));
        let options = Options { time_limit, rss_probe, ..self.options.clone() };
        let (sender, receiver) = mpsc::sync_channel(CHANNEL_CAPACITY);
        let memory_limit = self.control.memory.limit();
        let work = move || {
            heap::pregrow(memory_limit);
            work(options, sender);
        };
        match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
            Ok(_) => Ok(receiver),
            Err(error) => Err(Error::internal(format!("cannot start a thread: {error}"))),
        }
    }

    /// Receives the next message, or `None` if the grace period expires. The worker must still have
    /// a message to send.
    pub fn receive<T>(&self, messages: &Receiver<T>) -> Result<Option<T>> {
        let message = self.receive_within(messages, GRACE_PERIOD)?;
        if message.is_none() {
            log::warn!("{}: cut off, as it did not stop in time", progress::stage());
        }
        Ok(message)
    }

    fn receive_within<T>(&self, messages: &Receiver<T>, grace: Duration) -> Result<Option<T>> {
        while !self.has_grace_expired(grace) {
            match messages.recv_timeout(POLL_INTERVAL) {
                Ok(message) => return Ok(Some(message)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Error::internal("a bug ended the work; please report the game"));
                }
            }
        }
        Ok(None)
    }

    fn has_grace_expired(&self, grace: Duration) -> bool {
        self.control.should_terminate()
            && self.terminated_at.get_or_init(Instant::now).elapsed() >= grace
    }
}

/// Prints to standard error the statistics that the command has not taken.
impl Drop for Supervisor {
    fn drop(&mut self) {
        if let Some(rows) = self.take_statistics() {
            _ = statistics::to_table(&rows).write(&mut std::io::stderr().lock());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn a_worker_that_ignores_an_interrupt_is_detached() {
        let supervisor = Supervisor::start(Options::default());
        let (_never_sends, stalled) = mpsc::channel::<()>();
        supervisor.options.interrupt.raise();
        assert_eq!(supervisor.run(move |_| Ok(stalled.recv())), Ok(None));
    }

    #[test]
    fn a_panic_is_an_internal_error() {
        let result = Supervisor::start(Options::default()).run::<()>(|_| panic!("on purpose"));
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Internal);
    }
}
