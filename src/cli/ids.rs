//! Lists of players' ids, as they are typed in an option and printed in text.
//!
//! Commas separate ids and spaces around them are dropped. An id in double quotes is taken as it
//! stands, with `""` for a quote, as in CSV. Accents match however they are composed. An id
//! may also be given as the output escapes it.

use crate::game::Network;
use crate::io::read::normalize_unicode;
use crate::io::write::escape_control;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::message;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// The players that the values of `option` name.
pub(super) fn find_players(
    option: &str,
    lists: &[String],
    network: &Network,
) -> Result<Vec<usize>> {
    let find = || {
        let mut ids = Vec::new();
        for list in lists {
            ids.extend(split(list)?);
        }
        if ids.len() > 2 && ids.iter().all(|id| id == "0" || id == "1") {
            return Err(Error::input("this looks like a 0 or 1 for each player; give their ids"));
        }
        let given_ids = || ids.iter().map(String::as_str);
        network
            .find(given_ids())
            .or_else(|_| network.find(normalize_ids(given_ids(), network)))
            .map_err(|error| {
                match lists.iter().any(|list| list.contains(',') && network.find([&**list]).is_ok())
                {
                    true => Error::input(message!("{}; {}", error, QUOTING_HINT)),
                    false => error,
                }
            })
    };
    find().map_err(|error| error.at(option))
}

/// `ids` as the network spells them, where they differ only in how their accents are composed,
/// in escaped control characters, or in the leading apostrophe of a CSV cell.
fn normalize_ids<'a>(ids: impl Iterator<Item = &'a str>, network: &'a Network) -> Vec<&'a str> {
    let network_ids = || (0..network.players()).map(|player| network.id(player));
    let mut spellings: FxHashMap<_, _> =
        network_ids().map(|id| (normalize_unicode(id), id)).collect();
    spellings.extend(network_ids().map(|id| (escape_control(id), id)));
    spellings.extend(network_ids().map(|id| (id.into(), id)));
    let find_id =
        |id: &'a str| spellings.get(id).or_else(|| spellings.get(&normalize_unicode(id))).copied();
    ids.map(|id| find_id(id).or_else(|| find_id(id.strip_prefix('\'')?)).unwrap_or(id)).collect()
}

const QUOTING_HINT: &str = r#"an id that holds a comma goes in double quotes, as in '"Lee, A",b'"#;

fn split(list: &str) -> Result<Vec<String>> {
    let mut ids = Vec::new();
    let mut rest = list.trim_start();
    while !rest.is_empty() {
        let after = match rest.strip_prefix('"') {
            Some(inside) => {
                let (id, after) = unquote(inside).ok_or_else(|| {
                    Error::input(format!("a quote is out of place; {QUOTING_HINT}"))
                })?;
                ids.push(id);
                after
            }
            None => {
                let (id, after) = rest.split_once(',').unwrap_or((rest, ""));
                ids.extend((!id.is_empty()).then(|| id.trim_end().to_owned()));
                after
            }
        };
        rest = after.trim_start();
    }
    Ok(ids)
}

/// The id that ends at the closing quote, and what follows the comma after it.
fn unquote(mut rest: &str) -> Option<(String, &str)> {
    let mut id = String::new();
    loop {
        let (part, after) = rest.split_once('"')?;
        id += part;
        match after.strip_prefix('"') {
            Some(more) => rest = more,
            None if after.trim_start().is_empty() => return Some((id, "")),
            None => return Some((id, after.trim_start().strip_prefix(',')?)),
        }
        id.push('"');
    }
}

/// The ids of the players who invest in `profile`.
pub(super) fn investors<'a>(
    network: &'a Network,
    profile: &'a [bool],
) -> impl Iterator<Item = &'a str> {
    (0..profile.len()).filter(|&player| profile[player]).map(|player| network.id(player))
}

/// `ids` as one list, in the syntax that the options parse.
pub(super) fn join<'a>(ids: impl Iterator<Item = &'a str>) -> String {
    ids.map(quote).collect::<Vec<_>>().join(", ")
}

/// `id`, quoted if a list needs that.
pub(super) fn quote(id: &str) -> Cow<'_, str> {
    match id.is_empty() || id.contains([',', '"']) || id.trim() != id {
        true => format!("\"{}\"", id.replace('"', "\"\"")).into(),
        false => id.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spaces_around_an_id_are_dropped_and_those_inside_stay() {
        assert_eq!(split(" a , Mary Fell,,7,").unwrap(), ["a", "Mary Fell", "7"]);
        assert!(split("").unwrap().is_empty());
    }

    #[test]
    fn any_id_round_trips_through_quoting() {
        let ids = ["Lee, A", " padded ", "", "5\" disk", "\"", "plain"];
        assert_eq!(split(&join(ids.into_iter())).unwrap(), ids);
    }

    #[test]
    fn a_stray_quote_is_rejected() {
        assert!(split("\"a,b").is_err());
        assert!(split("\"a\"b").is_err());
    }
}
