//! A line chart of values and their bounds, as a self-contained SVG.

use super::axis::{Axis, MAX_DOTS, X_RANGE, require_plottable, write_axes};
use super::svg::{TEXT_MARGIN, write_header, write_text};
use super::{Colour, format_short};
use crate::game::Number;
use std::io::{self, Write};

const HEIGHT: f64 = 560.0;
/// The vertical range of the plot area, from bottom to top.
const Y_RANGE: [f64; 2] = [HEIGHT - 72.0, 92.0];

pub(crate) struct Chart<'a> {
    pub heading: &'a str,
    pub caption: String,
    /// The names of the horizontal axis and the vertical one.
    pub axes: [&'a str; 2],
    /// Whether the bounds lie below the values.
    pub is_minimised: bool,
    /// In rising order of `x`.
    pub samples: Vec<Sample<'a>>,
}

pub(crate) struct Sample<'a> {
    pub x: usize,
    pub value: Option<&'a Number>,
    pub bound: Option<&'a Number>,
    pub is_proved: bool,
}

impl Chart<'_> {
    pub fn svg(&self, w: &mut dyn Write) -> io::Result<()> {
        let numbers = self.samples.iter().flat_map(|sample| [sample.value, sample.bound]).flatten();
        let numbers = numbers.map(Number::to_f64);
        require_plottable(numbers.clone())?;
        let x = Axis::from_values(self.samples.iter().map(|sample| sample.x as f64), 1.0, X_RANGE);
        let y = Axis::from_values(numbers, f64::MIN_POSITIVE, Y_RANGE);
        write_header(w, HEIGHT, Some(self.heading))?;
        write_text(w, [TEXT_MARGIN, 58.0], Colour::GREY, "", &self.caption)?;
        write_axes(w, [&x, &y], self.axes, "grid")?;

        let to_point = |sample: &Sample, number: &Number| {
            [x.to_page(sample.x as f64), y.to_page(number.to_f64())]
        };
        let format_point = |[x, y]: [f64; 2]| format!("{x:.1},{y:.1} ");
        let values = self.samples.iter().filter_map(|sample| Some(to_point(sample, sample.value?)));
        let values: String = values.map(format_point).collect();
        let colour = Colour::scale(0.4);
        if self.samples.iter().any(|sample| !sample.is_proved) {
            // Where a side is unknown, the band runs to the edge of the plot.
            let side = |sample: &Sample, number: Option<&Number>, is_upper: bool| {
                let edge = [x.to_page(sample.x as f64), Y_RANGE[usize::from(is_upper)]];
                format_point(number.map_or(edge, |number| to_point(sample, number)))
            };
            let reached =
                self.samples.iter().map(|sample| side(sample, sample.value, self.is_minimised));
            let bounds = self
                .samples
                .iter()
                .rev()
                .map(|sample| side(sample, sample.bound, !self.is_minimised));
            let band: String = reached.chain(bounds).collect();
            writeln!(
                w,
                r#"<polygon id="gap" points="{band}" fill="{}" opacity="0.25"/>"#,
                Colour::ALERT
            )?;
        }
        writeln!(
            w,
            r#"<g id="values" stroke="{colour}" stroke-width="2" stroke-linejoin="round">"#
        )?;
        writeln!(w, r#"<polyline points="{values}" fill="none"/>"#)?;
        for sample in self.samples.iter().filter(|_| self.samples.len() <= MAX_DOTS) {
            let Some(value) = sample.value else { continue };
            let [x, y] = to_point(sample, value);
            let fill = if sample.is_proved { colour } else { Colour::BACKGROUND };
            let title = format!("<title>{}: {}</title>", sample.x, format_short(value));
            writeln!(
                w,
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{fill}">{title}</circle>"#
            )?;
        }
        writeln!(w, "</g>\n</svg>")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_band_reaches_the_edge_where_nothing_is_known() {
        let (value, bound) = (Number::from(4), Number::from(6));
        for (is_minimised, value, bound) in [(false, &value, &bound), (true, &bound, &value)] {
            let open = |x, value| Sample { x, value, bound: Some(bound), is_proved: false };
            let samples = vec![open(0, None), open(1, Some(value))];
            let chart =
                Chart { heading: "", caption: String::new(), axes: [""; 2], is_minimised, samples };
            let mut svg = Vec::new();
            chart.svg(&mut svg).unwrap();
            let format_point =
                format!("{:.1},{:.1} ", X_RANGE[0], Y_RANGE[usize::from(is_minimised)]);
            let svg = String::from_utf8(svg).unwrap();
            assert!(svg.contains(&format!(r#"id="gap" points="{format_point}"#)), "{svg}");
        }
    }
}
