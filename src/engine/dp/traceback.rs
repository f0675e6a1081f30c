//! Traceback from the last table to a profile that attains its score.
//!
//! Each task finds the choice that attains one score, and queues tasks for that choice's inputs.

use super::convolve::convolve_all;
use super::dense::DenseTables;
use super::index_map::{StepMap, combine_moves};
use super::schedule::Step;
use crate::model::factors::Score;
use crate::runtime::Stopped;
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug)]
enum Task {
    Entry {
        table: u32,
        index: usize,
    },
    /// Chooses `investors` among members `from..to` of `group`. `total` is as in `action_scores`.
    Members {
        group: u32,
        from: u32,
        to: u32,
        investors: u32,
        total: u32,
    },
}

/// A move that attains an entry's score.
struct Argmax {
    /// The investors in the group that the step forgets.
    case: usize,
    /// The entries of the step's two inputs.
    indices: [usize; 2],
}

struct Traceback<'a, S> {
    dense: DenseTables<'a, S>,
    tasks: VecDeque<Task>,
    actions: Vec<bool>,
    step_map: StepMap,
}

/// An optimal profile, if the model is feasible.
pub(super) fn best_profile<S: Score>(dense: DenseTables<S>) -> Result<Option<Vec<bool>>, Stopped> {
    if dense.best_score().is_forbidden() {
        return Ok(None);
    }
    let (actions, control) = (vec![false; dense.model.variables.len()], dense.control);
    let last = dense.plan.schedule.tables.len() as u32 - 1;
    let mut traceback =
        Traceback { dense, tasks: VecDeque::new(), actions, step_map: StepMap::default() };
    traceback.push_task(Task::Entry { table: last, index: 0 });
    let mut task_count = 0;
    while let Some(task) = traceback.tasks.pop_front() {
        control.check_periodically(task_count)?;
        let is_attained = traceback.expand(task)?;
        debug_assert!(is_attained, "no move attains the score of {task:?}");
        task_count += 1;
    }
    Ok(Some(traceback.actions))
}

impl<S: Score> Traceback<'_, S> {
    fn push_task(&mut self, task: Task) {
        match task {
            Task::Entry { table: 0, .. } => {}
            Task::Members { group, from, to, investors, .. }
                if [0, to - from].contains(&investors) =>
            {
                let members = &self.dense.plan.groups.members[group as usize];
                let members = &members[from as usize..to as usize];
                members.iter().for_each(|&v| self.actions[v as usize] = investors > 0);
            }
            _ => self.tasks.push_back(task),
        }
    }

    /// Queues the subtasks of `task`. Returns false if no choice attains its score.
    fn expand(&mut self, task: Task) -> Result<bool, Stopped> {
        match task {
            Task::Entry { table, index } => self.expand_entry(table as usize, index),
            Task::Members { group, from, to, investors, total } => {
                let DenseTables { model, plan, control, .. } = self.dense;
                let action_scores =
                    plan.groups.action_scores(model, group, from..to, total as usize);
                let (left, right) = action_scores.split_at(action_scores.len() / 2);
                let middle = from + left.len() as u32;
                let left = convolve_all(model.objective_kind, left, control)?;
                let right = convolve_all(model.objective_kind, right, control)?;
                let splits = investors.saturating_sub(to - middle)..=investors.min(middle - from);
                let score = |on_left: u32| {
                    model
                        .objective_kind
                        .combine(&left[on_left as usize], &right[(investors - on_left) as usize])
                };
                let best = splits.clone().map(score).max();
                let Some(on_left) = splits.clone().find(|&split| Some(score(split)) == best) else {
                    return Ok(false);
                };
                for (from, to, investors) in
                    [(from, middle, on_left), (middle, to, investors - on_left)]
                {
                    self.push_task(Task::Members { group, from, to, investors, total });
                }
                Ok(true)
            }
        }
    }

    fn expand_entry(&mut self, table: usize, index: usize) -> Result<bool, Stopped> {
        let (groups, schedule) = (&self.dense.plan.groups, &self.dense.plan.schedule);
        let (step, inputs) = (schedule.tables[table].step, schedule.tables[table].inputs);
        let Some(Argmax { case, indices }) = self.find_argmax(table, index)? else {
            return Ok(false);
        };
        let members = |group: u32, investors: usize, total: usize| {
            let (investors, total) = (investors as u32, total as u32);
            Task::Members { group, from: 0, to: groups.size(group), investors, total }
        };
        self.push_task(Task::Entry { table: inputs[0], index: indices[0] });
        if let Step::Close(bundle) = step {
            if let Some(group) = groups.partner[bundle as usize] {
                let width = groups.external_count(bundle) as usize + 1;
                let inside = indices[1] / width;
                self.push_task(members(group, inside, inside + indices[1] % width));
            }
            return Ok(true);
        }
        self.push_task(Task::Entry { table: inputs[1], index: indices[1] });
        match step {
            Step::Forget(group) if groups.partner[group as usize].is_none() => {
                self.push_task(members(group, case, 0));
            }
            _ => {}
        }
        Ok(true)
    }

    /// The first move that attains the score of entry `index` of `table`.
    fn find_argmax(&mut self, table: usize, index: usize) -> Result<Option<Argmax>, Stopped> {
        let DenseTables { model, plan, control, .. } = self.dense;
        self.step_map.load_step(&plan.groups, &plan.schedule, table, |len| len);
        let (score, table) = (&self.dense.table(table)[index], &plan.schedule.tables[table]);
        let [first, second] = table.inputs.map(|input| self.dense.table(input as usize));
        for (case, case_score) in self.dense.case_scores(table.step)?.iter().enumerate() {
            let moves = self.step_map.moves_to(case, index);
            for (step, [a, b, _]) in
                combine_moves(self.step_map.case_offsets(case), &moves).enumerate()
            {
                control.check_periodically(step)?;
                if model
                    .objective_kind
                    .combine(&model.objective_kind.combine(&first[a], &second[b]), case_score)
                    == *score
                {
                    return Ok(Some(Argmax { case, indices: [a, b] }));
                }
            }
        }
        Ok(None)
    }
}
