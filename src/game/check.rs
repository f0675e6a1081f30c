//! Verification of a profile against the definition of the game, in exact arithmetic.

use crate::game::question::{Filter, Problem, Question};
use crate::game::{Exposure, Game, Number, Preferences};
use crate::runtime::error::{Error, Result, quoted};

/// A profitable unilateral deviation: a player who gains strictly by switching its action.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deviation {
    /// The index of the player.
    pub player: usize,
    /// The gain in payoff, which is positive.
    pub gain: Number,
}

/// The payoffs and the profitable deviations of one profile.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assessment {
    /// The payoff of each player.
    pub payoffs: Vec<Number>,
    /// The profitable deviations, in ascending order of player.
    pub deviations: Vec<Deviation>,
    investing: usize,
}

impl Assessment {
    /// Whether the profile is a pure Nash equilibrium.
    pub fn is_equilibrium(&self) -> bool {
        self.deviations.is_empty()
    }

    /// The utilitarian welfare: the sum of payoffs.
    pub fn usw(&self) -> Number {
        self.payoffs.iter().sum()
    }

    /// The egalitarian welfare: the minimum payoff, or `None` if there are no players.
    pub fn esw(&self) -> Option<Number> {
        self.payoffs.iter().min().cloned()
    }

    /// The maximum gain from a unilateral deviation; 0 at an equilibrium.
    pub fn regret(&self) -> Number {
        self.deviations.iter().map(|d| &d.gain).max().cloned().unwrap_or(0.into())
    }

    /// The sum of the gains from unilateral deviations: the total payment that makes the profile an
    /// equilibrium.
    pub fn subsidy(&self) -> Number {
        self.deviations.iter().map(|deviation| &deviation.gain).sum()
    }

    /// The objective value of `problem`, if it has an objective.
    pub(crate) fn value(&self, problem: Problem) -> Option<Number> {
        match problem {
            Problem::Psne => None,
            Problem::Usw => Some(self.usw()),
            Problem::Esw => self.esw(),
            Problem::Regret => Some(self.regret()),
            Problem::Subsidy => Some(self.subsidy()),
            Problem::Investors => Some((self.investing as i64).into()),
        }
    }
}

/// Evaluates `profile`, which says for each player whether it invests.
pub fn check(game: &Game, profile: &[bool]) -> Result<Assessment> {
    if profile.len() != game.players() {
        return Err(Error::input(format!(
            "the profile has {} actions for {} players; give one to each",
            profile.len(),
            game.players()
        )));
    }
    let (mut payoffs, mut deviations) = (Vec::with_capacity(profile.len()), Vec::new());
    for (player, &invests) in profile.iter().enumerate() {
        let [abstaining, investing] = game.payoffs_given(player, |other| profile[other]);
        let (payoff, deviation_payoff) =
            if invests { (investing, abstaining) } else { (abstaining, investing) };
        if deviation_payoff > payoff {
            deviations.push(Deviation { player, gain: &deviation_payoff - &payoff });
        }
        payoffs.push(payoff);
    }
    Ok(Assessment {
        payoffs,
        deviations,
        investing: profile.iter().filter(|&&invests| invests).count(),
    })
}

/// As [`check`], but ignores deviations of the players that `filter` forces. Fails if one of them
/// does not take its forced action. The other conditions of the filter are not checked.
pub fn check_with(game: &Game, profile: &[bool], filter: &Filter) -> Result<Assessment> {
    let mut assessment = check(game, profile)?;
    if filter.forced().next().is_none() {
        return Ok(assessment);
    }
    filter.validate(game)?;
    if let Some((player, invests)) =
        filter.forced().find(|&(player, action)| profile[player] != action)
    {
        return Err(Error::input(format!(
            "player {} is forced to {}, and does not in this profile; change one of the two",
            quoted(game.network().id(player)),
            if invests { "invest" } else { "abstain" }
        )));
    }
    let stubborn = filter.stubborn(game.players());
    assessment.deviations.retain(|deviation| !stubborn[deviation.player]);
    Ok(assessment)
}

/// Verifies a solver's `profile` and returns its value. It is an internal error if the profile is
/// infeasible for `question`.
pub(crate) fn verify(game: &Game, question: &Question, profile: &[bool]) -> Result<Option<Number>> {
    if profile.len() != game.players() || !question.filter.allows(profile) {
        return Err(verification_error(&format!(
            "has {} actions for {} players, or violates the filter",
            profile.len(),
            game.players()
        )));
    }
    let assessment = check_with(game, profile, &question.filter)?;
    if question.needs_equilibrium()
        && let Some(Deviation { player, gain }) = assessment.deviations.first()
    {
        return Err(verification_error(&format!(
            "is not an equilibrium, as player {player} gains {gain} by switching"
        )));
    }
    Ok(assessment.value(question.problem))
}

