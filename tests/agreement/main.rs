//! The methods agree with brute force on small games, and with each other on larger ones.
//!
//! `BNPG_ROUNDS=100` runs a hundred times as many games.

mod cases;
mod configurations;
mod counting;
mod dynamics;
mod extensions;
mod planner;
#[path = "../random/mod.rs"]
pub mod random;
mod stages;
mod sweep;
mod target;
mod weights;

use bnpg::{Filter, Game, Method, Options, Problem, Question, Status};
use configurations::{
    assert_agreement, configurations_without, disabled_technique_sets, exact_configurations,
    heuristics, method_options, options_with, try_count, try_list, try_solve,
};
use proptest::collection::vec;
use proptest::prelude::*;
use random::{
    FilterTemplate, QuestionTemplate, Sample, Shape, capped_games, filters, for_all, games,
    questions, small_games,
};
use std::time::Duration;

/// Games beyond brute force, on which the DP is quick.
fn narrow_games() -> impl Strategy<Value = Sample> {
    let shapes = [Shape::Banded(5), Shape::BlownUp(1000), Shape::Random(14)];
    games(26..=40, prop::sample::select(shapes.to_vec()))
}

/// Questions that leave a narrow game narrow.
fn local_questions() -> impl Strategy<Value = QuestionTemplate> {
    questions(filters().prop_map(FilterTemplate::without_budget))
}

#[test]
fn every_exact_method_equals_brute_force() {
    let (mut nones, mut all) = (0, 0);
    for_all(6000, (small_games(9), questions(filters())), |(Sample(game), question)| {
        let answer = assert_agreement(
            &game,
            &question.instantiate(&game),
            Method::Brute,
            &exact_configurations(),
        )
        .unwrap();
        (nones, all) = (nones + usize::from(answer.status == Status::None), all + 1);
    });
    assert!((5..50).contains(&(100 * nones / all)), "{nones} of {all} questions have no answer");
}

#[test]
fn with_every_heuristic_off_the_answers_equal_brute_force() {
    let ways = configurations_without(&heuristics());
    for_all(3000, (small_games(9), questions(filters())), |(Sample(game), question)| {
        assert_agreement(&game, &question.instantiate(&game), Method::Brute, &ways);
    });
}

#[test]
fn with_any_techniques_off_the_answers_equal_brute_force() {
    let cases = (small_games(9), questions(filters()), disabled_technique_sets());
    let mut run_count = 0;
    for_all(4000, cases, |(Sample(game), question, off)| {
        assert_agreement(
            &game,
            &question.instantiate(&game),
            Method::Brute,
            &configurations_without(&off),
        );
        run_count += configurations_without(&off).len();
    });
    let skipped_count = configurations::SKIPPED_RUN_COUNT.get();
    assert!(10 * skipped_count < run_count, "{skipped_count} of {run_count} runs were skipped");
}

/// Whether the MILP's tolerance is below the least difference between two sums.
fn is_float_safe(game: &Game) -> bool {
    let tables = (0..game.players()).flat_map(|v| {
        let counts = 0..=game.network().degree(v);
        counts.flat_map(move |k| [false, true].map(|invests| game.payoff(v, invests, k)))
    });
    tables.into_iter().all(|number| number.to_string().len() < 40)
}

#[test]
fn the_milp_equals_brute_force() {
    let handed_over = options_with(Method::Auto, |o| {
        (o.memory_limit, o.milp_solver) = (0, Some(Default::default()))
    });
    let ways = [method_options(Method::Milp), handed_over];
    for_all(
        2000,
        (small_games(8), vec(questions(filters()), 1..8)),
        |(Sample(game), questions)| {
            for question in questions.iter().map(|question| question.instantiate(&game)) {
                if !configurations::is_sum(question.problem) || is_float_safe(&game) {
                    assert_agreement(&game, &question, Method::Brute, &ways);
                }
            }
        },
    );
}

#[test]
fn counts_and_lists_equal_brute_force() {
    for_all(
        2000,
        (small_games(10), filters(), disabled_technique_sets()),
        |(Sample(game), filter, off)| {
            let filter = filter.instantiate(&game);
            let expected = try_list(&game, &filter, &method_options(Method::Brute)).unwrap();
            for options in [
                exact_configurations(),
                configurations_without(&off),
                vec![method_options(Method::Brute)],
            ]
            .concat()
            {
                let list = try_list(&game, &filter, &options);
                list.iter().for_each(|list| assert_eq!(*list, expected, "{options:?}"));
                let count = try_count(&game, &filter, &options);
                count.iter().for_each(|digits| {
                    assert_eq!(*digits, expected.len().to_string(), "{options:?}")
                });
                // With weights, switches may leave only one of the two a technique.
                assert!(game.is_weighted() || count.is_some() == list.is_some(), "{options:?}");
            }
        },
    );
}

