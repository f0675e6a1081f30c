//! Encodes a feasibility model as CNF, and a sum as weighted CNF.
//!
//! A factor forbids intervals of counts. Each interval is encoded directly if that is small, else
//! with a totalizer or, for high degrees, an adder network. A weighted sum uses a BDD, or an adder
//! network if the BDD is too large.

mod adder;
mod diagram;
mod direct;
mod formula;
mod pb_formula;
mod totalizer;
mod tuning;
mod unary_objective;
mod weighted;

pub(crate) use formula::{Cnf, Literal};
pub(crate) use pb_formula::{AtLeast, Inequalities, PbFormula};
pub(crate) use unary_objective::UnaryObjective;
pub(crate) use weighted::{SoftClause, Weighted, WeightedCnf};

use crate::model::factors::{Factor, Model, Score};
use crate::runtime::{RunControl, Stopped};
use formula::{FactorInputs, ForbiddenInterval};
use tuning::{
    MAX_BDD_NODES, MAX_TOTAL_BDD_NODES, MAX_TOTAL_TOTALIZER_SIZE, MAX_TOTALIZER_SIZE,
    SMALL_TOTALIZER_SIZE,
};

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Direct,
    Totalizer,
    Adder,
    /// A BDD with this node limit. Falls back to `Adder`.
    Diagram(usize),
}

impl Cnf {
    /// Encodes exactly the feasible profiles of `model`.
    pub fn from_model(model: &Model<i64>, control: &RunControl) -> Result<Self, Stopped> {
        Self::encode(model, &[], control)
    }

    /// As `from_model`, with a selector literal for each factor, which is enforced only if its
    /// selector is true.
    pub fn with_selectors(
        model: &Model<i64>,
        control: &RunControl,
    ) -> Result<(Self, Vec<Literal>), Stopped> {
        let first = model.variables.len();
        let selectors: Vec<_> = (first..first + model.factors.len()).map(investing).collect();
        Ok((Self::encode(model, &selectors, control)?, selectors))
    }

    fn encode(
        model: &Model<i64>,
        selectors: &[Literal],
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let mut cnf = Self::from_unary_entries(model, selectors.len());
        let counts = model.factors.iter().filter(|factor| factor.sum.is_none());
        let sums = model.factors.len() - counts.clone().count();
        let limits =
            SizeLimits::new(counts.map(|f| (f.counted.len(), forbidden_intervals(f, None))), sums);
        let mut memory = control.memory.reserve(0)?;
        for (index, factor) in model.factors.iter().enumerate() {
            control.check()?;
            cnf.forbid_all(
                &FactorInputs::from_factor(factor),
                forbidden_intervals(factor, selectors.get(index).copied()),
                limits,
            );
            memory.resize(cnf.bytes())?;
        }
        Ok(cnf)
    }

    /// Encodes the constant and the unary entries of `model`, and reserves `extra_count` variables
    /// after those of the model.
    fn from_unary_entries(model: &Model<i64>, extra_count: usize) -> Self {
        let mut cnf = Self::with_variables(model.variables.len() + extra_count);
        if model.constant.is_forbidden() {
            cnf.add([]);
        }
        for (index, variable) in model.variables.iter().enumerate() {
            let others = [investing(index), -investing(index)];
            for (entry, other) in variable.entries.iter().zip(others) {
                if entry.is_forbidden() {
                    cnf.add([other]);
                }
            }
        }
        cnf
    }

    /// Chooses an encoding for each interval, within `limits`.
    fn forbid_all(
        &mut self,
        counted: &FactorInputs,
        intervals: Vec<ForbiddenInterval>,
        limits: SizeLimits,
    ) {
        let inputs = counted.variables.len();
        if counted.sum.is_some() {
            return self.forbid(Encoding::Diagram(limits.diagram), counted, intervals);
        }
        let is_unary = totalizer::excess_size(inputs, &intervals) <= limits.totalizer;
        let (plain, with_counter): (Vec<_>, Vec<_>) =
            intervals.into_iter().partition(|interval| direct::is_small(inputs, &interval.counts));
        self.forbid(Encoding::Direct, counted, plain);
        let counter = if is_unary { Encoding::Totalizer } else { Encoding::Adder };
        self.forbid(counter, counted, with_counter);
    }

