//! A tree decomposition, given as an elimination order.

use crate::runtime::error::{Error, Result};

/// A permutation of the players that defines a tree decomposition. Eliminating a player makes its
/// remaining neighbours a clique, and the player and these neighbours form a bag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EliminationOrder(pub(crate) Vec<u32>);

impl EliminationOrder {
    /// Fails unless `players` is a permutation of `0..players.len()`.
    pub fn new(players: &[usize]) -> Result<Self> {
        let mut is_listed = vec![false; players.len()];
        for &player in players {
            if is_listed.get_mut(player).is_none_or(|listed| std::mem::replace(listed, true)) {
                return Err(Error::input(format!(
                    "player {player} is out of range or repeated in the elimination order; list each of the \
                     players 0 to {} once",
                    players.len() - 1
                )));
            }
        }
        Ok(Self(players.iter().map(|&player| player as u32).collect()))
    }

    /// The players in the order of their elimination.
    pub fn players(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.0.iter().map(|&player| player as usize)
    }

    /// Fails unless the order has `players` elements.
    pub(crate) fn validate(&self, players: usize) -> Result<()> {
        match self.0.len() {
            listed if listed == players => Ok(()),
            listed => Err(Error::input(format!(
                "the elimination order has {listed} players and the network has {players}; give \
                 an order of this network"
            ))),
        }
    }
}
