//! The axes of a chart.

use super::Colour;
use super::svg::{TEXT_MARGIN, WIDTH, write_text};
use crate::io::write::unwritable;
use std::io::{self, Write};

/// The horizontal range of the plot area.
pub(super) const X_RANGE: [f64; 2] = [104.0, WIDTH - 40.0];
/// With more samples, their dots would merge, and the line stands for them.
pub(super) const MAX_DOTS: usize = 120;
/// An axis has about this many steps between ticks.
const STEPS: f64 = 6.0;

/// A range that starts and ends on a tick, and where it lies on the page.
pub(super) struct Axis {
    /// The first and the last tick, in steps.
    ticks: [f64; 2],
    step: f64,
    page: [f64; 2],
}

impl Axis {
    /// The axis that holds `values`, with a step of 1, 2 or 5 times a power of ten.
    pub fn from_values(
        values: impl Iterator<Item = f64> + Clone,
        min_step: f64,
        page: [f64; 2],
    ) -> Self {
        let low = values.clone().reduce(f64::min).unwrap_or(0.0);
        let high = values.reduce(f64::max).unwrap_or(1.0);
        let size = low.abs().max(high.abs());
        // Ticks any closer would have the same digits.
        let span = if high - low > 1e-9 * size { high - low } else { size.max(1.0) };
        let rough = (span / STEPS).max(min_step);
        let power = libm::pow(10.0, libm::log10(rough).floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= rough).unwrap_or(10.0)
            * power;
        let first = (low / step).floor();
        Self { ticks: [first, (high / step).ceil().max(first + 1.0)], step, page }
    }

    pub fn to_page(&self, value: f64) -> f64 {
        let ([first, last], [start, end]) = (self.ticks, self.page);
        start + (end - start) * (value / self.step - first) / (last - first)
    }

    /// The page coordinate and the label of each tick.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let decimals = (-libm::log10(self.step).floor()).max(0.0) as usize;
        (self.ticks[0] as i64..=self.ticks[1] as i64).map(move |tick| {
            let value = tick as f64 * self.step;
            let label = format!("{value:.decimals$}");
            (
                self.to_page(value),
                if label.len() > 9 { format!("{:e}", value as f32) } else { label },
            )
        })
    }
}

/// Fails if an axis could not hold the `numbers`.
pub(super) fn require_plottable(mut numbers: impl Iterator<Item = f64>) -> io::Result<()> {
    match numbers.any(|number| number.abs() > 1e300) {
        true => Err(unwritable("the values are too large to plot; scale the payoffs")),
        false => Ok(()),
    }
}

/// The grid, the ticks and the names of the axes.
pub(super) fn write_axes(
    w: &mut dyn Write,
    [x, y]: [&Axis; 2],
    names: [&str; 2],
    id: &str,
) -> io::Result<()> {
    const CENTRED: &str = r#" text-anchor="middle""#;
    let ([left, right], [bottom, top]) = (x.page, y.page);
    let mut grid = String::new();
    for (coordinate, label) in x.ticks() {
        grid += &format!("M{coordinate:.1} {bottom}v6");
        write_text(w, [coordinate, bottom + 24.0], Colour::GREY, CENTRED, &label)?;
    }
    for (coordinate, label) in y.ticks() {
        grid += &format!("M{left} {coordinate:.1}H{right}");
        write_text(
            w,
            [left - 10.0, coordinate + 5.0],
            Colour::GREY,
            r#" text-anchor="end""#,
            &label,
        )?;
    }
    writeln!(w, r#"<path id="{id}" d="{grid}" stroke="{}" stroke-width="0.6"/>"#, Colour::EDGE)?;
    write_text(w, [(left + right) / 2.0, bottom + 52.0], Colour::TEXT, CENTRED, names[0])?;
    let middle = (bottom + top) / 2.0;
    let upright = format!(r#"{CENTRED} transform="rotate(-90 {TEXT_MARGIN} {middle})""#);
    write_text(w, [TEXT_MARGIN, middle + 8.0], Colour::TEXT, &upright, names[1])
}
