//! Directions, payoffs by action, patterns and budgets, together and under every method.

use crate::configurations::{
    assert_agreement, configurations_without, exact_configurations, heuristics, is_sum,
    method_options, options_with, try_count, try_list,
};
use crate::planner::{assert_succeeded, budgeted_questions};
use crate::random::{Sample, Shape, any_shape, extended_games, filters, for_all, questions};
use crate::{is_float_safe, local_questions};
use bnpg::{Filter, Game, Method, Payoffs, Problem, Question, Statistics};
use proptest::prelude::*;
use std::collections::BTreeSet;

/// Whether `game` has directions, payoffs by action and patterns.
fn detect_features(game: &Game) -> [bool; 3] {
    let mut players = 0..game.players();
    let is_by_action = |v| matches!(game.payoffs(v), Payoffs::ByAction { .. });
    let is_pattern = |v| {
        ["pattern", "periodic"].iter().any(|prefix| game.benefit(v).to_string().starts_with(prefix))
    };
    [game.network().is_directed(), players.clone().any(is_by_action), players.any(is_pattern)]
}

#[test]
fn in_every_combination_every_method_equals_brute_force() {
    let ways = [exact_configurations(), configurations_without(&heuristics())].concat();
    let questions = prop_oneof![questions(filters()), budgeted_questions()];
    let mut drawn = BTreeSet::new();
    for_all(600, (extended_games(0..=9, any_shape(9)), questions), |(Sample(game), template)| {
        let (question, has_budget) = (template.instantiate(&game), template.filter.has_budget());
        assert_agreement(&game, &question, Method::Brute, &ways);
        if !is_sum(question.problem) || is_float_safe(&game) {
            assert_agreement(&game, &question, Method::Brute, &[method_options(Method::Milp)]);
        }
        let expected = try_list(&game, &question.filter, &method_options(Method::Brute)).unwrap();
        for options in exact_configurations() {
            let list = try_list(&game, &question.filter, &options);
            list.iter().for_each(|list| assert_eq!(*list, expected, "{options:?}"));
            let count = list.map(|list| list.len().to_string());
            assert_eq!(try_count(&game, &question.filter, &options), count, "{options:?}");
        }
        drawn.insert((detect_features(&game), has_budget));
    });
    assert_eq!(drawn.len(), 8 * 2, "every form, with and without a budget");
}

#[test]
fn beyond_brute_force_the_searches_equal_the_dp() {
    let mut ways = exact_configurations();
    ways.retain(|options| options.presolve);
    let games =
        extended_games(26..=36, prop_oneof![Just(Shape::Banded(4)), Just(Shape::Random(16))]);
    for_all(60, (games, local_questions()), |(Sample(game), question)| {
        assert_agreement(&game, &question.instantiate(&game), Method::TreewidthDp, &ways);
        let count = |method| try_count(&game, &Filter::default(), &method_options(method));
        assert_eq!(count(Method::Auto), count(Method::TreewidthDp));
    });
}

/// Under best-shot, where the covering rules apply, whom a player reaches and who reaches it are the
/// same only without directions.
#[test]
fn no_rule_of_presolve_relies_on_symmetric_edges() {
    let statistics = Statistics::default();
    let ways = [options_with(Method::Auto, |o| o.statistics = Some(statistics.clone()))];
    let costs = prop::collection::vec(prop::sample::select(&["0.3", "0.5", "0.5", "1.5"][..]), 11);
    let cases = (extended_games(4..=11, any_shape(11)), costs, local_questions());
    for_all(600, cases, |(Sample(game), costs, question)| {
        let (network, players) = (game.network().clone(), game.players());
        let costs = costs[..players].iter().map(|cost| cost.parse().unwrap()).collect();
        let game = Game::new(network, vec!["best-shot".parse().unwrap(); players], costs).unwrap();
        if game.network().is_directed() {
            for question in [question.instantiate(&game), Question::new(Problem::Usw)] {
                assert_agreement(&game, &question, Method::Brute, &ways);
            }
        }
    });
    let rules = ["propagation", "dominance", "column-dominance", "row-dominance", "merge-tables"];
    assert_succeeded(&statistics, &rules);
}
