//! The MILP of a model, with the objective normalised for floating point.

use crate::game::Number;
use crate::model::encode::linear::{Expression, Linear};
use crate::model::factors::{Model, Score};
use crate::runtime::{MemoryReservation, RunControl, Stopped};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

/// The maximum suboptimality of an "optimal" sum, relative to the range of the objective.
pub(crate) const TOLERANCE: f64 = 1e-7;

/// The approximate memory of a program and of the solver's copies and factorisation. Neither solver
/// reports its own.
const BYTES_PER_ROW_OR_COLUMN: usize = 400;
const BYTES_PER_TERM: usize = 150;

/// A score is `constant + scale * objective`, and differs from `constant` by a multiple of `unit`.
pub(super) struct Program {
    /// Its own objective is replaced by `objective`.
    pub linear: Linear,
    /// A coefficient for each column, the greatest being 1 or -1.
    pub objective: Vec<f64>,
    /// The absolute tolerance on a value of `objective`.
    pub tolerance: f64,
    constant: BigInt,
    scale: BigInt,
    unit: BigInt,
    _reservation: MemoryReservation,
}

impl Program {
    pub fn from_model<S: Score>(model: &Model<S>, control: &RunControl) -> Result<Self, Stopped> {
        let value = |entry: &S| Number::from_big(entry.to_big().into());
        let mut linear = Linear::from_model(model, value, control)?;
        let term_count: usize = linear.rows.iter().map(|row| row.terms.len()).sum();
        let dimension = linear.rows.len() + linear.columns.len();
        let _reservation = control
            .memory
            .reserve(BYTES_PER_ROW_OR_COLUMN * dimension + BYTES_PER_TERM * term_count)?;
        let Expression { terms, constant } = std::mem::take(&mut linear.objective);
        let (mut scale, mut unit) = (BigInt::from(1), BigInt::ZERO);
        for (step, (_, coefficient)) in terms.iter().enumerate() {
            control.check_periodically(step)?;
            let magnitude = to_integer(coefficient).abs();
            unit = if unit.is_zero() { magnitude.clone() } else { unit.gcd(&(&magnitude % &unit)) };
            scale = scale.max(magnitude);
        }
        let (mut objective, mut range) = (vec![0.0; linear.columns.len()], 0.0);
        for (step, (index, coefficient)) in terms.iter().enumerate() {
            control.check_periodically(step)?;
            let column = &linear.columns[*index];
            objective[*index] = ratio(to_integer(coefficient), &scale);
            range += objective[*index].abs() * (&column.upper - &column.lower).to_f64();
        }
        let (constant, unit) = (to_integer(&constant), unit.max(1.into()));
        Ok(Self {
            linear,
            objective,
            tolerance: TOLERANCE * range,
            constant,
            scale,
            unit,
            _reservation,
        })
    }

    /// The value of the objective at `score`.
    pub fn objective_at(&self, score: &impl Score) -> f64 {
        ratio(score.to_big() - &self.constant, &self.scale)
    }

    /// The greatest attainable score whose objective is at most `bound + tolerance`.
    pub fn round_bound_to_score(&self, bound: f64) -> Option<BigInt> {
        let units = BigRational::from_float(bound + self.tolerance)? * &self.scale / &self.unit;
        Some(&self.constant + units.floor().to_integer() * &self.unit)
    }
}

fn to_integer(number: &Number) -> BigInt {
    number.as_small().map_or_else(|| number.to_big().to_integer(), |(n, d)| (n / d).into())
}

fn ratio(numerator: BigInt, denominator: &BigInt) -> f64 {
    BigRational::new_raw(numerator, denominator.clone()).to_f64().unwrap_or(f64::NAN)
}
