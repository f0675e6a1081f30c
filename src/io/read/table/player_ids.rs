//! Validates, merges and orders the ids of a list.

use super::ends::ListLayout;
use crate::game::Number;
use crate::io::read::graph::GraphBuilder;
use crate::io::read::settings::{Format, SimilarIds};
use crate::io::read::text::messages::{
    ambiguity_error, columns_option, format_list, hint, no_codes_hint,
};
use crate::io::read::text::numbers::{MAX_EXACT_INTEGER, is_numeric};
use crate::io::read::text::words::{is_missing, parts, strip_zero_fraction};
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::Setting;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;
use unicode_normalization::UnicodeNormalization;

/// More negative ids than this, or more words among numbers, are players and no codes.
const MAX_CODES: usize = 2;

/// Rejects ids that look like a missing-value code, and a cell that looks like a list of players.
pub fn check(builder: &GraphBuilder, layout: &ListLayout, has_header: bool) -> Result<()> {
    let (settings, ids) = (builder.settings, &builder.ids);
    let is_python_list = |id: &str| id.starts_with("['") || id == "[]";
    let mut lists = ids
        .iter()
        .filter(|id| {
            settings.columns.is_none() && (is_python_list(id) || parts(id).nth(1).is_some())
        })
        .peekable();
    let players =
        FxHashSet::from_iter(lists.peek().into_iter().flat_map(|_| ids).map(String::as_str));
    if let Some(list) = lists.find(|id| {
        layout.format == Format::Edges
            && (is_python_list(id) || parts(id).any(|part| players.contains(part)))
    }) {
        let hints = [
            hint(Setting::InputFormat.with_text("adjlist"), "such a cell lists several neighbours"),
            hint(columns_option(&layout.columns), "it is one name"),
        ];
        return Err(ambiguity_error(format!("{} may be a list of players", quoted(list)), hints));
    }
    if let Some(id) = ids.iter().find(|id| is_rounded(id)) {
        return Err(Error::input(format!(
            "the id {} is a rounded number, and may stand for several players; store the ids as text",
            quoted(id)
        )));
    }
    if settings.has_no_other_codes() || layout.format == Format::Sif {
        return Ok(());
    }
    let is_pairs = layout.format == Format::Edges && layout.columns.len() == 2;
    let has_prefixes = settings.group_by.is_some() || settings.two_mode;
    let own_ids = ids.iter().map(|id| id.rsplit(':').next().filter(|_| has_prefixes).unwrap_or(id));
    let mut is_source = vec![false; ids.len()];
    builder.edges.iter().for_each(|edge| is_source[edge.from as usize] = true);
    let sources = own_ids.clone().zip(&is_source).filter(|(_, is_source)| **is_source);
    let max_length = sources.map(|(id, _)| id.len()).fold(2, usize::max);
    let count_distinct = |matches: &dyn Fn(&str) -> bool| {
        FxHashSet::from_iter(own_ids.clone().filter(|id| matches(id)).take(1000)).len()
    };
    let (word_count, negative_count) =
        (count_distinct(&|id| !is_numeric(id)), count_distinct(&|id| id.starts_with('-')));
    let is_code = |id: &str, is_source: bool| {
        let is_survey_code = matches!(id, "0" | "none")
            || id.len() >= max_length && id.bytes().all(|digit| digit == b'9');
        // A separator line under a header, or the subtotals of a pivot table.
        let is_layout = id.len() > 2 && id.bytes().all(|byte| b"-=:".contains(&byte))
            || !is_source && matches!(id, "Total" | "Subtotal");
        is_missing(id)
            || is_layout
            || matches!(id, "." | "-" | "?" | "n/a" | "#REF!" | "#VALUE!" | "#DIV/0!" | "#NAME?")
            || !is_numeric(id) && word_count <= MAX_CODES && ids.len() >= 3 * word_count
            || !is_source
                && id.starts_with('-')
                && (!is_pairs || is_numeric(id) && negative_count <= MAX_CODES)
            || !is_source && !is_pairs && has_header && is_survey_code
    };
    let codes = own_ids.clone().zip(&is_source).filter(|&(id, &is_source)| is_code(id, is_source));
    let codes = std::collections::BTreeSet::from_iter(codes.map(|(id, _)| id));
    if codes.is_empty() {
        return Ok(());
    }
    let hints = [
        hint(settings.missing_option(codes.iter().copied()), "that stands for nobody"),
        no_codes_hint(settings),
    ];
    Err(ambiguity_error(format!("{} may be a code for a missing id", format_list(codes)), hints))
}

