//! Branch and cut for a sum whose factors have few steps, or are concave.
//!
//! The factors become a binary `program`. Its LP `relaxation` is solved in floating point and
//! tightened by `cuts`, and `search` branches on fractional columns. Every cut is derived, and
//! every bound is certified, in integer arithmetic.

mod cuts;
mod program;
mod relaxation;
mod search;
#[cfg(test)]
mod tests;
mod tuning;

use crate::engine::search::{Context, Engine, Incumbent};
use crate::game::question::Method;
use crate::model::factors::{Model, ModelFeatures, ObjectiveKind, Score};
use crate::runtime::{Priority, Stopped, Technique};
use search::MipSearch;

pub(crate) struct BranchAndCut;

impl<S: Score> Engine<S> for BranchAndCut {
    /// Each step of a factor costs a column, and also a row unless the factor is concave.
    fn select_priority(
        &self,
        model: &Model<S>,
        features: &ModelFeatures,
        cx: &Context,
    ) -> Option<Priority> {
        let priority = match features.has_few_steps {
            true => Some(Priority::NORMAL.parallel()),
            false => features
                .is_concave
                .then_some(Priority::NORMAL.with_strict_delay(tuning::DELAY_IF_MANY_STEPS)),
        };
        priority.filter(|_| {
            model.objective_kind == ObjectiveKind::Sum
                && cx.control.techniques.is_enabled(Technique::BranchAndCut)
        })
    }

    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        cx.record_method(Method::BranchAndBound);
        let _timer = cx.control.techniques.start_timer(Technique::BranchAndCut);
        MipSearch { threads: cx.threads, is_nested: false, control: &cx.control }.solve(incumbent)
    }
}
