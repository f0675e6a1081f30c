//! One subcommand for each kind of network, all with the same options for payoffs.

use crate::cli::question::MemoryArgs;
use crate::game::generate::{self, Payoffs, Shape};
use crate::game::{Benefit, Game, Network, Number};
use clap::error::{Error, ErrorKind};
use clap::{ArgMatches, Args, Command, FromArgMatches, Subcommand};
use std::ops::RangeInclusive;

pub(super) struct SeededGame {
    shape: Shape,
    payoff_args: PayoffArgs,
}

#[derive(Args)]
struct PayoffArgs {
    /// Draw each player's cost and benefit from this family
    #[arg(long, value_name = "FAMILY", conflicts_with_all = ["benefit", "cost"])]
    payoffs: Option<Payoffs>,
    /// Everybody's benefit
    #[arg(long, value_name = "FAMILY", default_value = "best-shot")]
    benefit: Benefit,
    /// Everybody's cost
    #[arg(long, value_name = "C", default_value = "0.5", allow_hyphen_values = true)]
    cost: Number,
    /// Draw each edge's weight from these whole numbers, other than 0
    #[arg(long, value_name = "LOW,HIGH", value_parser = parse_weight_range, allow_hyphen_values = true)]
    weights: Option<RangeInclusive<i32>>,
    /// The same seed gives the same game on every platform
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    memory: MemoryArgs,
}

impl SeededGame {
    pub(super) fn game(self) -> crate::Result<Game> {
        let PayoffArgs { payoffs, benefit, cost, weights, seed, memory } = self.payoff_args;
        let network =
            with_random_weights(self.shape.generate_network(seed, memory.limit())?, weights, seed)?;
        match payoffs {
            Some(payoffs) => payoffs.game(network, seed),
            None => Game::uniform(network, benefit, cost),
        }
    }
}

pub(super) fn with_random_weights(
    network: Network,
    weights: Option<RangeInclusive<i32>>,
    seed: u64,
) -> crate::Result<Network> {
    match weights {
        Some(range) => generate::weights(&network, range, seed),
        None => Ok(network),
    }
}

pub(super) fn parse_weight_range(text: &str) -> Result<RangeInclusive<i32>, &'static str> {
    let ends = text
        .split_once(',')
        .and_then(|(a, b)| Some(a.trim().parse().ok()?..=b.trim().parse().ok()?));
    ends.ok_or("give two whole numbers, as in 1,10 or -5,5")
}

impl Subcommand for SeededGame {
    fn augment_subcommands(command: Command) -> Command {
        let shapes = Shape::augment_subcommands(Command::new("shapes"));
        command.subcommands(shapes.get_subcommands().cloned().map(PayoffArgs::augment_args))
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        Shape::has_subcommand(name)
    }
}

impl FromArgMatches for SeededGame {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let (_, options) = matches.subcommand().ok_or(Error::new(ErrorKind::MissingSubcommand))?;
        Ok(Self {
            shape: Shape::from_arg_matches(matches)?,
            payoff_args: PayoffArgs::from_arg_matches(options)?,
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|parsed| *self = parsed)
    }
}
