//! Iterative refinement of coarse models.

use super::stopped::{assert_sound_answer, run_at_every_stopping_point};
use crate::model::factors::{Breakpoints, needs_coarse_tables};
use crate::runtime::RunControl;
use crate::runtime::random::Random;
use crate::solve::optimize::solve_by_refinement;
use crate::solve::run::Run;
use crate::solve::{PartialAnswer, solve_and_publish};
use crate::{Filter, Game, Method, Network, Number, Options, Payoffs, Problem, Question, Status};

/// A complete directed graph of nine players, with signed weights whose subset sums all differ.
fn build_influence_game(seed: u64) -> Game {
    let mut random = Random::new(seed);
    let mut draw = || Number::shortest(2.0 * random.fraction() - 1.0).unwrap();
    let arcs = Vec::from_iter((0..81).map(|at| (at / 9, at % 9, draw())));
    let network =
        Network::weighted_directed((0..9).map(|player| player.to_string()), arcs).unwrap();
    let payoffs = (0..9).map(|player| match player % 3 {
        0 => Payoffs::BenefitLessCost { benefit: "best-shot".parse().unwrap(), cost: draw() },
        _ => Payoffs::ByAction {
            abstain: format!("linear:slope={}", draw()).parse().unwrap(),
            invest: format!("linear:intercept={}", draw()).parse().unwrap(),
        },
    });
    Game::with_payoffs(network, payoffs.collect()).unwrap()
}

#[test]
fn refinement_reaches_the_optimum_and_is_sound_when_stopped() {
    let (options, brute) =
        (&Options::default(), &Options { method: Method::Brute, ..Options::default() });
    let among =
        |problem, worst| Question { among_equilibria: true, worst, ..Question::new(problem) };
    let plain = [Problem::Usw, Problem::Esw, Problem::Regret, Problem::Subsidy].map(Question::new);
    let stable = [among(Problem::Usw, true), among(Problem::Esw, false), among(Problem::Esw, true)];
    let mut stopped = 0;
    for (question, seed) in plain.iter().chain(&stable).cycle().zip(0..14) {
        let game = &build_influence_game(seed);
        let truth = crate::solve(game, question, brute).unwrap();
        for looks in (0..).map(|power| 3i64.pow(power)) {
            let options = &options.within(&RunControl::after_checks(looks));
            let run = Run::new(game, options).unwrap();
            let found =
                solve_by_refinement(&run, question, None, &mut Breakpoints::default(), |_| {})
                    .unwrap();
            if found.status.is_proved() {
                assert_eq!((found.status, found.value), (truth.status, truth.value), "{seed}");
                break;
            }
            if let Some((bound, optimum)) = found.bound.as_ref().zip(truth.value.as_ref()) {
                assert!(if question.minimises() { bound <= optimum } else { bound >= optimum });
            }
            stopped += usize::from(found.status == Status::Feasible);
        }
    }
    assert!(stopped > 10, "{stopped}");
}

/// A hub whose 18 sources have too many sums. It gains by investing, which harms player 1 more, so an
/// optimum needs a subsidy. If the sources are indifferent, the optima differ in that subsidy.
fn build_hub_game(hub_abstain: &str, source_invest: &str) -> Game {
    let mut random = Random::new(0);
    let mut draw = || Number::ratio(i128::from(random.below(1 << 30)) - (1 << 29), 1 << 29);
    let arcs = (1..19).map(|source| (source, 0, draw())).chain([(0, 1, 1.into())]);
    let ids = (0..19).map(|player| player.to_string());
    let network = Network::weighted_directed(ids, Vec::from_iter(arcs)).unwrap();
    let payoffs = (0..19).map(|player| {
        let families = match player {
            0 => [hub_abstain, "linear:slope=1,intercept=20"],
            1 => ["levels:0,1=-99", "levels:-1,1=-100"],
            _ => ["levels:0", source_invest],
        };
        let [abstain, invest] = families.map(|family| family.parse().unwrap());
        Payoffs::ByAction { abstain, invest }
    });
    Game::with_payoffs(network, payoffs.collect()).unwrap()
}

#[test]
fn the_refined_subsidy_among_optima_is_sound_when_stopped() {
    let question = &Question { among_optima: true, ..Question::new(Problem::Subsidy) };
    let (options, brute) =
        (&Options::default(), &Options { method: Method::Brute, ..Options::default() });
    // A step in the hub's payoff makes the sum of payoffs coarse too.
    for (hub_abstain, is_welfare_coarse) in [("levels:0", false), ("levels:2,-1=0", true)] {
        let game = &build_hub_game(hub_abstain, "levels:0");
        let is_coarse = |question| needs_coarse_tables(game, question, &RunControl::default());
        let welfare = &Question::new(Problem::Usw);
        assert_eq!([is_coarse(question), is_coarse(welfare)], [true, is_welfare_coarse]);
        let expected = &crate::solve(game, question, brute).unwrap();
        let found = crate::solve(game, question, options).unwrap();
        assert_eq!(
            (found.status, &found.value, &found.usw),
            (Status::Optimal, &expected.value, &expected.usw)
        );
        if is_welfare_coarse {
            run_at_every_stopping_point(options, |control| {
                let partial_answer = PartialAnswer::default();
                let found = solve_and_publish(
                    game,
                    question,
                    &options.within(control),
                    &partial_answer,
                    None,
                )?;
                assert_sound_answer(question, &found, expected);
                assert_sound_answer(
                    question,
                    &partial_answer.to_verified_answer(game, question)?,
                    expected,
                );
                Ok(found.status.is_proved())
            });
        }
    }
}

#[test]
fn a_report_solves_every_part_of_a_game_with_too_many_sums() {
    let game = &build_hub_game("levels:0,-1=2", "levels:-0.25");
    let report = crate::report(game, &Filter::default(), &Options::default()).unwrap();
    assert_eq!((report.status(), report.errors.len()), (Status::Optimal, 0));
    // Nobody invests in the optimum, where the hub forgoes 20 for 2.
    assert_eq!(report.stable_optimum.answer.value, Some(18.into()));
}

#[test]
fn the_lagrangian_bound_alone_proves_a_weighted_sum() {
    let brute = &Options { method: Method::Brute, ..Options::default() };
    let statistics = crate::Statistics::default();
    let mut options = Options { statistics: Some(statistics.clone()), ..Options::default() };
    for technique in
        ["treewidth-dp", "clique-dp", "node-dp", "maxsat", "branch-and-cut", "first-order"]
    {
        options.disable(technique).unwrap();
    }
    for seed in 0..5 {
        let (game, question) = (&build_influence_game(seed), &Question::new(Problem::Usw));
        let [found, expected] = [&options, brute].map(|options| {
            crate::solve(game, question, options).map(|answer| (answer.status, answer.value))
        });
        assert_eq!(found, expected, "{seed}");
    }
    assert!(statistics.usage().iter().any(|usage| usage.name == "smoothing" && usage.runs > 0));
}
