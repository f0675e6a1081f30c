//! The moves of local search: flip a variable or a group, then repair the violated factors.
//!
//! An owner repairs its factor by a best response. Any other factor is repaired by the best of a
//! sample of its variables. So a move is a plain flip if nothing is forbidden, a flip followed by
//! the neighbours' responses among equilibria, and a swap under a budget or a covering constraint.
//! Such moves are ejection chains (Glover, 1996).

use super::state::SearchState;
use super::tuning::*;
use crate::model::factors::{Role, Score};
use crate::runtime::random::Random;
use rustc_hash::FxHashSet;

/// Chains are classified by the action of their first variable and by its own factor's distance
/// after the flip, which is capped at this many values.
const DISTANCE_CLASSES: usize = 8;

pub(super) struct MoveGenerator<'a, S> {
    pub state: SearchState<'a, S>,
    pub random: Random,
    chain_statistics: [ChainStatistics; 2 * DISTANCE_CLASSES],
    /// The number of chains skipped since the last one tried.
    skipped: u32,
    /// A chain is aborted if it adds more violations than this, since it would usually diverge.
    max_new_violations: usize,
    /// The number of violated factors compared to select the next repair.
    tournament_size: usize,
}

/// Recent results of one class of chains.
#[derive(Clone, Copy)]
struct ChainStatistics {
    /// A decaying maximum of the gain after a chain's first flip.
    gain_estimate: f64,
    /// Consecutive chains that could not be repaired, and the chains skipped since the last
    /// attempt.
    failures: u32,
    skip_count: u32,
}

impl<'a, S: Score> MoveGenerator<'a, S> {
    pub fn new(state: SearchState<'a, S>) -> Self {
        let chain_statistics =
            [ChainStatistics { gain_estimate: f64::NEG_INFINITY, failures: 0, skip_count: 0 }; _];
        let mean_degree = state.walk.strides.total() / state.walk.actions.len().max(1);
        let max_new_violations = MIN_CHAIN_VIOLATION_LIMIT.max(mean_degree);
        let tournament_size =
            MAX_TOURNAMENT_SIZE.min(1 + mean_degree / DEGREE_PER_TOURNAMENT_ENTRY);
        Self {
            state,
            random: Random::new(0),
            chain_statistics,
            skipped: 0,
            max_new_violations,
            tournament_size,
        }
    }

    /// Makes the move of `variable` if it gains at least `min_gain`, and leaves it on the trail.
    #[inline]
    pub fn try_move(&mut self, variable: usize, min_gain: f64) -> bool {
        if !self.state.is_free(variable) {
            return false;
        }
        if self.state.is_soft {
            return (self.state.gain(variable) >= min_gain)
                .then(|| self.state.flip(variable))
                .is_some();
        }
        let (mut gain, distance) = self.state.evaluate_own_flip(variable);
        if distance == 0 {
            let violation_delta;
            (gain, violation_delta) = self.state.evaluate_flip(variable);
            if violation_delta <= 0 {
                let is_accepted = gain >= min_gain || violation_delta < 0;
                return is_accepted.then(|| self.state.flip(variable)).is_some();
            }
        }
        let action = usize::from(self.state.walk.actions[variable]);
        let class = action * DISTANCE_CLASSES + (distance as usize).min(DISTANCE_CLASSES - 1);
        self.should_try_chain(class, min_gain - gain)
            && self.try_chain(variable, class, gain, min_gain)
    }

    /// Chains are expensive and usually lose, so those unlikely to gain `required_gain` are
    /// skipped.
    fn should_try_chain(&mut self, class: usize, required_gain: f64) -> bool {
        let statistics = &mut self.chain_statistics[class];
        statistics.skip_count += 1;
        let is_backoff_over = statistics.skip_count > statistics.failures / 2;
        self.skipped += 1;
        let is_tried = is_backoff_over && statistics.gain_estimate >= required_gain
            || self.skipped >= EXPLORATION_PERIOD;
        if is_tried {
            (statistics.skip_count, self.skipped) = (0, 0);
        }
        is_tried
    }

