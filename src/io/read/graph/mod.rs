//! The edges of any input as they are listed, and the one path from those to a simple network.
//!
//! A reader fills a [`GraphBuilder`]. Then [`weights`] selects the weights among the edges'
//! [`attributes`], and [`pairs`] applies the rules for directions and repeats.

pub mod attributes;
pub mod coordinates;
mod edge_list;
pub mod ids;
mod pairs;
pub mod player_values;
pub mod roles;
pub mod sides;
mod weights;

use super::limits::{self, MemoryBudget, check_limit};
use super::settings::Settings;
use super::summary::Notes;
use super::text::messages::{ambiguity_error, hint};
use super::text::numbers::Literal;
use super::text::words::is_missing;
use crate::game::Number;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{MessagePart, message};
use attributes::EdgeAttributes;
use coordinates::Coordinates;
pub use edge_list::EdgeList;
use petgraph::unionfind::UnionFind;
use player_values::Payoffs;

/// The memory budget is checked once in this many edges.
const CHECK_INTERVAL: usize = 1 << 12;

/// What the input says about the direction of an edge.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// It is declared to run from its first end to its second.
    Forward,
    /// It is declared to run both ways.
    Both,
    /// As in a plain edge list: it runs forward only if the user asks for directions.
    Unstated,
    /// From a row to a column: declared if the matrix uses both triangles, and otherwise unstated.
    MatrixEntry,
}

impl Direction {
    pub fn declared(is_directed: bool) -> Self {
        if is_directed { Self::Forward } else { Self::Both }
    }
}

/// One input edge, which is not a loop.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub direction: Direction,
    /// Its line in a table, or else 0.
    line: u32,
}

impl Edge {
    /// The ends, with the lower first.
    pub fn pair(&self) -> (u32, u32) {
        (self.from.min(self.to), self.from.max(self.to))
    }
}

/// The raw content of an input, before it is reduced to a simple network.
pub struct GraphBuilder<'a> {
    pub settings: &'a Settings,
    /// Distinct, and in the order that the network will have.
    pub ids: Vec<String>,
    pub edges: Vec<Edge>,
    pub loop_count: usize,
    /// The line of the edges that are added next.
    pub line: usize,
    pub attributes: EdgeAttributes<'a>,
    /// Whether the input is a directed game, whose directions need no option.
    pub is_directed_game: bool,
    pub payoffs: Payoffs,
    /// The payoffs of a player who is not in the file, stored at index 0.
    pub defaults: Payoffs,
    pub coordinates: Coordinates,
    pub notes: Notes,
    /// The columns of a table that held the players.
    pub columns: Vec<String>,
    pub budget: MemoryBudget,
    /// Whether the weights are the entries of a matrix.
    is_matrix: bool,
}

impl<'a> GraphBuilder<'a> {
    /// An empty builder for the input `text`.
    pub fn new(text: &str, settings: &'a Settings) -> Self {
        Self {
            settings,
            ids: Vec::new(),
            edges: Vec::new(),
            loop_count: 0,
            line: 0,
            attributes: EdgeAttributes::new(settings),
            is_directed_game: false,
            payoffs: Payoffs::default(),
            defaults: Payoffs::default(),
            coordinates: Coordinates::default(),
            notes: Notes::default(),
            columns: Vec::new(),
            budget: settings.memory_budget().with_text(text),
            is_matrix: false,
        }
    }

    /// Adds an edge, and returns its index for [`EdgeAttributes::set`]. A loop is only counted.
    #[inline]
    pub fn add_edge(
        &mut self,
        (from, to): (u32, u32),
        direction: Direction,
    ) -> Result<Option<usize>> {
        if from == to {
            self.loop_count += 1;
            return Ok(None);
        }
        let index = self.edges.len();
        if index.is_multiple_of(CHECK_INTERVAL) {
            self.check_size(self.ids.len())?;
        }
        self.edges.push(Edge { from, to, direction, line: self.line as u32 });
        Ok(Some(index))
    }

