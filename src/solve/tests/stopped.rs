//! Stops every question and method at every point, by the time, tick and memory limits, and checks
//! each claim against brute force.

use crate::analysis::dynamics::Process;
use crate::analysis::frontier::{Budgets, Sweep};
use crate::analysis::report::Survey;
use crate::analysis::sweep::{Costs, Piece};
use crate::runtime::random::Random;
use crate::runtime::{RunControl, Technique};
use crate::solve::cases::Best;
use crate::solve::cutoff::{Cutoff, Scout};
use crate::solve::optimize::scouting::run_scout;
use crate::solve::run::Run;
use crate::solve::{PartialAnswer, count_with, solve_and_publish};
use crate::{
    Answer, Benefit, Breakdown, Count, ErrorKind, Estimate, Filter, Game, Method, Network, Number,
    Options, Problem, Question, Result, Status,
};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::ops::ControlFlow;
use std::time::Duration;

/// Every stopping point up to this one is tried. Later ones take longest, so the step between them
/// grows.
const EVERY_POINT_UP_TO: i64 = 60;
const POINTS_PER_STEP: i64 = 12;

/// Two components with irregular payoffs and a planted equilibrium. The game for the last filter is
/// weighted.
fn build_planted_game(seed: u64) -> Game {
    let (mut random, players, first_component_size) = (Random::new(seed), 11, 8);
    let pairs = (0..players).flat_map(|a| (0..a).map(move |b| (a, b)));
    let is_edge = |&(a, b): &(usize, usize)| {
        (a < first_component_size) == (b < first_component_size)
            && (a == b + 1 || random.below(3) == 0)
    };
    let network =
        Network::new((0..players).map(|v| v.to_string()), Vec::from_iter(pairs.filter(is_edge)))
            .unwrap();
    let max_weight = if seed as usize + 1 == filters().len() { 3 } else { 1 };
    let network = crate::game::generate::weights(&network, 1..=max_weight, seed).unwrap();
    let profile = Vec::from_iter((0..players).map(|_| random.below(2) == 0));
    let table = |player: usize| {
        let edges = || {
            network
                .weighted_neighbours(player)
                .map(|(other, weight)| (other, weight.to_f64() as usize))
        };
        let others: usize = edges().filter(|edge| profile[edge.0]).map(|edge| edge.1).sum();
        let mut steps = Vec::from_iter(
            (0..=edges().map(|edge| edge.1).sum::<usize>()).map(|_| random.below(5) as i64),
        );
        // The cost is 2, so this step decides the action, and a step of 2 means indifference.
        steps[others] = if profile[player] { 3 } else { 1 };
        let levels = steps
            .into_iter()
            .scan(0, |level, step| Some(*level + step).inspect(|sum| *level = *sum));
        Benefit::table([0].into_iter().chain(levels).map(Into::into))
    };
    let benefits = (0..players).map(table).collect();
    Game::new(network, benefits, vec![2.into(); players]).unwrap()
}

fn filters() -> [Filter; 3] {
    let none = Filter::default();
    let budget = Filter { max_investors: Some(7), ..none.clone() };
    [none.clone(), budget, Filter { nontrivial: true, ..none }]
}

/// Every method, and `auto` with more and more techniques disabled, so that each stage is reached.
fn option_variants() -> Vec<Options> {
    let named = Method::NAMED.into_iter().filter(|&method| method != Method::Milp);
    let mut auto = Options::default();
    // It only changes the order, and would dominate the time on games this small.
    auto.disable("order-annealing").unwrap();
    let mut option_variants =
        Vec::from_iter(named.map(|method| Options { method, ..auto.clone() }));
    let steps = [
        &[][..],
        &["clique-dp", "treewidth-dp", "best-response"],
        &["decision-diagram", "repair", "maxsat"],
    ];
    for disabled_techniques in steps {
        disabled_techniques.iter().for_each(|name| auto.disable(name).unwrap());
        option_variants.push(auto.clone());
    }
    option_variants
}

fn brute_force_options() -> Options {
    Options { method: Method::Brute, ..Options::default() }
}

/// Runs `attempt`, which returns whether it solved its question, under every kind of limit and at
/// every stopping point. Returns the number of unsolved attempts.
pub(super) fn run_at_every_stopping_point(
    options: &Options,
    mut attempt: impl FnMut(&RunControl) -> Result<bool>,
) -> usize {
    run_at_stopping_points(options, POINTS_PER_STEP, &mut attempt)
}

