//! A question that is split into cases and merged again has the answer of the whole.

use crate::configurations::{
    disable_techniques, heuristics, method_options, options_with, try_list,
};
use crate::random::{Sample, filters, for_all, questions, small_games};
use bnpg::cases::{Best, Cases};
use bnpg::{Answer, Breakdown, Count, ErrorKind, Game, Method, Options, Problem, Question, Status};
use bnpg::{Number, generate, json};
use proptest::collection::vec;
use proptest::prelude::*;
use std::time::Duration;

const MAX_CASES: usize = 9;

/// The outcome of each case: solved, stopped after some microseconds, or lost.
fn case_outcomes() -> impl Strategy<Value = Vec<Option<Options>>> {
    let stopped = (0..200u64).prop_map(|micros| {
        Some(options_with(Method::Auto, |o| o.time_limit = Some(Duration::from_micros(micros))))
    });
    vec(
        prop_oneof![4 => Just(Some(method_options(Method::Auto))), 1 => stopped, 1 => Just(None)],
        MAX_CASES,
    )
}

fn split(game: &Game, question: &Question, max_cases: usize) -> Cases {
    let cases = Cases::split(game, question, max_cases, &Options::default()).unwrap();
    assert!((1..=max_cases).contains(&cases.questions().len()));
    cases
}

/// The answer after a JSON round trip, as from another machine.
fn solve_via_json(game: &Game, case: &Question, options: &Options) -> Answer {
    let answer = bnpg::solve(game, case, options).unwrap();
    let text = serde_json::to_string(&json::answer(game.network(), case, &answer)).unwrap();
    assert_eq!(json::read_answer(&text, game.network()).as_ref(), Ok(&answer));
    answer
}

fn count_via_json(game: &Game, case: &Question, options: &Options) -> Count {
    let mut breakdown = Breakdown::default();
    (breakdown.by_investors, breakdown.marginals) = (true, true);
    let count = bnpg::count_with(game, &case.filter, breakdown, options).unwrap();
    let text = serde_json::to_string(&json::count(game.network(), &count)).unwrap();
    assert_eq!(json::read_count(&text, game.network()).as_ref(), Ok(&count));
    count
}

#[track_caller]
fn assert_sound(question: &Question, found: &Answer, expected: &Answer) {
    assert!(!question.among_optima || found.profile.is_none() || found.usw == expected.usw);
    if question.problem == Problem::Subsidy && found.profile.is_some() {
        let paid =
            found.payments.iter().fold(0.into(), |sum: Number, payment| &sum + &payment.amount);
        assert_eq!((Some(&paid), found.usw.is_some()), (found.value.as_ref(), true));
    }
    if found.status.is_proved() {
        assert_eq!((found.status, &found.value), (expected.status, &expected.value));
        return;
    }
    assert_eq!(found.status == Status::Feasible, found.profile.is_some());
    assert!(found.status == Status::Unknown || found.bound.is_some());
    if let Some((bound, optimum)) = found.bound.as_ref().zip(expected.value.as_ref()) {
        let minimises =
            question.worst || matches!(question.problem, Problem::Regret | Problem::Subsidy);
        assert!(if minimises { bound <= optimum } else { bound >= optimum });
    }
}

#[test]
fn merged_answers_equal_brute_force_and_stay_sound_when_cases_are_lost() {
    let (mut splits, mut unproved) = (0, 0);
    let drawn = (small_games(10), questions(filters()), 2..=MAX_CASES, case_outcomes());
    for_all(1200, drawn, |(Sample(game), question, max_cases, outcomes)| {
        let question = question.instantiate(&game);
        let expected = bnpg::solve(&game, &question, &method_options(Method::Brute)).unwrap();
        let cases = split(&game, &question, max_cases);
        splits += usize::from(cases.questions().len() > 2);

        let all = cases
            .questions()
            .iter()
            .map(|case| Some(solve_via_json(&game, case, &method_options(Method::Auto))));
        let merged = cases.merge(&game, &all.collect::<Vec<_>>()).unwrap();
        assert_eq!((merged.status, &merged.value), (expected.status, &expected.value));
        assert_eq!(merged.bound, expected.value);
        assert!(!question.among_optima || merged.usw == expected.usw);

        let some = cases.questions().iter().zip(&outcomes);
        let some = some.map(|(case, outcome)| {
            outcome.as_ref().map(|options| solve_via_json(&game, case, options))
        });
        let merged = cases.merge(&game, &some.collect::<Vec<_>>()).unwrap();
        assert_sound(&question, &merged, &expected);
        unproved += usize::from(!merged.status.is_proved());
    });
    assert!(splits > 240 && unproved > 96, "{splits} split, {unproved} unproved");
}

