//! The choice of the entering variable: a bound-flipping ratio test, with the tolerance of Harris
//! (1973) to prefer large pivots.

use super::tuning::{DUAL_TOLERANCE, PIVOT_THRESHOLD, PRIMAL_TOLERANCE};

/// A nonbasic variable whose reduced cost the dual step drives towards zero.
#[derive(Clone, Copy)]
pub(super) struct Breakpoint {
    pub variable: u32,
    /// The step at which the reduced cost is zero.
    pub step: f64,
    /// The absolute value of its entry in the pivot row.
    pub size: f64,
    /// How much of the leaving variable's infeasibility a flip to the other bound removes.
    pub slope_change: f64,
}

impl Breakpoint {
    fn relaxed_step(&self) -> f64 {
        self.step + DUAL_TOLERANCE / self.size
    }
}

/// Returns the entering variable, and leaves in `breakpoints` only the variables that flip. Returns
/// `None` if flipping all of them would not remove `infeasibility`.
pub(super) fn choose(breakpoints: &mut Vec<Breakpoint>, infeasibility: f64) -> Option<Breakpoint> {
    let mut slope = infeasibility - PRIMAL_TOLERANCE;
    let blocking = breakpoints.iter().filter(|point| point.slope_change >= slope);
    let max_step = blocking.map(Breakpoint::relaxed_step).fold(f64::INFINITY, f64::min);
    breakpoints.retain(|point| point.step <= max_step);
    breakpoints.sort_unstable_by(|a, b| a.step.total_cmp(&b.step));
    let sign_change = breakpoints.iter().position(|point| {
        slope -= point.slope_change;
        slope <= 0.0
    })?;
    let (mut chosen, mut harris_bound) = (sign_change, f64::INFINITY);
    for (index, point) in breakpoints.iter().enumerate().skip(sign_change) {
        if point.step > harris_bound {
            break;
        }
        harris_bound = harris_bound.min(point.relaxed_step());
        if point.size > breakpoints[chosen].size {
            chosen = index;
        }
    }
    // A shorter step is better than a tiny pivot.
    let largest =
        breakpoints[..sign_change].iter().fold(0.0, |largest, point| point.size.max(largest));
    let is_stable = |point: &Breakpoint| point.size >= PIVOT_THRESHOLD * largest;
    if !is_stable(&breakpoints[chosen]) {
        chosen = breakpoints[..sign_change].iter().rposition(is_stable)?;
    }
    let entering = breakpoints[chosen];
    breakpoints.truncate(chosen.min(sign_change));
    Some(entering)
}
