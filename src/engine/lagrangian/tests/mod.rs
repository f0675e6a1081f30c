//! Good multipliers and good profiles hide an unsound bound, so these tests mostly do without both.

mod limits;
mod stages;
mod techniques;

use super::dual::{Multiplier, Multipliers};
use super::search::LagrangianSearch;
use crate::engine::search::Outcome;
use crate::model::factors::{Model, ObjectiveKind};
use crate::model::presolve::{PresolveLevel, simplify};
use crate::runtime::{RunControl, Technique};
use crate::testing::{by_dp, models, network_models, small_numbers, weighted_models};
use proptest::collection::vec;
use proptest::prelude::*;
use std::ops::Range;

/// A connected sum, with or without owners, under arbitrary multipliers.
#[derive(Debug)]
struct Untuned {
    model: Model<i64>,
    /// The unary and pairwise multipliers, which repeat as often as needed.
    values: Vec<(i64, i64)>,
}

impl Untuned {
    fn multipliers(&self) -> Multipliers {
        let mut multipliers = Multipliers::initial(&self.model);
        for (slot, &(a, b)) in
            multipliers.by_factor.items_mut().iter_mut().zip(self.values.iter().cycle())
        {
            *slot = Multiplier { unary: a as f64, pairwise: b as f64 };
        }
        multipliers
    }
}

fn untuned() -> impl Strategy<Value = Untuned> {
    let sums = prop_oneof![
        models(ObjectiveKind::Sum, 3..10, small_numbers()),
        networks(3..10),
        networks(3..10),
        weighted_models(3..9, 10)
    ];
    let candidates = (sums, any::<bool>(), vec((small_numbers(), small_numbers()), 1..60));
    candidates.prop_filter_map("nothing is left to search", |(model, has_owners, values)| {
        let model = largest_part(&model)?;
        Some(Untuned { model: if has_owners { owned(&model) } else { model }, values })
    })
}

fn networks(sizes: Range<usize>) -> impl Strategy<Value = Model<i64>> {
    prop_oneof![1 => network_models(sizes.clone(), true), 2 => network_models(sizes, false)]
}

fn largest_part(model: &Model<i64>) -> Option<Model<i64>> {
    Some(
        simplify(model, &[], PresolveLevel::AllProfiles, &RunControl::default())
            .unwrap()
            .parts
            .pop()?
            .model,
    )
}

fn owned(model: &Model<i64>) -> Model<i64> {
    Multipliers::initial(model).with_owners(model).0
}

/// A search with no memory for a DP.
fn search(control: &RunControl) -> LagrangianSearch<'_, i64> {
    let presolve_level = PresolveLevel::AllProfiles;
    LagrangianSearch {
        granularity: 1,
        threads: 1,
        memory: 0,
        presolve_level,
        control,
        is_outermost: false,
    }
}

fn without_heuristics() -> RunControl {
    RunControl::with_statistics()
        .without(Technique::ALL.iter().copied().filter(|technique| technique.info().is_heuristic))
}

#[track_caller]
fn assert_brackets(outcome: &Outcome<i64>, expected: i64) {
    assert!(
        outcome.score() <= expected && expected <= outcome.bound,
        "{outcome:?} misses {expected}"
    );
}

#[track_caller]
fn assert_succeeded(control: &RunControl, technique: Technique, min_successes: u64) {
    let usage = control.techniques.usage(technique);
    assert!(usage.successes >= min_successes, "the test hardly reaches its stage: {usage:?}");
}
