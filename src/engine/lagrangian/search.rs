//! The parameters of one search, and the steps that its stages and its tree share.

use super::dual::{Certificate, Multipliers};
use crate::engine::node_dp;
use crate::engine::search::Incumbent;
use crate::model::factors::{Model, Score};
use crate::model::presolve::{Part, PresolveLevel, Reduction, simplify};
use crate::runtime::{RunControl, Stopped, Technique};

#[derive(Clone)]
pub(super) struct LagrangianSearch<'a, S> {
    /// Any two scores differ by a multiple of this. So does every finite primal bound, since
    /// `Lagrangian::search` rounds a cutoff down to the same lattice.
    pub granularity: S,
    pub threads: usize,
    /// The memory limit of a DP, in bytes.
    pub memory: u64,
    /// The presolve applied to each node.
    pub presolve_level: PresolveLevel,
    pub control: &'a RunControl,
    /// Whether the model is the caller's own, for which it has already considered a DP.
    pub is_outermost: bool,
}

/// A model after fixing some actions and solving all components but the largest.
pub(super) struct Residual<S> {
    pub actions: Vec<bool>,
    /// The optimal score of everything but `largest`.
    pub offset: S,
    pub largest: Option<Unsolved<S>>,
}

pub(super) struct Unsolved<S> {
    pub part: Part<S>,
    pub multipliers: Multipliers,
}

/// Maps `OutOfMemory` to the default value, for a step that the search can skip.
pub(super) fn ignore_out_of_memory<T: Default>(result: Result<T, Stopped>) -> Result<T, Stopped> {
    match result {
        Err(Stopped::OutOfMemory) => Ok(T::default()),
        result => result,
    }
}

impl<S: Score> LagrangianSearch<'_, S> {
    /// The search of a relaxation, a node or a component.
    pub fn nested(&self) -> Self {
        Self { is_outermost: false, ..self.clone() }
    }

    /// The bytes that a DP may take now.
    pub fn dp_memory(&self) -> u64 {
        self.memory.min(self.control.memory.available())
    }

    /// The smallest score above the primal bound.
    pub fn min_improving_score(&self, incumbent: &Incumbent<S>) -> S {
        incumbent.primal_bound().plus(&self.granularity)
    }

    /// Whether `bound` excludes every score above the primal bound.
    pub fn can_prune(&self, bound: &S, incumbent: &Incumbent<S>) -> bool {
        bound.is_forbidden() || *bound < self.min_improving_score(incumbent)
    }

    pub fn is_closed(&self, incumbent: &Incumbent<S>) -> bool {
        self.can_prune(&incumbent.dual_bound(), incumbent)
    }

    /// Records a success of `technique` if it is enabled and the gap is closed.
    pub fn record_success_if_closed(&self, technique: Technique, incumbent: &Incumbent<S>) {
        self.control.techniques.record_success(
            technique,
            (self.control.techniques.is_enabled(technique) && self.is_closed(incumbent)).into(),
        );
    }

    pub fn log_progress(&self, incumbent: &Incumbent<S>, stage: &str) {
        if log::log_enabled!(target: "progress", log::Level::Info) {
            let (bound, players) = (incumbent.dual_bound(), incumbent.model.variables.len());
            let gap = 100.0 * incumbent.gap(&bound) / bound.to_f64().abs();
            log::info!(target: "progress", "{stage} {players} players: a gap of {gap:.3}%");
        }
    }

    /// Reduced-cost fixing: the actions shared by all solutions above the primal bound.
    pub fn fixings(
        &self,
        certificate: &Certificate<S>,
        incumbent: &Incumbent<S>,
    ) -> Vec<(u32, bool)> {
        let fixings = || certificate.fixings(&self.min_improving_score(incumbent));
        let fixings = self
            .control
            .techniques
            .run_if_enabled(Technique::ReducedCostFixing, fixings)
            .unwrap_or_default();
        incumbent.audit("a fixing", |optimum| {
            fixings.iter().all(|&(variable, action)| optimum[variable as usize] == action)
        });
        fixings
    }

    /// Tries a DP of at most `max_ticks`. Returns whether it solved the model.
    pub fn try_dp(&self, max_ticks: f64, incumbent: &Incumbent<S>) -> Result<bool, Stopped> {
        let Some(solved) = ignore_out_of_memory(node_dp::solve(
            incumbent.model,
            max_ticks,
            self.memory,
            self.control,
        ))?
        else {
            return self.control.check().map(|()| false);
        };
        incumbent.adopt(solved);
        Ok(true)
    }

    /// Presolves `model` with the actions `given`, and solves all components but the largest.
    pub fn reduce(
        &self,
        model: &Model<S>,
        given: &[(u32, bool)],
        multipliers: &Multipliers,
    ) -> Result<Residual<S>, Stopped> {
        let Reduction { mut actions, constant: mut offset, mut parts, .. } =
            simplify(model, given, self.presolve_level, self.control)?;
        let mut largest = parts.pop();
        largest.iter_mut().for_each(|part| part.model.propagate_limits());
        for part in &parts {
            let part_multipliers = multipliers.restrict_to_part(model, part, &actions);
            let incumbent = &Incumbent::new(&part.model);
            self.nested().maximise(incumbent, part_multipliers)?;
            let found = incumbent.outcome();
            // With the tree disabled, a search can end without a proof.
            if !found.is_proved() {
                return Err(Stopped::OutOfMemory);
            }
            found.best.iter().for_each(|best| part.scatter(&best.actions, &mut actions));
            offset = offset.plus(&found.bound);
        }
        let largest = largest.filter(|_| !offset.is_forbidden()).map(|part| Unsolved {
            multipliers: multipliers.restrict_to_part(model, &part, &actions),
            part,
        });
        Ok(Residual { actions, largest, offset })
    }
}
