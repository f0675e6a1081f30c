//! A sweep as a chart.

use crate::analysis::report::Known;
use crate::analysis::sweep::{Piece, Sweep};
use crate::game::Number;
use crate::io::write::picture::{Curve, Curves, Panel, Segment};
use std::io::{self, Write};

/// The price of anarchy is curved, and is drawn in this many steps per interval.
const STEPS: i128 = 12;

impl Sweep {
    /// Writes a plot of the three sums of payoffs against the cost, above one of the price of anarchy.
    pub fn svg(&self, mut writer: impl Write) -> io::Result<()> {
        let names = ["optimum", "best equilibrium", "worst equilibrium"].into_iter().enumerate();
        let sums = names.map(|(index, name)| Curve {
            name,
            segments: self
                .pieces
                .iter()
                .filter_map(|piece| welfare_segment(piece, index))
                .collect(),
        });
        let prices = Curve { name: "", segments: self.pieces.iter().map(price_segment).collect() };
        let is_proved =
            self.pieces.iter().flat_map(Piece::extremes).all(|extreme| extreme.status.is_proved());
        let ends = [self.pieces.first(), self.pieces.last()]
            .map(|piece| piece.map_or(0.0, |piece| piece.from.to_f64()));
        let chart = Curves {
            heading: "Welfare and the price of anarchy, by the cost",
            caption: match is_proved {
                true => {
                    "every line is proved; dots are the single costs at which an answer changes"
                }
                false => {
                    "stopped early: dashed lines are not proved, and the truth lies in their bands"
                }
            },
            across: ("the cost of investing", ends),
            panels: [
                Panel { name: "sum of payoffs", curves: sums.collect() },
                Panel { name: "price of anarchy", curves: vec![prices] },
            ],
        };
        chart.svg(&mut writer)
    }
}

/// The segment of the extreme at `index` in `piece.extremes()`.
fn welfare_segment(piece: &Piece, index: usize) -> Option<Segment> {
    let (extreme, ends) = (piece.extremes()[index], [&piece.from, &piece.to]);
    let line = extreme.line.as_ref()?;
    let bounds = extreme.bounds.iter().flat_map(|bounds| ends.into_iter().zip(bounds));
    Some(Segment {
        points: ends.map(|cost| [cost.to_f64(), line.at(cost).to_f64()]).into(),
        bounds: bounds.map(|(cost, bound)| [cost.to_f64(), bound.to_f64()]).collect(),
        is_proved: extreme.status.is_proved(),
    })
}

/// Unless it is proved, it lies between what the known profiles show and what the bounds allow.
fn price_segment(piece: &Piece) -> Segment {
    let sums = [&piece.optimum, &piece.worst_equilibrium];
    let is_proved = sums.iter().all(|extreme| extreme.status.is_proved());
    let curve = |is_bound: bool| {
        let point = |step| {
            let between =
                |[from, to]: [&Number; 2]| from + &(&(to - from) * &Number::ratio(step, STEPS));
            let cost = between([&piece.from, &piece.to]);
            let [optimum, worst] =
                sums.map(|extreme| match is_bound && !extreme.status.is_proved() {
                    true => extreme.bounds.as_ref().map(|ends| between(ends.each_ref())),
                    false => extreme.line.as_ref().map(|line| line.at(&cost)),
                });
            let Known::Exactly(price) = Known::from_ratio(&optimum?, &worst?) else { return None };
            Some([cost.to_f64(), price.to_f64()])
        };
        Vec::from_iter((0..=STEPS).filter_map(point))
    };
    let (points, mut bounds) = (curve(false), curve(true));
    // A band needs a bound at every point, and the bounds give no simple one for a ratio of costs.
    let is_banded = !is_proved
        && bounds.len() == points.len()
        && sums[0].line.as_ref().is_some_and(|line| line.at(&piece.to) > 0.into());
    bounds.retain(|_| is_banded);
    Segment { points, bounds, is_proved }
}
