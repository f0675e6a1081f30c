//! Partition crossover of two profiles, to reach a number of investors between theirs.
//!
//! The variables in which they differ form groups that share no factor, so each group can come from
//! either profile. If both are optimal at a price, so is every offspring, and meeting the limit
//! exactly is a subset-sum problem.

use crate::model::factors::{Model, Score, investors};
use crate::model::structure::Classes;
use std::collections::BTreeMap;

/// The offspring of `a` and `b` that come nearest to `target` investors, from below and from above.
pub(super) fn find_nearest_offspring<S: Score>(
    model: &Model<S>,
    [a, b]: [&[bool]; 2],
    target: usize,
) -> Vec<Vec<bool>> {
    let links = model.factors.iter().flat_map(|factor| {
        let differing = factor.scope().filter(|&v| a[v as usize] != b[v as usize]);
        differing.clone().zip(differing.skip(1))
    });
    let groups = Classes::connected(a.len(), links).members();
    let mut base = a.to_vec();
    // The groups, by the number of investors that they add to `base`.
    let mut by_size: BTreeMap<usize, Vec<&[u32]>> = BTreeMap::new();
    for group in groups.iter() {
        let [in_a, in_b] =
            [a, b].map(|profile| group.iter().filter(|&&v| profile[v as usize]).count());
        if in_b < in_a {
            flip_group(group, &mut base);
        }
        if in_a != in_b {
            by_size.entry(in_a.abs_diff(in_b)).or_default().push(group);
        }
    }
    // For each reachable sum: the last group size that is used, and how many groups of that size.
    let max_sum = by_size.iter().map(|(size, groups)| size * groups.len()).sum::<usize>();
    let mut predecessors: Vec<Option<(usize, usize)>> = vec![None; max_sum + 1];
    predecessors[0] = Some((0, 0));
    for (&size, groups) in &by_size {
        for sum in size..=max_sum {
            let Some((last_size, used)) = predecessors[sum - size] else { continue };
            let used = if last_size == size { used + 1 } else { 1 };
            if predecessors[sum].is_none() && used <= groups.len() {
                predecessors[sum] = Some((size, used));
            }
        }
    }
    let target_sum = target.saturating_sub(investors(&base)).min(max_sum);
    let is_reached = |sum: &usize| predecessors[*sum].is_some();
    let mut sums = Vec::from_iter((0..=target_sum).rfind(is_reached));
    sums.extend((target_sum..=max_sum).find(is_reached));
    sums.dedup();
    let mixture = |mut sum: usize| {
        let mut actions = base.clone();
        while let Some((size @ 1.., used)) = predecessors[sum] {
            by_size[&size][..used].iter().for_each(|group| flip_group(group, &mut actions));
            sum -= size * used;
        }
        actions
    };
    sums.into_iter().map(mixture).collect()
}

fn flip_group(group: &[u32], actions: &mut [bool]) {
    group.iter().for_each(|&variable| actions[variable as usize] ^= true);
}
