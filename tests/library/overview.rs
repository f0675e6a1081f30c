//! Reports, comparisons, plans and decompositions.

use crate::{generate_game, method_options, number, star};
use bnpg::compare::{Agreement, Finding, Verdict};
use bnpg::generate::{Payoffs, Shape};
use bnpg::report::Known;
use bnpg::{EliminationOrder, ErrorKind, Filter, Method, Options, Problem, Question, Status};

#[test]
fn a_report_prices_the_best_and_the_worst_equilibrium() {
    let report = bnpg::report(&star(), &Filter::default(), &Options::default()).unwrap();
    assert_eq!((report.status(), &*report.count.digits()), (Status::Optimal, "2"));
    assert_eq!(report.usw.worst_equilibrium.answer.value, Some(3.into()));
    assert_eq!(report.usw.price_of_anarchy().ratio, Known::Exactly(number("11/9")));
    assert_eq!(report.usw.price_of_stability().ratio, Known::Exactly(1.into()));
}

#[test]
fn an_interrupted_report_claims_nothing_and_still_rejects_a_bad_filter() {
    let (options, mut filter) = (Options::default(), Filter::default());
    options.interrupt.raise();
    let report = bnpg::report(&star(), &filter, &options).unwrap();
    assert_eq!(report.status(), Status::Unknown);
    assert_eq!(report.usw.price_of_anarchy().ratio, Known::Between(None, None));
    filter.invest = vec![4];
    assert_eq!(bnpg::report(&star(), &filter, &options).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_comparison_says_which_runs_share_an_engine() {
    let question = Question::new(Problem::Usw);
    let comparison = bnpg::compare(&star(), &question, &Options::default()).unwrap();
    assert_eq!(comparison.status(), Agreement::Consistent);
    let shared = comparison.shared_engines();
    let dp = shared.iter().find(|shared| shared.engine == "dp").unwrap();
    assert!(dp.methods.ends_with(&[Method::CliqueDp, Method::TreewidthDp, Method::BranchAndBound]));
    assert!(shared.iter().all(|shared| !shared.methods.contains(&Method::Brute)));
}

#[test]
fn counts_are_compared_by_the_methods_that_can_count() {
    let counts = bnpg::compare_counts(&star(), &Filter::default(), &Options::default()).unwrap();
    let run = |method| counts.runs.iter().find(|run| run.method == method).unwrap();
    assert!(matches!(&run(Method::Sat).finding, Some(Finding::Count(n)) if n.digits() == "2"));
    assert_eq!(run(Method::Sat).verdict, Verdict::Agrees);
    assert!(matches!(run(Method::Milp).verdict, Verdict::Skipped(_)));
}

#[test]
fn a_plan_gives_every_player_to_a_method() {
    let game = generate_game(Shape::Tree { players: 30 }, Payoffs::Rugged, 1);
    let for_game = bnpg::plan(&game, &Options::default()).unwrap();
    let for_network = bnpg::plan_for_network(game.network(), &Options::default()).unwrap();
    for plans in [for_game, for_network] {
        let usw = plans.iter().find(|plan| plan.problem == Problem::Usw).unwrap();
        assert_eq!(usw.stages[0].method, Method::CliqueDp);
        assert_eq!(usw.stages.iter().map(|stage| stage.players).sum::<usize>(), 30);
    }
}

#[test]
fn the_dp_follows_the_order_that_it_is_given() {
    let game = generate_game(Shape::Tree { players: 400 }, Payoffs::Rugged, 1);
    let solve = |order| {
        let mut options = method_options(Method::TreewidthDp);
        (options.elimination_order, options.memory_limit) = (Some(order), 16 << 20);
        bnpg::solve(&game, &Question::new(Problem::Usw), &options).map(|answer| answer.status)
    };
    assert_eq!(
        solve(bnpg::classify(game.network(), &Options::default()).order),
        Ok(Status::Optimal)
    );
    let mut leaves_last: Vec<_> = (0..400).collect();
    leaves_last.sort_by_key(|&player| game.network().degree(player) == 1);
    let rejection =
        |players: &[usize]| EliminationOrder::new(players).and_then(solve).unwrap_err().kind();
    assert_eq!(rejection(&leaves_last), ErrorKind::Unsupported);
    for wrong in [&[0, 1][..], &[0, 0], &[1, 2]] {
        assert_eq!(rejection(wrong), ErrorKind::Input);
    }
}
