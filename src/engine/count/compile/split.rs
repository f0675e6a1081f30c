//! Decomposes a state into a sum of products of states on two sets of variables.
//!
//! No implication joins the sets, but a clause or a counter may span both. It is then split into
//! disjoint cases by the contribution of the smaller, *light* set; the other is the *heavy* set. So
//! a split needs only a separator of the network, whereas a CNF model counter needs one of the
//! network's square.

use super::frame::{Frame, Term, Word};
use super::layer::{Batch, Builder, Layer};
use super::propagate::{Pending, sum_free_coefficients};
use crate::engine::count::automaton::{Automaton, SATISFIED};
use crate::engine::count::bits::{self, Field, words_for};
use crate::engine::count::formula::Formula;
use crate::engine::count::tuning::{BATCH_STATES, TICKS_PER_STATE};
use crate::runtime::{RunControl, Stopped};
use std::ops::Range;

/// A constraint with variables on both sides. Its hub is adjacent to all of them, so it is an
/// ancestor of both sides: the constraint is in the frame, and a counter's owner is decided.
struct Spanning<'a> {
    automaton: Option<&'a Automaton>,
    /// Its variables on the light side and on the heavy side.
    sides: [Vec<Word>; 2],
    terms: [Vec<Term>; 2],
    /// Its state on the heavy side, which keeps the frame.
    heavy: Field,
    light: Field,
    /// For a clause, the bit that requires all its literals on the light side to be false.
    falsified: Field,
}

/// The field values of one case of a spanning constraint.
#[derive(Clone, Copy)]
struct Case {
    light: u32,
    heavy: u32,
    is_falsified: bool,
}

pub(super) struct Split<'a> {
    light: &'a Frame<'a>,
    /// The bits that the heavy side keeps.
    kept: Vec<u64>,
    spanning: Vec<Spanning<'a>>,
    /// The spanning constraints, by their slots on the heavy side.
    pub pending: Pending,
}

/// The products of each state, before propagation.
pub(super) struct Products {
    /// Where each state's products start, and where the last ends.
    pub starts: Vec<u32>,
    /// For the light and the heavy side: the distinct states, and the state of each product. A
    /// light state is followed by the bitset of its falsified clauses.
    pub sides: [(Layer, Vec<u32>); 2],
    pub is_complete: bool,
}

impl<'a> Split<'a> {
    /// The split of states of `frame` into the `sides`, of which the first has the frame `light`.
    pub fn new(
        formula: &'a Formula,
        frame: &Frame,
        light: &'a Frame,
        sides: &[Range<u32>; 2],
    ) -> Self {
        let mut kept = vec![u64::MAX; frame.words];
        for slot in frame.slot(sides[0].start)..frame.slot(sides[0].end) {
            frame.free_bit(slot).set(&mut kept, 0);
            frame.invests_bit(slot).set(&mut kept, 0);
        }
        let (clauses, counters) = (frame.clause_words, words_for(frame.counters.len()));
        let mut pending = Pending { clauses: vec![0; clauses], counters: vec![0; counters] };
        let mut spanning = Vec::new();
        for (slot, constraint) in frame.constraints().enumerate() {
            let Some((on_light, heavy)) = light.field(constraint).zip(frame.field(constraint))
            else {
                continue;
            };
            let members = sides.each_ref().map(|side| formula.members_in(constraint, side));
            if members[1].is_empty() {
                heavy.set(&mut kept, 0);
                continue;
            }
            match slot.checked_sub(frame.clauses.len()) {
                None => bits::insert(&mut pending.clauses, slot),
                Some(counter) => bits::insert(&mut pending.counters, counter),
            }
            let clause = light.clauses.binary_search(&constraint).unwrap_or(0);
            spanning.push(Spanning {
                automaton: formula.automaton(constraint),
                sides: members.map(|members| frame.to_words(members)),
                terms: sides.each_ref().map(|side| frame.terms(formula, constraint, side)),
                heavy,
                light: on_light,
                falsified: Field::new(64 * light.words + clause, 1),
            });
        }
        Self { light, kept, spanning, pending }
    }

    /// The products of all `states`. If a state needs more than half of what remains of
    /// `max_products`, its other products are dropped and the result is incomplete. Later states then
    /// share the remainder equally, with at least one product for each feasible state.
    pub fn products(
        &self,
        states: &Layer,
        max_products: usize,
        control: &RunControl,
    ) -> Result<Products, Stopped> {
        let words = [self.light.words + self.light.clause_words, self.kept.len()];
        let mut sides =
            [Side::new(words[0], 1, control)?, Side::new(words[1], states.len(), control)?];
        let (mut light, mut heavy) = (vec![0; words[0]], vec![0; words[1]]);
        let (mut starts, mut total, mut is_complete) = (vec![0], 0, true);
        let (mut cases, mut reservation) = (Cases::default(), control.memory.reserve(0)?);
        for (index, state) in states.iter().enumerate() {
            light.fill(0);
            self.light.import(state, &mut light);
            heavy.iter_mut().zip(state).zip(&self.kept).for_each(|((to, a), b)| *to = a & b);
            let is_possible = cases.start(&self.spanning, state, &mut light, &mut heavy);
            let remaining = max_products.saturating_sub(total);
            let quota =
                if is_complete { remaining / 2 } else { remaining / (states.len() - index) };
            for product_count in (1..).take_while(|_| is_possible) {
                sides[0].push(&light);
                sides[1].push(&heavy);
                total += 1;
                if sides[0].batch.len() == BATCH_STATES {
                    reservation.resize(4 * starts.capacity() + 16 * total)?;
                    sides.iter_mut().try_for_each(Side::flush)?;
                    control.add_ticks(TICKS_PER_STATE * BATCH_STATES)?;
                }
                if !cases.advance(&self.spanning, &mut light, &mut heavy) {
                    break;
                } else if product_count >= quota {
                    is_complete = false;
                    break;
                }
            }
            starts.push(u32::try_from(total).map_err(|_| Stopped::OutOfMemory)?);
        }
        let [light, heavy] = sides;
        Ok(Products { starts, sides: [light.finish()?, heavy.finish()?], is_complete })
    }
}

