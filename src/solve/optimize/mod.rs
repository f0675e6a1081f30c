//! The optimisation pipeline, from a question to a verified answer. The file reads top down:
//!
//! | stage | function |
//! |---|---|
//! | validate, and look for an initial profile | [`solve_and_publish`] |
//! | build the factor model | [`solve_question`] |
//! | create the incumbent and select the method | [`solve_scaled_model`], [`solve_model`] |
//! | presolve, and decompose into components | [`solve_directly`] |
//! | plan: DP or search | [`solve_sum_component`] |
//! | run the engines | [`run_exact_engines`] |
//! | restart on what the [`relaxation`] leaves | [`solve_sum_component`] again |
//! | verify | [`verify_answer`], called by [`solve_and_publish`] |
//!
//! Feasibility models take the same stages in [`feasibility`], and max-min objectives become a
//! sequence of those. [`budget`], [`subsidy`] and [`deviators`] derive models of their own, and
//! re-enter the pipeline with them.

mod backbone;
mod bottleneck;
mod budget;
mod closure_engine;
mod decompose;
mod deferred_dp;
mod deviators;
pub(super) mod feasibility;
mod named;
pub(super) mod plan;
pub(super) mod progress;
mod refinement;
mod relaxation;
pub(super) mod scouting;
mod subsidy;
mod subsidy_bound;
mod thresholds;
mod translate;
mod tuning;
mod verify;

pub(super) use budget::BudgetEnumerator;
pub(crate) use deviators::minimise_deviators;
pub use plan::{Plan, Stage, plan, plan_for_network};
pub(crate) use progress::PartialAnswer;
pub(super) use verify::verify_answer;

use super::cutoff::CaseLink;
use super::run::Run;
use super::{footprint, requirements};
use crate::engine::branch_and_cut::BranchAndCut;
use crate::engine::lagrangian::Lagrangian;
use crate::engine::local::{Annealer, FirstMovers, run_best_responses};
use crate::engine::lookahead::LookaheadEngine;
use crate::engine::maxsat::MaxSat;
use crate::engine::search::{Engine, Incumbent, Outcome, run_portfolio};
use crate::engine::{brute, milp};
use crate::game::Game;
use crate::game::question::{Answer, Method, Options, Problem, Question, Status};
use crate::model::factors::{
    AnyModel, Breakpoints, ModelFeatures, ObjectiveKind, Role, ScaledModel, Score,
    needs_coarse_tables,
};
use crate::runtime::error::Result;
use crate::runtime::message::log_message;
use crate::runtime::{Priority, Technique};
use closure_engine::ClosureEngine;
use decompose::offer_uniform_profiles;
use deferred_dp::DeferredDp;
use plan::{Strategy, select_strategy, select_sum_strategy};
use progress::ProgressReporter;
use relaxation::FirstOrderEngine;
use std::sync::Mutex;

/// Answers `question`. Every profile returned has passed an exact check against the definition.
pub fn solve(game: &Game, question: &Question, options: &Options) -> Result<Answer> {
    solve_and_publish(game, question, options, &PartialAnswer::default(), None)
}

