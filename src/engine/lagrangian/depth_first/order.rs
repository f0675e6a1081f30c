//! The order in which a depth-first search decides the variables.

use crate::engine::lagrangian::tuning::depth_first as tuning;
use crate::model::factors::{Factor, Model, Score};
use crate::runtime::random::Random;

struct UnassignedVariable {
    variable: usize,
    /// A random weight, which makes the orders differ.
    weight: f64,
}

/// A factor's bound is tight only once most of its variables are read. So the next variable is the
/// one whose factors are closest to completion.
pub(super) fn order_by_factor_completion<S: Score>(
    model: &Model<S>,
    random: &mut Random,
) -> Vec<u32> {
    let factors_of = model.factors_of();
    let base = tuning::MIN_BASE + tuning::BASE_SPREAD * random.fraction();
    let initial_priority =
        |factor: &Factor<S>| base.powi(factor.scope().count().min(tuning::MAX_POWER) as i32);
    let mut factor_priorities: Vec<f64> = model.factors.iter().map(initial_priority).collect();
    let draw =
        |variable| UnassignedVariable { variable, weight: 1.0 + tuning::NOISE * random.fraction() };
    let mut unassigned: Vec<_> = (0..factors_of.len()).map(draw).collect();
    let (mut order, mut read) = (Vec::new(), vec![0; factor_priorities.len()]);
    loop {
        let priority = |&UnassignedVariable { variable, weight }: &UnassignedVariable| {
            weight
                * factors_of[variable]
                    .iter()
                    .map(|&factor| factor_priorities[factor as usize])
                    .sum::<f64>()
        };
        let ranked = unassigned.iter().map(priority).enumerate();
        let Some((best_index, _)) = ranked.max_by(|(_, a), (_, b)| a.total_cmp(b)) else {
            return order;
        };
        let is_overdue = |&&factor: &&u32| read[factor as usize] >= tuning::MAX_READ_BEFORE_OWNER;
        let overdue = factors_of[unassigned[best_index].variable].iter().filter(is_overdue);
        let mut owners = overdue.filter_map(|&factor| model.factors[factor as usize].owner);
        let owner = owners
            .find_map(|v| unassigned.iter().position(|candidate| candidate.variable == v as usize));
        let UnassignedVariable { variable, .. } =
            unassigned.swap_remove(owner.unwrap_or(best_index));
        for &factor in &factors_of[variable] {
            read[factor as usize] += 1;
            factor_priorities[factor as usize] /= base;
        }
        order.push(variable as u32);
    }
}
