//! Counts the equilibria by independent components, each as far as the limits allow.
//!
//! Limits on the number of investors would couple the components, so they are applied later, when
//! the counts by investors are combined. Only a lower bound and the sampler use the model with its
//! budget.

mod bounding;
mod budgeted;
mod component;
mod component_set;
mod enumeration;
mod estimation;
mod partial_count;
mod samplers;
mod schedule;
mod stages;
mod tuning;

pub(super) use samplers::Samplers;
pub(super) use tuning::{COMPONENT_FRACTION, LISTING_TICKS, LOOKAHEAD_TICKS};

use crate::engine::brute;
use crate::engine::count::Diagram;
use crate::engine::search::MaybeComplete;
use crate::game::question::{Estimate, EstimatedShare, Filter, Method, Question};
use crate::model::factors;
use crate::model::presolve::{Part, PresolveLevel, Reduction};
use crate::runtime::Stopped;
use crate::runtime::error::Result;
use crate::solve::run::Run;
use budgeted::Budgeted;
use component_set::ComponentSet;
use enumeration::Enumeration;
use num_bigint::BigUint;
use partial_count::PartialCount;
use std::ops::{ControlFlow, RangeInclusive};
use tuning::*;

/// The components that a search must enumerate, and the diagram of the other players.
type ListingSplit = (Vec<Part<i64>>, Diagram);

/// What to compute for each component.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CountGoal {
    /// Its number of profiles, or else bounds on that.
    Total,
    /// Also their diagram.
    ByInvestors,
    /// Also their diagram, or else estimated shares.
    Marginals,
    /// Their diagram, or nothing.
    Profiles,
}

impl CountGoal {
    fn has_diagram(self) -> bool {
        self != Self::Total
    }

    fn has_bounds(self) -> bool {
        self != Self::Profiles
    }
}

pub(super) struct CountSummary {
    pub lower: BigUint,
    pub upper: BigUint,
    /// If the goal includes it, over the renumbered players.
    pub diagram: Option<MaybeComplete<Diagram>>,
    /// A lower bound on the equilibria within the budget, independent of the diagram.
    pub within_budget: BigUint,
    /// Set if the options request an estimate. It and `shares` account for the budget.
    pub estimate: Estimate,
    pub shares: Option<Vec<EstimatedShare>>,
}

/// The numbers of investors that pass `filter`, if it excludes more than the two trivial profiles.
pub(super) fn budget_range(filter: &Filter, players: usize) -> Option<RangeInclusive<usize>> {
    Some(filter.investors(players)).filter(|range| *range.start() > 1 || range.end() + 1 < players)
}

/// `filter` without its limits on the number of investors.
pub(super) fn without_cardinality(filter: &Filter) -> Filter {
    Filter {
        invest: filter.invest.clone(),
        abstain: filter.abstain.clone(),
        ..filter.only_stubborn()
    }
}

/// The presolved model of the equilibria that pass `filter`.
pub(super) fn presolve_equilibria(run: &Run, filter: &Filter) -> Result<Reduction<i64>, Stopped> {
    let filter = run.renumbering().map_filter(filter);
    run.presolve(
        &factors::equilibria(&run.renumbering().game, &filter, &run.control)?,
        PresolveLevel::AllProfiles,
    )
}

/// Limits the exact methods for a caller who accepts the sampler's results. Without a time limit
/// they might not terminate, so they get ticks in proportion to the size of the game.
pub(super) fn limit_exact_methods<'a>(run: &Run<'a>) -> Run<'a> {
    let size = run.game.players() + 2 * run.game.network().edge_count();
    run.with_tick_limit(EXACT_TICKS + EXACT_TICKS_PER_ARC * size as f64)
}

impl CountSummary {
    /// Counts the equilibria with the actions that `filter` fixes. Those that violate its budget
    /// may or may not be included. The exact methods run under the limits of `exact`.
    pub fn compute(run: &Run, exact: &Run, filter: &Filter, goal: CountGoal) -> Result<Self> {
        let summary = if run.options.method == Method::Brute {
            Self::count_by_brute_force(exact, filter, goal)?
        } else if let Ok(reduction) = presolve_equilibria(exact, &without_cardinality(filter)) {
            Self::from_components(
                run,
                exact,
                ComponentSet::from_reduction(exact, reduction, goal)?,
                filter,
                goal,
            )?
        } else {
            Self::from_partial(PartialCount::trivial(run.game.players()))
        };
        run.control.errors.check().map(|()| summary)
    }

    /// Samplers of near-uniform equilibria that pass `filter`. The caller must reject trivial
    /// profiles that it excludes.
    pub fn build_samplers(
        run: &Run,
        filter: &Filter,
        seed: u64,
    ) -> Result<Option<(Samplers, Diagram)>> {
        let has_budget = budget_range(filter, run.game.players()).is_some();
        let filter = if has_budget { filter.clone() } else { without_cardinality(filter) };
        let Ok(reduction) = presolve_equilibria(run, &filter) else { return Ok(None) };
        let limited = &limit_exact_methods(run)
            .with_control(limit_exact_methods(run).control.with_time_fraction(BACKBONE_FRACTION));
        let mut components = ComponentSet::from_reduction(limited, reduction, CountGoal::Profiles)?;
        if !has_budget {
            stages::prepare_all(limited, &mut components)?;
            stages::finish_all(limited, &mut components, None)?;
        }
        Ok(Samplers::new(run, components, seed))
    }

