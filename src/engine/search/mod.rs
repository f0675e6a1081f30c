//! The interface between `solve`, which selects engines, and the engines.
//!
//! An [`Engine`] selects its priority for a model, and reads and updates an [`Incumbent`] while it
//! runs. [`run_portfolio()`] time-slices several engines. The other types are data structures that
//! several engines share.

mod conflict_graph;
mod context;
mod engine;
mod incremental_profile;
mod incumbent;
mod maybe_complete;
mod node_queue;
mod outcome;
mod portfolio;
mod scaled_objective;
mod stall_detector;

pub(crate) use conflict_graph::ConflictGraph;
pub(crate) use context::Context;
pub(crate) use engine::{Engine, LOW_PRIORITY};
pub(crate) use incremental_profile::IncrementalProfile;
pub(crate) use incumbent::Incumbent;
pub(crate) use maybe_complete::MaybeComplete;
pub(crate) use node_queue::NodeQueue;
pub(crate) use outcome::{Outcome, Solution};
pub(crate) use portfolio::run_portfolio;
pub(crate) use scaled_objective::ScaledObjective;
pub(crate) use stall_detector::StallDetector;
