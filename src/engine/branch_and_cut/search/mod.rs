//! The search: separation rounds at the root, then branch and bound.

mod branching;
mod heuristics;
mod root;
mod tree;

use crate::runtime::RunControl;

#[derive(Clone, Copy)]
pub(super) struct MipSearch<'a> {
    pub threads: usize,
    /// Whether this search solves a RINS subproblem.
    pub is_nested: bool,
    pub control: &'a RunControl,
}
