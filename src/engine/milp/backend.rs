//! microlp and HiGHS, through good_lp.

use super::program::Program;
use crate::game::question::MilpSolver;
use crate::model::encode::linear::Role;
use crate::runtime::RunControl;
use good_lp::{Expression, ProblemVariables, ResolutionError, Solver, SolverModel, variable};
use std::time::Duration;

/// Each attempt has its own objective scale and row order, so that it rounds and pivots
/// differently.
const OBJECTIVE_SCALES: [f64; 4] = [64.0, 1.0, 700.0, 11.0];
pub(super) const MAX_ATTEMPTS: usize = OBJECTIVE_SCALES.len();

/// A progress or final report of a solver, with values in terms of [`Program::objective`].
pub(super) struct Report {
    /// The best solution so far: for each column, whether it is 1.
    pub actions: Option<Vec<bool>>,
    pub status: SolverStatus,
}

pub(super) enum SolverStatus {
    /// More reports follow. Holds the current dual bound.
    Searching(Option<f64>),
    TimeLimit(Option<f64>),
    Optimal(f64),
    Infeasible,
    Failed(String),
}

/// Solves `program`, and passes reports to `publish` until it returns false.
pub(super) fn run(
    program: &Program,
    solver: MilpSolver,
    attempt: usize,
    control: &RunControl,
    publish: impl Fn(Report) -> bool,
) {
    let result = match solver {
        #[cfg(feature = "highs")]
        MilpSolver::Highs => solve_with_highs(program, attempt, control),
        _ => solve_with_microlp(program, attempt, control, &publish),
    };
    publish(result.unwrap_or_else(|error| {
        let status = match error {
            ResolutionError::Infeasible => SolverStatus::Infeasible,
            _ if solver_time_limit(control) == Some(Duration::ZERO) => {
                SolverStatus::TimeLimit(None)
            }
            error => SolverStatus::Failed(error.to_string()),
        };
        Report { actions: None, status }
    }));
}

/// The solver's time limit is slightly early, so that it has time to report its result.
fn solver_time_limit(control: &RunControl) -> Option<Duration> {
    control.remaining_time().map(|left| left.saturating_sub(Duration::from_millis(50)))
}

fn build_problem<S: Solver>(program: &Program, attempt: usize, solver: S) -> S::Model {
    let mut variables = ProblemVariables::new();
    let columns: Vec<_> = variables.add_all(program.linear.columns.iter().map(|column| {
        let bounded = variable().min(column.lower.to_f64()).max(column.upper.to_f64());
        // A level is a rank, so it is integral too.
        let is_integer = column.role.is_binary() || column.role == Role::Level;
        if is_integer { bounded.integer() } else { bounded }
    }));
    let terms = columns.iter().zip(&program.objective);
    let objective: Expression =
        terms.map(|(&column, c)| column * (c * OBJECTIVE_SCALES[attempt])).sum();
    let mut problem = variables.maximise(objective).using(solver);
    let mut rows: Vec<_> = program.linear.rows.iter().collect();
    let rotation = rows.len() * attempt / MAX_ATTEMPTS;
    rows.rotate_left(rotation);
    if attempt % 2 == 1 {
        rows.reverse();
    }
    for row in rows {
        let sum: Expression = row.terms.iter().map(|(index, c)| columns[*index] * c.to_f64()).sum();
        let limit = row.limit.to_f64();
        problem.add_constraint(if row.is_equality { sum.eq(limit) } else { sum.leq(limit) });
    }
    problem
}

/// Searches in slices, to report progress and to stop soon after `publish` returns false. A slice
/// is a node count, not a time, so that every finished run is deterministic.
fn solve_with_microlp(
    program: &Program,
    attempt: usize,
    control: &RunControl,
    publish: impl Fn(Report) -> bool,
) -> Result<Report, ResolutionError> {
    let mut problem = build_problem(program, attempt, good_lp::microlp).as_inner().clone();
    problem.set_time_limit(Duration::ZERO);
    let mut search = problem.solve()?;
    // The end of a slice interrupts a dive, so slices grow until a whole dive fits.
    let (mut nodes, max_nodes) = (0, program.linear.columns.len() as u64 + 64);
    loop {
        let mut slice = search.last_resume_options();
        (slice.time_limit, slice.node_limit) = (solver_time_limit(control), Some(nodes));
        search = search.resume_with(slice)?;
        nodes = max_nodes.min(2 * nodes + 64);
        let bound = search.stats().best_bound.map(|bound| bound / OBJECTIVE_SCALES[attempt]);
        let actions = search.solution().map(|best| best.iter().map(|(_, x)| x > 0.5).collect());
        let status = match search.solution() {
            Some(best) if search.is_optimal() => {
                SolverStatus::Optimal(best.objective() / OBJECTIVE_SCALES[attempt])
            }
            _ if solver_time_limit(control) == Some(Duration::ZERO) => {
                SolverStatus::TimeLimit(bound)
            }
            _ if publish(Report {
                actions: actions.clone(),
                status: SolverStatus::Searching(bound),
            }) =>
            {
                continue;
            }
            _ => SolverStatus::TimeLimit(bound),
        };
        return Ok(Report { actions, status });
    }
}

/// good_lp's solution lacks the dual bound, so this reads the result from the inner HiGHS model.
#[cfg(feature = "highs")]
fn solve_with_highs(
    program: &Program,
    attempt: usize,
    control: &RunControl,
) -> Result<Report, ResolutionError> {
    const FEASIBLE: i64 = 2;
    let mut model = build_problem(program, attempt, good_lp::highs).try_into_inner()?;
    // HiGHS overruns its limit, and a report that comes late is lost.
    let seconds = solver_time_limit(control).map_or(f64::INFINITY, |left| left.as_secs_f64());
    model.set_option("time_limit", seconds - (seconds / 5.0).min(2.0));
    model.set_option("threads", 1);
    model.set_option("mip_rel_gap", 0.0);
    model.set_option("mip_abs_gap", 0.0);
    let solved = model.try_solve().map_err(|status| ResolutionError::Str(format!("{status:?}")))?;
    let actions = (solved.int_info_value(c"primal_solution_status") == Ok(FEASIBLE))
        .then(|| solved.get_solution().columns().iter().map(|&x| x > 0.5).collect());
    // The type of the status is not exported by good_lp. Every column is bounded.
    let status = match format!("{:?}", solved.status()).as_str() {
        "Optimal" => SolverStatus::Optimal(solved.objective_value() / OBJECTIVE_SCALES[attempt]),
        "Infeasible" | "UnboundedOrInfeasible" => SolverStatus::Infeasible,
        "ReachedTimeLimit" => {
            // With no solution the search may not have begun, and then the bound means nothing.
            let bound = actions.as_ref().and(solved.double_info_value(c"mip_dual_bound").ok());
            SolverStatus::TimeLimit(bound.map(|bound| bound / OBJECTIVE_SCALES[attempt]))
        }
        status => SolverStatus::Failed(format!("HiGHS ended with the status {status}")),
    };
    Ok(Report { actions, status })
}
