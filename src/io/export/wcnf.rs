//! Weighted CNF, in the format that the MaxSAT Evaluations have used since 2022.

use super::dimacs::{NOTES, write_clause};
use super::legend::Legend;
use super::scores::Scores;
use super::weighted::Cost;
use crate::model::encode::cnf::Cnf;
use crate::model::factors::Score;
use crate::runtime::{RunControl, Stopped};
use std::io::{self, Write};

#[derive(Debug)]
pub(super) struct Wcnf {
    hard: Cnf,
    cost: Cost,
}

impl Wcnf {
    pub fn from_scores<S: Score>(
        scores: &Scores<S>,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let _reservation = control.memory.reserve(Cost::estimate_bytes(scores, 0))?;
        let (cost, hard) = Cost::from_scores(scores, false)?;
        Ok(Self { hard: hard.into_cnf(control)?, cost })
    }

    pub fn write(&self, out: &mut impl Write, legend: &Legend) -> io::Result<()> {
        legend.write_heading(out, 'c', &NOTES)?;
        legend.write_value(out, 'c', &self.cost.formula("cost", 0.into()))?;
        legend.write_players(out, 'c', "")?;
        for clause in self.hard.clauses() {
            out.write_all(b"h ")?;
            write_clause(out, clause)?;
        }
        for clause in &self.cost.soft {
            write!(out, "{} ", clause.weight)?;
            write_clause(out, &clause.literals)?;
        }
        let mut signature = legend.signature.literals(self.hard.variables());
        signature.try_for_each(|literal| writeln!(out, "h {literal} 0"))
    }
}
