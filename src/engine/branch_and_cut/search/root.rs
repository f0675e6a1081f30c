//! Rounds of cuts at the root, while they close enough of the gap.

use super::MipSearch;
use super::heuristics::Heuristics;
use crate::engine::branch_and_cut::cuts::Separator;
use crate::engine::branch_and_cut::program::{Certificate, Fixing, Program};
use crate::engine::branch_and_cut::relaxation::Relaxation;
use crate::engine::branch_and_cut::tuning::{
    PROGRAM_MEMORY_FACTOR, STALL_GAP_FRACTION, STALL_ROUNDS,
};
use crate::engine::search::Incumbent;
use crate::model::factors::Score;
use crate::runtime::{Stopped, Technique};

impl MipSearch<'_> {
    pub fn solve<S: Score>(&self, incumbent: &Incumbent<S>) -> Result<(), Stopped> {
        self.search_to_completion(incumbent).map(|()| incumbent.mark_solved())
    }

    /// Searches until no improving solution remains.
    fn search_to_completion<S: Score>(&self, incumbent: &Incumbent<S>) -> Result<(), Stopped> {
        let model = incumbent.model;
        let mut reservation = self.control.memory.reserve(PROGRAM_MEMORY_FACTOR * model.bytes())?;
        let program = &Program::new(model, self.control)?;
        reservation.resize(Relaxation::estimate_bytes(program, &[]))?;
        let Some(mut lp) = Relaxation::new(program) else { return Ok(()) };
        let (mut separator, mut heuristics) = (Separator::new(model), Heuristics::new(incumbent));
        let mut bounds = Vec::new();
        let target = || program.objective.min_improving_gain(&incumbent.primal_bound());
        let certificate = loop {
            let solved = lp.solve(target(), self.control);
            // The multipliers of an interrupted solve still give a bound.
            let certificate = match solved {
                Ok(None) => return Ok(()),
                Ok(Some(certificate)) => certificate,
                Err(stopped) => {
                    incumbent
                        .tighten_dual_bound(&program.objective.bound_to_score(lp.certify().bound));
                    return Err(stopped);
                }
            };
            incumbent.tighten_dual_bound(&program.objective.bound_to_score(certificate.bound));
            bounds.push(certificate.bound as f64);
            heuristics.round(&lp);
            self.control.check()?;
            let cuts = separator.separate(&lp, self.control)?;
            incumbent.audit("a cut", |optimum| {
                let point = program.point_for_profile(optimum);
                cuts.iter().all(|cut| cut.slack(&point) >= 0.0)
            });
            let is_last = cuts.is_empty() || has_stalled(&bounds, target() as f64);
            if is_last || separator.is_zero_half_enabled && heuristics.is_due(self.control) {
                heuristics.improve(&lp, self)?;
            }
            if !self.fix_by_reduced_costs(&mut lp, &certificate, incumbent) {
                return Ok(());
            }
            if is_last {
                break certificate;
            }
            lp.age_cuts();
            cuts.into_iter().for_each(|cut| lp.add_cut(cut));
            reservation.resize(Relaxation::estimate_bytes(program, lp.cuts()))?;
        };
        lp.end_cutting();
        self.branch(&lp, &certificate, incumbent, &heuristics)
    }

    /// Applies reduced-cost fixing. Returns false if no solution above the primal bound remains.
    pub(super) fn fix_by_reduced_costs<S: Score>(
        &self,
        lp: &mut Relaxation,
        certificate: &Certificate,
        incumbent: &Incumbent<S>,
    ) -> bool {
        let target = lp.program.objective.min_improving_gain(&incumbent.primal_bound());
        if certificate.bound < target {
            return false;
        }
        let before = lp.domain.trail().len();
        let fix = || certificate.fixings(target).all(|fixing| lp.domain.fix(fixing));
        let is_feasible = self
            .control
            .techniques
            .run_if_enabled(Technique::ReducedCostFixing, fix)
            .unwrap_or(true);
        self.control
            .techniques
            .record_success(Technique::ReducedCostFixing, lp.domain.trail().len() - before);
        incumbent.audit("a fixing", |optimum| {
            let point = lp.program.point_for_profile(optimum);
            let holds = |fixing: &Fixing| point[fixing.column as usize] == f64::from(fixing.value);
            let (node, fixed) = lp.domain.trail().split_at(before);
            !node.iter().all(holds) || is_feasible && fixed.iter().all(holds)
        });
        is_feasible
    }
}

fn has_stalled(bounds: &[f64], target: f64) -> bool {
    let [.., last] = bounds else { return false };
    let Some(earlier) = bounds.iter().rev().nth(STALL_ROUNDS) else { return false };
    let gap = (last - target).min(2.0 * (bounds[0] - last));
    earlier - last <= STALL_GAP_FRACTION * gap
}
