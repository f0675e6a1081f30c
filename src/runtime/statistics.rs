//! Run counts, success counts and times of the techniques.

use super::Technique;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Counters of the techniques that a run uses, updated from any thread. Clones share the counters.
///
/// ```
/// use bnpg::{Game, Network, Options, Problem, Question, Statistics};
///
/// let path = Network::new(["a", "b", "c"], [(0, 1), (1, 2)])?;
/// let game = Game::uniform(path, "best-shot".parse()?, "0.5".parse()?)?;
/// let (mut options, statistics) = (Options::default(), Statistics::default());
/// options.statistics = Some(statistics.clone());
/// options.disable("best-response")?;
/// bnpg::solve(&game, &Question::new(Problem::Psne), &options)?;
/// assert!(statistics.usage().iter().all(|usage| usage.name != "best-response"));
/// # Ok::<(), bnpg::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Statistics(Arc<[Counters]>);

#[derive(Debug, Default)]
struct Counters {
    runs: AtomicU64,
    successes: AtomicU64,
    nanoseconds: AtomicU64,
}

/// The statistics of one technique.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The technique, as in [`techniques`](super::techniques).
    pub name: &'static str,
    /// How often it was started.
    pub runs: u64,
    /// What it achieved. The unit depends on the technique: players fixed, factors removed or
    /// questions solved.
    pub successes: u64,
    /// Its time summed over all threads, including that of the techniques that it calls.
    pub time: Duration,
}

impl Default for Statistics {
    fn default() -> Self {
        Self(Technique::ALL.iter().map(|_| Counters::default()).collect())
    }
}

impl Statistics {
    /// The techniques that have been used so far.
    pub fn usage(&self) -> Vec<Usage> {
        let all = Technique::ALL.iter().map(|&technique| self.usage_of(technique));
        all.filter(|usage| usage.runs > 0 || usage.successes > 0).collect()
    }

    pub(crate) fn usage_of(&self, technique: Technique) -> Usage {
        let Counters { runs, successes, nanoseconds } = &self.0[technique as usize];
        Usage {
            name: technique.info().name,
            runs: runs.load(Relaxed),
            successes: successes.load(Relaxed),
            time: Duration::from_nanos(nanoseconds.load(Relaxed)),
        }
    }

    pub(super) fn start(&self, technique: Technique) -> Timer<'_> {
        let counters = &self.0[technique as usize];
        counters.runs.fetch_add(1, Relaxed);
        Timer { counters, start: Instant::now() }
    }

    pub(super) fn record_success(&self, technique: Technique, successes: usize) {
        self.0[technique as usize].successes.fetch_add(successes as u64, Relaxed);
    }
}

/// Times one run of a technique until it is dropped.
pub(crate) struct Timer<'a> {
    counters: &'a Counters,
    start: Instant,
}

impl Drop for Timer<'_> {
    fn drop(&mut self) {
        self.counters.nanoseconds.fetch_add(self.start.elapsed().as_nanos() as u64, Relaxed);
    }
}
