//! Good multipliers and good profiles hide an unsound bound, so some tests do without both.

use super::builder::build_program;
use super::cuts::CutPool;
use super::pdhg::Iterate;
use super::program::Program;
use super::runs::RunTable;
use super::search;
use super::terms::Shape;
use crate::engine::search::{Context, Engine, Incumbent, ScaledObjective};
use crate::model::factors::{
    FactorData, Model, ModelFeatures, ObjectiveKind, Role, Score, Variable,
};
use crate::runtime::{Priority, RunControl, Stopped, Technique};
use crate::testing::{
    assert_bounds_hold_at_any_stop, assert_proves_the_optimum, for_all, mixed, models, near_ties,
    network_models, optimum, small_numbers, solutions, stable_models, weighted_models,
};
use proptest::collection::vec;
use proptest::prelude::*;
use std::ops::Range;

/// Restarts with the fixings as forbidden actions, and then without fixing by reduced costs.
struct FirstOrder;

impl<S: Score> Engine<S> for FirstOrder {
    fn select_priority(&self, _: &Model<S>, _: &ModelFeatures, _: &Context) -> Option<Priority> {
        None
    }

    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        let mut residual = incumbent.model.clone();
        for (variable, action) in search(incumbent, &|_, _| {}, cx)? {
            residual.variables[variable as usize].entries[usize::from(!action)] = S::FORBIDDEN;
        }
        if incumbent.is_proved() {
            return Ok(());
        }
        let child = incumbent.child_for_model(&residual).with_primal_bound_map(S::clone);
        let cx = &cx.with_control(cx.control.without([Technique::ReducedCostFixing]));
        search(&child.with_dual_bound_map(S::clone), &|_, _| {}, cx).map(drop)
    }
}

fn sums(sizes: Range<usize>) -> impl Strategy<Value = Model<i64>> {
    let sums = prop_oneof![
        models(ObjectiveKind::Sum, sizes.clone(), small_numbers()),
        network_models(sizes.clone(), false),
        stable_models(sizes.clone()),
        weighted_models(sizes.clone(), 0),
        weighted_models(sizes, 15),
    ];
    sums.prop_filter("the constant is forbidden", |model| !model.constant.is_forbidden())
}

fn relax(model: &Model<i64>) -> (Program, ScaledObjective, CutPool) {
    let control = &RunControl::default();
    let table = RunTable::new(model, control).unwrap();
    let float_unit = table.objective.to_gain(model.typical_step());
    let mut program = build_program(&table, model.variables.len(), float_unit, control).unwrap();
    let pool = CutPool::new(&mut program, control).unwrap();
    (program, table.objective, pool)
}

/// The bound after `round_count` rounds at the root, and the iterate.
fn solve_root(model: &Model<i64>, round_count: usize, cx: &Context) -> (i64, Iterate) {
    let (mut program, objective, mut pool) = relax(model);
    let mut iterate =
        Iterate::new(program.pairs.extend_to_products(vec![0.5; model.variables.len()]));
    for _ in 1..round_count {
        iterate.run_round(&program, &[], 200, cx).unwrap();
        pool.update(&mut program, &mut iterate, 1e9, &cx.control).unwrap();
    }
    iterate.run_round(&program, &[], 5, cx).unwrap();
    (objective.bound_to_score(program.certify(&iterate.multipliers, &[]).bound), iterate)
}

#[test]
fn any_multipliers_bound_every_profile_and_no_cut_excludes_one() {
    let (mut lovasz_count, mut long_cut_count) = (0, 0);
    for_all(1500, (sums(2..8), vec(-2.0..2.0f32, 1..40)), |(model, numbers)| {
        let (mut program, objective, mut pool) = relax(&model);
        let numbers = || numbers.iter().copied().cycle();
        let mut iterate =
            Iterate::new(numbers().map(|n| n.abs() / 2.0).take(program.gains.len()).collect());
        iterate.multipliers = vec![1.0; program.matrix.row_count()];
        pool.update(&mut program, &mut iterate, 1e9, &RunControl::default()).unwrap();
        let multipliers = Vec::from_iter(numbers().take(program.matrix.row_count()));
        for solution in solutions(&model) {
            let point = program
                .pairs
                .extend_to_products(solution.actions.iter().map(|&a| a.into()).collect());
            for row in program.first_constraint..program.matrix.row_count() {
                assert!(program.matrix.evaluate(row, &point) >= 0.0, "row {row}");
            }
            // With all actions fixed and no multiplier on a constraint, the bound is at its tightest.
            let fixings = Vec::from_iter((0..).zip(solution.actions));
            for multipliers in [&multipliers[..], &multipliers[..program.first_constraint]] {
                let bound = program.certify(multipliers, &fixings).bound;
                assert!(bound >= program.min_gain);
                assert!(solution.score <= objective.bound_to_score(bound));
            }
        }
        lovasz_count += program.terms.iter().filter(|term| term.shape == Shape::Lovasz).count();
        let cuts = program.matrix.rows.iter().skip(program.first_cut);
        long_cut_count += cuts.filter(|entries| entries.len() > 3).count();
    });
    assert!(lovasz_count > 300 && long_cut_count > 300, "{lovasz_count} and {long_cut_count}");
}

