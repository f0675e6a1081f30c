//! Results that combine many searches or runs on one game.

pub mod compare;
pub mod dynamics;
pub(crate) mod explanation;
pub mod frontier;
pub mod report;
pub mod sweep;
pub mod target;
