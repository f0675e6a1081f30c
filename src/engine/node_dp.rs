//! Bucket elimination on the residual model of a search node.

use super::dp;
use crate::engine::search::Outcome;
use crate::model::factors::{Model, Score};
use crate::runtime::{RunControl, Stopped, Technique};

/// Solves `model`. Returns `None` if no plan fits in `memory` bytes and `max_ticks`.
pub(super) fn solve<S: Score>(
    model: &Model<S>,
    max_ticks: f64,
    memory: u64,
    control: &RunControl,
) -> Result<Option<Outcome<S>>, Stopped> {
    let attempt = || {
        let memory = memory.min(control.memory.available());
        let Some(plan) = dp::Plan::search(model, max_ticks, memory, control)? else {
            return Ok(None);
        };
        let plan = plan.improve(model, memory, control)?;
        if !plan.fits(memory) {
            return Ok(None);
        }
        // The DP can still fail, if another thread has reserved the memory meanwhile.
        let outcome = dp::solve(model, &plan, control);
        control.techniques.record_success(Technique::NodeDp, outcome.is_proved().into());
        Ok(Some(outcome).filter(Outcome::is_proved))
    };
    control.techniques.run_if_enabled(Technique::NodeDp, attempt).unwrap_or(Ok(None))
}