fn run_at_stopping_points(
    options: &Options,
    points_per_step: i64,
    attempt: &mut dyn FnMut(&RunControl) -> Result<bool>,
) -> usize {
    let disabled_techniques =
        Technique::ALL.iter().copied().filter(|&technique| options.disabled.contains(technique));
    let mut unsolved_count = 0;
    let mut solves = |control: &RunControl| {
        let is_solved = match attempt(&control.without(disabled_techniques.clone())) {
            // A method may not support a question, and any may reject a game for lack of memory.
            Err(error) if error.kind() == ErrorKind::Unsupported => !control.memory.has_denied(),
            result => result.unwrap(),
        };
        unsolved_count += usize::from(!is_solved);
        is_solved
    };
    let next =
        |&point: &i64| Some(point + 1 + (point - EVERY_POINT_UP_TO).max(0) / points_per_step);
    let points = || std::iter::successors(Some(0), next);
    _ = points()
        .map(RunControl::after_checks)
        .find(|control| solves(control) && control.checks_left() >= 0);
    _ = (0..)
        .map(|power| RunControl::default().with_tick_limit(1.5f64.powi(power)))
        .find(&mut solves);
    for failure_count in [1, i64::MAX] {
        let mut controls = points()
            .map(|reservations| RunControl::with_failing_reservations(reservations, failure_count));
        _ = controls.find(|control| solves(control) && !control.memory.has_denied());
    }
    unsolved_count
}

#[track_caller]
pub(super) fn assert_sound_answer(question: &Question, found: &Answer, truth: &Answer) {
    let beats = |a, b| if question.minimises() { a < b } else { a > b };
    if found.status.is_proved() {
        assert_eq!((found.status, &found.value), (truth.status, &truth.value), "{question:?}");
    }
    if let Some(candidate) = &found.candidate {
        let greatest = truth.usw.as_ref().unwrap();
        assert!(question.among_optima && found.status == Status::Unknown, "{found:?}");
        assert!(candidate.usw <= *greatest, "{found:?}");
        assert!(candidate.usw_bound >= *greatest, "{found:?}");
    }
    if let Some(optimum) = &truth.value {
        assert!(found.bound.iter().all(|bound| !beats(optimum, bound)), "{question:?} {found:?}");
        assert!(found.value.iter().all(|value| !beats(value, optimum)), "{question:?} {found:?}");
    }
}

#[track_caller]
fn assert_sound_count(found: &Count, truth: &Count) {
    assert!(found.equilibria() <= truth.equilibria(), "{found:?}");
    assert!(found.upper().is_none_or(|upper| upper >= truth.equilibria()), "{found:?}");
    match found.status.is_proved() {
        true => assert_eq!(&Count { methods: truth.methods.clone(), ..found.clone() }, truth),
        false => assert!(found.marginals().is_none() && found.by_investors().is_none()),
    }
}

fn questions(filter: &Filter) -> Vec<Question> {
    let plain =
        Problem::PLAIN.map(|problem| Question { filter: filter.clone(), ..Question::new(problem) });
    let stable = |at: usize, worst| Question { among_equilibria: true, worst, ..plain[at].clone() };
    let most_investors = Question::ranking(Problem::Investors, false, filter);
    let others =
        [stable(1, false), stable(1, true), stable(2, false), stable(2, true), most_investors];
    [&plain[..], &others, &[Question { among_optima: true, ..plain[4].clone() }]].concat()
}

#[test]
fn final_and_partial_answers_are_sound() {
    let mut unsolved_count = 0;
    for (filter, seed) in filters().iter().zip(0..) {
        let game = &build_planted_game(seed);
        for question in &questions(filter) {
            let truth = &crate::solve(game, question, &brute_force_options()).unwrap();
            for options in &option_variants() {
                unsolved_count += run_at_every_stopping_point(options, |control| {
                    // The partial answer that an observer sees is what a run abandoned there would
                    // return.
                    let (partial_answer, mut options) = (PartialAnswer::default(), options.clone());
                    let seen =
                        (partial_answer.clone(), game.clone(), question.clone(), truth.clone());
                    options.progress = Some(crate::Observer::new(move |_| {
                        let (partial_answer, game, question, truth) = &seen;
                        assert_sound_answer(
                            question,
                            &partial_answer.to_verified_answer(game, question).unwrap(),
                            truth,
                        );
                    }));
                    let found = solve_and_publish(
                        game,
                        question,
                        &options.within(control),
                        &partial_answer,
                        None,
                    )?;
                    assert_sound_answer(question, &found, truth);
                    Ok(found.status.is_proved())
                });
            }
        }
    }
    assert!(unsolved_count > 10_000, "{unsolved_count}");
}

