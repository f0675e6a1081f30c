//! Formatting of questions, and parsing of the names of problems, methods and solvers.

use super::{Method, MilpSolver, Problem, Question};
use crate::runtime::error::{Error, Result, quoted};
use std::fmt::{self, Display};
use std::str::FromStr;

/// The problem and its objective, as in `usw: the least sum of payoffs among equilibria`.
impl Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let extreme = if self.worst { "least" } else { "greatest" };
        let among = if self.among_equilibria { " among equilibria" } else { "" };
        write!(f, "{}: ", self.problem)?;
        match self.problem {
            Problem::Psne => write!(f, "a pure Nash equilibrium"),
            Problem::Usw => write!(f, "the {extreme} sum of payoffs{among}"),
            Problem::Esw => write!(f, "the {extreme} minimum payoff{among}"),
            Problem::Investors => write!(f, "the {extreme} number of investors{among}"),
            Problem::Regret => write!(f, "the least maximum gain from switching"),
            Problem::Subsidy => {
                let profile = if self.among_optima { "a welfare optimum" } else { "a profile" };
                write!(f, "the least payments that make {profile} an equilibrium")
            }
        }
    }
}

impl FromStr for Problem {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_name("problem", name, Self::ALL, Self::name)
    }
}

impl Method {
    /// The methods that can be selected.
    pub(crate) fn offered() -> impl Iterator<Item = Self> + Clone {
        [Self::Auto].into_iter().chain(Self::NAMED)
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_name("method", name, Self::offered(), Self::name)
    }
}

impl MilpSolver {
    pub(crate) const ALL: [Self; 2] = [Self::Microlp, Self::Highs];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Microlp => "microlp",
            Self::Highs => "highs",
        }
    }
}

impl FromStr for MilpSolver {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_name("MILP solver", name, Self::ALL, Self::name)
    }
}

/// Finds the element of `values` whose name is `text`. The error lists all names.
pub(crate) fn by_name<T: Copy>(
    kind: &str,
    text: &str,
    values: impl IntoIterator<Item = T> + Clone,
    name: fn(T) -> &'static str,
) -> Result<T> {
    values.clone().into_iter().find(|&value| name(value) == text).ok_or_else(|| {
        let names = values.into_iter().map(name).collect::<Vec<_>>().join(", ");
        Error::input(format!("there is no {kind} {}; choose among {names}", quoted(text)))
    })
}
