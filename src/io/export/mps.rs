//! The free MPS format.
//!
//! It has no agreed way to say "maximise": GLPK rejects an `OBJSENSE` section and CBC ignores it.

use super::legend::Legend;
use super::program::{NOTES, Program, format_coefficient};
use super::signature::Signature;
use crate::game::question::by_name;
use std::io::{self, Write};

/// How an MPS file says that its objective is to be maximised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MpsSense {
    /// Only in a comment, so every solver minimises unless it is told otherwise.
    Comment,
    /// By an `OBJSENSE` section, which HiGHS, SCIP and Gurobi obey. CBC 2.10 ignores it, and
    /// GLPK 5.0 rejects it.
    Objsense,
    /// By minimising the negation, which suits every solver. The optimum has the opposite sign.
    #[default]
    Negate,
}

impl MpsSense {
    pub(crate) const ALL: [Self; 3] = [Self::Negate, Self::Objsense, Self::Comment];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Comment => "comment",
            Self::Objsense => "objsense",
            Self::Negate => "negate",
        }
    }
}

impl std::str::FromStr for MpsSense {
    type Err = crate::runtime::error::Error;

    fn from_str(name: &str) -> crate::runtime::error::Result<Self> {
        by_name("MPS sense", name, Self::ALL, Self::name)
    }
}

pub(super) fn write(
    out: &mut impl Write,
    program: &Program,
    legend: &Legend,
    sense: MpsSense,
) -> io::Result<()> {
    let sense = Some(sense).filter(|_| !program.minimises);
    let mut last_column = legend.signature.column();
    if sense == Some(MpsSense::Comment) {
        writeln!(
            out,
            "* MAXIMIZE: tell the solver so, as in `cbc FILE max solve`, `glpsol --max`."
        )?;
    } else if sense == Some(MpsSense::Negate) {
        writeln!(out, "* NEGATED: minimise this objective; the value is minus its optimum.")?;
        last_column += Signature::NEGATED_SUFFIX;
    }
    legend.write_heading(out, '*', &NOTES)?;
    legend.write_players(out, '*', "x")?;
    // Without the word FREE, CBC reads some short lines by position.
    writeln!(out, "NAME bnpg FREE")?;
    if sense == Some(MpsSense::Objsense) {
        writeln!(out, "OBJSENSE\n    MAX")?;
    }
    writeln!(out, "ROWS\n N value")?;
    let mut entries = vec![Vec::new(); program.columns.len()];
    for (row, number) in program.rows.iter().zip(1..) {
        writeln!(out, " {} r{number}", if row.is_equality { 'E' } else { 'L' })?;
        row.terms
            .iter()
            .for_each(|(column, coefficient)| entries[*column].push((number, coefficient)));
    }
    writeln!(out, "COLUMNS")?;
    let (names, mut in_integers) = (program.names(&last_column), false);
    // The last column is continuous, so every run of integers is closed.
    for (index, (column, name)) in program.columns.iter().zip(&names).enumerate() {
        if column.role.is_binary() != in_integers {
            in_integers = !in_integers;
            writeln!(
                out,
                " m{index} 'MARKER' '{}'",
                if in_integers { "INTORG" } else { "INTEND" }
            )?;
        }
        let objective_coefficient = &program.objective[index];
        let objective_coefficient = if sense == Some(MpsSense::Negate) {
            &-objective_coefficient
        } else {
            objective_coefficient
        };
        writeln!(out, " {name} value {}", format_coefficient(objective_coefficient))?;
        for (number, coefficient) in &entries[index] {
            writeln!(out, " {name} r{number} {}", format_coefficient(coefficient))?;
        }
    }
    writeln!(out, "RHS")?;
    for (row, number) in program.rows.iter().zip(1..).filter(|(row, _)| row.limit != 0.into()) {
        writeln!(out, " rhs r{number} {}", format_coefficient(&row.limit))?;
    }
    writeln!(out, "BOUNDS")?;
    for (column, name) in program.columns.iter().zip(&names) {
        if column.lower != 0.into() {
            writeln!(out, " LO bound {name} {}", format_coefficient(&column.lower))?;
        }
        writeln!(out, " UP bound {name} {}", format_coefficient(&column.upper))?;
    }
    writeln!(out, "ENDATA")
}
