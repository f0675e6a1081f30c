//! Encodes one factor as columns and rows.
//!
//! Exactly one segment is active, and it contains the count. The slopes of a segment decrease, so a
//! maximiser fills them in order without binaries, and a concave row needs no binary at all. The
//! coefficients of these rows are integers up to the size of the factor, never payoffs. The segments
//! of a weighted sum are constant.

use super::digits::MAX_UNSPLIT_BITS;
use super::segment::{Segment, split_into_segments};
use super::{Expression, Linear, Role};
use crate::game::Number;
use crate::model::factors::WeightedSum;

/// A factor with exact entries, indexed by the owner's action and by count or run. `None` is
/// forbidden.
pub(super) struct ExactFactor<'a> {
    pub owner: Option<u32>,
    pub counted: &'a [u32],
    pub sum: Option<&'a WeightedSum>,
    pub rows: Vec<Vec<Option<Number>>>,
}

/// The encoding of one segment.
pub(super) struct Piece {
    /// 1 if the segment is active, else 0.
    pub is_active: Expression,
    /// The entry at the start of the segment.
    pub value: Number,
    /// The increase over `value` within the segment.
    pub rise: Expression,
}

/// The bounds that the active segment puts on the count.
#[derive(Default)]
struct CountRange {
    least: Expression,
    /// The count may exceed `least` by this much: zero slopes need no column.
    slack: Expression,
    none_invests: Expression,
    all_invest: Expression,
}

impl ExactFactor<'_> {
    /// The count, or the level of a weighted sum.
    fn count(&self) -> Expression {
        let columns = self.counted.iter().map(|&v| v as usize);
        let Some(sum) = self.sum else { return Expression::sum(columns) };
        let terms = columns.zip(sum.weights.iter().map(|&weight| Number::ratio(weight, 1)));
        Expression { terms: terms.collect(), constant: Number::ratio(sum.base(), 1) }
    }

    /// Whether the solver could gain by overstating the count, and by understating it. Only those
    /// directions need a constraint.
    fn binding_sides(&self) -> [bool; 2] {
        let rows = || self.rows.iter();
        [!rows().all(|row| row.iter().rev().is_sorted()), !rows().all(|row| row.is_sorted())]
    }

    /// For each row, 1 if the owner's action selects it.
    pub fn selectors(&self) -> Vec<Expression> {
        let one = Expression::constant(1);
        match self.owner.map(|owner| Expression::sum([owner as usize])) {
            Some(invests) => vec![one.minus(&invests), invests],
            None => vec![one],
        }
    }

    /// The pieces of a factor whose rows are affine with equal slopes. These need no columns or rows.
    fn affine_pieces(&self, segment_rows: &[Vec<Segment>]) -> Option<Vec<Piece>> {
        let slopes = &segment_rows[0].first()?.slopes;
        let is_line = matches!(slopes[..], [(_, length)] if length == self.counted.len() as i64);
        if !is_line
            || !segment_rows.iter().all(|row| row.first().is_some_and(|s| s.slopes == *slopes))
        {
            return None;
        }
        let mut rise = self.count().times(slopes[0].0.clone());
        let piece = |(row, is_active): (&Vec<Segment>, _)| {
            let (value, rise) = (row[0].value.clone(), std::mem::take(&mut rise));
            Piece { is_active, value, rise }
        };
        Some(segment_rows.iter().zip(self.selectors()).map(piece).collect())
    }
}

