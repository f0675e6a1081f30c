//! Column and row dominance for sums with covering factors.
//!
//! With variables as columns and factors as rows, on best-shot games these are the classic reductions
//! for set cover. MIP presolve calls them dominated columns and redundant rows (Achterberg, Bixby,
//! Gu, Rothberg and Weninger, "Presolve reductions in mixed integer programming", 2020). They
//! preserve an optimum, and the score of every profile that stays feasible.

use super::dominance::least_change;
use super::tuning::{FACTORS_PER_COVER, MAX_COMPARISONS};
use crate::model::factors::{Factor, Model, ObjectiveKind, Score};
use crate::model::structure::Csr;
use crate::runtime::{RunControl, Stopped, Technique};

/// Applies both rules once, and returns the number of reductions.
pub(super) fn apply<S: Score>(
    model: &mut Model<S>,
    control: &RunControl,
) -> Result<usize, Stopped> {
    let covers = model.factors.iter().filter(|factor| is_cover(factor)).count();
    if FACTORS_PER_COVER * covers < model.factors.len() {
        return Ok(0);
    }
    let factors_of = model.factors_of();
    let columns = control.techniques.run_if_enabled(Technique::ColumnDominance, || {
        fix_dominated_columns(model, &factors_of, control)
    });
    let columns = columns.unwrap_or(Ok(0))?;
    control.techniques.record_success(Technique::ColumnDominance, columns);
    let rows = control.techniques.run_if_enabled(Technique::RowDominance, || {
        drop_redundant_rows(model, &factors_of, control)
    });
    let rows = rows.unwrap_or(Ok(0))?;
    control.techniques.record_success(Technique::RowDominance, rows);
    Ok(columns + rows)
}

/// Whether `factor` is a covering factor: it increases with the first investor and is then constant.
fn is_cover<S: Score>(factor: &Factor<S>) -> bool {
    let entries = &factor.entries;
    factor.is_symmetric()
        && entries[0] < entries[1]
        && entries[2..].iter().all(|e| *e == entries[1])
}

/// For each factor, a lower bound on its change from one more investor.
pub(super) fn least_gains<S: Score>(model: &Model<S>) -> Vec<S> {
    let least = |factor: &Factor<S>| match factor.is_symmetric() {
        false => S::FORBIDDEN,
        true => least_change(ObjectiveKind::Sum, factor.entries.iter().zip(&factor.entries[1..])),
    };
    model.factors.iter().map(least).collect()
}

/// The unary gain of `variable` from investing, or `None` if an action is forbidden.
pub(super) fn unary_gain<S: Score>(model: &Model<S>, variable: u32) -> Option<S> {
    let [abstaining, investing] = &model.variables[variable as usize].entries;
    (!abstaining.is_forbidden() && !investing.is_forbidden()).then(|| investing.minus(abstaining))
}

/// Column dominance. Fixes `v` to abstain if some `u` is in all factors of `v`, and the score cannot
/// fall either by dropping `v` when `u` invests, or by swapping them when `u` abstains.
fn fix_dominated_columns<S: Score>(
    model: &mut Model<S>,
    factors_of: &Csr,
    control: &RunControl,
) -> Result<usize, Stopped> {
    let gains = least_gains(model);
    let on_leaving = |factor: &Factor<S>| match factor.is_symmetric() {
        false => S::FORBIDDEN,
        true => {
            least_change(ObjectiveKind::Sum, factor.entries[2..].iter().zip(&factor.entries[1..]))
        }
    };
    let on_leaving: Vec<S> = model.factors.iter().map(on_leaving).collect();
    let fingerprints: Vec<_> = factors_of.iter().map(fingerprint).collect();
    let mut dropped = 0;
    for (factors, v) in factors_of.iter().zip(0..) {
        control.check_periodically(v as usize)?;
        let Some(saved) = unary_gain(model, v).map(|gain| S::ZERO.minus(&gain)) else { continue };
        if factors.iter().fold(saved.clone(), |sum, &f| sum.plus(&on_leaving[f as usize])) < S::ZERO
        {
            continue;
        }
        let replaces = |&u: &u32| {
            let others = &factors_of[u as usize];
            let may_hold = u != v && fingerprints[v as usize] & !fingerprints[u as usize] == 0;
            let gain = unary_gain(model, u).filter(|_| may_hold && is_subset(factors, others));
            gain.is_some_and(|gain| {
                let extra = others.iter().filter(|factor| factors.binary_search(factor).is_err());
                extra.fold(saved.plus(&gain), |sum, &f| sum.plus(&gains[f as usize])) >= S::ZERO
            })
        };
        let scopes = factors.iter().map(|&factor| &model.factors[factor as usize].counted);
        if scopes
            .min_by_key(|scope| scope.len())
            .is_some_and(|s| s.iter().take(MAX_COMPARISONS).any(replaces))
        {
            model.variables[v as usize].entries[1] = S::FORBIDDEN;
            dropped += 1;
        }
    }
    Ok(dropped)
}

/// Row dominance. A hard covering constraint satisfies every covering factor over a superset of its
/// variables, which thus becomes constant.
fn drop_redundant_rows<S: Score>(
    model: &mut Model<S>,
    factors_of: &Csr,
    control: &RunControl,
) -> Result<usize, Stopped> {
    let fingerprints: Vec<_> =
        model.factors.iter().map(|factor| fingerprint(&factor.counted)).collect();
    let mut is_live: Vec<bool> = model.factors.iter().map(is_cover).collect();
    let mut dropped = 0;
    for index in 0..model.factors.len() {
        control.check_periodically(index)?;
        let Factor { counted, entries, .. } = &model.factors[index];
        if !is_live[index] || !entries[0].is_forbidden() {
            continue;
        }
        let rarest = counted.iter().map(|&v| &factors_of[v as usize]).min_by_key(|f| f.len());
        for other in
            rarest.unwrap_or_default().iter().take(MAX_COMPARISONS).map(|&other| other as usize)
        {
            let [own, wider] = [index, other].map(|position| &model.factors[position].counted);
            let may_hold =
                other != index && is_live[other] && fingerprints[index] & !fingerprints[other] == 0;
            if may_hold && is_subset(own, wider) {
                model.factors[other].entries[0] = model.factors[other].entries[1].clone();
                is_live[other] = false;
                dropped += 1;
            }
        }
    }
    Ok(dropped)
}

/// A subset filter: the fingerprint of a subset has no bit that the superset's lacks.
fn fingerprint(items: &[u32]) -> u128 {
    items.iter().fold(0, |bits, item| bits | 1 << (item % 128))
}

/// Both slices must be sorted.
fn is_subset(some: &[u32], all: &[u32]) -> bool {
    some.len() <= all.len() && some.iter().all(|item| all.binary_search(item).is_ok())
}
