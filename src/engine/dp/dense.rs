//! The forward pass of the DP: fills each entry of each table with its best score.

use super::convolve::{Series, convolve, convolve_all};
use super::index_map::{AxisKind, AxisMap, Moves, Offsets, StepMap, add_offsets, combine_moves};
use super::plan::Plan;
use super::schedule::Step;
use super::tuning::{
    CLEARED_ENTRIES_PER_CHECK, MAX_INNER_MOVES, MIN_INNER_MOVES, STEP_SETUP_WORK, TICKS_PER_MOVE,
};
use crate::model::factors::{Model, ObjectiveKind, Score};
use crate::runtime::{MemoryReservation, RunControl, Stopped, TickBuffer};
use smallvec::SmallVec;

/// All tables of a plan, concatenated in `values`.
pub(super) struct DenseTables<'a, S> {
    pub model: &'a Model<S>,
    pub plan: &'a Plan,
    pub control: &'a RunControl,
    values: Vec<S>,
    starts: Vec<usize>,
    _memory: MemoryReservation,
}

impl<'a, S: Score> DenseTables<'a, S> {
    pub fn new(
        model: &'a Model<S>,
        plan: &'a Plan,
        control: &'a RunControl,
    ) -> Result<Self, Stopped> {
        let _memory = control.memory.reserve(plan.bytes() as usize)?;
        let values = Vec::with_capacity(plan.schedule.entries as usize);
        let mut dense = Self { model, plan, control, values, starts: Vec::new(), _memory };
        let (mut step_map, mut inner_moves, mut tick_buffer) =
            (StepMap::default(), Vec::new(), TickBuffer::new(control));
        for (index, table) in plan.schedule.tables.iter().enumerate() {
            tick_buffer.add_ticks(TICKS_PER_MOVE * STEP_SETUP_WORK as usize)?;
            let start = dense.values.len();
            dense.starts.push(start);
            while dense.values.len() < start + table.len {
                let end = (start + table.len).min(dense.values.len() + CLEARED_ENTRIES_PER_CHECK);
                dense.values.resize(end, S::FORBIDDEN);
                if table.len > MAX_INNER_MOVES {
                    control.check()?;
                }
            }
            match table.step {
                Step::Unit => dense.values[start] = model.objective_kind.neutral(),
                Step::Entries(bundle) => dense.fill_entries(bundle, start)?,
                _ => dense.fill_step(index, &mut step_map, &mut inner_moves, &mut tick_buffer)?,
            }
        }
        Ok(dense)
    }

    /// The entries of `table`, followed by those of all later tables.
    pub fn table(&self, table: usize) -> &[S] {
        &self.values[self.starts[table]..]
    }

    /// The best score of any profile.
    pub fn best_score(&self) -> S {
        let last = &self.table(self.plan.schedule.tables.len() - 1)[0];
        self.model.objective_kind.combine(&self.model.constant, last)
    }

    /// The score that each case of `step` adds. A group that owns a bundle is scored with that
    /// bundle instead.
    pub fn case_scores(&self, step: Step) -> Result<Series<S>, Stopped> {
        let (groups, objective_kind) = (&self.plan.groups, self.model.objective_kind);
        match step {
            Step::Forget(group) if groups.partner[group as usize].is_none() => convolve_all(
                objective_kind,
                &groups.action_scores(self.model, group, 0..groups.size(group), 0),
                self.control,
            ),
            Step::Forget(group) => {
                Ok((0..=groups.size(group)).map(|_| objective_kind.neutral()).collect())
            }
            _ => Ok(Series::from_elem(objective_kind.neutral(), 1)),
        }
    }

    fn fill_entries(&mut self, bundle: u32, start: usize) -> Result<(), Stopped> {
        let (model, control) = (self.model, self.control);
        let score_by_count =
            |action_scores: &[[S; 2]]| convolve_all(model.objective_kind, action_scores, control);
        let entries = &mut self.values[start..];
        self.plan.groups.fill_entries(
            model,
            bundle,
            entries,
            score_by_count,
            |entry| entry,
            control,
        )
    }

