//! `bnpg check`: evaluates a given profile directly from the payoffs.

use super::flags::spell_notes;
use super::input::InputArgs;
use super::json_line::JsonLine;
use super::output::write_to;
use super::profile::ProfileArgs;
use super::question::ForcedArgs;
use super::text::{Table, format_number};
use crate::game::check::{Assessment, Deviation};
use crate::game::{Network, Number};
use crate::io::json;
use crate::io::read::Summary;
use crate::io::write::decimal::Round;
use crate::runtime::RunControl;
use crate::runtime::error::{Error, Result};
use crate::runtime::sort::SortByKeys;
use crate::solve::footprint;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::process::ExitCode;

/// The maximum number of deviating players in the text output.
const MAX_SWITCHERS: usize = 20;

#[derive(clap::Args)]
#[command(mut_group("ProfileArgs", |group| group.required(true)))]
pub(super) struct Args {
    /// A game file, a network file, or - for standard input
    game: PathBuf,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    profile: ProfileArgs,
    #[command(flatten)]
    forced: ForcedArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    // Freeing a large game would only delay the exit.
    let (game, read) = spell_notes(args.input.settings().open(&args.game)?.game_with_summary()?);
    let game = ManuallyDrop::new(game);
    let control = &RunControl::from_memory_limit(args.input.memory_limit());
    footprint::reserve(game.network(), footprint::assessment_bytes(&game), control)?;
    let filter = &args.forced.filter(game.network())?;
    let claim = args.profile.claim(&game, filter)?.ok_or_else(|| {
        Error::input("give a profile with --investors, --answer or --solver-output")
    })?;
    let profile = &claim.profile;
    let assessment = crate::check_with(&game, profile, filter)?;
    let checked = CheckResult { network: game.network(), profile, assessment: &assessment, read };
    write_to(None, |w| match args.json {
        true => JsonLine::for_game(
            &args.game,
            Some(&checked.read),
            json::assessment(game.network(), profile, &assessment),
        )
        .write(w),
        false => checked.write_text(w),
    })?;
    claim.verify(&assessment)?;
    Ok(ExitCode::SUCCESS)
}

struct CheckResult<'a> {
    network: &'a Network,
    profile: &'a [bool],
    assessment: &'a Assessment,
    read: Summary,
}

impl CheckResult<'_> {
    fn measures(&self) -> [(&'static str, Option<Number>); 4] {
        let assessment = self.assessment;
        [
            ("usw", Some(assessment.usw())),
            ("esw", assessment.esw()),
            ("regret", Some(assessment.regret())),
            ("subsidy", Some(assessment.subsidy())),
        ]
    }

    fn write_text(&self, w: &mut dyn Write) -> io::Result<()> {
        let mut table = Table::default();
        match self.assessment.deviations.len() {
            0 => table.add_field("equilibrium", "yes: nobody gains by switching"),
            1 => table.add_field("equilibrium", "no: 1 player would switch"),
            many => table.add_field("equilibrium", format_args!("no: {many} players would switch")),
        }
        for (name, value) in self.measures() {
            table.add_field(
                name,
                value.map_or("undefined".into(), |v| format_number(&v, Round::Nearest)),
            );
        }
        table.add_investors(self.network, self.profile);
        table.with_input_summary(Some(&self.read)).write(w)?;
        if self.assessment.is_equilibrium() { Ok(()) } else { self.write_switchers(w) }
    }

    fn write_switchers(&self, w: &mut dyn Write) -> io::Result<()> {
        let mut switchers: Vec<_> = self.assessment.deviations.iter().collect();
        switchers.sort_by_keys(|&switcher| std::cmp::Reverse(&switcher.gain));
        let mut table = Table::default();
        table.add_row(["player", "would", "and gain"]);
        for Deviation { player, gain } in switchers.iter().take(MAX_SWITCHERS) {
            let switch = if self.profile[*player] { "abstain" } else { "invest" };
            table.add_row([self.network.id(*player), switch, &format_number(gain, Round::Nearest)]);
        }
        if let omitted @ 1.. = switchers.len().saturating_sub(MAX_SWITCHERS) {
            table.add_row([format!("and {omitted} more; --json lists them all")]);
        }
        writeln!(w)?;
        table.write(w)
    }
}
