//! A linear program in the restricted form that every reader of LP and MPS files accepts.
//!
//! GLPK takes no constant in the objective, no empty row and no program without rows. One last
//! column, fixed at 1 by a row of its own, fills all three gaps, and its name is the signature.

use super::scores::Scores;
use crate::game::Number;
use crate::model::encode::linear::{Column, Linear, Role, Row};
use crate::model::factors::Score;
use crate::runtime::error::{Error, Result};
use crate::runtime::{RunControl, Stopped};

pub(super) const NOTES: [&str; 2] = [
    "The x columns are 1 for the players who invest; comments below name them.",
    "The last is fixed at 1 and named by a checksum of the game, and the rest are auxiliary.",
];

#[derive(Debug)]
pub(super) struct Program {
    pub minimises: bool,
    pub columns: Vec<Column>,
    /// A coefficient for every column, since CBC takes none that is only declared.
    pub objective: Vec<Number>,
    pub rows: Vec<Row>,
}

impl Program {
    pub fn from_scores<S: Score>(
        scores: &Scores<S>,
        control: &RunControl,
    ) -> std::result::Result<Self, Stopped> {
        let mut linear = Linear::from_model(&scores.model, |entry| scores.value(entry), control)?;
        if let Some(min_objective) = &scores.min_objective {
            linear.require_objective(min_objective);
        }
        let minimises = scores.minimises();
        let signed = linear.objective.times(if minimises { -1 } else { 1 });
        let (mut columns, mut rows) = (linear.columns, linear.rows);
        let mut objective = vec![Number::from(0); columns.len()];
        signed.terms.into_iter().for_each(|(column, coefficient)| objective[column] = coefficient);
        objective.push(signed.constant);
        rows.iter_mut().for_each(|row| drop_negligible_terms(row, &columns));
        let one = (columns.len(), Number::from(1));
        columns.push(Column { role: Role::One, lower: 1.into(), upper: 1.into() });
        // An empty row remains only if it is infeasible, as its replacement is.
        for row in rows.iter_mut().filter(|row| row.terms.is_empty()) {
            *row = Row { terms: vec![one.clone()], is_equality: false, limit: 0.into() };
        }
        rows.push(Row { terms: vec![one], is_equality: true, limit: 1.into() });
        Ok(Self { minimises, columns, objective, rows })
    }

    /// Rejects numbers that solvers would take for infinite.
    pub fn check_magnitudes(&self) -> Result<()> {
        const TOO_LARGE: f64 = 1e15;
        let bounds = self.columns.iter().flat_map(|column| [&column.lower, &column.upper]);
        let rows = self.rows.iter();
        let in_rows = rows.flat_map(|row| row.terms.iter().map(|(_, c)| c).chain([&row.limit]));
        match bounds.chain(&self.objective).chain(in_rows).all(|n| n.to_f64().abs() < TOO_LARGE) {
            true => Ok(()),
            false => Err(Error::input(format!(
                "the program needs numbers of {TOO_LARGE:e} or more, which MILP solvers reject or \
                 misread; scale the payoffs down, or export WCNF or OPB"
            ))),
        }
    }

    /// A name for each column, with `last` for the fixed one. Players' ids stay out of them.
    pub fn names(&self, last: &str) -> Vec<String> {
        let name = |(column, number): (&Column, usize)| match column.role {
            Role::Action => format!("x{number}"),
            Role::Reached => format!("z{number}"),
            Role::Carry => format!("u{number}"),
            Role::Implied => format!("v{number}"),
            Role::Step => format!("d{number}"),
            Role::Pick => format!("w{number}"),
            Role::Level => "t".into(),
            Role::One => last.into(),
        };
        self.columns.iter().zip(1..).map(name).collect()
    }
}

/// Drops the terms that are far too small for a solver to honour beside the others in `row`. They
/// would still upset its scaling, and GLPK then returns wrong optima.
fn drop_negligible_terms(row: &mut Row, columns: &[Column]) {
    const MIN_RELATIVE_MAGNITUDE: f64 = 1e-11;
    let max_magnitude = |(column, coefficient): &(usize, Number)| {
        let Column { lower, upper, .. } = &columns[*column];
        coefficient.to_f64().abs() * lower.to_f64().abs().max(upper.to_f64().abs())
    };
    let cutoff = MIN_RELATIVE_MAGNITUDE * row.terms.iter().map(max_magnitude).fold(0.0, f64::max);
    row.terms.retain(|term| columns[term.0].role == Role::Level || max_magnitude(term) >= cutoff);
}

/// `number` as it is if that is a short decimal, and otherwise as the nearest `f64`.
pub(super) fn format_coefficient(number: &Number) -> String {
    let exact = number.to_string();
    if exact.len() <= 20 && !exact.contains('/') { exact } else { format!("{:e}", number.to_f64()) }
}
