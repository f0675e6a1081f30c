//! Schedules the searches of a sweep in rounds of growing tick limits.

use super::envelope::{Envelope, Round};
use super::pieces::{Costs, Sweep};
use super::regime::Regime;
use crate::game::Game;
use crate::game::question::{Filter, Options, Problem, Question};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, log_message};
use crate::runtime::sort::SortByKeys;
use crate::runtime::{RestartSchedule, RunControl, Stopped};
use std::cmp::Reverse;
use std::collections::VecDeque;

const RESTARTS: RestartSchedule =
    RestartSchedule { initial_ticks: 2e9, min_run_count: 32.0, growth: 4.0 };
/// The optimum, which spans all regimes, advances once after this many regimes have.
const REGIMES_PER_OPTIMUM_STEP: usize = 4;

/// Varies a cost that all players share, and splits its range wherever a result changes. The cost
/// replaces each player's own or, with [`Payoffs::ByAction`](crate::Payoffs::ByAction), is subtracted
/// from its payoff for investing.
///
/// All searches share the limits of `options`, and a piece that is not solved within them has bounds.
/// The method is always [`Auto`](crate::Method::Auto).
pub fn sweep(game: &Game, costs: &Costs, filter: &Filter, options: &Options) -> Result<Sweep> {
    let control = &RunControl::from(options);
    filter.validate(game)?;
    let ends @ [from, to] = [&costs.from, &costs.to];
    if from > to {
        return Err(Error::input(format!(
            "there are no costs from {from} to {to}; give the lower first"
        )));
    }
    let question = Question { filter: filter.clone(), ..Question::new(Problem::Usw) };
    let mut optimum = Envelope::new(question, game.players(), ends, 0.into());
    let mut regimes = Regime::all(game, costs, filter, control);
    let result = match &mut regimes {
        Ok(regimes) => {
            run_rounds(&mut optimum, regimes, game, filter, &options.for_parts(), control)
        }
        Err(stopped) => Err(*stopped),
    };
    control.errors.check()?;
    if result == Err(Stopped::OutOfMemory) {
        log_message!(
            Warn,
            "stopped early: the sweep outgrew the memory; raise {}",
            Setting::MemoryLimit
        );
    }
    let Ok(regimes) = regimes else { return Ok(Sweep::blank(costs)) };
    let breakpoints = optimum.breakpoints(ends).into_iter().collect();
    Ok(Sweep::from_merged(regimes.iter().flat_map(|regime| regime.pieces(&optimum, &breakpoints))))
}

fn run_rounds(
    optimum: &mut Envelope,
    regimes: &mut [Regime],
    game: &Game,
    filter: &Filter,
    options: &Options,
    control: &RunControl,
) -> Result<(), Stopped> {
    // Intervals before points, each in bisection order, so that an interrupted run covers the whole
    // range.
    let mut order = Vec::from_iter(0..regimes.len());
    order.sort_by_keys(|&index| Reverse((index % 2, (index / 2).trailing_zeros())));
    let mut bytes = 0;
    let mut profiles = control.memory.reserve(0)?;
    // Running out of memory must not discard the results of earlier searches.
    let stopped = |error, bytes| {
        if bytes > 0 && control.memory.has_denied() {
            Stopped::OutOfMemory
        } else {
            control.errors.record(error)
        }
    };
    for (tick_limit, number) in RESTARTS.tick_limits(options.time_limit).zip(1..) {
        let round = Round { game, options, control, number, tick_limit };
        let mut open = VecDeque::from_iter(
            order.iter().copied().filter(|&index| regimes[index].is_open(round.number)),
        );
        if open.is_empty() && !optimum.is_open(round.number) {
            break;
        }
        while !open.is_empty() || optimum.is_open(round.number) {
            optimum.advance(&round).map_err(|error| stopped(error, bytes))?;
            for _ in 0..REGIMES_PER_OPTIMUM_STEP {
                profiles.resize(bytes + optimum.bytes())?;
                control.check()?;
                let Some(index) = open.pop_front() else { break };
                let size =
                    |regime: &Regime| regime.extremes.iter().map(Envelope::bytes).sum::<usize>();
                let before = size(&regimes[index]);
                regimes[index]
                    .advance(filter, &round)
                    .map_err(|error| stopped(error, bytes + optimum.bytes()))?;
                bytes += size(&regimes[index]) - before;
                open.extend(regimes[index].is_open(round.number).then_some(index));
            }
        }
        optimum.refine(true);
        regimes
            .iter_mut()
            .flat_map(|regime| &mut regime.extremes)
            .for_each(|envelope| envelope.refine(true));
    }
    Ok(())
}
