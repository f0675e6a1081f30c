//! Batches the ticks of steps that are too short to charge individually.

use super::{RunControl, Stopped};

/// Flush `pending_ticks` once it reaches this value. A flush costs as much as a few dozen cheap
/// steps.
const FLUSH_THRESHOLD: usize = 1 << 16;

/// Accumulates ticks for a [`RunControl`], and flushes the remainder on drop.
pub(crate) struct TickBuffer<'a> {
    pub control: &'a RunControl,
    pending_ticks: usize,
}

impl<'a> TickBuffer<'a> {
    pub fn new(control: &'a RunControl) -> Self {
        Self { control, pending_ticks: 0 }
    }

    /// Adds `ticks`. The limits are checked only when the buffer is flushed.
    #[inline]
    pub fn add_ticks(&mut self, ticks: usize) -> Result<(), Stopped> {
        self.pending_ticks += ticks;
        if self.pending_ticks < FLUSH_THRESHOLD {
            Ok(())
        } else {
            self.control.add_ticks(std::mem::take(&mut self.pending_ticks))
        }
    }
}

impl Drop for TickBuffer<'_> {
    fn drop(&mut self) {
        self.control.record_ticks(self.pending_ticks);
    }
}
