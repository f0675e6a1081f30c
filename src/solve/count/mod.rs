//! Counting equilibria, and the listing and sampling that build on it.

mod cardinality;
mod components;
pub(super) mod list;
pub(super) mod sample;

use crate::game::Game;
use crate::game::question::{Breakdown, Count, Filter, Options, Question, Status};
use crate::runtime::error::Result;
use crate::solve::requirements;
use crate::solve::run::Run;
use cardinality::CardinalityFilter;
use components::{COMPONENT_FRACTION, CountGoal, CountSummary, limit_exact_methods};

/// Counts the equilibria that pass `filter`. If it is stopped, it gives proved bounds.
pub fn count(game: &Game, filter: &Filter, options: &Options) -> Result<Count> {
    count_with(game, filter, Breakdown::default(), options)
}

/// As [`count`], with the counts by investors or by player that `breakdown` asks for. The status is
/// `Optimal` only if those are complete too.
///
/// ```
/// use bnpg::{Breakdown, Filter, Game, Network, Options};
///
/// let path = Network::new(["a", "b", "c", "d"], [(0, 1), (1, 2), (2, 3)])?;
/// let game = Game::uniform(path, "best-shot".parse()?, "0.5".parse()?)?;
/// let mut breakdown = Breakdown::default();
/// breakdown.marginals = true;
/// let count = bnpg::count_with(&game, &Filter::default(), breakdown, &Options::default())?;
/// assert_eq!(count.digits(), "3");
/// assert_eq!(count.marginals(), Some(&[2u8, 1, 1, 2].map(Into::into)[..]));
/// # Ok::<(), bnpg::Error>(())
/// ```
pub fn count_with(
    game: &Game,
    filter: &Filter,
    breakdown: Breakdown,
    options: &Options,
) -> Result<Count> {
    let run = create_run(game, filter, options)?;
    let cardinality = CardinalityFilter::new(game, filter);
    let goal = match breakdown {
        Breakdown { marginals: true, .. } => CountGoal::Marginals,
        Breakdown { by_investors, .. } if by_investors || cardinality.has_budget() => {
            CountGoal::ByInvestors
        }
        _ => CountGoal::Total,
    };
    let has_fallback = options.estimate.is_some() && options.time_limit.is_none();
    let limit_control = |run: &Run<'_>| {
        if has_fallback { limit_exact_methods(run).control.clone() } else { run.control.clone() }
    };
    let component_run =
        run.with_control(limit_control(&run).with_time_fraction(if cardinality.has_budget() {
            COMPONENT_FRACTION
        } else {
            1.0
        }));
    let CountSummary { lower, upper, diagram, within_budget, estimate, shares } =
        CountSummary::compute(&run, &component_run, filter, goal)?;
    let combination_run = run.with_control(limit_control(&run));
    let combined = diagram
        .and_then(|diagram| cardinality.count_diagram(&combination_run, &diagram, breakdown).ok());
    let mut count = combined.unwrap_or_else(Count::unknown);
    if count.status != Status::Optimal {
        let lower = match cardinality.has_budget() {
            true => count.equilibria.max(within_budget),
            false => cardinality.subtract_trivial(lower),
        };
        count = Count::between(lower, Some(cardinality.subtract_trivial(upper)));
        if breakdown != Breakdown::default() {
            count.mark_as_stopped();
        }
    }
    if count.status != Status::Optimal && options.estimate.is_none() {
        component_run.explain_missing_proof()?;
    }
    if options.estimate.is_some() {
        let (estimate, shares) = cardinality.subtract_trivial_from_estimates(estimate, shares);
        count.set_estimate(estimate, shares.map(Vec::into));
    }
    Ok(Count { methods: run.methods(), ..count })
}

fn create_run<'a>(game: &'a Game, filter: &Filter, options: &'a Options) -> Result<Run<'a>> {
    Question::equilibria(filter).validate(game)?;
    let run = Run::new(game, options)?;
    requirements::check_method(&run, None).map(|()| run)
}
