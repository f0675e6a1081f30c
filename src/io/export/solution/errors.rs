//! Why a solver's output holds no profile of the game.

use crate::runtime::error::Error;

/// `verdict` is in the solver's own words.
pub(super) fn infeasible_error(verdict: &str) -> Error {
    Error::input(format!(
        "the solver says {verdict}: no profile meets the exported question, so there is none to \
         check"
    ))
}

pub(super) fn no_solution_error() -> Error {
    Error::input("the solver stopped before it found a profile; run it for longer")
}

pub(super) fn game_mismatch_error() -> Error {
    Error::input(
        "this solves the model of another game; give the game and the payoffs that were exported",
    )
}
