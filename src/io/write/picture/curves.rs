//! Curves that may jump, in two panels over one axis, as a self-contained SVG.

use super::Colour;
use super::axis::{Axis, MAX_DOTS, X_RANGE, require_plottable, write_axes};
use super::svg::{TEXT_MARGIN, write_header, write_text};
use crate::io::write::layout::Point;
use std::io::{self, Write};

const HEIGHT: f64 = 760.0;
/// The vertical range of each panel, from bottom to top.
const Y_RANGE: [[f64; 2]; 2] = [[450.0, 112.0], [HEIGHT - 72.0, 505.0]];
/// The colour and the width of each curve of a panel. One that lies on another is thinner, so both show.
const CURVE_STYLES: [(f64, f64); 3] = [(0.75, 6.0), (0.35, 3.5), (0.0, 1.5)];
/// The baseline of the legend, and the width of each entry.
const LEGEND_LAYOUT: [f64; 2] = [88.0, 190.0];

pub(crate) struct Curves<'a> {
    pub heading: &'a str,
    pub caption: &'a str,
    /// The name and the ends of the horizontal axis.
    pub across: (&'a str, [f64; 2]),
    pub panels: [Panel<'a>; 2],
}

pub(crate) struct Panel<'a> {
    pub name: &'a str,
    /// At most three.
    pub curves: Vec<Curve<'a>>,
}

pub(crate) struct Curve<'a> {
    /// One without a name is omitted from the legend.
    pub name: &'a str,
    pub segments: Vec<Segment>,
}

/// A line, or a dot if all its points are one.
pub(crate) struct Segment {
    pub points: Vec<Point>,
    /// The far side of its band.
    pub bounds: Vec<Point>,
    pub is_proved: bool,
}

impl Curves<'_> {
    pub fn svg(&self, w: &mut dyn Write) -> io::Result<()> {
        let (name, ends) = self.across;
        require_plottable(self.panels.iter().flat_map(Panel::heights).chain(ends))?;
        let x = Axis::from_values(ends.into_iter(), f64::MIN_POSITIVE, X_RANGE);
        write_header(w, HEIGHT, Some(self.heading))?;
        write_text(w, [TEXT_MARGIN, 58.0], Colour::GREY, "", self.caption)?;
        for ((panel, page), (name, id)) in
            self.panels.iter().zip(Y_RANGE).zip([("", "upper"), (name, "lower")])
        {
            let y = Axis::from_values(panel.heights(), f64::MIN_POSITIVE, page);
            write_axes(w, [&x, &y], [name, panel.name], id)?;
            let styles = CURVE_STYLES[CURVE_STYLES.len() - panel.curves.len()..].iter().enumerate();
            for (curve, (index, &(shade, width))) in panel.curves.iter().zip(styles) {
                let colour = Colour::scale(shade);
                writeln!(w, r#"<g stroke="{colour}" fill="{colour}" stroke-width="{width}">"#)?;
                curve.draw(w, |&[across, up]| [x.to_page(across), y.to_page(up)], width)?;
                let (left, line) = (X_RANGE[0] + LEGEND_LAYOUT[1] * index as f64, LEGEND_LAYOUT[0]);
                if !curve.name.is_empty() {
                    writeln!(w, r#"<path d="M{left} {}h28"/>"#, line - 5.0)?;
                    write_text(
                        w,
                        [left + 36.0, line],
                        Colour::TEXT,
                        r#" stroke="none""#,
                        curve.name,
                    )?;
                }
                writeln!(w, "</g>")?;
            }
        }
        writeln!(w, "</svg>")
    }
}

impl Panel<'_> {
    fn heights(&self) -> impl Iterator<Item = f64> + Clone {
        let segments = self.curves.iter().flat_map(|curve| &curve.segments);
        segments
            .flat_map(|segment| segment.points.iter().chain(&segment.bounds))
            .map(|point| point[1])
    }
}

impl Curve<'_> {
    fn draw(
        &self,
        w: &mut dyn Write,
        to_page: impl Fn(&Point) -> Point,
        width: f64,
    ) -> io::Result<()> {
        let format_point =
            |point: &Point| format!("{:.1},{:.1} ", to_page(point)[0], to_page(point)[1]);
        for Segment { points, bounds, is_proved } in &self.segments {
            let Some([x, y]) = points.first().map(&to_page) else { continue };
            if points.first() == points.last() {
                if *is_proved && self.segments.len() <= MAX_DOTS {
                    let radius = 1.5 + width / 2.0;
                    writeln!(w, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" stroke="none"/>"#)?;
                }
                continue;
            }
            let line: String = points.iter().map(format_point).collect();
            if !bounds.is_empty() {
                let back: String = bounds.iter().rev().map(format_point).collect();
                writeln!(w, r#"<polygon points="{line}{back}" stroke="none" opacity="0.2"/>"#)?;
            }
            let dashes = if *is_proved { "" } else { r#" stroke-dasharray="6 4""# };
            writeln!(w, r#"<polyline points="{line}" fill="none"{dashes}/>"#)?;
        }
        Ok(())
    }
}
