//! Instance generators: random networks, weights and payoffs, and hardness reductions.
//!
//! A seed gives the same game on every platform, and the same as `bnpg generate`.
//!
//! ```
//! use bnpg::generate::{Payoffs, Shape};
//!
//! let network = Shape::BarabasiAlbert { players: 128, attach: 2 }.network(7)?;
//! let game = Payoffs::Mixed.game(network, 7)?;
//! assert_eq!(game.players(), 128);
//! # Ok::<(), bnpg::Error>(())
//! ```

mod networks;
mod payoffs;
mod random_graphs;
mod reductions;
mod weights;

pub use networks::Shape;
pub use payoffs::Payoffs;
pub use reductions::{Reduction, reduce_clique, reduce_domination, reduce_regular};
pub use weights::weights;
