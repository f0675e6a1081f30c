//! The current profile of a local search, with its floating-point score, its violated factors and
//! an undo trail.

use super::tuning::*;
use super::{compute_distances, compute_relaxed_scores};
use crate::engine::search::IncrementalProfile;
use crate::model::factors::{Factor, Model, ModelFeatures, Role, Score};
use crate::model::structure::Classes;

pub(super) struct SearchState<'a, S> {
    pub walk: IncrementalProfile<'a, S>,
    /// For each entry, its score, or that of a neighbouring allowed entry if it is forbidden.
    scores: Vec<f64>,
    /// For each entry, the flips to an allowed one. Empty if nothing is forbidden.
    distances: Vec<u32>,
    /// For each variable, the gain of investing in its own entries; infinite if it is fixed.
    unary_gains: Vec<f64>,
    /// For each variable, its own factor and that factor's row stride.
    owned: Vec<Option<(u32, u32)>>,
    /// Whether the scores include a penalty for each violation, so that moves may violate freely.
    pub is_soft: bool,
    /// The gain of flipping each variable. Empty unless `cache_gains` has enabled it.
    gains: Vec<f64>,
    /// The score, up to an additive constant.
    pub score: f64,
    /// The number of factors at a forbidden entry.
    pub violation_count: usize,
    /// The flips since the last commit, and the factors that they may have left violated.
    pub trail: Vec<u32>,
    pub repair_queue: Vec<u32>,
    /// The mean ticks to evaluate a factor.
    factor_ticks: usize,
    /// Ticks not yet charged.
    pub ticks: usize,
}

impl<'a, S: Score> SearchState<'a, S> {
    pub fn new(model: &'a Model<S>) -> Self {
        let is_constrained =
            model.factors.iter().any(|factor| factor.entries.iter().any(S::is_forbidden));
        let mut owned = vec![None; model.variables.len()];
        let unary_gains =
            model.variables.iter().map(|v| v.entries[1].to_f64() - v.entries[0].to_f64());
        let unary_gains: Vec<_> = unary_gains.collect();
        let penalties = (model
            .factors
            .iter()
            .map(|factor| compute_penalty(factor, &unary_gains))
            .collect::<Option<Vec<_>>>())
        .filter(|_| is_constrained);
        let (mut scores, mut all_distances) = (Vec::with_capacity(model.entries()), Vec::new());
        for (factor, index) in model.factors.iter().zip(0..) {
            scores.extend(compute_relaxed_scores(factor));
            if is_constrained {
                all_distances.extend(compute_distances(factor));
            }
            if let Some(penalties) = &penalties {
                let start = scores.len() - factor.entries.len();
                for (score, &distance) in scores[start..].iter_mut().zip(&all_distances[start..]) {
                    *score -= penalties[index as usize] * f64::from(distance);
                }
            }
            if let Some(owner) = factor.owner {
                owned[owner as usize] = Some((index, factor.width() as u32));
            }
        }
        let sums = model.factors.iter().flat_map(|factor| &factor.sum);
        let weight_count: usize = sums.map(|sum| sum.weights.len()).sum();
        let mut state = Self {
            walk: IncrementalProfile::new(model),
            scores,
            distances: all_distances,
            unary_gains,
            is_soft: penalties.is_some() || !is_constrained,
            owned,
            gains: Vec::new(),
            score: 0.0,
            violation_count: 0,
            trail: Vec::new(),
            repair_queue: Vec::new(),
            factor_ticks: TICKS_PER_FACTOR + TICKS_PER_WEIGHT * weight_count / model.arcs().max(1),
            ticks: TICKS_PER_ENTRY * model.entries(),
        };
        state.violation_count =
            (0..model.factors.len()).filter(|&factor| state.is_violated(factor)).count();
        state
    }

    /// The estimated memory of a state on `model`.
    pub fn bytes(model: &Model<S>) -> usize {
        IncrementalProfile::estimate_bytes(model)
            + 12 * model.entries()
            + 48 * model.variables.len()
    }

