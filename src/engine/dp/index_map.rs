//! Maps entries of a step's two input tables to entries of its output table.
//!
//! A *move* is one such triple of offsets. The axes are independent, so the moves of a step are the
//! Cartesian product of those of its axes. A *digit* is a coordinate along one axis.

use super::groups::{Groups, States};
use super::schedule::{Axis, Schedule, Step};
use smallvec::SmallVec;

/// Offsets into a step's first input, second input and output.
pub(super) type Offsets = [usize; 3];

/// The moves along the axis of one node.
pub(super) struct AxisMap {
    pub node: u32,
    /// Zero for a table that lacks the axis.
    pub strides: Offsets,
    pub kind: AxisKind,
}

pub(super) enum AxisKind {
    /// A group has the same number of investors, in `0..len`, in all three tables. If
    /// `is_reversed`, the second input is indexed by its abstainers.
    Group { len: usize, is_reversed: bool },
    /// A bundle's output count is the sum of its input counts and the forgotten group's
    /// contribution.
    Count { states: [States; 3], increment: Increment },
    /// The count of the bundle being closed indexes its entries.
    Closing(States),
}

/// The increment of a count per investor of a group. It is negative only for a singleton group.
#[derive(Clone, Copy)]
pub(super) struct Increment(pub i32);

impl Increment {
    #[inline]
    pub fn for_investors(self, investors: usize) -> usize {
        self.0.unsigned_abs() as usize * if self.0 < 0 { 1 - investors } else { investors }
    }
}

/// The axis maps of one step, outermost first.
#[derive(Default)]
pub(super) struct StepMap {
    pub axes: Vec<AxisMap>,
    /// The step runs once per *case*: each number of investors, in `0..cases`, of the group that it
    /// forgets.
    pub cases: usize,
    pub case_strides: Offsets,
}

impl StepMap {
    /// Loads the step that computes `table`. An axis of `len` states occupies `padded_len(len)`
    /// indices.
    pub fn load_step(
        &mut self,
        groups: &Groups,
        schedule: &Schedule,
        table: usize,
        padded_len: fn(usize) -> usize,
    ) {
        let step = schedule.tables[table].step;
        let [first, second] = schedule.tables[table].inputs.map(|input| input as usize);
        let second = if let Step::Close(_) = step { 0 } else { second };
        let mut axes = [first, second, table].map(|table| &schedule.axes[table]);
        let mut next_strides = [1; 3];
        // Pops `node`'s axis from the inner end of each table that has it.
        let mut take = |node: u32| -> ([Option<Axis>; 3], Offsets) {
            let taken = [0, 1, 2].map(|side| axes[side].last().copied().filter(|a| a.node == node));
            let strides = [0, 1, 2].map(|side| {
                let Some(axis) = taken[side] else { return 0 };
                axes[side].split_off_last();
                let stride = next_strides[side];
                next_strides[side] *= padded_len(axis.len as usize);
                stride
            });
            (taken, strides)
        };
        let states = |node, axis: Option<Axis>| groups.states(node, axis.map_or(0, |a| a.absorbed));
        self.axes.clear();
        for &Axis { node, len, absorbed } in schedule.axes[table].iter().rev() {
            let (taken, strides) = take(node);
            let kind = if groups.is_group(node) {
                AxisKind::Group { len: len as usize, is_reversed: false }
            } else {
                let before: u32 = taken[..2].iter().flatten().map(|axis| axis.absorbed).sum();
                let increment = match step {
                    Step::Forget(group) if absorbed > before => Increment(groups.step(node, group)),
                    _ => Increment(0),
                };
                AxisKind::Count { states: taken.map(|axis| states(node, axis)), increment }
            };
            self.axes.push(AxisMap { node, strides, kind });
        }
        (self.cases, self.case_strides) = (1, [0; 3]);
        match step {
            Step::Forget(group) => {
                (self.cases, self.case_strides) = (groups.size(group) as usize + 1, take(group).1);
            }
            Step::Close(bundle) => {
                self.index_entries(groups, bundle);
                let (taken, [stride, ..]) = take(bundle);
                let kind = AxisKind::Closing(states(bundle, taken[0]));
                self.axes.push(AxisMap { node: bundle, strides: [stride, 1, 0], kind });
            }
            _ => {}
        }
        self.axes.reverse();
    }

