//! A sum as an integer program over binary columns.
//!
//! Column `i` is the action of variable `i`, and the others are functions of the actions. Every
//! row, cuts included, holds for the columns of every allowed profile.

mod certificate;
mod domain;
mod row;
mod steps;

pub(super) use certificate::Certificate;
pub(super) use domain::{Domain, Fixing};
pub(super) use row::{Row, Term};
pub(super) use steps::{Indicator, StepEncoding, Steps};

use crate::engine::search::ScaledObjective;
use crate::model::factors::{Model, Score};
use crate::runtime::{RunControl, Stopped};
use steps::at_most_zero;

pub(super) struct Program {
    pub objective: ScaledObjective,
    /// The rows of the formulation. It is exact, except for rounded weights.
    pub rows: Vec<Row>,
    /// The rows from this index on are left out of the relaxation while cuts are separated.
    pub first_deferred: usize,
    /// One for each factor.
    pub encodings: Vec<StepEncoding>,
    /// For each column, whether the rows link it to the actions, so that branching on it is useful.
    pub is_branching_candidate: Vec<bool>,
}

impl Program {
    /// The program of `model`, whose constant must not be forbidden.
    pub fn new<S: Score>(model: &Model<S>, control: &RunControl) -> Result<Self, Stopped> {
        let mut builder = ProgramBuilder {
            constant: model.constant.clone(),
            scores: Vec::new(),
            rows: Vec::new(),
        };
        builder.scores.resize(model.variables.len(), S::ZERO);
        for (variable, column) in model.variables.iter().zip(0..) {
            builder.add(Indicator::IsNot(column), &variable.entries[0]);
            builder.add(Indicator::Is(column), &variable.entries[1]);
        }
        let (mut encodings, mut is_branching_candidate) =
            (Vec::new(), vec![true; builder.scores.len()]);
        for (index, factor) in model.factors.iter().enumerate() {
            control.check_periodically(index)?;
            let encoding = StepEncoding::new(factor, |increment| {
                builder.scores.push(increment);
                builder.scores.len() as u32 - 1
            });
            for (row, (row_steps, entries)) in
                encoding.steps_by_row.iter().zip(factor.rows()).enumerate()
            {
                is_branching_candidate
                    .extend(row_steps.runs.iter().skip(1).map(|_| !row_steps.is_concave));
                let lowest =
                    row_steps.runs.first().map_or(S::FORBIDDEN, |run| entries[run.first].clone());
                builder.add(Indicator::for_row(factor, row), &lowest);
            }
            builder.rows.extend(encoding.defining_rows());
            encodings.push(encoding);
        }
        let first_deferred = builder.rows.len();
        builder.rows.extend(encodings.iter().filter_map(StepEncoding::deferred_row));
        Ok(Self {
            first_deferred,
            objective: ScaledObjective::new(&builder.constant, &builder.scores),
            rows: builder.rows,
            encodings,
            is_branching_candidate,
        })
    }

    pub fn column_count(&self) -> usize {
        self.objective.gains.len()
    }

    /// The column values of a feasible profile.
    pub fn point_for_profile(&self, actions: &[bool]) -> Vec<f64> {
        let mut point: Vec<f64> = actions.iter().map(|&action| action.into()).collect();
        for StepEncoding { counted, sum, steps_by_row, .. } in &self.encodings {
            let counted_actions = counted.iter().map(|&v| actions[v as usize]);
            let count = match sum {
                Some(sum) => sum.run(sum.level(counted_actions)),
                None => counted_actions.filter(|&invests| invests).count(),
            };
            for Steps { runs, .. } in steps_by_row {
                for run in runs.iter().skip(1) {
                    point.push(runs[0].reached.value(&point) * f64::from(count >= run.first));
                }
            }
        }
        point
    }
}

/// The objective and the rows of a program under construction.
struct ProgramBuilder<S> {
    constant: S,
    scores: Vec<S>,
    rows: Vec<Row>,
}

impl<S: Score> ProgramBuilder<S> {
    /// Adds `entry * indicator` to the objective. A forbidden `entry` adds the row `indicator = 0`.
    fn add(&mut self, indicator: Indicator, entry: &S) {
        match indicator {
            _ if entry.is_forbidden() => self.rows.extend(at_most_zero([(indicator, 1)])),
            Indicator::Always => self.constant = self.constant.plus(entry),
            Indicator::Is(column) => {
                self.scores[column as usize] = self.scores[column as usize].plus(entry)
            }
            Indicator::IsNot(column) => {
                self.constant = self.constant.plus(entry);
                self.scores[column as usize] = self.scores[column as usize].minus(entry);
            }
        }
    }
}
