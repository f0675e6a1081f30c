//! The game file.

use super::split;
use super::value::{Object, Value};
use crate::game::{Benefit, Number};
use crate::io::read::graph::ids::IdInterner;
use crate::io::read::graph::player_values::Payoffs;
use crate::io::read::graph::roles::MIXED_FORMS_MESSAGE;
use crate::io::read::graph::{Direction, GraphBuilder, attributes};
use crate::io::read::settings::Settings;
use crate::io::write::GAME_FILE_VERSION;
use crate::runtime::error::{Error, Result, quoted};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub fn read<'a>(top: &Object, settings: &'a Settings) -> Result<GraphBuilder<'a>> {
    // Check the version first, since a newer file may have unknown keys.
    top.get("version")?.map_or(Ok(()), check_version)?;
    let [_, directed, defaults, players, edges] =
        top.get_fields(["version", "directed", "defaults", "players", "edges"])?;
    let players = players.ok_or_else(|| top.missing_key_error("players"))?;
    let edges = edges.ok_or_else(|| top.missing_key_error("edges"))?;
    let directed = match directed {
        Some(flag) => flag.raw.parse().map_err(|_| flag.expected_error("true or false"))?,
        None => false,
    };

    let mut parser = PayoffParser { families: Default::default(), entries: Vec::new() };
    let defaults = match defaults {
        Some(value) => parser.payoffs(value.object("an object with payoffs")?.get_fields([
            "cost",
            "g",
            "abstain",
            "invest",
            "own_weight",
        ])?)?,
        None => PayoffFields::default(),
    };
    let (mut builder, mut ids) =
        (GraphBuilder::new(top.whole.document, settings), IdInterner::default());
    (builder.attributes.is_game, builder.attributes.has_unit_default) = (true, true);
    players.for_each("a list of players", |player| {
        let player = player.object("a player, an object with an id,")?;
        let [name, values @ ..] =
            player.get_fields(["id", "cost", "g", "abstain", "invest", "own_weight"])?;
        let name = parse_id(name.ok_or_else(|| player.missing_key_error("id"))?)?;
        let (v, true) = ids.insert(&name)? else {
            let message = format!("two players have the id {}; rename one", quoted(&name));
            return Err(player.whole.error(message));
        };
        builder.check_size(v as usize + 1)?;
        let locate = |error: Error| error.at(format_args!("player {}", quoted(&name)));
        let own = parser.payoffs(values).map_err(locate)?;
        own.store(&defaults, v as usize, &mut builder.payoffs)
            .ok_or_else(|| locate(player.whole.error(MIXED_FORMS_MESSAGE)))
    })?;
    PayoffFields::default().store(&defaults, 0, &mut builder.defaults);
    edges.for_each_parsed(
        "a list of edges",
        |text| parse_numeric_edge(text, &ids),
        |edge| parse_edge(edge, &ids),
        |([a, b], weight)| {
            if let Some((edge, weight)) =
                builder.add_edge((a, b), Direction::declared(directed))?.zip(weight)
            {
                let index = builder.attributes.positional_weight();
                let attribute = &mut builder.attributes.all[index];
                attribute.value_count += 1;
                attribute.store(edge, || attributes::Value::Number(weight.into()));
            }
            Ok(())
        },
    )?;
    (builder.ids, builder.is_directed_game) = (ids.into_names(), directed);
    Ok(builder)
}

/// Each version is a superset of the one before, so all supported versions are parsed alike.
fn check_version(value: Value) -> Result<()> {
    match parse_number(value) {
        Ok(version) if version > GAME_FILE_VERSION.into() => Err(value.error(format_args!(
            "the file has version {version}, and this bnpg reads up to version \
             {GAME_FILE_VERSION}; install a newer bnpg"
        ))),
        Ok(version) if (1..=GAME_FILE_VERSION).any(|known| version == known.into()) => Ok(()),
        _ => Err(value.expected_error("the version, 1, 2 or 3,")),
    }
}

