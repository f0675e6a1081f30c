use super::*;
use crate::engine::backbone::find_backbone;
use crate::engine::dp;
use crate::model::factors::{Model, ObjectiveKind, Role, Score, Variable};
use crate::runtime::random::Random;
use crate::runtime::{RunControl, Stopped, Technique};
use crate::testing::{for_all, models, small_numbers, solutions};
use diagram::Level;
use num_bigint::BigUint;
use proptest::prelude::*;
use std::collections::BTreeSet;

const UNLIMITED_WIDTH: Width = Width::Exact(usize::MAX);

fn enumerate_allowed(model: &Model<i64>) -> BTreeSet<Vec<bool>> {
    solutions(model).into_iter().map(|solution| solution.actions).collect()
}

fn count_investors(profile: &[bool]) -> usize {
    profile.iter().filter(|&&invests| invests).count()
}

/// All profiles in rank order. Asserts that a cursor visits the same set.
fn unrank_all(counts: &Counts, variables: usize) -> Vec<Vec<bool>> {
    let ranks = 0..u32::try_from(counts.total()).unwrap();
    let ranked = Vec::from_iter(ranks.map(|rank| counts.profile(rank.into(), variables)));
    let mut cursor = super::Cursor::new(counts, variables);
    cursor.restart(0..=variables);
    let visited =
        Vec::from_iter(std::iter::from_fn(|| cursor.advance().then(|| cursor.profile.clone())));
    assert_eq!(visited.len(), ranked.len());
    assert_eq!(BTreeSet::from_iter(&visited), BTreeSet::from_iter(&ranked));
    ranked
}

/// A feasible model and a planted solution. Each variable counts a few others within distance
/// `reach`, not always mutually, and the factors have every `RowPattern`.
fn generate_banded_model(size: usize, reach: u32, seed: u64) -> (Model<i64>, Vec<bool>) {
    let (mut random, mut model) = (Random::new(seed), Model::empty(ObjectiveKind::Feasible));
    let planted: Vec<_> = (0..size).map(|_| random.below(3) == 0).collect();
    let (shapes, flips) = (random.between(3, 6), random.below(2) == 0);
    for player in 0..size as u32 {
        model.variables.push(Variable { player, entries: [0; 2] });
        let near = player.saturating_sub(reach)..(player + reach + 1).min(size as u32);
        let counted: Vec<_> =
            near.filter(|&v| v != player && random.below(reach + 1) < 2).collect();
        let owner = Some(player).filter(|_| random.below(5) > 0);
        let count = counted.iter().filter(|&&v| planted[v as usize]).count();
        let mut entries = Vec::new();
        for action in [false, true].into_iter().take(1 + usize::from(owner.is_some())) {
            let (shape, level) = (random.below(shapes), random.below(3) as usize);
            let allows = |k: usize| match shape {
                0 | 1 => k > 0,
                2 => k == 0,
                3 => k >= level,
                4 => k != level,
                _ => random.below(2) == 0,
            };
            let mut row: Vec<_> = (0..=counted.len()).map(allows).collect();
            if flips && random.below(3) == 0 {
                row.reverse();
            }
            row[count] |= owner.is_none() || action == planted[player as usize];
            entries.extend(row.into_iter().map(|allows| if allows { 0 } else { i64::FORBIDDEN }));
        }
        model.add_factor(Role::Player(player), owner, counted, entries);
    }
    (model, planted)
}

fn count_by_dp(model: &Model<i64>) -> BigUint {
    let control = &RunControl::default();
    let plan = dp::Plan::search(model, dp::MAX_PLAN_WORK, u64::MAX, control).unwrap().unwrap();
    dp::count(model, &plan, u64::MAX, control).unwrap().unwrap()
}

/// A search along a random order, which produces splits of every kind.
fn create_shuffled_search(model: &Model<i64>, seed: u64) -> Search {
    let mut position: Vec<_> = (0..model.variables.len() as u32).collect();
    Random::new(seed).shuffle(&mut position);
    Search::from_positions(model, &position, &RunControl::default()).unwrap()
}

#[test]
fn diagram_profiles_and_marginals_match_brute_force() {
    let control = &RunControl::default();
    let shaped = (0..13usize, 1..5u32, any::<u64>())
        .prop_map(|(n, reach, seed)| generate_banded_model(n, reach, seed).0);
    let any_model = prop_oneof![shaped, models(ObjectiveKind::Feasible, 0..10, small_numbers())];
    for_all(
        1500,
        (any_model, any::<u64>(), prop::option::of((0..6usize, 0..9usize))),
        |(model, seed, range)| {
            let (size, range) =
                (model.variables.len(), range.map(|(min, extra)| min..=min + extra));
            let mut expected = enumerate_allowed(&model);
            expected.retain(|profile| {
                range.as_ref().is_none_or(|range| range.contains(&count_investors(profile)))
            });
            let searched =
                create_shuffled_search(&model, seed).diagram(UNLIMITED_WIDTH, 1, control).unwrap();
            let searched = searched.as_complete().unwrap();
            let listed =
                Diagram::from_profiles(enumerate_allowed(&model).into_iter().collect(), control)
                    .unwrap();
            for diagram in [searched, &listed] {
                let counts = Counts::new(diagram, range.clone(), Retain::All, control).unwrap();
                assert_eq!(counts.total(), expected.len().into());
                assert_eq!(BTreeSet::from_iter(unrank_all(&counts, size)), expected);
                let investing =
                    |v: usize| expected.iter().filter(|profile| profile[v]).count().into();
                assert_eq!(
                    counts.marginals(size, control).unwrap(),
                    Vec::from_iter((0..size).map(investing))
                );
            }
        },
    );
}

