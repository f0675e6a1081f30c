//! Estimates of games in which most equilibria lie behind a bottleneck.

use super::stopped::run_at_every_stopping_point;
use crate::engine::sampler::{EstimateOutcome, Sampler};
use crate::runtime::RunControl;
use crate::solve::count_with;
use crate::{
    Breakdown, Count, ErrorKind, Estimate, Filter, Game, Network, Number, Options, Payoffs,
};
use num_traits::ToPrimitive;
use std::f64::consts::LN_10;
use std::ops::ControlFlow;
use std::time::Duration;

const MARGINALS: Breakdown = Breakdown { by_investors: false, marginals: true };
/// A gate opens in one of 2^28 profiles of its inputs, and then frees 34 players.
const INPUT_COUNT: usize = 28;
const GATED_COUNT: usize = 34;

/// A directed game, built player by player.
#[derive(Default)]
struct GameBuilder {
    payoffs: Vec<Payoffs>,
    arcs: Vec<(usize, usize, Number)>,
}

impl GameBuilder {
    /// Adds a player who earns 0 by abstaining and `invest` by investing, and returns its index.
    fn add_player(&mut self, invest: &str, sources: &[usize], weights: &[i64]) -> usize {
        let player = self.payoffs.len();
        let [abstain, invest] = ["levels:0", invest].map(|family| family.parse().unwrap());
        self.payoffs.push(Payoffs::ByAction { abstain, invest });
        let arcs = sources.iter().zip(weights.iter().cycle());
        self.arcs.extend(arcs.map(|(&source, &weight)| (source, player, weight.into())));
        player
    }

    fn add_players(&mut self, count: usize, invest: &str, sources: &[usize]) -> Vec<usize> {
        (0..count).map(|_| self.add_player(invest, sources, &[1])).collect()
    }

    fn add_inputs(&mut self, count: usize) -> Vec<usize> {
        self.add_players(count, "levels:0", &[])
    }

    /// Adds a player who invests if at least `threshold` of `sources` do.
    fn add_gate(&mut self, sources: &[usize], threshold: usize) -> usize {
        self.add_player(&format!("levels:-1,{threshold}=1"), sources, &[1])
    }

    /// Adds players who are indifferent if `gate` invests, and otherwise abstain. One more
    /// follows their majority, which keeps them in one component.
    fn add_gated(&mut self, count: usize, gate: usize) -> Vec<usize> {
        let gated = self.add_players(count, "levels:-1,1=0", &[gate]);
        self.add_gate(&gated, count / 2);
        gated
    }

    fn build(self) -> Game {
        let ids = (0..self.payoffs.len()).map(|player| player.to_string());
        Game::with_payoffs(Network::weighted_directed(ids, self.arcs).unwrap(), self.payoffs)
            .unwrap()
    }
}

const FAMILIES: [&str; 6] =
    ["gate", "threshold", "no frozen player", "signed", "two gates", "nested"];

fn build_game(family: &str) -> Game {
    let mut game = GameBuilder::default();
    let inputs = game.add_inputs(INPUT_COUNT);
    match family {
        "threshold" => {
            let inputs = [inputs, game.add_inputs(8)].concat();
            let gate = game.add_gate(&inputs, inputs.len() - 1);
            game.add_gated(GATED_COUNT, gate);
        }
        // They follow the majority of the inputs, and are indifferent if all invest.
        "no frozen player" => {
            let invest = format!("levels:-1,{}=1,{INPUT_COUNT}=0", INPUT_COUNT / 2);
            let gated = game.add_players(GATED_COUNT, &invest, &inputs);
            game.add_gate(&gated, GATED_COUNT / 2);
        }
        "signed" => {
            let invest = format!("levels:-1,{}=1", INPUT_COUNT / 4 * 3);
            let gate = game.add_player(&invest, &inputs, &[1, -3, 2, -1]);
            game.add_gated(GATED_COUNT, gate);
        }
        _ => {
            let gate = game.add_gate(&inputs, INPUT_COUNT);
            let gated = game.add_gated(GATED_COUNT, gate);
            let second_inputs = match family {
                "two gates" => [&inputs[..1], &game.add_inputs(INPUT_COUNT - 1)].concat(),
                "nested" => gated[..INPUT_COUNT].to_vec(),
                _ => return game.build(),
            };
            let gate = game.add_gate(&second_inputs, INPUT_COUNT);
            game.add_gated(GATED_COUNT, gate);
        }
    }
    game.build()
}

/// Options under which only the sampler can count.
fn sampler_options(seed: u64) -> Options {
    let mut options = Options { estimate: Some(seed), threads: 1, ..Options::default() };
    let exact = "clique-dp treewidth-dp decision-diagram sat lookahead count-bounds conditioning";
    exact.split(' ').chain(["order-annealing"]).for_each(|name| options.disable(name).unwrap());
    options
}

fn count_exactly(game: &Game, filter: &Filter) -> (Count, f64) {
    let count = crate::count_with(game, filter, MARGINALS, &Options::default()).unwrap();
    let log10 = count.equilibria().to_f64().unwrap().log10();
    (count, log10)
}