impl Spanning<'_> {
    /// Appends disjoint cases that cover all solutions. For a clause: the light side satisfies it,
    /// or else falsifies its own literals and the heavy side satisfies it. For a counter: the light
    /// side adds exactly `k`, or at least `k` once the automaton saturates.
    fn append_cases(&self, state: &[u64], current: u32, cases: &mut Vec<Case>) {
        let free =
            [0, 1].map(|side| sum_free_coefficients(state, &self.sides[side], &self.terms[side]));
        let mut add = |light, heavy, is_falsified| cases.push(Case { light, heavy, is_falsified });
        let Some(automaton @ Automaton { states, exactly, at_least, .. }) = self.automaton else {
            if free[0] > 0 {
                add(1, 0, false);
            }
            if free[1] > 0 {
                add(0, 1, free[0] > 0);
            }
            return;
        };
        if free[1] == 0 {
            return add(current, SATISFIED, false);
        }
        // Returns whether more than `steps` steps on the light side can change the state.
        let add_case = |steps: u32| {
            let after = automaton.advance(current, steps);
            let (residual, steps) = (&states[after as usize], steps as usize);
            let is_last = residual.next == after;
            if residual.to_allowed <= free[1] {
                add(if is_last { at_least[steps] } else { exactly[steps] }, after, false);
            }
            !is_last
        };
        _ = match self.terms[0].is_empty() {
            true => (0..=free[0]).all(add_case),
            false => {
                self.light_subset_sums(state, exactly.len() as u32 - 1).into_iter().all(add_case)
            }
        };
    }

    /// The subset sums of the steps of the light side's free variables, sorted and capped at
    /// `max_steps`.
    fn light_subset_sums(&self, state: &[u64], max_steps: u32) -> Vec<u32> {
        let mut sums = vec![0];
        for term in self.terms[0].iter().filter(|term| bits::contains(state, term.slot as usize)) {
            sums.extend(sums.clone().into_iter().map(|sum| max_steps.min(sum + term.coefficient)));
            sums.sort();
            sums.dedup();
        }
        sums
    }

    #[inline]
    fn write(&self, case: Case, light: &mut [u64], heavy: &mut [u64]) {
        self.light.set(light, case.light.into());
        self.heavy.set(heavy, case.heavy.into());
        if self.automaton.is_none() {
            self.falsified.set(light, case.is_falsified.into());
        }
    }
}

/// A mixed-radix counter over the cases of the spanning constraints in one state.
#[derive(Default)]
struct Cases {
    all: Vec<Case>,
    digits: Vec<Digit>,
}

struct Digit {
    constraint: usize,
    cases: Range<usize>,
    current: usize,
}

impl Cases {
    /// Writes the first case of each constraint. Returns false if one has none.
    fn start(
        &mut self,
        constraints: &[Spanning],
        state: &[u64],
        light: &mut [u64],
        heavy: &mut [u64],
    ) -> bool {
        self.all.clear();
        self.digits.clear();
        for (index, constraint) in constraints.iter().enumerate() {
            let (current, first) = (constraint.heavy.get(state) as u32, self.all.len());
            // A closed clause has the bit 0, so this skips it too.
            const { assert!(SATISFIED == 0) };
            if current == SATISFIED {
                continue;
            }
            constraint.append_cases(state, current, &mut self.all);
            let Some(&case) = self.all.get(first) else { return false };
            constraint.write(case, light, heavy);
            if self.all.len() > first + 1 {
                self.digits.push(Digit {
                    constraint: index,
                    cases: first..self.all.len(),
                    current: first,
                });
            }
        }
        true
    }

    /// Writes the next combination, if there is one.
    fn advance(&mut self, constraints: &[Spanning], light: &mut [u64], heavy: &mut [u64]) -> bool {
        self.digits.iter_mut().any(|digit| {
            let has_next = digit.current + 1 < digit.cases.end;
            digit.current = if has_next { digit.current + 1 } else { digit.cases.start };
            constraints[digit.constraint].write(self.all[digit.current], light, heavy);
            has_next
        })
    }
}

struct Side {
    builder: Builder,
    batch: Batch,
    state_ids: Vec<u32>,
}

impl Side {
    fn new(words: usize, expected: usize, control: &RunControl) -> Result<Self, Stopped> {
        let batch = Batch::new(words, expected.min(BATCH_STATES));
        Ok(Self { builder: Builder::new(words, expected, control)?, batch, state_ids: Vec::new() })
    }

    #[inline]
    fn push(&mut self, state: &[u64]) {
        self.batch.push(|destination| {
            destination.copy_from_slice(state);
            Ok(())
        });
    }

    fn flush(&mut self) -> Result<(), Stopped> {
        self.builder.add(&self.batch, &mut self.state_ids).map(|()| self.batch.clear())
    }

    fn finish(mut self) -> Result<(Layer, Vec<u32>), Stopped> {
        self.flush()?;
        Ok((self.builder.finish()?, self.state_ids))
    }
}
