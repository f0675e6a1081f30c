//! Node splitting, of which mini-buckets are a case (Choi, Chavira and Darwiche, "Node splitting: a
//! scheme for generating upper bounds in Bayesian networks", 2007).
//!
//! If a model is somewhat too wide for the DP, a few factors count a copy instead of a variable.
//! That relaxes the model and lowers its width, so the DP gives a bound. A `subgradient` method
//! tunes the copies' multipliers to tighten it. The DP's tables then prune the search for the best
//! profile in which all copies agree, which is the model's optimum.

mod model;
mod selection;
mod subgradient;

pub(super) use model::{Split, SplitModel};

use super::search::LagrangianSearch;
use super::subproblem::Subproblem;
use super::tuning::splitting as tuning;
use crate::engine::dp::{self, MAX_COPIES, Plan, Pruner};
use crate::engine::search::Incumbent;
use crate::engine::search::{Outcome, Solution};
use crate::model::factors::{Model, Score};
use crate::runtime::sort::SortByKeys;
use crate::runtime::{Stopped, Technique};
use selection::{Selection, Selector};
use std::cmp::Reverse;
use subgradient::SubgradientStep;

impl<S: Score> LagrangianSearch<'_, S> {
    /// Runs `attempts` with increasing DP limits, and so with fewer splits each time. `plan` is for
    /// the unsplit model.
    pub fn solve_by_variable_splitting(
        &self,
        subproblem: &mut Subproblem<S>,
        plan: Plan,
        attempts: &[tuning::Attempt],
    ) -> Result<(), Stopped> {
        let _timer = self.control.techniques.start_timer(Technique::NodeSplitting);
        let (model, mut multipliers) = (subproblem.dual.model, subproblem.dual.multipliers.clone());
        let (memory, control, step) = (self.dp_memory() / 2, self.control, model.typical_step());
        let pairs = multipliers.pairs(model, |_| true);
        let mut selection = Selection { splits: Vec::new(), plan };
        for (attempt, &tuning::Attempt { dp_ticks: max_ticks, total_ticks }) in
            attempts.iter().enumerate()
        {
            if self.try_depth_first(
                model,
                &subproblem.dual.certificate,
                total_ticks,
                subproblem.incumbent,
            )? {
                return Ok(());
            }
            let rounded = &multipliers.rounded(&pairs);
            let selector = Selector { model, multipliers: rounded, max_ticks, memory, control };
            let (found, schedule) = match attempt {
                0 => {
                    let candidates = Split::all(model, &multipliers);
                    (selector.split(&candidates, selection.plan)?, tuning::FIRST_SCHEDULE)
                }
                _ => (Some(selector.merge(selection)?), tuning::LATER_SCHEDULE),
            };
            let Some(Selection { splits, mut plan }) = found else { break };
            log::debug!("{} splits leave a DP of {:.0e} ticks", splits.len(), plan.work());
            let mut step_states =
                vec![SubgradientStep::new(schedule.initial_step_size * step); splits.len()];
            for round in 0..=schedule.rounds {
                let relaxed = SplitModel::new(model, &multipliers.rounded(&pairs), &splits);
                plan = plan.refit(model, &relaxed.model, control)?;
                control.check()?;
                if round == schedule.rounds && relaxed.copies.len() <= MAX_COPIES {
                    let max_ticks = tuning::MAX_PRUNING_RATIO * max_ticks;
                    self.search_consistent_optimum(
                        model,
                        relaxed,
                        &plan,
                        max_ticks,
                        subproblem.incumbent,
                    )?;
                } else if let Some(actions) = self.solve_relaxation(subproblem, &relaxed, &plan) {
                    let split_actions = relaxed.split_actions(&splits, &actions);
                    for ((split, step_state), split_actions) in
                        splits.iter().zip(&mut step_states).zip(split_actions)
                    {
                        step_state.apply(split, split_actions, &mut multipliers);
                    }
                }
                if self.is_closed(subproblem.incumbent) {
                    control.techniques.record_success(Technique::NodeSplitting, 1);
                    return Ok(());
                }
            }
            // The splits whose sides disagreed most often are the first to be merged again.
            let mut ranked: Vec<_> = splits.into_iter().zip(step_states).collect();
            ranked.sort_by_keys(|(_, step_state)| Reverse(step_state.disagreement_count));
            selection =
                Selection { splits: ranked.iter().map(|&(split, _)| split).collect(), plan };
        }
        Ok(())
    }

    /// Solves the `relaxed` model, publishes its bound, and returns its optimal actions.
    fn solve_relaxation(
        &self,
        subproblem: &mut Subproblem<S>,
        relaxed: &SplitModel<S>,
        plan: &Plan,
    ) -> Option<Vec<bool>> {
        let model = subproblem.dual.model;
        let Outcome { best, bound } = dp::solve(&relaxed.model, plan, self.control);
        subproblem.incumbent.tighten_dual_bound(&bound);
        self.log_progress(subproblem.incumbent, "splitting the nodes of");
        let actions = best?.actions;
        subproblem.offer(&actions[..model.variables.len()], self.control);
        Some(actions)
    }

    /// Iterative deepening below the bound of `relaxed`, for a profile whose copies agree. Stops
    /// when one pass exceeds `max_ticks`.
    pub fn search_consistent_optimum(
        &self,
        model: &Model<S>,
        relaxed: SplitModel<S>,
        plan: &Plan,
        max_ticks: f64,
        incumbent: &Incumbent<S>,
    ) -> Result<(), Stopped> {
        let SplitModel { model: mut relaxed, copies } = relaxed;
        let pruner = Pruner::new(&relaxed, plan, &copies, self.control)?;
        let (bound, step) = (pruner.bound(), model.typical_step());
        incumbent.tighten_dual_bound(&bound);
        let memory = (self.memory / 2).min(self.control.memory.available());
        let (mut depth, mut found) = (0.0f64, None);
        for _ in 0..tuning::MAX_PASSES {
            if found.is_some() || self.is_closed(incumbent) {
                break;
            }
            depth += (tuning::DEEPENING_STEPS * step).max(tuning::DEEPENING_FRACTION * depth);
            let mut max_loss = S::from_f64(depth.min(S::HEADROOM));
            let target = self.min_improving_score(incumbent);
            if !target.is_forbidden() {
                max_loss = max_loss.min(bound.minus(&target)).max(S::ZERO);
            }
            let control = &self.control.with_tick_limit(max_ticks);
            let Ok(path) = pruner.find_consistent_path(&max_loss, memory, control) else { break };
            let beyond = max_loss.plus(&S::from_i128(1));
            incumbent
                .tighten_dual_bound(&bound.minus(path.as_ref().map_or(&beyond, |path| &path.loss)));
            self.log_progress(incumbent, "pruning the DP of");
            found = path;
        }
        drop(pruner);
        // The path fixes the split variables, and the DP then gives the others.
        if let Some(path) = found {
            for (index, pair) in copies.iter().enumerate() {
                let excluded_action = usize::from(!path.invests(index));
                for &variable in pair {
                    relaxed.variables[variable as usize].entries[excluded_action] = S::FORBIDDEN;
                }
            }
            let original_actions =
                |best: Solution<S>| best.actions[..model.variables.len()].to_vec();
            let actions = dp::solve(&relaxed, plan, self.control).best.map(original_actions);
            actions.inspect(|actions| _ = incumbent.offer(actions));
        }
        self.control.check()
    }
}
