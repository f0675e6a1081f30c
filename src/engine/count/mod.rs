//! Model counting by knowledge compilation: a cached search along an elimination tree.
//!
//! The search compiles all allowed profiles to a [`Diagram`], from which [`Counts`] computes their
//! number, the distribution of investors, the marginals and the profile of any rank.

mod automaton;
mod bits;
mod bounds;
mod compile;
mod count_table;
mod cursor;
mod diagram;
mod formula;
mod order;
mod passes;
mod search;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use bounds::{
    BoundLimits, bound_by_leaders, count_by_conditioning, lower_bound, product, upper_bound,
};
pub(crate) use compile::Width;
pub(crate) use cursor::Cursor;
pub(crate) use diagram::Diagram;
pub(crate) use passes::{Counts, Retain};
pub(crate) use search::Search;