#[test]
fn the_answer_of_a_case_is_sound_under_a_cutoff_from_another_case() {
    let (options, mut unsolved_count) = (option_variants().pop().unwrap(), 0);
    let (game, filter) = (&build_planted_game(1), &filters()[1]);
    let halves = [
        Filter { invest: vec![0], ..filter.clone() },
        Filter { abstain: vec![0], ..filter.clone() },
    ];
    for (own, other) in [(0, 1), (1, 0)] {
        let pairs = questions(&halves[own]).into_iter().zip(questions(&halves[other]));
        for (whole, (case, other_case)) in questions(filter).iter().zip(pairs) {
            let [of_whole, of_case, of_other_case] = [whole, &case, &other_case]
                .map(|question| crate::solve(game, question, &brute_force_options()).unwrap());
            unsolved_count += run_at_every_stopping_point(&options, |control| {
                let best = Best::new(game, whole, None)?;
                best.offer(game, &of_other_case)?;
                let found = best.solve(game, &case, &options.within(control))?;
                assert_sound_answer(&case, &found, &of_case);
                assert_sound_answer(whole, &best.answer(), &of_whole);
                // A case that the cutoff prunes stays unproved, however long it runs.
                Ok(found.status.is_proved()
                    || !control.should_terminate() && !control.memory.has_denied())
            });
        }
    }
    assert!(unsolved_count > 500, "{unsolved_count}");
}

#[test]
fn a_scout_reports_only_profiles_of_the_whole_question_with_their_values() {
    let (options, mut found) = (&Options::default(), 0);
    for (filter, seed) in filters().iter().zip(0..) {
        let game = &build_planted_game(seed);
        let is_scouted = |question: &Question| question.problem.is_sum() && !question.among_optima;
        for whole in questions(filter).into_iter().filter(is_scouted) {
            let task = &Scout { whole, seed };
            run_at_every_stopping_point(options, |control| {
                let cutoff = &Cutoff::new(&task.whole);
                _ = run_scout(
                    &Run::new(game, &options.within(&control.with_tick_limit(1e5)))?,
                    task,
                    cutoff,
                );
                if let Some(best) = cutoff.get() {
                    let value = crate::game::check::verify(game, &task.whole, &best.profile)?;
                    assert_eq!(value.as_ref(), Some(&best.value));
                    found += 1;
                }
                Ok(!control.should_terminate() && !control.memory.has_denied())
            });
        }
    }
    assert!(found > 30, "{found}");
}

#[test]
fn a_count_and_its_breakdowns_are_sound() {
    let mut unsolved_count = 0;
    for (filter, seed) in filters().iter().zip(0..) {
        let game = &build_planted_game(seed);
        for [by_investors, marginals] in [[false; 2], [true, false], [false, true], [true; 2]] {
            let breakdown = Breakdown { by_investors, marginals };
            let truth =
                &crate::count_with(game, filter, breakdown, &brute_force_options()).unwrap();
            for options in &option_variants() {
                unsolved_count += run_at_every_stopping_point(options, |control| {
                    let found = count_with(game, filter, breakdown, &options.within(control))?;
                    assert_sound_count(&found, truth);
                    Ok(found.status.is_proved())
                });
            }
        }
    }
    assert!(unsolved_count > 5_000, "{unsolved_count}");
}

#[test]
fn an_estimate_lies_within_the_bounds_and_changes_no_claim() {
    let assert_within_bounds = |found: &Count| {
        let to_log10 = |bound: &BigUint| bound.to_f64().unwrap().log10();
        let (lower, upper) =
            (to_log10(found.equilibria()), found.upper().map_or(f64::MAX, to_log10));
        let ends = match found.estimate {
            Some(Estimate::Interval { log10, log10_low, log10_high, .. }) => {
                vec![log10_low, log10, log10_high]
            }
            Some(Estimate::AtLeast { log10_low, .. }) => vec![log10_low],
            _ => Vec::new(),
        };
        assert!([&[lower - 1e-9], &ends[..], &[upper + 1e-9]].concat().is_sorted());
    };
    let (mut options, mut sampled) = (option_variants().pop().unwrap(), 0);
    options.estimate = Some(0);
    let breakdown = Breakdown { marginals: true, ..Breakdown::default() };
    // Within an enclosing run, the time limit only sets the planned ticks of the sampler. Without
    // one, each attempt takes far longer.
    let brief = &Options { time_limit: Some(Duration::from_millis(5)), ..options.clone() };
    let brief_cases = (0..filters().len()).map(|index| (index, brief, POINTS_PER_STEP));
    for (index, options, points_per_step) in brief_cases.chain([(2, &options, 5)]) {
        let (filter, game) = (&filters()[index], &build_planted_game(index as u64));
        let truth = &count_with(game, filter, breakdown, &brute_force_options()).unwrap();
        run_at_stopping_points(options, points_per_step, &mut |control| {
            let found = count_with(game, filter, breakdown, &options.within(control))?;
            assert_within_bounds(&found);
            // A sampler that is stopped has not screened its strata, so it gives no upper end.
            sampled += usize::from(matches!(found.estimate, Some(Estimate::AtLeast { .. })));
            let found = Count { estimate: None, estimated_shares: None, ..found };
            assert_sound_count(&found, truth);
            Ok(found.status.is_proved())
        });
    }
    assert!(sampled > 0);
    let (filter, game) = (&filters()[2], &build_planted_game(2));
    for name in ["sat", "lookahead", "count-bounds", "conditioning"] {
        options.disable(name).unwrap();
    }
    let found = crate::count_with(game, filter, breakdown, &options).unwrap();
    assert_within_bounds(&found);
    assert!(found.estimate.and_then(Estimate::interval).is_some_and(|[low, _, high]| low < high));
}

