//! The options for reading an input.

use super::limits::MemoryBudget;
use crate::game::{Benefit, Number};
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Argument, Setting, message};
use serde::{Deserialize, Deserializer};
use std::fmt::{self, Display};
use std::path::PathBuf;
use std::str::FromStr;

/// The value of `missing` that makes players of the ids that resemble a code or a total.
pub const NO_OTHER_CODES: &str = "nothing";

/// The format of an input. It parses from, and prints as, its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `game`: the JSON game file.
    Game,
    /// `edges`: one edge a row, split by spaces, tabs, commas or semicolons.
    Edges,
    /// `matrix`: an adjacency matrix, with or without labels.
    Matrix,
    /// `gml`: Graph Modelling Language.
    Gml,
    /// `graphml`: GraphML.
    GraphMl,
    /// `pajek`: a Pajek network.
    Pajek,
    /// `mtx`: Matrix Market.
    MatrixMarket,
    /// `dimacs`: a DIMACS graph or a PACE `.gr` file.
    Dimacs,
    /// `node-link`: networkx's node-link JSON.
    NodeLink,
    /// `adjlist`: in each row a player, then its neighbours.
    AdjacencyList,
    /// `edge-rows`: two rows, with an edge in each column.
    EdgeRows,
    /// `sif`: Cytoscape's rows of a player, a relation and any number of neighbours.
    Sif,
    /// `metis`: a METIS graph.
    Metis,
    /// `gexf`: Gephi's GEXF.
    Gexf,
}

impl Format {
    pub(crate) const NAMED: [(&str, Self); 14] = [
        ("game", Self::Game),
        ("edges", Self::Edges),
        ("matrix", Self::Matrix),
        ("gml", Self::Gml),
        ("graphml", Self::GraphMl),
        ("pajek", Self::Pajek),
        ("mtx", Self::MatrixMarket),
        ("dimacs", Self::Dimacs),
        ("node-link", Self::NodeLink),
        ("adjlist", Self::AdjacencyList),
        ("edge-rows", Self::EdgeRows),
        ("sif", Self::Sif),
        ("metis", Self::Metis),
        ("gexf", Self::Gexf),
    ];
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = Self::NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        found.map(|&(_, format)| format).ok_or_else(|| {
            let names = Self::NAMED.map(|(name, _)| name).join(", ");
            Error::input(format!("{} is not a format; use one of {names}", quoted(text)))
        })
    }
}

impl Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut entries = Self::NAMED.iter().filter(|(_, format)| format == self);
        entries.try_for_each(|(name, _)| f.pad(name))
    }
}

impl serde::Serialize for Format {
    fn serialize<S: serde::Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

/// Declares a public enum that parses from the names of its variants on the command line.
macro_rules! named_enum {
    ($(#[$doc:meta])* $name:ident, $what:literal, $($(#[$more:meta])* $variant:ident $text:literal),+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("`", $text, "`")] $(#[$more])* $variant),+
        }

        impl $name {
            pub(crate) const ALL: [Self; [$($text),+].len()] = [$(Self::$variant),+];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text),+
                }
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self> {
                crate::game::question::by_name($what, name, Self::ALL, Self::name)
            }
        }
    };
}

named_enum! {
    /// How the rows of one pair make one weight.
    Repeats, "rule for repeats", Sum "sum", Max "max", Min "min", Mean "mean",
    /// is the number of rows, whatever they weigh.
    Count "count"
}

named_enum! {
    /// The mark before the decimals of a number. The other one then groups thousands.
    DecimalMark, "decimal mark", Point "point", Comma "comma"
}

named_enum! {
    /// What ids are that differ only in case, spaces, full stops or leading zeros.
    SimilarIds, "rule for similar ids",
    /// makes them one player, with the first spelling.
    Merge "merge",
    /// makes them different players.
    Distinct "distinct"
}

