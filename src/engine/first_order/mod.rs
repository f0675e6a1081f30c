//! Branch and cut on a linear relaxation that a first-order method solves. It scales to millions of
//! variables, and to dense and weighted factors.
//!
//! The relaxation has a column for each action, and for the product of an owner's action with each
//! action that its factor counts. `runs` and `builder` turn a sum into that `program`, whose
//! nonlinear `terms` need no further columns. `pdhg` solves it approximately, `cuts` tighten it, and
//! `search` alternates the two. Floating point only proposes multipliers: every bound is evaluated
//! in integers.

mod builder;
mod cuts;
mod heuristics;
mod matrix;
mod pairs;
mod pdhg;
mod program;
mod runs;
mod search;
mod sliced;
mod terms;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use search::{Fixings, search};
