//! Iterative refinement, for linear payoffs with too many weighted sums to enumerate.
//!
//! A coarse model overestimates every profile, so its optimum is a dual bound. Its optimal profile
//! is evaluated exactly, and the next model is exact on it. A coarse optimum that is not
//! overestimated is optimal.

use super::tuning::REFINEMENT_LEVEL_COUNT;
use crate::game::Number;
use crate::game::check::verify;
use crate::game::question::{Answer, Question, Status};
use crate::model::factors::{AnyModel, Breakpoints};
use crate::runtime::error::Result;
use crate::solve::run::Run;

/// Calls `solve_round` with each coarse model and the best profile so far. Each round adds to
/// `breakpoints`, and passes the merged answer to `on_round`.
pub(super) fn solve(
    run: &Run,
    question: &Question,
    initial: Option<Vec<bool>>,
    breakpoints: &mut Breakpoints,
    solve_round: impl Fn(Option<AnyModel>, Option<Vec<bool>>) -> Result<Answer>,
    on_round: impl Fn(&Answer),
) -> Result<Answer> {
    let renumbered = run.renumbering().map_question(question);
    let (mut merged, mut start) = (Answer::unknown(), initial);
    loop {
        let model =
            run.build_model(|game| AnyModel::coarse(game, &renumbered, breakpoints, &run.control))?;
        let coarse = solve_round(model, start.clone())?;
        if coarse.status == Status::None {
            return Ok(coarse);
        }
        for profile in start.into_iter().chain(coarse.profile) {
            let value = verify(run.game, question, &profile)?;
            breakpoints.profiles.push(run.renumbering().map_profile(&profile));
            merged
                .merge(Answer { profile: Some(profile), value, ..Answer::unknown() }, question)?;
        }
        let (bound, methods, tolerance) = (coarse.bound, run.methods(), coarse.tolerance);
        merged.merge(Answer { bound, methods, tolerance, ..Answer::unknown() }, question)?;
        start = merged.profile.clone();
        on_round(&merged);
        if merged.status == Status::Optimal || coarse.status != Status::Optimal {
            return Ok(merged);
        }
        let gap =
            merged.value.as_ref().zip(merged.bound.as_ref()).filter(|_| !question.problem.is_sum());
        let levels = gap.into_iter().flat_map(|(value, bound)| {
            (0..REFINEMENT_LEVEL_COUNT).map(move |level| {
                value + &(&(bound - value) * &Number::ratio(level, REFINEMENT_LEVEL_COUNT))
            })
        });
        breakpoints.levels = levels.collect();
    }
}
