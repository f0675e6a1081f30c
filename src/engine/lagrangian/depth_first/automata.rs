//! Each factor as a weighted automaton that reads its variables in one fixed order.
//!
//! A transition holds the decrease of the factor's term of the dual bound on reading an action. So
//! the bound of a partial profile costs one lookup per factor of its last variable.

use crate::engine::lagrangian::dual::Multiplier;
use crate::engine::lagrangian::tuning::depth_first as tuning;
use crate::model::factors::{Factor, Model, Score};
use crate::model::structure::{Csr, positions};
use crate::runtime::sort::SortByKeys;
use std::collections::BTreeMap;

pub(super) struct Transition<S> {
    /// At most zero.
    change: S,
    pub next: u32,
}

pub(super) struct Automata<S> {
    pub order: Vec<u32>,
    /// For each depth, the factors that read its variable.
    pub factors_by_depth: Csr,
    /// For each depth, how each action changes the variable's unary term.
    unary_terms: Vec<[S; 2]>,
    /// For each state and action.
    pub transitions: Vec<[Transition<S>; 2]>,
    /// The first state of each factor.
    pub starts: Vec<u32>,
    /// The bound before anything is read.
    pub bound: S,
}

/// The effect of one action of one variable on a factor.
struct Effect<S> {
    level: usize,
    /// What it adds in each row.
    gains: [S; 2],
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct State<S> {
    level: usize,
    /// For each row, the multipliers collected so far minus the term's current bound.
    gains: [S; 2],
}

impl<S: Score> Automata<S> {
    /// Returns `None` if the states exceed `MAX_STATES` or `memory`.
    pub fn new(
        model: &Model<S>,
        multipliers: &Csr<Multiplier<S>>,
        order: Vec<u32>,
        memory: u64,
    ) -> Option<Self> {
        let fitting = memory / size_of::<[Transition<S>; 2]>() as u64;
        let max_states = fitting.min(tuning::MAX_STATES as u64) as usize;
        let (position, factors_of) = (positions(&order), model.factors_of());
        let mut unary_terms: Vec<_> =
            order.iter().map(|&v| model.variables[v as usize].entries.clone()).collect();
        let mut automata = Self {
            factors_by_depth: order
                .iter()
                .map(|&v| factors_of[v as usize].iter().copied())
                .collect(),
            order,
            unary_terms: Vec::new(),
            transitions: Vec::new(),
            starts: Vec::new(),
            bound: model.constant.clone(),
        };
        for (factor, multipliers) in model.factors.iter().zip(multipliers.iter()) {
            let factor = &*factor.tabulate();
            if multipliers.len() * factor.entries.len() > max_states {
                return None;
            }
            let mut scope: Vec<_> = factor.scope().zip(multipliers).collect();
            scope.sort_by_keys(|&(variable, _)| position[variable as usize]);
            let mut effects = Vec::with_capacity(scope.len());
            for (variable, multiplier) in scope {
                let investing = &mut unary_terms[position[variable as usize] as usize][1];
                *investing = investing.minus(&multiplier.unary);
                let weight = (factor.owner != Some(variable)).then(|| factor.weight(variable));
                effects.push(Effect::for_actions(weight, multiplier));
            }
            automata.add(factor, &effects, max_states)?;
        }
        for entries in unary_terms {
            let best = max_of_pair(&entries);
            automata.bound = automata.bound.plus(&best);
            automata.unary_terms.push(entries.map(|entry| change(&best, &entry)));
        }
        Some(automata)
    }

    /// The bound after each action of the variable at `depth`, with the factors in `states`.
    #[inline]
    pub fn bounds(&self, depth: usize, bound: &S, states: &[u32]) -> [S; 2] {
        let [abstaining, investing] = &self.unary_terms[depth];
        let mut bounds = [bound.plus(abstaining), bound.plus(investing)];
        for &factor in &self.factors_by_depth[depth] {
            let [abstaining, investing] = &self.transitions[states[factor as usize] as usize];
            bounds = [bounds[0].plus(&abstaining.change), bounds[1].plus(&investing.change)];
        }
        bounds
    }

    /// Adds the automaton of a factor whose variables have the `effects`, in the order of reading.
    fn add(
        &mut self,
        factor: &Factor<S>,
        effects: &[[Effect<S>; 2]],
        max_states: usize,
    ) -> Option<()> {
        let completions = max_completions(factor, effects);
        let best = max_of_pair(&completions[0][0]);
        self.bound = self.bound.plus(&best);
        self.starts.push(self.transitions.len() as u32);
        let mut layer = vec![State { level: 0, gains: [0, 1].map(|_| change(&best, &S::ZERO)) }];
        for (effects, completion) in effects.iter().zip(&completions[1..]) {
            let start = self.transitions.len() + layer.len();
            let (mut state_indices, mut next_layer) = (BTreeMap::new(), Vec::new());
            for state in layer {
                self.transitions.push(effects.each_ref().map(|effect| {
                    let level = state.level + effect.level;
                    let gains = [0, 1].map(|row| state.gains[row].plus(&effect.gains[row]));
                    let bound_change =
                        max_of_pair(&[0, 1].map(|row| gains[row].plus(&completion[level][row])));
                    debug_assert!(
                        bound_change <= S::ZERO,
                        "reading an action cannot raise the bound"
                    );
                    let reached =
                        State { level, gains: gains.map(|gain| change(&bound_change, &gain)) };
                    let next = *state_indices.entry(reached.clone()).or_insert_with(|| {
                        next_layer.push(reached);
                        (start + next_layer.len() - 1) as u32
                    });
                    Transition { change: bound_change, next }
                }));
            }
            layer = next_layer;
            (start < max_states).then_some(())?;
        }
        Some(())
    }
}

impl<S: Score> Effect<S> {
    /// An owner's action rules out one row. Any other variable has a `weight`.
    fn for_actions(weight: Option<i128>, multiplier: &Multiplier<S>) -> [Self; 2] {
        let effect = |level, gains| Self { level, gains };
        let [alone, with_owner] = [false, true].map(|invests| multiplier.for_owner_action(invests));
        match weight {
            None => [effect(0, [S::ZERO, S::FORBIDDEN]), effect(0, [S::FORBIDDEN, with_owner])],
            Some(weight) => [
                effect(-weight.min(0) as usize, [S::ZERO, S::ZERO]),
                effect(weight.max(0) as usize, [alone, with_owner]),
            ],
        }
    }
}

/// For each number of variables read and each level so far, the maximum that each row can still
/// add.
fn max_completions<S: Score>(factor: &Factor<S>, effects: &[[Effect<S>; 2]]) -> Vec<Vec<[S; 2]>> {
    let entries = |level: usize| [false, true].map(|row| factor.row(row)[level].clone());
    let mut completions = vec![(0..factor.width()).map(entries).collect::<Vec<_>>()];
    for effects in effects.iter().rev() {
        let next = &completions[completions.len() - 1];
        let best = |level: usize, row: usize| {
            max_of_pair(
                &effects
                    .each_ref()
                    .map(|effect| next[level + effect.level][row].plus(&effect.gains[row])),
            )
        };
        let levels = 0..next.len() - effects[0].level - effects[1].level;
        completions.push(levels.map(|level| [best(level, 0), best(level, 1)]).collect());
    }
    completions.reverse();
    completions
}

fn max_of_pair<S: Score>([a, b]: &[S; 2]) -> S {
    a.max(b).clone()
}

fn change<S: Score>(from: &S, to: &S) -> S {
    if from.is_forbidden() { S::FORBIDDEN } else { to.minus(from) }
}