    fn fill_step(
        &mut self,
        index: usize,
        step_map: &mut StepMap,
        inner_moves: &mut Vec<Offsets>,
        tick_buffer: &mut TickBuffer,
    ) -> Result<(), Stopped> {
        let (objective_kind, control, table) =
            (self.model.objective_kind, self.control, &self.plan.schedule.tables[index]);
        step_map.load_step(&self.plan.groups, &self.plan.schedule, index, |len| len);
        let case_scores = self.case_scores(table.step)?;
        let (earlier, output) = self.values.split_at_mut(self.starts[index]);
        let inputs = table.inputs.map(|input| &earlier[self.starts[input as usize]..]);
        let is_long = |axis_map: &&AxisMap| {
            matches!(axis_map.kind, AxisKind::Count { .. }) && axis_map.len() > MAX_INNER_MOVES
        };
        let long_axis = step_map.axes.iter().filter(is_long).max_by_key(|axis_map| axis_map.len());
        for (case, score) in case_scores.iter().enumerate().filter(|(_, s)| !s.is_forbidden()) {
            let short_axes = step_map
                .axes
                .iter()
                .filter(|axis_map| long_axis.is_none_or(|l| l.node != axis_map.node));
            let mut outer: SmallVec<[Moves; 4]> =
                short_axes.map(|axis_map| axis_map.moves(case)).collect();
            expand_inner_moves(&mut outer, inner_moves);
            let mut kernel = Kernel { inputs, output, inner_moves, score };
            for base in combine_moves(step_map.case_offsets(case), &outer) {
                tick_buffer.add_ticks(TICKS_PER_MOVE * inner_moves.len())?;
                match (long_axis, objective_kind) {
                    (Some(axis_map), _) => {
                        kernel.convolve(objective_kind, axis_map, case, base, control)?
                    }
                    (None, ObjectiveKind::Feasible | ObjectiveKind::Sum) => {
                        kernel.combine(base, S::plus)
                    }
                    (None, ObjectiveKind::Least) => kernel.combine(base, |a, b| a.min(b).clone()),
                    (None, ObjectiveKind::Greatest) => {
                        kernel.combine(base, |a, b| objective_kind.combine(a, b))
                    }
                }
            }
        }
        Ok(())
    }
}

/// Pops the innermost of `lists` and writes their Cartesian product to `inner_moves`.
fn expand_inner_moves(lists: &mut SmallVec<[Moves; 4]>, inner_moves: &mut Vec<Offsets>) {
    inner_moves.clear();
    inner_moves.push([0; 3]);
    while let Some(moves) = lists.last() {
        let inner_count = inner_moves.len();
        if inner_count > MIN_INNER_MOVES && inner_count * moves.len() > MAX_INNER_MOVES {
            break;
        }
        for &offsets in &moves[1..] {
            (0..inner_count)
                .for_each(|index| inner_moves.push(add_offsets(inner_moves[index], offsets)));
        }
        inner_moves[..inner_count]
            .iter_mut()
            .for_each(|offsets| *offsets = add_offsets(*offsets, moves[0]));
        lists.pop();
    }
}

/// The inner loop for one case of one step.
struct Kernel<'a, S> {
    inputs: [&'a [S]; 2],
    output: &'a mut [S],
    inner_moves: &'a [Offsets],
    score: &'a S,
}

impl<S: Score> Kernel<'_, S> {
    fn combine(&mut self, base: Offsets, combine: impl Fn(&S, &S) -> S) {
        let (first, second) = (&self.inputs[0][base[0]..], &self.inputs[1][base[1]..]);
        let output = &mut self.output[base[2]..];
        for &[a, b, to] in self.inner_moves {
            output[to].raise_to(combine(&combine(&first[a], &second[b]), self.score));
        }
    }

    /// As `combine`, but convolves along the count axis `axis_map` instead of enumerating its
    /// moves.
    fn convolve(
        &mut self,
        objective_kind: ObjectiveKind,
        axis_map: &AxisMap,
        case: usize,
        base: Offsets,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        let AxisKind::Count { states, increment } = &axis_map.kind else { return Ok(()) };
        let min_count = states[0].count(0) + states[1].count(0) + increment.for_investors(case);
        for offsets in self.inner_moves.iter().map(|&offsets| add_offsets(offsets, base)) {
            control.check()?;
            let [first, second] = [0, 1].map(|side| {
                let (states, mut series) = (&states[side], Series::new());
                for state in 0..states.len() {
                    series.resize(states.count(state) - states.count(0), S::FORBIDDEN);
                    series.push(
                        self.inputs[side][offsets[side] + state * axis_map.strides[side]].clone(),
                    );
                }
                series
            });
            for (best, count) in
                convolve(objective_kind, &first, &second, control)?.iter().zip(min_count..)
            {
                let to = offsets[2] + states[2].state(count) * axis_map.strides[2];
                self.output[to].raise_to(objective_kind.combine(best, self.score));
            }
        }
        Ok(())
    }
}
