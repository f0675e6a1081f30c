//! Bounded variable elimination (Eén and Biere, "Effective preprocessing in SAT through variable
//! and clause elimination", 2005).
//!
//! A variable that is not in the objective is replaced by the resolvents of its clauses, if that
//! does not increase the clause count. The search then neither propagates it nor learns clauses on
//! it.

use super::tuning::{MAX_RESOLUTIONS, MAX_RESOLVENT_LENGTH};
use crate::model::encode::cnf::{Cnf, Literal};
use crate::runtime::{RunControl, Stopped};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

type Clause = SmallVec<[Literal; 4]>;

/// The removed clauses, each with its witness literal, oldest first.
#[derive(Default)]
pub(super) struct ReconstructionStack(Vec<(Literal, Clause)>);

impl ReconstructionStack {
    /// Extends a solution of the reduced formula to the original one.
    pub fn extend_solution(&self, values: &mut [bool]) {
        for (witness, clause) in self.0.iter().rev() {
            if !clause.iter().any(|&literal| values[variable(literal)] == (literal > 0)) {
                values[variable(*witness)] = *witness > 0;
            }
        }
    }
}

/// Eliminates variables that are not `frozen`. Returns the reduced formula, the reconstruction
/// stack and the number eliminated.
pub(super) fn eliminate(
    cnf: &Cnf,
    frozen: impl Iterator<Item = Literal>,
    control: &RunControl,
) -> Result<(Cnf, ReconstructionStack, usize), Stopped> {
    let _reservation = control.memory.reserve(8 * cnf.bytes() + 64 * cnf.variables())?;
    let mut formula =
        Formula { clauses: Vec::new(), occurrences: vec![Vec::new(); 2 * cnf.variables()] };
    cnf.clauses()
        .filter_map(|clause| normalise_clause(clause.iter().copied()))
        .for_each(|clause| formula.add(clause));
    let mut is_done = vec![false; cnf.variables()];
    frozen.for_each(|literal| is_done[variable(literal)] = true);
    let all =
        (1..=cnf.variables() as Literal).map(|pivot| Reverse((formula.resolutions(pivot), pivot)));
    let mut cheapest: BinaryHeap<_> = all.collect();
    let (mut eliminated, mut eliminated_pivots) = (ReconstructionStack::default(), Vec::new());
    while let Some(Reverse((resolutions, pivot))) = cheapest.pop() {
        if is_done[variable(pivot)] || resolutions > MAX_RESOLUTIONS {
            continue;
        }
        if formula.resolutions(pivot) > resolutions {
            cheapest.push(Reverse((formula.resolutions(pivot), pivot)));
            continue;
        }
        is_done[variable(pivot)] = true;
        control.add_ticks(300 + 100 * resolutions)?;
        let Some(resolvents) = formula.resolvents(pivot) else { continue };
        for literal in [pivot, -pivot] {
            while let Some(&clause_index) = formula.occurrences[index(literal)].last() {
                eliminated.0.push((literal, formula.remove(clause_index)));
            }
        }
        resolvents.into_iter().for_each(|clause| formula.add(clause));
        eliminated_pivots.push(pivot);
    }
    let mut reduced = Cnf::with_variables(cnf.variables());
    formula.clauses.into_iter().flatten().for_each(|clause| reduced.add(clause));
    // Fixing an eliminated variable saves the search a decision.
    eliminated_pivots.iter().for_each(|&pivot| reduced.add([-pivot]));
    Ok((reduced, eliminated, eliminated_pivots.len()))
}

struct Formula {
    clauses: Vec<Option<Clause>>,
    /// For each literal, the clauses that contain it.
    occurrences: Vec<Vec<u32>>,
}

impl Formula {
    fn add(&mut self, clause: Clause) {
        clause
            .iter()
            .for_each(|&literal| self.occurrences[index(literal)].push(self.clauses.len() as u32));
        self.clauses.push(Some(clause));
    }

    fn remove(&mut self, clause_index: u32) -> Clause {
        let clause =
            self.clauses[clause_index as usize].take().expect("only live clauses are listed");
        clause.iter().for_each(|&literal| {
            self.occurrences[index(literal)].retain(|&other| other != clause_index)
        });
        clause
    }

    fn resolutions(&self, pivot: Literal) -> usize {
        self.occurrences[index(pivot)].len() * self.occurrences[index(-pivot)].len()
    }

    /// `None` if they would outnumber the clauses of `pivot`, or one is too long.
    fn resolvents(&self, pivot: Literal) -> Option<Vec<Clause>> {
        let clauses_with = |literal: Literal| {
            self.occurrences[index(literal)]
                .iter()
                .filter_map(|&clause_index| self.clauses[clause_index as usize].as_ref())
        };
        let max_count =
            self.occurrences[index(pivot)].len() + self.occurrences[index(-pivot)].len();
        let mut resolvents = Vec::new();
        for (a, b) in clauses_with(pivot).flat_map(|a| clauses_with(-pivot).map(move |b| (a, b))) {
            resolvents.extend(normalise_clause(
                a.iter().chain(b).copied().filter(|literal| literal.abs() != pivot),
            ));
            let is_long = resolvents
                .last()
                .is_some_and(|resolvent: &Clause| resolvent.len() > MAX_RESOLVENT_LENGTH);
            if is_long || resolvents.len() > max_count {
                return None;
            }
        }
        Some(resolvents)
    }
}

/// The sorted clause without duplicates, or `None` if it is a tautology.
fn normalise_clause(literals: impl Iterator<Item = Literal>) -> Option<Clause> {
    let mut clause: Clause = literals.collect();
    clause.sort_unstable_by_key(|&literal| index(literal));
    clause.dedup();
    (!clause.windows(2).any(|pair| pair[0] == -pair[1])).then_some(clause)
}

fn variable(literal: Literal) -> usize {
    literal.unsigned_abs() as usize - 1
}

fn index(literal: Literal) -> usize {
    2 * variable(literal) + usize::from(literal < 0)
}
