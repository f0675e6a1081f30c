//! The bounds are valid wherever the tick, time or memory limit is reached.

use super::{assert_brackets, assert_succeeded, by_dp, networks, owned, search};
use crate::Options;
use crate::engine::dp;
use crate::engine::lagrangian::Lagrangian;
use crate::engine::lagrangian::dual::{Dual, Multipliers};
use crate::engine::lagrangian::search::LagrangianSearch;
use crate::engine::lagrangian::subproblem::Subproblem;
use crate::engine::lagrangian::tuning::splitting::Attempt;
use crate::engine::local::Annealer;
use crate::engine::search::{Context, Engine, Incumbent, Outcome};
use crate::model::factors::Model;
use crate::runtime::{RunControl, Technique};
use crate::testing::{for_all, network_models};
use proptest::prelude::*;

fn solve(model: &Model<i64>, threads: usize, control: &RunControl) -> Outcome<i64> {
    let incumbent = Incumbent::new(model);
    incumbent.adopt(Outcome::from_uniform_profiles(model));
    _ = Lagrangian.run(&incumbent, &Context::from_control(control, threads));
    incumbent.outcome()
}

const DPS: [Technique; 2] = [Technique::NodeDp, Technique::NodeSplitting];

#[test]
fn the_bound_is_valid_at_any_tick_limit() {
    let mut unfinished = 0;
    for_all(30, networks(13..14), |model| {
        let expected = by_dp(&model);
        for budget in (30..70).map(|power| 1.25f64.powi(power)) {
            let control = RunControl::default().with_tick_limit(budget);
            let outcome = solve(&model, 1, &control.without(DPS));
            assert_brackets(&outcome, expected);
            unfinished += usize::from(!outcome.is_proved());
        }
    });
    assert!(unfinished > 100, "the budgets should often run out, but did so {unfinished} times");
}

#[test]
fn an_intractable_search_stops_at_any_limit_check() {
    /// Each level of the search checks the limits again while it returns.
    const MAX_EXTRA_CHECKS: i64 = 20;
    for_all(12, (network_models(400..401, false), 0..14u32), |(model, power)| {
        let control = RunControl::after_checks(1 << power);
        assert!(!solve(&model, 1, &control.without(DPS)).is_proved());
        assert!(
            (-MAX_EXTRA_CHECKS..0).contains(&control.checks_left()),
            "{}",
            control.checks_left()
        );
    });
}

#[test]
fn running_out_of_memory_is_reported_and_keeps_valid_bounds() {
    let (mut proved, mut unfinished) = (0, 0);
    let shortcuts = [Technique::DepthFirst, Technique::NodeSplitting, Technique::Annealing];
    for_all(200, (networks(12..22), 8_000..80_000u64, 1..3usize), |(model, left, threads)| {
        let options = Options { threads, ..Options::default() };
        let control = &RunControl::from(&options).without(shortcuts);
        let others = control.memory.reserve((options.memory_limit - left) as usize).unwrap();
        let outcome = solve(&model, threads, control);
        assert_brackets(&outcome, by_dp(&model));
        assert!(outcome.is_proved() || control.memory.has_denied());
        *(if outcome.is_proved() { &mut proved } else { &mut unfinished }) += 1;
        drop(others);
        assert_eq!(
            control.memory.available(),
            options.memory_limit,
            "every reservation is released"
        );
    });
    assert!(proved >= 20 && unfinished >= 20, "{proved} and {unfinished}");
}

#[test]
fn splitting_keeps_a_valid_bound_at_any_tick_or_memory_limit() {
    let (free, mut unfinished) = (&RunControl::with_statistics(), 0);
    for_all(80, (networks(44..45), prop::bool::weighted(0.7)), |(model, has_owners)| {
        let model = &if has_owners { owned(&model) } else { model };
        let plan = || dp::Plan::search(model, 5e7, u64::MAX, free).unwrap();
        let Some(whole) = plan().filter(|plan| plan.work() > 3e5) else { return };
        let expected = dp::solve(model, &whole, free).bound;
        for (budget, memory) in [(1e12, 1 << 30), (1e12, 300_000), (8e6, 1 << 30)] {
            let control = &free.with_tick_limit(budget);
            let (dual, incumbent) =
                (Dual::new(model, Multipliers::initial(model)), &Incumbent::new(model));
            let subproblem = &mut Subproblem { dual, annealer: Annealer::new(model), incumbent };
            let attempts = [1e5, 3e5].map(|dp_ticks| Attempt { dp_ticks, total_ticks: 0.0 });
            _ = LagrangianSearch { memory, ..search(control) }.solve_by_variable_splitting(
                subproblem,
                plan().unwrap(),
                &attempts,
            );
            let outcome = incumbent.outcome();
            assert_brackets(&outcome, expected);
            unfinished += usize::from(!outcome.is_proved());
        }
    });
    assert!(unfinished >= 12, "{unfinished}");
    assert_succeeded(free, Technique::NodeSplitting, 12);
}

#[test]
fn depth_first_search_runs_before_splitting_if_estimated_faster() {
    let (free, mut unfinished) = (&RunControl::with_statistics(), 0);
    for_all(20, network_models(20..21, false), |model| {
        let (model, expected) = (&model, by_dp(&model));
        for control in &Vec::from_iter((0..4).map(RunControl::after_checks).chain([free.clone()])) {
            let plan = dp::Plan::search(model, 1e12, u64::MAX, free).unwrap().unwrap();
            let incumbent = &Incumbent::new(model);
            incumbent.offer(&vec![false; model.variables.len()]);
            let dual = Dual::new(model, Multipliers::initial(model));
            let subproblem = &mut Subproblem { dual, annealer: Annealer::new(model), incumbent };
            let attempts = [Attempt { dp_ticks: 1e3, total_ticks: 1e9 }];
            _ = LagrangianSearch { memory: 1 << 30, ..search(control) }
                .solve_by_variable_splitting(subproblem, plan, &attempts);
            assert_brackets(&incumbent.outcome(), expected);
            unfinished += usize::from(!incumbent.is_proved());
        }
    });
    assert!(unfinished >= 10, "{unfinished}");
    assert_succeeded(free, Technique::DepthFirst, 15);
}
