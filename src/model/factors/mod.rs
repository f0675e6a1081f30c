//! The integer factor graph of a question about a game.
//!
//! Each player has a factor over its own action and its number of investing neighbours, or the sum of
//! their weights. Engines see only factors, so a new question needs no new engine.

mod budget;
mod builder;
mod dependent;
mod features;
mod lattice;
mod model;
mod payoff_runs;
mod rounding;
mod runs;
mod scale;
mod score;
mod sum;

pub(crate) use budget::{Budget, investors};
pub(crate) use features::{ModelFeatures, is_concave};
pub(crate) use lattice::Lattice;
pub(crate) use model::{Factor, FactorId, Model, ObjectiveKind, Role, Unweighted, Variable};
pub(crate) use payoff_runs::needs_coarse_tables;
pub(crate) use runs::Breakpoints;
pub(crate) use score::{BigScore, Score};
pub(crate) use sum::{FactorData, WeightedSum};

use crate::game::question::{Filter, Problem, Question};
use crate::game::{Game, Number};
use crate::runtime::{RunControl, Stopped};
use builder::Builder;
use scale::Scale;

/// The model of a question, whose variable `i` is player `i`, and the scale of its scores.
pub(crate) struct ScaledModel<S> {
    pub model: Model<S>,
    pub objective_scale: ObjectiveScale,
}

/// A model with the narrowest score type that cannot overflow. Only sums need more than `i64`.
pub(crate) enum AnyModel {
    I64(ScaledModel<i64>),
    I128(ScaledModel<i128>),
    Big(ScaledModel<BigScore>),
}

/// Converts between integer scores and the values of the question.
#[derive(Clone, Debug)]
pub(crate) struct ObjectiveScale {
    /// Models are maximised, so a question that minimises has its values negated.
    pub negated: bool,
    units: Units,
}

#[derive(Clone, Debug)]
enum Units {
    Whole,
    Scaled(Scale),
    /// A score is an index into this sorted list, which suffices for min and max objectives.
    Ranked(Vec<Number>),
}

impl ObjectiveScale {
    /// Converts `score` to a value. It must not be forbidden or the neutral entry of a min or max
    /// objective.
    pub fn value(&self, score: &impl Score) -> Number {
        let value = match &self.units {
            Units::Whole => Number::from_big(score.to_big().into()),
            Units::Scaled(scale) => scale.value(score),
            Units::Ranked(values) => values[score.to_f64() as usize].clone(),
        };
        if self.negated { -&value } else { value }
    }

    /// The greatest score that is no better than `value`, which must be the value of some profile.
    pub fn score_up_to<S: Score>(&self, value: &Number) -> S {
        let value = if self.negated { -value } else { value.clone() };
        match &self.units {
            Units::Whole => S::FORBIDDEN,
            Units::Scaled(scale) => scale.floor_units(&value),
            Units::Ranked(values) => (values.partition_point(|v| *v <= value).checked_sub(1))
                .map_or(S::FORBIDDEN, |rank| S::from_i128(rank as i128)),
        }
    }

    fn score<S: Score>(&self, value: Number) -> S {
        let value = if self.negated { -&value } else { value };
        match &self.units {
            Units::Whole => S::ZERO,
            Units::Scaled(scale) => scale.units(&value),
            Units::Ranked(values) => S::from_i128(values.partition_point(|v| *v < value) as i128),
        }
    }
}

/// The multiple of the welfare that a [penalised](AnyModel::penalised) model subtracts from the subsidy.
#[derive(Clone, Copy)]
pub(crate) enum Penalty<'a> {
    /// Makes the smallest possible loss of welfare outweigh this subsidy. In a coarse model, that
    /// holds among the profiles of its breakpoints.
    Outweighing(&'a Number),
    Multiple(u32),
}

/// Headroom for perturbation: scores may be multiplied by 2 to this power before noise is added.
pub(crate) const PERTURBATION_BITS: u64 = 5;

impl AnyModel {
    /// Builds the model of `question`. With `among_optima` it is [penalised](Self::penalised) for the
    /// greatest possible subsidy.
    ///
    /// Like the other constructors, it [records an error](crate::runtime::ErrorSlot::record) if a
    /// weighted game has too many distinct sums.
    pub fn new(game: &Game, question: &Question, control: &RunControl) -> Result<Self, Stopped> {
        let builder = Builder::new(game, question, control)?;
        match question.problem {
            Problem::Psne => builder.build(Units::Whole).map(Self::I64),
            _ if question.among_optima => {
                let subsidy = builder.greatest_subsidy();
                Ok(builder.penalised(Penalty::Outweighing(&subsidy))?.0)
            }
            _ => builder.build_narrowest(builder.scale()?, 0),
        }
    }

    /// A relaxation for weighted games: each piecewise linear payoff has only a few runs, and each
    /// run has its best value. Scores are thus upper bounds, and exact for the profiles in
    /// `breakpoints`.
    pub fn coarse(
        game: &Game,
        question: &Question,
        breakpoints: &Breakpoints,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let builder = Builder::with_breakpoints(game, question, Some(breakpoints), control)?;
        builder.build_narrowest(builder.scale()?, 0)
    }

    /// As `new`, with headroom to multiply the scores of a sum and then add 1 for each player.
    pub fn with_perturbation_bits(
        game: &Game,
        question: &Question,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let builder = Builder::new(game, question, control)?;
        builder.build_narrowest(builder.scale()?, PERTURBATION_BITS + 1)
    }

    /// Returns the model of `subsidy - penalty * welfare`, and the value of `penalty`. With
    /// `breakpoints` the model is [coarse](Self::coarse).
    pub fn penalised(
        game: &Game,
        question: &Question,
        penalty: Penalty,
        breakpoints: Option<&Breakpoints>,
        control: &RunControl,
    ) -> Result<(Self, Number), Stopped> {
        Builder::with_breakpoints(game, question, breakpoints, control)?.penalised(penalty)
    }
}

/// Pairs of payoffs for abstaining and investing. They include every pair that a player can attain.
pub(crate) fn all_payoffs(game: &Game, control: &RunControl) -> Result<Vec<[Number; 2]>, Stopped> {
    let question = &Question::new(Problem::Esw);
    let builder = Builder::new(game, question, control)?;
    Ok((0..game.players()).flat_map(|player| builder.payoffs(player).into_owned()).collect())
}

/// A lower bound on every positive gain from a switch, or `None` if there is no such gain.
pub(crate) fn find_least_gain(
    game: &Game,
    control: &RunControl,
) -> Result<Option<Number>, Stopped> {
    let question = &Question::new(Problem::Esw);
    let (builder, mut least) = (Builder::new(game, question, control)?, None);
    for player in 0..game.players() {
        control.check_periodically(player)?;
        let payoffs = builder.payoffs(player);
        let gains = payoffs.iter().filter(|[a, b]| a != b).map(|[a, b]| a.max(b) - a.min(b));
        least = gains.chain(least).min();
    }
    Ok(least)
}

/// The feasibility model whose solutions are the equilibria that pass `filter`.
pub(crate) fn equilibria(
    game: &Game,
    filter: &Filter,
    control: &RunControl,
) -> Result<Model<i64>, Stopped> {
    let question = &Question::equilibria(filter);
    Ok(Builder::new(game, question, control)?.build(Units::Whole)?.model)
}
