//! DIMACS graphs, and the `.gr` files of the PACE challenges.

use super::numbered::{count_mismatch_error, for_each_line, parse_count, parse_index};
use crate::io::read::graph::{Direction, GraphBuilder};
use crate::io::read::limits;
use crate::io::read::settings::Settings;
use crate::runtime::error::{Error, Result, quoted};

const HEADER: &str = "the line \"p edge VERTICES EDGES\"";

pub fn read<'a>(text: &str, settings: &'a Settings) -> Result<GraphBuilder<'a>> {
    let (mut builder, mut header, mut vertex_lines) = (GraphBuilder::new(text, settings), None, 0);
    for_each_line(text, |words| {
        let (ends, players) = match (words, header) {
            ([first, ..], _) if first.starts_with(['c', '#', '%']) => return Ok(()),
            (["p", kind, players, edges, ..], None) => {
                if ["cnf", "wcnf", "hs", "ocr", "htd"].contains(kind) {
                    let kind = quoted(kind);
                    return Err(Error::input(format!("{kind} is no plain graph; give a network")));
                }
                let players = parse_count(players, limits::PLAYERS, "players")?;
                header = Some((players, parse_count(edges, limits::EDGES, "edges")?));
                return Ok(());
            }
            (_, None) => return Err(Error::input(format!("start with {HEADER}"))),
            (["n" | "v", ..], _) => {
                vertex_lines += 1;
                return Ok(());
            }
            (["e" | "a", ends @ ..] | ends, Some((players, _))) => (ends, players),
        };
        let ([a, b] | [a, b, _]) = ends else {
            return Err(Error::input("write an edge here, as \"e 1 2\" or \"1 2\""));
        };
        let edge = (parse_index(a, players, "vertex")?, parse_index(b, players, "vertex")?);
        builder.add_weighted_edge(edge, Direction::declared(words[0] == "a"), ends.get(2).copied())
    })?;
    let (players, declared_count) = header.ok_or_else(|| Error::input(format!("add {HEADER}")))?;
    let actual_count = builder.input_edge_count();
    // Some of the colouring benchmarks count each edge in both directions and list it in one.
    if actual_count < declared_count && 2 * actual_count != declared_count {
        return Err(count_mismatch_error(declared_count, actual_count, "edge"));
    }
    let text = format!("the header counts {declared_count} edges");
    builder.notes.add("edge_count", declared_count.abs_diff(actual_count), text);
    builder.notes.add_count("vertex_values", vertex_lines, "ignored # vertex value(s)");
    builder.number_players(players)?;
    Ok(builder)
}