#[test]
fn beyond_brute_force_the_searches_equal_the_dp() {
    let mut ways = exact_configurations();
    ways.retain(|options| options.presolve || options.method == Method::Auto);
    ways.push(configurations::disable_techniques(
        options_with(Method::Auto, |o| o.memory_limit = 0),
        &heuristics(),
    ));
    for_all(200, (narrow_games(), local_questions()), |(Sample(game), question)| {
        assert_agreement(&game, &question.instantiate(&game), Method::TreewidthDp, &ways);
    });
}

#[test]
fn beyond_brute_force_the_counts_equal_the_dp() {
    for_all(45, narrow_games(), |Sample(game)| {
        let count = try_count(&game, &Filter::default(), &method_options(Method::TreewidthDp));
        assert_eq!(try_count(&game, &Filter::default(), &method_options(Method::Auto)), count);
        if count.as_ref().is_some_and(|digits| digits.len() < 4) {
            for search in [Method::Sat, Method::Lookahead].map(method_options) {
                assert_eq!(try_count(&game, &Filter::default(), &search), count);
            }
        }
    });
}

#[test]
fn beyond_brute_force_the_milp_equals_the_dp() {
    for_all(30, games(26..=26, Just(Shape::Banded(3))), |Sample(game)| {
        let questions = [Problem::Psne, Problem::Esw, Problem::Usw].map(Question::new);
        for question in &questions[..2 + usize::from(is_float_safe(&game))] {
            assert_agreement(&game, question, Method::TreewidthDp, &[method_options(Method::Milp)]);
        }
    });
}

#[test]
fn on_long_games_branch_and_bound_equals_the_dp_whatever_is_added_to_all_payoffs() {
    let bases = prop_oneof![3 => Just(-100), 1 => Just(100)];
    for_all(300, capped_games(100..=300, bases), |Sample(game)| {
        let question = Question::new(Problem::Usw);
        assert_agreement(
            &game,
            &question,
            Method::TreewidthDp,
            &[method_options(Method::BranchAndBound)],
        );
    });
}

#[test]
fn hubs_and_large_cliques_are_solved_as_small_ones_are() {
    let star = games(150..=150, Just(Shape::Hub(1000)));
    let clique = games(40..=40, Just(Shape::Random(1)));
    let mut forests = 0;
    for_all(24, prop_oneof![star, clique], |Sample(game)| {
        for question in [Problem::Usw, Problem::Esw, Problem::Regret].map(Question::new) {
            let searches = [method_options(Method::BranchAndBound), method_options(Method::Auto)];
            forests += assert_agreement(&game, &question, Method::CliqueDp, &searches).iter().len();
        }
    });
    assert!(forests >= 50, "the clique DP served only {forests} questions");
}

#[test]
fn a_run_interrupted_at_any_moment_claims_nothing_false() {
    let cases = (games(30..=30, Just(Shape::Random(10))), local_questions(), vec(0..11u64, 16));
    for_all(480, cases, |(Sample(game), question, moments)| {
        let question = question.instantiate(&game);
        let truth = try_solve(&game, &question, &method_options(Method::Auto)).unwrap();
        for (mut options, moment) in exact_configurations().into_iter().zip(moments.iter().cycle())
        {
            options.time_limit = Some(Duration::from_micros(1 << moment));
            let Some(found) = try_solve(&game, &question, &options) else { continue };
            let context = format!("{question:?}\n{options:?}\n{found:?}");
            if found.status.is_proved() {
                assert_eq!((found.status, &found.value), (truth.status, &truth.value), "{context}");
            } else if let Some((bound, optimum)) = found.bound.as_ref().zip(truth.value.as_ref()) {
                let minimises = question.worst
                    || matches!(question.problem, Problem::Regret | Problem::Subsidy);
                assert!(if minimises { bound <= optimum } else { bound >= optimum }, "{context}");
            }
        }
    });
}

#[test]
fn one_thread_gives_the_same_profile_every_time() {
    let cases = (games(36..=36, Just(Shape::Random(9))), local_questions());
    for_all(80, cases, |(Sample(game), question)| {
        let answer = || try_solve(&game, &question.instantiate(&game), &Options::default());
        assert_eq!(answer(), answer());
    });
}
