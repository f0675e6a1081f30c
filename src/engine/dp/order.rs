//! The search for an elimination order that minimises predicted work.
//!
//! Eliminating a group before its bundles gives tables over their counts; eliminating it after them
//! gives tables over actions. The best order mixes both, so the search runs on the bipartite graph.

use super::groups::Groups;
use super::schedule::Schedule;
use super::tuning;
use crate::model::factors::{FactorId, Model};
use crate::model::structure::{Classes, Elimination, Greedy, Rule, sweep};
use crate::runtime::random::Random;
use crate::runtime::sort::SortByKeys;
use crate::runtime::{RunControl, Stopped};
use std::cmp::Reverse;

/// How one attempt finds its order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Strategy {
    /// A greedy search on the graph of groups and bundles.
    Greedy(Rule),
    /// The same with randomly perturbed node weights.
    Restart(Rule),
    /// A sweep of the players.
    PlayerSweep,
    /// Min-fill on the players.
    PlayerMinFill,
}

/// The strategies for an initial plan. Restarts follow them.
const INITIAL_STRATEGIES: [Strategy; 4] = [
    Strategy::Greedy(Rule::MinDegree),
    Strategy::PlayerSweep,
    Strategy::Greedy(Rule::MinFill),
    Strategy::PlayerMinFill,
];

pub(super) struct OrderSearch<'a, S> {
    pub model: &'a Model<S>,
    pub groups: &'a Groups,
    /// Schedules with more work are discarded.
    pub max_work: f64,
    /// A schedule with more entries ranks below every schedule within this limit.
    pub max_entries: f64,
    pub control: &'a RunControl,
}

impl<S> OrderSearch<'_, S> {
    /// The best schedule of `INITIAL_STRATEGIES`.
    pub fn find_initial(&self) -> Result<Option<Schedule>, Stopped> {
        let mut best = None;
        if !self.has_wide_core()? {
            self.try_strategies(INITIAL_STRATEGIES, tuning::MAX_FIRST_SEARCH_WORK, &mut best)?;
        }
        Ok(best)
    }

    /// Whether the subgraph of the highest-degree nodes is already too wide. The width of a
    /// subgraph is a lower bound, and a search of the whole graph would reach those nodes last.
    fn has_wide_core(&self) -> Result<bool, Stopped> {
        let whole = &self.groups.graph;
        let size = (whole.len() / tuning::NODES_PER_CORE_NODE).min(*tuning::CORE_NODES.end());
        if !tuning::CORE_NODES.contains(&size) {
            return Ok(false);
        }
        let mut core = Vec::from_iter(0..whole.len() as u32);
        core.select_nth_unstable_by_key(size, |&node| (Reverse(whole[node as usize].len()), node));
        core.truncate(size);
        core.sort_unstable();
        let (graph, all) = (&whole.induced(&core), self.node_weights(None));
        let weights = &Vec::from_iter(core.iter().map(|&node| all[node as usize]));
        let (rule, max_weight) = (Rule::MinDegree, max_weight(self.max_work));
        let greedy =
            Greedy { graph, rule, weights, precedence: &[], max_weight, max_effort: u64::MAX };
        Ok(greedy.run(self.control)?.order.len() < size)
    }

    /// Tries to improve `best` by restarts, for a small fraction of its predicted work.
    pub fn improve(&self, best: Schedule) -> Result<Schedule, Stopped> {
        let restart = |attempt: usize| match attempt % tuning::RESTARTS_PER_MIN_DEGREE {
            0 => Strategy::Restart(Rule::MinDegree),
            _ => Strategy::Restart(Rule::MinFill),
        };
        let mut best = Some(best);
        self.try_strategies(
            (INITIAL_STRATEGIES.len()..).map(restart),
            tuning::MAX_RESTART_WORK,
            &mut best,
        )?;
        Ok(best.expect("try_strategies never clears best"))
    }

    /// Tries `strategies` in order while the search work is within `SEARCH_WORK_FRACTION` of the
    /// possible saving and within `max_search_work`. Updates `best`.
    fn try_strategies(
        &self,
        strategies: impl IntoIterator<Item = Strategy>,
        max_search_work: f64,
        best: &mut Option<Schedule>,
    ) -> Result<(), Stopped> {
        let nodes = self.groups.graph.len();
        let overhead = tuning::STEPS_PER_NODE * tuning::STEP_SETUP_WORK * nodes as f64;
        let fits = |schedule: &Schedule| schedule.entries <= self.max_entries;
        let rank = |schedule: &Schedule| (!fits(schedule), schedule.work);
        let (mut random, mut effort) = (Random::new(0), 0.0);
        for strategy in strategies {
            let possible_saving = best.as_ref().map_or(self.max_work, |best| best.work) - overhead;
            let max_search_work = max_search_work + if best.is_some() { overhead } else { 0.0 };
            let budget = (tuning::SEARCH_WORK_FRACTION * possible_saving).min(max_search_work);
            // The sweep is cheap, so it always runs if the greedy search failed.
            let is_mandatory = strategy == INITIAL_STRATEGIES[0]
                || strategy == Strategy::PlayerSweep && best.is_none();
            if !is_mandatory && tuning::WORK_PER_EFFORT * effort > budget {
                break;
            }
            let work_cutoff =
                best.as_ref().filter(|best| fits(best)).map_or(self.max_work, |b| b.work);
            let found = match strategy {
                Strategy::Greedy(rule) => {
                    self.run_greedy(rule, &self.node_weights(None), work_cutoff)
                }
                Strategy::Restart(rule) => {
                    self.run_greedy(rule, &self.node_weights(Some(&mut random)), work_cutoff)
                }
                Strategy::PlayerSweep | Strategy::PlayerMinFill => self.order_by_players(strategy),
            };
            let found = match found {
                Err(Stopped::OutOfMemory) if best.is_some() => break,
                found => found?,
            };
            effort += found.effort as f64;
            if found.order.len() == nodes {
                effort += tuning::SCHEDULING_EFFORT * nodes as f64;
                let found = Schedule::new(self.groups, &found.order, work_cutoff, self.control)?;
                if let Some(found) = found
                    && best.as_ref().is_none_or(|best| rank(&found) < rank(best))
                {
                    log::trace!(
                        "elimination order: work {:.1e}, {:.1e} entries",
                        found.work,
                        found.entries
                    );
                    *best = Some(found);
                }
            }
        }
        Ok(())
    }

    /// A greedy order in which an owned bundle precedes its group. It is incomplete if a bag far
    /// exceeds `work_cutoff`.
    fn run_greedy(
        &self,
        rule: Rule,
        weights: &[u32],
        work_cutoff: f64,
    ) -> Result<Elimination, Stopped> {
        let Groups { graph, partner, count, .. } = self.groups;
        let owned = |group: u32| partner[group as usize].map(|bundle| (bundle, group));
        let precedence: &Vec<_> = &(0..*count as u32).filter_map(owned).collect();
        let max_weight = max_weight(work_cutoff);
        Greedy { graph, rule, weights, precedence, max_weight, max_effort: u64::MAX }
            .run(self.control)
    }

    /// The logarithm of each node's typical number of states, perturbed if `random` is given.
    fn node_weights(&self, mut random: Option<&mut Random>) -> Vec<u32> {
        let groups = self.groups;
        let mut perturb =
            |spread: f64| random.as_mut().map_or(1.0, |r| spread.powf(r.fraction() - 0.5));
        let bundle_scale = perturb(tuning::BUNDLE_SPREAD);
        let weight = |node: u32| {
            let (states, scale) = match groups.is_group(node) {
                true => (groups.size(node) as usize + 1, 1.0),
                false => (
                    groups.states(node, groups.external_count(node).div_ceil(2)).len(),
                    bundle_scale,
                ),
            };
            (tuning::WEIGHT_PER_BIT
                * (states.max(2) as f64).log2()
                * scale
                * perturb(tuning::NODE_SPREAD)) as u32
        };
        (0..groups.graph.len() as u32).map(weight).collect()
    }

    /// An order that eliminates each player's bundle and group consecutively, by min-fill or a
    /// sweep.
    fn order_by_players(&self, strategy: Strategy) -> Result<Elimination, Stopped> {
        let nodes = 0..self.groups.graph.len() as u32;
        let sites = Classes::by(nodes.map(|node| iter_sites(self.groups, self.model, node).next()));
        let graph = &self.groups.graph.contracted(&sites);
        let found = if strategy == Strategy::PlayerSweep {
            Elimination { order: sweep(graph), ..Elimination::default() }
        } else {
            let (weights, max_weight) = (&vec![1; graph.len()], self.max_work.log2() as u64);
            let (rule, max_effort) = (Rule::MinFill, u64::MAX);
            let greedy = Greedy { graph, rule, weights, precedence: &[], max_weight, max_effort };
            greedy.run(self.control)?
        };
        let nodes = sites.members();
        let order = found.order.iter().flat_map(|&site| nodes[site as usize].iter().rev());
        Ok(Elimination { order: order.copied().collect(), ..found })
    }
}

