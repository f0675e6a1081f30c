//! Enumerates the feasible profiles under a budget, in no particular order.
//!
//! Once a profile is found, the others are partitioned by the first variable in which they differ
//! from it (Lawler, "A procedure for computing the K best solutions", 1972). Each part, even an
//! infeasible one, takes one search.

use crate::engine::search::Incumbent;
use crate::model::factors::{Model, Score};
use crate::runtime::Stopped;
use crate::solve::optimize::solve_auto;
use crate::solve::run::Run;

/// Ticks for setting up one case, per factor entry.
const TICKS_PER_ENTRY: usize = 20;

pub(in crate::solve) struct BudgetEnumerator<'a> {
    run: &'a Run<'a>,
    model: &'a Model<i64>,
    projection: Vec<u32>,
    /// The profiles whose cases are still being searched.
    stack: Vec<Frame>,
    has_started: bool,
}

struct Frame {
    actions: Vec<bool>,
    /// The indices into `projection` at which a further profile may first differ.
    cases: std::ops::Range<usize>,
}

impl<'a> BudgetEnumerator<'a> {
    /// No two enumerated profiles agree on all variables of `projection`.
    pub fn new(run: &'a Run<'a>, model: &'a Model<i64>, projection: Vec<u32>) -> Self {
        Self { run, model, projection, stack: Vec::new(), has_started: false }
    }

    /// Must not be called again after an error.
    pub fn next(&mut self) -> Result<Option<Vec<bool>>, Stopped> {
        if !std::mem::replace(&mut self.has_started, true) {
            return self.search(&[]);
        }
        while let Some(last) = self.stack.last_mut() {
            let Some(index) = last.cases.next_back() else {
                self.stack.pop();
                continue;
            };
            let mut prefix: Vec<_> = self.projection[..=index]
                .iter()
                .map(|&variable| last.actions[variable as usize])
                .collect();
            prefix[index] ^= true;
            if let found @ Some(_) = self.search(&prefix)? {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Finds a profile in which the first variables of `projection` take the actions `prefix`.
    fn search(&mut self, prefix: &[bool]) -> Result<Option<Vec<bool>>, Stopped> {
        let (mut case, control) = (self.model.clone(), &self.run.control);
        control.add_ticks(TICKS_PER_ENTRY * case.entries())?;
        for (&variable, &action) in self.projection.iter().zip(prefix) {
            case.variables[variable as usize].entries[usize::from(!action)] = i64::FORBIDDEN;
        }
        let incumbent = Incumbent::new(&case);
        solve_auto(self.run, &incumbent).map_err(|error| control.errors.record(error))?;
        let outcome = incumbent.outcome();
        if !outcome.is_proved() {
            return control.check().and(Err(Stopped::OutOfMemory));
        }
        let actions = outcome.best.map(|best| best.actions);
        let cases = prefix.len()..self.projection.len();
        let found = actions.clone().map(|actions| Frame { actions, cases });
        self.stack.extend(found);
        Ok(actions)
    }
}
