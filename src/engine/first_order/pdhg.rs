//! The primal-dual hybrid gradient method, in single precision. No proof depends on it.
//!
//! It has diagonal step sizes (Pock and Chambolle, 2011), and restarted Halpern iteration with
//! reflection (Lu and Yang, "Restarted Halpern PDHG for linear programming", 2024). Each half of an
//! iteration is one product with the matrix, which threads divide by blocks. The iterates do not
//! depend on the number of threads.

use super::matrix::Entry;
use super::program::Program;
use super::sliced::SlicedMatrix;
use super::terms::Scratch;
use super::tuning::{pdhg::*, *};
use crate::engine::search::Context;
use crate::model::structure::Csr;
use crate::runtime::{Priority, RunControl, ScheduledTask, Stopped, run_scheduled};

/// The state that one round passes to the next.
pub(super) struct Iterate {
    /// The value of each column.
    pub point: Vec<f32>,
    /// The multiplier of each row.
    pub multipliers: Vec<f32>,
    /// The dual step sizes are multiplied by this, and the primal ones divided.
    primal_weight: f32,
}

/// The primal or the dual variables during a round. A step moves them along `offsets` plus the
/// product of `blocks` with the other side.
struct Side {
    anchor: Vec<f32>,
    /// The Halpern iterate, from which the next step starts.
    current: Vec<f32>,
    /// Negative for the dual side, which descends.
    steps: Vec<f32>,
    offsets: Vec<f32>,
    /// One for each thread.
    blocks: Vec<SlicedMatrix>,
}

impl Side {
    fn new(
        start: &[f32],
        steps: Vec<f32>,
        offsets: Vec<f32>,
        lists: &Csr<Entry>,
        block_ends: &[usize],
    ) -> Self {
        let blocks = block_ends.iter().scan(0, |start, &end| {
            Some(SlicedMatrix::new(lists, std::mem::replace(start, end)..end))
        });
        Self {
            anchor: start.to_vec(),
            current: start.to_vec(),
            steps,
            offsets,
            blocks: blocks.collect(),
        }
    }

    /// Writes a gradient step to `next`, and calls `project` on each block, with its first index.
    fn step(
        &self,
        other: &[f32],
        mut next: &mut [f32],
        project: &(dyn Fn(usize, &mut [f32]) + Sync),
        control: &RunControl,
    ) {
        let step_block = |block: &SlicedMatrix, next: &mut [f32]| {
            let range = block.lists.clone();
            next.copy_from_slice(&self.offsets[range.clone()]);
            block.add_products(other, next);
            let starts = self.current[range.clone()].iter().zip(&self.steps[range]);
            next.iter_mut()
                .zip(starts)
                .for_each(|(next, (current, step))| *next = current + step * *next);
            project(block.lists.start, next);
        };
        if let [only] = &self.blocks[..] {
            return step_block(only, next);
        }
        let mut tasks = Vec::new();
        for block in &self.blocks {
            let own;
            (own, next) = next.split_at_mut(block.lists.len());
            tasks.push(ScheduledTask::new(Priority::NORMAL, move |_, _| step_block(block, own)));
        }
        run_scheduled(tasks, self.blocks.len(), control);
    }

    /// Reflects `current` at the result `next` of a step.
    fn reflect(&mut self, next: &[f32]) {
        self.current
            .iter_mut()
            .zip(next)
            .for_each(|(current, next)| *current = 2.0 * next - *current);
    }

    fn move_towards_anchor(&mut self, fraction: f32) {
        let pairs = self.current.iter_mut().zip(&self.anchor);
        pairs.for_each(|(current, anchor)| *current += fraction * (anchor - *current));
    }

    /// The distance from the anchor to `end`, in the norm of the step sizes.
    fn measure_distance(&self, end: &[f32]) -> f64 {
        let moves = self.anchor.iter().zip(end).zip(&self.steps).filter(|(_, step)| **step != 0.0);
        moves
            .map(|((start, end), step)| f64::from((end - start).powi(2) / step.abs()))
            .sum::<f64>()
            .sqrt()
    }
}

impl Iterate {
    pub fn new(point: Vec<f32>) -> Self {
        Self { point, multipliers: Vec::new(), primal_weight: 1.0 }
    }

    /// The cost of one iteration.
    fn estimate_ticks(program: &Program) -> usize {
        TICKS_PER_NONZERO * program.matrix.rows.total()
            + TICKS_PER_ROW * (program.matrix.row_count() + program.gains.len())
            + TICKS_PER_SORTED_ROW * program.weights.total()
    }

