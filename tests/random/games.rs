//! Payoffs for the players of a network.

use super::networks::{Shape, build_network, players};
use bnpg::{Benefit, Game, Number, Payoffs};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use std::fmt::{self, Debug};
use std::ops::RangeInclusive;

/// A game that prints as its game file.
#[derive(Clone)]
pub struct Sample(pub Game);

impl Sample {
    /// The text of the game file.
    pub fn file(&self) -> String {
        let mut bytes = Vec::new();
        bnpg::write::game(&mut bytes, &self.0).unwrap();
        String::from_utf8(bytes).unwrap()
    }
}

impl Debug for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file())
    }
}

#[derive(Clone, Copy, Debug)]
enum Family {
    BestShot,
    Threshold,
    Concave,
    Convex,
    Valley,
    Random,
}

fn families() -> impl Strategy<Value = Family> {
    use Family::*;
    select(&[BestShot, Threshold, Concave, Convex, Valley, Random][..])
}

/// What the payoffs of one game have in common.
#[derive(Clone, Debug)]
struct Style {
    /// Of every table, or else each has its own.
    family: Option<Family>,
    /// About how many different values there are.
    spread: usize,
    unit: Number,
    /// Whether some values are off by a tiny amount.
    has_perturbations: bool,
    /// Whether every table is a best-response pattern, in place of all the above.
    has_patterns: bool,
}

fn styles(patterns: f64) -> impl Strategy<Value = Style> {
    // Sums in these units need 64 bits, 128 bits, and more.
    let units = select(&["1", "0.1", "1/3", "0.12345678901234567", "1e30"][..]);
    let (family, spreads) =
        (prop::option::weighted(0.67, families()), select(&[2, 3, 5, 1000][..]));
    let oddities = [0.1, patterns].map(prop::bool::weighted);
    (family, spreads, units, oddities).prop_map(
        |(family, spread, unit, [has_perturbations, has_patterns])| Style {
            family,
            spread,
            unit: number(unit),
            has_perturbations,
            has_patterns,
        },
    )
}

/// A table, before its length and its style are known.
#[derive(Clone, Debug)]
struct Curve {
    family: Family,
    height: Index,
    turn: Index,
    /// The values of a uniformly random table, repeated cyclically. They also select the perturbed entries.
    noise: Vec<u16>,
}

fn curves() -> impl Strategy<Value = Curve> {
    (families(), any::<[Index; 2]>(), vec(any::<u16>(), 13))
        .prop_map(|(family, [height, turn], noise)| Curve { family, height, turn, noise })
}

impl Curve {
    fn pattern(&self) -> Benefit {
        let family = ["pattern", "periodic"][self.height.index(2)];
        let digits = self.noise[..1 + self.turn.index(4)].iter();
        let digits: String = digits.map(|noise| ['0', '1'][usize::from(noise % 2)]).collect();
        format!("{family}:{digits}").parse().unwrap()
    }
}

impl Style {
    fn cost(&self, level: Index, noise: u16, is_lowered: bool) -> Number {
        match self.has_patterns {
            true => number(["0.5", "0.5", "0.25", "1"][level.index(4)]),
            false => self.scaled(level.index(self.spread) as i64 - i64::from(is_lowered), noise),
        }
    }

    fn scaled(&self, whole: i64, noise: u16) -> Number {
        let value = &Number::from(whole) * &self.unit;
        if self.has_perturbations && noise > u16::MAX / 5 * 4 {
            &value + &number("3.2e-41")
        } else {
            value
        }
    }

    fn table(&self, curve: &Curve, len: usize) -> Benefit {
        if self.has_patterns {
            return curve.pattern();
        }
        let spread = self.spread as i64;
        let (height, turn) =
            (1 + curve.height.index(self.spread) as i64, curve.turn.index(len) as i64);
        let entry = |(k, &noise): (i64, &u16)| {
            let whole = match self.family.unwrap_or(curve.family) {
                Family::BestShot => spread * k.min(1),
                Family::Threshold => 2 * height * i64::from(k >= turn),
                Family::Concave => height * k.min(turn) + k.min(1),
                Family::Convex => height * (k - turn).max(0),
                Family::Valley => height * (k - turn).abs().min(2) - 3,
                Family::Random => i64::from(noise) % (2 * spread),
            };
            self.scaled(whole, noise)
        };
        Benefit::table((0..len as i64).zip(curve.noise.iter().cycle()).map(entry))
    }
}

/// The probabilities that a game is directed, has players with a table for each action, or has patterns.
#[derive(Clone, Copy, Default)]
struct FeatureProbabilities {
    directed: f64,
    by_action: f64,
    patterns: f64,
}

