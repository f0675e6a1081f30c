//! Geometry of a layout.

/// A point `[x, y]`.
pub(crate) type Point = [f64; 2];

/// The players' coordinates, in units of the minimum distance between two of them.
pub(crate) struct Layout {
    pub points: Vec<Point>,
    /// The far corner of a box that starts at the origin and holds all points.
    pub size: Point,
}

impl Layout {
    /// `points`, translated to touch both axes.
    pub(super) fn from_points(mut points: Vec<Point>) -> Self {
        let size = [0, 1].map(|axis| {
            let least = points.iter().map(|point| point[axis]).fold(f64::INFINITY, f64::min);
            points.iter_mut().for_each(|point| point[axis] -= least);
            points.iter().map(|point| point[axis]).fold(0.0, f64::max)
        });
        Self { points, size }
    }
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    let (x, y) = (a[0] - b[0], a[1] - b[1]);
    (x * x + y * y).sqrt()
}

/// Moves `point` by `length` straight away from `other`, or towards it if that is negative.
pub(super) fn move_away(point: &mut Point, other: Point, length: f64) {
    let share = length / distance(*point, other).max(1e-9);
    *point = [0, 1].map(|axis| point[axis] + share * (point[axis] - other[axis]));
}
