//! The CPLEX LP format.

use super::legend::Legend;
use super::program::{NOTES, Program, format_coefficient};
use crate::game::Number;
use std::io::{self, Write};

/// Keeps lines far below the 255 characters that readers allow.
const TERMS_PER_LINE: usize = 5;

pub(super) fn write(out: &mut impl Write, program: &Program, legend: &Legend) -> io::Result<()> {
    legend.write_heading(out, '\\', &NOTES)?;
    let names = program.names(&legend.signature.column());
    let term = |column: usize, coefficient: &Number| {
        let digits = format_coefficient(coefficient);
        match digits.strip_prefix('-').map_or(('+', &*digits), |size| ('-', size)) {
            (sign, "1") => format!("{sign} {}", names[column]),
            (sign, size) => format!("{sign} {size} {}", names[column]),
        }
    };
    write!(out, "{}\n value:", if program.minimises { "Minimize" } else { "Maximize" })?;
    write_wrapped(
        out,
        program.objective.iter().enumerate().map(|(index, coefficient)| term(index, coefficient)),
    )?;
    writeln!(out, "\nSubject To")?;
    for (row, number) in program.rows.iter().zip(1..) {
        write!(out, " r{number}:")?;
        write_wrapped(out, row.terms.iter().map(|(index, coefficient)| term(*index, coefficient)))?;
        writeln!(
            out,
            " {} {}",
            if row.is_equality { "=" } else { "<=" },
            format_coefficient(&row.limit)
        )?;
    }
    let (binary, continuous): (Vec<_>, Vec<_>) =
        program.columns.iter().zip(&names).partition(|(column, _)| column.role.is_binary());
    writeln!(out, "Bounds")?;
    for (column, name) in continuous {
        writeln!(
            out,
            " {} <= {name} <= {}",
            format_coefficient(&column.lower),
            format_coefficient(&column.upper)
        )?;
    }
    if !binary.is_empty() {
        writeln!(out, "Binaries")?;
        write_wrapped(out, binary.into_iter().map(|(_, name)| name.clone()))?;
        writeln!(out)?;
    }
    writeln!(out, "End")?;
    // Anywhere before the end, a run of 200,000 comments crashes CBC.
    legend.write_players(out, '\\', "x")
}

fn write_wrapped(out: &mut impl Write, words: impl Iterator<Item = String>) -> io::Result<()> {
    words.enumerate().try_for_each(|(index, word)| {
        let gap = if index > 0 && index % TERMS_PER_LINE == 0 { "\n " } else { " " };
        write!(out, "{gap}{word}")
    })
}
