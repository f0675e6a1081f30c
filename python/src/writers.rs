//! Games, pictures and models as text.

use crate::buffer::{TextBuffer, collect_text};
use crate::channel::JobOutput;
use crate::error::Result;
use crate::game::{Game, Network};
use crate::job::Job;
use crate::request::{Request, profile};
use bnpg::draw::Drawing;
use bnpg::export::Export;
use bnpg::{EliminationOrder, EstimatedShare, json};
use pyo3::prelude::*;
use std::io;

/// Starts to write `game` in the request's format, with its answer or its investors if it has any.
#[pyfunction]
pub fn write(game: &Game, request: &str) -> Result<Job> {
    let (game, request) = (game.0.clone(), Request::parse(request)?);
    Job::start(move |_| {
        let text = match &*request.format {
            "json" => write_to_string(|w| bnpg::write::game(w, &game)),
            "nfg" => write_to_string(|w| bnpg::write::nfg(w, &game)),
            "svg" | "dot" | "graphml" => draw(create_drawing(&game, &request)?, &request),
            _ => export(&game, &request),
        };
        text.map(JobOutput::new)
    })
}

/// Starts to write a picture of `network`, or the tree decomposition of the request's order.
#[pyfunction]
pub fn write_network(network: &Network, request: &str) -> Result<Job> {
    let (network, request) = (network.0.clone(), Request::parse(request)?);
    Job::start(move |_| {
        let text = match &*request.format {
            "td" => {
                let order = EliminationOrder::new(&request.order)?;
                write_to_string(|w| bnpg::write::decomposition(w, &network, &order))
            }
            _ => draw(Drawing::of_network(&network), &request),
        };
        text.map(JobOutput::new)
    })
}

fn create_drawing<'a>(game: &'a bnpg::Game, request: &Request) -> Result<Drawing<'a>> {
    if let Some(shares) = &request.shares {
        let share = |&[share, standard_error]: &[f64; 2]| {
            let mut estimated = EstimatedShare::default();
            (estimated.share, estimated.standard_error) = (share, standard_error);
            estimated
        };
        return Ok(Drawing::of_runs(
            game,
            &Vec::from_iter(shares.iter().map(share)),
            request.runs,
        )?);
    }
    Ok(match (&request.answer, &request.investors) {
        (Some(record), _) if request.marginals => {
            let count = json::read_count(record, game.network())?;
            Drawing::of_marginals(game, &request.filter(), &count)?
        }
        (Some(record), _) => {
            let answer = json::read_answer(record, game.network())?;
            Drawing::of_answer(game, &request.question()?, &answer)?
        }
        (_, Some(investors)) => {
            Drawing::of_profile_with(game, &profile(investors, game.network()), &request.filter())?
        }
        _ => Drawing::of_game(game),
    })
}

fn draw(drawing: Drawing, request: &Request) -> Result<String> {
    let drawing = match request.positions.clone() {
        Some(positions) => drawing.with_positions(positions)?,
        None => drawing,
    };
    match &*request.format {
        "dot" => write_to_string(|w| drawing.dot(w)),
        "graphml" => write_to_string(|w| drawing.graphml(w)),
        _ => write_to_string(|w| drawing.svg(w)),
    }
}

fn export(game: &bnpg::Game, request: &Request) -> Result<String> {
    let (question, threshold) = (request.question()?, request.value()?);
    let sense = request.mps_sense.as_deref().map(str::parse).transpose()?;
    let (format, memory_limit) = (request.format.parse()?, request.memory_limit());
    let model =
        Export::with_memory_limit(game, &question, format, threshold.as_ref(), memory_limit)?;
    collect_text(memory_limit, |w| model.with_mps_sense(sense.unwrap_or_default()).write(w))
}

/// What `write` writes, for text whose size is proportional to data that is already in memory.
pub fn write_to_string(write: impl FnOnce(&mut TextBuffer) -> io::Result<()>) -> Result<String> {
    collect_text(u64::MAX, write)
}
