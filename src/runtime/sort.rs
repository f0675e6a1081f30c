//! A stable sort by key that is compiled once for each key type.
//!
//! The sorts of the standard library are compiled anew for each closure, to about 8 kB of code each.
//! They are kept for inner loops and for arrays of edges, since this one allocates.

/// Sorting by cached keys.
pub(crate) trait SortByKeys<T> {
    /// As [`slice::sort_by_cached_key`].
    fn sort_by_keys<K: Ord>(&mut self, get_key: impl FnMut(&T) -> K);
}

impl<T> SortByKeys<T> for [T] {
    fn sort_by_keys<K: Ord>(&mut self, mut get_key: impl FnMut(&T) -> K) {
        let mut keys = Vec::with_capacity(self.len());
        for item in &*self {
            keys.push((get_key(item), keys.len()));
        }
        sort_into_swaps(&mut keys);
        for (index, (_, source)) in keys.iter().enumerate() {
            self.swap(index, *source);
        }
    }
}

/// Sorts pairs of a key and its index. Then replaces each index by the one to swap that position
/// with, given the swaps of all earlier positions.
#[inline(never)]
fn sort_into_swaps<K: Ord>(keys: &mut [(K, usize)]) {
    keys.sort_unstable();
    for index in 0..keys.len() {
        let mut source = keys[index].1;
        while source < index {
            source = keys[source].1;
        }
        keys[index].1 = source;
    }
}

/// An integer key with the order of [`f64::total_cmp`].
pub(crate) fn float_key(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_all;
    use proptest::collection::vec;
    use proptest::num::f64::ANY;

    #[test]
    fn equals_the_stable_sort_of_the_standard_library() {
        for_all(500, vec((0..6u8, 0..100u8), 0..60), |mut items| {
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.sort_by_keys(|item| item.0);
            assert_eq!(items, expected);
        });
    }

    #[test]
    fn float_keys_have_the_total_order() {
        for_all(2000, (ANY, ANY), |(a, b)| {
            assert_eq!(float_key(a).cmp(&float_key(b)), a.total_cmp(&b));
        });
    }
}
