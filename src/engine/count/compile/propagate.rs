//! Propagation within one state. It also canonicalises the state, so that equivalent states merge.

use super::frame::{Frame, Term, Word};
use crate::engine::count::automaton::SATISFIED;
use crate::engine::count::bits::{self, word_members};
use crate::engine::count::formula::Literal;
use crate::runtime::{RunControl, Technique};

/// The state has no allowed completion.
pub(super) struct Conflict;

pub(super) struct Propagator<'a> {
    frame: &'a Frame<'a>,
    /// The variables that are not yet decided, though they may be forced.
    present: Vec<u64>,
    /// Literals that are assigned but not yet propagated.
    queue: Vec<Literal>,
    pending_clauses: Vec<u64>,
    pending_counters: Vec<u64>,
    /// The clauses that have lost a literal, and so may subsume others.
    shortened: Vec<u64>,
    /// Scratch space.
    literals: Vec<Literal>,
    uses_subsumption: bool,
    /// The number of clauses removed by subsumption, reported to `control` on drop.
    subsumed_count: usize,
    control: &'a RunControl,
}

impl Drop for Propagator<'_> {
    fn drop(&mut self) {
        self.control.techniques.record_success(Technique::Subsumption, self.subsumed_count);
    }
}

impl<'a> Propagator<'a> {
    /// A propagator for states in which the ranks below `first` are decided.
    pub fn new(frame: &'a Frame, first: u32, control: &'a RunControl) -> Self {
        let mut present = vec![0; frame.variable_words];
        (frame.slot(first)..frame.variables.len())
            .for_each(|slot| bits::insert(&mut present, slot));
        Self {
            frame,
            present,
            queue: Vec::new(),
            pending_clauses: vec![0; frame.clause_words],
            pending_counters: vec![0; bits::words_for(frame.counters.len())],
            shortened: vec![0; frame.clause_words],
            literals: Vec::new(),
            uses_subsumption: control.techniques.is_enabled(Technique::Subsumption)
                && !frame.containing.is_empty(),
            subsumed_count: 0,
            control,
        }
    }

    /// Assigns the variable in `slot`, propagates, and removes the variable from the state.
    #[inline]
    pub fn decide(
        &mut self,
        state: &mut [u64],
        slot: usize,
        invests: bool,
    ) -> Result<(), Conflict> {
        if bits::contains(state, slot) {
            self.assign(state, slot, invests);
            self.propagate_and_finish(state)?;
        } else if self.action(state, slot) != invests {
            return Err(Conflict);
        }
        bits::remove(&mut state[self.frame.variable_words..], slot);
        Ok(())
    }

    /// Initialises a state in a new frame: applies earlier forced actions to the new constraints,
    /// falsifies every literal of the clauses in `falsified`, and propagates.
    pub fn initialise(&mut self, state: &mut [u64], falsified: &[u64]) -> Result<(), Conflict> {
        let outcome = self.replay(state, falsified).and_then(|()| {
            let open = &state[2 * self.frame.variable_words..];
            bits::union_with(&mut self.pending_clauses, open);
            (0..self.frame.counters.len())
                .for_each(|index| bits::insert(&mut self.pending_counters, index));
            self.propagate(state)
        });
        self.finish(state, outcome)
    }

    /// Re-examines the `pending` constraints, whose states or scopes have changed.
    pub fn revise(&mut self, state: &mut [u64], pending: &Pending) -> Result<(), Conflict> {
        bits::union_with(&mut self.pending_clauses, &pending.clauses);
        bits::union_with(&mut self.pending_counters, &pending.counters);
        self.propagate_and_finish(state)
    }

    fn replay(&mut self, state: &mut [u64], falsified: &[u64]) -> Result<(), Conflict> {
        let frame = self.frame;
        // Collect these first: literals forced from here on are propagated through the queue.
        let forced = frame.replayed.iter().filter(|&&slot| !bits::contains(state, slot));
        self.literals.clear();
        for &slot in forced {
            self.literals.push(Literal::new(slot as u32, self.action(state, slot)));
        }
        let earlier = self.literals.len();
        bits::members(falsified).for_each(|clause| self.add_free_literals(state, clause));
        for index in earlier..self.literals.len() {
            let (slot, forbidden) =
                (self.literals[index].variable() as usize, self.literals[index].invests());
            self.assign(state, slot, !forbidden);
            // Another falsified clause may contain the opposite literal.
            if self.action(state, slot) == forbidden {
                return Err(Conflict);
            }
        }
        (0..earlier).try_for_each(|index| self.apply::<true>(state, self.literals[index]))
    }

    #[inline]
    fn add_free_literals(&mut self, state: &[u64], clause: usize) {
        for word in &self.frame.literals[clause] {
            let [abstaining, investing] = word.by_action;
            for slot in word_members(word.index, (abstaining | investing) & state[word.index]) {
                self.literals.push(Literal::new(slot as u32, investing >> (slot % 64) & 1 == 1));
            }
        }
    }

