//! The techniques that can be disabled and counted, for ablation studies and tests.

use super::sort::SortByKeys;
use crate::runtime::error::{Error, Result, quoted};

/// The effect of disabling a technique.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// It only finds profiles. Tests disable these, since good profiles can mask an unsound bound.
    Heuristic,
    /// It contributes to proofs, but another technique can replace it.
    Shortcut,
    /// Without it, some questions cannot be solved.
    LastResort,
}

/// Declares [`Technique`] and its description from one row for each.
macro_rules! techniques {
    ($($variant:ident, $name:literal, $kind:ident, $description:literal;)*) => {
        /// A stage or rule that [`TechniqueSwitches`](super::TechniqueSwitches) can disable and
        /// count.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Technique {
            $(#[doc = $description] $variant,)*
        }

        impl Technique {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn info(self) -> TechniqueInfo {
                match self {
                    $(Self::$variant => TechniqueInfo::new($name, Kind::$kind, $description),)*
                }
            }
        }
    };
}

techniques! {
    BestResponse, "best-response", Heuristic, "Best-response dynamics before the model is built";
    RelaxFilters, "relax-filters", Shortcut, "Solve without the whole-game filters first";
    EquilibriumFirst, "equilibrium-first", Heuristic, "Seek an equilibrium before a subsidy";
    Pricing, "pricing", Shortcut, "Lagrangian relaxation of the limits on investors";
    GreedyBudget, "greedy-budget", Heuristic, "Reach a number of investors by the best switches";
    Mixing, "mixing", Heuristic, "Mix two priced optima to meet the budget";
    FewInvestors, "few-investors", Shortcut, "Search the sets of investors under a small budget";
    QuadraticBound, "quadratic-bound", Shortcut, "Bound a budget by each investor's best partners";
    Backbone, "backbone", Shortcut, "Fix the actions that all good profiles share";
    SubsidyBound, "subsidy-bound", Shortcut, "Bound a subsidy with small penalties on lost welfare";

    Propagation, "propagation", Shortcut, "Fix actions whose alternative is forbidden";
    Dominance, "dominance", Shortcut, "Fix actions to which a switch never lowers the score";
    ColumnDominance, "column-dominance", Shortcut, "Drop investors whom another can replace";
    RowDominance, "row-dominance", Shortcut, "Drop covering constraints that another implies";
    Hardening, "hardening", Shortcut, "Forbid counts at which somebody would always gain by investing";
    NestedNeighbours, "nested-neighbours", Shortcut, "Reduce adjacent best-shot players with nested neighbourhoods";
    Dissolution, "dissolution", Shortcut, "Fold constant, unary and linear factors into the objective";
    MergeTables, "merge-tables", Shortcut, "Merge factors over the same players";

    Repair, "repair", Heuristic, "Weighted local search for a feasible profile";
    Bisection, "bisection", Shortcut, "Bisect the thresholds with little effort on each";
    Thresholds, "thresholds", LastResort, "Raise the threshold until it is refuted";
    OrderSearch, "order-search", Shortcut, "Greedy search for an elimination order";
    CliqueDp, "clique-dp", Shortcut, "Bucket elimination along a forest of critical cliques";
    TreewidthDp, "treewidth-dp", Shortcut, "Bucket elimination along a searched order";
    OrderRestarts, "order-restarts", Shortcut, "Randomised restarts of the search for an order";
    TreeEstimate, "tree-estimate", Shortcut, "Random dives that estimate the size of the lookahead tree";
    Lookahead, "lookahead", Shortcut, "Search with failed-literal probing, run concurrently with SAT";
    Sat, "sat", LastResort, "Clause learning on a question of feasibility";

    Diagram, "decision-diagram", Shortcut, "Count by a cached search along an elimination tree";
    CountBackbone, "count-backbone", Shortcut, "Fix the actions that all equilibria share, before a count";
    Subsumption, "subsumption", Shortcut, "Drop clauses that another implies, in every state";
    OrderAnnealing, "order-annealing", Shortcut, "Anneal the elimination tree of a count";
    CountBounds, "count-bounds", Shortcut, "Bound a count by breaking the network into pieces";
    TypicalProfile, "typical-profile", Heuristic, "Anneal the equilibrium around which a count is bounded";
    Sampler, "sampler", Heuristic, "Annealed importance sampling, for estimates that are asked for";
    Conditioning, "conditioning", Shortcut, "Count case by case where memory is short";
    Milp, "milp", Shortcut, "The MILP for a sum, where a solver for it is named";
    Annealing, "annealing", Heuristic, "Simulated annealing and hill climbing on a sum";
    Weighting, "weighting", Heuristic, "Local search on a sum that weights the factors it violates";
    Lns, "lns", Heuristic, "Large neighbourhood search by bucket elimination";
    Scouting, "scouting", Heuristic, "Local search on the whole game, concurrently with one of its cases";
    Diving, "diving", Heuristic, "Round the linear relaxation a few columns at a time";
    Rins, "rins", Heuristic, "Search where the relaxation and a profile disagree";
    Probing, "probing", Shortcut, "Try each action alone before SAT on weighted sums";
    MaxSat, "maxsat", Shortcut, "Core-guided MaxSAT";
    Elimination, "variable-elimination", Shortcut, "Resolve away variables before MaxSAT";
    CoreMinimisation, "core-minimisation", Shortcut, "Shrink each core of MaxSAT";
    CoreExhaustion, "core-exhaustion", Shortcut, "Show that more than one literal of a core fails";
    FirstOrder, "first-order", Shortcut, "A linear relaxation, solved by a first-order method";
    PairCuts, "pair-cuts", Shortcut, "Cuts on the products of actions in a clique";
    BranchAndCut, "branch-and-cut", Shortcut, "Branching under the linear relaxation";
    CliqueCuts, "clique-cuts", Shortcut, "Cuts from cliques of the conflict graph";
    ZeroHalfCuts, "zero-half-cuts", Shortcut, "Cuts from half of a sum of rows";
    KnapsackCuts, "knapsack-cuts", Shortcut, "Cuts from rounding one weighted sum";
    ReducedCostFixing, "reduced-cost-fixing", Shortcut, "Fix actions whose alternative the bound excludes";
    Smoothing, "smoothing", Shortcut, "Tune the multipliers of the dual decomposition";
    PairMultipliers, "pair-multipliers", Shortcut, "Multipliers on pairs of neighbours";
    DepthFirst, "depth-first", Shortcut, "Depth-first search under fixed multipliers";
    NodeSplitting, "node-splitting", Shortcut, "Bucket elimination with a few players split";
    NodeDp, "node-dp", Shortcut, "Bucket elimination on what a search leaves";
    LagrangianTree, "lagrangian-tree", LastResort, "Branching under the dual decomposition";
}

