//! The input and the result of each method in a comparison.

use crate::game::Game;
use crate::game::question::{Answer, Count, Filter, Options, Question};
use crate::runtime::error::Result;
use crate::solve::{count, solve};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Subject {
    Answer(Question),
    Count(Filter),
}

/// The result of one method.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is one for each method")]
pub enum Finding {
    /// From [`compare`](super::compare()).
    Answer(Answer),
    /// From [`compare_counts`](super::compare_counts).
    Count(Count),
}

impl Subject {
    pub fn solve(&self, game: &Game, options: &Options) -> Result<Finding> {
        match self {
            Self::Answer(question) => solve(game, question, options).map(Finding::Answer),
            Self::Count(filter) => count(game, filter, options).map(Finding::Count),
        }
    }

    /// The question, or the one whose answers are counted.
    pub fn question(&self) -> Question {
        match self {
            Self::Answer(question) => question.clone(),
            Self::Count(filter) => Question::equilibria(filter),
        }
    }
}
