//! Searches for an allowed profile by repairing one violated factor at a time.
//!
//! Owners flip first, which is best-response dynamics. After that any variable of a violated factor
//! may flip, and a factor that resists repair gains weight (Morris's breakout method, 1993).

use super::compute_distances;
use super::sparse_set::SparseSet;
use crate::engine::search::{Context, Engine, IncrementalProfile, Incumbent, LOW_PRIORITY};
use crate::game::question::Method;
use crate::model::factors::{Factor, Model, ModelFeatures, ObjectiveKind, Score};
use crate::runtime::random::Random;
use crate::runtime::{Priority, RunControl, Stopped, Technique};

const IDLE_TASK_WEIGHT: f64 = 0.02;
const BEST_RESPONSE_ROUNDS: usize = 24;

struct Strategy {
    /// The maximum number of variables of one factor to compare.
    sample_size: usize,
    /// Whether only flips towards the nearest allowed level of a weighted sum are compared.
    is_directed: bool,
    initial_weight: i64,
    /// All added weights are halved after this many increments per factor (Hutter, Tompkins and Hoos,
    /// "Scaling and probabilistic smoothing", 2002).
    smoothing_period: usize,
}

const GREEDY: Strategy = Strategy {
    sample_size: 24,
    is_directed: true,
    initial_weight: 1,
    smoothing_period: usize::MAX,
};
/// For weighted sums with several allowed intervals, where a greedy search keeps cycling.
const DIVERSIFIED: Strategy =
    Strategy { sample_size: 3, is_directed: false, initial_weight: 5, smoothing_period: 5 };

/// Whether a row of some weighted factor allows two levels, and forbids one between them.
pub(super) fn has_disjoint_intervals(model: &Model<i64>) -> bool {
    let weighted = model.factors.iter().filter(|factor| factor.sum.is_some());
    weighted
        .flat_map(Factor::rows)
        .any(|row| row.split(i64::is_forbidden).filter(|allowed| !allowed.is_empty()).count() > 1)
}

/// The repair search from the given initial profile.
pub(crate) struct RepairSearch<'a>(pub &'a [bool]);

impl Engine<i64> for RepairSearch<'_> {
    /// It has already run before any portfolio, so it only merits an otherwise idle core. But SAT is
    /// weak on disjoint intervals of weighted sums.
    fn select_priority(
        &self,
        model: &Model<i64>,
        _: &ModelFeatures,
        cx: &Context,
    ) -> Option<Priority> {
        let priority = match has_disjoint_intervals(model) {
            true => Some(Priority::NORMAL),
            false => {
                (cx.threads > 1).then_some(Priority { weight: IDLE_TASK_WEIGHT, ..LOW_PRIORITY })
            }
        };
        priority.filter(|_| {
            model.objective_kind == ObjectiveKind::Feasible
                && cx.control.techniques.is_enabled(Technique::Repair)
        })
    }

    fn run(&self, incumbent: &Incumbent<i64>, cx: &Context) -> Result<(), Stopped> {
        let _timer = cx.control.techniques.start_timer(Technique::Repair);
        let _reservation = cx.control.memory.reserve(
            IncrementalProfile::estimate_bytes(incumbent.model) + incumbent.model.bytes() / 2,
        )?;
        if repair(incumbent.model, self.0, &cx.control)
            .is_some_and(|profile| incumbent.offer(&profile))
        {
            cx.record_method(Method::LocalSearch);
            cx.control.techniques.record_success(Technique::Repair, 1);
        }
        cx.control.check()
    }

    fn is_exact(&self) -> bool {
        false
    }
}

