//! A greedy walk towards a number of investors, by the best single flip at each step.

use crate::engine::search::{IncrementalProfile, Solution};
use crate::model::factors::{Score, investors};
use crate::runtime::RunControl;
use std::collections::BinaryHeap;

/// Walks from `start` to `target` investors and as far beyond. Returns the profiles whose distance
/// from `target` is 0 or a power of two.
pub(crate) fn walk_to_investor_count<S: Score>(
    walk: &mut IncrementalProfile<S>,
    start: &Solution<S>,
    target: usize,
    control: &RunControl,
) -> Vec<Solution<S>> {
    walk.set_actions(start.actions.iter().copied());
    let mut score = start.score.clone();
    let from = investors(&walk.actions);
    let (action, distance) = (from <= target, from.abs_diff(target));
    let movable = (0..walk.actions.len()).filter(|&v| walk.actions[v] != action);
    // Lazy greedy: gains mostly fall as others flip, so one is recomputed only at the top of the
    // queue.
    let mut queue: BinaryHeap<(S, usize)> = movable.map(|v| (walk.gain(v), v)).collect();
    let (mut profiles, mut steps, mut tries) = (Vec::new(), 0, 0);
    while let Some((cached_gain, variable)) = queue.pop() {
        tries += 1;
        if steps > 2 * distance
            || cached_gain.is_forbidden()
            || control.check_periodically(tries).is_err()
        {
            break;
        }
        let gain = walk.gain(variable);
        if gain < cached_gain {
            queue.push((gain, variable));
            continue;
        }
        walk.flip(variable);
        score = score.plus(&gain);
        steps += 1;
        if steps == distance || steps.abs_diff(distance).is_power_of_two() {
            profiles.push(Solution { actions: walk.actions.clone(), score: score.clone() });
        }
    }
    profiles
}
