//! Estimates a count: by the sampler for unfinished components, and exactly for the others.

use super::CountGoal;
use super::component::Component;
use super::component_set::ComponentSet;
use super::stages;
use super::tuning::*;
use crate::engine::count::{Counts, Retain};
use crate::engine::sampler::{EstimateOutcome, Interval, Marginal, Sampler, Stratum};
use crate::game::question::{Count, Estimate, EstimatedShare};
use crate::model::factors::Model;
use crate::runtime::message::{Setting, log_message};
use crate::runtime::{RunControl, Technique};
use crate::solve::run::Run;
use std::f64::consts::LN_10;

/// An estimate of a count, and each variable's estimated share if there is one.
pub(super) type Sampled = (Estimate, Option<Vec<EstimatedShare>>);

#[derive(Clone, Copy)]
struct SamplingPlan {
    seed: u64,
    ticks: f64,
    /// The number of splits on hidden strata that have led to this model.
    depth: usize,
}

/// The sampler's ticks for models with this number of `arcs`, given a `fraction` of the time.
///
/// A budget in ticks is deterministic. The time limit varies with the time spent on reading, so it
/// is rounded down to a power of the square root of two.
pub(super) fn sampling_ticks(run: &Run, arcs: usize, fraction: f64) -> f64 {
    let rounded = |seconds: f64| libm::exp2((2.0 * libm::log2(seconds)).floor() / 2.0);
    match run.options.time_limit {
        Some(limit) => fraction * 1e9 * rounded(limit.as_secs_f64()) * run.threads as f64,
        None => fraction * (SAMPLING_TICKS + SAMPLING_TICKS_PER_ARC * arcs as f64),
    }
}

impl ComponentSet {
    /// Samples each unfinished component, in a total `fraction` of the time. If the goal is
    /// marginals, the shares are by original player.
    pub(super) fn estimate(&self, run: &Run, seed: u64, fraction: f64) -> Sampled {
        let ticks = sampling_ticks(run, self.unfinished_arcs(), fraction);
        let (estimate, shares) = self.sample_all(run, SamplingPlan { seed, ticks, depth: 0 });
        (estimate, shares.map(|shares| run.renumbering().restore(&shares)))
    }

    /// The product over the components. The shares are by variable of the model that they came
    /// from.
    fn sample_all(&self, run: &Run, plan: SamplingPlan) -> Sampled {
        let ticks_per_arc = plan.ticks / self.unfinished_arcs().max(1) as f64;
        let certain = |&invests: &bool| EstimatedShare::exactly(invests.into());
        let mut shares = Some(Vec::from_iter(self.actions.iter().map(certain)));
        let mut estimate = Estimate::from_exact(&1u8.into());
        for (component, seed) in self.all.iter().zip(derive_seeds(plan.seed)) {
            let ticks = ticks_per_arc * component.part.model.arcs() as f64;
            let (own, own_shares) = match component.is_finished() {
                true => (Estimate::NothingFound, component.exact_shares(run)),
                false => component.estimate(run, SamplingPlan { seed, ticks, ..plan }),
            };
            let (lower, upper) = (&component.count.lower, Some(&component.count.upper));
            estimate = estimate.times(own.within(lower, upper));
            let own_shares = own_shares.filter(|_| !own.contradicts(lower, upper));
            shares = shares.zip(own_shares).map(|(mut shares, own)| {
                component.part.scatter(&own, &mut shares);
                shares
            });
        }
        (estimate, shares)
    }

    pub(super) fn unfinished_arcs(&self) -> usize {
        self.all
            .iter()
            .filter(|component| !component.is_finished())
            .map(|component| component.part.model.arcs())
            .sum()
    }
}

impl Component {
    fn estimate(&self, run: &Run, plan: SamplingPlan) -> Sampled {
        let (control, has_shares) = (&run.control, self.goal == CountGoal::Marginals);
        let timer = control.techniques.start_timer(Technique::Sampler);
        let start = || new_sampler(&self.part.model, plan.seed, control);
        let Some(mut sampler) =
            control.techniques.is_enabled(Technique::Sampler).then(start).flatten()
        else {
            return (Estimate::NothingFound, None);
        };
        let reserved_fraction =
            if run.options.time_limit.is_some() { SCREENING_FRACTION } else { 0.0 };
        let ticks = (1.0 - reserved_fraction) * plan.ticks;
        let ticks = MIN_SAMPLING_TICKS.max(if has_shares { ticks / 2.0 } else { ticks });
        let early_stop = &control.with_time_fraction(1.0 - reserved_fraction);
        let width = if run.options.time_limit.is_some() {
            TIMED_INTERVAL_WIDTH
        } else {
            UNTIMED_INTERVAL_WIDTH
        };
        let estimate = match sampler.estimate(width, ticks, run.threads, early_stop) {
            EstimateOutcome::Within(Interval { low, best, high }) => {
                control.techniques.record_success(Technique::Sampler, 1);
                let [log10_low, log10, log10_high] = [low, best, high].map(|log| log / LN_10);
                Estimate::Interval { log10, log10_low, log10_high, confidence: CONFIDENCE }
            }
            EstimateOutcome::Collapsed => Estimate::Collapsed,
            EstimateOutcome::NothingFound => return (Estimate::NothingFound, None),
        };
        // Runs that give no interval give no reliable shares either.
        let needs_shares = has_shares && estimate.interval().is_some();
        let shares = needs_shares
            .then(|| sampler.estimate_marginals(ticks, run.threads, early_stop))
            .flatten();
        let to_share = |marginal: Marginal| EstimatedShare {
            share: marginal.mean,
            standard_error: marginal.error,
        };
        let ticks = MIN_SAMPLING_TICKS.max(SCREENING_FRACTION * plan.ticks);
        let hidden =
            sampler.find_hidden_stratum(&self.part.model, 0.0, ticks, run.threads, control);
        drop((sampler, timer));
        match hidden {
            Ok(None) => (estimate, shares.map(|shares| shares.into_iter().map(to_share).collect())),
            Ok(Some(stratum)) if plan.depth < MAX_STRATIFICATION_DEPTH => {
                log::debug!("a hidden stratum at depth {}: {stratum:?}", plan.depth);
                match self.sample_stratified(run, &stratum, plan) {
                    complete @ (Estimate::Interval { .. } | Estimate::Zero, _) => complete,
                    (partial, _) => (partial.higher_lower_end(estimate), None),
                }
            }
            Ok(Some(_)) | Err(_) => (estimate.without_upper_end(), None),
        }
    }

