//! The sequence of tables that an elimination order produces, and their cost.
//!
//! A table has an axis for each group whose number of investors it depends on, and one for each
//! bundle that has counted some *forgotten* (eliminated) variables. Every table is the input of one
//! later step.

use super::groups::Groups;
use super::tuning::{MAX_MOVES_PER_STATE, STEP_SETUP_WORK};
use crate::model::structure::{Csr, positions};
use crate::runtime::sort::SortByKeys;
use crate::runtime::{RunControl, Stopped};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The operation that computes a table from its two inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// Table 0, which has no axes and one neutral entry.
    Unit,
    /// A bundle's entries, indexed by the investors in its owning group and then by the external
    /// count.
    Entries(u32),
    /// Combines the inputs: group axes must match, and partial counts add.
    Join,
    /// As `Join`, then adds the group's investors to its bundles' counts and eliminates the group.
    Forget(u32),
    /// Scores the bundle from its entries (the second input) and eliminates it.
    Close(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub node: u32,
    /// For a bundle: the maximum contribution of the forgotten variables to its count.
    pub absorbed: u32,
    pub len: u32,
}

pub(super) struct Table {
    pub step: Step,
    pub inputs: [u32; 2],
    pub len: usize,
}

/// The last table has no axes and holds the answer.
pub(super) struct Schedule {
    pub tables: Vec<Table>,
    /// For each table, the outermost axis first.
    pub axes: Csr<Axis>,
    /// The index of each node in the elimination order. Axes are sorted by it.
    pub position: Vec<u32>,
    /// The predicted number of moves (combinations of two entries).
    pub work: f64,
    /// The number of entries in all the tables.
    pub entries: f64,
}

type Axes = SmallVec<[Axis; 16]>;

impl Schedule {
    /// The schedule of `order`, in which an owned bundle comes before its group. There is none if
    /// it takes more than `max_work`.
    pub fn new(
        groups: &Groups,
        order: &[u32],
        max_work: f64,
        control: &RunControl,
    ) -> Result<Option<Self>, Stopped> {
        let (axes, position) = (Csr::default(), positions(order));
        let mut schedule = Self { tables: Vec::new(), axes, position, work: 0.0, entries: 0.0 };
        debug_assert!(schedule.is_valid_order(groups, order));
        schedule.push(Step::Unit, [0, 0], &[], 0.0);
        let mut buckets = vec![SmallVec::<[u32; 4]>::new(); order.len() + 1];
        for (index, &node) in order.iter().enumerate() {
            control.check_periodically(index)?;
            let bucket = std::mem::take(&mut buckets[index]);
            let table = match groups.is_group(node) {
                true => schedule.forget(groups, node, &bucket),
                false => schedule.close(groups, node, &bucket),
            };
            if schedule.work > max_work {
                return Ok(None);
            }
            let next = schedule.axes[table as usize].first().map(|axis| schedule.position_of(axis));
            buckets[next.map_or(order.len(), |next| next as usize)].push(table);
        }
        schedule.join_down_to(1, groups, &buckets[order.len()]);
        debug_assert!(schedule.axes[schedule.tables.len() - 1].is_empty());
        Ok(Some(schedule))
    }

    /// Whether `order` has each node once, and each owned bundle before its group.
    fn is_valid_order(&self, groups: &Groups, order: &[u32]) -> bool {
        let position_of = |node: u32| self.position[node as usize];
        let follows_its_bundle = |group: u32| {
            groups.partner[group as usize]
                .is_none_or(|bundle| position_of(bundle) < position_of(group))
        };
        order.len() == groups.graph.len()
            && order.iter().zip(0..).all(|(&node, index)| position_of(node) == index)
            && (0..groups.count as u32).all(follows_its_bundle)
    }

    fn position_of(&self, axis: &Axis) -> u32 {
        self.position[axis.node as usize]
    }

    fn push(&mut self, step: Step, inputs: [u32; 2], axes: &[Axis], work: f64) -> u32 {
        debug_assert!(
            matches!(step, Step::Entries(_))
                || axes.is_sorted_by(|a, b| self.position_of(a) < self.position_of(b))
        );
        let len: f64 = axes.iter().map(|axis| f64::from(axis.len)).product();
        self.work += STEP_SETUP_WORK + work + len;
        self.entries += len;
        self.tables.push(Table { step, inputs, len: len as usize });
        self.axes.push(axes.iter().copied());
        self.tables.len() as u32 - 1
    }

