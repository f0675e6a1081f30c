//! Renumbers the players in depth-first order for cache locality, which more than halves the time
//! at a million players. `map_*` converts to the new indices, and `restore` back.

use crate::game::Game;
use crate::game::question::{Filter, Question};
use crate::model::structure::{depth_first, positions};

pub(super) struct Renumbering {
    pub game: Game,
    /// The new index of each original player.
    position: Vec<u32>,
}

impl Renumbering {
    pub fn new(original: &Game) -> Self {
        let order =
            depth_first(original.players(), |player| original.network().neighbour_indices(player));
        let position = positions(&order);
        Self { game: original.renumbered(&order, &position), position }
    }

    pub fn map_filter(&self, filter: &Filter) -> Filter {
        let mapped =
            |players: &[usize]| players.iter().map(|&p| self.position[p] as usize).collect();
        Filter {
            invest: mapped(&filter.invest),
            abstain: mapped(&filter.abstain),
            force_invest: mapped(&filter.force_invest),
            force_abstain: mapped(&filter.force_abstain),
            ..*filter
        }
    }

    pub fn map_question(&self, question: &Question) -> Question {
        Question { filter: self.map_filter(&question.filter), ..*question }
    }

    pub fn map_order(&self, players: &[u32]) -> Vec<u32> {
        players.iter().map(|&player| self.position[player as usize]).collect()
    }

    /// An original `profile` under the new indices.
    pub fn map_profile(&self, profile: &[bool]) -> Vec<bool> {
        let mut mapped = vec![false; profile.len()];
        self.position
            .iter()
            .zip(profile)
            .for_each(|(&index, &action)| mapped[index as usize] = action);
        mapped
    }

    /// As `restore`, without a new allocation.
    pub fn restore_into(&self, profile: &[bool], restored: &mut [bool]) {
        restored
            .iter_mut()
            .zip(&self.position)
            .for_each(|(action, &index)| *action = profile[index as usize]);
    }

    /// Permutes per-player `values`, such as a profile, back to the original indices.
    pub fn restore<T: Clone>(&self, values: &[T]) -> Vec<T> {
        self.position.iter().map(|&index| values[index as usize].clone()).collect()
    }
}
