//! Enumerates the equilibria.
//!
//! A search enumerates the components that are too wide for a diagram. For each of its solutions, a
//! cursor iterates over the diagram of all other players.

mod search;

use super::components::{
    CountSummary, LISTING_TICKS, budget_range, presolve_equilibria, without_cardinality,
};
use super::create_run;
use crate::engine::brute;
use crate::engine::count::{Counts, Cursor, Diagram, Retain};
use crate::game::Game;
use crate::game::check::IncrementalVerifier;
use crate::game::question::{Filter, Method, Options, Question, Status};
use crate::model::factors;
use crate::runtime::Stopped;
use crate::runtime::error::{Error, Result};
use crate::solve::optimize::BudgetEnumerator;
use crate::solve::run::Run;
use search::ComponentSearch;
use std::ops::{ControlFlow, RangeInclusive};

/// Calls `visitor` once with each equilibrium that passes `filter`, until it breaks.
///
/// The status is `Optimal` if all were visited and `None` if there are none. If the visitor broke
/// off it is `Found`; after a time limit or an interrupt, `Feasible` or `Unknown`.
pub fn list(
    game: &Game,
    filter: &Filter,
    options: &Options,
    mut visitor: impl FnMut(&[bool]) -> ControlFlow<()>,
) -> Result<Status> {
    emit_equilibria(game, filter, options, &mut visitor)
}

/// Why a list ends before its last profile. Only a list that returns `Ok` is complete.
enum EarlyExit {
    Visitor,
    Limit,
    Error(Error),
}

impl From<Stopped> for EarlyExit {
    fn from(_: Stopped) -> Self {
        Self::Limit
    }
}