    /// Sets the strides by which the groups in `bundle`'s scope index its entries, the second
    /// input.
    fn index_entries(&mut self, groups: &Groups, bundle: u32) {
        let scope = &groups.graph[bundle as usize];
        for axis_map in
            self.axes.iter_mut().filter(|axis_map| scope.binary_search(&axis_map.node).is_ok())
        {
            let owns = groups.partner[bundle as usize] == Some(axis_map.node);
            let step = if owns {
                groups.external_count(bundle) as i32 + 1
            } else {
                groups.step(bundle, axis_map.node)
            };
            axis_map.strides[1] = step.unsigned_abs() as usize;
            if let AxisKind::Group { is_reversed, .. } = &mut axis_map.kind {
                *is_reversed = step < 0;
            }
        }
    }

    /// For each axis, the moves that arrive at the output's entry `index`.
    pub fn moves_to(&self, case: usize, index: usize) -> SmallVec<[Moves; 4]> {
        self.axes.iter().map(|axis_map| axis_map.moves_to(case, index)).collect()
    }

    pub fn case_offsets(&self, case: usize) -> Offsets {
        self.case_strides.map(|stride| stride * case)
    }
}

pub(super) type Moves = SmallVec<[Offsets; 4]>;

impl AxisMap {
    /// The number of moves.
    pub fn len(&self) -> usize {
        match &self.kind {
            AxisKind::Group { len, .. } => *len,
            AxisKind::Count { states, .. } => states[0].len() * states[1].len(),
            AxisKind::Closing(states) => states.len(),
        }
    }

    /// The move from `digits` in the inputs, when the forgotten group has `case` investors. A
    /// group's digit may be given for just one input, with 0 for the other.
    #[inline]
    pub fn move_from(&self, [a, b]: [usize; 2], case: usize) -> Offsets {
        self.offsets(match &self.kind {
            AxisKind::Group { is_reversed: false, .. } => [a.max(b); 3],
            AxisKind::Group { len, is_reversed: true } => [a.max(b), len - 1 - a.max(b), a.max(b)],
            AxisKind::Closing(from) => [a, from.count(a), 0],
            AxisKind::Count { states: [first, second, output], increment } => [
                a,
                b,
                output.state(first.count(a) + second.count(b) + increment.for_investors(case)),
            ],
        })
    }

    /// Every move along this axis.
    pub fn moves(&self, case: usize) -> Moves {
        let second_len =
            if let AxisKind::Count { states, .. } = &self.kind { states[1].len() } else { 1 };
        let mut moves = Moves::new();
        for a in 0..self.len() / second_len {
            (0..second_len).for_each(|b| moves.push(self.move_from([a, b], case)));
        }
        moves
    }

    /// The moves that arrive at the output's entry `index`.
    fn moves_to(&self, case: usize, index: usize) -> Moves {
        let digit = |len: usize| index / self.strides[2] % len;
        match &self.kind {
            AxisKind::Group { len, .. } => {
                [self.move_from([digit(*len), 0], case)].into_iter().collect()
            }
            AxisKind::Closing(_) => self.moves(case),
            AxisKind::Count { states: [first, second, output], increment } => {
                let (target, mut moves) = (digit(output.len()), Moves::new());
                // As `a` rises, the first `b` that reaches the target can only fall.
                let mut lowest = second.len();
                for a in 0..first.len() {
                    let partial_count = first.count(a) + increment.for_investors(case);
                    let output_state = |b: usize| output.state(partial_count + second.count(b));
                    while lowest > 0 && output_state(lowest - 1) >= target {
                        lowest -= 1;
                    }
                    let arriving =
                        (lowest..second.len()).take_while(|&b| output_state(b) == target);
                    moves.extend(arriving.map(|b| self.offsets([a, b, target])));
                }
                moves
            }
        }
    }

    #[inline]
    fn offsets(&self, digits: Offsets) -> Offsets {
        [digits[0] * self.strides[0], digits[1] * self.strides[1], digits[2] * self.strides[2]]
    }
}

#[inline]
pub(super) fn add_offsets(a: Offsets, b: Offsets) -> Offsets {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

/// `base` plus one move from each of `lists`, over their Cartesian product.
pub(super) fn combine_moves(base: Offsets, lists: &[Moves]) -> impl Iterator<Item = Offsets> + '_ {
    let mut chosen = SmallVec::<[usize; 16]>::from_elem(0, lists.len());
    let mut is_done = lists.iter().any(Moves::is_empty);
    std::iter::from_fn(move || {
        if is_done {
            return None;
        }
        let offsets =
            lists.iter().zip(&chosen).map(|(list, &index)| list[index]).fold(base, add_offsets);
        is_done = chosen.iter_mut().zip(lists).rev().all(|(index, list)| {
            *index = if *index + 1 == list.len() { 0 } else { *index + 1 };
            *index == 0
        });
        Some(offsets)
    })
}
