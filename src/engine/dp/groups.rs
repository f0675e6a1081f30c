//! The factor graph with twins merged, on which the DP runs.
//!
//! Variables that occur in the same factors (twins) form a *group*; only its number of investors
//! affects other nodes. Factors with the same scope form a *bundle*. In an unreduced game, the
//! groups are the critical cliques. Groups and bundles are the *nodes* of one bipartite graph, with
//! the groups numbered first.
//!
//! The count of a weighted sum is its index, to which each variable adds its own step. Such a
//! factor is a singleton bundle, and its variables are singleton groups.

use super::tuning::{
    BYTES_PER_ARC, BYTES_PER_NODE, MAX_INDEX, MAX_MERGED_HUB_STATES, MAX_MERGED_INDEX,
    MAX_NON_HUB_SIZE,
};
use crate::model::factors::{Factor, Model, Score};
use crate::model::structure::{Classes, Csr};
use crate::runtime::{MemoryReservation, RunControl, Stopped};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) struct Groups {
    /// The number of groups.
    pub count: usize,
    /// A group's variables, or a bundle's factors.
    pub members: Csr,
    /// Adjacency lists, sorted: each bundle is adjacent to the groups in its scope.
    pub graph: Csr,
    /// Maps a group to the bundle that its members own (one factor each), and vice versa.
    pub partner: Vec<Option<u32>>,
    /// For each bundle: the number of variables that each factor counts, or its maximum index.
    counted: Vec<u32>,
    /// For a weighted bundle and a group that it counts: the index increment if the group invests.
    steps: FxHashMap<[u32; 2], i32>,
    /// For each bundle: the counts at which some entry differs from the one before.
    breakpoints: Csr,
    /// For each bundle: whether some of its counts share states.
    merges: Vec<bool>,
    /// Also covers one `Schedule`.
    _reservation: MemoryReservation,
}

impl Groups {
    /// Whether every weighted sum has an index of at most `MAX_INDEX`.
    pub fn supports<S>(model: &Model<S>) -> bool {
        model.factors.iter().flat_map(|factor| &factor.sum).all(|sum| sum.span(MAX_INDEX).is_some())
    }

    pub fn new<S: Score>(model: &Model<S>, control: &RunControl) -> Result<Self, Stopped> {
        model.validate();
        let nodes = model.variables.len() + model.factors.len();
        let _reservation =
            control.memory.reserve(BYTES_PER_ARC * model.arcs() + BYTES_PER_NODE * nodes)?;
        let scopes: Csr = model.factors.iter().map(sorted_scope).collect();
        let singleton_keys =
            model.factors.iter().map(|factor| factor.sum.as_ref().map(|_| factor.id));
        let same_scope = Classes::by(scopes.iter().zip(singleton_keys));
        control.check()?;
        let distinct: Vec<u32> = same_scope.members().iter().map(|factors| factors[0]).collect();
        let scopes_of_variable =
            distinct.iter().flat_map(|&f| scopes[f as usize].iter().map(move |&v| (v, f)));
        let scopes_of_variable = Csr::grouped(model.variables.len(), scopes_of_variable);
        let mut owned = vec![None; model.variables.len()];
        for (factor, &scope) in model.factors.iter().zip(&same_scope.of) {
            factor.owner.into_iter().for_each(|owner| owned[owner as usize] = Some(scope));
        }
        let mut singleton_keys = vec![None; model.variables.len()];
        let weighted = model.factors.iter().filter(|factor| factor.sum.is_some());
        weighted.flat_map(Factor::scope).for_each(|v| singleton_keys[v as usize] = Some(v));
        let groups = Classes::by(scopes_of_variable.iter().zip(owned).zip(singleton_keys));
        control.check()?;
        let group_of = |variable: u32| groups.of[variable as usize];
        let owners = model.factors.iter().map(|factor| factor.owner.map(group_of));
        let bundles = Classes::by(owners.zip(&same_scope.of)).members();
        control.check()?;

        let mut members = groups.members();
        let mut partner = vec![None; groups.count + bundles.len()];
        let (mut arcs, mut counted, mut breakpoints) = (Vec::new(), Vec::new(), Csr::default());
        let (mut steps, mut merge_flags) = (FxHashMap::default(), Vec::new());
        for (factors, bundle) in bundles.iter().zip(groups.count as u32..) {
            control.check_periodically(bundle as usize)?;
            let first = &model.factors[factors[0] as usize];
            if let Some(group) = first.owner.map(group_of) {
                debug_assert!(partner[group as usize].is_none(), "group {group} owns two bundles");
                debug_assert!(
                    factors
                        .iter()
                        .filter_map(|&f| model.factors[f as usize].owner)
                        .eq(members[group as usize].iter().copied()),
                    "the members of group {group} and bundle {bundle} differ in order"
                );
                (partner[group as usize], partner[bundle as usize]) = (Some(bundle), Some(group));
            }
            let representatives = first.scope().filter(|&v| members[group_of(v) as usize][0] == v);
            arcs.extend(
                representatives.flat_map(|v| [(bundle, group_of(v)), (group_of(v), bundle)]),
            );
            let rows = || factors.iter().flat_map(|&f| model.factors[f as usize].rows());
            let mut span = first.counted.len();
            if let Some(sum) = &first.sum {
                span = sum.span(MAX_INDEX).ok_or(Stopped::OutOfMemory)?;
                let ends = first.counted.iter().map(|&variable| [bundle, group_of(variable)]);
                steps.extend(ends.zip(sum.steps(span)));
            }
            let differs = |&count: &usize| {
                rows().any(|r| r[first.column_of(count)] != r[first.column_of(count - 1)])
            };
            let may_merge = first.sum.is_none() || span <= MAX_MERGED_INDEX;
            breakpoints.push(
                (1..=if may_merge { span } else { 0 }).filter(differs).map(|count| count as u32),
            );
            merge_flags
                .push(may_merge && should_merge_counts(span as u32, &breakpoints[counted.len()]));
            counted.push(span as u32);
            members.push(factors.iter().copied());
        }
        let mut graph = Csr::grouped(members.len(), arcs.iter().copied());
        (groups.count..graph.len()).for_each(|bundle| graph[bundle].sort_unstable());
        let count = groups.count;
        Ok(Self {
            count,
            members,
            graph,
            partner,
            counted,
            steps,
            breakpoints,
            merges: merge_flags,
            _reservation,
        })
    }

