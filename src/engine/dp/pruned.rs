//! Maximises a sum subject to equality constraints on pairs of variables.
//!
//! The tables are filled for the relaxation without those constraints. A second pass follows only
//! the moves of near-optimal profiles, and tracks the action of each pair with one variable
//! eliminated. The relaxation thus prunes a DP that would otherwise be far too wide.

use super::dense::DenseTables;
use super::near_optimal::{Entry, Move, find_near_optimal};
use super::plan::Plan;
use super::schedule::Step;
use crate::model::factors::{Model, Score};
use crate::runtime::sort::SortByKeys;
use crate::runtime::{RunControl, Stopped};
use rustc_hash::FxHashMap;

/// A bit for each pair.
type PairSet = u128;
pub(crate) const MAX_COPIES: usize = PairSet::BITS as usize;

pub(crate) struct Pruner<'a, S> {
    dense: DenseTables<'a, S>,
    /// For each group, the pairs that it is in.
    pairs_of: Vec<PairSet>,
}

/// A partial assignment that reaches an entry and satisfies the pair constraints so far.
#[derive(Clone)]
pub(crate) struct Path<S> {
    /// The entry's score minus the score of this path.
    pub loss: S,
    investing: PairSet,
}

impl<S> Path<S> {
    pub fn invests(&self, pair: usize) -> bool {
        self.investing >> pair & 1 == 1
    }
}

struct TablePaths<S> {
    /// The pairs of which just one variable is forgotten.
    open: PairSet,
    /// For each kept entry, the best path for each assignment of the open pairs, by increasing
    /// loss.
    paths: Vec<Vec<Path<S>>>,
}

impl<'a, S: Score> Pruner<'a, S> {
    /// No variable of the `pairs` may have a twin.
    pub fn new(
        model: &'a Model<S>,
        plan: &'a Plan,
        pairs: &[[u32; 2]],
        control: &'a RunControl,
    ) -> Result<Self, Stopped> {
        let [group_of, _] = plan.groups.map_to_nodes();
        let mut pairs_of = vec![0; plan.groups.count];
        for (bit, pair) in pairs.iter().enumerate() {
            for group in pair.map(|variable| group_of[variable as usize]) {
                assert!(
                    plan.groups.size(group) == 1 && bit < MAX_COPIES,
                    "pair {bit} of at most {MAX_COPIES}: group {group} must be a singleton"
                );
                pairs_of[group as usize] |= 1 << bit;
            }
        }
        Ok(Self { dense: DenseTables::new(model, plan, control)?, pairs_of })
    }

    /// The optimum of the relaxation.
    pub fn bound(&self) -> S {
        self.dense.best_score()
    }

    /// The best path on which all pairs agree, unless its loss from `bound` exceeds `max_loss`.
    /// Fails if it needs more than `memory` bytes.
    pub fn find_consistent_path(
        &self,
        max_loss: &S,
        memory: u64,
        control: &RunControl,
    ) -> Result<Option<Path<S>>, Stopped> {
        let kept = find_near_optimal(&self.dense, max_loss, memory / 2, control)?;
        let mut capacity = memory as usize / 2 / (48 + self.dense.plan.entry_bytes);
        let unit_paths =
            TablePaths { open: 0, paths: vec![vec![Path { loss: S::ZERO, investing: 0 }]] };
        let mut table_paths: Vec<Option<TablePaths<S>>> = Vec::with_capacity(kept.len());
        for (table, entries) in self.dense.plan.schedule.tables.iter().zip(kept) {
            let step_pairs = match table.step {
                Step::Unit | Step::Entries(_) => {
                    table_paths.push(None);
                    continue;
                }
                Step::Forget(group) => self.pairs_of[group as usize],
                Step::Join | Step::Close(_) => 0,
            };
            let taken = table.inputs.map(|input| table_paths[input as usize].take());
            let inputs = taken.each_ref().map(|input| input.as_ref().unwrap_or(&unit_paths));
            let mut paths = Vec::with_capacity(entries.len());
            for entry in &entries {
                let found = find_paths_to(entry, inputs, step_pairs, max_loss, capacity, control)?;
                capacity -= found.len();
                paths.push(found);
            }
            capacity +=
                taken.iter().flatten().flat_map(|input| &input.paths).map(Vec::len).sum::<usize>();
            table_paths.push(Some(TablePaths {
                open: inputs[0].open ^ inputs[1].open ^ step_pairs,
                paths,
            }));
        }
        Ok(table_paths.pop().flatten().unwrap_or(unit_paths).paths.concat().into_iter().next())
    }
}

/// The paths to `entry`, through a step that forgets a variable of `step_pairs`. Fails if there are
/// more than `capacity`.
fn find_paths_to<S: Score>(
    entry: &Entry<S>,
    [first, second]: [&TablePaths<S>; 2],
    step_pairs: PairSet,
    max_loss: &S,
    capacity: usize,
    control: &RunControl,
) -> Result<Vec<Path<S>>, Stopped> {
    let (joined, closed) = (first.open & second.open, step_pairs & (first.open ^ second.open));
    let (open, remaining_loss) =
        (first.open ^ second.open ^ step_pairs, max_loss.minus(&entry.slack));
    let (mut best, mut ticks) = (FxHashMap::<PairSet, Path<S>>::default(), 0);
    for Move { from, case, loss } in &entry.moves {
        let (step_pairs, second) =
            (if *case == 1 { step_pairs } else { 0 }, &second.paths[from[1] as usize]);
        for a in &first.paths[from[0] as usize] {
            let loss = loss.plus(&a.loss);
            let feasible_count = second.partition_point(|b| loss.plus(&b.loss) <= remaining_loss);
            if feasible_count == 0 {
                break;
            }
            ticks += 10 + 2 * feasible_count;
            for b in &second[..feasible_count] {
                let investing = a.investing | b.investing;
                if (a.investing ^ b.investing) & joined == 0
                    && (investing ^ step_pairs) & closed == 0
                {
                    let path = Path { loss: loss.plus(&b.loss), investing: investing | step_pairs };
                    let best_path =
                        best.entry(path.investing & open).or_insert_with(|| path.clone());
                    if path.loss < best_path.loss {
                        *best_path = path;
                    }
                    ticks += 50;
                }
            }
            if best.len() > capacity {
                return Err(Stopped::OutOfMemory);
            }
            if ticks > 100_000 {
                control.add_ticks(std::mem::take(&mut ticks))?;
            }
        }
    }
    control.add_ticks(ticks)?;
    let mut paths: Vec<_> = best.into_values().collect();
    paths.sort_by_keys(|path| path.loss.clone());
    Ok(paths)
}
