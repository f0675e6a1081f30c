//! Minimum target sets: the fewest players to force to invest, so that every equilibrium has enough
//! investors.
//!
//! ```
//! use bnpg::{Filter, Game, Network, Options, Payoffs};
//!
//! // Investing pays once a neighbour does.
//! let payoffs = Payoffs::ByAction { abstain: "steps:0.5".parse()?, invest: "threshold:k=1".parse()? };
//! let game = Game::with_payoffs(Network::directed(["a", "b", "c"], [(1, 0), (1, 2)])?, vec![payoffs; 3])?;
//! let target = bnpg::target(&game, None, &Filter::default(), &Options::default())?;
//! assert_eq!(target.forced, Some(vec![1]));
//! # Ok::<(), bnpg::Error>(())
//! ```

mod cascade;
mod general;
mod hitting;
mod oracle;

use crate::game::Game;
use crate::game::check::verify;
use crate::game::question::{Filter, Options, Question, Status};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, log_message, message};
use crate::runtime::{RestartSchedule, RunControl, Stopped};
use cascade::Cascade;
use general::GeneralOracle;
use hitting::CutPool;
use oracle::{Bounds, SeparationOracle, Witness, ignore_subtask_limit};

/// Each round gives its ticks to the primal heuristic, and again to the lower bound.
const RESTARTS: RestartSchedule =
    RestartSchedule { initial_ticks: 1e7, min_run_count: 2.0, growth: 2.0 };

/// The result of [`target`](target()).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// `Optimal` if the set is proved minimum, and `None` if it is proved that no set reaches the
    /// goal.
    pub status: Status,
    /// The number of investors that every equilibrium must have.
    pub reach: usize,
    /// The players to force, in ascending order, excluding those that the filter already forces.
    pub forced: Option<Vec<usize>>,
    /// A lower bound on the size of a target set. It is absent if the status is `None`.
    pub bound: Option<usize>,
    /// An equilibrium of the game in which these players are forced.
    pub profile: Option<Vec<bool>>,
}

impl Target {
    pub(crate) fn unknown(reach: usize) -> Self {
        Self { status: Status::Unknown, reach, forced: None, bound: Some(0), profile: None }
    }
}

/// Finds the fewest players to force to invest, so that some equilibrium passes `filter`, and every
/// one that does has at least `reach` investors. The default of `reach` is all players. It is an
/// error if `filter.max_investors` is below `reach`: the filter limits the investors of an
/// equilibrium, not the forced players.
///
/// Of `options`, the limits and the technique switches apply. The method is always
/// [`Auto`](crate::Method::Auto).
pub fn target(
    game: &Game,
    reach: Option<usize>,
    filter: &Filter,
    options: &Options,
) -> Result<Target> {
    let control = &RunControl::from(options);
    filter.validate(game)?;
    let (players, mut bounds) = (game.players(), Bounds::default());
    let reach = reach.unwrap_or(players);
    if reach > players {
        let option = Setting::Reach;
        return Err(Error::input(message!(
            "a game of {} players cannot have {} investors; lower {}",
            players,
            reach,
            option
        )));
    }
    if let Some(max_investors) = filter.max_investors.filter(|&limit| limit < reach) {
        let [limit_option, reach_option, forced_option] =
            [Setting::MaxInvestors, Setting::Reach, Setting::MaxForced];
        let default_note = if reach == players { ", everybody" } else { "" };
        return Err(Error::input(message!(
            "{} ({}) is below {} ({}{}), so no \
             equilibrium meets both. It limits the investors, not the forced players; \
             {}, a limit on those, is not available yet. Drop {} to get the \
             smallest forced set, and lower {} if that has over {} players",
            limit_option,
            max_investors,
            reach_option,
            reach,
            default_note,
            forced_option,
            limit_option,
            reach_option,
            max_investors
        )));
    }
    let is_excluded =
        Vec::from_iter(filter.actions(players).into_iter().map(|action| action == Some(false)));
    let result =
        Cascade::new(game, reach, filter, control).and_then(|mut cascade| match cascade.is_exact {
            true => run_rounds(&mut cascade, &is_excluded, &mut bounds, control),
            false => run_rounds(
                &mut GeneralOracle::new(game, reach, filter, options, cascade),
                &is_excluded,
                &mut bounds,
                control,
            ),
        });
    control.errors.check()?;
    if result == Err(Stopped::OutOfMemory) {
        log_message!(
            Warn,
            "stopped early: the search outgrew the memory; raise {}",
            Setting::MemoryLimit
        );
    }
    let status = Status::from_outcome(bounds.best.is_some(), bounds.is_solved());
    let bound = (status != Status::None).then_some(bounds.bound);
    let Some(Witness { mut forced, profile }) = bounds.best else {
        return Ok(Target { status, bound, ..Target::unknown(reach) });
    };
    forced.sort_unstable();
    verify(game, &Question::equilibria(&oracle::goal_filter(filter, &forced, reach)), &profile)?;
    Ok(Target { status, reach, forced: Some(forced), bound, profile: Some(profile) })
}

fn run_rounds(
    oracle: &mut impl SeparationOracle,
    is_excluded: &[bool],
    bounds: &mut Bounds,
    control: &RunControl,
) -> Result<(), Stopped> {
    let mut pool = CutPool::new(control)?;
    for ticks in RESTARTS.tick_limits(control.remaining_time()) {
        if bounds.is_solved() {
            break;
        }
        ignore_subtask_limit(oracle.improve(bounds, ticks, control), control)?;
        ignore_subtask_limit(
            pool.raise_bound(oracle, is_excluded, bounds, &control.with_tick_limit(ticks)),
            control,
        )?;
        let best = bounds.best.as_ref().map_or("none".into(), |best| best.forced.len().to_string());
        log::info!(target: "progress", "best {best}, bound {}", bounds.bound);
    }
    Ok(())
}
