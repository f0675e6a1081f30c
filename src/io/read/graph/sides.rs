//! Ids that are unique only within a side or group: person 1 and event 1 are two players, as are
//! pupil 1 of class A and pupil 1 of class B.

use super::GraphBuilder;
use crate::io::read::sheet::Row;
use crate::io::read::text::words::strip_zero_fraction;
use crate::runtime::error::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

const SIDES: [&str; 2] = ["left:", "right:"];

/// The id of a player on `side` 0 or 1.
pub fn with_side_prefix(side: usize, id: &str) -> String {
    [SIDES[side], id].concat()
}

/// `id`, prefixed with the group in `column` of `row` if there is such a column.
#[inline]
pub fn with_group_prefix<'a>(
    row: &Row,
    column: Option<usize>,
    id: &'a str,
) -> Result<Cow<'a, str>> {
    match column.map(|column| row.cell(column)) {
        None => Ok(id.into()),
        Some("") => Err(row.error("this row has no group; fill it in")),
        Some(group) => {
            Ok(format!("{}:{}", strip_zero_fraction(group), strip_zero_fraction(id)).into())
        }
    }
}

/// The ids of as many players on each side as `sizes` says, each side counted from 1.
pub fn numbered_ids(sizes: [usize; 2], builder: &GraphBuilder) -> Result<Vec<String>> {
    builder.check_size(sizes[0].saturating_add(sizes[1]))?;
    let side = |side: usize| {
        (1..=sizes[side]).map(move |number| with_side_prefix(side, &number.to_string()))
    };
    Ok(side(0).chain(side(1)).collect())
}

/// Adds the isolated players that a header declares, if all ids are within its `sizes`.
pub fn add_declared_players(sizes: [usize; 2], builder: &mut GraphBuilder) -> Result<()> {
    let all = numbered_ids(sizes, builder)?;
    let indices: FxHashMap<_, _> = all.iter().zip(0..).collect();
    if let Some(players) =
        builder.ids.iter().map(|id| indices.get(id).copied()).collect::<Option<Vec<_>>>()
    {
        builder.renumber(&players);
        builder.ids = all;
    }
    Ok(())
}

/// Removes the side prefix from `ids`, unless some id occurs on both sides.
pub fn strip_prefixes(ids: &mut [String]) {
    let start = |id: &str| id.find(':').map_or(0, |colon| colon + 1);
    let mut seen = FxHashSet::default();
    if ids.iter().all(|id| seen.insert(&id[start(id)..])) {
        ids.iter_mut().for_each(|id| id.replace_range(..start(id), ""));
    }
}
