//! Bucket elimination: dynamic programming along an elimination order (Dechter, "Bucket
//! elimination: a unifying framework for reasoning", 1999).
//!
//! The tables that depend on a variable are its *bucket*. Combining them and maximising over that
//! variable gives a table without it. The optimum is preserved, because combination distributes
//! over the maximum. After the last elimination one score remains.
//!
//! Factors are eliminated too. A factor depends only on its count of investors, so a partial count
//! replaces any number of eliminated variables. Twins are merged first, so a leaf-to-root order on
//! a forest of critical cliques gives the clique DP of Yang and Wang (arXiv:2012.02916), and any
//! other order their treewidth DP.
//!
//! `groups` merges the twins, `order` and `schedule` build the `plan`, `dense` (optimisation) or
//! `sparse` (counting) fills its tables, and `traceback` recovers a profile.

mod attribution;
mod big_count;
mod convolve;
mod dense;
mod entries;
mod groups;
mod index_map;
mod near_optimal;
mod order;
mod plan;
mod pruned;
mod schedule;
mod sparse;
mod traceback;
mod tuning;

pub(crate) use plan::{MAX_PLAN_WORK, Plan};
pub(crate) use pruned::{MAX_COPIES, Pruner};
pub(crate) use sparse::count;
pub(crate) use tuning::TICKS_PER_COUNTING_MOVE;

use crate::engine::search::{Outcome, Solution};
use crate::model::factors::{Model, Score};
use crate::runtime::RunControl;
use dense::DenseTables;

/// The optimum of `model`, unless `control` terminates the run or has no memory for the tables.
pub(crate) fn solve<S: Score>(model: &Model<S>, plan: &Plan, control: &RunControl) -> Outcome<S> {
    let Ok(dense) = DenseTables::new(model, plan, control) else {
        return Outcome::from_uniform_profiles(model);
    };
    // The bound comes from the tables and the score from the model, so an error shows as a
    // mismatch.
    let bound = dense.best_score();
    match traceback::best_profile(dense) {
        Ok(actions) => {
            let outcome =
                Outcome { best: actions.and_then(|a| Solution::evaluate(model, a)), bound };
            debug_assert_eq!(
                outcome.score(),
                outcome.bound,
                "the traceback must attain the optimum"
            );
            outcome
        }
        Err(_) => Outcome { bound, ..Outcome::from_uniform_profiles(model) },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_all, near_ties, optimum};

    #[test]
    fn nearly_equal_scores_are_distinguished() {
        for_all(500, near_ties(), |model| {
            let control = &RunControl::default();
            let plan = Plan::search(&model, MAX_PLAN_WORK, u64::MAX, control).unwrap().unwrap();
            let (found, best) = (solve(&model, &plan, control), optimum(&model));
            assert_eq!((found.score(), found.bound), (best, best));
        });
    }
}
