//! The layers of a factor's trellis: the partial levels that its row can tell apart.

use crate::model::factors::{Factor, Score};

/// How one variable leads from one layer to the next.
#[derive(Clone, Copy, Default)]
pub(super) struct Transition {
    /// The sizes of the two layers.
    pub before: u16,
    pub after: u16,
    /// For each action, the offset added to the state index. The result is clamped to the next
    /// layer, whose first and last states merge all lower and higher levels.
    pub shifts: [i16; 2],
}

impl Transition {
    #[inline]
    pub fn next(&self, state: usize, action: usize) -> usize {
        state.saturating_add_signed(self.shifts[action].into()).min(usize::from(self.after) - 1)
    }
}

/// Generates the transitions of one row of a [tabulated](Factor::tabulate) factor.
pub(super) struct Layers {
    /// The row does not change outside `low..=high`. These levels are the last layer.
    pub low: usize,
    pub high: usize,
    max_level: usize,
    /// The greatest level of the variables so far.
    reached: usize,
}

impl Layers {
    pub fn new<S: Score>(row: &[S]) -> Self {
        let low = row.windows(2).position(|pair| pair[0] != pair[1]).unwrap_or(0);
        let high = row.windows(2).rposition(|pair| pair[0] != pair[1]).map_or(0, |index| index + 1);
        Self { low, high, max_level: row.len() - 1, reached: 0 }
    }

    /// The transition of the next variable. An owner has the `weight` 0.
    pub fn advance(&mut self, weight: i128) -> Transition {
        let lowest = |reached: usize| self.low.saturating_sub(self.max_level - reached);
        let len = |reached: usize| (reached.min(self.high) - lowest(reached) + 1) as u16;
        let (before, after) = (self.reached, self.reached + weight.unsigned_abs() as usize);
        let dropped = (lowest(after) - lowest(before)) as i128;
        let shifts = [-weight, weight]
            .map(|rise| (rise.max(0) - dropped).clamp(i16::MIN.into(), i16::MAX.into()) as i16);
        let transition = Transition { before: len(before), after: len(after), shifts };
        self.reached = after;
        transition
    }
}

/// About how many states the trellises of a tabulated `factor` have.
pub(super) fn count_states<S: Score>(factor: &Factor<S>) -> usize {
    let widths =
        factor.rows().map(Layers::new).map(|row| row.high.min(row.max_level - row.low) + 1);
    factor.counted.len() * widths.sum::<usize>()
}
