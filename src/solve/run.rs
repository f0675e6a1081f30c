//! The state that one call shares: its limits, cached elimination orders and the methods used.

use super::cutoff::CaseLink;
use super::footprint;
use super::renumbering::Renumbering;
use crate::engine::local::LocalSearch;
use crate::engine::search::{Context, Incumbent};
use crate::engine::{dp, milp};
use crate::game::Game;
use crate::game::check::verification_error;
use crate::game::question::{Method, Options};
use crate::model::factors::{Model, Score};
use crate::model::presolve::{PresolveLevel, Reduction, presolve};
use crate::model::structure::{CriticalCliques, positions};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::log_message;
use crate::runtime::{MemoryReservation, RunControl, Stopped, Technique};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Ticks charged for presolve, per factor entry.
const PRESOLVE_TICKS_PER_ENTRY: usize = 30;

/// The [`Context`] of the engines, with the game and the options that their models come from.
#[derive(Clone)]
pub(super) struct Run<'a> {
    pub game: &'a Game,
    pub options: &'a Options,
    /// Present if the question is one case of another.
    pub case: Option<&'a CaseLink>,
    cx: Context,
    /// The memory reserved for the game and its model.
    footprint: Arc<Mutex<MemoryReservation>>,
    renumbering: Arc<OnceLock<Renumbering>>,
    cliques: Arc<OnceLock<CliqueOrder>>,
    given_position: Arc<OnceLock<Vec<u32>>>,
}

impl std::ops::Deref for Run<'_> {
    type Target = Context;

    fn deref(&self) -> &Context {
        &self.cx
    }
}

pub(super) struct CliqueOrder {
    pub position: Vec<u32>,
    /// For each player, whether the critical cliques of its component form a tree.
    pub is_in_tree: Vec<bool>,
}

/// A DP plan, and whether it is the clique DP or the treewidth DP.
pub(super) struct Dp {
    pub plan: dp::Plan,
    pub method: Method,
}

impl Dp {
    pub fn technique(&self) -> Technique {
        if self.method == Method::CliqueDp { Technique::CliqueDp } else { Technique::TreewidthDp }
    }

    pub fn solve<S: Score>(&self, incumbent: &Incumbent<S>, cx: &Context) {
        let solve = || dp::solve(incumbent.model, &self.plan, &cx.control);
        let outcome = cx.run_with_statistics(self.technique(), solve);
        // A DP that was cancelled by another engine's proof did not contribute to the answer.
        if outcome.is_proved() || cx.control.should_terminate() && !incumbent.is_proved() {
            cx.record_method(self.method);
        }
        incumbent.adopt(outcome);
    }
}

impl<'a> Run<'a> {
    /// Fails if the options are invalid, or the game's model would exceed the memory limit.
    pub fn new(game: &'a Game, options: &'a Options) -> Result<Self> {
        let run = Self::without_model(game, options, None)?;
        run.reserve_model_memory().map(|()| run)
    }

    /// As `new`, but reserves memory for the game alone. `build_model` reserves the rest.
    pub fn without_model(
        game: &'a Game,
        options: &'a Options,
        case: Option<&'a CaseLink>,
    ) -> Result<Self> {
        let control = RunControl::from(options);
        options.milp_solver.map_or(Ok(()), milp::check_available)?;
        options.elimination_order.iter().try_for_each(|order| order.validate(game.players()))?;
        let ((renumbering, cliques, given_position), bytes) =
            (Default::default(), footprint::game_bytes(game));
        let footprint = Arc::new(Mutex::new(footprint::reserve(game.network(), bytes, &control)?));
        let cx = Context::new(options, control);
        Ok(Self { game, options, case, cx, footprint, renumbering, cliques, given_position })
    }

    /// Reserves memory for the model. Fails unless there is also enough to presolve it.
    pub fn reserve_model_memory(&self) -> Result<()> {
        let min_bytes = footprint::min_solve_bytes(self.game);
        self.resize_footprint(min_bytes)?;
        // Presolve makes its own reservation.
        self.resize_footprint(min_bytes - footprint::min_model_bytes(self.game.network()))
    }

