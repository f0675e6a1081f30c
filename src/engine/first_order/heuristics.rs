//! Profiles from the iterate: rounding, and a search where it differs from the incumbent (RINS; Danna,
//! Rothberg and Le Pape, 2005).

use super::tuning::heuristics::*;
use crate::engine::local::Annealer;
use crate::engine::search::Incumbent;
use crate::model::factors::Score;
use crate::runtime::{MemoryReservation, RunControl, Technique};

/// Searches for better profiles among those with some variables fixed, and publishes no bound.
pub(crate) type SearchNeighbourhood<'a> = &'a dyn Fn(&[(u32, bool)], &RunControl);

pub(super) struct Heuristics<'a, S> {
    incumbent: &'a Incumbent<'a, S>,
    search_neighbourhood: SearchNeighbourhood<'a>,
    /// Created on first use.
    annealer: Option<(Annealer<'a, S>, MemoryReservation)>,
    /// The tick counts from which on each heuristic is due.
    next_rounding_ticks: f64,
    next_rins_ticks: f64,
}

impl<'a, S: Score> Heuristics<'a, S> {
    pub fn new(
        incumbent: &'a Incumbent<'a, S>,
        search_neighbourhood: SearchNeighbourhood<'a>,
    ) -> Self {
        let arc_count = incumbent.model.arcs() as f64;
        Self {
            incumbent,
            search_neighbourhood,
            annealer: None,
            next_rounding_ticks: TICKS_PER_ARC_BEFORE_ROUNDING * arc_count,
            next_rins_ticks: TICKS_BEFORE_RINS + TICKS_PER_ARC_BEFORE_RINS * arc_count,
        }
    }

    /// Runs those that are due. `values` has one element for each variable.
    pub fn run(&mut self, values: &[f32], control: &RunControl) {
        if control.tick_count() >= self.next_rounding_ticks {
            self.round(values, control);
        }
        if control.tick_count() >= self.next_rins_ticks
            && control.techniques.is_enabled(Technique::Rins)
        {
            self.run_rins(values, control);
        }
    }

    fn round(&mut self, values: &[f32], control: &RunControl) {
        let (model, start_ticks) = (self.incumbent.model, control.tick_count());
        if self.annealer.is_none() {
            let reservation = control.memory.reserve(Annealer::bytes(model));
            self.annealer = reservation.ok().map(|reservation| (Annealer::new(model), reservation));
        }
        let Some((annealer, _)) = &mut self.annealer else { return };
        let actions = Vec::from_iter(values.iter().map(|&value| value > 0.5));
        annealer.offer_rounding(&actions, self.incumbent, control);
        self.next_rounding_ticks =
            control.tick_count() + ROUNDING_PAUSE * (control.tick_count() - start_ticks);
    }

    fn run_rins(&mut self, values: &[f32], control: &RunControl) {
        let Some(best) = self.incumbent.best() else { return };
        let agrees = |&(variable, action): &(u32, bool)| {
            (values[variable as usize] - f32::from(action)).abs() < MAX_RINS_DISTANCE
        };
        let fixings = Vec::from_iter((0..).zip(best.actions).filter(agrees));
        if (fixings.len() as f64) < MIN_RINS_FIXED_FRACTION * values.len() as f64 {
            return;
        }
        let (_timer, before) =
            (control.techniques.start_timer(Technique::Rins), self.incumbent.primal_bound());
        (self.search_neighbourhood)(
            &fixings,
            &control.with_tick_limit(RINS_EFFORT * control.tick_count()),
        );
        let has_improved = self.incumbent.primal_bound() > before;
        control.techniques.record_success(Technique::Rins, has_improved.into());
        let growth = if has_improved { RINS_GROWTH_IF_IMPROVED } else { RINS_GROWTH };
        self.next_rins_ticks = growth * control.tick_count();
    }
}
