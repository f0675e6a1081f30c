//! Which attribute is the weight, and each edge's exact weight. Where weights are not used, checks
//! that dropping them leaves the network that the input states.

use super::GraphBuilder;
use super::attributes::{Attribute, BLANK_CODE, Kind, MAX_DISTINCT, Value};
use crate::game::Number;
use crate::io::read::settings::Repeats;
use crate::io::read::text::messages::{
    ambiguity_error, format_count, format_list, hint, unweighted_hint,
};
use crate::io::read::text::numbers::Literal;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Argument, Setting, message};
use std::collections::BTreeSet;

/// In a matrix whose other entries are 1, up to `MAX_CODES` distinct values of magnitude at least
/// `MIN_CODE` may be missing-value codes.
const MAX_CODES: usize = 4;
const MIN_CODE: i64 = 6;
/// Among other small entries, only these and large negative numbers may be codes.
const COMMON_CODES: [i64; 7] = [77, 88, 98, 99, 888, 999, 9999];

#[derive(Default)]
pub struct Weights {
    /// The name of the weight attribute, if it has one and the weights are used.
    pub name: Option<String>,
    /// The weight of each edge; `None` drops the edge. If the vector is empty, every edge is kept.
    pub values: Vec<Option<Number>>,
    /// Whether the values are used, and whether the network stores them.
    pub are_used: bool,
    pub are_kept: bool,
}

pub fn resolve(builder: &mut GraphBuilder) -> Result<Weights> {
    let (settings, attributes) = (builder.settings, &builder.attributes);
    let (selected, is_game) = (select(&attributes.all), attributes.is_game);
    let are_kept =
        settings.keeps_weights() || is_game && selected.is_some() && !settings.unweighted;
    let are_used = are_kept || settings.uses_weights();
    for (is_unused, option) in [
        (settings.weight_step.is_some() && !are_kept, Setting::WeightStep),
        (settings.repeats.is_some() && !are_used && !settings.unweighted, Setting::Repeats),
    ] {
        if is_unused {
            return Err(Error::input(message!(
                "{} needs weights; add {}",
                option,
                Setting::Weighted
            )));
        }
    }
    let is_chosen = selected.is_some_and(|index| attributes.all[index].kind == Kind::Chosen);
    let counts_rows = settings.repeats == Some(Repeats::Count) && !is_chosen;
    let lacks_weight = settings.weight.is_some() && !is_chosen
        || are_used && selected.is_none() && !counts_rows && !is_game;
    if lacks_weight && !builder.edges.is_empty() {
        return Err(no_weight_error(builder));
    }
    if !are_kept && !settings.unweighted {
        if builder.is_matrix {
            attributes.all.iter().try_for_each(|entries| check_codes(builder, entries))?;
        }
        (0..attributes.all.len())
            .filter(|_| !are_used)
            .try_for_each(|index| check_positive(builder, index, selected))?;
    }
    if let Some(index) = selected.filter(|_| are_used && !counts_rows) {
        let name = Some(attributes.all[index].name.clone()).filter(|name| !name.is_empty());
        return Ok(Weights { name, values: take_weights(builder, index)?, are_used, are_kept });
    }
    let attribute = selected.map(|index| &mut builder.attributes.all[index]);
    let (stored, count) = attribute.map_or((None, 0), |attribute| {
        let are_ones =
            !is_game && attribute.distinct.iter().all(|(text, _)| parse_integer(text) == Some(1));
        (attribute.values.take(), if are_ones { 0 } else { attribute.value_count })
    });
    builder.notes.add_count("weights", count, "ignored # weight(s)");
    let edge_count = if are_used || stored.is_some() { builder.edges.len() } else { 0 };
    let is_code =
        |edge| matches!(stored.as_deref().unwrap_or_default().get(edge), Some(Value::Code));
    let values = (0..edge_count).map(|edge| (!is_code(edge)).then(|| 1.into())).collect();
    Ok(Weights { name: None, values, are_used, are_kept })
}

/// The attribute that the user named; or else `weight`; or else the only numeric one beside ids and
/// times, if it is named like a weight or a sign.
fn select(all: &[Attribute]) -> Option<usize> {
    let best_kind = all.iter().map(|attribute| attribute.kind).min()?;
    let mut candidates = Vec::from_iter((0..all.len()).filter(|&index| match &all[index] {
        attribute if best_kind <= Kind::Weight => attribute.kind == best_kind,
        attribute => {
            attribute.is_weight_like() || attribute.is_numeric() && attribute.kind != Kind::Metadata
        }
    }));
    if candidates.len() > 1 {
        candidates.retain(|&index| all[index].kind != Kind::Sign);
    }
    let &[index] = &candidates[..] else { return None };
    (all[index].is_weight_like() || all[index].kind == Kind::Sign).then_some(index)
}

