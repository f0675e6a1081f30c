//! Games as files.

pub(crate) mod amount;
pub(crate) mod decimal;
mod decomposition;
mod game_file;
mod graphml;
mod layout;
mod marginals;
mod nfg;
pub(crate) mod picture;
mod plots;
mod text;

pub use decomposition::decomposition;
pub(crate) use game_file::GAME_FILE_VERSION;
pub use game_file::game;
pub(crate) use graphml::{PROLOGUE as GRAPHML_PROLOGUE, graphml};
pub(crate) use marginals::Marginals;
pub use nfg::nfg;
pub(crate) use text::escape_control;

use crate::game::check::{Assessment, check_with};
use crate::game::question::Filter;
use crate::game::{Game, Number};
use crate::runtime::error::Error;
use crate::runtime::error::Result;
use crate::runtime::message::MessagePart;

/// A profile, with what each player earns in it and would gain by switching.
pub(crate) struct AssessedProfile {
    profile: Vec<bool>,
    assessment: Assessment,
    /// Whether those who would switch are paid their gain, and so stay.
    pub(crate) is_subsidised: bool,
}

impl AssessedProfile {
    pub(crate) fn new(game: &Game, profile: Vec<bool>, filter: &Filter) -> Result<Self> {
        Ok(Self { assessment: check_with(game, &profile, filter)?, profile, is_subsidised: false })
    }

    /// What `player` gains by switching, if it would.
    fn gain(&self, player: usize) -> Option<&Number> {
        let deviations = &self.assessment.deviations;
        let found = deviations.binary_search_by_key(&player, |deviation| deviation.player);
        found.ok().map(|index| &deviations[index].gain)
    }
}

/// The error for data that the output format cannot represent.
fn unwritable(reason: impl MessagePart) -> std::io::Error {
    std::io::Error::new(std::io::ErrorKind::InvalidData, Error::input(reason))
}
