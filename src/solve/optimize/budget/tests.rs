//! Budgets on games of many components, checked against a knapsack over brute force.

use super::dual_search::LagrangianDualEngine;
use super::enumeration::BudgetEnumerator;
use crate::engine::few_investors::FewInvestors;
use crate::engine::local::LocalSearch;
use crate::engine::search::{Context, Engine, Incumbent};
use crate::model::factors::{AnyModel, Budget, Model, ModelFeatures, Role, Score};
use crate::runtime::{RunControl, Technique};
use crate::solve::run::Run;
use crate::testing::{assert_proves_the_optimum, for_all, near_ties, optimum, weighted_models};
use crate::{Filter, Game, Network, Number, Options, Problem, Question, Statistics};
use std::ops::ControlFlow;

/// `copies` of a wheel of seven whose players need three investors, beside as many paths of three.
fn build_wheels_and_paths(copies: usize) -> Game {
    let wheel = (1..7).flat_map(|v| [(0, v), (v, v % 6 + 1)]);
    let edges: Vec<_> = wheel.chain([(7, 8), (8, 9)]).collect();
    let edges = (0..copies).flat_map(|c| edges.iter().map(move |(a, b)| (10 * c + a, 10 * c + b)));
    let network = Network::new((0..10 * copies).map(|v| v.to_string()), edges).unwrap();
    let benefit = |v| if v % 10 < 7 { "steps:0,0,0,1.3" } else { "steps:0,0,1" }.parse().unwrap();
    let cost = |v: usize| format!("0.{}", 3 + v % 10 % 4).parse().unwrap();
    let players = 0..10 * copies;
    Game::new(network, players.clone().map(benefit).collect(), players.map(cost).collect()).unwrap()
}

fn solve_with_budget(game: &Game, investors: [usize; 2], options: &Options) -> Number {
    let mut question = Question::new(Problem::Usw);
    [question.filter.min_investors, question.filter.max_investors] = investors.map(Some);
    let answer = crate::solve(game, &question, options).unwrap();
    assert!(answer.status.is_proved());
    answer.value.unwrap()
}

#[test]
fn hundreds_of_components_that_are_not_concave_share_a_budget_exactly() {
    const COPIES: usize = 150;
    let brute = Options { method: crate::Method::Brute, ..Options::default() };
    let one: Vec<_> =
        (0..=10).map(|k| solve_with_budget(&build_wheels_and_paths(1), [k, k], &brute)).collect();
    let mut exactly = vec![Number::from(0)];
    for _ in 0..COPIES {
        let shared = |all: usize| {
            let splits = one.iter().enumerate().filter(|(own, _)| *own <= all);
            splits.filter_map(|(own, value)| Some(value + exactly.get(all - own)?)).max().unwrap()
        };
        exactly = (0..exactly.len() + 10).map(shared).collect();
    }
    let (game, statistics) = (build_wheels_and_paths(COPIES), Statistics::default());
    let options = Options { statistics: Some(statistics.clone()), ..Options::default() };
    for [least, most] in [[0, 1], [0, 100], [0, 101], [0, 302], [299, 299], [0, 700], [1301, 1500]]
    {
        let expected = exactly[least..=most].iter().max().unwrap();
        assert_eq!(
            solve_with_budget(&game, [least, most], &options),
            *expected,
            "{least} to {most}"
        );
    }
    let usage = statistics.usage();
    let of = |name| usage.iter().find(|usage| usage.name == name).unwrap();
    assert_eq!(of("pricing").successes, 7, "{usage:?}");
    // If a duality gap remains, the backbone is fixed and the allocation solves the rest.
    assert!(of("backbone").runs >= 3, "{usage:?}");
}

/// The sum of payoffs in `game`, in tenths, with limits on the number of `investors`.
fn build_budget_model(game: &Game, investors: [usize; 2]) -> (Model<i64>, Budget<i64>) {
    let mut question = Question::new(Problem::Usw);
    [question.filter.min_investors, question.filter.max_investors] = investors.map(Some);
    let Ok(AnyModel::I64(scaled)) = AnyModel::new(game, &question, &RunControl::default()) else {
        panic!("small payoffs must give an i64 model")
    };
    let budget =
        Budget { free: scaled.model.without_limits(), limits: investors[0]..=investors[1] };
    (scaled.model, budget)
}

