//! Games and networks from files, in any [`Format`], plain or gzipped.
//!
//! The format is recognised by content. An input that has two readings is an error, which names the
//! setting for each. What is dropped or merged on the way is in the [`Summary`].
//!
//! ```
//! let mut settings = bnpg::read::Settings::default();
//! settings.benefit = Some("best-shot".parse()?);
//! settings.cost = Some("0.5".parse()?);
//! let game = settings.game_from_bytes("ann bob\nbob eve\n")?;
//! assert_eq!((game.players(), game.network().edge_count()), (3, 2));
//! # Ok::<(), bnpg::Error>(())
//! ```

mod decomposition;
mod detect;
mod formats;
#[doc(hidden)]
pub mod frames;
mod graph;
mod id_index;
mod limits;
mod payoffs;
mod positions;
mod settings;
mod sheet;
mod summary;
mod table;
mod text;

pub use decomposition::elimination_order;
pub use settings::{DecimalMark, Format, Repeats, Settings, SimilarIds};
pub use summary::{Note, Notes, Summary};
#[cfg(feature = "cli")]
pub(crate) use {
    graph::roles::parse_action_payoff, text::numbers::parse_number_literal, text::text,
    text::words::normalize_unicode,
};

use crate::game::{Game, Network};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, log_message};
use formats::{dimacs, gexf, gml, graphml, json, matrix_market, metis, pajek};
use graph::GraphBuilder;
use graph::coordinates::Coordinates;
use graph::player_values::Payoffs;
use id_index::IdIndex;
use payoffs::Table;
use std::path::Path;
use text::{SheetChoice, Text};

/// The game in a file that states everyone's payoffs. The path `-` is standard input.
pub fn game(path: impl AsRef<Path>) -> Result<Game> {
    Settings::default().game(path)
}

/// The network in a file. The path `-` is standard input.
pub fn network(path: impl AsRef<Path>) -> Result<Network> {
    Settings::default().network(path)
}

/// What an input holds, for callers that can do without payoffs.
#[derive(Clone, Debug)]
pub enum Input {
    /// Everyone has payoffs.
    Game(Game),
    /// Some players have no payoffs.
    Network(Network),
}

impl Input {
    /// The network, of the game or alone.
    pub fn network(&self) -> &Network {
        match self {
            Self::Game(game) => game.network(),
            Self::Network(network) => network,
        }
    }

    /// The game, if there is one.
    pub fn game(&self) -> Option<&Game> {
        match self {
            Self::Game(game) => Some(game),
            Self::Network(_) => None,
        }
    }
}

impl Settings {
    /// The game in a file, with the payoffs that these settings add. `-` is standard input.
    pub fn game(&self, path: impl AsRef<Path>) -> Result<Game> {
        self.open(path)?.game()
    }

    /// The network in a file. `-` is standard input.
    pub fn network(&self, path: impl AsRef<Path>) -> Result<Network> {
        Ok(self.open(path)?.network())
    }

    /// As [`Settings::game`], for the content of a file.
    pub fn game_from_bytes(&self, bytes: impl Into<Vec<u8>>) -> Result<Game> {
        self.open_with("input".into(), || Ok(bytes.into()))?.game()
    }

    /// As [`Settings::network`], for the content of a file.
    pub fn network_from_bytes(&self, bytes: impl Into<Vec<u8>>) -> Result<Network> {
        Ok(self.open_with("input".into(), || Ok(bytes.into()))?.network())
    }

