//! Solves the Lagrangian dual: finds the price that gives the tightest bound, by Kelley's
//! cutting-plane method in one dimension.

use super::allocation::Allocation;
use super::crossover;
use super::hull::Hull;
use super::price::Price;
use crate::engine::local::walk_to_investor_count;
use crate::engine::search::{Context, Engine, IncrementalProfile, Incumbent, Solution};
use crate::game::question::Method;
use crate::model::factors::{Budget, Lattice, Model, ModelFeatures, Score, investors};
use crate::runtime::error::Result;
use crate::runtime::{Priority, Stopped, Technique};
use crate::solve::optimize::backbone::find_backbone;
use crate::solve::optimize::solve_directly;
use crate::solve::run::Run;

/// With nonconcave factors, a dual bound that does not close the gap soon rarely does later.
const NONCONCAVE_PRIORITY: Priority = Priority::from_weight(0.2).with_head_start(2e8);

pub(super) struct LagrangianDualEngine<'a, S> {
    pub run: &'a Run<'a>,
    pub budget: &'a Budget<S>,
}

impl<S: Score> Engine<S> for LagrangianDualEngine<'_, S> {
    fn select_priority(
        &self,
        _: &Model<S>,
        features: &ModelFeatures,
        _: &Context,
    ) -> Option<Priority> {
        Some(if features.has_duality_gap() { NONCONCAVE_PRIORITY } else { Priority::NORMAL })
    }

    fn run(&self, whole: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        let (budget, control) = (self.budget, &cx.control);
        let _timer = control.techniques.start_timer(Technique::Pricing);
        // For the incremental profile and the priced model.
        let _reservation = control
            .memory
            .reserve(IncrementalProfile::estimate_bytes(&budget.free) + budget.free.bytes())?;
        let (run, walk) =
            (&self.run.with_control(control.clone()), IncrementalProfile::new(&budget.free));
        DualSearch { run, whole, budget, walk, hull: Hull::new() }
            .solve()
            .map_err(|error| control.errors.record(error))
    }
}

struct DualSearch<'a, S> {
    run: &'a Run<'a>,
    whole: &'a Incumbent<'a, S>,
    budget: &'a Budget<S>,
    walk: IncrementalProfile<'a, S>,
    hull: Hull<S>,
}

/// The optimal price, and an optimum of the model at that price.
struct BestPrice<S> {
    price: Price<S>,
    priced: Model<S>,
    optimum: Solution<S>,
}

impl<S: Score> DualSearch<'_, S> {
    fn solve(&mut self) -> Result<()> {
        let Budget { free, limits } = self.budget;
        let ends = [*limits.start(), *limits.end()].into_iter();
        let binding = Vec::from_iter(ends.filter(|end| (1..free.variables.len()).contains(end)));
        let known = self.whole.best();
        self.explore_from(self.budget.minimal_profile(), &binding);
        known.into_iter().for_each(|known| self.explore_from(known.actions, &[]));
        self.search()?.map_or(Ok(()), |best| self.close_gap(best))
    }

    /// Tries prices until the model is solved, a subproblem stays unsolved, or the optimal price is
    /// found.
    fn search(&mut self) -> Result<Option<BestPrice<S>>> {
        let (whole, Budget { free, limits }) = (self.whole, self.budget);
        loop {
            let (price, ends) = self.hull.select_next_price(limits);
            let target = price.binding_limit(limits);
            let ends = ends.map(|ends| ends.map(|end| end.profile.clone()));
            let best_known = self.hull.best_at(&price);
            if let Some([a, b]) = &ends {
                self.offer_offspring([&a.actions, &b.actions], target);
            }
            if self.run.control.should_terminate() {
                return Ok(None);
            }
            let priced = price.applied_to(free);
            let subproblem = whole.child_for_model(&priced).with_dual_bound_map(|bound| {
                price.unscaled(&bound.plus(&price.total(target)), whole)
            });
            ends.iter().for_each(|[fewer, _]| _ = subproblem.offer(&fewer.actions));
            solve_directly(self.run, &subproblem)?;
            let (is_proved, best) = (subproblem.is_proved(), subproblem.best());
            drop(subproblem);
            let Some(optimum) = best else { return Ok(None) };
            self.explore_from(optimum.actions.clone(), &[target]);
            log::debug!("at {price:?}: {:?} to {:?}", whole.primal_bound(), whole.dual_bound());
            if !is_proved || self.run.control.should_terminate() {
                return Ok(None);
            }
            // No profile lies above the hull at `price`, so `price` minimises the dual.
            if optimum.score <= best_known {
                for end in ends.iter().flatten() {
                    self.offer_offspring([&end.actions, &optimum.actions], target);
                }
                return Ok((!self.run.control.should_terminate()).then_some(BestPrice {
                    price,
                    priced,
                    optimum,
                }));
            }
        }
    }

    /// Searches the profiles whose loss at the optimal price is within the duality gap.
    fn close_gap(&self, BestPrice { price, priced, optimum }: BestPrice<S>) -> Result<()> {
        let (run, whole, Budget { free, limits }) = (self.run, self.whole, self.budget);
        let scaled_bound = optimum.score.plus(&price.total(price.binding_limit(limits)));
        let min_improving = whole.primal_bound().plus(&Lattice::from_model(free).step());
        // An improving feasible profile has a priced score of at least `optimum.score - margin`.
        let margin = (!min_improving.is_forbidden())
            .then(|| scaled_bound.minus(&price.scaled(&min_improving)));
        let fixed = match &margin {
            Some(margin) if *margin < S::ZERO => return Ok(()),
            Some(margin) => find_backbone(run, &priced, &optimum, margin, solve_directly)?,
            None => Vec::new(),
        };
        Allocation { run, price: &price, limits, margin }.solve(&priced, &fixed, whole)
    }

    fn offer_offspring(&mut self, ends: [&[bool]; 2], target: usize) {
        let (control, mix) = (&self.run.control, || {
            crossover::find_nearest_offspring(&self.budget.free, ends, target)
        });
        for actions in control.techniques.run_if_enabled(Technique::Mixing, mix).unwrap_or_default()
        {
            let before = self.whole.primal_bound();
            self.explore_from(actions, &[target]);
            control
                .techniques
                .record_success(Technique::Mixing, (self.whole.primal_bound() > before).into());
        }
    }

    /// Offers a profile, and those on a greedy path from it to each of `targets` investors.
    fn explore_from(&mut self, actions: Vec<bool>, targets: &[usize]) {
        let (Some(start), control) =
            (Solution::evaluate(&self.budget.free, actions), &self.run.control)
        else {
            return;
        };
        self.offer(start.clone());
        for &target in targets {
            let walk = || walk_to_investor_count(&mut self.walk, &start, target, control);
            for profile in
                control.techniques.run_if_enabled(Technique::GreedyBudget, walk).unwrap_or_default()
            {
                if self.offer(profile) {
                    self.run.record_method(Method::LocalSearch);
                    control.techniques.record_success(Technique::GreedyBudget, 1);
                }
            }
        }
    }

    /// Adds `profile` to the hull. Returns whether it is within the limits and improves the
    /// incumbent.
    fn offer(&mut self, profile: Solution<S>) -> bool {
        let is_best = profile.score > self.whole.primal_bound()
            && self.budget.limits.contains(&investors(&profile.actions))
            && self.whole.offer(&profile.actions);
        self.hull.add(profile);
        is_best
    }
}
