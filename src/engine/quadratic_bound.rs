//! A bound for a small budget where investing pays only in large groups.
//!
//! A linear relaxation spreads such a budget thinly, and still collects a fraction of every group's
//! benefit. Here each factor is bounded by a parabola in its level, so that the score is bounded by
//! a sum over pairs of investors. An investor has at most `budget - 1` partners, and is credited with
//! its best ones. This is the bound of Gilmore (1962) and Lawler (1963) for quadratic assignment.

use crate::engine::search::{Context, Engine, Incumbent, ScaledObjective};
use crate::model::factors::{Budget, Model, ModelFeatures, Score};
use crate::model::structure::Csr;
use crate::runtime::{Priority, RunControl, Stopped, Technique};
use num_integer::Integer;

/// It has work for a fraction of a second, which is wasted if another engine ends sooner.
const PRIORITY: Priority = Priority::NORMAL.with_strict_delay(5e7);
/// The limit on the pairs of variables in all factors: a few seconds.
const MAX_PAIR_COUNT: usize = 1_000_000_000;
const TICKS_PER_PAIR: usize = 4;

pub(crate) struct QuadraticBound<'a, S>(pub &'a Budget<S>);

impl<S: Score> Engine<S> for QuadraticBound<'_, S> {
    /// Requires factors without forbidden entries. Concave ones have a tight linear relaxation.
    fn select_priority(
        &self,
        _: &Model<S>,
        features: &ModelFeatures,
        cx: &Context,
    ) -> Option<Priority> {
        let factors = &self.0.free.factors;
        let is_applicable = !features.is_concave
            && factors.iter().map(|factor| factor.counted.len().pow(2)).sum::<usize>()
                <= MAX_PAIR_COUNT
            && !factors.iter().flat_map(|factor| &factor.entries).any(S::is_forbidden);
        (is_applicable && cx.control.techniques.is_enabled(Technique::QuadraticBound))
            .then_some(PRIORITY)
    }

    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        let (control, _timer) =
            (&cx.control, cx.control.techniques.start_timer(Technique::QuadraticBound));
        let bound = compute_bound(&self.0.free, *self.0.limits.end(), control)?;
        control
            .techniques
            .record_success(Technique::QuadraticBound, (bound < incumbent.dual_bound()).into());
        incumbent.tighten_dual_bound(&bound);
        Ok(())
    }

    fn is_exact(&self) -> bool {
        false
    }
}

/// An upper bound on the score of the profiles with at most `budget` investors.
fn compute_bound<S: Score>(
    model: &Model<S>,
    budget: usize,
    control: &RunControl,
) -> Result<S, Stopped> {
    let mut reservation = control.memory.reserve(model.bytes())?;
    // The rise of each variable and then of each level of each factor, over its score without
    // investors. An owner counts with its better row, and a forced action as a free one.
    let (mut constant, mut rises, mut weights) =
        (model.constant.clone(), Csr::default(), Csr::default());
    for [abstaining, investing] in model.variables.iter().map(|variable| &variable.entries) {
        let is_forced = abstaining.is_forbidden() || investing.is_forbidden();
        constant = constant.plus(if is_forced { abstaining.max(investing) } else { abstaining });
        rises.push([if is_forced { S::ZERO } else { investing.minus(abstaining) }]);
    }
    for (index, factor) in model.factors.iter().enumerate() {
        control.check_periodically(index)?;
        let table = factor.tabulate();
        let best =
            |level: usize| table.row(false)[level].clone().max(table.row(true)[level].clone());
        let base = best(table.sum.as_ref().map_or(0, |sum| sum.base() as usize));
        rises.push((0..table.width()).map(|level| best(level).minus(&base)));
        weights
            .push(factor.counted.iter().copied().zip(table.weights().map(|weight| weight as i32)));
        constant = constant.plus(&base);
        reservation.resize(model.bytes() + rises.total() * (size_of::<i64>() + base.bytes()))?;
    }
    if constant.is_forbidden() {
        return Ok(S::FORBIDDEN);
    }
    let objective = ScaledObjective::new(&constant, rises.items());
    let gains = Vec::from_iter((0..rises.len()).map(|list| &objective.gains[rises.span(list)]));
    let max_gain =
        gains.iter().map(|gains| i128::from(gains.iter().copied().fold(0, i64::max))).sum();
    let (unary_gains, factor_gains) = gains.split_at(model.variables.len());
    let bound = sum_best_credits(unary_gains, factor_gains, &weights, budget, control)?;
    Ok(objective.bound_to_score(bound.min(max_gain)))
}

/// `slope * sum + curvature * sum * (sum - 1)`, for the weighted sum of a factor's investors.
struct Parabola {
    slope: i128,
    curvature: i128,
}

