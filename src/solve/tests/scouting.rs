//! The exchange of profiles between a running case and the whole question.

use crate::game::generate::{Payoffs, Shape};
use crate::runtime::RunControl;
use crate::solve::cases::Best;
use crate::{Game, Observer, Options, Problem, Question, Status};
use std::sync::{Arc, Once};

fn build_rugged_game(players: u32, degree: u32) -> Game {
    Payoffs::Rugged.game(Shape::Regular { players, degree }.network(1).unwrap(), 1).unwrap()
}

/// The case of `usw` in which the first `player_count` players abstain.
fn build_abstaining_case(player_count: usize) -> Question {
    let mut case = Question::new(Problem::Usw);
    case.filter.abstain.extend(0..player_count);
    case
}

#[test]
fn a_long_case_finds_a_better_profile_in_another() {
    let (game, case) = (&build_rugged_game(200, 10), &build_abstaining_case(40));
    let best = Best::new(game, &build_abstaining_case(0), None).unwrap();
    // The scout starts after 1e9 ticks, and needs several rounds of annealing.
    let control = RunControl::default().with_tick_limit(1.5e9);
    let own = best.solve(game, case, &Options::default().within(&control)).unwrap();
    let found = best.answer();
    assert!(own.value.is_some() && found.value > own.value);
    assert!(!case.filter.allows(&found.profile.unwrap()) && found.status == Status::Feasible);
}

#[test]
fn a_running_case_uses_a_cutoff_that_arrives() {
    let (game, whole, case) =
        (build_rugged_game(40, 4), build_abstaining_case(0), build_abstaining_case(12));
    let mut options = Options::default();
    ["clique-dp", "treewidth-dp"].iter().for_each(|name| options.disable(name).unwrap());
    let optimum = crate::solve(&game, &whole, &Options::default()).unwrap();
    let alone = Best::new(&game, &whole, None).unwrap().solve(&game, &case, &options).unwrap();
    assert!(alone.status == Status::Optimal && alone.value < optimum.value);

    let best = Arc::new(Best::new(&game, &whole, None).unwrap());
    let (news, once) = ((best.clone(), game.clone(), optimum.clone()), Once::new());
    options.progress = Some(Observer::new(move |_| {
        let (best, game, optimum) = &news;
        once.call_once(|| assert!(best.offer(game, optimum).unwrap()));
    }));
    let cut_off = best.solve(&game, &case, &options).unwrap();
    assert_eq!(cut_off.status, Status::Feasible);
    assert!(alone.value < cut_off.bound && cut_off.bound <= optimum.value);
}
