//! The linear OPB format of the pseudo-Boolean competitions.
//!
//! Not every reader takes negated literals, so `~x` is written as `1 - x`.

use super::dimacs::NOTES;
use super::legend::Legend;
use super::scores::Scores;
use super::signature::Signature;
use super::weighted::Cost;
use crate::model::encode::cnf::{AtLeast, Inequalities, Literal};
use crate::model::factors::{ObjectiveKind, Score};
use crate::runtime::{RunControl, Stopped};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use std::collections::BTreeMap;
use std::io::{self, Write};

/// The width of clasp's coefficients, including the sign bit.
const CLASP_BITS: u64 = 32;

#[derive(Debug)]
pub(super) struct Opb {
    hard: Inequalities,
    cost: Cost,
    /// The greatest cost that a threshold allows.
    max_cost: Option<BigInt>,
}

/// A sum of weighted literals, as coefficients of variables and a constant.
#[derive(Default)]
struct Sum {
    coefficients: BTreeMap<u32, BigInt>,
    constant: BigInt,
}

impl Opb {
    pub fn from_scores<S: Score>(
        scores: &Scores<S>,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let _reservation =
            control.memory.reserve(Cost::estimate_bytes(scores, size_of::<(i128, Literal)>()))?;
        let (cost, hard) = Cost::from_scores(scores, true)?;
        let min_objective = scores
            .min_objective
            .as_ref()
            .filter(|_| scores.model.objective_kind == ObjectiveKind::Sum);
        let opb = Self {
            hard: hard.into_inequalities(),
            max_cost: min_objective.map(|threshold| cost.max_cost(threshold)),
            cost,
        };
        let max_coefficient =
            opb.objective().coefficients.into_values().map(|coefficient| coefficient.abs()).max();
        let norms = opb.constraints().map(|(sum, _)| sum.l1_norm());
        if let Some(bits @ CLASP_BITS..) =
            norms.chain(max_coefficient).map(|norm| norm.bits()).max()
        {
            log::warn!(
                "the coefficients need {} bits, and clasp holds {CLASP_BITS}; use a solver with big \
                 integers, such as RoundingSat or Sat4j, or payoffs with fewer digits",
                bits + 1
            );
        }
        Ok(opb)
    }

    fn objective(&self) -> Sum {
        Sum::from_terms(self.violation_terms())
    }

    fn violation_terms(&self) -> impl Iterator<Item = (BigInt, Literal)> {
        self.cost.soft.iter().map(|clause| (clause.weight.clone(), -clause.literals[0]))
    }

    /// Each constraint as its left-hand side and its lower bound.
    fn constraints(&self) -> impl Iterator<Item = (Sum, BigInt)> {
        let hard = self.hard.rows.iter().map(|AtLeast { terms, least }| {
            (
                Sum::from_terms(terms.iter().map(|&(weight, literal)| (weight.into(), literal))),
                (*least).into(),
            )
        });
        let negated =
            || Sum::from_terms(self.violation_terms().map(|(weight, literal)| (-weight, literal)));
        hard.chain(self.max_cost.iter().map(move |max_cost| (negated(), -max_cost)))
    }

    pub fn write(&self, out: &mut impl Write, legend: &Legend) -> io::Result<()> {
        let Inequalities { variables, rows } = &self.hard;
        let constraints = rows.len() + self.max_cost.iter().len() + Signature::BITS;
        let (variable_count, objective) = (variables + Signature::BITS, self.objective());
        let norms =
            self.constraints().map(|(sum, least)| sum.l1_norm() + (least - sum.constant).abs());
        let bits =
            norms.chain([objective.l1_norm(), 3.into()]).map(|norm| norm.bits()).max().unwrap_or(0);
        // The second star makes the fields of 2024 a comment to clasp 3.3, which rejects them.
        writeln!(
            out,
            "* #variable= {variable_count} #constraint= {constraints} * #equal= 0 intsize= {bits}"
        )?;
        legend.write_heading(out, '*', &NOTES)?;
        legend.write_value(
            out,
            '*',
            &self.cost.formula("objective", objective.constant.clone()),
        )?;
        legend.write_players(out, '*', "x")?;
        if !objective.coefficients.is_empty() {
            out.write_all(b"min: ")?;
            objective.write_terms(out)?;
            writeln!(out, ";")?;
        }
        self.constraints().try_for_each(|(sum, least)| sum.write_at_least(out, least))?;
        let mut signature = legend.signature.literals(*variables);
        signature
            .try_for_each(|bit| Sum::from_terms([(1.into(), bit)]).write_at_least(out, 1.into()))
    }
}

impl Sum {
    fn from_terms(terms: impl IntoIterator<Item = (BigInt, Literal)>) -> Self {
        let mut sum = Self::default();
        for (weight, literal) in terms {
            let coefficient = sum.coefficients.entry(literal.unsigned_abs()).or_default();
            if literal > 0 {
                *coefficient += weight;
            } else {
                *coefficient -= &weight;
                sum.constant += weight;
            }
        }
        sum.coefficients.retain(|_, coefficient| !coefficient.is_zero());
        sum
    }

    /// The sum of its coefficients' magnitudes.
    fn l1_norm(&self) -> BigInt {
        self.coefficients.values().map(BigInt::abs).sum()
    }

    fn write_terms(&self, out: &mut impl Write) -> io::Result<()> {
        let mut terms = self.coefficients.iter();
        terms.try_for_each(|(variable, coefficient)| write!(out, "{coefficient:+} x{variable} "))
    }

    fn write_at_least(&self, out: &mut impl Write, least: BigInt) -> io::Result<()> {
        let rest = least - &self.constant;
        if self.coefficients.is_empty() {
            // A constraint needs a term, so this one is true or false of any variable.
            return writeln!(out, "+1 x1 >= {} ;", if rest > BigInt::ZERO { 2 } else { 0 });
        }
        self.write_terms(out)?;
        writeln!(out, ">= {rest} ;")
    }
}
