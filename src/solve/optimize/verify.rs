//! Exact checks of the user's starting profile and of the solver's results.

use crate::engine::search::Outcome;
use crate::game::check::{Deviation, check_with, verification_error, verify};
use crate::game::question::{Answer, Candidate, Payment, Problem, Question, Status};
use crate::game::{Game, Number};
use crate::model::factors::Score;
use crate::runtime::error::{Error, Result, quoted};

/// `profile` as an unproved answer. Fails unless it is feasible for `question`.
pub(super) fn evaluate_start(game: &Game, question: &Question, profile: &[bool]) -> Result<Answer> {
    let assessment =
        check_with(game, profile, &question.filter).map_err(|error| error.at("the start"))?;
    let reason = match assessment.deviations.first() {
        _ if !question.filter.allows(profile) => "does not pass the question's filter".into(),
        Some(first) if question.needs_equilibrium() => format!(
            "is not an equilibrium, as player {} gains {} by switching",
            quoted(game.network().id(first.player)),
            first.gain
        ),
        _ => {
            let (profile, value) = (Some(profile.to_vec()), assessment.value(question.problem));
            return Ok(Answer { status: Status::Feasible, profile, value, ..Answer::unknown() });
        }
    };
    Err(Error::input(format!("the start {reason}; give another profile, or none")))
}

/// Fails if the best score exceeds the dual bound.
pub(super) fn check_bounds<S: Score>(outcome: &Outcome<S>) -> Result<()> {
    let (score, bound) = (outcome.score(), &outcome.bound);
    if score > *bound {
        return Err(verification_error(&format!(
            "has the score {score:?}, above the dual bound {bound:?}"
        )));
    }
    Ok(())
}

/// Checks the profile of `answer` against the definition, merges `start` in, and adds the payments.
pub(in crate::solve) fn verify_answer(
    game: &Game,
    question: &Question,
    mut answer: Answer,
    start: Option<Answer>,
) -> Result<Answer> {
    if let Some(profile) = &answer.profile {
        check_value(verify(game, question, profile)?.as_ref(), answer.value.as_ref())?;
    }
    if let Some(Candidate { profile, usw, subsidy, .. }) = &mut answer.candidate {
        verify(game, question, profile)?;
        let assessment = check_with(game, profile, &question.filter)?;
        check_value(Some(&assessment.usw()), Some(usw))?;
        *subsidy = assessment.subsidy();
    }
    // Presolve may have excluded the start, and a run can stop before any engine has seen it.
    if let Some(start) = start {
        answer.merge(start, question)?;
    }
    if let Some(profile) = answer.profile.as_ref().filter(|_| question.problem == Problem::Subsidy)
    {
        let assessment = check_with(game, profile, &question.filter)?;
        answer.usw = Some(assessment.usw());
        let pay = |Deviation { player, gain }| Payment { player, amount: gain };
        answer.payments = assessment.deviations.into_iter().map(pay).collect();
    }
    Ok(answer)
}

fn check_value(exact: Option<&Number>, claimed: Option<&Number>) -> Result<()> {
    if exact == claimed {
        return Ok(());
    }
    let [exact, claimed] =
        [exact, claimed].map(|value| value.map_or("none".into(), Number::to_string));
    Err(verification_error(&format!("has the value {exact}, but the solver claims {claimed}")))
}