    /// Reads a file, for a caller that wants its [`Summary`] too. `-` is standard input.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Opened<'_>> {
        let path = path.as_ref();
        self.open_with(text::display_name(path), || text::read_bytes(path, self))
    }

    /// Reads the input `name`, whose content `read` returns.
    fn open_with(
        &self,
        name: String,
        read: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<Opened<'_>> {
        self.check_consistency()?;
        let sheet = SheetChoice { option: Some(Setting::Sheet), name: self.sheet.as_deref() };
        let text = read()
            .and_then(|bytes| text::to_text(bytes, self, sheet))
            .map_err(|error| error.at(&name))?;
        let sheet = text.sheet.clone();
        let (format, builder) = self.parse(text).map_err(|error| error.at(&name))?;
        let mut opened = self.build(format, builder, name)?;
        opened.summary.sheet = sheet;
        Ok(opened)
    }

    /// Builds the network from `builder`, which holds an input of this `format` and `name`.
    fn build(&self, format: Format, mut builder: GraphBuilder, name: String) -> Result<Opened<'_>> {
        let locate = |error: Error| error.at(&name);
        let (mut edges, weight_column) = builder.take_edges().map_err(locate)?;
        let table = if self.add_isolates { Table::from_settings(self)? } else { None };
        if let Some(table) = &table {
            let (isolates, _) =
                table.isolates(IdIndex::new(builder.ids.iter().map(String::as_str), &[])?, self)?;
            builder.notes.add_count("isolates", isolates.len(), "added # isolated player(s)");
            isolates.into_iter().for_each(|id| builder.add_isolate(id));
        }
        let excluded_ids = match self.largest_component {
            true => edges.keep_largest_component(&mut builder).map_err(locate)?,
            false => Vec::new(),
        };
        let network = edges.into_network(&mut builder).map_err(locate)?;
        let GraphBuilder { columns, notes, payoffs, coordinates, .. } = builder;
        let summary = Summary {
            format,
            sheet: None,
            columns,
            weight_column,
            players: network.players(),
            edges: network.edge_count(),
            directed: network.is_directed(),
            weighted: network.is_weighted(),
            notes,
        };
        Ok(Opened {
            settings: self,
            name,
            summary,
            network,
            payoffs,
            table,
            coordinates,
            excluded_ids,
        })
    }

    fn parse(&self, text: Text) -> Result<(Format, GraphBuilder<'_>)> {
        let (delimiter, mut text) = (text.delimiter(), text.content);
        // Skipped lines stay as empty ones, so that messages count lines as an editor does.
        let skipped = text.split_inclusive('\n').take(self.skip_lines);
        let (lines, bytes) =
            skipped.fold((0, 0), |(lines, bytes), line| (lines + 1, bytes + line.len()));
        text.replace_range(..bytes, &"\n".repeat(lines));
        let known = self.input_format.or(delimiter.map(|_| Format::Edges));
        let detected =
            known.map_or_else(|| detect::detect_format(&text, self.memory_budget()), Ok)?;
        let (format, builder) = match detected {
            Format::Game | Format::NodeLink => json::read(&text, self)?,
            Format::Edges
            | Format::AdjacencyList
            | Format::EdgeRows
            | Format::Sif
            | Format::Matrix => {
                let mut builder = GraphBuilder::new(&text, self);
                (table::read(&text, delimiter, &mut builder)?, builder)
            }
            format @ Format::Gml => (format, gml::read(&text, self)?),
            format @ Format::GraphMl => (format, graphml::read(&text, self)?),
            format @ Format::Gexf => (format, gexf::read(&text, self)?),
            format @ Format::Pajek => (format, pajek::read(&text, self)?),
            format @ Format::MatrixMarket => (format, matrix_market::read(&text, self)?),
            format @ Format::Dimacs => (format, dimacs::read(&text, self)?),
            format @ Format::Metis => (format, metis::read(&text, self)?),
        };
        self.check_format(format)?;
        Ok((format, builder))
    }
}

/// A file that has been read, and is yet to be made a game or a network.
pub struct Opened<'a> {
    settings: &'a Settings,
    /// The name of the input in messages.
    name: String,
    summary: Summary,
    network: Network,
    payoffs: Payoffs,
    /// The table of players, if it has been read already.
    table: Option<Table>,
    coordinates: Coordinates,
    /// The ids outside the largest component.
    excluded_ids: Vec<String>,
}

impl Opened<'_> {
    /// What was read, before any payoffs.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Each player's x and y, if [`Settings::positions`] or [`Settings::position_table`] asks for them.
    pub fn positions(&self) -> Result<Option<Vec<[f64; 2]>>> {
        self.coordinates.positions(&self.network, self.settings, &self.name)
    }

    /// The game, with the payoffs that the settings add.
    pub fn game(self) -> Result<Game> {
        Ok(self.game_with_summary()?.0)
    }

    /// The network alone.
    pub fn network(self) -> Network {
        self.network_with_summary().0
    }

    /// A game if the settings or the file give payoffs, and otherwise the network.
    pub fn game_or_network(self) -> Result<Input> {
        Ok(self.input_with_summary()?.0)
    }

    /// As [`Opened::game`], with a summary that also says which payoffs replaced others.
    pub fn game_with_summary(mut self) -> Result<(Game, Summary)> {
        let table =
            if self.table.is_some() { self.table } else { Table::from_settings(self.settings)? };
        let Self { network, payoffs, excluded_ids, settings, name, .. } = self;
        let notes = &mut self.summary.notes;
        let game =
            payoffs::build_game(network, payoffs, table, &excluded_ids, settings, &name, notes)?;
        log_message!(Info, "{}: {}", name, self.summary);
        Ok((game, self.summary))
    }

    /// As [`Opened::network`], with a summary that also says whether payoffs were left unused.
    pub fn network_with_summary(mut self) -> (Network, Summary) {
        let has_unused = self.settings.gives_payoffs() && self.table.is_none();
        self.summary.notes.add("payoffs", has_unused.into(), "the options' payoffs are not used");
        log_message!(Info, "{}: {}", self.name, self.summary);
        (self.network, self.summary)
    }

    /// As [`Opened::game_or_network`], with the summary of either.
    pub fn input_with_summary(self) -> Result<(Input, Summary)> {
        if self.settings.gives_payoffs() || self.payoffs.are_complete(self.network.players()) {
            return self.game_with_summary().map(|(game, summary)| (Input::Game(game), summary));
        }
        let has_some = !self.payoffs.is_empty();
        let (network, mut summary) = self.network_with_summary();
        summary.notes.add("payoffs", has_some.into(), "only some players have payoffs");
        Ok((Input::Network(network), summary))
    }
}
