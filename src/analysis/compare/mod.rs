//! Solves one question with every method, and checks the results against each other.

mod engines;
mod subject;
mod verdict;

pub use engines::SharedEngine;
pub use subject::Finding;
pub(crate) use subject::Subject;
pub use verdict::{Agreement, Verdict};

use crate::game::Game;
use crate::game::question::{Filter, Method, Options, Question};
use crate::runtime::error::{Error, ErrorKind, Result};
use crate::runtime::message::Spelling;
use std::time::{Duration, Instant};

/// On almost any game some method would not finish, so there is always a time limit.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

/// The results of all methods on one question.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// One run for each method that can be selected.
    pub runs: Vec<Run>,
    pub(crate) subject: Subject,
}

/// The run of one method.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The selected method.
    pub method: Method,
    /// Its result, or `None` if the method was skipped or failed.
    pub finding: Option<Finding>,
    /// How the result compares with those of the other methods.
    pub verdict: Verdict,
    /// How long the method took.
    pub time: Duration,
    /// The source of the reason in `verdict`, with its options as values.
    error: Option<Error>,
}

/// Solves `question` with every method that supports it, ignoring `options.method`.
///
/// The time limit applies to each method separately, and is 10 seconds if `options` has none.
pub fn compare(game: &Game, question: &Question, options: &Options) -> Result<Comparison> {
    Comparison::new(game, Subject::Answer(question.clone()), options)
}

/// As [`compare`], for the number of equilibria that pass `filter`.
pub fn compare_counts(game: &Game, filter: &Filter, options: &Options) -> Result<Comparison> {
    Comparison::new(game, Subject::Count(filter.clone()), options)
}

impl Comparison {
    /// Applies [`Error::spell_options`](crate::Error::spell_options) to the reason of each verdict.
    pub fn spell_options(&mut self, spelling: Spelling) {
        for run in &mut self.runs {
            if let Verdict::Skipped(reason) | Verdict::Failed(reason) = &mut run.verdict
                && let Some(error) = &run.error
            {
                *reason = error.spell_options(spelling).to_string();
            }
        }
    }

    /// The overall outcome of the comparison.
    pub fn status(&self) -> Agreement {
        let each = self.runs.iter().map(|run| run.verdict.agreement());
        each.max().unwrap_or(Agreement::Unknown)
    }

    /// The engines that several runs used. Agreement between such runs is not an independent check.
    pub fn shared_engines(&self) -> Vec<SharedEngine> {
        engines::find_shared(
            self.runs.iter().filter_map(|run| Some((run.method, run.finding.as_ref()?))),
        )
    }

    fn new(game: &Game, subject: Subject, options: &Options) -> Result<Self> {
        Self::from_attempts(game, &subject, options, |options| subject.solve(game, &options))
    }

    /// Compares the results of calling `attempt` with the options of each method.
    pub(crate) fn from_attempts(
        game: &Game,
        subject: &Subject,
        options: &Options,
        mut attempt: impl FnMut(Options) -> Result<Finding>,
    ) -> Result<Self> {
        let time_limit = options.time_limit.or(Some(DEFAULT_TIME_LIMIT));
        let (mut attempts, mut times) = (Vec::new(), Vec::new());
        for method in Method::offered() {
            let started = Instant::now();
            let found = match options.interrupt.is_raised() {
                true => Err(Error::unsupported("interrupted before its turn")),
                false => attempt(Options { method, time_limit, ..options.clone() }),
            };
            times.push(started.elapsed());
            match found {
                Err(error) if error.kind() == ErrorKind::Input => return Err(error),
                found => attempts.push((method, found)),
            }
        }
        let minimises = subject.question().minimises();
        let mut verdicts = verdict::assign_verdicts(&attempts, minimises, &0.into());
        // The payoff range takes a pass over every payoff, so compute it only after a conflict.
        if verdicts.iter().any(|verdict| verdict.agreement() == Agreement::Conflict) {
            verdicts = verdict::assign_verdicts(&attempts, minimises, &verdict::payoff_range(game));
        }
        let runs = attempts.into_iter().zip(verdicts).zip(times);
        let runs = runs.map(|(((method, found), verdict), time)| Run {
            method,
            error: found.as_ref().err().cloned(),
            finding: found.ok(),
            verdict,
            time,
        });
        Ok(Self { runs: runs.collect(), subject: subject.clone() })
    }
}
