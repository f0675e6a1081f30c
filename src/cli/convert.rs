//! `bnpg convert`: any input as a game file, as Gambit's `.nfg`, or as GraphML.

use super::draw::content::ContentArgs;
use super::draw::select_format;
use super::input::InputArgs;
use super::output::write_to;
use crate::io::draw::Drawing;
use crate::io::write;
use crate::runtime::error::{Error, Result};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(mut_arg("problem", |problem| problem.hide_default_value(true)))]
pub(super) struct Args {
    /// A game file, a network file, or - for standard input
    game: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format to write [default: by the file's extension, or json]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    content: ContentArgs,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// The game file
    #[default]
    Json,
    /// Gambit's strategic form, for up to 20 players
    Nfg,
    /// For Gephi; it can carry each player's action and payoff, or --marginals
    Graphml,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let path = args.output.as_deref();
    let game = || args.input.game(&args.game);
    match (select_format(args.format, path)?, args.content.is_given()) {
        (Format::Json, false) => {
            game().and_then(|game| write_to(path, |w| write::game(w, &game)))?
        }
        (Format::Nfg, false) => game().and_then(|game| write_to(path, |w| write::nfg(w, &game)))?,
        (Format::Graphml, false) => {
            let input = args.input.game_or_network(&args.game)?;
            let bare = || Drawing::of_network(input.network());
            write_to(path, |w| input.game().map_or_else(bare, Drawing::of_game).graphml(w))?;
        }
        (Format::Graphml, true) => {
            let game = game()?;
            let (drawing, exit) = args.content.create_drawing(&game, args.input.memory_limit())?;
            write_to(path, |w| drawing.graphml(w))?;
            return Ok(exit);
        }
        (Format::Json | Format::Nfg, true) => {
            return Err(Error::input(
                "only GraphML can carry a profile or marginals; add --format graphml, or leave out \
                 the profile, the question and --marginals",
            ));
        }
    }
    Ok(ExitCode::SUCCESS)
}
