//! Proptest strategies for models. Each draws a list of players and then connects them, so that a
//! failure shrinks by removing players, variables of a factor and digits.

use crate::model::factors::{BigScore, FactorData, Model, ObjectiveKind, Role, Score, Variable};
use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// The most variables that a factor of [`models`] counts.
const MAX_COUNTED: usize = 8;

pub fn objective_kinds() -> [ObjectiveKind; 4] {
    [ObjectiveKind::Feasible, ObjectiveKind::Sum, ObjectiveKind::Least, ObjectiveKind::Greatest]
}

/// Numbers from a range so small that they are often equal.
pub fn small_numbers() -> impl Strategy<Value = i64> + Clone {
    -2..=2i64
}

/// Numbers whose sums have 17 digits, and often differ only in the last.
pub fn long() -> impl Strategy<Value = i64> + Clone {
    (small_numbers(), small_numbers()).prop_map(|(high, low)| high * 1_234_567_890_123_457 + low)
}

/// Numbers of 1 to 257 digits.
pub fn mixed() -> impl Strategy<Value = BigScore> + Clone {
    let number = |(size, digit): (u32, i64)| BigInt::from(10).pow(size.pow(4)) * digit;
    (0..5u32, small_numbers()).prop_map(number).prop_map(BigScore::from_big)
}

/// An entry, drawn before the model's percentage of forbidden entries.
#[derive(Clone, Debug)]
struct Entry<S> {
    /// From 0 to 99. The lowest are neutral and the highest forbidden.
    roll: u8,
    number: S,
}

impl<S: Score> Entry<S> {
    fn value(&self, objective_kind: ObjectiveKind, percent_forbidden: u8) -> S {
        match self.roll {
            roll if roll + percent_forbidden >= 100 => S::FORBIDDEN,
            roll if roll < 10 || objective_kind == ObjectiveKind::Feasible => {
                objective_kind.neutral()
            }
            _ => self.number.clone(),
        }
    }
}

/// Unstructured models with `sizes` variables and as many factors.
pub fn models<S: Score>(
    objective_kind: ObjectiveKind,
    sizes: Range<usize>,
    numbers: impl Strategy<Value = S> + Clone,
) -> impl Strategy<Value = Model<S>> {
    let entry = (0..100u8, numbers).prop_map(|(roll, number)| Entry { roll, number });
    let player = (
        [entry.clone(), entry.clone()],
        any::<bool>(),
        vec(any::<Index>(), 0..=MAX_COUNTED),
        vec(entry.clone(), 2 * (MAX_COUNTED + 1)),
        prop::bool::weighted(0.3),
    );
    (vec(player, sizes), entry, select(&[0, 5, 25][..])).prop_map(
        move |(players, constant, percent_forbidden)| {
            let mut model = Model {
                constant: constant.value(objective_kind, 1),
                ..Model::empty(objective_kind)
            };
            for ((unary, has_owner, picks, entries, is_increasing), player) in
                players.iter().zip(0..)
            {
                let unary = unary.each_ref().map(|entry| entry.value(objective_kind, 1));
                model.variables.push(Variable { player, entries: unary });
                let owner = has_owner.then_some(player);
                let picks = picks.iter().map(|pick| pick.index(players.len()) as u32);
                let counted: BTreeSet<_> = picks.filter(|&v| Some(v) != owner).collect();
                let entries = &entries[..(counted.len() + 1) << usize::from(*has_owner)];
                let mut entries: Vec<S> = entries
                    .iter()
                    .map(|entry| entry.value(objective_kind, percent_forbidden))
                    .collect();
                if *is_increasing {
                    entries.chunks_mut(counted.len() + 1).for_each(<[S]>::sort);
                }
                model.add_factor(Role::Player(player), owner, Vec::from_iter(counted), entries);
            }
            model
        },
    )
}

/// Sums like those of games on sparse networks: each factor counts a closed neighbourhood. If
/// `covers`, most are covering factors.
pub fn network_models(sizes: Range<usize>, covers: bool) -> impl Strategy<Value = Model<i64>> {
    let cover = (1..=4i64).prop_map(|prize| vec![0, prize]);
    let row = prop_oneof![5 * u32::from(covers) => cover, 1 => vec(small_numbers(), 12)];
    vec((vec(any::<Index>(), 0..=3), row, 0..4i64), sizes).prop_map(|players| {
        let mut neighbours: Vec<_> =
            (0..players.len() as u32).map(|v| BTreeSet::from([v])).collect();
        for (a, (picks, ..)) in players.iter().enumerate() {
            for b in picks.iter().map(|pick| pick.index(players.len())) {
                neighbours[a].insert(b as u32);
                neighbours[b].insert(a as u32);
            }
        }
        let mut model = Model::empty(ObjectiveKind::Sum);
        for (((_, row, cost), neighbours), player) in players.into_iter().zip(neighbours).zip(0..) {
            let entries = (0..=neighbours.len()).map(|k| row[k.min(row.len() - 1)]).collect();
            model.add_factor(Role::Player(player), None, Vec::from_iter(neighbours), entries);
            model.variables.push(Variable { player, entries: [0, -cost] });
        }
        model
    })
}

