//! Translates each row of each factor into linear gains, constraints and at most one term.
//!
//! The row's selector times a counted action is linear in the actions and their product. So is the
//! selector times the level, which is all that the row needs.

use super::matrix::{Expression, Matrix};
use super::pairs::PairGraph;
use super::program::{Program, TermData};
use super::runs::{Run, RunTable, Scope};
use super::terms::{Point, Shape};
use super::tuning::MAX_NONCONVEXITY;
use crate::runtime::{RunControl, Stopped};

/// `float_unit` is the gain that is to be 1 in floating point.
pub(super) fn build_program(
    table: &RunTable,
    variable_count: usize,
    float_unit: f64,
    control: &RunControl,
) -> Result<Program, Stopped> {
    let pairs = PairGraph::new(variable_count, &list_pairs(table));
    let (matrix, terms, points, weights) = Default::default();
    let program = Program {
        constant: 0,
        gains: vec![0; pairs.column_count],
        min_gain: 0,
        matrix,
        first_constraint: 0,
        first_cut: 0,
        terms,
        points,
        weights,
        pairs,
        float_unit,
    };
    let (constraints, expression, hull) = Default::default();
    let mut builder = Builder { program, constraints, expression, hull };
    for (index, scope) in table.scopes.iter().enumerate() {
        control.check_periodically(index)?;
        let mut min_gain = 0;
        for invests in [false, true].into_iter().take(1 + scope.owner.iter().len()) {
            let row = scope.first_row + usize::from(invests);
            builder.add_row(FactorRow { scope, invests }, &table.rows[row], table.gains(row));
            min_gain = table.gains(row).iter().copied().fold(min_gain, i64::min);
        }
        builder.program.min_gain += i128::from(min_gain);
    }
    let Builder { mut program, constraints, .. } = builder;
    program.first_constraint = program.matrix.row_count();
    (0..constraints.row_count()).for_each(|row| program.matrix.push_copy(&constraints, row));
    program.first_cut = program.matrix.row_count();
    Ok(program)
}

/// Each owner with each variable that its factor counts, and whether the two cannot both invest.
fn list_pairs(table: &RunTable) -> Vec<(u32, u32, bool)> {
    let mut pairs = Vec::new();
    for scope in &table.scopes {
        let Some(owner) = scope.owner else { continue };
        let max_level = table.rows[scope.first_row + 1].last().map_or(-1, |run| run.last);
        pairs.extend(scope.iter_weights().map(|(v, weight)| (owner, v, weight > max_level)));
    }
    pairs
}

#[derive(Clone, Copy)]
struct FactorRow<'a> {
    scope: &'a Scope<'a>,
    /// The owner's action that selects it.
    invests: bool,
}

struct Builder {
    program: Program,
    constraints: Matrix,
    expression: Expression,
    hull: Vec<Point>,
}

impl Builder {
    fn add_row(&mut self, row: FactorRow, runs: &[Run], gains: &[i64]) {
        let (Some(lowest), Some(highest)) = (runs.first(), runs.last()) else {
            self.express(row, -1, std::iter::empty(), 0);
            return self.add_constraint();
        };
        // The gains of a term are relative to its first, which keeps its multipliers small.
        self.add_gains(row, gains[0].into(), 0);
        let point = |level, gain: i64| Point { level, gain: gain - gains[0], slope: 0.0 };
        let starts = runs.iter().zip(gains).map(|(run, &gain)| point(run.first, gain));
        let has_every_level = (lowest.first, highest.last) == (0, row.scope.max_level())
            && runs.windows(2).all(|pair| pair[0].last + 1 == pair[1].first);
        let end = point(highest.last, gains[gains.len() - 1]);
        if has_every_level && runs.len() > 1 && self.is_convex(starts.clone().chain([end])) {
            return self.add_lovasz_term(row, starts);
        }
        let ends = runs.iter().zip(gains).map(|(run, &gain)| point(run.last, gain));
        compute_hull(starts.zip(ends).flat_map(<[Point; 2]>::from), 1, &mut self.hull);
        match self.hull[..] {
            [only] => self.add_segment(row, [only, only]),
            [first, last] => self.add_segment(row, [first, last]),
            _ => self.add_envelope_term(row),
        }
    }

    /// Whether `points` lie much nearer to their lower hull than the chord of their ends does.
    fn is_convex(&mut self, points: impl Iterator<Item = Point> + Clone) -> bool {
        compute_hull(points.clone(), -1, &mut self.hull);
        let [first, _, .., last] = &self.hull[..] else { return false };
        let height_above = |[from, to]: [&Point; 2], point: &Point| {
            (point.gain - from.gain) as f64
                - compute_slope(from, to) * f64::from(point.level - from.level)
        };
        let depths = self.hull.iter().map(|vertex| -height_above([first, last], vertex));
        let (max_height, mut edge) = (MAX_NONCONVEXITY * depths.fold(0.0, f64::max), 0);
        points.into_iter().all(|point| {
            edge += usize::from(point.level > self.hull[edge + 1].level);
            height_above([&self.hull[edge], &self.hull[edge + 1]], &point) <= max_height
        })
    }

