//! Lookahead as a portfolio engine: enumerates all solutions, if that is estimated to be fast.
//!
//! The search is split into cubes. A portfolio may run the engine as several tasks, each of which
//! takes cubes from a shared list, so that none waits for another.

use super::{Cube, Lookahead, tuning};
use crate::engine::search::{Context, Engine, Incumbent};
use crate::game::question::Method;
use crate::model::factors::{Model, ModelFeatures, ObjectiveKind, Score};
use crate::runtime::{Priority, RunControl, Stopped, Technique};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// An instance serves one search of one model.
pub(crate) struct LookaheadEngine {
    /// The number of portfolio tasks that should run this engine.
    pub task_count: usize,
    /// Whether the user selected this method, in which case it runs without an estimate.
    is_standalone: bool,
    /// Built by the first task to run. `None` if the search would take too long.
    plan: OnceLock<Option<Plan>>,
    next_cube: AtomicUsize,
    finished_cube_count: AtomicUsize,
}

struct Plan {
    feasibility_model: Model<i64>,
    /// The estimate for all cubes.
    ticks: f64,
    cubes: Vec<Cube>,
}

impl<S: Score> Engine<S> for LookaheadEngine {
    fn select_priority(
        &self,
        model: &Model<S>,
        features: &ModelFeatures,
        cx: &Context,
    ) -> Option<Priority> {
        let priority = match model.objective_kind {
            ObjectiveKind::Feasible => Priority::from_weight(tuning::FEASIBILITY_WEIGHT),
            ObjectiveKind::Sum if features.is_constrained => {
                Priority::from_weight(tuning::SUM_WEIGHT).with_delay(tuning::DELAY_ON_SUM)
            }
            _ => return None,
        };
        let is_small = model.variables.len() <= tuning::MAX_VARIABLES;
        (is_small
            && !features.is_weighted
            && cx.control.techniques.is_enabled(Technique::Lookahead))
        .then_some(priority)
    }

    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        let control = &cx.control;
        let Some(plan) = self.plan.get_or_init(|| self.build_plan(incumbent.model, control)) else {
            return Ok(());
        };
        control.yield_for(tuning::START_DELAY_FRACTION * plan.ticks)?;
        let Some(mut search) = Lookahead::new(&plan.feasibility_model) else { return Ok(()) };
        cx.record_method(Method::Lookahead);
        let _timer = control.techniques.start_timer(Technique::Lookahead);
        let ticks = tuning::SLICE_FACTOR * plan.ticks + tuning::SLICE_BASE_TICKS;
        let (mut slice, mut pause) = (control.with_tick_limit(ticks), ticks / tuning::SLICE_FACTOR);
        while let Some(cube) = plan.cubes.get(self.next_cube.fetch_add(1, Relaxed)) {
            search.restart_in_cube(cube);
            while offer_solutions(&mut search, incumbent, &slice).is_err() {
                control.yield_for(pause)?;
                (slice, pause) = (control.with_tick_limit(ticks), 2.0 * pause);
            }
            if self.finished_cube_count.fetch_add(1, Relaxed) + 1 == plan.cubes.len() {
                control.techniques.record_success(Technique::Lookahead, 1);
                incumbent.mark_solved();
            }
        }
        Ok(())
    }
}

impl LookaheadEngine {
    /// An engine for a portfolio on `threads` threads.
    pub fn new(threads: usize) -> Self {
        let (plan, next_cube, finished_cube_count) = Default::default();
        let task_count = threads.clamp(1, tuning::MAX_THREADS);
        Self { task_count, is_standalone: false, plan, next_cube, finished_cube_count }
    }

    /// An engine that runs alone, regardless of the estimate.
    pub fn standalone() -> Self {
        Self { is_standalone: true, ..Self::new(1) }
    }

    fn build_plan<S: Score>(&self, model: &Model<S>, control: &RunControl) -> Option<Plan> {
        let feasibility_model = model.to_feasibility(|_| true);
        if self.is_standalone {
            return Some(Plan { feasibility_model, ticks: 0.0, cubes: vec![Cube::new()] });
        }
        let mut search = Lookahead::new(&feasibility_model)?;
        let max_estimate = if model.objective_kind == ObjectiveKind::Sum {
            tuning::MAX_ESTIMATED_TICKS_ON_SUM
        } else {
            tuning::MAX_ESTIMATED_TICKS
        };
        let ticks = control.techniques.run_if_enabled(Technique::TreeEstimate, || {
            search.estimate_ticks(max_estimate, control)
        })??;
        log::debug!("lookahead would take about {ticks:.0e} ticks");
        control.techniques.record_success(Technique::TreeEstimate, 1);
        let depth = (self.task_count - 1).checked_ilog2().map_or(0, |log| log + tuning::CUBE_DEPTH);
        let cubes = search.split_into_cubes(depth, control).ok()?;
        Some(Plan { feasibility_model, ticks, cubes })
    }
}

/// Offers the remaining solutions of `search`, until there are no more or `incumbent` is proved.
fn offer_solutions<S: Score>(
    search: &mut Lookahead,
    incumbent: &Incumbent<S>,
    control: &RunControl,
) -> Result<(), Stopped> {
    while !incumbent.is_proved()
        && let Some(actions) = search.next(control)?
    {
        control.techniques.record_success(Technique::Lookahead, incumbent.offer(&actions).into());
        control.add_ticks(incumbent.model.entries())?;
    }
    Ok(())
}