/// The bag weight at which a greedy search aborts: `SLACK_BITS` above `work_cutoff`.
fn max_weight(work_cutoff: f64) -> u64 {
    (tuning::WEIGHT_PER_BIT * (work_cutoff.log2() + tuning::SLACK_BITS)) as u64
}

/// The nodes sorted by the maximum `position` of their players.
pub(super) fn from_player_positions<S>(
    groups: &Groups,
    model: &Model<S>,
    position: &[u32],
) -> Vec<u32> {
    let position_of = |site: Site| match site {
        Site::Player(player) => position[player as usize],
        Site::Factor(_) => u32::MAX,
    };
    let mut order: Vec<u32> = (0..groups.graph.len() as u32).collect();
    order.sort_by_keys(|&node| {
        (iter_sites(groups, model, node).map(position_of).max(), groups.is_group(node))
    });
    order
}

/// The nodes sorted by the maximum position of their members, given the `positions` of variables
/// and of factors. Nodes without a position come first.
pub(super) fn from_member_positions(groups: &Groups, positions: &[Vec<u32>; 2]) -> Vec<u32> {
    let position_of = |node: u32| {
        let positions = &positions[usize::from(!groups.is_group(node))];
        groups.members[node as usize]
            .iter()
            .filter_map(|&member| positions.get(member as usize))
            .max()
    };
    let mut order: Vec<u32> = (0..groups.graph.len() as u32).collect();
    order.sort_by_keys(|&node| match groups.partner[node as usize] {
        Some(group) if !groups.is_group(node) => (position_of(node).min(position_of(group)), false),
        _ => (position_of(node), groups.is_group(node)),
    });
    order
}

/// The network vertex to which a variable or a factor belongs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Site {
    Player(u32),
    /// A factor without a player is its own site.
    Factor(FactorId),
}

fn iter_sites<S>(groups: &Groups, model: &Model<S>, node: u32) -> impl Iterator<Item = Site> {
    groups.members[node as usize].iter().map(move |&member| match groups.is_group(node) {
        true => Site::Player(model.variables[member as usize].player),
        false => {
            let factor = &model.factors[member as usize];
            factor.player().map_or(Site::Factor(factor.id), Site::Player)
        }
    })
}
