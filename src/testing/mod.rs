//! Test support: random models with many equal and forbidden entries, and reference solvers.

mod models;
mod property;
mod searches;
mod stable;

pub use models::{
    banded_models, long, mixed, models, near_ties, network_models, objective_kinds, small_numbers,
    weighted_models,
};
pub use property::for_all;
pub use searches::{assert_bounds_hold_at_any_stop, assert_proves_the_optimum, outcome};
pub use stable::stable_models;

use crate::engine::dp;
use crate::engine::search::Solution;
use crate::model::factors::{Model, ObjectiveKind, Role, Score, Variable};
use crate::runtime::RunControl;

/// The pigeonhole principle with `holes + 1` pigeons: infeasible, and hard for every engine.
pub fn pigeonhole(holes: u32) -> Model<i64> {
    let mut model = Model::empty(ObjectiveKind::Feasible);
    model
        .variables
        .extend((0..holes * (holes + 1)).map(|player| Variable { player, entries: [0; 2] }));
    let mut require = |counted: Vec<u32>, is_allowed: fn(usize) -> bool| {
        let entries = (0..=counted.len()).map(|k| if is_allowed(k) { 0 } else { i64::FORBIDDEN });
        model.add_factor(Role::Derived, None, counted, entries.collect());
    };
    for pigeon in 0..=holes {
        require((0..holes).map(|hole| pigeon * holes + hole).collect(), |count| count >= 1);
    }
    for hole in 0..holes {
        require((0..=holes).map(|pigeon| pigeon * holes + hole).collect(), |count| count <= 1);
    }
    model
}

/// Every feasible profile, by enumeration.
pub fn solutions<S: Score>(model: &Model<S>) -> Vec<Solution<S>> {
    let size = model.variables.len();
    let actions = |bits: usize| (0..size).map(|v| bits >> v & 1 == 1).collect();
    (0..1 << size).filter_map(|bits| Solution::evaluate(model, actions(bits))).collect()
}

pub fn optimum<S: Score>(model: &Model<S>) -> S {
    solutions(model).into_iter().map(|solution| solution.score).max().unwrap_or(S::FORBIDDEN)
}

/// The optimum of a model that is too large to enumerate.
pub fn by_dp(model: &Model<i64>) -> i64 {
    let control = &RunControl::default();
    let plan = dp::Plan::search(model, dp::MAX_PLAN_WORK, u64::MAX, control).unwrap().unwrap();
    dp::solve(model, &plan, control).bound
}
