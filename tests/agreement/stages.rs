//! Each stage of `auto` is reached, is right, and is left out when it is switched off.

use crate::configurations::{
    assert_agreement, disable_techniques, is_sum, method_options, options_with, try_solve,
};
use crate::random::{Sample, filters, for_all, questions, small_games};
use bnpg::{ErrorKind, Game, Method, Network, Options, Problem, Question, Statistics};

/// The techniques that solve small games before a search starts.
const BEFORE_SEARCH: &[&str] = &["best-response", "repair", "clique-dp", "treewidth-dp"];

fn get_success_count(statistics: &Statistics, stage: &str) -> Option<u64> {
    statistics.usage().iter().find(|usage| usage.name == stage).map(|usage| usage.successes)
}

/// Compares `auto` with brute force, with `competitors` disabled so that `stage` does the work.
fn assert_reached(stage: &str, competitors: &[&str]) {
    let statistics = Statistics::default();
    let options = disable_techniques(
        options_with(Method::Auto, |o| o.statistics = Some(statistics.clone())),
        competitors,
    );
    for_all(600, (small_games(9), questions(filters())), |(Sample(game), question)| {
        assert_agreement(
            &game,
            &question.instantiate(&game),
            Method::Brute,
            std::slice::from_ref(&options),
        );
    });
    assert!(get_success_count(&statistics, stage) >= Some(15), "{stage}: {:?}", statistics.usage());
}

#[test]
fn the_stages_that_come_first_are_reached_by_default() {
    let presolve = ["propagation", "dominance", "dissolution", "merge-tables"];
    let planned = ["clique-dp", "order-search", "treewidth-dp"];
    for stage in ["best-response", "relax-filters"].iter().chain(&presolve).chain(&planned) {
        assert_reached(stage, &[]);
    }
}

#[test]
fn without_a_dp_the_thresholds_and_searches_are_reached() {
    assert_reached("repair", &["clique-dp", "treewidth-dp"]);
    for stage in ["bisection", "thresholds", "sat"] {
        assert_reached(stage, BEFORE_SEARCH);
    }
}

#[test]
fn without_sat_lookahead_is_reached() {
    for stage in ["tree-estimate", "lookahead"] {
        assert_reached(stage, &[BEFORE_SEARCH, &["sat"]].concat());
    }
}

#[test]
fn a_technique_that_is_switched_off_never_runs() {
    let cases =
        (small_games(9), questions(filters()), crate::configurations::disabled_technique_sets());
    for_all(2000, cases, |(Sample(game), question, off)| {
        let statistics = Statistics::default();
        let options = options_with(Method::Auto, |o| o.statistics = Some(statistics.clone()));
        try_solve(&game, &question.instantiate(&game), &disable_techniques(options, &off));
        // The searches on sums apply these to their own nodes in any case.
        let is_needed = |name: &&str| {
            (is_sum(question.kind.0) || question.filter.has_budget())
                && ["propagation", "dissolution", "merge-tables"].contains(name)
        };
        for name in off.into_iter().filter(|name| !is_needed(name)) {
            assert_eq!(get_success_count(&statistics, name), None, "{name}");
        }
    });
}

#[test]
fn with_no_technique_left_the_error_names_one_to_leave_on() {
    let ring = Network::new(["a", "b", "c", "d"], [(0, 1), (1, 2), (2, 3), (3, 0)]).unwrap();
    let game = Game::uniform(ring, "best-shot".parse().unwrap(), "0.5".parse().unwrap()).unwrap();
    let options = disable_techniques(
        method_options(Method::Auto),
        &[BEFORE_SEARCH, &["sat", "lookahead"]].concat(),
    );
    let error = bnpg::solve(&game, &Question::new(Problem::Psne), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.to_string().contains("leave sat on"), "{error}");
}

#[test]
fn an_unknown_technique_is_rejected_with_the_known_ones() {
    let error = Options::default().disable("dominanse").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(error.to_string().contains("dominance"), "{error}");
}
