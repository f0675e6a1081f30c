//! Dual fixing: fixes a variable to an action if switching to it never lowers the score.
//!
//! If the switch maps every feasible profile to a feasible one that is no worse, some optimum has
//! that action. Other optima may be lost, so the rule is invalid for counting. See Achterberg, Bixby,
//! Gu, Rothberg and Weninger, "Presolve reductions in mixed integer programming", 2020.

use super::propagation::PartialAssignment;
use super::tuning::{DOMINANCE_EFFORT, DOMINANCE_EFFORT_PER_INCIDENCE};
use crate::model::factors::{ObjectiveKind, Score};
use crate::runtime::{RunControl, Stopped, Technique};

/// Lower bounds on the change of a factor's entry by one switch: of a counted variable that lowers or
/// raises the level, and of the owner to abstaining or investing.
struct Changes<S> {
    counted: [S; 2],
    owner: [S; 2],
}

pub(super) fn apply<S: Score>(
    partial: &mut PartialAssignment<S>,
    control: &RunControl,
) -> Result<(), Stopped> {
    let model = partial.model;
    let unknown = || [S::FORBIDDEN, S::FORBIDDEN];
    let mut changes: Vec<_> =
        model.factors.iter().map(|_| Changes { counted: unknown(), owner: unknown() }).collect();
    let mut candidates: Vec<u32> = (0..model.variables.len() as u32).collect();
    let mut is_candidate = vec![true; candidates.len()];
    let mut effort =
        DOMINANCE_EFFORT + DOMINANCE_EFFORT_PER_INCIDENCE * partial.factors_of.total() as i64;
    while !partial.is_infeasible && effort > 0 {
        let mut factors = std::mem::take(&mut partial.visited);
        factors.sort_unstable();
        factors.dedup();
        for (step, factor) in factors.into_iter().enumerate() {
            control.check_periodically(step)?;
            let is_weighted = model.factors[factor as usize].sum.is_some();
            changes[factor as usize] =
                least_changes(model.objective_kind, partial.rows(factor), is_weighted);
            for variable in model.factors[factor as usize].scope() {
                effort -= 1;
                if !std::mem::replace(&mut is_candidate[variable as usize], true) {
                    candidates.push(variable);
                }
            }
        }
        if candidates.is_empty() {
            break;
        }
        // Fixing only shrinks the reachable entries of a factor, so `changes` stays valid for the
        // round.
        for (step, variable) in candidates.drain(..).enumerate() {
            control.check_periodically(step)?;
            is_candidate[variable as usize] = false;
            if partial.actions[variable as usize].is_none() {
                effort -= partial.factors_of[variable as usize].len() as i64;
                let is_safe = |&action: &bool| never_lowers(partial, &changes, variable, action);
                if let Some(action) = [false, true].into_iter().find(is_safe) {
                    partial.fix(variable, action);
                    control.techniques.record_success(Technique::Dominance, 1);
                }
            }
        }
        partial.propagate(control)?;
    }
    Ok(())
}

fn never_lowers<S: Score>(
    partial: &PartialAssignment<S>,
    changes: &[Changes<S>],
    variable: u32,
    action: bool,
) -> bool {
    let (model, to) = (partial.model, usize::from(action));
    let own = &model.variables[variable as usize].entries;
    let mut total = least_change(model.objective_kind, [(&own[1 - to], &own[to])].into_iter());
    for &factor in &partial.factors_of[variable as usize] {
        let Changes { counted, owner } = &changes[factor as usize];
        let factor = &model.factors[factor as usize];
        total = total.plus(match factor.owner == Some(variable) {
            true => &owner[to],
            false => &counted[usize::from(action == (factor.weight(variable) > 0))],
        });
    }
    total >= S::ZERO
}

fn least_changes<S: Score>(
    objective_kind: ObjectiveKind,
    rows: [&[S]; 2],
    is_weighted: bool,
) -> Changes<S> {
    let upward = || rows.iter().flat_map(|row| row.iter().zip(row.iter().skip(1)));
    let across = || rows[0].iter().zip(rows[1]);
    let reversed = |(from, to)| (to, from);
    let counted = match is_weighted {
        true => [
            least_change(objective_kind, rows.iter().flat_map(|row| worst_moves(row.iter().rev()))),
            least_change(objective_kind, rows.iter().flat_map(|row| worst_moves(row.iter()))),
        ],
        false => [
            least_change(objective_kind, upward().map(reversed)),
            least_change(objective_kind, upward()),
        ],
    };
    Changes {
        counted,
        owner: [
            least_change(objective_kind, across().map(reversed)),
            least_change(objective_kind, across()),
        ],
    }
}

/// A weighted switch may stay in its run or skip any number of runs, so the worst move to an entry
/// starts from the maximum of the prefix.
fn worst_moves<'a, S: Score>(
    entries: impl Iterator<Item = &'a S>,
) -> impl Iterator<Item = (&'a S, &'a S)> {
    entries.scan(None, |best: &mut Option<&S>, entry| {
        *best = (*best).max(Some(entry));
        best.zip(Some(entry))
    })
}

/// The least change over the `moves` that start at a feasible entry. Unless the objective is a sum, a
/// gain in one factor cannot offset a loss in another, so the result is capped at 0.
pub(super) fn least_change<'a, S: Score>(
    objective_kind: ObjectiveKind,
    moves: impl Iterator<Item = (&'a S, &'a S)>,
) -> S {
    let allowed = moves.filter(|(from, _)| !from.is_forbidden());
    let change =
        |(from, to): (&S, &S)| if to.is_forbidden() { S::FORBIDDEN } else { to.minus(from) };
    let least = allowed.map(change).min().unwrap_or(S::ZERO);
    if objective_kind == ObjectiveKind::Sum { least } else { least.min(S::ZERO) }
}
