//! The whole engine, with techniques disabled so that each stage in turn must solve the model.

use super::{assert_succeeded, by_dp, largest_part, networks, without_heuristics};
use crate::engine::lagrangian::Lagrangian;
use crate::engine::search::{Context, Engine, Incumbent, Outcome};
use crate::runtime::RunControl;
use crate::runtime::Technique::{self, *};
use crate::testing::{
    assert_proves_the_optimum, for_all, near_ties, network_models, outcome, stable_models,
    weighted_models,
};
use proptest::prelude::*;
use std::sync::Mutex;

/// The stages other than the tree that can solve a model once its multipliers are tuned.
const SHORTCUTS: [Technique; 5] =
    [ReducedCostFixing, PairMultipliers, DepthFirst, NodeSplitting, NodeDp];

fn assert_solves_networks(control: &RunControl) {
    for_all(40, networks(10..18), |model| {
        let (incumbent, expected) = (Incumbent::new(&model), by_dp(&model));
        incumbent.adopt(Outcome::from_uniform_profiles(&model));
        Lagrangian.run(&incumbent, &Context::from_control(control, 1)).unwrap();
        assert_eq!((incumbent.primal_bound(), incumbent.dual_bound()), (expected, expected));
    });
}

#[test]
fn each_stage_solves_alone_and_disabled_stages_never_run() {
    for stage in SHORTCUTS.into_iter().chain([Smoothing, LagrangianTree]) {
        for control in [RunControl::with_statistics(), without_heuristics()] {
            let others = SHORTCUTS.into_iter().filter(|&other| other != stage);
            // The tree runs briefly before node splitting, which is enough for these models.
            let control =
                &control.without(others.chain((stage == NodeSplitting).then_some(LagrangianTree)));
            assert_solves_networks(control);
            assert_succeeded(control, stage, 3);
            let is_off = |technique: &Technique| !control.techniques.is_enabled(*technique);
            for usage in Technique::ALL
                .iter()
                .copied()
                .filter(is_off)
                .map(|technique| control.techniques.usage(technique))
            {
                assert_eq!((usage.runs, usage.successes), (0, 0), "{usage:?}");
            }
        }
    }
}

#[test]
fn near_ties_are_distinguished_and_no_fixing_excludes_the_optimum() {
    let sums = prop_oneof![
        near_ties(),
        network_models(5..12, false),
        stable_models(5..12),
        weighted_models(5..11, 5)
    ];
    let disabled =
        proptest::sample::subsequence(&[DepthFirst, NodeSplitting, NodeDp, Annealing][..], 0..=4);
    for_all(1200, (sums, disabled), |(model, disabled)| {
        let Some(model) = largest_part(&model) else { return };
        assert_proves_the_optimum(&Lagrangian, &model, &RunControl::default().without(disabled));
    });
}

#[test]
fn intermediate_bounds_are_published_and_valid() {
    let mut publications = 0;
    for control in [RunControl::with_statistics, without_heuristics] {
        for_all(40, networks(15..30), |model| {
            let (updates, expected) = (Mutex::new(Vec::new()), by_dp(&model));
            let callback = |update: &Outcome<i64>| {
                updates.lock().unwrap().push((update.score(), update.bound))
            };
            let incumbent = Incumbent::new(&model).with_callback(&callback);
            Lagrangian.run(&incumbent, &Context::from_control(&control(), 1)).unwrap();
            for &(score, bound) in &updates.lock().unwrap()[1..] {
                assert!(score <= expected && expected <= bound, "{score}, {expected}, {bound}");
                publications += 1;
            }
        });
    }
    assert!(publications > 200, "{publications}");
}

#[test]
fn a_solution_from_a_concurrent_search_is_used_for_pruning() {
    let control = || without_heuristics().without([DepthFirst, NodeSplitting, NodeDp]);
    let (alone, helped) = (&control(), &control());
    for_all(20, networks(20..26), |model| {
        let best = outcome(&Lagrangian, &model, alone).best;
        let parent = Incumbent::new(&model);
        // The profile arrives with the first bound.
        let callback = |update: &Outcome<i64>| {
            if update.bound < model.trivial_bound() {
                parent.accept(best.clone());
            }
        };
        let child = parent
            .child_for_model(&model)
            .with_primal_bound_map(i64::clone)
            .with_callback(&callback);
        Lagrangian.run(&child, &Context::from_control(helped, 1)).unwrap();
        assert!(child.is_proved());
    });
    let [alone, helped] =
        [alone, helped].map(|control| control.techniques.usage(LagrangianTree).successes);
    assert!(3 * helped < 2 * alone, "{helped} branchings with help, and {alone} without");
}
