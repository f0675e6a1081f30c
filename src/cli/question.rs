//! The options that define the question and its limits.

use super::{ids, signal};
use crate::game::Network;
use crate::game::question::{Filter, Options, Problem, Question};
use crate::runtime::error::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::num::NonZero;
use std::time::Duration;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Question")]
pub(super) struct ForcedArgs {
    /// These players are stubborn: they invest, and need not best-respond
    #[arg(long, value_name = "IDS", allow_negative_numbers = true)]
    force_invest: Vec<String>,
    /// These players are stubborn: they abstain, and need not best-respond
    #[arg(long, value_name = "IDS", allow_negative_numbers = true)]
    force_abstain: Vec<String>,
}

impl ForcedArgs {
    pub fn filter(&self, network: &Network) -> Result<Filter> {
        Ok(Filter {
            force_invest: ids::find_players("--force-invest", &self.force_invest, network)?,
            force_abstain: ids::find_players("--force-abstain", &self.force_abstain, network)?,
            ..Filter::default()
        })
    }
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Question")]
pub(super) struct FilterArgs {
    /// Keep only profiles in which somebody invests and somebody does not
    #[arg(long)]
    nontrivial: bool,
    /// Keep only profiles in which these players invest; in an equilibrium they must best-respond
    #[arg(long, value_name = "IDS", allow_negative_numbers = true)]
    invest: Vec<String>,
    /// Keep only profiles in which these players abstain; in an equilibrium they must best-respond
    #[arg(long, value_name = "IDS", allow_negative_numbers = true)]
    abstain: Vec<String>,
    /// Keep only profiles with at least this many investors
    #[arg(long, value_name = "K", value_parser = parse_player_count, allow_negative_numbers = true)]
    min_investors: Option<usize>,
    /// Keep only profiles with at most this many investors: a budget
    #[arg(long, value_name = "K", value_parser = parse_player_count, allow_negative_numbers = true)]
    max_investors: Option<usize>,
    #[command(flatten)]
    forced: ForcedArgs,
}

impl FilterArgs {
    pub fn filter(&self, network: &Network) -> Result<Filter> {
        Ok(Filter {
            nontrivial: self.nontrivial,
            invest: ids::find_players("--invest", &self.invest, network)?,
            abstain: ids::find_players("--abstain", &self.abstain, network)?,
            min_investors: self.min_investors,
            max_investors: self.max_investors,
            ..self.forced.filter(network)?
        })
    }
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Question")]
pub(super) struct QuestionArgs {
    /// An equilibrium, the greatest sum of payoffs, the greatest least payoff, the least regret, the
    /// least subsidy that makes a profile an equilibrium, or the most investors in an equilibrium
    #[arg(long, value_parser = enum_parser(Problem::ALL, Problem::name))]
    pub problem: Problem,
    #[command(flatten)]
    scope: ScopeArgs,
}

impl QuestionArgs {
    pub fn question(&self, network: &Network) -> Result<Question> {
        self.scope.question(self.problem, network)
    }

    /// The question as far as it is known before any game is read.
    pub fn unfiltered(&self) -> Question {
        self.scope.unfiltered(self.problem)
    }
}

// All of a question but its problem.
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Question")]
pub(super) struct ScopeArgs {
    /// Compare only equilibria (psne), for a welfare or the investors; or only welfare optima (usw), for a subsidy
    #[arg(long, value_name = "PROFILES", value_parser = ["psne", "usw"])]
    among: Option<String>,
    /// Seek the equilibrium of least welfare, or with the fewest investors; needs --among psne
    #[arg(long)]
    worst: bool,
    #[command(flatten)]
    filter: FilterArgs,
}

impl ScopeArgs {
    pub fn question(&self, problem: Problem, network: &Network) -> Result<Question> {
        Ok(Question { filter: self.filter.filter(network)?, ..self.unfiltered(problem) })
    }

    pub fn unfiltered(&self, problem: Problem) -> Question {
        let [among_equilibria, among_optima] =
            ["psne", "usw"].map(|name| self.among.as_deref() == Some(name));
        Question { among_equilibria, among_optima, worst: self.worst, ..Question::new(problem) }
    }
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitArgs {
    /// Stop after this long, reading included, with the best answer so far
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_hyphen_values = true)]
    time_limit: Option<Duration>,
    /// The most threads to use; only with 1 and no time limit is the profile repeatable [default: all cores]
    #[arg(long, value_name = "N", value_parser = parse_thread_count, allow_hyphen_values = true)]
    threads: Option<usize>,
}

impl LimitArgs {
    /// After this call, the first Ctrl-C raises the options' interrupt instead of exiting.
    pub fn options(&self, memory_limit: u64) -> Options {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        Options {
            time_limit: self.time_limit,
            memory_limit,
            threads: self.threads.unwrap_or_else(cores),
            interrupt: signal::interrupt(),
            ..Options::default()
        }
    }
}

#[derive(Clone, Debug, clap::Args)]
pub(super) struct MemoryArgs {
    /// The most memory for the game and all work on it, as 512M or 2G; a bare number is in MiB
    /// [default: 2G, or half of the process's cap if that is less]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, allow_hyphen_values = true, help_heading = "Limits")]
    memory_limit: Option<u64>,
}

impl MemoryArgs {
    pub fn limit(&self) -> u64 {
        self.memory_limit.unwrap_or_else(crate::default_memory_limit)
    }
}

/// Parses one of `values` by its name, and offers the names to help and completions.
pub(super) fn enum_parser<T: Copy + Send + Sync + 'static>(
    values: impl IntoIterator<Item = T>,
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let values: Vec<T> = values.into_iter().collect();
    PossibleValuesParser::new(values.iter().map(|&value| name(value))).try_map(move |typed| {
        values.iter().copied().find(|&value| name(value) == typed).ok_or("no such name")
    })
}

pub(super) fn parse_player_count(text: &str) -> std::result::Result<usize, &'static str> {
    text.trim().parse().map_err(|_| "give a whole number of players from 0 up, such as 20")
}

fn parse_seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    match text.trim().parse::<f64>() {
        Ok(seconds) if seconds > 1e9 => Err("that is over 30 years; for no limit, leave it out"),
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::from_secs_f64(seconds.abs())),
        _ => Err("give a number of seconds that is not negative, such as 60 or 0.5"),
    }
}

fn parse_size(text: &str) -> std::result::Result<u64, &'static str> {
    const HINT: &str = "give a size from 1K to 1024T, such as 512M or 2G; a bare number is in MiB";
    let text = text.trim().to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit {
        "K" | "KB" | "KIB" => 1,
        "" | "M" | "MB" | "MIB" => 2,
        "G" | "GB" | "GIB" => 3,
        "T" | "TB" | "TIB" => 4,
        _ => return Err(HINT),
    };
    let bytes = (number.trim().parse::<f64>().map_err(|_| HINT)? * 1024f64.powi(power)) as u64;
    if (1 << 10..=1 << 50).contains(&bytes) { Ok(bytes) } else { Err(HINT) }
}

fn parse_thread_count(text: &str) -> std::result::Result<usize, &'static str> {
    let threads = text.trim().parse().ok().filter(|threads| (1..=4096).contains(threads));
    threads.ok_or("give a whole number from 1 to 4096, or leave it out to use every core")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_binary_and_a_bare_number_is_in_mebibytes() {
        for (text, size) in [("512", 512 << 20), ("64k", 64 << 10), ("1.5 GiB", 3 << 29)] {
            assert_eq!(parse_size(text), Ok(size));
        }
    }
}
