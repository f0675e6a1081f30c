//! Presolves a model, solves it by components, and publishes their results to its incumbent.

use super::closure_engine::ClosureEngine;
use super::tuning::{
    FIRST_ATTEMPT_TICKS, FIRST_ATTEMPT_TICKS_PER_ENTRY, MAX_ENTRIES_PRESOLVED_FIRST,
};
use super::verify::check_bounds;
use crate::engine::local::LocalSearch;
use crate::engine::search::{Engine, Incumbent, Outcome, run_portfolio};
use crate::model::factors::{ObjectiveKind, Score};
use crate::model::presolve::{Part, PresolveLevel, Reduction};
use crate::runtime::error::Result;
use crate::runtime::{Priority, RunControl, TaskSet, run_tasks};
use crate::solve::run::Run;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

/// Solves one component, through its own incumbent.
pub(super) type SolveComponent<'a, S> =
    &'a (dyn Fn(&Run, &Part<S>, &Incumbent<S>) -> Result<()> + Sync);

/// [`presolve`], then [`solve_components`].
pub(super) fn presolve_and_solve<S: Score>(
    run: &Run,
    whole: &Incumbent<S>,
    solve: SolveComponent<S>,
) -> Result<()> {
    presolve(run, whole, None)
        .map_or(Ok(()), |reduction| solve_components(run, whole, reduction, solve))
}

/// Presolves the model of `whole` and splits it into components. `None` if a limit is reached.
///
/// Presolve takes seconds on a huge model, so there local search and the `bounding` engine run
/// concurrently.
pub(super) fn presolve<S: Score>(
    run: &Run,
    whole: &Incumbent<S>,
    bounding: Option<&dyn Engine<S>>,
) -> Option<Reduction<S>> {
    if whole.model.entries() <= MAX_ENTRIES_PRESOLVED_FIRST || whole.is_proved() {
        return run.presolve(whole.model, PresolveLevel::AnOptimum).ok();
    }
    let reduction = OnceLock::new();
    let run_presolve = |run: &Run, whole: &Incumbent<S>| {
        _ = reduction.set(run.presolve(whole.model, PresolveLevel::AnOptimum).ok());
        Ok(())
    };
    let presolve = ClosureEngine::exact(run, Priority::NORMAL, &run_presolve);
    let mut engines: Vec<&dyn Engine<S>> = vec![&LocalSearch::Background, &presolve];
    engines.extend(bounding);
    run_portfolio(&engines, whole, run);
    reduction.into_inner().flatten()
}

/// Calls `solve` on the components of `reduction`, the smallest first, and publishes to `whole`.
///
/// Every component contributes to a sum, so a hard one must not starve the others: each gets a
/// limited attempt, and the unsolved ones then share the threads.
pub(super) fn solve_components<S: Score>(
    run: &Run,
    whole: &Incumbent<S>,
    reduction: Reduction<S>,
    solve: SolveComponent<S>,
) -> Result<()> {
    let Reduction { mut actions, constant: mut offset, parts, .. } = reduction;
    let (objective_kind, start) =
        (whole.model.objective_kind, whole.best().map(|best| best.actions));
    if let Some(start) = &start {
        parts.iter().for_each(|part| part.scatter(&part.gather(start), &mut actions));
    }
    let mut hard = Vec::new();
    for (part, remaining_count) in parts.iter().zip((0..parts.len()).rev()) {
        if offset.is_forbidden() {
            break;
        }
        let component = match (remaining_count, objective_kind) {
            (0, ObjectiveKind::Sum) if hard.is_empty() => {
                whole.child_for_residual(part, &actions, &offset)
            }
            (0, ObjectiveKind::Least | ObjectiveKind::Greatest) => {
                let other_score = offset.clone();
                whole
                    .child_for_part(part, &actions)
                    .with_dual_bound_map(move |bound| objective_kind.combine(bound, &other_score))
            }
            _ => Incumbent::new(&part.model),
        };
        start.iter().for_each(|start| _ = component.offer(&part.gather(start)));
        let ticks =
            FIRST_ATTEMPT_TICKS + FIRST_ATTEMPT_TICKS_PER_ENTRY * part.model.entries() as f64;
        let is_limited =
            objective_kind == ObjectiveKind::Sum && (remaining_count > 0 || !hard.is_empty());
        if is_limited && remaining_count > 0 {
            attempt_component(&run.with_tick_limit(ticks), part, &component, solve)?;
        } else {
            // If there are other hard components, the largest runs concurrently with them.
            attempt_component(
                run,
                part,
                &component,
                if is_limited { &|_, _, _| Ok(()) } else { solve },
            )?;
        }
        let (is_hard, outcome) = (is_limited && !component.is_proved(), component.outcome());
        drop(component);
        outcome.best.iter().for_each(|best| part.scatter(&best.actions, &mut actions));
        match is_hard {
            true => hard.push((part, outcome)),
            false => offset = objective_kind.combine(&offset, &outcome.bound),
        }
    }
    let (parts, outcomes) = hard.into_iter().unzip();
    let hard = HardComponents {
        run,
        whole,
        solve,
        parts,
        offset,
        state: SharedState { actions, outcomes }.into(),
    };
    hard.publish(hard.lock(), true);
    let (task_indices, limits) =
        ((0..hard.parts.len()).rev().collect(), (run.threads, run.options.time_limit));
    run_tasks(&hard, task_indices, 0, limits, &whole.until_proved(&run.control))
}

