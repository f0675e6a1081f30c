//! The result of `solve` for one game.

use crate::cli::evidence::{Evidence, Proof};
use crate::cli::exit::Exit;
use crate::game::question::{Answer, Question, Status};
use crate::game::{Game, Network};
use crate::io::read::Summary;
use std::borrow::Cow;
use std::sync::Arc;

pub(super) struct GameResult {
    /// `None` if the run was stopped while reading.
    pub game: Option<Arc<Game>>,
    pub read: Option<Summary>,
    pub is_filtered: bool,
    pub answer: Answer,
    /// `None` if its worker was detached.
    pub evidence: Option<Evidence>,
}

impl GameResult {
    pub fn empty() -> Self {
        let evidence = Some(Evidence::default());
        Self { game: None, read: None, is_filtered: false, answer: Answer::unknown(), evidence }
    }

    pub fn exit(&self) -> Exit {
        match self.evidence.as_ref().is_some_and(Evidence::is_complete) {
            true => Exit::from_status(self.answer.status),
            false => Exit::Stopped,
        }
    }

    pub fn profile(&self) -> Option<(&Network, &[bool])> {
        Some((self.game.as_ref()?.network(), self.answer.profile.as_ref()?))
    }

    /// The ids of players who cannot all best-respond, and whether the set is minimal.
    pub fn explanation(&self) -> Option<(Vec<&str>, bool)> {
        let network = self.game.as_ref()?.network();
        let explanation = self.evidence.as_ref()?.explanation.as_ref()?;
        let ids = explanation.players.iter().map(|&player| network.id(player));
        (explanation.status == Status::None).then(|| (ids.collect(), explanation.minimal))
    }

    /// The paths of the formula and of its refutation.
    pub fn proof(&self) -> Option<[Cow<'_, str>; 2]> {
        match self.evidence.as_ref()?.proof.as_ref()? {
            Proof::Written { cnf, drat } => Some([cnf, drat].map(|path| path.to_string_lossy())),
            Proof::TimedOut => None,
        }
    }

    /// The status in words.
    pub fn describe_status(&self, question: &Question) -> &'static str {
        match self.answer.status {
            Status::Found => "an equilibrium, checked exactly",
            Status::None if !question.needs_equilibrium() => "no profile meets the conditions",
            Status::None if self.is_filtered => "no equilibrium meets the conditions",
            Status::None => "there is no equilibrium",
            Status::Optimal if self.answer.tolerance.is_some() => "best within a tolerance",
            Status::Optimal => "proved",
            Status::Feasible => "stopped early, with the best profile so far",
            Status::Unknown if question.among_optima => {
                "stopped early, before a welfare optimum was proved"
            }
            Status::Unknown => "stopped early, with no profile",
        }
    }
}
