//! The solvers. All but `brute` see only a factor model. Those that can run in a portfolio
//! implement [`Engine`](crate::engine::search::Engine).

pub(crate) mod backbone;
pub(crate) mod branch_and_cut;
pub(crate) mod brute;
pub(crate) mod count;
pub(crate) mod dp;
pub(crate) mod few_investors;
pub(crate) mod first_order;
pub(crate) mod lagrangian;
pub(crate) mod local;
pub(crate) mod lookahead;
pub(crate) mod maxsat;
pub(crate) mod milp;
pub(crate) mod quadratic_bound;
pub(crate) mod sampler;
pub(crate) mod sat;
pub(crate) mod search;

mod cdcl;
mod node_dp;
mod simplex;
