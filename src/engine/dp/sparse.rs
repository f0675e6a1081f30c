//! Model counting along the same schedule, on sparse tables that hold only reachable states.

use super::big_count::BigCount;
use super::index_map::{AxisKind, AxisMap, Increment, Moves, StepMap, combine_moves};
use super::plan::Plan;
use super::schedule::Step;
use super::tuning::TICKS_PER_COUNTING_MOVE;
use crate::model::factors::{Model, Score};
use crate::runtime::{RunControl, Stopped, TickBuffer};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// States, packed with one bit field per axis, and the number of assignments that reach each.
type Table = Vec<(usize, BigCount)>;

/// The memory of one entry in a table and in the hash map that builds it.
const ENTRY_BYTES: u64 = 160;

/// The number of allowed profiles. `None` if the tables exceed `memory` bytes or a state exceeds a
/// word.
pub(crate) fn count(
    model: &Model<i64>,
    plan: &Plan,
    memory: u64,
    control: &RunControl,
) -> Result<Option<BigUint>, Stopped> {
    let schedule = &plan.schedule;
    let bits = |len: u32| len.next_power_of_two().ilog2();
    if schedule.axes.iter().any(|axes| axes.iter().map(|a| bits(a.len)).sum::<u32>() >= usize::BITS)
    {
        return Ok(None);
    }
    let mut counter = Counter { model, plan, control, step_map: StepMap::default() };
    let mut tables: Vec<Table> = Vec::with_capacity(schedule.tables.len());
    let mut capacity = (memory / ENTRY_BYTES) as usize;
    for (index, table) in schedule.tables.iter().enumerate() {
        control.check_periodically(index)?;
        let output = match table.step {
            Step::Unit | Step::Entries(_) => Table::new(),
            _ => {
                let inputs = table.inputs.map(|input| std::mem::take(&mut tables[input as usize]));
                let freed = inputs[0].len() + inputs[1].len();
                let Some(output) = counter.run_step(index, inputs, capacity)? else {
                    return Ok(None);
                };
                capacity = capacity - output.len() + freed;
                output
            }
        };
        tables.push(output);
    }
    let last = tables.pop().and_then(|mut last| last.pop()).map(|(_, count)| count.into());
    let count = if model.variables.is_empty() { Some(1u8.into()) } else { last };
    Ok(Some(count.filter(|_| !model.constant.is_forbidden()).unwrap_or_default()))
}

struct Counter<'a> {
    model: &'a Model<i64>,
    plan: &'a Plan,
    control: &'a RunControl,
    step_map: StepMap,
}

