//! Simulates best-response and logit dynamics, in which one player moves at a time.
//!
//! ```
//! use bnpg::dynamics::Process;
//! use bnpg::{Filter, Game, Network, Options};
//!
//! // The hub invests only if it is the first to move.
//! let star = Network::new(["hub", "a", "b", "c"], [(0, 1), (0, 2), (0, 3)])?;
//! let game = Game::uniform(star, "best-shot".parse()?, "0.5".parse()?)?;
//! let runs = bnpg::dynamics(&game, &Process::default(), &Filter::default(), &Options::default())?;
//! assert_eq!(runs.converged, runs.runs);
//! assert!((runs.shares[0].share - 0.25).abs() < 0.05);
//! # Ok::<(), bnpg::Error>(())
//! ```

mod process;
mod simulation;
mod statistics;

pub use process::Process;
pub use statistics::{Dynamics, Mean};

use crate::game::check::{check_with, verification_error};
use crate::game::question::{Filter, Options};
use crate::game::{Game, Preferences};
use crate::runtime::error::Result;
use crate::runtime::random::Random;
use crate::runtime::{RunControl, TickBuffer};
use crate::solve::footprint;
use simulation::Simulation;
use statistics::Accumulator;

/// Simulates `process` from [`Options::start`], or else from the profile in which nobody invests.
///
/// The stubborn players of `filter` keep their actions. The statistics cover only the runs whose
/// final profile passes the rest of the filter. Of the other options, the limits and the interrupt
/// apply.
pub fn dynamics(
    game: &Game,
    process: &Process,
    filter: &Filter,
    options: &Options,
) -> Result<Dynamics> {
    let control = &RunControl::from(options);
    let start = options.start.as_deref();
    filter.validate(game)?;
    process.validate(game, filter, start)?;
    let _reservation =
        footprint::reserve(game.network(), footprint::assessment_bytes(game), control)?;
    let preferences = &mut Preferences::new(game);
    let (first, tick_buffer) =
        (Simulation::new(game, filter, start, preferences), &mut TickBuffer::new(control));
    let mut accumulator = Accumulator::new(game.players());
    for run in 0..process.runs {
        let (mut state, mut random) = (first.clone(), Random::new(process.seed).stream(run as u64));
        let Ok(has_converged) = state.run(process, &mut random, preferences, tick_buffer) else {
            break;
        };
        let assessment = check_with(game, &state.profile, filter)?;
        if has_converged && !assessment.is_equilibrium() {
            return Err(verification_error("is not an equilibrium"));
        }
        accumulator.add(
            filter.allows(&state.profile).then_some((&state.profile, &assessment)),
            state.switches,
        );
    }
    Ok(accumulator.summary(process.runs))
}
