//! Constraint-weighting local search for a sum with forbidden entries, after row weighting local
//! search for set cover (Gao, Yao, Weise and Li, 2015).
//!
//! Single flips seldom lead from one allowed profile to another, so the search passes through
//! forbidden ones. It keeps its score above the best known, and repairs a violated factor at each
//! step. Factors that stay violated gain weight, which drives it out of local optima.

use super::sparse_set::SparseSet;
use super::tuning::{TICKS_PER_BATCH, TOLERANCE};
use super::{compute_distances, compute_relaxed_scores};
use crate::engine::search::{IncrementalProfile, Incumbent};
use crate::model::factors::{Factor, Model, Score, Unweighted};
use crate::runtime::random::Random;
use crate::runtime::{RunControl, Stopped, Technique};

/// The number of flips compared when the score must rise.
const SAMPLE_SIZE: usize = 50;
/// Ticks between two synchronisations with the incumbent, per entry of the model.
const SYNC_TICKS_PER_ENTRY: f64 = 100.0;

/// The score and violation of an entry, or their change under a flip.
#[derive(Clone, Copy, Default, PartialEq)]
struct Evaluation {
    score: f64,
    /// The distance from an allowed entry. For a flip it is weighted.
    violation: i64,
}

pub(super) struct Weighting<'a, S> {
    model: &'a Model<S>,
    walk: IncrementalProfile<'a, S>,
    /// A forbidden entry has the score of the nearest allowed one.
    entries: Vec<Evaluation>,
    weights: Vec<i64>,
    /// The change from flipping each variable.
    flip_deltas: Vec<Evaluation>,
    flipped_at: Vec<usize>,
    violated: SparseSet,
    /// The variables whose flip would raise the score.
    improving: SparseSet,
    /// The score, up to an additive constant. Differences below `tolerance` are rounding errors.
    score: f64,
    tolerance: f64,
    step: usize,
    random: Random,
    ticks: usize,
    /// The best known score, on this search's scale and on the model's.
    primal_bound: (f64, S),
}

impl<'a, S: Score> Weighting<'a, S> {
    pub fn new(model: Unweighted<'a, S>) -> Self {
        let model = model.model();
        let (variables, factors) = (model.variables.len(), model.factors.len());
        let own = model.variables.iter().map(|v| v.entries[1].to_f64() - v.entries[0].to_f64());
        let (own, walk) = (
            own.map(|gain| if gain.is_finite() { gain } else { 0.0 }),
            IncrementalProfile::new(model),
        );
        let mut search = Self {
            model,
            walk,
            entries: model.factors.iter().flat_map(evaluate_entries).collect(),
            weights: vec![1; factors],
            flip_deltas: own.map(|score| Evaluation { score, violation: 0 }).collect(),
            flipped_at: vec![0; variables],
            violated: SparseSet::new(factors),
            improving: SparseSet::new(variables),
            score: 0.0,
            tolerance: TOLERANCE * model.typical_step(),
            step: 0,
            random: Random::new(0),
            ticks: 0,
            primal_bound: (f64::NEG_INFINITY, S::FORBIDDEN),
        };
        for factor in 0..factors {
            let entry = search.walk.entry[factor];
            search.add_slopes(factor, search.slopes(factor, entry), usize::MAX);
            search.violated.set(factor, search.entries[entry].violation > 0);
        }
        (0..variables).for_each(|variable| search.update_improving(variable));
        search
    }

    /// The estimated memory of a search on `model`.
    pub fn bytes(model: &Model<S>) -> usize {
        IncrementalProfile::estimate_bytes(model)
            + 16 * model.entries()
            + 64 * model.variables.len()
    }

    /// Runs until `control` terminates, and returns whether `incumbent` improved. With `randomises`
    /// it first jumps to a random profile, since there may be no good one near the best.
    pub fn improve(
        &mut self,
        incumbent: &Incumbent<S>,
        mut randomises: bool,
        control: &RunControl,
    ) -> bool {
        let (sync_ticks, mut has_improved) =
            (SYNC_TICKS_PER_ENTRY * self.model.entries() as f64, false);
        if self.step == 0 {
            _ = self.set_actions(&incumbent.warm_start(), control);
        }
        while !control.should_terminate() {
            if let Some(best) = incumbent.best().filter(|best| best.score > self.primal_bound.1) {
                let Ok(score) = self.set_actions(&best.actions, control) else { break };
                self.primal_bound = (score, best.score);
            }
            if std::mem::take(&mut randomises) {
                let random_profile =
                    Vec::from_iter(self.flip_deltas.iter().map(|_| self.random.below(2) == 0));
                _ = self.set_actions(&random_profile, control);
            }
            let (limited, mut found) = (&control.with_tick_limit(sync_ticks), None);
            while let Ok((score, actions)) =
                self.find_next_improvement(self.primal_bound.0, limited)
            {
                found = Some(actions.to_vec());
                self.primal_bound.0 = score;
            }
            if let Some(found) = found.filter(|found| incumbent.offer(found)) {
                control.techniques.record_success(Technique::Weighting, 1);
                (self.primal_bound.1, has_improved) = (self.model.score(&found), true);
            }
        }
        has_improved
    }

