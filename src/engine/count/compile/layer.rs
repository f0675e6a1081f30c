//! The distinct states of one step, which serve as the component cache of the search.
//!
//! States are compared in full, so a hash collision cannot corrupt a count.

use super::propagate::Conflict;
use crate::engine::count::diagram::DEAD;
use crate::engine::count::tuning::{BATCH_STATES, TICKS_PER_STATE, TICKS_PER_WORD};
use crate::runtime::{MemoryReservation, RunControl, Stopped};
use std::sync::mpsc::sync_channel;

/// States of equal length, indexed in insertion order.
pub(super) struct Layer {
    pub words: usize,
    states: Vec<u64>,
    reservation: MemoryReservation,
}

impl Layer {
    pub fn len(&self) -> usize {
        self.states.len() / self.words
    }

    pub fn iter(&self) -> std::slice::ChunksExact<'_, u64> {
        self.states.chunks_exact(self.words)
    }

    /// Keeps the states that satisfy `is_kept`. Returns the new index of each, or `DEAD`.
    pub fn retain(&mut self, is_kept: impl Fn(usize) -> bool) -> Vec<u32> {
        let (mut kept, words) = (0, self.words);
        let mut state_ids = vec![DEAD; self.len()];
        for index in (0..state_ids.len()).filter(|&index| is_kept(index)) {
            self.states.copy_within(index * words..(index + 1) * words, kept * words);
            state_ids[index] = kept as u32;
            kept += 1;
        }
        self.states.truncate(kept * words);
        state_ids
    }

    /// Computes the next layer, with `arcs` successors of `words` words for each state. Also
    /// returns the target state of each arc. Each thread calls `successor` once to get its
    /// transition function.
    pub fn expand<F: FnMut(&[u64], usize, &mut [u64]) -> Result<(), Conflict>>(
        &self,
        Expansion { arcs, words, threads }: Expansion,
        successor: impl Fn() -> F + Sync,
        control: &RunControl,
    ) -> Result<(Self, Vec<u32>), Stopped> {
        let _reservation = control.memory.reserve(4 * arcs * self.len())?;
        let mut next = Builder::new(words, self.len() * (arcs + 1) / 2, control)?;
        let mut targets = Vec::with_capacity(arcs * self.len());
        let batches = self.states.chunks(BATCH_STATES * self.words).enumerate();
        let compute_batch = |successor: &mut F, sources: &[u64]| {
            let mut batch = Batch::new(words, arcs * sources.len() / self.words);
            for source in sources.chunks_exact(self.words) {
                (0..arcs).for_each(|arc| batch.push(|state| successor(source, arc, state)));
            }
            batch
        };
        // This thread also merges, so it computes one batch for every two of a helper thread.
        let helpers = threads.min(batches.len() / 4).saturating_sub(1);
        let helper_of = |batch: usize| {
            (batch % (2 * helpers + 1)).checked_sub(1).map(|remainder| remainder % helpers)
        };
        let mut merge = |channels: &[std::sync::mpsc::Receiver<Batch>]| {
            let mut transition = successor();
            for (index, sources) in batches.clone() {
                let received = helper_of(index).and_then(|helper| channels[helper].recv().ok());
                let batch = received.unwrap_or_else(|| compute_batch(&mut transition, sources));
                next.add(&batch, &mut targets)?;
                control.add_ticks((TICKS_PER_STATE + TICKS_PER_WORD * words) * batch.len())?;
            }
            Ok(())
        };
        if helpers == 0 {
            merge(&[])?;
        } else {
            std::thread::scope(|scope| {
                let start = |helper: usize| {
                    let (sender, receiver) = sync_channel(4);
                    let assigned =
                        batches.clone().filter(move |batch| helper_of(batch.0) == Some(helper));
                    let (compute_batch, successor) = (&compute_batch, &successor);
                    // If the thread cannot start, its channel closes and `merge` computes its
                    // batches.
                    _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                        let mut transition = successor();
                        assigned
                            .map(|batch| compute_batch(&mut transition, batch.1))
                            .try_for_each(|batch| sender.send(batch).ok())
                    });
                    receiver
                };
                merge(&(0..helpers).map(start).collect::<Vec<_>>())
            })?;
        }
        Ok((next.finish()?, targets))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Expansion {
    pub arcs: usize,
    pub words: usize,
    pub threads: usize,
}

/// States to be inserted into a layer. Batched insertion overlaps the cache misses.
pub(super) struct Batch {
    words: usize,
    states: Vec<u64>,
    /// None for an arc that ended in a conflict, which has no state.
    hashes: Vec<Option<u32>>,
}

