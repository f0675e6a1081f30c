//! Runs local search on the whole game (the scout) concurrently with the exact search of one case.
//!
//! With a cutoff below the optimum, a case can take longer than the whole question. The profile
//! that would prune it usually lies in another case, which may be queued behind this one.

use super::closure_engine::ClosureEngine;
use super::tuning::SCOUTING_PRIORITY;
use crate::engine::local::LocalSearch;
use crate::engine::search::{Context, Engine, Incumbent, Outcome, run_portfolio};
use crate::game::question::Method;
use crate::model::factors::{AnyModel, Model, ModelFeatures, ObjectiveKind, ScaledModel, Score};
use crate::model::presolve::{PresolveLevel, Reduction};
use crate::runtime::error::Result;
use crate::runtime::{Priority, Stopped, Technique};
use crate::solve::cutoff::{CaseLink, Cutoff, ScoredProfile, Scout};
use crate::solve::run::Run;

/// Calls `solve` on `case`, concurrently with a scout if the run has one.
pub(super) fn solve_with_scout<S: Score>(
    run: &Run,
    case: &Incumbent<S>,
    solve: fn(&Run, &Incumbent<S>) -> Result<()>,
) -> Result<()> {
    let is_open_sum = case.model.objective_kind == ObjectiveKind::Sum && !case.is_proved();
    let Some(CaseLink { cutoff, scout: Some(scout) }) = run.case.filter(|_| is_open_sum) else {
        return solve(run, case);
    };
    let exact = &ClosureEngine::exact(run, Priority::NORMAL, &solve);
    run_portfolio(&[exact, &ScoutEngine { run, scout, cutoff }], case, run);
    run.control.errors.check()
}

struct ScoutEngine<'a> {
    run: &'a Run<'a>,
    scout: &'a Scout,
    cutoff: &'a Cutoff,
}

impl<S: Score> Engine<S> for ScoutEngine<'_> {
    fn select_priority(
        &self,
        model: &Model<S>,
        features: &ModelFeatures,
        cx: &Context,
    ) -> Option<Priority> {
        let search = LocalSearch::Adaptive { seed: self.scout.seed };
        search.select_priority(model, features, cx).and(Some(SCOUTING_PRIORITY))
    }

    fn run(&self, case: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        let _reservation = cx.control.memory.reserve(case.model.bytes())?;
        run_scout(&self.run.with_control(cx.control.clone()), self.scout, self.cutoff)
    }

    fn is_exact(&self) -> bool {
        false
    }
}

/// Improves the `cutoff` until the run is stopped.
pub(in crate::solve) fn run_scout(
    run: &Run,
    Scout { whole, seed }: &Scout,
    cutoff: &Cutoff,
) -> Result<(), Stopped> {
    let (_timer, renumbering) =
        (run.control.techniques.start_timer(Technique::Scouting), run.renumbering());
    let search = &LocalSearch::Adaptive { seed: *seed };
    match AnyModel::new(&renumbering.game, &renumbering.map_question(whole), &run.control)? {
        AnyModel::I64(scaled) => improve_cutoff(run, &scaled, search, cutoff),
        AnyModel::I128(scaled) => improve_cutoff(run, &scaled, search, cutoff),
        AnyModel::Big(scaled) => improve_cutoff(run, &scaled, search, cutoff),
    }
}

/// Searches only the largest component, since every case solves the others.
fn improve_cutoff<S: Score>(
    run: &Run,
    ScaledModel { model, objective_scale }: &ScaledModel<S>,
    search: &LocalSearch,
    cutoff: &Cutoff,
) -> Result<(), Stopped> {
    let whole = Incumbent::new(model);
    cutoff.get().inspect(|known| _ = whole.offer(&run.renumbering().map_profile(&known.profile)));
    let initial_score = whole.primal_bound();
    let callback = |known: &Outcome<S>| {
        if let Some(best) = known.best.as_ref().filter(|best| best.score > initial_score) {
            let (profile, value) =
                (run.renumbering().restore(&best.actions), objective_scale.value(&best.score));
            cutoff.offer(ScoredProfile { profile, value });
            run.control.techniques.record_success(Technique::Scouting, 1);
            run.record_method(Method::LocalSearch);
        }
    };
    let whole = whole.with_callback(&callback);
    let Reduction { mut actions, parts, .. } = run.presolve(model, PresolveLevel::AnOptimum)?;
    let hint = whole.warm_start();
    parts.iter().for_each(|part| part.scatter(&part.gather(&hint), &mut actions));
    parts.last().map_or(Ok(()), |largest| search.run(&whole.child_for_part(largest, &actions), run))
}
