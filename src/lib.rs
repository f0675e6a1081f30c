//! Exact answers for binary networked public goods games.
//!
//! Each player on a [`Network`] either invests or abstains; a *profile* is one such action for every
//! player. With `k` investors among itself and its neighbours, a player earns its [`Benefit`] `g(k)`,
//! minus its cost if it invests. [`solve`] finds a pure Nash equilibrium of such a [`Game`] or proves
//! that there is none, and finds profiles of optimal welfare.
//!
//! ```
//! use bnpg::{Game, Network, Options, Problem, Question, Status};
//!
//! let path = Network::new(["a", "b", "c"], [(0, 1), (1, 2)])?;
//! let game = Game::uniform(path, "best-shot".parse()?, "0.5".parse()?)?;
//! let answer = bnpg::solve(&game, &Question::new(Problem::Usw), &Options::default())?;
//! assert_eq!(answer.status, Status::Optimal);
//! assert_eq!(answer.value, Some("2.5".parse()?));
//! assert_eq!(answer.profile, Some(vec![false, true, false]));
//! # Ok::<(), bnpg::Error>(())
//! ```

mod analysis;
mod engine;
mod game;
mod io;
mod model;
mod runtime;
mod solve;
#[cfg(test)]
mod testing;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use analysis::compare::{compare, compare_counts};
pub use analysis::dynamics::dynamics;
pub use analysis::frontier::frontier;
pub use analysis::report::report;
pub use analysis::sweep::sweep;
pub use analysis::target::target;
pub use analysis::{compare, dynamics, frontier, report, sweep, target};
pub use game::check::{Assessment, Deviation, check, check_with};
pub use game::generate;
pub use game::question::{
    Answer, Breakdown, Candidate, Count, EliminationOrder, Estimate, EstimatedShare, Filter,
    Method, MilpSolver, Observer, Options, Payment, Problem, Progress, Question, Status,
};
pub use game::{Benefit, Game, Network, Number, Payoffs};
pub use io::{draw, evidence, export, json, read, write};
pub use model::structure::{Structure, classify};
pub use num_bigint::{BigInt, BigUint};
pub use runtime::error::{Error, ErrorKind, Result};
pub use runtime::{
    Interrupt, Statistics, TechniqueInfo, Usage, default_memory_limit, max_malloc_arena_count,
    message, techniques,
};
pub use solve::cases;
pub use solve::{
    Plan, Stage, count, count_with, list, plan, plan_for_network, sample, sample_approximately,
    solve,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