    /// Joins the two smallest of `tables` until at most `max_tables` remain. Returns those, the
    /// larger first, padded with the unit table.
    fn join_down_to(&mut self, max_tables: usize, groups: &Groups, tables: &[u32]) -> [u32; 2] {
        if tables.len() <= 1 {
            return [tables.first().copied().unwrap_or(0), 0];
        }
        let by_size =
            |schedule: &Self, table: u32| Reverse((schedule.tables[table as usize].len, table));
        let mut heap: BinaryHeap<_> = tables.iter().map(|&table| by_size(self, table)).collect();
        loop {
            let remaining = heap.len();
            let [small, large] =
                [(); 2].map(|()| heap.pop().map_or(0, |Reverse((_, table))| table));
            if remaining <= max_tables {
                return if remaining == 1 { [small, 0] } else { [large, small] };
            }
            let (axes, work) = self.merge_axes(groups, [large, small], [].into_iter());
            let joined = self.push(Step::Join, [large, small], &axes, work);
            heap.push(by_size(self, joined));
        }
    }

    fn forget(&mut self, groups: &Groups, group: u32, bucket: &[u32]) -> u32 {
        let inputs = self.join_down_to(2, groups, bucket);
        let size = groups.size(group);
        let absorbed = |bundle| size * groups.step(bundle, group).unsigned_abs();
        let open = self.later_neighbours(groups, group).map(|node| Axis {
            node,
            absorbed: absorbed(node),
            len: 1,
        });
        let group_axis = Axis { node: group, absorbed: 0, len: size + 1 };
        let (axes, work) = self.merge_axes(groups, inputs, open.chain([group_axis]));
        debug_assert_eq!(axes[0].node, group, "the bucket of group {group} has an earlier axis");
        self.push(Step::Forget(group), inputs, &axes[1..], work)
    }

    fn close(&mut self, groups: &Groups, bundle: u32, bucket: &[u32]) -> u32 {
        let [input, _] = self.join_down_to(1, groups, bucket);
        let group_axis = |node| Axis { node, absorbed: 0, len: groups.size(node) + 1 };
        let (mut axes, work) = self.merge_axes(
            groups,
            [input, 0],
            self.later_neighbours(groups, bundle).map(group_axis),
        );
        axes.retain(|axis| axis.node != bundle);
        let count = Axis { node: bundle, absorbed: 0, len: groups.external_count(bundle) + 1 };
        let shape: Axes =
            groups.partner[bundle as usize].map(group_axis).into_iter().chain([count]).collect();
        let entries = self.push(Step::Entries(bundle), [0, 0], &shape, -STEP_SETUP_WORK);
        self.push(Step::Close(bundle), [input, entries], &axes, work)
    }

    /// The neighbours of `node` that are eliminated after it.
    fn later_neighbours<'a>(
        &'a self,
        groups: &'a Groups,
        node: u32,
    ) -> impl Iterator<Item = u32> + 'a {
        let is_later = move |&v: &u32| self.position[v as usize] > self.position[node as usize];
        groups.graph[node as usize].iter().copied().filter(is_later)
    }

    /// The union of the axes of `inputs` and `extra`, and the work of combining the inputs.
    fn merge_axes(
        &self,
        groups: &Groups,
        inputs: [u32; 2],
        extra: impl Iterator<Item = Axis>,
    ) -> (Axes, f64) {
        let mut all: Axes = extra.collect();
        inputs.iter().for_each(|&table| all.extend_from_slice(&self.axes[table as usize]));
        all.sort_by_keys(|axis| self.position_of(axis));
        let (mut axes, mut work, mut discount) = (Axes::new(), 1.0, 1.0f64);
        for same in all.chunk_by(|a, b| a.node == b.node) {
            let mut axis = same[0];
            let mut moves = f64::from(axis.len);
            if !groups.is_group(axis.node) && (same.len() > 1 || axis.len == 1) {
                axis.absorbed = same.iter().map(|part| part.absorbed).sum();
                axis.len = groups.states(axis.node, axis.absorbed).len() as u32;
                moves = same.iter().map(|part| f64::from(part.len)).product();
                // The longest counts belong to hubs, whose convolutions are mostly linear.
                if !groups.is_weighted(axis.node) {
                    discount = discount.max(moves / (MAX_MOVES_PER_STATE * f64::from(axis.len)));
                }
            }
            work *= moves;
            axes.push(axis);
        }
        (axes, work / discount)
    }
}
