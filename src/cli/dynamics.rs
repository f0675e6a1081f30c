//! `bnpg dynamics`: simulates best-response or logit dynamics.

use super::exit::Exit;
use super::output::write_to;
use super::output_format::{OutputFormat, OutputFormatArgs};
use super::question::FilterArgs;
use super::solver::{SolverArgs, leak};
use super::supervisor::Supervisor;
use super::text::{self, Table};
use super::{ids, signal};
use crate::analysis::dynamics::{Dynamics, Mean, Process};
use crate::game::Network;
use crate::game::question::{Method, Options};
use crate::io::draw::Drawing;
use crate::io::json::Claim;
use crate::io::json::dynamics::DynamicsRecord;
use crate::io::write::{amount, picture};
use crate::runtime::error::Result;
use crate::runtime::sort::{SortByKeys, float_key};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

/// The text output lists this many players, by decreasing share.
const MAX_LISTED_PLAYERS: usize = 40;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A game file, a network file, or - for standard input
    game: PathBuf,
    /// How many runs
    #[arg(long, value_name = "N", default_value_t = Process::default().runs)]
    runs: usize,
    /// The same seed gives the same runs
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The most steps of one run [default: 100 for each player]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// In place of best responses, players choose by the logit rule at this temperature
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    noise: Option<f64>,
    /// The players who invest at first, as a,b,c [default: nobody]
    #[arg(long, value_name = "IDS", allow_negative_numbers = true)]
    start: Option<Vec<String>>,
    /// Each player invests at first with this chance; 1 is everybody
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    start_chance: Option<f64>,
    #[command(flatten)]
    output_format: OutputFormatArgs,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let args @ &Args { runs, seed, steps, noise, start_chance, .. } = leak(args);
    let (format, process) =
        (args.output_format.select()?, Process { runs, seed, steps, noise, start_chance });
    let mut supervisor = args.solver.start(Method::Auto);
    let read = args.solver.read(&args.game, &mut supervisor, |network| {
        args.output_format.svg.iter().try_for_each(|_| picture::check_svg_size(network))?;
        let start = args
            .start
            .as_ref()
            .map(|lists| ids::find_players("--start", lists, network))
            .transpose()?;
        Ok((
            args.filter.filter(network)?,
            start.map(|investors| Claim::from_investors(&investors, network).profile),
        ))
    })?;
    let mut dynamics = Dynamics::unknown();
    if let Some((game, (filter, start))) = read.clone() {
        let simulate =
            move |options| crate::dynamics(&game, &process, &filter, &Options { start, ..options });
        dynamics = supervisor.run(simulate)?.unwrap_or(dynamics);
    }
    signal::mark_search_finished();
    let network = read.as_ref().map(|(game, _)| game.network());
    format.print_notes(&args.game, &supervisor);
    write_to(None, |w| match format {
        OutputFormat::Json => {
            supervisor.json_line(&args.game, DynamicsRecord::new(network, &dynamics)).write(w)
        }
        OutputFormat::Csv => write_csv(w, network, &dynamics),
        OutputFormat::Text => write_text(w, args, network, &dynamics, &supervisor),
        OutputFormat::Picture => Ok(()),
    })?;
    if let Some((game, _)) = &read {
        let drawing = Drawing::of_runs(game, &dynamics.shares, dynamics.kept)?;
        args.output_format.draw(|w| drawing.svg(w))?;
    }
    Ok(Exit::from_status(dynamics.status).into())
}

fn write_text(
    w: &mut dyn Write,
    args: &Args,
    network: Option<&Network>,
    dynamics: &Dynamics,
    supervisor: &Supervisor,
) -> io::Result<()> {
    let &Dynamics { status, runs, kept, converged, ref shares, usw, investors, switches } =
        dynamics;
    let mut table = Table::default();
    table.add_field("game", args.game.display());
    table.add_field(
        "process",
        args.noise.map_or("best responses".into(), |noise| format!("logit, with noise {noise}")),
    );
    let early = if status.is_proved() {
        String::new()
    } else {
        format!(" of {}: stopped early", args.runs)
    };
    table.add_field("runs", format_args!("{runs}{early}"));
    if kept < runs {
        table.add_field(
            "kept",
            format_args!("{kept} end within the filter, and the rest is of these"),
        );
    }
    table.add_field(
        "converged",
        format_args!("{converged} end in an equilibrium, and {} do not", kept - converged),
    );
    for (name, mean) in
        [("mean usw", usw), ("mean investors", investors), ("mean switches", switches)]
    {
        if let Some(Mean { mean, standard_error }) = mean {
            let error = standard_error.map_or_else(String::new, |error| format!(" ± {error:.3}"));
            table.add_field(name, format_args!("{mean:.3}{error}"));
        }
    }
    table.add_methods_and_time(&[], supervisor.seconds());
    table.with_input_summary(supervisor.input_summary.as_ref()).write(w)?;
    let Some(network) = network.filter(|_| !shares.is_empty()) else { return Ok(()) };

    let (mut table, mut players) = (Table::default(), Vec::from_iter(0..shares.len()));
    players.sort_by_keys(|&player| float_key(-shares[player].share));
    table.add_row(["player", "invests at the end"]);
    for &player in players.iter().take(MAX_LISTED_PLAYERS) {
        table.add_field(
            &ids::quote(network.id(player)),
            amount::format_estimated_percentage(shares[player]),
        );
    }
    if let omitted @ 1.. = players.len().saturating_sub(MAX_LISTED_PLAYERS) {
        table.add_row([format!("and {omitted} more; --csv lists them all")]);
    }
    writeln!(w)?;
    table.write(w)
}

fn write_csv(w: &mut dyn Write, network: Option<&Network>, dynamics: &Dynamics) -> io::Result<()> {
    w.write_all(&text::encode_csv_row(["id", "share", "standard_error"])?)?;
    for (id, estimate) in network.into_iter().flat_map(Network::ids).zip(&dynamics.shares) {
        let cells = [
            text::escape_csv_cell(id).into_owned(),
            estimate.share.to_string(),
            estimate.standard_error.to_string(),
        ];
        w.write_all(&text::encode_csv_row(cells)?)?;
    }
    Ok(())
}