fn styled_games(
    sizes: RangeInclusive<usize>,
    shapes: impl Strategy<Value = Shape>,
    probabilities: FeatureProbabilities,
) -> impl Strategy<Value = Sample> {
    let cost = (any::<(Index, u16)>(), prop::bool::weighted(0.08));
    let players = players(sizes, (curves(), cost, prop::option::weighted(0.7, curves())));
    let forms = [probabilities.directed, probabilities.by_action].map(prop::bool::weighted);
    let styles = styles(probabilities.patterns);
    (players, shapes, styles, forms).prop_map(|(players, shape, style, [directed, by_action])| {
        let (network, traits) = build_network(players, shape, directed);
        let payoffs = traits.into_iter().enumerate().map(|(player, (curve, cost, second))| {
            let (degree, ((cost, noise), is_lowered)) = (network.degree(player), cost);
            let cost = style.cost(cost, noise, is_lowered);
            match second.filter(|_| by_action) {
                Some(second) => Payoffs::ByAction {
                    abstain: style.table(&curve, degree + 1),
                    invest: style.table(&second, degree + 1),
                },
                None => Payoffs::BenefitLessCost { benefit: style.table(&curve, degree + 2), cost },
            }
        });
        let payoffs = payoffs.collect();
        Sample(Game::with_payoffs(network, payoffs).unwrap())
    })
}

/// Undirected games of benefits and costs.
pub fn games(
    sizes: RangeInclusive<usize>,
    shapes: impl Strategy<Value = Shape>,
) -> impl Strategy<Value = Sample> {
    styled_games(sizes, shapes, FeatureProbabilities::default())
}

/// Games that mostly have directions, payoffs by action or patterns, and often several of them.
pub fn extended_games(
    sizes: RangeInclusive<usize>,
    shapes: impl Strategy<Value = Shape>,
) -> impl Strategy<Value = Sample> {
    styled_games(
        sizes,
        shapes,
        FeatureProbabilities { directed: 0.7, by_action: 0.4, patterns: 0.3 },
    )
}

/// Games of every form, a third with weights, on any shape of network, with at most `max_count` players.
pub fn small_games(max_count: usize) -> impl Strategy<Value = Sample> {
    let probabilities = FeatureProbabilities { directed: 0.2, by_action: 0.2, patterns: 0.1 };
    prop_oneof![
        2 => styled_games(0..=max_count, any_shape(max_count), probabilities),
        // Each player doubles the sums of a smooth payoff.
        1 => super::weighted_games(0..=max_count.min(7), any_shape(max_count)),
    ]
}

/// Every shape that suits a network of at most `max_count` players.
pub fn any_shape(max_count: usize) -> impl Strategy<Value = Shape> {
    prop_oneof![
        Just(Shape::Banded(max_count)),
        Just(Shape::BlownUp(3)),
        Just(Shape::BlownUp(100)),
        Just(Shape::Hub(6)),
        (2..7u16).prop_map(Shape::Random),
    ]
}

/// Thin networks on which each benefit rises from one of `bases` in equal steps up to a cap.
pub fn capped_games(
    sizes: RangeInclusive<usize>,
    bases: impl Strategy<Value = i64>,
) -> impl Strategy<Value = Sample> {
    (players(sizes, (1..=3i64, 1..=9i64, 1..=20i64)), bases).prop_map(|(players, base)| {
        let (network, traits) = build_network(players, Shape::Banded(5), false);
        let payoffs = traits.into_iter().enumerate().map(|(player, (cap, step, cost))| {
            let counts = 0..network.degree(player) as i64 + 2;
            let benefit = Benefit::table(counts.map(|k| Number::from(base + step * k.min(cap))));
            (benefit, Number::from(cost))
        });
        let (benefits, costs) = payoffs.unzip();
        Sample(Game::new(network, benefits, costs).unwrap())
    })
}

/// Games of every form on random networks, in which every stated number is one of `numbers`.
pub fn games_of_numbers(
    sizes: RangeInclusive<usize>,
    numbers: &'static [&'static str],
) -> impl Strategy<Value = Sample> {
    let numbers = select(numbers).prop_map(number);
    let table = || vec(numbers.clone(), sizes.end() + 1).prop_map(Benefit::table);
    let payoffs = prop_oneof![
        4 => (table(), numbers.clone())
            .prop_map(|(benefit, cost)| Payoffs::BenefitLessCost { benefit, cost }),
        1 => (table(), table()).prop_map(|(abstain, invest)| Payoffs::ByAction { abstain, invest }),
    ];
    let is_directed = prop::bool::weighted(0.3);
    (players(sizes, payoffs), 2..5u16, is_directed).prop_map(|(players, odds, is_directed)| {
        let (network, payoffs) = build_network(players, Shape::Random(odds), is_directed);
        Sample(Game::with_payoffs(network, payoffs).unwrap())
    })
}

fn number(text: &str) -> Number {
    text.parse().unwrap()
}
