//! Counting by enumeration, which is best if there are few profiles.

use super::CountGoal;
use super::partial_count::PartialCount;
use crate::engine::count::Diagram;
use crate::engine::search::MaybeComplete;
use crate::runtime::{MemoryReservation, RunControl, Stopped};

pub(super) struct Enumeration<'a> {
    variables: usize,
    found: u64,
    /// The profiles, if the goal includes a diagram.
    kept: Option<(Vec<Vec<bool>>, MemoryReservation)>,
    control: &'a RunControl,
}

impl<'a> Enumeration<'a> {
    pub fn new(variables: usize, goal: CountGoal, control: &'a RunControl) -> Self {
        let reservation = control.memory.reserve(0).ok().filter(|_| goal.has_diagram());
        Self {
            variables,
            found: 0,
            kept: reservation.map(|reservation| (Vec::new(), reservation)),
            control,
        }
    }

    pub fn add(&mut self, profile: Vec<bool>) -> Result<(), Stopped> {
        if let Some((profiles, reservation)) = &mut self.kept {
            reservation
                .resize((profiles.len() + 1) * (self.variables + 3 * size_of::<Vec<bool>>()))?;
            profiles.push(profile);
        }
        self.found += 1;
        Ok(())
    }

    /// Takes up to `max_count` profiles from `next`.
    pub fn run(
        mut self,
        max_count: u64,
        mut next: impl FnMut() -> Result<Option<Vec<bool>>, Stopped>,
    ) -> PartialCount {
        while self.found < max_count {
            if self.found.is_power_of_two() || self.found.is_multiple_of(1024) {
                log::info!(target: "progress", "counting one by one: {} profiles", self.found);
            }
            match next().and_then(|found| found.map(|profile| self.add(profile)).transpose()) {
                Ok(Some(())) => {}
                Ok(None) => return self.complete(),
                Err(_) => break,
            }
        }
        self.partial()
    }

    /// The count, if the enumeration is exhausted.
    pub fn complete(self) -> PartialCount {
        let count = PartialCount::exactly(self.found.into());
        PartialCount { diagram: self.diagram().map(MaybeComplete::Complete), ..count }
    }

    /// The bounds, if profiles may remain.
    pub fn partial(self) -> PartialCount {
        let (lower, upper) = (self.found.into(), PartialCount::trivial(self.variables).upper);
        PartialCount { lower, upper, diagram: self.diagram().map(MaybeComplete::Partial) }
    }

    fn diagram(self) -> Option<Diagram> {
        self.kept.and_then(|(profiles, _reservation)| {
            Diagram::from_profiles(profiles, self.control).ok()
        })
    }
}
