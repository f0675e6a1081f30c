//! The commands on a game. Each result is the command line's JSON record, with extra fields.

use crate::buffer::collect_text;
use crate::channel::{Channel, Event, JobOutput};
use crate::error::{Error, Result};
use crate::frontier::FrontierRecord;
use crate::game::{Game, Network};
use crate::job::Job;
use crate::keywords::spell_keywords;
use crate::request::{Request, profile};
use crate::writers::write_to_string;
use bnpg::dynamics::Process;
use bnpg::frontier::Budgets;
use bnpg::sweep::Costs;
use bnpg::{Breakdown, Number, Options, Status, Usage, evidence, json};
use pyo3::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Instant;

/// Starts `command` on `game`.
#[pyfunction]
pub fn ask(game: &Game, command: String, request: &str) -> Result<Job> {
    let (game, request) = (game.0.clone(), Request::parse(request)?);
    Job::start(move |channel| {
        let call = Call::new(&request, game.network(), channel)?;
        match &*command {
            "solve" => call.solve(&game),
            "count" => call.count(&game),
            "list" => {
                call.stream(|visit| bnpg::list(&game, &request.filter(), &call.options, visit))
            }
            "sample" => call.stream(|visit| {
                let sample =
                    if request.approximate { bnpg::sample_approximately } else { bnpg::sample };
                sample(&game, &request.filter(), request.seed, &call.options, visit)
            }),
            "report" => call.report(&game),
            "frontier" => call.frontier(&game),
            "target" => call.target(&game),
            "sweep" => call.sweep(&game),
            "dynamics" => call.dynamics(&game),
            "compare" => call.compare(&game),
            "check" => call.check(&game),
            "explain" => call.explain(&game),
            "classify" => call.classify(game.network(), Some(&game)),
            _ => Err(Error::input(format!("there is no command {command:?}"))),
        }
    })
}

/// Starts a job for the structure of a network that has no payoffs.
#[pyfunction]
pub fn classify(network: &Network, request: &str) -> Result<Job> {
    let (network, request) = (network.0.clone(), Request::parse(request)?);
    Job::start(move |channel| Call::new(&request, &network, channel)?.classify(&network, None))
}

/// Starts to refute the profiles that beat the request's value or, without one, the equilibria.
#[pyfunction]
pub fn prove(game: &Game, request: &str, cnf: PathBuf, drat: PathBuf) -> Result<Job> {
    let (game, request) = (game.0.clone(), Request::parse(request)?);
    let (mut cnf, mut drat) =
        (BufWriter::new(File::create(cnf)?), BufWriter::new(File::create(drat)?));
    Job::start(move |channel| {
        let (options, question) = (request.options(game.network(), channel)?, request.question()?);
        let status = match request.value()? {
            Some(value) => {
                evidence::proof_of_optimum(&game, &question, &value, &options, &mut cnf, &mut drat)
            }
            None => evidence::proof(&game, &question.filter, &options, &mut cnf, &mut drat),
        }?;
        cnf.flush().and(drat.flush())?;
        Ok(JobOutput::new(status.to_string()))
    })
}

struct Call<'a> {
    request: &'a Request,
    channel: &'a Channel,
    options: Options,
    started: Instant,
}

#[derive(Serialize)]
struct Reply<R> {
    #[serde(flatten)]
    record: R,
    #[serde(flatten)]
    extra_fields: Value,
    seconds: f64,
    stats: Option<Vec<(&'static str, u64, u64, f64)>>,
}

type Visitor<'a> = &'a mut dyn FnMut(&[bool]) -> ControlFlow<()>;

impl<'a> Call<'a> {
    fn new(request: &'a Request, network: &bnpg::Network, channel: &'a Channel) -> Result<Self> {
        Ok(Self {
            request,
            channel,
            options: request.options(network, channel)?,
            started: Instant::now(),
        })
    }

    fn reply(&self, record: impl Serialize, extra_fields: Value) -> Result<JobOutput> {
        let seconds = self.started.elapsed().as_secs_f64();
        let row =
            |usage: &Usage| (usage.name, usage.runs, usage.successes, usage.time.as_secs_f64());
        let stats = self
            .options
            .statistics
            .as_ref()
            .map(|statistics| statistics.usage().iter().map(row).collect());
        let reply = Reply { record, extra_fields, seconds, stats };
        collect_text(self.options.memory_limit, |w| Ok(serde_json::to_writer(w, &reply)?))
            .map(JobOutput::new)
    }

    fn solve(&self, game: &bnpg::Game) -> Result<JobOutput> {
        let question = self.request.question()?;
        let answer = bnpg::solve(game, &question, &self.options)?;
        self.reply(json::answer(game.network(), &question, &answer), json!({}))
    }

