//! Random weights on the edges of a network.

use crate::game::{Network, Number};
use crate::runtime::error::{Error, Result};
use crate::runtime::random::Random;
use std::ops::RangeInclusive;

/// Copies `network` with each edge weight drawn uniformly from the nonzero integers in `range`.
pub fn weights(network: &Network, range: RangeInclusive<i32>, seed: u64) -> Result<Network> {
    let (low, high) = (i64::from(*range.start()), i64::from(*range.end()));
    let choices = high - low + i64::from(!range.contains(&0));
    if choices < 1 {
        return Err(Error::input(format!(
            "from {low} to {high} there is no weight but 0; give the lower end first, as in 1 to 10"
        )));
    }
    let mut random = Random::new(seed).stream(2);
    let mut draw = || {
        let drawn = low + i64::from(random.below(choices as u32));
        Number::from(drawn + i64::from(low <= 0 && drawn >= 0))
    };
    let edges = network.edges().map(|(a, b)| (a, b, draw()));
    Network::with_weights(network.ids().map(String::from).collect(), edges, network.is_directed())
}
