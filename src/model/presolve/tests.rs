//! Compares each level of presolve with enumeration.

use super::*;
use crate::model::factors::{ObjectiveKind, Role};
use crate::testing::{
    for_all, models, network_models, objective_kinds, optimum, small_numbers, solutions,
    stable_models,
};
use proptest::prelude::*;
use proptest::sample::subsequence;

const RULES: [Technique; 8] = [
    Technique::Propagation,
    Technique::Dominance,
    Technique::ColumnDominance,
    Technique::RowDominance,
    Technique::Hardening,
    Technique::NestedNeighbours,
    Technique::Dissolution,
    Technique::MergeTables,
];

fn rules_to_disable() -> impl Strategy<Value = Vec<Technique>> {
    subsequence(&RULES[..], 0..=3)
}

/// Asserts that the optima of the parts combine to the optimum of the model, in score and as a
/// profile.
fn assert_keeps_an_optimum(model: &Model<i64>, control: &RunControl) {
    let Reduction { mut actions, constant: mut score, parts, .. } =
        presolve(model, PresolveLevel::AnOptimum, control).unwrap();
    for part in parts {
        let best = solutions(&part.model).into_iter().max_by_key(|solution| solution.score);
        best.iter().for_each(|best| part.scatter(&best.actions, &mut actions));
        score =
            model.objective_kind.combine(&score, &best.map_or(i64::FORBIDDEN, |best| best.score));
    }
    assert_eq!((score, model.score(&actions)), (optimum(model), optimum(model)));
}

#[test]
fn any_subset_of_rules_keeps_an_optimum_for_every_objective_kind() {
    let control = RunControl::with_statistics();
    for objective_kind in objective_kinds() {
        for_all(
            2000,
            (models(objective_kind, 0..9, small_numbers()), rules_to_disable()),
            |(model, disabled)| {
                assert_keeps_an_optimum(&model, &control.without(disabled));
            },
        );
    }
    assert!(control.techniques.usage(Technique::Dominance).successes > 1000);
}

#[test]
fn the_covering_rules_keep_an_optimum() {
    let control = RunControl::with_statistics();
    for_all(6000, (network_models(2..11, true), rules_to_disable()), |(model, disabled)| {
        assert_keeps_an_optimum(&model, &control.without(disabled));
    });
    for rule in [
        Technique::Hardening,
        Technique::ColumnDominance,
        Technique::RowDominance,
        Technique::MergeTables,
    ] {
        assert!(
            control.techniques.usage(rule).successes > 500,
            "{:?}",
            control.techniques.usage(rule)
        );
    }
}

/// Makes each factor of `model` pay `prize` if at least `quorum` of its variables invest, and 0
/// otherwise.
fn with_quorums(mut model: Model<i64>, quorum: usize, prize: i64) -> Model<i64> {
    let counts = model.factors.iter_mut().flat_map(|factor| factor.entries.iter_mut().enumerate());
    counts.for_each(|(count, entry)| *entry = if count < quorum { 0 } else { prize });
    model
}

#[test]
fn a_quorum_hardens_exactly_where_its_cheapest_members_gain_by_meeting_it() {
    let control = RunControl::with_statistics();
    for_all(3000, (network_models(2..10, true), 2..4usize, 1..10i64), |(model, quorum, prize)| {
        let model = with_quorums(model, quorum, prize);
        assert_keeps_an_optimum(&model, &control);
        let mut hardened = model.clone();
        hardening::apply(&mut hardened, &control).unwrap();
        assert_eq!(optimum(&hardened), optimum(&model));
        for factor in &hardened.factors {
            let cost = |&v: &u32| -model.variables[v as usize].entries[1];
            let mut costs = Vec::from_iter(factor.counted.iter().map(cost));
            costs.sort_unstable();
            let pays =
                costs.get(..quorum).is_some_and(|cheapest| cheapest.iter().sum::<i64>() < prize);
            assert_eq!(factor.entries[quorum.min(costs.len() + 1) - 1].is_forbidden(), pays);
        }
    });
    assert!(control.techniques.usage(Technique::Hardening).successes > 1000);
}

#[test]
fn a_high_threshold_of_both_actions_becomes_a_covering_constraint() {
    let mut model = Model::<i64>::empty(ObjectiveKind::Sum);
    model.variables.extend((0..61).map(|player| Variable { player, entries: [0, 0] }));
    for owner in 0..61 {
        let counted = Vec::from_iter((0..61).filter(|&other| other != owner));
        let row = |cost: i64| (0..=60).map(move |count| if count < 30 { 0 } else { 1000 } - cost);
        model.add_factor(Role::Player(owner), Some(owner), counted, row(0).chain(row(1)).collect());
    }
    let Reduction { parts, .. } =
        presolve(&model, PresolveLevel::AnOptimum, &RunControl::default()).unwrap();
    assert_eq!(parts[0].model.factors.len(), 61);
    for factor in &parts[0].model.factors {
        assert_eq!(
            (factor.owner, factor.entries.iter().position(|entry| !entry.is_forbidden())),
            (None, Some(30))
        );
    }
}

#[test]
fn independent_set_rules_keep_an_optimum() {
    let control = RunControl::with_statistics();
    for_all(6000, (stable_models(2..10), rules_to_disable()), |(model, disabled)| {
        assert_keeps_an_optimum(&model, &control.without(disabled));
    });
    assert!(control.techniques.usage(Technique::NestedNeighbours).successes > 1000);
}

#[test]
fn propagation_keeps_every_profile() {
    let control = RunControl::with_statistics();
    for_all(
        3000,
        (models(ObjectiveKind::Feasible, 0..9, small_numbers()), rules_to_disable()),
        |(model, disabled)| {
            let Reduction { constant, parts, .. } =
                presolve(&model, PresolveLevel::AllProfiles, &control.without(disabled)).unwrap();
            let profiles: usize = parts.iter().map(|part| solutions(&part.model).len()).product();
            let profiles = if constant.is_forbidden() { 0 } else { profiles };
            assert_eq!(profiles, solutions(&model).len());
        },
    );
    assert!(control.techniques.usage(Technique::Propagation).successes > 300);
}

#[test]
fn disabled_rule_does_nothing() {
    for rule in RULES {
        let (with, without) =
            (RunControl::with_statistics(), RunControl::with_statistics().without([rule]));
        let either = prop_oneof![
            network_models(2..11, true),
            stable_models(2..9),
            models(ObjectiveKind::Sum, 2..9, small_numbers())
        ];
        for_all(300, either, |model| {
            for control in [&with, &without] {
                presolve(&model, PresolveLevel::AnOptimum, control).unwrap();
            }
        });
        assert!(with.techniques.usage(rule).successes > 0, "{rule:?}");
        assert_eq!(
            (without.techniques.usage(rule).runs, without.techniques.usage(rule).successes),
            (0, 0),
            "{rule:?}"
        );
    }
}
