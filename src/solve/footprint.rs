//! Estimates of the memory that a game and its model take before any search begins.

use crate::game::{Game, Network};
use crate::model::factors::{Model, Score};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::message;
use crate::runtime::shortage::describe_shortage;
use crate::runtime::{MemoryReservation, RunControl};

/// Approximate bytes per player, with its id and payoffs of a shared family.
const GAME_BYTES_PER_PLAYER: usize = 100;
/// Approximate bytes per edge endpoint.
const GAME_BYTES_PER_ARC: usize = 6;
/// The approximate bytes for a player's payoff, gain and output record in `check` and `dynamics`.
const ASSESSMENT_BYTES_PER_PLAYER: usize = 180;

pub(crate) fn game_bytes(game: &Game) -> usize {
    network_bytes(game.network()) + payoff_table_bytes(game)
}

/// The renumbered copy of the game takes this again, but shares the payoff tables.
fn network_bytes(network: &Network) -> usize {
    GAME_BYTES_PER_PLAYER * network.players() + GAME_BYTES_PER_ARC * count_arcs(network)
}

/// A payoff table that consecutive players share is counted once.
fn payoff_table_bytes(game: &Game) -> usize {
    let tables = |player| game.payoffs(player).tables().map(|table| table.unwrap_or_default());
    let unshared_bytes = |player: usize| {
        let previous = player.checked_sub(1).map(tables).unwrap_or_default();
        let pairs = tables(player).into_iter().zip(previous);
        pairs
            .filter(|(own, other)| !std::ptr::eq(*own, *other))
            .map(|pair| size_of_val(pair.0))
            .sum::<usize>()
    };
    (0..game.players()).map(unshared_bytes).sum()
}

/// The minimum for any question: the game, its copy, the model and the presolved model.
pub(crate) fn min_solve_bytes(game: &Game) -> usize {
    payoff_table_bytes(game) + min_solve_bytes_for_network(game.network())
}

/// As `min_solve_bytes`, without the payoffs.
pub(crate) fn min_solve_bytes_for_network(network: &Network) -> usize {
    2 * (network_bytes(network) + min_model_bytes(network))
}

/// The game, and an assessment of one profile with its working copies.
pub(crate) fn assessment_bytes(game: &Game) -> usize {
    game_bytes(game) + ASSESSMENT_BYTES_PER_PLAYER * game.players()
}

pub(super) fn min_model_bytes(network: &Network) -> usize {
    let (players, arcs) = (network.players(), count_arcs(network));
    Model::<i64>::bytes_for(players, arcs, arcs + 2 * players, size_of::<i64>())
}

/// The bytes that stay allocated once `model` is built.
pub(super) fn resident_bytes<S: Score>(game: &Game, model: &Model<S>) -> usize {
    game_bytes(game) + network_bytes(game.network()) + model.bytes()
}

fn count_arcs(network: &Network) -> usize {
    (0..network.players()).map(|player| network.degree(player)).sum()
}

/// Reserves `bytes` for work on `network`, or fails with [`memory_limit_error`].
pub(crate) fn reserve(
    network: &Network,
    bytes: usize,
    control: &RunControl,
) -> Result<MemoryReservation> {
    control.memory.reserve(bytes).map_err(|_| memory_limit_error(network, Some(bytes), 0, control))
}

/// The error for a game that needs `required` bytes, if known, of which it has `reserved` some.
pub(crate) fn memory_limit_error(
    network: &Network,
    required: Option<usize>,
    reserved: u64,
    control: &RunControl,
) -> Error {
    Error::unsupported(message!(
        "a game of {} players and {} edges needs {}",
        network.players(),
        network.edge_count(),
        describe_shortage(required.map(|bytes| bytes as f64), reserved, control)
    ))
}
