//! Builds the model of a question: one factor for each player, and the constraints of the filter.

use super::payoff_runs::{LinearPayoffs, PayoffRuns};
use super::runs::Breakpoints;
use super::scale::Scale;
use super::{
    AnyModel, BigScore, FactorData, Model, ObjectiveKind, ObjectiveScale, PERTURBATION_BITS,
    Penalty, Role, ScaledModel, Score, Units, Variable,
};
use crate::game::question::{Filter, Problem, Question};
use crate::game::{Benefit, Game, Number, Payoffs};
use crate::runtime::{RunControl, Stopped};
use std::borrow::Cow;
use std::cmp::Ordering;

/// The headroom for the scale of the gain bounds in `few_investors`, times a tabulated level.
const WEIGHTED_SLOPE_BITS: u64 = 10;

pub(super) struct Builder<'a> {
    game: &'a Game,
    question: &'a Question,
    control: &'a RunControl,
    /// The multiple of each payoff that is subtracted from the subsidy; see [`AnyModel::penalised`].
    penalty: Option<Number>,
    stubborn: Vec<bool>,
    /// For each player of a weighted game; `None` if the game is unweighted.
    weighted_payoffs: Option<Vec<PayoffRuns>>,
}

impl<'a> Builder<'a> {
    pub fn new(
        game: &'a Game,
        question: &'a Question,
        control: &'a RunControl,
    ) -> Result<Self, Stopped> {
        Self::with_breakpoints(game, question, None, control)
    }

    pub fn with_breakpoints(
        game: &'a Game,
        question: &'a Question,
        breakpoints: Option<&Breakpoints>,
        control: &'a RunControl,
    ) -> Result<Self, Stopped> {
        let weighted_payoffs = game
            .is_weighted()
            .then(|| PayoffRuns::for_all_players(game, question, breakpoints, control));
        let stubborn = question.filter.stubborn(game.players());
        Ok(Self {
            game,
            question,
            control,
            penalty: None,
            stubborn,
            weighted_payoffs: weighted_payoffs.transpose()?,
        })
    }

    pub fn scale(&self) -> Result<Scale, Stopped> {
        let (game, control) = (self.game, self.control);
        let numbers = |player| game.payoffs(player).numbers(game.network().degree(player));
        match &self.weighted_payoffs {
            _ if !self.question.problem.needs_payoffs() => {
                Scale::new((0..game.players()).map(|_| [1.into()].into_iter()), control)
            }
            Some(weighted_payoffs) => {
                Scale::new(weighted_payoffs.iter().map(PayoffRuns::numbers), control)
            }
            None => Scale::new((0..game.players()).map(numbers), control),
        }
    }

