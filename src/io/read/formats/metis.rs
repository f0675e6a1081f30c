//! METIS graphs: the counts, then a line with the neighbours of each vertex in turn.

use super::numbered::{count_mismatch_error, parse_count, parse_index};
use crate::io::read::graph::{Direction, GraphBuilder};
use crate::io::read::limits::{self, MemoryBudget};
use crate::io::read::settings::Settings;
use crate::io::read::text::numbers::Literal;
use crate::runtime::error::{Error, Result};
use rustc_hash::FxHashSet;

/// The line `VERTICES EDGES [FORMAT [WEIGHTS]]`.
struct Header {
    players: usize,
    edges: usize,
    /// How many sizes and weights of the vertex start each line.
    vertex_value_count: usize,
    weighted: bool,
}

impl Header {
    fn parse(line: &str) -> Result<Self> {
        let header_error =
            || Error::input("start with the line \"VERTICES EDGES\", and perhaps a format");
        let (players, edges, format, weights) =
            match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
                [players, edges] => (players, edges, "0", "1"),
                [players, edges, format] => (players, edges, format, "1"),
                [players, edges, format, weights] => (players, edges, format, weights),
                _ => return Err(header_error()),
            };
        let flags = usize::from_str_radix(format, 2).ok().filter(|&flags| flags < 8);
        let flags = flags.ok_or_else(header_error)?;
        let weights = parse_count(weights, limits::PLAYERS, "weights")?.max(1);
        Ok(Self {
            players: parse_count(players, limits::PLAYERS, "players")?,
            edges: parse_count(edges, limits::EDGES, "edges")?,
            vertex_value_count: (flags >> 2) + (flags >> 1 & 1) * weights,
            weighted: flags & 1 == 1,
        })
    }
}

/// The numbered lines from the header on. A blank one is a vertex without neighbours.
fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim_start().starts_with('%'));
    lines.skip_while(|(_, line)| line.trim().is_empty())
}

/// METIS has no signature. It is detected by symmetric adjacency lists that match the header or, in
/// a corrupt file, by lists of varying length that do not start with their own vertex.
pub fn is_metis(text: &str, budget: MemoryBudget) -> bool {
    let header = numbered_lines(text).next().and_then(|(_, line)| Header::parse(line).ok());
    let Some(header) = header.filter(|header| header.edges > 0) else {
        return false;
    };
    let (mut widths, mut firsts, mut lists) = (FxHashSet::default(), FxHashSet::default(), 0);
    for (_, line) in
        numbered_lines(text).skip(1).take(100).filter(|(_, line)| !line.trim().is_empty())
    {
        let neighbours = line.split_whitespace().skip(header.vertex_value_count);
        let mut neighbours = neighbours.step_by(1 + usize::from(header.weighted));
        if neighbours.any(|word| parse_index(word, header.players, "vertex").is_err()) {
            return false;
        }
        widths.insert(line.split_whitespace().count());
        firsts.insert(line.split_whitespace().next());
        lists += 1;
    }
    let is_too_long =
        || numbered_lines(text).skip(1 + header.players).any(|line| !line.1.trim().is_empty());
    widths.len() > 3 && firsts.len() < lists
        || !is_too_long() && parse_arcs(text, budget).is_ok_and(|(_, arcs)| !arcs.is_empty())
}

pub fn read<'a>(text: &str, settings: &'a Settings) -> Result<GraphBuilder<'a>> {
    let mut builder = GraphBuilder::new(text, settings);
    let (header, arcs) = parse_arcs(text, builder.budget)?;
    // Unless weights are used, the reverse arc is redundant.
    for (ends, weight) in arcs
        .into_iter()
        .filter(|((from, to), weight)| from < to || weight.is_some() && settings.uses_weights())
    {
        builder.add_weighted_edge(ends, Direction::Both, weight)?;
    }
    let value_count = header.vertex_value_count * header.players;
    builder.notes.add_count("vertex_values", value_count, "ignored # vertex value(s)");
    builder.number_players(header.players)?;
    Ok(builder)
}

/// A vertex and a neighbour, and the weight between them.
type Arc<'a> = ((u32, u32), Option<&'a str>);

/// Every edge in both directions, checked against the header.
fn parse_arcs(text: &str, budget: MemoryBudget) -> Result<(Header, Vec<Arc<'_>>)> {
    let mut lines = numbered_lines(text);
    let (number, line) = lines.next().unwrap_or((1, ""));
    let header = Header::parse(line).map_err(|error| error.at(format_args!("line {number}")))?;
    let (mut arcs, mut lists) = (Vec::new(), 0);
    for (vertex, (number, line)) in (0..).zip(lines) {
        let locate = |error: Error| error.at(format_args!("line {number}"));
        let mut words = line.split_whitespace().skip(header.vertex_value_count);
        while let Some(word) = words.next() {
            let neighbour = parse_index(word, header.players, "vertex").map_err(locate)?;
            let weight = header.weighted.then(|| words.next().unwrap_or_default());
            weight.map(Literal::parse).transpose().map_err(locate)?;
            budget.check_network(0, arcs.len(), false)?;
            arcs.push(((vertex, neighbour), weight));
            lists = vertex as usize + 1;
        }
    }
    if lists > header.players {
        return Err(count_mismatch_error(header.players, lists, "list"));
    }
    if arcs.len().div_ceil(2) != header.edges {
        return Err(count_mismatch_error(header.edges, arcs.len().div_ceil(2), "edge"));
    }
    arcs.sort_unstable_by_key(|arc| arc.0);
    let is_mirrored = |(a, b)| a != b && arcs.binary_search_by_key(&(b, a), |arc| arc.0).is_ok();
    if let Some(&((a, b), _)) = arcs.iter().find(|arc| !is_mirrored(arc.0)) {
        let (a, b) = (a + 1, b + 1);
        return Err(Error::input(format!(
            "vertex {a} lists {b}, with no entry to match; list each edge at both of its two ends"
        )));
    }
    Ok((header, arcs))
}
