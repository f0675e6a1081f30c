//! Evidence that a game has no equilibrium, or no better profile: a proof for machines, and an
//! explanation for people.
//!
//! ```
//! use bnpg::{Filter, Game, Network, Options, Status, evidence};
//!
//! // One of the pair wants to do as the other does, and the other wants the opposite.
//! let network = Network::new(["follower", "rebel", "loner"], [(0, 1)])?;
//! let benefits = ["threshold:k=2".parse()?, "best-shot".parse()?, "best-shot".parse()?];
//! let game = Game::new(network, benefits.into(), vec!["0.5".parse()?; 3])?;
//! let explanation = evidence::explain(&game, &Filter::default(), &Options::default())?;
//! assert_eq!(explanation.status, Status::None);
//! assert_eq!(explanation.players, [0, 1]);
//! # Ok::<(), bnpg::Error>(())
//! ```

mod refute;

pub use crate::analysis::explanation::{Explanation, explain};
pub(crate) use refute::UnsatClaim;

use crate::game::question::{Filter, Options, Problem, Question, Status};
use crate::game::{Game, Number};
use crate::runtime::RunControl;
use crate::runtime::error::{Error, Result};
use std::io::Write;

/// Writes to `cnf` the formula of the equilibria that pass `filter`, and to `drat` its refutation.
///
/// Only if the status is `None` are both files complete. Otherwise there is an equilibrium (`Found`) or
/// time ran out (`Unknown`), and what was written should be thrown away. Of `options`, only the
/// time limit and the interrupt apply.
pub fn proof(
    game: &Game,
    filter: &Filter,
    options: &Options,
    mut cnf: impl Write,
    mut drat: impl Write,
) -> Result<Status> {
    let question = Question::equilibria(filter);
    question.validate(game)?;
    let (claim, control) = (UnsatClaim { question, threshold: None }, RunControl::from(options));
    convert_write_result(claim.prove(game, &control, &mut cnf, &mut drat), &control)
}

/// As [`proof`], for the formula of the profiles that answer `question` better than `value`.
///
/// With status `None`, a profile of that value is thus optimal. With `Found` there is a better one.
/// The problem must be [`Problem::Esw`] or [`Problem::Regret`], since clauses cannot bound a sum.
pub fn proof_of_optimum(
    game: &Game,
    question: &Question,
    value: &Number,
    options: &Options,
    mut cnf: impl Write,
    mut drat: impl Write,
) -> Result<Status> {
    question.validate(game)?;
    if !matches!(question.problem, Problem::Esw | Problem::Regret) {
        return Err(Error::unsupported("only an optimum of esw or regret has a proof"));
    }
    let (claim, control) =
        (UnsatClaim::from_optimum(game, question, value)?, RunControl::from(options));
    convert_write_result(claim.prove(game, &control, &mut cnf, &mut drat), &control)
}

fn convert_write_result(status: std::io::Result<Status>, control: &RunControl) -> Result<Status> {
    control.errors.check()?;
    status.map_err(|error| Error::input(format!("cannot write the proof: {error}")))
}
