//! The factor graph that every engine solves.
//!
//! A model has a binary variable for each undecided player, and factors that score the number of
//! investors in a set, or a [weighted sum](WeightedSum) of them. The [`ObjectiveKind`] says how the
//! scores combine. The objective is always maximised.

use super::{FactorData, Score, WeightedSum};
use crate::model::structure::Csr;
use std::sync::Arc;

/// How the entries that a profile selects combine into its score. Under every kind, a forbidden entry
/// makes the profile infeasible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ObjectiveKind {
    /// Entries are zero or forbidden, so any feasible profile is optimal.
    Feasible,
    Sum,
    Least,
    Greatest,
}

impl ObjectiveKind {
    /// Exceeds the magnitude of every real entry under `Least` and `Greatest`, which use only `i64`.
    const INFINITY: i128 = 1 << 59;

    /// The identity of [`combine`](Self::combine).
    pub fn neutral<S: Score>(self) -> S {
        match self {
            Self::Feasible | Self::Sum => S::ZERO,
            Self::Least => S::from_i128(Self::INFINITY),
            Self::Greatest => S::from_i128(-Self::INFINITY),
        }
    }

    pub fn combine<S: Score>(self, a: &S, b: &S) -> S {
        match self {
            Self::Feasible | Self::Sum => a.plus(b),
            Self::Greatest if !a.is_forbidden() && !b.is_forbidden() => a.max(b).clone(),
            Self::Least | Self::Greatest => a.min(b).clone(),
        }
    }
}

/// The binary action of one player.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable<S> {
    pub player: u32,
    /// The unary entries, for abstaining and for investing.
    pub entries: [S; 2],
}

/// The origin of a factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The payoff or best-response constraint of this player.
    Player(u32),
    /// A global constraint from the filter. A model may have several.
    WholeGame,
    /// Added by an engine, such as a redundant constraint.
    Derived,
}

/// Identifies a factor. It is stable under presolve and decomposition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FactorId(u32);

/// A function of the number of investors among `counted`, or of the run that contains their weighted
/// `sum`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Factor<S> {
    pub id: FactorId,
    pub role: Role,
    /// A variable outside `counted` whose action selects one of two rows of entries.
    pub owner: Option<u32>,
    /// Sorted ascending.
    pub counted: Vec<u32>,
    /// The weights, unless the counted variables are interchangeable. An engine that does not support
    /// weights takes an [`Unweighted`].
    pub sum: Option<Arc<WeightedSum>>,
    /// One row, or two with an owner.
    pub entries: Vec<S>,
}

impl<S> Factor<S> {
    /// The player that this factor belongs to.
    pub fn player(&self) -> Option<u32> {
        match self.role {
            Role::Player(player) => Some(player),
            Role::WholeGame | Role::Derived => None,
        }
    }

    /// The length of a row: one entry for each count, or for each run.
    #[inline]
    pub fn width(&self) -> usize {
        self.entries.len() >> usize::from(self.owner.is_some())
    }

    /// Whether it has neither an owner nor weights, so that all its variables are interchangeable.
    pub fn is_symmetric(&self) -> bool {
        self.owner.is_none() && self.sum.is_none()
    }

    /// The coefficient of the counted `variable` in the count or level.
    pub fn weight(&self, variable: u32) -> i128 {
        let index_of = || self.counted.partition_point(|&other| other < variable);
        self.sum.as_ref().map_or(1, |sum| sum.weights[index_of()])
    }

    /// The coefficient of each counted variable.
    pub fn weights(&self) -> impl DoubleEndedIterator<Item = i128> + ExactSizeIterator + Clone {
        (0..self.counted.len()).map(|index| self.sum.as_ref().map_or(1, |sum| sum.weights[index]))
    }

    /// The position in a row for a count, or for the [index](WeightedSum::span) of a weighted sum.
    pub fn column_of(&self, index: usize) -> usize {
        self.sum.as_ref().map_or(index, |sum| sum.run(sum.level_of(index)))
    }

    /// A factor with the same id and role, and new contents.
    pub fn with(&self, FactorData { owner, counted, sum, entries }: FactorData<S>) -> Self {
        Self { id: self.id, role: self.role, owner, counted, sum, entries }
    }

    /// The row that the owner's action selects, or the only row if there is no owner.
    pub fn row(&self, owner_invests: bool) -> &[S] {
        let width = self.width();
        let start = if owner_invests && self.owner.is_some() { width } else { 0 };
        &self.entries[start..start + width]
    }

