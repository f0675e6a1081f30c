//! The minimum subsidy that makes a profile an equilibrium, over all profiles or over the welfare
//! optima.

use super::backbone::find_backbone;
use super::progress::ProgressReporter;
use super::tuning::{EQUILIBRIUM_FIRST_TICKS, EQUILIBRIUM_FIRST_TICKS_PER_PLAYER};
use super::{solve_by_refinement, solve_model, solve_question, translate};
use crate::engine::milp;
use crate::engine::search::{Incumbent, Outcome};
use crate::game::Number;
use crate::game::check::{check_with, verification_error};
use crate::game::question::{Answer, Candidate, Filter, Method, Problem, Question, Status};
use crate::model::factors::{
    AnyModel, Breakpoints, Model, Penalty, ScaledModel, Score, find_least_gain, needs_coarse_tables,
};
use crate::runtime::Technique;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};
use crate::solve::run::Run;

/// An equilibrium needs no subsidy and is often far easier to find, so one is sought first.
pub(super) fn solve_among_all(
    run: &Run,
    question: &Question,
    reporter: &ProgressReporter,
) -> Result<Answer> {
    let ticks =
        EQUILIBRIUM_FIRST_TICKS + EQUILIBRIUM_FIRST_TICKS_PER_PLAYER * run.game.players() as f64;
    let find_equilibrium = || {
        solve_question(
            &run.with_tick_limit(ticks),
            &Question::equilibria(&question.filter),
            None,
            None,
        )
    };
    let is_auto = run.options.method == Method::Auto;
    let found = is_auto
        .then(|| {
            run.control.techniques.run_if_enabled(Technique::EquilibriumFirst, find_equilibrium)
        })
        .flatten();
    match found.transpose()? {
        Some(found) if found.status == Status::Found => {
            run.control.techniques.record_success(Technique::EquilibriumFirst, 1);
            Ok(with_zero_value(found))
        }
        found => {
            let has_no_equilibrium = found.is_some_and(|found| found.status == Status::None);
            // Each profile then needs some payment. A game with too many sums gets no such bound.
            let find_bound = || find_least_gain(run.game, &run.control.with_own_errors()).ok()?;
            let bound = has_no_equilibrium.then(find_bound);
            let mut answer = solve_question(run, question, None, Some(reporter))?;
            if !answer.status.is_proved() {
                answer.merge(Answer { bound: bound.flatten(), ..Answer::unknown() }, question)?;
            }
            Ok(answer)
        }
    }
}

/// The answer for a profile that is known to be an equilibrium.
pub(super) fn with_zero_value(found: Answer) -> Answer {
    Answer { status: Status::Optimal, value: Some(0.into()), bound: Some(0.into()), ..found }
}

