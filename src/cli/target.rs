//! `bnpg target`: the fewest players to force to invest.

use super::exit::Exit;
use super::output::write_to;
use super::question::{FilterArgs, parse_player_count};
use super::solver::{SolverArgs, leak};
use super::text::Table;
use crate::analysis::target::Target;
use crate::game::question::{Method, Status};
use crate::io::json::target::TargetRecord;
use crate::runtime::error::Result;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A game file, a network file, or - for standard input
    game: PathBuf,
    /// The investors that every equilibrium must have, the forced included [default: everybody]
    #[arg(long, value_name = "M", value_parser = parse_player_count, allow_negative_numbers = true)]
    reach: Option<usize>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let args = leak(args);
    let mut supervisor = args.solver.start(Method::Auto);
    let read =
        args.solver.read(&args.game, &mut supervisor, |network| args.filter.filter(network))?;
    let network = read.as_ref().map(|(game, _)| game.network());
    let mut target =
        Target::unknown(args.reach.or(network.map(|network| network.players())).unwrap_or(0));
    if let Some((game, filter)) = read.clone() {
        let found =
            supervisor.run(move |options| crate::target(&game, args.reach, &filter, &options))?;
        target = found.unwrap_or(target);
    }
    let mut table = Table::default();
    table.add_field("game", args.game.display());
    if let Some(network) = network {
        let (reach, players) = (target.reach, network.players());
        table.add_field(
            "target",
            format_args!("at least {reach} of {players} invest in every equilibrium"),
        );
    }
    let meaning = match target.status {
        Status::Optimal => "no smaller set will do",
        Status::None => "no set will do",
        Status::Feasible => "stopped early, with the smallest set so far",
        _ => "stopped early, with no set",
    };
    table.add_field("status", format_args!("{}: {meaning}", target.status));
    if let Some((network, forced)) = network.zip(target.forced.as_ref()) {
        table.add_field("forced", format_args!("{} of {}", forced.len(), network.players()));
        table.add_id_list(forced.iter().map(|&player| network.id(player)), forced.len());
    }
    if let Some(bound) = target.bound.filter(|_| !target.status.is_proved()) {
        table.add_field("bound", format_args!("{bound}; no smaller set will do"));
    }
    table.add_methods_and_time(&[], supervisor.seconds());
    write_to(None, |w| match args.json {
        true => supervisor.json_line(&args.game, TargetRecord::new(network, &target)).write(w),
        false => table.with_input_summary(supervisor.input_summary.as_ref()).write(w),
    })?;
    Ok(Exit::from_status(target.status).into())
}