/// How to read an input. Each field is the command-line option of that name, and what is left
/// unset is recognised from the content.
///
/// It deserialises from an object with any of these fields. Numbers of the game, families and
/// choices are strings there.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The benefit of players who have none. If the input gives everyone one, it replaces them.
    #[serde(deserialize_with = "parse_string")]
    pub benefit: Option<Benefit>,
    /// The cost of players who have none. If the input gives everyone one, it replaces them.
    #[serde(deserialize_with = "parse_string")]
    pub cost: Option<Number>,
    /// Whether a player without a cost gets 0, as the caller will replace them all.
    #[serde(skip)]
    pub(crate) needs_no_cost: bool,
    /// With `invest_payoff`, in place of a benefit and a cost: what a player earns if it abstains,
    /// by the number of its investing neighbours.
    #[serde(deserialize_with = "parse_string")]
    pub abstain_payoff: Option<Benefit>,
    /// What it earns if it invests.
    #[serde(deserialize_with = "parse_string")]
    pub invest_payoff: Option<Benefit>,
    /// A table of ids, costs and benefits, which outranks every other source.
    pub players: Option<PathBuf>,
    /// The worksheet of `players`, if that is a workbook, by name or by number from 1.
    pub players_sheet: Option<String>,
    /// Whether those who are only in the table of `players` join the network, without edges.
    pub add_isolates: bool,
    /// The format of the input.
    #[serde(deserialize_with = "parse_string")]
    pub input_format: Option<Format>,
    /// Which of the networks in a GML, GraphML or Pajek file to read, by name or by number from 1.
    pub graph: Option<String>,
    /// Which relation of a Pajek network to read, by name or number. `all` merges them.
    pub relation: Option<String>,
    /// Which worksheet of an xlsx workbook to read, by name or by number from 1.
    pub sheet: Option<String>,
    /// The encoding of files without a byte-order mark, such as `windows-1252`. The default is UTF-8.
    pub encoding: Option<String>,
    /// The decimal mark, where the input leaves open whether `1,250` is above a thousand.
    #[serde(deserialize_with = "parse_string")]
    pub decimal_mark: Option<DecimalMark>,
    /// Whether ids of a table like `Bob` and `bob` are one player.
    #[serde(deserialize_with = "parse_string")]
    pub similar_ids: Option<SimilarIds>,
    /// The two columns of an edge list that hold the ends, by name or by number from 1.
    pub columns: Option<[String; 2]>,
    /// Further columns, each of which holds another neighbour of the first of `columns`.
    pub more_columns: Vec<String>,
    /// The column within whose groups, such as classes, the ids hold. Id 1 of group A becomes `A:1`.
    pub group_by: Option<String>,
    /// Columns of a table to leave out, by name or by number from 1. Other settings count the rest.
    pub drop_columns: Vec<String>,
    /// Rows of a table to leave out, by their first cell or by the number of their line.
    pub drop_rows: Vec<String>,
    /// Whether the first row of a table names the columns.
    pub header: Option<bool>,
    /// The ASCII character between the cells of a table. A space means any blanks.
    pub delimiter: Option<char>,
    /// Whether a row of an edge list that starts like `#name` is a comment.
    pub comments: Option<bool>,
    /// How many lines to skip at the top of the input.
    pub skip_lines: usize,
    /// The node attribute that names the players in GML, GraphML, GEXF, Pajek or node-link JSON.
    pub id_attribute: Option<String>,
    /// The codes for a missing id or weight, such as `NA` or `0`, separated by commas. Their edges are
    /// dropped. `nothing` says that every other id that resembles a code is a player.
    pub missing: Option<String>,
    /// Whether the two columns, or the rows and columns of a matrix, are two kinds of player.
    pub two_mode: bool,
    /// Whether to keep directions: the edge from `a` to `b` makes `a`'s investment count for `b`.
    pub directed: bool,
    /// Whether to drop directions: every edge counts both ways.
    pub undirected: bool,
    /// Whether to turn the directions round. It needs `directed`.
    pub reverse: bool,
    /// Whether to keep the weights of a network file. Those of a game file are kept by default.
    pub weighted: bool,
    /// Whether to drop weights and signs: every listed edge counts 1.
    pub unweighted: bool,
    /// Each weight that is kept is rounded to a multiple of this.
    #[serde(deserialize_with = "parse_string")]
    pub weight_step: Option<Number>,
    /// Edges that weigh less are dropped, and their players stay. It means its shortest decimal.
    pub min_weight: Option<f64>,
    /// In place of `min_weight`, a threshold of any precision, such as 1/3.
    #[serde(deserialize_with = "parse_string")]
    pub exact_min_weight: Option<Number>,
    /// The column, by name or by number from 1, or the edge attribute that holds the weights. It
    /// implies `weighted`, unless `min_weight` or `unweighted` is set.
    pub weight: Option<String>,
    /// How the rows of one pair make one weight, before `min_weight`. Where weights are used,
    /// several rows for one pair need it.
    #[serde(deserialize_with = "parse_string")]
    pub repeats: Option<Repeats>,
    /// Whether to keep only the component with the most players.
    pub largest_component: bool,
    /// The two node attributes, or columns of `position_table`, that place the players in a picture.
    pub positions: Option<[String; 2]>,
    /// A table of ids and positions, in the columns `x` and `y` unless `positions` names others.
    pub position_table: Option<PathBuf>,
    /// An input that would take more bytes to read is rejected. The default is
    /// [`default_memory_limit`](crate::default_memory_limit).
    pub memory_limit: Option<u64>,
}

fn parse_string<'de, D: Deserializer<'de>, T: FromStr<Err = Error>>(
    from: D,
) -> Result<Option<T>, D::Error> {
    let text = Option::<String>::deserialize(from)?;
    text.map(|text| text.parse().map_err(serde::de::Error::custom)).transpose()
}

impl Settings {
    fn has_threshold(&self) -> bool {
        self.min_weight.is_some() || self.exact_min_weight.is_some()
    }

    /// The minimum weight of a kept edge, if there is one.
    pub(super) fn weight_threshold(&self) -> Option<Number> {
        self.exact_min_weight.clone().or_else(|| Number::shortest(self.min_weight?))
    }

