//! Bitsets stored as slices of words.

pub(super) fn words_for(bits: usize) -> usize {
    bits.div_ceil(64)
}

#[inline]
pub(super) fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

#[inline]
pub(super) fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

#[inline]
pub(super) fn remove(set: &mut [u64], member: usize) {
    set[member / 64] &= !(1 << (member % 64));
}

#[inline]
pub(super) fn union_with(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

/// The members in `word`, which is at `word_index` in its set.
#[inline]
pub(super) fn word_members(word_index: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| 64 * word_index + word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

#[inline]
pub(super) fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(word_index, &word)| word_members(word_index, word))
}

/// Adjacent bits within one word.
#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    pub word: u32,
    pub shift: u32,
    pub width: u32,
}

impl Field {
    pub fn new(first_bit: usize, width: usize) -> Self {
        Self { word: (first_bit / 64) as u32, shift: (first_bit % 64) as u32, width: width as u32 }
    }

    #[inline]
    fn mask(self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    #[inline]
    pub fn get(self, words: &[u64]) -> u64 {
        words[self.word as usize] >> self.shift & self.mask()
    }

    #[inline]
    pub fn set(self, words: &mut [u64], value: u64) {
        let word = &mut words[self.word as usize];
        *word = *word & !(self.mask() << self.shift) | value << self.shift;
    }

    pub fn is_followed_by(self, next: Self) -> bool {
        self.word == next.word && self.shift + self.width == next.shift
    }
}
