//! The VMTF decision queue: variables of recent conflicts move to the front (Biere and Fröhlich,
//! "Evaluating CDCL variable scoring schemes", 2015).

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link {
    older: u32,
    newer: u32,
    stamp: u64,
}

pub(super) struct VmtfQueue {
    links: Vec<Link>,
    front: u32,
    /// Every variable that is newer than this one is assigned.
    cursor: u32,
    clock: u64,
}

impl VmtfQueue {
    pub fn new() -> Self {
        Self { links: Vec::new(), front: NONE, cursor: NONE, clock: 0 }
    }

    pub fn add_variable(&mut self) {
        self.links.push(Link { older: NONE, newer: NONE, stamp: 0 });
        self.push_front(self.links.len() - 1);
    }

    #[inline]
    pub fn stamp(&self, variable: usize) -> u64 {
        self.links[variable].stamp
    }

    #[inline]
    pub fn bump(&mut self, variable: usize) {
        let Link { older, newer, .. } = self.links[variable];
        if newer != NONE {
            self.links[newer as usize].older = older;
            if older != NONE {
                self.links[older as usize].newer = newer;
            }
            self.push_front(variable);
        }
    }

    /// Makes `variable` available for decisions again.
    #[inline]
    pub fn on_unassign(&mut self, variable: usize) {
        if self.cursor == NONE || self.stamp(variable) > self.stamp(self.cursor as usize) {
            self.cursor = variable as u32;
        }
    }

    /// The newest unassigned variable.
    #[inline]
    pub fn next(&mut self, is_unassigned: impl Fn(usize) -> bool) -> Option<usize> {
        while self.cursor != NONE && !is_unassigned(self.cursor as usize) {
            self.cursor = self.links[self.cursor as usize].older;
        }
        (self.cursor != NONE).then_some(self.cursor as usize)
    }

    fn push_front(&mut self, variable: usize) {
        self.clock += 1;
        self.links[variable] = Link { older: self.front, newer: NONE, stamp: self.clock };
        if self.front != NONE {
            self.links[self.front as usize].newer = variable as u32;
        }
        (self.front, self.cursor) = (variable as u32, variable as u32);
    }
}
