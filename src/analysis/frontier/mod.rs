//! The optimal value as a function of the budget: the maximum number of investors.
//!
//! ```
//! use bnpg::frontier::Budgets;
//! use bnpg::{Game, Network, Options, Problem, Question};
//!
//! let path = Network::new("abcde".chars(), [(0, 1), (1, 2), (2, 3), (3, 4)])?;
//! let game = Game::uniform(path, "best-shot".parse()?, "0.5".parse()?)?;
//! let question = Question::new(Problem::Usw);
//! let frontier = bnpg::frontier(&game, &question, &Budgets::default(), &Options::default())?;
//! let values = frontier.points.iter().flat_map(|point| &point.value).map(ToString::to_string);
//! assert!(values.eq(["0", "2.5", "4"]));
//! # Ok::<(), bnpg::Error>(())
//! ```

mod points;
mod sweep;

pub use points::{Budgets, Frontier, Point};
#[cfg(any(test, feature = "cli"))]
pub(crate) use sweep::Sweep;
pub use sweep::frontier;
