//! Compiles a formula to a diagram, from the root of the elimination tree down.
//!
//! The search is breadth first: all states of a step are computed before any of the next. The cache
//! then holds one step at a time, and a step that is too wide can drop states and continue. This is
//! the top-down construction of Nishino, Yasuda, Minato and Nagata, "Compiling Graph Substructures
//! into Sentential Decision Diagrams" (AAAI 2017), with propagation added.

mod frame;
mod layer;
mod propagate;
mod split;
mod width;

pub(crate) use width::Width;

use super::diagram::{Cut, DEAD, Diagram, Level};
use super::formula::Formula;
use super::order::{Step, Tree};
use super::tuning::*;
use crate::engine::search::MaybeComplete;
use crate::runtime::{RunControl, Stopped, Technique};
use frame::Frame;
use layer::{Batch, Builder, Expansion, Layer};
use propagate::{Pending, Propagator};
use split::{Products, Split};
use std::ops::Range;
use width::WidthLimiter;

/// The diagram of `formula`, whose variables are the ranks of `tree`. Exceeding a [`Width::Exact`]
/// is reported as `OutOfMemory`.
pub(super) fn compile(
    formula: &Formula,
    tree: &Tree,
    width: Width,
    threads: usize,
    control: &RunControl,
) -> Result<MaybeComplete<Diagram>, Stopped> {
    let (limiter, diagram) = (WidthLimiter::new(width, formula.variables), Diagram::new(control)?);
    // Subsumption runs within every step, so it is recorded as used but not timed.
    control.techniques.run_if_enabled(Technique::Subsumption, || ());
    let mut compiler = Compiler { formula, tree, threads, control, limiter, diagram };
    let (mut empty_layer, mut batch, mut root) =
        (Builder::new(1, 1, control)?, Batch::new(1, 1), vec![]);
    batch.push(|_| Ok(()));
    empty_layer.add(&batch, &mut root)?;
    let ranks = 0..formula.variables as u32;
    let frame = Frame::new(formula, tree, &Frame::default(), &ranks);
    let states = compiler.import_layer(&frame, &empty_layer.finish()?, &mut root)?;
    let weights = vec![1.0; states.len()];
    compiler.compile_subproblem(Subproblem { ranks, frame, states, weights })?;
    let Compiler { diagram, limiter, .. } = compiler;
    log::trace!("{} variables, {width:?}: {} states", formula.variables, limiter.states);
    Ok(if limiter.is_exact {
        MaybeComplete::Complete(diagram)
    } else {
        MaybeComplete::Partial(diagram)
    })
}

/// The current states of the subproblem on `ranks`.
struct Subproblem<'a> {
    ranks: Range<u32>,
    frame: Frame<'a>,
    states: Layer,
    /// Proportional to the number of paths to each state.
    weights: Vec<f32>,
}

impl Subproblem<'_> {
    /// For each state, the number of variables that are neither decided nor forced.
    fn free_counts(&self) -> impl Iterator<Item = u32> {
        let framed = self.frame.slot(self.ranks.end) - self.frame.slot(self.ranks.start);
        let (untouched, words) = ((self.ranks.len() - framed) as u32, self.frame.variable_words);
        let free =
            move |state: &[u64]| state[..words].iter().map(|word| word.count_ones()).sum::<u32>();
        self.states.iter().map(move |state| untouched + free(state))
    }
}

struct Compiler<'a> {
    formula: &'a Formula,
    tree: &'a Tree,
    threads: usize,
    control: &'a RunControl,
    limiter: WidthLimiter,
    diagram: Diagram,
}

impl<'a> Compiler<'a> {
    /// Compiles `subproblem`. Only the light side of a split recurses, so the depth
    /// is logarithmic.
    fn compile_subproblem(&mut self, mut subproblem: Subproblem<'a>) -> Result<(), Stopped> {
        loop {
            self.limiter.states += subproblem.states.len();
            if subproblem.states.len() >= MIN_LOGGED_STATES {
                let (left, states) = (self.limiter.undecided, subproblem.states.len());
                log::info!(target: "progress", "counting: {left} players left, {states} states");
            }
            self.mark_cut(&subproblem);
            subproblem = match self.tree.step(&subproblem.ranks) {
                Step::Decide => self.decide(subproblem)?,
                Step::Split(middle) => self.split(subproblem, middle)?,
                Step::End => {
                    return self.diagram.push(Level::End { states: subproblem.states.len() });
                }
            }
        }
    }

    /// Records an exact cut for an upper bound, in case the next step drops states.
    fn mark_cut(&mut self, subproblem: &Subproblem) {
        // Only the heavy side of every split reaches the last rank.
        let is_whole =
            self.limiter.is_exact && subproblem.ranks.end as usize == self.formula.variables;
        if is_whole
            && !matches!(self.limiter.width, Width::Exact(_))
            && CUT_MARGIN * subproblem.states.len()
                > self.limiter.max_states(subproblem.frame.words, self.control)
            && let Ok(_reservation) = self.control.memory.reserve(4 * subproblem.states.len())
        {
            let (level, free) = (self.diagram.levels.len(), subproblem.free_counts().collect());
            self.diagram.cut = Some(Cut { level, free, _reservation });
        }
    }

