//! The options that say how to read a game or a network.

use super::flags::spell_notes;
use super::logging;
use super::question::{MemoryArgs, enum_parser};
use crate::game::{Benefit, Game, Network, Number};
use crate::io::read::{self, DecimalMark, Format, Input, Repeats, Settings, SimilarIds, Summary};
use crate::runtime::error::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::{Path, PathBuf};

#[derive(clap::Args, Clone, Debug)]
#[command(about = None, long_about = None)]
pub(super) struct InputArgs {
    #[command(flatten)]
    memory: MemoryArgs,
    /// The benefit of players who have none: best-shot, threshold:k=K, threshold:share=S,
    /// steps:0,1,1.5, levels:0,300=6, linear, log, power:exponent=P, sigmoid:mid=M or risk:p=P.
    /// If the file gives everyone a benefit, it replaces them
    #[arg(long, value_name = "FAMILY", help_heading = PAYOFFS)]
    benefit: Option<Benefit>,
    /// The cost of players who have none. If the file gives everyone a cost, it replaces them
    #[arg(long, value_name = "C", value_parser = parse_cost, allow_hyphen_values = true, help_heading = PAYOFFS)]
    cost: Option<Cost>,
    /// In place of a benefit and a cost: what a player earns if it abstains, by the number of its
    /// investing neighbours; a family, or one number
    #[arg(long, value_name = "FAMILY", value_parser = read::parse_action_payoff, allow_hyphen_values = true, help_heading = PAYOFFS)]
    abstain_payoff: Option<Benefit>,
    /// What it earns if it invests
    #[arg(long, value_name = "FAMILY", value_parser = read::parse_action_payoff, allow_hyphen_values = true, help_heading = PAYOFFS)]
    invest_payoff: Option<Benefit>,
    /// A CSV with the columns id, cost and benefit (or g0, g1, ...), or id, abstain and invest; it
    /// outranks all other payoffs
    #[arg(long, value_name = "TABLE", help_heading = PAYOFFS)]
    players: Option<PathBuf>,
    /// The sheet of an xlsx workbook given to --players, by name or by number from 1
    #[arg(long, value_name = "NAME", requires = "players", help_heading = PAYOFFS)]
    players_sheet: Option<String>,
    /// Those who are only in the table of --players join the network, without edges
    #[arg(long, requires = "players", help_heading = PAYOFFS)]
    add_isolates: bool,
    /// Keep directions: the edge from a to b makes a's investment count for b
    #[arg(long, help_heading = NETWORK)]
    directed: bool,
    /// Drop directions: every edge counts both ways
    #[arg(long, conflicts_with = "directed", help_heading = NETWORK)]
    undirected: bool,
    /// Turn the directions round, as where each player names those whom it relies on
    #[arg(long, requires = "directed", help_heading = NETWORK)]
    reverse: bool,
    /// Keep the weights of a network file: a payoff then depends on the sum of the investors' weights
    #[arg(long, help_heading = NETWORK)]
    weighted: bool,
    /// Drop weights and signs: every listed edge counts 1
    #[arg(long, conflicts_with = "weighted", help_heading = NETWORK)]
    unweighted: bool,
    /// Round each weight to a multiple of this, which leaves a smooth payoff fewer sums
    #[arg(long, value_name = "D", value_parser = read::parse_number_literal, allow_hyphen_values = true, help_heading = NETWORK)]
    weight_step: Option<Number>,
    /// Drop the edges that weigh less; their players stay
    #[arg(long, value_name = "W", value_parser = read::parse_number_literal, allow_hyphen_values = true, help_heading = NETWORK)]
    min_weight: Option<Number>,
    /// The column, by name or number, or the edge attribute that holds the weights. It implies
    /// --weighted, unless --min-weight or --unweighted is given. NAME=VALUE weighs 1 where it has that
    /// value, and else 0; AB,BA names a column for each direction
    #[arg(long, value_name = "NAME", help_heading = NETWORK)]
    weight: Option<String>,
    /// How the rows of one pair make one weight, before --min-weight
    #[arg(long, value_name = "HOW", value_parser = enum_parser(Repeats::ALL, Repeats::name), help_heading = NETWORK)]
    repeats: Option<Repeats>,
    /// Keep only the component with the most players
    #[arg(long, help_heading = NETWORK)]
    largest_component: bool,
    /// The two columns, or the rows and columns of a matrix, are two kinds of player
    #[arg(long, help_heading = NETWORK)]
    two_mode: bool,
    /// The format of the input [default: recognised by content]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser(), help_heading = READING)]
    input_format: Option<Format>,
    /// Which of the networks in a GML, GraphML or Pajek file to read, by name or by number from 1
    #[arg(long, value_name = "N", help_heading = READING)]
    graph: Option<String>,
    /// Which relation of a Pajek network to read, by name or number; all merges them
    #[arg(long, value_name = "NAME", help_heading = READING)]
    relation: Option<String>,
    /// Which sheet of an xlsx workbook to read, by name or by number from 1
    #[arg(long, value_name = "NAME", help_heading = READING)]
    sheet: Option<String>,
    /// The decimal mark, where the input leaves open whether 1,250 is above a thousand
    #[arg(long, value_name = "MARK", value_parser = enum_parser(DecimalMark::ALL, DecimalMark::name), help_heading = READING)]
    decimal_mark: Option<DecimalMark>,
    /// Whether ids of a table like Bob and bob, or 007 and 7, are one player
    #[arg(long, value_name = "HOW", value_parser = enum_parser(SimilarIds::ALL, SimilarIds::name), help_heading = READING)]
    similar_ids: Option<SimilarIds>,
    /// The encoding of files without a byte-order mark, such as windows-1252 or gbk [default: UTF-8]
    #[arg(long, value_name = "NAME", help_heading = READING)]
    encoding: Option<String>,
    /// The two columns of an edge list that hold the ends, by name or by number from 1; any
    /// further ones hold more neighbours of the first
    #[arg(long, value_name = "A,B,...", value_parser = parse_columns, help_heading = READING)]
    columns: Option<([String; 2], Vec<String>)>,
    /// The column within whose groups, such as classes, the ids hold; id 1 of group A becomes A:1
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    group_by: Option<String>,
    /// Columns of a table to leave out, by name or number; other options count the rest
    #[arg(long, value_name = "A,...", value_delimiter = ',', help_heading = READING)]
    drop_columns: Vec<String>,
    /// Rows of a table to leave out, by their first cell or the number of their line
    #[arg(long, value_name = "A,...", value_delimiter = ',', help_heading = READING)]
    drop_rows: Vec<String>,
    /// The codes for a missing id or weight, such as NA or 9,10; their edges are dropped. The word
    /// nothing makes players of the ids that resemble a code or a total
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = READING)]
    missing: Option<String>,
    /// Whether the first row of a table names the columns
    #[arg(long, value_parser = yes_no_parser(), help_heading = READING)]
    header: Option<bool>,
    /// What separates the cells of a table: a character, tab or space
    #[arg(long, value_name = "CHARACTER", value_parser = parse_delimiter, help_heading = READING)]
    delimiter: Option<char>,
    /// Whether a row of an edge list that starts like #name is a comment
    #[arg(long, value_parser = yes_no_parser(), help_heading = READING)]
    comments: Option<bool>,
    /// Skip this many lines at the top of the input
    #[arg(long, value_name = "N", help_heading = READING)]
    skip_lines: Option<usize>,
    /// The node attribute that names the players in GML, GraphML, GEXF, Pajek or node-link JSON
    #[arg(long, value_name = "NAME", help_heading = READING)]
    id_attribute: Option<String>,
}

