//! A dense vector with a bitmap of its nonzeros, for hypersparse solves.

/// A nonzero of a sparse vector.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub index: u32,
    pub value: f64,
}

impl Entry {
    pub fn new(index: usize, value: f64) -> Self {
        Self { index: index as u32, value }
    }

    #[inline]
    pub fn index(&self) -> usize {
        self.index as usize
    }
}

/// Values of at most this magnitude are dropped as rounding errors.
pub(super) const DROP_TOLERANCE: f64 = 1e-12;

#[derive(Clone, Default)]
pub(super) struct ScatteredVector {
    values: Vec<f64>,
    /// One bit for each value that may be nonzero.
    occupied: Vec<u64>,
}

impl ScatteredVector {
    pub fn zeros(len: usize) -> Self {
        Self { values: vec![0.0; len], occupied: vec![0; len / 64 + 1] }
    }

    #[inline]
    pub fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.occupied[index / 64] |= 1 << (index % 64);
    }

    #[inline]
    pub fn add_multiple(&mut self, entries: &[Entry], factor: f64) {
        entries.iter().for_each(|entry| self.add(entry.index(), factor * entry.value));
    }

    #[inline]
    pub fn dot(&self, entries: &[Entry]) -> f64 {
        entries.iter().map(|entry| entry.value * self.values[entry.index()]).sum()
    }

    #[inline]
    pub fn take(&mut self, index: usize) -> f64 {
        std::mem::take(&mut self.values[index])
    }

    /// Removes the nonzeros in ascending order of index. `visit` may add to higher indices.
    #[inline]
    pub fn drain_ascending(&mut self, mut visit: impl FnMut(&mut Self, usize, f64)) {
        for word in 0..self.occupied.len() {
            while self.occupied[word] != 0 {
                let bit = self.occupied[word].trailing_zeros();
                self.drain_bit(word, bit, &mut visit);
            }
        }
    }

    /// Removes the nonzeros in descending order of index. `visit` may add to lower indices.
    #[inline]
    pub fn drain_descending(&mut self, mut visit: impl FnMut(&mut Self, usize, f64)) {
        for word in (0..self.occupied.len()).rev() {
            while self.occupied[word] != 0 {
                let bit = self.occupied[word].ilog2();
                self.drain_bit(word, bit, &mut visit);
            }
        }
    }

    #[inline(always)]
    fn drain_bit(&mut self, word: usize, bit: u32, visit: &mut impl FnMut(&mut Self, usize, f64)) {
        self.occupied[word] ^= 1 << bit;
        let index = 64 * word + bit as usize;
        let value = self.take(index);
        if value.abs() > DROP_TOLERANCE {
            visit(self, index, value);
        }
    }
}
