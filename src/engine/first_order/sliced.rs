//! Sparse matrix-vector products in the sliced ELLPACK format (Kreutzer, Hager, Wellein, Fehske and
//! Bishop, 2014).
//!
//! Most lists of the matrix have a few entries, and a loop over each would mispredict its end. So
//! lists of nearly equal length share a *slice*, with one list in each SIMD lane.

use super::matrix::Entry;
use crate::model::structure::Csr;
use std::ops::Range;

const LANES: usize = 8;
/// A longer list has a slice to itself, and is spread over the lanes.
const MAX_SHARED_LENGTH: usize = 32;
/// Lists are sorted by length within windows of this many, which keeps their locality.
const WINDOW: usize = 2048;

/// One entry for each lane. Padding has the coefficient 0.
#[derive(Clone, Copy, Default)]
struct Slot {
    indices: [u32; LANES],
    coefficients: [f32; LANES],
}

/// A range of the lists of a sparse matrix.
pub(super) struct SlicedMatrix {
    pub lists: Range<usize>,
    slices: Csr<Slot>,
    /// For each slice and lane, its list relative to `lists.start`.
    targets: Vec<[u32; LANES]>,
}

impl SlicedMatrix {
    pub fn new(matrix: &Csr<Entry>, lists: Range<usize>) -> Self {
        let (mut slices, mut targets, start) = (Csr::default(), Vec::new(), lists.start);
        let mut by_length: [Vec<u32>; MAX_SHARED_LENGTH] = Default::default();
        for window in lists.clone().step_by(WINDOW) {
            for list in window..lists.end.min(window + WINDOW) {
                match matrix[list].len() {
                    0 => {}
                    length @ ..=MAX_SHARED_LENGTH => {
                        by_length[length - 1].push((list - start) as u32)
                    }
                    _ => {
                        let chunks = matrix[list].chunks(LANES);
                        slices.push(chunks.map(|chunk| Slot::new(|lane| chunk.get(lane))));
                        targets.push([(list - start) as u32; LANES]);
                    }
                }
            }
            for group in by_length.concat().chunks(LANES) {
                let lanes: [&[Entry]; LANES] = std::array::from_fn(|lane| {
                    group.get(lane).map_or(&[][..], |&list| &matrix[start + list as usize])
                });
                let ranks = 0..lanes[group.len() - 1].len();
                slices.push(ranks.map(|rank| Slot::new(|lane| lanes[lane].get(rank))));
                targets.push(std::array::from_fn(|lane| group.get(lane).copied().unwrap_or(0)));
            }
            by_length.iter_mut().for_each(Vec::clear);
        }
        Self { lists, slices, targets }
    }

    /// Adds the product of each list with `values` to its element of `sums`.
    pub fn add_products(&self, values: &[f32], sums: &mut [f32]) {
        for (slots, targets) in self.slices.iter().zip(&self.targets) {
            let mut lanes = [0.0; LANES];
            for Slot { indices, coefficients } in slots {
                for lane in 0..LANES {
                    lanes[lane] += coefficients[lane] * values[indices[lane] as usize];
                }
            }
            if targets[0] == targets[1] {
                sums[targets[0] as usize] += lanes.iter().sum::<f32>();
            } else {
                (0..LANES).for_each(|lane| sums[targets[lane] as usize] += lanes[lane]);
            }
        }
    }
}

impl Slot {
    fn new<'a>(get_entry: impl Fn(usize) -> Option<&'a Entry>) -> Self {
        let mut slot = Self::default();
        for lane in 0..LANES {
            let Entry { index, coefficient } = get_entry(lane).copied().unwrap_or_default();
            (slot.indices[lane], slot.coefficients[lane]) = (index, coefficient as f32);
        }
        slot
    }
}
