//! The greedy choice of a few splits that make the DP cheap.

use super::model::{Edge, Split, SplitModel};
use crate::engine::dp::Plan;
use crate::engine::lagrangian::dual::Multiplier;
use crate::engine::lagrangian::tuning::splitting as tuning;
use crate::model::factors::{Model, Score};
use crate::model::structure::Csr;
use crate::runtime::{RunControl, Stopped};

pub(super) struct Selector<'a, S> {
    pub model: &'a Model<S>,
    pub multipliers: &'a Csr<Multiplier<S>>,
    pub max_ticks: f64,
    pub memory: u64,
    pub control: &'a RunControl,
}

/// Some splits, and a plan for the model that has them.
pub(super) struct Selection {
    pub splits: Vec<Split>,
    pub plan: Plan,
}

impl<S: Score> Selector<'_, S> {
    /// Greedily applies the candidate with the largest attributed DP cost, until `plan` fits.
    /// Returns `None` if that takes more than `MAX_SPLITS`.
    pub fn split(
        &self,
        candidates: &[Split],
        mut plan: Plan,
    ) -> Result<Option<Selection>, Stopped> {
        let (mut splits, mut model) = (Vec::new(), self.model.clone());
        while !self.fits(&plan) {
            let attributed_cost = plan.attribute_entries(&model);
            let edge_cost = |edge: Edge| {
                let position = model.factors[edge.factor].scope().position(|v| v == edge.variable);
                position.map_or(0.0, |position| attributed_cost[edge.factor][position])
            };
            let scored =
                candidates.iter().map(|&split| (split.edges().map(edge_cost).sum::<f64>(), split));
            match scored.max_by(|(a, _), (b, _)| a.total_cmp(b)) {
                Some((attributed_cost, split))
                    if attributed_cost > 0.0 && splits.len() < tuning::MAX_SPLITS =>
                {
                    splits.push(split);
                }
                _ => return Ok(None),
            }
            model = SplitModel::new(self.model, self.multipliers, &splits).model;
            plan = plan.refit(self.model, &model, self.control)?;
            if splits.len() % tuning::SPLITS_PER_ORDER == 0 {
                plan = self.search_new_plan(&model, plan.work())?.unwrap_or(plan);
            }
        }
        // Later splits and better orders make some earlier splits redundant.
        self.merge(Selection { splits, plan }).map(Some)
    }

    /// Undoes each of the splits in turn, if the plan still fits then.
    pub fn merge(&self, Selection { splits, mut plan }: Selection) -> Result<Selection, Stopped> {
        let mut kept = Vec::new();
        for (position, &split) in splits.iter().enumerate() {
            let others = [&kept, &splits[position + 1..]].concat();
            let model = SplitModel::new(self.model, self.multipliers, &others).model;
            let mut wider = plan.refit(self.model, &model, self.control)?;
            if !self.fits(&wider) {
                wider = self.search_new_plan(&model, self.max_ticks)?.unwrap_or(wider);
            }
            if self.fits(&wider) { plan = wider } else { kept.push(split) }
        }
        Ok(Selection { splits: kept, plan })
    }

    /// A new plan, as it will be once it is refitted to other multipliers.
    fn search_new_plan(&self, model: &Model<S>, max_ticks: f64) -> Result<Option<Plan>, Stopped> {
        let plan = Plan::search(model, max_ticks, u64::MAX, self.control)?;
        let plan = plan.map(|plan| plan.refit(self.model, model, self.control)).transpose()?;
        Ok(plan.filter(|plan| plan.work() <= max_ticks))
    }

    fn fits(&self, plan: &Plan) -> bool {
        plan.work() <= self.max_ticks && plan.fits(self.memory)
    }
}
