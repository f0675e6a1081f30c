//! The entries and moves of a filled DP that lie on some profile within a given gap of the optimum.

use super::dense::DenseTables;
use super::index_map::{StepMap, combine_moves};
use super::schedule::Step;
use crate::model::factors::Score;
use crate::runtime::{RunControl, Stopped};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) struct Entry<S> {
    index: usize,
    /// The optimum minus the best score of a profile through this entry.
    pub slack: S,
    pub moves: SmallVec<[Move<S>; 1]>,
}

pub(super) struct Move<S> {
    /// Indices into the kept entries of the two inputs; 0 for a `Unit` or `Entries` input.
    pub from: [u32; 2],
    /// The investors in the group that the step forgets.
    pub case: u32,
    /// The entry's score minus the score of this move.
    pub loss: S,
}

/// For each table, the entries and moves of the profiles within `max_loss` of the optimum. Fails if
/// they exceed `memory` bytes.
pub(super) fn find_near_optimal<S: Score>(
    dense: &DenseTables<S>,
    max_loss: &S,
    memory: u64,
    control: &RunControl,
) -> Result<Vec<Vec<Entry<S>>>, Stopped> {
    let (groups, schedule) = (&dense.plan.groups, &dense.plan.schedule);
    let is_computed =
        |table: usize| !matches!(schedule.tables[table].step, Step::Unit | Step::Entries(_));
    let entry = |index, slack| Entry { index, slack, moves: SmallVec::new() };
    let mut kept: Vec<Vec<_>> = schedule.tables.iter().map(|_| Vec::new()).collect();
    kept[schedule.tables.len() - 1].push(entry(0, S::ZERO));
    let (mut step_map, mut capacity) =
        (StepMap::default(), memory as usize / (128 + 3 * dense.plan.entry_bytes));
    for (index, table) in
        schedule.tables.iter().enumerate().rev().filter(|item| is_computed(item.0))
    {
        step_map.load_step(groups, schedule, index, |len| len);
        let (inputs, case_scores) =
            (table.inputs.map(|input| input as usize), dense.case_scores(table.step)?);
        let [first, second] = inputs.map(|input| dense.table(input));
        let (earlier, current) = kept.split_at_mut(index);
        let mut kept_indices = [(); 2].map(|()| FxHashMap::default());
        let mut keep = |side: usize, index: usize, slack: &S| {
            let entries = &mut earlier[inputs[side]];
            let kept_index = *kept_indices[side].entry(index).or_insert_with(|| {
                entries.push(entry(index, slack.clone()));
                entries.len() - 1
            });
            entries[kept_index].slack = slack.min(&entries[kept_index].slack).clone();
            kept_index as u32
        };
        for entry in &mut current[0] {
            let score = &dense.table(index)[entry.index];
            for (case, case_score) in case_scores.iter().enumerate() {
                let moves = step_map.moves_to(case, entry.index);
                let mut ticks = 50 + 20 * moves.len();
                for [a, b, _] in combine_moves(step_map.case_offsets(case), &moves) {
                    ticks += 10 + moves.len();
                    let sum = first[a].plus(&second[b]).plus(case_score);
                    if sum.is_forbidden() || entry.slack.plus(score).minus(&sum) > *max_loss {
                        continue;
                    }
                    let loss = score.minus(&sum);
                    let from =
                        [(0, a), (1, b)].map(|(side, index)| match is_computed(inputs[side]) {
                            true => keep(side, index, &entry.slack.plus(&loss)),
                            false => 0,
                        });
                    entry.moves.push(Move { from, case: case as u32, loss });
                    (ticks, capacity) =
                        (ticks + 100, capacity.checked_sub(1).ok_or(Stopped::OutOfMemory)?);
                }
                control.add_ticks(ticks)?;
            }
        }
    }
    Ok(kept)
}
