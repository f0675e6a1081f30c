//! The interface of a search that can run in a portfolio.

use super::{Context, Incumbent};
use crate::model::factors::{Model, ModelFeatures};
use crate::runtime::{Priority, Stopped};

/// For an engine that is unlikely to finish first. It starts late with a small weight, which bounds
/// the slowdown if it is the best engine after all.
pub(crate) const LOW_PRIORITY: Priority = Priority::from_weight(0.15).with_delay(1e9);

pub(crate) trait Engine<S>: Sync {
    /// The engine's scheduling priority, or `None` if it is disabled or unsuited to `model`.
    fn select_priority(
        &self,
        model: &Model<S>,
        features: &ModelFeatures,
        cx: &Context,
    ) -> Option<Priority>;

    /// Improves the solution and the dual bound of `incumbent` while it runs.
    ///
    /// The result gives only the reason for returning, never what is proved. The incumbent is valid
    /// at all times, however the run ends.
    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped>;

    /// Whether the engine can close the gap. A portfolio ends when its last exact engine returns.
    fn is_exact(&self) -> bool {
        true
    }
}
