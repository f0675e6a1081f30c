//! Branch and bound over the sets of investors, for a very small budget.
//!
//! With `r` investors still to add, a factor increases no faster than its steepest chord over the
//! next `r` counts, or over the levels that `r` weights can reach. These slopes give each variable a *gain bound*, and a set gains at most the sum
//! of its members' gain bounds. The chords shorten with depth, so where investing pays only in
//! groups the bound is soon tighter than any Lagrangian bound of the budget constraint.

use crate::engine::search::{Context, Engine, IncrementalProfile, Incumbent};
use crate::game::question::Method;
use crate::model::factors::{Budget, Factor, Model, ModelFeatures, Score, investors};
use crate::runtime::{Priority, RunControl, Stopped, Technique};
use std::borrow::Cow;
use std::cell::Cell;
use std::ops::RangeInclusive;

/// The largest budget for this engine. The score type has headroom for a factor of lcm(1, ...,
/// `MAX_BUDGET`).
const MAX_BUDGET: usize = 8;
/// The search runs for `HEAD_START_TICKS` before the other engines, yields for `PAUSE_TICKS`, in
/// which pricing usually finishes, and then continues with `SCHEDULER_WEIGHT`.
const HEAD_START_TICKS: f64 = 2e7;
const PAUSE_TICKS: f64 = 5e8;
const SCHEDULER_WEIGHT: f64 = 0.5;
const TICKS_PER_ENTRY: usize = 5;
const TICKS_PER_CANDIDATE: usize = 25;

pub(crate) struct FewInvestors<'a, S>(pub &'a Budget<S>);

impl<S: Score> FewInvestors<'_, S> {
    /// The allowed number of investors in addition to the forced ones.
    fn free_budget(&self) -> RangeInclusive<usize> {
        let (limits, forced) = (&self.0.limits, investors(&self.0.minimal_profile()));
        limits.start().saturating_sub(forced)..=limits.end().saturating_sub(forced)
    }
}

impl<S: Score> Engine<S> for FewInvestors<'_, S> {
    /// Requires a small budget, and factors without forbidden entries.
    fn select_priority(&self, _: &Model<S>, _: &ModelFeatures, cx: &Context) -> Option<Priority> {
        let free = &self.0.free;
        let is_applicable = (1..=MAX_BUDGET).contains(self.free_budget().end())
            && !free.factors.iter().flat_map(|factor| &factor.entries).any(S::is_forbidden)
            && !free.score(&self.0.minimal_profile()).is_forbidden();
        (is_applicable && cx.control.techniques.is_enabled(Technique::FewInvestors))
            .then_some(Priority::from_weight(SCHEDULER_WEIGHT).with_head_start(HEAD_START_TICKS))
    }

    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        cx.record_method(Method::BranchAndBound);
        let (control, _timer) =
            (&cx.control, cx.control.techniques.start_timer(Technique::FewInvestors));
        let list_bytes = 3 * MAX_BUDGET * self.0.free.variables.len() * self.0.free.score_bytes();
        let mut free = Cow::Borrowed(&self.0.free);
        let mut reservation =
            control.memory.reserve(IncrementalProfile::estimate_bytes(&free) + list_bytes)?;
        for index in
            (0..free.factors.len()).filter(|&index| self.0.free.factors[index].sum.is_some())
        {
            control.check_periodically(index)?;
            let table = self.0.free.factors[index].tabulate().into_owned();
            let bytes = table.entries.len() * (table.entries[0].bytes() + size_of::<i128>());
            reservation.resize(reservation.bytes() as usize + bytes)?;
            free.to_mut().factors[index] = table;
        }
        let mut subsets = SubsetSearch::new(&free, self.0.minimal_profile(), self.free_budget());
        if subsets.search(incumbent, &control.with_tick_limit(HEAD_START_TICKS)).is_err() {
            control.yield_for(PAUSE_TICKS)?;
            subsets.search(incumbent, control)?;
        }
        control.techniques.record_success(Technique::FewInvestors, 1);
        incumbent.mark_solved();
        Ok(())
    }
}

struct SubsetSearch<'a, S> {
    profile: IncrementalProfile<'a, S>,
    score: S,
    /// The allowed number of investors in addition to the forced ones.
    free_budget: RangeInclusive<usize>,
    /// Gain bounds are multiplied by this common multiple of all unweighted chord lengths, to stay
    /// integral. Other slopes are rounded up.
    scale: i128,
    /// The actions and the counts at the root.
    root: (Vec<bool>, Vec<usize>),
    /// The gain bounds at the root, with 1, 2, ... investors to add.
    root_gain_bounds: Vec<Vec<S>>,
    /// The variables set to 1 so far, each with its gain in the tabulated model.
    path: Vec<(usize, S)>,
    /// The chords of weighted factors whose ticks are not yet charged.
    chord_count: Cell<usize>,
    /// For each depth, the untried variables with their gain bounds, in ascending order.
    candidates: Vec<Vec<(S, u32)>>,
}