/// As [`solve`], and keeps `partial_answer` up to date while it runs. With a `case`, the search ends
/// once it has proved that nothing beats the cutoff.
pub(crate) fn solve_and_publish(
    game: &Game,
    question: &Question,
    options: &Options,
    partial_answer: &PartialAnswer,
    case: Option<&CaseLink>,
) -> Result<Answer> {
    question.validate(game)?;
    let start = options.start.as_ref().map(|start| verify::evaluate_start(game, question, start));
    let start = start.transpose()?;
    let run = &Run::without_model(game, options, case)?;
    let reporter = &ProgressReporter::new(question, options, partial_answer);
    requirements::check_method(run, Some(question.problem))?;
    let answer = match options.method {
        Method::Brute => brute::solve(game, question, &run.control)?,
        // The start is an equilibrium, and `verify_answer` merges it in.
        Method::Auto if start.is_some() && question.problem == Problem::Psne => Answer::unknown(),
        _ if question.among_optima => subsidy_bound::solve_with_bounds(run, question, &|run| {
            subsidy::solve_among_optima(run, question, reporter)
        })?,
        _ => match (find_initial_equilibrium(run, question), question.problem) {
            (Some(found), Problem::Psne) => found,
            (Some(found), Problem::Regret | Problem::Subsidy) => subsidy::with_zero_value(found),
            (None, Problem::Subsidy) => subsidy::solve_among_all(run, question, reporter)?,
            (found, _) => {
                let initial = found.and_then(|found| found.profile);
                initial.iter().for_each(|profile| reporter.store_unscored(profile));
                solve_question(run, question, initial, Some(reporter))?
            }
        },
    };
    run.control.errors.check()?;
    // A start need not be a welfare optimum, so it is no answer among the optima.
    let answer = verify_answer(game, question, answer, start.filter(|_| !question.among_optima))?;
    reporter.update(|partial_answer| partial_answer.clone_from(&answer));
    Ok(answer)
}

/// Primal heuristic: an equilibrium from best-response dynamics, if `question` can use one.
fn find_initial_equilibrium(run: &Run, question: &Question) -> Option<Answer> {
    let seeks_equilibrium =
        question.among_equilibria || !matches!(question.problem, Problem::Usw | Problem::Esw);
    if !seeks_equilibrium || run.options.method != Method::Auto {
        return None;
    }
    let seeks_many_investors = question.worst != (question.problem == Problem::Investors);
    let first_movers = match (question.among_equilibria, seeks_many_investors) {
        (false, _) => FirstMovers::Any,
        (true, false) => FirstMovers::Hubs,
        (true, true) => FirstMovers::Leaves,
    };
    let equilibrium = run.control.techniques.run_if_enabled(Technique::BestResponse, || {
        run_best_responses(run.game, &question.filter, first_movers, &run.control)
    })?;
    let profile = equilibrium.filter(|profile| question.filter.allows(profile))?;
    run.control.techniques.record_success(Technique::BestResponse, 1);
    let (status, methods) = (Status::Found, vec![Method::LocalSearch]);
    Some(Answer { status, profile: Some(profile), methods, ..Answer::unknown() })
}

/// Builds the model of `question` and solves it. The answer is no worse than the `initial` profile.
fn solve_question(
    run: &Run,
    question: &Question,
    initial: Option<Vec<bool>>,
    reporter: Option<&ProgressReporter>,
) -> Result<Answer> {
    if needs_coarse_tables(run.game, question, &run.control) {
        return solve_by_refinement(run, question, initial, &mut Breakpoints::default(), |known| {
            reporter.inspect(|reporter| reporter.update(|answer| answer.clone_from(known)));
        });
    }
    let model = run.build_model(|game| {
        AnyModel::new(game, &run.renumbering().map_question(question), &run.control)
    })?;
    solve_any_model(run, question, model, initial, reporter)
}

/// As [`solve_question`], by [`refinement`] of coarse models.
pub(super) fn solve_by_refinement(
    run: &Run,
    question: &Question,
    initial: Option<Vec<bool>>,
    breakpoints: &mut Breakpoints,
    on_round: impl Fn(&Answer),
) -> Result<Answer> {
    let solve_round = |model, start| solve_any_model(run, question, model, start, None);
    refinement::solve(run, question, initial, breakpoints, solve_round, on_round)
}

/// Dispatches on the score type. `model` is `None` if a limit was reached while it was built.
fn solve_any_model(
    run: &Run,
    question: &Question,
    model: Option<AnyModel>,
    initial: Option<Vec<bool>>,
    reporter: Option<&ProgressReporter>,
) -> Result<Answer> {
    match model {
        Some(AnyModel::I64(model)) => solve_scaled_model(run, question, &model, initial, reporter),
        Some(AnyModel::I128(model)) => solve_scaled_model(run, question, &model, initial, reporter),
        Some(AnyModel::Big(model)) => solve_scaled_model(run, question, &model, initial, reporter),
        None => translate::answer_without_model(run, question, initial),
    }
}