    /// Resizes the reservation for the game and its model to `bytes`, or rejects the game.
    pub fn resize_footprint(&self, bytes: usize) -> Result<()> {
        let mut reservation = self.footprint.lock().unwrap_or_else(PoisonError::into_inner);
        let reserved = reservation.bytes();
        let to_error = |_| {
            footprint::memory_limit_error(self.game.network(), Some(bytes), reserved, &self.control)
        };
        reservation.resize(bytes).map_err(to_error)
    }

    /// Reserves memory for a model, and calls `build` on the renumbered game. Returns `None` if the
    /// run is stopped, and fails if the model exceeds the memory limit.
    pub fn build_model<T>(
        &self,
        build: impl FnOnce(&Game) -> Result<T, Stopped>,
    ) -> Result<Option<T>> {
        self.reserve_model_memory()?;
        match build(&self.renumbering().game) {
            Err(Stopped::OutOfMemory) => {
                Err(footprint::memory_limit_error(self.game.network(), None, 0, &self.control))
            }
            built => Ok(built.ok()),
        }
    }

    /// The same run, limited to `ticks`.
    pub fn with_tick_limit(&self, ticks: f64) -> Self {
        self.with_control(self.control.with_tick_limit(ticks))
    }

    /// The same run under `control`, which must be derived from its own.
    pub fn with_control(&self, control: RunControl) -> Self {
        Self { cx: self.cx.with_control(control), ..self.clone() }
    }

    /// The same run on one thread, for a search whose result must be deterministic.
    pub fn single_threaded(&self) -> Self {
        Self { cx: self.cx.with_threads(1), ..self.clone() }
    }

    pub fn renumbering(&self) -> &Renumbering {
        self.renumbering.get_or_init(|| Renumbering::new(self.game))
    }

    /// Each player's index in the user's elimination order.
    pub fn given_position(&self) -> Option<&[u32]> {
        let order = self.options.elimination_order.as_ref()?;
        Some(self.given_position.get_or_init(|| positions(&self.renumbering().map_order(&order.0))))
    }

    /// Whether `technique` may run. Only `auto` observes the disabled techniques.
    pub fn allows(&self, technique: Technique) -> bool {
        self.options.method != Method::Auto || self.control.techniques.is_enabled(technique)
    }

    /// The local search to run concurrently with the exact engines. It is reduced if a scout runs.
    pub fn local_search(&self) -> LocalSearch {
        match self.case.and_then(|case| case.scout.as_ref()) {
            Some(_) => LocalSearch::Background,
            None => LocalSearch::Adaptive { seed: 0 },
        }
    }

    /// Fails unless a time, tick or memory limit explains why the run ended without a proof.
    pub fn explain_missing_proof(&self) -> Result<()> {
        if self.control.should_terminate() || self.control.memory.is_partial() {
            return Ok(());
        }
        if self.control.memory.has_denied() {
            let shortage = crate::runtime::shortage::describe_shortage(None, 0, &self.control);
            log_message!(Warn, "stopped early: the search needs {}", shortage);
            return Ok(());
        }
        let is_missing = |technique: &&Technique| {
            technique.info().is_last_resort && !self.control.techniques.is_enabled(**technique)
        };
        Err(match Technique::ALL.iter().find(is_missing) {
            Some(technique) => Error::unsupported(format!(
                "no enabled technique solves this question; leave {} on",
                technique.info().name
            )),
            None => verification_error("falls short of the solver's own bound"),
        })
    }

    pub fn methods(&self) -> Vec<Method> {
        match self.options.method {
            Method::Auto => self.recorded_methods(),
            method => vec![method],
        }
    }

    pub fn cliques(&self) -> &CliqueOrder {
        self.cliques.get_or_init(|| {
            let cliques = CriticalCliques::new(self.renumbering().game.network());
            let position = positions(&cliques.elimination_order());
            CliqueOrder { position, is_in_tree: cliques.in_trees() }
        })
    }

