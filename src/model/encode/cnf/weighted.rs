//! Encodes a sum as weighted CNF, for MaxSAT.
//!
//! A factor scores its maximum entry minus a penalty for each interval of counts whose entries are
//! below some level. The intervals nest, so a row has at most as many of them as entries, and the
//! penalties of those that contain the count sum to the difference from the maximum. A covering
//! factor thus becomes one soft clause over the model's variables.

use super::pb_formula::{AtLeast, PbFormula};
use super::{
    Cnf, FactorInputs, ForbiddenInterval, Literal, forbidden_intervals, investing, other_row,
};
use crate::model::factors::{Factor, Model, ObjectiveKind, Score};
use crate::runtime::{RunControl, Stopped};
use std::ops::RangeInclusive;

/// Hard constraints for the feasible profiles of a model, and soft clauses for their scores.
///
/// A profile scores `offset` minus the minimum, over the auxiliary variables, of the weight of the
/// falsified soft clauses. Any other auxiliary assignment gives a lower bound on the score.
#[derive(Clone, Debug)]
pub(crate) struct Weighted<H, S> {
    /// Its first variables are those of the model. It also declares every variable of `soft`.
    pub hard: H,
    pub soft: Vec<SoftClause<S>>,
    pub offset: S,
}

pub(crate) type WeightedCnf<S> = Weighted<Cnf, S>;

/// A nonempty clause, and the positive cost of falsifying it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SoftClause<S> {
    pub literals: Vec<Literal>,
    pub weight: S,
}

impl<S: Score> WeightedCnf<S> {
    /// Encodes a sum, or a feasibility model, which has no soft clauses. Constraints on weighted sums
    /// are returned as inequalities.
    pub fn from_model(
        model: &Model<S>,
        control: &RunControl,
    ) -> Result<(Self, Vec<AtLeast>), Stopped> {
        let Weighted { hard, soft, offset } = Weighted::outline(model, control)?;
        let (hard, sums) = hard.into_cnf_and_sums(control)?;
        Ok((Self { hard, soft, offset }, sums))
    }

    /// Makes every soft clause a unit clause.
    pub fn with_soft_literals(mut self) -> Self {
        reify_clauses(&mut self.soft, &mut self.hard);
        self
    }
}

impl<S: Score> Weighted<PbFormula, S> {
    /// As [`WeightedCnf::from_model`], without lowering the forbidden intervals to clauses.
    pub fn outline(model: &Model<S>, control: &RunControl) -> Result<Self, Stopped> {
        debug_assert!(matches!(model.objective_kind, ObjectiveKind::Sum | ObjectiveKind::Feasible));
        let allowed = model.to_feasibility(|_| true);
        let mut formula = Self {
            hard: PbFormula::from_unary_entries(&allowed),
            soft: Vec::new(),
            offset: if model.constant.is_forbidden() { S::ZERO } else { model.constant.clone() },
        };
        // For each variable, the score of each action, including its terms in linear factors.
        let mut unary: Vec<[S; 2]> = model.variables.iter().map(|v| v.entries.clone()).collect();
        for (index, (factor, constraint)) in model.factors.iter().zip(&allowed.factors).enumerate()
        {
            control.check_periodically(index)?;
            let mut intervals = forbidden_intervals(constraint, None);
            match factor.slope() {
                Some(slope) => {
                    formula.offset = formula.offset.plus(&factor.entries[0]);
                    for &variable in &factor.counted {
                        let investing = &mut unary[variable as usize][1];
                        *investing = investing.plus(&slope);
                    }
                }
                None => formula.add_penalties(factor, &mut intervals),
            }
            formula.hard.intervals.push((FactorInputs::from_factor(factor), intervals));
        }
        unary.iter().enumerate().for_each(|(index, entries)| formula.add_unary(index, entries));
        Ok(formula)
    }

    /// Makes every soft clause a unit clause.
    pub fn with_soft_literals(mut self) -> Self {
        reify_clauses(&mut self.soft, &mut self.hard.clauses);
        self
    }

    fn add_unary(&mut self, index: usize, [abstains, invests]: &[S; 2]) {
        let (better, worse, literal) = match invests > abstains {
            true => (invests, abstains, investing(index)),
            false => (abstains, invests, -investing(index)),
        };
        if !better.is_forbidden() {
            self.offset = self.offset.plus(better);
        }
        if !worse.is_forbidden() && worse < better {
            self.soft.push(SoftClause { literals: vec![literal], weight: better.minus(worse) });
        }
    }

