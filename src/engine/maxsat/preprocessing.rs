//! At-most-one constraints and cores that are found in the clauses without a SAT call.

use super::objective::Objective;
use crate::engine::search::ConflictGraph;
use crate::model::encode::cnf::{Cnf, Literal};
use crate::model::factors::Score;
use crate::runtime::sort::SortByKeys;
use crate::runtime::{RunControl, Stopped};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// If at most one of `k` soft literals can be true, the bound falls by `k - 1` times their minimum
/// weight, and their disjunction becomes a soft literal. Such sets are greedy cliques of the binary
/// clauses.
pub(super) fn relax_at_most_ones<S: Score>(
    cnf: &mut Cnf,
    objective: &mut Objective<S>,
    control: &RunControl,
) -> Result<(), Stopped> {
    let literals: Vec<Literal> = objective.all.iter().map(|soft| soft.literal).collect();
    let exclusive = cnf.clauses().filter_map(|clause| match *clause {
        [a, b] => objective.index_of(-a).zip(objective.index_of(-b)).filter(|_| a != b),
        _ => None,
    });
    let conflicts = ConflictGraph::new(literals.len(), exclusive);
    let degree = |&vertex: &u32| conflicts.neighbours(vertex).len();
    let mut seeds: Vec<u32> =
        (0..literals.len() as u32).filter(|vertex| degree(vertex) > 0).collect();
    seeds.sort_by_keys(|seed| (degree(seed), literals[*seed as usize]));
    for (index, seed) in seeds.into_iter().enumerate() {
        control.check_periodically(index)?;
        while objective.get(literals[seed as usize]).is_some() {
            let mut candidates = conflicts.neighbours(seed).to_vec();
            candidates.retain(|&other| objective.get(literals[other as usize]).is_some());
            candidates.sort_by_keys(|other| (Reverse(degree(other)), literals[*other as usize]));
            let members =
                conflicts.grow_clique(seed, candidates, |_, remaining| remaining.last().copied());
            let mut clique =
                Vec::from_iter(members.into_iter().map(|member| literals[member as usize]));
            if clique.len() == 1 {
                break;
            }
            let (weight, disjunction) =
                (objective.subtract_min_weight(&clique), cnf.new_variable());
            (1..clique.len()).for_each(|_| objective.decrease_bound(&weight));
            clique.push(-disjunction);
            cnf.add(clique);
            objective.add(disjunction, &weight, None);
        }
    }
    Ok(())
}

/// The clauses that consist of negated soft literals, as cores, in ascending order of overlap with
/// the others.
pub(super) fn find_clause_cores<S: Score>(
    cnf: &Cnf,
    objective: &Objective<S>,
) -> Vec<Vec<Literal>> {
    let cores = cnf
        .clauses()
        .filter(|clause| clause.iter().all(|&literal| objective.get(-literal).is_some()));
    let mut cores: Vec<Vec<Literal>> =
        cores.map(|clause| clause.iter().map(|literal| -literal).collect()).collect();
    let mut occurrences: FxHashMap<Literal, usize> = FxHashMap::default();
    cores.iter().flatten().for_each(|&literal| *occurrences.entry(literal).or_default() += 1);
    cores.sort_by_keys(|core| core.iter().map(|literal| occurrences[literal]).sum::<usize>());
    cores
}