    /// Adds an edge with attributes, each a name and a value.
    pub fn add_edge_with<'text>(
        &mut self,
        ends: (u32, u32),
        direction: Direction,
        attributes: impl IntoIterator<Item = (&'text str, &'text str)>,
    ) -> Result<()> {
        let Some(edge) = self.add_edge(ends, direction)? else { return Ok(()) };
        attributes
            .into_iter()
            .try_for_each(|(name, text)| self.attributes.set_named(name, edge, text))
    }

    /// Adds an edge of a format in which the weight, if there is one, has a position and no name.
    pub fn add_weighted_edge(
        &mut self,
        ends: (u32, u32),
        direction: Direction,
        weight: Option<&str>,
    ) -> Result<()> {
        if let Some((edge, weight)) = self.add_edge(ends, direction)?.zip(weight) {
            let attribute = self.attributes.positional_weight();
            self.attributes.set(attribute, edge, weight);
        }
        Ok(())
    }

    /// Adds an entry of a matrix, which is an edge unless it is zero. Returns its value, if it has one.
    pub fn add_entry(
        &mut self,
        ends: (u32, u32),
        direction: Direction,
        text: &str,
    ) -> Result<Option<Number>> {
        self.is_matrix = true;
        let literal = Literal::parse_or_boolean(text);
        let is_code = self.attributes.is_code(text, literal.as_ref().ok());
        let value = match literal {
            Ok(literal) if literal.value == 0.into() => return Ok(None),
            Ok(literal) => Some(literal.value).filter(|_| !is_code),
            Err(_) if ends.0 == ends.1 && (is_missing(text) || text == "-") => return Ok(None),
            Err(_) if is_code => None,
            Err(error) => {
                let option = self.settings.missing_option([text]);
                return Err(ambiguity_error(error, [hint(option, "it means no edge")]));
            }
        };
        if ends.0 != ends.1 || !is_code {
            self.add_weighted_edge(ends, direction, Some(text))?;
        }
        Ok(value)
    }

    /// The number of edges and loops so far.
    pub fn input_edge_count(&self) -> usize {
        self.edges.len() + self.loop_count
    }

    /// Checks `player_count` and the edges so far against the size limits and the memory budget.
    pub fn check_size(&self, player_count: usize) -> Result<()> {
        check_limit(player_count, limits::PLAYERS, "players")?;
        let edge_count = check_limit(self.edges.len(), limits::EDGES, "edges")?;
        let is_weighted = self.attributes.all.iter().any(|attribute| attribute.values.is_some());
        self.budget.check_network(player_count, edge_count, is_weighted)
    }

    /// Maps each endpoint `v` to `players[v]`.
    pub fn renumber(&mut self, players: &[u32]) {
        for Edge { from, to, .. } in &mut self.edges {
            (*from, *to) = (players[*from as usize], players[*to as usize]);
        }
    }

    /// Gives the ids "1", "2", ... to as many players as a header has announced.
    pub fn number_players(&mut self, player_count: usize) -> Result<()> {
        self.check_size(player_count)?;
        self.ids = (1..=player_count).map(|number| number.to_string()).collect();
        Ok(())
    }

    /// Adds a player who is not in the file.
    pub fn add_isolate(&mut self, id: String) {
        let (player, to, from) = (self.ids.len(), &mut self.payoffs, &self.defaults);
        self.ids.push(id);
        for (to, from) in [(&mut to.costs, &from.costs), (&mut to.own_weights, &from.own_weights)] {
            to.set(player, Ok(from.get(0).cloned()));
        }
        let tables = [&mut to.benefits, &mut to.abstain, &mut to.invest];
        for (to, from) in tables.into_iter().zip([&from.benefits, &from.abstain, &from.invest]) {
            to.set(player, Ok(from.get(0).cloned()));
        }
    }

    /// Takes the edges that the network will have, and the name of their weights if those are used.
    pub fn take_edges(&mut self) -> Result<(EdgeList, Option<String>)> {
        self.check_size(self.ids.len())?;
        self.attributes.finish();
        let mut weights = weights::resolve(self)?;
        let name = weights.name.take();
        Ok((pairs::simplify(self, weights)?, name))
    }

    /// An error about the edge `index`, with its line if that is known.
    fn edge_error(&self, index: usize, message: impl MessagePart) -> Error {
        let edge = &self.edges[index];
        let [from, to] = [edge.from, edge.to].map(|player| quoted(&self.ids[player as usize]));
        let error = Error::input(message!("the edge from {} to {} {}", from, to, message));
        if edge.line == 0 { error } else { error.at(format_args!("line {}", edge.line)) }
    }
}

/// For each of `player_count` players, a player that represents its component.
pub fn label_components(player_count: usize, ends: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
    let mut sets = UnionFind::new(player_count);
    ends.for_each(|(from, to)| _ = sets.union(from, to));
    sets.into_labeling()
}
