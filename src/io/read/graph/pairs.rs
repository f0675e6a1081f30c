//! The rules for the edges of one pair of players: directions, repeats, the threshold and rounding.

use super::weights::Weights;
use super::{Direction, Edge, EdgeList, GraphBuilder};
use crate::game::Number;
use crate::io::read::settings::{Repeats, Settings};
use crate::io::read::text::messages::{ambiguity_error, format_count, hint};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::Setting;

/// Weights whose difference is below this share of their size differ by a rounding error.
const ROUNDING_TOLERANCE: f64 = 1e-9;

/// The endpoints, whether the edge is reversed relative to them, and its index. The endpoints are
/// sorted unless directions are kept.
type Row = ((u32, u32), bool, u32);

/// Applies the rules for directions and repeated edges, and returns the final edge list.
pub fn simplify(builder: &mut GraphBuilder, weights: Weights) -> Result<EdgeList> {
    let (settings, edges) = (builder.settings, &builder.edges);
    let is_directed = settings.directed || builder.is_directed_game && !settings.undirected;
    let entries = edges.iter().filter(|edge| edge.direction == Direction::MatrixEntry);
    let is_triangle = entries.clone().all(|edge| edge.from < edge.to)
        || entries.clone().all(|edge| edge.from > edge.to);
    let is_arc = |edge: &Edge| {
        edge.direction == Direction::Forward
            || edge.direction == Direction::MatrixEntry && !is_triangle
    };
    let (has_arcs, is_mutual) =
        (edges.iter().any(is_arc), edges.iter().all(|edge| edge.direction == Direction::Both));
    let has_directions = is_directed && !is_mutual;
    let is_present = |index: usize| weights.values.get(index).is_none_or(Option::is_some);
    let mut rows = Vec::with_capacity(edges.len());
    // Merged ids may have made loops.
    for (edge, index) in edges.iter().zip(0..).filter(|(edge, _)| edge.from != edge.to) {
        let (ends, is_reversed) = if has_directions {
            ((edge.from, edge.to), false)
        } else {
            (edge.pair(), edge.from > edge.to)
        };
        rows.push((ends, is_reversed, index));
        if has_directions && edge.direction == Direction::Both {
            rows.push(((edge.to, edge.from), false, index));
        }
    }
    if weights.are_used || has_arcs && !is_directed {
        rows.sort_unstable();
    }
    let one_way = rows
        .chunk_by(|first, second| first.0 == second.0)
        .filter(|_| has_arcs && !is_directed)
        .filter_map(|rows| {
            let mut present = rows.iter().filter(|row| is_present(row.2 as usize));
            let first = present.clone().next()?;
            present
                .all(|row| row.1 == first.1 && is_arc(&edges[row.2 as usize]))
                .then_some(first.2 as usize)
        });
    let one_way_count = one_way.clone().count();
    if let Some(edge) = one_way.min().filter(|_| !settings.undirected) {
        let hints = [
            hint(Setting::Directed, "an investment counts only along its edges"),
            hint(Setting::Undirected, "every edge counts both ways"),
        ];
        let cause =
            format!("has none back ({} in all)", format_count(one_way_count, "one-way edge"));
        return Err(builder.edge_error(edge, ambiguity_error(cause, hints)));
    }
    let missing_count = weights.values.iter().filter(|weight| weight.is_none()).count();
    builder.notes.add_count("loops", builder.loop_count, "dropped # loop(s)");
    builder.notes.add_count("missing", missing_count, "dropped # edge(s) with a missing weight");
    builder.notes.add_count("directions", one_way_count, "made # one-way edge(s) mutual");
    let merge_kind =
        if has_arcs && !is_directed || weights.are_used { "merged" } else { "repeats" };
    let mut list = EdgeList {
        ends: Vec::new(),
        weights: weights.are_kept.then(Vec::new),
        is_directed,
        merge_kind,
    };
    match weights.are_used {
        true => {
            merge_rows(builder, &rows, &weights.values, !is_triangle && !is_directed, &mut list)?
        }
        false => {
            list.ends.extend(rows.iter().filter(|row| is_present(row.2 as usize)).map(|row| row.0))
        }
    }
    if is_directed && is_mutual {
        let text = "no edge has a direction, so each runs both ways";
        builder.notes.add("directions", list.ends.len(), text);
        list.ends.extend(Vec::from_iter(list.ends.iter().map(|&(from, to)| (to, from))));
        list.weights.iter_mut().for_each(|weights| weights.extend_from_within(..));
    }
    builder.edges = Vec::new();
    Ok(list)
}