#[test]
fn annealing_starts_groups_that_no_single_investor_would_and_keeps_the_limits() {
    let game = build_wheels_and_paths(3);
    for limits in [[0, 0], [0, 7], [7, 7], [28, 30]] {
        let (model, _) = build_budget_model(&game, limits);
        let incumbent = Incumbent::new(&model);
        incumbent.offer(&Vec::from_iter((0..30).map(|v| v < limits[0])));
        _ = LocalSearch::Adaptive { seed: 0 }.run(
            &incumbent,
            &Context::from_control(&RunControl::default().with_tick_limit(1.5e8), 1),
        );
        let optimum = solve_with_budget(&game, limits, &Options::default());
        assert_eq!(Number::from(incumbent.primal_bound()), &optimum * &10.into(), "{limits:?}");
    }
}

#[test]
fn the_search_for_few_investors_continues_after_its_first_pass() {
    let (game, control) = (build_wheels_and_paths(6), &RunControl::default());
    let (model, budget) = build_budget_model(&game, [0, 8]);
    let incumbent = Incumbent::new(&model);
    FewInvestors(&budget).run(&incumbent, &Context::from_control(control, 1)).unwrap();
    let by_dp = Options { method: crate::Method::TreewidthDp, ..Options::default() };
    assert_eq!(
        Number::from(incumbent.dual_bound()),
        &solve_with_budget(&game, [0, 8], &by_dp) * &10.into()
    );
    assert!(incumbent.is_proved() && control.tick_count() > 4e7, "{}", control.tick_count());
}

#[test]
fn near_ties_are_told_apart_by_pricing_and_among_few_investors() {
    let (game, options) = (build_wheels_and_paths(2), Options::default());
    let sums = proptest::prop_oneof![near_ties(), weighted_models(4..10, 0)];
    for_all(800, (sums, 2..4usize), |(free, most)| {
        let (mut model, size) = (free.clone(), free.variables.len());
        let entries = (0..=size).map(|k| if k <= most { 0 } else { i64::FORBIDDEN }).collect();
        model.add_factor(Role::WholeGame, None, (0..size as u32).collect(), entries);
        let (budget, control) = (
            &Budget { free, limits: 0..=most },
            &RunControl::default().without([Technique::CliqueDp]),
        );
        let options = options.within(control);
        let run = &Run::new(&game, &options).unwrap();
        for engine in
            [&LagrangianDualEngine { run, budget } as &dyn Engine<i64>, &FewInvestors(budget)]
        {
            if engine.select_priority(&model, &ModelFeatures::from_model(&model), run).is_some()
                && optimum(&model) > i64::FORBIDDEN
            {
                assert_proves_the_optimum(engine, &model, control);
            }
        }
    });
}

#[test]
fn a_list_by_pricing_has_each_equilibrium_within_the_budget_once() {
    let (network, options) = (build_wheels_and_paths(2).network().clone(), Options::default());
    let game =
        Game::uniform(network, "best-shot".parse().unwrap(), "0.5".parse().unwrap()).unwrap();
    let (run, brute) = (Run::new(&game, &options).unwrap(), crate::Method::Brute);
    let mut all = Vec::new();
    crate::list(
        &game,
        &Filter::default(),
        &Options { method: brute, ..options.clone() },
        |profile| {
            all.push(profile.to_vec());
            ControlFlow::Continue(())
        },
    )
    .unwrap();
    let mut listed = 0;
    for [least, most] in [[0, 1], [0, 5], [6, 9], [8, 8], [10, 20], [19, 20]] {
        let (min_investors, max_investors) = (Some(least), Some(most));
        let filter = Filter { min_investors, max_investors, ..Filter::default() };
        let model = crate::model::factors::equilibria(&game, &filter, &run.control).unwrap();
        let mut listing = BudgetEnumerator::new(&run, &model, (0..game.players() as u32).collect());
        let mut found = Vec::from_iter(std::iter::from_fn(|| listing.next().unwrap()));
        let mut expected =
            Vec::from_iter(all.iter().filter(|profile| filter.allows(profile)).cloned());
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "{least} to {most}");
        listed += found.len();
    }
    assert!(listed > 100, "{listed}");
}
