//! Tests of local search against brute force and the DP.

use super::budget_price::BudgetPrice;
use super::lns::{Lns, Neighbourhood};
use super::repair::has_disjoint_intervals;
use super::state::SearchState;
use super::{Annealer, LocalSearch, RepairSearch};
use crate::engine::search::{Context, Engine, Incumbent};
use crate::model::factors::{Model, Role, Score};
use crate::runtime::random::Random;
use crate::runtime::{RunControl, Technique};
use crate::testing::{
    banded_models, by_dp, for_all, network_models, optimum, solutions, stable_models,
    weighted_models,
};
use proptest::prelude::*;

/// Unconstrained sums, covering problems, and sums among equilibria.
fn small_models() -> impl Strategy<Value = Model<i64>> {
    prop_oneof![network_models(6..13, false), network_models(6..13, true), stable_models(8..13)]
}

#[test]
fn state_tracks_gains_and_violations_through_random_flips() {
    for_all(300, (small_models(), any::<u64>()), |(model, seed)| {
        let (mut state, mut random) = (SearchState::new(&model), Random::new(seed));
        state.set_actions(vec![false; model.variables.len()]);
        state.cache_gains();
        let free =
            Vec::from_iter((0..model.variables.len()).filter(|&variable| state.is_free(variable)));
        for _ in 0..if free.is_empty() { 0 } else { 60 } {
            let variable = free[random.position(&free)];
            let (score, exact) = (state.score, model.score(&state.walk.actions));
            let (gain, (effect, violation_delta), violation_count) =
                (state.gain(variable), state.evaluate_flip(variable), state.violation_count);
            state.flip(variable);
            assert!((state.score - score - gain).abs() < 1e-6 && (effect - gain).abs() < 1e-6);
            assert_eq!(state.violation_count as isize - violation_count as isize, violation_delta);
            let next = model.score(&state.walk.actions);
            assert_eq!(state.violation_count > 0, next.is_forbidden());
            if !exact.is_forbidden() && !next.is_forbidden() {
                assert!(((next - exact) as f64 - gain).abs() < 1e-6);
            }
            if random.below(4) == 0 { state.undo() } else { state.commit() }
        }
    });
}

#[test]
fn annealing_alone_nearly_always_finds_the_optimum_of_a_small_model_and_claims_no_bound() {
    let (mut tried, mut reached) = (0, 0);
    for_all(150, small_models(), |model| {
        let (incumbent, expected) = (Incumbent::new(&model), optimum(&model));
        let (bound, control) = (
            incumbent.dual_bound(),
            RunControl::default().without([Technique::Weighting, Technique::Lns]),
        );
        assert!(
            LocalSearch::Adaptive { seed: 0 }
                .run(&incumbent, &Context::from_control(&control.with_tick_limit(5e6), 1))
                .is_err()
        );
        assert!(incumbent.dual_bound() == bound && incumbent.primal_bound() <= expected);
        tried += usize::from(!expected.is_forbidden());
        reached += usize::from(!expected.is_forbidden() && incumbent.primal_bound() == expected);
    });
    assert!(tried > 100 && 100 * reached >= 97 * tried, "{reached} of {tried}");
}

#[test]
fn priced_annealing_keeps_the_budget_and_nearly_always_finds_the_optimum() {
    let mut reached = 0;
    for_all(100, (network_models(10..14, false), 2..6usize), |(mut model, budget)| {
        let size = model.variables.len();
        let entries = (0..=size).map(|count| if count <= budget { 0 } else { i64::FORBIDDEN });
        model.add_factor(Role::WholeGame, None, (0..size as u32).collect(), entries.collect());
        assert!(BudgetPrice::new(&model).is_some());
        // The first schedule of an annealer is the priced one.
        let incumbent = &Incumbent::new(&model);
        Annealer::new(&model).polish(2000.0, incumbent, &RunControl::default());
        reached += usize::from(incumbent.primal_bound() == optimum(&model));
    });
    assert!(reached >= 80, "{reached}");
}

#[test]
fn repair_finds_a_profile_within_disjoint_intervals_of_weighted_sums() {
    let mut tried = 0;
    for_all(300, weighted_models(8..13, 35), |model| {
        let model = model.to_feasibility(|_| true);
        if has_disjoint_intervals(&model) && !optimum(&model).is_forbidden() {
            let (incumbent, control) =
                (&Incumbent::new(&model), &RunControl::default().with_tick_limit(1e7));
            _ = RepairSearch(&incumbent.warm_start())
                .run(incumbent, &Context::from_control(control, 1));
            assert!(incumbent.is_proved());
            tried += 1;
        }
    });
    assert!(tried > 30, "{tried}");
}

#[test]
fn recombining_is_as_good_as_both_parents_and_sometimes_better() {
    let mut better = 0;
    for_all(200, (network_models(30..40, false), any::<u64>()), |(model, seed)| {
        let (mut state, mut random) = (SearchState::new(&model), Random::new(seed));
        let one = Vec::from_iter(model.variables.iter().map(|_| random.below(2) == 0));
        let other = Vec::from_iter(one.iter().map(|&action| action != (random.below(8) == 0)));
        state.set_actions(one.iter().copied());
        state.recombine(&other);
        let (child, best) =
            (model.score(&state.walk.actions), model.score(&one).max(model.score(&other)));
        assert!(child >= best);
        better += usize::from(child > best);
    });
    assert!(better > 20, "{better} of 200 children beat both parents");
}

#[test]
fn region_lns_escapes_local_optima() {
    let (control, mut suboptimal, mut solved) = (&RunControl::default(), 0, 0);
    for_all(40, prop_oneof![banded_models(100..200), network_models(20..40, false)], |model| {
        let (incumbent, expected) = (&Incumbent::new(&model), by_dp(&model));
        Annealer::new(&model).hill_climb(&vec![false; model.variables.len()], incumbent, control);
        if incumbent.primal_bound() < expected {
            Lns::new(Neighbourhood::Regions).improve(1e7, incumbent, control);
            (suboptimal, solved) =
                (suboptimal + 1, solved + usize::from(incumbent.primal_bound() == expected));
        }
    });
    assert!(
        suboptimal >= 20 && 2 * solved > suboptimal,
        "{solved} of {suboptimal} reached the optimum"
    );
}

#[test]
fn fixing_lns_leads_from_the_worst_equilibrium_to_the_best() {
    let (control, mut tried, mut reached) = (&RunControl::default(), 0, 0);
    for_all(100, (stable_models(8..12), any::<bool>()), |(model, fixed_action)| {
        let mut all = solutions(&model);
        all.sort_by_key(|solution| solution.score);
        let [worst, .., best] = &all[..] else { return };
        let incumbent = &Incumbent::new(&model);
        incumbent.offer(&worst.actions);
        Lns::new(Neighbourhood::FixSample(fixed_action)).improve(1e6, incumbent, control);
        tried += usize::from(worst.score < best.score);
        reached += usize::from(worst.score < best.score && incumbent.primal_bound() == best.score);
    });
    assert!(tried > 50 && 100 * reached >= 95 * tried, "{reached} of {tried}");
}
