//! Adder network encoding (Eén and Sörensson, "Translating pseudo-Boolean constraints into SAT",
//! 2006).
//!
//! A full adder replaces three bits of one significance by a sum bit and a carry bit. The network
//! propagates less than a totalizer, but has linear size. A weighted input enters the column of each
//! set bit of its weight.

use super::formula::{Cnf, ForbiddenLevels, Literal};
use std::collections::VecDeque;

/// Splits each interval into aligned power-of-two blocks. The sums in a block share their high bits,
/// so one clause forbids the block.
pub(super) fn forbid(cnf: &mut Cnf, inputs: &[(i128, Literal)], intervals: &[ForbiddenLevels]) {
    let bits = encode_sum(cnf, inputs);
    for interval in intervals {
        let mut start = *interval.levels.start();
        while start <= *interval.levels.end() {
            let low_bits = start.trailing_zeros().min((interval.levels.end() + 1 - start).ilog2());
            let differs =
                |(index, &bit): (usize, &Literal)| if start >> index & 1 == 1 { -bit } else { bit };
            let high_bits = bits.iter().enumerate().skip(low_bits as usize).map(differs);
            cnf.add(interval.unless.iter().copied().chain(high_bits));
            start += 1 << low_bits;
        }
    }
}

/// Encodes the total weight of the true inputs in binary, least significant bit first.
fn encode_sum(cnf: &mut Cnf, inputs: &[(i128, Literal)]) -> Vec<Literal> {
    let total: i128 = inputs.iter().map(|&(weight, _)| weight).sum();
    let (mut bits, mut column) = (Vec::new(), VecDeque::new());
    while total >> bits.len() > 0 {
        column.extend(
            inputs.iter().filter(|input| input.0 >> bits.len() & 1 == 1).map(|input| input.1),
        );
        if column.is_empty() {
            let false_literal = cnf.new_variable();
            cnf.add([-false_literal]);
            column.push_back(false_literal);
        }
        let mut carries = VecDeque::new();
        while column.len() > 1 {
            let terms: Vec<_> = column.drain(..column.len().min(3)).collect();
            let (low, carry) = (cnf.new_variable(), cnf.new_variable());
            for values in 0..1u32 << terms.len() {
                let unless =
                    terms.iter().zip(0..).map(|(&t, index)| [t, -t][values as usize >> index & 1]);
                let total = values.count_ones();
                cnf.add(unless.clone().chain([if total % 2 == 1 { low } else { -low }]));
                cnf.add(unless.chain([if total >= 2 { carry } else { -carry }]));
            }
            column.push_back(low);
            carries.push_back(carry);
        }
        bits.push(column[0]);
        column = carries;
    }
    bits
}
