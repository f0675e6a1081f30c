//! A starting profile, and progress.

use crate::{among_equilibria, generate_game, method_options, number, star};
use bnpg::generate::{Payoffs, Shape};
use bnpg::{
    Answer, ErrorKind, Game, Method, Network, Observer, Options, Problem, Progress, Question,
    Status,
};
use std::sync::mpsc;

fn options_with_start(method: Method, profile: &[bool]) -> Options {
    let mut options = method_options(method);
    options.start = Some(profile.to_vec());
    options
}

fn solve_with_observer(
    game: &Game,
    question: &Question,
    mut options: Options,
) -> (Answer, Vec<Progress>) {
    let (sender, received) = mpsc::channel();
    options.progress = Some(Observer::new(move |progress| sender.send(progress.clone()).unwrap()));
    (bnpg::solve(game, question, &options).unwrap(), received.try_iter().collect())
}

fn questions() -> Vec<Question> {
    let free = [Problem::Usw, Problem::Esw, Problem::Regret].map(Question::new);
    let mut nontrivial = Question::new(Problem::Usw);
    nontrivial.filter.nontrivial = true;
    let among = [Problem::Usw, Problem::Esw].map(|p| [false, true].map(|w| among_equilibria(p, w)));
    [&free[..], &[nontrivial], among.as_flattened()].concat()
}

/// Three rings of 24 players, so that what is known of one is not what is known of the game.
fn rings(payoffs: Payoffs, seed: u64) -> Game {
    let edges = (0..72).map(|v| (v, v / 24 * 24 + (v + 1) % 24));
    payoffs.game(Network::new((0..72).map(|v| v.to_string()), edges).unwrap(), seed).unwrap()
}

#[test]
fn a_start_that_the_question_does_not_allow_is_rejected() {
    let mut question = among_equilibria(Problem::Usw, false);
    question.filter.abstain = vec![0];
    for (start, expected) in [
        (&[true][..], "1 actions for 4 players"),
        (&[true, false, false, false], "filter"),
        (&[false, true, true, false], "\"c\" gains 2/3"),
    ] {
        let error =
            bnpg::solve(&star(), &question, &options_with_start(Method::Auto, start)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Input && error.to_string().contains(expected),
            "{error}"
        );
    }
}

#[test]
fn a_run_that_is_stopped_at_once_keeps_its_start() {
    let game = generate_game(Shape::Cycle { players: 20 }, Payoffs::Rugged, 3);
    let question = Question::new(Problem::Usw);
    let best = bnpg::solve(&game, &question, &Options::default()).unwrap();
    for method in
        [Method::Auto, Method::TreewidthDp, Method::Milp, Method::BranchAndBound, Method::Brute]
    {
        let options = options_with_start(method, best.profile.as_ref().unwrap());
        options.interrupt.raise();
        let answer = bnpg::solve(&game, &question, &options).unwrap();
        assert_eq!((answer.status, &answer.value), (Status::Feasible, &best.value), "{method}");
    }
}

#[test]
fn the_search_keeps_an_optimal_start_where_it_would_find_another_optimum() {
    let ring = Shape::Cycle { players: 9 }.network(0).unwrap();
    let game = Game::uniform(ring, "best-shot".parse().unwrap(), number("0.5")).unwrap();
    for (question, method) in [
        (Question::new(Problem::Psne), Method::Auto),
        (Question::new(Problem::Usw), Method::BranchAndBound),
        (among_equilibria(Problem::Esw, false), Method::Sat),
    ] {
        for shift in 0..3 {
            let start: Vec<_> = (0..9).map(|player| player % 3 == shift).collect();
            let answer =
                bnpg::solve(&game, &question, &options_with_start(method, &start)).unwrap();
            assert!(answer.status.is_proved());
            assert_eq!(answer.profile, Some(start), "{method}");
        }
    }
}

#[test]
fn a_start_changes_no_optimum() {
    for seed in 0..20 {
        let game =
            generate_game(Shape::ErdosRenyi { players: 9, probability: 0.3 }, Payoffs::Mixed, seed);
        for question in questions() {
            let mut any = Question::new(Problem::Psne);
            any.filter = question.filter.clone();
            let Some(start) =
                bnpg::solve(&game, &any, &method_options(Method::Brute)).unwrap().profile
            else {
                continue;
            };
            let best = bnpg::solve(&game, &question, &method_options(Method::Brute)).unwrap();
            let answer =
                bnpg::solve(&game, &question, &options_with_start(Method::Auto, &start)).unwrap();
            assert_eq!(
                (answer.status, answer.value),
                (best.status, best.value),
                "{seed} {question}"
            );
        }
    }
}

#[test]
fn progress_converges_to_the_optimum_from_both_sides() {
    let mut improvements = 0;
    for (seed, payoffs) in
        (0..6).zip([Payoffs::Rugged, Payoffs::Concave, Payoffs::BestShot].repeat(2))
    {
        for question in questions() {
            let named =
                if question.problem == Problem::Usw { Method::BranchAndBound } else { Method::Sat };
            for method in [Method::Auto, named] {
                let (answer, received) =
                    solve_with_observer(&rings(payoffs, seed), &question, method_options(method));
                let minimises = question.worst || question.problem == Problem::Regret;
                let values = received.iter().filter_map(|progress| progress.value.as_ref());
                let bounds = received.iter().rev().filter_map(|progress| progress.bound.as_ref());
                let ladder: Vec<_> = values.chain(bounds).collect();
                let is_sorted = ladder.is_sorted_by(|a, b| if minimises { a >= b } else { a <= b });
                assert!(is_sorted, "{seed} {question} {method}: {received:?}");
                let last = received.last().unwrap();
                assert_eq!((&last.value, &last.bound), (&answer.value, &answer.bound));
                // Best responses can solve a regret before a model exists to report progress on.
                improvements += received.len().saturating_sub(2);
            }
        }
    }
    assert!(improvements > 96, "only {improvements} calls came during the 96 searches");
}

#[test]
fn an_observer_receives_the_start_first_and_can_stop_the_search() {
    let (game, question) = (rings(Payoffs::Rugged, 1), Question::new(Problem::Usw));
    let best = bnpg::solve(&game, &question, &Options::default()).unwrap();
    let (_, received) = solve_with_observer(
        &game,
        &question,
        options_with_start(Method::Auto, &best.profile.unwrap()),
    );
    assert!(received[0].value == best.value && received[0].bound > best.value);

    let mut options = Options::default();
    let interrupt = options.interrupt.clone();
    options.progress = Some(Observer::new(move |_| interrupt.raise()));
    assert_eq!(bnpg::solve(&game, &question, &options).unwrap().status, Status::Feasible);
}
