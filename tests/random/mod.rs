//! Strategies for games and questions, rich in ties, twins, hubs and separate parts.
//!
//! A game is drawn as a list of players, each with its own random numbers, and its edges are built
//! afterwards. So a failure shrinks by dropping players and edges, and prints as a game file.

mod games;
mod networks;
#[path = "../../src/testing/property.rs"]
mod property;
mod questions;
mod weighted;

pub use games::{
    Sample, any_shape, capped_games, extended_games, games, games_of_numbers, small_games,
};
pub use networks::Shape;
pub use property::for_all;
pub use questions::{Among, FilterTemplate, KINDS, QuestionTemplate, filters, questions};
pub use weighted::{Families, scaled_games, weighted_games};

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

/// `count` values, the same on every run, for a test that hands them to another program in a batch.
pub fn batch<S: Strategy>(count: usize, values: S) -> impl Iterator<Item = S::Value> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(move |_| values.new_tree(&mut runner).unwrap().current())
}