/// Creates the root incumbent, solves its model, and translates the outcome into an answer.
fn solve_scaled_model<S: Score>(
    run: &Run,
    question: &Question,
    scaled: &ScaledModel<S>,
    initial: Option<Vec<bool>>,
    reporter: Option<&ProgressReporter>,
) -> Result<Answer> {
    let callback = |outcome: &Outcome<S>| {
        if let Some(reporter) = reporter {
            reporter
                .update(|answer| translate::update_answer(run, question, scaled, outcome, answer));
        }
    };
    let cutoff = &translate::track_cutoff_score(run, scaled);
    let incumbent = Incumbent::new(&scaled.model).with_cutoff(cutoff);
    translate::offer_warm_starts(run, &question.filter, &incumbent);
    if initial.is_some_and(|profile| incumbent.offer(&run.renumbering().map_profile(&profile))) {
        run.record_method(Method::LocalSearch);
    }
    let incumbent = incumbent.with_callback(&callback);
    scouting::solve_with_scout(run, &incumbent, solve_model)?;
    let mut answer = Answer::unknown();
    translate::update_answer(run, question, scaled, &incumbent.outcome(), &mut answer);
    Ok(answer)
}

/// Solves the model of a whole game by the selected method. Fails if it ends without a proof and
/// no limit was reached.
fn solve_model<S: Score>(run: &Run, incumbent: &Incumbent<S>) -> Result<()> {
    run.resize_footprint(footprint::resident_bytes(run.game, incumbent.model))?;
    if incumbent.model.objective_kind != ObjectiveKind::Feasible {
        offer_uniform_profiles(incumbent);
    }
    match run.options.method {
        Method::Auto => solve_auto(run, incumbent)?,
        _ => named::solve(run, incumbent)?,
    }
    verify::check_bounds(&incumbent.outcome())?;
    if incumbent.is_proved() { Ok(()) } else { run.explain_missing_proof() }
}

/// The method `auto`. It first deals with global constraints, which connect all components.
///
/// A budget is dualised by [`budget`]. Other global constraints are dropped in a first solve, since
/// the optimum of that relaxation often satisfies them.
fn solve_auto<S: Score>(run: &Run, incumbent: &Incumbent<S>) -> Result<()> {
    let (model, techniques) = (incumbent.model, &run.control.techniques);
    if let Some(limits) = model.limits().filter(|_| run.allows(Technique::Pricing)) {
        return budget::solve(run, incumbent, limits);
    }
    if model.factors.iter().any(|factor| factor.role == Role::WholeGame)
        && run.allows(Technique::RelaxFilters)
        && let Ok(_reservation) = run.control.memory.reserve(model.bytes())
    {
        let _timer = techniques.start_timer(Technique::RelaxFilters);
        let relaxation = &model.without_limits();
        solve_directly(run, &incumbent.child_for_model(relaxation).with_dual_bound_map(S::clone))?;
        techniques.record_success(Technique::RelaxFilters, incumbent.is_proved().into());
    }
    if incumbent.is_proved() && !run.recorded_methods().is_empty() {
        return Ok(());
    }
    solve_directly(run, incumbent)
}

/// Solves a model with its global constraints as ordinary factors.
fn solve_directly<S: Score>(run: &Run, incumbent: &Incumbent<S>) -> Result<()> {
    match incumbent.model.objective_kind {
        ObjectiveKind::Sum => {
            let first_order = &FirstOrderEngine::new(run, solve_sum_component);
            let Some(reduction) = decompose::presolve(run, incumbent, Some(first_order)) else {
                return Ok(());
            };
            decompose::solve_components(run, incumbent, reduction, &|run, _, component| {
                solve_sum_component(run, component)
            })
        }
        ObjectiveKind::Feasible => feasibility::find_profile(run, incumbent),
        // One component determines the score, so each threshold is presolved and decomposed anew.
        ObjectiveKind::Least | ObjectiveKind::Greatest => {
            offer_uniform_profiles(incumbent);
            match select_strategy(run, incumbent.model) {
                Ok(Strategy::Dp(dp)) => dp.solve(incumbent, run),
                _ => bottleneck::solve(run, incumbent)?,
            }
            Ok(())
        }
    }
}

