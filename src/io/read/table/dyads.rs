//! Lists that have a row for nearly every pair of players, and a column that says which are edges.

use crate::io::read::graph::attributes::{Attribute, BLANK_CODE, Kind};
use crate::io::read::graph::{Edge, GraphBuilder, label_components};
use crate::io::read::text::messages::{ambiguity_error, hint};
use crate::io::read::text::names::{GROUPS, matches_any, normalize_name};
use crate::runtime::error::{Result, quoted};
use crate::runtime::message::Setting;
use rustc_hash::FxHashSet;

/// A list with this share of the possible pairs, in percent, is taken for a list of all pairs.
const MIN_PERCENT: usize = 80;
/// Stars and triangles have all their pairs anyway, so each column must have this many players.
const MIN_SIDE: usize = 3;

/// Rejects a list of all pairs with a column that has zeros, gaps or just two values.
pub fn check(builder: &GraphBuilder) -> Result<()> {
    let (settings, row_count) = (builder.settings, builder.edges.len());
    let has_missing_values = |column: &Attribute| column.value_count < row_count;
    let columns = builder.attributes.all.iter().filter(|column| {
        let is_marker = column.distinct.len() == 2
            || has_missing_values(column) && (column.is_numeric() || column.distinct.len() == 1);
        column.kind != Kind::Metadata
            && !matches_any(&column.name, GROUPS)
            && (is_marker || column.zeros.0 > 0)
    });
    let (with_zeros, mut others): (Vec<_>, Vec<_>) = columns.partition(|column| column.zeros.0 > 0);
    let is_undecided =
        !settings.uses_weights() && !settings.unweighted && with_zeros.len() + others.len() > 0;
    let Some(max_rows) = is_undecided.then(|| count_ordered_pairs(builder)).flatten() else {
        return Ok(());
    };
    // An event log also covers every pair eventually, but with repeats.
    others.retain(|_| row_count <= max_rows);
    let threshold = |column: &Attribute| {
        vec![
            Setting::Weight.with_text(&column.key),
            Setting::MinWeight.with_number(&column.keep_threshold()),
        ]
    };
    let to_hint = |column: &&Attribute| {
        hint(threshold(column), format!("0 in {} means no edge", quoted(&column.name)))
    };
    let mut hints = Vec::from_iter(with_zeros.iter().map(to_hint));
    if let [one, two] = with_zeros[..] {
        let options = vec![
            Setting::Weight.with_text(&format!("{},{}", one.key, two.key)),
            Setting::Repeats.with_text("sum"),
            Setting::MinWeight.with_number(&one.keep_threshold().min(two.keep_threshold())),
        ];
        let condition = format!(
            "{} and {} weigh the two directions of an edge",
            quoted(&one.name),
            quoted(&two.name)
        );
        // `gifts_AB` and `gifts_BA` have the same letters.
        let [one, two] =
            [one, two].map(|column| FxHashSet::from_iter(normalize_name(&column.name).chars()));
        hints.insert(if one == two { 0 } else { 2 }, (options, condition));
    }
    for column in others {
        let (name, mut values) = (quoted(&column.name), column.distinct.clone());
        if has_missing_values(column) && column.is_numeric() {
            let options =
                [threshold(column), settings.missing_option([BLANK_CODE]).into()].concat();
            hints.push(hint(options, format!("a gap in {name} means no edge")));
            continue;
        }
        // Edges are rarer than other pairs.
        values.sort_by_key(|(_, count)| *count);
        for (value, _) in values {
            let option = Setting::Weight.with_text(&format!("{}={value}", column.key));
            hints.push(hint(option, format!("{} in {name} marks an edge", quoted(&value))));
        }
    }
    hints.extend((!hints.is_empty()).then(|| hint(Setting::Unweighted, "every row is an edge")));
    if hints.is_empty() {
        Ok(())
    } else {
        Err(ambiguity_error("nearly every pair is listed", hints))
    }
}

/// The number of ordered pairs that the components could have, if they have nearly all unordered ones.
fn count_ordered_pairs(builder: &GraphBuilder) -> Option<usize> {
    let (mut sides, pairs) =
        (vec![[0; 2]; builder.ids.len()], builder.edges.iter().map(Edge::pair));
    for edge in &builder.edges {
        (sides[edge.from as usize][0], sides[edge.to as usize][1]) = (1, 1);
    }
    // By component: how many players stand in the first column, in the second, and in both.
    let mut sizes = vec![[0; 3]; sides.len()];
    for (&[from, to], label) in sides.iter().zip(label_components(sides.len(), pairs.clone())) {
        let size = &mut sizes[label as usize];
        *size = [size[0] + from, size[1] + to, size[2] + from * to];
    }
    let pair_count: usize =
        sizes.iter().map(|[from, to, both]| from * to - both * (both + 1) / 2).sum();
    let is_nearly_all = |count: usize| 100 * count >= MIN_PERCENT * pair_count;
    let is_large = sizes
        .iter()
        .any(|&[from, to, both]| from.min(to) >= MIN_SIDE && from + to - both > MIN_SIDE);
    let has_all =
        is_large && is_nearly_all(pairs.len()) && is_nearly_all(FxHashSet::from_iter(pairs).len());
    has_all.then(|| sizes.iter().map(|[from, to, _]| from * to).sum())
}
