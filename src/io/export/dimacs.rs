//! DIMACS CNF.

use super::legend::Legend;
use super::scores::Scores;
use super::signature::Signature;
use crate::model::encode::cnf::{Cnf, Literal};
use crate::model::factors::{Model, Score};
use crate::runtime::{RunControl, Stopped};
use std::io::{self, Write};

pub(super) const NOTES: [&str; 2] = [
    "The variables listed here are true for the players who invest.",
    "The last 32 are a checksum of the game, and the rest are auxiliary.",
];

/// Keeps the lines of the projection set as short as other comments.
const PROJECTED_VARIABLES_PER_LINE: usize = 20;

/// The clauses of a question.
#[derive(Debug)]
pub(crate) struct Formula {
    cnf: Cnf,
    selector_clauses: Vec<Vec<Literal>>,
    player_count: usize,
}

impl Formula {
    /// Satisfied by the profiles that `scores` allows. `min_objective` may be set only if the
    /// objective is the greatest entry.
    pub fn from_scores<S: Score>(
        scores: &Scores<S>,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let (model, player_count) = (&scores.model, scores.model.variables.len());
        let mut required: Model<i64> = model.to_feasibility(|_| true);
        let Some(min_objective) = &scores.min_objective else {
            return Ok(Self {
                cnf: Cnf::from_model(&required, control)?,
                selector_clauses: Vec::new(),
                player_count,
            });
        };
        let meets_threshold = |entry: &S| {
            *entry != model.objective_kind.neutral() && scores.value(entry) >= *min_objective
        };
        required.factors.extend(model.to_feasibility(meets_threshold).factors);
        let (cnf, selectors) = Cnf::with_selectors(&required, control)?;
        let (all, any) = selectors.split_at(model.factors.len());
        Ok(Self {
            cnf,
            selector_clauses: all.chunks(1).chain([any]).map(<[_]>::to_vec).collect(),
            player_count,
        })
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Literal]> {
        self.cnf.clauses().chain(self.selector_clauses.iter().map(Vec::as_slice))
    }

    pub(super) fn write(&self, out: &mut impl Write, legend: &Legend) -> io::Result<()> {
        legend.write_heading(out, 'c', &NOTES)?;
        legend.write_players(out, 'c', "")?;
        let (variables, clauses) = (self.cnf.variables(), self.clauses().count());
        writeln!(out, "p cnf {} {}", variables + Signature::BITS, clauses + Signature::BITS)?;
        self.write_projection(out)?;
        self.clauses().try_for_each(|clause| write_clause(out, clause))?;
        legend.signature.literals(variables).try_for_each(|literal| writeln!(out, "{literal} 0"))
    }

    /// Declares the players as the projection set, in the syntax of the Model Counting Competition.
    fn write_projection(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "c t pmc")?;
        let player_count: Vec<Literal> = (1..=self.player_count as Literal).collect();
        let empty_line = player_count.is_empty().then_some(&[][..]);
        player_count.chunks(PROJECTED_VARIABLES_PER_LINE).chain(empty_line).try_for_each(|line| {
            out.write_all(b"c p show ")?;
            write_clause(out, line)
        })
    }
}

pub(super) fn write_clause(out: &mut impl Write, clause: &[Literal]) -> io::Result<()> {
    clause.iter().try_for_each(|literal| write!(out, "{literal} "))?;
    out.write_all(b"0\n")
}