    /// The ticks to evaluate a flip of every variable.
    pub fn sweep_ticks(&self) -> usize {
        TICKS_PER_VARIABLE * self.unary_gains.len() + self.factor_ticks * self.walk.strides.total()
    }

    pub fn is_free(&self, variable: usize) -> bool {
        self.unary_gains[variable].is_finite()
    }

    pub fn is_violated(&self, factor: usize) -> bool {
        self.distance(self.walk.entry[factor]) > 0
    }

    #[inline]
    pub fn distance(&self, entry: usize) -> u32 {
        self.distances.get(entry).copied().unwrap_or(0)
    }

    /// The score change of flipping `variable`.
    #[inline]
    pub fn gain(&mut self, variable: usize) -> f64 {
        if let Some(&gain) = self.gains.get(variable) {
            self.ticks += TICKS_PER_DRAW;
            return gain;
        }
        self.ticks += TICKS_PER_VARIABLE + self.factor_ticks * self.walk.strides[variable].len();
        let changes = self
            .walk
            .entry_changes(variable)
            .map(|(_, old_entry, new_entry)| self.scores[new_entry] - self.scores[old_entry]);
        self.unary_gain(variable) + changes.sum::<f64>()
    }

    /// The change in the score and in the number of violations from flipping `variable`.
    #[inline]
    pub fn evaluate_flip(&mut self, variable: usize) -> (f64, isize) {
        if self.distances.is_empty() {
            return (self.gain(variable), 0);
        }
        self.ticks += TICKS_PER_VARIABLE + self.factor_ticks * self.walk.strides[variable].len();
        let (mut gain, mut violation_delta) = (self.unary_gain(variable), 0);
        for (_, old_entry, new_entry) in self.walk.entry_changes(variable) {
            gain += self.scores[new_entry] - self.scores[old_entry];
            violation_delta += isize::from(self.distances[new_entry] > 0)
                - isize::from(self.distances[old_entry] > 0);
        }
        (gain, violation_delta)
    }

    /// The score change of a flip in the variable's own entries and factor, and that factor's new
    /// distance.
    #[inline]
    pub fn evaluate_own_flip(&mut self, variable: usize) -> (f64, u32) {
        self.ticks += TICKS_PER_VARIABLE;
        let Some((factor, stride)) = self.owned[variable] else { return (0.0, 0) };
        let (old_entry, stride) = (self.walk.entry[factor as usize], stride as usize);
        let new_entry =
            if self.walk.actions[variable] { old_entry - stride } else { old_entry + stride };
        (
            self.unary_gain(variable) + self.scores[new_entry] - self.scores[old_entry],
            self.distance(new_entry),
        )
    }

    /// Maintains all gains incrementally until the next `set_actions`, if few flips change a
    /// factor's slopes.
    pub fn cache_gains(&mut self) {
        let model = self.walk.model;
        let is_symmetric = model.factors.iter().all(Factor::is_symmetric);
        if self.is_soft
            && is_symmetric
            && self.gains.is_empty()
            && ModelFeatures::from_model(model).has_few_steps
        {
            self.gains = (0..self.unary_gains.len()).map(|variable| self.gain(variable)).collect();
        }
    }

    /// Updates the cached gains for a flip of `variable` that is about to be made.
    fn update_gains(&mut self, variable: usize) {
        let Self { walk, scores, gains, ticks, .. } = self;
        let reverse_gain = -gains[variable];
        for (factor, old_entry, new_entry) in walk.entry_changes(variable) {
            let counted = &walk.model.factors[factor].counted;
            let (first, last) = (walk.starts[factor], walk.starts[factor] + counted.len());
            // The gain of a flip for an abstainer, and for an investor.
            let slopes = |index: usize| {
                let (above, below) = ((index + 1).min(last), index.max(first + 1) - 1);
                (scores[above] - scores[index], scores[below] - scores[index])
            };
            let (old, new) = (slopes(old_entry), slopes(new_entry));
            if old != new {
                let changes = [new.0 - old.0, new.1 - old.1];
                for &other in counted {
                    gains[other as usize] += changes[usize::from(walk.actions[other as usize])];
                }
                *ticks += counted.len();
            }
            *ticks += 2 * TICKS_PER_FACTOR;
        }
        gains[variable] = reverse_gain;
    }

