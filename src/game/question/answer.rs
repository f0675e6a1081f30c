//! The result of solving a question.

use super::Method;
use crate::game::Number;
use std::fmt::{self, Display};

/// What a search has found and proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// An equilibrium was found and verified exactly.
    Found,
    /// It is proved that no profile satisfies the question.
    None,
    /// The profile is proved optimal, or the count or list is complete.
    Optimal,
    /// The search stopped early, with the best result so far.
    Feasible,
    /// The search stopped early, without a result.
    Unknown,
}

impl Status {
    /// The status of an optimisation.
    pub(crate) fn from_outcome(has_found: bool, is_proved: bool) -> Self {
        match (has_found, is_proved) {
            (true, true) => Self::Optimal,
            (true, false) => Self::Feasible,
            (false, true) => Self::None,
            (false, false) => Self::Unknown,
        }
    }

    /// `Optimal` if all `parts` are proved, `Unknown` if none has found anything, and otherwise
    /// `Feasible`.
    pub(crate) fn from_parts(parts: impl Iterator<Item = Self>) -> Self {
        let statuses = parts.map(|status| if status.is_proved() { Self::Optimal } else { status });
        statuses.reduce(|a, b| if a == b { a } else { Self::Feasible }).unwrap_or(Self::Unknown)
    }

    /// Whether the result is final: `Found`, `None` or `Optimal`.
    pub fn is_proved(self) -> bool {
        matches!(self, Self::Found | Self::None | Self::Optimal)
    }

    /// The name in the command's output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Found => "found",
            Self::None => "none",
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Unknown => "unknown",
        }
    }
}

impl Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The answer to a [`Question`](super::Question).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// What was found and proved.
    pub status: Status,
    /// The best profile found: for each player, whether it invests.
    pub profile: Option<Vec<bool>>,
    /// The objective value of the profile. It is `None` without a profile, for
    /// [`Problem::Psne`](super::Problem::Psne), and for the minimum payoff of a game without players.
    pub value: Option<Number>,
    /// A proved bound on the optimum: an upper bound, or a lower one for regret, subsidy and worst
    /// equilibria.
    pub bound: Option<Number>,
    /// The methods that contributed to the answer.
    pub methods: Vec<Method>,
    /// The relative tolerance of the MILP solver, if the status or the bound depends on floating
    /// point.
    pub tolerance: Option<f64>,
    /// For a subsidy: the payments, in ascending order of player. They sum to the value.
    pub payments: Vec<Payment>,
    /// For a subsidy: the profile's sum of payoffs, without the payments.
    pub usw: Option<Number>,
    /// For a subsidy among the welfare optima, if no optimum was proved: the best profile so far.
    pub candidate: Option<Candidate>,
}

/// A profile that is not proved to maximise the sum of payoffs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// For each player, whether it invests.
    pub profile: Vec<bool>,
    /// Its sum of payoffs.
    pub usw: Number,
    /// An upper bound on the sum of payoffs of any profile.
    pub usw_bound: Number,
    /// The total payment that makes it an equilibrium.
    pub subsidy: Number,
}

/// The payment that keeps one player from deviating.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Payment {
    /// The index of the player.
    pub player: usize,
    /// Its gain from deviating, which is positive.
    pub amount: Number,
}

impl Answer {
    /// The answer of a search that has found and proved nothing.
    pub(crate) fn unknown() -> Self {
        let (status, methods) = (Status::Unknown, Vec::new());
        Self {
            status,
            profile: None,
            value: None,
            bound: None,
            methods,
            tolerance: None,
            payments: Vec::new(),
            usw: None,
            candidate: None,
        }
    }
}