#[test]
fn long_models_agree_with_the_dp_through_frames_splits_and_annealing() {
    let (control, mut max_cases, mut max_bits) = (&RunControl::default(), 0, 0);
    for_all(250, (30..260usize, 1..6u32, any::<u64>()), |(size, reach, seed)| {
        let (mut model, _) = generate_banded_model(size, reach, seed);
        let (expected, mut search) = (count_by_dp(&model), Search::new(&model, control).unwrap());
        let plain =
            search.diagram(UNLIMITED_WIDTH, 1, &control.without([Technique::Subsumption])).unwrap();
        let plain = plain.as_complete().unwrap();
        assert_eq!(plain.count(control).unwrap(), expected);
        search.improve(3e5, control).unwrap();
        let diagram = search.diagram(UNLIMITED_WIDTH, 1, control).unwrap();
        let diagram = diagram.as_complete().unwrap();
        let counts = Counts::new(diagram, Some(0..=size), Retain::All, control).unwrap();
        assert_eq!(counts.total(), expected);
        let marginals = counts.marginals(size, control).unwrap();
        let invested: BigUint =
            counts.by_investors().map(|(investors, ways)| ways * investors).sum();
        assert_eq!(invested, marginals.iter().sum());
        assert!(!model.score(&counts.profile(&expected / 3u8, size)).is_forbidden());
        let variable = seed as usize % size;
        model.variables[variable].entries[0] = i64::FORBIDDEN;
        assert_eq!(marginals[variable], count_by_dp(&model));
        for level in &diagram.levels {
            let Level::Split { starts, .. } = level else { continue };
            max_cases = starts.windows(2).map(|span| span[1] - span[0]).fold(max_cases, u32::max);
        }
        max_bits = max_bits.max(expected.bits());
    });
    assert!(max_cases >= 6 && max_bits > 128, "{max_cases} cases, {max_bits} bits");
}

fn generate_mobility(size: usize, seed: u64) -> Vec<f32> {
    let mut random = Random::new(seed);
    (0..size).map(|_| random.fraction() as f32).collect()
}

#[test]
fn lower_bound_respects_a_budget_and_uses_its_slack() {
    let (control, mut gains) = (&RunControl::default(), 0);
    for_all(
        300,
        (4..15usize, any::<u64>(), [0..3usize, 0..3], 1..5usize),
        |(size, seed, [down, up], patch)| {
            let (model, witness) = generate_banded_model(size, 2, seed);
            let bound_within = |down: usize, up: usize| {
                let (mut model, own) = (model.clone(), count_investors(&witness));
                let entry =
                    |k: usize| if own <= k + down && k <= own + up { 0 } else { i64::FORBIDDEN };
                model.add_factor(
                    Role::WholeGame,
                    None,
                    (0..size as u32).collect(),
                    (0..=size).map(entry).collect(),
                );
                let bound = lower_bound(
                    &model,
                    &witness,
                    &generate_mobility(size, seed),
                    BoundLimits::new(4 * patch, 1),
                    control,
                )
                .unwrap();
                assert!(BigUint::ZERO < bound && bound <= enumerate_allowed(&model).len().into());
                bound
            };
            gains += usize::from(bound_within(down, up) > bound_within(0, 0));
        },
    );
    assert!(gains > 30, "slack raised {gains} bounds");
}

#[test]
fn bounds_hold_at_any_width_and_conditioning_is_exact() {
    let (control, mut strict, mut cuts) = (&RunControl::default(), [0; 3], 0);
    for_all(120, (2..60usize, 2..7u32, any::<u64>(), 1..20usize), |(size, reach, seed, width)| {
        let (model, witness) = generate_banded_model(size, reach, seed);
        let (expected, search) = (count_by_dp(&model), Search::new(&model, control).unwrap());
        let found = search.diagram(Width::Beam(width), 1, control).unwrap();
        let limits = BoundLimits::new(4 * width, 1 + size % 2);
        let (beam, is_exact) = (found.found_so_far(), found.as_complete().is_some());
        let bounds = [
            beam.count(control).unwrap(),
            lower_bound(&model, &witness, &generate_mobility(size, seed), limits, control).unwrap(),
            upper_bound(&model, limits, control).unwrap(),
        ];
        assert!(expected <= bound_by_leaders(&model));
        assert!(bounds[0] <= expected && (!is_exact || bounds[0] == expected));
        assert!(BigUint::ZERO < bounds[1] && bounds[1] <= expected && expected <= bounds[2]);
        let from_cut = beam.upper_bound(control).unwrap();
        cuts += usize::from(from_cut.is_some() && !is_exact);
        assert!(from_cut.is_none_or(|upper| expected <= upper));
        let exact = search
            .diagram(Width::Exact(width), 1, control)
            .map(|extent| extent.as_complete().is_some());
        assert_eq!(exact, if is_exact { Ok(true) } else { Err(Stopped::OutOfMemory) });
        assert_eq!(count_by_conditioning(&model, 1, control).unwrap(), expected);
        strict.iter_mut().zip(bounds).for_each(|(n, bound)| *n += usize::from(bound != expected));
    });
    assert!(strict.iter().all(|&cases| cases > 30), "{strict:?} bounds were not the count");
    assert!(cuts > 20, "{cuts} diagrams had a cut");
}