    fn decide(&mut self, subproblem: Subproblem<'a>) -> Result<Subproblem<'a>, Stopped> {
        let Subproblem { ranks, frame, states, weights } = subproblem;
        let (slot, control) = (frame.slot(ranks.start), self.control);
        let successor = || {
            let mut propagator = Propagator::new(&frame, ranks.start, control);
            move |source: &[u64], action: usize, state: &mut [u64]| {
                state.copy_from_slice(source);
                propagator.decide(state, slot, action == 1)
            }
        };
        let (next, mut arcs) = states.expand(self.expansion(2, &frame), successor, self.control)?;
        drop(states);
        self.limiter.undecided -= 1;
        let mut subproblem =
            Subproblem { ranks: ranks.start + 1..ranks.end, frame, states: next, weights };
        if self.needs_new_frame(&subproblem.frame, &subproblem.ranks) {
            self.replace_frame(&mut subproblem, &mut arcs)?;
        }
        let flows =
            arcs.iter().enumerate().map(|(arc, &target)| (target, subproblem.weights[arc / 2]));
        subproblem.weights = accumulate_weights(subproblem.states.len(), flows);
        self.restrict_width(&mut subproblem, &mut arcs)?;
        let variable = self.tree.variables[ranks.start as usize];
        self.diagram.push(Level::Decide { variable, arcs }).map(|()| subproblem)
    }

    /// Compiles the light (smaller) side, and returns the subproblem of the heavy side.
    fn split(
        &mut self,
        subproblem: Subproblem<'a>,
        middle: u32,
    ) -> Result<Subproblem<'a>, Stopped> {
        let Subproblem { ranks, frame, states, weights } = subproblem;
        let sides = [ranks.start..middle, middle..ranks.end];
        let light_frame = Frame::new(self.formula, self.tree, &frame, &sides[0]);
        let split = Split::new(self.formula, &frame, &light_frame, &sides);
        let max_states =
            self.limiter.max_states(frame.words, self.control).saturating_mul(PRODUCTS_PER_STATE);
        let Products { mut starts, sides: [light, heavy], is_complete } =
            split.products(&states, max_states, self.control)?;
        drop(states);
        if !is_complete {
            self.mark_inexact()?;
        }
        self.limiter.states += light.1.len() / 2;

        let (pending, [light_ranks, heavy_ranks]) = (split.pending, sides);
        let (mut light, mut lights) = self.propagate_light_side(light_ranks, light_frame, light)?;
        let (mut heavy, mut heavies) =
            self.propagate_heavy_side(heavy_ranks, frame, heavy, &pending)?;
        remove_dead_products(&mut starts, &mut lights, &mut heavies);
        for (side, targets) in [(&mut light, &mut lights), (&mut heavy, &mut heavies)] {
            let flows = starts.windows(2).zip(&weights).flat_map(|(span, &weight)| {
                targets[span[0] as usize..span[1] as usize]
                    .iter()
                    .map(move |&target| (target, weight))
            });
            side.weights = accumulate_weights(side.states.len(), flows);
            self.restrict_width(side, targets)?;
        }
        remove_dead_products(&mut starts, &mut lights, &mut heavies);
        drop(weights);

        let level = self.diagram.open_split(starts, [lights, heavies])?;
        self.compile_subproblem(light)?;
        self.diagram.close_split(level);
        Ok(heavy)
    }

    fn propagate_light_side(
        &self,
        ranks: Range<u32>,
        frame: Frame<'a>,
        (raw, mut targets): (Layer, Vec<u32>),
    ) -> Result<(Subproblem<'a>, Vec<u32>), Stopped> {
        let successor = || {
            let mut propagator = Propagator::new(&frame, ranks.start, self.control);
            move |source: &[u64], _: usize, state: &mut [u64]| {
                let (own, falsified) = source.split_at(state.len());
                state.copy_from_slice(own);
                propagator.initialise(state, falsified)
            }
        };
        let (states, state_ids) = raw.expand(self.expansion(1, &frame), successor, self.control)?;
        remap_targets(&mut targets, &state_ids);
        Ok((Subproblem { ranks, frame, states, weights: Vec::new() }, targets))
    }

    fn propagate_heavy_side(
        &self,
        ranks: Range<u32>,
        frame: Frame<'a>,
        (raw, mut targets): (Layer, Vec<u32>),
        pending: &Pending,
    ) -> Result<(Subproblem<'a>, Vec<u32>), Stopped> {
        let mut subproblem = Subproblem { ranks, frame, states: raw, weights: Vec::new() };
        if self.needs_new_frame(&subproblem.frame, &subproblem.ranks) {
            self.replace_frame(&mut subproblem, &mut targets)?;
            return Ok((subproblem, targets));
        }
        let successor = || {
            let mut propagator =
                Propagator::new(&subproblem.frame, subproblem.ranks.start, self.control);
            move |source: &[u64], _: usize, state: &mut [u64]| {
                state.copy_from_slice(source);
                propagator.revise(state, pending)
            }
        };
        let expansion = self.expansion(1, &subproblem.frame);
        let (states, state_ids) = subproblem.states.expand(expansion, successor, self.control)?;
        remap_targets(&mut targets, &state_ids);
        Ok((Subproblem { states, ..subproblem }, targets))
    }

