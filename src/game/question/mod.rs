//! Questions about a game, the options of a search, and its results.

mod answer;
mod count;
mod estimate;
mod filter;
mod merge;
mod names;
mod options;
mod order;
mod progress;

pub use answer::{Answer, Candidate, Payment, Status};
pub use count::{Breakdown, Count};
pub use estimate::{Estimate, EstimatedShare};
pub use filter::Filter;
pub(crate) use merge::Bounds;
pub(crate) use names::by_name;
pub use options::{Method, MilpSolver, Options};
pub use order::EliminationOrder;
pub use progress::{Observer, Progress};

use crate::game::Game;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};
use std::fmt::{self, Display};

/// The objective of a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// Any pure Nash equilibrium: a profile in which no player gains strictly by switching alone.
    Psne,
    /// Maximise the sum of payoffs (utilitarian welfare).
    Usw,
    /// Maximise the minimum payoff (egalitarian welfare).
    Esw,
    /// Minimise the largest gain of any player from switching alone. It is 0 exactly at an
    /// equilibrium.
    Regret,
    /// Minimise the sum of the gains from switching alone. This is the cost of making a profile an
    /// equilibrium by paying each player who would switch its gain.
    Subsidy,
    /// Maximise the number of investors in an equilibrium. Needs [`Question::among_equilibria`].
    Investors,
}

impl Problem {
    pub(crate) const ALL: [Self; 6] =
        [Self::Psne, Self::Usw, Self::Esw, Self::Regret, Self::Subsidy, Self::Investors];
    /// The problems that are valid without `among_equilibria`.
    pub(crate) const PLAIN: [Self; 5] =
        [Self::Psne, Self::Usw, Self::Esw, Self::Regret, Self::Subsidy];

    /// Whether the objective is a sum over the players.
    pub(crate) fn is_sum(self) -> bool {
        matches!(self, Self::Usw | Self::Subsidy | Self::Investors)
    }

    /// Whether the objective depends on the payoff values, and not only on the best responses.
    pub(crate) fn needs_payoffs(self) -> bool {
        !matches!(self, Self::Psne | Self::Investors)
    }

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Psne => "psne",
            Self::Usw => "usw",
            Self::Esw => "esw",
            Self::Regret => "regret",
            Self::Subsidy => "subsidy",
            Self::Investors => "investors",
        }
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A [`Problem`], and the set of profiles over which it is solved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    /// The objective.
    pub problem: Problem,
    /// Consider only equilibria.
    pub among_equilibria: bool,
    /// Find the equilibrium of least welfare, or with the fewest investors. Needs `among_equilibria`.
    pub worst: bool,
    /// Consider only the profiles that maximise the sum of payoffs subject to the filter. Needs
    /// [`Problem::Subsidy`].
    pub among_optima: bool,
    /// Further constraints on the profiles.
    pub filter: Filter,
}

impl Question {
    /// `problem` over all profiles.
    pub fn new(problem: Problem) -> Self {
        Self {
            problem,
            among_equilibria: false,
            worst: false,
            among_optima: false,
            filter: Filter::default(),
        }
    }

    /// The question whose answers are the equilibria that pass `filter`.
    pub(crate) fn equilibria(filter: &Filter) -> Self {
        Self { filter: filter.clone(), ..Self::new(Problem::Psne) }
    }

    /// The question for the best, or the `worst`, equilibrium that passes `filter`.
    pub(crate) fn ranking(problem: Problem, worst: bool, filter: &Filter) -> Self {
        Self { among_equilibria: true, worst, filter: filter.clone(), ..Self::new(problem) }
    }

    pub(crate) fn needs_equilibrium(&self) -> bool {
        self.problem == Problem::Psne || self.among_equilibria
    }

    pub(crate) fn is_plain_sum(&self) -> bool {
        self.problem == Problem::Usw && !self.among_equilibria
    }

    pub(crate) fn minimises(&self) -> bool {
        self.worst || matches!(self.problem, Problem::Regret | Problem::Subsidy)
    }

    pub(crate) fn validate(&self, game: &Game) -> Result<()> {
        let (among, worst) = (Setting::AmongEquilibria, Setting::Worst);
        let ranks = matches!(self.problem, Problem::Usw | Problem::Esw | Problem::Investors);
        if (self.among_equilibria || self.worst) && !ranks {
            return Err(Error::input(message!(
                "{} and {} rank equilibria; use {} or esw, or investors",
                among,
                worst,
                Setting::Problem.with_text("usw")
            )));
        }
        if self.problem == Problem::Investors && !self.among_equilibria {
            return Err(Error::input(message!("investors ranks the equilibria; add {}", among)));
        }
        if self.among_optima && self.problem != Problem::Subsidy {
            return Err(Error::input(message!(
                "{} seeks the welfare optimum that is cheapest to make stable; use {}",
                Setting::AmongOptima,
                Setting::Problem.with_text("subsidy")
            )));
        }
        if self.worst && !self.among_equilibria {
            return Err(Error::input(message!(
                "{} seeks the worst equilibrium; add {}",
                worst,
                among
            )));
        }
        self.filter.validate(game)
    }
}
