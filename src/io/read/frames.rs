//! The reader's rules, for data that another language holds in memory.
//!
//! This serves the Python package, which only converts. It may change in any release.

use super::graph::player_values::{Payoffs, PlayerValues};
use super::graph::{Direction, GraphBuilder};
use super::id_index::IdIndex;
use super::payoffs::{self, Table};
use super::settings::{Format, Settings};
use super::summary::Notes;
use super::text::names;
use super::text::roles::{Role, Table as Action};
use super::{Opened, table};
use crate::game::{Benefit, Network, Number};
use crate::runtime::error::{Result, quoted};

/// What a network is made from.
pub enum Source {
    /// A table of edges or a matrix, as CSV with a line for each row.
    Table(String),
    /// A graph or a matrix without labels.
    Graph(Graph),
}

/// Players, and edges between their indices.
pub struct Graph {
    /// The id of each player.
    pub ids: Vec<String>,
    /// The ends of each edge.
    pub ends: Vec<(u32, u32)>,
    /// Each attribute's name, and its text on each edge. That of a matrix has no name.
    pub attributes: Vec<(String, Vec<Option<String>>)>,
    /// What the edges are.
    pub kind: Kind,
}

/// What the edges of a [`Graph`] are.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Edges without a direction.
    Edges,
    /// Edges with one.
    Arcs,
    /// The entries of a matrix.
    Entries,
}

/// The network of `source`, which messages call `name`.
pub fn open<'a>(source: Source, name: &str, settings: &'a Settings) -> Result<Opened<'a>> {
    settings.check_consistency()?;
    let mut builder = GraphBuilder::new("", settings);
    let format = match source {
        Source::Table(text) => table::read(&text, Some(','), &mut builder)
            .and_then(|format| settings.check_format(format).map(|()| format)),
        Source::Graph(graph) => add_graph(graph, &mut builder),
    };
    settings.build(format.map_err(|error| error.at(name))?, builder, name.into())
}

fn add_graph(graph: Graph, builder: &mut GraphBuilder) -> Result<Format> {
    let settings = builder.settings;
    builder.ids = graph.ids;
    for (index, &ends) in graph.ends.iter().enumerate() {
        let columns = graph.attributes.iter();
        let mut values =
            columns.filter_map(|(name, values)| Some((&**name, values.get(index)?.as_deref()?)));
        if graph.kind != Kind::Entries {
            builder.add_edge_with(ends, Direction::declared(graph.kind == Kind::Arcs), values)?;
            continue;
        }
        let direction = if settings.two_mode { Direction::Both } else { Direction::MatrixEntry };
        let text = values.next().map_or("1", |(_, text)| text);
        builder.add_entry(ends, direction, text).map_err(|error| {
            let [row, column] =
                [ends.0, ends.1].map(|player| quoted(&builder.ids[player as usize]));
            error.at(format_args!("row {row}, column {column}"))
        })?;
    }
    Ok(if graph.kind == Kind::Entries { Format::Matrix } else { Format::Edges })
}

/// The ids that the largest component has left out.
pub fn excluded_ids<'a>(opened: &'a Opened) -> &'a [String] {
    &opened.excluded_ids
}

/// Whether the `header` of a table of edges names the first end: as one of a pair like `source` and
/// `target`, or as a player like `id` or `ego`.
pub fn has_named_source(header: &[String]) -> bool {
    names::find_end_columns(header.iter().map(String::as_str)).is_some()
        || header.windows(2).any(|pair| names::are_players(&pair[0], &pair[1]))
        || header.iter().any(|name| names::matches_any(name, names::PLAYERS))
}

/// The setting for the payoff that a column or a node attribute of this `name` holds or has an entry of.
pub fn get_payoff_setting(name: &str) -> Option<&'static str> {
    Some(match Role::from_name(name)? {
        Role::Cost => "cost",
        Role::OwnWeight => "own_weight",
        Role::Whole(Action::Abstain) | Role::Entry(Action::Abstain, _) => "abstain_payoff",
        Role::Whole(Action::Invest) | Role::Entry(Action::Invest, _) => "invest_payoff",
        _ => "benefit",
    })
}

/// The payoffs that one source gives to each player. An invalid value is an error only if it is
/// used.
pub struct PlayerPayoffs {
    /// The costs, and the own weights.
    pub numbers: [Vec<Option<Result<Number>>>; 2],
    /// The benefits, the payoffs for abstaining, and those for investing.
    pub tables: [Vec<Option<Result<Benefit>>>; 3],
}

impl PlayerPayoffs {
    fn new(payoffs: Payoffs, players: usize) -> Self {
        fn to_vec<T: Clone>(mut values: PlayerValues<T>, players: usize) -> Vec<Option<Result<T>>> {
            (0..players)
                .map(|player| {
                    values.errors.remove(&player).map(Err).or_else(|| values.take(player).map(Ok))
                })
                .collect()
        }
        let tables = [payoffs.benefits, payoffs.abstain, payoffs.invest]
            .map(|values| to_vec(values, players));
        Self {
            numbers: [payoffs.costs, payoffs.own_weights].map(|values| to_vec(values, players)),
            tables,
        }
    }
}

/// The payoffs in node attributes, each a name and every player's value. `by_action` says that other
/// sources give payoffs by action.
pub fn attributes(
    columns: &[(String, Vec<String>)],
    network: &Network,
    by_action: bool,
) -> PlayerPayoffs {
    let columns = Vec::from_iter(
        columns.iter().filter_map(|(name, values)| Some((Role::from_name(name)?, values))),
    );
    let mut payoffs = Payoffs::default();
    for player in 0..network.players() {
        let values =
            columns.iter().filter_map(|(role, values)| Some((*role, values.get(player)?.as_str())));
        payoffs.set_from_values(player, values, by_action, |error| {
            error.at(format_args!("node {}", quoted(network.id(player))))
        });
    }
    PlayerPayoffs::new(payoffs, network.players())
}

/// A table of players as CSV, and the network that it is for.
pub struct PlayerTable<'a> {
    /// The CSV text, with one line per row.
    pub text: String,
    /// The network whose players it lists.
    pub network: &'a Network,
    /// The ids that may have rows though they are not in the network.
    pub excluded_ids: &'a [String],
    /// The settings of the network, and any payoffs by action.
    pub settings: &'a Settings,
}

impl PlayerTable<'_> {
    fn table(&self) -> Table {
        Table { name: "players".into(), text: self.text.clone(), delimiter: Some(',') }
    }

    /// The ids that only the table has, and their column.
    pub fn isolates(&self) -> Result<(Vec<String>, usize)> {
        self.table().isolates(IdIndex::new(self.network.ids(), self.excluded_ids)?, self.settings)
    }

    /// The payoffs, the line of each player's row, and the notes. A player without a row needs
    /// `has_fallback`.
    pub fn read(
        &self,
        has_fallback: &[bool],
    ) -> Result<(PlayerPayoffs, Vec<Option<usize>>, Notes)> {
        let mut notes = Notes::default();
        let has_fallback = |player| has_fallback.get(player) == Some(&true);
        let found = payoffs::read_table(
            &self.table(),
            self.network,
            self.excluded_ids,
            has_fallback,
            self.settings,
            "the network",
            &mut notes,
        )?;
        Ok((PlayerPayoffs::new(found.payoffs, self.network.players()), found.id_index.lines, notes))
    }
}
