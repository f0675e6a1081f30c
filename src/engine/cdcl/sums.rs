//! Pseudo-Boolean constraints that are propagated natively, and produce a clause only to explain a
//! propagation or conflict (lazy clause generation; Ohrimenko, Stuckey and Codish, 2009).
//!
//! Each constraint keeps its *slack*: the total weight of its non-false literals minus its
//! right-hand side.

use super::clauses::Lit;
use crate::model::encode::cnf::AtLeast;
use crate::runtime::sort::SortByKeys;
use std::cmp::Reverse;

struct LinearConstraint {
    /// In descending order of weight.
    terms: Vec<(i128, Lit)>,
    /// The slack while no literal is false.
    max_slack: i128,
}

/// Stored apart from the terms, because most visits to a constraint need only these.
#[derive(Clone, Copy)]
struct SlackState {
    slack: i128,
    max_weight: i128,
}

#[derive(Default)]
pub(super) struct LinearConstraints {
    constraints: Vec<LinearConstraint>,
    slack_states: Vec<SlackState>,
    /// For each literal, its constraints and its weight in each. Literals beyond the end have none.
    occurrences: Vec<Vec<(u32, i128)>>,
    /// The constraints that may propagate.
    pub pending: Vec<u32>,
    /// Lists of false literals, each after its length.
    explanations: Vec<Lit>,
    /// The length of `explanations` at the start of each decision level.
    explanation_marks: Vec<usize>,
}

/// The result of propagating one constraint.
pub(super) enum Propagation {
    Nothing,
    /// A conflict, with the offset of its explanation.
    Conflict(usize),
    /// Some literals are implied, by the explanation at this offset.
    Forced(usize),
}

impl LinearConstraints {
    /// Adds `sum`, before any literal is propagated.
    pub fn add(&mut self, AtLeast { terms, least }: &AtLeast) {
        let terms =
            terms.iter().map(|&(weight, literal)| (weight.min(*least), Lit::from_dimacs(literal)));
        let mut terms = Vec::from_iter(terms);
        terms.sort_by_keys(|&(weight, _)| Reverse(weight));
        for &(weight, lit) in &terms {
            self.occurrences.resize(self.occurrences.len().max(lit.index() + 1), Vec::new());
            self.occurrences[lit.index()].push((self.constraints.len() as u32, weight));
        }
        let max_slack = terms.iter().map(|term| term.0).sum::<i128>() - least;
        self.pending.push(self.constraints.len() as u32);
        self.slack_states.push(SlackState {
            slack: max_slack,
            max_weight: terms.first().map_or(0, |term| term.0),
        });
        self.constraints.push(LinearConstraint { terms, max_slack });
    }

    pub fn is_empty(&self) -> bool {
        self.constraints.is_empty()
    }

    /// Subtracts the weights of the `falsified` literal from the slacks. Returns the number of its
    /// constraints.
    #[inline]
    pub fn on_falsified(&mut self, falsified: Lit) -> usize {
        let Some(occurrences) = self.occurrences.get(falsified.index()) else { return 0 };
        for &(sum, weight) in occurrences {
            let SlackState { slack, max_weight } = &mut self.slack_states[sum as usize];
            *slack -= weight;
            if slack < max_weight {
                self.pending.push(sum);
            }
        }
        occurrences.len()
    }

    pub fn new_decision_level(&mut self) {
        self.explanation_marks.push(self.explanations.len());
    }

    /// Backtracks to `level`, restoring the weights of the literals `falsified` since.
    pub fn backtrack(&mut self, level: usize, falsified: impl Iterator<Item = Lit>) {
        for &(sum, weight) in
            falsified.filter_map(|lit| self.occurrences.get(lit.index())).flatten()
        {
            self.slack_states[sum as usize].slack += weight;
        }
        self.explanations.truncate(self.explanation_marks[level]);
        self.explanation_marks.truncate(level);
        self.pending.clear();
    }

    /// Appends to `forced` the unassigned literals that `sum` implies, and adds its cost to
    /// `steps`.
    pub fn propagate_constraint(
        &mut self,
        sum: usize,
        value: impl Fn(Lit) -> Option<bool>,
        forced: &mut Vec<Lit>,
        steps: &mut usize,
    ) -> Propagation {
        let (LinearConstraint { terms, max_slack }, slack) =
            (&self.constraints[sum], self.slack_states[sum].slack);
        // The explanation for the smallest weight is valid for all implied literals.
        let mut min_weight = 0;
        for &(weight, lit) in terms.iter().take_while(|term| slack >= 0 && term.0 > slack) {
            *steps += 1;
            if value(lit).is_none() {
                forced.push(lit);
                min_weight = weight;
            }
        }
        if slack >= 0 && forced.is_empty() {
            return Propagation::Nothing;
        }
        let (start, mut remaining_slack) = (self.explanations.len(), max_slack - min_weight);
        self.explanations.push(Lit(0));
        for &(weight, lit) in terms.iter().filter(|term| value(term.1) == Some(false)) {
            if remaining_slack < 0 {
                break;
            }
            remaining_slack -= weight;
            self.explanations.push(lit);
        }
        *steps += terms.len();
        self.explanations[start] = Lit((self.explanations.len() - start - 1) as u32);
        if slack < 0 { Propagation::Conflict(start) } else { Propagation::Forced(start) }
    }

    pub fn explanation(&self, start: usize) -> &[Lit] {
        &self.explanations[start + 1..][..self.explanations[start].index()]
    }

    /// The words of its explanations.
    pub fn size(&self) -> usize {
        self.explanations.len()
    }
}