    fn try_chain(&mut self, variable: usize, class: usize, first_gain: f64, min_gain: f64) -> bool {
        let (score, violation_count) = (self.state.score, self.state.violation_count);
        self.state.flip(variable);
        self.repair(Some(variable as u32), MAX_CHAIN_LENGTH);
        let (gain, statistics) = (self.state.score - score, &mut self.chain_statistics[class]);
        if self.state.violation_count > violation_count {
            statistics.failures += 1;
        } else {
            let repair_gain = gain - first_gain;
            statistics.failures = 0;
            statistics.gain_estimate = repair_gain
                + (1.0 - GAIN_ESTIMATE_DECAY) * (statistics.gain_estimate - repair_gain).max(0.0);
        }
        let is_accepted = self.state.violation_count < violation_count
            || self.state.violation_count == violation_count && gain >= min_gain;
        if !is_accepted {
            self.state.undo();
        }
        is_accepted
    }

    /// Flips a random variable, assigns its new action to a group around it, and repairs. If that
    /// gains at least `min_gain`, the move stays on the trail.
    pub fn try_group_move(&mut self, min_gain: f64) -> bool {
        let (score, violation_count, variable_count) =
            (self.state.score, self.state.violation_count, self.state.walk.actions.len());
        self.state.ticks += TICKS_PER_VARIABLE;
        if variable_count == 0 {
            return false;
        }
        // Groups twice as large are half as likely, so each scale gets the same ticks.
        let size = ((1.0 / self.random.fraction()) as usize).min(variable_count) + 1;
        let centre = self.random.position(&self.state.walk.actions);
        let (group, action) = (self.grow_group(centre, size), !self.state.walk.actions[centre]);
        for &member in &group {
            if self.state.is_free(member) && self.state.walk.actions[member] != action {
                self.state.flip(member);
            }
        }
        self.repair(None, REPAIR_FLIPS_PER_VARIABLE * group.len());
        // Flip back the members that gain by it, from the boundary inwards.
        for &member in group.iter().rev() {
            if self.state.is_free(member)
                && matches!(self.state.evaluate_flip(member), (gain, ..=0) if gain > 0.0)
            {
                self.state.flip(member);
            }
        }
        let is_accepted =
            self.state.violation_count <= violation_count && self.state.score - score >= min_gain;
        if !is_accepted {
            self.state.undo();
        }
        is_accepted
    }

    /// Up to `size` variables, each drawn from a factor of an earlier one. So a variable that
    /// shares many factors with the group is likely to join it.
    fn grow_group(&mut self, centre: usize, size: usize) -> Vec<usize> {
        let (mut group, mut members) = (vec![centre], FxHashSet::from_iter([centre]));
        let (walk, random) = (&self.state.walk, &mut self.random);
        for _ in 0..DRAWS_PER_MEMBER * size {
            let arcs = &walk.strides[group[random.position(&group)]];
            if group.len() == size || arcs.is_empty() {
                break;
            }
            let factor = &walk.model.factors[arcs[random.position(arcs)].0 as usize];
            self.state.ticks += 4 * TICKS_PER_VARIABLE;
            if factor.role != Role::WholeGame && !factor.counted.is_empty() {
                let counted = || factor.counted[random.position(&factor.counted)];
                let owner = factor.owner.filter(|&owner| !members.contains(&(owner as usize)));
                let drawn = owner.unwrap_or_else(counted) as usize;
                group.extend(members.insert(drawn).then_some(drawn));
            }
        }
        group
    }

    /// Repairs the queued factors by up to `max_flips` flips. The `first` variable of a chain keeps
    /// its action.
    pub fn repair(&mut self, first: Option<u32>, max_flips: usize) {
        let (mut deferred, mut forced, violation_count) = (None, 0, self.state.violation_count);
        for _ in 0..max_flips {
            if first.is_some()
                && self.state.violation_count > violation_count + self.max_new_violations
            {
                return;
            }
            let factor = match self.select_violated() {
                Some(factor) => factor,
                None => match deferred.take().filter(|&factor| self.state.is_violated(factor)) {
                    Some(own) if forced < MAX_FORCED_FLIPS => {
                        forced += 1;
                        let Some(variable) = self.select_repair_variable(own, first) else {
                            return;
                        };
                        self.state.flip(variable);
                        deferred = Some(own);
                        continue;
                    }
                    _ => return,
                },
            };
            let owner = self.state.walk.model.factors[factor].owner;
            let variable = match owner.map(|owner| owner as usize) {
                // The first variable's own factor is deferred, since the responses may repair it.
                Some(_) if owner == first => {
                    deferred = Some(factor);
                    continue;
                }
                Some(owner)
                    if self.state.is_free(owner) && self.state.evaluate_own_flip(owner).1 == 0 =>
                {
                    owner
                }
                _ => match self.select_repair_variable(factor, first) {
                    Some(variable) => variable,
                    None if first.is_some() => return,
                    None => continue,
                },
            };
            self.state.flip(variable);
            self.state.repair_queue.push(factor as u32);
        }
    }

