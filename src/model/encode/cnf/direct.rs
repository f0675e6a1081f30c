//! Direct encoding without auxiliary variables: one clause for each minimal partial assignment that
//! forces the count into a forbidden interval.

use super::formula::{Cnf, ForbiddenInterval, Literal};
use super::tuning::{MAX_DIRECT_LITERALS, MAX_DIRECT_LITERALS_PER_INPUT};
use std::ops::RangeInclusive;

/// Whether the direct encoding of `counts` is no larger than a counter over the inputs.
pub(super) fn is_small(inputs: usize, counts: &RangeInclusive<usize>) -> bool {
    let (ones, zeros) = (*counts.start(), inputs - counts.end());
    // Truncating the product at 40 terms is safe: it is then far above the threshold.
    let choose = |n: usize, k: usize| {
        (0..k.min(n - k).min(40)).fold(1.0, |ways, i| ways * (n - i) as f64 / (i + 1) as f64)
    };
    let literals = choose(inputs, ones) * choose(inputs - ones, zeros) * (ones + zeros) as f64;
    literals <= (MAX_DIRECT_LITERALS_PER_INPUT * inputs).max(MAX_DIRECT_LITERALS) as f64
}

/// The count lies in `low..=high` if and only if some `low` inputs are true and some `n - high` are
/// false.
pub(super) fn forbid(cnf: &mut Cnf, inputs: &[Literal], interval: &ForbiddenInterval) {
    let (ones, zeros) = (*interval.counts.start(), inputs.len() - interval.counts.end());
    for_each_subset(inputs.len(), ones, |true_inputs| {
        let rest = (0..inputs.len()).filter(|index| true_inputs.binary_search(index).is_err());
        let rest: Vec<_> = if zeros == 0 { Vec::new() } else { rest.collect() };
        for_each_subset(rest.len(), zeros, |false_inputs| {
            let true_inputs = true_inputs.iter().map(|&index| -inputs[index]);
            let false_inputs = false_inputs.iter().map(|&index| inputs[rest[index]]);
            cnf.add(interval.unless.iter().copied().chain(true_inputs).chain(false_inputs));
        });
    });
}

/// Visits each sorted subset of `0..universe` with `size` elements.
fn for_each_subset(universe: usize, size: usize, mut visit: impl FnMut(&[usize])) {
    let mut subset: Vec<_> = (0..size).collect();
    loop {
        visit(&subset);
        let Some(index) = (0..size).rfind(|&index| subset[index] < universe - size + index) else {
            return;
        };
        let next = subset[index] + 1;
        subset[index..].iter_mut().zip(next..).for_each(|(slot, value)| *slot = value);
    }
}
