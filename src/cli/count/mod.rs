//! `bnpg count`: the number of equilibria, and what they have in common.

mod csv;
mod text;

use super::equilibria::EquilibriaArgs;
use super::estimate::EstimateArgs;
use super::exit::Exit;
use super::output::write_to;
use super::solver::leak;
use super::{signal, statistics};
use crate::game::Network;
use crate::game::question::{Breakdown, Count};
use crate::io::json;
use crate::runtime::error::{Error, Result};
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Also count the equilibria with each number of investors
    #[arg(long)]
    by_investors: bool,
    /// Also count, for each player, the equilibria in which it invests
    #[arg(long)]
    marginals: bool,
    /// Print --marginals or --by-investors as a table in CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    estimate: EstimateArgs,
    #[command(flatten)]
    equilibria: EquilibriaArgs,
}

#[derive(serde::Serialize)]
struct Record<T> {
    #[serde(flatten)]
    count: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Vec<statistics::Row>>,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let Args { by_investors, marginals, csv, estimate, equilibria: args } = leak(args);
    let breakdown = Breakdown { by_investors: *by_investors, marginals: *marginals };
    if *csv && by_investors == marginals {
        return Err(Error::input(
            "--csv prints one table; give either --marginals or --by-investors",
        ));
    }
    let mut supervisor = args.start();
    supervisor.options.estimate = estimate.seed();
    let (game, filter) = args.read(&mut supervisor)?.unzip();
    let count = match game.clone().zip(filter) {
        Some((game, filter)) => {
            supervisor.run(move |options| crate::count_with(&game, &filter, breakdown, &options))?
        }
        None => None,
    };
    let (count, empty_network) = (count.unwrap_or_else(Count::unknown), Network::new([""; 0], [])?);
    let network = game.as_ref().map_or(&empty_network, |game| game.network());
    estimate.warn_if_incomplete(&count, breakdown);
    signal::mark_search_finished();
    let stats = if args.json { supervisor.take_statistics() } else { None };
    super::input::print_notes(&args.game, supervisor.input_summary.as_ref().filter(|_| *csv));
    write_to(None, |w| match (args.json, csv) {
        (true, _) => {
            let record = Record { count: json::count(network, &count), stats };
            supervisor.json_line(&args.game, record).write(w)
        }
        (_, true) => csv::write(w, network, &count),
        _ => text::write(w, network, &count, &supervisor),
    })?;
    Ok(Exit::from_status(count.status).into())
}
