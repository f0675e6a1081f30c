//! Games with weights: whole and long ones, signs, zeros, and sums that meet a threshold exactly.

use super::Sample;
use super::networks::{Shape, build_network, players};
use bnpg::{Benefit, Game, Network, Number, Payoffs};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use std::ops::RangeInclusive;

/// The weights of one game come from one of these. The first has those that every family takes.
const WEIGHT_SETS: [&[&str]; 7] = [
    &["1", "2", "3", "0", "1", "7"],
    &["1", "-1", "2", "-3", "0", "5"],
    &["0.1", "0.2", "0.3", "1.5", "1/3"],
    &["-0.25", "0.75", "0.5", "-1", "1000"],
    &["0.12345678901234567", "0.12345678901234568", "0.24691357802469135", "0.98765432109876543"],
    &["0.30000000000000004", "-0.1", "-0.2", "0.00012345678901234567", "-0.70710678118654757"],
    &["2.5"],
];

/// One player's payoffs, before its weights are known.
#[derive(Clone, Debug)]
struct PayoffTemplate {
    /// Of its edges to earlier players, repeated cyclically, and then of its own investment.
    weights: Vec<Index>,
    families: [Index; 2],
    /// Two sets of its weights, whose sums the families turn at.
    subsets: [u64; 2],
    values: [i64; 4],
    has_own_weight: bool,
    is_by_action: bool,
}

fn templates() -> impl Strategy<Value = PayoffTemplate> {
    let probabilities = [0.25, 0.4].map(prop::bool::weighted);
    (
        vec(any::<Index>(), 7),
        any::<([Index; 2], [u64; 2])>(),
        [-3..=4i64, -3..=4, -3..=4, 0..=4],
        probabilities,
    )
        .prop_map(|(weights, (families, subsets), values, [has_own_weight, is_by_action])| {
            PayoffTemplate { weights, families, subsets, values, has_own_weight, is_by_action }
        })
}

/// The families of one game.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Families {
    /// Thresholds, shares and levels.
    Flat,
    /// Straight lines.
    Linear,
    /// Any that its weights allow.
    Any,
}

impl PayoffTemplate {
    /// The payoff for `action`, of a player with these `weights`, each multiplied by `scale`.
    fn benefit(
        &self,
        action: usize,
        weights: &[Number],
        families: Families,
        scale: &Number,
    ) -> Benefit {
        let sums = self.subsets.map(|subset| {
            let chosen = weights.iter().enumerate().filter(|(at, _)| subset >> (at % 64) & 1 == 1);
            &chosen.map(|(_, weight)| weight).sum::<Number>() * scale
        });
        let (low, high) = (sums.iter().min().unwrap(), sums.iter().max().unwrap());
        let [a, b, c] = [0, 1, 2].map(|at| self.values[(at + action) % 3]);
        let mut all = vec![
            format!("threshold:k={}", sums[action]),
            format!("threshold:share={}/4", self.values[3]),
            format!(
                "levels:{a},{low}={b},{}={c}",
                if low < high { high.clone() } else { high + scale }
            ),
            format!("linear:slope={a},intercept={}", -&(&Number::from(a) * &sums[0])),
            format!("linear:slope={b},intercept={c},total=-0.5"),
            format!("steps:{a}"),
            "best-shot".into(),
            format!("sigmoid:mid={low},scale={b}"),
            format!("power:exponent=2,scale={c}"),
        ];
        if weights.iter().all(|weight| *weight >= 0.into()) {
            all.extend([
                format!("log:scale={a}"),
                "power:exponent=0.5".into(),
                format!("risk:p=0.3,scale={b}"),
            ]);
            if weights.iter().all(|weight| weight.denominator() == 1.into()) {
                all.extend([
                    format!("steps:{a},{b},{b},{c}"),
                    "periodic:100".into(),
                    "pattern:0110".into(),
                ]);
            }
        }
        let choice = match families {
            Families::Flat => &all[..3],
            Families::Linear => &all[3..6],
            Families::Any => &all,
        };
        self.families[action].get(choice).parse().unwrap()
    }
}

/// A game and, if its families are flat, the same with all weights and thresholds times `scale`.
pub fn scaled_games(
    sizes: RangeInclusive<usize>,
    shapes: impl Strategy<Value = Shape>,
    families: impl Strategy<Value = Families>,
    scale: impl Strategy<Value = Number>,
) -> impl Strategy<Value = [Sample; 2]> {
    let forms = (select(&WEIGHT_SETS[..]), families, prop::bool::weighted(0.4));
    (players(sizes, templates()), shapes, forms, scale).prop_map(
        |(players, shape, forms, scale)| {
            let (weight_set, families, is_directed) = forms;
            let (plain, templates) = build_network(players, shape, is_directed);
            let drawn = |player: usize, at: usize| {
                templates[player].weights[at].get(weight_set).parse::<Number>().unwrap()
            };
            let own_weight = |player: usize| match templates[player].has_own_weight {
                true => drawn(player, 6),
                false => 1.into(),
            };
            let all = || 0..plain.players();
            [1.into(), scale].map(|scale: Number| {
                let edges = plain.edges().map(|(a, b)| (a, b, &drawn(b, a % 6) * &scale));
                let ids = all().map(|player| plain.id(player));
                let network = if is_directed {
                    Network::weighted_directed(ids, edges)
                } else {
                    Network::weighted(ids, edges)
                };
                let payoffs = templates.iter().enumerate().map(|(player, template)| {
                    let ends = |other: usize| {
                        if is_directed {
                            (other, player)
                        } else {
                            (other.min(player), other.max(player))
                        }
                    };
                    let around = plain.neighbours(player).map(ends).map(|(a, b)| drawn(b, a % 6));
                    let weights = Vec::from_iter(
                        around.chain((!template.is_by_action).then(|| own_weight(player))),
                    );
                    let benefit = |action| template.benefit(action, &weights, families, &scale);
                    let cost = format!("{}/2", template.values[3]).parse().unwrap();
                    match template.is_by_action {
                        true => Payoffs::ByAction { abstain: benefit(0), invest: benefit(1) },
                        false => Payoffs::BenefitLessCost { benefit: benefit(0), cost },
                    }
                });
                let own = all().map(|player| {
                    if templates[player].is_by_action {
                        1.into()
                    } else {
                        &own_weight(player) * &scale
                    }
                });
                Sample(
                    Game::with_own_weights(network.unwrap(), payoffs.collect(), own.collect())
                        .unwrap(),
                )
            })
        },
    )
}

/// Games with weights, of every family.
pub fn weighted_games(
    sizes: RangeInclusive<usize>,
    shapes: impl Strategy<Value = Shape>,
) -> impl Strategy<Value = Sample> {
    let families = select(&[Families::Flat, Families::Linear, Families::Any, Families::Any][..]);
    scaled_games(sizes, shapes, families, Just(1.into())).prop_map(|[game, _]| game)
}
