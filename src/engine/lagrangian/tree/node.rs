//! Processing of one node: presolve it, bound it, and solve it or select a branching variable.

use crate::engine::lagrangian::dual::{Certificate, Multipliers, Smoother};
use crate::engine::lagrangian::search::{LagrangianSearch, Residual, Unsolved};
use crate::engine::lagrangian::tuning::{cooling, tree as tuning};
use crate::engine::local::Annealer;
use crate::engine::search::Incumbent;
use crate::model::factors::{Model, Score};
use crate::model::presolve::Part;
use crate::runtime::{MemoryReservation, RunControl, Stopped, Technique};
use std::sync::Arc;

/// The residual model of a node after its fixings. Its two children share it.
struct Parent<S> {
    part: Part<S>,
    multipliers: Multipliers,
    /// For each variable of the tree's model.
    actions: Vec<bool>,
    offset: S,
    /// The number of variables left when a DP was last planned.
    planned_at: usize,
    _reservation: MemoryReservation,
}

/// A parent with further fixings.
pub(super) struct Node<S> {
    parent: Arc<Parent<S>>,
    given: Vec<(u32, bool)>,
}

pub(super) struct Child<S> {
    pub bound: S,
    pub node: Node<S>,
}

struct Branching<S> {
    /// Actions shared by all improving solutions.
    fixings: Vec<(u32, bool)>,
    variable: usize,
    /// The dual bound for each action of `variable`.
    bounds: [S; 2],
}

impl<S: Score> Parent<S> {
    fn new(
        Unsolved { part, multipliers }: Unsolved<S>,
        actions: Vec<bool>,
        offset: S,
        planned_at: usize,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let _reservation = control.memory.reserve(multipliers.bytes() + actions.len())?;
        Ok(Self { part, multipliers, actions, offset, planned_at, _reservation })
    }
}

impl<S: Score> Node<S> {
    pub fn root(
        model: &Model<S>,
        multipliers: Multipliers,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let variable_count = model.variables.len();
        let whole = Unsolved { part: Part::whole(model, control)?, multipliers };
        let parent = Parent::new(
            whole,
            vec![false; variable_count],
            model.constant.clone(),
            variable_count,
            control,
        )?;
        Ok(Self { parent: Arc::new(parent), given: Vec::new() })
    }
}

impl<S: Score> LagrangianSearch<'_, S> {
    /// Returns the children of a node whose bounds exceed the primal bound.
    pub(super) fn expand(
        &self,
        Child { bound, node: Node { parent: old, given } }: Child<S>,
        incumbent: &Incumbent<S>,
    ) -> Result<Vec<Child<S>>, Stopped> {
        if self.can_prune(&bound, incumbent) {
            return Ok(Vec::new());
        }
        let Residual { actions: fixed, offset, largest } =
            self.reduce(&old.part.model, &given, &old.multipliers)?;
        let (mut actions, offset) = (old.actions.clone(), old.offset.plus(&offset));
        old.part.scatter(&fixed, &mut actions);
        let Some(mut residual) = largest else {
            incumbent.offer(&actions);
            return Ok(Vec::new());
        };
        residual.part.variables.iter_mut().for_each(|v| *v = old.part.variables[*v as usize]);
        let mut parent = Parent::new(residual, actions, offset, old.planned_at, self.control)?;
        let Parent { part, multipliers, actions, offset, planned_at, .. } = &mut parent;
        let node_incumbent = incumbent.child_for_branch(part, actions, offset);
        node_incumbent.tighten_dual_bound(&bound.minus(offset));
        let Some(Branching { fixings, variable, bounds }) =
            self.solve_or_branch(&node_incumbent, multipliers, planned_at)?
        else {
            return Ok(Vec::new());
        };
        self.control.techniques.record_success(Technique::LagrangianTree, 1);
        self.control.techniques.record_success(Technique::ReducedCostFixing, fixings.len());
        let bounds = bounds.map(|bound| offset.plus(&bound.min(node_incumbent.dual_bound())));
        drop(node_incumbent);
        let parent = Arc::new(parent);
        let child = |(bound, action): (S, bool)| Child {
            bound,
            node: Node {
                parent: Arc::clone(&parent),
                given: [&fixings[..], &[(variable as u32, action)]].concat(),
            },
        };
        let open = bounds
            .into_iter()
            .zip([false, true])
            .filter(|pair| !self.can_prune(&pair.0, incumbent));
        Ok(open.map(child).collect())
    }

    /// The branching, or `None` if the dual bound, depth-first search or a DP solves the node.
    fn solve_or_branch(
        &self,
        incumbent: &Incumbent<S>,
        multipliers: &mut Multipliers,
        planned_at: &mut usize,
    ) -> Result<Option<Branching<S>>, Stopped> {
        let (model, control) = (incumbent.model, self.control);
        let variable_count = model.variables.len();
        let mut smoother = Smoother::new(model, multipliers, control)?;
        let Some(certificate) = self.retune(model, &mut smoother, multipliers, incumbent)? else {
            return Ok(None);
        };
        Annealer::new(model).offer_rounding(&smoother.decode_actions(), incumbent, control);
        let sweep_ticks = smoother.ticks_per_sweep() as f64;
        if self.try_depth_first(
            model,
            &certificate,
            tuning::DEPTH_FIRST_SWEEPS * sweep_ticks,
            incumbent,
        )? {
            return Ok(None);
        }
        if 100 * variable_count <= tuning::PERCENT_LEFT_TO_REPLAN * *planned_at {
            *planned_at = variable_count;
            if self.try_dp(tuning::DP_SWEEPS * sweep_ticks, incumbent)? {
                return Ok(None);
            }
        }
        let variable = smoother.select_branching_variable(multipliers.temperature);
        let fixings = self.fixings(&certificate, incumbent);
        Ok(Some(Branching { fixings, variable, bounds: certificate.bounds_by_action(variable) }))
    }

    /// Tunes inherited multipliers for a few rounds. Returns `None` if they prune the node.
    fn retune(
        &self,
        model: &Model<S>,
        smoother: &mut Smoother,
        multipliers: &mut Multipliers,
        incumbent: &Incumbent<S>,
    ) -> Result<Option<Certificate<S>>, Stopped> {
        let gap = tuning::TEMPERATURE_PER_GAP * incumbent.gap(&incumbent.dual_bound());
        let [min_temperature, max_temperature] =
            [cooling::MIN_TEMPERATURE, tuning::MAX_TEMPERATURE]
                .map(|temperature| temperature * smoother.step);
        multipliers.temperature =
            (gap / model.variables.len() as f64).clamp(min_temperature, max_temperature);
        let mut rounds = 0;
        loop {
            let before = incumbent.dual_bound().to_f64();
            let certificate = smoother.tune(model, multipliers, tuning::SWEEPS, self.control)?;
            incumbent.tighten_dual_bound(&certificate.bound);
            self.record_success_if_closed(Technique::Smoothing, incumbent);
            if self.is_closed(incumbent) {
                return Ok(None);
            }
            rounds += 1;
            let decrease = before - certificate.bound.to_f64();
            let has_stalled = decrease < tuning::MIN_PROGRESS * incumbent.gap(&certificate.bound);
            if rounds >= if has_stalled { tuning::MIN_ROUNDS } else { tuning::MAX_ROUNDS } {
                return Ok(Some(certificate));
            }
            multipliers.temperature *= tuning::COOLING_RATE;
        }
    }
}
