//! Samples equilibria: uniformly from their diagram, or near-uniformly by the sampler.

use super::cardinality::CardinalityFilter;
use super::components::{CountGoal, CountSummary, Samplers, limit_exact_methods};
use super::create_run;
use crate::engine::count::{Counts, Retain};
use crate::game::Game;
use crate::game::check::IncrementalVerifier;
use crate::game::question::{Filter, Method, Options, Status};
use crate::runtime::error::Result;
use crate::runtime::random::Random;
use crate::solve::run::Run;
use std::ops::ControlFlow;

/// Sampling stops after this many consecutive draws of profiles that the filter excludes.
const MAX_TRIVIAL_DRAWS: usize = 100;

/// Calls `visitor` with equilibria that pass `filter`, drawn uniformly and independently, until it
/// breaks. The same game, filter, options and `seed` give the same draws on every platform, with
/// any number of threads.
///
/// The status is `Found` if the visitor broke off and `None` if there is no equilibrium. After a
/// limit it is `Feasible`, or `Unknown` if nothing was drawn: drawing needs the complete count.
pub fn sample(
    game: &Game,
    filter: &Filter,
    seed: u64,
    options: &Options,
    mut visitor: impl FnMut(&[bool]) -> ControlFlow<()>,
) -> Result<Status> {
    draw_equilibria(game, filter, Distribution::Uniform(seed), options, &mut visitor)
}

/// As [`sample`], for games of any size. Components that are not counted with moderate work get their
/// actions from annealed runs, so every draw is an equilibrium, but they are only nearly uniform.
///
/// The status is also `Feasible` or `Unknown` if those runs cease to reach equilibria.
pub fn sample_approximately(
    game: &Game,
    filter: &Filter,
    seed: u64,
    options: &Options,
    mut visitor: impl FnMut(&[bool]) -> ControlFlow<()>,
) -> Result<Status> {
    draw_equilibria(game, filter, Distribution::NearlyUniform(seed), options, &mut visitor)
}

/// The distribution, with the seed.
#[derive(Clone, Copy)]
enum Distribution {
    Uniform(u64),
    NearlyUniform(u64),
}

fn draw_equilibria(
    game: &Game,
    filter: &Filter,
    distribution: Distribution,
    options: &Options,
    mut visitor: &mut dyn FnMut(&[bool]) -> ControlFlow<()>,
) -> Result<Status> {
    let (run, cardinality) =
        (&create_run(game, filter, options)?, CardinalityFilter::new(game, filter));
    let (seed, exact) = match distribution {
        Distribution::NearlyUniform(seed) if options.method == Method::Auto => {
            // Without a budget, building the samplers already tries the exact count.
            (seed, cardinality.has_budget().then(|| limit_exact_methods(run)))
        }
        Distribution::Uniform(seed) | Distribution::NearlyUniform(seed) => {
            (seed, Some(run.clone()))
        }
    };
    let mut draw =
        |counts: &Counts, samplers| draw(run, filter, counts, samplers, seed, &mut visitor);
    if let Some(exact) = exact {
        let diagram = CountSummary::compute(&exact, &exact, filter, CountGoal::Profiles)?.diagram;
        if let Some(counts) =
            diagram.as_ref().and_then(|diagram| cardinality.build_ranking(&exact, diagram))
        {
            return draw(&counts, Samplers::none());
        } else if matches!(distribution, Distribution::Uniform(_)) || options.method != Method::Auto
        {
            return run.explain_missing_proof().map(|()| Status::Unknown);
        }
    }
    if let Some((samplers, diagram)) = CountSummary::build_samplers(run, filter, seed)?
        && let Ok(counts) = Counts::new(&diagram, None, Retain::All, &run.control)
    {
        return draw(&counts, samplers);
    }
    run.control.errors.check().and_then(|()| run.explain_missing_proof()).map(|()| Status::Unknown)
}

/// Each draw is the profile of a uniform rank in `counts`, completed by the `samplers`.
fn draw(
    run: &Run,
    filter: &Filter,
    counts: &Counts,
    mut samplers: Samplers,
    seed: u64,
    visitor: &mut impl FnMut(&[bool]) -> ControlFlow<()>,
) -> Result<Status> {
    let (total, trivial) = (counts.total(), CardinalityFilter::new(run.game, filter).trivial);
    if total.bits() == 0 || samplers.is_empty() && total == trivial.len().into() {
        return Ok(Status::None);
    }
    let (mut random, mut verifier) =
        (Random::new(seed), IncrementalVerifier::new(run.game, filter));
    let (mut status, mut rejected_count) = (Status::Unknown, 0);
    while !run.control.should_terminate()
        && (samplers.is_empty() || rejected_count < MAX_TRIVIAL_DRAWS)
    {
        let mut profile = counts.profile(random.below_big(&total), run.game.players());
        if samplers.fill(run, &mut profile) != Ok(true) {
            break;
        }
        let profile = run.renumbering().restore(&profile);
        rejected_count += 1;
        if !trivial.contains(&profile) {
            verifier.verify(&profile)?;
            if visitor(&profile).is_break() {
                return Ok(Status::Found);
            }
            (status, rejected_count) = (Status::Feasible, 0);
        }
    }
    run.control.errors.check().map(|()| status)
}