    /// Of a few queued factors that are still violated, the one of highest `repair_priority`.
    fn select_violated(&mut self) -> Option<usize> {
        let mut first = self.pop_violated()?;
        for _ in 1..self.tournament_size {
            let Some(mut other) = self.pop_violated() else { break };
            if self.repair_priority(other) > self.repair_priority(first) {
                std::mem::swap(&mut first, &mut other);
            }
            self.state.repair_queue.push(other as u32);
        }
        Some(first)
    }

    /// A high-degree owner tends to make the same response unnecessary for others. That is
    /// preferred if the response loses score.
    fn repair_priority(&mut self, factor: usize) -> isize {
        let Some(owner) = self.state.walk.model.factors[factor].owner else { return 0 };
        let degree = self.state.walk.strides[owner as usize].len() as isize;
        if self.state.evaluate_own_flip(owner as usize).0 < 0.0 { degree } else { -degree }
    }

    fn pop_violated(&mut self) -> Option<usize> {
        while !self.state.repair_queue.is_empty() {
            let index = self.random.position(&self.state.repair_queue);
            let factor = self.state.repair_queue.swap_remove(index) as usize;
            if self.state.is_violated(factor) {
                return Some(factor);
            }
        }
        None
    }

    /// Of a sample of the variables that reduce `factor`'s distance, the one with the fewest new
    /// violations, and then the greatest gain.
    fn select_repair_variable(&mut self, factor: usize, first: Option<u32>) -> Option<usize> {
        let (counted, old_entry) =
            (&self.state.walk.model.factors[factor].counted, self.state.walk.entry[factor]);
        let count = self.state.walk.count(factor);
        // Whether raising the count or level reduces the distance, and whether lowering it does.
        let reduces_distance = match self.state.walk.repair_direction(factor) {
            Some(direction) => [direction.is_gt(), direction.is_lt()],
            None => {
                [(count < counted.len()).then(|| old_entry + 1), (count > 0).then(|| old_entry - 1)]
                    .map(|new_entry| {
                        new_entry.is_some_and(|new_entry| {
                            self.state.distance(new_entry) < self.state.distance(old_entry)
                        })
                    })
            }
        };
        if reduces_distance == [false; 2] {
            return None;
        }
        let mut index = self.random.position(counted);
        let stride = if counted.len() > MAX_CONTIGUOUS_SAMPLE_ARITY {
            self.random.position(counted).max(1)
        } else {
            1
        };
        let (mut best, mut seen) = (None::<(isize, f64, usize)>, 0);
        for _ in 0..counted.len() {
            index += stride;
            index -= if index >= counted.len() { counted.len() } else { 0 };
            let variable = counted[index] as usize;
            self.state.ticks += TICKS_PER_DRAW;
            if reduces_distance[usize::from(self.state.walk.flip_direction(factor, index).is_lt())]
                && Some(counted[index]) != first
                && self.state.is_free(variable)
            {
                let (gain, violation_delta) = self.state.evaluate_flip(variable);
                if best.is_none_or(|best| (violation_delta, -gain) < (best.0, best.1)) {
                    best = Some((violation_delta, -gain, variable));
                }
                seen += 1;
                if seen == REPAIR_CANDIDATES {
                    break;
                }
            }
        }
        let is_within_limit = |violation_delta: isize| {
            first.is_none() || violation_delta <= self.max_new_violations as isize
        };
        best.filter(|best| is_within_limit(best.0)).map(|(.., variable)| variable)
    }

    /// The gain of the move of `variable`, unless it leaves more violations. The state is restored.
    pub fn probe_move(&mut self, variable: usize) -> Option<f64> {
        let (score, violation_count) = (self.state.score, self.state.violation_count);
        if self.state.is_soft || !self.state.is_free(variable) {
            return Some(self.state.gain(variable)).filter(|gain| gain.is_finite());
        }
        self.state.flip(variable);
        self.repair(Some(variable as u32), MAX_CHAIN_LENGTH);
        let gain =
            (self.state.violation_count <= violation_count).then_some(self.state.score - score);
        self.state.undo();
        gain
    }
}