/// Verifies a sequence of equilibria, rechecking only the players affected by each change.
pub(crate) struct IncrementalVerifier<'a> {
    game: &'a Game,
    filter: &'a Filter,
    /// The last verified profile, and its neighbour sums.
    last: Option<(Vec<bool>, Exposure<'a>)>,
    preferences: Preferences,
    stubborn: Vec<bool>,
    changed: Vec<usize>,
}

impl<'a> IncrementalVerifier<'a> {
    pub fn new(game: &'a Game, filter: &'a Filter) -> Self {
        let preferences = Preferences::new(game);
        let stubborn = filter.stubborn(game.players());
        Self { game, filter, last: None, preferences, stubborn, changed: Vec::new() }
    }

    /// As `verify`, for an equilibrium that passes the filter.
    pub fn verify(&mut self, profile: &[bool]) -> Result<()> {
        let last = self.last.take().filter(|(last, _)| last.len() == profile.len());
        self.last = last.and_then(|last| self.update(last, profile));
        if self.last.is_none() {
            verify(self.game, &Question::equilibria(self.filter), profile)?;
            let mut exposure = Exposure::new(self.game);
            (0..profile.len())
                .filter(|&player| profile[player])
                .for_each(|player| exposure.switch(player, true));
            self.last = Some((profile.to_vec(), exposure));
        }
        Ok(())
    }

    /// Updates `last` to `profile`. Returns `None` if `profile` fails the check.
    fn update(
        &mut self,
        (mut last, mut exposure): (Vec<bool>, Exposure<'a>),
        profile: &[bool],
    ) -> Option<(Vec<bool>, Exposure<'a>)> {
        let Self { game, filter, preferences, stubborn, changed, .. } = self;
        changed.clear();
        changed.extend((0..profile.len()).filter(|&player| profile[player] != last[player]));
        for &player in changed.iter() {
            last[player] = profile[player];
            exposure.switch(player, profile[player]);
        }
        let mut is_best_response = |player: usize| {
            stubborn[player] || !preferences.would_switch(&exposure, player, profile[player])
        };
        let is_stable = changed.iter().all(|&player| {
            is_best_response(player)
                && game.network().beneficiaries(player).all(&mut is_best_response)
        });
        (is_stable && filter.allows(profile)).then_some((last, exposure))
    }
}

/// The internal error for an answer that fails verification. `reason` continues "it".
pub(crate) fn verification_error(reason: &str) -> Error {
    Error::internal(format!(
        "the answer failed its exact check: it {reason}; this is a bug, so please report the game"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ErrorKind, Network};

    fn pair(benefit: &str, cost: &str) -> Game {
        let network = Network::new(["a", "b"], [(0, 1)]).unwrap();
        Game::uniform(network, benefit.parse().unwrap(), cost.parse().unwrap()).unwrap()
    }

    #[test]
    fn equal_decimal_payoffs_are_indifference() {
        assert!(check(&pair("steps:0.1,0.3", "0.2"), &[true, false]).unwrap().is_equilibrium());
    }

    #[test]
    fn deviations_are_listed_with_their_gain() {
        let assessment = check(&pair("best-shot", "0.3"), &[true, true]).unwrap();
        assert_eq!(assessment.deviations.len(), 2);
        assert_eq!(assessment.regret().to_string(), "0.3");
        assert_eq!(assessment.usw().to_string(), "1.4");
    }

    #[test]
    fn incremental_check_agrees_with_the_full_check() {
        let arcs = [(0, 1), (1, 0), (1, 2), (2, 3), (3, 1), (4, 3), (0, 4)];
        let network = Network::directed(["a", "b", "c", "d", "e"], arcs).unwrap();
        // The first investor's benefit equals the cost, and the second's exceeds it.
        let game = &Game::uniform(network, "steps:0,1,3".parse().unwrap(), 1.into()).unwrap();
        let filter = &Filter { max_investors: Some(4), ..Filter::default() };
        let all = Vec::from_iter((0..32).map(|bits| [1, 2, 4, 8, 16].map(|bit| bits & bit > 0)));
        let passes =
            |profile: &[bool]| verify(game, &Question::equilibria(filter), profile).is_ok();
        let equilibria = Vec::from_iter(all.iter().filter(|profile| passes(&profile[..])));
        assert!(equilibria.len() > 1);
        let mut verifier = IncrementalVerifier::new(game, filter);
        for (before, next) in equilibria.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            assert_eq!(verifier.verify(&before[..]), Ok(()));
            assert_eq!(verifier.verify(next).is_ok(), passes(next));
        }
    }

    #[test]
    fn wrong_answers_are_rejected() {
        let (game, mut question) = (pair("best-shot", "0.3"), Question::new(Problem::Psne));
        question.filter.abstain = vec![0];
        assert_eq!(verify(&game, &question, &[false, true]), Ok(None));
        for wrong in [&[false, false][..], &[true, false], &[true]] {
            assert_eq!(verify(&game, &question, wrong).unwrap_err().kind(), ErrorKind::Internal);
        }
    }
}
