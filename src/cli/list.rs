//! `bnpg list`: every equilibrium, each printed as soon as it is found.

use super::equilibria::EquilibriaArgs;
use super::exit::Exit;
use super::listing::{self, End};
use super::logging;
use super::solver::leak;
use crate::game::question::Status;
use crate::runtime::error::Result;
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Stop after this many equilibria
    #[arg(long, value_name = "N", value_parser = parse_limit, allow_hyphen_values = true)]
    limit: Option<u64>,
    #[command(flatten)]
    equilibria: EquilibriaArgs,
}

fn parse_limit(text: &str) -> std::result::Result<u64, &'static str> {
    let limit = text.trim().parse().ok().filter(|&limit| limit > 0);
    limit.ok_or("give a whole number from 1 up, or leave it out to list them all")
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let args = leak(args);
    let (listed, end) =
        listing::print(&args.equilibria, args.limit, |game, filter, options, visitor| {
            crate::list(game, filter, options, visitor)
        })?;
    let (status, remark) = match end {
        End::PipeClosed => return Ok(Exit::Solved.into()),
        End::Complete if listed == 0 => (Status::None, "there is no such equilibrium"),
        End::Complete => (Status::Optimal, "that is all"),
        End::Limit => (Status::Found, "--limit was reached, so there may be more"),
        End::Stopped if listed == 0 => (Status::Unknown, "stopped early, so there may be some"),
        End::Stopped => (Status::Feasible, "stopped early, so there may be more"),
    };
    // Standard output holds equilibria alone, so that its lines can be counted.
    logging::print_message(status.name(), format_args!("{listed} listed; {remark}"));
    Ok(Exit::from_status(status).into())
}
