//! Files, tables and graphs, handed to the library's reader.

use crate::channel::JobOutput;
use crate::error::{Error, Result};
use crate::game::{Game, Network};
use crate::job::Job;
use crate::keywords::{ColumnLabels, spell_keywords};
use bnpg::read::frames::{self, Graph, Kind, PlayerPayoffs, PlayerTable, Source};
use bnpg::read::{Input, Opened, Settings};
use bnpg::{Benefit, Number};
use pyo3::prelude::*;
use std::path::PathBuf;

fn parse_settings(json: &str) -> Result<Settings> {
    Ok(serde_json::from_str(json)?)
}

/// The game or the network, the summary as JSON, and the ids outside the largest component.
fn to_job_output(opened: Opened, input_kind: &str) -> Result<JobOutput> {
    let excluded_ids = frames::excluded_ids(&opened).to_vec();
    let (input, mut summary) = match input_kind {
        "game" => opened.game_with_summary().map(|(game, summary)| (Input::Game(game), summary))?,
        "network" => {
            let (network, summary) = opened.network_with_summary();
            (Input::Network(network), summary)
        }
        _ => opened.input_with_summary()?,
    };
    summary.notes = summary.notes.spell_options(&spell_keywords);
    let summary = serde_json::to_string(&summary)?;
    Ok(match input {
        Input::Game(game) => JobOutput::new((Game(game.into()), summary, excluded_ids)),
        Input::Network(network) => JobOutput::new((Network(network.into()), summary, excluded_ids)),
    })
}

/// Starts to read the file at `path`. `input_kind` is `"game"`, `"network"` or `"either"`.
#[pyfunction]
pub fn read(path: PathBuf, settings: &str, input_kind: String) -> Result<Job> {
    let settings = parse_settings(settings)?;
    Job::start(move |_| to_job_output(settings.open(path)?, &input_kind))
}

/// Starts a job that builds the network of a table of edges, which messages call `name`.
#[pyfunction]
pub fn read_table(text: String, name: String, settings: &str, labels: ColumnLabels) -> Result<Job> {
    open(Source::Table(text), name, settings, labels)
}

/// Likewise for a `kind` of graph: `"edges"`, `"arcs"` or a matrix's `"entries"`. `ends` has two
/// indices into `ids` for each edge.
#[pyfunction]
pub fn read_graph(
    ids: Vec<String>,
    ends: Vec<u32>,
    attributes: Vec<(String, Vec<Option<String>>)>,
    kind: &str,
    name: String,
    settings: &str,
) -> Result<Job> {
    let kind = match kind {
        "edges" => Kind::Edges,
        "arcs" => Kind::Arcs,
        _ => Kind::Entries,
    };
    if let Some(end) = ends.iter().find(|&&end| end as usize >= ids.len()) {
        return Err(Error::internal(format!(
            "edge end {end}: index out of range 0..{}",
            ids.len()
        )));
    }
    let ends = ends.chunks_exact(2).map(|edge| (edge[0], edge[1])).collect();
    open(
        Source::Graph(Graph { ids, ends, attributes, kind }),
        name,
        settings,
        ColumnLabels::default(),
    )
}

fn open(source: Source, name: String, settings: &str, labels: ColumnLabels) -> Result<Job> {
    let settings = parse_settings(settings)?;
    Job::start(move |_| {
        let opened = frames::open(source, &name, &settings)
            .map_err(|error| error.spell_options(&|arguments| labels.spell_keywords(arguments)))?;
        to_job_output(opened, "network")
    })
}

/// Starts a job that reads a table of players. Its output is the payoffs, each player's line and the notes as JSON or, without those
/// who are `served`, the ids that only the table has and their column.
#[pyfunction]
pub fn read_players(
    text: String,
    network: &Network,
    excluded_ids: Vec<String>,
    settings: &str,
    served: Option<Vec<bool>>,
) -> Result<Job> {
    let (network, settings) = (network.0.clone(), parse_settings(settings)?);
    Job::start(move |_| {
        let table = PlayerTable {
            text,
            network: &network,
            excluded_ids: &excluded_ids,
            settings: &settings,
        };
        Ok(match served {
            Some(served) => {
                let (given, lines, notes) = table.read(&served)?;
                let notes = notes.spell_options(&spell_keywords);
                JobOutput::new((convert_payoffs(given), lines, serde_json::to_string(&notes)?))
            }
            None => JobOutput::new(table.isolates()?),
        })
    })
}

/// The payoffs in node attributes, each of which is a name and every player's value.
#[pyfunction]
pub fn read_attributes(
    columns: Vec<(String, Vec<String>)>,
    network: &Network,
    by_action: bool,
) -> Values {
    convert_payoffs(frames::attributes(&columns, &network.0, by_action))
}

/// Whether the `header` of a table of edges names the first end.
#[pyfunction]
pub fn has_named_source(header: Vec<String>) -> bool {
    frames::has_named_source(&header)
}

/// The keyword of the payoff that a column or a node attribute of this `name` holds.
#[pyfunction]
pub fn payoff_of(name: &str) -> Option<&'static str> {
    frames::get_payoff_setting(name)
}

#[derive(IntoPyObject)]
pub enum Value {
    Text(String),
    Table(Vec<String>),
    Invalid { error: String },
}

/// For each player: the benefits, the costs, the payoffs for abstaining, those for investing, and the
/// own weights.
type Values = [Vec<Option<Value>>; 5];

fn convert_payoffs(PlayerPayoffs { numbers, tables }: PlayerPayoffs) -> Values {
    fn convert_all<T>(
        all: Vec<Option<bnpg::Result<T>>>,
        value: fn(T) -> Value,
    ) -> Vec<Option<Value>> {
        let invalid = |error: bnpg::Error| Value::Invalid {
            error: error.spell_options(&spell_keywords).to_string(),
        };
        all.into_iter().map(|cell| Some(cell?.map_or_else(invalid, value))).collect()
    }
    let table = |benefit: Benefit| match benefit.as_table() {
        Some(entries) => Value::Table(entries.iter().map(Number::to_string).collect()),
        None => Value::Text(benefit.to_string()),
    };
    let [benefits, abstain, invest] = tables.map(|all| convert_all(all, table));
    let [costs, own_weights] =
        numbers.map(|all| convert_all(all, |number| Value::Text(number.to_string())));
    [benefits, costs, abstain, invest, own_weights]
}