impl Parabola {
    /// The flattest one that meets `gains` at the sums 0 and 1, and is nowhere below them within the
    /// reach of `budget` investors.
    fn new(gains: &[i64], weights: &[(u32, i32)], budget: usize) -> Self {
        let base = weights.iter().map(|&(_, weight)| -weight.min(0) as usize).sum::<usize>();
        let max_weight = weights.iter().map(|(_, weight)| weight.unsigned_abs()).max().unwrap_or(0);
        let slope = gains.get(base + 1).map_or(0, |&gain| i128::from(gain));
        let sums = (-(base as i128)..).zip(gains).filter(|&(sum, _)| {
            !(0..=1).contains(&sum) && sum.abs() <= budget as i128 * i128::from(max_weight)
        });
        let curvatures = sums.map(|(sum, &gain)| {
            Integer::div_ceil(&(i128::from(gain) - slope * sum), &(sum * (sum - 1)))
        });
        Self { slope, curvature: curvatures.fold(0, i128::max) }
    }
}

/// The sum of the `budget` highest credits, each of which bounds one investor's share of the gain.
fn sum_best_credits(
    unary_gains: &[&[i64]],
    factor_gains: &[&[i64]],
    weights: &Csr<(u32, i32)>,
    budget: usize,
    control: &RunControl,
) -> Result<i128, Stopped> {
    let parabolas = factor_gains.iter().zip(weights.iter());
    let parabolas =
        Vec::from_iter(parabolas.map(|(gains, weights)| Parabola::new(gains, weights, budget)));
    let arcs = weights.iter().zip(0..).flat_map(|(weights, factor): (_, u32)| {
        weights.iter().map(move |&(variable, weight)| (variable, (factor, weight)))
    });
    let factors_of = Csr::grouped(unary_gains.len(), arcs);
    let (mut pair_gains, mut partners) = (vec![0; unary_gains.len()], Vec::new());
    let (mut credits, mut partner_gains) = (Vec::new(), Vec::new());
    for (variable, factors) in factors_of.iter().enumerate() {
        let mut credit = i128::from(unary_gains[variable][0]);
        for &(factor, weight) in factors {
            let (Parabola { slope, curvature }, weight) =
                (&parabolas[factor as usize], i128::from(weight));
            credit += weight * (slope + curvature * (weight - 1));
            for &(partner, partner_weight) in
                weights[factor as usize].iter().take_while(|_| *curvature > 0)
            {
                pair_gains[partner as usize] += curvature * weight * i128::from(partner_weight);
                partners.push(partner as usize);
            }
        }
        control.add_ticks(TICKS_PER_PAIR * partners.len())?;
        pair_gains[variable] = 0;
        let gains = partners.drain(..).map(|partner| std::mem::take(&mut pair_gains[partner]));
        partner_gains.extend(gains.filter(|&gain| gain > 0));
        credits.push(credit + drain_highest(&mut partner_gains, budget.saturating_sub(1)));
    }
    Ok(drain_highest(&mut credits, budget))
}

/// Empties `values`, and returns the greatest sum of at most `count` of them.
fn drain_highest(values: &mut Vec<i128>, count: usize) -> i128 {
    if count < values.len() {
        values.select_nth_unstable_by(count, |a, b| b.cmp(a));
    }
    values.drain(..).take(count).map(|value| value.max(0)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::factors::{ObjectiveKind, Role, Variable, investors};
    use crate::testing::{for_all, network_models, solutions, weighted_models};
    use proptest::prelude::*;

    #[test]
    fn bound_holds_for_every_profile_within_the_budget() {
        let sums = prop_oneof![network_models(2..9, false), weighted_models(2..9, 0)];
        let mut tighter_count = 0;
        for_all(1000, (sums, 0..5usize), |(model, budget)| {
            let bound = compute_bound(&model, budget, &RunControl::default()).unwrap();
            for solution in solutions(&model) {
                assert!(investors(&solution.actions) > budget || solution.score <= bound);
            }
            tighter_count += usize::from(bound < model.trivial_bound());
        });
        assert!(tighter_count > 300, "{tighter_count}");
    }

    #[test]
    fn investors_with_few_common_factors_cannot_fill_them_all() {
        // Each of the 13 lines of the projective plane of order 3 pays 12 if all its 4 points invest.
        let mut model = Model::<i64>::empty(ObjectiveKind::Sum);
        for player in 0..13 {
            model.variables.push(Variable { player, entries: [0, 0] });
            let mut line = Vec::from([0, 1, 3, 9].map(|offset| (player + offset) % 13));
            line.sort_unstable();
            model.add_factor(Role::Derived, None, line, vec![0, 0, 0, 0, 12]);
        }
        // The linear relaxation has the value 4 / 13 of each line, or 48.
        assert_eq!(compute_bound(&model, 4, &RunControl::default()), Ok(12));
    }
}
