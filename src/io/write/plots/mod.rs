//! The `svg` methods of the results that are plots.

mod frontier;
mod sweep;