    /// Runs `iteration_count` iterations from a restart, with the actions `fixings`. The iterate is
    /// usable after an interruption.
    pub fn run_round(
        &mut self,
        program: &Program,
        fixings: &[(u32, bool)],
        iteration_count: usize,
        cx: &Context,
    ) -> Result<(), Stopped> {
        let (control, ticks) = (&cx.control, Self::estimate_ticks(program));
        self.multipliers.resize(program.matrix.row_count(), 0.0);
        control.add_ticks(SETUP_ITERATIONS * ticks)?;
        fixings
            .iter()
            .for_each(|&(variable, action)| self.point[variable as usize] = action.into());
        let block_count =
            cx.threads.min(program.matrix.rows.total() / MIN_NONZEROS_PER_THREAD).max(1);
        let mut primal = self.build_primal(program, block_count);
        fixings.iter().for_each(|&(variable, _)| primal.steps[variable as usize] = 0.0);
        control.check()?;
        let mut dual = self.build_dual(program, block_count);
        for iteration in 0..iteration_count {
            control.add_ticks(ticks)?;
            let clamp = |_, block: &mut [f32]| {
                block.iter_mut().for_each(|value| *value = value.clamp(0.0, 1.0))
            };
            primal.step(&dual.current, &mut self.point, &clamp, control);
            primal.reflect(&self.point);
            let project =
                |start, block: &mut [f32]| project_multipliers(program, &dual.steps, start, block);
            dual.step(&primal.current, &mut self.multipliers, &project, control);
            dual.reflect(&self.multipliers);
            let fraction = 1.0 / (iteration + 2) as f32;
            primal.move_towards_anchor(fraction);
            dual.move_towards_anchor(fraction);
        }
        let ratio = dual.measure_distance(&self.multipliers) / primal.measure_distance(&self.point);
        if ratio.is_normal() {
            let change = libm::powf(ratio as f32, WEIGHT_SMOOTHING)
                .clamp(MAX_WEIGHT_CHANGE.recip(), MAX_WEIGHT_CHANGE);
            self.primal_weight =
                (self.primal_weight * change).clamp(MAX_PRIMAL_WEIGHT.recip(), MAX_PRIMAL_WEIGHT);
        }
        Ok(())
    }

    fn build_primal(&self, program: &Program, block_count: usize) -> Side {
        let (matrix, column_count) = (&program.matrix, program.gains.len());
        let mut norms = vec![MIN_COLUMN_NORM; column_count];
        for (entries, row) in matrix.rows.iter().zip(&matrix.data) {
            for entry in entries {
                norms[entry.index as usize] += entry.coefficient.abs() as f32 * row.scale;
            }
        }
        let steps = norms.into_iter().map(|norm| (self.primal_weight * norm).recip()).collect();
        let gains = program.gains.iter().map(|&gain| (gain as f64 / program.float_unit) as f32);
        let columns = &matrix.transpose(column_count);
        Side::new(&self.point, steps, gains.collect(), columns, &split_evenly(columns, block_count))
    }

    fn build_dual(&self, program: &Program, block_count: usize) -> Side {
        let Program { matrix, terms, .. } = program;
        let steps =
            matrix.data.iter().map(|row| -self.primal_weight * row.scale / row.norm).collect();
        let offsets = matrix.data.iter().map(|row| row.offset as f32).collect();
        let mut block_ends = split_evenly(&matrix.rows, block_count);
        // A block must not cut through a term.
        for end in &mut block_ends {
            let term = terms.partition_point(|term| term.rows.end as usize <= *end);
            *end = terms.get(term).map_or(*end, |term| term.rows.start as usize);
        }
        Side::new(&self.multipliers, steps, offsets, &matrix.rows, &block_ends)
    }
}

/// The proximal step for the `block` of multipliers from the row `start` on.
fn project_multipliers(program: &Program, steps: &[f32], start: usize, block: &mut [f32]) {
    let term_row_count = program.first_constraint.saturating_sub(start).min(block.len());
    block[term_row_count..].iter_mut().for_each(|multiplier| *multiplier = multiplier.max(0.0));
    let [first, end] = [start, start + term_row_count]
        .map(|row| program.terms.partition_point(|term| (term.rows.start as usize) < row));
    let (float_per_gain, scratch) = (program.float_unit.recip() as f32, &mut Scratch::default());
    for index in first..end {
        let rows = &program.terms[index].rows;
        let (first_row, row_count) = (rows.start as usize, rows.len());
        let multipliers = &mut block[first_row - start..][..row_count];
        let steps = [-steps[first_row], -steps[first_row + 1]];
        program.get_term(index).project(multipliers, steps, float_per_gain, scratch);
    }
}

/// The ends of `block_count` blocks of `lists` with about equal work.
fn split_evenly(lists: &Csr<Entry>, block_count: usize) -> Vec<usize> {
    let work_before =
        |list: usize| TICKS_PER_NONZERO * lists.span(list).start + 2 * TICKS_PER_ROW * list;
    let total = TICKS_PER_NONZERO * lists.total() + 2 * TICKS_PER_ROW * lists.len();
    let (mut ends, mut list) = (Vec::new(), 0);
    for block in 1..=block_count {
        while list < lists.len() && work_before(list) < total * block / block_count {
            list += 1;
        }
        ends.push(list);
    }
    ends
}
