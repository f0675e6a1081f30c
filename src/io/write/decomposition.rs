//! The tree decomposition of an elimination order, as a PACE `.td` file.

use super::unwritable;
use crate::game::Network;
use crate::game::question::EliminationOrder;
use std::io::{self, Write};

/// Writes the decomposition that eliminates the players in `order`, as a PACE `.td` file.
///
/// Bag `i` holds the `i`th player eliminated and its neighbours at that moment. Players are
/// numbered from 1 in the network's order.
pub fn decomposition(
    mut w: impl Write,
    network: &Network,
    order: &EliminationOrder,
) -> io::Result<()> {
    order.validate(network.players()).map_err(unwritable)?;
    let order = &order.0;
    let later = later_neighbours(&network.undirected(), order);
    let largest = later.iter().map(|steps| steps.len() + 1).max().unwrap_or(0);
    writeln!(w, "s td {} {largest} {}", order.len(), network.players())?;
    for (step, steps) in later.iter().enumerate() {
        write!(w, "b {} {}", step + 1, order[step] + 1)?;
        steps.iter().try_for_each(|&other| write!(w, " {}", order[other as usize] + 1))?;
        writeln!(w)?;
    }
    // The format wants one tree, so the last bag of each component is a child of the very last bag.
    let last = order.len().saturating_sub(1);
    for (step, steps) in later[..last].iter().enumerate() {
        let parent = steps.first().map_or(last, |&next| next as usize);
        writeln!(w, "{} {}", step + 1, parent + 1)?;
    }
    Ok(())
}

/// For each step, the sorted steps at which that player's remaining neighbours are eliminated.
fn later_neighbours(network: &Network, order: &[u32]) -> Vec<Vec<u32>> {
    let mut step_of = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&player, step)| step_of[player as usize] = step);
    let mut later = vec![Vec::new(); order.len()];
    for (step, &player) in order.iter().enumerate() {
        let mut steps = std::mem::take(&mut later[step]);
        let neighbours = network.neighbours(player as usize).map(|v| step_of[v]);
        steps.extend(neighbours.filter(|&other| other as usize > step));
        steps.sort_unstable();
        steps.dedup();
        // The neighbours become a clique; the first of them to be eliminated inherits the others.
        if let Some((&next, rest)) = steps.split_first() {
            later[next as usize].extend(rest);
        }
        later[step] = steps;
    }
    later
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write_to_string(network: &Network, order: &[u32]) -> String {
        let mut bytes = Vec::new();
        decomposition(&mut bytes, network, &EliminationOrder(order.to_vec())).unwrap();
        String::from_utf8(bytes).unwrap().replace('\n', "|")
    }

    #[test]
    fn a_cycle_gains_a_chord_and_a_lone_player_joins_the_tree() {
        let network = Network::new("abcde".chars(), [(0, 1), (1, 2), (2, 3), (3, 0)]).unwrap();
        assert_eq!(
            write_to_string(&network, &[4, 0, 1, 2, 3]),
            "s td 5 3 5|b 1 5|b 2 1 2 4|b 3 2 3 4|b 4 3 4|b 5 4|1 5|2 3|3 4|4 5|"
        );
    }

    #[test]
    fn no_players_need_no_bags() {
        assert_eq!(write_to_string(&Network::new("".chars(), []).unwrap(), &[]), "s td 0 0 0|");
    }
}
