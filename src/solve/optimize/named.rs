//! An explicitly selected method, run on each component without presolve, so that comparing methods
//! is a cross-check.
//!
//! Branch and bound is the exception: it uses presolve and the DP internally.

use super::decompose::{offer_uniform_profiles, presolve_and_solve};
use super::thresholds;
use crate::engine::branch_and_cut::BranchAndCut;
use crate::engine::lagrangian::Lagrangian;
use crate::engine::local::LocalSearch;
use crate::engine::lookahead::LookaheadEngine;
use crate::engine::maxsat::MaxSat;
use crate::engine::milp;
use crate::engine::sat::SatEngine;
use crate::engine::search::{Engine, Incumbent, Outcome, run_portfolio};
use crate::game::question::Method;
use crate::model::factors::{Model, ObjectiveKind, Score};
use crate::runtime::Technique;
use crate::runtime::error::Result;
use crate::solve::requirements::{build_lookahead, require_fitting_dp};
use crate::solve::run::Run;

pub(super) fn solve<S: Score>(run: &Run, incumbent: &Incumbent<S>) -> Result<()> {
    let (options, objective_kind) = (run.options, incumbent.model.objective_kind);
    if matches!(options.method, Method::Sat | Method::Lookahead)
        && objective_kind != ObjectiveKind::Sum
    {
        offer_uniform_profiles(incumbent);
        return thresholds::search(
            incumbent,
            &|query, _| solve_feasibility(run, query),
            &run.control,
        );
    }
    presolve_and_solve(run, incumbent, &|run, _, part| {
        match options.method {
            Method::Milp => {
                let control = run.control.with_required(&[Technique::Milp]).into_owned();
                milp::solve(
                    part,
                    options.milp_solver.unwrap_or_default(),
                    &run.with_control(control),
                )?;
            }
            Method::BranchAndBound if objective_kind == ObjectiveKind::Sum => {
                offer_uniform_profiles(part);
                let local_search = &LocalSearch::Adaptive { seed: 0 };
                run_portfolio(&[&Lagrangian, &BranchAndCut, local_search], part, run);
            }
            Method::Sat => {
                offer_uniform_profiles(part);
                _ = MaxSat.run(part, run);
            }
            _ => require_fitting_dp(run, part.model)?.iter().for_each(|dp| dp.solve(part, run)),
        }
        Ok(())
    })
}

fn solve_feasibility(run: &Run, model: &Model<i64>) -> Result<Outcome<i64>> {
    let incumbent = Incumbent::new(model);
    presolve_and_solve(run, &incumbent, &|run, _, part| {
        _ = match run.options.method {
            Method::Sat => SatEngine.run(part, run),
            _ => {
                build_lookahead(part.model).map(|_| LookaheadEngine::standalone().run(part, run))?
            }
        };
        Ok(())
    })?;
    Ok(incumbent.outcome())
}