    #[inline]
    fn propagate_and_finish(&mut self, state: &mut [u64]) -> Result<(), Conflict> {
        let outcome = self.propagate(state);
        self.finish(state, outcome)
    }

    /// Clears the queues after a conflict, or else applies subsumption.
    #[inline]
    fn finish(&mut self, state: &mut [u64], outcome: Result<(), Conflict>) -> Result<(), Conflict> {
        if outcome.is_err() {
            self.queue.clear();
            for pending in
                [&mut self.pending_clauses, &mut self.pending_counters, &mut self.shortened]
            {
                pending.fill(0);
            }
        } else if self.uses_subsumption {
            for word_index in 0..self.shortened.len() {
                for clause in
                    word_members(word_index, std::mem::take(&mut self.shortened[word_index]))
                {
                    if bits::contains(&state[2 * self.frame.variable_words..], clause) {
                        self.subsume(state, clause);
                    }
                }
            }
        }
        outcome
    }

    /// A constraint is examined only while the queue is empty, when its state reflects all
    /// assignments.
    #[inline]
    fn propagate(&mut self, state: &mut [u64]) -> Result<(), Conflict> {
        loop {
            while let Some(literal) = self.queue.pop() {
                self.apply::<false>(state, literal)?;
            }
            self.examine_clauses(state)?;
            if self.queue.is_empty() {
                self.examine_counters(state)?;
            }
            if self.queue.is_empty() {
                return Ok(());
            }
        }
    }

    #[inline]
    fn action(&self, state: &[u64], slot: usize) -> bool {
        bits::contains(&state[self.frame.variable_words..], slot)
    }

    #[inline]
    fn assign(&mut self, state: &mut [u64], slot: usize, invests: bool) {
        self.assign_all(state, slot / 64, 1 << (slot % 64), invests);
    }

    /// Assigns the free variables among `slots`, the word at `word_index` of a bitset.
    #[inline]
    fn assign_all(&mut self, state: &mut [u64], word_index: usize, slots: u64, invests: bool) {
        let slots = slots & state[word_index];
        state[word_index] ^= slots;
        if invests {
            state[self.frame.variable_words + word_index] |= slots;
        }
        word_members(word_index, slots)
            .for_each(|slot| self.queue.push(Literal::new(slot as u32, invests)));
    }

    /// Propagates `literal`. With `ONLY_FRESH`, it updates only the clauses and counters that are
    /// new in the frame.
    #[inline]
    fn apply<const ONLY_FRESH: bool>(
        &mut self,
        state: &mut [u64],
        literal: Literal,
    ) -> Result<(), Conflict> {
        let (frame, slot, action) = (self.frame, literal.variable() as usize, literal.invests());
        for &Word { index: word_index, by_action: [abstain, invest] } in
            &frame.implied[literal.0 as usize]
        {
            let investing = state[frame.variable_words + word_index];
            let abstaining = self.present[word_index] & !state[word_index] & !investing;
            if abstain & (investing | invest) | invest & abstaining != 0 {
                return Err(Conflict);
            }
            self.assign_all(state, word_index, abstain, false);
            self.assign_all(state, word_index, invest, true);
        }
        for word in &frame.satisfied[slot] {
            let word_index = 2 * frame.variable_words + word.index;
            let mask = if ONLY_FRESH { frame.fresh[word_index] } else { u64::MAX };
            state[word_index] &= !(word.by_action[usize::from(action)] & mask);
            self.pending_clauses[word.index] |= word.by_action[usize::from(!action)];
        }
        for &(index, steps) in &frame.counters_of[slot] {
            let counter = &frame.counters[index as usize];
            let current = counter.field.get(state) as u32;
            // An inherited counter is 0, or `SATISFIED`, in `frame.fresh`.
            if current == SATISFIED
                || ONLY_FRESH && counter.field.get(&frame.fresh) as u32 == SATISFIED
            {
                continue;
            }
            let residual = &counter.automaton.states[current as usize];
            let next = match steps {
                0 => residual.by_owner[usize::from(action)],
                _ if action != (steps > 0) => current,
                1 => residual.next,
                _ => counter.automaton.advance(current, steps.unsigned_abs()),
            };
            counter.field.set(state, next.into());
            bits::insert(&mut self.pending_counters, index as usize);
        }
        Ok(())
    }