/// A visitor that collects up to `max_count` profiles in `kept`.
fn collect_into(
    kept: &mut Vec<Vec<bool>>,
    max_count: usize,
) -> impl FnMut(&[bool]) -> ControlFlow<()> {
    move |profile| {
        kept.push(profile.to_vec());
        if kept.len() < max_count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

#[test]
fn a_proved_list_is_complete_and_a_sample_never_claims_infeasibility() {
    let mut unsolved_count = 0;
    for (filter, seed) in filters().iter().zip(0..) {
        let (game, mut all) = (&build_planted_game(seed), Vec::new());
        crate::list(game, filter, &brute_force_options(), collect_into(&mut all, usize::MAX))
            .unwrap();
        assert!(!all.is_empty(), "no equilibrium of game {seed} passes the filter");
        all.sort();
        for options in &option_variants() {
            unsolved_count += run_at_every_stopping_point(options, |control| {
                let mut listed = Vec::new();
                let status = crate::list(
                    game,
                    filter,
                    &options.within(control),
                    collect_into(&mut listed, usize::MAX),
                )?;
                listed.sort();
                assert!(listed.is_sorted_by(|a, b| a < b), "a profile came twice");
                assert!(!status.is_proved() || status == Status::Optimal && listed == all);
                Ok(status.is_proved())
            });
            for is_exact in [true, false] {
                unsolved_count += run_at_every_stopping_point(options, |control| {
                    let mut drawn = Vec::new();
                    let sample = if is_exact { crate::sample } else { crate::sample_approximately };
                    let status = sample(
                        game,
                        filter,
                        0,
                        &options.within(control),
                        collect_into(&mut drawn, 3),
                    )?;
                    assert_ne!(status, Status::None);
                    assert!(drawn.iter().all(|profile| all.contains(profile)));
                    Ok(status.is_proved())
                });
            }
        }
    }
    assert!(unsolved_count > 2_000, "{unsolved_count}");
}

#[test]
fn a_report_and_a_frontier_are_sound() {
    let (game, filter, question) =
        (&build_planted_game(0), &Filter::default(), &Question::new(Problem::Usw));
    let (report, budgets) =
        (crate::report(game, filter, &brute_force_options()).unwrap(), &Budgets::default());
    let every = &Budgets { to: Some(game.players()), ..budgets.clone() };
    let frontier = crate::frontier(game, question, every, &brute_force_options()).unwrap();
    let mut unsolved_count = 0;
    for options in option_variants().iter().filter(|options| options.method == Method::Auto) {
        unsolved_count += run_at_every_stopping_point(options, |control| {
            let survey = Survey::new(filter);
            survey.run(game, &options.within(control))?;
            let found = survey.snapshot(game)?;
            assert_sound_count(&found.count, &report.count);
            for (found, truth) in found.parts().zip(report.parts()) {
                assert_sound_answer(&truth.question, &found.answer, &truth.answer);
            }
            Ok(found.status().is_proved())
        });
        unsolved_count += run_at_every_stopping_point(options, |control| {
            let sweep = Sweep::new(game, question, budgets)?;
            sweep.run(game, &options.within(control))?;
            let found = sweep.snapshot(game)?;
            for (found, truth) in found.points.iter().zip(&frontier.points) {
                assert!(
                    found.value <= truth.value
                        && found.bound.iter().all(|bound| Some(bound) >= truth.value.as_ref())
                );
                assert!(!found.status.is_proved() || found.value == truth.value);
            }
            Ok(found.status().is_proved())
        });
    }
    assert!(unsolved_count > 500, "{unsolved_count}");
}

#[test]
fn a_target_has_a_feasible_set_and_a_valid_bound() {
    let ring = Network::new(
        (0..7).map(|player| player.to_string()),
        (0..7).map(|player| (player, (player + 1) % 7)),
    )
    .unwrap();
    let (options, filter, mut unsolved_count) = (&Options::default(), &Filter::default(), 0);
    // Complements, where a player needs both neighbours; and substitutes.
    for (benefit, reach, least) in [("threshold:k=3", 7, 4), ("best-shot", 4, 3)] {
        let game =
            &Game::uniform(ring.clone(), benefit.parse().unwrap(), "0.5".parse().unwrap()).unwrap();
        unsolved_count += run_at_every_stopping_point(options, |control| {
            let found = crate::target(game, Some(reach), filter, &options.within(control))?;
            assert!(found.bound.is_some_and(|bound| bound <= least), "{found:?}");
            if let Some(force_invest) = found.forced {
                assert_eq!(found.status.is_proved(), found.bound == Some(force_invest.len()));
                let question = Question::ranking(
                    Problem::Investors,
                    true,
                    &Filter { force_invest, ..Filter::default() },
                );
                assert!(
                    crate::solve(game, &question, &brute_force_options())?.value
                        >= Some((reach as i64).into())
                );
            }
            Ok(found.status.is_proved())
        });
    }
    assert!(unsolved_count > 100, "{unsolved_count}");
}

#[test]
fn a_sweep_covers_its_range_with_valid_lines_and_bounds() {
    let star = Network::new(["hub", "a", "b", "c", "d"], [(0, 1), (0, 2), (0, 3), (3, 4)]).unwrap();
    let game = &Game::uniform(star, "steps:0,6,9,10".parse().unwrap(), 0.into()).unwrap();
    let (options, filter, costs) =
        (&Options::default(), &Filter::default(), &Costs::new(2.into(), 20.into()));
    let (truth, mut bounded) = (crate::sweep(game, costs, filter, options).unwrap(), 0);
    run_at_every_stopping_point(options, |control| {
        let found = crate::sweep(game, costs, filter, &options.within(control))?;
        assert!(found.pieces.windows(2).all(|pair| pair[0].to == pair[1].from));
        assert_eq!(
            [&found.pieces[0].from, &found.pieces.last().unwrap().to],
            [&costs.from, &costs.to]
        );
        for piece in &found.pieces {
            let middle = |a: &Number, b: &Number| &(a + b) * &Number::ratio(1, 2);
            let cost = middle(&piece.from, &piece.to);
            let has_cost = |piece: &&Piece| {
                piece.from < cost && cost < piece.to || piece.from == cost && cost == piece.to
            };
            let truth = truth.pieces.iter().find(has_cost).unwrap();
            let [count, true_count] = [piece, truth].map(|piece| piece.count.as_ref().unwrap());
            assert_sound_count(count, true_count);
            for (at, (found, truth)) in
                piece.extremes().into_iter().zip(truth.extremes()).enumerate()
            {
                let [value, true_value] =
                    [found, truth].map(|side| Some(side.line.as_ref()?.at(&cost)));
                let bound = found.bounds.as_ref().map(|[from, to]| middle(from, to));
                assert!(!found.status.is_proved() || value == true_value);
                bounded += usize::from(bound.is_some());
                let rising = Vec::from_iter([value, true_value, bound].into_iter().flatten());
                assert!(if at < 2 { rising.is_sorted() } else { rising.iter().rev().is_sorted() });
            }
        }
        Ok(found.status().is_proved())
    });
    assert!(bounded > 100, "{bounded}");
}

#[test]
fn stopped_dynamics_return_a_prefix_of_the_runs() {
    let (game, filter, options) = (&build_planted_game(2), &Filter::default(), &Options::default());
    let process = Process { runs: 300, ..Process::default() };
    let unsolved_count = run_at_every_stopping_point(options, |control| {
        let found = crate::dynamics(game, &process, filter, &options.within(control))?;
        assert_eq!(found.status.is_proved(), found.runs == process.runs);
        if found.runs > 0 {
            let fewer = crate::dynamics(
                game,
                &Process { runs: found.runs, ..process.clone() },
                filter,
                options,
            )?;
            assert_eq!((fewer.shares, fewer.usw), (found.shares, found.usw));
        }
        Ok(found.status.is_proved())
    });
    assert!(unsolved_count > 20, "{unsolved_count}");
}
