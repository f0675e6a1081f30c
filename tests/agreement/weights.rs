//! What holds only of weights. The other tests draw weighted games among their small ones.

use crate::configurations::{
    assert_agreement, disable_techniques, exact_configurations, method_options, options_with,
    try_count, try_list, try_solve,
};
use crate::local_questions;
use crate::random::{
    Families, Sample, Shape, any_shape, filters, for_all, questions, scaled_games, weighted_games,
};
use bnpg::generate::{self, Shape::Grid};
use bnpg::{
    ErrorKind, Estimate, Filter, Game, Method, Network, Number, Options, Payoffs, Problem,
    Question, Status,
};
use proptest::prelude::*;
use proptest::sample::select;
use std::time::Duration;

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

#[test]
fn scaling_all_weights_and_thresholds_changes_no_answer() {
    let scales = select(&["3", "1/7", "1e-40", "12345678901234567"][..]).prop_map(number);
    let games = scaled_games(0..=12, any_shape(12), Just(Families::Flat), scales);
    for_all(300, (games, questions(filters())), |(games, question)| {
        let [first, scaled] = games.map(|Sample(game)| {
            let (question, options) = (question.instantiate(&game), Options::default());
            let answer = try_solve(&game, &question, &options).unwrap();
            (answer.status, answer.value, try_list(&game, &question.filter, &options))
        });
        assert_eq!(first, scaled);
    });
}

#[test]
fn beyond_brute_force_the_searches_and_the_counter_equal_the_dp() {
    let mut ways = exact_configurations();
    ways.retain(|options| options.presolve);
    let games =
        weighted_games(26..=34, prop_oneof![Just(Shape::Banded(4)), Just(Shape::Random(18))]);
    for_all(60, (games, local_questions()), |(Sample(game), question)| {
        assert_agreement(&game, &question.instantiate(&game), Method::TreewidthDp, &ways);
        let by_diagram =
            disable_techniques(method_options(Method::Auto), &["clique-dp", "treewidth-dp"]);
        let count = |options| try_count(&game, &Filter::default(), &options);
        assert_eq!(count(by_diagram), count(method_options(Method::TreewidthDp)));
    });
}

fn weighted_grid(side: u32, low: i32) -> Game {
    let grid = Grid { rows: side, columns: side }.network(0).unwrap();
    let payoffs = Payoffs::ByAction {
        abstain: "linear".parse().unwrap(),
        invest: "steps:4".parse().unwrap(),
    };
    let network = generate::weights(&grid, low..=6, 1).unwrap();
    Game::with_payoffs(network, vec![payoffs; (side * side) as usize]).unwrap()
}

#[test]
fn bounds_and_estimates_hold_the_count_of_a_weighted_grid() {
    for game in [weighted_grid(9, 1), weighted_grid(9, -2)] {
        let count = |options: Options| bnpg::count(&game, &Filter::default(), &options).unwrap();
        let known = count(Options::default());
        assert_eq!(known.status, Status::Optimal);
        let inexact =
            ["clique-dp", "treewidth-dp", "decision-diagram", "lookahead", "conditioning", "sat"];
        let bounded = count(disable_techniques(
            options_with(Method::Auto, |o| o.estimate = Some(1)),
            &inexact,
        ));
        let (lower, upper) = (bounded.equilibria(), bounded.upper().unwrap());
        assert!(lower <= known.equilibria() && known.equilibria() <= upper, "{lower} and {upper}");
        assert!(lower.bits() > 1 && upper.bits() < 81, "{lower} and {upper}");
        let unbounded = [&inexact[..], &["count-bounds"]].concat();
        let estimated = count(disable_techniques(
            options_with(Method::Auto, |o| o.estimate = Some(1)),
            &unbounded,
        ));
        let Some(Estimate::Interval { log10, .. }) = estimated.estimate() else {
            panic!("{estimated:?}")
        };
        let truth = known.digits().parse::<f64>().unwrap().log10();
        assert!((log10 - truth).abs() < 0.2, "{log10} for {truth}");
    }
}

#[test]
fn probing_is_reached_and_right() {
    let statistics = bnpg::Statistics::default();
    let options = options_with(Method::Sat, |o| o.statistics = Some(statistics.clone()));
    for_all(400, weighted_games(6..=8, any_shape(8)), |Sample(game)| {
        assert_agreement(
            &game,
            &Question::new(Problem::Psne),
            Method::Brute,
            std::slice::from_ref(&options),
        );
    });
    let usage = statistics.usage();
    assert!(
        usage.iter().any(|usage| usage.name == "probing" && usage.successes >= 10),
        "{usage:?}"
    );
}

/// Forty leaves with weights of 17 digits, whose sums all differ.
fn long_star(abstain: &str, invest: &str) -> Game {
    let weight = |leaf: usize| number(&format!("{}", (leaf as f64).sqrt().sin()));
    let edges = (1..=40).map(|leaf| (0, leaf, weight(leaf)));
    let network = Network::weighted((0..=40).map(|id| id.to_string()), edges).unwrap();
    let payoffs =
        Payoffs::ByAction { abstain: abstain.parse().unwrap(), invest: invest.parse().unwrap() };
    Game::with_payoffs(network, vec![payoffs; 41]).unwrap()
}

#[test]
fn thresholds_and_lines_need_no_table_of_sums_and_a_smooth_payoff_is_rejected() {
    let options = options_with(Method::Auto, |o| o.time_limit = Some(Duration::from_secs(600)));
    let best = Question::new(Problem::Usw);
    let mut best_equilibrium = best.clone();
    best_equilibrium.among_equilibria = true;
    for game in
        [long_star("threshold:k=0.7", "steps:0.5"), long_star("steps:0", "linear:intercept=-0.3")]
    {
        let others = [Problem::Esw, Problem::Regret, Problem::Subsidy].map(Question::new);
        for question in [&best, &best_equilibrium].into_iter().chain(&others) {
            assert_eq!(bnpg::solve(&game, question, &options).unwrap().status, Status::Optimal);
        }
    }
    let smooth = long_star("sigmoid:mid=1", "steps:0.5");
    let errors = [
        bnpg::solve(&smooth, &best, &options).unwrap_err(),
        bnpg::count(&smooth, &Filter::default(), &options).unwrap_err(),
        bnpg::list(&smooth, &Filter::default(), &options, |_| panic!()).unwrap_err(),
        bnpg::sample(&smooth, &Filter::default(), 0, &options, |_| panic!()).unwrap_err(),
        bnpg::evidence::explain(&smooth, &Filter::default(), &options).unwrap_err(),
        bnpg::export::Export::new(&smooth, &best, bnpg::export::Format::Lp, None).unwrap_err(),
    ];
    for error in errors {
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(
            ["player \"0\"", "weight_step"].iter().all(|word| error.to_string().contains(word)),
            "{error}"
        );
    }
}