    /// Splits the components of `reduction` for a list. Under a budget the search is slow, so more
    /// ticks then go to diagrams.
    pub fn split_for_listing(
        run: &Run,
        reduction: Reduction<i64>,
        has_budget: bool,
    ) -> Result<Result<ListingSplit, Stopped>> {
        let arcs: usize = reduction.parts.iter().map(|part| part.model.arcs()).sum();
        let is_auto = run.options.method == Method::Auto;
        let limit = |ticks: f64| if is_auto { run.with_tick_limit(ticks) } else { run.clone() };
        let mut components = ComponentSet::from_reduction(
            &limit(LISTING_TICKS + LISTING_TICKS_PER_ARC * arcs as f64),
            reduction,
            CountGoal::Profiles,
        )?;
        if is_auto && has_budget {
            let limited = &limit(LISTING_TICKS);
            stages::prepare_all(limited, &mut components)?;
            stages::finish_all(limited, &mut components, None)?;
        } else if is_auto {
            stages::finish_cheap(
                &limit(UNBUDGETED_LISTING_TICKS),
                &limit(LISTING_TICKS),
                &mut components,
            );
        }
        Ok(components.into_unfinished_and_diagram(run))
    }

    fn from_partial(PartialCount { lower, upper, diagram }: PartialCount) -> Self {
        let (within_budget, estimate) = (BigUint::ZERO, Estimate::NothingFound);
        Self { lower, upper, diagram, within_budget, estimate, shares: None }
    }

    fn count_by_brute_force(run: &Run, filter: &Filter, goal: CountGoal) -> Result<Self> {
        let has_budget = budget_range(filter, run.game.players()).is_some();
        let question = Question::equilibria(&if has_budget {
            filter.clone()
        } else {
            without_cardinality(filter)
        });
        let mut found = Enumeration::new(run.game.players(), goal, &run.control);
        let is_complete = brute::visit(run.game, &question, &run.control, |profile, _| {
            found
                .add(run.renumbering().map_profile(profile))
                .map_or(ControlFlow::Break(()), ControlFlow::Continue)
        })?;
        let known = if is_complete { found.complete() } else { found.partial() };
        let within_budget = if has_budget { known.lower.clone() } else { BigUint::ZERO };
        Ok(Self { within_budget, ..Self::from_partial(known) })
    }

    fn from_components(
        run: &Run,
        exact: &Run,
        mut components: ComponentSet,
        filter: &Filter,
        goal: CountGoal,
    ) -> Result<Self> {
        let mut budgeted = match Budgeted::new(exact, &mut components, filter, goal)? {
            Budgeted::Few(few) => return Ok(Self::from_partial(few)),
            Budgeted::Many(budgeted) => Some(budgeted),
            Budgeted::NotNeeded => None,
        };
        let (mut estimate, mut shares, mut is_prepared) = (Estimate::NothingFound, None, false);
        if let Some(seed) = run.options.estimate.filter(|_| goal.has_bounds()) {
            let ticks = estimation::sampling_ticks(&run.single_threaded(), 0, PREPARING_FRACTION);
            let limited = exact.with_control(
                exact
                    .control
                    .with_time_fraction(2.0 * PREPARING_FRACTION)
                    .with_tick_limit(ticks.min(PREPARING_TICKS)),
            );
            stages::prepare_all(&limited, &mut components)?;
            is_prepared = !limited.control.should_terminate();
            let fraction = if stages::is_intractable(run, &components) {
                INTRACTABLE_SAMPLING_FRACTION
            } else {
                SAMPLING_FRACTION
            };
            let sampled = budgeted.as_ref().map_or(&components, |model| &model.0);
            let is_applicable =
                budgeted.is_some() || budget_range(filter, run.game.players()).is_none();
            if is_applicable && sampled.is_unfinished() && !components.is_infeasible() {
                (estimate, shares) = sampled.estimate(run, seed, fraction);
            }
        }
        if !is_prepared {
            stages::prepare_all(exact, &mut components)?;
        }
        stages::finish_all(exact, &mut components, budgeted.as_mut().map(|model| &mut model.0))?;
        let within_budget =
            budgeted.map(|(components, listed)| listed.max(components.bounds()[0].clone()));
        let [lower, upper] = components.bounds();
        let diagram = goal.has_diagram().then(|| components.into_diagram(run)).flatten();
        Ok(Self {
            lower,
            upper,
            diagram,
            within_budget: within_budget.unwrap_or_default(),
            estimate,
            shares,
        })
    }
}
