//! The options that give a profile: a list of investors, an answer, or another solver's output.

use super::ids;
use crate::game::Game;
use crate::game::question::Filter;
use crate::io::json::Claim;
use crate::runtime::error::Result;
use crate::{export, read};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Profile")]
pub(super) struct ProfileArgs {
    /// The players who invest, as a,b,c; "" for nobody
    #[arg(long, value_name = "IDS", allow_negative_numbers = true)]
    investors: Option<Vec<String>>,
    /// A file that holds what `solve --json` printed, or one line of `list --json`
    #[arg(long, value_name = "FILE")]
    answer: Option<PathBuf>,
    /// What a SAT, MaxSAT, pseudo-Boolean or MILP solver wrote for a model from `export`
    #[arg(long, value_name = "FILE")]
    solver_output: Option<PathBuf>,
}

impl ProfileArgs {
    /// The profile and what its source claims for it, if one of the options was given. A list of
    /// investors need not repeat those whom `filter` forces.
    pub fn claim(&self, game: &Game, filter: &Filter) -> Result<Option<Claim>> {
        let network = game.network();
        Ok(Some(match (&self.investors, &self.answer, &self.solver_output) {
            (Some(lists), ..) => {
                let listed = ids::find_players("--investors", lists, network)?;
                Claim::from_investors(&[&listed[..], &filter.force_invest].concat(), network)
            }
            (_, Some(path), _) => parse_file(path, |text| Claim::read(text, network))?,
            (.., Some(path)) => {
                Claim::from_profile(parse_file(path, |text| export::read_solution(text, game))?)
            }
            _ => return Ok(None),
        }))
    }
}

fn parse_file<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    parse(&read::text(path)?).map_err(|error| error.at(path.display()))
}
