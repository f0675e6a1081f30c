//! Hardening: forbids counts that no optimum has, because more investors would raise the score.
//!
//! If a factor counts `k` investors, at least `j` of its `k + j` cheapest variables abstain. If any
//! such `j` are certain to raise the score by investing together, the profile is not optimal. This
//! turns soft constraints into hard ones, which the other rules and all engines exploit better.

use super::covering::{least_gains, unary_gain};
use super::tuning::MAX_HARDENED_STEPS;
use crate::model::factors::{Model, ModelFeatures, Score};
use crate::runtime::{RunControl, Stopped};
use std::cmp::Reverse;

/// Returns the number of factors changed.
pub(super) fn apply<S: Score>(
    model: &mut Model<S>,
    control: &RunControl,
) -> Result<usize, Stopped> {
    // The engines for factors with many steps perform better without hard constraints.
    if !ModelFeatures::from_model(model).has_few_steps {
        return Ok(0);
    }
    // Include only losses, so that the gain of the hardened factor is not counted twice.
    let losses: Vec<S> = least_gains(model).into_iter().map(|gain| gain.min(S::ZERO)).collect();
    let own = |v: u32| unary_gain(model, v).unwrap_or(S::FORBIDDEN);
    let mut min_gains: Vec<S> = (0..model.variables.len() as u32).map(own).collect();
    for (factor, loss) in model.factors.iter().zip(&losses).filter(|pair| *pair.1 < S::ZERO) {
        factor.scope().for_each(|v| min_gains[v as usize] = min_gains[v as usize].plus(loss));
    }
    let (mut changed, mut rises, mut cheapest, mut sums) = (0, Vec::new(), Vec::new(), Vec::new());
    for (index, factor) in model.factors.iter_mut().enumerate().filter(|pair| pair.1.is_symmetric())
    {
        control.check_periodically(index)?;
        let entries = &mut factor.entries;
        let min_count = entries.iter().take_while(|entry| entry.is_forbidden()).count();
        let is_rise = |&count: &usize| entries[count] > entries[count - 1];
        rises.clear();
        rises.extend((min_count + 1..entries.len()).filter(is_rise).take(MAX_HARDENED_STEPS));
        let Some(&max_count) = rises.last() else { continue };
        cheapest.clear();
        cheapest.extend(factor.counted.iter().map(|&v| Reverse(&min_gains[v as usize])));
        cheapest.select_nth_unstable(max_count - 1);
        cheapest[..max_count].sort_unstable();
        // For each `k`, a lower bound on what the `k` cheapest variables add outside the factor.
        sums.clear();
        sums.push(S::ZERO);
        cheapest[..max_count].iter().for_each(|gain| sums.push(sums[sums.len() - 1].plus(gain.0)));
        let is_suboptimal = |&count: &usize| {
            let total = |count: usize| entries[count].plus(&sums[count]);
            let is_better = |&target: &usize| {
                target > count && entries[target] > entries[count] && total(target) > total(count)
            };
            rises.iter().any(is_better)
        };
        let suboptimal_count = (min_count..max_count).take_while(is_suboptimal).count();
        entries[min_count..][..suboptimal_count].fill(S::FORBIDDEN);
        changed += usize::from(suboptimal_count > 0);
    }
    Ok(changed)
}