impl Counter<'_> {
    fn run_step(
        &mut self,
        index: usize,
        inputs: [Table; 2],
        capacity: usize,
    ) -> Result<Option<Table>, Stopped> {
        let Plan { groups, schedule, .. } = self.plan;
        let table = &schedule.tables[index];
        self.step_map.load_step(groups, schedule, index, usize::next_power_of_two);
        let is_closing = matches!(table.step, Step::Close(_));
        let [mut first, mut second] = inputs;
        for (input, is_unit) in
            [(&mut first, table.inputs[0] == 0), (&mut second, is_closing || table.inputs[1] == 0)]
        {
            if is_unit {
                input.push((0, BigCount::ONE));
            }
        }
        let multiplicities = self.multiplicities(table.step)?;
        let forward_checks =
            if first.len() > 256 { self.build_forward_checks()? } else { Vec::new() };
        let layout = JoinLayout::new(&self.step_map, is_closing);
        second.sort_unstable_by_key(|&(state, _)| layout.join_key(1, state));
        let mut output = FxHashMap::<usize, BigCount>::default();
        let mut tick_buffer = TickBuffer::new(self.control);
        for (a, count_a) in &first {
            let shared = layout.join_key(0, *a);
            let from = second.partition_point(|&(b, _)| layout.join_key(1, b) < shared);
            for (b, count_b) in
                second[from..].iter().take_while(|&&(b, _)| layout.join_key(1, b) == shared)
            {
                let count = count_a.multiply(count_b);
                for case in layout.cases([*a, *b]) {
                    for [_, multiplicity, state] in
                        combine_moves(layout.base_offsets([*a, *b], case), &layout.free)
                    {
                        tick_buffer.add_ticks(TICKS_PER_COUNTING_MOVE)?;
                        let multiplicity =
                            &multiplicities[if is_closing { multiplicity } else { case }];
                        if *multiplicity != BigCount::ZERO
                            && forward_checks.iter().all(|check| check.is_feasible(state))
                        {
                            output
                                .entry(state)
                                .or_insert(BigCount::ZERO)
                                .add(count.multiply(multiplicity));
                        }
                        if output.len() > capacity {
                            return Ok(None);
                        }
                    }
                }
            }
        }
        Ok(Some(output.into_iter().collect()))
    }

    /// The multiplicity of each entry of the bundle that `step` closes, or else of each case.
    fn multiplicities(&self, step: Step) -> Result<Vec<BigCount>, Stopped> {
        let (groups, model) = (&self.plan.groups, self.model);
        match step {
            Step::Close(bundle) => {
                let rows =
                    groups.partner[bundle as usize].map_or(1, |group| groups.size(group) + 1);
                let mut entries = vec![
                    BigCount::ZERO;
                    rows as usize * (groups.external_count(bundle) as usize + 1)
                ];
                let from_score =
                    |entry: i64| if entry.is_forbidden() { BigCount::ZERO } else { BigCount::ONE };
                let value_by_count = |action_scores: &[[i64; 2]]| {
                    BigCount::count_by_investors(action_scores, self.control)
                };
                groups.fill_entries(
                    model,
                    bundle,
                    &mut entries,
                    value_by_count,
                    from_score,
                    self.control,
                )?;
                Ok(entries)
            }
            Step::Forget(group) if groups.partner[group as usize].is_none() => {
                BigCount::count_by_investors(
                    &groups.action_scores(model, group, 0..groups.size(group), 0),
                    self.control,
                )
            }
            _ => Ok(vec![BigCount::ONE; self.step_map.cases]),
        }
    }

    /// A forward check for each bundle in the output whose owner's action is known.
    fn build_forward_checks(&self) -> Result<Vec<ForwardCheck>, Stopped> {
        let (groups, mut checks) = (&self.plan.groups, Vec::new());
        for axis_map in &self.step_map.axes {
            let AxisKind::Count { states: [.., states], .. } = &axis_map.kind else { continue };
            let width = groups.external_count(axis_map.node) as usize + 1;
            let counts = (0..states.len()).map(|state| states.count(state)).collect();
            let mut terms = vec![(Field::new(axis_map.strides[2], states.len()), counts)];
            let mut max_remaining = width - 1 - states.absorbed as usize;
            let mut owner_is_known = groups.partner[axis_map.node as usize].is_none();
            for other in &self.step_map.axes {
                let AxisKind::Group { len, .. } = other.kind else { continue };
                if groups.graph[axis_map.node as usize].contains(&other.node) {
                    let owns = groups.partner[axis_map.node as usize] == Some(other.node);
                    let step =
                        if owns { width as i32 } else { groups.step(axis_map.node, other.node) };
                    if owns {
                        owner_is_known = true
                    } else {
                        max_remaining -= (len - 1) * step.unsigned_abs() as usize
                    }
                    let steps = (0..len).map(|investors| Increment(step).for_investors(investors));
                    terms.push((Field::new(other.strides[2], len), steps.collect()));
                }
            }
            if owner_is_known {
                let multiplicities = self.multiplicities(Step::Close(axis_map.node))?;
                let (mut feasible, mut next) = (vec![false; multiplicities.len()], usize::MAX);
                for (index, multiplicity) in multiplicities.iter().enumerate().rev() {
                    next = if *multiplicity == BigCount::ZERO { next } else { index };
                    feasible[index] = next - index <= max_remaining;
                }
                checks.push(ForwardCheck { terms, feasible });
            }
        }
        Ok(checks)
    }
}

