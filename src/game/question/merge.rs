//! Combines two results for one question: the better profile and the tighter bound.
//!
//! A merged status is derived from the profile and the bound alone. `Optimal` is never copied from an
//! operand, so a result for a subproblem cannot pass its proof on to the whole.

use super::{Answer, Problem, Question, Status};
use crate::game::Number;
use crate::runtime::error::{Error, Result};

/// The fields of a result that determine its status.
#[derive(Clone, Copy)]
pub(crate) struct Bounds<'a> {
    /// Whether it is proved that no profile qualifies.
    pub is_infeasible: bool,
    pub profile: Option<&'a [bool]>,
    /// The exact value of `profile`: the primal bound.
    pub value: Option<&'a Number>,
    /// The dual bound.
    pub bound: Option<&'a Number>,
}

/// The result of [`Bounds::merge`].
pub(crate) struct MergedBounds {
    pub status: Status,
    pub bound: Option<Number>,
    /// Whether the profile and the value of `other` replace those of `self`.
    pub is_improved: bool,
}

impl Bounds<'_> {
    /// Merges two results that both hold for `question`. Of equal values, that of `self` is kept.
    ///
    /// Fails if a profile contradicts the bound or a proof of infeasibility. With `has_tolerance` the
    /// bound may come from a floating-point MILP, and a value that exceeds it replaces it.
    pub fn merge(
        self,
        other: Self,
        question: &Question,
        has_tolerance: bool,
    ) -> Result<MergedBounds> {
        let is_better = |a: &Number, b: &Number| if question.minimises() { a < b } else { a > b };
        let is_improved = other.profile.is_some()
            && match (other.value, self.value) {
                (Some(new), Some(old)) => is_better(new, old),
                (new, _) => new.is_some() || self.profile.is_none(),
            };
        let Self { profile, value, .. } = if is_improved { other } else { self };
        let tighter = |a, b| if is_better(a, b) { b } else { a };
        let mut bound = self.bound.into_iter().chain(other.bound).reduce(tighter);
        if let Some((value, dual_bound)) = value.zip(bound)
            && is_better(value, dual_bound)
        {
            if !has_tolerance {
                return Err(contradiction(&format!(
                    "the value {value} is better than the dual bound {dual_bound}"
                )));
            }
            bound = Some(value);
        }
        let status = match (profile, self.is_infeasible || other.is_infeasible) {
            (Some(_), true) => {
                return Err(contradiction("one has a profile, and one proves that there is none"));
            }
            (None, true) => {
                return Ok(MergedBounds { status: Status::None, bound: None, is_improved });
            }
            (None, false) => Status::Unknown,
            _ if question.problem == Problem::Psne => Status::Found,
            _ if value.is_some() && value == bound => Status::Optimal,
            // The least payoff of no players has no value, and the empty profile is the only one.
            (Some([]), _) if value.is_none() => Status::Optimal,
            _ => Status::Feasible,
        };
        Ok(MergedBounds { status, bound: bound.cloned(), is_improved })
    }
}

fn contradiction(reason: &str) -> Error {
    Error::internal(format!(
        "two results contradict each other: {reason}; this is a bug, so please report the game"
    ))
}

impl Answer {
    /// Merges `other` into `self` as [`Bounds::merge`] does, and leaves `self` unchanged on an error.
    ///
    /// Both must hold for `question`: the profile of a subproblem does, but its bound and its status
    /// `None` do not. The methods are united, and the greater tolerance is kept.
    pub(crate) fn merge(&mut self, other: Self, question: &Question) -> Result<()> {
        let tolerance = self.tolerance.into_iter().chain(other.tolerance).reduce(f64::max);
        let merged = self.bounds().merge(other.bounds(), question, tolerance.is_some())?;
        (self.status, self.bound, self.tolerance) = (merged.status, merged.bound, tolerance);
        if merged.is_improved {
            (self.profile, self.value) = (other.profile, other.value);
            (self.payments, self.usw) = (other.payments, other.usw);
        }
        let candidates = other.candidate.into_iter().chain(self.candidate.take());
        self.candidate =
            candidates.max_by(|a, b| a.usw.cmp(&b.usw)).filter(|_| self.profile.is_none());
        self.methods.extend(other.methods);
        self.methods.sort_unstable();
        self.methods.dedup();
        Ok(())
    }

