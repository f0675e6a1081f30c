//! The upper concave hull of known profiles, as points of investors and score.
//!
//! Each price selects a point on the hull of all profiles. The slope of the known hull where it
//! crosses the limit is the next price: that either finds a point above the hull, or proves that no
//! price is better (Eisner and Severance, 1976).

use super::price::Price;
use crate::engine::search::Solution;
use crate::model::factors::{Score, investors};
use std::ops::RangeInclusive;

pub(super) struct Point<S> {
    pub investors: usize,
    pub profile: Solution<S>,
}

/// In increasing order of investors. Collinear points are kept, so that adjacent points stay close.
pub(super) struct Hull<S>(Vec<Point<S>>);

/// A price to try, and two profiles on either side of the limit that are equally good at it.
/// There are none at a price of 0, or at an infinite one, where all points violate the same limit.
pub(super) type Crossing<'a, S> = (Price<S>, Option<[&'a Point<S>; 2]>);

impl<S: Score> Hull<S> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn add(&mut self, profile: Solution<S>) {
        let point = Point { investors: investors(&profile.actions), profile };
        match self.0.binary_search_by_key(&point.investors, |known| known.investors) {
            Ok(index) if self.0[index].profile.score >= point.profile.score => return,
            Ok(index) => self.0[index] = point,
            Err(index) => self.0.insert(index, point),
        }
        for next in std::mem::take(&mut self.0) {
            while matches!(&self.0[..], [.., a, b] if is_below_chord(a, b, &next)) {
                self.0.pop();
            }
            self.0.push(next);
        }
    }

    /// The best priced score of a known profile.
    pub fn best_at(&self, price: &Price<S>) -> S {
        let priced = |p: &Point<S>| price.scaled(&p.profile.score).minus(&price.total(p.investors));
        self.0.iter().map(priced).max().unwrap_or(S::FORBIDDEN)
    }

    /// The price that would give the least bound under `limits` if the hull were complete.
    pub fn select_next_price(&self, limits: &RangeInclusive<usize>) -> Crossing<'_, S> {
        let zero_price = Price::from_ratio(&S::ZERO, 1);
        let max_score = self.best_at(&zero_price);
        let mut peaks = self.0.iter().filter(|point| point.profile.score == max_score);
        if self.0.is_empty() || peaks.clone().any(|peak| limits.contains(&peak.investors)) {
            return (zero_price, None);
        }
        let has_too_many = peaks.all(|peak| peak.investors > *limits.end());
        let split = self.0.partition_point(|point| match has_too_many {
            true => point.investors <= *limits.end(),
            false => point.investors < *limits.start(),
        });
        match (self.0[..split].last(), self.0.get(split)) {
            (Some(a), Some(b)) => {
                let gain = b.profile.score.minus(&a.profile.score);
                (Price::from_ratio(&gain, b.investors - a.investors), Some([a, b]))
            }
            _ => (Price::infinite(if has_too_many { 1 } else { -1 }), None),
        }
    }
}

/// Whether `middle` lies below the line between the other two.
fn is_below_chord<S: Score>(left: &Point<S>, middle: &Point<S>, right: &Point<S>) -> bool {
    let rise = |to: &Point<S>| to.profile.score.minus(&left.profile.score).to_big();
    rise(middle) * (right.investors - left.investors)
        < rise(right) * (middle.investors - left.investors)
}
