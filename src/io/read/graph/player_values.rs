//! The payoffs that one file states, for some or all of the players.

use crate::game::{Benefit, Number};
use crate::runtime::error::{Error, Result};
use std::collections::BTreeMap;

/// The two ways to state a player's payoffs.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    BenefitLessCost,
    ByAction,
}

#[derive(Default)]
pub struct Payoffs {
    pub costs: PlayerValues<Number>,
    pub benefits: PlayerValues<Benefit>,
    pub abstain: PlayerValues<Benefit>,
    pub invest: PlayerValues<Benefit>,
    pub own_weights: PlayerValues<Number>,
}

impl Payoffs {
    pub fn is_empty(&self) -> bool {
        self.costs.count() + self.benefits.count() + self.abstain.count() + self.invest.count() == 0
    }

    /// The form of which `player` has at least one of the two fields.
    pub fn form(&self, player: usize) -> Option<Form> {
        if self.abstain.has_entry(player) || self.invest.has_entry(player) {
            return Some(Form::ByAction);
        }
        (self.costs.has_entry(player) || self.benefits.has_entry(player))
            .then_some(Form::BenefitLessCost)
    }

    /// Whether each of the `players` has complete payoffs.
    pub fn are_complete(&self, players: usize) -> bool {
        (0..players).all(|v| {
            self.costs.has(v) && self.benefits.has(v) || self.abstain.has(v) && self.invest.has(v)
        })
    }

    pub fn check_errors(&self) -> Result<()> {
        let errors = [
            &self.costs.errors,
            &self.benefits.errors,
            &self.abstain.errors,
            &self.invest.errors,
            &self.own_weights.errors,
        ];
        errors.into_iter().flat_map(BTreeMap::values).next().cloned().map_or(Ok(()), Err)
    }

    /// Keeps the players for which `new_index` returns an index, and moves them to it.
    pub fn retain(&mut self, new_index: impl Fn(usize) -> Option<usize>) {
        self.costs.retain(&new_index);
        self.own_weights.retain(&new_index);
        for values in [&mut self.benefits, &mut self.abstain, &mut self.invest] {
            values.retain(&new_index);
        }
    }
}

/// An optional value for each player. An invalid one is an error only if it is used.
pub struct PlayerValues<T> {
    values: Vec<Option<T>>,
    pub errors: BTreeMap<usize, Error>,
}

impl<T> Default for PlayerValues<T> {
    fn default() -> Self {
        Self { values: Vec::new(), errors: BTreeMap::new() }
    }
}

impl<T: Clone> PlayerValues<T> {
    pub fn set(&mut self, player: usize, value: Result<Option<T>>) {
        match value {
            Ok(None) => {}
            Ok(value) => {
                self.values.resize(self.values.len().max(player + 1), None);
                self.values[player] = value;
            }
            Err(error) => _ = self.errors.insert(player, error),
        }
    }

    pub fn has(&self, player: usize) -> bool {
        self.get(player).is_some()
    }

    pub fn get(&self, player: usize) -> Option<&T> {
        self.values.get(player)?.as_ref()
    }

    pub fn take(&mut self, player: usize) -> Option<T> {
        self.values.get_mut(player)?.take()
    }

    /// Whether `player` has a value, valid or not.
    pub fn has_entry(&self, player: usize) -> bool {
        self.has(player) || self.errors.contains_key(&player)
    }

    pub fn count(&self) -> usize {
        self.values.iter().flatten().count() + self.errors.len()
    }

    pub fn retain(&mut self, new_index: impl Fn(usize) -> Option<usize>) {
        let Self { values, errors } = std::mem::take(self);
        let errors = errors.into_iter().map(|(player, error)| (player, Err(error)));
        for (player, value) in values.into_iter().map(Ok).enumerate().chain(errors) {
            if let Some(new_index) = new_index(player) {
                self.set(new_index, value);
            }
        }
    }
}
