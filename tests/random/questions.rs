//! Questions and filters, drawn before the game that they are put to is known.

use bnpg::{Filter, Game, Problem, Question};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use std::collections::BTreeMap;

/// A filter for a game of any size.
#[derive(Clone, Debug, Default)]
pub struct FilterTemplate {
    nontrivial: bool,
    /// Players, each with its required action, and whether it is forced.
    fixed_actions: Vec<(Index, bool, bool)>,
    /// The least and the most investors.
    budget: [Option<Index>; 2],
}

impl FilterTemplate {
    /// The filter for `game`.
    pub fn instantiate(&self, game: &Game) -> Filter {
        let (players, mut filter) = (game.players(), Filter::default());
        filter.nontrivial = self.nontrivial;
        let fixed_actions = self.fixed_actions.iter().filter(|_| players > 0);
        let fixed_actions: BTreeMap<_, _> = fixed_actions
            .map(|&(player_index, action, is_forced)| {
                (player_index.index(players), [action, is_forced])
            })
            .collect();
        for (player, how) in fixed_actions {
            match how {
                [true, false] => filter.invest.push(player),
                [false, false] => filter.abstain.push(player),
                [true, true] => filter.force_invest.push(player),
                [false, true] => filter.force_abstain.push(player),
            }
        }
        let [least, max_count] =
            self.budget.map(|limit| limit.map(|limit| limit.index(players + 1)));
        (filter.min_investors, filter.max_investors) = match least.zip(max_count) {
            Some((least, max_count)) => (Some(least.min(max_count)), Some(least.max(max_count))),
            None => (least, max_count),
        };
        filter
    }

    /// The same with a least number of investors, a greatest, or both.
    pub fn with_budget(self, budget: [Option<Index>; 2]) -> Self {
        Self { budget, ..self }
    }

    /// Whether it limits the number of investors.
    pub fn has_budget(&self) -> bool {
        self.budget.iter().any(Option::is_some)
    }

    /// The same with no limits on the number of investors, which couple all components.
    pub fn without_budget(self) -> Self {
        Self { budget: [None; 2], ..self }
    }
}

/// Filters of every kind. About a third keep all profiles.
pub fn filters() -> impl Strategy<Value = FilterTemplate> {
    let fixed_actions =
        prop_oneof![3 => Just(vec![]), 2 => vec(any::<(Index, bool, bool)>(), 1..=3)];
    let limit = || prop::option::weighted(0.12, any::<Index>());
    (prop::bool::weighted(0.33), fixed_actions, [limit(), limit()]).prop_map(
        |(nontrivial, fixed_actions, budget)| FilterTemplate { nontrivial, fixed_actions, budget },
    )
}

/// Which profiles a question compares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Among {
    /// Every profile.
    All,
    /// The equilibria, for the best.
    Equilibria,
    /// The equilibria, for the worst.
    EquilibriaForTheWorst,
    /// The welfare optima.
    Optima,
}

/// Every kind of question.
pub const KINDS: &[(Problem, Among)] = &[
    (Problem::Psne, Among::All),
    (Problem::Usw, Among::All),
    (Problem::Esw, Among::All),
    (Problem::Regret, Among::All),
    (Problem::Usw, Among::Equilibria),
    (Problem::Usw, Among::EquilibriaForTheWorst),
    (Problem::Esw, Among::Equilibria),
    (Problem::Esw, Among::EquilibriaForTheWorst),
    (Problem::Subsidy, Among::All),
    (Problem::Subsidy, Among::Optima),
    (Problem::Investors, Among::Equilibria),
    (Problem::Investors, Among::EquilibriaForTheWorst),
];

/// A question for a game of any size.
#[derive(Clone, Debug)]
pub struct QuestionTemplate {
    /// One of [`KINDS`].
    pub kind: (Problem, Among),
    /// Its filter.
    pub filter: FilterTemplate,
}

impl QuestionTemplate {
    /// The question for `game`.
    pub fn instantiate(&self, game: &Game) -> Question {
        let (problem, among) = self.kind;
        let mut question = Question::new(problem);
        question.among_equilibria =
            matches!(among, Among::Equilibria | Among::EquilibriaForTheWorst);
        question.among_optima = among == Among::Optima;
        question.worst = among == Among::EquilibriaForTheWorst;
        question.filter = self.filter.instantiate(game);
        question
    }
}

/// Questions of every kind, with `filters`.
pub fn questions(
    filters: impl Strategy<Value = FilterTemplate>,
) -> impl Strategy<Value = QuestionTemplate> {
    (select(KINDS), filters).prop_map(|(kind, filter)| QuestionTemplate { kind, filter })
}
