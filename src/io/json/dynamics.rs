//! The end states of best-response or logit dynamics.

use super::fields::ById;
use crate::analysis::dynamics::{Dynamics, Mean};
use crate::game::Network;
use crate::game::question::EstimatedShare;
use serde::Serialize;

/// What `bnpg dynamics --json` prints.
pub fn dynamics<'a>(network: &'a Network, dynamics: &Dynamics) -> impl Serialize + use<'a> {
    DynamicsRecord::new(Some(network), dynamics)
}

#[derive(Serialize)]
pub(crate) struct DynamicsRecord<'a> {
    status: &'static str,
    runs: usize,
    kept: usize,
    converged: usize,
    unsettled: usize,
    mean_usw: Option<f64>,
    usw_standard_error: Option<f64>,
    mean_investors: Option<f64>,
    investors_standard_error: Option<f64>,
    mean_switches: Option<f64>,
    switches_standard_error: Option<f64>,
    shares: Option<ById<'a, EstimatedShare, f64>>,
    standard_errors: Option<ById<'a, EstimatedShare, f64>>,
}

impl<'a> DynamicsRecord<'a> {
    /// `network` is `None` if the run was stopped while reading.
    pub fn new(network: Option<&'a Network>, dynamics: &Dynamics) -> Self {
        let &Dynamics { status, runs, kept, converged, ref shares, usw, investors, switches } =
            dynamics;
        let (mean, error) =
            (|mean: Option<Mean>| Some(mean?.mean), |mean: Option<Mean>| mean?.standard_error);
        let of_shares = |field| {
            network.filter(|_| kept > 0).map(|network| ById(network, shares[..].into(), field))
        };
        Self {
            status: status.name(),
            runs,
            kept,
            converged,
            unsettled: kept - converged,
            mean_usw: mean(usw),
            usw_standard_error: error(usw),
            mean_investors: mean(investors),
            investors_standard_error: error(investors),
            mean_switches: mean(switches),
            switches_standard_error: error(switches),
            shares: of_shares(|share| share.share),
            standard_errors: of_shares(|share| share.standard_error),
        }
    }
}
