//! `bnpg draw`: a picture of a network and a profile.

pub(super) mod content;

use super::input::{InputArgs, print_and_drop_summary};
use super::output;
use crate::io::draw::Drawing;
use crate::io::read::{Input, Settings};
use crate::io::write::picture;
use crate::runtime::error::{Error, Result};
use clap::ValueEnum;
use content::ContentArgs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A game file, a network file, or - for standard input
    game: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format to write [default: by the file's extension, or svg]
    #[arg(long)]
    format: Option<Format>,
    /// Place the players by these two node attributes, or columns of --position-table, such as x,y
    /// or lon,lat
    #[arg(long, value_name = "X,Y", value_parser = parse_column_pair)]
    positions: Option<[String; 2]>,
    /// A CSV with the columns id, x and y, which place the players
    #[arg(long, value_name = "TABLE")]
    position_table: Option<PathBuf>,
    #[command(flatten)]
    content: ContentArgs,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Format {
    /// A finished picture
    #[default]
    Svg,
    /// For Graphviz to lay out
    #[value(alias = "gv")]
    Dot,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let path = args.output.as_deref();
    let format = select_format(args.format, path)?;
    let (positions, position_table) = (args.positions, args.position_table);
    let settings = Settings { positions, position_table, ..args.input.settings() };
    let opened = settings.open(&args.game)?;
    let positions = opened.positions()?;
    let input = if args.content.is_given() {
        Input::Game(print_and_drop_summary(&args.game, opened.game_with_summary()?))
    } else {
        print_and_drop_summary(&args.game, opened.input_with_summary()?)
    };
    if format == Format::Svg {
        picture::check_svg_size(input.network())?;
    }
    let (drawing, exit) = match input.game() {
        Some(game) => args.content.create_drawing(game, args.input.memory_limit())?,
        None => (Drawing::of_network(input.network()), ExitCode::SUCCESS),
    };
    let drawing = match positions {
        Some(positions) => drawing.with_positions(positions)?,
        None => drawing,
    };
    output::write_to(path, |w| match format {
        Format::Svg => drawing.svg(w),
        Format::Dot => drawing.dot(w),
    })?;
    Ok(exit)
}

fn parse_column_pair(text: &str) -> std::result::Result<[String; 2], &'static str> {
    let names = Vec::from_iter(text.split(',').map(|name| name.trim().to_owned()));
    names.try_into().or(Err("give two names, as in x,y or lon,lat"))
}

/// The format `explicit`, or else the one that the extension of `path` names, or else the default.
pub(super) fn select_format<F: ValueEnum + Default>(
    explicit: Option<F>,
    path: Option<&Path>,
) -> Result<F> {
    let (None, Some(extension)) = (&explicit, path.and_then(Path::extension)) else {
        return Ok(explicit.unwrap_or_default());
    };
    F::from_str(&extension.to_string_lossy(), true).map_err(|_| {
        let values = F::value_variants().iter().filter_map(F::to_possible_value);
        let names: Vec<_> = values.map(|value| value.get_name().to_owned()).collect();
        Error::input(format!(
            "--output: {extension:?} is not one of the formats {}; change the extension, or add \
             --format",
            names.join(", ")
        ))
    })
}
