//! The contents of a report, and how the result of each search is merged into it.

use crate::game::question::{Answer, Count, Estimate, Filter, Problem, Question, Status};
use crate::model::structure::Structure;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::Spelling;
use std::collections::BTreeMap;

/// All that [`report`](super::report()) found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The network's structure, unless the run was stopped before it was known.
    pub structure: Option<Structure>,
    /// The number of equilibria.
    pub count: Count,
    /// By the sum of payoffs.
    pub usw: Welfare,
    /// By the least payoff.
    pub esw: Welfare,
    /// The least subsidy that makes an optimum of the sum of payoffs an equilibrium.
    pub stable_optimum: Part,
    /// The equilibrium with the most investors.
    pub most_investors: Part,
    /// The equilibrium with the fewest investors.
    pub fewest_investors: Part,
    /// The error of each part that failed, by the name of its CSV column, such as `usw_optimum`. Such a
    /// part keeps what was found before the error, and is not proved.
    pub errors: BTreeMap<&'static str, Error>,
}

/// The names of [`Report::parts`], in order.
pub(super) const PART_NAMES: [&str; 9] = [
    "usw_optimum",
    "usw_best_equilibrium",
    "usw_worst_equilibrium",
    "esw_optimum",
    "esw_best_equilibrium",
    "esw_worst_equilibrium",
    "subsidy",
    "most_investors",
    "fewest_investors",
];

/// The optimum and the extreme equilibria, by one measure of welfare.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Welfare {
    /// The best of all profiles.
    pub optimum: Part,
    /// The equilibrium of greatest welfare.
    pub best_equilibrium: Part,
    /// The equilibrium of least welfare.
    pub worst_equilibrium: Part,
}

/// One question and the best that is known of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// What was asked.
    pub question: Question,
    /// The best profile and the tightest bound of all its searches.
    pub answer: Answer,
}

impl Welfare {
    fn empty(problem: Problem, filter: &Filter) -> Self {
        let part = |among_equilibria, worst| Part {
            question: Question {
                among_equilibria,
                worst,
                filter: filter.clone(),
                ..Question::new(problem)
            },
            answer: Answer::unknown(),
        };
        Self {
            optimum: part(false, false),
            best_equilibrium: part(true, false),
            worst_equilibrium: part(true, true),
        }
    }

    pub(crate) fn parts(&self) -> [&Part; 3] {
        [&self.optimum, &self.best_equilibrium, &self.worst_equilibrium]
    }

    /// Adds to each unproved part what the others imply: an equilibrium is a profile for all three,
    /// and the bound of the optimum also bounds the best equilibrium.
    pub(super) fn propagate_bounds(&mut self) -> Result<()> {
        let equilibria = [&self.best_equilibrium, &self.worst_equilibrium].map(|part| {
            let Answer { profile, value, methods, .. } = part.answer.clone();
            Answer { profile, value, methods, ..Answer::unknown() }
        });
        for part in self.parts_mut() {
            equilibria.iter().try_for_each(|equilibrium| part.merge(equilibrium.clone()))?;
        }
        let Answer { bound, tolerance, methods, .. } = self.optimum.answer.clone();
        self.best_equilibrium.merge(Answer { bound, tolerance, methods, ..Answer::unknown() })
    }

    fn parts_mut(&mut self) -> [&mut Part; 3] {
        [&mut self.optimum, &mut self.best_equilibrium, &mut self.worst_equilibrium]
    }
}

impl Report {
    /// Applies [`Error::spell_options`] to each of the `errors`.
    pub fn spell_options(&mut self, spelling: Spelling) {
        self.errors.values_mut().for_each(|error| *error = error.spell_options(spelling));
    }

    /// `Optimal` if every part is proved, `Unknown` if nothing was found, and else `Feasible`.
    pub fn status(&self) -> Status {
        Status::from_parts(self.parts().map(|part| part.answer.status).chain([self.count.status]))
    }