    /// Whether `frame` lacks the next decision variable, or is mostly unused.
    fn needs_new_frame(&self, frame: &Frame, ranks: &Range<u32>) -> bool {
        let is_sparse =
            frame.words > MAX_SPARSE_WORDS && 2 * frame.slot(ranks.start) > frame.variables.len();
        !ranks.is_empty() && (ranks.start >= frame.horizon || is_sparse)
    }

    fn replace_frame(
        &self,
        subproblem: &mut Subproblem<'a>,
        targets: &mut [u32],
    ) -> Result<(), Stopped> {
        subproblem.frame =
            Frame::new(self.formula, self.tree, &subproblem.frame, &subproblem.ranks);
        subproblem.states = self.import_layer(&subproblem.frame, &subproblem.states, targets)?;
        Ok(())
    }

    /// Converts the states `previous` to the new `frame`, and updates the arcs' `targets`.
    fn import_layer(
        &self,
        frame: &Frame,
        previous: &Layer,
        targets: &mut [u32],
    ) -> Result<Layer, Stopped> {
        let successor = || {
            let mut propagator = Propagator::new(frame, 0, self.control);
            move |source: &[u64], _: usize, state: &mut [u64]| {
                frame.import(source, state);
                propagator.initialise(state, &[])
            }
        };
        let (states, state_ids) =
            previous.expand(self.expansion(1, frame), successor, self.control)?;
        remap_targets(targets, &state_ids);
        Ok(states)
    }

    /// If the layer is too wide, drops the states with the lowest estimated counts. The result is a
    /// restricted diagram, whose count is a lower bound.
    fn restrict_width(
        &mut self,
        subproblem: &mut Subproblem,
        targets: &mut [u32],
    ) -> Result<(), Stopped> {
        let max_states =
            |limiter: &WidthLimiter| limiter.max_states(subproblem.frame.words, self.control);
        if subproblem.states.len() <= 1 || subproblem.states.len() <= max_states(&self.limiter) {
            return Ok(());
        }
        self.mark_inexact()?;
        let max_states = self
            .limiter
            .max_states(subproblem.frame.words, self.control)
            .min(subproblem.states.len() - 1);
        let log_estimate = |((free, weight), index): ((u32, &f32), u32)| {
            (libm::log2f(*weight) + BITS_PER_FREE_VARIABLE * free as f32, index)
        };
        let mut ranked: Vec<_> =
            subproblem.free_counts().zip(&subproblem.weights).zip(0..).map(log_estimate).collect();
        ranked.select_nth_unstable_by(max_states, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        ranked[max_states..]
            .iter()
            .for_each(|&(_, index)| subproblem.weights[index as usize] = 0.0);
        remap_targets(targets, &subproblem.states.retain(|index| subproblem.weights[index] > 0.0));
        subproblem.weights.retain(|&weight| weight > 0.0);
        Ok(())
    }

    fn mark_inexact(&mut self) -> Result<(), Stopped> {
        self.limiter.mark_inexact(self.control).then_some(()).ok_or(Stopped::OutOfMemory)
    }

    fn expansion(&self, arcs: usize, frame: &Frame) -> Expansion {
        Expansion { arcs, words: frame.words, threads: self.threads }
    }
}

fn remap_targets(targets: &mut [u32], state_ids: &[u32]) {
    targets
        .iter_mut()
        .filter(|target| **target != DEAD)
        .for_each(|target| *target = state_ids[*target as usize]);
}

/// Sums `flows` by state, and normalises the maximum to 1. Only unreachable states have weight 0.
fn accumulate_weights(states: usize, flows: impl Iterator<Item = (u32, f32)>) -> Vec<f32> {
    let mut weights = vec![0.0; states];
    for (target, weight) in flows.filter(|flow| flow.0 != DEAD) {
        weights[target as usize] += weight.max(1e-25);
    }
    let scale = 1.0 / weights.iter().copied().fold(1e-25, f32::max);
    weights.iter_mut().for_each(|weight| *weight *= scale);
    weights
}

/// Removes the products with a dead side.
fn remove_dead_products(starts: &mut [u32], lights: &mut Vec<u32>, heavies: &mut Vec<u32>) {
    let (mut kept, mut start) = (0, 0);
    for end in &mut starts[1..] {
        for product in std::mem::replace(&mut start, *end as usize)..*end as usize {
            (lights[kept], heavies[kept]) = (lights[product], heavies[product]);
            kept += usize::from(lights[kept] != DEAD && heavies[kept] != DEAD);
        }
        *end = kept as u32;
    }
    lights.truncate(kept);
    heavies.truncate(kept);
}
