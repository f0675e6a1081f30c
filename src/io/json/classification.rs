//! A network's structure, and the plan for each problem.

use crate::game::Network;
use crate::model::structure::Structure;
use crate::solve::{Plan, Stage};
use serde::{Serialize, Serializer};

/// What `bnpg classify --json` prints.
pub fn classification<'a>(
    network: &Network,
    structure: &Structure,
    plans: &'a [Plan],
) -> impl Serialize + use<'a> {
    ClassificationRecord {
        shape: StructureRecord::new(Some(network), Some(structure)),
        directed: network.is_directed(),
        plan: plans,
    }
}

#[derive(Serialize)]
struct ClassificationRecord<'a> {
    #[serde(flatten)]
    shape: StructureRecord,
    directed: bool,
    #[serde(serialize_with = "serialize_by_problem")]
    plan: &'a [Plan],
}

/// What was not found in time is null.
#[derive(Serialize)]
pub(super) struct StructureRecord {
    players: Option<usize>,
    edges: Option<usize>,
    components: Option<usize>,
    critical_cliques: Option<usize>,
    clique_forest: Option<bool>,
    width: Option<usize>,
}

impl StructureRecord {
    pub fn new(network: Option<&Network>, structure: Option<&Structure>) -> Self {
        Self {
            players: network.map(Network::players),
            edges: network.map(Network::edge_count),
            components: structure.map(|structure| structure.components),
            critical_cliques: structure.map(|structure| structure.critical_cliques),
            clique_forest: structure.map(|structure| structure.clique_forest),
            width: structure.map(|structure| structure.width),
        }
    }
}

#[derive(Serialize)]
struct StageRecord<'a> {
    method: &'static str,
    players: usize,
    reason: &'a str,
}

impl<'a> StageRecord<'a> {
    fn new(stage: &'a Stage) -> Self {
        Self { method: stage.method.name(), players: stage.players, reason: &stage.reason }
    }
}

fn serialize_by_problem<S: Serializer>(plans: &[Plan], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(plans.iter().map(|plan| {
        (plan.problem.name(), plan.stages.iter().map(StageRecord::new).collect::<Vec<_>>())
    }))
}
