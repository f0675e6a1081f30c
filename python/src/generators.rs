//! Networks and games from seeds and from the hardness reductions.

use crate::channel::JobOutput;
use crate::error::{Error, Result};
use crate::game::{Game, Network};
use crate::job::Job;
use bnpg::generate::{self, Payoffs, Shape};
use pyo3::prelude::*;
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(remote = "Shape", rename_all = "kebab-case", deny_unknown_fields)]
enum NamedShape {
    Path { players: u32 },
    Cycle { players: u32 },
    Star { players: u32 },
    Clique { players: u32 },
    Grid { rows: u32, columns: u32 },
    Tree { players: u32 },
    CliqueTree { players: u32, largest: u32 },
    PartialKTree { players: u32, width: u32, keep: f64 },
    ErdosRenyi { players: u32, probability: f64 },
    BarabasiAlbert { players: u32, attach: u32 },
    WattsStrogatz { players: u32, degree: u32, rewire: f64 },
    Regular { players: u32, degree: u32 },
}

/// Starts a job that builds the network of `shape`, which is `{"kind": {"parameter": ...}}`.
#[pyfunction]
pub fn generate_network(shape: &str, seed: u64) -> Result<Job> {
    let shape = NamedShape::deserialize(&mut serde_json::Deserializer::from_str(shape))?;
    Job::start(move |_| Ok(JobOutput::new(Network(shape.network(seed)?.into()))))
}

/// Starts to draw weights from `low` to `high` for the edges of `network`.
#[pyfunction]
pub fn generate_weights(network: &Network, low: i32, high: i32, seed: u64) -> Result<Job> {
    let network = network.0.clone();
    Job::start(move |_| {
        Ok(JobOutput::new(Network(generate::weights(&network, low..=high, seed)?.into())))
    })
}

/// Starts to draw payoffs of `family` for the players of `network`.
#[pyfunction]
pub fn generate_payoffs(network: &Network, family: &str, seed: u64) -> Result<Job> {
    let (network, family) = (network.0.clone(), family.parse::<Payoffs>()?);
    Job::start(move |_| Ok(JobOutput::new(Game(family.game((*network).clone(), seed)?.into()))))
}

/// Starts a job for the reduction of `kind` from `graph`.
#[pyfunction]
pub fn reduce(graph: &Network, kind: String, size: usize, blue: Vec<usize>) -> Result<Job> {
    let graph = graph.0.clone();
    Job::start(move |_| {
        let reduction = match &*kind {
            "regular" => generate::reduce_regular(&graph)?,
            "clique" => generate::reduce_clique(&graph, size)?,
            "domination" => generate::reduce_domination(&graph, &blue, size)?,
            _ => return Err(Error::input(format!("there is no reduction {kind:?}"))),
        };
        Ok(JobOutput::new((Game(reduction.game.into()), reduction.target, reduction.meaning)))
    })
}
