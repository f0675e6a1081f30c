//! A call's keywords, as the library's types. The package has checked their names and types.

use crate::channel::{Channel, Event};
use crate::error::{Error, Result};
use bnpg::{Filter, Network, Number, Observer, Options, Progress, Question, Statistics};
use serde::Deserialize;
use std::path::PathBuf;
use std::time::Duration;

/// Players are given by position.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Request {
    problem: Option<String>,
    among: Option<Among>,
    worst: bool,

    nontrivial: bool,
    invest: Vec<usize>,
    abstain: Vec<usize>,
    force_invest: Vec<usize>,
    force_abstain: Vec<usize>,
    min_investors: Option<usize>,
    max_investors: Option<usize>,

    method: Option<String>,
    time_limit: Option<f64>,
    memory_limit: Option<u64>,
    threads: Option<usize>,
    presolve: Option<bool>,
    milp_solver: Option<String>,
    decomposition: Option<PathBuf>,
    disable: Vec<String>,
    stats: bool,
    start: Option<Vec<usize>>,
    progress: bool,
    estimate: bool,

    // Each of these belongs to one or two commands.
    pub investors: Option<Vec<usize>>,
    pub solver_output: Option<String>,
    pub count: bool,
    pub order: Vec<usize>,
    pub by_investors: bool,
    pub marginals: bool,
    pub seed: u64,
    pub approximate: bool,
    pub positions: Option<Vec<[f64; 2]>>,
    pub limit: Option<u64>,
    pub first: Option<usize>,
    pub last: Option<usize>,
    pub step: Option<usize>,
    pub reach: Option<usize>,
    pub costs: [String; 2],
    pub runs: usize,
    pub steps: Option<u64>,
    pub noise: Option<f64>,
    pub start_chance: Option<f64>,
    /// The shares and standard errors over `runs` runs, to be drawn.
    pub shares: Option<Vec<[f64; 2]>>,
    /// A threshold or an optimum.
    pub value: Option<String>,
    pub format: String,
    pub mps_sense: Option<String>,
    /// The record of an answer, or of a count with marginals, to be drawn.
    pub answer: Option<String>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Among {
    Psne,
    Usw,
}

impl Request {
    pub fn parse(json: &str) -> Result<Self> {
        Ok(serde_json::from_str(json)?)
    }

    pub fn filter(&self) -> Filter {
        let mut filter = Filter::default();
        filter.nontrivial = self.nontrivial;
        (filter.invest, filter.abstain) = (self.invest.clone(), self.abstain.clone());
        filter.force_invest.clone_from(&self.force_invest);
        filter.force_abstain.clone_from(&self.force_abstain);
        (filter.min_investors, filter.max_investors) = (self.min_investors, self.max_investors);
        filter
    }

    /// Without a problem, the question of the equilibria.
    pub fn question(&self) -> Result<Question> {
        let mut question = Question::new(self.problem.as_deref().unwrap_or("psne").parse()?);
        question.among_equilibria = self.among == Some(Among::Psne);
        question.among_optima = self.among == Some(Among::Usw);
        (question.worst, question.filter) = (self.worst, self.filter());
        Ok(question)
    }

    pub fn value(&self) -> Result<Option<Number>> {
        Ok(self.value.as_deref().map(str::parse).transpose()?)
    }

    pub fn memory_limit(&self) -> u64 {
        self.memory_limit.unwrap_or_else(bnpg::default_memory_limit)
    }

    pub fn options(&self, network: &Network, channel: &Channel) -> Result<Options> {
        let mut options = Options::default();
        options.method = self.method.as_deref().map_or(Ok(options.method), str::parse)?;
        let time_limit = self.time_limit.map(Duration::try_from_secs_f64).transpose();
        options.time_limit = time_limit.map_err(Error::input)?;
        options.memory_limit = self.memory_limit();
        options.threads = self.threads.unwrap_or(options.threads);
        options.presolve = self.presolve.unwrap_or(options.presolve);
        options.milp_solver = self.milp_solver.as_deref().map(str::parse).transpose()?;
        let order = |path| bnpg::read::elimination_order(path, network);
        options.elimination_order = self.decomposition.as_ref().map(order).transpose()?;
        self.disable.iter().try_for_each(|technique| options.disable(technique))?;
        options.statistics = self.stats.then(Statistics::default);
        options.start = self.start.as_deref().map(|investors| profile(investors, network));
        options.progress = self.progress.then(|| observer(channel.clone()));
        options.estimate = self.estimate.then_some(self.seed);
        options.interrupt = channel.interrupt.clone();
        Ok(options)
    }
}

pub fn profile(investors: &[usize], network: &Network) -> Vec<bool> {
    let mut profile = vec![false; network.players()];
    investors.iter().for_each(|&player| profile[player] = true);
    profile
}

fn observer(channel: Channel) -> Observer {
    Observer::new(move |Progress { question, value, bound, elapsed, .. }| {
        let [value, bound] = [value, bound].map(|number| number.as_ref().map(Number::to_string));
        let (question, seconds) = (question.to_string(), elapsed.as_secs_f64());
        channel.send(Event::Progress("progress", question, value, bound, seconds));
    })
}
