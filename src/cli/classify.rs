//! `bnpg classify`: a network's structure, and what `solve` would do on it.

use super::exit::Exit;
use super::flags::spell_notes;
use super::input::InputArgs;
use super::json_line::JsonLine;
use super::output::write_to;
use super::question::LimitArgs;
use super::solver::leak;
use super::supervisor::Supervisor;
use super::text::Table;
use crate::game::question::{EliminationOrder, Options, Problem, Status};
use crate::io::json;
use crate::io::read::{self, Input, Summary};
use crate::model::structure::{Structure, classify};
use crate::runtime::RunControl;
use crate::runtime::error::Result;
use crate::solve::{Plan, Stage, footprint};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A game file, a network file, or - for standard input; payoffs are not needed
    game: PathBuf,
    /// Print the result as a line of JSON
    #[arg(long)]
    json: bool,
    /// Write the best tree decomposition found, in the PACE format
    #[arg(short = 'o', long, value_name = "FILE.td")]
    write_decomposition: Option<PathBuf>,
    /// A PACE tree decomposition of the network, to check and to plan with
    #[arg(long, value_name = "FILE.td")]
    decomposition: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    input: InputArgs,
}

/// The JSON record of a run that was stopped while reading the input.
#[derive(serde::Serialize)]
struct Unfinished {
    status: &'static str,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let args = leak(args);
    let mut supervisor = Supervisor::start(args.limits.options(args.input.memory_limit()));
    let Some((input, summary, order, structure)) = supervisor.run(|options| args.read(options))?
    else {
        write_to(None, |w| match args.json {
            true => {
                JsonLine::for_game(&args.game, None, Unfinished { status: Status::Unknown.name() })
                    .write(w)
            }
            false => writeln!(w, "unknown: stopped before the structure was found"),
        })?;
        return Ok(Exit::Stopped.into());
    };
    let network = input.network();
    if let Some(path) = &args.write_decomposition {
        write_to(Some(path), |w| crate::io::write::decomposition(w, network, &structure.order))?;
    }
    supervisor.options.elimination_order = order;
    let shared = input.clone();
    let plans =
        supervisor.run(move |options| compute_plans(&shared, &options))?.unwrap_or_default();
    write_to(None, |w| match args.json {
        true => {
            let found = json::classification(network, &structure, &plans);
            JsonLine::for_game(&args.game, Some(&summary), found).write(w)
        }
        false => build_table(&input, &summary, &structure, &plans).write(w),
    })?;
    Ok(if plans.len() == Problem::PLAIN.len() { Exit::Solved } else { Exit::Stopped }.into())
}

impl Args {
    fn read(
        &self,
        mut options: Options,
    ) -> Result<(Arc<Input>, Summary, Option<EliminationOrder>, Structure)> {
        let started = std::time::Instant::now();
        let (input, summary) =
            spell_notes(self.input.settings().open(&self.game)?.input_with_summary()?);
        let (network, control) =
            (input.network(), &RunControl::from_memory_limit(options.memory_limit));
        footprint::reserve(network, footprint::min_solve_bytes_for_network(network), control)?;
        let order = |file: &PathBuf| read::elimination_order(file, input.network());
        options.elimination_order = self.decomposition.as_ref().map(order).transpose()?;
        options.time_limit =
            options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
        let structure = classify(input.network(), &options);
        Ok((Arc::new(input), summary, options.elimination_order, structure))
    }
}

fn compute_plans(input: &Input, options: &Options) -> Result<Vec<Plan>> {
    match input.game() {
        Some(game) => crate::plan(game, options),
        None => crate::plan_for_network(input.network(), options),
    }
}

fn build_table(input: &Input, summary: &Summary, structure: &Structure, plans: &[Plan]) -> Table {
    let mut table = Table::default();
    table.add_field("read", summary);
    table.add_field("players", input.network().players());
    let kind = if input.network().is_directed() { ", directed" } else { "" };
    table.add_field("edges", format_args!("{}{kind}", input.network().edge_count()));
    table.add_field("components", structure.components);
    let shape = if structure.clique_forest { "a forest" } else { "not a forest" };
    table.add_field("critical cliques", format_args!("{}, {shape}", structure.critical_cliques));
    table.add_field("treewidth", format_args!("at most {}", structure.width));
    for Plan { problem, stages } in plans {
        for (index, Stage { method, players, reason }) in stages.iter().enumerate() {
            let name = if index == 0 { format!("plan for {problem}") } else { String::new() };
            let all = input.network().players();
            table.add_field(&name, format_args!("{method} for {players} of {all}, as {reason}"));
        }
    }
    if input.game().is_none() {
        table.add_field(
            "",
            "these plans are for payoffs of any shape; give payoffs for the real ones",
        );
    }
    table
}
