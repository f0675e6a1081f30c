//! The answers of runs that end without a proof.

use crate::game::generate::{Payoffs, Shape};
use crate::runtime::{RunControl, Technique};
use crate::solve::optimize::progress::ProgressReporter;
use crate::solve::{PartialAnswer, solve};
use crate::{
    Answer, Benefit, Filter, Game, Method, Network, Number, Options, Problem, Question, Status,
    check,
};

/// The size of a component that no search solves.
const HARD_COMPONENT_SIZE: usize = 120;

/// `copies` of a dense component with uniformly random payoffs, followed by the `others` in a path.
fn build_random_game(copies: usize, others: &[(&str, &str)]) -> Game {
    let network = Shape::BarabasiAlbert { players: HARD_COMPONENT_SIZE as u32, attach: 8 }
        .network(1)
        .unwrap();
    let one = &Payoffs::Rugged.game(network, 1).unwrap();
    let (end, players) =
        (copies * HARD_COMPONENT_SIZE, copies * HARD_COMPONENT_SIZE + others.len());
    let moved = |copy| {
        one.network()
            .edges()
            .map(move |(a, b)| (copy * HARD_COMPONENT_SIZE + a, copy * HARD_COMPONENT_SIZE + b))
    };
    let edges = (0..copies).flat_map(moved).chain((end + 1..players).map(|v| (v - 1, v)));
    let network = Network::new((0..players).map(|v| v.to_string()), edges).unwrap();
    let benefits = (0..end).map(|v| one.benefit(v % HARD_COMPONENT_SIZE).clone());
    let benefits = benefits.chain(others.iter().map(|other| other.0.parse::<Benefit>().unwrap()));
    let costs = (0..end).map(|v| one.cost(v % HARD_COMPONENT_SIZE).clone());
    let costs = costs.chain(others.iter().map(|other| other.1.parse::<Number>().unwrap()));
    Game::new(network, benefits.collect(), costs.collect()).unwrap()
}

fn solve_with_tick_limit(
    ticks: f64,
    game: &Game,
    question: &Question,
    off: &[Technique],
) -> Answer {
    let control = RunControl::default().without(off.iter().copied()).with_tick_limit(ticks);
    solve(game, question, &Options::default().within(&control)).unwrap()
}

#[test]
fn a_hard_component_does_not_starve_another() {
    let question = &Question::new(Problem::Usw);
    let [one, two] = [1, 2].map(|copies| {
        solve_with_tick_limit(copies as f64 * 2e8, &build_random_game(copies, &[]), question, &[])
    });
    assert_eq!([one.status, two.status], [Status::Feasible; 2]);
    assert!(&two.value.unwrap() * &100.into() > &one.value.unwrap() * &197.into());
}

#[test]
fn a_subsidy_of_an_optimum_that_is_not_proved_has_a_candidate() {
    let game = &build_random_game(1, &[]);
    let question = &Question { among_optima: true, ..Question::new(Problem::Subsidy) };
    let answer = solve_with_tick_limit(5e7, game, question, &[]);
    assert_eq!((answer.status, &answer.value, &answer.profile), (Status::Unknown, &None, &None));
    let (sent, network) =
        (crate::io::json::answer(game.network(), question, &answer), game.network());
    let received = crate::io::json::read_answer(&serde_json::to_string(&sent).unwrap(), network);
    assert_eq!(received.unwrap().candidate, answer.candidate);
    let candidate = answer.candidate.unwrap();
    let assessment = check(game, &candidate.profile).unwrap();
    assert_eq!((&candidate.usw, &candidate.subsidy), (&assessment.usw(), &assessment.subsidy()));
    assert!(candidate.usw < candidate.usw_bound && candidate.subsidy > 0.into());
}

#[test]
fn a_subsidy_has_a_positive_bound_before_the_optimum_is_proved() {
    // Each of a pair loses 100 by investing, but gains 1,000 from the other's investment.
    let game = &build_random_game(1, &[("linear:slope=1000", "1100"); 2]);
    let question = &Question { among_optima: true, ..Question::new(Problem::Subsidy) };
    let answer = solve_with_tick_limit(2.5e9, game, question, &[]);
    let (bound, candidate) = (answer.bound.unwrap(), answer.candidate.unwrap());
    assert!(bound > 50.into() && bound <= candidate.subsidy, "{bound}");
}

#[test]
fn the_lack_of_an_equilibrium_lifts_the_bound_on_the_regret() {
    // Matching pennies: one player gains by matching, and the other by differing.
    let game = &build_random_game(1, &[("steps:0,0,3e-7", "1e-7"), ("steps:0,2e-7", "1e-7")]);
    let answer =
        solve_with_tick_limit(1e9, game, &Question::new(Problem::Regret), &[Technique::Bisection]);
    assert_eq!(answer.status, Status::Feasible);
    assert!(answer.bound.unwrap() > 0.into());
}

