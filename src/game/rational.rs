//! Arithmetic on big rationals in lowest terms, for the numbers that exceed machine words.
//!
//! The operators of `BigRational` reduce each result by a binary GCD that allocates at every bit.
//! These take the GCD of smaller operands (Knuth, *The Art of Computer Programming*, vol. 2, 4.5.1).

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

/// Euclid's algorithm, until both operands fit a machine word.
fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (mut a, mut b) = (a.magnitude().clone(), b.magnitude().clone());
    while !b.is_zero() {
        if let Some((a, b)) = a.to_u128().zip(b.to_u128()) {
            return a.gcd(&b).into();
        }
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    a.into()
}

/// `numerator / denominator` in lowest terms, for a positive denominator.
pub(super) fn reduce(numerator: &BigInt, denominator: &BigInt) -> BigRational {
    let common_factor = gcd(numerator, denominator);
    BigRational::new_raw(numerator / &common_factor, denominator / common_factor)
}

pub(super) fn add(a: &BigRational, b: &BigRational) -> BigRational {
    let shared = gcd(a.denom(), b.denom());
    let (a_cofactor, b_cofactor) = (a.denom() / &shared, b.denom() / &shared);
    // Only a factor of `shared` can cancel.
    let (numerator, shared) =
        reduce(&(a.numer() * &b_cofactor + b.numer() * &a_cofactor), &shared).into_raw();
    BigRational::new_raw(numerator, shared * a_cofactor * b_cofactor)
}

pub(super) fn multiply(a: &BigRational, b: &BigRational) -> BigRational {
    let (first, second) = (reduce(a.numer(), b.denom()), reduce(b.numer(), a.denom()));
    BigRational::new_raw(first.numer() * second.numer(), first.denom() * second.denom())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_all;
    use proptest::collection::vec;
    use proptest::prelude::*;

    /// Products of up to 300 bits, which often share large factors.
    fn products() -> impl Strategy<Value = BigInt> {
        let factor = prop::sample::select(vec![2, 3, 10, 1 << 40, 999_999_999_989, u64::MAX]);
        vec(factor, 0..6).prop_map(|factors| factors.into_iter().map(BigInt::from).product())
    }

    #[test]
    fn results_equal_those_of_the_library_in_lowest_terms() {
        let rationals = || {
            (-2..3, products(), products())
                .prop_map(|(sign, above, below)| BigRational::new(above * sign, below))
        };
        for_all(3000, (rationals(), rationals()), |(a, b)| {
            assert_eq!(add(&a, &b).into_raw(), (&a + &b).into_raw());
            assert_eq!(add(&a, &-&a).into_raw(), (0.into(), 1.into()));
            assert_eq!(multiply(&a, &b).into_raw(), (&a * &b).into_raw());
        });
    }
}
