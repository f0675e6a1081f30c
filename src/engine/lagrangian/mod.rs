//! Exact branch and bound for a sum, under a Lagrangian relaxation.
//!
//! `dual` computes the bound. `stages` applies the techniques that use it, in order, until one
//! closes the gap: reduced-cost fixing, `depth_first` search, variable `splitting` and finally the
//! best-first `tree`. If enough variables are fixed, the stages restart on the residual model. A
//! subproblem of low enough width goes to the DP.
//!
//! Floating point only chooses multipliers, orders and branches. Every bound is computed exactly,
//! in integers.

mod depth_first;
mod dual;
mod search;
mod splitting;
mod stages;
mod subproblem;
#[cfg(test)]
mod tests;
mod tree;
mod tuning;

use crate::engine::search::{Context, Engine, Incumbent, LOW_PRIORITY};
use crate::game::question::Method;
use crate::model::factors::{Lattice, Model, ModelFeatures, ObjectiveKind, Score};
use crate::model::presolve::PresolveLevel;
use crate::runtime::{Priority, Stopped, Technique};
use dual::Multipliers;
use search::LagrangianSearch;

pub(crate) struct Lagrangian;

impl<S: Score> Engine<S> for Lagrangian {
    /// Where branch and cut applies, its bound is tighter, and weights make the trellises slower than
    /// the first-order relaxation. But Lagrangian nodes are far cheaper, which matters more in a small
    /// model.
    fn select_priority(
        &self,
        model: &Model<S>,
        features: &ModelFeatures,
        cx: &Context,
    ) -> Option<Priority> {
        let is_enabled = |technique| cx.control.techniques.is_enabled(technique);
        let suits_branch_and_cut =
            features.has_few_steps && !features.is_large && model.limits().is_none();
        let is_low_priority = !features.is_small
            && (suits_branch_and_cut && is_enabled(Technique::BranchAndCut)
                || features.is_weighted && is_enabled(Technique::FirstOrder));
        let priority = if is_low_priority { LOW_PRIORITY } else { Priority::NORMAL.parallel() };
        (model.objective_kind == ObjectiveKind::Sum).then_some(priority)
    }

    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        cx.record_method(Method::BranchAndBound);
        let (model, control) = (incumbent.model, &cx.control);
        let _reservation = control.memory.reserve(model.bytes())?;
        let shift = scaling_shift(model);
        let scaled_up = |score: &S| match shift == 0 || score.is_forbidden() {
            true => score.clone(),
            // `shift > 0` only if every entry is below `2^MIN_ENTRY_BITS`, so the product is exact.
            // The clamp affects only a cutoff outside the range of all scores.
            false => S::from_f64(
                (score.to_f64() * f64::from(1 << shift)).clamp(-S::HEADROOM, S::HEADROOM),
            ),
        };
        let mut scaled = model.map(model.objective_kind, scaled_up);
        scaled.propagate_limits();
        dual::add_cliques(&mut scaled, control)?;
        scaled.validate();
        control.check()?;
        let lattice = &Lattice::from_model(&scaled);
        let scaled_down = |bound: &S| match lattice.at_most(bound) {
            bound if bound.is_forbidden() => bound,
            bound => S::from_big(bound.to_big() >> shift),
        };
        let scaled_incumbent = incumbent
            .child_for_model(&scaled)
            .with_primal_bound_map(|primal_bound| lattice.at_most(&scaled_up(primal_bound)));
        let search = LagrangianSearch {
            granularity: lattice.step(),
            threads: cx.threads,
            memory: control.memory.limit(),
            presolve_level: if cx.presolve_nodes {
                PresolveLevel::AnOptimum
            } else {
                PresolveLevel::AllProfiles
            },
            control,
            is_outermost: true,
        };
        let are_paired = control.techniques.is_enabled(Technique::PairMultipliers);
        let multipliers = Multipliers { are_paired, ..Multipliers::initial(&scaled) };
        search.maximise(&scaled_incumbent.with_dual_bound_map(scaled_down), multipliers)
    }
}

/// The power of two by which entries are scaled up, so that integer multipliers have enough
/// resolution.
fn scaling_shift<S: Score>(model: &Model<S>) -> u32 {
    let allowed = model.entry_lists().flatten().filter(|entry| !entry.is_forbidden());
    let largest = allowed.fold(1.0, |largest, entry| entry.to_f64().abs().max(largest));
    let bits = largest.max(model.constant.to_f64().abs()).log2() as u32;
    tuning::MIN_ENTRY_BITS.saturating_sub(bits)
}
