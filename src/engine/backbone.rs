//! The backbone of a feasibility model: the literals that hold in every solution. Found by SAT.
//!
//! Propagation misses most of them where constraints are tight, and fixing them can split a
//! component of high width into components of low width.

use super::sat::SatSolver;
use crate::model::encode::cnf::{Cnf, Literal, investing};
use crate::model::factors::Model;
use crate::runtime::sort::SortByKeys;
use crate::runtime::{RunControl, Stopped};

/// The variables that one SAT call tries to flip. A satisfiable call costs a full assignment, so it
/// should eliminate several candidates.
const FLIPS_PER_CALL: usize = 16;
/// The search ends once it has found this many more solutions than backbone literals.
const MAX_EXCESS_SOLUTIONS: usize = 6;
/// The solver charges ticks only for conflicts, which are rare if there are many solutions.
const TICKS_PER_LOADED_CLAUSE: usize = 300;
const TICKS_PER_SATISFIED_CLAUSE: usize = 30;

/// A subset of the backbone of `model`: as much as is found within the limits of `control`.
pub(crate) fn find_backbone(model: &Model<i64>, control: &RunControl) -> Vec<(u32, bool)> {
    let mut found = Vec::new();
    // Literals found before termination are still valid.
    _ = collect_backbone(model, &mut found, control);
    found
}

fn collect_backbone(
    model: &Model<i64>,
    found: &mut Vec<(u32, bool)>,
    control: &RunControl,
) -> Result<(), Stopped> {
    let (cnf, variable_count) = (Cnf::from_model(model, control)?, model.variables.len());
    let clause_count = cnf.clauses().count();
    control.add_ticks(TICKS_PER_LOADED_CLAUSE * clause_count)?;
    let mut sat = SatSolver::new(&cnf, control)?;
    drop(cnf);
    if !sat.solve(&[])? {
        return Ok(());
    }
    let first = sat.values(variable_count);
    let flipped = |v: usize| -> Literal { if first[v] { -investing(v) } else { investing(v) } };
    // Neighbours have close indices, and flips of distant variables seldom conflict.
    let mut candidates: Vec<usize> = (0..variable_count).collect();
    candidates.sort_by_keys(|variable| variable.reverse_bits());
    let mut solution_count = 0;
    while !candidates.is_empty() && solution_count < found.len() + MAX_EXCESS_SOLUTIONS {
        let mut flips = candidates.split_off(candidates.len().saturating_sub(FLIPS_PER_CALL));
        while !flips.is_empty() {
            if sat.solve(&flips.iter().map(|&v| flipped(v)).collect::<Vec<_>>())? {
                control.add_ticks(TICKS_PER_SATISFIED_CLAUSE * clause_count)?;
                let other = sat.values(variable_count);
                candidates.retain(|&variable| other[variable] == first[variable]);
                solution_count += 1;
                break;
            }
            let core = sat.failed_core();
            let index_in_core =
                flips.iter().rposition(|&v| core.contains(&flipped(v))).unwrap_or(0);
            let variable = flips.remove(index_in_core);
            let is_backbone =
                flips.is_empty() || core.len() == 1 && !sat.solve(&[flipped(variable)])?;
            if is_backbone {
                sat.add(&[-flipped(variable)]);
                found.push((variable as u32, first[variable]));
            } else {
                candidates.push(variable);
            }
        }
    }
    Ok(())
}