impl<'a, S: Score> SubsetSearch<'a, S> {
    /// The factors of `free` are tabulated, so its scores may be too high. `base_profile` has only the
    /// forced investors.
    fn new(
        free: &'a Model<S>,
        base_profile: Vec<bool>,
        free_budget: RangeInclusive<usize>,
    ) -> Self {
        let (mut profile, score) = (IncrementalProfile::new(free), free.score(&base_profile));
        profile.set_actions(base_profile.iter().copied());
        let max_length = if free.is_weighted() { MAX_BUDGET } else { *free_budget.end() };
        let scale = (1..=max_length as i128).fold(1, num_integer::lcm);
        let root =
            (base_profile, (0..free.factors.len()).map(|factor| profile.count(factor)).collect());
        let (root_gain_bounds, path, chord_count, candidates) = Default::default();
        Self {
            profile,
            score,
            free_budget,
            scale,
            root,
            root_gain_bounds,
            path,
            chord_count,
            candidates,
        }
    }

    /// Resumes the search, until no remaining set can exceed the primal bound.
    fn search(&mut self, incumbent: &Incumbent<S>, control: &RunControl) -> Result<(), Stopped> {
        if self.root_gain_bounds.len() < *self.free_budget.end() {
            self.initialise_root(incumbent, control)?;
        }
        while let Some(candidates) = self.candidates.last_mut() {
            control.check()?;
            let remaining = self.free_budget.end() - self.path.len();
            let gain_bounds = candidates.iter().rev().take(remaining).enumerate();
            let gain_bounds =
                gain_bounds.filter(|(index, (gain_bound, _))| *index == 0 || *gain_bound > S::ZERO);
            let max_gain =
                gain_bounds.fold(S::ZERO, |sum, (_, (gain_bound, _))| sum.plus(gain_bound));
            let required_gain =
                incumbent.primal_bound().minus(&self.score).times(&S::from_i128(self.scale));
            match candidates.pop().filter(|_| max_gain > required_gain) {
                Some((_, variable)) => {
                    _ = control.add_ticks(self.descend(variable as usize, incumbent))
                }
                None => self.backtrack(),
            }
        }
        Ok(())
    }

    fn initialise_root(
        &mut self,
        incumbent: &Incumbent<S>,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        let (model, scale) = (self.profile.model, S::from_i128(self.scale));
        for remaining in self.root_gain_bounds.len() + 1..=*self.free_budget.end() {
            control.add_ticks(TICKS_PER_ENTRY * model.entries())?;
            let own = model.variables.iter().map(|variable| match &variable.entries {
                [abstaining, _] if abstaining.is_forbidden() => S::FORBIDDEN,
                [abstaining, investing] => investing.minus(abstaining).times(&scale),
            });
            let mut gain_bounds: Vec<S> = own.collect();
            for (factor, &count) in model.factors.iter().zip(&self.root.1) {
                add_gain_bounds(
                    &mut gain_bounds,
                    factor,
                    self.factor_gain_bounds(factor, &self.root.0, count, remaining),
                );
            }
            self.root_gain_bounds.push(gain_bounds);
        }
        self.offer_if_better(incumbent);
        let gain_bounds = &self.root_gain_bounds[self.free_budget.end() - 1];
        let free =
            (0..gain_bounds.len() as u32).filter(|&v| !gain_bounds[v as usize].is_forbidden());
        self.candidates.push(sort_candidates(free, gain_bounds));
        Ok(())
    }

    /// Adds `variable` to the path, and returns the ticks used.
    fn descend(&mut self, variable: usize, incumbent: &Incumbent<S>) -> usize {
        let gain = self.profile.gain(variable);
        self.profile.flip(variable);
        self.score = self.score.plus(&gain);
        self.path.push((variable, gain));
        self.offer_if_better(incumbent);
        let remaining = self.free_budget.end() - self.path.len();
        let later = self.candidates.last().filter(|_| remaining > 0);
        let ranked = later.map(|later| {
            sort_candidates(
                later.iter().map(|candidate| candidate.1),
                &self.compute_gain_bounds(remaining),
            )
        });
        let step_count = ranked.as_ref().map_or(0, Vec::len) + self.profile.strides[variable].len();
        self.candidates.push(ranked.unwrap_or_default());
        TICKS_PER_CANDIDATE * step_count * self.path.len()
            + TICKS_PER_ENTRY * self.chord_count.take()
    }

