//! A minimal set of players that explains why a game has no equilibrium.

mod conflict;
mod result;
mod rotation;

pub(crate) use conflict::local_core;
pub use result::Explanation;

use crate::game::Game;
use crate::game::question::{Filter, Options, Question, Status};
use crate::model::factors::equilibria;
use crate::runtime::RunControl;
use crate::runtime::error::Result;

/// Finds a minimal set of players who cannot all play a best response in any profile that passes
/// `filter`.
///
/// Of `options`, only the limits and the interrupt apply.
pub fn explain(game: &Game, filter: &Filter, options: &Options) -> Result<Explanation> {
    Question::equilibria(filter).validate(game)?;
    let control = RunControl::from(options);
    let explanation = find_explanation(game, filter, &control);
    control.errors.check().map(|()| explanation)
}

pub(crate) fn find_explanation(game: &Game, filter: &Filter, control: &RunControl) -> Explanation {
    let without_players = |status| Explanation { status, players: Vec::new(), minimal: false };
    match equilibria(game, filter, control).and_then(|model| conflict::find(&model, control)) {
        Ok(Some(conflict)) => conflict::shrink(&conflict, control),
        Ok(None) => without_players(Status::Found),
        Err(_) => without_players(Status::Unknown),
    }
}
