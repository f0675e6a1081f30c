//! Label positions: inside the nodes if all labels are short, and otherwise beside them.

use super::{MAX_LABELLED, Picture};
use crate::io::write::layout::Point;
use crate::runtime::sort::SortByKeys;

/// The names that can be shown without covering anything.
pub(super) struct Labels {
    pub(super) font_size: f64,
    pub(super) inside: bool,
    /// A player, and the centre of its name.
    pub(super) centres: Vec<(usize, Point)>,
}

/// A centre, and half the width and height.
type BoundingBox = (Point, Point);

impl Labels {
    /// For players of `radius` at `points`, on a page that is `page_width` wide.
    pub(super) fn new(picture: &Picture, points: &[Point], radius: f64, page_width: f64) -> Self {
        if let Some(font_size) = font_size_inside(picture, radius) {
            let centres = points.iter().copied().enumerate().collect();
            return Self { font_size, inside: true, centres };
        }
        let named = if points.len() <= MAX_LABELLED { points.len() } else { 0 };
        let font_size = if named <= 40 { 13.0 } else { 10.5 };
        let reach = radius * 1.35;
        let mut taken: Vec<BoundingBox> =
            points.iter().map(|&point| (point, [radius; 2])).collect();
        let mut players: Vec<usize> = (0..named).collect();
        players.sort_by_keys(|&player| std::cmp::Reverse(picture.network.degree(player)));
        let position_label = |player: usize| {
            let ([x, y], half) = (
                points[player],
                [estimate_width(&picture.label(player)) * font_size / 2.0, font_size * 0.55],
            );
            let (across, down) = (reach + half[0] + 1.0, reach + half[1]);
            let sides = [(0.0, down), (0.0, -down), (across, 0.0), (-across, 0.0)];
            let corners = [1.0, -1.0].map(|side| [down, -down].map(|dy| (side * half[0], dy)));
            let offsets = sides.into_iter().chain(corners.into_iter().flatten());
            let centre = offsets.map(|(dx, dy)| [x + dx, y + dy]).find(|&centre| {
                (half[0]..page_width - half[0]).contains(&centre[0])
                    && !taken.iter().any(|&other| overlap((centre, half), other))
            })?;
            taken.push((centre, half));
            Some((player, centre))
        };
        Self {
            font_size,
            inside: false,
            centres: players.into_iter().filter_map(position_label).collect(),
        }
    }
}

/// The size at which every name fits inside a player of `radius`, if that can be read.
pub(super) fn font_size_inside(picture: &Picture, radius: f64) -> Option<f64> {
    let widths =
        (0..picture.network.players()).map(|player| estimate_width(&picture.label(player)));
    Some(radius.min(1.5 * radius / widths.fold(0.0, f64::max))).filter(|&size| size >= 8.0)
}

fn overlap((a, half_a): BoundingBox, (b, half_b): BoundingBox) -> bool {
    (0..2).all(|axis| (a[axis] - b[axis]).abs() < half_a[axis] + half_b[axis])
}

/// About how wide `text` is, in font sizes. The viewer picks the font, so it cannot be exact.
fn estimate_width(text: &str) -> f64 {
    let char_width = |c| match c {
        'A'..='Z' | 'm' | 'w' => 0.75,
        '\u{2e80}'.. => 1.0,
        _ => 0.55,
    };
    text.chars().map(char_width).sum()
}