/// Sums of weighted factors, with `percent_forbidden` of their entries forbidden. Half of the models
/// have negative weights, and a third have weights of 13 digits. Some rows are convex.
pub fn weighted_models(
    sizes: Range<usize>,
    percent_forbidden: u8,
) -> impl Strategy<Value = Model<i64>> {
    let term = (any::<Index>(), 1..=6i128, 0..1000i128, prop::bool::weighted(0.3));
    let entries = vec((0..100u8, -9..=9i64), 12);
    let player =
        (vec(term, 0..=6), any::<bool>(), vec(0..20i128, 0..=5), entries, 0..3u8, -9..=9i64);
    let kind = (any::<bool>(), select(&[1, 1, 1_000_000_000_000i128][..]));
    (vec(player, sizes), kind).prop_map(move |(players, (is_signed, unit))| {
        let mut model = Model::empty(ObjectiveKind::Sum);
        for ((picks, has_owner, cuts, entries, shape, gain), player) in players.iter().zip(0..) {
            model.variables.push(Variable { player, entries: [0, *gain] });
            let owner = has_owner.then_some(player);
            let terms = picks.iter().map(|(pick, size, noise, is_negative)| {
                let sign = if is_signed && *is_negative { -1 } else { 1 };
                (pick.index(players.len()) as u32, sign * (size * unit + noise * (unit / 1001)))
            });
            let terms = BTreeMap::from_iter(terms.filter(|term| Some(term.0) != owner));
            let min_sum: i128 = terms.values().map(|&weight| weight.min(0)).sum();
            let cuts = match shape {
                0 => BTreeSet::from_iter(0..=36),
                _ => cuts.iter().copied().chain([0]).collect(),
            };
            let starts = Vec::from_iter(cuts.iter().map(|cut| min_sum + cut * unit));
            let entry = |row: usize, run: usize| match entries[(6 * row + run) % entries.len()] {
                _ if *shape == 0 => (run as i64 - entries[row].1).pow(2) / 4,
                (roll, _) if roll + percent_forbidden >= 100 => i64::FORBIDDEN,
                (_, number) => number,
            };
            model.add(
                Role::Player(player),
                FactorData::weighted(owner, Vec::from_iter(terms), &starts, entry),
            );
        }
        model
    })
}

/// Sums whose best scores differ by less than floating-point tolerances.
pub fn near_ties() -> impl Strategy<Value = Model<i64>> {
    let sums = prop_oneof![
        models(ObjectiveKind::Sum, 5..10, small_numbers()),
        network_models(5..12, true),
        network_models(5..12, false),
        super::stable_models(5..12),
    ];
    (sums, vec(0..10i64, 12), 20..40u32).prop_map(|(coarse, noise, bits)| {
        let scaled = |entry: &i64| if entry.is_forbidden() { *entry } else { entry << bits };
        let mut model = coarse.map(ObjectiveKind::Sum, scaled);
        for (variable, noise) in model.variables.iter_mut().zip(noise) {
            variable.entries[1] = variable.entries[1].plus(&noise);
        }
        model
    })
}

/// Sums on networks of small bandwidth, in which each factor increases linearly up to a cap.
pub fn banded_models(sizes: Range<usize>) -> impl Strategy<Value = Model<i64>> {
    const BAND: usize = 5;
    let player = (vec(1..=BAND, 0..=3), 1..=3usize, 1..=9i64, 1..=20i64);
    vec(player, sizes).prop_map(|players| {
        let mut neighbours: Vec<_> =
            (0..players.len() as u32).map(|v| BTreeSet::from([v])).collect();
        for (a, (distances, ..)) in players.iter().enumerate() {
            for b in distances.iter().filter_map(|&distance| a.checked_sub(distance)) {
                neighbours[a].insert(b as u32);
                neighbours[b].insert(a as u32);
            }
        }
        let mut model = Model::empty(ObjectiveKind::Sum);
        for (((_, cap, step, cost), neighbours), player) in
            players.into_iter().zip(neighbours).zip(0..)
        {
            let entries = (0..=neighbours.len()).map(|k| step * k.min(cap) as i64).collect();
            model.add_factor(Role::Player(player), None, Vec::from_iter(neighbours), entries);
            model.variables.push(Variable { player, entries: [0, -cost] });
        }
        model
    })
}
