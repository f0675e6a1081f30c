//! Proved bounds on the count of a model that is too wide to count exactly.
//!
//! They decompose it into *patches*: small sets of variables that can be counted independently.

mod lower;
mod patches;
mod upper;

pub(crate) use lower::lower_bound;
pub(crate) use upper::{bound_by_leaders, upper_bound};

use super::search::Search;
use super::tuning::{
    PATCH_ANNEALING_FRACTION, PATCH_ANNEALING_TICKS_PER_WIDTH, PATCH_SHRINKAGE,
    STATES_PER_PATCHED_VARIABLE,
};
use crate::model::factors::{Model, Score};
use crate::model::presolve::{Part, PresolveLevel, Reduction, simplify};
use crate::runtime::{RunControl, Stopped, parallel_map};
use num_bigint::BigUint;

/// The limits of one round of bounds.
#[derive(Clone, Copy)]
pub(crate) struct BoundLimits {
    /// The maximum number of states per step when a patch is counted.
    max_width: usize,
    /// The maximum size of a patch.
    max_variables: usize,
    threads: usize,
}

impl BoundLimits {
    pub fn new(max_width: usize, threads: usize) -> Self {
        Self { max_width, max_variables: max_width.div_ceil(STATES_PER_PATCHED_VARIABLE), threads }
    }

    /// The maximum patch size for `model`. It is below the model's size if that exceeds 1.
    fn max_patch_size(self, model: &Model<i64>) -> usize {
        self.max_variables.min((PATCH_SHRINKAGE * model.variables.len() as f64) as usize).max(1)
    }

    /// The exact count, if the search fits the width.
    fn count_exactly(
        self,
        model: &Model<i64>,
        control: &RunControl,
    ) -> Result<Option<BigUint>, Stopped> {
        let mut search = match Search::new(model, control) {
            Err(Stopped::OutOfMemory) if model.is_weighted() => return Ok(None),
            search => search?,
        };
        let ticks = (PATCH_ANNEALING_TICKS_PER_WIDTH * self.max_width as f64)
            .min(PATCH_ANNEALING_FRACTION * search.predicted_ticks());
        search.improve(ticks, control)?;
        match search.count(self.max_width, 1, control) {
            Err(Stopped::OutOfMemory) if model.variables.len() > 1 => Ok(None),
            counted => counted.map(Some),
        }
    }
}

/// The exact count within the available memory, at the cost of time: a part that does not fit is
/// counted once for each action of its first decision variable.
pub(crate) fn count_by_conditioning(
    model: &Model<i64>,
    threads: usize,
    control: &RunControl,
) -> Result<BigUint, Stopped> {
    let search = Search::new(model, control)?;
    let branch_variable =
        search.first_decision(model.variables.len()).ok_or(Stopped::OutOfMemory)?;
    let count = |part: &Part<i64>, _, control: &RunControl| {
        let mut search = Search::new(&part.model, control)?;
        let ticks = search.predicted_ticks().min(control.memory.available() as f64);
        search.improve(PATCH_ANNEALING_FRACTION * ticks, control)?;
        match search.count(usize::MAX, threads, control) {
            Err(Stopped::OutOfMemory) => count_by_conditioning(&part.model, threads, control),
            counted => counted,
        }
    };
    [false, true]
        .into_iter()
        .map(|action| multiply_part_counts(model, &[(branch_variable, action)], 1, control, count))
        .sum()
}

/// A balanced product tree, since a running product of a million factors takes quadratic time.
pub(crate) fn product(factors: &[BigUint]) -> BigUint {
    match factors.split_at(factors.len() / 2) {
        ([], rest) => rest.iter().product(),
        (left, right) => product(left) * product(right),
    }
}

/// The product of `count` over the parts that remain after presolve under the actions `fixed`.
/// `count` receives a thread count: all `threads` for a part with most of the variables, otherwise
/// 1.
fn multiply_part_counts(
    model: &Model<i64>,
    fixed: &[(u32, bool)],
    threads: usize,
    control: &RunControl,
    count: impl Fn(&Part<i64>, usize, &RunControl) -> Result<BigUint, Stopped> + Sync,
) -> Result<BigUint, Stopped> {
    let Reduction { constant, mut parts, .. } =
        simplify(model, fixed, PresolveLevel::AllProfiles, control)?;
    if constant.is_forbidden() {
        return Ok(BigUint::ZERO);
    }
    let count_part = |part: &Part<i64>, threads, control: &RunControl| match &part.model.variables[..]
    {
        [only] if part.model.factors.is_empty() => {
            Ok(only.entries.iter().filter(|entry| !entry.is_forbidden()).count().into())
        }
        _ => count(part, threads, control),
    };
    let variables: usize = parts.iter().map(|part| part.variables.len()).sum();
    let largest = parts.pop_if(|part| 2 * part.variables.len() > variables);
    let largest = largest.map(|part| count_part(&part, threads, control));
    parts.reverse();
    let others = parallel_map(parts.len(), threads, control, |index, control| {
        count_part(&parts[index], 1, control)
    });
    Ok(product(&largest.into_iter().chain(others).collect::<Result<Vec<_>, _>>()?))
}
