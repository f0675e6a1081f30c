//! The solution method and the limits of a run.

use super::{EliminationOrder, Observer};
use crate::runtime::error::Result;
use crate::runtime::{
    Interrupt, RssProbe, RunControl, RunLimits, Statistics, Techniques, default_memory_limit,
};
use std::fmt::{self, Display};
use std::time::Duration;

/// A solution method.
///
/// [`Auto`](Self::Auto) combines methods. Any other that can be selected runs without the presolve of
/// `Auto`, or fails with [`ErrorKind::Unsupported`](crate::ErrorKind::Unsupported) and the reason.
/// Only [`BranchAndBound`](Self::BranchAndBound) uses other methods internally. Three variants only
/// appear in results, and cannot be selected.
///
/// Below, a *sum* is [`Usw`](super::Problem::Usw), [`Subsidy`](super::Problem::Subsidy) or
/// [`Investors`](super::Problem::Investors).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Method {
    /// Presolves the game, then chooses a dynamic program or a portfolio of searches for each
    /// component, by predicted time and memory.
    Auto,
    /// Reductions that fix actions without search. Only appears in results.
    Presolve,
    /// Heuristics that find profiles and prove nothing, such as best-response dynamics and simulated
    /// annealing. Only appears in results.
    LocalSearch,
    /// Dynamic programming over the critical cliques. They must form a forest, and no payoff may
    /// depend on which neighbours invest, as it can with weights.
    CliqueDp,
    /// Dynamic programming over a tree decomposition. Its tables must fit the memory limit.
    TreewidthDp,
    /// Clause-learning SAT, and core-guided MaxSAT for a sum.
    Sat,
    /// Depth-first search with failed-literal probing. It supports no sum, no large or dense
    /// component, and no payoff that depends on which neighbours invest.
    Lookahead,
    /// Mixed-integer linear programming in floating point, so its proofs hold up to
    /// [`Answer::tolerance`](super::Answer::tolerance). It cannot count or list.
    Milp,
    /// Branch and bound with exact bounds, for sums only. It uses presolve, local search and dynamic
    /// programming internally.
    BranchAndBound,
    /// Enumeration of all profiles, for at most 24 players.
    Brute,
    /// Counting by a search with component caching along a tree decomposition. Only appears in the
    /// results of counts.
    DecisionDiagram,
}

impl Method {
    /// The methods that can be selected, other than `Auto`.
    pub(crate) const NAMED: [Self; 7] = [
        Self::CliqueDp,
        Self::TreewidthDp,
        Self::Sat,
        Self::Lookahead,
        Self::Milp,
        Self::BranchAndBound,
        Self::Brute,
    ];

    /// The methods that only appear in results.
    pub(crate) const ONLY_REPORTED: [Self; 3] =
        [Self::Presolve, Self::LocalSearch, Self::DecisionDiagram];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Presolve => "presolve",
            Self::LocalSearch => "local-search",
            Self::CliqueDp => "clique-dp",
            Self::TreewidthDp => "treewidth-dp",
            Self::Sat => "sat",
            Self::Lookahead => "lookahead",
            Self::Milp => "milp",
            Self::BranchAndBound => "branch-and-bound",
            Self::Brute => "brute",
            Self::DecisionDiagram => "decision-diagram",
        }
    }
}

impl Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The solver behind [`Method::Milp`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MilpSolver {
    /// microlp, which is pure Rust and always present.
    #[default]
    Microlp,
    /// HiGHS, which needs the cargo feature `highs`.
    Highs,
}

/// The method and its limits. Start from [`Options::default`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The solution method. The default is [`Method::Auto`].
    pub method: Method,
    /// Stop after this long, with the best profile so far.
    pub time_limit: Option<Duration>,
    /// The approximate limit in bytes on the game, its model and the searches. The default is
    /// [`default_memory_limit`]. A game that does not fit is rejected, and a search that exceeds the
    /// limit stops with its best result so far.
    pub memory_limit: u64,
    /// The maximum number of threads; 1 by default. A proved value never depends on it. With one
    /// thread and no time limit, the profile is also the same on every run.
    pub threads: usize,
    /// Whether [`Method::Auto`] presolves the game. It does by default.
    pub presolve: bool,
    /// The solver for [`Method::Milp`]. If one is set, [`Method::Auto`] also uses it for the sums
    /// that it would give to branch and bound.
    pub milp_solver: Option<MilpSolver>,
    /// Stops the run from another thread, as the time limit does.
    pub interrupt: Interrupt,
    /// Collects the run counts and times of the techniques, if set.
    pub statistics: Option<Statistics>,
    pub(crate) disabled: Techniques,
    pub(crate) rss_probe: Option<RssProbe>,
    /// See [`within`](Self::within).
    pub(crate) enclosing_run: Option<RunControl>,
    /// The tree decomposition that the treewidth DP must use. [`classify`](crate::classify) takes it
    /// as one more candidate, if it has as many players as the network.
    pub elimination_order: Option<EliminationOrder>,
    /// An initial profile for [`solve`](crate::solve), whose answer is then no worse. It must pass
    /// the question's filter, and be an equilibrium if the question requires one.
    pub start: Option<Vec<bool>>,
    /// A seed for the sampler. If it is set, a [`Count`](super::Count) also has an estimate, and
    /// estimated shares if marginals were requested. Without a time limit, the exact count then stops
    /// after an amount of work proportional to the size of the game.
    pub estimate: Option<u64>,
    /// Called on each improvement of the value or the bound.
    pub progress: Option<Observer>,
}

impl Options {
    /// The options for the exact subproblems of an analysis: the same limits and switches, with
    /// `Method::Auto`.
    pub(crate) fn for_parts(&self) -> Self {
        let (milp_solver, start, progress, estimate) = (None, None, None, None);
        Self { method: Method::Auto, milp_solver, start, progress, estimate, ..self.clone() }
    }

    /// The options of a call that is part of another run. It takes its limits, its interrupt and its
    /// technique switches from `control`, and uses `time_limit` only to plan its work.
    pub(crate) fn within(&self, control: &RunControl) -> Self {
        Self { enclosing_run: Some(control.clone()), ..self.clone() }
    }

    /// Disables one of the [`techniques`](crate::techniques), for an ablation study. A proved value
    /// stays the same. Fails on an unknown name; the names may change in any release.
    pub fn disable(&mut self, technique: &str) -> Result<()> {
        self.disabled = self.disabled.with_named(technique)?;
        Ok(())
    }
}

/// The control of the enclosing run, or else a new one whose clock starts now.
impl From<&Options> for RunControl {
    fn from(options: &Options) -> Self {
        if let Some(control) = &options.enclosing_run {
            return control.clone();
        }
        Self::new(RunLimits {
            time: options.time_limit,
            memory: options.memory_limit,
            rss_probe: options.rss_probe,
            interrupt: options.interrupt.clone(),
            disabled: options.disabled,
            statistics: options.statistics.clone(),
        })
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            time_limit: None,
            memory_limit: default_memory_limit(),
            threads: 1,
            presolve: true,
            milp_solver: None,
            interrupt: Interrupt::default(),
            statistics: None,
            disabled: Techniques::default(),
            rss_probe: None,
            enclosing_run: None,
            elimination_order: None,
            start: None,
            estimate: None,
            progress: None,
        }
    }
}