#[inline]
fn parse_id(value: Value<'_>) -> Result<Cow<'_, str>> {
    match value.is_string() || value.is_integer() {
        true => value.text(),
        false => Err(value.expected_error("an id, a string or an integer,")),
    }
}

#[inline]
fn parse_number(value: Value) -> Result<Number> {
    value.text()?.parse().map_err(|error| value.locate(error))
}

type Edge = ([u32; 2], Option<Number>);

/// Fast path for an edge between two known players with small numeric ids.
#[inline]
fn parse_numeric_edge(text: &[u8], ids: &IdInterner) -> Option<(Edge, usize)> {
    let ([a, b], length) = split::parse_integer_pair(text)?;
    Some((([ids.find_small(a)?, ids.find_small(b)?], None), length))
}

fn parse_edge(edge: Value, ids: &IdInterner) -> Result<Edge> {
    const EXPECTED: &str = "an edge, a list of two ids and perhaps a weight,";
    let (mut ends, mut count, mut weight) = ([0; 2], 0, None);
    edge.for_each(EXPECTED, |end| {
        if count == 2 && weight.is_none() {
            weight = Some(parse_number(end)?);
            return Ok(());
        }
        let slot = ends.get_mut(count).ok_or_else(|| edge.expected_error(EXPECTED))?;
        let name = parse_id(end)?;
        *slot = ids.find(&name).ok_or_else(|| {
            let name = quoted(&name);
            end.error(format_args!(
                "unknown player {name}; add it to \"players\", or correct the edge"
            ))
        })?;
        count += 1;
        Ok(())
    })?;
    if count == 2 { Ok((ends, weight)) } else { Err(edge.expected_error(EXPECTED)) }
}

/// The payoffs of one player, or the defaults.
#[derive(Default)]
struct PayoffFields {
    cost: Option<Number>,
    g: Option<Benefit>,
    abstain: Option<Benefit>,
    invest: Option<Benefit>,
    own_weight: Option<Number>,
}

impl PayoffFields {
    /// Stores these fields, or else the `defaults`, as the payoffs of `player`. Returns `None` if
    /// they mix the two forms.
    fn store(self, defaults: &Self, player: usize, payoffs: &mut Payoffs) -> Option<()> {
        match if self.forms() == [false; 2] { defaults.forms() } else { self.forms() } {
            [true, true] => return None,
            [_, true] => {
                payoffs.abstain.set(player, Ok(self.abstain.or_else(|| defaults.abstain.clone())));
                payoffs.invest.set(player, Ok(self.invest.or_else(|| defaults.invest.clone())));
            }
            [_, false] => {
                payoffs.costs.set(player, Ok(self.cost.or_else(|| defaults.cost.clone())));
                payoffs.benefits.set(player, Ok(self.g.or_else(|| defaults.g.clone())));
                payoffs.own_weights.set(player, Ok(defaults.own_weight.clone()));
            }
        }
        payoffs.own_weights.set(player, Ok(self.own_weight));
        Some(())
    }

    /// Whether there is a cost or a benefit, and whether there is a payoff by action.
    fn forms(&self) -> [bool; 2] {
        [self.cost.is_some() || self.g.is_some(), self.abstain.is_some() || self.invest.is_some()]
    }
}

/// Caches parsed families, and reuses one buffer for all tables.
struct PayoffParser<'a> {
    families: FxHashMap<&'a str, Benefit>,
    entries: Vec<Number>,
}

impl<'a> PayoffParser<'a> {
    fn payoffs(
        &mut self,
        [cost, g, abstain, invest, own_weight]: [Option<Value<'a>>; 5],
    ) -> Result<PayoffFields> {
        let mut table = |value: Option<Value<'a>>| value.map(|value| self.read(value)).transpose();
        Ok(PayoffFields {
            cost: cost.map(parse_number).transpose()?,
            g: table(g)?,
            abstain: table(abstain)?,
            invest: table(invest)?,
            own_weight: own_weight.map(parse_number).transpose()?,
        })
    }

    fn read(&mut self, table: Value<'a>) -> Result<Benefit> {
        if !table.is_string() {
            let expected = "a list of numbers or the name of a family";
            table.for_each_parsed(expected, Number::leading_decimal, parse_number, |entry| {
                self.entries.push(entry);
                Ok(())
            })?;
            return Ok(Benefit::table(self.entries.drain(..)));
        }
        if let Some(known) = self.families.get(table.raw) {
            return Ok(known.clone());
        }
        let family: Benefit = table.text()?.parse().map_err(|error| table.locate(error))?;
        self.families.insert(table.raw, family.clone());
        Ok(family)
    }
}
