//! Solver configurations, and the comparison of their results.

use bnpg::{Answer, ErrorKind, Filter, Game, Method, Options, Problem, Question, Status};
use proptest::prelude::*;
use proptest::sample::subsequence;
use std::cell::Cell;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

pub fn options_with(method: Method, change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.method = method;
    change(&mut options);
    options
}

pub fn method_options(method: Method) -> Options {
    options_with(method, |_| {})
}

pub fn disable_techniques(mut options: Options, techniques: &[&str]) -> Options {
    techniques.iter().for_each(|name| options.disable(name).unwrap());
    options
}

/// Good profiles end a search early on small games, and so hide a bound that is unsound.
pub fn heuristics() -> Vec<&'static str> {
    bnpg::techniques()
        .filter(|technique| technique.is_heuristic)
        .map(|technique| technique.name)
        .collect()
}

/// Any techniques that can be switched off with no question left unanswered.
pub fn disabled_technique_sets() -> impl Strategy<Value = Vec<&'static str>> {
    let optional = bnpg::techniques().filter(|technique| !technique.is_last_resort);
    let names: Vec<_> = optional.map(|technique| technique.name).collect();
    let all = names.len();
    subsequence(names, 0..=all)
}

/// Every exact configuration. With no memory for a DP, auto takes its other paths.
pub fn exact_configurations() -> Vec<Options> {
    let named = [
        Method::CliqueDp,
        Method::TreewidthDp,
        Method::Sat,
        Method::Lookahead,
        Method::BranchAndBound,
    ];
    let mut configurations = named.map(method_options).to_vec();
    configurations.extend([
        method_options(Method::Auto),
        options_with(Method::Auto, |o| o.presolve = false),
        options_with(Method::Auto, |o| o.memory_limit = 0),
        options_with(Method::Auto, |o| (o.memory_limit, o.threads) = (2000, 2)),
        options_with(Method::BranchAndBound, |o| (o.memory_limit, o.presolve) = (0, false)),
    ]);
    configurations
}

/// The methods that are made of many techniques, with and without a DP, without the `disabled` techniques.
pub fn configurations_without(disabled: &[&str]) -> Vec<Options> {
    let both = |method| [method_options(method), options_with(method, |o| o.memory_limit = 0)];
    let configurations = [Method::Auto, Method::BranchAndBound].into_iter().flat_map(both);
    configurations.map(|options| disable_techniques(options, disabled)).collect()
}

thread_local! {
    /// The runs of this test on a weighted game for which no enabled technique was left.
    pub static SKIPPED_RUN_COUNT: Cell<usize> = const { Cell::new(0) };
}

/// The result, unless the method has a good reason to decline.
pub fn unwrap_unless_declined<T>(
    result: bnpg::Result<T>,
    game: &Game,
    options: &Options,
    may_decline: bool,
) -> Option<T> {
    let is_forest = || bnpg::classify(game.network(), options).clique_forest;
    let may_decline = may_decline
        || options.method == Method::CliqueDp && !is_forest()
        || matches!(options.method, Method::Lookahead | Method::CliqueDp) && game.is_weighted();
    // Weights leave a question fewer techniques, so that switches can take the last away.
    let lacks_technique = |error: &bnpg::Error| {
        let hints = ["leave branch-and-cut on", "leave sat on"];
        game.is_weighted() && hints.iter().any(|hint| error.to_string().contains(hint))
    };
    match result {
        Err(error) if lacks_technique(&error) => {
            SKIPPED_RUN_COUNT.set(SKIPPED_RUN_COUNT.get() + 1);
            None
        }
        Err(error) if may_decline && error.kind() == ErrorKind::Unsupported => None,
        result => Some(result.unwrap_or_else(|error| panic!("{error}\n{options:?}"))),
    }
}

pub fn is_sum(problem: Problem) -> bool {
    matches!(problem, Problem::Usw | Problem::Subsidy | Problem::Investors)
}

pub fn try_solve(game: &Game, question: &Question, options: &Options) -> Option<Answer> {
    let is_sum = is_sum(question.problem);
    let uses_floats = options.method == Method::Milp || options.milp_solver.is_some();
    let may_decline = match options.method {
        Method::Lookahead => is_sum,
        _ if uses_floats && question.among_optima => true,
        method => method == Method::BranchAndBound && !is_sum,
    };
    unwrap_unless_declined(bnpg::solve(game, question, options), game, options, may_decline)
}

/// Asserts that each of `configurations` gives the answer of `reference`, and returns it.
pub fn assert_agreement(
    game: &Game,
    question: &Question,
    reference: Method,
    configurations: &[Options],
) -> Option<Answer> {
    let expected = try_solve(game, question, &method_options(reference))?;
    for (options, found) in
        configurations.iter().filter_map(|o| Some((o, try_solve(game, question, o)?)))
    {
        assert_eq!(
            (found.status, &found.value, &found.bound, found.usw.filter(|_| question.among_optima)),
            (
                expected.status,
                &expected.value,
                &expected.value,
                expected.usw.clone().filter(|_| question.among_optima)
            ),
            "{question:?}\n{options:?}"
        );
    }
    Some(expected)
}

pub fn try_list(game: &Game, filter: &Filter, options: &Options) -> Option<BTreeSet<Vec<bool>>> {
    let mut profiles = BTreeSet::new();
    let status = bnpg::list(game, filter, options, |profile| {
        assert!(profiles.insert(profile.to_vec()), "a profile came twice\n{options:?}");
        ControlFlow::Continue(())
    });
    let status =
        unwrap_unless_declined(status, game, options, options.method == Method::BranchAndBound)?;
    assert_eq!(status, if profiles.is_empty() { Status::None } else { Status::Optimal });
    Some(profiles)
}

pub fn try_count(game: &Game, filter: &Filter, options: &Options) -> Option<String> {
    let may_decline = options.method == Method::BranchAndBound;
    let count =
        unwrap_unless_declined(bnpg::count(game, filter, options), game, options, may_decline)?;
    assert_eq!(count.status, Status::Optimal);
    Some(count.digits())
}
