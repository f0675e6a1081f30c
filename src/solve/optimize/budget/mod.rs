//! Budgets (limits on the number of investors) by Lagrangian relaxation.
//!
//! A budget couples all components. A price per investor, its Lagrange multiplier, decouples them,
//! and any price gives a dual bound. The best price usually leads to a profile that attains the
//! bound. If a duality gap remains, the variables that are constant over all profiles within that
//! gap of the priced optimum are fixed, and the remaining components are combined by number of
//! investors.
//!
//! If a factor is not concave in the number of investors, the duality gap is often large. Annealing
//! then finds the profiles, and a small budget is searched directly.

mod allocation;
mod crossover;
mod dual_search;
mod enumeration;
mod hull;
mod price;
#[cfg(test)]
mod tests;

pub(in crate::solve) use enumeration::BudgetEnumerator;

use super::closure_engine::ClosureEngine;
use super::decompose::offer_uniform_profiles;
use super::feasibility::{self, Effort};
use super::{solve_directly, thresholds};
use crate::engine::few_investors::FewInvestors;
use crate::engine::quadratic_bound::QuadraticBound;
use crate::engine::search::{Incumbent, run_portfolio};
use crate::game::question::Method;
use crate::model::factors::{
    Budget, Lattice, Model, ModelFeatures, ObjectiveKind, Score, investors,
};
use crate::runtime::error::Result;
use crate::runtime::{Priority, Technique};
use crate::solve::run::Run;
use dual_search::LagrangianDualEngine;
use std::ops::RangeInclusive;

/// The search that keeps the budget as a factor is delayed, since pricing usually ends soon.
const UNPRICED_PRIORITY: Priority = Priority::NORMAL.with_strict_delay(2e8);
/// If pricing leaves a gap, only that search closes it.
const UNPRICED_PRIORITY_IF_NONCONCAVE: Priority = Priority::from_weight(2.0);

/// Solves the model of a whole game whose number of investors must lie within `limits`.
pub(super) fn solve<S: Score>(
    run: &Run,
    incumbent: &Incumbent<S>,
    limits: RangeInclusive<usize>,
) -> Result<()> {
    let model = incumbent.model;
    if model.objective_kind == ObjectiveKind::Sum {
        return maximise(run, incumbent, limits);
    }
    let oracle = |query: &Model<i64>, hint: &[bool]| {
        let heuristic = feasibility::solve(run, query, hint, Effort::Heuristic)?;
        let Some(_reservation) =
            run.control.memory.reserve(query.bytes()).ok().filter(|_| !heuristic.is_proved())
        else {
            return Ok(heuristic);
        };
        // CDCL is weak on cardinality constraints, so the query is priced as a sum of zeros.
        let zeros = query.map(ObjectiveKind::Sum, i64::clone);
        let incumbent = Incumbent::new(&zeros);
        maximise(run, &incumbent, limits.clone()).map(|()| incumbent.outcome())
    };
    offer_uniform_profiles(incumbent);
    if model.objective_kind == ObjectiveKind::Least {
        thresholds::bisect(incumbent, &oracle, &run.control)?;
    }
    thresholds::search(incumbent, &oracle, &run.control)
}

/// The priced model can be the harder one, so pricing runs in a portfolio with the direct searches.
fn maximise<S: Score>(
    run: &Run,
    whole: &Incumbent<S>,
    limits: RangeInclusive<usize>,
) -> Result<()> {
    offer_uniform_profiles(whole);
    let Ok(_reservation) = run.control.memory.reserve(whole.model.bytes()) else {
        return solve_directly(run, whole);
    };
    let budget = &Budget { free: whole.model.without_limits(), limits };
    if investors(&budget.minimal_profile()) >= *budget.limits.end() {
        run.record_method(Method::Presolve);
        whole.offer(&budget.minimal_profile());
        whole.mark_solved();
        return Ok(());
    }
    // A Lagrangian bound or a cutoff may lie between two attainable scores, so both are rounded
    // down.
    let lattice = Lattice::from_model(&budget.free);
    let incumbent =
        whole.child_for_model(whole.model).with_primal_bound_map(|score| lattice.at_most(score));
    let incumbent = &incumbent.with_dual_bound_map(|bound| lattice.at_most(bound));
    let pricing_engine = &LagrangianDualEngine { run, budget };
    // The default method, with the budget as one more factor.
    let priority = match ModelFeatures::from_model(whole.model).has_duality_gap() {
        true => UNPRICED_PRIORITY_IF_NONCONCAVE,
        false => UNPRICED_PRIORITY,
    };
    let unpriced = &ClosureEngine::exact(run, priority, &solve_directly);
    run_portfolio(
        &[
            &FewInvestors(budget),
            pricing_engine,
            &run.local_search(),
            unpriced,
            &QuadraticBound(budget),
        ],
        incumbent,
        run,
    );
    run.control.techniques.record_success(Technique::Pricing, whole.is_proved().into());
    run.control.errors.check()
}
