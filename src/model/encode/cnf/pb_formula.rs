//! An intermediate formula of clauses and forbidden intervals, which can be lowered to CNF or to
//! pseudo-Boolean constraints.

use super::formula::ForbiddenLevels;
use super::{Cnf, FactorInputs, ForbiddenInterval, Literal, SizeLimits};
use crate::model::factors::Model;
use crate::runtime::{RunControl, Stopped};

/// Clauses and forbidden intervals. The first variables are those of the model, and true means
/// investing.
pub(crate) struct PbFormula {
    pub(super) clauses: Cnf,
    /// The inputs of each factor, with its forbidden intervals.
    pub(super) intervals: Vec<(FactorInputs, Vec<ForbiddenInterval>)>,
}

/// Pseudo-Boolean constraints.
#[derive(Debug)]
pub(crate) struct Inequalities {
    pub variables: usize,
    pub rows: Vec<AtLeast>,
}

/// The constraint `Σ weight · literal >= least`. No variable is repeated.
#[derive(Debug)]
pub(crate) struct AtLeast {
    pub terms: Vec<(i128, Literal)>,
    pub least: i128,
}

impl PbFormula {
    /// Encodes the constant and the unary entries of `model`, but no factor.
    pub(super) fn from_unary_entries(model: &Model<i64>) -> Self {
        Self { clauses: Cnf::from_unary_entries(model, 0), intervals: Vec::new() }
    }

    pub fn require(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.clauses.add(clause);
    }

    /// Lowers all intervals to clauses.
    pub fn into_cnf(self, control: &RunControl) -> Result<Cnf, Stopped> {
        let Self { mut clauses, intervals } = self;
        let counts = intervals.iter().filter(|(counted, _)| counted.sum.is_none());
        let sums = intervals.len() - counts.clone().count();
        let limits = SizeLimits::new(
            counts.map(|(counted, intervals)| (counted.variables.len(), intervals)),
            sums,
        );
        let mut memory = control.memory.reserve(0)?;
        for (counted, intervals) in intervals {
            control.check()?;
            clauses.forbid_all(&counted, intervals, limits);
            memory.resize(clauses.bytes())?;
        }
        Ok(clauses)
    }

    /// Lowers the intervals of unweighted factors to clauses, and those of weighted factors to
    /// inequalities.
    pub fn into_cnf_and_sums(
        mut self,
        control: &RunControl,
    ) -> Result<(Cnf, Vec<AtLeast>), Stopped> {
        let weighted =
            self.intervals.extract_if(.., |(counted, _)| counted.sum.is_some()).collect();
        let sums = inequalities(weighted, &mut self.clauses);
        Ok((self.into_cnf(control)?, sums))
    }

    /// Lowers all clauses and intervals to inequalities.
    pub fn into_inequalities(self) -> Inequalities {
        let Self { mut clauses, intervals } = self;
        let mut rows = inequalities(intervals, &mut clauses);
        let any = |clause: &[Literal]| AtLeast {
            terms: clause.iter().map(|&literal| (1, literal)).collect(),
            least: 1,
        };
        rows.extend(clauses.clauses().map(any));
        Inequalities { variables: clauses.variables(), rows }
    }
}

/// Emits one inequality for each side on which a sum can avoid a forbidden interval. An interval that
/// covers all sums becomes a clause in `clauses`.
fn inequalities(
    intervals: Vec<(FactorInputs, Vec<ForbiddenInterval>)>,
    clauses: &mut Cnf,
) -> Vec<AtLeast> {
    let mut rows = Vec::new();
    for (counted, intervals) in intervals {
        let inputs = counted.inputs();
        let total: i128 = inputs.iter().map(|&(weight, _)| weight).sum();
        for ForbiddenLevels { levels, unless } in
            intervals.into_iter().map(|interval| counted.to_levels(interval))
        {
            // The weight of false inputs that puts the sum below the interval, and that of true
            // inputs that puts it above.
            let sides = [(-1, total + 1 - levels.start()), (1, levels.end() + 1)];
            let sides: Vec<_> = sides.into_iter().filter(|side| side.1 <= total).collect();
            let is_above = (sides.len() == 2).then(|| clauses.new_variable());
            if sides.is_empty() {
                clauses.add(unless.iter().copied());
            }
            for (sign, least) in sides {
                let inputs = inputs.iter().map(|&(weight, input)| (weight, sign * input));
                let guards = unless.iter().copied().chain(is_above.map(|literal| -sign * literal));
                let terms = inputs.chain(guards.map(|guard| (least, guard))).collect();
                rows.push(AtLeast { terms, least });
            }
        }
    }
    rows
}