    /// Adds the soft clauses of `factor`, and appends to `intervals` the constraints that define
    /// their auxiliary variables.
    fn add_penalties(&mut self, factor: &Factor<S>, intervals: &mut Vec<ForbiddenInterval>) {
        let Some(best) = factor.entries.iter().max().filter(|best| !best.is_forbidden()) else {
            return;
        };
        self.offset = self.offset.plus(best);
        let inputs = || factor.counted.iter().map(|&variable| investing(variable as usize));
        let (max_count, is_count) = (factor.width() - 1, factor.sum.is_none());
        for (row, entries) in factor.rows().enumerate() {
            for (counts, weight) in penalties(entries, best) {
                let mut literals: Vec<Literal> = other_row(factor, row).into_iter().collect();
                if counts == (0..=max_count) {
                    debug_assert!(!literals.is_empty(), "the best entry is in the other row");
                } else if is_count && counts == (0..=0) {
                    literals.extend(inputs());
                } else if is_count && counts == (max_count..=max_count) {
                    literals.extend(inputs().map(|input| -input));
                } else {
                    let is_avoided = self.hard.clauses.new_variable();
                    literals.push(-is_avoided);
                    let unless = std::mem::replace(&mut literals, vec![is_avoided]);
                    intervals.push(ForbiddenInterval { counts, unless });
                }
                self.soft.push(SoftClause { literals, weight });
            }
        }
    }
}

/// Replaces each non-unit soft clause by a new literal that implies it.
fn reify_clauses<S>(soft: &mut [SoftClause<S>], hard: &mut Cnf) {
    for clause in soft.iter_mut().filter(|clause| clause.literals.len() > 1) {
        let holds = hard.new_variable();
        let literals = std::mem::replace(&mut clause.literals, vec![holds]);
        hard.add(literals.into_iter().chain([-holds]));
    }
}

/// Returns nested weighted intervals of counts. The weights of those that contain a feasible count
/// sum to `best` minus its entry. An interval may span forbidden counts, as they never occur.
fn penalties<S: Score>(row: &[S], best: &S) -> Vec<(RangeInclusive<usize>, S)> {
    let mut penalties = Vec::new();
    // Stack of unclosed intervals as `(start, level)`, outermost first, with decreasing levels.
    let mut open: Vec<(usize, &S)> = Vec::new();
    let mut after_last = 0;
    let allowed = row.iter().enumerate().filter(|(_, entry)| !entry.is_forbidden());
    for (count, entry) in allowed.chain([(row.len(), best)]) {
        let mut start = after_last;
        while let Some((first, level)) = open.pop_if(|(_, level)| *level < entry) {
            let next_level = open.last().map_or(entry, |&(_, outer)| outer.min(entry));
            penalties.push((first..=count - 1, next_level.minus(level)));
            start = first;
        }
        if entry < open.last().map_or(best, |&(_, level)| level) {
            open.push((start, entry));
        }
        after_last = count + 1;
    }
    penalties
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::sat::SatSolver;
    use crate::model::factors::{Role, Variable};
    use crate::testing::{for_all, models, small_numbers};

    #[test]
    fn covering_factor_is_one_soft_clause() {
        let mut model = Model::<i64>::empty(ObjectiveKind::Sum);
        model.variables = (0..3).map(|player| Variable { player, entries: [0, 0] }).collect();
        model.add_factor(Role::Player(0), None, vec![0, 1, 2], vec![2, 7, 7, 7]);
        let (formula, _) = WeightedCnf::from_model(&model, &RunControl::default()).unwrap();
        assert_eq!((formula.hard.clauses().count(), formula.offset), (0, 7));
        assert_eq!(formula.soft, [SoftClause { literals: vec![1, 2, 3], weight: 5 }]);
    }

    #[test]
    fn offset_minus_falsified_weight_equals_the_score() {
        for_all(150, models(ObjectiveKind::Sum, 0..7, small_numbers()), |model| {
            let size = model.variables.len();
            let formula = WeightedCnf::from_model(&model, &RunControl::default())
                .unwrap()
                .0
                .with_soft_literals();
            let mut sat = SatSolver::new(&formula.hard, &RunControl::default()).unwrap();
            for bits in 0..1u32 << size {
                let actions: Vec<bool> = (0..size).map(|v| bits >> v & 1 == 1).collect();
                let literal = |(v, &invests)| if invests { investing(v) } else { -investing(v) };
                let mut assumptions: Vec<Literal> =
                    actions.iter().enumerate().map(literal).collect();
                let mut score =
                    if sat.solve(&assumptions).unwrap() { formula.offset } else { i64::FORBIDDEN };
                for clause in &formula.soft {
                    assumptions.push(clause.literals[0]);
                    if !sat.solve(&assumptions).unwrap() {
                        assumptions.pop();
                        score = score.minus(&clause.weight);
                    }
                }
                assert_eq!(score, model.score(&actions));
            }
        });
    }
}