fn weight_option(attribute: &Attribute) -> Argument {
    Setting::Weight.with_text(&attribute.key)
}

fn no_weight_error(builder: &GraphBuilder) -> Error {
    let mut candidates =
        Vec::from_iter(builder.attributes.all.iter().filter(|attribute| attribute.is_numeric()));
    candidates.sort_by_key(|attribute| attribute.kind == Kind::Metadata);
    let cause = match &builder.settings.weight {
        Some(name) => message!("{} is not the name of one column or edge attribute", quoted(name)),
        None if candidates.is_empty() => {
            message!("no edge has a weight, nor a number for {}", Setting::Weight)
        }
        None => message!("no single column or edge attribute is plainly the weight"),
    };
    let to_hint = |attribute: &Attribute| {
        hint(weight_option(attribute), format!("{} holds the weights", quoted(&attribute.name)))
    };
    let count = hint(Setting::Repeats.with_text("count"), "a pair weighs its number of rows");
    let count = builder.settings.weight.is_none().then_some(count);
    ambiguity_error(cause, candidates.into_iter().map(to_hint).chain(count))
}

/// The values of the attribute `index`, each with the edge's sign if another attribute gives one.
fn take_weights(builder: &mut GraphBuilder, index: usize) -> Result<Vec<Option<Number>>> {
    let mut weights = take_numbers(builder, index)?;
    let (all, zero) = (&builder.attributes.all, Number::from(0));
    if let Some(marker) = all[index].marker.as_ref().filter(|_| all[index].min_positive.is_none()) {
        let (name, values) =
            (&all[index].name, all[index].distinct.iter().map(|(value, _)| &**value));
        return Err(Error::input(format!(
            "{} is never {}, but {}",
            quoted(name),
            quoted(marker),
            format_list(values)
        )));
    }
    let is_sign = |&other: &usize| {
        let Attribute { kind, negatives, invalid, .. } = &all[other];
        other != index && *kind == Kind::Sign && negatives.0 + invalid.0 > 0
    };
    let Some(signs) = (0..all.len()).find(is_sign) else { return Ok(weights) };
    builder.notes.add_count("signs", all[signs].negatives.0, "applied # negative sign(s)");
    for (edge, (weight, sign)) in weights.iter_mut().zip(take_numbers(builder, signs)?).enumerate()
    {
        *weight = match weight.take().zip(sign) {
            Some((weight, sign)) if weight < zero && sign > zero => {
                return Err(builder.edge_error(
                    edge,
                    format!("weighs {weight}, and has a positive sign; correct one"),
                ));
            }
            Some((weight, sign)) if weight > zero && sign < zero => Some(-&weight),
            other => other.map(|(weight, sign)| if sign == zero { sign } else { weight }),
        };
    }
    Ok(weights)
}

/// The exact values of the attribute `index`, by edge. Only a code that the user listed is missing.
fn take_numbers(builder: &mut GraphBuilder, index: usize) -> Result<Vec<Option<Number>>> {
    let mut values = builder.attributes.all[index].values.take().unwrap_or_default();
    values.resize(builder.edges.len(), Value::Absent);
    let (attributes, attribute) = (&builder.attributes, &builder.attributes.all[index]);
    let is_own = attribute.name.is_empty() || attribute.name.eq_ignore_ascii_case("weight");
    let default = match attribute.marker {
        Some(_) => Value::Number(Number::from(0).into()),
        None if attributes.has_unit_default && is_own => Value::Number(Number::from(1).into()),
        None if attributes.is_code(BLANK_CODE, None) => Value::Code,
        None => Value::Absent,
    };
    let absent = values.iter_mut().filter(|value| matches!(value, Value::Absent));
    let absent_count = absent.map(|value| *value = default.clone()).count();
    if attributes.has_unit_default && is_own && !attributes.is_game {
        builder.notes.add_count(
            "default_weights",
            absent_count,
            "gave # edge(s) the default weight 1",
        );
    }
    let mut invalid = values.iter().enumerate().filter_map(|(edge, value)| match value {
        Value::Absent => Some((edge, BLANK_CODE)),
        Value::Invalid(text) => Some((edge, &**text)),
        _ => None,
    });
    if let Some((edge, text)) = invalid.next() {
        let cause = match (&values[edge], Literal::parse(text)) {
            (Value::Invalid(_), Err(error)) => format!("has an invalid weight or sign: {error}"),
            _ => "has no weight or sign; fill it in".into(),
        };
        let codes = BTreeSet::from_iter(invalid.map(|(_, text)| text).chain([text]));
        // A value with a digit is a number in an unsupported spelling, and dropping it would lose
        // an edge.
        let are_codes = codes.len() <= MAX_DISTINCT
            && !codes.iter().any(|code| code.contains(char::is_numeric));
        let dropping = are_codes
            .then(|| hint(builder.settings.missing_option(codes), "such edges are to be dropped"));
        return Err(builder.edge_error(edge, ambiguity_error(cause, dropping)));
    }
    let to_number = |(edge, value)| {
        let Value::Number(literal) = value else { return Ok(None) };
        let number = attribute.evidence.resolve(literal).map(Some);
        number.map_err(|error| {
            builder.edge_error(edge, message!("has an ambiguous weight: {}", error))
        })
    };
    values.into_iter().enumerate().map(to_number).collect()
}

