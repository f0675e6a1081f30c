//! `bnpg generate`: a seeded game, or a hardness reduction from a user's graph.

mod seeded;

use super::input::InputArgs;
use super::{ids, output};
use crate::game::Network;
use crate::game::generate::{Payoffs, Reduction, reduce_clique, reduce_domination, reduce_regular};
use crate::io::write;
use crate::runtime::error::Result;
use seeded::SeededGame;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
pub(super) struct Args {
    #[command(subcommand)]
    kind: Kind,
    /// The game file to write [default: standard output]
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Kind {
    #[command(flatten)]
    Seeded(SeededGame),
    /// Random payoffs on your own network
    From {
        /// The family from which each player's cost and benefit are drawn
        #[arg(long, value_name = "FAMILY")]
        payoffs: Payoffs,
        /// Draw each edge's weight from these whole numbers, other than 0
        #[arg(long, value_name = "LOW,HIGH", value_parser = seeded::parse_weight_range, allow_hyphen_values = true, conflicts_with = "weighted")]
        weights: Option<RangeInclusive<i32>>,
        /// The same seed gives the same game on every platform
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        #[command(flatten)]
        source: Source,
    },
    /// From 3-regular induced subgraph to a nontrivial equilibrium (Theorem 1)
    ReduceRegular {
        #[command(flatten)]
        source: Source,
    },
    /// From clique to the greatest sum of payoffs (Theorem 2)
    ReduceClique {
        /// The number of vertices in the clique sought
        #[arg(long, value_name = "K")]
        size: usize,
        #[command(flatten)]
        source: Source,
    },
    /// From red-blue domination to the greatest least payoff (Theorem 3)
    ReduceDomination {
        /// The blue vertices, as a,b,c; the others are red
        #[arg(long, value_name = "IDS", required = true, allow_negative_numbers = true)]
        blue: Vec<String>,
        /// The most blue vertices that may be chosen
        #[arg(long, value_name = "K")]
        size: usize,
        #[command(flatten)]
        source: Source,
    },
}

#[derive(clap::Args)]
// The payoffs are made here, so the options that would read them are not offered.
#[command(mut_args(|arg| match arg.get_id().as_str() {
    "benefit" | "cost" | "players" => arg.hide(true),
    _ => arg,
}))]
struct Source {
    /// A network file in any format, or - for standard input
    network: PathBuf,
    #[command(flatten)]
    input: InputArgs,
}

impl Source {
    /// The graph of a reduction.
    fn read(&self) -> Result<Network> {
        let graph = self.input.network(&self.network)?;
        if graph.is_weighted() {
            log::warn!("a reduction takes a graph, so the weights are not used");
        }
        Ok(graph)
    }
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let path = args.output.as_deref();
    let save = |game| output::write_to(path, |w| write::game(w, &game));
    let save_reduction = |Reduction { game, target, meaning }| {
        save(game)?;
        let line = format!("target: {target}, exactly if {meaning}");
        if output::is_standard_output(path) {
            eprintln!("{line}");
            return Ok(());
        }
        output::write_to(None, |w| writeln!(w, "{line}"))
    };
    match args.kind {
        Kind::Seeded(seeded) => save(seeded.game()?),
        Kind::From { payoffs, weights, seed, source } => save(payoffs.game(
            seeded::with_random_weights(source.input.network(&source.network)?, weights, seed)?,
            seed,
        )?),
        Kind::ReduceRegular { source } => save_reduction(reduce_regular(&source.read()?)?),
        Kind::ReduceClique { size, source } => {
            save_reduction(reduce_clique(&source.read()?, size)?)
        }
        Kind::ReduceDomination { blue, size, source } => {
            let graph = source.read()?;
            save_reduction(reduce_domination(
                &graph,
                &ids::find_players("--blue", &blue, &graph)?,
                size,
            )?)
        }
    }?;
    Ok(ExitCode::SUCCESS)
}
