//! A checksum of a game, embedded in an exported model and so in every solution of it.

use crate::game::{Game, Number};
use crate::model::encode::cnf::Literal;

/// Covers the players' ids, their order, the edges, their weights and the payoffs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Signature(u32);

impl Signature {
    /// The number of variables that it takes in a CNF.
    pub const BITS: usize = 32;
    pub const COLUMN_PREFIX: &str = "game_";
    /// Ends the column's name in a program whose objective is minus the value.
    pub const NEGATED_SUFFIX: &str = "_negated";

    pub fn from_game(game: &Game) -> Self {
        let (network, mut crc) = (game.network(), flate2::Crc::new());
        for player in 0..game.players() {
            let (id, neighbours) = (network.id(player), network.neighbour_indices(player));
            let numbers: Vec<Number> = if game.is_weighted() {
                let weights = network
                    .weighted_neighbours(player)
                    .map(|(_, weight)| weight)
                    .chain([game.own_weight(player)]);
                let knots = game.payoffs(player).knots(&game.own_weight(player)).0;
                let payoffs = [false, true].map(|invests| game.extreme_payoffs(player, invests));
                weights.chain(knots).chain(payoffs.concat()).collect()
            } else {
                game.payoffs(player).numbers(neighbours.len()).collect()
            };
            let numbers = numbers.iter().map(|n| n.to_f64().to_bits());
            let lengths = [id.len() as u64, neighbours.len() as u64].into_iter();
            let words = lengths.chain(neighbours.iter().map(|&v| v.into())).chain(numbers);
            crc.update(&words.flat_map(u64::to_le_bytes).chain(id.bytes()).collect::<Vec<_>>());
        }
        Self(crc.sum())
    }

    /// The name of a column that is fixed at 1.
    pub fn column(self) -> String {
        format!("{}{:08x}", Self::COLUMN_PREFIX, self.0)
    }

    /// Whether the sorted `true_variables` end with the signature's bits, after at least `players`
    /// variables.
    pub fn is_suffix_of(self, true_variables: &[Literal], players: usize) -> bool {
        let length = (u32::BITS - self.0.leading_zeros()) as usize;
        let last = true_variables.last().map_or(0, |&last| last as usize);
        last.checked_sub(length).filter(|&first_offset| first_offset >= players).is_some_and(
            |first_offset| {
                let ours = true_variables
                    .iter()
                    .copied()
                    .filter(|&variable| variable as usize > first_offset);
                ours.eq(self.literals(first_offset).filter(|&literal| literal > 0))
            },
        )
    }

    /// Unit clauses on the variables that follow the first `variables`.
    pub fn literals(self, variables: usize) -> impl Iterator<Item = Literal> {
        let sign = move |bit: usize| if self.0 >> bit & 1 == 1 { 1 } else { -1 };
        (0..Self::BITS).map(move |bit| (variables + 1 + bit) as Literal * sign(bit))
    }
}
