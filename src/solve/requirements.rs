//! The preconditions of an explicitly selected method, and the errors that report them.

use super::run::{Dp, Run};
use crate::engine::dp;
use crate::engine::lookahead::Lookahead;
use crate::game::question::{Method, Problem};
use crate::model::factors::{Model, Score};
use crate::runtime::Stopped;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Message, MessagePart, Setting, message};
use crate::runtime::shortage::describe_shortage;

/// Fails if the selected method does not support `problem`. `None` stands for counting and listing.
pub(super) fn check_method(run: &Run, problem: Option<Problem>) -> Result<()> {
    let reason = match (run.options.method, problem) {
        (Method::Presolve | Method::LocalSearch | Method::DecisionDiagram, _) => {
            "is a part of auto and cannot run alone"
        }
        (Method::Lookahead, Some(problem)) if problem.is_sum() => {
            "cannot add up payoffs, so it does not serve usw, subsidy or investors"
        }
        (Method::Milp | Method::BranchAndBound, None) => {
            "finds one profile and cannot count or list"
        }
        (Method::BranchAndBound, Some(problem)) if !problem.is_sum() => {
            "serves usw, subsidy and investors alone"
        }
        (Method::CliqueDp, _) if run.cliques().is_in_tree.contains(&false) => {
            "needs the critical cliques to form a forest, and here they form a cycle"
        }
        _ => return Ok(()),
    };
    Err(unsupported(format_args!("{} {reason};", run.options.method)))
}

/// The error for a selected method. It ends by suggesting `auto`, which supports everything.
fn unsupported(reason: impl MessagePart) -> Error {
    Error::unsupported(message!("{} use {}", reason, Setting::Method.with_text("auto")))
}

/// Fails if `model` is weighted or too large for lookahead.
pub(super) fn build_lookahead(model: &Model<i64>) -> Result<Lookahead<'_>> {
    Lookahead::new(model).ok_or_else(|| {
        if model.is_weighted() {
            return unsupported("lookahead keeps a state for each number of investors, and does not support weights;");
        }
        unsupported(format!(
            "lookahead cannot hold a component of {} players with these degrees;",
            model.variables.len()
        ))
    })
}

/// Fails if the clique DP is selected and `model` is weighted: it needs interchangeable players.
pub(super) fn check_clique_dp<S>(run: &Run, model: &Model<S>) -> Result<()> {
    match run.options.method == Method::CliqueDp && model.is_weighted() {
        true => Err(unsupported(message!(
            "clique-dp needs the players of a clique to be interchangeable, and with weights they are not; try {}, or",
            Setting::Method.with_text("treewidth-dp")
        ))),
        false => Ok(()),
    }
}

/// Plans the selected DP. Fails if no elimination order is narrow enough.
pub(super) fn require_dp<S: Score>(run: &Run, model: &Model<S>) -> Result<Result<Dp, Stopped>> {
    check_clique_dp(run, model)?;
    let found = run.plan_dp(model, dp::MAX_PLAN_WORK).transpose();
    found.map(|dp| run.improve_dp(model, dp?, &run.control)).ok_or_else(|| {
        if run.control.memory.has_denied() {
            return dp_memory_error(run, None);
        }
        let rounding = message!(" fewer sums, as by {}, may help, or else", Setting::WeightStep);
        unsupported(message!(
            "{} found no decomposition narrow enough for a component of {} players;{}",
            run.options.method.name(),
            model.variables.len(),
            if model.is_weighted() { rounding } else { Message::default() }
        ))
    })
}

/// As `require_dp`, and also fails if the full tables exceed the memory limit.
pub(super) fn require_fitting_dp<S: Score>(
    run: &Run,
    model: &Model<S>,
) -> Result<Result<Dp, Stopped>> {
    match require_dp(run, model)? {
        Ok(Dp { plan, .. }) if !run.dp_fits(&plan) => Err(dp_memory_error(run, Some(plan.bytes()))),
        found => Ok(found),
    }
}

pub(super) fn dp_memory_error(run: &Run, bytes: Option<f64>) -> Error {
    let shortage = describe_shortage(bytes, 0, &run.control);
    unsupported(message!("the tables of {} need {} or", run.options.method.name(), shortage))
}
