//! Parsing of the JSON records of answers and counts.

use super::count::EstimateRecord;
use crate::game::question::{
    Answer, Candidate, Count, Estimate, EstimatedShare, Method, Payment, Status, by_name,
};
use crate::game::{Network, Number};
use crate::runtime::error::{Error, Result, quoted};
use num_bigint::{BigInt, BigUint};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;

/// The answer that [`answer`](super::answer()) wrote as `text`. Nothing in it is checked against
/// the game; [`Claim`](super::Claim) is for that.
pub fn read_answer(text: &str, network: &Network) -> Result<Answer> {
    let parsed: ParsedAnswer = parse_record(text)?;
    let profile = |ids: Vec<String>| -> Result<_> {
        let investors = network.find(ids.iter().map(String::as_str))?;
        Ok(super::Claim::from_investors(&investors, network).profile)
    };
    let paid = parsed.payments.unwrap_or_default();
    let payment = |(player, paid): (usize, &PaymentRecord)| {
        Ok(Payment { player, amount: parse_number(&paid.amount_exact)? })
    };
    let payees = network.find(paid.iter().map(|paid| paid.id.as_str()))?;
    let optional = |text: Option<String>| text.as_deref().map(parse_number).transpose();
    let candidate = |parsed: ParsedCandidate| {
        Ok::<_, Error>(Candidate {
            profile: profile(parsed.investors)?,
            usw: parse_number(&parsed.usw_exact)?,
            usw_bound: parse_number(&parsed.usw_bound_exact)?,
            subsidy: parse_number(&parsed.subsidy_exact)?,
        })
    };
    Ok(Answer {
        status: parse_status(&parsed.status)?,
        profile: parsed.investors.map(profile).transpose()?,
        value: optional(parsed.value_exact)?,
        bound: optional(parsed.bound_exact)?,
        methods: parse_methods(&parsed.methods)?,
        tolerance: parsed.tolerance,
        payments: payees.into_iter().zip(&paid).map(payment).collect::<Result<_>>()?,
        usw: optional(parsed.usw_exact)?,
        candidate: parsed.candidate.map(candidate).transpose()?,
    })
}

/// The count that [`count`](super::count()) wrote as `text`.
pub fn read_count(text: &str, network: &Network) -> Result<Count> {
    let parsed: ParsedCount = parse_record(text)?;
    let is_complete = parse_status(&parsed.status)? == Status::Optimal;
    let (lower, upper) =
        (parse_count(&parsed.count)?, parsed.upper.as_deref().map(parse_count).transpose()?);
    let mut count = if is_complete { Count::exactly(lower) } else { Count::between(lower, upper) };
    if !is_complete {
        count.mark_as_stopped();
    }
    count.methods = parse_methods(&parsed.methods)?;
    count.estimate = parsed.estimate.map(Estimate::from);
    if let Some((shares, errors)) = parsed.estimated_shares.zip(parsed.standard_errors) {
        let share = |id: &str| match shares.get(id).zip(errors.get(id)) {
            Some((&share @ 0.0..=1.0, &standard_error)) => {
                Ok(EstimatedShare { share, standard_error })
            }
            _ => Err(malformed(format!("{} has no estimated share", quoted(id)))),
        };
        count.estimated_shares = Some(
            (0..network.players())
                .map(|player| share(network.id(player)))
                .collect::<Result<_>>()?,
        );
    }
    if let Some(sizes) = parsed.by_investors {
        let sizes = sizes.iter().map(|(&investors, digits)| Ok((investors, parse_count(digits)?)));
        count.by_investors = Some(sizes.collect::<Result<_>>()?);
    }
    if let Some(by_id) = parsed.marginals {
        let marginal = |player| match by_id.get(network.id(player)) {
            Some(digits) => parse_count(digits),
            None => Err(malformed(format!("{} has no marginal", quoted(network.id(player))))),
        };
        count.marginals = Some((0..network.players()).map(marginal).collect::<Result<_>>()?);
    }
    Ok(count)
}

#[derive(Deserialize)]
struct ParsedAnswer {
    status: String,
    investors: Option<Vec<String>>,
    value_exact: Option<String>,
    bound_exact: Option<String>,
    methods: Vec<String>,
    tolerance: Option<f64>,
    payments: Option<Vec<PaymentRecord>>,
    usw_exact: Option<String>,
    candidate: Option<ParsedCandidate>,
}

#[derive(Deserialize)]
struct ParsedCandidate {
    investors: Vec<String>,
    usw_exact: String,
    usw_bound_exact: String,
    subsidy_exact: String,
}

#[derive(Deserialize)]
struct PaymentRecord {
    id: String,
    amount_exact: String,
}

#[derive(Deserialize)]
struct ParsedCount {
    status: String,
    count: String,
    upper: Option<String>,
    methods: Vec<String>,
    by_investors: Option<BTreeMap<usize, String>>,
    marginals: Option<BTreeMap<String, String>>,
    estimate: Option<EstimateRecord>,
    estimated_shares: Option<BTreeMap<String, f64>>,
    standard_errors: Option<BTreeMap<String, f64>>,
}

fn parse_record<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(malformed)
}

fn malformed(error: impl std::fmt::Display) -> Error {
    Error::input(format!("{error}; give one record, as it was written for this game"))
}

fn parse_status(name: &str) -> Result<Status> {
    let all = [Status::Found, Status::None, Status::Optimal, Status::Feasible, Status::Unknown];
    by_name("status", name, all, Status::name)
}

fn parse_methods(names: &[String]) -> Result<Vec<Method>> {
    let all = Method::offered().chain(Method::ONLY_REPORTED);
    names.iter().map(|name| by_name("method", name, all.clone(), Method::name)).collect()
}

fn parse_count(digits: &str) -> Result<BigUint> {
    digits.parse().map_err(|_| malformed(format!("{} is not a count", quoted(digits))))
}

/// Parses an exact number of any length: a sum of many fractions can exceed the limit on input
/// digits.
fn parse_number(text: &str) -> Result<Number> {
    let exact = || match (text.split_once('/'), text.split_once('.')) {
        (Some((numerator, denominator)), _) => {
            Number::from_fraction(numerator.parse().ok()?, denominator.parse().ok()?)
        }
        (None, parts) => {
            let (integer, decimals) = parts.unwrap_or((text, ""));
            let unit = BigInt::from(10).pow(decimals.len().try_into().ok()?);
            Number::from_fraction([integer, decimals].concat().parse().ok()?, unit)
        }
    };
    exact().ok_or_else(|| malformed(format!("{} is not an exact number", quoted(text))))
}