    pub fn flip(&mut self, variable: usize) {
        if !self.gains.is_empty() {
            self.update_gains(variable);
        }
        self.ticks +=
            2 * (TICKS_PER_VARIABLE + self.factor_ticks * self.walk.strides[variable].len());
        self.score +=
            Some(self.unary_gain(variable)).filter(|gain| gain.is_finite()).unwrap_or(0.0);
        let Self { walk, scores, distances, score, violation_count, repair_queue, .. } = self;
        walk.flip_and_visit(variable, |factor, old_entry, new_entry| {
            *score += scores[new_entry] - scores[old_entry];
            match distances
                .get(old_entry)
                .map(|&old_entry| (old_entry > 0, distances[new_entry] > 0))
            {
                Some((false, true)) => {
                    *violation_count += 1;
                    repair_queue.push(factor as u32);
                }
                Some((true, false)) => *violation_count -= 1,
                _ => {}
            }
        });
        self.trail.push(variable as u32);
    }

    /// Keeps the flips of the trail.
    pub fn commit(&mut self) {
        self.trail.clear();
        self.repair_queue.clear();
    }

    /// Reverts the flips of the trail.
    pub fn undo(&mut self) {
        for index in (0..self.trail.len()).rev() {
            self.flip(self.trail[index] as usize);
        }
        self.commit();
    }

    /// Moves to `actions`, except for fixed variables.
    pub fn set_actions(&mut self, actions: impl IntoIterator<Item = bool>) {
        self.gains.clear();
        for (variable, action) in actions.into_iter().enumerate() {
            let action =
                if self.is_free(variable) { action } else { self.unary_gains[variable] > 0.0 };
            if self.walk.actions[variable] != action {
                self.flip(variable);
                self.commit();
            }
        }
    }

    /// Adopts from `other` each connected component of differing variables in which it scores
    /// better: partition crossover (Tinós, Whitley and Chicano, 2015).
    pub fn recombine(&mut self, other: &[bool]) {
        let differs = Vec::from_iter(other.iter().zip(&self.walk.actions).map(|(a, b)| a != b));
        let factors = self.walk.model.factors.iter();
        let links = factors.filter(|factor| factor.counted.len() <= MAX_CROSSOVER_ARITY).flat_map(
            |factor| {
                let differing = factor.scope().filter(|&v| differs[v as usize]);
                differing.clone().zip(differing.skip(1))
            },
        );
        self.ticks += 4 * self.sweep_ticks();
        for component in Classes::connected(other.len(), links).members().iter() {
            if differs[component[0] as usize] {
                let (score, violation_count) = (self.score, self.violation_count);
                component.iter().for_each(|&variable| self.flip(variable as usize));
                if self.score > score && self.violation_count <= violation_count {
                    self.commit()
                } else {
                    self.undo()
                }
            }
        }
    }

    #[inline]
    fn unary_gain(&self, variable: usize) -> f64 {
        if self.walk.actions[variable] {
            -self.unary_gains[variable]
        } else {
            self.unary_gains[variable]
        }
    }
}

/// The penalty per unit of distance for `factor`, if it is a covering constraint or forbids
/// nothing. It is the cost of its cheapest variable: a higher penalty would only impede the search.
fn compute_penalty<S: Score>(factor: &Factor<S>, unary_gains: &[f64]) -> Option<f64> {
    let mut allowed = factor.entries.iter().skip_while(|entry| entry.is_forbidden());
    if !factor.entries.iter().any(S::is_forbidden) {
        return Some(0.0);
    } else if !factor.is_symmetric()
        || factor.role == Role::WholeGame
        || allowed.any(S::is_forbidden)
    {
        return None;
    }
    let costs = factor.counted.iter().map(|&variable| -unary_gains[variable as usize]);
    costs.filter(|cost| cost.is_finite() && *cost > 0.0).reduce(f64::min)
}
