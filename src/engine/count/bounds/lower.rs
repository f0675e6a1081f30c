//! A lower bound on the count: the profiles that differ from a witness only within patches.

use super::patches::{UnionFind, build_primal_graph, find_separator};
use super::{BoundLimits, multiply_part_counts};
use crate::model::factors::{Factor, FactorData, Model, Score};
use crate::model::presolve::is_conflict_graph;
use crate::runtime::sort::SortByKeys;
use crate::runtime::{RunControl, Stopped};
use num_bigint::BigUint;

/// A lower bound on the count of `model`. It counts the profiles that agree with the allowed
/// profile `witness` on a separator, and in which no patch exceeds its allocation of any factor's
/// slack. Variables of low `mobility` (flip frequency) are preferred for the separator.
pub(crate) fn lower_bound(
    model: &Model<i64>,
    witness: &[bool],
    mobility: &[f32],
    limits: BoundLimits,
    control: &RunControl,
) -> Result<BigUint, Stopped> {
    let _reservation = control.memory.reserve(2 * model.bytes())?;
    let max_size = limits.max_patch_size(model);
    let is_separating =
        find_separator(&build_primal_graph(model, max_size), mobility, max_size, control)?;
    if is_conflict_graph(model) {
        let (rest, witness) = remove_separator(model, &is_separating);
        return count_patches(&rest, &witness, mobility, limits, control);
    }
    let fixed = (0..).zip(witness.iter().copied()).filter(|pair| is_separating[pair.0 as usize]);
    multiply_part_counts(
        model,
        &Vec::from_iter(fixed),
        limits.threads,
        control,
        |part, threads, control| {
            let (witness, mobility) = (part.gather(witness), part.gather(mobility));
            let decoupled = decouple_patches(&part.model, &witness, max_size);
            count_patches(
                &decoupled,
                &witness,
                &mobility,
                BoundLimits { threads, ..limits },
                control,
            )
        },
    )
}

/// The product of the counts of the components of `model`, each exact or else bounded recursively.
fn count_patches(
    model: &Model<i64>,
    witness: &[bool],
    mobility: &[f32],
    limits: BoundLimits,
    control: &RunControl,
) -> Result<BigUint, Stopped> {
    multiply_part_counts(model, &[], limits.threads, control, |patch, threads, control| {
        let (witness, mobility) = (patch.gather(witness), patch.gather(mobility));
        let bound_recursively = || {
            lower_bound(
                &patch.model,
                &witness,
                &mobility,
                BoundLimits { threads, ..limits },
                control,
            )
        };
        limits.count_exactly(&patch.model, control)?.map_or_else(bound_recursively, Ok)
    })
}

/// The model of the maximal independent sets of the graph without its separator, and one such set.
/// Each extends to one of the whole graph, so the separator need not be fixed.
fn remove_separator(model: &Model<i64>, is_separating: &[bool]) -> (Model<i64>, Vec<bool>) {
    let is_kept = |variable: u32| !is_separating[variable as usize];
    let mut induced =
        Model { variables: model.variables.clone(), ..Model::empty(model.objective_kind) };
    for (variable, _) in induced.variables.iter_mut().zip(is_separating).filter(|pair| *pair.1) {
        variable.entries[1] = i64::FORBIDDEN;
    }
    let mut witness = vec![false; is_separating.len()];
    for factor in &model.factors {
        let Some(owner) = factor.owner.filter(|&owner| is_kept(owner)) else { continue };
        let counted: Vec<_> =
            factor.counted.iter().copied().filter(|&variable| is_kept(variable)).collect();
        witness[owner as usize] = !counted.iter().any(|&variable| witness[variable as usize]);
        let entries = factor.rows().flat_map(|row| &row[..=counted.len()]).copied().collect();
        induced.factors.push(Factor { counted, sum: None, entries, ..*factor });
    }
    (induced, witness)
}

/// A restriction of `model` that allows `witness` and in which no factor spans two patches. The
/// factors with owners or weights must induce patches of at most `max_size` variables.
fn decouple_patches(model: &Model<i64>, witness: &[bool], max_size: usize) -> Model<i64> {
    let mut patches = UnionFind::new(vec![1; model.variables.len()]);
    let mut factors = Vec::from_iter(&model.factors);
    factors.sort_by_keys(|factor| (factor.is_symmetric(), factor.counted.len()));
    for factor in &factors {
        patches.union_if_within(
            factor.scope(),
            if factor.is_symmetric() { max_size } else { usize::MAX },
        );
    }
    let variables = model.variables.clone();
    let mut decoupled =
        Model { variables, constant: model.constant, ..Model::empty(model.objective_kind) };
    for factor in factors {
        let mut members = Vec::from_iter(
            factor.counted.iter().map(|&variable| (patches.find(variable), variable)),
        );
        members.sort_unstable();
        let groups = members
            .chunk_by(|a, b| a.0 == b.0)
            .map(|group| Vec::from_iter(group.iter().map(|member| member.1)));
        match Vec::from_iter(groups) {
            groups if groups.len() > 1 => allocate_slack(factor, groups, witness, &mut decoupled),
            _ => {
                let Factor { role, owner, counted, sum, entries, .. } = factor.clone();
                decoupled.add(role, FactorData { owner, counted, sum, entries });
            }
        }
    }
    decoupled
}

/// Replaces `factor` by one constraint for each of `groups`: a window around its count in
/// `witness`, narrow enough that the total is always allowed.
fn allocate_slack(
    factor: &Factor<i64>,
    groups: Vec<Vec<u32>>,
    witness: &[bool],
    decoupled: &mut Model<i64>,
) {
    let count_investors =
        |group: &[u32]| group.iter().filter(|&&variable| witness[variable as usize]).count();
    let (below, above) = factor.entries.split_at(count_investors(&factor.counted));
    let is_allowed = |entry: &&i64| !entry.is_forbidden();
    let down = distribute_slack(
        below.iter().rev().take_while(is_allowed).count(),
        groups.iter().map(|group| count_investors(group)),
    );
    let up = distribute_slack(
        above[1..].iter().take_while(is_allowed).count(),
        groups.iter().map(|group| group.len() - count_investors(group)),
    );
    for ((group, down), up) in groups.into_iter().zip(down).zip(up) {
        let window = count_investors(&group) - down..=count_investors(&group) + up;
        let entry = |count| if window.contains(&count) { 0 } else { i64::FORBIDDEN };
        let entries = (0..=group.len()).map(entry).collect();
        decoupled.add_factor(factor.role, None, group, entries);
    }
}

/// Distributes `slack` round-robin, giving each recipient at most its entry of `capacities`.
fn distribute_slack(mut slack: usize, capacities: impl Iterator<Item = usize>) -> Vec<usize> {
    let capacities = Vec::from_iter(capacities);
    let (mut allocations, mut open) =
        (vec![0; capacities.len()], Vec::from_iter(0..capacities.len()));
    while slack > 0 && !open.is_empty() {
        open.retain(|&index| allocations[index] < capacities[index]);
        open.iter().take(slack).for_each(|&index| allocations[index] += 1);
        slack = slack.saturating_sub(open.len());
    }
    allocations
}
