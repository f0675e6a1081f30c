//! Random numbers that are the same on every platform.

use chacha20::ChaCha8Rng;
use chacha20::rand_core::{Rng, SeedableRng};
use num_bigint::BigUint;

/// A seeded generator. Its output does not depend on the word size or on the system's maths library.
pub(crate) struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// Selects one of the independent streams of the same seed. The default is 0.
    pub fn stream(mut self, number: u64) -> Self {
        self.0.set_stream(number);
        self
    }

    /// Uniform in `0..bound`, for a positive bound.
    pub fn below(&mut self, bound: u32) -> u32 {
        // Lemire's method: take the high half of a product, with rejection to remove the bias.
        loop {
            let product = u64::from(self.0.next_u32()) * u64::from(bound);
            if product as u32 >= bound || product as u32 >= bound.wrapping_neg() % bound {
                return (product >> 32) as u32;
            }
        }
    }

    /// Uniform in `0..bound`, for a positive bound of any size.
    pub fn below_big(&mut self, bound: &BigUint) -> BigUint {
        let digits = bound.bits().div_ceil(32);
        loop {
            let drawn = BigUint::new((0..digits).map(|_| self.0.next_u32()).collect());
            let drawn = drawn >> (32 * digits - bound.bits());
            if drawn < *bound {
                return drawn;
            }
        }
    }

    /// Uniform in `low..=high`.
    pub fn between(&mut self, low: u32, high: u32) -> u32 {
        low + self.below(high - low + 1)
    }

    /// A uniform index into `items`, which must not be empty.
    pub fn position<T>(&mut self, items: &[T]) -> usize {
        self.below(items.len() as u32) as usize
    }

    /// Uniform in `[0, 1)`.
    pub fn fraction(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.position(&items[..=last]));
        }
    }
}
