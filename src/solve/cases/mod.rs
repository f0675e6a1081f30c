//! Splits a question into disjoint cases, for machines that share no memory.
//!
//! Each case fixes the actions of a few more players, and every profile belongs to exactly one
//! case. This is cube and conquer (Heule, Kullmann, Wieringa and Biere, HVC 2011).
//!
//! ```
//! use bnpg::cases::{Best, Cases};
//! use bnpg::generate::{Payoffs, Shape};
//! use bnpg::{Options, Problem, Question};
//!
//! let game = Payoffs::Rugged.game(Shape::Grid { rows: 4, columns: 5 }.network(1)?, 1)?;
//! let (question, options) = (Question::new(Problem::Usw), Options::default());
//! let cases = Cases::split(&game, &question, 4, &options)?;
//! let best = Best::new(&game, &question, None)?;
//! let solve = |case| best.solve(&game, case, &options).ok();
//! let answers: Vec<_> = cases.questions().iter().map(solve).collect();
//! let merged = cases.merge_with(&game, &best.answer(), &answers)?;
//! assert_eq!(merged.value, bnpg::solve(&game, &question, &options)?.value);
//! # Ok::<(), bnpg::Error>(())
//! ```

mod answers;
mod best;
mod branching;
mod counts;

pub use best::Best;

use crate::game::Game;
use crate::game::question::{Answer, Count, Method, Options, Question};
use crate::runtime::RunControl;
use crate::runtime::error::{Error, Result};

/// A question, and cases that cover its profiles without overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cases {
    whole: Question,
    questions: Vec<Question>,
}

impl Cases {
    /// Splits `question` into at most `max_cases` cases. To split a count, ask for
    /// [`Problem::Psne`](crate::Problem::Psne).
    ///
    /// There are fewer if presolve solves them all, or if a limit of `options` is reached.
    pub fn split(
        game: &Game,
        question: &Question,
        max_cases: usize,
        options: &Options,
    ) -> Result<Self> {
        question.validate(game)?;
        if max_cases == 0 {
            return Err(Error::input("a question needs at least one case; ask for 1 or more"));
        }
        let narrowed = |cube: Vec<(usize, bool)>| {
            let mut case = question.clone();
            for (player, invests) in cube {
                let filter = &mut case.filter;
                if invests { &mut filter.invest } else { &mut filter.abstain }.push(player);
            }
            case
        };
        let cubes =
            branching::generate_cubes(game, question, max_cases, &RunControl::from(options));
        Ok(Self { whole: question.clone(), questions: cubes.into_iter().map(narrowed).collect() })
    }

    /// The cases, in decreasing order of estimated difficulty.
    pub fn questions(&self) -> &[Question] {
        &self.questions
    }

    /// The answer to the whole question, from one for each case in order; `None` is a lost case.
    ///
    /// The profile is the best of all, and is verified again. The bound also covers lost cases, and
    /// the status is proved only if the available answers prove it.
    pub fn merge(&self, game: &Game, answers: &[Option<Answer>]) -> Result<Answer> {
        self.merge_with(game, &Answer::unknown(), answers)
    }

    /// As [`merge`](Self::merge), with the profile and the bound of a `first`, unproved answer to the
    /// whole question, such as [`Best::answer`].
    pub fn merge_with(
        &self,
        game: &Game,
        first: &Answer,
        answers: &[Option<Answer>],
    ) -> Result<Answer> {
        self.check_result_count(game, answers.len())?;
        answers::merge(game, (&self.whole, first), &self.questions, answers)
    }

    /// As [`merge`](Self::merge), for the counts of the equilibria that pass each case's filter. A
    /// lost case adds nothing to the count, and all its profiles to the upper bound.
    pub fn merge_counts(&self, game: &Game, counts: &[Option<Count>]) -> Result<Count> {
        self.check_result_count(game, counts.len())?;
        Ok(counts::merge(game, &self.questions, counts))
    }

    fn check_result_count(&self, game: &Game, results: usize) -> Result<()> {
        match self.questions.len() {
            cases if cases == results => {
                self.questions.iter().try_for_each(|case| case.validate(game))
            }
            cases => Err(Error::input(format!(
                "{cases} cases have {results} results; give one to each, and None to a lost one"
            ))),
        }
    }
}

/// The sorted union of `methods`.
fn unite_methods<'a>(methods: impl Iterator<Item = &'a Vec<Method>>) -> Vec<Method> {
    let mut union = Vec::from_iter(methods.flatten().copied());
    union.sort_unstable();
    union.dedup();
    union
}
