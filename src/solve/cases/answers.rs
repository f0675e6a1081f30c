//! Merges the answers of the cases: the best profile of any, and the weakest of their bounds.

use super::unite_methods;
use crate::game::check::{check_with, verify};
use crate::game::question::{Answer, Candidate, Problem, Question, Status};
use crate::game::{Game, Number};
use crate::runtime::error::{Error, Result};

/// A question with its answer.
type Case<'a> = (&'a Question, &'a Answer);

pub(super) fn merge(
    game: &Game,
    (whole, first): Case,
    cases: &[Question],
    answers: &[Option<Answer>],
) -> Result<Answer> {
    let unknown = Answer::unknown();
    let mut open = Vec::from_iter(
        cases.iter().zip(answers.iter().map(|answer| answer.as_ref().unwrap_or(&unknown))),
    );
    open.iter().chain([&(whole, first)]).try_for_each(|&part| verify_case(game, part))?;
    open.retain(|(_, answer)| answer.status != Status::None);

    let all = || answers.iter().flatten().chain([first]);
    let empty = Answer {
        methods: unite_methods(all().map(|answer| &answer.methods)),
        tolerance: all().filter_map(|answer| answer.tolerance).reduce(f64::max),
        ..Answer::unknown()
    };
    let mut best =
        all().filter(|answer| answer.profile.is_some()).max_by_key(|answer| rank(whole, answer));
    if open.is_empty() || first.status == Status::None {
        return best
            .map_or(Ok(Answer { status: Status::None, ..empty }), |_| Err(mismatch_error()));
    }
    if whole.among_optima {
        let of_cases = open.iter().filter_map(|&part| case_welfare_bound(game, part)).max();
        let welfare_bound = of_cases.min(case_welfare_bound(game, (whole, first)));
        // A profile is a proved welfare optimum only if it reaches the welfare bound of every case.
        best = best.filter(|best| best.usw >= welfare_bound);
        if best.is_none() {
            let best_candidate =
                all().max_by_key(|answer| rank(whole, answer)).and_then(as_candidate);
            let candidate = best_candidate
                .zip(welfare_bound)
                .map(|(best, usw_bound)| Candidate { usw_bound, ..best });
            return Ok(Answer { candidate, ..empty });
        }
        open.retain(|&part| case_welfare_bound(game, part) >= welfare_bound);
    }

    let orient = |value: &Number| orient(whole, value);
    let of_cases = open.iter().filter_map(|&part| case_bound(game, part)).max_by_key(orient);
    let Answer { methods, tolerance, .. } = empty;
    let best = best.cloned().unwrap_or_else(Answer::unknown);
    // The status and the bound of `best` may hold for its own case alone.
    let mut merged =
        Answer { status: Status::Unknown, bound: of_cases, methods, tolerance, ..best };
    let of_whole = Answer { bound: first.bound.clone(), ..Answer::unknown() };
    merged.merge(of_whole, whole).map_err(|_| mismatch_error())?;
    Ok(merged)
}

/// Orders answers by their profiles. Among the welfare optima, the sum of payoffs comes first.
pub(super) fn rank(whole: &Question, answer: &Answer) -> Option<[Option<Number>; 2]> {
    if whole.among_optima {
        return as_candidate(answer)
            .map(|candidate| [Some(candidate.usw), Some(-&candidate.subsidy)]);
    }
    answer.profile.as_ref().map(|_| [None, answer.value.as_ref().map(|value| orient(whole, value))])
}

/// `value`, negated if `question` minimises, so that greater is better.
fn orient(question: &Question, value: &Number) -> Number {
    if question.minimises() { -value } else { value.clone() }
}

/// The best profile of an `answer` among the welfare optima, whether or not its sum is proved.
pub(super) fn as_candidate(answer: &Answer) -> Option<Candidate> {
    answer.candidate.clone().or_else(|| {
        let (usw, subsidy) = answer.usw.clone().zip(answer.value.clone())?;
        Some(Candidate { profile: answer.profile.clone()?, usw_bound: usw.clone(), usw, subsidy })
    })
}

/// An upper bound on the sum of payoffs in a case among the welfare optima.
fn case_welfare_bound(game: &Game, (case, answer): Case) -> Option<Number> {
    let welfare = || Question { filter: case.filter.clone(), ..Question::new(Problem::Usw) };
    as_candidate(answer)
        .map(|candidate| candidate.usw_bound)
        .or_else(|| trivial_bound(game, &welfare()))
}

/// Verifies `answer` against `case`, since answers from other machines may be in the wrong order.
fn verify_case(game: &Game, (case, answer): Case) -> Result<()> {
    let is_valid = |profile: &[bool], value: Option<&Number>, usw: Option<&Number>| {
        let sum =
            || check_with(game, profile, &case.filter).ok().map(|assessment| assessment.usw());
        verify(game, case, profile).is_ok_and(|found| found.as_ref() == value)
            && (!case.among_optima || sum().as_ref() == usw)
    };
    let Answer { profile, value, usw, candidate, .. } = answer;
    let is_verified = profile.iter().all(|profile| is_valid(profile, value.as_ref(), usw.as_ref()))
        && candidate.iter().all(|candidate| {
            is_valid(&candidate.profile, Some(&candidate.subsidy), Some(&candidate.usw))
        });
    is_verified.then_some(()).ok_or_else(mismatch_error)
}

fn mismatch_error() -> Error {
    Error::input("an answer does not fit its case; give them in the cases' order, for this game")
}

/// The dual bound of `case`.
fn case_bound(game: &Game, (case, answer): Case) -> Option<Number> {
    match answer.status {
        Status::Optimal => answer.value.clone(),
        _ => answer.bound.clone().or_else(|| trivial_bound(game, case)),
    }
}

/// The bound without search: every player earns its extreme payoff.
fn trivial_bound(game: &Game, case: &Question) -> Option<Number> {
    let extremes = || {
        case.filter.actions(game.players()).into_iter().enumerate().filter_map(|(player, fixed)| {
            let actions = [false, true]
                .into_iter()
                .filter(|&invests| fixed.is_none_or(|fixed| fixed == invests));
            let payoffs = actions.flat_map(|invests| game.extreme_payoffs(player, invests));
            if case.worst { payoffs.min() } else { payoffs.max() }
        })
    };
    match case.problem {
        Problem::Psne => None,
        Problem::Investors => Some(if case.worst { 0 } else { game.players() as i64 }.into()),
        Problem::Usw => Some(extremes().fold(0.into(), |sum, payoff| &sum + &payoff)),
        Problem::Esw => extremes().min(),
        Problem::Regret | Problem::Subsidy => Some(0.into()),
    }
}
