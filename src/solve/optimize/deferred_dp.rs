//! A DP that starts once the other engines of its portfolio have had a head start. It is certain to
//! finish, so they get only a fraction of its predicted time.

use super::plan::{Strategy, select_strategy};
use crate::engine::search::{Context, Engine, Incumbent};
use crate::model::factors::{Model, ModelFeatures, Score};
use crate::runtime::{Priority, Stopped};
use crate::solve::run::{Dp, Run};
use std::sync::Mutex;

/// The head start, as a fraction of the DP's ticks. Each search that fails adds that much time.
const HEAD_START_FRACTION: f64 = 1.0 / 3.0;
/// Ticks per variable before an elimination order is sought: about what that search takes.
const ORDER_SEARCH_DELAY_PER_VARIABLE: f64 = 5e4;
/// The maximum delay in ticks before order restarts.
const MAX_RESTART_DELAY: f64 = 3e8;
/// High, since nothing is gained by pausing a DP that has started.
const PRIORITY: Priority = Priority::from_weight(100.0);

pub(super) struct DeferredDp<'a> {
    run: &'a Run<'a>,
    /// `None` if no order has been sought yet. There may be none that is narrow enough.
    planned: Mutex<Option<Dp>>,
}

impl<'a> DeferredDp<'a> {
    pub fn planned(run: &'a Run<'a>, dp: Dp) -> Self {
        Self { run, planned: Some(dp).into() }
    }

    pub fn unplanned(run: &'a Run<'a>) -> Self {
        Self { run, planned: None.into() }
    }
}

impl<S: Score> Engine<S> for DeferredDp<'_> {
    fn select_priority(
        &self,
        model: &Model<S>,
        _: &ModelFeatures,
        _: &Context,
    ) -> Option<Priority> {
        let unplanned = if self.planned.lock().ok()?.is_some() { 0 } else { model.variables.len() };
        Some(PRIORITY.with_delay(ORDER_SEARCH_DELAY_PER_VARIABLE * unplanned as f64))
    }

    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        let (run, model, control) =
            (&self.run.with_control(cx.control.clone()), incumbent.model, &cx.control);
        let dp = match self.planned.lock().ok().and_then(|mut planned| planned.take()) {
            Some(dp) => dp,
            None => match select_strategy(run, model)? {
                Strategy::Dp(dp) | Strategy::SearchThenDp(dp) => dp,
                Strategy::Search => return Ok(()),
            },
        };
        let head_start = |dp: &Dp| HEAD_START_FRACTION * dp.plan.predicted_ticks();
        // Even improving the order of a large DP takes a while.
        let delay = head_start(&dp).min(MAX_RESTART_DELAY);
        control.yield_for(delay)?;
        let dp = run.improve_dp(model, dp, control)?;
        if run.dp_fits(&dp.plan) {
            control.yield_for(head_start(&dp) - delay)?;
            dp.solve(incumbent, cx);
        }
        Ok(())
    }
}
