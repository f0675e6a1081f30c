//! `bnpg export`.

use super::input::InputArgs;
use super::output::write_to;
use super::question::{QuestionArgs, enum_parser};
use crate::game::Number;
use crate::game::question::{Problem, Question};
use crate::io::export::{Export, Format, MpsSense, threshold_option};
use crate::runtime::error::{Error, Result};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A game file, a network file, or - for standard input
    game: PathBuf,
    /// For SAT (cnf), MaxSAT (wcnf), pseudo-Boolean (opb) or MILP solvers (lp, mps) [default: by the extension of FILE]
    #[arg(long, value_parser = enum_parser(Format::ALL, Format::name))]
    format: Option<Format>,
    /// How MPS says "maximise": negate for any solver, which then prints minus the optimum;
    /// objsense for HiGHS, SCIP and Gurobi; or only a comment [default: negate]
    #[arg(long, value_name = "HOW", value_parser = enum_parser(MpsSense::ALL, MpsSense::name))]
    mps_sense: Option<MpsSense>,
    /// Keep only profiles with at least this welfare; CNF needs it for esw
    #[arg(long, value_name = "Q", allow_hyphen_values = true, conflicts_with = "at_most")]
    at_least: Option<Number>,
    /// Keep only profiles with at most this regret or subsidy, or welfare with --worst
    #[arg(long, value_name = "Q", allow_hyphen_values = true)]
    at_most: Option<Number>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    question: QuestionArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let format = args.format()?;
    if args.mps_sense.is_some() && format != Format::Mps {
        return Err(Error::input("--mps-sense is for MPS alone; drop it, or use --format mps"));
    }
    let game = args.input.game(&args.game)?;
    let question = args.question.question(game.network())?;
    let (threshold, memory_limit) = (args.threshold(&question)?, args.input.memory_limit());
    let export = Export::with_memory_limit(&game, &question, format, threshold, memory_limit)?;
    let export = export.with_mps_sense(args.mps_sense.unwrap_or_default());
    write_to(args.output.as_deref(), |out| export.write(out))?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn format(&self) -> Result<Format> {
        let extension = self.output.as_deref().and_then(|path| path.extension());
        let matches_extension =
            |format: &Format| extension.is_some_and(|e| e.eq_ignore_ascii_case(format.name()));
        let format = self.format.or_else(|| Format::ALL.into_iter().find(matches_extension));
        format.ok_or_else(|| {
            Error::input("say what to write: add --format cnf, wcnf, opb, lp or mps")
        })
    }

    fn threshold(&self, question: &Question) -> Result<Option<&Number>> {
        let (matching, opposite, extreme) = match question.minimises() {
            true => (&self.at_most, &self.at_least, "least"),
            false => (&self.at_least, &self.at_most, "greatest"),
        };
        if opposite.is_some() && question.problem != Problem::Psne {
            let option = threshold_option(question);
            return Err(Error::input(format!(
                "this question seeks the {extreme} value; use {option}"
            )));
        }
        Ok(matching.as_ref().or(opposite.as_ref()))
    }
}
