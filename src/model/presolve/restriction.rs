//! Restricts a model to its free variables. Every remaining profile keeps its score.

use super::PresolveLevel;
use crate::model::factors::{Factor, FactorData, Model, ObjectiveKind, Score, WeightedSum};
use crate::model::structure::Classes;
use crate::runtime::{RunControl, Stopped, Technique};

/// Returns a model over the same variables whose factors contain no `fixed` variable. The unary entry
/// of each fixed action moves into the constant, and the opposite action is forbidden.
pub(super) fn restrict<S: Score>(
    model: &Model<S>,
    fixed: &mut [Option<bool>],
    presolve_level: PresolveLevel,
    control: &RunControl,
) -> Result<Model<S>, Stopped> {
    let (objective_kind, constant) = (model.objective_kind, model.constant.clone());
    let mut reduced =
        Model { objective_kind, constant, variables: model.variables.clone(), factors: vec![] };
    let is_dissolution_enabled = control.techniques.is_enabled(Technique::Dissolution);
    let timer =
        is_dissolution_enabled.then(|| control.techniques.start_timer(Technique::Dissolution));
    for (index, factor) in model.factors.iter().enumerate() {
        control.check_periodically(index)?;
        let factor = restricted(factor, fixed);
        if is_dissolution_enabled || factor.scope().next().is_none() {
            add(&mut reduced, factor);
        } else {
            reduced.factors.push(factor);
        }
    }
    let kept = reduced.factors.len();
    if is_dissolution_enabled {
        control.techniques.record_success(Technique::Dissolution, model.factors.len() - kept);
    }
    drop(timer);
    control.techniques.run_if_enabled(Technique::MergeTables, || merge_equal_scopes(&mut reduced));
    control.techniques.record_success(Technique::MergeTables, kept - reduced.factors.len());
    let mut is_isolated = vec![presolve_level == PresolveLevel::AnOptimum; fixed.len()];
    reduced.factors.iter().flat_map(Factor::scope).for_each(|v| is_isolated[v as usize] = false);
    for ((variable, action), is_isolated) in
        reduced.variables.iter_mut().zip(fixed).zip(is_isolated)
    {
        // A variable in no factor takes its better action.
        *action = action.or(is_isolated.then(|| variable.entries[1] > variable.entries[0]));
        if let Some(action) = *action {
            let entry = std::mem::replace(
                &mut variable.entries[usize::from(action)],
                objective_kind.neutral(),
            );
            reduced.constant = objective_kind.combine(&reduced.constant, &entry);
            variable.entries[usize::from(!action)] = S::FORBIDDEN;
        }
    }
    Ok(reduced)
}

fn restricted<S: Score>(factor: &Factor<S>, fixed: &[Option<bool>]) -> Factor<S> {
    if let Some(sum) = &factor.sum {
        return factor.with(restricted_sum(factor, sum, fixed));
    }
    let (mut counted, mut investing) = (Vec::with_capacity(factor.counted.len()), 0);
    for &variable in &factor.counted {
        match fixed[variable as usize] {
            Some(action) => investing += usize::from(action),
            None => counted.push(variable),
        }
    }
    let rows = [false, true].map(|action| &factor.row(action)[investing..][..=counted.len()]);
    let (owner, entries) = match factor.owner.map(|owner| (owner, fixed[owner as usize])) {
        Some((owner, None)) => (Some(owner), rows.concat()),
        Some((_, Some(true))) => (None, rows[1].to_vec()),
        _ => (None, rows[0].to_vec()),
    };
    factor.with(FactorData { owner, counted, sum: None, entries })
}

fn restricted_sum<S: Score>(
    factor: &Factor<S>,
    sum: &WeightedSum,
    fixed: &[Option<bool>],
) -> FactorData<S> {
    let action = |variable: u32| fixed[variable as usize];
    let fixed_level =
        sum.level(factor.counted.iter().map(|&variable| action(variable) == Some(true)));
    let terms = factor.counted.iter().copied().zip(sum.weights.iter().copied());
    let terms = terms.filter(|&(variable, _)| action(variable).is_none()).collect();
    let starts = Vec::from_iter(sum.starts.iter().map(|start| start - fixed_level));
    let taken = factor.owner.and_then(action);
    let entry = |row, run: usize| factor.row(taken.unwrap_or(row == 1))[run].clone();
    FactorData::weighted(factor.owner.filter(|_| taken.is_none()), terms, &starts, entry)
}

/// Adds `factor`, or folds it into the constant and the unary entries if it is constant, unary or
/// linear. An owner whose action only adds a constant is folded too.
fn add<S: Score>(model: &mut Model<S>, mut factor: Factor<S>) {
    let objective_kind = model.objective_kind;
    let mut add_unary = |variable: u32, extra: &[S]| {
        let own = &mut model.variables[variable as usize].entries;
        own.iter_mut()
            .zip(extra)
            .for_each(|(own, extra)| *own = objective_kind.combine(own, extra));
    };
    if objective_kind == ObjectiveKind::Sum
        && let Some(owner) = factor.owner
        && let Some(gain) = find_constant_owner_gain(&factor)
    {
        add_unary(owner, &[S::ZERO, gain]);
        factor.entries.truncate(factor.width());
        factor.owner = None;
    }
    let entries = &factor.entries;
    if entries.iter().all(|entry| *entry == entries[0]) {
        model.constant = objective_kind.combine(&model.constant, &entries[0]);
    } else if entries.len() == 2 && factor.sum.is_none() {
        factor.scope().for_each(|variable| add_unary(variable, entries));
    } else if let Some(slope) = factor.slope().filter(|_| objective_kind == ObjectiveKind::Sum) {
        let extra = [S::ZERO, slope];
        factor.scope().for_each(|variable| add_unary(variable, &extra));
        model.constant = model.constant.plus(&entries[0]);
    } else {
        model.factors.push(factor);
    }
}

/// The difference between the two rows of `factor`, if it is the same at every level.
fn find_constant_owner_gain<S: Score>(factor: &Factor<S>) -> Option<S> {
    let mut pairs = factor.row(false).iter().zip(factor.row(true));
    let (abstaining, investing) = pairs.clone().find(|pair| !pair.0.is_forbidden())?;
    let gain = investing.minus(abstaining);
    (!gain.is_forbidden() && pairs.all(|(a, b)| a.plus(&gain) == *b)).then_some(gain)
}

/// Merges factors that have the same owner, counted variables and weights.
fn merge_equal_scopes<S: Score>(model: &mut Model<S>) {
    let scopes = Classes::by(model.factors.iter().map(|f| (f.owner, &f.counted[..], &f.sum)));
    if scopes.count == model.factors.len() {
        return;
    }
    let mut merged: Vec<Factor<S>> = Vec::with_capacity(scopes.count);
    for (factor, scope) in model.factors.drain(..).zip(scopes.of) {
        match merged.get_mut(scope as usize) {
            Some(first) => (first.entries.iter_mut().zip(&factor.entries))
                .for_each(|(entry, other)| *entry = model.objective_kind.combine(entry, other)),
            None => merged.push(factor),
        }
    }
    model.factors = merged;
}