    fn backtrack(&mut self) {
        self.candidates.pop();
        if let Some((variable, gain)) = self.path.pop() {
            self.profile.flip(variable);
            self.score = self.score.minus(&gain);
        }
    }

    fn offer_if_better(&self, incumbent: &Incumbent<S>) {
        if self.free_budget.contains(&self.path.len()) && self.score > incumbent.primal_bound() {
            incumbent.offer(&self.profile.actions);
        }
    }

    /// The gain bounds of the root, corrected for the factors that the path has changed.
    fn compute_gain_bounds(&self, remaining: usize) -> Vec<S> {
        let IncrementalProfile { model, strides, actions, .. } = &self.profile;
        let mut touched: Vec<_> =
            self.path.iter().flat_map(|(v, _)| &strides[*v]).map(|stride| stride.0).collect();
        touched.sort_unstable();
        touched.dedup();
        let mut gain_bounds = self.root_gain_bounds[remaining - 1].clone();
        for index in touched.into_iter().map(|index| index as usize) {
            let factor = &model.factors[index];
            let at_root =
                self.factor_gain_bounds(factor, &self.root.0, self.root.1[index], remaining);
            let current =
                self.factor_gain_bounds(factor, actions, self.profile.count(index), remaining);
            add_gain_bounds(
                &mut gain_bounds,
                factor,
                [0, 1, 2].map(|role| current[role].minus(&at_root[role])),
            );
        }
        gain_bounds
    }

    /// The gain bounds for a unit of positive weight, for a unit of negative weight, and for the owner.
    /// Any set of at most `remaining` variables increases `factor` by at most the sum of its bounds.
    fn factor_gain_bounds(
        &self,
        factor: &Factor<S>,
        actions: &[bool],
        level: usize,
        remaining: usize,
    ) -> [S; 3] {
        // How far one investor can raise the level, and lower it.
        let max_moves = factor.sum.as_ref().map_or([1, 0], |sum| {
            self.chord_count.set(self.chord_count.get() + factor.entries.len());
            [1, -1].map(|sign| {
                sum.weights.iter().fold(0, |max, weight| max.max(sign * weight)) as usize
            })
        });
        // Each level that `count` investors can move to in `direction`, with its distance.
        let reachable = |direction: usize, count: usize| {
            let distances = 1..=(count * max_moves[direction])
                .min([factor.width() - 1 - level, level][direction]);
            distances.map(move |distance| {
                (if direction == 0 { level + distance } else { level - distance }, distance)
            })
        };
        let row = factor.row(factor.owner.is_some_and(|owner| actions[owner as usize]));
        let scale = S::from_i128(self.scale);
        let rise = |entry: &S| entry.minus(&row[level]).times(&scale);
        let slopes = [0, 1].map(|direction| {
            let chords = reachable(direction, remaining)
                .map(|(to, distance)| rise(&row[to]).divided_up(distance));
            // Weights of both signs can cancel, so then no slope may be negative.
            chords.chain((max_moves[1] > 0).then_some(S::ZERO)).max().unwrap_or(S::ZERO)
        });
        let jump = factor.owner.map_or(S::ZERO, |_| {
            let investing = factor.row(true);
            let beyond_slope = |direction: usize| {
                let slope = &slopes[direction];
                reachable(direction, remaining - 1).map(move |(to, distance)| {
                    rise(&investing[to]).minus(&slope.times(&S::from_i128(distance as i128)))
                })
            };
            (0..2).flat_map(beyond_slope).fold(rise(&investing[level]), S::max)
        });
        let [up, down] = slopes;
        [up, down, jump]
    }
}

fn add_gain_bounds<S: Score>(gain_bounds: &mut [S], factor: &Factor<S>, [up, down, jump]: [S; 3]) {
    let mut add = |variable: u32, share: &S| {
        gain_bounds[variable as usize] = gain_bounds[variable as usize].plus(share);
    };
    factor.owner.inspect(|&owner| add(owner, &jump));
    for (&variable, weight) in factor.counted.iter().zip(factor.weights()) {
        match weight {
            1 => add(variable, &up),
            _ => add(
                variable,
                &if weight > 0 { &up } else { &down }.times(&S::from_i128(weight.abs())),
            ),
        }
    }
}

fn sort_candidates<S: Score>(
    variables: impl Iterator<Item = u32>,
    gain_bounds: &[S],
) -> Vec<(S, u32)> {
    let mut ranked: Vec<_> = variables.map(|v| (gain_bounds[v as usize].clone(), v)).collect();
    ranked.sort_unstable();
    ranked
}