    /// Moves to `actions`, and returns their score on this search's scale.
    fn set_actions(&mut self, actions: &[bool], control: &RunControl) -> Result<f64, Stopped> {
        for (variable, &action) in actions.iter().enumerate() {
            if self.walk.actions[variable] != action {
                self.flip(variable);
                self.flush_ticks(control)?;
            }
        }
        Ok(self.score)
    }

    fn flush_ticks(&mut self, control: &RunControl) -> Result<(), Stopped> {
        if self.ticks < TICKS_PER_BATCH {
            Ok(())
        } else {
            control.add_ticks(std::mem::take(&mut self.ticks))
        }
    }

    /// The next allowed profile that scores above `primal_bound`, with its score. It can resume
    /// after an interruption.
    fn find_next_improvement(
        &mut self,
        primal_bound: f64,
        control: &RunControl,
    ) -> Result<(f64, &[bool]), Stopped> {
        loop {
            self.step += 1;
            self.flush_ticks(control)?;
            if self.score <= primal_bound + self.tolerance {
                let variable = self.select_improving_flip();
                self.flip(variable);
            } else if self.violated.items().is_empty() {
                return Ok((self.score, &self.walk.actions));
            } else {
                let factor = self.violated.items()[self.random.position(self.violated.items())];
                self.repair(factor as usize);
                self.increase_weights();
            }
        }
    }

    /// Of a sample of the improving flips, the one with the least violation per unit of gain.
    fn select_improving_flip(&mut self) -> usize {
        let (items, mut best) = (self.improving.items(), None::<(f64, usize, usize)>);
        let is_sampled = items.len() > SAMPLE_SIZE;
        // A random start and stride avoid a draw for each member of the sample.
        let [start, stride] = [0; 2].map(|_| self.random.below(items.len().max(1) as u32) as usize);
        let mut index = start;
        for _ in 0..items.len().min(SAMPLE_SIZE) {
            index += if is_sampled { stride.max(1) } else { 1 };
            index -= if index >= items.len() { items.len() } else { 0 };
            let variable = items[index] as usize;
            let Evaluation { score, violation } = self.flip_deltas[variable];
            let rating = (violation as f64 / score, self.flipped_at[variable], variable);
            if best.is_none_or(|best| rating < best) && !self.is_tabu(variable) {
                best = Some(rating);
            }
        }
        self.ticks += 30 + 4 * items.len().min(SAMPLE_SIZE);
        best.map_or_else(|| self.random.position(&self.flip_deltas), |(.., variable)| variable)
    }

    /// Of the flips that reduce `factor`'s distance, makes the one that removes most violation per
    /// unit of loss.
    fn repair(&mut self, factor: usize) {
        let (definition, mut best) =
            (&self.model.factors[factor], None::<(bool, f64, usize, usize)>);
        let slopes = self.slopes(factor, self.walk.entry[factor]);
        for variable in definition.scope().map(|variable| variable as usize) {
            let is_owner = definition.owner == Some(variable as u32);
            let slope = slopes[if is_owner { 2 } else { self.walk.actions[variable].into() }];
            let Evaluation { score, violation } = self.flip_deltas[variable];
            let cost = violation as f64 / (-score).max(1e6 * self.tolerance);
            let rating = (self.is_tabu(variable), cost, self.flipped_at[variable], variable);
            if slope.violation < 0 && best.is_none_or(|best| rating < best) {
                best = Some(rating);
            }
        }
        self.ticks += 30 + 4 * definition.counted.len();
        best.into_iter().for_each(|(.., variable)| self.flip(variable));
    }

    fn is_tabu(&self, variable: usize) -> bool {
        self.flipped_at[variable] + 2 + self.step % 3 > self.step
    }

    fn increase_weights(&mut self) {
        for index in 0..self.violated.items().len() {
            let factor = self.violated.items()[index] as usize;
            let weight = self.weights[factor];
            let slopes = self.slopes(factor, self.walk.entry[factor]);
            let unit =
                slopes.map(|slope| Evaluation { score: 0.0, violation: slope.violation / weight });
            self.add_slopes(factor, unit, usize::MAX);
            self.weights[factor] += 1;
        }
    }

