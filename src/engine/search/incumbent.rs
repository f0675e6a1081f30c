//! The best solution and dual bound of one model, shared by the searches on it. Scores are
//! maximised, so the primal bound is a lower bound and the dual bound an upper bound.
//!
//! A search of a component, a node or a relaxation has a child incumbent, linked to that of the
//! model it derives from. Solutions and bounds propagate to the parent at once where they are valid
//! there, so the root incumbent is always up to date.

use super::{Outcome, Solution};
use crate::model::factors::{Model, Score};
use crate::model::presolve::Part;
use crate::runtime::{Interrupt, RunControl};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) struct Incumbent<'a, S> {
    pub model: &'a Model<S>,
    state: Mutex<Outcome<S>>,
    /// The number of improvements of the solution.
    version: AtomicU64,
    has_profile: Interrupt,
    proved: Interrupt,
    link: Option<ParentLink<'a, S>>,
    /// The score of a solution outside this model, which must be exceeded. It may increase.
    cutoff: Option<&'a (dyn Fn() -> S + Sync)>,
    callback: Option<Callback<'a, S>>,
    /// An optimal solution that a test supplies, to check derivations against.
    optimum: Option<Solution<S>>,
}

type Callback<'a, S> = &'a (dyn Fn(&Outcome<S>) + Sync);
type BoundMap<'a, S> = Box<dyn Fn(&S) -> S + Sync + 'a>;

/// The link from a child incumbent to its parent. Solutions pass in both directions, and are
/// re-evaluated.
struct ParentLink<'a, S> {
    parent: &'a Incumbent<'a, S>,
    /// The parent's actions for the other variables, and the parent's index of each child variable.
    /// `None` if both models have the same variables.
    embedding: Option<(Vec<bool>, &'a [u32])>,
    /// Maps a dual bound of the child to one of the parent, if one follows.
    dual_bound_to_parent: Option<BoundMap<'a, S>>,
    /// Maps the parent's primal bound to a cutoff for the child, if one follows.
    primal_bound_to_child: Option<BoundMap<'a, S>>,
    /// The parent's `version` at the last `sync_from_parent`.
    synced_version: AtomicU64,
}

/// Construction.
impl<'a, S: Score> Incumbent<'a, S> {
    /// An incumbent with no solution and the trivial dual bound.
    pub fn new(model: &'a Model<S>) -> Self {
        let (version, has_profile, proved, link, cutoff, callback, optimum) = Default::default();
        let state = Mutex::new(Outcome::with_trivial_bound(model, None));
        Self { model, state, version, has_profile, proved, link, cutoff, callback, optimum }
    }

    /// Only scores above `cutoff()` are of interest, so the dual bound need not fall below it.
    pub fn with_cutoff(self, cutoff: &'a (dyn Fn() -> S + Sync)) -> Self {
        Self { cutoff: Some(cutoff), ..self }
    }

    /// Calls `callback` with the current outcome, now and after each improvement.
    pub fn with_callback(self, callback: Callback<'a, S>) -> Self {
        callback(&self.lock());
        Self { callback: Some(callback), ..self }
    }

    /// Child incumbent of a `model` on the same variables. Only solutions propagate.
    pub fn child_for_model(&'a self, model: &'a Model<S>) -> Self {
        self.child(model, None)
    }

    /// Child incumbent of `part`, with the other variables fixed to `actions`. Only solutions
    /// propagate.
    pub fn child_for_part(&'a self, part: &'a Part<S>, actions: &[bool]) -> Self {
        self.child(&part.model, Some((actions.to_vec(), &part.variables)))
    }

    /// As `child_for_part`, where the fixed variables score `offset`. The parent's primal bound
    /// also propagates, with `offset` subtracted.
    pub fn child_for_branch(&'a self, part: &'a Part<S>, actions: &[bool], offset: &S) -> Self {
        let offset = offset.clone();
        self.child_for_part(part, actions)
            .with_primal_bound_map(move |primal_bound| primal_bound.minus(&offset))
    }

    /// As `child_for_branch`, for a subproblem that contains an optimum if any solution exceeds the
    /// primal bound. Its dual bound also propagates, with `offset` added.
    pub fn child_for_residual(&'a self, part: &'a Part<S>, actions: &[bool], offset: &S) -> Self {
        let offset = offset.clone();
        self.child_for_branch(part, actions, &offset)
            .with_dual_bound_map(move |bound| bound.plus(&offset))
    }

