//! Near-uniform sampling of the components that have no diagram.

use super::component_set::ComponentSet;
use super::estimation::{derive_seeds, new_sampler, sampling_ticks};
use super::tuning::*;
use crate::engine::count::Diagram;
use crate::engine::sampler::Sampler;
use crate::model::presolve::Part;
use crate::runtime::error::Error;
use crate::runtime::message::{Setting, message};
use crate::runtime::{Stopped, Technique};
use crate::solve::run::Run;

/// The components that have no diagram, each with a trained sampler.
pub(in crate::solve) struct Samplers(Vec<(Part<i64>, Sampler)>);

impl Samplers {
    /// Also returns the diagram of the other players, in whose profiles the sampled players
    /// abstain.
    pub(super) fn new(run: &Run, components: ComponentSet, seed: u64) -> Option<(Self, Diagram)> {
        let (arcs, control) = (components.unfinished_arcs().max(1), &run.control);
        let max_ticks = TRAINING_TICKS + TRAINING_TICKS_PER_ARC * arcs as f64;
        let ticks_per_arc =
            sampling_ticks(run, arcs, TRAINING_FRACTION).min(max_ticks) / arcs as f64;
        let (unfinished, diagram) = components.into_unfinished_and_diagram(run).ok()?;
        let _timer = control.techniques.start_timer(Technique::Sampler);
        let train = |(part, seed): (Part<i64>, u64)| {
            let mut sampler = new_sampler(&part.model, seed, control)
                .filter(|_| control.techniques.is_enabled(Technique::Sampler))?;
            let ticks = ticks_per_arc * part.model.arcs() as f64;
            sampler.estimate(UNTIMED_INTERVAL_WIDTH, ticks, run.threads, control);
            let ticks = MIN_SAMPLING_TICKS.max(SCREENING_FRACTION * ticks);
            let hidden = sampler.find_hidden_stratum(
                &part.model,
                MAX_MISSED_RATIO,
                ticks,
                run.threads,
                control,
            );
            if hidden.ok()?.is_some() {
                control.errors.record(Error::unsupported(message!(
                    "most equilibria lie behind a bottleneck that the sampler does not cross, so its \
                     samples would be far from uniform; sample without {}",
                    Setting::Approximate
                )));
                return None;
            }
            Some((part, sampler))
        };
        Some((
            Self(unfinished.into_iter().zip(derive_seeds(seed)).map(train).collect::<Option<_>>()?),
            diagram,
        ))
    }

    pub fn none() -> Self {
        Self(Vec::new())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Draws the actions of the sampled players into `profile`. Returns whether every component
    /// gave some.
    pub fn fill(&mut self, run: &Run, profile: &mut [bool]) -> Result<bool, Stopped> {
        for (part, sampler) in &mut self.0 {
            let Some(actions) = sampler.draw(run.threads, &run.control)? else { return Ok(false) };
            part.scatter(&actions, profile);
        }
        Ok(true)
    }
}
