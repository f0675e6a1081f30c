//! The reference solver: enumerates all profiles and evaluates them from the definition.
//!
//! It shares no logic with the other methods, the factor model or the final check, so agreement
//! with it is independent evidence.

use crate::game::question::{Answer, Method, Problem, Question, Status};
use crate::game::{Game, Number, Payoffs};
use crate::runtime::error::{Error, Result};
use crate::runtime::{RunControl, TickBuffer};
use std::ops::ControlFlow;

pub(crate) const MAX_PLAYERS: usize = 24;
/// The cost of evaluating one profile.
const TICKS_PER_PROFILE: usize = 500;

pub(crate) fn solve(game: &Game, question: &Question, control: &RunControl) -> Result<Answer> {
    let minimises =
        question.worst || matches!(question.problem, Problem::Regret | Problem::Subsidy);
    let mut best: Option<(Vec<bool>, Option<Number>)> = None;
    let mut max_welfare = None;
    let is_complete = visit(game, question, control, |profile, value| {
        if question.among_optima {
            let bits =
                profile.iter().rev().fold(0, |bits, &invests| 2 * bits + usize::from(invests));
            let sum = compute_welfare(
                Problem::Usw,
                (0..game.players()).map(|v| compute_payoff(game, v, bits)),
            );
            if sum < max_welfare {
                return ControlFlow::Continue(());
            }
            if sum > max_welfare {
                (max_welfare, best) = (sum, None);
            }
        }
        let improves = |old: &Option<Number>| if minimises { value < *old } else { value > *old };
        if best.as_ref().is_none_or(|(_, old)| improves(old)) {
            best = Some((profile.to_vec(), value));
        }
        match question.problem {
            Problem::Psne => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    })?;
    // Until every profile is seen, none is known to be a welfare optimum.
    let best = best.filter(|_| is_complete || !question.among_optima);
    let status = match (&best, is_complete) {
        (Some(_), _) if question.problem == Problem::Psne => Status::Found,
        (Some(_), true) => Status::Optimal,
        (Some(_), false) => Status::Feasible,
        (None, true) => Status::None,
        (None, false) => Status::Unknown,
    };
    let (profile, value) = best.map_or((None, None), |(profile, value)| (Some(profile), value));
    let bound = if is_complete { value.clone() } else { trivial_bound(game, question) };
    Ok(Answer { status, profile, value, bound, methods: vec![Method::Brute], ..Answer::unknown() })
}

/// Calls `visitor` with each profile that `question` allows, and its value. Returns whether the
/// enumeration completed.
pub(crate) fn visit(
    game: &Game,
    question: &Question,
    control: &RunControl,
    mut visitor: impl FnMut(&[bool], Option<Number>) -> ControlFlow<()>,
) -> Result<bool> {
    let players = game.players();
    if players > MAX_PLAYERS {
        return Err(Error::unsupported(format!(
            "brute takes at most {MAX_PLAYERS} players and this game has {players}"
        )));
    }
    let filter = &question.filter;
    let mut tick_buffer = TickBuffer::new(control);
    for bits in 0..1usize << players {
        if control
            .check_periodically(bits)
            .and_then(|()| tick_buffer.add_ticks(TICKS_PER_PROFILE))
            .is_err()
        {
            return Ok(false);
        }
        let profile: Vec<bool> = (0..players).map(|v| bits >> v & 1 == 1).collect();
        if filter.invest.iter().chain(&filter.force_invest).any(|&v| !profile[v])
            || filter.abstain.iter().chain(&filter.force_abstain).any(|&v| profile[v])
            || filter.nontrivial && (bits == 0 || bits.count_ones() as usize == players)
            || filter.min_investors.is_some_and(|min| (bits.count_ones() as usize) < min)
            || filter.max_investors.is_some_and(|max| bits.count_ones() as usize > max)
        {
            continue;
        }
        let payoffs = (0..players).map(|v| compute_payoff(game, v, bits));
        let gain = |v: usize| match filter.force_invest.contains(&v)
            || filter.force_abstain.contains(&v)
        {
            true => 0.into(),
            false => &compute_payoff(game, v, bits ^ 1 << v) - &compute_payoff(game, v, bits),
        };
        if (question.problem == Problem::Psne || question.among_equilibria)
            && (0..players).any(|v| gain(v) > 0.into())
        {
            continue;
        }
        let value = match question.problem {
            Problem::Regret => (0..players).map(gain).chain([0.into()]).max(),
            Problem::Subsidy => {
                compute_welfare(Problem::Usw, (0..players).map(|v| gain(v).max(0.into())))
            }
            Problem::Investors => Some(i64::from(bits.count_ones()).into()),
            _ => compute_welfare(question.problem, payoffs),
        };
        if visitor(&profile, value).is_break() {
            return Ok(false);
        }
    }
    Ok(true)
}

fn compute_payoff(game: &Game, player: usize, bits: usize) -> Number {
    let investing = game.network().weighted_neighbours(player).filter(|(v, _)| bits >> v & 1 == 1);
    let others = investing.fold(Number::from(0), |sum, (_, weight)| &sum + &weight);
    match (game.payoffs(player), bits >> player & 1 == 1) {
        (Payoffs::BenefitLessCost { benefit, cost }, true) => {
            &benefit.at_sum(&(&others + &game.own_weight(player))) - cost
        }
        (Payoffs::BenefitLessCost { benefit, .. }, false) => benefit.at_sum(&others),
        (Payoffs::ByAction { invest, .. }, true) => invest.at_sum(&others),
        (Payoffs::ByAction { abstain, .. }, false) => abstain.at_sum(&others),
    }
}

fn compute_welfare(problem: Problem, payoffs: impl Iterator<Item = Number>) -> Option<Number> {
    match problem {
        Problem::Usw => Some(payoffs.fold(0.into(), |sum, payoff| &sum + &payoff)),
        Problem::Esw => payoffs.min(),
        Problem::Psne | Problem::Regret | Problem::Subsidy | Problem::Investors => None,
    }
}

/// The objective value if every player got its own extreme payoff.
fn trivial_bound(game: &Game, question: &Question) -> Option<Number> {
    let extreme = |player: usize| {
        let payoffs = [false, true].into_iter().flat_map(|own| game.extreme_payoffs(player, own));
        if question.worst { payoffs.min() } else { payoffs.max() }
    };
    match question.problem {
        Problem::Regret | Problem::Subsidy => Some(0.into()),
        Problem::Investors => Some(if question.worst { 0 } else { game.players() as i64 }.into()),
        problem => compute_welfare(problem, (0..game.players()).filter_map(extreme)),
    }
}