    fn count(&self, game: &bnpg::Game) -> Result<JobOutput> {
        let mut breakdown = Breakdown::default();
        breakdown.by_investors = self.request.by_investors;
        breakdown.marginals = self.request.marginals;
        let count = bnpg::count_with(game, &self.request.filter(), breakdown, &self.options)?;
        self.reply(json::count(game.network(), &count), json!({}))
    }

    /// Sends each profile that `enumerate` visits, up to the request's limit.
    fn stream(&self, enumerate: impl FnOnce(Visitor) -> bnpg::Result<Status>) -> Result<JobOutput> {
        let mut sent_count = 0;
        let status = enumerate(&mut |profile| {
            let investors = (0..profile.len()).filter(|&player| profile[player]).collect();
            sent_count += 1;
            match self.channel.send(Event::Profile("profile", investors)) {
                true if Some(sent_count) != self.request.limit => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            }
        })?;
        Ok(JobOutput::new(status.to_string()))
    }

    fn report(&self, game: &bnpg::Game) -> Result<JobOutput> {
        let mut report = bnpg::report(game, &self.request.filter(), &self.options)?;
        report.spell_options(&spell_keywords);
        self.reply(json::report(game.network(), &report), json!({}))
    }

    fn frontier(&self, game: &bnpg::Game) -> Result<JobOutput> {
        let (request, mut budgets) = (self.request, Budgets::default());
        (budgets.from, budgets.to) = (request.first, request.last);
        budgets.step = request.step.unwrap_or(budgets.step);
        let frontier = bnpg::frontier(game, &request.question()?, &budgets, &self.options)?;
        let svg = write_to_string(|w| frontier.svg(w))?;
        self.reply(FrontierRecord::new(&frontier), json!({ "svg": svg }))
    }

    fn target(&self, game: &bnpg::Game) -> Result<JobOutput> {
        let target = bnpg::target(game, self.request.reach, &self.request.filter(), &self.options)?;
        self.reply(json::target(game.network(), &target), json!({}))
    }

    fn sweep(&self, game: &bnpg::Game) -> Result<JobOutput> {
        let [from, to] = &self.request.costs;
        let mut costs = Costs::new(from.parse()?, to.parse()?);
        costs.counts = self.request.count;
        let sweep = bnpg::sweep(game, &costs, &self.request.filter(), &self.options)?;
        self.reply(json::sweep(&sweep), json!({ "svg": write_to_string(|w| sweep.svg(w))? }))
    }

    fn dynamics(&self, game: &bnpg::Game) -> Result<JobOutput> {
        let (request, mut process) = (self.request, Process::default());
        (process.runs, process.seed, process.steps) = (request.runs, request.seed, request.steps);
        (process.noise, process.start_chance) = (request.noise, request.start_chance);
        let dynamics = bnpg::dynamics(game, &process, &request.filter(), &self.options)?;
        self.reply(json::dynamics(game.network(), &dynamics), json!({}))
    }

    fn compare(&self, game: &bnpg::Game) -> Result<JobOutput> {
        let mut comparison = match self.request.count {
            true => bnpg::compare_counts(game, &self.request.filter(), &self.options),
            false => bnpg::compare(game, &self.request.question()?, &self.options),
        }?;
        comparison.spell_options(&spell_keywords);
        self.reply(json::comparison(&comparison), json!({}))
    }

    fn check(&self, game: &bnpg::Game) -> Result<JobOutput> {
        let (filter, listed) = (self.request.filter(), self.request.investors.as_deref());
        let profile = match &self.request.solver_output {
            Some(output) => bnpg::export::read_solution(output, game)?,
            None => profile(
                &[listed.unwrap_or_default(), &filter.force_invest].concat(),
                game.network(),
            ),
        };
        let assessment = bnpg::check_with(game, &profile, &filter)?;
        let payoffs: Vec<_> = assessment.payoffs.iter().map(Number::to_string).collect();
        let record = json::assessment(game.network(), &profile, &assessment);
        self.reply(record, json!({ "payoffs": payoffs }))
    }

    fn explain(&self, game: &bnpg::Game) -> Result<JobOutput> {
        let found = evidence::explain(game, &self.request.filter(), &self.options)?;
        let ids: Vec<_> = found.players.iter().map(|&player| game.network().id(player)).collect();
        let record = json!({ "status": found.status.name(), "minimal": found.minimal });
        self.reply(record, json!({ "players": ids }))
    }

    fn classify(&self, network: &bnpg::Network, game: Option<&bnpg::Game>) -> Result<JobOutput> {
        let structure = bnpg::classify(network, &self.options);
        let mut options = self.options.clone();
        options.time_limit =
            options.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()));
        let plans = match game {
            Some(game) => bnpg::plan(game, &options)?,
            None => bnpg::plan_for_network(network, &options)?,
        };
        let order: Vec<_> = structure.order.players().collect();
        self.reply(json::classification(network, &structure, &plans), json!({ "order": order }))
    }
}
