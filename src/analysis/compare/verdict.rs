//! Checks the results of the methods for consistency.
//!
//! Each result claims a primal and a dual bound. Two results conflict if the primal bound of one
//! exceeds the dual bound of the other. This also tests runs that were stopped early.

use super::subject::Finding;
use crate::game::question::{Answer, Count, Method, Status};
use crate::game::{Game, Number};
use crate::runtime::error::{ErrorKind, Result};
use num_rational::BigRational;

/// The outcome of a comparison. That of several runs is the maximum in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Agreement {
    /// No method solved the question.
    Unknown,
    /// Some method solved it, and no two results conflict.
    Consistent,
    /// Two results contradict each other, or a method failed. This indicates a bug.
    Conflict,
}

impl Agreement {
    /// The name in the command's output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unknown => "unknown",
            Self::Consistent => "consistent",
            Self::Conflict => "conflict",
        }
    }
}

/// How the result of one method compares with the others.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Proved by this method and by at least one other.
    Agrees,
    /// Proved by this method only.
    Alone,
    /// Stopped early, with nothing that another method contradicts.
    Unfinished,
    /// It contradicts the results of these methods.
    Conflicts(Vec<Method>),
    /// The method did not run, for this reason.
    Skipped(String),
    /// The method failed, or its answer did not pass exact verification.
    Failed(String),
}

impl Verdict {
    /// The name in the command's output.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::Alone => "alone",
            Self::Unfinished => "unfinished",
            Self::Conflicts(_) => "conflicts",
            Self::Skipped(_) => "skipped",
            Self::Failed(_) => "failed",
        }
    }

    /// An explanation of the verdict, for those that have one.
    pub fn reason(&self) -> Option<String> {
        match self {
            Self::Agrees | Self::Unfinished => None,
            Self::Alone => Some("no other method finished".into()),
            Self::Conflicts(methods) => {
                let names: Vec<_> = methods.iter().map(|method| method.name()).collect();
                Some(format!("against {}", names.join(", ")))
            }
            Self::Skipped(reason) | Self::Failed(reason) => Some(reason.clone()),
        }
    }

    pub(super) fn agreement(&self) -> Agreement {
        match self {
            Self::Agrees | Self::Alone => Agreement::Consistent,
            Self::Unfinished | Self::Skipped(_) => Agreement::Unknown,
            Self::Conflicts(_) | Self::Failed(_) => Agreement::Conflict,
        }
    }
}

/// An objective value, negated for minimisation and extended by both infinities.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Score {
    Infeasible,
    Finite(BigRational),
    Unbounded,
}

struct Claim {
    is_proved: bool,
    primal_bound: Score,
    bound: Score,
}

impl Claim {
    fn from_answer(answer: &Answer, minimises: bool, range: &Number) -> Self {
        let signed = |number: &Number| if minimises { -number.to_big() } else { number.to_big() };
        let tolerance = answer.tolerance.and_then(BigRational::from_float).unwrap_or_default();
        let bound = if answer.status == Status::Optimal { &answer.value } else { &answer.bound };
        let bound = match bound.as_ref().map(signed) {
            _ if answer.status == Status::None => Score::Infeasible,
            Some(bound) => Score::Finite(bound + tolerance * range.to_big()),
            None => Score::Unbounded,
        };
        let value = answer.value.as_ref().map(signed).unwrap_or_default();
        let primal_bound =
            if answer.profile.is_some() { Score::Finite(value) } else { Score::Infeasible };
        Self { is_proved: answer.status.is_proved(), primal_bound, bound }
    }

    fn from_count(count: &Count) -> Self {
        let score = |number: &num_bigint::BigUint| {
            Score::Finite(BigRational::from_integer(number.clone().into()))
        };
        Self {
            is_proved: count.status.is_proved(),
            primal_bound: score(count.equilibria()),
            bound: count.upper().map_or(Score::Unbounded, score),
        }
    }

    fn conflicts(&self, other: &Self) -> bool {
        self.primal_bound > other.bound || other.primal_bound > self.bound
    }
}

/// The sum of the payoff ranges of all players, which bounds the range of any MILP objective.
pub(super) fn payoff_range(game: &Game) -> Number {
    let range = |player: usize| {
        let payoffs = [false, true].map(|own| game.extreme_payoffs(player, own)).concat();
        Some(payoffs.iter().max()? - payoffs.iter().min()?)
    };
    (0..game.players()).filter_map(range).fold(0.into(), |sum, range| &sum + &range)
}