/// The bits of one axis in a state.
#[derive(Clone, Copy)]
struct Field {
    shift: u32,
    mask: usize,
}

impl Field {
    fn new(stride: usize, len: usize) -> Self {
        match stride {
            0 => Self { shift: 0, mask: 0 },
            _ => Self { shift: stride.ilog2(), mask: len.next_power_of_two() - 1 },
        }
    }

    fn extract(self, state: usize) -> usize {
        state >> self.shift & self.mask
    }
}

/// Tests whether a bundle can still reach an allowed entry from a state.
struct ForwardCheck {
    /// For each relevant axis: its field, and each digit's offset into the bundle's entries.
    terms: Vec<(Field, Vec<usize>)>,
    feasible: Vec<bool>,
}

impl ForwardCheck {
    fn is_feasible(&self, state: usize) -> bool {
        self.feasible
            [self.terms.iter().map(|(field, steps)| steps[field.extract(state)]).sum::<usize>()]
    }
}

/// The bit fields by which a step joins a pair of input states.
struct JoinLayout<'a> {
    /// The axes that an input determines, with their fields in both inputs.
    determined: Vec<(&'a AxisMap, [Field; 2])>,
    /// The moves of the groups that neither input has.
    free: Vec<Moves>,
    /// The groups that both inputs have.
    shared: Vec<[Field; 2]>,
    forgotten: [Field; 2],
    cases: usize,
}

impl<'a> JoinLayout<'a> {
    fn new(step_map: &'a StepMap, is_closing: bool) -> Self {
        let forgotten = [0, 1].map(|side| Field::new(step_map.case_strides[side], step_map.cases));
        let (mut determined, mut free, mut shared) = (Vec::new(), Vec::new(), vec![forgotten]);
        for axis_map in &step_map.axes {
            let fields = [0, 1].map(|side| match &axis_map.kind {
                _ if side == 1 && is_closing => Field::new(0, 0),
                AxisKind::Group { len, .. } => Field::new(axis_map.strides[side], *len),
                AxisKind::Count { states, .. } => {
                    Field::new(axis_map.strides[side], states[side].len())
                }
                AxisKind::Closing(states) => Field::new(axis_map.strides[side], states.len()),
            });
            match axis_map.kind {
                AxisKind::Group { .. } if fields[0].mask + fields[1].mask == 0 => {
                    free.push(axis_map.moves(0))
                }
                AxisKind::Group { .. } => {
                    (shared.push(fields), determined.push((axis_map, fields))).1
                }
                _ => determined.push((axis_map, fields)),
            }
        }
        shared.retain(|[first, second]| first.mask > 0 && second.mask > 0);
        Self { determined, free, shared, forgotten, cases: step_map.cases }
    }

    /// The digits of `state` of input `side` that must equal those of the other input.
    fn join_key(&self, side: usize, state: usize) -> usize {
        self.shared.iter().map(|fields| fields[side].extract(state) << fields[0].shift).sum()
    }

    fn cases(&self, states: [usize; 2]) -> std::ops::Range<usize> {
        match (0..2).find(|&side| self.forgotten[side].mask > 0) {
            Some(side) => {
                self.forgotten[side].extract(states[side])
                    ..self.forgotten[side].extract(states[side]) + 1
            }
            None => 0..self.cases,
        }
    }

    /// The offsets of the move from `states` in `case`, without the free axes.
    fn base_offsets(&self, states: [usize; 2], case: usize) -> [usize; 3] {
        let digits =
            |fields: &[Field; 2]| [fields[0].extract(states[0]), fields[1].extract(states[1])];
        let moves = self
            .determined
            .iter()
            .map(|(axis_map, fields)| axis_map.move_from(digits(fields), case));
        moves.fold([0; 3], super::index_map::add_offsets)
    }
}
