//! The best value for each budget.

use super::answer::{Profile, QuestionRecord, Values};
use super::fields::method_names;
use crate::analysis::frontier::{Frontier, Point};
use crate::game::Network;
use serde::ser::{Serialize, SerializeSeq, Serializer};

/// What `bnpg frontier --json` prints.
pub fn frontier<'a>(network: &'a Network, frontier: &Frontier) -> impl Serialize + use<'a> {
    FrontierRecord::new(Some(network), frontier)
}

#[derive(serde::Serialize)]
pub(crate) struct FrontierRecord<'a> {
    #[serde(flatten)]
    question_record: QuestionRecord,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    tolerance: Option<f64>,
    methods: Vec<&'static str>,
    points: Points<'a>,
}

/// They are computed during serialization, since each lists all its investors.
struct Points<'a> {
    network: Option<&'a Network>,
    frontier: Frontier,
}

impl Serialize for Points<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { network, frontier } = self;
        let mut points = serializer.serialize_seq(Some(frontier.points.len()))?;
        for stretch in frontier.profile_runs() {
            let profile = &Profile::new(network.zip(stretch[0].profile.as_deref()));
            for Point { budget, status, value, bound, .. } in stretch {
                let values = Values::new(&frontier.question, value.as_ref(), bound.as_ref());
                let (budget, status) = (*budget, status.name());
                points.serialize_element(&PointRecord { budget, status, values, profile })?;
            }
        }
        points.end()
    }
}

#[derive(serde::Serialize)]
struct PointRecord<'a> {
    budget: usize,
    status: &'static str,
    #[serde(flatten)]
    values: Values,
    #[serde(flatten)]
    profile: &'a Profile<'a>,
}

impl<'a> FrontierRecord<'a> {
    /// `network` is `None` if the run was stopped while reading.
    pub fn new(network: Option<&'a Network>, frontier: &Frontier) -> Self {
        Self {
            question_record: QuestionRecord::new(&frontier.question),
            status: frontier.status().name(),
            tolerance: frontier.tolerance,
            methods: method_names(&frontier.methods),
            points: Points { network, frontier: frontier.clone() },
        }
    }
}
