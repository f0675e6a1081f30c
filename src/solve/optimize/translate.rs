//! Conversions between the user's profiles and values and those of the renumbered, scaled model.

use crate::engine::milp;
use crate::engine::search::{Incumbent, Outcome};
use crate::game::check::verify;
use crate::game::question::{Answer, Filter, Method, Problem, Question, Status};
use crate::model::factors::{ScaledModel, Score};
use crate::runtime::error::Result;
use crate::solve::cutoff::ScoredProfile;
use crate::solve::run::Run;
use std::sync::{Arc, Mutex, PoisonError};

/// Offers the user's starting profile, and the cutoff's profile with the actions that `filter`
/// fixes.
pub(super) fn offer_warm_starts<S: Score>(run: &Run, filter: &Filter, incumbent: &Incumbent<S>) {
    let nearest = run.case.and_then(|case| case.cutoff.get()).map(|known| {
        let mut profile = known.profile.clone();
        filter.fixed_actions().for_each(|(player, invests)| profile[player] = invests);
        profile
    });
    let starts = run.options.start.iter().chain(&nearest);
    starts.for_each(|profile| _ = incumbent.offer(&run.renumbering().map_profile(profile)));
}

/// A function that returns the current cutoff as a score, or `S::FORBIDDEN` while there is none.
pub(super) fn track_cutoff_score<'a, S: Score>(
    run: &'a Run,
    ScaledModel { model, objective_scale }: &'a ScaledModel<S>,
) -> impl Fn() -> S + Sync + 'a {
    // Cached, since searches call it at every node and the conversion uses rationals.
    let cache = Mutex::new(None::<(Arc<ScoredProfile>, S)>);
    move || {
        let Some(current) = run.case.and_then(|case| case.cutoff.get()) else {
            return S::FORBIDDEN;
        };
        let mut cache = cache.lock().unwrap_or_else(PoisonError::into_inner);
        cache.take_if(|(cached, _)| !Arc::ptr_eq(cached, &current));
        let score = || objective_scale.score_up_to::<S>(&current.value).min(model.trivial_bound());
        cache.get_or_insert_with(|| (current.clone(), score())).1.clone()
    }
}

/// Updates `answer` from `outcome`.
pub(super) fn update_answer<S: Score>(
    run: &Run,
    question: &Question,
    ScaledModel { model, objective_scale }: &ScaledModel<S>,
    outcome: &Outcome<S>,
    answer: &mut Answer,
) {
    answer.status = match outcome.best {
        Some(_) if question.problem == Problem::Psne => Status::Found,
        _ => Status::from_outcome(outcome.best.is_some(), outcome.is_proved()),
    };
    let value_of = |score: &S| match question.problem {
        _ if score.is_forbidden() => None,
        Problem::Psne => None,
        Problem::Esw if model.variables.is_empty() => None,
        Problem::Regret if model.variables.is_empty() => Some(0.into()),
        _ => Some(objective_scale.value(score)),
    };
    let value = value_of(&outcome.score());
    if value != answer.value || answer.profile.is_none() {
        answer.profile = outcome.best.as_ref().map(|best| run.renumbering().restore(&best.actions));
    }
    (answer.value, answer.bound, answer.methods) = (value, value_of(&outcome.bound), run.methods());
    let uses_floats = answer.methods.contains(&Method::Milp) && answer.status != Status::Found;
    answer.tolerance = uses_floats.then_some(milp::TOLERANCE);
}

/// The answer of a run that stopped before its model was built.
pub(super) fn answer_without_model(
    run: &Run,
    question: &Question,
    initial: Option<Vec<bool>>,
) -> Result<Answer> {
    let Some(profile) = initial else { return Ok(Answer::unknown()) };
    Ok(Answer {
        status: Status::Feasible,
        value: verify(run.game, question, &profile)?,
        profile: Some(profile),
        methods: vec![Method::LocalSearch],
        ..Answer::unknown()
    })
}
