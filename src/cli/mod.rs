//! The command line. It is not part of the library's API.

mod batch;
mod check;
mod classify;
mod compare;
mod convert;
mod count;
mod draw;
mod dynamics;
mod equilibria;
mod estimate;
mod evidence;
mod exit;
mod export;
mod flags;
mod frontier;
mod generate;
mod heap;
mod ids;
mod input;
mod json_line;
mod list;
mod listing;
mod logging;
mod output;
mod output_format;
mod profile;
mod progress;
mod question;
mod report;
mod sample;
mod signal;
mod solve;
mod solver;
mod statistics;
mod supervisor;
mod sweep;
mod target;
mod text;

use crate::runtime::error::Result;
use clap::{ArgAction, CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;
use exit::Exit;
use std::ffi::OsString;
use std::process::ExitCode;

const EXIT_CODES: &str = "Exit codes: 0 solved, 3 stopped early, 2 bad input or usage, \
                          1 methods disagree or an answer fails its check.";

/// Exact answers for binary networked public goods games
#[derive(Parser)]
#[command(name = "bnpg", version, after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Explain decisions on standard error; -vv says more
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = None)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    /// Find an equilibrium, the best welfare, or the least regret or subsidy, in one game or many
    Solve(solve::Args),
    /// Count the equilibria, in all, by their number of investors, or by player
    Count(count::Args),
    /// Print the equilibria, one a line
    List(list::Args),
    /// Draw equilibria uniformly at random
    Sample(sample::Args),
    /// Show the structure, equilibria, optima, and prices of anarchy and stability, of one game or many
    Report(report::Args),
    /// Find the best welfare for every budget in a range, as a table, CSV, JSON or a plot
    Frontier(frontier::Args),
    /// Find the fewest players to force to invest, so that every equilibrium has enough investors
    Target(target::Args),
    /// Find exactly where the optimum, the extreme equilibria and their count change with the cost
    Sweep(sweep::Args),
    /// Let the players respond to each other, and see where they end up
    Dynamics(dynamics::Args),
    /// Evaluate a profile: both welfares, who would switch, and by how much
    Check(check::Args),
    /// Run every method that applies, and hold their answers against each other
    Compare(compare::Args),
    /// Show a network's structure and the plan for each problem
    Classify(classify::Args),
    /// Write a problem for another solver, as CNF, WCNF, OPB, LP or MPS
    Export(export::Args),
    /// Make a seeded random game, or one of the hardness reductions
    Generate(generate::Args),
    /// Write a game in another format
    Convert(convert::Args),
    /// Draw a network with a profile or marginals, as SVG or DOT
    Draw(draw::Args),
    /// Print the script that completes bnpg's commands in a shell
    Completions {
        /// The shell that will read the script
        shell: Shell,
    },
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    #[cfg(unix)]
    heap::limit_malloc_arenas();
    run(std::env::args_os())
}

/// Runs the command in `arguments`, whose first is the program name. It installs the logger and the
/// signal handlers of the process, and may exit it.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let matches = Cli::command().get_matches_from(arguments);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    logging::start(cli.verbose);
    let result =
        output::reject_overwritten_inputs(&matches).and_then(|()| run_command(cli.command));
    signal::before_exit();
    result.unwrap_or_else(|error| Exit::report_error(&error).into())
}

fn run_command(command: Command) -> Result<ExitCode> {
    match command {
        Command::Solve(args) => solve::run(args),
        Command::Count(args) => count::run(args),
        Command::List(args) => list::run(args),
        Command::Sample(args) => sample::run(args),
        Command::Report(args) => report::run(args),
        Command::Frontier(args) => frontier::run(args),
        Command::Target(args) => target::run(args),
        Command::Sweep(args) => sweep::run(args),
        Command::Dynamics(args) => dynamics::run(args),
        Command::Check(args) => check::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Classify(args) => classify::run(args),
        Command::Export(args) => export::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Draw(args) => draw::run(args),
        Command::Completions { shell } => print_completions(shell),
    }
}

fn print_completions(shell: Shell) -> Result<ExitCode> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "bnpg", &mut script);
    output::write_to(None, |w| w.write_all(&script))?;
    Ok(ExitCode::SUCCESS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clap_definition_is_consistent() {
        Cli::command().debug_assert();
    }
}
