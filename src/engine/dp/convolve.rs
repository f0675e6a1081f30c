//! Max-plus and max-min convolution: the best score for each sum of two counts.
//!
//! For two concave series, the optimum at `k` takes the `k` largest increments, so one merge of the
//! increments gives all sums. Two unimodal series are merged likewise, outward from their peaks.

use crate::model::factors::{ObjectiveKind, Score};
use crate::runtime::{RunControl, Stopped};
use smallvec::SmallVec;

/// Scores by count.
pub(super) type Series<S> = SmallVec<[S; 4]>;

/// Entry `k` is the maximum over `i` of `a[i]` combined with `b[k - i]`. Linear time for the shapes
/// that independent variables produce: concave under a sum, unimodal under a minimum.
pub(super) fn convolve<S: Score>(
    objective_kind: ObjectiveKind,
    a: &[S],
    b: &[S],
    control: &RunControl,
) -> Result<Series<S>, Stopped> {
    let mut best = Series::from_elem(S::FORBIDDEN, a.len() + b.len() - 1);
    let (Some((offset_a, a)), Some((offset_b, b))) = (trim_forbidden(a), trim_forbidden(b)) else {
        return Ok(best);
    };
    let out = &mut best[offset_a + offset_b..];
    let is_long = a.len().min(b.len()) > 2;
    match objective_kind {
        ObjectiveKind::Sum | ObjectiveKind::Feasible
            if is_long && is_concave(a) && is_concave(b) =>
        {
            let increment = |series: &[S], index: usize| {
                series.get(index + 1).map(|next| next.minus(&series[index]))
            };
            let (mut i, mut j) = (0, 0);
            while i < a.len() && j < b.len() {
                out[i + j] = a[i].plus(&b[j]);
                if increment(a, i) >= increment(b, j) { i += 1 } else { j += 1 }
            }
        }
        ObjectiveKind::Least if is_long && find_peak(a).is_some() && find_peak(b).is_some() => {
            for direction in [-1, 1] {
                let next = |index: usize| index.wrapping_add_signed(direction);
                let (mut i, mut j) = find_peak(a).zip(find_peak(b)).unwrap_or_default();
                while i < a.len() && j < b.len() {
                    out[i + j] = objective_kind.combine(&a[i], &b[j]);
                    if a.get(next(i)) >= b.get(next(j)) { i = next(i) } else { j = next(j) }
                }
            }
        }
        _ => {
            for (i, left) in a.iter().enumerate() {
                control.check_periodically(i)?;
                for (slot, right) in out[i..].iter_mut().zip(b) {
                    slot.raise_to(objective_kind.combine(left, right));
                }
            }
        }
    }
    Ok(best)
}

/// The best score for each number of investors, given the `entries` (abstain, invest) of each
/// variable.
pub(super) fn convolve_all<S: Score>(
    objective_kind: ObjectiveKind,
    entries: &[[S; 2]],
    control: &RunControl,
) -> Result<Series<S>, Stopped> {
    if let [only] = entries {
        return Ok(only.iter().cloned().collect());
    }
    let (left, right) = entries.split_at(entries.len() / 2);
    convolve(
        objective_kind,
        &convolve_all(objective_kind, left, control)?,
        &convolve_all(objective_kind, right, control)?,
        control,
    )
}

/// Strips leading and trailing forbidden entries. Returns the offset and the remaining slice.
fn trim_forbidden<S: Score>(series: &[S]) -> Option<(usize, &[S])> {
    let first = series.iter().position(|entry| !entry.is_forbidden())?;
    let last = series.iter().rposition(|entry| !entry.is_forbidden())?;
    Some((first, &series[first..=last]))
}

fn is_concave<S: Score>(series: &[S]) -> bool {
    !series.iter().any(S::is_forbidden)
        && series
            .windows(3)
            .all(|window| window[2].minus(&window[1]) <= window[1].minus(&window[0]))
}

/// The index of the maximum, if `series` is unimodal.
fn find_peak<S: Score>(series: &[S]) -> Option<usize> {
    let peak = series.windows(2).take_while(|pair| pair[0] <= pair[1]).count();
    series[peak..].is_sorted_by(|a, b| a >= b).then_some(peak)
}
