//! Metadata in the leading comments of a table, as written by KONECT, SNAP, networkx and others.

use crate::io::read::graph::Direction;
use crate::io::read::settings::Format;
use crate::io::read::sheet::{Sheet, starts_with_comment_mark};
use crate::io::read::text::names::{are_end_and_quantity, find_end_columns, find_pair_stem};

#[derive(Default)]
pub struct CommentMetadata<'a> {
    pub format: Option<Format>,
    pub direction: Option<Direction>,
    pub two_mode: bool,
    pub players: Option<usize>,
    pub edges: Option<usize>,
    /// The line that has those counts.
    pub count_line: usize,
    /// The number of players on each side of a two-mode network.
    pub sides: Option<[usize; 2]>,
    /// The cells of a last comment that is a header, as `# source, target, weight` is.
    pub names: Vec<&'a str>,
}

impl<'a> CommentMetadata<'a> {
    pub fn from_comments(sheet: &Sheet<'a>) -> Self {
        let mut declared = Self::default();
        let lines = sheet.text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
        for (line, number) in lines.take_while(|(line, _)| starts_with_comment_mark(line)) {
            let (mark, rest) = line.split_at(1);
            declared.names = rest.trim().split(sheet.delimiter).map(str::trim).collect();
            let words: Vec<_> =
                rest.split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect();
            match (mark, &words[..]) {
                ("%", ["asym", ..]) | ("#", ["Directed", "graph" | "graph:", ..]) => {
                    declared.direction = Some(Direction::Forward);
                }
                ("%", ["sym", ..]) | ("#", ["Undirected", "graph" | "graph:", ..]) => {
                    declared.direction = Some(Direction::Both);
                }
                ("%", ["bip", ..]) => {
                    (declared.direction, declared.two_mode) = (Some(Direction::Both), true)
                }
                ("%", [edges, left, right]) if declared.direction.is_some() => {
                    (declared.edges, declared.count_line) = (edges.parse().ok(), number);
                    declared.sides = left.parse().ok().zip(right.parse().ok()).map(Into::into);
                }
                ("#", ["Nodes:", players, "Edges:", edges]) => {
                    (declared.players, declared.edges) = (players.parse().ok(), edges.parse().ok());
                    declared.count_line = number;
                }
                ("#", ["GMT", ..]) => declared.format = Some(Format::AdjacencyList),
                _ => {}
            }
        }
        let has_ends = declared.names.windows(2).any(|two| {
            find_pair_stem(two[0], two[1]).is_some()
                || find_end_columns(two.iter().copied()).is_some()
                || declared.names.len() == 2 && are_end_and_quantity(two[0], two[1])
        });
        let is_prose = !has_ends || declared.names.iter().any(|name| name.contains(' '));
        if is_prose || sheet.head.first().is_none_or(|row| row.width != declared.names.len()) {
            declared.names.clear();
        }
        let has_colons = sheet.head.iter().all(|row| row.cell(0).ends_with(':'));
        let format = declared.format.or(has_colons.then_some(Format::AdjacencyList));
        declared.format = format.or(declared.direction.map(|_| Format::Edges));
        declared
    }
}