#[test]
fn the_lack_of_an_equilibrium_lifts_the_bound_on_a_subsidy() {
    // Matching pennies again, in a run that stops as soon as it is refuted.
    let game = &build_random_game(1, &[("steps:0,0,3e-7", "1e-7"), ("steps:0,2e-7", "1e-7")]);
    let off = [Technique::CliqueDp, Technique::TreewidthDp, Technique::MergeTables];
    let answer = solve_with_tick_limit(3e6, game, &Question::new(Problem::Subsidy), &off);
    assert_eq!((answer.status, answer.bound), (Status::Feasible, "1e-7".parse().ok()));
}

#[test]
fn the_worst_equilibrium_of_a_coordination_game_sets_neighbouring_cliques_apart() {
    // A ring of 12 cliques of 12, with four edges from each player to the next clique.
    let inside = (0..144).flat_map(|v| (v / 12 * 12..v).map(move |u| (u, v)));
    let across =
        (0..144).flat_map(|v| (0..4).map(move |k| (v, (v / 12 * 12 + 12 + (v + k) % 12) % 144)));
    let network = Network::new((0..144).map(|v| v.to_string()), inside.chain(across)).unwrap();
    let alike = |counts: Vec<i64>| Benefit::table(counts.into_iter().map(Into::into));
    let (abstain, invest) = (alike((0..20).rev().collect()), alike((0..20).collect()));
    let game =
        &Game::with_payoffs(network, vec![crate::Payoffs::ByAction { abstain, invest }; 144])
            .unwrap();
    let question = Question { among_equilibria: true, worst: true, ..Question::new(Problem::Usw) };
    let exact_techniques =
        [Technique::MaxSat, Technique::Weighting, Technique::Lns, Technique::TreewidthDp];
    // If all act alike the sum is 144 · 19, a local optimum. With alternating cliques it is 144 ·
    // 11.
    assert!(
        solve_with_tick_limit(3e8, game, &question, &exact_techniques).value.unwrap()
            <= (144 * 15).into()
    );
}

#[test]
fn a_profile_stored_before_the_model_is_built_gets_its_value() {
    let network = Shape::BarabasiAlbert { players: 200, attach: 3 }.network(1).unwrap();
    let game = &Game::uniform(network, "best-shot".parse().unwrap(), "0.5".parse().unwrap());
    let (game, partial_answer) = (game.as_ref().unwrap(), &PartialAnswer::default());
    let question = &Question { among_equilibria: true, ..Question::new(Problem::Usw) };
    let options = &Options::default();
    let reporter = ProgressReporter::new(question, options, partial_answer);
    let first = crate::solve(game, &Question::new(Problem::Psne), options).unwrap().profile;
    reporter.store_unscored(first.as_ref().unwrap());
    let answer = partial_answer.to_verified_answer(game, question).unwrap();
    let usw = check(game, first.as_ref().unwrap()).unwrap().usw();
    assert_eq!((answer.status, answer.profile, answer.value), (Status::Feasible, first, Some(usw)));
}

/// The JSON of a report on `game` that is stopped after `ticks`.
fn report_with_tick_limit(game: &Game, method: Method, ticks: f64) -> serde_json::Value {
    let options = Options { method, ..Options::default() };
    let options = options.within(&RunControl::default().with_tick_limit(ticks));
    let report = crate::report(game, &Filter::default(), &options).unwrap();
    serde_json::to_value(crate::json::report(game.network(), &report)).unwrap()
}

#[test]
fn every_part_of_a_report_gets_a_share_of_the_ticks() {
    let ring = Shape::Cycle { players: 24 }.network(0).unwrap();
    let game = Game::uniform(ring, "steps:1".parse().unwrap(), 0.into()).unwrap();
    let report = report_with_tick_limit(&game, Method::Brute, 2e8);
    assert_eq!([&report["status"], &report["equilibria"]["status"]], ["feasible"; 2]);
    // Brute force does not finish, but the first profile of each part meets its bound.
    for (welfare, value) in [("usw", 24), ("esw", 1)] {
        let worst = &report[welfare]["worst_equilibrium"];
        assert_eq!(worst["status"], "optimal");
        assert_eq!([&worst["value"], &worst["bound"]], [value; 2]);
        let anarchy = &report[welfare]["price_of_anarchy"];
        assert_eq!((&anarchy["status"], &anarchy["value"]), (&"settled".into(), &1.into()));
    }
}

#[test]
fn the_bounds_of_a_price_follow_from_those_of_its_parts() {
    let network = Shape::BarabasiAlbert { players: 300, attach: 8 }.network(1).unwrap();
    let game = Payoffs::BestShot.game(network, 1).unwrap();
    let usw = &report_with_tick_limit(&game, Method::Auto, 3e8)["usw"];
    assert_eq!(usw["price_of_anarchy"]["status"], "bounded", "{usw}");
    let get_number = |part: &str, field: &str| -> Number {
        usw[part][format!("{field}_exact")].as_str().unwrap().parse().unwrap()
    };
    for (end, field) in [("lower", "value"), ("upper", "bound")] {
        let ratio =
            get_number("optimum", field).divided_by(&get_number("worst_equilibrium", field));
        assert_eq!(Some(get_number("price_of_anarchy", end)), ratio);
    }
}