    pub fn rows(&self) -> std::slice::Chunks<'_, S> {
        self.entries.chunks(self.width())
    }

    /// Every variable that the factor depends on.
    pub fn scope(&self) -> impl Iterator<Item = u32> + Clone + '_ {
        self.owner.into_iter().chain(self.counted.iter().copied())
    }

    /// The number of counted investors under `actions`, or the level of their weighted sum.
    pub fn level(&self, actions: &[bool]) -> i128 {
        let counted = self.counted.iter().map(|&v| actions[v as usize]);
        match &self.sum {
            Some(sum) => sum.level(counted),
            None => counted.filter(|&invests| invests).count() as i128,
        }
    }

    pub fn entry(&self, actions: &[bool]) -> &S {
        let level = self.level(actions);
        let column = self.sum.as_ref().map_or(level as usize, |sum| sum.run(level));
        &self.row(self.owner.is_some_and(|v| actions[v as usize]))[column]
    }
}

impl<S: Score> Factor<S> {
    /// The slope of the factor, if it is an affine function of the count.
    pub fn slope(&self) -> Option<S> {
        if !self.is_symmetric() || self.entries.iter().any(S::is_forbidden) {
            return None;
        }
        let mut steps = self.entries.windows(2).map(|pair| pair[1].minus(&pair[0]));
        steps.next().filter(|first| steps.all(|step| step == *first))
    }
}

/// A factor graph. The factors are sorted by id.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Model<S> {
    pub objective_kind: ObjectiveKind,
    /// The score of the variables and factors that have been eliminated.
    pub constant: S,
    pub variables: Vec<Variable<S>>,
    pub factors: Vec<Factor<S>>,
}

/// A model without weighted factors. Engines that treat investors as interchangeable take this type,
/// so they cannot be given weights.
pub(crate) struct Unweighted<'a, S>(&'a Model<S>);

impl<'a, S> Unweighted<'a, S> {
    pub fn model(&self) -> &'a Model<S> {
        self.0
    }
}

impl<S> Model<S> {
    pub fn is_weighted(&self) -> bool {
        self.factors.iter().any(|factor| factor.sum.is_some())
    }

    pub fn unweighted(&self) -> Option<Unweighted<'_, S>> {
        (!self.is_weighted()).then_some(Unweighted(self))
    }

    /// Adds an unweighted factor.
    pub fn add_factor(
        &mut self,
        role: Role,
        owner: Option<u32>,
        counted: Vec<u32>,
        entries: Vec<S>,
    ) {
        self.add(role, FactorData { owner, counted, sum: None, entries });
    }

    /// Adds a factor under a new id.
    pub fn add(&mut self, role: Role, FactorData { owner, counted, sum, entries }: FactorData<S>) {
        let id = FactorId(self.factors.last().map_or(0, |last| last.id.0 + 1));
        self.factors.push(Factor { id, role, owner, counted, sum, entries });
    }

    /// The index of the factor `id`, unless it has been removed.
    pub fn position(&self, id: FactorId) -> Option<usize> {
        self.factors.binary_search_by_key(&id, |factor| factor.id).ok()
    }
}

impl<S: Score> Model<S> {
    pub fn empty(objective_kind: ObjectiveKind) -> Self {
        Self {
            objective_kind,
            constant: objective_kind.neutral(),
            variables: Vec::new(),
            factors: Vec::new(),
        }
    }

    /// In a debug build, asserts the invariants that engines rely on.
    pub fn validate(&self) {
        if !cfg!(debug_assertions) {
            return;
        }
        assert!(self.factors.is_sorted_by(|a, b| a.id < b.id), "factor ids are not ascending");
        let mut owns = vec![false; self.variables.len()];
        for factor in &self.factors {
            let Factor { id, owner, counted, sum, entries, .. } = factor;
            let exists = |variable: u32| (variable as usize) < self.variables.len();
            assert!(factor.scope().all(exists), "{id:?} has a variable out of range");
            assert!(
                counted.is_sorted_by(|a, b| a < b),
                "the variables of {id:?} are not ascending"
            );
            assert!(owner.is_none_or(|v| !counted.contains(&v)), "{id:?} counts its owner");
            let rows = 1 + usize::from(owner.is_some());
            let width = sum.as_ref().map_or(counted.len() + 1, |sum| sum.starts.len());
            assert_eq!(entries.len(), rows * width, "the entries of {id:?}");
            assert!(sum.as_ref().is_none_or(|sum| sum.weights.len() == counted.len()));
            let owns_another =
                owner.is_some_and(|v| std::mem::replace(&mut owns[v as usize], true));
            assert!(!owns_another, "the owner of {id:?} owns another factor");
        }
        for entry in self.entry_lists().flatten().chain([&self.constant]) {
            assert!(*entry >= S::FORBIDDEN, "{entry:?} is less than forbidden");
            let is_constraint_entry = entry.is_forbidden() || *entry == S::ZERO;
            assert!(
                self.objective_kind != ObjectiveKind::Feasible || is_constraint_entry,
                "{entry:?} in a feasibility model"
            );
        }
    }

