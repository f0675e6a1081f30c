//! Tells a search whether more time is still closing its gap.

use crate::runtime::RunControl;

/// A search has stalled if doubling its ticks leaves more than this fraction of the gap.
const STALLED_GAP_RATIO: f64 = 0.85;

pub(crate) struct StallDetector {
    checked_at: f64,
    gap: f64,
    is_stalled: bool,
}

impl StallDetector {
    pub fn new() -> Self {
        Self { checked_at: 0.0, gap: f64::INFINITY, is_stalled: false }
    }

    /// The verdict of the last check. `gap` is checked whenever the ticks of `control` have doubled.
    pub fn is_stalled(&mut self, gap: f64, control: &RunControl) -> bool {
        if control.tick_count() >= 2.0 * self.checked_at {
            let is_stalled = gap > STALLED_GAP_RATIO * self.gap;
            *self = Self { checked_at: control.tick_count(), gap, is_stalled };
        }
        self.is_stalled
    }
}
