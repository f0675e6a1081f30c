//! Clique factors: at most one variable in a clique of the conflict graph is 1. They are redundant,
//! but tighten the dual bound.

use crate::engine::lagrangian::tuning::dual as tuning;
use crate::engine::search::ConflictGraph;
use crate::model::factors::{Model, Role, Score};
use crate::runtime::{RunControl, Stopped};
use rustc_hash::FxHashSet;

/// Adds a factor for each of some large cliques that cover the conflicts.
pub(crate) fn add_cliques<S: Score>(
    model: &mut Model<S>,
    control: &RunControl,
) -> Result<(), Stopped> {
    let (conflicts, mut covered) = (ConflictGraph::from_model(model, 1).0, FxHashSet::default());
    let mut reservation = control.memory.reserve(0)?;
    for a in 0..model.variables.len() as u32 {
        for &b in conflicts.neighbours(a) {
            if a > b || covered.contains(&[a, b]) {
                continue;
            }
            reservation.resize(tuning::BYTES_PER_COVERED_PAIR * covered.len())?;
            let clique = grow_clique_from_edge([a, b], &conflicts, control)?;
            if clique.len() > 2 {
                for (position, &last) in clique.iter().enumerate() {
                    covered.extend(clique[..position].iter().map(|&first| [first, last]));
                }
                let entry = |count| if count <= 1 { S::ZERO } else { S::FORBIDDEN };
                let entries = (0..=clique.len()).map(entry).collect();
                model.add_factor(Role::Derived, None, clique, entries);
            }
        }
    }
    Ok(())
}

/// A maximal clique that contains `pair`, sorted. Each next member is the one that leaves the most
/// candidates.
fn grow_clique_from_edge(
    mut pair: [u32; 2],
    conflicts: &ConflictGraph,
    control: &RunControl,
) -> Result<Vec<u32>, Stopped> {
    if conflicts.neighbours(pair[0]).len() > conflicts.neighbours(pair[1]).len() {
        pair.reverse();
    }
    let mut edge_test_count = 0;
    let mut clique = conflicts.grow_clique(
        pair[0],
        conflicts.neighbours(pair[0]).to_vec(),
        |members, remaining| {
            let compared = &remaining[..remaining.len().min(tuning::CLIQUE_CANDIDATES)];
            if members.len() == 1 {
                edge_test_count += remaining.len();
                return Some(pair[1]);
            }
            edge_test_count += compared.len() * remaining.len();
            let common_neighbours = |by: &u32| {
                remaining.iter().filter(|&&other| conflicts.has_edge(*by, other)).count()
            };
            compared.iter().copied().max_by_key(common_neighbours)
        },
    );
    clique.sort_unstable();
    control.add_ticks(tuning::TICKS_PER_EDGE_TEST * edge_test_count).map(|()| clique)
}
