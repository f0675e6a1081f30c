//! The limits and options of a search, and the record of which methods ran.

use super::Outcome;
use crate::game::question::{Method, Options};
use crate::model::factors::Score;
use crate::runtime::{RunControl, Technique, max_thread_count};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone)]
pub(crate) struct Context {
    pub control: RunControl,
    pub threads: usize,
    /// Whether presolve at search nodes may discard all optima but one.
    pub presolve_nodes: bool,
    /// Sorted.
    methods: Arc<Mutex<Vec<Method>>>,
}

impl Context {
    pub fn new(options: &Options, control: RunControl) -> Self {
        Self {
            control,
            threads: options.threads.min(max_thread_count()),
            presolve_nodes: options.presolve,
            methods: Arc::default(),
        }
    }

    /// A copy with `control`, which must be derived from `self.control`.
    pub fn with_control(&self, control: RunControl) -> Self {
        Self { control, methods: self.methods.clone(), ..*self }
    }

    pub fn with_threads(&self, threads: usize) -> Self {
        Self { threads, ..self.clone() }
    }

    pub fn record_method(&self, method: Method) {
        let mut methods = self.lock();
        if let Err(index) = methods.binary_search(&method) {
            methods.insert(index, method);
        }
    }

    /// The methods recorded by this context or any of its copies.
    pub fn recorded_methods(&self) -> Vec<Method> {
        self.lock().clone()
    }

    /// Runs `solve` as one timed call of `technique`, which is a success if the outcome is proved.
    pub fn run_with_statistics<S: Score>(
        &self,
        technique: Technique,
        solve: impl FnOnce() -> Outcome<S>,
    ) -> Outcome<S> {
        let _timer = self.control.techniques.start_timer(technique);
        let outcome = solve();
        self.control.techniques.record_success(technique, outcome.is_proved().into());
        outcome
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Method>> {
        self.methods.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
impl Context {
    pub fn from_control(control: &RunControl, threads: usize) -> Self {
        Self::new(&Options { threads, ..Options::default() }, control.clone())
    }
}
