//! Counts by investors, marginals, samples and bounds.

use crate::configurations::{
    disable_techniques, disabled_technique_sets, exact_configurations, method_options,
    options_with, try_list, unwrap_unless_declined,
};
use crate::random::{Sample, filters, for_all, small_games};
use bnpg::{BigUint, Breakdown, Count, Filter, Game, Method, Network, Options, Status};
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::time::Duration;

fn best_shot(players: usize, edges: impl Iterator<Item = (usize, usize)>) -> Game {
    let network = Network::new((0..players).map(|v| v.to_string()), edges).unwrap();
    Game::uniform(network, "best-shot".parse().unwrap(), "0.5".parse().unwrap()).unwrap()
}

fn hypercube(dimension: usize) -> Game {
    let edges = (0..1 << dimension).flat_map(|v| (0..dimension).map(move |bit| (v, v | 1 << bit)));
    best_shot(1 << dimension, edges.filter(|(a, b)| a != b))
}

fn grid(side: usize) -> Game {
    let across = (0..side * side).filter(|v| v % side > 0).map(|v| (v - 1, v));
    best_shot(side * side, across.chain((side..side * side).map(|v| (v - side, v))))
}

fn count(game: &Game, options: &Options) -> Count {
    bnpg::count(game, &Filter::default(), options).unwrap()
}

