//! `bnpg sweep`: how the answers change with the cost.

use super::exit::Exit;
use super::input::parse_cost_range;
use super::output::write_to;
use super::output_format::{OutputFormat, OutputFormatArgs};
use super::question::FilterArgs;
use super::signal;
use super::solver::{SolverArgs, leak};
use super::supervisor::Supervisor;
use super::text::{self, Table};
use crate::analysis::report::Known;
use crate::analysis::sweep::{Costs, Extreme, Piece, Sweep};
use crate::game::Number;
use crate::game::question::{Method, Status};
use crate::io::json;
use crate::io::write::decimal::{
    INFINITY, Round, format_decimal, format_finite_decimal, format_rounded,
};
use crate::runtime::error::{Error, Result};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

const EXTREMES: [&str; 3] = ["optimum", "best_equilibrium", "worst_equilibrium"];
/// The rounding direction of the bounds of each of `EXTREMES`.
const OUTWARD: [Round; 3] = [Round::Up, Round::Up, Round::Down];
/// Text gives prices and bounds to this many digits.
const DIGITS: u32 = 5;

#[derive(clap::Args)]
#[command(mut_arg("cost", |cost| {
    let help = "The least and the greatest cost. It replaces everybody's, or is taken from a payoff for investing";
    cost.required(true).value_name("A:B").value_parser(parse_cost_range).help(help)
}))]
pub(super) struct Args {
    /// A game file, a network file, or - for standard input
    game: PathBuf,
    /// Leave the equilibria uncounted, as counting is often far harder than all else
    #[arg(long)]
    no_count: bool,
    #[command(flatten)]
    output_format: OutputFormatArgs,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let args = leak(args);
    let format = args.output_format.select()?;
    let [from, to] = args.solver.input.costs().ok_or_else(|| Error::input("give --cost A:B"))?;
    let costs = Costs { counts: !args.no_count, ..Costs::new(from, to) };
    let (mut supervisor, mut sweep) = (args.solver.start(Method::Auto), Sweep::blank(&costs));
    if let Some((game, filter)) =
        args.solver.read(&args.game, &mut supervisor, |network| args.filter.filter(network))?
    {
        sweep = supervisor
            .run(move |options| crate::sweep(&game, &costs, &filter, &options))?
            .unwrap_or(sweep);
    }
    signal::mark_search_finished();
    format.print_notes(&args.game, &supervisor);
    write_to(None, |w| match format {
        OutputFormat::Json => supervisor.json_line(&args.game, json::sweep(&sweep)).write(w),
        OutputFormat::Csv => sweep
            .pieces
            .iter()
            .enumerate()
            .try_for_each(|(index, piece)| text::write_record(w, &columns(piece), index == 0)),
        OutputFormat::Text => write_text(w, args, &sweep, &supervisor),
        OutputFormat::Picture => Ok(()),
    })?;
    args.output_format.draw(|w| sweep.svg(w))?;
    Ok(Exit::from_status(sweep.status()).into())
}

fn write_text(
    w: &mut dyn Write,
    args: &Args,
    sweep: &Sweep,
    supervisor: &Supervisor,
) -> io::Result<()> {
    let mut table = Table::default();
    table.add_field("game", args.game.display());
    let meaning = match sweep.status() {
        Status::Optimal => "every piece is solved",
        Status::Unknown => "stopped early, with nothing found",
        _ => "stopped early; a sum that is not proved has its bounds at both ends beside it",
    };
    table.add_field("status", format_args!("{}: {meaning}", sweep.status()));
    table.add_methods_and_time(&[], supervisor.seconds());
    table.with_input_summary(supervisor.input_summary.as_ref()).write(w)?;
    writeln!(w)?;

    let mut table = Table::default();
    table.add_row([
        "cost c",
        "equilibria",
        "optimum",
        "best equilibrium",
        "worst equilibrium",
        "price of anarchy",
    ]);
    for piece in &sweep.pieces {
        let ends = [&piece.from, &piece.to];
        let price = |cost| match piece.price_of_anarchy(cost) {
            Known::Exactly(value) => format_rounded(&value, DIGITS, Round::Nearest),
            Known::Infinite => "infinite".into(),
            Known::Undefined(_) => "undefined".into(),
            Known::Between(..) => "unknown".into(),
        };
        let mut row = vec![
            format_range(ends.map(Number::to_string)),
            piece.count.as_ref().map_or("-".into(), text::format_short_count),
        ];
        row.extend(piece.extremes().into_iter().zip(OUTWARD).map(format_formula));
        row.push(format_range(ends.map(price)));
        table.add_row(row);
    }
    table.write(w)
}

fn format_range([from, to]: [String; 2]) -> String {
    if from == to { from } else { format!("{from} to {to}") }
}

fn format_formula((Extreme { status, line, bounds }, outward): (&Extreme, Round)) -> String {
    let sum = line
        .as_ref()
        .map_or(status.to_string(), |line| format!("{} - {}c", line.benefit, line.investing));
    let side = if matches!(outward, Round::Up) { "at most" } else { "at least" };
    match bounds {
        Some(ends) => format!(
            "{sum} ({side} {})",
            format_range(ends.each_ref().map(|bound| format_rounded(bound, DIGITS, outward)))
        ),
        None if *status == Status::Feasible => format!("{sum} (not proved)"),
        None => sum,
    }
}

/// Each column's name and cell.
fn columns(piece: &Piece) -> Vec<(String, Option<String>)> {
    let (ends, count) = ([("from", &piece.from), ("to", &piece.to)], piece.count.as_ref());
    let mut columns = Vec::from(
        ends.map(|(name, cost)| (name.into(), format_finite_decimal(cost, Round::Nearest))),
    );
    columns.extend(ends.map(|(name, cost)| (format!("{name}_exact"), Some(cost.to_string()))));
    columns.extend([
        ("status".into(), Some(piece.status().to_string())),
        (
            "equilibria".into(),
            count.filter(|count| count.status.is_proved()).map(|count| count.digits()),
        ),
        ("equilibria_lower".into(), count.map(|count| count.digits())),
        ("equilibria_upper".into(), count.and_then(|count| count.upper()).map(ToString::to_string)),
    ]);
    for ((name, Extreme { status, line, bounds }), outward) in
        EXTREMES.into_iter().zip(piece.extremes()).zip(OUTWARD)
    {
        let bound = |end: usize| Some(format_decimal(&bounds.as_ref()?[end], outward));
        let cells = [
            ("status", Some(status.to_string())),
            ("investing", line.as_ref().map(|line| line.investing.to_string())),
            ("benefit", line.as_ref().map(|line| format_decimal(&line.benefit, Round::Nearest))),
            ("bound_from", bound(0)),
            ("bound_to", bound(1)),
        ];
        columns.extend(cells.map(|(field, cell)| (format!("{name}_{field}"), cell)));
    }
    let price_cell = |price| match price {
        Known::Exactly(value) => Some(format_decimal(&value, Round::Nearest)),
        Known::Infinite => Some(INFINITY.into()),
        _ => None,
    };
    columns.extend(ends.map(|(name, cost)| {
        (format!("price_of_anarchy_{name}"), price_cell(piece.price_of_anarchy(cost)))
    }));
    columns.push(("max_price_of_anarchy".into(), price_cell(piece.max_price_of_anarchy())));
    columns
}