    fn exact_shares(&self, run: &Run) -> Option<Vec<EstimatedShare>> {
        let diagram = self.count.diagram.as_ref().filter(|_| self.goal == CountGoal::Marginals)?;
        let counts = Counts::new(diagram.as_complete()?, None, Retain::All, &run.control).ok()?;
        let marginals = counts.marginals(self.part.variables.len(), &run.control).ok()?;
        Count { marginals: Some(marginals.into()), ..Count::exactly(counts.total()) }.exact_shares()
    }
}

pub(super) fn new_sampler(model: &Model<i64>, seed: u64, control: &RunControl) -> Option<Sampler> {
    if Sampler::count_sum_indices(model).is_none() {
        let hint = Setting::WeightStep;
        log_message!(
            Warn,
            "the weights have too many sums for the sampler; round them with {}",
            hint
        );
    }
    Sampler::new(model, seed, control).ok()
}

/// One seed per component, so that isomorphic components are not correlated.
pub(super) fn derive_seeds(seed: u64) -> impl Iterator<Item = u64> {
    let mut random = crate::runtime::random::Random::new(seed).stream(u64::MAX);
    std::iter::repeat_with(move || {
        u64::from(random.below(u32::MAX)) << 32 | u64::from(random.below(u32::MAX))
    })
}

impl Component {
    /// Estimates a component with a bottleneck as the sum over `stratum` and its complement. Unless
    /// both have an interval, the sum has no upper end.
    fn sample_stratified(&self, run: &Run, stratum: &Stratum, plan: SamplingPlan) -> Sampled {
        let mut plans = derive_seeds(plan.seed).map(|seed| SamplingPlan {
            seed,
            ticks: plan.ticks / 2.0,
            depth: plan.depth + 1,
        });
        let mut sample = |run: &Run, is_inside| {
            let sampled =
                plans.next().and_then(|plan| self.sample_stratum(run, stratum, is_inside, plan));
            sampled.unwrap_or((Estimate::NothingFound, None))
        };
        let inside = sample(&run.with_control(run.control.with_time_fraction(0.5)), true);
        // A range of investors cuts through a hidden phase, whose remainder the complement would miss.
        if matches!(stratum, Stratum::Investors(_)) || matches!(inside.0, Estimate::AtLeast { .. })
        {
            return (inside.0.without_upper_end(), None);
        }
        add_disjoint(inside, sample(run, false))
    }

    /// Counts `stratum` or its complement within a tick limit, and samples the rest.
    fn sample_stratum(
        &self,
        run: &Run,
        stratum: &Stratum,
        is_inside: bool,
        plan: SamplingPlan,
    ) -> Option<Sampled> {
        let reduction = stratum.restrict(&self.part.model, is_inside, &run.control).ok()?;
        let exact = &run.with_control(
            run.control
                .with_time_fraction(BACKBONE_FRACTION)
                .with_tick_limit(EXACT_TICKS.min(plan.ticks)),
        );
        let mut components = ComponentSet::from_reduction(exact, reduction, self.goal).ok()?;
        stages::prepare_all(exact, &mut components).ok()?;
        Some(if components.is_infeasible() {
            (Estimate::Zero, None)
        } else {
            components.sample_all(run, plan)
        })
    }
}

/// The estimate and the shares of the union of two disjoint sets of profiles.
fn add_disjoint(first: Sampled, second: Sampled) -> Sampled {
    let (first_ends, second_ends) = match (first.0, second.0) {
        (Estimate::Zero, _) => return second,
        (_, Estimate::Zero) => return first,
        (first, second) => match first.interval().zip(second.interval()) {
            Some(ends) => ends,
            None => return (first.higher_lower_end(second), None),
        },
    };
    let [log10_low, log10, log10_high] = [0, 1, 2].map(|end| {
        let (a, b) = (first_ends[end], second_ends[end]);
        a.max(b) + libm::log10(1.0 + libm::exp10(-(a - b).abs()))
    });
    // The first set's share of the union: at its least, as estimated, and at its greatest.
    let [min_weight, weight, max_weight] =
        [0, 1, 2].map(|end| 1.0 / (1.0 + libm::exp10(second_ends[2 - end] - first_ends[end])));
    let weight_error = (max_weight - min_weight) / STANDARD_ERRORS_PER_INTERVAL;
    let mix = |(a, b): (EstimatedShare, EstimatedShare)| EstimatedShare {
        share: (weight * a.share + (1.0 - weight) * b.share).min(1.0),
        standard_error: libm::hypot(
            libm::hypot(weight * a.standard_error, (1.0 - weight) * b.standard_error),
            weight_error * (a.share - b.share),
        ),
    };
    let shares = first.1.zip(second.1).map(|(a, b)| a.into_iter().zip(b).map(mix).collect());
    let (log10_low, log10_high) = (log10_low - ROUNDING_MARGIN, log10_high + ROUNDING_MARGIN);
    (Estimate::Interval { log10, log10_low, log10_high, confidence: CONFIDENCE }, shares)
}
