//! Best-response dynamics on the game itself, without a model.
//!
//! Many games with uniform payoffs converge in a few rounds, faster than their model could be
//! built. If a few players cycle, a random flip of a neighbour often breaks the cycle, as in
//! WalkSAT (Selman, Kautz and Cohen, 1994).

use crate::game::question::Filter;
use crate::game::{Exposure, Game};
use crate::runtime::random::Random;
use crate::runtime::{RunControl, Stopped};
use std::cmp::Ordering;
use std::collections::BTreeMap;

const MAX_ROUNDS: usize = 40;
/// From the all-abstain profile, the flips per round may grow for this many rounds.
const WARMUP_ROUNDS: usize = 2;
/// A player who needs to respond more often than this is assumed to be in a cycle.
const MAX_RESPONSES_BEFORE_NOISE: u8 = 2;
/// A cycle with more than one flip per this many players is not local, and ends the search.
const MIN_PLAYERS_PER_CYCLING_FLIP: usize = 100;

/// Which players respond first. An early investor deters its neighbours, so hubs lead to few
/// investors.
#[derive(Clone, Copy)]
pub(crate) enum FirstMovers {
    Any,
    /// Those with the most neighbours who also prefer to invest.
    Hubs,
    /// Those with the fewest such neighbours.
    Leaves,
}

impl FirstMovers {
    /// Lets them invest one at a time: the greedy rule for dominating sets and for independent
    /// sets.
    fn invest(
        self,
        game: &Game,
        is_forced: &[bool],
        profile: &mut [bool],
        exposure: &mut Exposure,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        let (network, players) = (game.network(), 0..game.players());
        let sign = match self {
            Self::Any => return Ok(()),
            Self::Hubs => -1,
            Self::Leaves => 1,
        };
        let mut is_candidate = Vec::from_iter(
            players.clone().map(|player| !is_forced[player] && exposure.preference(player).is_gt()),
        );
        let rank = |player| {
            sign * network.beneficiaries(player).filter(|&other| is_candidate[other]).count() as i32
        };
        let mut ranks = Vec::from_iter(players.clone().map(rank));
        // A bucket queue of the candidates by rank, with lazy deletion.
        let (mut queue, mut tries) = (BTreeMap::<i32, Vec<u32>>::new(), 0);
        players.for_each(|player| queue.entry(ranks[player]).or_default().push(player as u32));
        while let Some(mut first) = queue.first_entry() {
            tries += 1;
            control.check_periodically(tries)?;
            let Some(player) = first.get_mut().pop().map(|player| player as usize) else {
                first.remove();
                continue;
            };
            if !is_candidate[player] || ranks[player] != *first.key() {
                continue;
            }
            profile[player] = true;
            exposure.switch(player, true);
            for other in network.beneficiaries(player).chain([player]) {
                if is_candidate[other] && (other == player || exposure.preference(other).is_le()) {
                    is_candidate[other] = false;
                    for &neighbour in network
                        .neighbour_indices(other)
                        .iter()
                        .filter(|&&neighbour| is_candidate[neighbour as usize])
                    {
                        ranks[neighbour as usize] -= sign;
                        queue.entry(ranks[neighbour as usize]).or_default().push(neighbour);
                    }
                }
            }
        }
        Ok(())
    }
}

