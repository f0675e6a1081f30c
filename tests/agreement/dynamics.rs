//! `dynamics`, checked against the exact distribution of its Markov chain.

use crate::random::{Sample, filters, for_all, small_games};
use bnpg::dynamics::Process;
use bnpg::{Filter, Game, Options};
use proptest::prelude::*;
use proptest::sample::select;

const RUNS: usize = 2000;

fn profile(game: &Game, bits: usize) -> Vec<bool> {
    (0..game.players()).map(|v| bits >> v & 1 == 1).collect()
}

/// The probability of each profile after the steps of `process`. Only the `free` players move.
fn compute_distribution(game: &Game, process: &Process, free: &[usize], start: usize) -> Vec<f64> {
    let all = 0..1usize << game.players();
    let payoffs = Vec::from_iter(
        all.clone().map(|bits| bnpg::check(game, &profile(game, bits)).unwrap().payoffs),
    );
    let first = |bits: usize| match process.start_chance {
        None => f64::from(bits == start),
        Some(_)
            if (0..game.players()).any(|v| !free.contains(&v) && (bits ^ start) >> v & 1 == 1) =>
        {
            0.0
        }
        Some(p) => free.iter().map(|v| if bits >> v & 1 == 1 { p } else { 1.0 - p }).product(),
    };
    let mut chances = Vec::from_iter(all.clone().map(first));
    for _ in 0..process.steps.unwrap() {
        let mut next = chances.clone();
        for bits in all.clone() {
            let gain = |v: usize| &payoffs[bits ^ 1 << v][v] - &payoffs[bits][v];
            let movers = Vec::from_iter(
                free.iter().filter(|&&v| process.noise.is_some() || gain(v) > 0.into()),
            );
            for &v in &movers {
                let switches = process
                    .noise
                    .map_or(1.0, |noise| 1.0 / (1.0 + (-gain(*v).to_f64() / noise).exp()));
                let moved = chances[bits] * switches / movers.len() as f64;
                next[bits] -= moved;
                next[bits ^ 1 << v] += moved;
            }
        }
        chances = next;
    }
    chances
}

#[test]
fn shares_and_converged_runs_match_the_markov_chain() {
    let rules = (select(&[None, None, Some(0.4)][..]), select(&[None, Some(0.3)][..]), 0..8u64);
    let (mut squares, mut shares, mut unsettled) = (0.0, 0, 0);
    for_all(
        150,
        (small_games(5), filters(), rules, any::<u8>()),
        |(Sample(game), drawn, rules, bits)| {
            let (drawn, mut filter, mut process) =
                (drawn.instantiate(&game), Filter::default(), Process::default());
            (filter.force_invest, filter.force_abstain) = (drawn.force_invest, drawn.force_abstain);
            (process.runs, process.seed) = (RUNS, bits.into());
            (process.noise, process.start_chance, process.steps) =
                (rules.0, rules.1, Some(rules.2));
            let bits = filter.force_abstain.iter().fold(bits, |bits, v| bits & !(1 << v));
            let mut options = Options::default();
            options.start = process.start_chance.is_none().then(|| profile(&game, bits.into()));
            let found = bnpg::dynamics(&game, &process, &filter, &options).unwrap();

            let players = 0..game.players();
            let is_free =
                |v: &usize| !filter.force_invest.contains(v) && !filter.force_abstain.contains(v);
            let free = Vec::from_iter(players.clone().filter(is_free));
            let at_first =
                |v: &usize| filter.force_invest.contains(v) || is_free(v) && bits >> v & 1 == 1;
            let chances = compute_distribution(
                &game,
                &process,
                &free,
                players.filter(at_first).map(|v| 1 << v).sum(),
            );
            // The probability that a profile `holds`, which must be near what was `seen`.
            let near = |seen: f64, holds: &dyn Fn(&[bool]) -> bool| {
                let chance: f64 = (0..chances.len())
                    .filter(|&bits| holds(&profile(&game, bits)))
                    .map(|bits| chances[bits])
                    .sum();
                let error = (chance * (1.0 - chance) / RUNS as f64).max(0.0).sqrt();
                assert!(
                    (seen - chance).abs()
                        <= 4.5 * error + 3.0 * error.min(1.0 / RUNS as f64) + 1e-9,
                    "{seen} for {chance}"
                );
                chance
            };
            let is_stable = |actions: &[bool]| {
                bnpg::check_with(&game, actions, &filter)
                    .is_ok_and(|assessment| assessment.is_equilibrium())
            };
            near(found.converged as f64 / RUNS as f64, &is_stable);
            unsettled += RUNS - found.converged;
            for (player, estimate) in found.shares.iter().enumerate() {
                let chance = near(estimate.share, &|profile| profile[player]);
                if (0.05..0.95).contains(&chance) {
                    (squares, shares) = (
                        squares + ((estimate.share - chance) / estimate.standard_error).powi(2),
                        shares + 1,
                    );
                }
            }
        },
    );
    let spread = squares / f64::from(shares);
    assert!(
        shares > 100 && (0.7..1.3).contains(&spread) && unsettled > 0,
        "{shares} with {spread}"
    );
}
