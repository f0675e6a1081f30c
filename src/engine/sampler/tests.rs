use super::*;
use crate::game::question::Filter;
use crate::game::{Game, Network};
use crate::model::factors::{self, Score};
use crate::runtime::random::Random;
use crate::testing::solutions;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::collections::BTreeMap;
use std::hash::BuildHasher;

/// Substitutes, complements, a threshold, and payoffs with indifference.
const BENEFITS: [&str; 5] = [
    "best-shot",
    "steps:0,1,2",
    "steps:0,0,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14",
    "threshold:k=2",
    "steps:0,1,1.5",
];

/// The model of a 13-player game and its allowed profiles, at least two. By `seed` it is sparse or
/// dense, directed or not, and may have a budget or a fixed action.
fn generate_model(seed: u64) -> (Model<i64>, Vec<Vec<bool>>) {
    let mut random = Random::new(seed);
    loop {
        let (sparse, ids) = (random.between(2, 7), (0..13).map(|player| player.to_string()));
        let pairs = (0..13).flat_map(|a| (0..13).map(move |b| (a, b))).filter(|(a, b)| a != b);
        let is_directed = seed % 4 == 3;
        let pairs = Vec::from_iter(
            pairs.filter(|(a, b)| (is_directed || a < b) && random.below(sparse) == 0),
        );
        let network =
            if is_directed { Network::directed(ids, pairs) } else { Network::new(ids, pairs) };
        let benefit = BENEFITS[seed as usize % BENEFITS.len()].parse().unwrap();
        let game = Game::uniform(network.unwrap(), benefit, "0.5".parse().unwrap()).unwrap();
        let max_investors = (seed % 3 == 1).then(|| random.between(3, 8) as usize);
        let abstain = Vec::from_iter((seed % 7 == 2).then_some(0));
        let filter = Filter { max_investors, abstain, ..Filter::default() };
        let model = factors::equilibria(&game, &filter, &RunControl::default()).unwrap();
        let profiles =
            Vec::from_iter(solutions(&model).into_iter().map(|solution| solution.actions));
        if profiles.len() > 1 {
            return (model, profiles);
        }
    }
}

fn train_sampler(model: &Model<i64>, seed: u64) -> (Sampler, EstimateOutcome) {
    let mut sampler = Sampler::new(model, seed, &RunControl::default()).unwrap();
    let outcome = sampler.estimate(0.0, 5e7, 1, &RunControl::default());
    (sampler, outcome)
}

/// The intervals are narrow enough that a bias of 0.1 would fail both assertions.
#[test]
fn intervals_cover_the_count_and_estimates_are_unbiased() {
    let (mut covered_count, mut errors, mut widths) = (0, Vec::new(), Vec::new());
    for seed in 0..60 {
        let (model, profiles) = generate_model(seed);
        let exact = libm::log(profiles.len() as f64);
        if let (_, EstimateOutcome::Within(Interval { low, best, high })) =
            train_sampler(&model, seed)
        {
            covered_count += usize::from((low..=high).contains(&exact));
            errors.push(best - exact);
            widths.push(high - low);
        }
    }
    widths.sort_by(f64::total_cmp);
    let (bias, width) =
        (errors.iter().sum::<f64>() / errors.len() as f64, widths[widths.len() / 2]);
    assert!(covered_count >= 54, "{covered_count} of 60 intervals hold the count");
    assert!(bias.abs() < 0.03 && width < 0.3, "a bias of {bias}, and a median width of {width}");
}

/// Short runs are far from stationarity, so only exact moves and weights give the right mean.
#[test]
fn the_mean_weight_of_short_runs_is_the_count() {
    for seed in 0..10 {
        let ((model, profiles), control) = (generate_model(seed), &RunControl::default());
        let runs =
            Sampler::new(&model, seed, control).unwrap().run_batch(6000, 12, None, 1, control);
        let weight =
            |run: &Run| if run.violation_count == 0 { libm::exp(run.log_weight) } else { 0.0 };
        let weights = Vec::from_iter(runs.iter().map(weight));
        let (mean, error) =
            (weights.iter().sum::<f64>() / 6e3, libm::sqrt(interval::variance(&weights) / 6e3));
        assert!(
            (mean - profiles.len() as f64).abs() < 4.0 * error,
            "seed {seed}: {mean} ± {error}, not {}",
            profiles.len()
        );
    }
}

#[test]
fn marginals_lie_within_their_standard_errors() {
    let (mut outlier_count, mut all, mut errors) = (0, 0, 0.0);
    for seed in 0..15 {
        let (model, profiles) = generate_model(seed);
        let marginals = train_sampler(&model, seed)
            .0
            .estimate_marginals(1e8, 1, &RunControl::default())
            .unwrap();
        for (variable, Marginal { mean, error }) in marginals.into_iter().enumerate() {
            let exact = profiles.iter().filter(|profile| profile[variable]).count() as f64
                / profiles.len() as f64;
            outlier_count += usize::from((mean - exact).abs() > 2.0 * error);
            (all, errors) = (all + 1, errors + error);
        }
    }
    assert!(10 * outlier_count <= all, "{outlier_count} of {all} are off by two standard errors");
    assert!(errors / (all as f64) < 0.03, "a mean error of {}", errors / all as f64);
}