    /// Propagates each dual bound `b` to the parent as `to_parent(b)`.
    pub fn with_dual_bound_map(mut self, to_parent: impl Fn(&S) -> S + Sync + 'a) -> Self {
        self.link.as_mut().expect("must be a child").dual_bound_to_parent =
            Some(Box::new(to_parent));
        self.tighten_dual_bound(&self.dual_bound());
        self
    }

    /// Uses `to_child` of the parent's primal bound as the cutoff.
    pub fn with_primal_bound_map(mut self, to_child: impl Fn(&S) -> S + Sync + 'a) -> Self {
        let link = self.link.as_mut().expect("must be a child");
        // Presolve may have removed the known optimum in favour of another. The child is then not
        // audited.
        self.optimum = link.parent.optimum.as_ref().and_then(|optimum| {
            let own = Solution::evaluate(self.model, link.restrict(&optimum.actions))?;
            let is_same = link.lift(&own.actions) == optimum.actions;
            (is_same && own.score == to_child(&optimum.score)).then_some(own)
        });
        link.primal_bound_to_child = Some(Box::new(to_child));
        self
    }

    fn child(&'a self, model: &'a Model<S>, embedding: Option<(Vec<bool>, &'a [u32])>) -> Self {
        let (dual_bound_to_parent, primal_bound_to_child, synced_version) = Default::default();
        let link = ParentLink {
            parent: self,
            embedding,
            dual_bound_to_parent,
            primal_bound_to_child,
            synced_version,
        };
        Self { link: Some(link), ..Self::new(model) }
    }
}

/// Queries.
impl<S: Score> Incumbent<'_, S> {
    /// The score to exceed: the maximum of the best score here, the parent's mapped primal bound,
    /// and the cutoff.
    pub fn primal_bound(&self) -> S {
        let own = self.lock().score();
        self.external_primal_bound().max(own)
    }

    /// An upper bound on the score of every solution.
    pub fn dual_bound(&self) -> S {
        self.lock().bound.clone()
    }

    /// `bound` minus the primal bound, in floating point.
    pub fn gap(&self, bound: &S) -> f64 {
        bound.to_f64() - self.primal_bound().to_f64()
    }

    /// Whether the gap is closed: no solution exceeds the primal bound.
    pub fn is_proved(&self) -> bool {
        self.dual_bound() <= self.primal_bound()
    }

    /// Derives a control that also terminates when this incumbent or an ancestor is proved.
    pub fn until_proved(&self, control: &RunControl) -> RunControl {
        self.signal_if_proved();
        let control = control.with_interrupt(&self.proved);
        self.link.iter().fold(control, |control, link| link.parent.until_proved(&control))
    }

    /// Derives a control that also terminates at the first solution.
    pub fn until_profile(&self, control: &RunControl) -> RunControl {
        control.with_interrupt(&self.has_profile)
    }

    /// The best known solution of this model. Its score may be below the primal bound.
    pub fn best(&self) -> Option<Solution<S>> {
        self.sync_from_parent();
        self.lock().best.clone()
    }

    /// A start for heuristics: the best solution, else the parent's warm start (possibly infeasible
    /// here), else all zeros.
    pub fn warm_start(&self) -> Vec<bool> {
        match (self.best(), &self.link) {
            (Some(best), _) => best.actions,
            (None, Some(link)) => link.restrict(&link.parent.warm_start()),
            (None, None) => vec![false; self.model.variables.len()],
        }
    }

    pub fn outcome(&self) -> Outcome<S> {
        self.lock().clone()
    }

    /// In a debug build with a known optimum above the primal bound, panics unless the derived
    /// `constraint` (a cut, fixing or clause) `holds` for that optimum.
    #[track_caller]
    pub fn audit(&self, constraint: &str, holds: impl FnOnce(&[bool]) -> bool) {
        if let Some(optimum) = &self.optimum {
            debug_assert!(
                holds(&optimum.actions) || optimum.score <= self.primal_bound(),
                "{constraint} excludes the optimum {optimum:?}"
            );
        }
    }

    fn external_primal_bound(&self) -> S {
        match &self.link {
            Some(ParentLink { parent, primal_bound_to_child: Some(to_child), .. }) => {
                to_child(&parent.primal_bound())
            }
            _ => self.cutoff.map_or(S::FORBIDDEN, |cutoff| cutoff()),
        }
    }

