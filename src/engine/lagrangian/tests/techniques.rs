//! Each technique by itself.

use super::{Untuned, assert_succeeded, owned, search, untuned, without_heuristics};
use crate::engine::dp;
use crate::engine::lagrangian::dual::{Certificate, Dual, Multipliers, Smoother, add_cliques};
use crate::engine::lagrangian::search::LagrangianSearch;
use crate::engine::lagrangian::splitting::{Split, SplitModel};
use crate::engine::search::{Incumbent, Solution};
use crate::model::factors::{FactorData, Model, ObjectiveKind, Role, Score, Variable};
use crate::runtime::{RunControl, Technique};
use crate::testing::{for_all, network_models, optimum, solutions};
use proptest::collection::vec;
use proptest::prelude::*;
use std::ops::RangeInclusive;

#[test]
fn any_multipliers_bound_every_profile_with_each_action() {
    for_all(1200, untuned(), |case| {
        let (model, multipliers) = (&case.model, &case.multipliers());
        let [by_envelope, by_trellis] = [false, true].map(|has_trellis| {
            Certificate::new(model, multipliers, &multipliers.pairs(model, |_| true), |_| {
                has_trellis
            })
        });
        for Solution { actions, score } in solutions(model) {
            for (variable, action) in actions.into_iter().enumerate() {
                let [loose, tight] = [&by_envelope, &by_trellis]
                    .map(|certificate| certificate.bounds_by_action(variable)[usize::from(action)]);
                assert!(score <= tight.min(loose), "{score}, {tight} and {loose}");
            }
        }
        assert!(by_trellis.bound <= by_envelope.bound);
    });
}

#[test]
fn a_weighted_factor_is_bounded_by_a_fractional_knapsack_and_exactly_with_a_trellis() {
    // A sum of 20 earns 100,000. Each unit of weight costs 1,000, and a negative one earns that.
    let weights = [7, 7, 7, 9, 9, 16, -7, -9];
    let mut model = Model::empty(ObjectiveKind::Sum);
    let variables = (0..)
        .zip(weights)
        .map(|(player, weight)| Variable { player, entries: [0, -1000 * weight as i64] });
    model.variables.extend(variables);
    let entry = |_, run: usize| 100_000 * run as i64;
    model.add(
        Role::Derived,
        FactorData::weighted(None, (0..).zip(weights).collect(), &[-16, 20], entry),
    );
    let [coarse, fine] = [1, usize::MAX].map(|states| bound_after_cooling(&model, states).0);
    assert_eq!(optimum(&model), 79_000);
    assert!(
        (80_000..80_200).contains(&coarse) && (79_000..79_200).contains(&fine),
        "{coarse} and {fine}"
    );
}

#[test]
fn cliques_of_conflicts_change_no_score() {
    let mut added = 0;
    let cases = (network_models(3..9, true), vec(prop::bool::weighted(0.75), 9));
    for_all(500, cases, |(model, are_exclusive)| {
        let mut model = owned(&model);
        for (factor, _) in model.factors.iter_mut().zip(are_exclusive).filter(|(_, is)| *is) {
            factor.entries[factor.counted.len() + 2..].fill(i64::FORBIDDEN);
        }
        let mut extended = model.clone();
        add_cliques(&mut extended, &RunControl::default()).unwrap();
        assert_eq!(solutions(&extended), solutions(&model));
        added += extended.factors.len() - model.factors.len();
    });
    assert!(added > 200, "there should often be a clique, but there were {added}");
}

#[test]
fn any_splits_under_any_multipliers_prune_to_the_optimum() {
    let (control, mut loose) = (&RunControl::default(), 0);
    let search = LagrangianSearch { memory: 1 << 30, ..search(control) };
    let cases = (untuned(), vec(prop::bool::weighted(0.35), 40), 0..3usize);
    for_all(1200, cases, |(case, are_split, cutoff)| {
        let (dual, expected) = (Dual::new(&case.model, case.multipliers()), optimum(&case.model));
        let all = Split::all(dual.model, &dual.multipliers).into_iter().zip(are_split);
        let splits: Vec<_> =
            all.filter_map(|(split, is_split)| is_split.then_some(split)).collect();
        let relaxed = SplitModel::new(dual.model, &dual.certificate.multipliers, &splits);
        let plan =
            dp::Plan::search(dual.model, dp::MAX_PLAN_WORK, u64::MAX, control).unwrap().unwrap();
        let plan = plan.refit(dual.model, &relaxed.model, control).unwrap();
        loose += usize::from(dp::solve(&relaxed.model, &plan, control).bound > expected);
        // The cutoff is absent, just below the optimum, or the optimum itself.
        let cutoff = [i64::FORBIDDEN, expected.plus(&-1), expected][cutoff];
        let parent = Incumbent::new(dual.model);
        let incumbent = &parent.child_for_model(dual.model).with_primal_bound_map(|_| cutoff);
        search.search_consistent_optimum(dual.model, relaxed, &plan, 1e12, incumbent).unwrap();
        let outcome = incumbent.outcome();
        assert!(expected.is_forbidden() || outcome.bound == expected);
        assert!(cutoff == expected || outcome.score() == expected);
    });
    assert!(loose > 400, "the splits should often loosen the bound, but did so {loose} times");
}

