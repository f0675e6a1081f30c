//! The residual constraint of a factor under a partial assignment, as a minimal automaton.
//!
//! Equivalent partial counts share a state, so "at least two" has three states at any degree; a
//! clause encoding would lose this sharing. In a weighted sum, a variable takes as many transitions
//! (*steps*) as it adds to the index.

use rustc_hash::FxHashMap;

/// The state in which every completion is allowed.
pub(super) const SATISFIED: u32 = 0;
/// The state in which no completion is allowed.
const VIOLATED: u32 = 1;
/// The distance to an unreachable entry.
const UNREACHABLE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct State {
    /// The state after one more investor.
    pub next: u32,
    /// The states after the owner abstains and invests. Both are this state once the owner is
    /// assigned.
    pub by_owner: [u32; 2],
    /// The minimum number of further investors with which some action of the owner is allowed.
    pub to_allowed: u32,
    /// The minimum number with which some action is forbidden.
    pub to_forbidden: u32,
}

#[derive(Clone)]
pub(super) struct Automaton {
    pub states: Vec<State>,
    pub start: u32,
    /// By `k`: the states that require exactly and at least `k` investors. A split assigns them to
    /// its light side.
    pub exactly: Vec<u32>,
    pub at_least: Vec<u32>,
    /// For each state `s`, the length of the run of transitions `s`, `s - 1`, `s - 2`, ...
    run_lengths: Vec<u32>,
}

impl Automaton {
    /// `rows` give the allowed counts if the owner abstains and if it invests. They have equal
    /// length, and their last entries apply to all higher counts.
    pub fn new(rows: &[Vec<bool>; 2]) -> Self {
        let mut builder = Builder::new();
        let [abstaining, investing] = rows.each_ref().map(|row| builder.add_suffixes(row));
        let pairs = abstaining.into_iter().zip(investing).rev();
        let start = pairs.fold(None, |next, (a, b)| Some(builder.add_unassigned([a, b], next)));
        let mut exactly = vec![builder.intern_assigned(true, VIOLATED)];
        let mut at_least = vec![SATISFIED];
        for count in 0..rows[0].len() - 1 {
            exactly.push(builder.intern_assigned(false, exactly[count]));
            at_least.push(builder.intern_assigned(false, at_least[count]));
        }
        let run_lengths =
            builder.states.iter().zip(0..).scan(0, |run_length, (residual, state)| {
                *run_length = if residual.next + 1 == state { *run_length + 1 } else { 0 };
                Some(*run_length)
            });
        let run_lengths = run_lengths.collect();
        Self {
            states: builder.states,
            start: start.unwrap_or(SATISFIED),
            exactly,
            at_least,
            run_lengths,
        }
    }

    /// The state after `steps` transitions from `state`.
    pub fn advance(&self, mut state: u32, mut steps: u32) -> u32 {
        while steps > 0 && self.states[state as usize].next != state {
            (state, steps) = match self.run_lengths[state as usize].min(steps) {
                0 => (self.states[state as usize].next, steps - 1),
                run_length => (state - run_length, steps - run_length),
            };
        }
        state
    }

    /// The number of bits needed to store a state.
    pub fn bits(&self) -> usize {
        self.states.len().next_power_of_two().ilog2() as usize
    }
}

struct Builder {
    states: Vec<State>,
    assigned_states: FxHashMap<(bool, u32), u32>,
}

impl Builder {
    fn new() -> Self {
        let constant = |state, to_allowed, to_forbidden| State {
            next: state,
            by_owner: [state; 2],
            to_allowed,
            to_forbidden,
        };
        Self {
            states: vec![constant(SATISFIED, 0, UNREACHABLE), constant(VIOLATED, UNREACHABLE, 0)],
            assigned_states: [((true, SATISFIED), SATISFIED), ((false, VIOLATED), VIOLATED)]
                .into_iter()
                .collect(),
        }
    }

    /// The state of `row` after each number of investors.
    fn add_suffixes(&mut self, row: &[bool]) -> Vec<u32> {
        let mut next = if row.last() == Some(&true) { SATISFIED } else { VIOLATED };
        let mut states = vec![next; row.len()];
        for (state, &is_allowed) in states.iter_mut().zip(row).rev() {
            next = self.intern_assigned(is_allowed, next);
            *state = next;
        }
        states
    }

    /// The unique state that has no owner to assign, accepts if `is_allowed`, and moves to `next`.
    fn intern_assigned(&mut self, is_allowed: bool, next: u32) -> u32 {
        *self.assigned_states.entry((is_allowed, next)).or_insert_with(|| {
            let (state, successor) = (self.states.len() as u32, self.states[next as usize]);
            self.states.push(State {
                next,
                by_owner: [state; 2],
                to_allowed: if is_allowed { 0 } else { successor.to_allowed.saturating_add(1) },
                to_forbidden: if is_allowed { successor.to_forbidden.saturating_add(1) } else { 0 },
            });
            state
        })
    }

    /// The state that the owner's action maps to one of `by_owner`. Without `next` it loops.
    fn add_unassigned(&mut self, by_owner: [u32; 2], next: Option<u32>) -> u32 {
        if by_owner[0] == by_owner[1] {
            return by_owner[0];
        }
        let (state, [a, b]) = (self.states.len() as u32, by_owner.map(|s| self.states[s as usize]));
        self.states.push(State {
            next: next.unwrap_or(state),
            by_owner,
            to_allowed: a.to_allowed.min(b.to_allowed),
            to_forbidden: a.to_forbidden.min(b.to_forbidden),
        });
        state
    }
}
