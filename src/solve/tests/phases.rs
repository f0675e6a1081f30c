//! Every phase respects its limits.

use crate::engine::lookahead::LookaheadEngine;
use crate::engine::{dp, local, sat};
use crate::model::encode::cnf::Cnf;
use crate::model::factors::{AnyModel, Model};
use crate::model::presolve::{PresolveLevel, presolve};
use crate::model::structure::{Csr, Greedy, Rule};
use crate::runtime::{RunControl, Stopped};
use crate::testing::{outcome, pigeonhole};
use crate::{ErrorKind, Filter, Game, Method, Network, Options, Problem, Question, Status};

/// A `rows` by `columns` grid game whose payoffs are too irregular for presolve.
fn build_grid_game(rows: usize, columns: usize) -> Game {
    let players = rows * columns;
    let across = (0..players).filter(|v| v % columns > 0).map(|v| (v - 1, v));
    let edges = across.chain((columns..players).map(|v| (v - columns, v)));
    let network = Network::new((0..players).map(|v| v.to_string()), edges).unwrap();
    Game::uniform(network, "steps:0,5,1,7,2,9".parse().unwrap(), 1.into()).unwrap()
}

fn build_usw_model(game: &Game) -> Model<i64> {
    match AnyModel::new(game, &Question::new(Problem::Usw), &RunControl::default()) {
        Ok(AnyModel::I64(scaled)) => scaled.model,
        _ => unreachable!("the numbers are small"),
    }
}

fn build_plan(model: &Model<i64>) -> dp::Plan {
    dp::Plan::search(model, dp::MAX_PLAN_WORK, u64::MAX, &RunControl::default()).unwrap().unwrap()
}

/// Asserts that `phase`, which returns whether it finished, makes at least `min_checks` termination
/// checks, and stops as soon as one of them fails.
#[track_caller]
fn assert_checks_termination(min_checks: usize, phase: impl Fn(&RunControl) -> bool) {
    /// Callers check again while they return.
    const MAX_LATE_LOOKS: i64 = 2;
    let last = min_checks as i64 - 1;
    assert!(last >= 10, "the input is too small to show anything");
    for checks in [0, last / 2, last] {
        let control = RunControl::after_checks(checks);
        assert!(!phase(&control), "it finished in {} looks", checks - control.checks_left());
        assert!(
            (-1 - MAX_LATE_LOOKS..0).contains(&control.checks_left()),
            "{}",
            control.checks_left()
        );
    }
}

#[test]
fn a_long_series_of_short_loops_stops() {
    let series = |control: &RunControl| {
        (0..10_000).flat_map(|_| 0..3).all(|at| control.check_periodically(at).is_ok())
    };
    assert_checks_termination(100, series);
}

#[test]
fn linear_phases_check_termination_every_few_hundred_players() {
    let game = build_grid_game(3, 4000);
    let (model, checks) = (build_usw_model(&game), game.players() / 300);
    let question = Question::new(Problem::Esw);
    assert_checks_termination(checks, |control| {
        local::run_best_responses(
            &game,
            &crate::Filter::default(),
            local::FirstMovers::Any,
            control,
        )
        .is_some()
    });
    assert_checks_termination(2 * checks, |control| {
        AnyModel::new(&game, &question, control).is_ok()
    });
    assert_checks_termination(4 * checks, |control| {
        presolve(&model, PresolveLevel::AnOptimum, control).is_ok()
    });
    let allowed = model.to_feasibility(|&entry| entry != 7);
    assert_checks_termination(checks, |control| Cnf::from_model(&allowed, control).is_ok());
    let search = |control: &RunControl| {
        dp::Plan::search(&model, dp::MAX_PLAN_WORK, u64::MAX, control).is_ok()
    };
    assert_checks_termination(4 * checks, search);
}