    fn forbid(
        &mut self,
        encoding: Encoding,
        counted: &FactorInputs,
        intervals: Vec<ForbiddenInterval>,
    ) {
        if intervals.is_empty() {
            return;
        }
        let literals = || Vec::from_iter(counted.variables.iter().map(|&v| investing(v as usize)));
        let to_levels = |intervals: Vec<ForbiddenInterval>| {
            Vec::from_iter(intervals.into_iter().map(|interval| counted.to_levels(interval)))
        };
        match encoding {
            Encoding::Direct => {
                intervals.iter().for_each(|interval| direct::forbid(self, &literals(), interval))
            }
            Encoding::Totalizer => totalizer::forbid(self, &literals(), &intervals),
            Encoding::Adder => adder::forbid(self, &counted.inputs(), &to_levels(intervals)),
            Encoding::Diagram(max_nodes) => {
                let (inputs, intervals) = (counted.inputs(), to_levels(intervals));
                let gates: u32 = inputs.iter().map(|(weight, _)| 2 * weight.count_ones()).sum();
                if diagram::forbid(self, &inputs, &intervals, max_nodes.max(gates as usize))
                    .is_none()
                {
                    adder::forbid(self, &inputs, &intervals);
                }
            }
        }
    }
}

/// The maximum size of one totalizer and of one BDD, derived from the budget of the whole formula.
#[derive(Clone, Copy)]
struct SizeLimits {
    totalizer: usize,
    diagram: usize,
}

impl SizeLimits {
    /// Takes the input count and the intervals of each unweighted factor, and the number of weighted
    /// factors.
    fn new<B: AsRef<[ForbiddenInterval]>>(
        inputs_and_intervals: impl Iterator<Item = (usize, B)>,
        sums: usize,
    ) -> Self {
        let diagram = MAX_BDD_NODES.min(MAX_TOTAL_BDD_NODES / sums.max(1));
        Self { totalizer: max_totalizer_size(inputs_and_intervals), diagram }
    }
}

/// The largest totalizer size that fits the formula's budget if all smaller totalizers are built too.
fn max_totalizer_size<B: AsRef<[ForbiddenInterval]>>(
    inputs_and_intervals: impl Iterator<Item = (usize, B)>,
) -> usize {
    let large = inputs_and_intervals.filter(|(inputs, _)| inputs.pow(2) > SMALL_TOTALIZER_SIZE);
    let mut sizes: Vec<_> = large
        .map(|(inputs, intervals)| totalizer::excess_size(inputs, intervals.as_ref()))
        .collect();
    sizes.sort_unstable();
    let mut total = 0;
    let too_large = sizes.into_iter().find(|&size| {
        total += size;
        total > MAX_TOTAL_TOTALIZER_SIZE
    });
    too_large
        .map_or(MAX_TOTALIZER_SIZE, |size| size - 1)
        .clamp(SMALL_TOTALIZER_SIZE, MAX_TOTALIZER_SIZE)
}

/// The literal that is true if model variable `index` invests.
pub(crate) fn investing(index: usize) -> Literal {
    index as Literal + 1
}

/// The literal that is true if the owner of `factor` does not select `row`; `None` without an owner.
fn other_row<S>(factor: &Factor<S>, row: usize) -> Option<Literal> {
    factor.owner.map(|owner| investing(owner as usize) * if row == 0 { 1 } else { -1 })
}