const PAYOFFS: &str = "Payoffs";
const NETWORK: &str = "Network";
const READING: &str = "Reading";

/// One cost or, for a sweep, a range.
#[derive(Clone, Debug)]
pub(super) struct Cost {
    from: Number,
    to: Option<Number>,
}

fn parse_cost(text: &str) -> Result<Cost> {
    Ok(Cost { from: read::parse_number_literal(text)?, to: None })
}

pub(super) fn parse_cost_range(text: &str) -> Result<Cost> {
    let ends = text.split_once(':');
    let (from, to) =
        ends.ok_or_else(|| crate::Error::input("give the least and the greatest cost, as in 0:2"))?;
    Ok(Cost { from: read::parse_number_literal(from)?, to: Some(read::parse_number_literal(to)?) })
}

impl InputArgs {
    /// The ends of `--cost`, if it is a range.
    pub(super) fn costs(&self) -> Option<[Number; 2]> {
        let Cost { from, to } = self.cost.clone()?;
        Some([from, to?])
    }

    pub(super) fn memory_limit(&self) -> u64 {
        self.memory.limit()
    }

    /// The game, for a command whose output has no `read` line.
    pub(super) fn game(&self, path: &Path) -> Result<Game> {
        Ok(print_and_drop_summary(path, self.settings().open(path)?.game_with_summary()?))
    }