#[test]
fn restarts_of_the_search_for_an_order_stop_however_small_the_graph() {
    let model = build_usw_model(&build_grid_game(10, 10));
    assert_checks_termination(20, |control| {
        build_plan(&model).improve(&model, u64::MAX, control).is_ok()
    });
}

/// Eliminates the first vertex of a complete bipartite graph, which joins all of the other side.
fn eliminate_a_hub(side: u32, control: &RunControl) -> Result<usize, Stopped> {
    let other_side = |v: u32| if v < side { side..2 * side } else { 0..side };
    let graph: &Csr = &(0..2 * side).map(other_side).collect();
    let (weights, max_effort) = (&vec![1; graph.len()], 10 * u64::from(side).pow(2));
    let (rule, max_weight) = (Rule::MinDegree, u64::MAX);
    let greedy = Greedy { graph, rule, weights, precedence: &[], max_weight, max_effort };
    greedy.run(control).map(|found| found.order.len())
}

#[test]
fn one_long_elimination_stops_half_way() {
    assert_eq!(eliminate_a_hub(400, &RunControl::default()), Ok(1));
    assert_checks_termination(25, |control| eliminate_a_hub(400, control).is_ok());
}

#[test]
fn the_fill_of_an_elimination_counts_against_the_memory_limit() {
    let within = |memory_limit| RunControl::from(&Options { memory_limit, ..Options::default() });
    assert_eq!(eliminate_a_hub(400, &within(6 << 20)), Err(Stopped::OutOfMemory));
    assert_eq!(eliminate_a_hub(400, &within(8 << 20)), Ok(1));
}

#[test]
fn the_dp_checks_termination_in_proportion_to_its_work() {
    let model = build_usw_model(&build_grid_game(8, 12));
    let plan = build_plan(&model);
    let checks = (plan.work() / 1e5) as usize;
    assert_checks_termination(checks, |control| dp::solve(&model, &plan, control).is_proved());
}

#[test]
fn searches_that_would_take_years_stop() {
    let model = pigeonhole(20);
    let nobody = vec![false; model.variables.len()];
    assert_checks_termination(100, |control| outcome(&sat::SatEngine, &model, control).is_proved());
    assert_checks_termination(100, |control| {
        outcome(&LookaheadEngine::standalone(), &model, control).is_proved()
    });
    assert_checks_termination(100, |control| {
        outcome(&local::RepairSearch(&nobody), &model, control).is_proved()
    });
}

#[test]
fn the_tables_of_a_dp_stay_reserved_until_dropped() {
    let model = build_usw_model(&build_grid_game(8, 12));
    let plan = build_plan(&model);
    let memory_limit = (8 << 20) + plan.bytes() as u64;
    let control = RunControl::from(&Options { memory_limit, ..Options::default() });
    let _others = control.memory.reserve(8 << 20).unwrap();
    let more = control.memory.reserve(plan.bytes() as usize / 2).unwrap();
    assert!(!dp::solve(&model, &plan, &control).is_proved());
    drop(more);
    assert!(dp::solve(&model, &plan, &control).is_proved());
    assert!(dp::solve(&model, &plan, &control).is_proved());
}

#[test]
fn a_model_over_the_memory_limit_is_rejected_with_a_hint() {
    let (game, question) = (build_grid_game(1, 50_000), Question::new(Problem::Usw));
    let within = |memory_limit| Options { memory_limit, ..Options::default() };
    let tight = within(16 << 20);
    let errors = [
        crate::solve(&game, &question, &tight).unwrap_err(),
        crate::solve(&game, &question, &Options { method: Method::Milp, ..within(0) }).unwrap_err(),
        crate::count(&game, &Filter::default(), &tight).unwrap_err(),
    ];
    for error in errors {
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains("50000 players"), "{error}");
        assert!(error.to_string().contains("raise `memory_limit`"), "{error}");
    }
    assert_eq!(crate::solve(&game, &question, &within(64 << 20)).unwrap().status, Status::Optimal);
}