#[test]
fn bounds_hold_on_conflict_graphs_and_with_one_directed_edge() {
    let (control, mut nontrivial_count) = (&RunControl::default(), 0);
    for_all(300, (2..15u32, 2..6u32, any::<u64>(), 1..4usize), |(size, sparse, seed, width)| {
        let mut random = Random::new(seed);
        let pairs = (0..size).flat_map(|a| (0..a).map(move |b| (a, b)));
        let edges: Vec<_> =
            pairs.filter(|(a, b)| a - b == 1 || random.below(sparse) == 0).collect();
        let mut model = Model::empty(ObjectiveKind::Feasible);
        model.variables.extend((0..size).map(|player| Variable { player, entries: [0; 2] }));
        for player in 0..size {
            let is_adjacent =
                |&other: &u32| edges.contains(&(player.max(other), player.min(other)));
            let counted: Vec<_> = (0..size).filter(is_adjacent).collect();
            let allows = |invests| (0..=counted.len()).map(move |count| (count == 0) == invests);
            let entries = allows(false).chain(allows(true));
            let entries = entries.map(|allows| if allows { 0 } else { i64::FORBIDDEN }).collect();
            model.add_factor(Role::Player(player), Some(player), counted, entries);
        }
        let assert_bounds = |model: &Model<i64>| {
            let (all, limits) = (enumerate_allowed(model), BoundLimits::new(4 * width, 1));
            let lower = |witness: &Vec<bool>| {
                lower_bound(
                    model,
                    witness,
                    &generate_mobility(size as usize, seed),
                    limits,
                    control,
                )
                .unwrap()
            };
            assert!(all.iter().take(3).all(|witness| lower(witness) <= all.len().into()));
            assert!(upper_bound(model, limits, control).unwrap() >= all.len().into());
            assert!(bound_by_leaders(model) >= all.len().into());
        };
        assert_bounds(&model);
        nontrivial_count += usize::from(bound_by_leaders(&model).bits() <= size.into());
        // With one directed edge, the equilibria are no longer independent sets.
        let factor = &mut model.factors[0];
        let rows: Vec<_> = factor.rows().map(|row| &row[..row.len() - 1]).collect();
        factor.entries = rows.concat();
        factor.counted.pop();
        assert_bounds(&model);
    });
    assert_eq!(nontrivial_count, 300, "a graph with an edge must have a follower");
}

#[test]
fn diagram_is_independent_of_thread_count() {
    // Clauses over random variables, which leave a different state for almost every prefix.
    let (control, mut random) = (&RunControl::default(), Random::new(3));
    let (mut model, mut players) = (Model::empty(ObjectiveKind::Feasible), Vec::from_iter(0..32));
    model.variables.extend(players.iter().map(|&player| Variable { player, entries: [0; 2] }));
    for clause in 0..60 {
        random.shuffle(&mut players);
        let mut counted = players[..6].to_vec();
        counted.sort_unstable();
        let entries = [i64::FORBIDDEN, 0, 0, 0, 0, 0, 0].to_vec();
        model.add_factor(Role::Player(clause % 32), None, counted, entries);
    }
    let search = create_shuffled_search(&model, 0);
    let [sequential, parallel] =
        [1, 3].map(|threads| search.diagram(Width::Beam(14_000), threads, control).unwrap());
    assert_eq!(sequential.found_so_far().levels.iter().map(Level::states).max(), Some(14_000));
    assert!(sequential.found_so_far().levels == parallel.found_so_far().levels);
}

#[test]
fn a_backbone_is_shared_by_every_profile() {
    let mut found = 0;
    for_all(400, (1..13usize, 1..5u32, any::<u64>()), |(size, reach, seed)| {
        let (model, _) = generate_banded_model(size, reach, seed);
        let (profiles, shared) =
            (enumerate_allowed(&model), find_backbone(&model, &RunControl::default()));
        found += shared.len();
        for (variable, action) in shared {
            assert!(profiles.iter().all(|profile| profile[variable as usize] == action));
        }
    });
    assert!(found > 200, "{found} actions were found");
}
