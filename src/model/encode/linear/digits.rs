//! Splits a row with large integer coefficients into one row for each digit, linked by carries.
//!
//! A floating-point solver cannot distinguish two 17-digit sums, but satisfies each of these rows
//! exactly.

use super::{Expression, Linear, Role};
use crate::game::Number;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

/// The integrality tolerance is 1e-6, so with coefficients below 2^10 the error stays far below 1.
const DIGIT_BITS: u64 = 10;
/// A row whose coefficients have at most this many bits is not split.
pub(super) const MAX_UNSPLIT_BITS: u64 = 14;

impl Linear {
    /// Requires `left <= right`. All columns must be binary and all coefficients integers.
    pub(super) fn exactly_at_most(&mut self, left: &Expression, right: &Expression) {
        let Expression { terms, constant } = right.minus(left).merged();
        let mut terms =
            Vec::from_iter(terms.iter().map(|(column, value)| (*column, value.numerator())));
        if terms.iter().all(|(_, coefficient)| coefficient.bits() <= MAX_UNSPLIT_BITS) {
            return self.at_most(left, right);
        }
        let (base, mut constant) = (BigInt::from(1 << DIGIT_BITS), constant.numerator());
        let to_number = |value: &BigInt| Number::from_big(value.clone().into());
        let (mut carry, mut max_carry) = (Expression::default(), 0);
        // Invariant: the remaining high digits plus the carry must be nonnegative.
        while terms.iter().any(|(_, coefficient)| coefficient.abs() >= base) {
            let (mut digits, mut max_sum) = (carry, max_carry);
            for (column, coefficient) in terms
                .iter_mut()
                .map(|term| (Some(term.0), &mut term.1))
                .chain([(None, &mut constant)])
            {
                let digit;
                (*coefficient, digit) = coefficient.div_mod_floor(&base);
                max_sum += digit.to_i64().unwrap_or(0);
                digits.add(
                    to_number(&digit),
                    &column.map_or(Expression::constant(1), |index| Expression::sum([index])),
                );
            }
            let bits = (max_sum >> DIGIT_BITS).checked_ilog2().map_or(0, |highest| highest + 1);
            (carry, max_carry) = (Expression::default(), max_sum >> DIGIT_BITS);
            (0..bits).for_each(|bit| carry.add(1 << bit, &self.unit_column(Role::Carry)));
            self.at_most(&carry.times(1 << DIGIT_BITS), &digits);
        }
        let terms =
            terms.iter().map(|(column, coefficient)| (*column, to_number(coefficient))).collect();
        carry.add(1, &Expression { terms, constant: to_number(&constant) });
        self.at_most(&Expression::default(), &carry);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_all;
    use proptest::prelude::*;

    #[test]
    fn some_carries_satisfy_the_rows_exactly_if_the_sum_is_reached() {
        let rows = (prop::array::uniform3(-1i64 << 25..1 << 25), 0..8usize, -1..=1i64);
        for_all(40, rows, |(weights, subset, offset)| {
            let sum = |bits: usize| {
                (0..3)
                    .map(|position| weights[position] * (bits >> position & 1) as i64)
                    .sum::<i64>()
            };
            let (mut linear, mut right) = (Linear::default(), Expression::default());
            weights.iter().for_each(|&weight| right.add(weight, &linear.unit_column(Role::Action)));
            linear.exactly_at_most(&Expression::constant(sum(subset) + offset), &right);
            let holds = |bits: usize| {
                linear.rows.iter().all(|row| {
                    let chosen = row.terms.iter().filter(|term| bits >> term.0 & 1 == 1);
                    chosen.map(|term| &term.1).sum::<Number>() <= row.limit
                })
            };
            for actions in 0..8 {
                let mut carries = 0..1 << (linear.columns.len() - 3);
                assert_eq!(
                    carries.any(|bits| holds(bits << 3 | actions)),
                    sum(actions) >= sum(subset) + offset
                );
            }
        });
    }
}
