//! A self-contained SVG. It uses no script, style sheet or link, so any page can embed it.

use super::labels::{Labels, font_size_inside};
use super::{Colour, Mark, Picture};
use crate::game::Network;
use crate::io::write::layout::{Layout, Point};
use crate::io::write::text::escape_xml;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};
use std::io::{self, Write};

pub(super) const WIDTH: f64 = 960.0;
const MARGIN: f64 = 48.0;
pub(super) const TEXT_MARGIN: f64 = 24.0;
const LEGEND_HEIGHT: f64 = 40.0;

/// Fails on a network so large that its picture would be a blur, and too heavy for a viewer.
pub(crate) fn check_svg_size(network: &Network) -> Result<()> {
    const MAX_SIZE: (usize, usize) = (20_000, 500_000);
    let size = (network.players(), network.edge_count());
    if size.0 <= MAX_SIZE.0 && size.1 <= MAX_SIZE.1 {
        return Ok(());
    }
    Err(Error::input(message!(
        "an SVG shows up to {} players and {} edges, and this network has {} and {}; use {}, or {} for Gephi",
        MAX_SIZE.0,
        MAX_SIZE.1,
        size.0,
        size.1,
        Setting::Format.with_text("dot"),
        Setting::Format.with_text("graphml")
    )))
}

