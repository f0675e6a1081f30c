//! Limits and errors of the SAT solver.

use super::*;
use crate::testing::pigeonhole;
use crate::{ErrorKind, Options};

fn control_with_memory_limit(memory_limit: u64) -> RunControl {
    RunControl::from(&Options { memory_limit, ..Options::default() })
}

#[test]
fn a_solver_error_is_an_internal_error_not_a_limit() {
    let broken_pipe = SolverError::ProofIoError { cause: std::io::ErrorKind::BrokenPipe.into() };
    for error in [SolverError::Interrupted, broken_pipe] {
        let control = RunControl::default();
        assert_eq!(classify_error(error, &control.with_tick_limit(1e9)), Stopped::Failed);
        assert_eq!(control.errors.check().unwrap_err().kind(), ErrorKind::Internal);
        assert_eq!(control.check(), Err(Stopped::Failed));
    }
}

#[test]
fn reaching_the_tick_limit_is_not_an_error() {
    let control = RunControl::default().with_tick_limit(1e6);
    let mut profiles = ProfileEnumerator::new(&pigeonhole(12), &control).unwrap();
    assert_eq!((profiles.next(), control.errors.check()), (Err(Stopped::LimitReached), Ok(())));
}

#[test]
fn a_formula_beyond_the_memory_limit_is_not_loaded() {
    let model = pigeonhole(80);
    assert_eq!(
        ProfileEnumerator::new(&model, &control_with_memory_limit(0)).err(),
        Some(Stopped::OutOfMemory)
    );
    assert!(ProfileEnumerator::new(&model, &control_with_memory_limit(1 << 30)).is_ok());
}

#[test]
fn learnt_clauses_count_against_the_memory_limit_until_the_solver_is_dropped() {
    let control = control_with_memory_limit(1 << 30).with_tick_limit(3e10);
    let mut profiles = ProfileEnumerator::new(&pigeonhole(12), &control).unwrap();
    let others = control.memory.reserve(control.memory.available() as usize - 100_000).unwrap();
    for _ in 0..2 {
        assert_eq!(profiles.next(), Err(Stopped::OutOfMemory));
    }
    drop((profiles, others));
    assert_eq!((control.memory.available(), control.errors.check()), (1 << 30, Ok(())));
}

#[test]
fn deleted_clauses_release_their_memory() {
    let control = control_with_memory_limit(0).with_tick_limit(4e8);
    assert_eq!(
        ProfileEnumerator::new(&pigeonhole(12), &control).unwrap().next(),
        Err(Stopped::LimitReached)
    );
}

#[test]
fn too_many_variables_are_rejected() {
    let control = RunControl::default();
    assert_eq!(check_variable_count(1 << 28, &control), Ok(()));
    assert_eq!(check_variable_count((1 << 28) + 1, &control), Err(Stopped::Failed));
    assert_eq!(control.errors.check().unwrap_err().kind(), ErrorKind::Unsupported);
}
