//! A question as constraints and soft clauses with integer weights, for WCNF and OPB.

use super::scores::Scores;
use crate::game::Number;
use crate::model::encode::cnf::{PbFormula, SoftClause, UnaryObjective, Weighted};
use crate::model::factors::{ObjectiveKind, Score};
use crate::runtime::{RunControl, Stopped};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// What a solver minimises, and how that gives the question's value.
#[derive(Debug)]
pub(super) struct Cost {
    /// The cost is the sum of the weights of the false ones.
    pub soft: Vec<SoftClause<BigInt>>,
    /// The maximised value at no cost.
    zero_cost_value: Number,
    /// The decrease of that value per unit of cost.
    unit: Number,
    minimises: bool,
}

/// The approximate bytes of a soft clause with its weight and its constraint.
const BYTES_PER_STEP: usize = 200;

impl Cost {
    /// The approximate memory of [`from_scores`](Self::from_scores). Each step between unequal entries of a factor
    /// makes a constraint, which takes `bytes_per_term` for each variable that the factor counts.
    pub fn estimate_bytes<S: Score>(scores: &Scores<S>, bytes_per_term: usize) -> usize {
        let factors = scores.model.factors.iter().map(|factor| {
            let steps = factor.rows().flat_map(|row| row.windows(2));
            let step_count = steps.filter(|pair| pair[0] != pair[1]).count();
            step_count * (BYTES_PER_STEP + bytes_per_term * factor.counted.len())
        });
        factors.sum()
    }

    /// The cost of `scores` with its hard constraints. A sum's `min_objective` is left to the caller.
    pub fn from_scores<S: Score>(
        scores: &Scores<S>,
        as_literals: bool,
    ) -> Result<(Self, PbFormula), Stopped> {
        if let ObjectiveKind::Feasible | ObjectiveKind::Sum = scores.model.objective_kind {
            let mut formula = Weighted::outline(&scores.model, &RunControl::default())?;
            if as_literals {
                formula = formula.with_soft_literals();
            }
            let soft = formula.soft.into_iter().map(|SoftClause { literals, weight }| SoftClause {
                literals,
                weight: scores.value(&weight),
            });
            let cost = Self::with_integer_weights(
                soft.collect(),
                scores.value(&formula.offset),
                scores.minimises(),
            );
            return Ok((cost, formula.hard));
        }
        let UnaryObjective { mut hard, levels, level_literals } =
            UnaryObjective::from_model(&scores.model);
        let levels: Vec<Number> = levels.iter().map(|level| scores.value(level)).collect();
        if let Some(min_objective) = &scores.min_objective
            && let Some(rung) = levels.partition_point(|level| level < min_objective).checked_sub(1)
        {
            hard.require(level_literals.get(rung).copied());
        }
        let step = |(&rung, ends): (_, &[Number])| SoftClause {
            literals: vec![rung],
            weight: &ends[1] - &ends[0],
        };
        let soft = level_literals.iter().zip(levels.windows(2)).map(step).collect();
        let top = levels.last().cloned().unwrap_or(0.into());
        Ok((Self::with_integer_weights(soft, top, scores.minimises()), hard))
    }

    /// Divides the weights by their greatest common divisor, which makes them integers.
    fn with_integer_weights(
        soft: Vec<SoftClause<Number>>,
        zero_cost_value: Number,
        minimises: bool,
    ) -> Self {
        let (mut numerator, mut denominator) = (BigInt::zero(), BigInt::one());
        for weight in soft.iter().map(|clause| clause.weight.to_big()) {
            numerator = numerator.gcd(weight.numer());
            denominator = denominator.lcm(weight.denom());
        }
        let unit = BigRational::new(numerator.max(BigInt::one()), denominator);
        let in_units = |SoftClause { literals, weight }: SoftClause<Number>| SoftClause {
            literals,
            weight: (weight.to_big() / &unit).to_integer(),
        };
        let soft: Vec<_> = soft.into_iter().map(in_units).collect();
        if soft.iter().map(|clause| &clause.weight).sum::<BigInt>() > i64::MAX.into() {
            log::warn!(
                "the exact weights add up to more than 63 bits, which most solvers cannot hold; \
                 use a solver with big integers, or payoffs with fewer digits"
            );
        }
        Self { soft, zero_cost_value, unit: Number::from_big(unit), minimises }
    }

    /// The greatest cost at which the maximised value still reaches `min_objective`.
    pub fn max_cost(&self, min_objective: &Number) -> BigInt {
        ((&self.zero_cost_value - min_objective).to_big() / self.unit.to_big()).floor().to_integer()
    }

    /// The question's value in terms of `objective`, which is the cost less `shift`.
    pub fn formula(&self, objective: &str, shift: BigInt) -> String {
        let Self { zero_cost_value, unit, .. } = self;
        let origin = zero_cost_value - &(unit * &Number::from_big(shift.into()));
        match self.minimises {
            true => format!("{} + {unit} * {objective}", -&origin),
            false => format!("{origin} - {unit} * {objective}"),
        }
    }
}
