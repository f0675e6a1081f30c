//! The order in which the techniques are tried on one model, the cheapest first.

use super::dual::{Dual, Multipliers, Smoother};
use super::search::{LagrangianSearch, Residual, Unsolved, ignore_out_of_memory};
use super::subproblem::Subproblem;
use super::tuning::{cooling, splitting, stages as tuning};
use crate::engine::dp::Plan;
use crate::engine::local::Annealer;
use crate::engine::search::Incumbent;
use crate::model::factors::Score;
use crate::runtime::{Stopped, Technique};

/// An early exit from the stages.
enum EarlyExit {
    Done,
    Stopped(Stopped),
}

impl From<Stopped> for EarlyExit {
    fn from(reason: Stopped) -> Self {
        Self::Stopped(reason)
    }
}

impl<S: Score> LagrangianSearch<'_, S> {
    /// Finds an optimal solution, or proves that none exceeds the primal bound.
    pub fn maximise(
        &self,
        incumbent: &Incumbent<S>,
        multipliers: Multipliers,
    ) -> Result<(), Stopped> {
        match self.run_stages(incumbent, multipliers) {
            _ if self.is_closed(incumbent) => incumbent.mark_solved(),
            Err(EarlyExit::Stopped(reason)) => return Err(reason),
            Ok(()) | Err(EarlyExit::Done) => {}
        }
        Ok(())
    }

    fn run_stages(
        &self,
        incumbent: &Incumbent<S>,
        multipliers: Multipliers,
    ) -> Result<(), EarlyExit> {
        let (model, control) = (incumbent.model, self.control);
        let entries = model.entries();
        let dp_ticks = tuning::DP_TICKS_PER_ENTRY * entries as f64;
        if !self.is_outermost && self.try_dp(dp_ticks, incumbent)? {
            return Ok(());
        }
        let _reservation = control
            .memory
            .reserve(tuning::MODEL_COPIES * model.bytes() + tuning::BYTES_PER_ARC * model.arcs())?;
        let mut annealer = Annealer::new(model);
        if self.is_outermost {
            annealer.polish(tuning::FIRST_ANNEALING_SWEEPS, incumbent, control);
        }
        control.check()?;
        let subproblem =
            &mut Subproblem { dual: Dual::new(model, multipliers), annealer, incumbent };
        control.check()?;
        self.smooth(subproblem, cooling::SWEEPS)?;
        let sweeps = match self.is_outermost {
            true => tuning::ANNEALING_SWEEPS,
            false => tuning::INNER_ANNEALING_SWEEPS,
        };
        subproblem.annealer.polish(sweeps, incumbent, control);
        self.try_fixing(subproblem)?;

        let (owned, multipliers) = subproblem.dual.multipliers.with_owners(model);
        if owned.factors.iter().zip(&model.factors).any(|(new, old)| new.owner != old.owner) {
            let paired = || self.try_pairs(subproblem, Dual::new(&owned, multipliers));
            control.techniques.run_if_enabled(Technique::PairMultipliers, paired).transpose()?;
        }
        let Dual { model, certificate, .. } = &subproblem.dual;
        if self.try_depth_first(
            model,
            certificate,
            tuning::MAX_DEPTH_FIRST_TICKS,
            subproblem.incumbent,
        )? {
            return Ok(());
        }
        self.smooth_slowly(subproblem)?;
        if entries <= tuning::MAX_ENTRIES_TO_SPLIT
            && control.techniques.is_enabled(Technique::NodeSplitting)
        {
            self.try_splitting(subproblem)?;
        }
        self.run_tree(subproblem)
    }

    /// Tunes the multipliers with `sweeps` sweeps at each of a decreasing series of temperatures,
    /// until the bound stalls.
    fn smooth(&self, subproblem: &mut Subproblem<S>, sweeps: usize) -> Result<(), EarlyExit> {
        let (model, control) = (subproblem.dual.model, self.control);
        let mut smoother = Smoother::new(model, &subproblem.dual.multipliers, control)?;
        let (step, mut before) = (smoother.step, f64::INFINITY);
        let reheated = cooling::REHEATING_FACTOR * subproblem.dual.multipliers.temperature;
        subproblem.dual.multipliers.temperature = reheated.min(cooling::MAX_TEMPERATURE * step);
        loop {
            let Dual { multipliers, certificate, .. } = &mut subproblem.dual;
            *certificate = smoother.tune(model, multipliers, sweeps, control)?;
            let (bound, temperature) = (certificate.bound.clone(), multipliers.temperature);
            subproblem.incumbent.tighten_dual_bound(&bound);
            subproblem.offer(&smoother.decode_actions(), control);
            self.record_success_if_closed(Technique::Smoothing, subproblem.incumbent);
            self.log_progress(subproblem.incumbent, "tuning the multipliers of");
            self.try_fixing(subproblem)?;

            let decrease = (before - bound.to_f64()) / subproblem.incumbent.gap(&bound);
            if smoother.can_refine && decrease < cooling::MIN_PROGRESS_IF_COARSE {
                subproblem.dual.multipliers.max_states *= cooling::STATE_GROWTH;
                drop(smoother);
                return self.smooth(subproblem, sweeps);
            }
            let final_temperature = if decrease < cooling::MIN_PROGRESS {
                cooling::STALL_TEMPERATURE
            } else {
                cooling::MIN_TEMPERATURE
            };
            if temperature < final_temperature * step {
                return Ok(());
            }
            before = bound.to_f64();
            subproblem.dual.multipliers.temperature *= cooling::RATE;
        }
    }

    /// Repeats the cooling with more sweeps while that closes enough of the gap. On a large model
    /// it gains more than branching.
    fn smooth_slowly(&self, subproblem: &mut Subproblem<S>) -> Result<(), EarlyExit> {
        let mut sweeps = cooling::SWEEPS;
        while subproblem.dual.model.variables.len() >= cooling::MIN_VARIABLES_TO_REPEAT {
            let before = subproblem.dual.certificate.bound.clone();
            sweeps *= cooling::SWEEP_GROWTH;
            subproblem.dual.multipliers.temperature *= cooling::SWEEP_GROWTH as f64;
            self.smooth(subproblem, sweeps)?;
            let [new, old] = [&subproblem.dual.certificate.bound, &before]
                .map(|bound| subproblem.incumbent.gap(bound));
            if new >= cooling::MAX_GAP_RATIO * old {
                break;
            }
        }
        Ok(())
    }

    /// Tunes a dual with more pairwise multipliers, and keeps it if it closes enough of the gap.
    fn try_pairs<'a>(
        &self,
        subproblem: &mut Subproblem<'a, S>,
        paired: Dual<'a, S>,
    ) -> Result<(), EarlyExit> {
        let unpaired = std::mem::replace(&mut subproblem.dual, paired);
        self.smooth(subproblem, cooling::SWEEPS)?;
        let [new, old] = [&subproblem.dual, &unpaired]
            .map(|dual| subproblem.incumbent.gap(&dual.certificate.bound));
        if new < tuning::MAX_GAP_RATIO_WITH_PAIRS * old {
            self.control.techniques.record_success(Technique::PairMultipliers, 1);
        } else {
            subproblem.dual = unpaired;
        }
        Ok(())
    }

    /// If the unsplit DP is predicted to take at most `MAX_DP_TICKS_TO_SPLIT` ticks, runs the tree
    /// for `TREE_TICKS_BEFORE_SPLITTING` ticks, then reduced-cost fixing, then variable splitting.
    fn try_splitting(&self, subproblem: &mut Subproblem<S>) -> Result<(), EarlyExit> {
        let (model, control) = (subproblem.dual.model, self.control);
        let plan = Plan::search(model, tuning::MAX_DP_TICKS_TO_SPLIT, u64::MAX, control);
        let Some(plan) = ignore_out_of_memory(plan)? else { return Ok(()) };
        let limited = LagrangianSearch {
            control: &control.with_tick_limit(tuning::TREE_TICKS_BEFORE_SPLITTING),
            ..self.clone()
        };
        _ = limited.run_tree(subproblem);
        self.try_fixing(subproblem)?;
        control.check()?;
        Ok(ignore_out_of_memory(self.solve_by_variable_splitting(
            subproblem,
            plan,
            &splitting::ATTEMPTS,
        ))?)
    }

    /// The last stage, which solves any model given enough time.
    fn run_tree(&self, subproblem: &mut Subproblem<S>) -> Result<(), EarlyExit> {
        Ok(self.branch(
            subproblem.dual.model,
            subproblem.dual.multipliers.clone(),
            subproblem.incumbent,
        )?)
    }

    /// Reduced-cost fixing. Exits if the gap is closed, or after solving the residual as a new
    /// model if enough actions can be fixed.
    fn try_fixing(&self, subproblem: &mut Subproblem<S>) -> Result<(), EarlyExit> {
        let Subproblem { dual: Dual { model, multipliers, certificate }, incumbent, .. } =
            subproblem;
        if self.is_closed(incumbent) {
            return Err(EarlyExit::Done);
        }
        let fixings = self.fixings(certificate, incumbent);
        if tuning::VARIABLES_PER_FIXING * fixings.len() < model.variables.len() {
            return Ok(());
        }
        self.control.techniques.record_success(Technique::ReducedCostFixing, fixings.len());
        let Residual { actions, offset, largest } = self.reduce(model, &fixings, multipliers)?;
        if let Some(Unsolved { part, multipliers }) = largest {
            let residual = &incumbent.child_for_residual(&part, &actions, &offset);
            residual.tighten_dual_bound(&incumbent.dual_bound().minus(&offset));
            self.nested().maximise(residual, multipliers)?;
        } else {
            incumbent.offer(&actions);
            incumbent.tighten_dual_bound(&offset);
        }
        Err(EarlyExit::Done)
    }
}
