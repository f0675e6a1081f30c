//! The nonlinear terms of the objective. Each is one row of a factor: a function `g` of the level,
//! multiplied by the *selector*, which is 1 if the owner's action selects that row.
//!
//! A term is bounded by an affine function of its matrix rows, whose coefficients are their
//! multipliers. The first row is the selector, and its multiplier is the *intercept*. For any other
//! multipliers, [`Term::compute_intercept`] gives an intercept that makes the bound valid.

use crate::runtime::sort::float_key;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    /// `g` is replaced by its concave envelope. One row holds the level.
    Envelope,
    /// `g` is nearly convex, so the term is supermodular, and its tightest concave relaxation is its
    /// Lovász extension (Lovász, "Submodular functions and convexity", 1983). One row holds each
    /// variable's contribution to the level.
    Lovasz,
}

/// A vertex of an envelope, or the first level of a run of a Lovász term.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub level: i32,
    pub gain: i64,
    /// For an envelope, the slope to the next vertex, in float units.
    pub slope: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    pub shape: Shape,
    pub points: &'a [Point],
    /// For a Lovász term, the absolute weight of each variable.
    pub weights: &'a [i32],
    pub has_owner: bool,
}

/// Adjacent variables that the isotonic regression gives the same value.
#[derive(Clone, Copy)]
struct Pool {
    mean: f32,
    weight: f32,
    /// The rank after its last variable.
    end: usize,
}

#[derive(Default)]
pub(super) struct Scratch {
    ranked: Vec<i64>,
    pools: Vec<Pool>,
}

impl Scratch {
    /// The positions of `values` in ascending order of value.
    fn rank<'a>(&'a mut self, values: &[f32]) -> impl Iterator<Item = usize> + Clone + use<'a> {
        // The key of a float that came from an `f32` has 29 free low bits.
        const POSITION_MASK: i64 = (1 << 29) - 1;
        let keys = values.iter().map(|&value| float_key(value.into()) & !POSITION_MASK);
        self.ranked.clear();
        self.ranked.extend(keys.zip(0..).map(|(key, position)| key | position));
        self.ranked.sort_unstable();
        self.ranked.iter().map(|key| (key & POSITION_MASK) as usize)
    }
}

impl Term<'_> {
    /// The proximal step: moves `multipliers` to the nearest ones whose bound is valid. `steps` are
    /// the step sizes of the first two rows, and `float_per_gain` converts gains.
    #[inline]
    pub fn project(
        &self,
        multipliers: &mut [f32],
        steps: [f32; 2],
        float_per_gain: f32,
        scratch: &mut Scratch,
    ) {
        match self.shape {
            Shape::Envelope => self.project_envelope(multipliers, steps, float_per_gain),
            Shape::Lovasz => self.project_lovasz(&mut multipliers[1..], float_per_gain, scratch),
        }
    }

    /// Projects the intercept and the price of a level onto the lines that lie above the envelope.
    #[inline]
    fn project_envelope(&self, multipliers: &mut [f32], steps: [f32; 2], float_per_gain: f32) {
        let ([intercept_step, price_step], intercept, price) =
            (steps, multipliers[0], multipliers[1]);
        let intercept_at = |point: &Point, price: f32| {
            point.gain as f32 * float_per_gain - price * point.level as f32
        };
        // The price after the step if `point` is the tangent point. `damping` accounts for the fall of
        // the intercept as the price rises.
        let raise_price = |point: &Point, at_price: f32, damping: f32| {
            let selector = match self.has_owner {
                true => (intercept_at(point, at_price) - intercept) / (intercept_step + damping),
                false => 1.0,
            };
            price + price_step * point.level as f32 * selector.max(0.0)
        };
        let edges = &self.points[..self.points.len() - 1];
        let tangent =
            edges.partition_point(|point| raise_price(point, point.slope, 0.0) < point.slope);
        let point = &self.points[tangent];
        let max_price = tangent.checked_sub(1).map_or(f32::INFINITY, |edge| edges[edge].slope);
        let damping = price_step * (point.level as f32).powi(2);
        multipliers[1] = raise_price(point, price, damping).min(max_price);
        if self.has_owner {
            multipliers[0] = intercept.max(intercept_at(point, multipliers[1]));
        }
    }

    /// Projects `prices` onto the base polytope, by one sort and an isotonic regression with pool
    /// adjacent violators (Blondel, Teboul, Berthet and Djolonga, "Fast differentiable sorting and
    /// ranking", 2020).
    fn project_lovasz(&self, prices: &mut [f32], float_per_gain: f32, scratch: &mut Scratch) {
        let mut pools = std::mem::take(&mut scratch.pools);
        let (order, mut level, mut gain) = (scratch.rank(prices), 0, 0);
        for (rank, position) in order.clone().enumerate() {
            let weight = self.weights[position];
            level += weight;
            let rise = self.get_gain(level) - gain;
            gain += rise;
            let mean = prices[position] - rise as f32 * float_per_gain / weight as f32;
            let mut pool = Pool { mean, weight: weight as f32, end: rank + 1 };
            while let Some(last) = pools.pop_if(|last| last.mean >= pool.mean) {
                pool.weight += last.weight;
                pool.mean += (last.mean - pool.mean) * last.weight / pool.weight;
            }
            pools.push(pool);
        }
        let (mut order, mut start) = (order, 0);
        for Pool { mean, end, .. } in pools.drain(..) {
            order.by_ref().take(end - start).for_each(|position| prices[position] -= mean);
            start = end;
        }
        drop(order);
        scratch.pools = pools;
    }

    #[inline]
    fn get_gain(&self, level: i32) -> i64 {
        match self.points.get(level as usize) {
            Some(point) if point.level == level => point.gain,
            _ => self.points[self.points.partition_point(|point| point.level <= level) - 1].gain,
        }
    }

    /// An intercept with which the `prices` of the other rows bound the term, in exact arithmetic.
    pub fn compute_intercept(&self, prices: &[i128]) -> i128 {
        if self.shape == Shape::Envelope {
            let intercept_at =
                |point: &Point| i128::from(point.gain) - prices[0] * i128::from(point.level);
            return self.points.iter().map(intercept_at).max().unwrap_or(0);
        }
        // A fractional knapsack: a level costs at least the price of its cheapest units of weight.
        let mut items = Vec::from_iter(prices.iter().copied().zip(self.weights.iter().copied()));
        items.sort_unstable();
        let cheapest_level: i32 = items.iter().filter(|item| item.0 < 0).map(|item| item.1).sum();
        let (mut items, mut filled, mut cost) = (items.into_iter().peekable(), 0, 0);
        let mut intercept = i128::MIN;
        for (index, point) in self.points.iter().enumerate() {
            let last = self.points.get(index + 1).map_or(i32::MAX, |next| next.level - 1);
            let level = cheapest_level.clamp(point.level, last);
            while let Some((price, weight)) = items.next_if(|item| filled + item.1 <= level) {
                (filled, cost) = (filled + weight, cost + price * i128::from(weight));
            }
            let fraction = items.peek().map_or(0, |item| item.0 * i128::from(level - filled));
            intercept = intercept.max(i128::from(point.gain) - cost - fraction);
        }
        intercept
    }
}
