//! Parametric optimisation over a fixed set of profiles as the cost varies (Eisner and Severance,
//! 1976).
//!
//! The welfare of a profile is a line in the cost, so the maximum is convex and the minimum concave.
//! The next cost to probe is where the lines of two adjacent probes intersect. Between two probes,
//! the chord through their bounds is a valid bound.

use super::pieces::{Extreme, Line};
use crate::game::question::{Answer, Options, Question, Status};
use crate::game::{Game, Number};
use crate::runtime::RunControl;
use crate::runtime::error::Result;
use crate::solve::solve;
use std::collections::BTreeMap;

/// One pass over all open searches, each limited to `tick_limit`.
pub(super) struct Round<'a> {
    pub game: &'a Game,
    pub options: &'a Options,
    pub control: &'a RunControl,
    /// Starts at 1.
    pub number: usize,
    pub tick_limit: f64,
}

/// The `last_round` of a search that more ticks would not help.
pub(super) const NO_RETRY: usize = usize::MAX;

pub(super) struct Envelope {
    question: Question,
    players: usize,
    /// No two lines intersect within this distance of an end of the interval.
    margin: Number,
    probes: BTreeMap<Number, Probe>,
    /// The best line for each number of investors, with its profile.
    lines: BTreeMap<usize, (Line, Vec<bool>)>,
    /// Whether the question is proved infeasible.
    pub is_infeasible: bool,
}

#[derive(Default)]
struct Probe {
    bound: Option<Number>,
    last_round: usize,
}

impl Envelope {
    /// The envelope between two costs. The outermost probes lie `margin` inside them.
    pub fn new(
        question: Question,
        players: usize,
        [from, to]: [&Number; 2],
        margin: Number,
    ) -> Self {
        let probes = [from + &margin, to - &margin].map(|cost| (cost, Probe::default())).into();
        Self { question, players, margin, probes, lines: BTreeMap::new(), is_infeasible: false }
    }

    /// Orients `value` so that greater is better.
    fn oriented(&self, value: Number) -> Number {
        if self.question.worst { -&value } else { value }
    }

    /// The best line at `cost`. Among equal ones, that which stays best at higher costs if `upwards`,
    /// else at lower costs.
    fn best(&self, cost: &Number, upwards: bool) -> Option<&(Line, Vec<bool>)> {
        let sign = if upwards == self.question.worst { 1 } else { -1 };
        self.lines
            .values()
            .max_by_key(|(line, _)| (self.oriented(line.at(cost)), sign * line.investing as i64))
    }

    fn is_proved(&self, cost: &Number) -> bool {
        let value = self.best(cost, true).map(|(line, _)| line.at(cost));
        self.is_infeasible || value.is_some() && value == self.probes[cost].bound
    }

    /// The costs of the unproved probes that have not been tried in `round` or later.
    fn open(&self, round: usize) -> Vec<Number> {
        let untried = self.probes.iter().filter(|(_, probe)| probe.last_round < round);
        untried.map(|(cost, _)| cost.clone()).filter(|cost| !self.is_proved(cost)).collect()
    }

    /// Whether any probe is open in round `number`.
    pub fn is_open(&self, number: usize) -> bool {
        !self.open(number).is_empty()
    }

    /// Adds a probe between each two adjacent ones whose lines differ. Unless `eager`, both must be
    /// proved.
    pub fn refine(&mut self, eager: bool) {
        let intersection = |(low, high): (&Number, &Number)| {
            (eager || self.is_proved(low) && self.is_proved(high)).then_some(())?;
            self.best(low, true)?.0.intersection(&self.best(high, false)?.0)
        };
        let costs = Vec::from_iter(
            self.probes.keys().zip(self.probes.keys().skip(1)).filter_map(intersection),
        );
        costs.into_iter().for_each(|cost| _ = self.probes.entry(cost).or_default());
    }

