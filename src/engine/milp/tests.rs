//! The engine against enumeration, and against deliberately wrong solver reports.

use super::backend::{Report, SolverStatus};
use super::program::Program;
use super::*;
use crate::game::question::Options;
use crate::model::factors::Variable;
use crate::runtime::{Interrupt, RunControl};
use crate::testing::{
    for_all, long, mixed, models, near_ties, objective_kinds, small_numbers, solutions,
};
use proptest::prelude::*;
use std::time::Duration;

const SOLVERS: &[MilpSolver] = &[
    MilpSolver::Microlp,
    #[cfg(feature = "highs")]
    MilpSolver::Highs,
];

fn solve_from<S: Score>(
    model: &Model<S>,
    start: Option<&Solution<S>>,
    solver: MilpSolver,
    control: &RunControl,
) -> Outcome<S> {
    let incumbent = Incumbent::new(model);
    incumbent.accept(start.cloned());
    solve(&incumbent, solver, &Context::from_control(control, 1)).unwrap();
    incumbent.outcome()
}

/// Solves random models, half of them from a start, to within `tolerance` times `max_entry_range`.
fn assert_optimal<S: Score>(
    objective_kind: ObjectiveKind,
    numbers: impl Strategy<Value = S> + Clone,
    tolerance: f64,
) {
    assert_optimal_on(models(objective_kind, 0..10, numbers), tolerance);
}

fn assert_optimal_on<S: Score>(models: impl Strategy<Value = Model<S>>, tolerance: f64) {
    let cases = (models, any::<prop::sample::Index>(), prop::sample::select(SOLVERS));
    for_all(500 * SOLVERS.len() as u32, cases, |(model, start, solver)| {
        let all = solutions(&model);
        let start = all.get(start.index(2 * all.len() + 1));
        let outcome = solve_from(&model, start, solver, &RunControl::default());
        assert_eq!(outcome.bound, outcome.score());
        assert_eq!(outcome.best.is_some(), !all.is_empty());
        if let Some(best) = &outcome.best {
            assert!(all.contains(best) && start.is_none_or(|start| start.score <= best.score));
            let missed = all.iter().map(|other| &other.score).max().unwrap().minus(&best.score);
            let allowed = tolerance
                * max_entry_range(&forbid_suboptimal_entries(&model, Some(best))).to_f64();
            assert!(missed.to_f64() <= allowed, "missed {missed:?}");
        }
    });
}

#[test]
fn small_numbers_with_ties_are_solved_exactly_for_every_objective_kind() {
    for objective_kind in objective_kinds() {
        assert_optimal(objective_kind, small_numbers(), 0.0);
    }
}

#[test]
fn least_and_greatest_are_exact_in_the_last_of_many_digits() {
    assert_optimal(ObjectiveKind::Least, long(), 0.0);
    assert_optimal(ObjectiveKind::Greatest, long(), 0.0);
}

#[test]
fn sums_of_long_and_of_wildly_mixed_numbers_are_within_the_tolerance() {
    assert_optimal(ObjectiveKind::Sum, long(), TOLERANCE);
    assert_optimal(
        ObjectiveKind::Sum,
        any::<u64>().prop_map(|number| i128::from(number) << 40),
        TOLERANCE,
    );
    assert_optimal(ObjectiveKind::Sum, mixed(), TOLERANCE);
    assert_optimal_on(near_ties(), TOLERANCE);
}

#[test]
fn a_huge_entry_that_is_avoided_or_fixed_does_not_hide_the_others() {
    let investing = prop_oneof![Just(0), Just(i64::FORBIDDEN)];
    for_all(
        200,
        (models(ObjectiveKind::Sum, 8..9, small_numbers()), investing),
        |(mut model, investing)| {
            model.variables[0].entries = [1 << 55, investing];
            let abstaining = solutions(&model).into_iter().filter(|solution| !solution.actions[0]);
            if let Some(best) = abstaining.map(|solution| solution.score).max() {
                let outcome = solve_from(&model, None, MilpSolver::Microlp, &RunControl::default());
                assert_eq!(outcome.score(), best);
            }
        },
    );
}

