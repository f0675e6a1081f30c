//! The choice between a DP and a search, by predicted work and memory.

use super::tuning::{
    CHEAP_DP_WORK, CHEAP_DP_WORK_PER_PLAYER, EXPECTED_TABLE_REDUCTION, MAX_DP_WORK,
};
use crate::game::question::{Method, Options, Problem, Question};
use crate::game::{Benefit, Game, Network};
use crate::model::factors::{
    AnyModel, Breakpoints, Model, ModelFeatures, ObjectiveKind, Score, needs_coarse_tables,
};
use crate::model::presolve::PresolveLevel;
use crate::runtime::Stopped;
use crate::runtime::error::Result;
use crate::runtime::message::log_message;
use crate::runtime::shortage::format_size;
use crate::solve::run::{Dp, Run};

pub(super) enum Strategy {
    Dp(Dp),
    SearchThenDp(Dp),
    Search,
}

/// The work up to which a DP on `model` runs without trying any search.
pub(in crate::solve) fn cheap_dp_work<S>(model: &Model<S>) -> f64 {
    CHEAP_DP_WORK + CHEAP_DP_WORK_PER_PLAYER * model.variables.len() as f64
}

/// The DP that `select_strategy` would run immediately, if a short order search finds it.
pub(super) fn find_cheap_dp<S: Score>(run: &Run, model: &Model<S>) -> Result<Option<Dp>, Stopped> {
    let dp = run.plan_dp(model, cheap_dp_work(model))?;
    Ok(dp.filter(|dp| is_cheap(dp, model) && run.dp_fits(&dp.plan)))
}

fn is_cheap<S>(dp: &Dp, model: &Model<S>) -> bool {
    dp.method == Method::CliqueDp || dp.plan.work() <= cheap_dp_work(model)
}

pub(super) fn select_strategy<S: Score>(run: &Run, model: &Model<S>) -> Result<Strategy, Stopped> {
    // Threshold queries give smaller models, each of which is planned separately.
    let has_thresholds =
        matches!(model.objective_kind, ObjectiveKind::Least | ObjectiveKind::Greatest);
    let dp = run.plan_dp(model, if has_thresholds { cheap_dp_work(model) } else { MAX_DP_WORK })?;
    let may_fit =
        |dp: &Dp| dp.plan.bytes() <= EXPECTED_TABLE_REDUCTION * run.control.memory.limit() as f64;
    let strategy = match dp {
        Some(dp) if is_cheap(&dp, model) && run.dp_fits(&dp.plan) => Strategy::Dp(dp),
        Some(dp) if !has_thresholds && may_fit(&dp) => Strategy::SearchThenDp(dp),
        _ => Strategy::Search,
    };
    let level = if model.variables.len() < 30 { log::Level::Debug } else { log::Level::Info };
    log::log!(level, "{} players: {}", model.variables.len(), {
        let (method, reason) = describe_strategy(run, model.objective_kind, &strategy);
        format!("{method}, as {reason}")
    });
    Ok(strategy)
}

/// As [`select_strategy`], for a component of a sum. If its factors have few steps, the searches often
/// finish before a thorough search for an elimination order would.
pub(super) fn select_sum_strategy<S: Score>(
    run: &Run,
    model: &Model<S>,
) -> Result<Strategy, Stopped> {
    match ModelFeatures::from_model(model).has_few_steps {
        true => Ok(find_cheap_dp(run, model)?.map_or(Strategy::Search, Strategy::Dp)),
        false => select_strategy(run, model),
    }
}