/// The maximal intervals of forbidden counts in each row.
fn forbidden_intervals(factor: &Factor<i64>, selector: Option<Literal>) -> Vec<ForbiddenInterval> {
    let mut intervals = Vec::new();
    for (row, entries) in factor.rows().enumerate() {
        let mut start = 0;
        for run in entries.chunk_by(|a, b| a.is_forbidden() == b.is_forbidden()) {
            if run[0].is_forbidden() {
                let unless =
                    other_row(factor, row).into_iter().chain(selector.map(|s| -s)).collect();
                intervals.push(ForbiddenInterval { counts: start..=start + run.len() - 1, unless });
            }
            start += run.len();
        }
    }
    intervals
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::sat::SatSolver;
    use crate::model::factors::{FactorData, ObjectiveKind, Role};
    use crate::testing::for_all;
    use proptest::collection::{btree_set, vec};
    use proptest::prelude::any;
    use proptest::sample::select;

    #[test]
    fn a_diagram_and_an_adder_allow_exactly_the_allowed_sums() {
        const LONG: i128 = 12_345_678_901_234_567;
        let sums = (
            vec(-9..=9i128, 2..7),
            btree_set(-20..=20i128, 1..4),
            any::<bool>(),
            select(&[1, LONG][..]),
        );
        for_all(150, sums, |(weights, later, is_first_forbidden, unit)| {
            let near = |value: i128| value * unit + value % 2 * i128::from(unit > 1);
            let starts = Vec::from_iter([-99].into_iter().chain(later).map(near));
            let entry = |_, run: usize| {
                if run.is_multiple_of(2) == is_first_forbidden { i64::FORBIDDEN } else { 0 }
            };
            let terms = (0..).zip(weights.iter().copied().map(near)).collect();
            let mut model = Model::empty(ObjectiveKind::Feasible);
            model.add(Role::Derived, FactorData::weighted(None, terms, &starts, entry));
            let factor = &model.factors[0];
            for encoding in [Encoding::Adder, Encoding::Diagram(usize::MAX)] {
                let mut cnf = Cnf::with_variables(weights.len());
                cnf.forbid(
                    encoding,
                    &FactorInputs::from_factor(factor),
                    forbidden_intervals(factor, None),
                );
                let mut sat = SatSolver::new(&cnf, &RunControl::default()).unwrap();
                for bits in 0..1 << weights.len() {
                    let actions = Vec::from_iter(
                        (0..weights.len()).map(|position| bits >> position & 1 == 1),
                    );
                    let signed =
                        |(v, &invests): (usize, &bool)| investing(v) * if invests { 1 } else { -1 };
                    let allowed =
                        sat.solve(&Vec::from_iter(actions.iter().enumerate().map(signed)));
                    assert_eq!(
                        allowed.unwrap(),
                        !factor.entry(&actions).is_forbidden(),
                        "{encoding:?}"
                    );
                }
            }
        });
    }

    #[test]
    fn each_encoding_allows_exactly_the_allowed_counts() {
        for encoding in
            [Encoding::Direct, Encoding::Totalizer, Encoding::Adder, Encoding::Diagram(99)]
        {
            for (size, pattern) in (0..=6).flat_map(|n| (0..2 << n).map(move |bits| (n, bits))) {
                let banned = |count: u32| pattern >> count & 1 == 1;
                let entries = (0..=size).map(|k| if banned(k) { i64::FORBIDDEN } else { 0 });
                let (counted, entries) = ((0..size).collect(), entries.collect());
                let mut model = Model::empty(ObjectiveKind::Feasible);
                model.add_factor(Role::Player(0), None, counted, entries);
                let inputs: Vec<_> = (1..=size as Literal).collect();
                let mut cnf = Cnf::with_variables(size as usize);
                let factor = &model.factors[0];
                cnf.forbid(
                    encoding,
                    &FactorInputs::from_factor(factor),
                    forbidden_intervals(factor, None),
                );
                let mut sat = SatSolver::new(&cnf, &RunControl::default()).unwrap();
                for bits in 0..1u32 << size {
                    let signed = |&v: &Literal| if bits >> (v - 1) & 1 == 1 { v } else { -v };
                    let profile: Vec<_> = inputs.iter().map(signed).collect();
                    let allowed = sat.solve(&profile).unwrap();
                    assert_eq!(allowed, !banned(bits.count_ones()), "{encoding:?} {pattern:b}");
                }
            }
        }
    }
}
