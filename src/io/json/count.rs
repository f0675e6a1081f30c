//! The number of equilibria.

use super::fields::{ById, method_names};
use crate::game::Network;
use crate::game::question::{Count, Estimate, EstimatedShare};
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What `bnpg count --json` prints.
pub fn count<'a>(network: &'a Network, count: &Count) -> impl Serialize + use<'a> {
    BreakdownRecord::new(Some(network), count)
}

#[derive(Serialize)]
pub(super) struct CountRecord {
    status: &'static str,
    count: String,
    /// Left out of a complete count, and null if there is no bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    upper: Option<Option<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    estimate: Option<EstimateRecord>,
    methods: Vec<&'static str>,
}

/// With a reason the numbers are null, but for any lower end and its confidence.
#[derive(Serialize, Deserialize)]
pub(super) struct EstimateRecord {
    log10: Option<f64>,
    log10_low: Option<f64>,
    log10_high: Option<f64>,
    confidence: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl From<Estimate> for EstimateRecord {
    fn from(estimate: Estimate) -> Self {
        let [log10, log10_low, log10_high, confidence] = match estimate {
            Estimate::Interval { log10, log10_low, log10_high, confidence } => {
                [log10, log10_low, log10_high, confidence].map(Some)
            }
            Estimate::AtLeast { log10_low, confidence } => {
                [None, Some(log10_low), None, Some(confidence)]
            }
            _ => [None; 4],
        };
        Self { log10, log10_low, log10_high, confidence, reason: estimate.reason().map(Into::into) }
    }
}

impl From<EstimateRecord> for Estimate {
    fn from(
        EstimateRecord { log10, log10_low, log10_high, confidence, reason }: EstimateRecord,
    ) -> Self {
        if let [Some(log10), Some(log10_low), Some(log10_high), Some(confidence)] =
            [log10, log10_low, log10_high, confidence]
        {
            return Self::Interval { log10, log10_low, log10_high, confidence };
        }
        if let Some((log10_low, confidence)) = log10_low.zip(confidence) {
            return Self::AtLeast { log10_low, confidence };
        }
        let named = [Self::Zero, Self::Collapsed]
            .into_iter()
            .find(|estimate| estimate.reason() == reason.as_deref());
        named.unwrap_or(Self::NothingFound)
    }
}

impl CountRecord {
    pub fn new(count: &Count) -> Self {
        Self {
            status: count.status.name(),
            count: count.digits(),
            upper: (!count.status.is_proved()).then(|| count.upper().map(ToString::to_string)),
            estimate: count.estimate().map(Into::into),
            methods: method_names(&count.methods),
        }
    }
}

#[derive(Serialize)]
pub(super) struct BreakdownRecord<'a> {
    #[serde(flatten)]
    counted: CountRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    by_investors: Option<BTreeMap<usize, String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    marginals: Option<ById<'a, BigUint, String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    estimated_shares: Option<ById<'a, EstimatedShare, f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    standard_errors: Option<ById<'a, EstimatedShare, f64>>,
}

impl<'a> BreakdownRecord<'a> {
    pub fn new(network: Option<&'a Network>, count: &Count) -> Self {
        let sizes = count.by_investors();
        let of_shares = |field| {
            network.zip(count.estimated_shares.clone()).map(|pair| ById(pair.0, pair.1, field))
        };
        Self {
            counted: CountRecord::new(count),
            by_investors: sizes
                .map(|all| all.iter().map(|(&k, count)| (k, count.to_string())).collect()),
            marginals: network
                .zip(count.marginals.clone())
                .map(|pair| ById(pair.0, pair.1, BigUint::to_string)),
            estimated_shares: of_shares(|share| share.share),
            standard_errors: of_shares(|share| share.standard_error),
        }
    }
}
