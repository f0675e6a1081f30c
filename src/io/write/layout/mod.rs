//! Where to draw each player. The same network gets the same layout on every platform.
//!
//! Each component is laid out so that distances on the page follow distances in the network. Its
//! players are then pushed apart until none hides another, and the components are packed.

mod geometry;
mod spread;
mod stress;

pub(super) use geometry::{Layout, Point};

use crate::game::Network;
use crate::runtime::random::Random;
use crate::runtime::sort::SortByKeys;
use spread::{pack, rotate_to_fit, spread};
use stress::Stress;

/// Given positions are scaled so that their longer side is this times the square root of the player
/// count. Real positions cluster, so it is more than a grid needs.
const SIDE_PER_ROOT: f64 = 3.0;

impl Layout {
    /// `positions` in proportion, with y turned downwards.
    pub(super) fn from_positions(positions: &[Point]) -> Self {
        // Halves, whose differences cannot overflow.
        let Self { points, size } =
            Self::from_points(positions.iter().map(|[x, y]| [x / 2.0, -y / 2.0]).collect());
        let (longer, side) = (
            size[0].max(size[1]).max(f64::MIN_POSITIVE),
            SIDE_PER_ROOT * (points.len() as f64).sqrt(),
        );
        Self::from_points(
            points.iter().map(|point| point.map(|coordinate| coordinate / longer * side)).collect(),
        )
    }

    pub(super) fn from_network(network: &Network) -> Self {
        let components = components(network);
        let mut position = vec![0; network.players()];
        for members in &components {
            members.iter().enumerate().for_each(|(index, &player)| position[player] = index);
        }
        let lay_out = |members: &Vec<usize>| {
            let mut random = Random::new(0);
            let stress = Stress::new(network, members, &position);
            rotate_to_fit(&spread(stress.minimise(&mut random), &stress.edges(), &mut random))
        };
        let parts: Vec<Self> = components.iter().map(lay_out).collect();
        let mut points = vec![[0.0; 2]; network.players()];
        for ((members, part), [left, top]) in components.iter().zip(&parts).zip(pack(&parts)) {
            for (&player, [x, y]) in members.iter().zip(&part.points) {
                points[player] = [left + x, top + y];
            }
        }
        Self::from_points(points)
    }
}

/// The members of each component, the largest first.
fn components(network: &Network) -> Vec<Vec<usize>> {
    let mut sets = petgraph::unionfind::UnionFind::new(network.players());
    network.edges().for_each(|(a, b)| _ = sets.union(a, b));
    let mut components = vec![Vec::new(); network.players()];
    (0..network.players()).for_each(|player| components[sets.find_mut(player)].push(player));
    components.retain(|members| !members.is_empty());
    components.sort_by_keys(|members| (std::cmp::Reverse(members.len()), members[0]));
    components
}
