//! A player's payoffs from named values: node attributes, or the cells of a table.

use super::player_values::Payoffs;
use crate::game::{Benefit, Number};
use crate::io::read::text::numbers::{Literal, is_numeric, parse_number_literal};
use crate::io::read::text::roles::{Role, Table};
use crate::io::read::text::words::is_missing;
use crate::runtime::error::{Error, Result, quoted};

impl Payoffs {
    /// Stores the payoffs that `values` give `player`, skipping blank and missing ones.
    /// `expects_action` means that the options give the payoff of one action, and this source must
    /// give the other.
    pub fn set_from_values<'a>(
        &mut self,
        player: usize,
        values: impl Iterator<Item = (Role, &'a str)>,
        expects_action: bool,
        locate: impl Fn(Error) -> Error,
    ) {
        // NaN may be the result of a calculation gone wrong, and so stays an error.
        let is_given = |text: &str| !is_missing(text) || text.eq_ignore_ascii_case("nan");
        let values = values.map(|(role, text)| (role, text.trim()));
        let mut values: Vec<_> =
            values.filter(|entry| !entry.1.is_empty() && is_given(entry.1)).collect();
        for (_, weight) in values.extract_if(.., |entry| entry.0 == Role::OwnWeight) {
            let weight =
                parse_number_literal(weight).map_err(|error| locate(error.at("own_weight")));
            self.own_weights.set(player, weight.map(Some));
        }
        if values.is_empty() {
            return;
        }
        values.sort_by_key(|&(role, _)| role);
        let values_for = |table| {
            values.iter().copied().filter(|entry| entry.0.table() == table).collect::<Vec<_>>()
        };
        let (costs, mut benefits) = (values_for(None), values_for(Some(Table::Benefit)));
        let is_green = |entry: &(Role, &str)| entry.0 == Role::G && is_numeric(entry.1);
        if benefits.iter().filter(|entry| is_green(entry)).count() == 1 {
            benefits.retain(|entry| !is_green(entry));
        }
        let cost = match costs[..] {
            [] => Ok(None),
            [(_, cost)] => parse_number_literal(cost).map(Some).map_err(|error| error.at("cost")),
            _ => Err(Error::input("the cost is given twice; keep one")),
        };
        self.costs.set(player, cost.map_err(&locate));
        self.benefits.set(player, parse_table(Table::Benefit, &benefits).map_err(&locate));

        // A single number or Boolean may be the player's observed action. It is a payoff only if
        // both actions have one, and there is no cost or benefit.
        let [abstain, invest] =
            [Table::Abstain, Table::Invest].map(|table| values_for(Some(table)));
        let has_others = !costs.is_empty() || !benefits.is_empty();
        let is_observation = |entries: &[(Role, &str)]| match entries {
            [(Role::Whole(_), text)] => Literal::parse_or_boolean(text).is_ok(),
            _ => entries.is_empty(),
        };
        if is_observation(&abstain)
            && is_observation(&invest)
            && (has_others
                || abstain.len() != invest.len() && !expects_action
                || abstain.len() + invest.len() == 0)
        {
            return;
        }
        let action = |kind, values| match has_others {
            true => Err(locate(Error::input(MIXED_FORMS_MESSAGE))),
            false => parse_table(kind, values).map_err(|error| locate(error.at(Table::key(kind)))),
        };
        self.abstain.set(player, action(Table::Abstain, &abstain));
        self.invest.set(player, action(Table::Invest, &invest));
    }
}

pub const MIXED_FORMS_MESSAGE: &str =
    "abstain and invest replace the cost and the benefit; keep one pair";

/// Parses a payoff from `values`, which are sorted by role.
fn parse_table(kind: Table, values: &[(Role, &str)]) -> Result<Option<Benefit>> {
    let (key, mut texts) = (kind.key(), values.iter().map(|&(_, text)| text));
    let list = |entries: &mut dyn Iterator<Item = &str>| {
        let entry = |(k, text)| {
            parse_number_literal(text).map_err(|error| error.at(format_args!("{key}{k}")))
        };
        entries.enumerate().map(entry).collect::<Result<Vec<Number>>>().map(Benefit::table)
    };
    let table = match values {
        [] => return Ok(None),
        [(Role::Entry(..), _), ..] => {
            if let Some((k, _)) =
                (0..).zip(values).find(|(k, entry)| entry.0 != Role::Entry(kind, *k))
            {
                return Err(Error::input(format!(
                    "{key}{k} is missing; give {key}0, {key}1, ... once each, with no gap"
                )));
            }
            list(&mut texts)
        }
        [(_, text)] => match text.strip_prefix('[').and_then(|list| list.strip_suffix(']')) {
            Some(inside) => {
                list(&mut inside.split(',').map(|item| item.trim().trim_matches(['"', '\''])))
            }
            None if kind == Table::Benefit => text.parse(),
            None => parse_action_payoff(text),
        },
        // GML writes a list by repeating its key.
        [(first, text), .., (last, _)] if first == last && text.parse::<Number>().is_ok() => {
            list(&mut texts)
        }
        [(_, text), ..] => {
            Err(Error::input(format!("{} is one of two benefits; keep one", quoted(text))))
        }
    };
    table.map(Some)
}

/// Parses a family, or one number as a constant payoff.
pub fn parse_action_payoff(text: &str) -> Result<Benefit> {
    parse_number_literal(text)
        .map_or_else(|_| text.parse(), |number| format!("steps:{number}").parse())
}
