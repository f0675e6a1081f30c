//! The runner of property tests. The tests under `tests/` share this file.

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, TestRng, TestRunner};
use std::cell::RefCell;

/// Runs `test` on `cases` deterministic values, and shrinks one on which it panics.
///
/// `BNPG_ROUNDS=100` runs a hundred times as many.
#[track_caller]
pub fn for_all<S: Strategy>(cases: u32, values: S, test: impl FnMut(S::Value)) {
    let rounds = std::env::var("BNPG_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let config = Config {
        cases: cases * rounds,
        max_shrink_iters: 10_000,
        failure_persistence: None,
        ..Config::default()
    };
    let (random, test) = (TestRng::deterministic_rng(config.rng_algorithm), RefCell::new(test));
    let result = TestRunner::new_with_rng(config, random).run(&values, |value| {
        test.borrow_mut()(value);
        Ok(())
    });
    if let Err(failure) = result {
        panic!("{failure}");
    }
}
