//! From a question to a verified result.
//!
//! `optimize` finds one best profile, `count` counts, lists and samples equilibria, and `cases` splits
//! a question for distributed solving. The other modules are shared by these three.

pub mod cases;
mod count;
mod cutoff;
pub(crate) mod footprint;
mod optimize;
mod renumbering;
mod requirements;
mod run;
#[cfg(test)]
mod tests;

pub use count::list::list;
pub use count::sample::{sample, sample_approximately};
pub use count::{count, count_with};
pub(crate) use optimize::{PartialAnswer, minimise_deviators, solve_and_publish};
pub use optimize::{Plan, Stage, plan, plan_for_network, solve};