fn draw_samples(
    game: &Game,
    filter: &Filter,
    seed: u64,
    options: &Options,
    draws: usize,
) -> (Status, Vec<Vec<bool>>) {
    let mut profiles = Vec::new();
    let status = bnpg::sample(game, filter, seed, options, |profile| {
        profiles.push(profile.to_vec());
        if profiles.len() < draws { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    (status.unwrap(), profiles)
}

#[test]
fn breakdowns_and_samples_equal_brute_force() {
    let cases = (small_games(10), filters(), disabled_technique_sets(), 0..3u8);
    for_all(600, cases, |(Sample(game), filter, off, asked)| {
        let (filter, mut breakdown) = (filter.instantiate(&game), Breakdown::default());
        (breakdown.by_investors, breakdown.marginals) = (asked != 0, asked != 1);
        let all = try_list(&game, &filter, &method_options(Method::Brute)).unwrap();
        let mut by_investors = BTreeMap::<_, BigUint>::new();
        for profile in &all {
            *by_investors.entry(profile.iter().filter(|&&invests| invests).count()).or_default() +=
                1u8;
        }
        let investing = |player: usize| all.iter().filter(|profile| profile[player]).count().into();
        let marginals: Vec<BigUint> = (0..game.players()).map(investing).collect();
        let more = vec![
            method_options(Method::Brute),
            disable_techniques(method_options(Method::Auto), &off),
        ];
        for options in [exact_configurations(), more].concat() {
            let count = bnpg::count_with(&game, &filter, breakdown, &options);
            let may_decline = options.method == Method::BranchAndBound;
            let Some(count) = unwrap_unless_declined(count, &game, &options, may_decline) else {
                continue;
            };
            assert_eq!((count.status, count.digits()), (Status::Optimal, all.len().to_string()));
            assert_eq!(
                count.by_investors(),
                breakdown.by_investors.then_some(&by_investors),
                "{options:?}"
            );
            assert_eq!(
                count.marginals(),
                breakdown.marginals.then_some(&marginals[..]),
                "{options:?}"
            );
            let (status, profiles) = draw_samples(&game, &filter, 1, &options, 3);
            assert_eq!(status, if all.is_empty() { Status::None } else { Status::Found });
            assert!(profiles.iter().all(|profile| all.contains(profile)), "{options:?}");
        }
    });
}

/// Whether Pearson's statistic is within four standard deviations of its mean under uniform draws.
fn looks_uniform(draws: &[Vec<bool>], equilibria: usize) -> bool {
    let mut times = BTreeMap::<_, f64>::new();
    draws.iter().for_each(|profile| *times.entry(profile).or_default() += 1.0);
    let (expected, freedom) = (draws.len() as f64 / equilibria as f64, equilibria as f64 - 1.0);
    let statistic =
        times.values().map(|seen| seen * seen / expected).sum::<f64>() - draws.len() as f64;
    (statistic - freedom).abs() < 4.0 * (2.0 * freedom).sqrt()
}

#[test]
fn samples_are_uniform_by_a_test_that_a_biased_sampler_fails() {
    // A spider with legs of three, which the search splits at the hub, beside a path.
    let legs = (1..13).map(|v| (if v % 3 == 1 { 0 } else { v - 1 }, v));
    let game = best_shot(17, legs.chain([(13, 14), (14, 15), (15, 16)]));
    let mut budget = Filter::default();
    (budget.min_investors, budget.max_investors) = (Some(7), Some(8));
    for filter in [Filter::default(), budget] {
        let all = try_list(&game, &filter, &method_options(Method::Sat)).unwrap();
        assert!(all.len() > 20, "{} equilibria", all.len());
        let (_, draws) = draw_samples(&game, &filter, 7, &Options::default(), 200 * all.len());
        assert!(looks_uniform(&draws, all.len()));
        // This sampler draws again, once in three times, if the hub abstains.
        let keeps = |(index, profile): &(usize, Vec<bool>)| profile[0] || index % 3 > 0;
        let biased: Vec<_> =
            draws.into_iter().enumerate().filter(keeps).map(|pair| pair.1).collect();
        assert!(!looks_uniform(&biased, all.len()));
    }
}

#[test]
fn a_seed_gives_the_same_samples_on_every_platform_and_with_any_threads() {
    let investors = |seed, threads| {
        let options = options_with(Method::Auto, |o| o.threads = threads);
        let (_, draws) = draw_samples(&grid(6), &Filter::default(), seed, &options, 2);
        draws
            .iter()
            .map(|profile| profile.iter().fold(0, |bits, &a| 2 * bits + u64::from(a)))
            .collect::<Vec<_>>()
    };
    let bits = |players: &[u32]| players.iter().map(|player| 1u64 << (35 - player)).sum::<u64>();
    let first = bits(&[0, 3, 5, 8, 13, 16, 18, 20, 23, 25, 27, 30, 32, 35]);
    let second = bits(&[0, 3, 5, 8, 12, 16, 19, 23, 27, 30, 32, 35]);
    assert_eq!([investors(5, 1), investors(5, 2)], [[first, second]; 2]);
    assert_ne!(investors(6, 1), investors(5, 1));
}

#[test]
fn hypercubes_have_the_numbers_of_oeis_a284707() {
    for (dimension, equilibria) in [(4, "42"), (5, "1670"), (6, "1281402")] {
        let count = count(&hypercube(dimension), &Options::default());
        assert_eq!((count.status, count.digits().as_str()), (Status::Optimal, equilibria));
    }
}

#[test]
fn short_of_memory_a_sample_gives_up_and_marginals_leave_bounds() {
    let options = options_with(Method::Auto, |o| o.memory_limit = 0);
    let (game, known) = (grid(14), count(&grid(14), &Options::default()));
    assert_eq!(draw_samples(&game, &Filter::default(), 0, &options, 1), (Status::Unknown, vec![]));

    let mut breakdown = Breakdown::default();
    breakdown.marginals = true;
    let stopped = bnpg::count_with(&game, &Filter::default(), breakdown, &options).unwrap();
    let (lower, upper) = (stopped.equilibria(), stopped.upper().unwrap());
    assert_eq!((stopped.status, stopped.marginals()), (Status::Feasible, None));
    assert!(lower < known.equilibria() && known.equilibria() < upper);
    assert!(upper.bits() <= 2 * lower.bits(), "{lower} and {upper}");
}

#[test]
fn the_bounds_of_a_count_hold_whenever_it_is_stopped() {
    let (game, known) = (hypercube(6), BigUint::from(1_281_402u32));
    for method in [Method::Auto, Method::TreewidthDp, Method::Sat, Method::Lookahead] {
        for millis in [0, 5, 40, 150] {
            let options =
                options_with(method, |o| o.time_limit = Some(Duration::from_millis(millis)));
            let count = count(&game, &options);
            assert!(*count.equilibria() <= known && known <= *count.upper().unwrap(), "{count:?}");
            assert!(millis > 0 || !count.status.is_proved());
        }
    }
}

#[test]
fn a_tight_budget_is_counted_where_all_equilibria_cannot_be() {
    // The hypercube Q8 under an apex. No two players but the apex cover everybody.
    let cube = (0..256).flat_map(|v| (0..8).map(move |bit| (v, v | 1 << bit)));
    let apex = (0..256).map(|v| (v, 256));
    let game = best_shot(257, cube.filter(|(a, b)| a != b).chain(apex));
    let mut budget = Filter::default();
    budget.max_investors = Some(2);
    let count = bnpg::count(&game, &budget, &Options::default()).unwrap();
    assert_eq!((count.status, count.digits().as_str()), (Status::Optimal, "1"));
}

#[test]
fn a_budget_combines_many_components_by_their_investors() {
    // Each of 60 paths of three has 1 or 2 investors, so 62 in all come in 60 choose 2 ways.
    let game = best_shot(180, (1..180).filter(|v| v % 3 > 0).map(|v| (v - 1, v)));
    let mut budget = Filter::default();
    budget.max_investors = Some(62);
    assert_eq!(bnpg::count(&game, &budget, &Options::default()).unwrap().digits(), "1831");
    budget.max_investors = Some(61);
    assert_eq!(try_list(&game, &budget, &Options::default()).unwrap().len(), 61);
}

#[test]
fn a_list_within_a_slack_budget_starts_without_a_count() {
    let (game, statistics) = (grid(40), bnpg::Statistics::default());
    let mut budget = Filter::default();
    budget.max_investors = Some(800);
    let options = options_with(Method::Auto, |o| o.statistics = Some(statistics.clone()));
    let status = bnpg::list(&game, &budget, &options, |_| ControlFlow::Break(())).unwrap();
    assert_eq!(status, Status::Found);
    assert!(statistics.usage().iter().all(|usage| usage.name != "decision-diagram"));
}
