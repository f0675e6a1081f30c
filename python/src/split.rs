//! The cases of a question, kept in this process while workers solve them.

use crate::channel::JobOutput;
use crate::error::Result;
use crate::game::Game;
use crate::job::Job;
use crate::request::Request;
use bnpg::{Answer, Question, json};
use pyo3::prelude::*;
use std::sync::Arc;

/// Starts to split the request's question into at most `max_cases` cases.
#[pyfunction]
pub fn split(game: &Game, request: &str, max_cases: usize) -> Result<Job> {
    let (game, request) = (game.0.clone(), Request::parse(request)?);
    Job::start(move |channel| {
        let (question, options) = (request.question()?, request.options(game.network(), channel)?);
        let cases = bnpg::cases::Cases::split(&game, &question, max_cases, &options)?;
        Ok(JobOutput::new(Cases { game, cases }))
    })
}

/// The best answer so far to a request's question.
#[pyclass(frozen, module = "bnpg._native")]
pub struct Best {
    game: Arc<bnpg::Game>,
    full_question: Question,
    best: Arc<bnpg::cases::Best>,
}

#[pymethods]
impl Best {
    /// `first` is the record of a stopped answer to the whole question.
    #[new]
    fn new(py: Python<'_>, game: &Game, request: &str, first: Option<&str>) -> Result<Self> {
        let (game, full_question) = (game.0.clone(), Request::parse(request)?.question()?);
        py.detach(|| {
            let first =
                first.map(|record| json::read_answer(record, game.network())).transpose()?;
            let best = bnpg::cases::Best::new(&game, &full_question, first.as_ref())?.into();
            Ok(Self { game, full_question, best })
        })
    }

    fn record(&self, py: Python<'_>) -> Result<String> {
        py.detach(|| self.write(&self.best.answer()))
    }

    /// Takes the profile of an answer's `record`. Says whether that is better.
    fn offer(&self, py: Python<'_>, record: &str) -> Result<bool> {
        let read = || json::read_answer(record, self.game.network());
        py.detach(|| Ok(self.best.offer(&self.game, &read()?)?))
    }

    /// Starts a job for the case that `request` asks for.
    fn solve(&self, request: &str) -> Result<Job> {
        let (game, best, request) =
            (self.game.clone(), self.best.clone(), Request::parse(request)?);
        Job::start(move |channel| {
            let (case, options) = (request.question()?, request.options(game.network(), channel)?);
            let answer = best.solve(&game, &case, &options)?;
            Ok(JobOutput::new(serde_json::to_string(&json::answer(
                game.network(),
                &case,
                &answer,
            ))?))
        })
    }
}

impl Best {
    fn write(&self, answer: &Answer) -> Result<String> {
        Ok(serde_json::to_string(&json::answer(self.game.network(), &self.full_question, answer))?)
    }
}

/// Disjoint cases. In the merges, a case's result is its record, or None if it is lost.
#[pyclass(frozen, module = "bnpg._native")]
pub struct Cases {
    game: Arc<bnpg::Game>,
    cases: bnpg::cases::Cases,
}

#[pymethods]
impl Cases {
    /// For each case, the players who invest and those who abstain.
    fn fixed_actions(&self) -> Vec<(Vec<usize>, Vec<usize>)> {
        let filters = self.cases.questions().iter().map(|case| case.filter.clone());
        filters.map(|filter| (filter.invest, filter.abstain)).collect()
    }

    fn merge(&self, py: Python<'_>, best: &Best, records: Vec<Option<String>>) -> Result<String> {
        py.detach(|| {
            let answers = self.read(&records, json::read_answer)?;
            best.write(&self.cases.merge_with(&self.game, &best.best.answer(), &answers)?)
        })
    }

    fn merge_counts(&self, py: Python<'_>, records: Vec<Option<String>>) -> Result<String> {
        py.detach(|| {
            let counts = self.read(&records, json::read_count)?;
            let merged = self.cases.merge_counts(&self.game, &counts)?;
            Ok(serde_json::to_string(&json::count(self.game.network(), &merged))?)
        })
    }
}

impl Cases {
    fn read<T>(
        &self,
        records: &[Option<String>],
        read: fn(&str, &bnpg::Network) -> bnpg::Result<T>,
    ) -> bnpg::Result<Vec<Option<T>>> {
        let one = |text: &String| read(text, self.game.network());
        records.iter().map(|record| record.as_ref().map(one).transpose()).collect()
    }
}
