//! Budgets and subsidies, on enough games that every stage behind them is reached.

use crate::configurations::{
    assert_agreement, configurations_without, disable_techniques, disabled_technique_sets,
    heuristics, method_options, options_with, try_solve,
};
use crate::random::{
    Among, QuestionTemplate, Sample, Shape, filters, for_all, games, questions, small_games,
};
use bnpg::frontier::Budgets;
use bnpg::{Method, Number, Problem, Question, Statistics};
use proptest::prelude::*;
use proptest::sample::Index;
use std::time::Duration;

pub fn budgeted_questions() -> impl Strategy<Value = QuestionTemplate> {
    let limits = (prop::option::weighted(0.4, any::<Index>()), any::<Index>(), 0..4);
    let budgets = limits.prop_map(|(other, limit, side)| match side {
        0 => [Some(limit), other],
        _ => [other, Some(limit)],
    });
    questions((filters(), budgets).prop_map(|(filter, budget)| filter.with_budget(budget)))
}

pub fn assert_succeeded(statistics: &Statistics, stages: &[&str]) {
    let usage = statistics.usage();
    for stage in stages {
        let successes =
            usage.iter().find(|usage| usage.name == *stage).map(|usage| usage.successes);
        assert!(successes >= Some(15), "{stage}: {usage:?}");
    }
}

#[test]
fn under_a_budget_every_question_equals_brute_force() {
    let statistics = Statistics::default();
    let counting = options_with(Method::Auto, |o| o.statistics = Some(statistics.clone()));
    for_all(
        2000,
        (small_games(10), budgeted_questions(), disabled_technique_sets()),
        |(Sample(game), question, off)| {
            let mut ways = configurations_without(&off);
            ways.extend([
                counting.clone(),
                disable_techniques(method_options(Method::Auto), &heuristics()),
            ]);
            // These games are so small that the search for few investors would leave little to price.
            let pricing = disable_techniques(counting.clone(), &["few-investors"]);
            // Local search would likewise leave nothing to the greedy walk and to mixing.
            let unaided = disable_techniques(pricing.clone(), &["annealing", "weighting"]);
            ways.extend([disable_techniques(pricing, &heuristics()), unaided]);
            assert_agreement(&game, &question.instantiate(&game), Method::Brute, &ways);
        },
    );
    assert_succeeded(
        &statistics,
        &["few-investors", "pricing", "greedy-budget", "mixing", "backbone"],
    );
}

#[test]
fn beyond_brute_force_a_priced_budget_equals_the_dp() {
    let shapes = prop::sample::select(vec![Shape::Banded(3), Shape::Random(28)]);
    let pricing = disable_techniques(method_options(Method::Auto), &["few-investors"]);
    let ways =
        [method_options(Method::Auto), disable_techniques(pricing.clone(), &heuristics()), pricing];
    for_all(
        300,
        (games(26..=36, shapes), budgeted_questions(), 0..12),
        |(Sample(game), question, moment)| {
            let question = question.instantiate(&game);
            let truth = assert_agreement(&game, &question, Method::TreewidthDp, &ways).unwrap();
            let hurried = options_with(Method::Auto, |o| {
                o.time_limit = Some(Duration::from_micros(8u64 << moment))
            });
            let found = try_solve(&game, &question, &hurried).unwrap();
            assert!(
                !found.status.is_proved()
                    || (found.status, &found.value) == (truth.status, &truth.value)
            );
            if let (Some(value), Some(bound), Some(optimum)) =
                (found.value, found.bound, truth.value)
            {
                assert!(value.clone().min(bound.clone()) <= optimum && optimum <= value.max(bound));
            }
        },
    );
}

#[test]
fn the_payments_are_the_gains_of_those_who_would_switch() {
    let statistics = Statistics::default();
    let counting = options_with(Method::Auto, |o| o.statistics = Some(statistics.clone()));
    for_all(1000, (small_games(9), any::<bool>()), |(Sample(game), among_optima)| {
        let mut question = Question::new(Problem::Subsidy);
        question.among_optima = among_optima;
        let answer = try_solve(&game, &question, &counting).unwrap();
        let assessment = bnpg::check(&game, answer.profile.as_ref().unwrap()).unwrap();
        let paid = answer.payments.iter().map(|payment| (payment.player, &payment.amount));
        assert!(
            paid.eq(assessment
                .deviations
                .iter()
                .map(|deviation| (deviation.player, &deviation.gain)))
        );
        assert_eq!(
            answer.value,
            Some(answer.payments.iter().map(|payment| &payment.amount).sum::<Number>())
        );
        if among_optima {
            let best =
                try_solve(&game, &Question::new(Problem::Usw), &method_options(Method::Brute));
            assert_eq!(answer.usw, best.unwrap().value);
        }
    });
    assert_succeeded(&statistics, &["equilibrium-first", "backbone"]);
}

#[test]
fn every_point_of_a_frontier_equals_brute_force_under_that_budget() {
    let has_frontier = |template: &QuestionTemplate| {
        template.kind.0 != Problem::Psne && template.kind.1 != Among::Optima
    };
    let questions = questions(filters()).prop_filter("has no frontier", has_frontier);
    for_all(600, (small_games(10), questions, 1..3usize), |(Sample(game), question, step)| {
        let (question, mut budgets) = (question.instantiate(&game), Budgets::default());
        budgets.step = step;
        let frontier =
            bnpg::frontier(&game, &question, &budgets, &method_options(Method::Auto)).unwrap();
        for point in &frontier.points {
            let mut limited = question.clone();
            limited.filter.max_investors = Some(point.budget);
            let truth = try_solve(&game, &limited, &method_options(Method::Brute)).unwrap();
            assert_eq!((point.status, &point.value), (truth.status, &truth.value), "{limited:?}");
            // As a start, the profile is rejected unless the question allows it.
            let restarted = options_with(Method::Auto, |o| {
                (o.start, o.time_limit) =
                    (point.profile.as_deref().map(Vec::from), Some(Duration::ZERO));
            });
            assert_eq!(try_solve(&game, &limited, &restarted).unwrap().value, truth.value);
        }
        let unlimited = try_solve(&game, &question, &method_options(Method::Brute)).unwrap();
        assert_eq!(frontier.points.last().unwrap().value, unlimited.value);
    });
}
