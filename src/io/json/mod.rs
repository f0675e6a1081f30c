//! Results as the JSON that the command prints, less its `game` and its total `seconds`.
//!
//! Each function returns a record for `serde_json` to write. Players appear by their ids, and a
//! number appears twice: as a JSON number of up to 40 digits, and as exact text in `NAME_exact`.
//! A function panics if it is given a result with the network of another game.
//!
//! ```
//! use bnpg::{Game, Network, Options, Problem, Question};
//!
//! let game = Game::uniform(Network::new(["a"], [])?, "best-shot".parse()?, "1/3".parse()?)?;
//! let question = Question::new(Problem::Usw);
//! let answer = bnpg::solve(&game, &question, &Options::default())?;
//! let json = serde_json::to_value(bnpg::json::answer(game.network(), &question, &answer))?;
//! assert_eq!(json["value_exact"], "2/3");
//! assert_eq!(json["investors"][0], "a");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod answer;
mod assessment;
mod claim;
mod classification;
mod comparison;
mod count;
pub(crate) mod dynamics;
mod fields;
pub(crate) mod frontier;
mod parse;
pub(crate) mod report;
mod sweep;
pub(crate) mod target;

pub use answer::{answer, profile};
pub use assessment::assessment;
pub use claim::Claim;
pub use classification::classification;
pub use comparison::comparison;
pub use count::count;
pub use dynamics::dynamics;
pub use frontier::frontier;
pub use parse::{read_answer, read_count};
pub use report::report;
pub use sweep::sweep;
pub use target::target;
