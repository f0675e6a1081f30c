//! Pajek networks, and projects that hold several.

use super::graph_selector::GraphSelector;
use super::nodes::IdSelector;
use super::numbered::{count_mismatch_error, for_each_line, parse_count, parse_index};
use super::pajek_relations::{DEFAULT_RELATION, Relations};
use crate::io::read::graph::{Direction, GraphBuilder};
use crate::io::read::limits;
use crate::io::read::settings::Settings;
use crate::io::read::text::numbers::parse_approximate;
use crate::io::read::text::words::decode_entities;
use crate::runtime::error::{Error, Result, quoted};

/// The keys that may follow the ends of an edge in place of a weight, and say how it is drawn.
const DRAWING_KEYS: &str = "w c p s a ap l lp lr lphi lc la fos font h1 h2 a1 a2 k1 k2";

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Top,
    Vertices,
    Pairs {
        directed: bool,
    },
    AdjacencyLists {
        directed: bool,
    },
    Matrix,
    /// A partition, a vector or the like, which has a `*Vertices` line of its own.
    Unsupported,
}

struct File<'a, 'text> {
    builder: GraphBuilder<'a>,
    selector: GraphSelector<'a>,
    /// Whether the current network is the selected one, and whether its `*Vertices` line has been
    /// read.
    is_chosen: bool,
    has_vertices: bool,
    section: Section,
    /// The number of vertices, and in a two-mode network that of the first kind.
    size: Option<(usize, Option<usize>)>,
    labels: Vec<(u32, &'text str)>,
    /// The number of entries read in the current matrix.
    entries: usize,
    relations: Relations<'a>,
    /// The relation of the current section.
    relation: usize,
}

pub fn read<'a>(text: &str, settings: &'a Settings) -> Result<GraphBuilder<'a>> {
    let mut builder = GraphBuilder::new(text, settings);
    // Pajek's manual specifies a default weight of 1.
    builder.attributes.has_unit_default = true;
    let mut file = File {
        builder,
        selector: GraphSelector::new(settings),
        is_chosen: true,
        has_vertices: false,
        section: Section::Top,
        size: None,
        labels: Vec::new(),
        entries: 0,
        relations: Relations::new(settings),
        relation: DEFAULT_RELATION,
    };
    for_each_line(text, |words| match words[0].strip_prefix('*') {
        Some(name) => file.start_section(&name.to_ascii_lowercase(), &words[1..]),
        None if words[0].starts_with(['%', '#']) => Ok(()),
        None => file.parse_line(words),
    })?;
    file.end_section()?;
    if !file.selector.is_empty() {
        file.selector.finish("network")?;
    }
    file.relations.finish(&mut file.builder.notes)?;
    let players = file.size()?.0;
    file.labels.sort_unstable();
    if let Some(pair) = file.labels.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(Error::input(format!("vertex {} is listed twice; keep one", pair[0].0 + 1)));
    }
    file.builder.number_players(players)?;
    let mut id_selector = IdSelector::new(settings, &["label"]);
    for (player, label) in file.labels {
        id_selector.record_attribute(player as usize, "label", &decode_entities(label));
    }
    file.builder.ids =
        id_selector.choose(std::mem::take(&mut file.builder.ids), &mut file.builder.notes)?;
    Ok(file.builder)
}

