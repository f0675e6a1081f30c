//! `bnpg frontier`: the best value for every budget in a range.

use super::exit::Exit;
use super::output::write_to;
use super::output_format::{OutputFormat, OutputFormatArgs};
use super::question::{QuestionArgs, parse_player_count};
use super::solver::{MethodArgs, SolverArgs, leak};
use super::supervisor::Supervisor;
use super::text::{self, Table, encode_csv_row, escape_csv_cell, format_number};
use super::{ids, signal};
use crate::analysis::frontier::{Budgets, Frontier, Sweep};
use crate::game::question::Status;
use crate::game::{Network, Number};
use crate::io::json::frontier::FrontierRecord;
use crate::io::write::decimal::{Round, format_decimal, format_finite_decimal};
use crate::runtime::error::Result;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

#[derive(clap::Args)]
#[command(mut_arg("problem", |problem| problem.required(false).default_value("usw")))]
pub(super) struct Args {
    /// A game file, a network file, or - for standard input
    game: PathBuf,
    /// The least budget [default: --min-investors, or 0]
    #[arg(long, value_name = "K", value_parser = parse_player_count, allow_negative_numbers = true)]
    from: Option<usize>,
    /// The greatest budget [default: --max-investors, or the first that reaches the optimum]
    #[arg(long, value_name = "K", value_parser = parse_player_count, allow_negative_numbers = true)]
    to: Option<usize>,
    /// The distance between budgets
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = parse_player_count, allow_negative_numbers = true)]
    step: usize,
    #[command(flatten)]
    output_format: OutputFormatArgs,
    #[command(flatten)]
    question: QuestionArgs,
    #[command(flatten)]
    method: MethodArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let args = leak(args);
    let format = args.output_format.select()?;
    let mut supervisor = args.solver.start(args.method.method);
    let read =
        args.solver.read(&args.game, &mut supervisor, |network| args.question.question(network))?;
    let mut frontier = Frontier::empty(&args.question.unfiltered());
    if let Some((game, question)) = read.clone() {
        let budgets = Budgets { from: args.from, to: args.to, step: args.step };
        let sweep = Arc::new(Sweep::new(&game, &question, &budgets)?);
        let (shared, worker_game) = (sweep.clone(), game.clone());
        supervisor.run(move |options| shared.run(&worker_game, &options))?;
        frontier = sweep.snapshot(&game)?;
    }
    signal::mark_search_finished();
    let network = read.as_ref().map(|(game, _)| game.network());
    format.print_notes(&args.game, &supervisor);
    write_to(None, |w| match format {
        OutputFormat::Json => {
            supervisor.json_line(&args.game, FrontierRecord::new(network, &frontier)).write(w)
        }
        OutputFormat::Csv => write_csv(w, network, &frontier),
        OutputFormat::Text => write_text(w, args, &frontier, &supervisor),
        OutputFormat::Picture => Ok(()),
    })?;
    args.output_format.draw(|w| frontier.svg(w))?;
    Ok(Exit::from_status(frontier.status()).into())
}

fn write_text(
    w: &mut dyn Write,
    args: &Args,
    frontier: &Frontier,
    supervisor: &Supervisor,
) -> io::Result<()> {
    let mut table = Table::default();
    table.add_field("game", args.game.display());
    table.add_field("problem", &frontier.question);
    let meaning = match frontier.status() {
        Status::Optimal => "every budget is solved",
        Status::Unknown => "stopped early, with nothing found",
        _ => "stopped early, so some budgets show bounds",
    };
    table.add_field("status", format_args!("{}: {meaning}", frontier.status()));
    if let Some(tolerance) = frontier.tolerance {
        table.add_field("", text::format_tolerance(tolerance));
    }
    table.add_methods_and_time(&frontier.methods, supervisor.seconds());
    table.with_input_summary(supervisor.input_summary.as_ref()).write(w)?;
    writeln!(w)?;

    let mut table = Table::default();
    let is_unproved = frontier.status() != Status::Optimal;
    table.add_row([
        "budget",
        "investors",
        "value",
        "status",
        if is_unproved { "bound" } else { "" },
    ]);
    let outward = Round::outward(frontier.question.minimises());
    for stretch in frontier.profile_runs() {
        let investors = stretch[0].investors().map_or("-".into(), |count| count.to_string());
        for point in stretch {
            let bound = point.bound.as_ref().filter(|_| !point.status.is_proved());
            table.add_row([
                point.budget.to_string(),
                investors.clone(),
                point
                    .value
                    .as_ref()
                    .map_or("-".into(), |value| format_number(value, Round::Nearest)),
                point.status.to_string(),
                bound.map(|bound| format_number(bound, outward)).unwrap_or_default(),
            ]);
        }
    }
    table.write(w)
}

fn write_csv(w: &mut dyn Write, network: Option<&Network>, frontier: &Frontier) -> io::Result<()> {
    let header = ["budget", "status", "value", "bound", "value_exact", "investing", "investors"];
    let outward = Round::outward(frontier.question.minimises());
    w.write_all(&encode_csv_row(header)?)?;
    for stretch in frontier.profile_runs() {
        let profile = network.zip(stretch[0].profile.as_deref());
        let ids = profile.map(|(network, profile)| ids::join(ids::investors(network, profile)));
        let investing = stretch[0].investors().map(|investors| investors.to_string());
        let end = encode_csv_row([investing, ids].map(format_cell))?;
        for point in stretch {
            let (budget, status) = (Some(point.budget.to_string()), Some(point.status.to_string()));
            let exact = point.value.as_ref().map(Number::to_string);
            let value =
                point.value.as_ref().and_then(|value| format_finite_decimal(value, outward));
            let bound = point.bound.as_ref().map(|bound| format_decimal(bound, outward));
            let cells = [budget, status, value, bound, exact];
            [encode_csv_row(cells.map(format_cell))?.trim_ascii_end(), b",", &end]
                .iter()
                .try_for_each(|bytes| w.write_all(bytes))?;
        }
    }
    Ok(())
}

fn format_cell(text: Option<String>) -> String {
    escape_csv_cell(&text.unwrap_or_default()).into_owned()
}
