//! The incumbent that the cases share, and the solving of a case with it as the cutoff.

use super::answers::{self, as_candidate, rank};
use crate::game::Game;
use crate::game::question::{Answer, Method, Options, Question, Status};
use crate::model::factors::needs_coarse_tables;
use crate::runtime::error::{Error, Result};
use crate::runtime::{RunControl, Technique};
use crate::solve::cutoff::{CaseLink, Cutoff, ScoredProfile, Scout};
use crate::solve::optimize::verify_answer;
use crate::solve::{PartialAnswer, footprint, solve_and_publish};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A scout builds its own model, which may take at most the memory limit divided by this.
const SCOUT_MEMORY_DIVISOR: u64 = 16;

/// The best answer so far to a whole question. Its profile is the cutoff of the cases.
///
/// Threads may share one. A running case uses each better profile immediately.
#[derive(Debug)]
pub struct Best {
    whole: Question,
    answer: Mutex<Answer>,
    cutoff: Cutoff,
}

impl Best {
    /// Starts with the profile and the bound of a `first`, brief answer to the `whole` question.
    pub fn new(game: &Game, whole: &Question, first: Option<&Answer>) -> Result<Self> {
        let answer = first.cloned().unwrap_or_else(Answer::unknown).into();
        let best = Self { whole: whole.clone(), answer, cutoff: Cutoff::new(whole) };
        best.offer(game, &Answer::unknown()).map(|_| best)
    }

    /// What is known of the whole question, for [`Cases::merge_with`](super::Cases::merge_with).
    pub fn answer(&self) -> Answer {
        self.lock().clone()
    }

    /// Takes the profile of an `answer` to a case or to the whole, such as one from another
    /// machine. Returns whether it is an improvement.
    pub fn offer(&self, game: &Game, answer: &Answer) -> Result<bool> {
        self.whole.validate(game)?;
        let (whole, mut known) = (&self.whole, self.lock());
        let is_better = rank(whole, answer) > rank(whole, &known);
        // `answer` may cover only one case, so a lost case represents the others.
        let (cases, found) = ([whole.clone(), whole.clone()], [Some(answer.clone()), None]);
        *known = answers::merge(game, (whole, &known), &cases, &found)?;
        let scored = match whole.among_optima {
            true => as_candidate(&known).map(|candidate| (candidate.profile, candidate.usw)),
            false => known.profile.clone().zip(known.value.clone()),
        };
        scored
            .into_iter()
            .for_each(|(profile, value)| self.cutoff.offer(ScoredProfile { profile, value }));
        Ok(is_better)
    }

    /// As [`solve`](crate::solve) for one `case`. Records any better profile that it finds, even
    /// one of another case.
    ///
    /// The search ends once it has proved that the case has nothing better. The answer shows that
    /// by its bound, and is `Feasible` or `Unknown`, since a status refers to the case alone.
    /// Merged with [`answer`](Self::answer), it proves as much as a full answer would.
    pub fn solve(&self, game: &Game, case: &Question, options: &Options) -> Result<Answer> {
        self.check_is_case(game, case)?;
        let control = &RunControl::from(options);
        let scout = self.is_worth_scouting(game, options, control).then(|| Scout {
            whole: self.whole.clone(),
            seed: FxBuildHasher.hash_one((&case.filter.invest, &case.filter.abstain)),
        });
        let (link, options) =
            (CaseLink { cutoff: self.cutoff.clone(), scout }, options.within(control));
        let answer =
            solve_and_publish(game, case, &options, &PartialAnswer::default(), Some(&link))?;
        self.offer(game, &answer)?;
        if let Some(scouted) = link.scout.and(self.cutoff.get()) {
            let (profile, value) = (Some(scouted.profile.clone()), Some(scouted.value.clone()));
            let found = Answer { status: Status::Feasible, profile, value, ..Answer::unknown() };
            self.offer(game, &verify_answer(game, &self.whole, found, None)?)?;
        }
        Ok(answer)
    }

    fn check_is_case(&self, game: &Game, case: &Question) -> Result<()> {
        self.whole.validate(game)?;
        case.validate(game)?;
        let (whole, mut widened) = (&self.whole.filter, case.clone());
        (widened.filter.invest, widened.filter.abstain) =
            (whole.invest.clone(), whole.abstain.clone());
        let actions = case.filter.actions(game.players());
        let is_kept = |(player, invests): (usize, bool)| actions[player] == Some(invests);
        let is_case = widened == self.whole && whole.fixed_actions().all(is_kept);
        let is_same_size =
            self.cutoff.get().is_none_or(|best| best.profile.len() == game.players());
        (is_case && is_same_size).then_some(()).ok_or_else(|| {
            Error::input("this is no case of the whole question; take one from Cases::questions")
        })
    }

    /// Local search needs a sum objective and an exact model.
    fn is_worth_scouting(&self, game: &Game, options: &Options, control: &RunControl) -> bool {
        self.whole.problem.is_sum()
            && !self.whole.among_optima
            && options.method == Method::Auto
            && control.techniques.is_enabled(Technique::Scouting)
            && footprint::min_solve_bytes(game) as u64
                <= options.memory_limit / SCOUT_MEMORY_DIVISOR
            && !needs_coarse_tables(game, &self.whole, control)
    }

    fn lock(&self) -> MutexGuard<'_, Answer> {
        self.answer.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Problem;
    use crate::game::generate::{Payoffs, Shape};

    #[test]
    fn scouting_is_disabled_under_a_low_memory_limit() {
        let network = Shape::Grid { rows: 8, columns: 8 }.network(1).unwrap();
        let game = &Payoffs::Rugged.game(network, 1).unwrap();
        let best = Best::new(game, &Question::new(Problem::Usw), None).unwrap();
        let scouts = |memory_limit| {
            let options = &Options { memory_limit, ..Options::default() };
            best.is_worth_scouting(game, options, &options.into())
        };
        assert_eq!([100 << 10, 100 << 20].map(scouts), [false, true]);
    }

    #[test]
    fn a_subsidy_that_a_scout_has_found_comes_with_its_payments() {
        let network = Shape::Grid { rows: 3, columns: 4 }.network(1).unwrap();
        let (game, options) = (&Payoffs::Rugged.game(network, 1).unwrap(), &Options::default());
        let mut whole = Question::new(Problem::Subsidy);
        whole.filter.invest.extend(1..8);
        let expected = crate::solve(game, &whole, options).unwrap();
        let (profile, value) = (expected.profile.unwrap(), expected.value.unwrap());
        let mut other = whole.clone();
        if profile[0] { &mut other.filter.abstain } else { &mut other.filter.invest }.push(0);

        let best = Best::new(game, &whole, None).unwrap();
        best.cutoff.offer(ScoredProfile { profile, value });
        best.solve(game, &other, options).unwrap();
        assert!(!expected.payments.is_empty());
        assert_eq!((best.answer().payments, best.answer().usw), (expected.payments, expected.usw));
    }
}
