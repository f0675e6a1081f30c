//! Selects the players to branch on. Presolve only guides the choice, and never drops a case.

use crate::game::Game;
use crate::game::question::Question;
use crate::model::factors::{AnyModel, Model, Score};
use crate::model::presolve::{PresolveLevel, simplify};
use crate::runtime::{RunControl, Stopped};
use std::collections::BinaryHeap;

/// A partial assignment: players with their fixed actions.
type Cube = Vec<(usize, bool)>;

/// At most `max_cubes` cubes that partition the profiles, the one with the largest residual model
/// first.
pub(super) fn generate_cubes(
    game: &Game,
    question: &Question,
    max_cubes: usize,
    control: &RunControl,
) -> Vec<Cube> {
    // An equilibrium question may be a count, which cannot drop profiles by dominance.
    let level = if question.needs_equilibrium() {
        PresolveLevel::AllProfiles
    } else {
        PresolveLevel::AnOptimum
    };
    let cubes = AnyModel::new(game, question, control).and_then(|scaled| match scaled {
        AnyModel::I64(scaled) => split_leaves(&scaled.model, level, max_cubes, control),
        AnyModel::I128(scaled) => split_leaves(&scaled.model, level, max_cubes, control),
        AnyModel::Big(scaled) => split_leaves(&scaled.model, level, max_cubes, control),
    });
    cubes.unwrap_or_else(|_| vec![Cube::new()])
}

/// Repeatedly splits the hardest leaf, so that the tree is deep where fixing simplifies little.
fn split_leaves<S: Score>(
    model: &Model<S>,
    level: PresolveLevel,
    max_cubes: usize,
    control: &RunControl,
) -> Result<Vec<Cube>, Stopped> {
    let mut leaves = BinaryHeap::from([Leaf::new(model, Cube::new(), level, control)?]);
    while leaves.len() < max_cubes
        && let Some(Leaf { pivot: Some(pivot), cube, .. }) = leaves.peek()
    {
        let child =
            |invests| Leaf::new(model, [&cube[..], &[(*pivot, invests)]].concat(), level, control);
        let (Ok(abstains), Ok(invests)) = (child(false), child(true)) else { break };
        leaves.pop();
        leaves.extend([abstains, invests]);
    }
    Ok(leaves.into_sorted_vec().into_iter().rev().map(|leaf| leaf.cube).collect())
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Leaf {
    /// The arcs of the largest component after presolve. Unlike its number of players, this falls
    /// steeply when an action removes whole factors.
    size: usize,
    /// The player of that component to branch on.
    pivot: Option<usize>,
    cube: Cube,
}

impl Leaf {
    fn new<S: Score>(
        model: &Model<S>,
        cube: Cube,
        level: PresolveLevel,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let given: Vec<_> =
            cube.iter().map(|&(player, invests)| (player as u32, invests)).collect();
        let reduction = simplify(model, &given, level, control)?;
        let largest = reduction.parts.last().map(|part| &part.model);
        let size = largest.map_or(0, Model::arcs);
        Ok(Self { size, pivot: largest.and_then(select_pivot), cube })
    }
}

/// The player in the most and the shortest factors, after Jeroslow and Wang (1990). Fixing a player
/// shortens its factors, so the next pivot tends to be nearby, where the two propagate more.
fn select_pivot<S>(part: &Model<S>) -> Option<usize> {
    let mut scores = vec![0.0; part.variables.len()];
    for factor in &part.factors {
        let length = factor.scope().count() as f64;
        factor.scope().for_each(|v| scores[v as usize] += 1.0 / (length * length));
    }
    let best = (0..scores.len()).max_by(|&a, &b| f64::total_cmp(&scores[a], &scores[b]))?;
    Some(part.variables[best].player as usize)
}