    /// As `game`, for the network alone.
    pub(super) fn network(&self, path: &Path) -> Result<Network> {
        Ok(print_and_drop_summary(path, self.settings().open(path)?.network_with_summary()))
    }

    /// As `game` if the options or the file give payoffs, and otherwise as `network`.
    pub(super) fn game_or_network(&self, path: &Path) -> Result<Input> {
        Ok(print_and_drop_summary(path, self.settings().open(path)?.input_with_summary()?))
    }

    pub(super) fn settings(&self) -> Settings {
        let args = self.clone();
        let (columns, more_columns) = args.columns.unzip();
        Settings {
            benefit: args.benefit,
            needs_no_cost: self.costs().is_some(),
            cost: args.cost.filter(|cost| cost.to.is_none()).map(|cost| cost.from),
            players: args.players,
            add_isolates: args.add_isolates,
            players_sheet: args.players_sheet,
            graph: args.graph,
            relation: args.relation,
            sheet: args.sheet,
            decimal_mark: args.decimal_mark,
            similar_ids: args.similar_ids,
            group_by: args.group_by,
            drop_columns: args.drop_columns,
            drop_rows: args.drop_rows,
            repeats: args.repeats,
            input_format: args.input_format,
            encoding: args.encoding,
            columns,
            more_columns: more_columns.unwrap_or_default(),
            missing: args.missing,
            abstain_payoff: args.abstain_payoff,
            invest_payoff: args.invest_payoff,
            directed: args.directed,
            undirected: args.undirected,
            reverse: args.reverse,
            weighted: args.weighted,
            unweighted: args.unweighted,
            weight_step: args.weight_step,
            min_weight: None,
            exact_min_weight: args.min_weight,
            weight: args.weight,
            largest_component: args.largest_component,
            two_mode: args.two_mode,
            memory_limit: Some(self.memory_limit()),
            header: args.header,
            delimiter: args.delimiter,
            comments: args.comments,
            skip_lines: args.skip_lines.unwrap_or(0),
            id_attribute: args.id_attribute,
            positions: None,
            position_table: None,
        }
    }
}

/// Returns the input after passing its summary to `print_notes`.
pub(super) fn print_and_drop_summary<T>(path: &Path, read: (T, Summary)) -> T {
    let (input, summary) = spell_notes(read);
    print_notes(path, Some(&summary));
    input
}

/// For an output that has no `read` line: writes that line to standard error, if it has notes.
pub(super) fn print_notes(path: &Path, summary: Option<&Summary>) {
    // From the level `info` on, the reader logs it.
    let is_shown = log::log_enabled!(log::Level::Warn) && !log::log_enabled!(log::Level::Info);
    if let Some(summary) = summary.filter(|summary| is_shown && !summary.notes.is_empty()) {
        logging::print_message("read", format_args!("{}: {summary}", path.display()));
    }
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::NAMED.map(|(name, _)| name)).try_map(|name| name.parse())
}

fn yes_no_parser() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["yes", "no"]).map(|answer| answer == "yes")
}

fn parse_columns(text: &str) -> std::result::Result<([String; 2], Vec<String>), &'static str> {
    let mut names = text.split(',').map(|name| name.trim().to_owned());
    let pair = names.next().zip(names.next()).ok_or("give two columns, as in from,to or 2,3")?;
    Ok((pair.into(), names.collect()))
}

fn parse_delimiter(text: &str) -> std::result::Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "give one character, tab or space"),
    }
}