/// Whether `estimator` gives intervals that hold the count for 85% of the games. It
/// returns decimal logarithms of the two ends.
fn passes_coverage(estimator: impl Fn(&Game, &Filter, u64) -> Option<[f64; 2]>) -> bool {
    let (mut covered_count, mut trial_count) = (0, 0);
    let with_budget = FAMILIES.into_iter().step_by(3).map(|name| (name, true));
    for (family, has_budget) in FAMILIES.map(|name| (name, false)).into_iter().chain(with_budget) {
        let game = &build_game(family);
        let max_investors = has_budget.then(|| game.players() * 4 / 5);
        let filter = &Filter { max_investors, ..Filter::default() };
        let (expected, ends) =
            (count_exactly(game, filter).1, estimator(game, filter, trial_count));
        println!("{family}, budget {max_investors:?}: {ends:?} for {expected}");
        covered_count +=
            u64::from(ends.is_some_and(|[low, high]| low <= expected && expected <= high));
        trial_count += 1;
    }
    100 * covered_count >= 85 * trial_count
}

#[test]
fn intervals_cover_the_count_behind_a_bottleneck() {
    assert!(passes_coverage(|game, filter, seed| {
        let estimate = crate::count(game, filter, &sampler_options(seed)).unwrap().estimate()?;
        estimate.interval().map(|[low, _, high]| [low, high])
    }));
}

#[test]
fn the_coverage_check_fails_on_biased_estimators() {
    // The sampler without its search for hidden strata.
    assert!(!passes_coverage(|game, filter, seed| {
        let control = &RunControl::default();
        let model = crate::model::factors::equilibria(game, filter, control).unwrap();
        let verdict = Sampler::new(&model, seed, control).unwrap().estimate(0.45, 1e8, 1, control);
        let EstimateOutcome::Within(interval) = verdict else { return Some([0.0, f64::INFINITY]) };
        Some([interval.low / LN_10, interval.high / LN_10])
    }));
    // Intervals of 25% either way, around the count and around two thirds of it.
    for (factor, is_unbiased) in [(1.0, true), (2.0 / 3.0, false)] {
        let estimator = |game: &Game, filter: &Filter, _| {
            let log10 = count_exactly(game, filter).1 + f64::log10(factor);
            Some([log10 - 0.1, log10 + 0.1])
        };
        assert_eq!(passes_coverage(estimator), is_unbiased);
    }
}

#[test]
fn shares_account_for_the_equilibria_behind_a_bottleneck() {
    for (family, seed) in FAMILIES.into_iter().zip(0..) {
        let (game, filter) = (&build_game(family), &Filter::default());
        let expected = count_exactly(game, filter).0.exact_shares().unwrap();
        let count = crate::count_with(game, filter, MARGINALS, &sampler_options(seed)).unwrap();
        for (found, expected) in count.estimated_shares().expect(family).iter().zip(expected) {
            let error = (found.share - expected.share).abs();
            assert!(
                error <= 4.0 * found.standard_error + 1e-9,
                "{family}: {found:?}, {expected:?}"
            );
        }
    }
}

#[test]
fn an_estimate_without_an_upper_end_survives_a_round_trip_through_json() {
    let (game, mut count) = (build_game("gate"), Count::between(1u8.into(), Some(1000u16.into())));
    count.set_estimate(Estimate::AtLeast { log10_low: 2.0, confidence: 0.95 }, None);
    let record = serde_json::to_value(crate::io::json::count(game.network(), &count)).unwrap();
    assert!(record["estimate"]["log10_high"].is_null() && record["estimate"]["reason"].is_string());
    let restored = crate::io::json::read_count(&record.to_string(), game.network()).unwrap();
    assert_eq!(restored, count);
}

/// Runs gain by breaking the last gate of the tree, since that frees the gated players.
#[test]
fn runs_that_end_outside_the_equilibria_do_not_raise_the_lower_end() {
    let mut builder = GameBuilder::default();
    let mut layer = builder.add_inputs(64);
    while layer.len() > 1 {
        layer = layer.chunks(2).map(|pair| builder.add_gate(pair, 2)).collect();
    }
    builder.add_gated(70, layer[0]);
    let (game, filter) = (&builder.build(), &Filter::default());
    let expected = count_exactly(game, filter).1;
    for seed in 0..2 {
        let estimate =
            crate::count(game, filter, &sampler_options(seed)).unwrap().estimate().unwrap();
        assert!(estimate.lower_end().is_none_or(|(low, _)| low <= expected), "{estimate:?}");
        assert!(estimate.interval().is_none_or(|[.., high]| high >= expected), "{estimate:?}");
    }
}

#[test]
fn a_stopped_estimate_never_has_the_upper_end_of_the_visible_stratum() {
    // The time limit only sets the planned ticks: these controls have no deadline.
    let options = &Options { time_limit: Some(Duration::from_millis(50)), ..sampler_options(0) };
    let (game, filter) = (&build_game("gate"), &Filter::default());
    // The visible stratum is 1.8 below the count, and so little work gives noisy intervals.
    let (min_upper_end, mut one_sided_count) = (count_exactly(game, filter).1 - 0.5, 0);
    run_at_every_stopping_point(options, |control| {
        let count = count_with(game, filter, Breakdown::default(), &options.within(control))?;
        let estimate = count.estimate().unwrap();
        one_sided_count += usize::from(matches!(estimate, Estimate::AtLeast { .. }));
        assert!(estimate.interval().is_none_or(|[.., high]| high >= min_upper_end), "{estimate:?}");
        Ok(!control.should_terminate() && !control.memory.has_denied())
    });
    assert!(one_sided_count > 0, "{one_sided_count}");
}

#[test]
fn approximate_samples_are_rejected_behind_a_bottleneck() {
    let (game, visitor) = (&build_game("gate"), |_: &[bool]| ControlFlow::Break(()));
    let result =
        crate::sample_approximately(game, &Filter::default(), 0, &sampler_options(0), visitor);
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Unsupported);
}