    /// Presolves `model`, as far as `level` and the options allow.
    pub fn presolve<S: Score>(
        &self,
        model: &Model<S>,
        level: PresolveLevel,
    ) -> Result<Reduction<S>, Stopped> {
        let presolves = self.options.presolve && self.options.method == Method::Auto;
        self.control.add_ticks(PRESOLVE_TICKS_PER_ENTRY * model.entries())?;
        let reduction =
            presolve(model, if presolves { level } else { PresolveLevel::Model }, &self.control)?;
        if reduction.simplified || reduction.parts.is_empty() {
            self.record_method(Method::Presolve);
        }
        Ok(reduction)
    }

    /// The best DP for `model` that the options allow, if one takes at most `max_work`. The clique
    /// DP is polynomial and a given order is the user's choice, so those two may take more.
    pub fn plan_dp<S: Score>(
        &self,
        model: &Model<S>,
        max_work: f64,
    ) -> Result<Option<Dp>, Stopped> {
        match self.search_dp(model, max_work) {
            Err(Stopped::OutOfMemory) => Ok(None),
            result => result,
        }
    }

    fn search_dp<S: Score>(&self, model: &Model<S>, max_work: f64) -> Result<Option<Dp>, Stopped> {
        let (control, selected) = (&self.control, self.options.method);
        let with_method = |method| move |plan| Dp { plan, method };
        let allows_treewidth_dp =
            selected != Method::CliqueDp && self.allows(Technique::TreewidthDp);
        // Weights distinguish twins, so the clique order no longer guarantees polynomial time.
        let allows_clique_dp = selected != Method::TreewidthDp
            && self.allows(Technique::CliqueDp)
            && !model.is_weighted();
        if let Some(position) = self.given_position().filter(|_| allows_treewidth_dp) {
            return Ok(dp::Plan::from_positions(model, position, control)?
                .map(with_method(Method::TreewidthDp)));
        }
        let is_in_tree = |player: u32| self.cliques().is_in_tree[player as usize];
        if allows_clique_dp && model.variables.iter().all(|v| is_in_tree(v.player)) {
            let plan = dp::Plan::from_positions(model, &self.cliques().position, control)?;
            if selected == Method::CliqueDp || plan.as_ref().is_some_and(|plan| self.dp_fits(plan))
            {
                return Ok(plan.map(with_method(Method::CliqueDp)));
            }
        }
        if !self.allows(Technique::TreewidthDp) || !self.allows(Technique::OrderSearch) {
            return Ok(None);
        }
        let _timer = control.techniques.start_timer(Technique::OrderSearch);
        let plan = dp::Plan::search(model, max_work, self.dp_memory_limit(), control)?;
        control.techniques.record_success(Technique::OrderSearch, plan.is_some().into());
        Ok(plan.map(with_method(Method::TreewidthDp)))
    }

    /// `dp` with a better order, if restarts find one within a fraction of its predicted time.
    pub fn improve_dp<S: Score>(
        &self,
        model: &Model<S>,
        dp: Dp,
        control: &RunControl,
    ) -> Result<Dp, Stopped> {
        let is_given = dp.method == Method::CliqueDp || self.options.elimination_order.is_some();
        if is_given || !control.techniques.is_enabled(Technique::OrderRestarts) {
            return Ok(dp);
        }
        let (_timer, old_work) =
            (control.techniques.start_timer(Technique::OrderRestarts), dp.plan.work());
        let plan = dp.plan.improve(model, self.dp_memory_limit(), control)?;
        control
            .techniques
            .record_success(Technique::OrderRestarts, (plan.work() < old_work).into());
        Ok(Dp { plan, ..dp })
    }

    pub fn dp_fits(&self, plan: &dp::Plan) -> bool {
        plan.fits(self.dp_memory_limit())
    }

    /// The bytes that are available to the tables of a DP.
    pub fn dp_memory_limit(&self) -> u64 {
        self.control.memory.limit().min(self.control.memory.available())
    }
}
