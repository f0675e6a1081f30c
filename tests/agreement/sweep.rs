//! `sweep`, checked against every profile at the ends and inside each piece.

use crate::random::{Sample, filters, for_all, small_games};
use bnpg::sweep::{Costs, Piece};
use bnpg::{Filter, Game, Method, Number, Options, Problem, Question, Status};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

/// A profile that passes the filter, at a cost of 0.
struct ZeroCostProfile {
    investing: Number,
    benefit: Number,
    /// For each player who has a choice, its action and its gain from investing.
    gains: Vec<(bool, Number)>,
}

fn profiles(game: &Game, filter: &Filter) -> Vec<ZeroCostProfile> {
    let players = 0..game.players();
    let earned = |profile: &[bool]| {
        let payoffs = bnpg::check(game, profile).unwrap().payoffs.into_iter().enumerate();
        Vec::from_iter(
            payoffs.map(|(v, payoff)| if profile[v] { &payoff + game.cost(v) } else { payoff }),
        )
    };
    let profile = |bits: usize| Vec::from_iter(players.clone().map(|v| bits >> v & 1 == 1));
    let payoffs = Vec::from_iter((0..1 << players.len()).map(|bits| earned(&profile(bits))));
    let passes = |&bits: &usize| {
        // A start is rejected just if it breaks the filter, and no time is left to search.
        let (mut question, mut options) =
            (Question::new(Problem::Usw), crate::method_options(Method::Brute));
        (question.filter, options.start) = (filter.clone(), Some(profile(bits)));
        options.interrupt.raise();
        bnpg::solve(game, &question, &options).is_ok()
    };
    let has_choice =
        |v: &usize| !filter.force_invest.contains(v) && !filter.force_abstain.contains(v);
    let free = |bits: usize| {
        let gain = |v: usize| {
            (bits >> v & 1 == 1, &payoffs[bits | 1 << v][v] - &payoffs[bits & !(1 << v)][v])
        };
        let gains = players.clone().filter(has_choice).map(gain).collect();
        ZeroCostProfile {
            investing: i64::from(bits.count_ones()).into(),
            benefit: payoffs[bits].iter().sum(),
            gains,
        }
    };
    (0..payoffs.len()).filter(passes).map(free).collect()
}

/// The count, the optimum, and the best and the worst equilibrium.
type Answers = (String, [Option<Number>; 3]);

fn solve_by_brute_force(profiles: &[ZeroCostProfile], cost: &Number) -> Answers {
    let sum = |profile: &ZeroCostProfile| &profile.benefit - &(cost * &profile.investing);
    let is_best_response =
        |(invests, gain): &(bool, Number)| if *invests { gain >= cost } else { gain <= cost };
    let stable =
        || profiles.iter().filter(|profile| profile.gains.iter().all(is_best_response)).map(sum);
    (stable().count().to_string(), [profiles.iter().map(sum).max(), stable().max(), stable().min()])
}

fn evaluate_piece(piece: &Piece, cost: &Number) -> Answers {
    let extremes = [&piece.optimum, &piece.best_equilibrium, &piece.worst_equilibrium];
    (
        piece.count.as_ref().unwrap().digits(),
        extremes.map(|extreme| Some(extreme.line.as_ref()?.at(cost))),
    )
}

#[test]
fn the_pieces_cover_the_range_equal_brute_force_and_are_cut_only_where_an_answer_changes() {
    let (ranges, mut most) =
        (proptest::sample::select(&[["0", "3"], ["-1", "1/3"], ["0.5", "0.5"]][..]), 0);
    for_all(250, (small_games(5), filters(), ranges), |(Sample(game), filter, ends)| {
        let (filter, [from, to]) = (filter.instantiate(&game), ends.map(number));
        let sweep =
            bnpg::sweep(&game, &Costs::new(from.clone(), to.clone()), &filter, &Options::default())
                .unwrap();
        let (pieces, profiles) = (&sweep.pieces, profiles(&game, &filter));
        assert_eq!(
            (sweep.status(), &pieces[0].from, &pieces[pieces.len() - 1].to),
            (Status::Optimal, &from, &to)
        );
        assert!(pieces.iter().enumerate().all(|(at, piece)| if at % 2 == 0 {
            piece.from == piece.to
        } else {
            piece.from < piece.to
        }));
        assert!(pieces.windows(2).all(|pair| pair[0].to == pair[1].from));
        for piece in pieces {
            for share in ["1e-60", "1/3", "0.5", "0.999999999999999999999999999999"].map(number) {
                let cost = &piece.from + &(&share * &(&piece.to - &piece.from));
                assert_eq!(
                    evaluate_piece(piece, &cost),
                    solve_by_brute_force(&profiles, &cost),
                    "at {cost}"
                );
            }
        }
        for three in pieces[1..].windows(3).step_by(2) {
            let differ = |other: &Piece, cost| {
                evaluate_piece(&three[0], cost) != evaluate_piece(other, cost)
            };
            assert!(
                differ(&three[1], &three[1].to)
                    || differ(&three[2], &from)
                    || differ(&three[2], &to)
            );
        }
        most = most.max(pieces.len());
    });
    assert!(most > 10, "{most}");
}