#[test]
fn depth_first_search_finds_the_optimum_under_any_multipliers() {
    let control = &RunControl::with_statistics();
    let search = LagrangianSearch { memory: 1 << 20, ..search(control) };
    for_all(1200, untuned(), |case| {
        let Dual { model, certificate, .. } = Dual::new(&case.model, case.multipliers());
        let parent = Incumbent::new(model);
        let incumbent = &parent.child_for_model(model).with_primal_bound_map(|_| -1000);
        assert_eq!(search.try_depth_first(model, &certificate, 1e9, incumbent), Ok(true));
        assert_eq!(incumbent.outcome().score(), optimum(model));
    });
    assert_succeeded(control, Technique::DepthFirst, 1200);
}

#[test]
fn the_tree_branches_to_the_optimum_on_one_thread_or_more() {
    let without_smoothing = without_heuristics().without([Technique::Smoothing]);
    for (control, threads) in
        [(RunControl::with_statistics(), 1), (without_heuristics(), 3), (without_smoothing, 1)]
    {
        for_all(400, untuned(), |case: Untuned| {
            let incumbent = &Incumbent::new(&case.model);
            let search = LagrangianSearch { threads, ..search(&control) };
            search.branch(&case.model, case.multipliers(), incumbent).unwrap();
            let (outcome, expected) = (incumbent.outcome(), optimum(&case.model));
            assert_eq!((outcome.score(), outcome.bound), (expected, expected));
        });
        assert_succeeded(&control, Technique::LagrangianTree, 100);
    }
}

/// Each player's benefit is `g` of the investors in a window of seven on a ring, and investing
/// costs 10.
fn ring(players: u32, g: impl Fn(i64) -> i64) -> Model<i64> {
    let mut model = Model::empty(ObjectiveKind::Sum);
    for player in 0..players {
        model.variables.push(Variable { player, entries: [0, -10_000] });
        let mut counted = Vec::from_iter((0..7).map(|step| (player + step) % players));
        counted.sort_unstable();
        model.add_factor(Role::Derived, None, counted, (0..=7).map(|k| 1000 * g(k)).collect());
    }
    model
}

/// The best bound of a long cooling with `max_states`, and whether more states could have been
/// used.
fn bound_after_cooling(model: &Model<i64>, max_states: usize) -> (i64, bool) {
    let (control, multipliers) = (&RunControl::default(), &mut Multipliers::initial(model));
    multipliers.max_states = max_states;
    let mut smoother = Smoother::new(model, multipliers, control).unwrap();
    let bound = |round: i32| {
        multipliers.temperature = smoother.step / 2f64.powi(round);
        smoother.tune(model, multipliers, 50, control).unwrap().bound
    };
    ((0..12).map(bound).min().unwrap(), smoother.can_refine)
}

fn with_limit(mut model: Model<i64>, limits: RangeInclusive<usize>) -> Model<i64> {
    let size = model.variables.len();
    let entries = (0..=size).map(|k| if limits.contains(&k) { 0 } else { i64::FORBIDDEN });
    model.add_factor(Role::WholeGame, None, (0..size as u32).collect(), entries.collect());
    model
}

#[test]
fn prices_alone_reach_the_optimum_of_concave_factors_with_and_without_a_budget() {
    // Each investor adds 7 · 5, 7 · 2 or 7 · 1 as the first, second or third in seven windows.
    let free = ring(70, |k| [0, 5, 7, 8].get(k as usize).copied().unwrap_or(8));
    let (first, second, third) = (25_000 * 10, 4000 * 10, -3000 * 10);
    let optima = [(0..=70, first + second), (0..=10, first), (30..=70, first + second + third)];
    for (limits, optimum) in optima {
        let (bound, can_refine) = bound_after_cooling(&with_limit(free.clone(), limits), 1);
        assert!((optimum..optimum + optimum / 500).contains(&bound), "{bound} for {optimum}");
        assert!(!can_refine);
    }
}

#[test]
fn a_factor_is_bounded_by_its_envelope_and_more_tightly_with_a_trellis() {
    // Seven in a row earn 700, and so 100 each by the envelope. The first of them is barred.
    let mut model = ring(14, |k| if k == 7 { 700 } else { 0 });
    model.variables[0].entries[1] = -10_000_000;
    let (envelope, optimum) = (13 * 690_000, 7 * 700_000 - 13 * 10_000);
    let [coarse, fine] = [1, usize::MAX].map(|states| bound_after_cooling(&model, states));
    assert!(coarse.1 && (envelope..envelope + envelope / 100).contains(&coarse.0), "{coarse:?}");
    assert!(!fine.1 && (optimum..optimum + optimum / 100).contains(&fine.0), "{fine:?}");
}

#[test]
fn propagating_the_limits_changes_no_score_and_tightens_the_bound() {
    let mut changed = 0;
    for_all(
        300,
        (network_models(4..9, false), 0..9usize, 0..4usize),
        |(free, min_count, range_width)| {
            let has_owners = range_width % 2 == 0;
            let model = with_limit(
                if has_owners { owned(&free) } else { free },
                min_count..=min_count + range_width,
            );
            let mut shared = model.clone();
            shared.propagate_limits();
            assert_eq!(solutions(&shared), solutions(&model));
            changed += usize::from(shared != model);
        },
    );
    assert!(changed > 100, "{changed}");

    // Three investors never reach a threshold of four, though a fractional solution would gain.
    let mut model = with_limit(ring(14, |k| if k >= 4 { 100 } else { 0 }), 0..=3);
    assert!(bound_after_cooling(&model, usize::MAX).0 > 100_000);
    model.propagate_limits();
    assert!(bound_after_cooling(&model, usize::MAX).0 < 10_000);
}
