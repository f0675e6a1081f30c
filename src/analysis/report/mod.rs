//! A summary of a game: its structure, equilibria, welfare optima, and prices of anarchy and
//! stability.

mod findings;
mod price;
mod survey;

pub use findings::{Part, Report, Welfare};
pub use price::{Known, Price};
#[cfg(any(test, feature = "cli"))]
pub(crate) use survey::Survey;
pub use survey::report;
