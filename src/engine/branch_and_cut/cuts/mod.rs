//! Cutting planes: rows that every feasible profile satisfies and the LP solution violates.
//!
//! Floating point only guides separation. Each cut is derived in integer arithmetic.

mod cliques;
mod knapsack;
mod rounding;
mod selection;
mod zero_half;

use super::program::Row;
use super::relaxation::Relaxation;
use super::tuning::{MAX_CUT_TERMS_RATIO, MIN_CUTS_PER_FRACTIONAL};
use crate::model::factors::{Model, Score};
use crate::runtime::random::Random;
use crate::runtime::{RunControl, Stopped, Technique};
use cliques::CliqueSeparator;
use selection::select_cuts;

pub(super) struct Separator {
    cliques: CliqueSeparator,
    random: Random,
    is_weighted: bool,
    /// Set once clique and knapsack separation give few cuts.
    pub is_zero_half_enabled: bool,
}

impl Separator {
    pub fn new<S: Score>(model: &Model<S>) -> Self {
        Self {
            cliques: CliqueSeparator::new(model),
            random: Random::new(0),
            is_weighted: model.is_weighted(),
            is_zero_half_enabled: false,
        }
    }

    /// One separation round. Zero-half cuts wait until the other separators give few cuts.
    pub fn separate(&mut self, lp: &Relaxation, control: &RunControl) -> Result<Vec<Row>, Stopped> {
        let run = |technique, separate: &mut dyn FnMut() -> Result<Vec<Row>, Stopped>| {
            let cuts =
                control.techniques.run_if_enabled(technique, separate).unwrap_or(Ok(Vec::new()))?;
            control.techniques.record_success(technique, cuts.len());
            Ok(cuts)
        };
        let mut cuts =
            run(Technique::CliqueCuts, &mut || self.cliques.separate(&lp.point, control))?;
        if self.is_weighted {
            cuts.extend(run(Technique::KnapsackCuts, &mut || {
                knapsack::separate(&lp.program.rows, &lp.point, control)
            })?);
        }
        let mut cuts = select_cuts(cuts, &lp.point, usize::MAX);
        self.is_zero_half_enabled |=
            cuts.len() as f64 <= MIN_CUTS_PER_FRACTIONAL * lp.fractional_columns().count() as f64;
        if self.is_zero_half_enabled {
            let zero_half_cuts = run(Technique::ZeroHalfCuts, &mut || {
                zero_half::separate(&lp.rows, &lp.point, &mut self.random, control)
            })?;
            let terms: usize = lp.program.rows.iter().map(|row| row.terms.len()).sum();
            cuts.extend(select_cuts(
                zero_half_cuts,
                &lp.point,
                (MAX_CUT_TERMS_RATIO * terms as f64) as usize + 100,
            ));
        }
        Ok(cuts)
    }
}