    /// Examines the pending clauses until one becomes unit.
    #[inline]
    fn examine_clauses(&mut self, state: &mut [u64]) -> Result<(), Conflict> {
        let frame = self.frame;
        for word_index in 0..self.pending_clauses.len() {
            let pending =
                self.pending_clauses[word_index] & state[2 * frame.variable_words + word_index];
            self.shortened[word_index] |= pending;
            for clause in word_members(word_index, pending) {
                let literals = &frame.literals[clause];
                let free =
                    |word: &Word| (word.by_action[0] | word.by_action[1]) & state[word.index];
                let (mut any, mut several) = (0, 0);
                for free in literals.iter().map(free) {
                    several |= free & free.wrapping_sub(1) | u64::from(any != 0 && free != 0);
                    any |= free;
                }
                if any == 0 {
                    return Err(Conflict);
                }
                if several == 0 {
                    for word in literals {
                        self.assign_all(state, word.index, word.by_action[0], false);
                        self.assign_all(state, word.index, word.by_action[1], true);
                    }
                    self.pending_clauses[word_index] &= u64::MAX << (clause % 64);
                    return Ok(());
                }
            }
            self.pending_clauses[word_index] = 0;
        }
        Ok(())
    }

    /// Examines the pending counters until one forces a variable.
    #[inline]
    fn examine_counters(&mut self, state: &mut [u64]) -> Result<(), Conflict> {
        for word_index in 0..self.pending_counters.len() {
            for index in word_members(word_index, self.pending_counters[word_index]) {
                bits::remove(&mut self.pending_counters, index);
                self.examine_counter(state, index)?;
                if !self.queue.is_empty() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn examine_counter(&mut self, state: &mut [u64], index: usize) -> Result<(), Conflict> {
        let (counter, counted) = (&self.frame.counters[index], &self.frame.counted[index]);
        let (states, current) = (&counter.automaton.states, counter.field.get(state) as u32);
        let (residual, free) =
            (&states[current as usize], sum_free_coefficients(state, counted, &counter.terms));
        let is_possible = |state: u32| states[state as usize].to_allowed <= free;
        if residual.to_allowed > free {
            return Err(Conflict);
        } else if residual.to_forbidden > free {
            counter.field.set(state, SATISFIED.into());
        } else if let Some(forbidden) =
            residual.by_owner.iter().position(|&next| !is_possible(next))
        {
            self.assign(state, counter.owner, forbidden == 0);
        } else if !counter.terms.is_empty() {
            for &Term { slot, coefficient, high } in &counter.terms {
                let (slot, rest) = (slot as usize, free.saturating_sub(coefficient));
                let successor =
                    || &states[counter.automaton.advance(current, coefficient) as usize];
                if bits::contains(state, slot)
                    && (residual.to_allowed > rest || successor().to_allowed > rest)
                {
                    self.assign(state, slot, high == (residual.to_allowed > rest));
                }
            }
        } else if residual.to_allowed == free || states[residual.next as usize].to_allowed >= free {
            let invests = residual.to_allowed > 0;
            counted
                .iter()
                .for_each(|word| self.assign_all(state, word.index, word.by_action[1], invests));
        }
        Ok(())
    }

    /// Closes the clauses that contain the remaining literals of `clause`. Among those equal to it,
    /// open or not, the first becomes the canonical open one.
    #[inline]
    fn subsume(&mut self, state: &mut [u64], clause: usize) {
        let (frame, words) = (self.frame, self.frame.clause_words);
        self.literals.clear();
        self.add_free_literals(state, clause);
        let (size, mut first, mut closed) = (self.literals.len() as u32, clause, 0);
        for word_index in 0..words {
            let containing =
                |literal: &Literal| frame.containing[literal.0 as usize * words + word_index];
            let supersets = self.literals.iter().map(containing).fold(u64::MAX, |a, b| a & b);
            let open = &mut state[2 * frame.variable_words + word_index];
            closed += (*open & supersets).count_ones() as usize;
            *open &= !supersets;
            let mut earlier =
                word_members(word_index, supersets).take_while(|&other| other < first);
            let equal = earlier.find(|&other| count_free(state, &frame.literals[other]) == size);
            first = equal.unwrap_or(first);
        }
        bits::insert(&mut state[2 * frame.variable_words..], first);
        self.subsumed_count += closed.saturating_sub(1);
    }
}

/// Sets of clauses and of counters, by their slots.
pub(super) struct Pending {
    pub clauses: Vec<u64>,
    pub counters: Vec<u64>,
}

/// The total steps of a counter's free variables. `terms` is empty unless it is weighted.
#[inline]
pub(super) fn sum_free_coefficients(state: &[u64], words: &[Word], terms: &[Term]) -> u32 {
    let free = terms.iter().filter(|term| bits::contains(state, term.slot as usize));
    if terms.is_empty() {
        count_free(state, words)
    } else {
        free.map(|term| term.coefficient).sum()
    }
}

/// The number of free variables in `words`.
#[inline]
fn count_free(state: &[u64], words: &[Word]) -> u32 {
    words
        .iter()
        .map(|word| ((word.by_action[0] | word.by_action[1]) & state[word.index]).count_ones())
        .sum()
}