impl<'text> File<'_, 'text> {
    fn size(&self) -> Result<(usize, Option<usize>)> {
        self.size.ok_or_else(|| Error::input("start with the line \"*Vertices N\""))
    }

    /// The rows and columns of a matrix. A two-mode one runs from the first kind to the second.
    fn matrix_size(&self) -> Result<(usize, usize)> {
        let (players, first_kind) = self.size()?;
        Ok(first_kind.map_or((players, players), |rows| (rows, players - rows)))
    }

    fn start_section(&mut self, name: &str, words: &[&str]) -> Result<()> {
        self.end_section()?;
        let is_vertices = name == "vertices" && self.section != Section::Unsupported;
        if name == "network" || is_vertices && (self.has_vertices || self.selector.is_empty()) {
            self.is_chosen = self.selector.select_next(&if is_vertices {
                String::new()
            } else {
                words.join(" ")
            });
        }
        self.has_vertices = name != "network" && (self.has_vertices || is_vertices);
        self.section = match name {
            "vertices" if !is_vertices => Section::Unsupported,
            "vertices" | "edges" | "arcs" | "edgeslist" | "arcslist" | "matrix"
                if !self.is_chosen =>
            {
                Section::Top
            }
            "network" => Section::Top,
            "vertices" => {
                let players =
                    parse_count(words.first().unwrap_or(&""), limits::PLAYERS, "players")?;
                let first_kind = words.get(1).and_then(|word| word.parse().ok());
                self.size =
                    Some((players, first_kind.filter(|count| (1..players).contains(count))));
                Section::Vertices
            }
            "edges" | "arcs" => Section::Pairs { directed: name == "arcs" },
            "edgeslist" | "arcslist" => Section::AdjacencyLists { directed: name == "arcslist" },
            "matrix" => Section::Matrix,
            "partition" | "vector" | "permutation" | "cluster" | "hierarchy" => {
                Section::Unsupported
            }
            _ => {
                let name = quoted(name);
                return Err(Error::input(format!("{name} is no section; use *Edges or *Arcs")));
            }
        };
        if matches!(
            self.section,
            Section::Pairs { .. } | Section::AdjacencyLists { .. } | Section::Matrix
        ) {
            self.relation = self.relations.declare(words);
        }
        Ok(())
    }

    fn end_section(&mut self) -> Result<()> {
        if self.section != Section::Matrix {
            return Ok(());
        }
        let (rows, columns) = self.matrix_size()?;
        let (entries, expected) = (std::mem::take(&mut self.entries), rows.saturating_mul(columns));
        if entries != expected {
            return Err(count_mismatch_error(expected, entries, "matrix value"));
        }
        Ok(())
    }

    fn parse_line(&mut self, words: &[&'text str]) -> Result<()> {
        if self.section == Section::Unsupported || !self.is_chosen {
            return Ok(());
        }
        // A line may start with the number of its relation, as in `2: 1 3`.
        let own_relation = words[0].strip_suffix(':').and_then(|number| number.parse().ok());
        let words = &words[usize::from(own_relation.is_some())..];
        let is_selected = self.section != Section::Vertices
            && self.relations.select(own_relation.unwrap_or(self.relation));
        let players = self.size()?.0;
        let vertex = |word: &str| parse_index(word, players, "vertex");
        match (self.section, words) {
            (Section::Vertices, [number, rest @ ..]) => {
                self.builder.check_size(self.labels.len())?;
                self.labels.push((vertex(number)?, rest.first().unwrap_or(&"")));
                if let [_, x, y, ..] = rest {
                    // Pajek has y downwards.
                    let y =
                        parse_approximate(y).map_or_else(|| y.to_string(), |y| (-y).to_string());
                    let (player, settings) = (vertex(number)? as usize, self.builder.settings);
                    for (name, value) in [("x", *x), ("y", &y)] {
                        self.builder.coordinates.record_attribute(player, name, value, settings);
                    }
                }
            }
            (Section::Pairs { .. } | Section::AdjacencyLists { .. }, _) if !is_selected => {}
            (Section::Pairs { directed }, [from, to, rest @ ..]) => {
                // The third field may also be a time interval.
                let is_weight = |word: &&str| {
                    !word.starts_with('[')
                        && !DRAWING_KEYS.split(' ').any(|key| key.eq_ignore_ascii_case(word))
                };
                let weight = rest.first().copied().filter(is_weight);
                let ends = (vertex(from)?, vertex(to)?);
                self.builder.add_weighted_edge(ends, Direction::declared(directed), weight)?;
            }
            (Section::AdjacencyLists { directed }, [from, others @ ..]) => {
                for to in others {
                    self.builder
                        .add_edge((vertex(from)?, vertex(to)?), Direction::declared(directed))?;
                }
            }
            (Section::Matrix, _) => {
                let columns = self.matrix_size()?.1.max(1);
                let direction = self.size()?.1.map_or(Direction::MatrixEntry, |_| Direction::Both);
                for (word, entry) in words.iter().zip(self.entries..).filter(|_| is_selected) {
                    let (row, column) =
                        (entry / columns, players.saturating_sub(columns) + entry % columns);
                    self.builder.add_entry((row as u32, column as u32), direction, word)?;
                }
                self.entries += words.len();
            }
            _ => return Err(Error::input("write an edge here, as the numbers of two vertices")),
        }
        Ok(())
    }
}