/// Rejects a negative value if the attribute `index` may be the weight or is a sign, and a 0 if it
/// is like a weight.
fn check_positive(builder: &GraphBuilder, index: usize, selected: Option<usize>) -> Result<()> {
    let (all, is_selected) = (&builder.attributes.all, selected == Some(index));
    let (attribute, is_undecided) =
        (&all[index], selected.is_none_or(|other| all[other].kind > Kind::Weight));
    let is_likely = is_selected || is_undecided && attribute.is_weight_like();
    let is_possible = attribute.kind == Kind::Sign
        || (is_undecided || attribute.has_unit_values())
            && attribute.is_numeric()
            && attribute.kind != Kind::Metadata;
    if attribute.kind == Kind::Sign && attribute.invalid.0 > 0 {
        let cause = format!("has no valid sign in {}; write 1 or -1", quoted(&attribute.name));
        let error = ambiguity_error(cause, [unweighted_hint()]);
        return Err(builder.edge_error(attribute.invalid.1, error));
    }
    let ((count, edge), noun) = match attribute.negatives {
        (1.., _) if is_likely || is_possible => (attribute.negatives, "negative value"),
        _ if is_likely && attribute.zeros.0 > 0 => (attribute.zeros, "zero"),
        _ => return Ok(()),
    };
    let selection = if is_selected { vec![] } else { vec![weight_option(attribute)] };
    let is_applied = attribute.kind == Kind::Sign && selected.is_some();
    let mut hints = [
        hint(
            [if is_applied { vec![] } else { selection.clone() }, Setting::Weighted.into()]
                .concat(),
            "payoffs depend on the weights",
        ),
        hint(
            [selection, Setting::MinWeight.with_number(&attribute.keep_threshold()).into()]
                .concat(),
            format!("a {noun} means no edge"),
        ),
        unweighted_hint(),
    ];
    hints.swap(0, usize::from(noun == "zero"));
    let name =
        if attribute.name.is_empty() { "its weight".into() } else { quoted(&attribute.name) };
    let cause = format!("has a {noun} in {name} ({} in all)", format_count(count, noun));
    Err(builder.edge_error(edge, ambiguity_error(cause, hints)))
}

fn parse_integer(text: &str) -> Option<i64> {
    Literal::parse_or_boolean(text).ok()?.value.to_string().parse().ok()
}

/// Rejects a few large `entries` in a matrix of small ones, which is how surveys mark a missing answer.
fn check_codes(builder: &GraphBuilder, entries: &Attribute) -> Result<()> {
    let values: Option<BTreeSet<i64>> =
        entries.distinct.iter().map(|(text, _)| parse_integer(text)).collect();
    let mut values = values.filter(|_| entries.distinct.len() <= MAX_DISTINCT).unwrap_or_default();
    // Beside RSiena's 10 for a structural zero, 11 is a structural one.
    if values.contains(&10) || builder.attributes.is_code("10", None) {
        values.remove(&11);
    }
    let (codes, small): (Vec<i64>, Vec<i64>) =
        values.iter().partition(|value| value.saturating_abs() >= MIN_CODE);
    let are_common = codes.iter().all(|code| *code < 0 || COMMON_CODES.contains(code));
    if !(1..=MAX_CODES).contains(&codes.len()) || small.is_empty() || small != [1] && !are_common {
        return Ok(());
    }
    let codes = Vec::from_iter(codes.iter().map(i64::to_string)).join(",");
    let hints = [
        hint(builder.settings.missing_option([&*codes]), "they mean no edge or no answer"),
        hint(Setting::Weighted, "they are weights"),
        hint(Setting::Unweighted, "every entry but 0 is an edge"),
    ];
    let cause = format!("the entries {codes} may be codes, as the others are small");
    Err(ambiguity_error(cause, hints))
}