    /// The payoffs of `player` for abstaining and for investing, at each count or run.
    pub fn payoffs(&self, player: usize) -> Cow<'_, [[Number; 2]]> {
        let both = |count| [false, true].map(|invests| self.game.payoff(player, invests, count));
        match &self.weighted_payoffs {
            Some(weighted_payoffs) => Cow::Borrowed(&weighted_payoffs[player].payoffs),
            None => (0..=self.game.network().degree(player)).map(both).collect(),
        }
    }

    /// An upper bound on the subsidy of any profile.
    pub fn greatest_subsidy(&self) -> Number {
        let gain = |[a, b]: &[Number; 2]| a.max(b) - a.min(b);
        let greatest_gain = |player| self.payoffs(player).iter().map(gain).max();
        (0..self.game.players()).filter_map(greatest_gain).fold(0.into(), |sum, gain| &sum + &gain)
    }

    /// See [`AnyModel::penalised`].
    pub fn penalised(mut self, penalty: Penalty) -> Result<(AnyModel, Number), Stopped> {
        let scale = self.scale()?;
        let multiple = match penalty {
            Penalty::Outweighing(subsidy) => scale.units::<BigScore>(subsidy).to_big() + 1u8,
            Penalty::Multiple(multiple) => multiple.into(),
        };
        let (extra_bits, penalty) = (multiple.bits(), Number::from_big(multiple.into()));
        self.penalty = Some(penalty.clone());
        Ok((self.build_narrowest(scale, extra_bits)?, penalty))
    }

    /// Builds the model with the narrowest score type that has `extra_bits` of headroom.
    pub fn build_narrowest(&self, scale: Scale, extra_bits: u64) -> Result<AnyModel, Stopped> {
        let Question { problem, filter, .. } = self.question;
        // One more bit: a regret is a difference of two payoffs, and presolve sums differences.
        let mut bits = scale.bits + 1 + extra_bits;
        if problem.is_sum() && filter.min_investors.or(filter.max_investors).is_some() {
            // The Lagrange multiplier of a budget has a denominator of up to `n` and may be charged
            // to `n` players. The resulting scores are then perturbed.
            let player_bits = u64::from((self.game.players() + 1).ilog2()) + 1;
            bits += 2 * player_bits + PERTURBATION_BITS + 2;
            bits += if self.game.is_weighted() { WEIGHTED_SLOPE_BITS } else { 0 };
        }
        Ok(match (bits, problem.is_sum()) {
            (..=57, _) => AnyModel::I64(self.build(Units::Scaled(scale))?),
            (..=121, true) => AnyModel::I128(self.build(Units::Scaled(scale))?),
            (_, true) => {
                // A common denominator can make every entry far longer than any number in the game.
                let runs =
                    |v: usize| self.weighted_payoffs.as_ref().map_or(0, |all| all[v].starts.len());
                let entries =
                    (0..self.game.players()).map(|v| self.game.network().degree(v) + 2 + runs(v));
                let bytes = entries.sum::<usize>().saturating_mul(bits as usize / 8);
                let _memory = self.control.memory.reserve(bytes)?;
                AnyModel::Big(self.build(Units::Scaled(scale))?)
            }
            (_, false) => AnyModel::I64(self.build(self.ranks()?)?),
        })
    }

    pub fn build<S: Score>(&self, units: Units) -> Result<ScaledModel<S>, Stopped> {
        let (game, question) = (self.game, self.question);
        let objective_scale = ObjectiveScale { negated: question.minimises(), units };
        let objective_kind = match question.problem {
            Problem::Psne => ObjectiveKind::Feasible,
            Problem::Usw | Problem::Subsidy | Problem::Investors => ObjectiveKind::Sum,
            Problem::Esw if question.worst => ObjectiveKind::Greatest,
            Problem::Esw | Problem::Regret => ObjectiveKind::Least,
        };
        let mut model = Model::empty(objective_kind);
        let variable = |player| Variable {
            player,
            entries: [objective_kind.neutral(), objective_kind.neutral()],
        };
        model.variables = (0..game.players() as u32).map(variable).collect();
        for player in 0..game.players() {
            self.control.check_periodically(player)?;
            if question.problem == Problem::Investors {
                model.variables[player].entries[1] = objective_scale.score(1.into());
            }
            if let Some(weighted_payoffs) = &self.weighted_payoffs {
                self.control.check()?;
                self.add_weighted(player, &weighted_payoffs[player], &objective_scale, &mut model);
                continue;
            }
            let factor = match game.payoffs(player) {
                Payoffs::BenefitLessCost { benefit, cost } if question.is_plain_sum() => {
                    model.variables[player].entries[1] = objective_scale.score(-cost);
                    self.benefit_factor(player, benefit, &objective_scale)
                }
                _ if !question.problem.needs_payoffs() => self.best_response_factor(player),
                _ => self.payoff_factor(player, &objective_scale),
            };
            model.add(Role::Player(player as u32), factor);
        }
        apply_filter(&question.filter, &mut model);
        model.validate();
        Ok(ScaledModel { model, objective_scale })
    }

    /// For a plain sum the cost is a unary entry, so the factor needs no owner and counts the player
    /// like a neighbour.
    fn benefit_factor<S: Score>(
        &self,
        player: usize,
        benefit: &Benefit,
        objective_scale: &ObjectiveScale,
    ) -> FactorData<S> {
        let counted: Vec<_> = self.game.network().closed_neighbourhood(player).collect();
        let entries = (0..=counted.len()).map(|k| objective_scale.score(benefit.at(k))).collect();
        FactorData { owner: None, counted, sum: None, entries }
    }

    /// The best-response constraint of `player`. Equivalent to `payoff_factor` for an equilibrium
    /// question, but only compares payoffs.
    fn best_response_factor<S: Score>(&self, player: usize) -> FactorData<S> {
        let counted = self.game.network().neighbour_indices(player).to_vec();
        let payoffs = self.game.payoffs(player);
        let mut entries = vec![S::ZERO; 2 * (counted.len() + 1)];
        let (abstaining, investing) = entries.split_at_mut(counted.len() + 1);
        for count in (0..=counted.len()).filter(|_| !self.stubborn[player]) {
            match payoffs.preference(count) {
                Ordering::Greater => abstaining[count] = S::FORBIDDEN,
                Ordering::Less => investing[count] = S::FORBIDDEN,
                Ordering::Equal => {}
            }
        }
        FactorData { owner: Some(player as u32), counted, sum: None, entries }
    }

    fn payoff_factor<S: Score>(
        &self,
        player: usize,
        objective_scale: &ObjectiveScale,
    ) -> FactorData<S> {
        let counted = self.game.network().neighbour_indices(player).to_vec();
        let entries = self.rows(player, &self.payoffs(player), objective_scale).concat();
        FactorData { owner: Some(player as u32), counted, sum: None, entries }
    }

    fn add_weighted<S: Score>(
        &self,
        player: usize,
        PayoffRuns { cost, terms, starts, payoffs, last_payoffs, lines }: &PayoffRuns,
        objective_scale: &ObjectiveScale,
        model: &mut Model<S>,
    ) {
        let mut rows: [Vec<S>; 2] = self.rows(player, payoffs, objective_scale);
        // A linear payoff is maximal at one end of a run.
        for (row, lasts) in
            rows.iter_mut().zip(self.rows::<S>(player, last_payoffs, objective_scale))
        {
            row.iter_mut().zip(lasts).for_each(|(entry, last)| entry.raise_to(last));
        }
        if let Some(cost) = cost {
            add_unary(model, player as u32, true, &objective_scale.score(-cost));
        }
        if let Some(lines) = lines {
            add_linear_payoffs(player as u32, terms, lines, objective_scale, model);
            rows.iter_mut()
                .flatten()
                .filter(|entry| !entry.is_forbidden())
                .for_each(|entry| *entry = S::ZERO);
        }
        let owner = cost.is_none().then_some(player as u32);
        let factor =
            FactorData::weighted(owner, terms.clone(), starts, |row, run| rows[row][run].clone());
        model.add(Role::Player(player as u32), factor);
    }

    /// The rows for abstaining and for investing, with one entry for each pair of `payoffs`.
    fn rows<S: Score>(
        &self,
        player: usize,
        payoffs: &[[Number; 2]],
        objective_scale: &ObjectiveScale,
    ) -> [Vec<S>; 2] {
        let mut rows = [0; 2].map(|_| Vec::with_capacity(payoffs.len()));
        for values in payoffs.iter().map(|payoffs| self.values(player, payoffs)) {
            for (row, value) in rows.iter_mut().zip(values) {
                row.push(value.map_or(S::FORBIDDEN, |value| objective_scale.score(value)));
            }
        }
        rows
    }

    /// The objective terms of abstaining and of investing, given their `payoffs`. `None` is
    /// forbidden.
    fn values(&self, player: usize, payoffs: &[Number; 2]) -> [Option<Number>; 2] {
        [0, 1].map(|action| {
            let payoff = &payoffs[action];
            let otherwise = if self.stubborn[player] { payoff } else { &payoffs[1 - action] };
            match self.question.problem {
                Problem::Regret | Problem::Subsidy => {
                    let gain = otherwise.max(payoff) - payoff;
                    Some(
                        self.penalty.iter().fold(gain, |gain, penalty| &gain - &(penalty * payoff)),
                    )
                }
                _ if self.question.needs_equilibrium() && otherwise > payoff => None,
                Problem::Investors => Some(0.into()),
                _ => Some(payoff.clone()),
            }
        })
    }

    fn ranks(&self) -> Result<Units, Stopped> {
        let mut values = std::collections::BTreeSet::new();
        for player in 0..self.game.players() {
            self.control.check()?;
            let payoffs = self.payoffs(player);
            let lasts = self.weighted_payoffs.iter().flat_map(|all| &all[player].last_payoffs);
            let own = payoffs
                .iter()
                .chain(lasts)
                .flat_map(|payoffs| self.values(player, payoffs))
                .flatten();
            values.extend(own.map(|v| if self.question.minimises() { -&v } else { v }));
        }
        Ok(Units::Ranked(values.into_iter().collect()))
    }
}

