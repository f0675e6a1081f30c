//! A frontier as a chart.

use crate::analysis::frontier::Frontier;
use crate::game::question::Status;
use crate::io::write::picture::{Chart, Sample};
use std::io::{self, Write};

impl Frontier {
    /// Writes a plot of value against budget, with the gap to the bound shaded where one is left.
    pub fn svg(&self, mut writer: impl Write) -> io::Result<()> {
        let samples = self.points.iter().filter(|point| point.status != Status::None);
        let samples = samples.map(|point| Sample {
            x: point.budget,
            value: point.value.as_ref(),
            bound: point.bound.as_ref(),
            is_proved: point.status.is_proved(),
        });
        let note = match (self.status(), self.tolerance) {
            (Status::Optimal, None) => "every point is proved".into(),
            (Status::Optimal, Some(tolerance)) => format!("MILP tolerance {tolerance:e}"),
            _ => "stopped early: hollow points are not proved, and the optimum lies in the band"
                .into(),
        };
        let chart = Chart {
            heading: "The best value for each budget",
            caption: format!("{} · {note}", self.question),
            axes: ["budget: the most investors", self.question.problem.name()],
            is_minimised: self.question.minimises(),
            samples: samples.collect(),
        };
        chart.svg(&mut writer)
    }
}