#[test]
fn draws_are_allowed_and_nearly_uniform() {
    for seed in 0..5 {
        let (model, profiles) = generate_model(seed);
        let (mut sampler, draws) = (train_sampler(&model, seed).0, 1000.max(40 * profiles.len()));
        let expected = draws as f64 / profiles.len() as f64;
        let mut seen = BTreeMap::from_iter(profiles.into_iter().map(|profile| (profile, 0.0f64)));
        for _ in 0..draws {
            *seen.get_mut(&sampler.draw(1, &RunControl::default()).unwrap().unwrap()).unwrap() +=
                1.0;
        }
        // Exactly uniform draws have an empirical distance of up to about 0.06.
        let distance = seen.values().map(|frequency| (frequency - expected).abs()).sum::<f64>()
            / draws as f64
            / 2.0;
        assert!(distance < 0.1, "seed {seed}: a total variation of {distance}");
    }
}

#[test]
fn collected_and_typical_profiles_are_allowed() {
    let (mut complete, mut ended) = (0, 0);
    for seed in 0..20 {
        let ((model, profiles), control) = (generate_model(seed), &RunControl::default());
        let (mut sampler, mut seen) =
            (Sampler::new(&model, seed, control).unwrap(), FxHashSet::default());
        ended += usize::from(
            sampler
                .collect_distinct_profiles(&mut seen, usize::MAX, &control.with_tick_limit(3e7))
                .is_ok(),
        );
        assert!(
            seen.is_subset(
                &profiles.iter().map(|profile| FxBuildHasher.hash_one(profile)).collect()
            )
        );
        let is_allowed =
            !model.score(&sampler.draw_typical(300, control).unwrap().actions).is_forbidden();
        complete += usize::from(seen.len() == profiles.len() && is_allowed);
    }
    assert!(
        complete >= 15 && ended >= 10,
        "{complete} of 20 found every profile, and {ended} ended within the limit"
    );
}

#[test]
fn results_depend_on_the_seed_but_not_on_thread_count() {
    let (model, control) = (&generate_model(0).0, &RunControl::default());
    let run_sampler = |seed, threads| {
        let mut sampler = Sampler::new(model, seed, control).unwrap();
        let outcome = sampler.estimate(0.0, 1e7, threads, control);
        (outcome, sampler.estimate_marginals(1e7, threads, control), sampler.draw(threads, control))
    };
    assert_eq!(run_sampler(1, 1), run_sampler(1, 3));
    assert_ne!(run_sampler(1, 1), run_sampler(2, 1));
}

#[test]
fn infeasible_model_gives_nothing_found() {
    let cycle = Network::directed(["a", "b", "c"], [(0, 1), (1, 2), (2, 0)]).unwrap();
    let game = Game::uniform(cycle, "best-shot".parse().unwrap(), "0.5".parse().unwrap()).unwrap();
    let control = &RunControl::default();
    let (mut sampler, outcome) =
        train_sampler(&factors::equilibria(&game, &Filter::default(), control).unwrap(), 0);
    assert_eq!(outcome, EstimateOutcome::NothingFound);
    assert_eq!(
        (sampler.estimate_marginals(1e6, 1, control), sampler.draw(1, control)),
        (None, Ok(None))
    );
}

#[test]
fn runs_that_disagree_give_no_interval() {
    let round = |sweeps, weights: [f64; 4]| {
        let run = |log_weight| Run {
            log_weight,
            penalty_deltas: [0.0; STAGE_COUNT],
            violation_count: 0,
            repair_distance: 0,
            late_violations: Vec::new(),
            mean_actions: Vec::new(),
            actions: Vec::new(),
            ticks: 0.0,
        };
        Round::new(sweeps, &weights.map(run))
    };
    let (close, dispersed) = ([99.0, 99.5, 100.0, 100.5], [60.0, 80.0, 100.0, 120.0]);
    assert!(matches!(
        round(400, close).evaluate(Some(&round(100, close))),
        EstimateOutcome::Within(_)
    ));
    assert_eq!(
        round(400, dispersed).evaluate(Some(&round(100, dispersed))),
        EstimateOutcome::Collapsed
    );
    // The runs agree, but shorter runs were far below them, so longer ones would be above.
    assert_eq!(round(400, close).evaluate(Some(&round(100, [0.0; 4]))), EstimateOutcome::Collapsed);
    assert_eq!(round(400, close).evaluate(None), EstimateOutcome::Collapsed);
}
