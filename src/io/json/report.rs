//! A report with its prices.

use super::answer::{Outcome, Profile, Subsidy};
use super::classification::StructureRecord;
use super::count::BreakdownRecord;
use super::fields::{Decimal, infinite_fields, number_fields};
use crate::analysis::report::{Known, Part, Price, Report, Welfare};
use crate::game::Network;
use crate::io::write::decimal::Round;
use serde::Serialize;
use std::collections::BTreeMap;

/// What `bnpg report --json` prints.
pub fn report<'a>(network: &'a Network, report: &Report) -> impl Serialize + use<'a> {
    ReportRecord::new(Some(network), report)
}

#[derive(Serialize)]
pub(crate) struct ReportRecord<'a> {
    status: &'static str,
    #[serde(flatten)]
    shape: StructureRecord,
    equilibria: BreakdownRecord<'a>,
    usw: WelfareRecord<'a>,
    esw: WelfareRecord<'a>,
    subsidy: PartRecord<'a>,
    most_investors: PartRecord<'a>,
    fewest_investors: PartRecord<'a>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    errors: BTreeMap<&'static str, String>,
}

impl<'a> ReportRecord<'a> {
    /// `network` is `None` if the run was stopped while reading.
    pub fn new(network: Option<&'a Network>, report: &Report) -> Self {
        Self {
            status: report.status().name(),
            shape: StructureRecord::new(network, report.structure.as_ref()),
            equilibria: BreakdownRecord::new(network, &report.count),
            usw: WelfareRecord::new(network, &report.usw),
            esw: WelfareRecord::new(network, &report.esw),
            subsidy: PartRecord::new(network, &report.stable_optimum),
            most_investors: PartRecord::new(network, &report.most_investors),
            fewest_investors: PartRecord::new(network, &report.fewest_investors),
            errors: report.errors.iter().map(|(&name, error)| (name, error.to_string())).collect(),
        }
    }
}

#[derive(Serialize)]
struct WelfareRecord<'a> {
    optimum: PartRecord<'a>,
    best_equilibrium: PartRecord<'a>,
    worst_equilibrium: PartRecord<'a>,
    price_of_stability: PriceRecord,
    price_of_anarchy: PriceRecord,
}

impl<'a> WelfareRecord<'a> {
    fn new(network: Option<&'a Network>, welfare: &Welfare) -> Self {
        let part_record = |part| PartRecord::new(network, part);
        Self {
            optimum: part_record(&welfare.optimum),
            best_equilibrium: part_record(&welfare.best_equilibrium),
            worst_equilibrium: part_record(&welfare.worst_equilibrium),
            price_of_stability: PriceRecord::new(welfare.price_of_stability()),
            price_of_anarchy: PriceRecord::new(welfare.price_of_anarchy()),
        }
    }
}

#[derive(Serialize)]
struct PartRecord<'a> {
    #[serde(flatten)]
    outcome: Outcome,
    #[serde(flatten)]
    subsidy: Option<Subsidy<'a>>,
    #[serde(flatten)]
    profile: Profile<'a>,
}

impl<'a> PartRecord<'a> {
    fn new(network: Option<&'a Network>, Part { question, answer }: &Part) -> Self {
        Self {
            outcome: Outcome::new(question, answer),
            subsidy: Subsidy::new(network, question, answer),
            profile: Profile::new(network.zip(answer.profile.as_deref())),
        }
    }
}

#[derive(Serialize)]
struct PriceRecord {
    #[serde(flatten)]
    ratio: Ratio,
    #[serde(skip_serializing_if = "Option::is_none")]
    of: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tolerance: Option<f64>,
}

#[derive(Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
enum Ratio {
    Settled {
        value: Decimal,
        value_exact: Option<String>,
    },
    Infinite {
        value: Decimal,
        value_exact: Option<String>,
    },
    Bounded {
        lower: Decimal,
        lower_exact: Option<String>,
        upper: Decimal,
        upper_exact: Option<String>,
    },
    Unknown,
    Undefined {
        reason: &'static str,
    },
}

impl PriceRecord {
    fn new(Price { ratio, is_of_cost, tolerance }: Price) -> Self {
        let ratio = match ratio {
            Known::Exactly(value) => {
                let (value, value_exact) = number_fields(Some(&value), Round::Nearest);
                Ratio::Settled { value, value_exact }
            }
            Known::Infinite => {
                let (value, value_exact) = infinite_fields();
                Ratio::Infinite { value, value_exact }
            }
            Known::Between(None, None) => Ratio::Unknown,
            Known::Between(low, high) => {
                let (lower, lower_exact) = number_fields(low.as_ref(), Round::Down);
                let (upper, upper_exact) =
                    high.map_or_else(infinite_fields, |high| number_fields(Some(&high), Round::Up));
                Ratio::Bounded { lower, lower_exact, upper, upper_exact }
            }
            Known::Undefined(reason) => Ratio::Undefined { reason },
        };
        Self { ratio, of: is_of_cost.then_some("cost"), tolerance }
    }
}
