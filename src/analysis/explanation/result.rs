//! The result of an explanation, and the state of each factor during the search.

use crate::game::question::Status;

/// A set of players who cannot all play a best response at once.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// `None` if there is no equilibrium, `Found` if there is one, `Unknown` if time ran out first.
    pub status: Status,
    /// With status `None`: in every profile that passes the filter, one of these players would
    /// deviate. The list is then empty only if no profile passes the filter.
    pub players: Vec<usize>,
    /// Whether the set is proved minimal: without any one player, the others can all play a best
    /// response. It is false if time ran out first.
    pub minimal: bool,
}

/// Whether a factor belongs to the minimal unsatisfiable subset.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Membership {
    Filter,
    Undecided,
    Needed,
    Dropped,
}