impl Linear {
    /// Excludes the forbidden entries of `factor` and returns its pieces. With `flat`, each piece is
    /// constant.
    pub(super) fn encode_factor(&mut self, factor: &ExactFactor, flat: bool) -> Vec<Piece> {
        if let Some(sum) = factor.sum {
            let has_large_weights =
                sum.weights.iter().any(|weight| weight.abs() >> MAX_UNSPLIT_BITS > 0);
            let pieces = has_large_weights.then(|| self.add_diagram(factor, sum)).flatten();
            return pieces.unwrap_or_else(|| self.add_weighted(factor, sum));
        }
        let segment_rows: Vec<_> =
            factor.rows.iter().map(|row| split_into_segments(row, flat)).collect();
        if let Some(pieces) = factor.affine_pieces(&segment_rows) {
            return pieces;
        }
        let (mut pieces, mut range) = (Vec::new(), CountRange::default());
        for (row, selector) in segment_rows.into_iter().zip(factor.selectors()) {
            let indicators = self.indicators(selector, row.len());
            for (segment, is_active) in row.into_iter().zip(indicators) {
                if segment.last == 0 {
                    range.none_invests.add(1, &is_active);
                } else if segment.first == factor.counted.len() as i64 {
                    range.all_invest.add(1, &is_active);
                }
                pieces.push(self.add_segment(segment, is_active, &mut range));
            }
        }
        self.link_count(factor, range);
        pieces
    }

    fn add_weighted(&mut self, factor: &ExactFactor, sum: &WeightedSum) -> Vec<Piece> {
        let (mut pieces, mut ends) = (Vec::new(), [0; 2].map(|_| Expression::default()));
        for (row, selector) in factor.rows.iter().zip(factor.selectors()) {
            let row = split_into_segments(row, true);
            let indicators = self.indicators(selector, row.len());
            for (Segment { first, last, value, .. }, is_active) in row.into_iter().zip(indicators) {
                let levels = sum.levels(first as usize..=last as usize);
                ends[0].add(Number::ratio(*levels.start(), 1), &is_active);
                ends[1].add(Number::ratio(*levels.end(), 1), &is_active);
                pieces.push(Piece { is_active, value, rise: Expression::default() });
            }
        }
        let [from_below, from_above] = factor.binding_sides();
        if from_below {
            self.exactly_at_most(&ends[0], &factor.count());
        }
        if from_above {
            self.exactly_at_most(&factor.count(), &ends[1]);
        }
        pieces
    }

    /// Creates one indicator for each segment. They sum to `selector`.
    ///
    /// Each binary means "this segment or a later one", so that branching on it bisects the counts.
    fn indicators(&mut self, selector: Expression, segment_count: usize) -> Vec<Expression> {
        if segment_count == 0 {
            self.at_most(&selector, &Expression::default());
            return Vec::new();
        }
        let (mut indicators, mut reached) = (Vec::new(), selector);
        for _ in 1..segment_count {
            let next = self.unit_column(Role::Reached);
            self.at_most(&next, &reached);
            indicators.push(reached.minus(&next));
            reached = next;
        }
        indicators.push(reached);
        indicators
    }

    fn add_segment(
        &mut self,
        segment: Segment,
        is_active: Expression,
        range: &mut CountRange,
    ) -> Piece {
        let mut rise = Expression::default();
        range.least.add(segment.first, &is_active);
        for (slope, length) in segment.slopes {
            if slope == Number::from(0) {
                range.slack.add(length, &is_active);
            } else {
                let step = self.column(Role::Step, 0.into(), length.into());
                self.at_most(&step, &is_active.times(length));
                range.least.add(1, &step);
                rise.add(slope, &step);
            }
        }
        Piece { is_active, value: segment.value, rise }
    }

    /// Links the count to `range`, in each direction in which the solver could gain by misstating it.
    fn link_count(&mut self, factor: &ExactFactor, range: CountRange) {
        let [from_below, from_above] = factor.binding_sides();
        let (count, mut upper) = (factor.count(), range.slack.merged());
        if from_below && from_above && upper.terms.is_empty() && upper.constant == Number::from(0) {
            self.equal(&range.least, &count);
        } else {
            upper.add(1, &range.least);
            if from_below {
                self.at_most(&range.least, &count);
            }
            if from_above {
                self.at_most(&count, &upper);
            }
        }
        // Disaggregate the cases "none invests" and "all invest", which gives a far tighter
        // relaxation.
        if factor.counted.len() > 1 {
            let some_invests = Expression::constant(1).minus(&range.none_invests);
            for invests in factor.counted.iter().map(|&v| Expression::sum([v as usize])) {
                if from_below {
                    self.at_most(&range.all_invest, &invests);
                }
                if from_above {
                    self.at_most(&invests, &some_invests);
                }
            }
        }
    }
}
