//! `bnpg sample`: equilibria drawn uniformly at random.

use super::equilibria::EquilibriaArgs;
use super::estimate::parse_seed;
use super::exit::Exit;
use super::listing::{self, End};
use super::logging;
use super::solver::leak;
use crate::game::question::Status;
use crate::runtime::error::Result;
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct Args {
    /// How many to draw; one equilibrium may come more than once
    #[arg(long, value_name = "N", default_value = "1", value_parser = parse_sample_count, allow_hyphen_values = true)]
    samples: u64,
    /// The same seed gives the same equilibria, on every platform
    #[arg(long, value_name = "S", default_value = "0", value_parser = parse_seed, allow_hyphen_values = true)]
    seed: u64,
    /// Where the count is out of reach, draw true equilibria that are only nearly uniform
    #[arg(long)]
    approximate: bool,
    #[command(flatten)]
    equilibria: EquilibriaArgs,
}

fn parse_sample_count(text: &str) -> std::result::Result<u64, &'static str> {
    text.trim().parse().ok().filter(|&samples| samples > 0).ok_or("give a whole number from 1 up")
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let Args { samples, seed, approximate, equilibria } = leak(args);
    let (drawn, end) =
        listing::print(equilibria, Some(*samples), |game, filter, options, visitor| {
            let sample = if *approximate { crate::sample_approximately } else { crate::sample };
            sample(game, filter, *seed, options, visitor)
        })?;
    let (status, remark) = match end {
        End::PipeClosed => return Ok(Exit::Solved.into()),
        End::Complete => (Status::None, "there is no such equilibrium"),
        End::Limit if *approximate => (Status::Found, "nearly uniformly, with replacement"),
        End::Stopped if *approximate && drawn == 0 => {
            (Status::Unknown, "the sampler reached no equilibrium")
        }
        End::Stopped if *approximate => {
            (Status::Feasible, "stopped early, but each is nearly uniform")
        }
        End::Limit => (Status::Found, "uniformly, with replacement"),
        End::Stopped if drawn == 0 => (
            Status::Unknown,
            "the count did not finish, and a uniform draw needs it; --approximate does not",
        ),
        End::Stopped => (Status::Feasible, "stopped early, but each is uniform"),
    };
    logging::print_message(status.name(), format_args!("{drawn} drawn; {remark}"));
    Ok(Exit::from_status(status).into())
}