    /// Runs one search at each probe that is open in `round`.
    pub fn advance(&mut self, round: &Round) -> Result<()> {
        for cost in self.open(round.number) {
            if round.control.should_terminate() || self.is_infeasible {
                break;
            }
            let start = self.best(&cost, true).map(|(_, profile)| profile.clone());
            let (options, limited_control) = (
                Options { start, ..round.options.clone() },
                round.control.with_tick_limit(round.tick_limit),
            );
            let game = &round.game.at_cost(&cost);
            let answer = solve(game, &self.question, &options.within(&limited_control))?;
            let last_round =
                if limited_control.should_terminate() { round.number } else { NO_RETRY };
            self.record_answer(cost, answer, last_round);
        }
        self.refine(false);
        Ok(())
    }

    fn record_answer(
        &mut self,
        cost: Number,
        Answer { status, profile, value, bound, .. }: Answer,
        last_round: usize,
    ) {
        self.is_infeasible |= status == Status::None;
        if let Some((profile, value)) = profile.zip(value) {
            let investing = profile.iter().filter(|&&invests| invests).count();
            let benefit = &value + &(&cost * &Number::from(investing as i64));
            let oriented = self.oriented(benefit.clone());
            if self
                .lines
                .get(&investing)
                .is_none_or(|(old, _)| self.oriented(old.benefit.clone()) < oriented)
            {
                self.lines.insert(investing, (Line { investing, benefit }, profile));
            }
        }
        let bounds = self.probes[&cost].bound.clone().into_iter().chain(bound);
        let bound = bounds.min_by_key(|bound| self.oriented(bound.clone()));
        self.probes.insert(cost, Probe { bound, last_round });
    }

    /// The approximate memory of its profiles.
    pub fn bytes(&self) -> usize {
        self.lines.len() * self.players
    }

    /// The costs strictly between the `ends` at which the best line changes.
    pub fn breakpoints(&self, [from, to]: [&Number; 2]) -> Vec<Number> {
        let next = |cost: &Number| {
            let (best, _) = self.best(cost, true)?;
            let intersections = self.lines.values().filter_map(|(line, _)| line.intersection(best));
            intersections.filter(|crossing| crossing > cost).min().filter(|crossing| crossing < to)
        };
        std::iter::successors(next(from), next).collect()
    }

    /// The result on the interval `ends`, which must have no breakpoint in its interior.
    pub fn extreme(&self, ends: [&Number; 2]) -> Extreme {
        let line = self.best(ends[0], true).map(|(line, _)| line.clone());
        let bounds = self.bound(ends[0]).zip(self.bound(ends[1])).map(<[_; 2]>::from);
        let values = line.as_ref().map(|line| ends.map(|cost| line.at(cost)));
        let is_proved = self.is_infeasible || values.is_some() && values == bounds;
        Extreme {
            status: Status::from_outcome(line.is_some(), is_proved),
            line,
            bounds: bounds.filter(|_| !is_proved),
        }
    }

    fn bound(&self, cost: &Number) -> Option<Number> {
        fn bounded<'a>((cost, probe): (&'a Number, &'a Probe)) -> Option<(&'a Number, &'a Number)> {
            Some((cost, probe.bound.as_ref()?))
        }
        let below = self.probes.range(..=cost).rev().find_map(bounded);
        let above = self.probes.range(cost..).find_map(bounded);
        if let Some(((low, first), (high, last))) = below.zip(above) {
            let share = (cost - low).divided_by(&(high - low)).unwrap_or(0.into());
            return Some(first + &(&share * &(last - first)));
        }
        let (probed, bound) = below.or(above)?;
        let distance = probed - cost;
        if distance.clone().max(-&distance) <= self.margin && self.is_proved(probed) {
            return Some(self.best(probed, true)?.0.at(cost));
        }
        // The slope is steepest if every player invests.
        let steepest = bound + &(&distance * &Number::from(self.players as i64));
        [bound.clone(), steepest].into_iter().max_by_key(|value| self.oriented(value.clone()))
    }
}
