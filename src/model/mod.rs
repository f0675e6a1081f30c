//! The integer model of a question, and its presolve, structure and encodings.

pub(crate) mod encode;
pub(crate) mod factors;
pub(crate) mod presolve;
pub(crate) mod structure;
