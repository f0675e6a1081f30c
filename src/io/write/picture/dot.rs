//! DOT, for Graphviz to lay out. Names appear only in labels, never as identifiers.

use super::{Colour, MAX_LABELLED, Picture};
use crate::io::write::layout::{Layout, Point};
use crate::io::write::text::escape_xml;
use std::io::{self, Write};

pub(crate) fn dot(w: &mut dyn Write, picture: &Picture) -> io::Result<()> {
    let network = picture.network;
    let labelled = network.players() <= MAX_LABELLED;
    let (engine, shape) = if labelled { ("neato", "ellipse") } else { ("sfdp", "circle") };
    // Only neato keeps players where they are pinned, and only if it may leave them overlapping.
    let given = picture.positions.map(Layout::from_positions);
    let (engine, overlap) = if given.is_some() { ("neato", true) } else { (engine, false) };
    let (kind, link) = if network.is_directed() { ("digraph", "->") } else { ("graph", "--") };
    writeln!(w, "{kind} game {{")?;
    writeln!(
        w,
        "  graph [layout={engine}, overlap={overlap}, sep=\"+8\", outputorder=edgesfirst, pad=0.3, \
         bgcolor=\"{}\", fontname=Helvetica];",
        Colour::BACKGROUND
    )?;
    writeln!(w, "  label=<{}>;", legend(picture))?;
    writeln!(
        w,
        "  node [shape={shape}, style=filled, penwidth=3, width=0.35, height=0.35, margin=0.02, \
         fontname=Helvetica, fontsize=12];"
    )?;
    writeln!(w, "  edge [color=\"{}\"];", Colour::EDGE)?;
    for player in 0..network.players() {
        let mark = picture.mark(player);
        writeln!(
            w,
            "  n{player} [label=\"{}\", tooltip=\"{}\", color=\"{}\", fillcolor=\"{}\", \
             fontcolor=\"{}\"{}{}];",
            if labelled { escape_dot(&picture.label(player)) } else { String::new() },
            // Graphviz expands the backslash codes of a tooltip twice.
            escape_dot(&picture.tooltip(player).replace('\\', r"\\")),
            mark.ring,
            mark.fill,
            mark.fill.text_colour(),
            if mark.framed { ", shape=box, peripheries=2" } else { "" },
            given
                .as_ref()
                .map_or_else(String::new, |layout| format_position(layout.points[player]))
        )?;
    }
    for (a, b) in network.edges() {
        let style = picture.stroke(a, b).map_or_else(String::new, |stroke| {
            let sign = format!(", style=dashed, color=\"{}\"", Colour::ALERT);
            let sign = if stroke.is_negative { &sign } else { "" };
            format!(" [penwidth={:.2}, tooltip=\"{}\"{sign}]", stroke.width, network.weight(a, b))
        });
        writeln!(w, "  n{a} {link} n{b}{style};")?;
    }
    writeln!(w, "}}")
}

/// A unit of a layout is half an inch, and Graphviz has y upwards.
fn format_position([x, y]: Point) -> String {
    format!(", pos=\"{:.3},{:.3}!\"", x / 2.0, 0.0 - y / 2.0)
}

/// Inside quotes, Graphviz expands both backslash codes and XML entities.
fn escape_dot(text: &str) -> String {
    text.replace('\\', r"\\").replace('&', "&amp;").replace('"', "\\\"")
}

/// A table under the drawing, in Graphviz's HTML-like labels.
fn legend(picture: &Picture) -> String {
    let mut rows =
        Vec::from_iter(picture.heading.map(|heading| format!("<b>{}</b>", escape_xml(heading))));
    rows.push(picture.caption());
    rows.extend(picture.edge_legend());
    if let Some([low, high]) = picture.scale() {
        let swatch = |colour| format!(r#"<td bgcolor="{colour}" width="16"></td>"#);
        let keys = Vec::from_iter(
            picture.legend().iter().map(|(_, style, meaning)| format!("{style}: {meaning}")),
        );
        rows.extend((!keys.is_empty()).then(|| keys.join(" · ")));
        rows.push(format!(
            r#"<table border="0" cellspacing="0"><tr><td>{low} </td>{}<td> {high}</td></tr></table>"#,
            picture.swatches(9).into_iter().map(swatch).collect::<String>(),
        ));
    }
    format!(r#"<table border="0"><tr><td>{}</td></tr></table>"#, rows.join("</td></tr><tr><td>"))
}