/// Merges the spellings of one player. Integer ids are sorted, and names keep their order.
pub fn normalize(builder: &mut GraphBuilder) -> Result<()> {
    let Some(values) = builder.ids.iter().map(|id| parse_integer(id)).collect::<Option<Vec<_>>>()
    else {
        let keys = Vec::from_iter(builder.ids.iter().map(|id| to_similarity_key(id)));
        return merge_similar(builder, keys);
    };
    let mut order = Vec::from_iter(values.into_iter().zip(0..));
    order.sort_unstable();
    let (mut ids, mut players) = (std::mem::take(&mut builder.ids), vec![0; order.len()]);
    let mut keys = Vec::new();
    for same in order.chunk_by(|first, second| first.0 == second.0) {
        let start = builder.ids.len();
        for &(value, old) in same {
            let id =
                if is_float(&ids[old]) { value.to_string() } else { std::mem::take(&mut ids[old]) };
            let player = (start..builder.ids.len()).find(|&player| builder.ids[player] == id);
            players[old] = player.unwrap_or(builder.ids.len()) as u32;
            keys.extend(player.is_none().then_some(value));
            builder.ids.extend(player.is_none().then_some(id));
        }
    }
    builder.renumber(&players);
    if keys.windows(2).any(|pair| pair[0] == pair[1]) {
        merge_similar(builder, keys)
    } else {
        Ok(())
    }
}

/// Applies the rule for similar ids to the players with equal `keys`.
fn merge_similar<Key: Hash + Eq>(builder: &mut GraphBuilder, keys: Vec<Key>) -> Result<()> {
    let rule = builder.settings.similar_ids;
    if rule == Some(SimilarIds::Distinct) {
        return Ok(());
    }
    let (mut by_key, mut players) = (FxHashMap::default(), Vec::with_capacity(keys.len()));
    for (key, id) in keys.into_iter().zip(std::mem::take(&mut builder.ids)) {
        let player = *by_key.entry(key).or_insert(builder.ids.len());
        if player == builder.ids.len() {
            builder.ids.push(id);
        } else if rule.is_none() {
            let hints = [
                hint(Setting::SimilarIds.with_text("merge"), "such ids are one player"),
                hint(Setting::SimilarIds.with_text("distinct"), "they are different players"),
            ];
            let [first, second] = [&builder.ids[player], &id].map(|id| quoted(id));
            let cause = format!("the ids {first} and {second} are nearly the same");
            return Err(ambiguity_error(cause, hints));
        }
        players.push(player as u32);
    }
    builder.notes.add_count("ids", players.len() - builder.ids.len(), "merged # similar id(s)");
    builder.renumber(&players);
    Ok(())
}

/// A key that is equal for ids that differ only in case, width, spaces or full stops, or as 7, 07
/// and 7.0 do. Ids of one or two characters, such as `a` and `A`, keep their case.
fn to_similarity_key(id: &str) -> String {
    if is_numeric(id) {
        return format!(" {}", strip_zero_fraction(id).trim_start_matches('0'));
    }
    let folded: String = match id.is_ascii() {
        true if id.len() <= 2 => return id.into(),
        true => id.to_ascii_lowercase(),
        false => id.nfkc().flat_map(char::to_lowercase).collect(),
    };
    // Between digits, as in 10.1.12 and 10.11.2, they separate numbers.
    if folded.contains(char::is_numeric) {
        folded.trim_end_matches('.').into()
    } else {
        folded.replace([' ', '.'], "")
    }
}

/// numpy and pandas may write 7 as 7.0, R writes 100000 as 1e+05, and readr 3000 as 3e3.
fn is_float(id: &str) -> bool {
    id.contains(['.', 'e', 'E'])
}

/// Whether `id` has lost digits, as a double beyond 2^53 has, and Excel's `1.23457E+11`.
fn is_rounded(id: &str) -> bool {
    let is_printed = id.contains('.') || id.contains("e+");
    id.starts_with(|letter: char| letter.is_ascii_digit())
        && (is_printed || id.contains("E+"))
        && id.parse::<f64>().is_ok_and(|value| value >= MAX_EXACT_INTEGER || id.contains("E+1"))
}

/// The value of an id that is a whole number, exactly.
fn parse_integer(id: &str) -> Option<i128> {
    id.parse()
        .ok()
        .or_else(|| is_float(id).then(|| id.parse::<Number>().ok())??.to_string().parse().ok())
}
