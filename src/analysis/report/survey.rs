//! Schedules the searches of a report.

use super::findings::{PART_NAMES, Report};
use crate::game::Game;
use crate::game::question::{Breakdown, Filter, Options, Question, Status};
use crate::model::structure::classify;
use crate::runtime::error::{Error, ErrorKind, Result};
use crate::runtime::{RunControl, TaskSet, run_tasks};
use crate::solve::{PartialAnswer, count_with, footprint, solve_and_publish};
use std::sync::{Mutex, MutexGuard, PoisonError};

const SAMPLING_TIME_DIVISOR: u32 = 4;

/// Computes a [`Report`] on the profiles that pass `filter`. All searches share one time limit, and
/// [`Options::start`] is ignored. With [`Options::estimate`], the count also has estimated shares.
///
/// An unsupported part is listed in [`Report::errors`], and the others are still solved. The call
/// then fails only if no part has a result.
pub fn report(game: &Game, filter: &Filter, options: &Options) -> Result<Report> {
    let survey = Survey::new(filter);
    survey.run(game, options)?;
    survey.snapshot(game)
}

/// A report computation, whose partial result can be read at any time.
pub(crate) struct Survey {
    filter: Filter,
    state: Mutex<State>,
    /// For each of [`Report::parts`].
    partial_answers: Vec<PartialAnswer>,
}

struct State {
    report: Report,
    /// Whether the search for a tree decomposition has finished.
    is_classified: bool,
    /// Whether the sampler has finished.
    is_sampled: bool,
}

#[derive(Clone, Copy)]
enum Search {
    Structure,
    Count,
    /// The estimate and the shares. A separate task, so that their diagrams do not delay the count.
    Estimate,
    /// An index into [`Report::parts`].
    Part(usize),
}

impl Search {
    /// Its key in [`Report::errors`].
    fn name(self) -> &'static str {
        match self {
            Self::Structure => "structure",
            Self::Count => "equilibria",
            Self::Estimate => "estimate",
            Self::Part(index) => PART_NAMES[index],
        }
    }
}

impl Survey {
    pub fn new(filter: &Filter) -> Self {
        let report = Report::empty(filter);
        let partial_answers = report.parts().map(|_| PartialAnswer::default()).collect();
        Self {
            filter: filter.clone(),
            state: State { report, is_classified: false, is_sampled: false }.into(),
            partial_answers,
        }
    }

    pub fn run(&self, game: &Game, options: &Options) -> Result<()> {
        let control = &RunControl::from(options);
        Question::equilibria(&self.filter).validate(game)?;
        let parts = (0..self.partial_answers.len()).map(Search::Part);
        let estimate = options.estimate.map(|_| Search::Estimate);
        let searches = Vec::from_iter(
            [Search::Structure, Search::Count].into_iter().chain(estimate).chain(parts),
        );
        let (all, limits) = ((0..searches.len()).collect(), (options.threads, options.time_limit));
        let options = Options { start: None, ..options.clone() };
        let task_set = SearchTasks { survey: self, game, options, searches };
        run_tasks(&task_set, all, footprint::min_solve_bytes(game), limits, control)?;
        let report = &self.lock().report;
        // Invalid input or a failed verification invalidates the other parts too.
        let is_fatal = |error: &&Error| {
            error.kind() != ErrorKind::Unsupported || report.status() == Status::Unknown
        };
        report.errors.values().find(is_fatal).cloned().map_or(Ok(()), Err)
    }

    /// The current result, including the partial answers of running searches.
    pub fn snapshot(&self, game: &Game) -> Result<Report> {
        let mut report = self.lock().report.clone();
        for (index, partial_answer) in self.partial_answers.iter().enumerate() {
            let part = report.part(index);
            if !part.answer.status.is_proved() {
                report.merge_answer(
                    index,
                    partial_answer.to_verified_answer(game, &part.question)?,
                )?;
            }
        }
        report.usw.propagate_bounds()?;
        report.esw.propagate_bounds()?;
        // A proof that there is no equilibrium also solves the parts that have failed.
        let statuses = PART_NAMES.into_iter().zip(report.parts().map(|part| part.answer.status));
        for (name, status) in
            Vec::from_iter(statuses.chain([(Search::Count.name(), report.count.status)]))
        {
            if status.is_proved() {
                report.errors.remove(name);
            }
        }
        Ok(report)
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct SearchTasks<'a> {
    survey: &'a Survey,
    game: &'a Game,
    options: Options,
    searches: Vec<Search>,
}

impl TaskSet for SearchTasks<'_> {
    fn is_solved(&self, search: usize) -> bool {
        let state = self.survey.lock();
        match self.searches[search] {
            search if state.report.errors.contains_key(search.name()) => true,
            Search::Structure => state.is_classified,
            Search::Count => state.report.count.status.is_proved(),
            Search::Estimate => state.is_sampled,
            Search::Part(index) => state.report.part(index).answer.status.is_proved(),
        }
    }

    fn run_task(&self, search: usize, control: &RunControl) -> Result<()> {
        let search = self.searches[search];
        match self.run_search(search, &control.with_own_errors()) {
            // `run_tasks` retries it with all the memory.
            Err(error) if control.memory.is_partial() && control.memory.has_denied() => {
                return Err(error);
            }
            Err(error) => _ = self.survey.lock().report.errors.insert(search.name(), error),
            Ok(()) => {}
        }
        Ok(())
    }
}

impl SearchTasks<'_> {
    fn run_search(&self, search: Search, control: &RunControl) -> Result<()> {
        let (Self { survey, game, .. }, mut options) = (self, self.options.clone());
        match search {
            Search::Structure => {
                let structure = classify(game.network(), &options.within(control));
                let mut state = survey.lock();
                state.is_classified = !control.should_terminate();
                if state.report.structure.as_ref().is_none_or(|old| structure.width <= old.width) {
                    state.report.structure = Some(structure);
                }
            }
            Search::Count | Search::Estimate => {
                let marginals = matches!(search, Search::Estimate);
                options.estimate = options.estimate.filter(|_| marginals);
                // The threads of a count bypass the scheduler.
                options.threads = if control.is_scheduled() { 1 } else { options.threads };
                // The sampler plans its work by the time limit, most of which goes to the other
                // searches.
                options.time_limit = options.time_limit.map(|all| all / SAMPLING_TIME_DIVISOR);
                let breakdown = Breakdown { marginals, ..Breakdown::default() };
                let count = count_with(game, &survey.filter, breakdown, &options.within(control))?;
                let mut state = survey.lock();
                state.is_sampled |= marginals && !control.should_terminate();
                state.report.merge_count(count);
            }
            Search::Part(index) => {
                let question = survey.lock().report.part(index).question.clone();
                log::info!("{question}");
                // Floating point cannot decide which profiles are exactly optimal.
                options.milp_solver.take_if(|_| question.among_optima);
                let answer = solve_and_publish(
                    game,
                    &question,
                    &options.within(control),
                    &survey.partial_answers[index],
                    None,
                )?;
                survey.lock().report.merge_answer(index, answer)?;
            }
        }
        Ok(())
    }
}