/// Finds one welfare optimum, fixes the backbone of all optima, and then minimises the subsidy plus
/// a penalty on lost welfare that outweighs any saving. If there are too many weighted sums, both
/// stages [refine](super::refinement) coarse models.
pub(super) fn solve_among_optima(
    run: &Run,
    question: &Question,
    reporter: &ProgressReporter,
) -> Result<Answer> {
    let welfare = Question { filter: question.filter.clone(), ..Question::new(Problem::Usw) };
    let mut breakpoints = Breakpoints::default();
    let optima = if needs_coarse_tables(run.game, &welfare, &run.control) {
        refine_optimum(run, &welfare, &mut breakpoints, reporter)?
    } else {
        match run.build_model(|game| {
            AnyModel::with_perturbation_bits(
                game,
                &run.renumbering().map_question(&welfare),
                &run.control,
            )
        })? {
            Some(AnyModel::I64(scaled)) => maximise_welfare(run, scaled, &welfare, reporter)?,
            Some(AnyModel::I128(scaled)) => maximise_welfare(run, scaled, &welfare, reporter)?,
            Some(AnyModel::Big(scaled)) => maximise_welfare(run, scaled, &welfare, reporter)?,
            None => Err(Answer::unknown()),
        }
    };
    let Optima { first, fixed } = match optima {
        Ok(optima) => optima,
        Err(answer) => return Ok(answer),
    };
    let (game, mut question) = (&run.renumbering().game, run.renumbering().map_question(question));
    for (player, invests) in fixed {
        let filter = &mut question.filter;
        if invests { &mut filter.invest } else { &mut filter.abstain }.push(player as usize);
    }
    let assessed = check_with(game, &first, &question.filter)?;
    let (usw, mut value, mut profile) = (assessed.usw(), assessed.subsidy(), first);
    let mut bound = Number::from(0);
    breakpoints.profiles.push(profile.clone());
    let mut breakpoints = (value > bound && needs_coarse_tables(game, &question, &run.control))
        .then_some(breakpoints);
    while value > bound
        && let Some((scaled, penalty)) = run.build_model(|game| {
            AnyModel::penalised(
                game,
                &question,
                Penalty::Outweighing(&value),
                breakpoints.as_ref(),
                &run.control,
            )
        })?
    {
        let (best, penalised_bound) = match scaled {
            AnyModel::I64(scaled) => minimise_penalised(run, scaled, &profile)?,
            AnyModel::I128(scaled) => minimise_penalised(run, scaled, &profile)?,
            AnyModel::Big(scaled) => minimise_penalised(run, scaled, &profile)?,
        };
        bound = bound.max(&penalised_bound + &(&penalty * &usw));
        let best = best.unwrap_or_else(|| profile.clone());
        let assessed = check_with(game, &best, &question.filter)?;
        if assessed.usw() == usw && assessed.subsidy() < value {
            (value, profile) = (assessed.subsidy(), best.clone());
        }
        if bound > value || assessed.usw() > usw {
            let found = assessed.usw();
            return Err(verification_error(&format!(
                "has the subsidy {value} with the lower bound {bound}, and the welfare {found} with the optimum {usw}"
            )));
        }
        // A coarse model is exact on its breakpoints, so a repeated profile means a proof or a
        // limit.
        match breakpoints.as_mut().filter(|breakpoints| !breakpoints.profiles.contains(&best)) {
            Some(breakpoints) => breakpoints.profiles.push(best),
            None => break,
        }
    }
    Ok(Answer { usw: Some(usw), ..build_answer(run, &profile, value, bound) })
}

/// The answer for a welfare optimum of the renumbered game, with its subsidy for the `value`.
fn build_answer(run: &Run, profile: &[bool], value: Number, bound: Number) -> Answer {
    let methods = run.methods();
    Answer {
        status: if bound == value { Status::Optimal } else { Status::Feasible },
        profile: Some(run.renumbering().restore(profile)),
        value: Some(value),
        bound: Some(bound),
        tolerance: methods.contains(&Method::Milp).then_some(milp::TOLERANCE),
        methods,
        ..Answer::unknown()
    }
}

/// One welfare optimum, and actions that all of them have.
struct Optima {
    first: Vec<bool>,
    fixed: Vec<(u32, bool)>,
}

/// Maximises welfare. The inner error is the answer of a run that has proved no optimum.
fn maximise_welfare<S: Score>(
    run: &Run,
    scaled: ScaledModel<S>,
    welfare: &Question,
    reporter: &ProgressReporter,
) -> Result<Result<Optima, Answer>> {
    let (ScaledModel { model, objective_scale }, filter) = (&scaled, &welfare.filter);
    require_exactness(run, model)?;
    let unproved = |known: &Outcome<S>| {
        let candidate = known.best.as_ref().map(|best| Candidate {
            profile: run.renumbering().restore(&best.actions),
            usw: objective_scale.value(&best.score),
            usw_bound: objective_scale.value(&known.bound),
            // `verify_answer` computes it.
            subsidy: 0.into(),
        });
        let status = if known.bound.is_forbidden() { Status::None } else { Status::Unknown };
        let methods = run.methods();
        let tolerance = methods.contains(&Method::Milp).then_some(milp::TOLERANCE);
        Answer { status, candidate, methods, tolerance, ..Answer::unknown() }
    };
    let callback = |known: &Outcome<S>| reporter.store(unproved(known));
    // A profile that equals the cutoff may need less subsidy, so the cutoff is lowered by one. It
    // applies only if there is a profile, since only a candidate can report the bound.
    let cutoff_score = translate::track_cutoff_score(run, &scaled);
    let strict_cutoff = &|| cutoff_score().minus(&S::from_i128(1));
    let mut incumbent = Incumbent::new(model).with_callback(&callback);
    translate::offer_warm_starts(run, filter, &incumbent);
    if incumbent.best().is_some() {
        incumbent = incumbent.with_cutoff(strict_cutoff);
    }
    solve_model(run, &incumbent)?;
    let outcome = incumbent.outcome();
    let Some(first) = outcome.best.clone().filter(|_| outcome.is_proved()) else {
        return Ok(Err(unproved(&outcome)));
    };
    let is_equilibrium = publish_optimum(run, &first.actions, filter, reporter)?;
    let is_exact_auto = run.options.method == Method::Auto && run.options.milp_solver.is_none();
    let fixed = match is_exact_auto && !is_equilibrium {
        true => find_backbone(run, model, &first, &S::ZERO, solve_model)?,
        false => Vec::new(),
    };
    Ok(Ok(Optima { first: first.actions, fixed }))
}

