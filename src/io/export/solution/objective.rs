//! Checks the objective in a solution file against its profile.

use crate::game::Game;
use crate::game::check::check;
use crate::game::question::Problem;
use crate::runtime::error::Result;
use crate::runtime::message::{Setting, log_message};

/// Solvers allow each row an error of about this, relative to its numbers.
const TOLERANCE: f64 = 1e-6;

/// Warns unless `stated` is the value of `profile` for some question. The file does not say which.
pub(super) fn warn_on_mismatch(stated: f64, game: &Game, profile: &[bool]) -> Result<()> {
    let assessment = check(game, profile)?;
    let size: f64 = assessment.payoffs.iter().map(|payoff| payoff.to_f64().abs()).sum();
    let is_stated = |value: f64| (value - stated).abs() <= TOLERANCE * size.max(1.0);
    // The objective of `psne` is 0, which is also the regret of an equilibrium.
    let values =
        Problem::ALL.into_iter().filter_map(|problem| Some((problem, assessment.value(problem)?)));
    let values: Vec<_> = values.collect();
    if !values.iter().any(|(_, value)| is_stated(value.to_f64())) {
        let values: Vec<_> =
            values.iter().map(|(problem, value)| format!("{problem} {}", value.to_f64())).collect();
        log_message!(
            Warn,
            "the solver states the value {}, but its profile has {}. Unless the solver was \
             stopped early, it minimised what it should maximise, or the reverse. An MPS file \
             must be minimised, unless it was exported with {} or objsense",
            stated,
            values.join(", "),
            Setting::MpsSense.with_text("comment")
        );
    }
    Ok(())
}