    /// Whether the options ask for a weighted network.
    pub(super) fn keeps_weights(&self) -> bool {
        self.weighted || self.weight.is_some() && !self.has_threshold() && !self.unweighted
    }

    /// Whether the options ask for the value of each weight.
    pub(super) fn uses_weights(&self) -> bool {
        self.keeps_weights() || self.has_threshold()
    }

    pub(super) fn memory_budget(&self) -> MemoryBudget {
        MemoryBudget::new(self.memory_limit.unwrap_or_else(crate::runtime::default_memory_limit))
    }

    /// The missing-value codes: each comma-separated part of `missing`, and the whole string.
    pub(super) fn missing_codes(&self) -> impl Iterator<Item = &str> {
        self.missing.iter().flat_map(|all| all.split(',').map(str::trim).chain([all.as_str()]))
    }

    /// Whether `missing` says that the ids which it does not list are players, whatever they resemble.
    pub(super) fn has_no_other_codes(&self) -> bool {
        self.missing_codes().any(|code| code == NO_OTHER_CODES)
    }

    /// The option `missing`, with `codes` added to those that it has.
    pub(super) fn missing_option<'a>(
        &'a self,
        codes: impl IntoIterator<Item = &'a str>,
    ) -> Argument {
        let codes = Vec::from_iter(self.missing.as_deref().into_iter().chain(codes)).join(",");
        Setting::Missing.with_text(&codes)
    }

    pub(super) fn gives_payoffs(&self) -> bool {
        [&self.benefit, &self.abstain_payoff, &self.invest_payoff]
            .iter()
            .any(|payoff| payoff.is_some())
            || self.cost.is_some()
            || self.players.is_some()
    }

    /// Rejects options that contradict each other, or that need another.
    pub(super) fn check_consistency(&self) -> Result<()> {
        let lacks_table = self.players.is_none();
        for (is_wrong, option, relation, other) in [
            (
                self.directed && self.undirected,
                Setting::Directed,
                "contradicts",
                Setting::Undirected,
            ),
            (
                self.weighted && self.unweighted,
                Setting::Weighted,
                "contradicts",
                Setting::Unweighted,
            ),
            (
                self.reverse && !self.directed,
                Setting::Reverse,
                "needs directions; add",
                Setting::Directed,
            ),
            (self.add_isolates && lacks_table, Setting::AddIsolates, "needs", Setting::Players),
            (
                self.players_sheet.is_some() && lacks_table,
                Setting::PlayersSheet,
                "needs",
                Setting::Players,
            ),
        ] {
            if is_wrong {
                return Err(Error::input(message!("{} {} {}", option, relation, other)));
            }
        }
        if let Some(value) = self.min_weight.filter(|value| !value.is_finite()) {
            let option = Setting::MinWeight;
            return Err(Error::input(message!("{} is {}; give a finite number", option, value)));
        }
        match &self.weight_step {
            Some(step) if *step <= 0.into() => Err(Error::input(message!(
                "{} is {}; give one above 0",
                Setting::WeightStep,
                step.to_string()
            ))),
            _ => Ok(()),
        }
    }

    /// Rejects options that do not apply to `format`, so that none is silently ignored.
    pub(super) fn check_format(&self, format: Format) -> Result<()> {
        use Format::*;
        const TABLES: &[Format] = &[Edges, AdjacencyList, Sif, EdgeRows, Matrix];
        let options: [(_, _, &[Format]); 12] = [
            (Setting::Graph, self.graph.is_some(), &[Gml, GraphMl, Pajek]),
            (Setting::GroupBy, self.group_by.is_some(), &[Edges]),
            (Setting::DropColumns, !self.drop_columns.is_empty(), TABLES),
            (Setting::DropRows, !self.drop_rows.is_empty(), TABLES),
            (Setting::Columns, self.columns.is_some() || !self.more_columns.is_empty(), &[Edges]),
            (Setting::Comments, self.comments.is_some(), &[Edges, AdjacencyList, Sif]),
            (Setting::Relation, self.relation.is_some(), &[Pajek]),
            (Setting::Header, self.header.is_some(), TABLES),
            (Setting::Delimiter, self.delimiter.is_some(), TABLES),
            (
                Setting::TwoMode,
                self.two_mode,
                &[Edges, AdjacencyList, EdgeRows, Matrix, MatrixMarket],
            ),
            (Setting::Weight, self.weight.is_some(), &[Edges, Gml, GraphMl, Gexf, NodeLink]),
            (
                Setting::IdAttribute,
                self.id_attribute.is_some(),
                &[Gml, GraphMl, Gexf, Pajek, NodeLink],
            ),
        ];
        match options.iter().find(|(_, given, fits)| *given && !fits.contains(&format)) {
            Some((option, ..)) => Err(Error::input(message!(
                "{} does not apply to the {} format; remove it, or name another format \
                 with {}",
                option,
                format.to_string(),
                Setting::InputFormat
            ))),
            None => Ok(()),
        }
    }
}
