//! What `draw` and `convert` show: a profile that is given, the answer to a question, or marginals.

use crate::cli::estimate::EstimateArgs;
use crate::cli::exit::Exit;
use crate::cli::profile::ProfileArgs;
use crate::cli::question::{ForcedArgs, LimitArgs, QuestionArgs};
use crate::game::Game;
use crate::game::question::{Breakdown, Status};
use crate::io::draw::Drawing;
use crate::runtime::error::{Error, Result};
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use std::process::ExitCode;
use std::time::Instant;

pub(in crate::cli) struct ContentArgs {
    parsed: ContentOptions,
    /// Whether any option for a profile was given.
    has_profile: bool,
    /// Whether any option for a question was given.
    has_question: bool,
    /// The time limit includes the reading, which comes before the search.
    started: Instant,
}

#[derive(Args)]
struct ContentOptions {
    /// Show each player's share of the equilibria in which it invests, in place of a profile
    #[arg(long, help_heading = "Question")]
    #[arg(conflicts_with_all = ["problem", "among", "worst", "investors", "answer", "solver_output"])]
    marginals: bool,
    #[command(flatten)]
    estimate: EstimateArgs,
    #[command(flatten)]
    profile: ProfileArgs,
    #[command(flatten)]
    question: QuestionArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl ContentArgs {
    /// Whether the user gave a profile or asked a question.
    pub fn is_given(&self) -> bool {
        self.has_profile || self.has_question || self.parsed.marginals
    }

    /// Draws the given profile, the marginals, or else the answer to the question (`psne` by
    /// default).
    pub fn create_drawing<'a>(
        &self,
        game: &'a Game,
        memory_limit: u64,
    ) -> Result<(Drawing<'a>, ExitCode)> {
        if self.has_profile && self.has_question {
            return Err(Error::input("both a profile and a question are given; keep one of them"));
        }
        let question = self.parsed.question.question(game.network())?;
        if let Some(claim) = self.parsed.profile.claim(game, &question.filter)? {
            let drawing = Drawing::of_profile_with(game, &claim.profile, &question.filter)?;
            return Ok((drawing, ExitCode::SUCCESS));
        }
        let mut options = self.parsed.limits.options(memory_limit);
        options.time_limit =
            options.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()));
        let (drawing, status) = if self.parsed.marginals {
            let breakdown = Breakdown { marginals: true, ..Breakdown::default() };
            options.estimate = self.parsed.estimate.seed();
            let count = crate::count_with(game, &question.filter, breakdown, &options)?;
            self.parsed.estimate.warn_if_incomplete(&count, breakdown);
            let is_none = count.status.is_proved() && count.equilibria().bits() == 0;
            let status = if is_none { Status::None } else { count.status };
            (Drawing::of_marginals(game, &question.filter, &count)?, status)
        } else {
            let answer = crate::solve(game, &question, &options)?;
            (Drawing::of_answer(game, &question, &answer)?, answer.status)
        };
        if !matches!(status, Status::Found | Status::Optimal) {
            log::warn!("{}", drawing.heading().unwrap_or_default());
        }
        Ok((drawing, Exit::from_status(status).into()))
    }
}

impl Args for ContentArgs {
    fn augment_args(command: Command) -> Command {
        ContentOptions::augment_args(command)
            .mut_arg("problem", |problem| problem.required(false).default_value("psne"))
            .mut_arg("estimate", |arg| arg.requires("marginals").help_heading("Question"))
            .mut_arg("seed", |seed| seed.help_heading("Question"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for ContentArgs {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let has_profile = count_given_options::<ProfileArgs>(matches) > 0;
        Ok(Self {
            parsed: ContentOptions::from_arg_matches(matches)?,
            has_profile,
            // Forced players may also accompany a profile.
            has_question: count_given_options::<QuestionArgs>(matches)
                > if has_profile { count_given_options::<ForcedArgs>(matches) } else { 0 },
            started: Instant::now(),
        })
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parsed| *self = parsed)
    }
}

/// How many of the options of `Group` are on the command line.
fn count_given_options<Group: Args>(matches: &ArgMatches) -> usize {
    let group = Group::augment_args(Command::new("group"));
    let sources = group.get_arguments().map(|arg| matches.value_source(arg.get_id().as_str()));
    sources.filter(|&source| source == Some(ValueSource::CommandLine)).count()
}