    pub fn is_group(&self, node: u32) -> bool {
        (node as usize) < self.count
    }

    /// The node of each variable, and of each factor.
    pub fn map_to_nodes(&self) -> [Vec<u32>; 2] {
        [0..self.count, self.count..self.members.len()].map(|nodes| {
            let mut node_of = vec![0; nodes.clone().map(|node| self.members[node].len()).sum()];
            for node in nodes {
                self.members[node]
                    .iter()
                    .for_each(|&member| node_of[member as usize] = node as u32);
            }
            node_of
        })
    }

    /// The number of members.
    pub fn size(&self, node: u32) -> u32 {
        self.members[node as usize].len() as u32
    }

    /// The increment of `bundle`'s count per investor of `group`. If it is negative, each abstainer
    /// adds its absolute value instead.
    pub fn step(&self, bundle: u32, group: u32) -> i32 {
        if self.steps.is_empty() {
            1
        } else {
            self.steps.get(&[bundle, group]).map_or(1, |&step| step)
        }
    }

    pub fn is_weighted(&self, bundle: u32) -> bool {
        let has_step = |&group: &u32| self.steps.contains_key(&[bundle, group]);
        // Its first group may be the owner.
        self.graph[bundle as usize].iter().take(2).any(has_step)
    }

    /// The number of variables that `bundle` counts outside the group that owns it.
    pub fn external_count(&self, bundle: u32) -> u32 {
        let other_members = self.partner[bundle as usize].map_or(0, |group| self.size(group) - 1);
        self.counted[bundle as usize - self.count] - other_members
    }

    /// The states of `bundle`'s count when `absorbed` of its variables have been forgotten.
    pub fn states(&self, bundle: u32, absorbed: u32) -> States {
        let bundle = bundle as usize - self.count;
        debug_assert!(absorbed <= self.counted[bundle]);
        match self.merges[bundle] {
            true => States::merged(self.counted[bundle], &self.breakpoints[bundle], absorbed),
            false => States { absorbed, first_counts: SmallVec::new() },
        }
    }
}

/// Whether to merge equivalent counts into one state. See `MAX_MERGED_HUB_STATES`.
fn should_merge_counts(counted: u32, breakpoints: &[u32]) -> bool {
    breakpoints.len() < counted as usize
        && (counted <= MAX_NON_HUB_SIZE
            || States::merged(counted, breakpoints, counted / 2).len() <= MAX_MERGED_HUB_STATES)
}

fn sorted_scope<S>(factor: &Factor<S>) -> SmallVec<[u32; 8]> {
    let mut scope = SmallVec::from_slice(&factor.counted);
    if let Some(owner) = factor.owner {
        scope.insert(scope.partition_point(|&v| v < owner), owner);
    }
    scope
}

/// A partition of the partial counts `0..=absorbed` into intervals of equivalent counts.
#[derive(Clone, Debug)]
pub(super) struct States {
    pub absorbed: u32,
    /// The first count of each state; empty if each count has a state of its own.
    first_counts: SmallVec<[u32; 4]>,
}

impl States {
    /// Two partial counts are equivalent if the entries are constant from the lower one up to the
    /// maximum that the higher one can still reach.
    fn merged(counted: u32, breakpoints: &[u32], absorbed: u32) -> Self {
        let (mut first_counts, mut next) = (SmallVec::from_slice(&[0]), 1);
        for &count in breakpoints {
            first_counts
                .extend(next.max(count.saturating_sub(counted - absorbed))..=count.min(absorbed));
            next = count + 1;
            if next > absorbed {
                break;
            }
        }
        if first_counts.len() > absorbed as usize {
            first_counts.clear();
        }
        Self { absorbed, first_counts }
    }

    #[inline]
    pub fn len(&self) -> usize {
        if self.first_counts.is_empty() {
            self.absorbed as usize + 1
        } else {
            self.first_counts.len()
        }
    }

    /// A representative count of `state`: its lowest, except for state 0, whose highest leaves no
    /// gap to state 1.
    #[inline]
    pub fn count(&self, state: usize) -> usize {
        match (state, &self.first_counts[..]) {
            (_, []) | (0, [_]) => state,
            (0, [_, second, ..]) => *second as usize - 1,
            (_, first_counts) => first_counts[state] as usize,
        }
    }

    #[inline]
    pub fn state(&self, count: usize) -> usize {
        match &self.first_counts[..] {
            [] => count,
            first_counts => first_counts.partition_point(|&first| first as usize <= count) - 1,
        }
    }
}
