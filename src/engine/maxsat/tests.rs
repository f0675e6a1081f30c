//! Core-guided search against enumeration, and its CDCL solver against varisat.

use super::*;
use crate::engine::sat::SatSolver;
use crate::model::encode::cnf::Cnf;
use crate::model::factors::ObjectiveKind;
use crate::testing::{
    assert_bounds_hold_at_any_stop, assert_proves_the_optimum, for_all, long, mixed, models,
    near_ties, network_models, pigeonhole, small_numbers, stable_models,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;

const TECHNIQUES: [Technique; 3] =
    [Technique::Elimination, Technique::CoreMinimisation, Technique::CoreExhaustion];

#[test]
fn any_subset_of_techniques_proves_the_optimum() {
    let control = RunControl::with_statistics();
    let sums = prop_oneof![
        models(ObjectiveKind::Sum, 0..10, small_numbers()),
        models(ObjectiveKind::Sum, 0..8, long()),
        network_models(4..12, true),
        stable_models(4..12),
    ];
    for_all(1500, (sums, subsequence(&TECHNIQUES[..], 0..=3)), |(model, disabled)| {
        assert_proves_the_optimum(&MaxSat, &model, &control.without(disabled));
    });
    for technique in TECHNIQUES.into_iter().chain([Technique::MaxSat]) {
        assert!(
            control.techniques.usage(technique).successes > 50,
            "{:?}",
            control.techniques.usage(technique)
        );
    }
}

#[test]
fn near_ties_are_distinguished() {
    for_all(400, near_ties(), |model| {
        assert_proves_the_optimum(&MaxSat, &model, &RunControl::default())
    });
}

#[test]
fn weights_of_any_size_stay_exact() {
    for_all(200, models(ObjectiveKind::Sum, 0..7, mixed()), |model| {
        assert_proves_the_optimum(&MaxSat, &model, &RunControl::default());
    });
}

#[test]
fn the_bound_is_valid_at_any_termination_point() {
    let mut early = 0;
    for_all(100, stable_models(8..12), |model| {
        early += assert_bounds_hold_at_any_stop(&MaxSat, &model, |control| control);
    });
    assert!(early > 300, "{early}");
}

/// These take thousands of conflicts, so the solver restarts, switches mode and deletes clauses.
#[test]
fn cdcl_agrees_with_varisat_on_hard_formulas_under_assumptions() {
    const VARIABLES: Literal = 160;
    let literal = || (1..=VARIABLES, any::<bool>()).prop_map(|(v, is)| if is { v } else { -v });
    let cases = (vec([literal(), literal(), literal()], 660), vec(vec(literal(), 0..4), 4));
    let (control, mut result_counts) = (&RunControl::default(), [0; 2]);
    for_all(12, cases, |(clauses, calls)| {
        let mut cnf = Cnf::with_variables(VARIABLES as usize);
        clauses.iter().for_each(|&clause| cnf.add(clause));
        let (mut solver, mut reference) =
            (CdclSolver::new(&cnf, &[], control).unwrap(), SatSolver::new(&cnf, control).unwrap());
        solver = solver.with_audit(Some(crate::engine::cdcl::Audit::new(&cnf)));
        for assumptions in calls {
            // A call that reaches its limit must leave the solver in a valid state.
            solver.solve(&assumptions, tuning::MINIMISATION_LIMITS, control).unwrap();
            if let SolveResult::Core(core) =
                solver.solve(&assumptions, SolveLimits::UNLIMITED, control).unwrap()
            {
                assert!(core.iter().all(|literal| assumptions.contains(literal)));
                assert!(!reference.solve(&core).unwrap());
                result_counts[0] += 1;
            } else {
                let values = solver.values();
                let holds = |literal: &Literal| {
                    values[literal.unsigned_abs() as usize - 1] == (*literal > 0)
                };
                assert!(assumptions.iter().all(holds));
                assert!(clauses.iter().all(|clause| clause.iter().any(holds)));
                result_counts[1] += 1;
            }
        }
    });
    assert!(result_counts.iter().all(|&count| count > 8), "{result_counts:?}");
}

#[test]
fn cdcl_respects_tick_and_memory_limits() {
    let cnf = Cnf::from_model(&pigeonhole(14), &RunControl::default()).unwrap();
    let tight = RunControl::from(&crate::Options { memory_limit: 1 << 19, ..Default::default() });
    for (control, reason) in [
        (RunControl::default().with_tick_limit(1e6), Stopped::LimitReached),
        (tight, Stopped::OutOfMemory),
    ] {
        let mut solver = CdclSolver::new(&cnf, &[], &control).unwrap();
        assert_eq!(solver.solve(&[], SolveLimits::UNLIMITED, &control).err(), Some(reason));
    }
}
