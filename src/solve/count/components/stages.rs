//! The order of the stages over all components, the cheapest first.

use super::bounding::widen_bounds;
use super::component::Component;
use super::component_set::ComponentSet;
use super::tuning::*;
use crate::engine::count::Width;
use crate::game::question::Method;
use crate::runtime::error::Result;
use crate::solve::run::Run;

/// Splits components at their backbones, and finishes those that a short order annealing makes
/// tractable.
pub(super) fn prepare_all(run: &Run, components: &mut ComponentSet) -> Result<()> {
    if run.options.method == Method::Auto {
        components.split_at_backbones(run)?;
        iter_unfinished(run, components).for_each(|component| component.improve_order_briefly(run));
    }
    Ok(())
}

/// Improves the orders within the limits of `limited`, and searches the components that are then
/// predicted to be cheap.
pub(super) fn finish_cheap(limited: &Run, run: &Run, components: &mut ComponentSet) {
    iter_unfinished(limited, components)
        .for_each(|component| component.improve_order_briefly(limited));
    for component in iter_unfinished(run, components)
        .filter(|component| component.predicted_ticks() < CHEAP_SEARCH_TICKS)
    {
        component.count_by_diagram(run, Width::Exact(usize::MAX), &run.control);
    }
}

/// Whether the search of some component is predicted to take far more than the remaining time.
pub(super) fn is_intractable(run: &Run, components: &ComponentSet) -> bool {
    let remaining_ticks =
        run.control.remaining_time().unwrap_or(ASSUMED_TIME_LIMIT).as_nanos() as f64;
    components.all.iter().any(|component| {
        !component.is_finished()
            && component.predicted_ticks() > INTRACTABLE_RATIO * remaining_ticks
    })
}

/// Runs each stage on all unfinished components before the next stage. The `budgeted` model is only
/// bounded.
pub(super) fn finish_all(
    run: &Run,
    components: &mut ComponentSet,
    mut budgeted: Option<&mut ComponentSet>,
) -> Result<()> {
    if run.options.method != Method::Auto {
        return iter_unfinished(run, components)
            .try_for_each(|component| component.count_by_selected_method(run, u64::MAX));
    }
    let mut widen = |run: &Run, components: &mut ComponentSet| {
        if components.is_unfinished() {
            let budgeted = budgeted.iter_mut().flat_map(|set| &mut set.all);
            widen_bounds(run, &mut Vec::from_iter(budgeted.chain(&mut components.all)));
        }
    };
    // These bounds are the only result if the long search of some component is interrupted.
    if is_intractable(run, components) {
        let has_order = iter_unfinished(run, components)
            .all(|component| component.predicted_ticks().is_finite());
        let early =
            run.control.with_time_fraction(if has_order { EARLY_BOUNDS_FRACTION } else { 1.0 });
        widen(&run.with_control(early.with_tick_limit(EARLY_BOUNDS_TICKS)), components);
    }
    for component in
        iter_unfinished(run, components).filter(|component| component.goal.has_bounds())
    {
        component.count_by_diagram(run, Width::Beam(FIRST_BEAM_WIDTH), &run.control);
        component.tighten_bounds(run, FIRST_BOUND_WIDTH * BOUND_GROWTH);
    }
    iter_unfinished(run, components).for_each(|component| component.improve_order_fully(run));
    iter_unfinished(run, components).for_each(|component| component.run_long_search(run));
    widen(run, components);
    iter_unfinished(run, components).for_each(|component| component.run_fallback(run));
    Ok(())
}

/// The unfinished components, unless one is infeasible, until a limit is reached.
fn iter_unfinished<'a>(
    run: &'a Run,
    components: &'a mut ComponentSet,
) -> impl Iterator<Item = &'a mut Component> {
    let is_unfinished = components.is_unfinished();
    let unfinished = components.all.iter_mut().filter(|component| !component.is_finished());
    unfinished.take_while(move |_| is_unfinished && !run.control.should_terminate())
}