/// A technique that [`Options::disable`](crate::Options::disable) can switch off.
///
/// Techniques are exposed for ablation studies. Their names may change in any release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TechniqueInfo {
    /// Its name in the options and the statistics.
    pub name: &'static str,
    /// A one-line description.
    pub description: &'static str,
    /// Whether it only finds profiles and proves nothing.
    pub is_heuristic: bool,
    /// Whether some questions cannot be solved without it.
    pub is_last_resort: bool,
}

impl TechniqueInfo {
    fn new(name: &'static str, kind: Kind, description: &'static str) -> Self {
        let (is_heuristic, is_last_resort) = (kind == Kind::Heuristic, kind == Kind::LastResort);
        Self { name, description, is_heuristic, is_last_resort }
    }
}

/// Every technique, in approximately the order in which they run.
pub fn techniques() -> impl Iterator<Item = TechniqueInfo> {
    Technique::ALL.iter().map(|technique| technique.info())
}

/// A set of techniques.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Techniques(u128);

const _: () = assert!(Technique::ALL.len() <= u128::BITS as usize);

impl Techniques {
    pub fn with(self, technique: Technique) -> Self {
        Self(self.0 | 1 << technique as u32)
    }

    /// As `with`, by the technique's name.
    pub fn with_named(self, name: &str) -> Result<Self> {
        match Technique::ALL.iter().find(|technique| technique.info().name == name) {
            Some(&technique) => Ok(self.with(technique)),
            None => {
                let mut names = Vec::from_iter(techniques().map(|technique| technique.name));
                names.sort_by_keys(|known| strsim::levenshtein(known, name));
                Err(Error::input(format!(
                    "no technique is called {}; use {}",
                    quoted(name),
                    names.join(", ")
                )))
            }
        }
    }

    #[cfg(feature = "cli")]
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, technique: Technique) -> Self {
        Self(self.0 & !(1 << technique as u32))
    }

    pub fn contains(self, technique: Technique) -> bool {
        self.with(technique) == self
    }
}
