//! One connected component, and the methods that tighten its count.

use super::CountGoal;
use super::enumeration::Enumeration;
use super::partial_count::PartialCount;
use super::tuning::*;
use crate::engine::backbone::find_backbone;
use crate::engine::count::{self, Diagram, Search, Width};
use crate::engine::lookahead::Lookahead;
use crate::engine::search::MaybeComplete;
use crate::engine::{dp, sat};
use crate::game::question::Method;
use crate::model::factors::Role;
use crate::model::presolve::{Part, PresolveLevel, Reduction, is_conflict_graph, simplify};
use crate::runtime::error::Result;
use crate::runtime::{RunControl, Stopped, Technique};
use crate::solve::requirements;
use crate::solve::run::{Dp, Run};

pub(super) struct Component {
    pub part: Part<i64>,
    pub count: PartialCount,
    pub goal: CountGoal,
    /// Kept while the component is unfinished.
    pub search: Option<Search>,
    /// A feasible profile, once one is found.
    pub witness: Option<Vec<bool>>,
    /// The width of the last completed round of bounds.
    pub bound_width: usize,
    /// Whether it omits the budget of the count, which makes its lower bound useless.
    pub is_relaxation: bool,
}

impl Component {
    pub fn new(part: Part<i64>, goal: CountGoal) -> Self {
        let count = PartialCount {
            upper: count::bound_by_leaders(&part.model),
            ..PartialCount::trivial(0)
        };
        Self {
            part,
            count,
            goal,
            search: None,
            witness: None,
            bound_width: 0,
            is_relaxation: false,
        }
    }

    /// The subcomponent for a `part` of this one.
    pub fn subcomponent(&self, mut part: Part<i64>) -> Self {
        let witness = self.witness.as_ref().map(|witness| part.gather(witness));
        part.variables
            .iter_mut()
            .for_each(|variable| *variable = self.part.variables[*variable as usize]);
        let mut inner = Self { is_relaxation: self.is_relaxation, ..Self::new(part, self.goal) };
        witness.into_iter().for_each(|witness| inner.set_witness(witness));
        inner
    }

    pub fn is_finished(&self) -> bool {
        match self.goal.has_diagram() {
            true => self.count.diagram.as_ref().and_then(MaybeComplete::as_complete).is_some(),
            false => self.count.lower == self.count.upper,
        }
    }

    pub fn has_budget(&self) -> bool {
        self.part.model.factors.iter().any(|factor| factor.role == Role::WholeGame)
    }

    pub fn set_witness(&mut self, witness: Vec<bool>) {
        self.witness = Some(witness);
        self.merge(PartialCount {
            lower: 1u8.into(),
            upper: self.count.upper.clone(),
            diagram: None,
        });
    }

    pub fn merge(&mut self, PartialCount { lower, upper, diagram }: PartialCount) {
        let known = &mut self.count;
        let is_better = |new: &MaybeComplete<Diagram>| {
            new.as_complete().is_some() || known.diagram.is_none() || lower > known.lower
        };
        if self.goal.has_diagram() && diagram.as_ref().is_some_and(is_better) {
            known.diagram = diagram;
        }
        known.lower = lower.max(std::mem::take(&mut known.lower));
        known.upper = upper.min(std::mem::take(&mut known.upper));
        if self.is_finished() {
            self.search = None;
        }
    }

    pub fn predicted_ticks(&self) -> f64 {
        self.search.as_ref().map_or(f64::INFINITY, Search::predicted_ticks)
    }

    pub fn new_search(&self, run: &Run) -> Result<Search, Stopped> {
        let position = match run.options.method {
            Method::CliqueDp => Some(&run.cliques().position[..]),
            _ => run.given_position(),
        };
        match position {
            Some(position) => Search::from_positions(&self.part.model, position, &run.control),
            None => Search::new(&self.part.model, &run.control),
        }
    }

    /// Fixes the backbone, the actions that all profiles share, and presolves again. `None` if none
    /// is found.
    pub fn fix_backbone(&self, run: &Run) -> Option<Reduction<i64>> {
        let (model, control) = (&self.part.model, &run.control);
        let limited = control
            .with_time_fraction(BACKBONE_FRACTION)
            .with_tick_limit(BACKBONE_TICKS.min(self.predicted_ticks()));
        // A conflict graph has no backbone: each player is in some maximal independent set, and not
        // in another.
        let is_unfinished = !self.is_finished() && !is_conflict_graph(model);
        let is_enabled = is_unfinished && run.options.presolve && run.allows(Technique::Sat);
        let find = || {
            control
                .techniques
                .run_if_enabled(Technique::CountBackbone, || find_backbone(model, &limited))
        };
        let backbone = is_enabled.then(find)?.filter(|backbone| !backbone.is_empty())?;
        control.techniques.record_success(Technique::CountBackbone, backbone.len());
        run.record_method(Method::Sat);
        simplify(model, &backbone, PresolveLevel::AllProfiles, control).ok()
    }

    /// Anneals the order in rounds of growing length, from `first` to at most `last` ticks. The
    /// prediction can be far too high, so a limited search is tried after each round.
    fn improve_order(&mut self, run: &Run, first: f64, last: impl Fn(&Self) -> f64) {
        let (mut ticks, control) = (first, &run.control);
        while ticks <= last(self) {
            let Some(search) = self.search.as_mut().filter(|search| search.can_improve()) else {
                return;
            };
            let improved = control
                .techniques
                .run_if_enabled(Technique::OrderAnnealing, || search.improve(ticks, control));
            let Some(Ok(is_better)) = improved else { return };
            control.techniques.record_success(Technique::OrderAnnealing, is_better.into());
            log::debug!("an order of about {:.0e} steps", search.predicted_ticks());
            if ticks * ANNEALING_GROWTH <= last(self).max(LONG_ANNEALING_TICKS) {
                self.count_by_diagram(
                    run,
                    Width::Exact(usize::MAX),
                    &control.with_tick_limit(ticks),
                );
            }
            ticks *= ANNEALING_GROWTH;
        }
    }