/// Adds linear payoffs to a sum. A gain that needs both the player and a neighbour to invest becomes
/// a pairwise factor.
fn add_linear_payoffs<S: Score>(
    player: u32,
    terms: &[(u32, i128)],
    LinearPayoffs { intercepts, gains }: &LinearPayoffs,
    objective_scale: &ObjectiveScale,
    model: &mut Model<S>,
) {
    for (intercept, invests) in intercepts.iter().zip([false, true]) {
        add_unary(model, player, invests, &objective_scale.score(intercept.clone()));
    }
    for (&(other, _), [always, if_investing]) in terms.iter().zip(gains) {
        add_unary(model, other, true, &objective_scale.score(always.clone()));
        if always != if_investing {
            let entries = vec![S::ZERO, S::ZERO, objective_scale.score(if_investing - always)];
            let pair = vec![player.min(other), player.max(other)];
            model.add_factor(Role::Player(player), None, pair, entries);
        }
    }
}

fn add_unary<S: Score>(model: &mut Model<S>, player: u32, invests: bool, score: &S) {
    let entry = &mut model.variables[player as usize].entries[usize::from(invests)];
    *entry = entry.plus(score);
}

fn apply_filter<S: Score>(filter: &Filter, model: &mut Model<S>) {
    for (player, invests) in filter.fixed_actions() {
        model.variables[player].entries[usize::from(!invests)] = S::FORBIDDEN;
    }
    let players = model.variables.len();
    let allowed = filter.investors(players);
    if allowed != (0..=players) {
        let entry =
            |k| if allowed.contains(&k) { model.objective_kind.neutral() } else { S::FORBIDDEN };
        let entries = (0..=players).map(entry).collect();
        model.add_factor(Role::WholeGame, None, (0..players as u32).collect(), entries);
    }
}
