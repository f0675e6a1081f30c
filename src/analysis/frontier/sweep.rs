//! Schedules one search for each budget of a frontier.

use super::points::{Budgets, Frontier, Point};
use crate::game::Game;
use crate::game::question::{Options, Problem, Question};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, log_message, message};
use crate::runtime::sort::SortByKeys;
use crate::runtime::{Interrupt, MemoryReservation, RunControl, TaskSet, run_tasks};
use crate::solve::{PartialAnswer, footprint, solve_and_publish};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Solves `question` for each of `budgets`. All searches share one time limit, and a point that is
/// not solved in time has a bound.
///
/// A larger budget must never worsen the optimal value, so the question can be neither
/// [`Problem::Psne`] nor `among_optima`.
pub fn frontier(
    game: &Game,
    question: &Question,
    budgets: &Budgets,
    options: &Options,
) -> Result<Frontier> {
    let sweep = Sweep::new(game, question, budgets)?;
    sweep.run(game, options)?;
    sweep.snapshot(game)
}

/// A frontier computation, whose partial result can be read at any time.
pub(crate) struct Sweep {
    state: Mutex<State>,
    /// Whether it ends at the first budget that reaches the optimum.
    is_trimmed: bool,
}

struct State {
    frontier: Frontier,
    /// The running searches, by budget.
    partial_answers: BTreeMap<usize, PartialAnswer>,
}

impl Sweep {
    pub fn new(game: &Game, question: &Question, budgets: &Budgets) -> Result<Self> {
        question.validate(game)?;
        let points =
            list_budgets(game, question, budgets)?.into_iter().map(Point::unknown).collect();
        let frontier = Frontier { points, ..Frontier::empty(question) };
        let is_trimmed = budgets.to.or(question.filter.max_investors).is_none();
        Ok(Self { state: State { frontier, partial_answers: BTreeMap::new() }.into(), is_trimmed })
    }

    pub fn run(&self, game: &Game, options: &Options) -> Result<()> {
        let control = &RunControl::from(options);
        // Solve the ends first and then bisect, so that an interrupted run covers the whole range.
        let last = self.lock().frontier.points.len() - 1;
        let mut open = Vec::from_iter(0..=last);
        open.sort_by_keys(|&index| Reverse((index == last, index.trailing_zeros(), index)));
        // Reserve the points and their copies in the result. If they do not fit, no search will.
        let _points = control.memory.reserve(
            (3 * size_of::<Point>() * open.len()).min(control.memory.available() as usize),
        );
        let (is_full, limits) = (Interrupt::default(), (options.threads, options.time_limit));
        let (control, profiles) =
            (&control.with_interrupt(&is_full), control.memory.reserve(0).ok().into());
        let min_available_bytes = control.memory.available() / 2;
        let task_set =
            SearchTasks { sweep: self, game, options, profiles, is_full, min_available_bytes };
        run_tasks(&task_set, open, footprint::min_solve_bytes(game), limits, control)
    }

    /// The current result, including the partial answers of running searches.
    pub fn snapshot(&self, game: &Game) -> Result<Frontier> {
        let state = self.lock();
        let mut frontier = state.frontier.clone();
        for (&budget, partial_answer) in &state.partial_answers {
            frontier.merge_answer(
                budget,
                partial_answer.to_verified_answer(game, &frontier.question_with_budget(budget))?,
            )?;
        }
        if self.is_trimmed {
            frontier.truncate_at_optimum();
        }
        Ok(frontier)
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct SearchTasks<'a> {
    sweep: &'a Sweep,
    game: &'a Game,
    options: &'a Options,
    /// Accounts for the profiles of the points.
    profiles: Mutex<Option<MemoryReservation>>,
    is_full: Interrupt,
    /// The bytes that must remain available for another search.
    min_available_bytes: u64,
}

impl TaskSet for SearchTasks<'_> {
    fn is_solved(&self, index: usize) -> bool {
        self.sweep.lock().frontier.points[index].status.is_proved()
    }

    fn run_task(&self, index: usize, control: &RunControl) -> Result<()> {
        let (partial_answer, mut state) = (PartialAnswer::default(), self.sweep.lock());
        let Point { budget, ref profile, .. } = state.frontier.points[index];
        let options = Options { start: profile.as_deref().map(Vec::from), ..self.options.clone() };
        let question = state.frontier.question_with_budget(budget);
        state.partial_answers.insert(budget, partial_answer.clone());
        drop(state);
        log::info!("a budget of {budget}");
        let answer = solve_and_publish(
            self.game,
            &question,
            &options.within(control),
            &partial_answer,
            None,
        )?;

        let mut state = self.sweep.lock();
        state.partial_answers.remove(&budget);
        state.frontier.merge_answer(budget, answer)?;
        let bytes = state.frontier.profile_runs().count() * self.game.players();
        let mut reservation = self.profiles.lock().unwrap_or_else(PoisonError::into_inner);
        let is_kept =
            reservation.as_mut().is_some_and(|reservation| reservation.resize(bytes).is_ok());
        // Stop if the next search would not fit. With concurrent searches, the shortage may be
        // temporary.
        if !control.is_scheduled()
            && (!is_kept || control.memory.available() < self.min_available_bytes)
        {
            let limit_option = Setting::MemoryLimit;
            log_message!(
                Warn,
                "stopped early: the profiles fill the memory; raise {} or {}",
                limit_option,
                Setting::Step
            );
            self.is_full.raise();
        }
        Ok(())
    }
}

/// The budgets in ascending order; at least one.
fn list_budgets(game: &Game, question: &Question, budgets: &Budgets) -> Result<Vec<usize>> {
    if question.problem == Problem::Psne || question.among_optima {
        return Err(Error::input(message!(
            "a frontier needs a value that a larger budget can only improve; use usw, esw, regret, \
             or subsidy without {}",
            Setting::AmongOptima
        )));
    }
    let (filter, players) = (&question.filter, game.players());
    let from = budgets.from.or(filter.min_investors).unwrap_or(0);
    let to = budgets.to.into_iter().chain(filter.max_investors).fold(players, usize::min);
    let message = if budgets.step == 0 {
        message!("the budgets cannot advance by 0; raise {}", Setting::Step)
    } else if from > to {
        message!(
            "there are no budgets from {} to {} in a game of {}; start lower",
            from,
            to,
            players
        )
    } else if filter.min_investors.is_some_and(|min_count| from < min_count) {
        message!("a budget of {} is below {}; start higher", from, Setting::MinInvestors)
    } else {
        return Ok((from..to).step_by(budgets.step).chain([to]).collect());
    };
    Err(Error::input(message))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Network, Status};

    #[test]
    fn hard_budget_does_not_starve_the_others() {
        // The domination number of the hypercube Q10 is an open problem.
        let edges = (0..1024).flat_map(|v| (0..10).map(move |bit| (v, v ^ 1 << bit)));
        let network = Network::new((0..1024).map(|v| v.to_string()), edges).unwrap();
        let game = Game::uniform(network, "best-shot".parse().unwrap(), 1.into()).unwrap();
        let budgets = Budgets { to: Some(500), step: 500, ..Budgets::default() };
        let sweep = Sweep::new(&game, &Question::new(Problem::Usw), &budgets).unwrap();
        sweep
            .run(&game, &Options::default().within(&RunControl::default().with_tick_limit(1e8)))
            .unwrap();
        let statuses =
            Vec::from_iter(sweep.snapshot(&game).unwrap().points.iter().map(|point| point.status));
        assert_eq!(statuses, [Status::Optimal, Status::Feasible]);
    }
}
