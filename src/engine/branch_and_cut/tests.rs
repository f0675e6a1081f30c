//! The cuts and the search against enumeration, and against the DP on larger models.

use super::cuts::Separator;
use super::program::Program;
use super::relaxation::Relaxation;
use super::*;
use crate::engine::dp;
use crate::model::factors::ObjectiveKind;
use crate::runtime::RunControl;
use crate::runtime::Technique::{
    self, CliqueCuts, Diving, NodeDp, ReducedCostFixing, Rins, ZeroHalfCuts,
};
use crate::testing::{
    assert_bounds_hold_at_any_stop, assert_proves_the_optimum, for_all, long, mixed, models,
    near_ties, network_models, small_numbers, solutions, stable_models,
};
use proptest::prelude::*;
use proptest::sample::subsequence;

const CUT_TECHNIQUES: [Technique; 2] = [CliqueCuts, ZeroHalfCuts];
const OTHER_TECHNIQUES: [Technique; 4] = [Diving, Rins, ReducedCostFixing, NodeDp];

fn sums(sizes: std::ops::Range<usize>) -> impl Strategy<Value = Model<i64>> {
    prop_oneof![
        models(ObjectiveKind::Sum, sizes.start..sizes.end.min(10), small_numbers()),
        network_models(sizes.clone(), true),
        network_models(sizes.clone(), false),
        stable_models(sizes),
    ]
}

fn disabled_techniques() -> impl Strategy<Value = Vec<Technique>> {
    subsequence(
        [&CUT_TECHNIQUES[..], &OTHER_TECHNIQUES].concat(),
        0..=CUT_TECHNIQUES.len() + OTHER_TECHNIQUES.len(),
    )
}

#[test]
fn every_row_and_cut_holds_for_every_allowed_profile() {
    let control = RunControl::with_statistics();
    for_all(1200, (sums(4..11), subsequence(&CUT_TECHNIQUES[..], 0..=1)), |(model, disabled)| {
        let (control, allowed) = (&control.without(disabled), solutions(&model));
        if allowed.is_empty() {
            return;
        }
        let program = Program::new(&model, control).unwrap();
        let (mut lp, mut separator) = (Relaxation::new(&program).unwrap(), Separator::new(&model));
        for _ in 0..6 {
            lp.solve(i128::MIN / 2, control).unwrap().unwrap();
            separator.separate(&lp, control).unwrap().into_iter().for_each(|cut| lp.add_cut(cut));
        }
        // Every cut is still there, slack or not.
        for profile in allowed {
            let point = program.point_for_profile(&profile.actions);
            assert_eq!(
                lp.rows.iter().chain(&program.rows).find(|row| row.slack(&point) < 0.0),
                None,
                "{profile:?}"
            );
        }
    });
    for cuts in CUT_TECHNIQUES {
        assert!(
            control.techniques.usage(cuts).successes > 100,
            "{:?}",
            control.techniques.usage(cuts)
        );
    }
}

#[test]
fn any_subset_of_techniques_proves_the_optimum() {
    let control = RunControl::with_statistics();
    let sums = prop_oneof![4 => sums(0..12), 1 => models(ObjectiveKind::Sum, 0..8, long())];
    for_all(1500, (sums, disabled_techniques()), |(model, disabled)| {
        assert_proves_the_optimum(&BranchAndCut, &model, &control.without(disabled));
    });
    for technique in OTHER_TECHNIQUES.into_iter().chain([Technique::BranchAndCut]) {
        assert!(
            control.techniques.usage(technique).successes > 10,
            "{:?}",
            control.techniques.usage(technique)
        );
    }
}

#[test]
fn weights_that_floating_point_cannot_distinguish_stay_exact() {
    for_all(
        150,
        (models(ObjectiveKind::Sum, 0..7, mixed()), disabled_techniques()),
        |(model, disabled)| {
            assert_proves_the_optimum(
                &BranchAndCut,
                &model,
                &RunControl::default().without(disabled),
            );
        },
    );
}

#[test]
fn near_ties_below_the_simplex_tolerance_are_distinguished() {
    for_all(1500, near_ties(), |model| {
        // Reduced costs then fix the last actions against the point of the relaxation.
        let control = RunControl::default().without([Diving, Rins, NodeDp]);
        assert_proves_the_optimum(&BranchAndCut, &model, &control);
    });
}

#[test]
fn deep_trees_agree_with_the_dp_on_any_number_of_threads() {
    let control =
        RunControl::with_statistics().without(CUT_TECHNIQUES).without([Diving, Rins, NodeDp]);
    let sums = prop_oneof![stable_models(22..28), network_models(16..20, false)];
    for_all(40, (sums, 1..4usize), |(model, threads)| {
        let plan =
            dp::Plan::search(&model, dp::MAX_PLAN_WORK, u64::MAX, &control).unwrap().unwrap();
        let incumbent = Incumbent::new(&model);
        BranchAndCut.run(&incumbent, &Context::from_control(&control, threads)).unwrap();
        let (found, best) = (incumbent.outcome(), dp::solve(&model, &plan, &control).bound);
        assert_eq!((found.score(), found.bound), (best, best));
    });
    assert!(
        control.techniques.usage(Technique::BranchAndCut).successes > 1000,
        "{:?}",
        control.techniques.usage(Technique::BranchAndCut)
    );
}

#[test]
fn the_bound_is_valid_at_any_termination_point() {
    let mut early = 0;
    for_all(100, (sums(8..12), disabled_techniques()), |(model, disabled)| {
        early += assert_bounds_hold_at_any_stop(&BranchAndCut, &model, |control| {
            control.without(disabled.clone())
        });
    });
    assert!(early > 300, "{early}");
}
