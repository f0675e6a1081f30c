//! A DRAT proof, by varisat, of the same formula that `export` writes.

use crate::analysis::explanation::local_core;
use crate::game::question::{Problem, Question, Status};
use crate::game::{Game, Number};
use crate::io::export::{Export, Formula, Scores};
use crate::model::encode::cnf::Literal;
use crate::model::factors::{AnyModel, Factor, Model, Score, all_payoffs};
use crate::runtime::error::Result;
use crate::runtime::{RunControl, Stopped};
use std::io::{self, Write};
use varisat::solver::SolverError;
use varisat::{ExtendFormula, Lit, ProofFormat, Solver};

/// The claim that no profile is feasible for the valid `question` with a value as good as
/// `threshold`.
pub(crate) struct UnsatClaim {
    pub question: Question,
    pub threshold: Option<Number>,
}

impl UnsatClaim {
    /// The claim that no least payoff or regret is better than `value`. The objective is always one
    /// player's value, so it suffices to refute the next value that any player can have.
    pub fn from_optimum(game: &Game, question: &Question, value: &Number) -> Result<Self> {
        let control = &RunControl::default();
        let payoffs = all_payoffs(game, control).unwrap_or_default();
        control.errors.check()?;
        let levels =
            payoffs.into_iter().flat_map(|[abstaining, investing]| match question.problem {
                Problem::Regret => {
                    [0.into(), (&abstaining - &investing).max(&investing - &abstaining)]
                }
                _ => [abstaining, investing],
            });
        let next = match question.minimises() {
            true => levels.filter(|level| level < value).max().unwrap_or(value - &1.into()),
            false => levels.filter(|level| level > value).min().unwrap_or(value + &1.into()),
        };
        Ok(Self { question: question.clone(), threshold: Some(next) })
    }

    /// As [`proof`](super::proof).
    pub fn prove(
        &self,
        game: &Game,
        control: &RunControl,
        cnf: &mut dyn Write,
        drat: &mut dyn Write,
    ) -> io::Result<Status> {
        let (question, threshold) = (&self.question, self.threshold.as_ref());
        let prepared = AnyModel::new(game, question, control).and_then(|any| match any {
            AnyModel::I64(scaled_model) => {
                encode_formula(&Scores::new(scaled_model, question, threshold), control)
            }
            _ => Err(control.errors.record_internal("a sum has no proof")),
        });
        let Ok((formula, non_core)) = prepared else { return Ok(Status::Unknown) };
        let is_non_core = |l: &Literal| non_core.get(l.unsigned_abs() as usize - 1) == Some(&true);
        let clauses = formula.clauses().filter(|clause| !clause.iter().any(is_non_core));
        let written =
            refute(clauses, InterruptibleWriter { out: drat, control }).and_then(|refuted| {
                if !refuted {
                    return Ok(Status::Found);
                }
                let export = Export::from_formula(game, question, threshold, formula);
                export.write(InterruptibleWriter { out: cnf, control }).map(|()| Status::None)
            });
        written.or_else(
            |error| if control.should_terminate() { Ok(Status::Unknown) } else { Err(error) },
        )
    }
}

fn encode_formula(
    scores: &Scores<i64>,
    control: &RunControl,
) -> Result<(Formula, Vec<bool>), Stopped> {
    // If one player's payoff suffices to reach the threshold, the proof must cover every player.
    let can_use_core = scores.min_objective.is_none() && !scores.model.constant.is_forbidden();
    let non_core = can_use_core
        .then(|| find_non_core_variables(&scores.model.to_feasibility(|_| true), control));
    Ok((Formula::from_scores(scores, control)?, non_core.transpose()?.unwrap_or_default()))
}

/// For each variable, whether it lies outside a local unsatisfiable core.
///
/// A refutation of a subset of the clauses refutes the formula. Given all clauses, the solver can
/// stall in a hard part of the network and never reach a small core elsewhere.
fn find_non_core_variables(model: &Model<i64>, control: &RunControl) -> Result<Vec<bool>, Stopped> {
    let core = local_core(model, control)?;
    let mut non_core = vec![core.is_some(); model.variables.len()];
    let involved = core.into_iter().flatten().flat_map(Factor::scope);
    involved.for_each(|variable| non_core[variable as usize] = false);
    Ok(non_core)
}

/// Whether `clauses` are unsatisfiable.
fn refute<'a>(
    clauses: impl Iterator<Item = &'a [Literal]>,
    mut drat: InterruptibleWriter,
) -> io::Result<bool> {
    let (control, mut solver, mut literals) = (drat.control, Solver::new(), Vec::new());
    solver.write_proof(&mut drat, ProofFormat::Drat);
    for (index, clause) in clauses.enumerate() {
        control.check_periodically(index).map_err(|_| io::ErrorKind::TimedOut)?;
        literals.clear();
        literals.extend(clause.iter().map(|&literal| Lit::from_dimacs(literal as isize)));
        solver.add_clause(&literals);
    }
    let satisfiable = solver.solve().map_err(|error| match error {
        SolverError::ProofIoError { cause } => cause,
        error => io::Error::other(error.to_string()),
    })?;
    drop(solver);
    if !satisfiable {
        // varisat leaves out the empty clause when it meets the conflict while loading.
        drat.write_all(b"0\n")?;
        drat.flush()?;
    }
    Ok(!satisfiable)
}

/// Fails once `control` requests termination, which is the only way to stop varisat.
struct InterruptibleWriter<'a> {
    out: &'a mut dyn Write,
    control: &'a RunControl,
}

impl Write for InterruptibleWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.control.check().map_err(|_| io::ErrorKind::TimedOut)?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
