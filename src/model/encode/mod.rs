//! CNF, pseudo-Boolean and MILP encodings of a model, shared by the engines and the exporters.

pub(crate) mod cnf;
mod diagram;
pub(crate) mod linear;
