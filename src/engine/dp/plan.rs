//! The tables that a DP will fill, and their predicted cost.

use super::groups::Groups;
use super::order::{self, OrderSearch};
use super::schedule::Schedule;
use crate::model::factors::{Model, Score};
use crate::runtime::{RunControl, Stopped};

/// The tables to fill for one model.
pub(crate) struct Plan {
    pub(super) groups: Groups,
    pub(super) schedule: Schedule,
    pub(super) entry_bytes: usize,
}

/// The largest usable work limit. Beyond it, a table's size may overflow `usize`.
pub(crate) const MAX_PLAN_WORK: f64 = 1e16;

impl Plan {
    /// Finds a plan of at most `max_work` by fast heuristics, preferring those that fit `memory`
    /// bytes.
    pub fn search<S: Score>(
        model: &Model<S>,
        max_work: f64,
        memory: u64,
        control: &RunControl,
    ) -> Result<Option<Self>, Stopped> {
        if !Groups::supports(model) {
            return Ok(None);
        }
        let groups = Groups::new(model, control)?;
        let entry_bytes = model.score_bytes();
        let max_entries = memory as f64 / entry_bytes as f64;
        let schedule = OrderSearch { model, groups: &groups, max_work, max_entries, control }
            .find_initial()?;
        Ok(schedule.map(|schedule| Self { groups, schedule, entry_bytes }))
    }

    /// Tries to improve this plan, for a small fraction of its predicted time.
    pub fn improve<S: Score>(
        self,
        model: &Model<S>,
        memory: u64,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let Self { groups, schedule, entry_bytes } = self;
        let (max_work, max_entries) = (schedule.work, memory as f64 / entry_bytes as f64);
        let search = OrderSearch { model, groups: &groups, max_work, max_entries, control };
        let schedule = search.improve(schedule)?;
        Ok(Self { groups, schedule, entry_bytes })
    }

    /// The plan that eliminates each player at its `position`, unless it exceeds `MAX_PLAN_WORK`.
    pub fn from_positions<S: Score>(
        model: &Model<S>,
        position: &[u32],
        control: &RunControl,
    ) -> Result<Option<Self>, Stopped> {
        if !Groups::supports(model) {
            return Ok(None);
        }
        let groups = Groups::new(model, control)?;
        let order = order::from_player_positions(&groups, model, position);
        let schedule = Schedule::new(&groups, &order, MAX_PLAN_WORK, control)?;
        Ok(schedule.map(|schedule| Self { groups, schedule, entry_bytes: model.score_bytes() }))
    }

    /// Transfers this order to `model`. Both models must start with the variables and factors of
    /// `base`.
    pub fn refit<S: Score>(
        &self,
        base: &Model<S>,
        model: &Model<S>,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let [variables, factors] = self.groups.map_to_nodes();
        let positions = [&variables[..base.variables.len()], &factors[..base.factors.len()]]
            .map(|nodes| nodes.iter().map(|&node| self.schedule.position[node as usize]).collect());
        let groups = Groups::new(model, control)?;
        let order = order::from_member_positions(&groups, &positions);
        let schedule =
            Schedule::new(&groups, &order, f64::INFINITY, control)?.ok_or(Stopped::OutOfMemory)?;
        Ok(Self { groups, schedule, entry_bytes: model.score_bytes() })
    }

    /// The predicted number of moves (combinations of two entries), at 1 to 2 ns each.
    pub fn work(&self) -> f64 {
        self.schedule.work
    }

    /// The predicted running time.
    pub fn predicted_ticks(&self) -> f64 {
        super::tuning::TICKS_PER_MOVE as f64 * self.work()
    }

    /// The size of the tables.
    pub fn bytes(&self) -> f64 {
        self.schedule.entries * self.entry_bytes as f64
    }

    pub fn fits(&self, memory: u64) -> bool {
        self.bytes() <= memory as f64
    }
}
