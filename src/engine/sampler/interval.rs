//! Computes the logarithm of a count, with a confidence interval, from the weights of runs.
//!
//! The mean weight is an unbiased estimator. On a large model, however, the runs that dominate the
//! mean are too rare to be observed, and the others underestimate it by a bias that shrinks as runs
//! get longer.

use super::Run;
use super::tuning::*;
use crate::runtime::sort::{SortByKeys, float_key};

/// A point estimate and its confidence interval, as natural logarithms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub best: f64,
    pub high: f64,
}

/// The result of estimating a count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum EstimateOutcome {
    Within(Interval),
    /// The weights vary too much for a useful interval.
    Collapsed,
    /// No round finished, or no run came near an allowed profile.
    NothingFound,
}

/// Runs of equal length.
pub(super) struct Round {
    pub sweeps: usize,
    /// Each run's log weight and number of violated factors, sorted by weight.
    weights: Vec<(f64, usize)>,
    /// The most by which violated factors may have raised the logarithm of the mean weight.
    overestimate: f64,
}

impl Round {
    pub fn new(sweeps: usize, runs: &[Run]) -> Self {
        let mut weights =
            Vec::from_iter(runs.iter().map(|run| (run.log_weight, run.violation_count)));
        weights.sort_by_keys(|entry| float_key(entry.0));
        let log_total =
            |weight: fn(&Run) -> f64| log_sum_exp(&Vec::from_iter(runs.iter().map(weight)));
        let overestimate = log_total(|run| run.log_weight)
            - log_total(|run| run.log_weight - run.max_overestimate());
        Self { sweeps, weights, overestimate }
    }

    /// `previous` is a round of shorter runs.
    pub fn evaluate(&self, previous: Option<&Self>) -> EstimateOutcome {
        let allowed = Vec::from_iter(self.weights.iter().filter(|run| run.1 == 0).map(|run| run.0));
        let interval = if effective_sample_size(&allowed) >= MIN_EFFECTIVE_RUNS {
            Some(self.interval_from_mean(&allowed))
        } else {
            previous
                .filter(|round| round.sweeps < self.sweeps)
                .map(|round| self.interval_from_extrapolation(round))
        };
        let is_informative = |interval: &Interval| {
            let tolerated_width = if allowed.is_empty() { 0.0 } else { COLLAPSED_WIDTH };
            interval.high - interval.low
                <= tolerated_width.max(COLLAPSED_RELATIVE_WIDTH * interval.best)
        };
        match interval.filter(is_informative) {
            Some(interval) => EstimateOutcome::Within(interval),
            None if allowed.is_empty() => EstimateOutcome::NothingFound,
            None => EstimateOutcome::Collapsed,
        }
    }

    /// The variance of the log weights, estimated from the upper half. A trapped run would inflate
    /// the lower half.
    pub fn variance(&self) -> f64 {
        let (median, upper) = (self.median(), &self.weights[self.weights.len().div_ceil(2)..]);
        let squares: f64 = upper.iter().map(|run| (run.0 - median) * (run.0 - median)).sum();
        squares / (upper.len() as f64 - 0.5).max(0.5)
    }

    fn interval_from_mean(&self, allowed: &[f64]) -> Interval {
        let runs = self.weights.len() as f64;
        let best = log_sum_exp(allowed) - libm::log(runs);
        let error =
            libm::sqrt((runs / effective_sample_size(allowed) - 1.0).max(0.0) / (runs - 1.0));
        // Even if all runs agree, a fraction 1 / runs of unobserved ones may differ.
        let unseen = 1.0 / runs;
        Interval {
            low: best - LOWER_STANDARD_ERRORS * error - unseen,
            best,
            high: best + UPPER_STANDARD_ERRORS * error + unseen,
        }
    }

    /// The bias is half the variance if the log weights are normal. It is also roughly inversely
    /// proportional to the run length, which permits Richardson extrapolation. The greater estimate
    /// is used.
    fn interval_from_extrapolation(&self, previous: &Self) -> Interval {
        let (runs, median, variance) = (self.weights.len() as f64, self.median(), self.variance());
        let length_ratio = self.sweeps as f64 / previous.sweeps as f64;
        let bias = ((median - previous.median()) / (length_ratio - 1.0)).max(variance / 2.0);
        let weights = Vec::from_iter(self.weights.iter().map(|&(weight, _)| weight));
        let log_mean = log_sum_exp(&weights) - libm::log(runs);
        let best = log_mean.max(median + bias);
        // A few runs can agree by chance, so the variance is at least what the bias implies. If a
        // few of many runs dominate the mean, their effective number determines the error.
        let error = libm::sqrt(
            ((2.0 * bias + 1.0) / runs).max(1.0 / effective_sample_size(&weights) - 1.0 / runs),
        );
        let violation_count = self.weights.iter().map(|run| run.1).min().unwrap_or(0);
        let uncertainty = UNCERTAINTY_PER_VIOLATION * violation_count as f64;
        let low = (best - LOWER_BIAS_FACTOR * bias - LOWER_STANDARD_ERRORS * error)
            .max(log_mean - MARKOV_MARGIN);
        Interval {
            low: low - uncertainty.max(self.overestimate),
            best,
            high: best + UPPER_BIAS_FACTOR * bias + UPPER_STANDARD_ERRORS * error + uncertainty,
        }
    }

    fn median(&self) -> f64 {
        let runs = self.weights.len();
        (self.weights[(runs - 1) / 2].0 + self.weights[runs / 2].0) / 2.0
    }
}

/// The effective sample size of runs with these log weights (Kish, 1965).
pub(super) fn effective_sample_size(weights: &[f64]) -> f64 {
    let squares = Vec::from_iter(weights.iter().map(|weight| 2.0 * weight));
    if weights.is_empty() {
        0.0
    } else {
        libm::exp(2.0 * log_sum_exp(weights) - log_sum_exp(&squares))
    }
}

/// `ln(sum(exp(x)))` over `logarithms`, without overflow.
pub(super) fn log_sum_exp(logarithms: &[f64]) -> f64 {
    let max = logarithms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    max + libm::log(logarithms.iter().map(|logarithm| libm::exp(logarithm - max)).sum())
}

/// The logarithm of the mean weight of `runs`. It is NaN if there are none.
pub(super) fn log_mean_weight(runs: &[Run]) -> f64 {
    log_sum_exp(&Vec::from_iter(runs.iter().map(|run| run.log_weight)))
        - libm::log(runs.len() as f64)
}

pub(super) fn variance(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / values.len() as f64
}
