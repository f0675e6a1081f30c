//! Splits a row of a factor into concave segments, each of which an LP represents without binaries.

use crate::game::Number;

/// Consecutive feasible counts over which a row is concave.
#[derive(Debug)]
pub(super) struct Segment {
    pub first: i64,
    pub last: i64,
    /// The entry at `first`.
    pub value: Number,
    /// Decreasing slopes, each with its length in counts.
    pub slopes: Vec<(Number, i64)>,
}

/// Covers the feasible counts by a minimum number of segments. With `flat`, each segment is constant.
pub(super) fn split_into_segments(row: &[Option<Number>], flat: bool) -> Vec<Segment> {
    let mut segments: Vec<Segment> = Vec::new();
    let mut previous = None;
    for (count, entry) in (0..).zip(row) {
        if let Some(value) = entry {
            let slope = previous.map(|previous| value - previous);
            let slope = slope.filter(|slope| !flat || *slope == Number::from(0));
            if !segments.last_mut().zip(slope).is_some_and(|(open, slope)| open.extend(slope)) {
                let (value, slopes) = (value.clone(), Vec::new());
                segments.push(Segment { first: count, last: count, value, slopes });
            }
        }
        previous = entry.as_ref();
    }
    segments
}

impl Segment {
    /// Appends the next count if the segment stays concave, and returns whether it did.
    fn extend(&mut self, slope: Number) -> bool {
        match self.slopes.last_mut() {
            Some((last, _)) if slope > *last => return false,
            Some((last, length)) if slope == *last => *length += 1,
            _ => self.slopes.push((slope, 1)),
        }
        self.last += 1;
        true
    }
}