fn attempt_component<S: Score>(
    run: &Run,
    part: &Part<S>,
    component: &Incumbent<S>,
    solve: SolveComponent<S>,
) -> Result<()> {
    if !run.control.should_terminate() {
        solve(run, part, component)?;
    }
    if !component.is_proved() {
        offer_uniform_profiles(component);
    }
    check_bounds(&component.outcome())
}

/// Offers the two uniform profiles: nobody invests, and everybody does.
pub(super) fn offer_uniform_profiles<S: Score>(incumbent: &Incumbent<S>) {
    incumbent.accept(Outcome::from_uniform_profiles(incumbent.model).best);
}

/// The components of a sum that their first attempt has not solved.
struct HardComponents<'a, S> {
    run: &'a Run<'a>,
    whole: &'a Incumbent<'a, S>,
    solve: SolveComponent<'a, S>,
    parts: Vec<&'a Part<S>>,
    /// The presolve constant plus the bounds of all other components.
    offset: S,
    state: Mutex<SharedState<S>>,
}

struct SharedState<S> {
    /// The best profile of the whole model.
    actions: Vec<bool>,
    /// The outcome of each hard component.
    outcomes: Vec<Outcome<S>>,
}

impl<S: Score> HardComponents<'_, S> {
    fn lock(&self) -> MutexGuard<'_, SharedState<S>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn publish(&self, state: MutexGuard<SharedState<S>>, has_new_profile: bool) {
        if has_new_profile {
            self.whole.offer(&state.actions);
        }
        self.whole.tighten_dual_bound(
            &state
                .outcomes
                .iter()
                .fold(self.offset.clone(), |sum, outcome| sum.plus(&outcome.bound)),
        );
    }
}

impl<S: Score> TaskSet for HardComponents<'_, S> {
    fn is_solved(&self, index: usize) -> bool {
        self.lock().outcomes[index].is_proved()
    }

    fn run_task(&self, index: usize, control: &RunControl) -> Result<()> {
        let callback = |update: &Outcome<S>| {
            let mut state = self.lock();
            let has_new_profile = update.score() > state.outcomes[index].score();
            if has_new_profile {
                update
                    .best
                    .iter()
                    .for_each(|best| self.parts[index].scatter(&best.actions, &mut state.actions));
                state.outcomes[index].best.clone_from(&update.best);
            }
            state.outcomes[index].bound = update.bound.clone();
            self.publish(state, has_new_profile);
        };
        let component = Incumbent::new(&self.parts[index].model);
        component.adopt(self.lock().outcomes[index].clone());
        attempt_component(
            &self.run.with_control(control.clone()),
            self.parts[index],
            &component.with_callback(&callback),
            self.solve,
        )
    }
}
