//! A question's model with its threshold: the input of every export format.

use crate::game::Number;
use crate::game::question::{Problem, Question};
use crate::model::factors::{Model, ObjectiveKind, ObjectiveScale, ScaledModel, Score};

pub(crate) struct Scores<S> {
    pub model: Model<S>,
    /// The lower bound on [`Scores::value`] of the score, unless `model` already enforces it.
    pub min_objective: Option<Number>,
    objective_scale: ObjectiveScale,
}

impl<S: Score> Scores<S> {
    /// Keeps the profiles whose value is as good as `threshold`.
    pub fn new(
        scaled_model: ScaledModel<S>,
        question: &Question,
        threshold: Option<&Number>,
    ) -> Self {
        let ScaledModel { model, objective_scale } = scaled_model;
        let mut scores = Self { model, min_objective: None, objective_scale };
        let Some(min_objective) = threshold.map(|value| scores.signed(value)) else {
            return scores;
        };
        let objective_kind = scores.model.objective_kind;
        if objective_kind == ObjectiveKind::Least {
            // The least entry meets the threshold if all entries do, which is enforced here,
            // exactly.
            let meets_threshold = |e: &S| {
                !e.is_forbidden()
                    && (*e == objective_kind.neutral() || scores.value(e) >= min_objective)
            };
            scores.model = scores
                .model
                .map(objective_kind, |e| if meets_threshold(e) { e.clone() } else { S::FORBIDDEN });
            if question.problem == Problem::Regret && min_objective > Number::from(0) {
                scores.model.constant = S::FORBIDDEN;
            }
            return scores;
        }
        if objective_kind == ObjectiveKind::Greatest && scores.model.variables.is_empty() {
            scores.model.constant = S::FORBIDDEN;
        }
        Self { min_objective: Some(min_objective), ..scores }
    }

    pub fn minimises(&self) -> bool {
        self.objective_scale.negated
    }

    /// The objective value of `entry`. Models are maximised, so it is negated if the question
    /// minimises.
    pub fn value(&self, entry: &S) -> Number {
        match *entry == self.model.objective_kind.neutral() {
            true => 0.into(),
            false => self.signed(&self.objective_scale.value(entry)),
        }
    }

    fn signed(&self, value: &Number) -> Number {
        if self.minimises() { -value } else { value.clone() }
    }
}
