//! A partial assignment with propagation and backtracking.

use super::states::{State, StateTable, Stride};
use super::tuning::{ASSIGNMENT_TICKS, FACTOR_TICKS};
use crate::model::factors::{Model, Score};

pub(super) struct Trail<'a> {
    pub model: &'a Model<i64>,
    states: StateTable,
    /// Each factor's state.
    current: Vec<u32>,
    pub actions: Vec<Option<bool>>,
    /// The assigned variables, in order of assignment.
    assigned: Vec<u32>,
    /// The ticks that are not yet charged.
    pub ticks: usize,
}

impl<'a> Trail<'a> {
    pub fn new(model: &'a Model<i64>, states: StateTable) -> Self {
        let (current, actions) = (states.starts.clone(), vec![None; model.variables.len()]);
        Self { model, states, current, actions, assigned: Vec::new(), ticks: 0 }
    }

    /// Propagates at the root. Returns false on a conflict.
    pub fn propagate_root(&mut self) -> bool {
        let mut is_consistent = !self.model.constant.is_forbidden();
        for (variable, index) in self.model.variables.iter().zip(0..) {
            let is_forbidden = variable.entries.map(|entry| entry.is_forbidden());
            is_consistent &= is_forbidden != [true; 2];
            if is_forbidden != [false; 2] {
                self.actions[index as usize] = Some(is_forbidden[0]);
                self.assigned.push(index);
            }
        }
        is_consistent &= self.propagate(0).is_some();
        for factor in 0..self.current.len() {
            let (state, mark) = (self.states.all[self.current[factor] as usize], self.mark());
            assign_implied(self.model, factor, state, &mut self.actions, &mut self.assigned);
            is_consistent &= !state.is_violated & self.propagate(mark).is_some();
        }
        is_consistent
    }

    pub fn mark(&self) -> usize {
        self.assigned.len()
    }

    /// Assigns `action` to the free `variable` and propagates. Returns the total increase in
    /// tightness, or `None` on a conflict. In both cases the caller must undo the assignment.
    pub fn assign(&mut self, variable: u32, action: bool) -> Option<f32> {
        debug_assert!(self.actions[variable as usize].is_none());
        self.actions[variable as usize] = Some(action);
        self.assigned.push(variable);
        self.propagate(self.assigned.len() - 1)
    }

    /// As `assign`, but undoes the assignment.
    pub fn probe(&mut self, variable: u32, action: bool) -> Option<f32> {
        let (mark, tightening) = (self.mark(), self.assign(variable, action));
        self.undo_to(mark);
        tightening
    }

    pub fn undo_to(&mut self, mark: usize) {
        for variable in self.assigned.drain(mark..) {
            let action = usize::from(self.actions[variable as usize].take() == Some(true));
            for &Stride { factor, by_action } in &self.states.strides[variable as usize] {
                self.current[factor as usize] -= by_action[action];
            }
        }
    }

    /// The sum of the tightness of the factors of `variable`.
    pub fn total_tightness(&self, variable: usize) -> f32 {
        let state = |factor: u32| &self.states.all[self.current[factor as usize] as usize];
        self.states.strides[variable].iter().map(|stride| state(stride.factor).tightness).sum()
    }

    /// Updates the factor states for `assigned[next..]`, and assigns the implied variables.
    fn propagate(&mut self, mut next: usize) -> Option<f32> {
        let Self { model, states, current, actions, assigned, ticks } = self;
        let (mut tightening, mut is_violated) = (0.0, false);
        while next < assigned.len() && !is_violated {
            let variable = assigned[next] as usize;
            let action = usize::from(actions[variable] == Some(true));
            for &Stride { factor, by_action } in &states.strides[variable] {
                let state_index = &mut current[factor as usize];
                let before = states.all[*state_index as usize].tightness;
                *state_index += by_action[action];
                let state = states.all[*state_index as usize];
                tightening += (state.tightness - before).max(0.0);
                is_violated |= state.is_violated;
                if state.forces != [None; 2] {
                    assign_implied(model, factor as usize, state, actions, assigned);
                }
            }
            next += 1;
            *ticks += ASSIGNMENT_TICKS + FACTOR_TICKS * states.strides[variable].len();
        }
        // These have not updated their factors, so there is nothing else to undo.
        assigned.drain(next..).for_each(|variable| actions[variable as usize] = None);
        (!is_violated).then_some(tightening)
    }
}

/// Assigns the variables that `state` implies. One that already has the opposite value is still in
/// the propagation queue, and will violate the factor.
#[inline]
fn assign_implied(
    model: &Model<i64>,
    factor: usize,
    state: State,
    actions: &mut [Option<bool>],
    assigned: &mut Vec<u32>,
) {
    let factor = &model.factors[factor];
    for (action, variables) in
        state.forces.into_iter().zip([factor.owner.as_slice(), &factor.counted])
    {
        for &variable in variables.iter().take_while(|_| action.is_some()) {
            if actions[variable as usize].is_none() {
                actions[variable as usize] = action;
                assigned.push(variable);
            }
        }
    }
}
