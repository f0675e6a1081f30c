//! An arbitrary-precision count for each state of a level and each number of investors.
//!
//! A level may have millions of states, so the counts share one allocation and one limb count.

use super::diagram::DEAD;
use crate::runtime::{MemoryReservation, RunControl, Stopped};
use num_bigint::BigUint;
use std::ops::Range;

pub(super) struct CountTable {
    /// The smallest range that contains each number of investors with a nonzero count.
    pub investors: Range<usize>,
    /// An upper bound on the bit length of every count.
    pub bits: usize,
    /// The numbers of investors for which storage is allocated.
    stored: Range<usize>,
    limbs: usize,
    words: Vec<u64>,
    _reservation: MemoryReservation,
}

impl CountTable {
    /// A table of zeros that can hold counts of `bits` bits.
    pub fn new(
        states: usize,
        investors: Range<usize>,
        bits: usize,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let investors = if investors.is_empty() { 0..0 } else { investors };
        let limbs = bits.div_ceil(64).max(1);
        let words = states.saturating_mul(investors.len() * limbs);
        let _reservation =
            control.memory.reserve(words.saturating_mul(8).saturating_add(size_of::<Self>()))?;
        let (stored, words) = (investors.clone(), vec![0; words]);
        Ok(Self { investors, bits, stored, limbs, words, _reservation })
    }

    /// A table of ones.
    pub fn ones(
        states: usize,
        investors: Range<usize>,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let mut ones = Self::new(states, investors, 1, control)?;
        ones.words.fill(1);
        Ok(ones)
    }

    /// For each state, two to the power of its exponent.
    pub fn powers_of_two(exponents: &[u32], control: &RunControl) -> Result<Self, Stopped> {
        let bits = exponents.iter().max().map_or(0, |&max| max as usize + 1);
        let mut powers = Self::new(exponents.len(), 0..1, bits, control)?;
        for (limbs, &exponent) in powers.words.chunks_exact_mut(powers.limbs).zip(exponents) {
            super::bits::insert(limbs, exponent as usize);
        }
        Ok(powers)
    }

    #[inline]
    fn start(&self, state: u32, investors: usize) -> usize {
        (state as usize * self.stored.len() + investors - self.stored.start) * self.limbs
    }

    /// The limbs of a count, without leading zeros.
    #[inline]
    pub fn get(&self, state: u32, investors: usize) -> &[u64] {
        if !self.investors.contains(&investors) {
            return &[];
        }
        let limbs = &self.words[self.start(state, investors)..][..self.bits.div_ceil(64)];
        &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
    }

    /// Whether a count is nonzero.
    #[inline]
    pub fn is_nonzero(&self, state: u32, investors: usize) -> bool {
        let limbs = || &self.words[self.start(state, investors)..][..self.limbs];
        self.investors.contains(&investors) && limbs().iter().any(|&limb| limb != 0)
    }

    /// Replaces each nonzero count by 1.
    pub fn into_support(mut self) -> Self {
        for limbs in self.words.chunks_exact_mut(self.limbs) {
            let is_positive = limbs.iter().any(|&limb| limb != 0);
            limbs.fill(0);
            limbs[0] = is_positive.into();
        }
        self
    }

    /// The nonzero counts of `state`, each with its number of investors.
    #[inline]
    pub fn terms(&self, state: u32) -> impl Iterator<Item = (usize, &[u64])> {
        let all =
            self.investors.clone().map(move |investors| (investors, self.get(state, investors)));
        all.filter(|(_, limbs)| !limbs.is_empty())
    }

    pub fn to_biguint(&self, state: u32, investors: usize) -> BigUint {
        let halves =
            self.get(state, investors).iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]);
        BigUint::new(halves.collect())
    }

    /// Adds `a * b` to a count. Does nothing if `investors` is outside the stored range.
    #[inline]
    pub fn add_product(&mut self, state: u32, investors: usize, a: &[u64], b: &[u64]) {
        if !self.stored.contains(&investors) {
            return;
        }
        let start = self.start(state, investors);
        let sum = &mut self.words[start..start + self.limbs];
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        for (shift, &factor) in short.iter().enumerate() {
            let (low, high) = sum[shift..].split_at_mut(long.len());
            let mut carry = 0;
            for (limb, &other) in low.iter_mut().zip(long) {
                let total = u128::from(factor) * u128::from(other) + u128::from(*limb) + carry;
                (*limb, carry) = (total as u64, total >> 64);
            }
            for limb in high {
                if carry == 0 {
                    break;
                }
                let total = u128::from(*limb) + carry;
                (*limb, carry) = (total as u64, total >> 64);
            }
            assert!(
                carry == 0,
                "the count of state {state} with {investors} investors overflows its limbs"
            );
        }
    }

    /// The counts of the source states of `arcs`, in the common case of single-word counts that do
    /// not track investors. Several times faster than `add_product`.
    pub fn sum_single_words(
        &self,
        arcs: &[u32],
        control: &RunControl,
    ) -> Result<Option<Self>, Stopped> {
        if self.bits >= 64 || self.stored != (0..1) {
            return Ok(None);
        }
        control.add_ticks(2 * arcs.len())?;
        let mut sums = Self::new(arcs.len() / 2, 0..1, self.bits + 1, control)?;
        let count_at =
            |end: u32| if end == DEAD { 0 } else { self.words[end as usize * self.limbs] };
        for (sum, targets) in sums.words.iter_mut().zip(arcs.chunks_exact(2)) {
            *sum = count_at(targets[0]) + count_at(targets[1]);
        }
        Ok(Some(sums))
    }

    /// Shrinks `investors` and `bits` to fit the actual counts.
    pub fn trim(mut self) -> Self {
        let mut union = vec![0; self.stored.len() * self.limbs];
        for state in self.words.chunks_exact(union.len().max(1)) {
            super::bits::union_with(&mut union, state);
        }
        let bits = |limbs: &[u64]| {
            let top = limbs.iter().rposition(|&limb| limb != 0);
            top.map_or(0, |top| 64 * top + limbs[top].ilog2() as usize + 1)
        };
        let mut lengths = union.chunks_exact(self.limbs).map(bits);
        let first = lengths.clone().position(|bits| bits > 0).unwrap_or(0);
        self.bits = lengths.clone().max().unwrap_or(0);
        let end = lengths.rposition(|bits| bits > 0).map_or(0, |last| last + 1);
        self.investors = self.stored.start + first..self.stored.start + end;
        self
    }
}