    /// An envelope with one edge is a linear gain, and limits on the level.
    fn add_segment(&mut self, row: FactorRow, [first, last]: [Point; 2]) {
        let slope =
            i128::from((last.gain - first.gain) / i64::from(last.level - first.level).max(1));
        let intercept_at = |point: Point| i128::from(point.gain) - slope * i128::from(point.level);
        self.add_gains(row, intercept_at(first).max(intercept_at(last)), slope);
        for (limit, sign, is_needed) in [
            (first.level, 1, first.level > 0),
            (last.level, -1, last.level < row.scope.max_level()),
        ] {
            if is_needed {
                self.express(row, -sign * limit, row.scope.iter_weights(), sign);
                self.add_constraint();
            }
        }
    }

    fn add_envelope_term(&mut self, row: FactorRow) {
        for edge in 1..self.hull.len() {
            let slope = compute_slope(&self.hull[edge - 1], &self.hull[edge]);
            self.hull[edge - 1].slope = (slope / self.program.float_unit) as f32;
        }
        self.program.points.push(self.hull.drain(..));
        self.program.weights.push([]);
        // An intercept is about the price of half of the greatest level.
        self.start_term(row, Shape::Envelope, 1, row.scope.counted.len() as f32 / 2.0);
        self.express(row, 0, row.scope.iter_weights(), 1);
        let scale = row.scope.counted.len() as f32 / row.scope.max_level() as f32;
        self.program.matrix.push_scaled(&self.expression, scale, self.expression.norm());
    }

    fn add_lovasz_term(&mut self, row: FactorRow, starts: impl Iterator<Item = Point>) {
        let (scope, counted_count) = (row.scope, row.scope.counted.len());
        self.program.points.push(starts);
        self.program.weights.push(scope.iter_weights().map(|(_, weight)| weight.abs()));
        self.start_term(row, Shape::Lovasz, counted_count, 0.0);
        // The projection needs step sizes that are inversely proportional to the weights.
        let has_negative_weight = scope.iter_weights().any(|(_, weight)| weight < 0);
        let max_entry_count = match scope.owner {
            Some(_) => 1 + u8::from(!row.invests) + u8::from(has_negative_weight),
            None => 1,
        };
        let scale = counted_count as f32 / scope.max_level() as f32;
        for (variable, weight) in scope.iter_weights() {
            self.express(row, 0, std::iter::once((variable, weight)), 1);
            let norm = f32::from(max_entry_count) * weight.abs() as f32;
            self.program.matrix.push_scaled(&self.expression, scale, norm);
        }
    }

    /// Adds a term and its selector's row, which `priced_row_count` rows must follow.
    fn start_term(&mut self, row: FactorRow, shape: Shape, priced_row_count: usize, scale: f32) {
        let (start, has_owner) =
            (self.program.matrix.row_count() as u32, row.scope.owner.is_some());
        let rows = start..start + 1 + priced_row_count as u32;
        self.program.terms.push(TermData { shape, has_owner, rows });
        self.express(row, 1, std::iter::empty(), 0);
        self.program.matrix.push_scaled(&self.expression, if has_owner { scale } else { 0.0 }, 1.0);
    }

    /// Adds the selector times `intercept + slope * level` to the objective.
    fn add_gains(&mut self, row: FactorRow, intercept: i128, slope: i128) {
        for (gain, is_slope) in [(intercept, false), (slope, true)] {
            if gain != 0 {
                let weights = row.scope.iter_weights().take_while(|_| is_slope);
                self.express(row, (!is_slope).into(), weights, 1);
                self.program.constant += gain * i128::from(self.expression.offset);
                for entry in &self.expression.entries {
                    self.program.gains[entry.index as usize] +=
                        gain * i128::from(entry.coefficient);
                }
            }
        }
    }

    /// Adds the constraint that `expression` is nonnegative.
    fn add_constraint(&mut self) {
        if !self.expression.is_nonnegative() {
            self.constraints.push(&self.expression);
        }
    }

    /// Sets `expression` to the selector times `constant + sign * level`, for the level of `weights`.
    fn express(
        &mut self,
        row: FactorRow,
        mut constant: i32,
        weights: impl Iterator<Item = (u32, i32)>,
        sign: i32,
    ) {
        // The selector is `base + owner_sign * owner`.
        let (base, owner_sign) = if row.invests { (0, 1) } else { (1, -1) };
        self.expression.clear();
        for (variable, weight) in weights {
            constant -= sign * weight.min(0);
            self.expression.push(variable, base * sign * weight);
            let pair = row.scope.owner.map(|owner| self.program.pairs.get(owner, variable));
            if let Some(product) = pair.and_then(|pair| pair.column()) {
                self.expression.push(product, owner_sign * sign * weight);
            }
        }
        self.expression.offset = base * constant;
        row.scope.owner.inspect(|&owner| self.expression.push(owner, owner_sign * constant));
    }
}

fn compute_slope(from: &Point, to: &Point) -> f64 {
    (to.gain - from.gain) as f64 / f64::from(to.level - from.level)
}

/// The upper hull of `points` for a `side` of 1, and the lower one for -1. Their levels must ascend,
/// except that a point may repeat.
fn compute_hull(points: impl Iterator<Item = Point>, side: i128, hull: &mut Vec<Point>) {
    hull.clear();
    for next in points {
        let is_hidden = |from: &Point, middle: &Point| {
            let rise = |to: &Point| side * i128::from(to.gain - from.gain);
            rise(middle) * i128::from(next.level - from.level)
                <= rise(&next) * i128::from(middle.level - from.level)
        };
        while matches!(&hull[..], [.., from, middle] if is_hidden(from, middle)) {
            hull.pop();
        }
        hull.extend(hull.last().is_none_or(|last| last.level < next.level).then_some(next));
    }
}