/// The verdict on each run. The bound of a MILP is relaxed by its tolerance times `range`.
pub(super) fn assign_verdicts(
    runs: &[(Method, Result<Finding>)],
    minimises: bool,
    range: &Number,
) -> Vec<Verdict> {
    let claim = |found: &Result<Finding>| match found {
        Ok(Finding::Answer(answer)) => Ok(Claim::from_answer(answer, minimises, range)),
        Ok(Finding::Count(count)) => Ok(Claim::from_count(count)),
        Err(error) if error.kind() == ErrorKind::Unsupported => {
            Err(Verdict::Skipped(error.to_string()))
        }
        Err(error) => Err(Verdict::Failed(error.to_string())),
    };
    let claims: Vec<_> =
        runs.iter().filter_map(|(method, found)| Some((*method, claim(found).ok()?))).collect();
    let proofs = claims.iter().filter(|(_, claim)| claim.is_proved).count();
    let verdict = |own: Claim| {
        let against = claims.iter().filter(|(_, other)| own.conflicts(other));
        match against.map(|&(method, _)| method).collect::<Vec<_>>() {
            against if !against.is_empty() => Verdict::Conflicts(against),
            _ if !own.is_proved => Verdict::Unfinished,
            _ if proofs == 1 => Verdict::Alone,
            _ => Verdict::Agrees,
        }
    };
    runs.iter().map(|(_, found)| claim(found).map_or_else(|verdict| verdict, verdict)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use Status::{Feasible, Found, Optimal, Unknown};

    /// An answer with a value and a bound, either of which may be blank.
    fn answer(status: Status, value: &str, bound: &str) -> Answer {
        let profile = matches!(status, Found | Optimal | Feasible).then(Vec::new);
        let (value, bound) = (value.parse().ok(), bound.parse().ok());
        Answer { status, profile, value, bound, ..Answer::unknown() }
    }

    fn verdicts(findings: [Finding; 2], minimises: bool) -> Vec<Verdict> {
        let runs = findings.into_iter().zip([Method::Sat, Method::Milp]);
        let runs = runs.map(|(finding, method)| (method, Ok(finding)));
        assign_verdicts(&runs.collect::<Vec<_>>(), minimises, &1000.into())
    }

    fn conflict(a: Answer, b: Answer, minimises: bool) -> bool {
        verdicts([a, b].map(Finding::Answer), minimises)
            .iter()
            .any(|v| v.agreement() == Agreement::Conflict)
    }

    #[test]
    fn optima_that_differ_at_all_name_each_other() {
        let optima = ["1", "1.000000000000000000001"].map(|v| answer(Optimal, v, v));
        let expected = [Method::Milp, Method::Sat].map(|other| Verdict::Conflicts(vec![other]));
        assert_eq!(verdicts(optima.map(Finding::Answer), false), expected);
    }

    #[test]
    fn a_profile_refutes_none() {
        let none = || answer(Status::None, "", "");
        assert!(conflict(answer(Found, "", ""), none(), false));
        assert!(conflict(none(), answer(Feasible, "-5", "9"), false));
        assert!(!conflict(none(), answer(Unknown, "", "9"), false));
    }

    #[test]
    fn an_optimum_must_lie_between_the_value_and_bound_of_a_stopped_run() {
        for (optimum, is_outside) in [("1", true), ("2", false), ("4", false), ("5", true)] {
            let proved = || answer(Optimal, optimum, optimum);
            assert_eq!(conflict(proved(), answer(Feasible, "2", "4"), false), is_outside);
            assert_eq!(conflict(proved(), answer(Feasible, "4", "2"), true), is_outside);
        }
    }

    #[test]
    fn a_milp_may_fall_short_by_its_tolerance_but_never_beat_an_exact_optimum() {
        for (value, is_wrong) in [("999.9995", false), ("999.99", true), ("1000.0005", true)] {
            let milp = Answer { tolerance: Some(1e-6), ..answer(Optimal, value, value) };
            assert_eq!(conflict(answer(Optimal, "1000", "1000"), milp, false), is_wrong);
        }
    }

    #[test]
    fn the_range_adds_up_each_players_best_less_its_worst() {
        let pair = crate::Network::new(["a", "b"], [(0, 1)]).unwrap();
        let game = Game::uniform(pair, "steps:0,1,5".parse().unwrap(), 2.into()).unwrap();
        assert_eq!(payoff_range(&game), 8.into());
    }

    #[test]
    fn a_partial_count_may_not_exceed_a_complete_one() {
        let count = |n: u8, complete| {
            Finding::Count(if complete {
                Count::exactly(n.into())
            } else {
                Count::between(n.into(), None)
            })
        };
        let verdict_against_five = |other| verdicts([count(5, true), other], false).remove(0);
        assert_eq!(verdict_against_five(count(5, true)), Verdict::Agrees);
        assert_eq!(verdict_against_five(count(4, false)), Verdict::Alone);
        assert_eq!(verdict_against_five(count(6, false)).agreement(), Agreement::Conflict);
        assert_eq!(verdict_against_five(count(4, true)).agreement(), Agreement::Conflict);
    }
}
