//! Bounds on the equilibria within a budget, before the components' counts are combined.

use super::component_set::ComponentSet;
use super::enumeration::Enumeration;
use super::partial_count::PartialCount;
use super::tuning::*;
use super::{CountGoal, budget_range, presolve_equilibria};
use crate::engine::sat;
use crate::game::question::{Filter, Method};
use crate::model::factors;
use crate::model::presolve::PresolveLevel;
use crate::runtime::Technique;
use crate::runtime::error::Result;
use crate::solve::optimize::BudgetEnumerator;
use crate::solve::run::Run;
use num_bigint::BigUint;

pub(super) enum Budgeted {
    /// There is no budget, or combining the components is cheap.
    NotNeeded,
    /// All equilibria within the budget. A tight budget may leave few of a huge number.
    Few(PartialCount),
    /// The model with its budget, and the number of equilibria that a limited search has
    /// enumerated.
    Many((ComponentSet, BigUint)),
}

impl Budgeted {
    pub fn new(
        run: &Run,
        components: &mut ComponentSet,
        filter: &Filter,
        goal: CountGoal,
    ) -> Result<Self> {
        let players = run.game.players();
        let is_slow = components.is_unfinished()
            || players > MAX_PLAYERS_COMBINED_CHEAPLY && !components.is_infeasible();
        let is_needed = is_slow
            && budget_range(filter, players).is_some()
            && run.options.method == Method::Auto;
        let Some(Ok(reduction)) = is_needed.then(|| presolve_equilibria(run, filter)) else {
            return Ok(Self::NotNeeded);
        };
        components.all.iter_mut().for_each(|component| component.is_relaxation = true);
        let mut whole = ComponentSet::from_reduction(run, reduction, goal)?;
        let (mut first, mut listed) = (None, BigUint::ZERO);
        if whole.bounds()[0] < MAX_ENUMERATED.into()
            && (components.is_unfinished() || goal.has_bounds())
        {
            match enumerate_few(run, filter, &mut first) {
                Some(few) if few.lower == few.upper => return Ok(Self::Few(few)),
                few => listed = few.map(|few| few.lower).unwrap_or_default(),
            }
        }
        for (component, first) in whole
            .all
            .iter_mut()
            .filter(|component| component.witness.is_none())
            .zip(first.iter().cycle())
        {
            component.set_witness(component.part.gather(first));
            component.bound_width = 0;
            component.tighten_bounds(run, FIRST_BOUND_WIDTH);
        }
        Ok(Self::Many((whole, listed)))
    }
}

/// A limited enumeration within the budget. Stores the first profile that it finds in `first`.
fn enumerate_few(
    run: &Run,
    filter: &Filter,
    first: &mut Option<Vec<bool>>,
) -> Option<PartialCount> {
    let (renumbering, players) = (run.renumbering(), run.game.players());
    let limits = filter.investors(players);
    let model =
        factors::equilibria(&renumbering.game, &renumbering.map_filter(filter), &run.control)
            .ok()?;
    let found = Enumeration::new(players, CountGoal::Profiles, &run.control);
    let mut store_first =
        |found: &Option<Vec<bool>>| *first = first.take().or_else(|| found.clone());
    // Single-threaded, so that whether it finishes, and hence the samples, are deterministic.
    let limited = run.single_threaded().with_tick_limit(ENUMERATION_TICKS);
    let counted = *limits.end().min(&(players - limits.start().min(&players)));
    if players * counted <= MAX_TOTALIZER_SIZE && run.allows(Technique::Sat) {
        let _timer = run.control.techniques.start_timer(Technique::Sat);
        let mut profiles = sat::ProfileEnumerator::new(&model, &limited.control).ok()?;
        run.record_method(Method::Sat);
        return Some(found.run(MAX_ENUMERATED, || profiles.next().inspect(&mut store_first)));
    }
    let parts = limited.presolve(&model.without_limits(), PresolveLevel::AllProfiles).ok()?.parts;
    let projection = parts.into_iter().rev().flat_map(|part| part.variables).collect();
    let mut listing = BudgetEnumerator::new(&limited, &model, projection);
    Some(found.run(MAX_ENUMERATED, || listing.next().inspect(&mut store_first)))
}