impl Batch {
    pub fn new(words: usize, capacity: usize) -> Self {
        let states = Vec::with_capacity(words * capacity);
        Self { words, states, hashes: Vec::with_capacity(capacity) }
    }

    pub fn len(&self) -> usize {
        self.hashes.len()
    }

    pub fn clear(&mut self) {
        self.states.clear();
        self.hashes.clear();
    }

    #[inline]
    pub fn push(&mut self, fill: impl FnOnce(&mut [u64]) -> Result<(), Conflict>) {
        let start = self.states.len();
        self.states.resize(start + self.words, 0);
        let hash = fill(&mut self.states[start..]).ok().map(|()| hash(&self.states[start..]));
        if hash.is_none() {
            self.states.truncate(start);
        }
        self.hashes.push(hash);
    }
}

#[inline]
fn hash(state: &[u64]) -> u32 {
    let mix = |hash: u64, word: &u64| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    (mix(state.iter().fold(1, mix), &0) >> 32) as u32
}

/// A layer under construction, with an open-addressing hash table at a load of at most 1/2.
pub(super) struct Builder {
    layer: Layer,
    len: usize,
    /// The hash and the index of a state.
    slots: Vec<(u32, u32)>,
}

impl Builder {
    pub fn new(words: usize, expected: usize, control: &RunControl) -> Result<Self, Stopped> {
        let layer = Layer { words, states: Vec::new(), reservation: control.memory.reserve(0)? };
        let mut builder = Self { layer, len: 0, slots: Vec::new() };
        builder.reserve(expected.max(1)).map(|()| builder)
    }

    /// Inserts `batch`, and appends the index of each of its states to `state_ids`.
    pub fn add(&mut self, batch: &Batch, state_ids: &mut Vec<u32>) -> Result<(), Stopped> {
        let words = self.layer.words;
        let max_len = self.len + batch.states.len() / words;
        if 2 * max_len > self.slots.len() {
            self.reserve(max_len.max(self.slots.len()))?;
        }
        let mut states = batch.states.chunks_exact(words);
        for hashes in batch.hashes.chunks(64) {
            self.prefetch(hashes);
            for &hash in hashes {
                let state = hash.and_then(|hash| Some((hash, states.next()?)));
                state_ids.push(state.map_or(DEAD, |(hash, state)| self.intern(hash, state)));
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Layer, Stopped> {
        let mut layer = self.layer;
        layer.states.shrink_to_fit();
        layer.reservation.resize(8 * layer.states.len()).map(|()| layer)
    }

    #[inline]
    fn home_slot(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// Loads the cache lines that the lookups will need, in loops with independent reads.
    #[inline]
    fn prefetch(&self, hashes: &[Option<u32>]) {
        let home_slots =
            hashes.iter().flatten().map(|&hash| (hash, self.slots[self.home_slot(hash)]));
        std::hint::black_box(home_slots.clone().fold(0, |all, (_, slot)| all ^ slot.1));
        let state = |(hash, (other, state_id)): (u32, (u32, u32))| {
            let state_id = if hash == other { state_id as usize } else { 0 };
            self.layer.states.get(state_id * self.layer.words).copied().unwrap_or(0)
        };
        std::hint::black_box(home_slots.map(state).fold(0, |all, word| all ^ word));
    }

    #[inline]
    fn intern(&mut self, hash: u32, state: &[u64]) -> u32 {
        let mut index = self.home_slot(hash);
        loop {
            let (other, state_id) = self.slots[index];
            if state_id == DEAD {
                self.slots[index] = (hash, self.len as u32);
                self.layer.states.extend_from_slice(state);
                self.len += 1;
                return self.slots[index].1;
            }
            let stored = || &self.layer.states[state_id as usize * state.len()..][..state.len()];
            if other == hash && stored().iter().zip(state).all(|(a, b)| a == b) {
                return state_id;
            }
            index = if index + 1 == self.slots.len() { 0 } else { index + 1 };
        }
    }

    fn reserve(&mut self, states: usize) -> Result<(), Stopped> {
        if states >= DEAD as usize / 2 {
            return Err(Stopped::OutOfMemory);
        }
        let Layer { words, reservation, .. } = &mut self.layer;
        reservation.resize(8 * (states * (*words + 2) + self.slots.len()))?;
        self.layer.states.reserve_exact((states - self.len) * self.layer.words);
        for slot in std::mem::replace(&mut self.slots, vec![(0, DEAD); 2 * states]) {
            if slot.1 != DEAD {
                let mut probes = (self.home_slot(slot.0)..2 * states).chain(0..);
                let index = probes.find(|&index| self.slots[index].1 == DEAD).unwrap_or_default();
                self.slots[index] = slot;
            }
        }
        Ok(())
    }
}
