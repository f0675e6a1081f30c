//! Scales the rational numbers of a game to integers.

use super::Score;
use crate::game::Number;
use crate::runtime::{RunControl, Stopped};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

/// The least common denominator of a game's costs and benefits.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    denominator: BigInt,
    small_denominator: Option<i64>,
    /// An upper bound on the bit length of any scaled sum of payoffs.
    pub bits: u64,
}

impl Scale {
    /// Computes the scale from the benefits and costs of each player.
    pub fn new(
        players: impl Iterator<Item = impl Iterator<Item = Number>>,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let mut scale = Self { denominator: BigInt::one(), small_denominator: Some(1), bits: 0 };
        let mut total = 0u128;
        let mut big_total = BigInt::ZERO;
        for (player, numbers) in players.enumerate() {
            control.check_periodically(player)?;
            let (mut least, mut greatest) = (Number::from(0), Number::from(0));
            for number in numbers {
                scale.include(&number);
                if number < least {
                    least = number;
                } else if number > greatest {
                    greatest = number;
                }
            }
            // A payoff is a benefit minus a cost, so its magnitude is at most this span.
            let span = &greatest - &least;
            match span.as_small() {
                Some((n, d)) => total += (n / d) as u128 + 1,
                None => big_total += span.to_big().ceil().to_integer(),
            }
        }
        scale.bits = ((big_total + total) * &scale.denominator).abs().bits();
        Ok(scale)
    }

    fn include(&mut self, number: &Number) {
        let small = number.as_small();
        if small.zip(self.small_denominator).is_some_and(|((_, d), all)| all % d == 0) {
            return;
        }
        let denominator = small.map_or_else(|| number.to_big().denom().clone(), |(_, d)| d.into());
        if !self.denominator.is_multiple_of(&denominator) {
            self.denominator = self.denominator.lcm(&denominator);
            self.small_denominator = self.denominator.to_i64();
        }
    }

    /// Scales `number`, which must be an integer combination of the game's numbers.
    pub fn units<S: Score>(&self, number: &Number) -> S {
        match number.as_small().zip(self.small_denominator) {
            Some(((n, d), all)) if all % d == 0 => {
                S::from_i128(i128::from(n) * i128::from(all / d))
            }
            _ => {
                let number = number.to_big();
                S::from_big(number.numer() * (&self.denominator / number.denom()))
            }
        }
    }

    /// Scales an arbitrary `number`, rounding down.
    pub fn floor_units<S: Score>(&self, number: &Number) -> S {
        S::from_big((number.to_big() * &self.denominator).floor().to_integer())
    }

    pub fn value(&self, units: &impl Score) -> Number {
        let units = units.to_big();
        match units.to_i128().zip(self.small_denominator) {
            Some((units, all)) => Number::ratio(units, all.into()),
            None => Number::big_ratio(&units, &self.denominator),
        }
    }
}
