//! Overlap removal within a component, and packing of the components.

use super::geometry::{Layout, Point, distance, move_away};
use crate::runtime::random::Random;

/// The shape that the picture aims for: width over height.
const ASPECT: f64 = 1.4;
/// The space between the boxes of two components.
const GAP: f64 = 1.6;

/// Scales a component to its number of players, and separates overlapping players.
pub(super) fn spread(
    mut points: Vec<Point>,
    edges: &[(usize, usize)],
    random: &mut Random,
) -> Vec<Point> {
    if points.len() < 2 {
        return points;
    }
    let players = points.len() as f64;
    let centre = [0, 1].map(|i| points.iter().map(|point| point[i]).sum::<f64>() / players);
    let radius = points.iter().map(|&point| distance(point, centre)).sum::<f64>() / players;
    let edge = edges.iter().map(|&(a, b)| distance(points[a], points[b])).sum::<f64>()
        / edges.len() as f64;
    let scale = (1.3 / edge).max(0.7 * (players - 1.0).sqrt() / radius);
    for point in &mut points {
        // Players with the same neighbours can coincide; jitter gives them a direction to separate
        // in.
        *point = point.map(|z| z * scale + random.fraction() / 1e3);
    }
    // Only in a small, sparse component can the eye follow single edges, and can they be cleared.
    if points.len() <= 100 && edges.len() <= 3 * points.len() {
        for _ in 0..150 {
            clear_edges(&mut points, edges);
            separate_points(&mut points);
        }
    }
    for _ in 0..300 {
        if separate_points(&mut points) < 0.03 {
            break;
        }
    }
    points
}

/// `points`, rotated to minimise a bounding box that is wider than it is high.
pub(super) fn rotate_to_fit(points: &[Point]) -> Layout {
    let rotated = |degrees: u8| {
        let (sin, cos) = libm::sincos(f64::from(degrees).to_radians());
        Layout::from_points(
            points.iter().map(|[x, y]| [x * cos + y * sin, y * cos - x * sin]).collect(),
        )
    };
    let box_cost =
        |layout: &Layout| (layout.size[0] + GAP) * libm::pow(layout.size[1] + GAP, ASPECT);
    (1..180).map(rotated).fold(rotated(0), |a, b| if box_cost(&b) < box_cost(&a) { b } else { a })
}

/// Moves players off the edges of others, where they would seem to be joined to both ends.
fn clear_edges(points: &mut [Point], edges: &[(usize, usize)]) {
    const CLEARANCE: f64 = 0.55;
    for &(a, b) in edges {
        for player in (0..points.len()).filter(|&player| player != a && player != b) {
            let (from, to, at) = (points[a], points[b], points[player]);
            let along =
                |p: Point| (0..2).map(|i| (p[i] - from[i]) * (to[i] - from[i])).sum::<f64>();
            let share = along(at) / along(to);
            let foot = [0, 1].map(|i| from[i] + share * (to[i] - from[i]));
            let overlap = CLEARANCE - distance(at, foot);
            if overlap > 0.0 && (0.0..1.0).contains(&share) {
                move_away(&mut points[player], foot, 0.3 * overlap);
                for (end, part) in [(a, 1.0 - share), (b, share)] {
                    points[end] =
                        [0, 1].map(|i| points[end][i] - part * (points[player][i] - at[i]));
                }
            }
        }
    }
}

/// Pushes apart the players less than one unit from each other, and returns the largest overlap.
fn separate_points(points: &mut [Point]) -> f64 {
    let cell = |point: &Point| point.map(|z| z.floor() as i64);
    let mut cells: Vec<_> = points.iter().map(cell).zip(0..points.len()).collect();
    cells.sort_unstable();
    let mut worst = 0.0f64;
    for (index, &([x, y], a)) in cells.iter().enumerate() {
        let up_to = |last| cells.partition_point(|&(cell, _)| cell <= last);
        let same_column = &cells[index + 1..up_to([x, y + 1])];
        let next_column = &cells[up_to([x + 1, y - 2])..up_to([x + 1, y + 1])];
        for &(_, b) in same_column.iter().chain(next_column) {
            let (at_a, at_b) = (points[a], points[b]);
            let overlap = 1.0 - distance(at_a, at_b);
            if overlap > 0.0 {
                move_away(&mut points[a], at_b, 0.7 * overlap);
                move_away(&mut points[b], at_a, 0.7 * overlap);
                worst = worst.max(overlap);
            }
        }
    }
    worst
}

/// The top left corner for each of `parts`: in turn, as high up as each will go.
pub(super) fn pack(parts: &[Layout]) -> Vec<Point> {
    const COLUMNS: f64 = 400.0;
    let boxes = || parts.iter().map(|part| part.size.map(|side| side + GAP));
    let area: f64 = boxes().map(|[width, height]| width * height).sum();
    let width = boxes().map(|[width, _]| width).fold((area * ASPECT).sqrt() * 1.05, f64::max);
    let column = width / COLUMNS;
    let mut filled = vec![0.0; COLUMNS as usize + 1];
    let point = |[width, height]: Point| {
        let span = (width / column).ceil() as usize;
        let tops = filled.windows(span).map(|under| under.iter().copied().fold(0.0, f64::max));
        let (left, top) = tops.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        filled[left..left + span].fill(top + height);
        [left as f64 * column, top]
    };
    boxes().map(point).collect()
}
