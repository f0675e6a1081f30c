//! The payoffs of each player of a weighted game, tabulated by runs of sums.

use super::runs::{Breakpoints, RunFinder};
use crate::game::question::Question;
use crate::game::{Game, Number};
use crate::runtime::error::{Error, quoted};
use crate::runtime::message::{Setting, message};
use crate::runtime::{RunControl, Stopped};

/// Limits on enumerated sums: for one player, and for the game, plus an allowance for each edge.
const MAX_PLAYER_SUMS: usize = 1 << 17;
const MAX_TOTAL_SUMS: usize = 1 << 23;
const SUMS_PER_EDGE: usize = 16;
/// In a coarse model, a player with at most this many sums still gets exact runs.
const MAX_EXACT_SUMS_IF_COARSE: usize = 16;

/// The payoffs of one player. `cost` and `terms` are those of [`RunFinder`].
pub(super) struct PayoffRuns {
    pub cost: Option<Number>,
    pub terms: Vec<(u32, i128)>,
    /// The first sum of each run, and the payoffs of abstaining and of investing there.
    pub starts: Vec<i128>,
    pub payoffs: Vec<[Number; 2]>,
    /// The payoffs at the last sum of each run. Empty unless the runs are coarse.
    pub last_payoffs: Vec<[Number; 2]>,
    pub lines: Option<LinearPayoffs>,
}

/// Affine payoffs, indexed by the player's action.
pub(super) struct LinearPayoffs {
    pub intercepts: [Number; 2],
    /// For each term, the change of payoff if that player invests.
    pub gains: Vec<[Number; 2]>,
}

/// A player's run finder, the first sum of each run, and whether the runs are coarse.
type Partition<'a> = (RunFinder<'a>, Vec<i128>, bool);

/// Partitions the sums of every player, or returns the first player with too many. With
/// `breakpoints`, piecewise linear payoffs get coarse runs.
fn partition_sums<'a>(
    game: &'a Game,
    question: &Question,
    breakpoints: Option<&Breakpoints>,
    control: &RunControl,
) -> Result<Result<Vec<Partition<'a>>, usize>, Stopped> {
    let fixed = question.filter.actions(game.players());
    let (mut partitions, mut remaining) = (Vec::new(), MAX_TOTAL_SUMS);
    for player in 0..game.players() {
        control.check()?;
        remaining += SUMS_PER_EDGE * game.network().degree(player);
        let runs =
            RunFinder::new(game, player, question).map_err(|error| control.errors.record(error))?;
        let breakpoints = breakpoints.filter(|_| runs.can_be_coarse());
        let exact = runs.exact_starts(
            &fixed,
            if breakpoints.is_some() {
                MAX_EXACT_SUMS_IF_COARSE
            } else {
                MAX_PLAYER_SUMS.min(remaining)
            },
        );
        let is_coarse = exact.is_none();
        let Some(starts) = exact.or_else(|| Some(runs.coarse_starts(breakpoints?))) else {
            return Ok(Err(player));
        };
        remaining = remaining.saturating_sub(starts.len());
        partitions.push((runs, starts, is_coarse));
    }
    Ok(Ok(partitions))
}

/// Whether the exact model has too many sums, and a [coarse](super::AnyModel::coarse) one has fewer.
pub(crate) fn needs_coarse_tables(game: &Game, question: &Question, control: &RunControl) -> bool {
    let can_be_coarse =
        |player| RunFinder::new(game, player, question).is_ok_and(|runs| runs.can_be_coarse());
    game.is_weighted()
        && (0..game.players()).any(can_be_coarse)
        && matches!(partition_sums(game, question, None, control), Ok(Err(_)))
}

impl PayoffRuns {
    /// Tabulates the payoffs of every player. Records an error if there are too many sums.
    pub fn for_all_players(
        game: &Game,
        question: &Question,
        breakpoints: Option<&Breakpoints>,
        control: &RunControl,
    ) -> Result<Vec<Self>, Stopped> {
        let partitions =
            partition_sums(game, question, breakpoints, control)?.map_err(|player| {
                control.errors.record(Error::unsupported(message!(
                "the payoff of player {} changes with every sum of its weights, and there are too \
                 many; round the weights with {}",
                quoted(game.network().id(player)),
                Setting::WeightStep
            )))
            })?;
        let sums: usize = partitions.iter().map(|(_, starts, _)| starts.len()).sum();
        let _reservation =
            control.memory.reserve(sums * (size_of::<[Number; 2]>() + 2 * size_of::<i128>()))?;
        partitions
            .into_iter()
            .map(|partition| control.check().map(|()| Self::new(partition)))
            .collect()
    }

    fn new((runs, starts, is_coarse): Partition) -> Self {
        let lines = runs.is_linear.then(|| {
            let intercepts = runs.payoffs(0);
            let gains = runs.terms.iter().map(|&(_, weight)| {
                let with_neighbour = runs.payoffs(weight);
                [0, 1].map(|action| &with_neighbour[action] - &intercepts[action])
            });
            LinearPayoffs { gains: gains.collect(), intercepts }
        });
        let lasts = starts[1..].iter().map(|next| next - 1).chain([runs.greatest_sum()]);
        let last_payoffs = lasts.filter(|_| is_coarse).map(|sum| runs.payoffs(sum)).collect();
        let payoffs = starts.iter().map(|&sum| runs.payoffs(sum)).collect();
        Self { cost: runs.cost, terms: runs.terms, starts, payoffs, last_payoffs, lines }
    }

    /// The numbers that determine the scale: those that make up the entries, and bounds on any sum of
    /// the linear terms.
    pub fn numbers(&self) -> impl Iterator<Item = Number> {
        let lines =
            self.lines.iter().flat_map(|lines| lines.gains.iter().chain([&lines.intercepts]));
        let lines = lines.flatten();
        let size = lines
            .clone()
            .fold(Number::from(0), |size, number: &Number| &size + &(-number).max(number.clone()));
        let all =
            self.payoffs.iter().chain(&self.last_payoffs).flatten().chain(&self.cost).chain(lines);
        all.cloned().chain([-&size, size])
    }
}
