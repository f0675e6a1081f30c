//! The assignment trail, and unit propagation.

use super::clauses::{ClauseArena, ClauseRef, Lit, Watcher};
use super::order::DecisionOrder;
use super::sums::{LinearConstraints, Propagation};

/// The decision level and reason of an assigned variable.
#[derive(Clone, Copy, Default)]
pub(super) struct AssignmentInfo {
    pub level: u32,
    /// `None` for a decision or an assumption.
    pub reason: Option<ClauseRef>,
}

#[derive(Default)]
pub(super) struct Trail {
    pub lits: Vec<Lit>,
    /// Indexed by literal.
    values: Vec<Option<bool>>,
    pub assignments: Vec<AssignmentInfo>,
    /// The saved phase of each variable.
    pub phases: Vec<bool>,
    /// The index in `lits` at which each level above 0 starts.
    pub level_starts: Vec<usize>,
    propagated: usize,
    /// Their slacks reflect `lits[..propagated]`.
    pub sums: LinearConstraints,
    forced: Vec<Lit>,
    /// The cost of watch visits and assignments that is not yet charged as ticks.
    pub steps: usize,
}

impl Trail {
    pub fn add_variable(&mut self) {
        self.values.extend([None; 2]);
        self.assignments.push(AssignmentInfo::default());
        self.phases.push(false);
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    pub fn new_decision_level(&mut self) {
        self.level_starts.push(self.lits.len());
        self.sums.new_decision_level();
    }

    /// The literals of `reason`. All are false, except possibly the one that it implied.
    #[inline]
    pub fn lits_of<'a>(&'a self, reason: ClauseRef, clauses: &'a ClauseArena) -> &'a [Lit] {
        reason
            .explanation()
            .map_or_else(|| clauses.lits(reason), |start| self.sums.explanation(start))
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Option<ClauseRef>) {
        (self.values[lit.index()], self.values[(!lit).index()]) = (Some(true), Some(false));
        self.assignments[lit.variable()] = AssignmentInfo { level: self.level(), reason };
        self.lits.push(lit);
    }

    pub fn backtrack(&mut self, level: u32, order: &mut DecisionOrder) {
        let Some(&start) = self.level_starts.get(level as usize) else { return };
        let accounted = if self.sums.is_empty() { start } else { self.propagated.max(start) };
        self.sums.backtrack(level as usize, self.lits[start..accounted].iter().map(|&lit| !lit));
        for lit in self.lits.drain(start..) {
            (self.values[lit.index()], self.values[(!lit).index()]) = (None, None);
            self.phases[lit.variable()] = lit.is_positive();
            order.on_unassign(lit.variable());
        }
        self.level_starts.truncate(level as usize);
        self.propagated = start;
    }

    /// Propagates clauses and linear constraints to a fixpoint. Returns the conflict, if any.
    pub fn propagate(&mut self, clauses: &mut ClauseArena) -> Option<ClauseRef> {
        loop {
            if let conflict @ Some(_) = self.propagate_clauses(clauses) {
                return conflict;
            }
            let (sum, values) = (self.sums.pending.pop()? as usize, &self.values);
            let value = |lit: Lit| values[lit.index()];
            match self.sums.propagate_constraint(sum, value, &mut self.forced, &mut self.steps) {
                Propagation::Nothing => {}
                Propagation::Conflict(start) => return Some(ClauseRef::from_explanation(start)),
                Propagation::Forced(start) => {
                    while let Some(lit) = self.forced.pop() {
                        self.assign(lit, Some(ClauseRef::from_explanation(start)));
                    }
                }
            }
        }
    }

    #[inline]
    fn propagate_clauses(&mut self, clauses: &mut ClauseArena) -> Option<ClauseRef> {
        while let Some(&lit) = self.lits.get(self.propagated) {
            self.propagated += 1;
            self.steps += self.sums.on_falsified(!lit);
            let mut watches = std::mem::take(&mut clauses.watches[(!lit).index()]);
            self.steps += 4 + watches.len();
            let conflict = self.visit_watchers(!lit, &mut watches, clauses);
            clauses.watches[(!lit).index()] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    #[inline]
    fn visit_watchers(
        &mut self,
        falsified: Lit,
        watches: &mut Vec<Watcher>,
        clauses: &mut ClauseArena,
    ) -> Option<ClauseRef> {
        let mut kept = 0;
        for index in 0..watches.len() {
            let mut watch = watches[index];
            if !watch.is_binary && self.value(watch.blocker) != Some(true) {
                let lits = clauses.lits_mut(watch.clause);
                watch.blocker = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
                self.steps += 3;
                if self.value(watch.blocker) != Some(true)
                    && let Some(non_false) =
                        lits[2..].iter().position(|&lit| self.value(lit) != Some(false))
                {
                    let replacement = std::mem::replace(&mut lits[2 + non_false], falsified);
                    (lits[0], lits[1]) = (watch.blocker, replacement);
                    clauses.watches[replacement.index()].push(watch);
                    continue;
                }
            }
            watches[kept] = watch;
            kept += 1;
            match self.value(watch.blocker) {
                Some(true) => {}
                None => self.assign(watch.blocker, Some(watch.clause)),
                Some(false) => {
                    watches.drain(kept..=index);
                    return Some(watch.clause);
                }
            }
        }
        watches.truncate(kept);
        None
    }
}
