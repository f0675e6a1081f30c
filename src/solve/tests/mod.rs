//! Tests of limits. Time is counted in termination checks, so no test depends on the clock.

mod bottlenecks;
mod phases;
mod refined;
mod scouting;
mod stopped;
mod unproved;