/// An allowed profile of `model`, if the search from `start` finds one before `control` terminates.
fn repair(model: &Model<i64>, start: &[bool], control: &RunControl) -> Option<Vec<bool>> {
    let strategy = if has_disjoint_intervals(model) { DIVERSIFIED } else { GREEDY };
    let mut search = Repair::new(model, start, strategy.initial_weight);
    search.apply_best_responses(control)?;
    let (mut random, mut ticks) = (Random::new(1), 0);
    let (mut flipped_at, mut increment_count) = (vec![0; start.len()], 0);
    for step in 8.. {
        if search.violated.items().is_empty() {
            break;
        }
        let index = search.violated.items()[random.position(search.violated.items())] as usize;
        let factor = &model.factors[index];
        let offset = random.below(factor.counted.len().max(1) as u32) as usize;
        // A flip that keeps a weighted sum in its column changes no distance, so use its direction.
        let direction = search.walk.repair_direction(index).filter(|_| strategy.is_directed);
        let moves_towards_allowed = |&position: &usize| {
            direction
                .is_none_or(|direction| direction == search.walk.flip_direction(index, position))
        };
        let sample = (offset..factor.counted.len()).chain(0..offset).filter(moves_towards_allowed);
        let sample = sample.map(|position| &factor.counted[position]);
        let tabu_start = step - 1 - random.below(4) as usize;
        let candidates = factor.owner.iter().chain(sample).map(|&v| v as usize);
        let candidates = candidates.filter(|&v| search.is_free[v] && flipped_at[v] < tabu_start);
        let rank = |v: usize| {
            ticks += 10 + 3 * search.walk.strides[v].len();
            search.evaluate_flip(v, index).map(|change| (change, flipped_at[v], v))
        };
        let best = candidates.filter_map(rank).take(strategy.sample_size).min();
        if best.is_none_or(|(change, ..)| change >= 0) {
            search.weights[index] += 1;
            increment_count += 1;
        }
        if increment_count > strategy.smoothing_period.saturating_mul(model.factors.len()) {
            search
                .weights
                .iter_mut()
                .for_each(|weight| *weight = weight.midpoint(strategy.initial_weight));
            increment_count = 0;
        }
        if let Some((_, _, variable)) = best.filter(|&(change, ..)| change <= 0) {
            flipped_at[variable] = step;
            search.flip(variable);
        }
        ticks += 30;
        if ticks > 20_000 {
            control.add_ticks(std::mem::take(&mut ticks)).ok()?;
        }
    }
    Some(search.walk.actions).filter(|actions| !model.score(actions).is_forbidden())
}

struct Repair<'a> {
    model: &'a Model<i64>,
    walk: IncrementalProfile<'a, i64>,
    is_free: Vec<bool>,
    distances: Vec<u32>,
    weights: Vec<i64>,
    violated: SparseSet,
}

impl<'a> Repair<'a> {
    fn new(model: &'a Model<i64>, start: &[bool], initial_weight: i64) -> Self {
        let forbidden =
            || model.variables.iter().map(|v| v.entries.map(|entry| entry.is_forbidden()));
        let mut walk = IncrementalProfile::new(model);
        walk.set_actions(
            forbidden().zip(start).map(|(forbidden, &a)| a != forbidden[usize::from(a)]),
        );
        let mut search = Self {
            model,
            walk,
            is_free: forbidden().map(|forbidden| forbidden == [false; 2]).collect(),
            distances: model.factors.iter().flat_map(compute_distances).collect(),
            weights: vec![initial_weight; model.factors.len()],
            violated: SparseSet::new(model.factors.len()),
        };
        for factor in 0..model.factors.len() {
            search.violated.set(factor, search.distances[search.walk.entry[factor]] > 0);
        }
        search
    }

    /// For `BEST_RESPONSE_ROUNDS` rounds, flips each owner of a violated factor if that repairs it.
    fn apply_best_responses(&mut self, control: &RunControl) -> Option<()> {
        for _ in 0..BEST_RESPONSE_ROUNDS {
            control.check().ok()?;
            for index in self.violated.items().to_vec() {
                let owner = self.model.factors[index as usize].owner.map(|v| v as usize);
                let repairs = |(factor, old_entry, new_entry): (usize, usize, usize)| {
                    factor == index as usize
                        && self.distances[old_entry] > 0
                        && self.distances[new_entry] == 0
                };
                if let Some(v) =
                    owner.filter(|&v| self.is_free[v] && self.walk.entry_changes(v).any(repairs))
                {
                    self.flip(v);
                }
            }
        }
        Some(())
    }

    /// The change in weighted distance from flipping `variable`, unless it increases that of
    /// `target`.
    fn evaluate_flip(&self, variable: usize, target: usize) -> Option<i64> {
        let mut total = 0;
        for (factor, old_entry, new_entry) in self.walk.entry_changes(variable) {
            let change =
                i64::from(self.distances[new_entry]) - i64::from(self.distances[old_entry]);
            if factor == target && change > 0 {
                return None;
            }
            total += self.weights[factor] * change;
        }
        Some(total)
    }

    fn flip(&mut self, variable: usize) {
        for (factor, _, new_entry) in self.walk.entry_changes(variable) {
            self.violated.set(factor, self.distances[new_entry] > 0);
        }
        self.walk.flip(variable);
    }
}
