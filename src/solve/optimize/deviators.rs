//! Minimises the number of investors who would deviate, subject to no abstainer deviating.

use super::solve_model;
use crate::engine::search::Incumbent;
use crate::game::Game;
use crate::game::question::{Answer, Filter, Options, Status};
use crate::model::factors::{ObjectiveKind, Score, equilibria};
use crate::runtime::error::Result;
use crate::solve::run::Run;

/// The value is the number of deviating investors, who may include those that `filter` fixes.
pub(crate) fn minimise_deviators(
    game: &Game,
    filter: &Filter,
    options: &Options,
) -> Result<Answer> {
    let run = &Run::without_model(game, options, None)?;
    let model = run.build_model(|game| {
        equilibria(game, &run.renumbering().map_filter(filter), &run.control)
    })?;
    let Some(mut model) = model else {
        return run.control.errors.check().map(|()| Answer::unknown());
    };
    model.objective_kind = ObjectiveKind::Sum;
    for factor in model.factors.iter_mut().filter(|factor| factor.owner.is_some()) {
        let width = factor.width();
        factor.entries[width..]
            .iter_mut()
            .filter(|entry| entry.is_forbidden())
            .for_each(|entry| *entry = -1);
    }
    let incumbent = Incumbent::new(&model);
    solve_model(run, &incumbent)?;
    let outcome = incumbent.outcome();
    let status = Status::from_outcome(outcome.best.is_some(), outcome.is_proved());
    let to_deviator_count = |score: i64| (!score.is_forbidden()).then(|| (-score).into());
    let (value, bound) = (to_deviator_count(outcome.score()), to_deviator_count(outcome.bound));
    let profile = outcome.best.map(|best| run.renumbering().restore(&best.actions));
    Ok(Answer { status, profile, value, bound, ..Answer::unknown() })
}