/// Adds one weight to `list` for each pair of the sorted `rows`, unless it is below the threshold
/// or 0. If `has_zeros`, a pair listed in one direction has a zero matrix entry in the other.
fn merge_rows(
    builder: &mut GraphBuilder,
    rows: &[Row],
    weights: &[Option<Number>],
    has_zeros: bool,
    list: &mut EdgeList,
) -> Result<()> {
    let (settings, threshold) = (builder.settings, builder.settings.weight_threshold());
    let groups = rows.chunk_by(|first, second| first.0 == second.0);
    let groups = groups.map(|group| (group, group.split_at(group.partition_point(|row| !row.1))));
    let are_equal =
        |one: &Number, two: &Number| one == two || round(one, settings) == round(two, settings);
    // A list that has every pair in both directions with one weight has each edge twice.
    let is_symmetric = settings.repeats.is_some_and(|rule| {
        groups.clone().all(|(_, (forward, backward))| {
            let pair = combine(forward, weights, rule, 0).zip(combine(backward, weights, rule, 0));
            !forward.is_empty()
                && !backward.is_empty()
                && pair.is_none_or(|(one, two)| are_equal(&one, &two))
        })
    });
    let [mut merged_count, mut below_threshold_count, mut rounded_count, mut zero_count] = [0; 4];
    for (group, (forward, backward)) in groups {
        let present = group.iter().filter_map(|row| Some((row, weights[row.2 as usize].as_ref()?)));
        let weight = match settings.repeats {
            Some(rule) if is_symmetric => {
                combine(forward, weights, rule, 0).max(combine(backward, weights, rule, 0))
            }
            Some(rule) => {
                let is_one_way = forward.is_empty() || backward.is_empty();
                combine(group, weights, rule, usize::from(has_zeros && is_one_way))
            }
            None => {
                for (one, two) in present.clone().zip(present.clone().skip(1)) {
                    if one.0.1 == two.0.1 && !builder.attributes.is_game || !are_equal(one.1, two.1)
                    {
                        return Err(repeat_error(builder, one, two));
                    }
                }
                present.map(|(_, weight)| weight).max().cloned()
            }
        };
        let Some(weight) = weight else { continue };
        let (rounded, is_below_threshold) =
            (round(&weight, settings), Some(&weight) < threshold.as_ref());
        let is_zero = !is_below_threshold && list.weights.is_some() && rounded == 0.into();
        merged_count += group.len() - 1;
        below_threshold_count += usize::from(is_below_threshold);
        rounded_count += usize::from(!is_below_threshold && rounded != weight);
        zero_count += usize::from(is_zero);
        if !is_below_threshold && !is_zero {
            list.ends.push(group[0].0);
            list.weights.iter_mut().for_each(|weights| weights.push(rounded.clone()));
        }
    }
    let notes = &mut builder.notes;
    if !builder.is_matrix || settings.repeats.is_some() {
        notes.add_count("merged", merged_count, "merged # repeated edge(s)");
    }
    notes.add_count("light", below_threshold_count, "dropped # edge(s) below the least weight");
    notes.add_count("rounded", rounded_count, "rounded # weight(s)");
    notes.add_count("zeros", zero_count, "dropped # edge(s) of weight 0");
    Ok(())
}

/// Combines the weights of `rows` and `zero_count` zeros by `rule`. `None` if all are missing.
fn combine(
    rows: &[Row],
    weights: &[Option<Number>],
    rule: Repeats,
    zero_count: usize,
) -> Option<Number> {
    let (present, zero) =
        (rows.iter().filter_map(|row| weights[row.2 as usize].as_ref()), Number::from(0));
    let row_count = Some(present.clone().count()).filter(|&count| count > 0)?;
    let weights = present.chain(std::iter::repeat_n(&zero, zero_count));
    match rule {
        Repeats::Sum => Some(weights.sum()),
        Repeats::Max => weights.max().cloned(),
        Repeats::Min => weights.min().cloned(),
        Repeats::Mean => {
            weights.sum::<Number>().divided_by(&((row_count + zero_count) as i64).into())
        }
        Repeats::Count => Some((row_count as i64).into()),
    }
}

fn repeat_error(builder: &GraphBuilder, one: (&Row, &Number), two: (&Row, &Number)) -> Error {
    let (edge, is_reverse) = (one.0.2 as usize, one.0.1 != two.0.1);
    let mean =
        hint(Setting::Repeats.with_text("mean"), "they measure one weight (or max, min or count)");
    let mut hints =
        vec![hint(Setting::Repeats.with_text("sum"), "all rows of a pair add up"), mean];
    // Where each edge is listed both ways, a sum would double every weight.
    hints.rotate_left(is_reverse.into());
    if is_reverse && builder.edges[edge].direction != Direction::Both {
        let is_rounding =
            (one.1 - two.1).to_f64().abs() < ROUNDING_TOLERANCE * one.1.to_f64().abs();
        hints.insert(
            is_rounding.into(),
            hint(Setting::Directed, "each direction has its own weight"),
        );
    }
    let rows = if is_reverse { "its two directions" } else { "two rows" };
    let cause = format!("has the weights {} and {} in {rows}", one.1, two.1);
    builder.edge_error(edge, ambiguity_error(cause, hints))
}

fn round(weight: &Number, settings: &Settings) -> Number {
    settings.weight_step.as_ref().map_or_else(|| weight.clone(), |step| weight.rounded_to(step))
}
