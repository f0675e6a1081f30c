//! The welfare optimum, the best and worst equilibria and the number of equilibria, as functions of a
//! cost that all players share.
//!
//! ```
//! use bnpg::sweep::Costs;
//! use bnpg::{Filter, Game, Network, Options};
//!
//! let game = Game::uniform(Network::new(["a", "b"], [(0, 1)])?, "best-shot".parse()?, 0.into())?;
//! let costs = Costs::new("0.5".parse()?, 3.into());
//! let sweep = bnpg::sweep(&game, &costs, &Filter::default(), &Options::default())?;
//! // Nobody wants to invest beyond a cost of 1, and nobody should beyond 2.
//! let points = sweep.pieces.iter().filter(|piece| piece.from == piece.to);
//! assert!(points.map(|piece| piece.from.to_string()).eq(["0.5", "1", "2", "3"]));
//! # Ok::<(), bnpg::Error>(())
//! ```

mod envelope;
mod pieces;
mod regime;
mod search;

pub use pieces::{Costs, Extreme, Line, Piece, Sweep};
pub use search::sweep;
