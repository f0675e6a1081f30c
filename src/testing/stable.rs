//! Sums over the equilibria of games of strategic substitutes.

use crate::model::factors::{Model, ObjectiveKind, Role, Score, Variable};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use std::collections::BTreeSet;
use std::ops::Range;

/// Each player invests if and only if fewer neighbours than its capacity do. In most models all
/// capacities are 1 and all edges undirected, so the feasible profiles are maximal independent sets.
pub fn stable_models(sizes: Range<usize>) -> impl Strategy<Value = Model<i64>> {
    let edge = (any::<Index>(), 0..20u8);
    let player = (vec(edge, 0..=4), 0..6usize, 0..=6i64);
    let kind = (select(&[1, 1, 2, 3][..]), select(&[0, 0, 0, 3][..]), select(&[1, 2, 7][..]));
    (vec(player, sizes), kind, -1..=1i64).prop_map(|(players, kind, sign)| {
        let (max_capacity, directed_rate, prices) = kind;
        let mut neighbours = vec![BTreeSet::new(); players.len()];
        for (a, (edges, ..)) in players.iter().enumerate() {
            for (b, roll) in edges.iter().map(|(b, roll)| (b.index(players.len()), *roll)) {
                neighbours[a].extend((a != b).then_some(b as u32));
                neighbours[b].extend((a != b && roll >= directed_rate).then_some(a as u32));
            }
        }
        let mut model = Model::empty(ObjectiveKind::Sum);
        for (((_, capacity, price), neighbours), player) in
            players.into_iter().zip(neighbours).zip(0..)
        {
            let capacity = 1 + capacity % max_capacity;
            let entry = |invests: bool, count: usize| match invests == (count < capacity) {
                true => sign * 3 * (count + usize::from(invests)).min(capacity) as i64,
                false => i64::FORBIDDEN,
            };
            let counts = 0..=neighbours.len();
            let rows = [false, true].map(|invests| counts.clone().map(move |k| entry(invests, k)));
            let entries = rows.into_iter().flatten().collect();
            model.add_factor(
                Role::Player(player),
                Some(player),
                Vec::from_iter(neighbours),
                entries,
            );
            let gain = if sign == 0 { price - 3 } else { -sign * (1 + price % prices) };
            model.variables.push(Variable { player, entries: [0, gain] });
        }
        model
    })
}
