//! The incumbent that the cases of one question share.

use crate::game::Number;
use crate::game::question::Question;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What the search of one case shares with the other cases of its question.
pub(crate) struct CaseLink {
    pub cutoff: Cutoff,
    pub scout: Option<Scout>,
}

/// The best known profile of the whole question, which need not pass the filter of a given case. The
/// search of a case ends once it proves that it has no better profile. Clones share it.
#[derive(Clone, Debug)]
pub(crate) struct Cutoff {
    minimises: bool,
    best: Arc<Mutex<Option<Arc<ScoredProfile>>>>,
}

#[derive(Debug)]
pub(crate) struct ScoredProfile {
    pub profile: Vec<bool>,
    /// The objective value or, with `among_optima`, the sum of payoffs.
    pub value: Number,
}

/// A local search on the `whole` question that runs concurrently with a case, to improve the cutoff.
#[derive(Clone, Debug)]
pub(crate) struct Scout {
    pub whole: Question,
    /// Must differ between cases, or their searches would be identical.
    pub seed: u64,
}

impl Cutoff {
    /// A cutoff without a profile.
    pub fn new(whole: &Question) -> Self {
        Self { minimises: whole.minimises() && !whole.among_optima, best: Arc::default() }
    }

    pub fn get(&self) -> Option<Arc<ScoredProfile>> {
        self.lock().clone()
    }

    /// Stores `found` if it is strictly better.
    pub fn offer(&self, found: ScoredProfile) {
        let mut best = self.lock();
        let is_beaten = |old: &Arc<ScoredProfile>| match self.minimises {
            true => found.value < old.value,
            false => found.value > old.value,
        };
        if best.as_ref().is_none_or(is_beaten) {
            *best = Some(found.into());
        }
    }

    fn lock(&self) -> MutexGuard<'_, Option<Arc<ScoredProfile>>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
