//! The evaluation of a given profile.

use super::answer::Profile;
use super::fields::{Decimal, number_fields};
use crate::game::Network;
use crate::game::check::{Assessment, Deviation};
use crate::io::write::decimal::Round;
use serde::Serialize;

/// What `bnpg check --json` prints.
pub fn assessment<'a>(
    network: &'a Network,
    profile: &[bool],
    assessment: &Assessment,
) -> impl Serialize + use<'a> {
    let switcher = |Deviation { player, gain }: &Deviation| {
        let (gain, gain_exact) = number_fields(Some(gain), Round::Nearest);
        DeviationRecord { id: network.id(*player), invests: profile[*player], gain, gain_exact }
    };
    let (usw, usw_exact) = number_fields(Some(&assessment.usw()), Round::Nearest);
    let (esw, esw_exact) = number_fields(assessment.esw().as_ref(), Round::Nearest);
    let (regret, regret_exact) = number_fields(Some(&assessment.regret()), Round::Nearest);
    let (subsidy, subsidy_exact) = number_fields(Some(&assessment.subsidy()), Round::Nearest);
    AssessmentRecord {
        equilibrium: assessment.is_equilibrium(),
        usw,
        usw_exact,
        esw,
        esw_exact,
        regret,
        regret_exact,
        subsidy,
        subsidy_exact,
        switchers: assessment.deviations.iter().map(switcher).collect(),
        profile: Profile::new(Some((network, profile))),
    }
}

#[derive(Serialize)]
struct AssessmentRecord<'a> {
    equilibrium: bool,
    usw: Decimal,
    usw_exact: Option<String>,
    esw: Decimal,
    esw_exact: Option<String>,
    regret: Decimal,
    regret_exact: Option<String>,
    subsidy: Decimal,
    subsidy_exact: Option<String>,
    switchers: Vec<DeviationRecord<'a>>,
    #[serde(flatten)]
    profile: Profile<'a>,
}

#[derive(Serialize)]
struct DeviationRecord<'a> {
    id: &'a str,
    invests: bool,
    gain: Decimal,
    gain_exact: Option<String>,
}
