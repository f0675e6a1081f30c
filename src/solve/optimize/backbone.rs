//! Finds the actions that all near-optimal profiles share, by perturbing the objective.
//!
//! Each action that differs from the optimum's earns a reward. Players who then switch are freed
//! and lose the reward, and the model is solved again. Once no profile beats the optimum on the
//! perturbed model, any that differs from it in a player not yet free is worse by a whole reward.
//! The loop is that of Swoboda et al., "Partial Optimality by Pruning for MAP-Inference with
//! General Graphical Models" (arXiv:1410.6641), here on exact solves. The rewards change only unary
//! entries, so each solve is about as hard as the first.

use super::tuning::BACKBONE_SCALE;
use crate::engine::search::{Incumbent, Solution};
use crate::model::factors::{Model, ObjectiveKind, Score};
use crate::model::structure::Classes;
use crate::runtime::Technique;
use crate::runtime::error::Result;
use crate::solve::run::Run;

/// The actions of `optimum` that every profile within `margin` of its score shares.
pub(super) fn find_backbone<S: Score>(
    run: &Run,
    model: &Model<S>,
    optimum: &Solution<S>,
    margin: &S,
    solve: impl Fn(&Run, &Incumbent<S>) -> Result<()>,
) -> Result<Vec<(u32, bool)>> {
    if !run.allows(Technique::Backbone) {
        return Ok(Vec::new());
    }
    let _timer = run.control.techniques.start_timer(Technique::Backbone);
    let Ok(_reservation) = run.control.memory.reserve(model.bytes()) else { return Ok(Vec::new()) };
    let scale = S::from_i128(BACKBONE_SCALE);
    let reward = margin.times(&scale).plus(&S::from_i128(1));
    let (factors_of, scaled_optimum) = (model.factors_of(), optimum.score.times(&scale));
    // Twins are interchangeable, and would otherwise be freed one per round.
    let twins = Classes::by((0..model.variables.len()).map(|v| &factors_of[v]));
    let mut is_free = vec![false; twins.count];
    loop {
        let actions = (0..).zip(optimum.actions.iter().copied());
        let fixed: Vec<_> =
            actions.filter(|&(v, _)| !is_free[twins.of[v as usize] as usize]).collect();
        if fixed.is_empty() {
            return Ok(fixed);
        }
        let mut perturbed = model.map(ObjectiveKind::Sum, |entry| entry.times(&scale));
        for &(variable, action) in &fixed {
            let other = &mut perturbed.variables[variable as usize].entries[usize::from(!action)];
            *other = other.plus(&reward);
        }
        let incumbent = Incumbent::new(&perturbed);
        incumbent.offer(&optimum.actions);
        solve(run, &incumbent)?;
        let outcome = incumbent.outcome();
        if outcome.bound <= scaled_optimum {
            log::debug!("{} of {} players are in the backbone", fixed.len(), twins.of.len());
            run.control.techniques.record_success(Technique::Backbone, fixed.len());
            return Ok(fixed);
        }
        let Some(improved) = outcome.best.filter(|best| best.score > scaled_optimum) else {
            return Ok(Vec::new());
        };
        for (variable, (a, b)) in improved.actions.iter().zip(&optimum.actions).enumerate() {
            is_free[twins.of[variable] as usize] |= a != b;
        }
    }
}