    pub(crate) fn empty(filter: &Filter) -> Self {
        let [usw, esw] =
            [Problem::Usw, Problem::Esw].map(|problem| Welfare::empty(problem, filter));
        let question = Question {
            among_optima: true,
            filter: filter.clone(),
            ..Question::new(Problem::Subsidy)
        };
        let stable_optimum = Part { question, answer: Answer::unknown() };
        let [most_investors, fewest_investors] = [false, true].map(|worst| Part {
            question: Question::ranking(Problem::Investors, worst, filter),
            answer: Answer::unknown(),
        });
        Self {
            structure: None,
            count: Count::unknown(),
            usw,
            esw,
            stable_optimum,
            most_investors,
            fewest_investors,
            errors: BTreeMap::new(),
        }
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = &Part> {
        let others = [&self.stable_optimum, &self.most_investors, &self.fewest_investors];
        self.usw.parts().into_iter().chain(self.esw.parts()).chain(others)
    }

    fn parts_mut(&mut self) -> impl Iterator<Item = &mut Part> {
        let others =
            [&mut self.stable_optimum, &mut self.most_investors, &mut self.fewest_investors];
        self.usw.parts_mut().into_iter().chain(self.esw.parts_mut()).chain(others)
    }

    pub(super) fn part(&self, index: usize) -> &Part {
        self.parts().nth(index).expect("the index of a part")
    }

    /// Keeps the tighter lower and upper bound, and the more informative estimate.
    pub(super) fn merge_count(&mut self, count: Count) {
        let old = &self.count;
        let upper = count.upper().into_iter().chain(old.upper()).min().cloned();
        let best = if !old.status.is_proved() && count.equilibria >= old.equilibria {
            &count
        } else {
            old
        };
        let estimates = [count.estimate, old.estimate].into_iter().flatten();
        let estimate = estimates
            .min_by_key(|estimate| (estimate.reason().is_some(), estimate.lower_end().is_none()));
        let shares = count.estimated_shares.clone().or(old.estimated_shares.clone());
        self.count = Count {
            methods: best.methods.clone(),
            ..Count::between(best.equilibria.clone(), upper)
        };
        if let Some(estimate) = estimate {
            self.count.set_estimate(estimate, shares);
        }
        self.propagate_infeasibility();
    }

    pub(super) fn merge_answer(&mut self, index: usize, answer: Answer) -> Result<()> {
        self.parts_mut().nth(index).expect("the index of a part").merge(answer)?;
        self.propagate_infeasibility();
        let is_equilibrium =
            |part: &Part| part.question.among_equilibria && part.answer.profile.is_some();
        if self.count.status == Status::Unknown && self.parts().any(is_equilibrium) {
            let methods = self.count.methods.clone();
            self.merge_count(Count { methods, ..Count::between(1u8.into(), None) });
        }
        Ok(())
    }

    /// A proof that there is no equilibrium solves the count and every part among equilibria.
    fn propagate_infeasibility(&mut self) {
        let none = self.parts().map(|part| &part.answer).find(|a| a.status == Status::None);
        let counted_none = self.count.status.is_proved() && self.count.equilibria == 0u8.into();
        let none = match none {
            Some(none) => none.clone(),
            None if counted_none => {
                let methods = self.count.methods.clone();
                Answer { status: Status::None, methods, ..Answer::unknown() }
            }
            None => return,
        };
        if self.count.status == Status::Unknown {
            let estimate = self.count.estimate.map(|_| Estimate::Zero);
            self.count =
                Count { methods: none.methods.clone(), estimate, ..Count::exactly(0u8.into()) };
        }
        for part in self.parts_mut() {
            if part.question.among_equilibria && part.answer.status == Status::Unknown {
                part.answer = none.clone();
            }
        }
    }
}

impl Part {
    /// Merges the answer of another search. The first proved answer is final, with its own methods.
    fn merge(&mut self, mut answer: Answer) -> Result<()> {
        if self.answer.status.is_proved() {
            return Ok(());
        }
        if !answer.status.is_proved() {
            answer.merge(self.answer.clone(), &self.question)?;
        }
        self.answer = answer;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn build_unproved(value: i64, bound: i64) -> Answer {
        let (value, bound) = (Some(value.into()), Some(bound.into()));
        let profile = Some(vec![true]);
        Answer { status: Status::Feasible, profile, value, bound, ..Answer::unknown() }
    }

    #[test]
    fn parts_share_their_equilibria_and_the_bound_of_the_optimum() {
        let mut welfare = Welfare::empty(Problem::Usw, &Filter::default());
        let [optimum, _, worst] = welfare.parts_mut();
        (optimum.answer, worst.answer) = (build_unproved(3, 9), build_unproved(5, 1));
        welfare.propagate_bounds().unwrap();
        let expected = [build_unproved(5, 9), build_unproved(5, 9), build_unproved(5, 1)];
        assert_eq!(welfare.parts().map(|part| part.answer.clone()), expected);
    }

    #[test]
    fn merging_keeps_the_best_value_and_the_tightest_bound() {
        let mut welfare = Welfare::empty(Problem::Usw, &Filter::default());
        let [best, _, worst] = welfare.parts_mut();
        for answer in [build_unproved(3, 9), build_unproved(2, 7), Answer::unknown()] {
            best.merge(answer).unwrap();
        }
        assert_eq!(best.answer, build_unproved(3, 7));
        for answer in [build_unproved(8, 2), build_unproved(6, 1)] {
            worst.merge(answer).unwrap();
        }
        assert_eq!(worst.answer, build_unproved(6, 2));
    }
}