#[test]
fn each_case_with_a_cutoff_is_sound_and_together_they_prove_the_optimum() {
    let searching =
        disable_techniques(method_options(Method::Auto), &["clique-dp", "treewidth-dp", "node-dp"]);
    // A scout starts at once on a core that is idle.
    let mut scouting = searching.clone();
    scouting.threads = 3;
    let ways = [
        method_options(Method::Auto),
        disable_techniques(searching.clone(), &heuristics()),
        searching,
        scouting,
    ];
    let (mut cut_off, brute) = (0, &method_options(Method::Brute));
    let drawn = (small_games(10), questions(filters()), 2..=MAX_CASES, 0..ways.len(), 0..400u64);
    for_all(900, drawn, |(Sample(game), question, max_cases, way, micros)| {
        let (question, game) = (question.instantiate(&game), &game);
        let expected = bnpg::solve(game, &question, brute).unwrap();
        let brief =
            options_with(Method::Auto, |o| o.time_limit = Some(Duration::from_micros(micros)));
        let (first, cases) =
            (solve_via_json(game, &question, &brief), split(game, &question, max_cases));
        let best = Best::new(game, &question, Some(&first)).unwrap();
        let mut answers = vec![None; cases.questions().len()];
        for (at, case) in cases.questions().iter().enumerate() {
            let so_far = cases.merge_with(game, &best.answer(), &answers).unwrap();
            assert_sound(&question, &so_far, &expected);
            let answer = best.solve(game, case, &ways[way]).unwrap();
            assert_sound(case, &answer, &bnpg::solve(game, case, brute).unwrap());
            assert_sound(&question, &best.answer(), &expected);
            cut_off += usize::from(!answer.status.is_proved());
            answers[at] = Some(answer);
        }
        let merged = cases.merge_with(game, &best.answer(), &answers).unwrap();
        assert!(merged.status.is_proved(), "{question:?} {merged:?}");
        assert_sound(&question, &merged, &expected);
    });
    assert!(cut_off > 100, "{cut_off} cut off");
}

#[test]
fn the_cases_partition_the_equilibria_and_their_counts_add_up() {
    let mut splits = 0;
    let drawn = (small_games(10), filters(), 2..=MAX_CASES, case_outcomes());
    for_all(500, drawn, |(Sample(game), filter, max_cases, outcomes)| {
        let mut question = Question::new(Problem::Psne);
        question.filter = filter.instantiate(&game);
        let (cases, brute) = (split(&game, &question, max_cases), method_options(Method::Brute));
        splits += usize::from(cases.questions().len() > 2);
        let lists =
            cases.questions().iter().map(|case| try_list(&game, &case.filter, &brute).unwrap());
        let mut shared: Vec<_> = lists.flatten().collect();
        shared.sort();
        assert!(shared.iter().eq(&try_list(&game, &question.filter, &brute).unwrap()));

        let expected = count_via_json(&game, &question, &brute);
        let all = cases
            .questions()
            .iter()
            .map(|case| Some(count_via_json(&game, case, &method_options(Method::Auto))));
        let mut merged = cases.merge_counts(&game, &all.collect::<Vec<_>>()).unwrap();
        merged.methods = expected.methods.clone();
        assert_eq!(merged, expected);

        let some = cases.questions().iter().zip(&outcomes);
        let some: Vec<_> = some
            .map(|(case, outcome)| {
                outcome.as_ref().map(|options| count_via_json(&game, case, options))
            })
            .collect();
        let merged = cases.merge_counts(&game, &some).unwrap();
        assert!((merged.equilibria()..=merged.upper().unwrap()).contains(&expected.equilibria()));
        let is_whole =
            some.iter().all(|count| count.as_ref().is_some_and(|count| count.status.is_proved()));
        assert_eq!(merged.status.is_proved(), is_whole);
        assert_eq!(merged.marginals().is_some(), is_whole);
    });
    assert!(splits > 50, "{splits} split");
}

#[test]
fn answers_that_are_missing_or_out_of_order_are_rejected() {
    let network = generate::Shape::Grid { rows: 3, columns: 4 }.network(1).unwrap();
    let game = generate::Payoffs::Rugged.game(network, 1).unwrap();
    let cases = split(&game, &Question::new(Problem::Usw), 2);
    let answers = cases
        .questions()
        .iter()
        .map(|case| Some(solve_via_json(&game, case, &method_options(Method::Auto))));
    let reversed: Vec<_> = answers.rev().collect();
    for wrong in [&reversed[..], &[None]] {
        assert_eq!(cases.merge(&game, wrong).unwrap_err().kind(), ErrorKind::Input);
    }
}

#[test]
fn the_best_answer_takes_no_proof_from_a_case_and_nothing_from_another_question() {
    let network = generate::Shape::Grid { rows: 3, columns: 4 }.network(1).unwrap();
    let (game, auto) =
        (&generate::Payoffs::Rugged.game(network, 1).unwrap(), &method_options(Method::Auto));
    let whole = &Question::new(Problem::Usw);
    let cases = split(game, whole, 2);
    let [one, other] = cases.questions() else { panic!("it has two cases") };
    let (best, answer) = (Best::new(game, whole, None).unwrap(), solve_via_json(game, one, auto));
    assert_eq!([(); 2].map(|()| best.offer(game, &answer)), [Ok(true), Ok(false)]);
    assert_eq!((answer.status, best.answer().status), (Status::Optimal, Status::Feasible));

    let (esw, narrow) = (&Question::new(Problem::Esw), Best::new(game, other, None).unwrap());
    let rejections = [
        best.offer(game, &solve_via_json(game, esw, auto)).err(),
        best.solve(game, esw, auto).err(),
        narrow.offer(game, &answer).err(),
        narrow.solve(game, one, auto).err(),
    ];
    assert_eq!(
        rejections.map(|error| error.map(|error| error.kind())),
        [Some(ErrorKind::Input); 4]
    );
}
