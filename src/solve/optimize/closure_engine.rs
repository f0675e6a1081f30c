//! Adapts a closure to [`Engine`], so that a stage of the pipeline can run in a portfolio.

use crate::engine::search::{Context, Engine, Incumbent};
use crate::model::factors::{Model, ModelFeatures, Score};
use crate::runtime::error::Result;
use crate::runtime::{Priority, Stopped};
use crate::solve::run::Run;

/// Receives the run under the control of its portfolio task. An error terminates the whole run.
type Body<'a, S> = &'a (dyn Fn(&Run, &Incumbent<S>) -> Result<()> + Sync);

/// Accepts every model, at a fixed priority.
pub(super) struct ClosureEngine<'a, S> {
    run: &'a Run<'a>,
    priority: Priority,
    is_exact: bool,
    body: Body<'a, S>,
}

impl<'a, S> ClosureEngine<'a, S> {
    /// An engine that keeps its portfolio running until it returns.
    pub fn exact(run: &'a Run<'a>, priority: Priority, body: Body<'a, S>) -> Self {
        Self { run, priority, is_exact: true, body }
    }

    /// An engine that is cancelled once the exact ones have returned.
    pub fn auxiliary(run: &'a Run<'a>, priority: Priority, body: Body<'a, S>) -> Self {
        Self { run, priority, is_exact: false, body }
    }
}

impl<S: Score> Engine<S> for ClosureEngine<'_, S> {
    fn select_priority(&self, _: &Model<S>, _: &ModelFeatures, _: &Context) -> Option<Priority> {
        Some(self.priority)
    }

    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        (self.body)(&self.run.with_control(cx.control.clone()), incumbent)
            .map_err(|error| cx.control.errors.record(error))
    }

    fn is_exact(&self) -> bool {
        self.is_exact
    }
}
