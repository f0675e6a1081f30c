//! The dual bound and the reduced costs of a set of multipliers, in exact arithmetic.
//!
//! A term's *max-marginal* for an action is its best score with that action. The terms are
//! maximised apart, so imposing an action lowers the bound by the sum of what it costs each of them:
//! its reduced cost. If that takes the bound below the target, every better profile has the other
//! action (Crowder, Johnson and Padberg, "Solving large-scale zero-one linear programming
//! problems", 1983).

use super::max_marginals::MaxMarginals;
use super::multipliers::{Multiplier, Multipliers, Pair};
use crate::model::factors::{Model, Score};
use crate::model::structure::Csr;

pub(crate) struct Certificate<S> {
    /// The multipliers, rounded to integers.
    pub multipliers: Csr<Multiplier<S>>,
    pub bound: S,
    /// For each variable and action: a profile with that action scores at most the bound plus this,
    /// which is at most zero and may be forbidden.
    pub reduced_costs: Vec<[S; 2]>,
}

impl<S: Score> Certificate<S> {
    /// A weighted factor is maximised over its trellis if it `has_trellis`, and else over its envelope.
    pub fn new(
        model: &Model<S>,
        multipliers: &Multipliers,
        pairs: &[Pair],
        has_trellis: impl Fn(usize) -> bool,
    ) -> Self {
        let multipliers = multipliers.rounded(pairs);
        let mut unary_terms: Vec<_> = model.variables.iter().map(|v| v.entries.clone()).collect();
        let mut certificate = Self {
            multipliers: Csr::default(),
            bound: model.constant.clone(),
            reduced_costs: vec![[S::ZERO; 2]; unary_terms.len()],
        };
        let mut scratch = MaxMarginals::new();
        for (index, (factor, multipliers)) in
            model.factors.iter().zip(multipliers.iter()).enumerate()
        {
            let marginals = scratch.compute(factor, multipliers, has_trellis(index));
            let best = marginals[0].iter().max();
            debug_assert!(
                marginals.iter().all(|marginal| marginal.iter().max() == best),
                "all max-marginals of a term must have the same maximum"
            );
            certificate.add_term(&marginals[0]);
            for ((variable, multiplier), marginal) in factor.scope().zip(multipliers).zip(marginals)
            {
                let investing = &mut unary_terms[variable as usize][1];
                *investing = investing.minus(&multiplier.unary);
                certificate.add_reduced_cost(variable as usize, marginal);
            }
        }
        for (variable, unary_terms) in unary_terms.iter().enumerate() {
            certificate.add_term(unary_terms);
            certificate.add_reduced_cost(variable, unary_terms);
        }
        Self { multipliers, ..certificate }
    }

    fn add_term(&mut self, [abstaining, investing]: &[S; 2]) {
        self.bound = self.bound.plus(abstaining.max(investing));
    }

    /// Adds one term's max-marginals for `variable` to its reduced costs.
    fn add_reduced_cost(&mut self, variable: usize, marginal: &[S; 2]) {
        let (worse, better) = if marginal[0] < marginal[1] { (0, 1) } else { (1, 0) };
        let cost = match marginal[worse].is_forbidden() {
            true => S::FORBIDDEN,
            false => marginal[worse].minus(&marginal[better]),
        };
        let total = &mut self.reduced_costs[variable][worse];
        *total = total.plus(&cost);
    }

    /// The bound on the profiles with each action of `variable`.
    pub fn bounds_by_action(&self, variable: usize) -> [S; 2] {
        self.reduced_costs[variable].each_ref().map(|cost| self.bound.plus(cost))
    }

    /// The actions that every profile with a score of `target` or more has.
    pub fn fixings(&self, target: &S) -> Vec<(u32, bool)> {
        let fixing = |variable: usize| {
            let excluded_action =
                self.bounds_by_action(variable).iter().position(|bound| bound < target)?;
            Some((variable as u32, excluded_action == 0))
        };
        (0..self.reduced_costs.len()).filter_map(fixing).collect()
    }
}