fn describe_strategy(
    run: &Run,
    objective_kind: ObjectiveKind,
    strategy: &Strategy,
) -> (Method, String) {
    let search = match objective_kind {
        ObjectiveKind::Sum if run.options.milp_solver.is_some() => Method::Milp,
        ObjectiveKind::Sum => Method::BranchAndBound,
        _ => Method::Sat,
    };
    let cost =
        |dp: &Dp| format!("{:.0e} steps and {}", dp.plan.work(), format_size(dp.plan.bytes()));
    match strategy {
        Strategy::Dp(dp) if dp.method == Method::CliqueDp => {
            (dp.method, format!("the critical cliques form a forest ({})", cost(dp)))
        }
        Strategy::Dp(dp) => (dp.method, format!("the tables are small ({})", cost(dp))),
        Strategy::SearchThenDp(dp) => {
            (search, format!("it may beat {}, which would take {}", dp.method, cost(dp)))
        }
        Strategy::Search => (search, "no decomposition found is narrow enough for a DP".into()),
    }
}

/// The players that are assigned to one method.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// The method that is tried first.
    pub method: Method,
    /// How many players go to it.
    pub players: usize,
    /// Why the method was selected, for the largest component that is assigned to it.
    pub reason: String,
}

/// What [`Method::Auto`] would do about one problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The problem, over all profiles.
    pub problem: Problem,
    /// The methods, which partition the players.
    pub stages: Vec<Stage>,
}

/// As [`plan`], for arbitrary payoffs on `network`.
pub fn plan_for_network(network: &Network, options: &Options) -> Result<Vec<Plan>> {
    // Every count differs from the next, which is the hardest case for a DP.
    let max_degree = (0..network.players()).map(|player| network.degree(player)).max().unwrap_or(0);
    let benefit = Benefit::table((0..max_degree as i64 + 2).map(|count| (count % 2).into()));
    let game = Game::uniform(network.unweighted(), benefit, 0.into())?;
    plan(&game, &Options { presolve: false, ..options.clone() })
}

/// The plan for each problem. If the run is stopped, the later problems are left out.
pub fn plan(game: &Game, options: &Options) -> Result<Vec<Plan>> {
    let options = &Options { method: Method::Auto, ..options.clone() };
    let run = Run::new(game, options)?;
    let (game, control) = (&run.renumbering().game, &run.control);
    let build = |question: &Question| match needs_coarse_tables(game, question, control) {
        true => AnyModel::coarse(game, question, &Breakpoints::default(), control),
        false => AnyModel::new(game, question, control),
    };
    let plan = |problem: Problem| match build(&Question::new(problem))? {
        AnyModel::I64(scaled) => plan_stages(&run, &scaled.model),
        AnyModel::I128(scaled) => plan_stages(&run, &scaled.model),
        AnyModel::Big(scaled) => plan_stages(&run, &scaled.model),
    };
    let plans = Problem::PLAIN.into_iter();
    let plans =
        plans.map_while(|problem| Some(Plan { problem, stages: plan(problem).ok()? })).collect();
    run.control
        .errors
        .check()
        .inspect_err(|error| log_message!(Warn, "not every problem has a plan: {}", error))
        .ok();
    Ok(plans)
}

fn plan_stages<S: Score>(run: &Run, model: &Model<S>) -> Result<Vec<Stage>, Stopped> {
    let stage = |model: &Model<S>| {
        let (method, reason) =
            describe_strategy(run, model.objective_kind, &select_strategy(run, model)?);
        Ok(Stage { method, players: model.variables.len(), reason })
    };
    if matches!(model.objective_kind, ObjectiveKind::Least | ObjectiveKind::Greatest) {
        return Ok(vec![stage(model)?]);
    }
    let reduction = run.presolve(model, PresolveLevel::AnOptimum)?;
    let mut stages: Vec<Stage> = Vec::new();
    for part in reduction.parts.iter().rev() {
        let next = stage(&part.model)?;
        match stages.iter_mut().find(|earlier| earlier.method == next.method) {
            Some(earlier) => earlier.players += next.players,
            None => stages.push(next),
        }
    }
    let players = model.variables.len() - stages.iter().map(|stage| stage.players).sum::<usize>();
    if players > 0 || stages.is_empty() {
        let reason = "presolve solves them".into();
        stages.push(Stage { method: Method::Presolve, players, reason });
    }
    Ok(stages)
}