    /// The short rounds, for any search whose first attempts have failed.
    pub fn improve_order_briefly(&mut self, run: &Run) {
        self.improve_order(run, FIRST_ANNEALING_TICKS, |_| LONG_ANNEALING_TICKS / 2.0);
    }

    /// The long rounds, up to a fraction of the predicted ticks.
    pub fn improve_order_fully(&mut self, run: &Run) {
        let last = |component: &Self| {
            (ANNEALING_FRACTION * component.predicted_ticks()).min(MAX_ANNEALING_TICKS)
        };
        self.improve_order(run, LONG_ANNEALING_TICKS, last);
    }

    /// Runs the selected method. One that enumerates stops after `max_count` profiles.
    pub fn count_by_selected_method(&mut self, run: &Run, max_count: u64) -> Result<()> {
        let model = &self.part.model;
        match run.options.method {
            Method::Sat => self.count_by_sat(run, max_count, &run.control),
            Method::Lookahead => {
                requirements::build_lookahead(model)?;
                self.count_by_lookahead(run, max_count, &run.control);
            }
            _ => {
                if self.goal.has_diagram() {
                    requirements::check_clique_dp(run, model)?;
                    self.search = self.new_search(run).ok();
                    self.count_by_diagram(run, Width::Exact(FIRST_PASS_WIDTH), &run.control);
                    self.improve_order_briefly(run);
                    self.improve_order_fully(run);
                    self.count_by_diagram(run, Width::Exact(usize::MAX), &run.control);
                } else if let Ok(dp) = requirements::require_dp(run, model)? {
                    self.count_by_dp(run, &dp);
                }
                if !self.is_finished() && !run.control.should_terminate() {
                    return Err(requirements::dp_memory_error(run, None));
                }
            }
        }
        Ok(())
    }

    /// The DP groups twins, which makes it the better method for cliques and hubs.
    pub fn try_dp(&mut self, run: &Run, max_work: f64) {
        if self.goal == CountGoal::Total
            && let Ok(Some(dp)) = run.plan_dp(&self.part.model, max_work)
        {
            self.count_by_dp(run, &dp);
        }
    }

    fn count_by_dp(&mut self, run: &Run, dp: &Dp) {
        let _timer = run.control.techniques.start_timer(dp.technique());
        run.record_method(dp.method);
        let counted = dp::count(&self.part.model, &dp.plan, run.dp_memory_limit(), &run.control);
        if let Ok(Some(profiles)) = counted {
            run.control.techniques.record_success(dp.technique(), 1);
            self.merge(PartialCount::exactly(profiles));
        }
    }

    pub fn count_by_diagram(&mut self, run: &Run, width: Width, control: &RunControl) {
        let Some(search) = &self.search else { return };
        let _timer = control.techniques.start_timer(Technique::Diagram);
        let Ok(diagram) = search.diagram(width, run.threads, control) else { return };
        let (is_complete, found) = (diagram.as_complete().is_some(), diagram.found_so_far());
        let Ok(lower) = found.count(&run.control) else { return };
        run.record_method(Method::DecisionDiagram);
        control.techniques.record_success(Technique::Diagram, is_complete.into());
        let from_cut = || found.upper_bound(&run.control).ok().flatten();
        let upper = if is_complete { Some(lower.clone()) } else { from_cut() };
        let upper = upper.unwrap_or_else(|| self.count.upper.clone());
        self.merge(PartialCount { lower, upper, diagram: Some(diagram) });
    }

    pub fn count_by_sat(&mut self, run: &Run, max_count: u64, control: &RunControl) {
        let start = || sat::ProfileEnumerator::new(&self.part.model, control).ok();
        let Some(mut profiles) = run.allows(Technique::Sat).then(start).flatten() else { return };
        let known = self.enumerate(run, Method::Sat, Technique::Sat, max_count, || profiles.next());
        self.merge(known);
    }

    /// Returns whether lookahead is applicable.
    pub fn count_by_lookahead(&mut self, run: &Run, max_count: u64, control: &RunControl) -> bool {
        let Some(mut search) = self.new_lookahead(run) else { return false };
        let next = || search.next(control);
        let known = self.enumerate(run, Method::Lookahead, Technique::Lookahead, max_count, next);
        self.merge(known);
        true
    }

    fn enumerate(
        &self,
        run: &Run,
        method: Method,
        technique: Technique,
        max_count: u64,
        next: impl FnMut() -> Result<Option<Vec<bool>>, Stopped>,
    ) -> PartialCount {
        let _timer = run.control.techniques.start_timer(technique);
        run.record_method(method);
        let known = Enumeration::new(self.part.variables.len(), self.goal, &run.control)
            .run(max_count, next);
        run.control.techniques.record_success(technique, (known.lower == known.upper).into());
        known
    }

    fn new_lookahead(&self, run: &Run) -> Option<Lookahead<'_>> {
        run.allows(Technique::Lookahead).then(|| Lookahead::new(&self.part.model)).flatten()
    }

    /// The estimated ticks for visiting every profile, if at most `max_work`.
    pub fn estimate_lookahead_ticks(&self, run: &Run, max_work: f64) -> Option<f64> {
        let mut search = self.new_lookahead(run)?;
        run.control.techniques.run_if_enabled(Technique::TreeEstimate, || {
            search.estimate_ticks(max_work, &run.control)
        })?
    }
}