    /// Imports the parent's solution if it is new and improves this incumbent.
    fn sync_from_parent(&self) {
        let Some(link @ ParentLink { parent, synced_version, .. }) = &self.link else { return };
        parent.sync_from_parent();
        let version = parent.version.load(Relaxed);
        if synced_version.swap(version, Relaxed) != version {
            let inherited = parent.lock().best.as_ref().map(|best| link.restrict(&best.actions));
            inherited.inspect(|actions| _ = self.offer(actions));
        }
    }

    fn lock(&self) -> MutexGuard<'_, Outcome<S>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Updates.
impl<S: Score> Incumbent<'_, S> {
    /// Evaluates `actions` and stores them if they are feasible and improve the best solution.
    /// Returns whether they did.
    pub fn offer(&self, actions: &[bool]) -> bool {
        self.accept(Solution::evaluate(self.model, actions.to_vec()))
    }

    /// As `offer`, for a solution that is already evaluated on this model.
    pub fn accept(&self, found: Option<Solution<S>>) -> bool {
        let mut state = self.lock();
        let Some(found) = found.filter(|found| found.score > state.score()) else { return false };
        debug_assert_eq!(
            found.score,
            self.model.score(&found.actions),
            "the score must match the actions"
        );
        let parent_update =
            self.link.as_ref().filter(|_| found.score > self.external_primal_bound());
        let parent_update = parent_update.map(|link| (link.parent, link.lift(&found.actions)));
        state.best = Some(found);
        self.version.fetch_add(1, Relaxed);
        self.has_profile.raise();
        self.notify(state);
        parent_update.inspect(|(parent, actions)| _ = parent.offer(actions));
        true
    }

    /// Records that no solution exceeds both `bound` and the primal bound.
    pub fn tighten_dual_bound(&self, bound: &S) {
        self.record_dual_bound(self.primal_bound().max(bound.clone()));
    }

    /// Records that no solution exceeds the primal bound.
    pub fn mark_solved(&self) {
        self.tighten_dual_bound(&S::FORBIDDEN);
    }

    /// Merges an outcome of this same model. Its bound is used as is, not raised to the primal
    /// bound.
    pub fn adopt(&self, Outcome { best, bound }: Outcome<S>) {
        self.accept(best);
        self.record_dual_bound(bound);
    }

    fn record_dual_bound(&self, bound: S) {
        debug_assert!(
            self.optimum.as_ref().is_none_or(|optimum| optimum.score <= bound),
            "dual bound {bound:?} is below the known optimum {:?}",
            self.optimum
        );
        let mut state = self.lock();
        let bound = bound.min(state.bound.clone());
        if std::mem::replace(&mut state.bound, bound.clone()) > bound {
            self.notify(state);
        } else {
            drop(state);
        }
        if let Some(ParentLink { parent, dual_bound_to_parent: Some(to_parent), .. }) = &self.link {
            parent.tighten_dual_bound(&to_parent(&bound));
        }
    }

    fn notify(&self, state: MutexGuard<Outcome<S>>) {
        self.callback.inspect(|callback| callback(&state));
        drop(state);
        self.signal_if_proved();
    }

    fn signal_if_proved(&self) {
        if self.is_proved() {
            self.proved.raise();
        }
    }
}

impl<S> ParentLink<'_, S> {
    fn lift(&self, actions: &[bool]) -> Vec<bool> {
        let Some((others, indices)) = &self.embedding else { return actions.to_vec() };
        let mut parent_actions = others.clone();
        indices
            .iter()
            .zip(actions)
            .for_each(|(&index, &action)| parent_actions[index as usize] = action);
        parent_actions
    }

    fn restrict(&self, parent_actions: &[bool]) -> Vec<bool> {
        let Some((_, indices)) = &self.embedding else { return parent_actions.to_vec() };
        indices.iter().map(|&index| parent_actions[index as usize]).collect()
    }
}

#[cfg(test)]
impl<S: Score> Incumbent<'_, S> {
    /// Audits all later derivations against `optimum`.
    pub fn with_known_optimum(self, optimum: Option<Solution<S>>) -> Self {
        Self { optimum, ..self }
    }

    pub fn is_audited(&self) -> bool {
        self.optimum.is_some()
    }
}
