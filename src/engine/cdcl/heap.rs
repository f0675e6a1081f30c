//! A max-heap of variables by exponentially decaying conflict activity (VSIDS, as in MiniSat; Eén
//! and Sörensson, 2003).

use super::tuning::ACTIVITY_DECAY;

const ABSENT: u32 = u32::MAX;
/// Activities are scaled down before they could overflow.
const RESCALE_LIMIT: f64 = 1e100;

pub(super) struct VsidsHeap {
    pub activities: Vec<f64>,
    increment: f64,
    items: Vec<u32>,
    positions: Vec<u32>,
}

impl VsidsHeap {
    pub fn new() -> Self {
        Self { activities: Vec::new(), increment: 1.0, items: Vec::new(), positions: Vec::new() }
    }

    pub fn add_variable(&mut self) {
        self.activities.push(0.0);
        self.positions.push(ABSENT);
        self.on_unassign(self.positions.len() - 1);
    }

    /// Bumps the activity of the variables of one conflict.
    pub fn bump(&mut self, variables: &[usize]) {
        for &variable in variables {
            self.activities[variable] += self.increment;
            if self.positions[variable] != ABSENT {
                self.sift_up(variable as u32, self.positions[variable] as usize);
            }
        }
        self.increment /= ACTIVITY_DECAY;
        if self.increment > RESCALE_LIMIT {
            self.activities
                .iter_mut()
                .chain([&mut self.increment])
                .for_each(|activity| *activity /= RESCALE_LIMIT);
        }
    }

    #[inline]
    pub fn on_unassign(&mut self, variable: usize) {
        if self.positions[variable] == ABSENT {
            self.items.push(variable as u32);
            self.sift_up(variable as u32, self.items.len() - 1);
        }
    }

    /// The most active unassigned variable.
    pub fn next(&mut self, is_unassigned: impl Fn(usize) -> bool) -> Option<usize> {
        loop {
            let top = *self.items.first()? as usize;
            if is_unassigned(top) {
                return Some(top);
            }
            self.positions[top] = ABSENT;
            self.items.swap_remove(0);
            self.items.first().copied().into_iter().for_each(|last| self.sift_down(last));
        }
    }

    fn sift_up(&mut self, item: u32, mut position: usize) {
        while position > 0 && self.is_more_active(item, self.items[(position - 1) / 2]) {
            self.put(self.items[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.put(item, position);
    }

    fn sift_down(&mut self, item: u32) {
        let mut position = 0;
        while let Some(&left) = self.items.get(2 * position + 1) {
            let is_right = self
                .items
                .get(2 * position + 2)
                .is_some_and(|&right| self.is_more_active(right, left));
            let child = 2 * position + 1 + usize::from(is_right);
            if !self.is_more_active(self.items[child], item) {
                break;
            }
            self.put(self.items[child], position);
            position = child;
        }
        self.put(item, position);
    }

    #[inline]
    fn is_more_active(&self, a: u32, b: u32) -> bool {
        self.activities[a as usize] > self.activities[b as usize]
    }

    #[inline]
    fn put(&mut self, item: u32, position: usize) {
        (self.items[position], self.positions[item as usize]) = (item, position as u32);
    }
}
