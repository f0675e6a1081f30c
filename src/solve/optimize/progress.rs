//! The intermediate answer of a run: reported to the observer, and stored in case the run is
//! abandoned.

use super::verify::verify_answer;
use crate::game::Game;
use crate::game::check::verify;
use crate::game::question::{
    Answer, Method, Observer, Options, Problem, Progress, Question, Status,
};
use crate::runtime::error::Result;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// The latest answer that a search has published, not yet verified. Clones share it.
#[derive(Clone)]
pub(crate) struct PartialAnswer(Arc<Mutex<Answer>>);

impl Default for PartialAnswer {
    fn default() -> Self {
        Self(Arc::new(Answer::unknown().into()))
    }
}

impl PartialAnswer {
    /// The answer of a run that was abandoned, verified like any other.
    pub(crate) fn to_verified_answer(&self, game: &Game, question: &Question) -> Result<Answer> {
        let mut answer = self.lock().clone();
        // The initial profile is stored before there is a model to score it.
        if let (Some(profile), None) = (&answer.profile, &answer.value) {
            answer.value = verify(game, question, profile)?;
        }
        verify_answer(game, question, answer, None)
    }

    fn lock(&self) -> MutexGuard<'_, Answer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(in crate::solve) struct ProgressReporter<'a> {
    partial_answer: &'a PartialAnswer,
    observer: Option<&'a Observer>,
    question: &'a Question,
    started: Instant,
}

impl<'a> ProgressReporter<'a> {
    pub fn new(
        question: &'a Question,
        options: &'a Options,
        partial_answer: &'a PartialAnswer,
    ) -> Self {
        let observer = options.progress.as_ref().filter(|_| question.problem != Problem::Psne);
        Self { partial_answer, observer, question, started: Instant::now() }
    }

    /// Stores an `answer` that has no value, without notifying the observer.
    pub fn store(&self, answer: Answer) {
        *self.partial_answer.lock() = answer;
    }

    /// Stores a `profile` from local search, before there is a model to score it.
    pub fn store_unscored(&self, profile: &[bool]) {
        let (profile, methods) = (Some(profile.to_vec()), vec![Method::LocalSearch]);
        self.store(Answer { status: Status::Feasible, profile, methods, ..Answer::unknown() });
    }

    /// Applies `change` to the stored answer, and notifies the observer of its value and bound.
    pub fn update(&self, change: impl FnOnce(&mut Answer)) {
        let mut answer = self.partial_answer.lock();
        change(&mut answer);
        let Some(observer) = self.observer else { return };
        let (value, bound) = (answer.value.clone(), answer.bound.clone());
        // An observer may be slow, and must not block a thread that reads the partial answer.
        drop(answer);
        let (question, elapsed) = (self.question.clone(), self.started.elapsed());
        observer.notify(&Progress { question, value, bound, elapsed });
    }
}