impl From<Error> for EarlyExit {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

const ACTIONS_PER_CHECK: usize = 256;

type Emit<'a> = &'a mut dyn FnMut(&[bool]) -> Result<(), EarlyExit>;

fn emit_equilibria(
    game: &Game,
    filter: &Filter,
    options: &Options,
    visitor: &mut dyn FnMut(&[bool]) -> ControlFlow<()>,
) -> Result<Status> {
    let (run, question) = (&create_run(game, filter, options)?, Question::equilibria(filter));
    let (mut verifier, mut has_emitted) = (IncrementalVerifier::new(game, filter), false);
    let emit: Emit = &mut |profile| {
        verifier.verify(profile)?;
        has_emitted = true;
        visitor(profile).continue_value().ok_or(EarlyExit::Visitor)
    };
    let ended = match options.method {
        Method::Brute => visit_by_brute_force(run, &question, emit),
        _ => match budget_range(filter, game.players()) {
            Some(budget) => visit_within_budget(run, filter, budget, emit),
            None => visit_all(run, &without_cardinality(filter), filter, emit),
        },
    };
    run.control.errors.check()?;
    Ok(match (ended, has_emitted) {
        (Ok(()), true) => Status::Optimal,
        (Ok(()), false) => Status::None,
        (Err(EarlyExit::Visitor), _) => Status::Found,
        (Err(EarlyExit::Limit), true) => Status::Feasible,
        (Err(EarlyExit::Limit), false) => Status::Unknown,
        (Err(EarlyExit::Error(error)), _) => return Err(error),
    })
}

fn visit_by_brute_force(run: &Run, question: &Question, emit: Emit) -> Result<(), EarlyExit> {
    let mut early_exit = EarlyExit::Limit;
    let is_complete = brute::visit(run.game, question, &run.control, |profile, _| {
        let Err(reason) = emit(profile) else { return ControlFlow::Continue(()) };
        early_exit = reason;
        ControlFlow::Break(())
    })?;
    is_complete.then_some(()).ok_or(early_exit)
}

/// Enumerates the equilibria that pass `model_filter`, and emits those that also pass `filter`.
fn visit_all(
    run: &Run,
    model_filter: &Filter,
    filter: &Filter,
    emit: Emit,
) -> Result<(), EarlyExit> {
    let (parts, diagram) =
        CountSummary::split_for_listing(run, presolve_equilibria(run, model_filter)?, false)??;
    let counts = Counts::new(&diagram, None, Retain::Support, &run.control)?;
    let is_exact =
        model_filter.investors(run.game.players()) == filter.investors(run.game.players());
    let emit: Emit =
        &mut |profile| if is_exact || filter.allows(profile) { emit(profile) } else { Ok(()) };
    visit(run, ComponentSearch::from_parts(run, &parts)?, &counts, None, emit)
}

/// The diagram distinguishes profiles by their number of investors, and `auto` prices the budget
/// for each solution of its search. An explicitly selected search takes the budget as one more
/// factor.
fn visit_within_budget(
    run: &Run,
    filter: &Filter,
    budget: RangeInclusive<usize>,
    emit: Emit,
) -> Result<(), EarlyExit> {
    let (renumbering, method) = (run.renumbering(), run.options.method);
    if matches!(method, Method::Sat | Method::Lookahead) {
        return visit_all(run, filter, filter, emit);
    }
    let whole =
        factors::equilibria(&renumbering.game, &renumbering.map_filter(filter), &run.control)?;
    let reduction = presolve_equilibria(run, &without_cardinality(filter))?;
    let all =
        Vec::from_iter(reduction.parts.iter().rev().flat_map(|part| &part.variables).copied());
    // The first profile is emitted before the diagram is built.
    let limited =
        || if method == Method::Auto { run.with_tick_limit(LISTING_TICKS) } else { run.clone() };
    let first = match (method == Method::Auto)
        .then(|| BudgetEnumerator::new(&limited(), &whole, Vec::new()).next())
    {
        Some(Ok(None)) => return Ok(()),
        Some(Ok(Some(first))) => Some(renumbering.restore(&first)),
        Some(Err(_)) | None => None,
    };
    first.iter().try_for_each(|first| emit(first))?;
    let emit: Emit =
        &mut |profile| if first.as_deref() == Some(profile) { Ok(()) } else { emit(profile) };
    let combined = |diagram| {
        Counts::new(diagram, Some(0..=*budget.end()), Retain::Support, &limited().control)
    };
    if let Ok((parts, diagram)) = &CountSummary::split_for_listing(run, reduction, true)?
        && let Ok(counts) = combined(diagram)
    {
        let projection =
            Vec::from_iter(parts.iter().rev().flat_map(|part| &part.variables).copied());
        let search = if projection.is_empty() {
            ComponentSearch::from_parts(run, &[])?
        } else {
            ComponentSearch::Priced(
                BudgetEnumerator::new(run, &whole, projection.clone()),
                projection,
            )
        };
        return visit(run, search, &counts, Some(budget), emit);
    }
    // Too many players to combine, so the search decides them all.
    let empty_diagram = Diagram::from_profiles(vec![Vec::new()], &run.control)?;
    let search = ComponentSearch::Priced(
        BudgetEnumerator::new(run, &whole, all),
        (0..run.game.players() as u32).collect(),
    );
    visit(
        run,
        search,
        &Counts::new(&empty_diagram, None, Retain::Support, &run.control)?,
        None,
        emit,
    )
}

/// Emits each solution of `search` with each profile of `counts` that keeps their total within
/// `budget`.
fn visit(
    run: &Run,
    mut search: ComponentSearch,
    counts: &Counts,
    budget: Option<RangeInclusive<usize>>,
    emit: Emit,
) -> Result<(), EarlyExit> {
    if counts.total().bits() == 0 {
        return Ok(());
    }
    let mut cursor = Cursor::new(counts, run.game.players());
    let (mut profile, mut emitted_actions) = (vec![false; run.game.players()], 0);
    while search.next(&mut cursor.profile)? {
        let taken = || search.investors(&cursor.profile);
        let remaining = budget
            .as_ref()
            .map(|range| range.start().saturating_sub(taken())..=range.end() - taken());
        cursor.restart(remaining.unwrap_or(0..=0));
        while cursor.advance() {
            run.renumbering().restore_into(&cursor.profile, &mut profile);
            emit(&profile)?;
            // Reading the clock takes longer than emitting a profile of a small game.
            emitted_actions += profile.len() + 1;
            if emitted_actions >= ACTIONS_PER_CHECK {
                emitted_actions = 0;
                run.control.check()?;
            }
        }
        run.control.check()?;
    }
    Ok(())
}