    fn bounds(&self) -> Bounds<'_> {
        Bounds {
            is_infeasible: self.status == Status::None,
            profile: self.profile.as_deref(),
            value: self.value.as_ref(),
            bound: self.bound.as_ref(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Candidate, ErrorKind, Method, Payment};

    /// An unproved answer, with a profile if it has a `value`.
    fn build_answer(value: Option<i64>, bound: Option<i64>) -> Answer {
        Answer {
            status: Status::from_outcome(value.is_some(), false),
            profile: value.map(|value| (0..4).map(|bit| value >> bit & 1 == 1).collect()),
            value: value.map(Into::into),
            bound: bound.map(Into::into),
            ..Answer::unknown()
        }
    }

    fn merge(problem: Problem, mut first: Answer, second: Answer) -> Result<Answer> {
        first.merge(second, &Question::new(problem)).map(|()| first)
    }

    #[test]
    fn every_pair_is_optimal_exactly_if_the_best_value_meets_the_tightest_bound() {
        let numbers = [None, Some(1), Some(2), Some(3)];
        let pairs = || numbers.into_iter().flat_map(|a| numbers.map(|b| [a, b]));
        let worst = Question { worst: true, ..Question::new(Problem::Usw) };
        let [usw, regret] = [Problem::Usw, Problem::Regret].map(Question::new);
        for (question, sign) in [(usw, 1), (regret, -1), (worst, -1)] {
            for (values, bounds) in pairs().flat_map(|a| pairs().map(move |b| (a, b))) {
                let value = values.into_iter().flatten().max_by_key(|value| sign * value);
                let bound = bounds.into_iter().flatten().min_by_key(|bound| sign * bound);
                let gap = value.zip(bound).map(|(value, bound)| sign * (bound - value));
                let [mut merged, other] =
                    [0, 1].map(|side| build_answer(values[side], bounds[side]));
                let mut expected = build_answer(value, bound);
                match gap {
                    Some(..0) => expected = merged.clone(),
                    Some(0) => expected.status = Status::Optimal,
                    _ => {}
                }
                let error = merged.merge(other, &question).err().map(|error| error.kind());
                assert_eq!(error, gap.filter(|&gap| gap < 0).map(|_| ErrorKind::Internal));
                assert_eq!(merged, expected, "{values:?} and {bounds:?} for {question:?}");
            }
        }
    }

    #[test]
    fn an_optimal_status_without_its_bound_proves_nothing() {
        let of_case = Answer { status: Status::Optimal, ..build_answer(Some(2), None) };
        let merged = merge(Problem::Usw, build_answer(None, Some(5)), of_case);
        assert_eq!(merged.unwrap(), build_answer(Some(2), Some(5)));
    }

    #[test]
    fn infeasibility_is_kept_unless_a_profile_contradicts_it() {
        let infeasible = Answer { status: Status::None, ..Answer::unknown() };
        for (value, expected) in [(None, Some(&infeasible)), (Some(1), None)] {
            let other = build_answer(value, Some(3));
            for (first, second) in [(&infeasible, &other), (&other, &infeasible)] {
                let merged = merge(Problem::Usw, first.clone(), second.clone());
                assert_eq!(merged.ok().as_ref(), expected);
            }
        }
    }

    #[test]
    fn a_value_replaces_a_floating_point_bound_and_the_tolerance_stays() {
        let from_milp = Answer { tolerance: Some(1e-6), ..build_answer(Some(2), Some(2)) };
        let exact = build_answer(Some(3), Some(9));
        let (status, tolerance) = (Status::Optimal, from_milp.tolerance);
        let expected = Answer { status, tolerance, ..build_answer(Some(3), Some(3)) };
        assert_eq!(merge(Problem::Usw, from_milp.clone(), exact.clone()).unwrap(), expected);
        assert_eq!(merge(Problem::Usw, exact, from_milp).unwrap(), expected);
    }

    #[test]
    fn a_profile_without_a_value_is_optimal_only_if_there_are_no_players() {
        let merge_profile = |problem, profile: &[bool]| {
            let other = Answer { profile: Some(profile.to_vec()), ..Answer::unknown() };
            merge(problem, Answer::unknown(), other).unwrap().status
        };
        assert_eq!(merge_profile(Problem::Psne, &[true]), Status::Found);
        assert_eq!(merge_profile(Problem::Psne, &[]), Status::Found);
        assert_eq!(merge_profile(Problem::Esw, &[true]), Status::Feasible);
        assert_eq!(merge_profile(Problem::Esw, &[]), Status::Optimal);
    }

    #[test]
    fn payments_follow_the_profile_and_equal_values_keep_the_first() {
        let build = |player, subsidy: i64, method| Answer {
            payments: vec![Payment { player, amount: subsidy.into() }],
            usw: Some((player as i64).into()),
            methods: vec![method],
            ..build_answer(Some(subsidy), Some(0))
        };
        let mut methods = vec![Method::Sat, Method::Brute];
        methods.sort();
        let first = build(0, 2, Method::Sat);
        for (subsidy, is_improved) in [(1, true), (2, false), (3, false)] {
            let second = build(1, subsidy, Method::Brute);
            let kept = if is_improved { &second } else { &first }.clone();
            let merged = merge(Problem::Subsidy, first.clone(), second).unwrap();
            assert_eq!(merged, Answer { methods: methods.clone(), ..kept });
        }
    }

    #[test]
    fn the_candidate_of_greater_welfare_is_kept_until_there_is_a_profile() {
        let build = |usw: i64| {
            let (usw, usw_bound, subsidy) = (usw.into(), 9.into(), 1.into());
            let candidate = Some(Candidate { profile: vec![true], usw, usw_bound, subsidy });
            Answer { candidate, ..Answer::unknown() }
        };
        assert_eq!(merge(Problem::Subsidy, build(4), build(5)).unwrap(), build(5));
        assert_eq!(merge(Problem::Subsidy, build(5), build(4)).unwrap(), build(5));
        let of_optimum = build_answer(Some(2), Some(0));
        assert_eq!(merge(Problem::Subsidy, build(5), of_optimum.clone()).unwrap(), of_optimum);
    }
}