    fn flip(&mut self, variable: usize) {
        for index in 0..self.walk.strides[variable].len() {
            let (factor, stride) = self.walk.strides[variable][index];
            let (factor, old_entry) = (factor as usize, self.walk.entry[factor as usize]);
            let new_entry = if self.walk.actions[variable] {
                old_entry - stride as usize
            } else {
                old_entry + stride as usize
            };
            let (old, new) = (self.slopes(factor, old_entry), self.slopes(factor, new_entry));
            self.add_slopes(factor, [0, 1, 2].map(|kind| new[kind].subtract(old[kind])), variable);
            self.violated.set(factor, self.entries[new_entry].violation > 0);
            self.ticks += 20;
        }
        self.walk.flip(variable);
        self.score += self.flip_deltas[variable].score;
        self.flip_deltas[variable] = Evaluation::default().subtract(self.flip_deltas[variable]);
        self.flipped_at[variable] = self.step;
        self.update_improving(variable);
    }

    /// The weighted change of `factor` at `entry` for one more investor, one fewer, and its owner's
    /// flip.
    #[inline]
    fn slopes(&self, factor: usize, entry: usize) -> [Evaluation; 3] {
        let Factor { counted, owner, .. } = &self.model.factors[factor];
        let (width, offset) = (counted.len() + 1, entry - self.walk.starts[factor]);
        let (count, owner_flipped) = match offset.checked_sub(width) {
            Some(count) => (count, entry - width),
            None => (offset, if owner.is_some() { entry + width } else { entry }),
        };
        let others =
            [entry + usize::from(count + 1 < width), entry - usize::from(count > 0), owner_flipped];
        others.map(|other| {
            let Evaluation { score, violation } = self.entries[other].subtract(self.entries[entry]);
            Evaluation { score, violation: violation * self.weights[factor] }
        })
    }

    /// Adds `changes`, ordered as in `slopes`, to the flip deltas of `factor`'s variables but
    /// `except`.
    #[inline]
    fn add_slopes(&mut self, factor: usize, changes: [Evaluation; 3], except: usize) {
        let Factor { counted, owner, .. } = &self.model.factors[factor];
        if changes[..2] != [Evaluation::default(); 2] {
            for variable in counted.iter().map(|&v| v as usize).filter(|&v| v != except) {
                self.add_delta(variable, changes[usize::from(self.walk.actions[variable])]);
            }
            self.ticks += 3 * counted.len();
        }
        if let Some(owner) = owner.map(|v| v as usize).filter(|&v| v != except) {
            self.add_delta(owner, changes[2]);
        }
    }

    #[inline]
    fn add_delta(&mut self, variable: usize, delta: Evaluation) {
        self.flip_deltas[variable].violation += delta.violation;
        if delta.score != 0.0 {
            self.flip_deltas[variable].score += delta.score;
            self.update_improving(variable);
        }
    }

    fn update_improving(&mut self, variable: usize) {
        self.improving.set(variable, self.flip_deltas[variable].score > self.tolerance);
    }
}

impl Evaluation {
    fn subtract(self, other: Self) -> Self {
        Self { score: self.score - other.score, violation: self.violation - other.violation }
    }
}

fn evaluate_entries<S: Score>(factor: &Factor<S>) -> Vec<Evaluation> {
    let evaluation =
        |(score, distance): (f64, u32)| Evaluation { score, violation: distance.into() };
    compute_relaxed_scores(factor).zip(compute_distances(factor)).map(evaluation).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::search::Outcome;
    use crate::testing::{for_all, solutions, stable_models};

    #[test]
    fn weighting_nearly_always_leads_from_the_worst_equilibrium_to_the_best() {
        let (control, mut tried, mut reached) = (RunControl::with_statistics(), 0, 0);
        for_all(200, stable_models(8..12), |model| {
            let mut all = solutions(&model);
            all.sort_by_key(|solution| solution.score);
            let [worst, .., best] = &all[..] else { return };
            let known = Outcome { best: Some(worst.clone()), bound: best.score };
            let incumbent = &Incumbent::new(&model);
            incumbent.adopt(known);
            Weighting::new(model.unweighted().unwrap()).improve(
                incumbent,
                false,
                &incumbent.until_proved(&control.with_tick_limit(2e6)),
            );
            tried += usize::from(worst.score < best.score);
            reached += usize::from(worst.score < best.score && incumbent.outcome().is_proved());
        });
        assert!(tried > 100 && 100 * reached >= 95 * tried, "{reached} of {tried}");
    }
}