#[test]
fn a_run_that_is_stopped_keeps_its_start_and_a_valid_bound() {
    let interrupt = Interrupt::default();
    interrupt.raise();
    let limit =
        |millis| Options { time_limit: Some(Duration::from_millis(millis)), ..Options::default() };
    let models_of = |objective_kind| models(objective_kind, 13..14, 0..100i64);
    for_all(
        12,
        prop_oneof![
            models_of(ObjectiveKind::Sum),
            models_of(ObjectiveKind::Least),
            models_of(ObjectiveKind::Greatest)
        ],
        |model| {
            let all = solutions(&model);
            let best = all.iter().map(|solution| solution.score).max().unwrap_or(i64::FORBIDDEN);
            for millis in [None, Some(0), Some(30), Some(53)] {
                let control = millis
                    .map_or(RunControl::default().with_interrupt(&interrupt), |ms| {
                        RunControl::from(&limit(ms))
                    });
                let outcome = solve_from(&model, all.first(), MilpSolver::Microlp, &control);
                assert!(outcome.is_proved() || control.should_terminate());
                assert!(outcome.bound >= best);
                assert!(all.first().is_none_or(|start| start.score <= outcome.score()));
            }
        },
    );
}

/// The score and bound after one report on three players. The second must not invest, and the
/// others gain 2 if they do. Nobody invests at the start, and the objective is half the score.
fn process_report(
    actions: Option<[bool; 2]>,
    status: SolverStatus,
) -> std::result::Result<[i64; 2], String> {
    let mut model = Model::<i64>::empty(ObjectiveKind::Sum);
    let entries = [[0, 2], [0, i64::FORBIDDEN], [0, 2]];
    model
        .variables
        .extend((0..).zip(entries).map(|(player, entries)| Variable { player, entries }));
    let (control, (sender, reports)) = (RunControl::default(), std::sync::mpsc::channel());
    let actions = actions.map(|[first, second]| vec![first, second, false]);
    sender.send(Report { actions, status }).unwrap();
    drop(sender);
    let mut outcome =
        Outcome::with_trivial_bound(&model, Solution::evaluate(&model, vec![false; 3]));
    let session = &Session { solver: MilpSolver::Microlp, publish: &|_| {}, control: &control };
    search::process_reports(
        &reports,
        &model,
        &Program::from_model(&model, &control).unwrap(),
        &mut outcome,
        session,
    )?;
    Ok([outcome.score(), outcome.bound])
}

#[test]
fn a_report_that_contradicts_a_known_solution_is_an_error() {
    let error = |actions, status| process_report(actions, status).unwrap_err();
    assert!(error(None, SolverStatus::Infeasible).contains("missed"));
    assert!(error(Some([false, true]), SolverStatus::Optimal(0.0)).contains("not allowed"));
    assert!(error(Some([true, false]), SolverStatus::Optimal(2.0)).contains("optimum"));
    assert!(error(Some([true, false]), SolverStatus::TimeLimit(Some(0.5))).contains("below"));
    assert!(error(None, SolverStatus::Searching(None)).contains("crashed"));
}

#[test]
fn a_bound_is_rounded_down_to_a_score_but_not_past_the_tolerance() {
    assert_eq!(process_report(None, SolverStatus::TimeLimit(Some(1.9))), Ok([0, 2]));
    assert_eq!(process_report(None, SolverStatus::TimeLimit(Some(2.0 - 1e-9))), Ok([0, 4]));
    assert_eq!(process_report(Some([true, false]), SolverStatus::Searching(Some(1.5))), Ok([2, 2]));
}

#[test]
fn highs_is_rejected_with_a_hint_unless_it_is_built_in() {
    let message = check_available(MilpSolver::Highs).err().map(|error| error.to_string());
    assert_eq!(message.is_some_and(|r| r.contains("--features highs")), !cfg!(feature = "highs"));
}
