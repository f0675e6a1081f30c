//! Conflict-driven clause learning, by varisat, on the clauses of [`Cnf`].
//!
//! The solutions of the CNF project exactly onto those of the model, so UNSAT proves infeasibility.

mod proof_monitor;
#[cfg(test)]
mod tests;
mod tuning;

use crate::engine::search::{Context, Engine, Incumbent};
use crate::game::question::Method;
use crate::model::encode::cnf::{Cnf, Literal, investing};
use crate::model::factors::{Model, ModelFeatures, ObjectiveKind};
use crate::runtime::error::Error;
use crate::runtime::{Priority, RunControl, Stopped, Technique};
use proof_monitor::{ProofMonitor, clause_bytes};
use std::fmt::Display;
use varisat::config::SolverConfigUpdate;
use varisat::solver::SolverError;
use varisat::{ExtendFormula, Lit, ProofFormat, Solver, Var};

/// Decides a feasibility model.
pub(crate) struct SatEngine;

impl Engine<i64> for SatEngine {
    fn select_priority(
        &self,
        model: &Model<i64>,
        _: &ModelFeatures,
        cx: &Context,
    ) -> Option<Priority> {
        (model.objective_kind == ObjectiveKind::Feasible
            && cx.control.techniques.is_enabled(Technique::Sat))
        .then_some(Priority::NORMAL)
    }

    fn run(&self, incumbent: &Incumbent<i64>, cx: &Context) -> Result<(), Stopped> {
        cx.record_method(Method::Sat);
        let _timer = cx.control.techniques.start_timer(Technique::Sat);
        if incumbent.model.is_weighted() {
            super::maxsat::decide(incumbent, &cx.control)?;
        } else if let Some(actions) =
            ProfileEnumerator::new(incumbent.model, &cx.control)?.next()?
        {
            incumbent.offer(&actions);
        } else {
            incumbent.mark_solved();
        }
        cx.control.techniques.record_success(Technique::Sat, 1);
        Ok(())
    }
}

/// Enumerates the solutions of a feasibility model, with a blocking clause for each.
pub(crate) struct ProfileEnumerator {
    sat: SatSolver,
    variables: usize,
}

impl ProfileEnumerator {
    pub fn new(model: &Model<i64>, control: &RunControl) -> Result<Self, Stopped> {
        Ok(Self {
            sat: SatSolver::new(&Cnf::from_model(model, control)?, control)?,
            variables: model.variables.len(),
        })
    }

    /// The next solution, or `None` if there are no more.
    pub fn next(&mut self) -> Result<Option<Vec<bool>>, Stopped> {
        if !self.sat.solve(&[])? {
            return Ok(None);
        }
        let actions = self.sat.values(self.variables);
        let blocking_clause =
            actions.iter().enumerate().map(|(v, &a)| investing(v) * if a { -1 } else { 1 });
        self.sat.add(&blocking_clause.collect::<Vec<_>>());
        Ok(Some(actions))
    }
}

/// An incremental solver that obeys a [`RunControl`].
///
/// varisat cannot resume after an abort, so all later calls return the same `Stopped`.
pub(crate) struct SatSolver {
    solver: Solver<'static>,
    control: RunControl,
    stopped: Option<Stopped>,
    clause: Vec<Lit>,
}

impl SatSolver {
    pub fn new(cnf: &Cnf, control: &RunControl) -> Result<Self, Stopped> {
        check_variable_count(cnf.variables(), control)?;
        let clauses: usize = cnf.clauses().map(|clause| clause_bytes(clause.len())).sum();
        let monitor =
            ProofMonitor::new(tuning::VARIABLE_BYTES * cnf.variables() + clauses, control)?;
        // The formula stays in memory while it is copied.
        let _formula = control.memory.reserve(cnf.clauses().map(size_of_val).sum())?;
        let mut solver = Solver::new();
        solver
            .config(&build_config(control.memory.available()))
            .map_err(|error| record_solver_error(error, control))?;
        // Only this proof format supports assumptions and clauses added later.
        solver.write_proof(monitor, ProofFormat::Varisat);
        let mut sat = Self { solver, control: control.clone(), stopped: None, clause: Vec::new() };
        for (index, clause) in cnf.clauses().enumerate() {
            control.check_periodically(index)?;
            sat.add(clause);
        }
        Ok(sat)
    }

    pub fn add(&mut self, clause: &[Literal]) {
        self.clause.clear();
        self.clause.extend(clause.iter().map(|&literal| Lit::from_dimacs(literal as isize)));
        self.solver.add_clause(&self.clause);
    }

    /// Whether the clauses are satisfiable under `assumptions`.
    pub fn solve(&mut self, assumptions: &[Literal]) -> Result<bool, Stopped> {
        self.stopped.map_or(Ok(()), Err)?;
        self.control.check()?;
        let assumptions: Vec<_> =
            assumptions.iter().map(|&l| Lit::from_dimacs(l as isize)).collect();
        self.solver.assume(&assumptions);
        self.solver
            .solve()
            .map_err(|error| *self.stopped.insert(classify_error(error, &self.control)))
    }

    /// The values of the first `count` variables, after `solve` returned true.
    pub fn values(&self, count: usize) -> Vec<bool> {
        let mut values = vec![false; count];
        for literal in self.solver.model().unwrap_or_default() {
            if let Some(value) = values.get_mut(literal.index()) {
                *value = literal.is_positive();
            }
        }
        values
    }

    /// An unsatisfiable subset of the assumptions, after `solve` returned false.
    pub fn failed_core(&self) -> Vec<Literal> {
        let core = self.solver.failed_core().unwrap_or_default();
        core.iter().map(|literal| literal.to_dimacs() as Literal).collect()
    }
}

fn record_solver_error(error: impl Display, control: &RunControl) -> Stopped {
    control.errors.record_internal(format_args!("the SAT solver failed: {error}"))
}

/// Only errors from the proof monitor are limits. Any other is an internal error.
fn classify_error(error: SolverError, control: &RunControl) -> Stopped {
    let limit = match &error {
        SolverError::ProofIoError { cause } => ProofMonitor::stop_reason(cause),
        _ => None,
    };
    limit.unwrap_or_else(|| record_solver_error(error, control))
}

/// Beyond its limit varisat would silently alias variables.
fn check_variable_count(variables: usize, control: &RunControl) -> Result<(), Stopped> {
    if variables <= Var::max_count() {
        return Ok(());
    }
    Err(control.errors.record(Error::unsupported(format!(
        "the formula has {variables} variables, and the SAT solver holds {}; export it for another",
        Var::max_count()
    ))))
}

/// varisat's configuration, with more frequent clause database reductions if `memory` is small.
fn build_config(memory: u64) -> SolverConfigUpdate {
    let interval = (memory / tuning::BYTES_PER_CONFLICT)
        .clamp(tuning::MIN_REDUCTION_INTERVAL, tuning::REDUCTION_INTERVAL);
    let mut config = SolverConfigUpdate::new();
    config.reduce_locals_interval = Some(interval);
    // The middle tier keeps the pace that it has by default.
    config.reduce_mids_interval = Some(interval * 2 / 3);
    config
}
