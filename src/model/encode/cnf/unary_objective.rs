//! Order encoding of a min or max objective, for MaxSAT solvers.

use super::pb_formula::PbFormula;
use super::{FactorInputs, ForbiddenInterval, Literal, forbidden_intervals, other_row};
use crate::model::factors::{Factor, Model, ObjectiveKind, Score};
use std::ops::RangeInclusive;

/// The hard constraints of a model, with a literal for each possible objective value.
pub(crate) struct UnaryObjective<S> {
    pub hard: PbFormula,
    /// The possible scores, ascending. Every feasible profile scores at least the first.
    pub levels: Vec<S>,
    /// For each level but the first, a literal that can be true exactly if the score reaches that
    /// level.
    pub level_literals: Vec<Literal>,
}

impl<S: Score> UnaryObjective<S> {
    /// Encodes an [`ObjectiveKind::Least`] or [`ObjectiveKind::Greatest`] model. The unary entries of
    /// its variables must be neutral or forbidden.
    pub fn from_model(model: &Model<S>) -> Self {
        let allowed = model.to_feasibility(|_| true);
        let mut hard = PbFormula::from_unary_entries(&allowed);
        let is_score =
            |entry: &&S| !entry.is_forbidden() && **entry != model.objective_kind.neutral();
        let entries = model.factors.iter().flat_map(|factor| &factor.entries);
        let mut levels: Vec<S> = entries.filter(is_score).cloned().collect();
        levels.sort_unstable();
        levels.dedup();
        let level_literals: Vec<_> =
            levels.iter().skip(1).map(|_| hard.clauses.new_variable()).collect();
        // Under `Greatest`: for each level literal, the witnesses of entries at that level.
        let mut witnesses = vec![Vec::new(); level_literals.len()];
        for (factor, constraint) in model.factors.iter().zip(&allowed.factors) {
            let mut intervals = forbidden_intervals(constraint, None);
            for (row, counts, entry) in runs(factor) {
                let Ok(level) = levels.binary_search(entry) else { continue };
                if model.objective_kind == ObjectiveKind::Least && level < level_literals.len() {
                    let unless = other_row(factor, row)
                        .into_iter()
                        .chain([-level_literals[level]])
                        .collect();
                    intervals.push(ForbiddenInterval { counts, unless });
                } else if model.objective_kind == ObjectiveKind::Greatest && level > 0 {
                    witnesses[level - 1].push(witness(
                        &mut hard,
                        factor,
                        row,
                        counts,
                        &mut intervals,
                    ));
                }
            }
            hard.intervals.push((FactorInputs::from_factor(factor), intervals));
        }
        for (index, (&level_literal, witnesses)) in level_literals.iter().zip(witnesses).enumerate()
        {
            let higher = level_literals.get(index + 1).copied();
            match (model.objective_kind, higher) {
                (ObjectiveKind::Greatest, _) => {
                    hard.require([-level_literal].into_iter().chain(higher).chain(witnesses))
                }
                (_, Some(higher)) => hard.require([level_literal, -higher]),
                (_, None) => {}
            }
        }
        debug_assert!(model.variables.iter().flat_map(|v| &v.entries).all(|e| !is_score(&e)));
        Self { hard, levels, level_literals }
    }
}

/// The maximal runs of equal entries, as `(row, counts, entry)`.
fn runs<S: Score>(factor: &Factor<S>) -> impl Iterator<Item = (usize, RangeInclusive<usize>, &S)> {
    factor.rows().enumerate().flat_map(|(row, entries)| {
        let mut end = 0;
        entries.chunk_by(|a, b| a == b).map(move |run| {
            end += run.len();
            (row, end - run.len()..=end - 1, &run[0])
        })
    })
}

/// Creates a literal that implies that `factor` is in `row` with a count in `counts`.
fn witness<S>(
    hard: &mut PbFormula,
    factor: &Factor<S>,
    row: usize,
    counts: RangeInclusive<usize>,
    intervals: &mut Vec<ForbiddenInterval>,
) -> Literal {
    let witness = hard.clauses.new_variable();
    if let Some(is_other_row) = other_row(factor, row) {
        hard.require([-witness, -is_other_row]);
    }
    let below = counts.start().checked_sub(1).map(|last| 0..=last);
    let above = Some(counts.end() + 1..=factor.width() - 1).filter(|range| !range.is_empty());
    intervals.extend(
        below
            .into_iter()
            .chain(above)
            .map(|counts| ForbiddenInterval { counts, unless: vec![-witness] }),
    );
    witness
}