pub(crate) fn svg(w: &mut dyn Write, picture: &Picture) -> io::Result<()> {
    let layout = picture.positions.map_or_else(
        || Layout::from_network(&picture.network.undirected()),
        Layout::from_positions,
    );
    let available_width = WIDTH - 2.0 * MARGIN;
    let unit = (available_width / layout.size[0].max(layout.size[1])).min(64.0);
    let radius = (0.4 * unit).clamp(0.9, 14.0);
    let radius =
        if font_size_inside(picture, radius).is_some() { radius } else { radius.min(10.0) };
    let caption_line = if picture.heading.is_some() { 58.0 } else { 34.0 };
    let (left, top) = ((WIDTH - unit * layout.size[0]) / 2.0, caption_line + MARGIN);
    let points: Vec<Point> =
        layout.points.iter().map(|[x, y]| [left + unit * x, top + unit * y]).collect();
    let bottom = (top + unit * layout.size[1] + MARGIN).ceil();
    let height = bottom + picture.scale().map_or(0.0, |_| LEGEND_HEIGHT);

    write_header(w, height, picture.heading)?;
    write_text(w, [TEXT_MARGIN, caption_line], Colour::GREY, "", &picture.caption())?;
    if let Some(key) = picture.edge_legend() {
        write_text(w, [TEXT_MARGIN, caption_line + 20.0], Colour::GREY, "", &key)?;
    }
    write_edges(w, picture, &points, radius)?;
    writeln!(w, r#"<g id="players">"#)?;
    for (player, &point) in points.iter().enumerate() {
        write!(w, "<g><title>{}</title>", escape_xml(&picture.tooltip(player)))?;
        write_mark(w, picture.mark(player), point, radius)?;
        writeln!(w, "</g>")?;
    }
    writeln!(w, "</g>")?;
    write_labels(w, picture, &Labels::new(picture, &points, radius, WIDTH))?;
    write_legend(w, picture, bottom + 12.0)?;
    writeln!(w, "</svg>")
}

/// Starts the document, with its background and its heading.
pub(super) fn write_header(
    w: &mut dyn Write,
    height: f64,
    heading: Option<&str>,
) -> io::Result<()> {
    writeln!(
        w,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="Helvetica, Arial, sans-serif" font-size="14" role="img">"#
    )?;
    writeln!(w, "<title>{}</title>", escape_xml(heading.unwrap_or("Network")))?;
    writeln!(
        w,
        r#"<rect width="{WIDTH}" height="{height}" rx="10" fill="{}"/>"#,
        Colour::BACKGROUND
    )?;
    if let Some(heading) = heading {
        write_text(
            w,
            [TEXT_MARGIN, 36.0],
            Colour::TEXT,
            r#" font-size="18" font-weight="bold""#,
            heading,
        )?;
    }
    Ok(())
}

pub(super) fn write_text(
    w: &mut dyn Write,
    [x, y]: Point,
    fill: Colour,
    style: &str,
    words: &str,
) -> io::Result<()> {
    writeln!(w, r#"<text x="{x:.1}" y="{y:.1}" fill="{fill}"{style}>{}</text>"#, escape_xml(words))
}

/// Edges thin out as they crowd, so that the players stay in front.
fn write_edges(
    w: &mut dyn Write,
    picture: &Picture,
    points: &[Point],
    radius: f64,
) -> io::Result<()> {
    let network = picture.network;
    let crowding = (network.edge_count() as f64 / network.players().max(1) as f64 / 3.0).max(1.0);
    let width = ((0.55 + radius / 20.0) / crowding).max(0.1);
    writeln!(w, r#"<g id="edges" stroke="{}" stroke-width="{width:.2}">"#, Colour::EDGE)?;
    for player in 0..network.players() {
        let line = |other: usize| {
            let ([x, y], [to_x, to_y]) = (points[player], points[other]);
            format!("M{x:.1} {y:.1}L{to_x:.1} {to_y:.1}")
        };
        let others = network.beneficiaries(player).filter(|&v| v > player || network.is_directed());
        let mut lines = String::new();
        for other in others {
            let Some(stroke) = picture.stroke(player, other) else {
                lines += &line(other);
                continue;
            };
            write!(w, r#"<path d="{}" stroke-width="{:.2}""#, line(other), width * stroke.width)?;
            if stroke.is_negative {
                write!(
                    w,
                    r#" stroke="{}" stroke-opacity="0.6" stroke-dasharray="5 3""#,
                    Colour::ALERT
                )?;
            }
            writeln!(w, "/>")?;
        }
        if !lines.is_empty() {
            writeln!(w, r#"<path d="{lines}"/>"#)?;
        }
    }
    writeln!(w, "</g>")?;
    if network.is_directed() {
        writeln!(w, r#"<g id="arrows" fill="{}">"#, Colour::GREY)?;
        network
            .edges()
            .try_for_each(|(from, to)| write_arrowhead(w, points[from], points[to], radius))?;
        writeln!(w, "</g>")?;
    }
    Ok(())
}

/// A triangle whose tip touches the player at `to`.
fn write_arrowhead(w: &mut dyn Write, from: Point, to: Point, radius: f64) -> io::Result<()> {
    let (dx, dy) = (from[0] - to[0], from[1] - to[1]);
    let distance = (dx * dx + dy * dy).sqrt().max(f64::EPSILON);
    let corner = |back: f64, aside: f64| {
        let (x, y) = ((back * dx - aside * dy) / distance, (back * dy + aside * dx) / distance);
        format!("{:.1} {:.1}", to[0] + x, to[1] + y)
    };
    let length = (0.7 * radius).max(2.0);
    let [left, right] = [-0.4, 0.4].map(|side| corner(radius + length, side * length));
    writeln!(w, r#"<path d="M{}L{left}L{right}Z"/>"#, corner(radius, 0.0))
}

fn write_mark(w: &mut dyn Write, mark: Mark, [x, y]: Point, radius: f64) -> io::Result<()> {
    let ring = (0.36 * radius).min(1.0 + 0.18 * radius);
    if mark.framed {
        // Among thousands of tiny players, the few who would switch must still catch the eye.
        let half = (radius + 0.9 * ring).max(3.0);
        write!(
            w,
            r#"<rect x="{:.2}" y="{:.2}" width="{side:.2}" height="{side:.2}" fill="none" stroke="{}" stroke-width="{:.2}"/>"#,
            x - half,
            y - half,
            Colour::ALERT,
            (0.7 * ring).max(1.0),
            side = 2.0 * half,
        )?;
    }
    write!(
        w,
        r#"<circle cx="{x:.1}" cy="{y:.1}" r="{:.2}" fill="{}" stroke="{}" stroke-width="{ring:.2}"/>"#,
        radius - ring / 2.0,
        mark.fill,
        mark.ring
    )
}

fn write_labels(w: &mut dyn Write, picture: &Picture, labels: &Labels) -> io::Result<()> {
    let size = labels.font_size;
    writeln!(
        w,
        r#"<g id="names" font-size="{size:.1}" text-anchor="middle" pointer-events="none">"#
    )?;
    let halo =
        format!(r#" stroke="{}" stroke-width="3" stroke-linejoin="round""#, Colour::BACKGROUND);
    for &(player, [x, y]) in &labels.centres {
        let (baseline, name) = ([x, y + 0.35 * size], picture.label(player));
        if labels.inside {
            write_text(w, baseline, picture.mark(player).fill.text_colour(), "", &name)?;
        } else {
            write_text(w, baseline, Colour::BACKGROUND, &halo, &name)?;
            write_text(w, baseline, Colour::TEXT, "", &name)?;
        }
    }
    writeln!(w, "</g>")
}

fn write_legend(w: &mut dyn Write, picture: &Picture, y: f64) -> io::Result<()> {
    const BAR: f64 = 200.0;
    let Some([low, high]) = picture.scale() else { return Ok(()) };
    writeln!(w, r#"<g id="legend">"#)?;
    for ((sample, _, meaning), x) in picture.legend().into_iter().zip([34.0, 134.0, 246.0]) {
        write_mark(w, sample, [x, y], 9.0)?;
        write_text(w, [x + 18.0, y + 5.0], Colour::TEXT, "", meaning)?;
    }
    let (swatches, start) = (picture.swatches(25), WIDTH - BAR - 100.0);
    let step = BAR / swatches.len() as f64;
    for (index, colour) in swatches.iter().enumerate() {
        // Each swatch runs on under the next, which leaves no seam between them.
        let offset = index as f64 * step;
        let (x, top, width) = (start + offset, y - 7.0, BAR - offset);
        writeln!(w, r#"<rect x="{x}" y="{top}" width="{width}" height="14" fill="{colour}"/>"#)?;
    }
    if picture.marginals.is_some() {
        // The scale starts in the background colour.
        let (top, stroke) = (y - 7.0, Colour::EDGE);
        writeln!(
            w,
            r#"<rect x="{start}" y="{top}" width="{BAR}" height="14" fill="none" stroke="{stroke}"/>"#
        )?;
    }
    write_text(w, [start - 8.0, y + 5.0], Colour::TEXT, r#" text-anchor="end""#, &low)?;
    write_text(w, [start + BAR + 8.0, y + 5.0], Colour::TEXT, "", &high)?;
    writeln!(w, "</g>")
}