/// An equilibrium reached by best responses from the all-abstain profile, or `None` if they do not
/// converge. Only the forced players of `filter` are taken into account.
pub(crate) fn run_best_responses(
    game: &Game,
    filter: &Filter,
    first: FirstMovers,
    control: &RunControl,
) -> Option<Vec<bool>> {
    let (network, players) = (game.network(), game.players());
    let (mut profile, mut exposure) = (vec![false; players], Exposure::new(game));
    let is_forced = filter.stubborn(players);
    for &player in &filter.force_invest {
        if !std::mem::replace(&mut profile[player], true) {
            exposure.switch(player, true);
        }
    }
    first.invest(game, &is_forced, &mut profile, &mut exposure, control).ok()?;
    let (mut needs_check, mut response_counts) = (vec![true; players], vec![0u8; players]);
    let (mut previous_flip_count, mut random) = (usize::MAX, Random::new(0));
    for round in 0..MAX_ROUNDS {
        control.check().ok()?;
        let mut flip_count = 0;
        for player in 0..players {
            control.check_periodically(player).ok()?;
            let deviation = if profile[player] { Ordering::Less } else { Ordering::Greater };
            if !std::mem::take(&mut needs_check[player])
                || is_forced[player]
                || exposure.preference(player) != deviation
            {
                continue;
            }
            let (neighbours, mut flipped) = (network.neighbour_indices(player), player);
            response_counts[player] += 1;
            if response_counts[player] > MAX_RESPONSES_BEFORE_NOISE
                && !neighbours.is_empty()
                && random.below(2) == 0
            {
                flipped = Some(neighbours[random.position(neighbours)] as usize)
                    .filter(|&neighbour| !is_forced[neighbour])
                    .unwrap_or(player);
                needs_check[flipped] = true;
            }
            (profile[flipped], flip_count) = (!profile[flipped], flip_count + 1);
            exposure.switch(flipped, profile[flipped]);
            network.beneficiaries(flipped).for_each(|other| needs_check[other] = true);
        }
        if flip_count == 0 {
            return Some(profile);
        }
        let is_cycling = round >= WARMUP_ROUNDS && flip_count >= previous_flip_count;
        if is_cycling && MIN_PLAYERS_PER_CYCLING_FLIP * flip_count > players {
            return None;
        }
        previous_flip_count = flip_count;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Network;

    fn create_path_game(benefits: [&str; 3]) -> Game {
        let network = Network::new(["a", "b", "c"], [(0, 1), (1, 2)]).unwrap();
        let benefits = benefits.map(|benefit| benefit.parse().unwrap()).into();
        Game::new(network, benefits, vec!["0.2".parse().unwrap(); 3]).unwrap()
    }

    #[test]
    fn only_a_strict_gain_moves_a_player() {
        let game = create_path_game(["best-shot", "best-shot", "steps:0.1,0.3"]);
        assert_eq!(
            run_best_responses(&game, &Filter::default(), FirstMovers::Any, &RunControl::default()),
            Some(vec![true, false, false])
        );
    }

    #[test]
    fn the_first_movers_are_those_who_invest() {
        let (game, control) = (create_path_game(["best-shot"; 3]), &RunControl::default());
        assert_eq!(
            run_best_responses(&game, &Filter::default(), FirstMovers::Hubs, control),
            Some(vec![false, true, false])
        );
        assert_eq!(
            run_best_responses(&game, &Filter::default(), FirstMovers::Leaves, control),
            Some(vec![true, false, true])
        );
    }

    #[test]
    fn a_random_flip_breaks_a_local_cycle() {
        // Player 1 invests only next to an investor, and then player 0 abstains. The others are
        // indifferent, so only a random flip makes player 2 invest, which stabilises player 1.
        let benefits = ["best-shot", "steps:0,0,1,2"].into_iter().chain(["linear:slope=0.2"; 998]);
        let benefits = benefits.map(|benefit| benefit.parse().unwrap()).collect();
        let network =
            Network::new((0..1000).map(|index| index.to_string()), [(0, 1), (1, 2)]).unwrap();
        let game = Game::new(network, benefits, vec!["0.2".parse().unwrap(); 1000]).unwrap();
        assert_eq!(
            run_best_responses(&game, &Filter::default(), FirstMovers::Any, &RunControl::default())
                .unwrap()[..3],
            [false, true, true]
        );
    }

    #[test]
    fn a_cycle_of_responses_returns_none() {
        let game = create_path_game(["best-shot", "threshold:k=2", "steps:0"]);
        assert_eq!(
            run_best_responses(&game, &Filter::default(), FirstMovers::Any, &RunControl::default()),
            None
        );
    }
}
