//! Assertions that hold for every [`Engine`].

use super::{optimum, solutions};
use crate::engine::search::{Context, Engine, Incumbent, Outcome};
use crate::model::factors::{Model, Score};
use crate::runtime::RunControl;

/// Runs `engine` alone on `model`, on one thread.
pub fn outcome<S: Score>(
    engine: &dyn Engine<S>,
    model: &Model<S>,
    control: &RunControl,
) -> Outcome<S> {
    let incumbent = Incumbent::new(model);
    run(engine, &incumbent, control);
    incumbent.outcome()
}

fn run<S: Score>(engine: &dyn Engine<S>, incumbent: &Incumbent<S>, control: &RunControl) {
    if !incumbent.is_proved() {
        _ = engine.run(incumbent, &Context::from_control(control, 1));
    }
}

/// Solves `model` without a start, and from the second-best profile, where a slightly invalid bound
/// would cut off the optimum. Every cut, fixing, learnt clause and bound is checked against an
/// optimum.
pub fn assert_proves_the_optimum<S: Score>(
    engine: &dyn Engine<S>,
    model: &Model<S>,
    control: &RunControl,
) {
    let all = solutions(model);
    let optimum = all.iter().max_by_key(|solution| solution.score.clone());
    let best = optimum.map_or(S::FORBIDDEN, |solution| solution.score.clone());
    let second = all
        .iter()
        .filter(|solution| solution.score < best)
        .max_by_key(|solution| solution.score.clone());
    for start in [None, second.cloned()] {
        let incumbent = Incumbent::new(model).with_known_optimum(optimum.cloned());
        incumbent.accept(start);
        run(engine, &incumbent, control);
        assert_eq!((&incumbent.primal_bound(), &incumbent.dual_bound()), (&best, &best));
    }
}

/// Interrupts `engine` at several points and checks its dual bound. Returns the number of runs that
/// ended without a proof.
pub fn assert_bounds_hold_at_any_stop<S: Score>(
    engine: &dyn Engine<S>,
    model: &Model<S>,
    limited: impl Fn(RunControl) -> RunControl,
) -> usize {
    let best = optimum(model);
    let is_open = |check_count: &i64| {
        let found = outcome(engine, model, &limited(RunControl::after_checks(*check_count)));
        assert!(found.bound >= best, "after {check_count} looks");
        !found.is_proved()
    };
    [0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144].into_iter().filter(is_open).count()
}
