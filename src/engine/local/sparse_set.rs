//! A sparse set of small integers, with constant-time insertion, removal and random selection.

pub(super) struct SparseSet {
    items: Vec<u32>,
    positions: Vec<Option<u32>>,
}

impl SparseSet {
    pub fn new(size: usize) -> Self {
        Self { items: Vec::new(), positions: vec![None; size] }
    }

    /// The members, in no particular order.
    pub fn items(&self) -> &[u32] {
        &self.items
    }

    #[inline]
    pub fn set(&mut self, item: usize, is_member: bool) {
        match (self.positions[item], is_member) {
            (None, true) => {
                self.positions[item] = Some(self.items.len() as u32);
                self.items.push(item as u32);
            }
            (Some(index), false) => {
                self.positions[self.items[self.items.len() - 1] as usize] = Some(index);
                self.items.swap_remove(index as usize);
                self.positions[item] = None;
            }
            _ => {}
        }
    }
}
