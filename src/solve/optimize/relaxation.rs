//! Runs the first-order relaxation beside the other searches of a component, and solves the smaller
//! models that its fixings leave.

use super::decompose::solve_components;
use super::tuning::relaxation as tuning;
use crate::engine::first_order::{self, Fixings};
use crate::engine::search::{Context, Engine, Incumbent};
use crate::model::factors::{Model, ModelFeatures, Score};
use crate::model::presolve::{PresolveLevel, simplify};
use crate::runtime::error::Result;
use crate::runtime::{Interrupt, Priority, RunControl, Stopped, Technique};
use crate::solve::run::Run;
use std::sync::OnceLock;

type SolveComponent<S> = fn(&Run, &Incumbent<S>) -> Result<()>;

pub(super) struct FirstOrderEngine<'a, S> {
    run: &'a Run<'a>,
    solve_component: SolveComponent<S>,
    /// Actions that all profiles above the primal bound share.
    fixings: OnceLock<Fixings>,
    /// Raised when `fixings` is set, to end the portfolio.
    pub restart: Interrupt,
}

impl<'a, S: Score> FirstOrderEngine<'a, S> {
    pub fn new(run: &'a Run<'a>, solve_component: SolveComponent<S>) -> Self {
        Self { run, solve_component, fixings: OnceLock::new(), restart: Interrupt::default() }
    }

    /// If the engine has requested a restart, solves `incumbent` under its fixings.
    pub fn solve_residual(&self, incumbent: &Incumbent<S>) -> Result<()> {
        let Some(fixings) = self.fixings.get().filter(|_| !incumbent.is_proved()) else {
            return Ok(());
        };
        self.run.control.techniques.record_success(Technique::ReducedCostFixing, fixings.len());
        self.solve_with_fixings(self.run, incumbent, fixings)
    }

    fn solve_with_fixings(
        &self,
        run: &Run,
        incumbent: &Incumbent<S>,
        fixings: &[(u32, bool)],
    ) -> Result<()> {
        let level =
            if run.presolve_nodes { PresolveLevel::AnOptimum } else { PresolveLevel::AllProfiles };
        let Ok(reduction) = simplify(incumbent.model, fixings, level, &run.control) else {
            return Ok(());
        };
        solve_components(run, incumbent, reduction, &|run, _, component| {
            (self.solve_component)(run, component)
        })
    }
}

impl<S: Score> Engine<S> for FirstOrderEngine<'_, S> {
    /// It gives the first bound of a large model. A smaller one is often proved before it starts.
    fn select_priority(
        &self,
        model: &Model<S>,
        features: &ModelFeatures,
        cx: &Context,
    ) -> Option<Priority> {
        let head_start = tuning::HEAD_START_TICKS_PER_ARC * model.arcs() as f64;
        let priority = match (model.arcs() >= tuning::MIN_ARCS_IF_LARGE, features.is_small) {
            (true, _) => Priority::NORMAL.parallel().with_head_start(head_start),
            (false, false) => Priority::NORMAL.with_strict_delay(tuning::DELAY),
            (false, true) => Priority::NORMAL.with_strict_delay(tuning::DELAY_IF_SMALL),
        };
        cx.control.techniques.is_enabled(Technique::FirstOrder).then_some(priority)
    }

    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        let search_neighbourhood = |fixings: &[(u32, bool)], control: &RunControl| {
            let neighbourhood =
                &incumbent.child_for_model(incumbent.model).with_primal_bound_map(S::clone);
            let solved = self.solve_with_fixings(
                &self.run.with_control(control.clone()),
                neighbourhood,
                fixings,
            );
            solved.unwrap_or_else(|error| _ = control.errors.record(error));
        };
        // The exact engines must not run out of memory because of this one.
        let cx = &cx.with_control(cx.control.with_memory_share(cx.control.memory.available() / 2));
        // Without spare cores of its own, its threads compete with the other tasks.
        let cx = &cx.with_threads(if cx.threads > 1 { cx.threads } else { self.run.threads });
        _ = self.fixings.set(first_order::search(incumbent, &search_neighbourhood, cx)?);
        self.restart.raise();
        Ok(())
    }

    fn is_exact(&self) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use super::super::solve_sum_component;
    use super::*;
    use crate::testing::{
        banded_models, by_dp, for_all, network_models, stable_models, weighted_models,
    };
    use crate::{Game, Network, Options, Statistics};
    use proptest::prelude::*;

    /// Runs the engine alone and then its restart, and checks the claims. Returns whether it is proved.
    fn solve_and_check(model: &Model<i64>, options: &Options) -> bool {
        let network = Network::new((0..model.variables.len()).map(|v| v.to_string()), []).unwrap();
        let game = Game::uniform(network, "best-shot".parse().unwrap(), 1.into()).unwrap();
        let (run, incumbent) = (&Run::new(&game, options).unwrap(), &Incumbent::new(model));

        let engine = FirstOrderEngine::new(run, solve_sum_component);
        _ = engine.run(incumbent, run);
        engine.solve_residual(incumbent).unwrap();
        let expected = by_dp(model);
        assert!(incumbent.primal_bound() <= expected && expected <= incumbent.dual_bound());
        incumbent.is_proved()
    }

    fn sums() -> impl Strategy<Value = Model<i64>> {
        prop_oneof![
            banded_models(20..40),
            network_models(10..20, false),
            stable_models(10..20),
            weighted_models(8..14, 5)
        ]
    }

    #[test]
    fn restart_on_the_residual_proves_the_optimum() {
        let statistics = Statistics::default();
        let options = &Options { statistics: Some(statistics.clone()), ..Options::default() };
        for_all(200, sums(), |model| assert!(solve_and_check(&model, options)));
        let fixed_count = statistics.usage_of(Technique::ReducedCostFixing).successes;
        assert!(fixed_count > 200, "{fixed_count}");
    }

    #[test]
    fn restart_stopped_at_any_point_has_valid_bounds() {
        let mut open_count = 0;
        for_all(8, sums(), |model| {
            let is_proved = |&check_count: &i64| {
                solve_and_check(
                    &model,
                    &Options::default().within(&RunControl::after_checks(check_count)),
                )
            };
            open_count += (0..300).take_while(|check_count| !is_proved(check_count)).count();
        });
        assert!(open_count > 200, "{open_count}");
    }
}