/// As `maximise_welfare`, on coarse models. It fixes no actions.
fn refine_optimum(
    run: &Run,
    welfare: &Question,
    breakpoints: &mut Breakpoints,
    reporter: &ProgressReporter,
) -> Result<Result<Optima, Answer>> {
    if uses_floats(run) {
        return Err(inexact_tie_error());
    }
    let to_unproved = |known: &Answer| {
        let Answer { profile, value, bound, methods, .. } = known.clone();
        let candidate = profile.zip(value.zip(bound)).map(|(profile, (usw, usw_bound))| {
            // `verify_answer` computes the subsidy.
            Candidate { profile, usw, usw_bound, subsidy: 0.into() }
        });
        let status = if known.status == Status::None { Status::None } else { Status::Unknown };
        Answer { status, candidate, methods, ..Answer::unknown() }
    };
    let found = solve_by_refinement(run, welfare, None, breakpoints, |known| {
        reporter.store(to_unproved(known))
    })?;
    let Some(profile) = found.profile.as_ref().filter(|_| found.status == Status::Optimal) else {
        return Ok(Err(to_unproved(&found)));
    };
    let first = run.renumbering().map_profile(profile);
    publish_optimum(run, &first, &welfare.filter, reporter)?;
    Ok(Ok(Optima { first, fixed: Vec::new() }))
}

/// Reports a welfare optimum of the renumbered game to `reporter`, and returns whether it is an equilibrium.
fn publish_optimum(
    run: &Run,
    profile: &[bool],
    filter: &Filter,
    reporter: &ProgressReporter,
) -> Result<bool> {
    let assessed =
        check_with(&run.renumbering().game, profile, &run.renumbering().map_filter(filter))?;
    let partial = build_answer(run, profile, assessed.subsidy(), 0.into());
    reporter.update(|answer| *answer = partial);
    Ok(assessed.is_equilibrium())
}

/// The best profile found, and a lower bound on the penalised subsidy.
fn minimise_penalised<S: Score>(
    run: &Run,
    scaled: ScaledModel<S>,
    start: &[bool],
) -> Result<(Option<Vec<bool>>, Number)> {
    let ScaledModel { model, objective_scale } = scaled;
    require_exactness(run, &model)?;
    let incumbent = Incumbent::new(&model);
    incumbent.offer(start);
    solve_model(run, &incumbent)?;
    let outcome = incumbent.outcome();
    if outcome.bound.is_forbidden() {
        return Err(verification_error("rules out a welfare optimum"));
    }
    Ok((outcome.best.map(|best| best.actions), objective_scale.value(&outcome.bound)))
}

/// The answer depends on which profiles are exactly optimal, so the MILP's absolute error must be
/// below half a unit.
fn require_exactness<S: Score>(run: &Run, model: &Model<S>) -> Result<()> {
    let span = |entries: &[S]| {
        let allowed = entries.iter().filter(|entry| !entry.is_forbidden());
        allowed.clone().max().zip(allowed.min()).map_or(0.0, |(a, b)| a.minus(b).to_f64())
    };
    if uses_floats(run) && model.entry_lists().map(span).sum::<f64>() * milp::TOLERANCE >= 0.5 {
        return Err(inexact_tie_error());
    }
    Ok(())
}

fn uses_floats(run: &Run) -> bool {
    run.options.method == Method::Milp || run.options.milp_solver.is_some()
}

fn inexact_tie_error() -> Error {
    Error::unsupported(message!(
        "a floating-point MILP cannot determine which of these profiles tie for the greatest sum; use {} \
         without a MILP solver",
        Setting::Method.with_text("auto")
    ))
}
