//! The target set.

use super::answer::Profile;
use crate::analysis::target::Target;
use crate::game::Network;
use serde::Serialize;

/// What `bnpg target --json` prints.
pub fn target<'a>(network: &'a Network, target: &Target) -> impl Serialize + use<'a> {
    TargetRecord::new(Some(network), target)
}

#[derive(Serialize)]
pub(crate) struct TargetRecord<'a> {
    status: &'static str,
    reach: Option<usize>,
    value: Option<usize>,
    bound: Option<usize>,
    forced: Option<Vec<&'a str>>,
    #[serde(flatten)]
    profile: Profile<'a>,
}

impl<'a> TargetRecord<'a> {
    /// `network` is `None` if the run was stopped while reading.
    pub fn new(network: Option<&'a Network>, target: &Target) -> Self {
        let forced = network.zip(target.forced.as_ref());
        Self {
            status: target.status.name(),
            reach: network.map(|_| target.reach),
            value: target.forced.as_ref().map(Vec::len),
            bound: target.bound,
            forced: forced
                .map(|(network, all)| all.iter().map(|&player| network.id(player)).collect()),
            profile: Profile::new(network.zip(target.profile.as_deref())),
        }
    }
}