#[test]
fn search_proves_the_optimum_with_and_without_heuristics() {
    let control = RunControl::with_statistics();
    for control in [&control, &control.without([Technique::Annealing, Technique::PairCuts])] {
        for_all(150, sums(0..9), |model| assert_proves_the_optimum(&FirstOrder, &model, control));
        for_all(30, near_ties(), |model| assert_proves_the_optimum(&FirstOrder, &model, control));
        for_all(30, models(ObjectiveKind::Sum, 0..6, mixed()), |model| {
            assert_proves_the_optimum(&FirstOrder, &model, control)
        });
    }
    for technique in [Technique::FirstOrder, Technique::PairCuts] {
        assert!(control.techniques.usage(technique).successes > 20, "{technique:?}");
    }
}

#[test]
fn stopped_search_has_a_valid_bound() {
    let mut open_count = 0;
    for_all(30, sums(6..10), |model| {
        open_count += assert_bounds_hold_at_any_stop(&FirstOrder, &model, |control| control);
        let expected = optimum(&model);
        for grant_count in 0..12 {
            let (incumbent, control) =
                (Incumbent::new(&model), RunControl::with_failing_reservations(grant_count, 1));
            _ = FirstOrder.run(&incumbent, &Context::from_control(&control, 1));
            assert!(incumbent.dual_bound() >= expected, "after {grant_count} reservations");
        }
    });
    assert!(open_count > 100, "{open_count}");
}

fn build_variables(count: u32, gain: impl Fn(u32) -> i64) -> Model<i64> {
    let variables = (0..count).map(|player| Variable { player, entries: [0, gain(player)] });
    Model { variables: variables.collect(), ..Model::empty(ObjectiveKind::Sum) }
}

#[test]
fn relaxation_of_convex_weighted_factors_is_tight() {
    let control = &RunControl::default();
    for_all(30, (vec(vec(1..6i128, 10), 6), vec(200..700i64, 10)), |(weights, costs)| {
        let mut model = build_variables(10, |player| -costs[player as usize]);
        for (weights, first) in weights.into_iter().zip(0..) {
            let (terms, starts) =
                ((first..first + 5).zip(weights).collect(), Vec::from_iter(0..=25));
            let factor =
                FactorData::weighted(None, terms, &starts, |_, sum| 3 * (sum * sum) as i64);
            model.add(Role::Derived, factor);
        }
        assert_eq!(solve_root(&model, 8, &Context::from_control(control, 1)).0, optimum(&model));
    });
}

#[test]
fn clique_cuts_close_the_gap_of_a_maximum_cut() {
    let mut model = build_variables(7, |_| 0);
    for (u, v) in (0..7).flat_map(|v| (0..v).map(move |u| (u, v))) {
        model.add_factor(Role::Derived, None, vec![u, v], vec![0, 1, 0]);
    }
    let control = RunControl::default();
    let bounds = [control.without([Technique::PairCuts]), control]
        .map(|control| solve_root(&model, 10, &Context::from_control(&control, 1)).0);
    assert_eq!(bounds, [21, 3 * 4]);
}

#[test]
fn threads_do_not_change_the_iterate() {
    // Enough nonzeros for three blocks, with envelope terms, Lovász terms and constraints.
    let mut model = build_variables(4000, |player| -i64::from(player % 7));
    for index in 0..4000u32 {
        let counted = Vec::from_iter((0..400).map(|step| index % 10 + 10 * step));
        let entry = |count: i64| match index % 100 {
            0 => count * count / 400,
            1..50 => count.min(i64::from(index % 90)),
            _ if count < 20 => i64::FORBIDDEN,
            _ => 0,
        };
        model.add_factor(Role::Derived, None, counted, (0..=400).map(entry).collect());
    }
    let control = &RunControl::default();
    let [one, three] =
        [1, 3].map(|threads| solve_root(&model, 1, &Context::from_control(control, threads)));
    assert_eq!((one.0, &one.1.multipliers), (three.0, &three.1.multipliers));
    assert!(one.1.multipliers.iter().any(|&multiplier| multiplier != 0.0));
}