    /// The score of a complete assignment.
    pub fn score(&self, actions: &[bool]) -> S {
        let unary = self.variables.iter().zip(actions).map(|(v, &a)| &v.entries[usize::from(a)]);
        self.combined(unary.chain(self.factors.iter().map(|factor| factor.entry(actions))))
    }

    /// The upper bound from the maximum entry of each variable and factor.
    pub fn trivial_bound(&self) -> S {
        self.combined(self.entry_lists().filter_map(|entries| entries.iter().max()))
    }

    /// The median, over the nonconstant variables and factors, of the largest difference between
    /// consecutive feasible entries. Heuristics use it as their scale.
    pub fn typical_step(&self) -> f64 {
        let greatest = |entries: &[S]| {
            let allowed = entries.iter().filter(|entry| !entry.is_forbidden());
            let steps =
                allowed.clone().zip(allowed.skip(1)).map(|(a, b)| b.minus(a).to_f64().abs());
            steps.fold(0.0, f64::max)
        };
        let mut steps: Vec<f64> =
            self.entry_lists().map(greatest).filter(|&step| step > 0.0).collect();
        steps.sort_unstable_by(f64::total_cmp);
        steps.get(steps.len() / 2).copied().unwrap_or(1.0)
    }

    /// The total number of entries and weights, as a measure of size.
    pub fn entries(&self) -> usize {
        let weights =
            self.factors.iter().flat_map(|factor| &factor.sum).map(|sum| sum.weights.len());
        self.entry_lists().map(<[S]>::len).chain(weights).sum()
    }

    /// The number of edges of the factor graph.
    pub fn arcs(&self) -> usize {
        self.factors.iter().map(|factor| factor.counted.len() + factor.owner.iter().len()).sum()
    }

    /// The approximate size of one score in memory.
    pub fn score_bytes(&self) -> usize {
        self.entry_lists().flatten().map(S::bytes).fold(self.constant.bytes(), usize::max)
    }

    /// The approximate size of the model in memory.
    pub fn bytes(&self) -> usize {
        let counted = self.factors.iter().map(|factor| factor.counted.len()).sum();
        let entries = self.factors.iter().map(|factor| factor.entries.len()).sum();
        let sums = self.factors.iter().flat_map(|factor| &factor.sum);
        let numbers: usize = sums.map(|sum| sum.weights.len() + sum.starts.len()).sum();
        Self::bytes_for(self.variables.len(), counted, entries, self.score_bytes())
            + numbers * size_of::<i128>()
    }

    /// Predicts `bytes` from the number of `players` and the total numbers of `counted` variables and
    /// `entries`.
    pub fn bytes_for(players: usize, counted: usize, entries: usize, entry_bytes: usize) -> usize {
        /// The allocator's overhead for the two vectors of a factor.
        const OVERHEAD: usize = 40;
        let each = size_of::<Variable<S>>() + size_of::<Factor<S>>() + OVERHEAD;
        players * each + counted * size_of::<u32>() + entries.saturating_mul(entry_bytes)
    }

    /// For each variable, the factors that depend on it.
    pub fn factors_of(&self) -> Csr {
        let scopes = self
            .factors
            .iter()
            .zip(0..)
            .flat_map(|(f, position)| f.scope().map(move |v| (v, position)));
        Csr::grouped(self.variables.len(), scopes)
    }

    /// The entries of each variable, then of each factor.
    pub fn entry_lists(&self) -> impl Iterator<Item = &[S]> {
        let unary = self.variables.iter().map(|variable| &variable.entries[..]);
        unary.chain(self.factors.iter().map(|factor| &factor.entries[..]))
    }

    /// Copies the model with a new objective kind, and `translate` applied to each entry.
    pub fn map<V>(&self, objective_kind: ObjectiveKind, translate: impl Fn(&S) -> V) -> Model<V> {
        let variable = |v: &Variable<S>| Variable {
            player: v.player,
            entries: v.entries.each_ref().map(&translate),
        };
        let factor = |f: &Factor<S>| Factor {
            id: f.id,
            role: f.role,
            owner: f.owner,
            counted: f.counted.clone(),
            sum: f.sum.clone(),
            entries: f.entries.iter().map(&translate).collect(),
        };
        Model {
            objective_kind,
            constant: translate(&self.constant),
            variables: self.variables.iter().map(variable).collect(),
            factors: self.factors.iter().map(factor).collect(),
        }
    }

    /// The feasibility model that also forbids every entry that fails `allowed`.
    pub fn to_feasibility(&self, allowed: impl Fn(&S) -> bool) -> Model<i64> {
        self.map(ObjectiveKind::Feasible, |entry| match !entry.is_forbidden() && allowed(entry) {
            true => 0,
            false => i64::FORBIDDEN,
        })
    }

    fn combined<'a>(&self, entries: impl Iterator<Item = &'a S>) -> S {
        entries
            .fold(self.constant.clone(), |score, entry| self.objective_kind.combine(&score, entry))
    }
}