/// Maximises one connected component of a sum: by a cheap DP, or by local search concurrently with
/// the exact engines.
fn solve_sum_component<S: Score>(run: &Run, incumbent: &Incumbent<S>) -> Result<()> {
    let model = incumbent.model;
    // Planning a large component is slow, so it runs concurrently with local search.
    let is_small = model.entries() <= tuning::MAX_ENTRIES_PLANNED_FIRST;
    let strategy = match is_small.then(|| select_sum_strategy(run, model)).transpose() {
        Ok(Some(Strategy::Dp(dp))) => {
            dp.solve(incumbent, run);
            return Ok(());
        }
        Ok(strategy) => Mutex::new(strategy),
        Err(_) => return Ok(()),
    };
    offer_uniform_profiles(incumbent);
    let first_order = &FirstOrderEngine::new(run, solve_sum_component);
    let run_exact = |run: &Run, incumbent: &Incumbent<S>| {
        let planned = strategy.lock().ok().and_then(|mut strategy| strategy.take());
        let strategy = planned.map_or_else(|| select_sum_strategy(run, model), Ok);
        strategy.map_or(Ok(()), |strategy| run_exact_engines(run, incumbent, strategy, first_order))
    };
    let exact = &ClosureEngine::exact(run, Priority::NORMAL, &run_exact);
    let until_restart = &run.with_control(run.control.with_interrupt(&first_order.restart));
    // `budget` already runs a local search on such a model.
    match model.limits().is_some() && run.allows(Technique::Pricing) {
        true => run_portfolio(&[exact], incumbent, until_restart),
        false => run_portfolio(&[&run.local_search(), exact], incumbent, until_restart),
    }
    run.control.errors.check()?;
    first_order.solve_residual(incumbent)
}

/// Runs the DP, the MILP solver or the portfolio of exact engines on a component of a sum. Each
/// engine of the portfolio decides by [`Engine::select_priority`] whether it takes part.
fn run_exact_engines<S: Score>(
    run: &Run,
    incumbent: &Incumbent<S>,
    strategy: Strategy,
    first_order: &FirstOrderEngine<S>,
) -> Result<()> {
    let (model, control) = (incumbent.model, &run.control);
    let deferred_dp = match strategy {
        Strategy::Dp(dp) => {
            dp.solve(incumbent, run);
            return Ok(());
        }
        Strategy::SearchThenDp(dp) => Some(DeferredDp::planned(run, dp)),
        Strategy::Search => {
            ModelFeatures::from_model(model).has_few_steps.then(|| DeferredDp::unplanned(run))
        }
    };
    // Under hard constraints, SAT is the best way to a first profile.
    feasibility::find_profile(&run.with_control(incumbent.until_profile(control)), incumbent)?;
    if incumbent.is_proved() || incumbent.primal_bound().is_forbidden() {
        return Ok(());
    }
    if let Some(solver) = run.options.milp_solver {
        Annealer::new(model).polish(tuning::SWEEPS_BEFORE_MILP, incumbent, control);
        match milp::solve(incumbent, solver, run) {
            Ok(()) => return Ok(()),
            Err(error) => {
                log_message!(Info, "branch and bound takes over from the MILP: {}", error)
            }
        }
    }
    let lookahead = LookaheadEngine::new(1);
    let mut engines: Vec<&dyn Engine<S>> =
        vec![first_order, &Lagrangian, &BranchAndCut, &MaxSat, &lookahead];
    engines.extend(deferred_dp.as_ref().map(|dp| dp as &dyn Engine<S>));
    run_portfolio(&engines, incumbent, run);
    Ok(())
}
