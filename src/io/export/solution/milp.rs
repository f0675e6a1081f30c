//! The solution files of CBC, HiGHS, SCIP and Gurobi. They may leave out the columns that are 0.

use super::errors::{game_mismatch_error, infeasible_error, no_solution_error};
use crate::game::Game;
use crate::io::export::signature::Signature;
use crate::model::encode::cnf::Literal;
use crate::runtime::error::{Error, Result, quoted};

/// How far from 0 or 1 a value may lie; more than solvers allow themselves by default.
const INTEGRALITY_TOLERANCE: f64 = 1e-4;

/// The name and the value of each column.
type Values<'a> = Vec<(&'a str, &'a str)>;

pub(super) struct Solution<'a> {
    values: Values<'a>,
    objective: Option<f64>,
}

impl<'a> Solution<'a> {
    /// The content of `text`, if it starts as one of these files does.
    pub fn parse(text: &'a str) -> Result<Option<Self>> {
        let first = text.trim_start().lines().next().unwrap_or_default().trim_end();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| first.starts_with(prefix));
        let (values, labels): (_, &[&str]) = if first.contains(" - objective value") {
            (parse_cbc(text)?, &["objective value"])
        } else if starts(&["Model status"]) || first == "Columns" {
            (parse_highs(text)?, &["\nObjective value:", "\nObjective "])
        } else if starts(&["solution status:", "objective value:", "no solution available"]) {
            (parse_scip(text)?, &["objective value:"])
        } else if starts(&["# Solution for model", "# Objective value"]) {
            (
                parse_pairs(text.lines().filter(|line| !line.starts_with('#'))),
                &["# Objective value ="],
            )
        } else {
            return Ok(None);
        };
        let after =
            |label: &&str| text.split_once(label)?.1.split_whitespace().next()?.parse().ok();
        Ok(Some(Self { values, objective: labels.iter().find_map(after) }))
    }

    fn signature(&self) -> Option<&str> {
        self.values
            .iter()
            .map(|column| column.0)
            .find(|name| name.starts_with(Signature::COLUMN_PREFIX))
    }

    /// The value that the solver states for its profile, if it solved an LP or MPS file.
    pub fn stated_value(&self) -> Option<f64> {
        let is_negated = self.signature()?.ends_with(Signature::NEGATED_SUFFIX);
        self.objective.map(|objective| if is_negated { -objective } else { objective })
    }

    pub fn profile(&self, game: &Game) -> Result<Vec<bool>> {
        let numbered = self.values.iter().filter_map(|&(name, value)| {
            Some((name.strip_prefix('x')?.parse::<Literal>().ok()?, value))
        });
        let expected = Signature::from_game(game);
        let is_linear = match self.signature() {
            Some(name) if name.trim_end_matches(Signature::NEGATED_SUFFIX) == expected.column() => {
                true
            }
            Some(_) => return Err(game_mismatch_error()),
            None => false,
        };
        let mut ones = Vec::new();
        for (number, value) in numbered {
            let is_player = (1..=game.players() as i64).contains(&number.into());
            if number < 1 || is_linear && !is_player {
                return Err(game_mismatch_error());
            }
            if is_near(value, 1.0) {
                ones.push(number);
            } else if is_player && !is_near(value, 0.0) {
                return Err(Error::input(format!(
                    "x{number}, for player {}, is {} and not 0 or 1; solve the integer program, \
                     not its relaxation",
                    quoted(game.network().id(number as usize - 1)),
                    quoted(value)
                )));
            }
        }
        ones.sort_unstable();
        // The signature comes last, so it also shows that the file is complete. In OPB it is in bits.
        if !is_linear && !expected.is_suffix_of(&ones, game.players()) {
            return Err(Error::input(
                "it lacks the checksum that marks an exported model of this game; give the whole \
                 solution file of such a model",
            ));
        }
        Ok((1..=game.players()).map(|x| ones.binary_search(&(x as Literal)).is_ok()).collect())
    }
}

fn is_near(value: &str, integer: f64) -> bool {
    value.parse().is_ok_and(|x: f64| (x - integer).abs() < INTEGRALITY_TOLERANCE)
}

/// The first two words of each line.
fn parse_pairs<'a>(lines: impl Iterator<Item = &'a str>) -> Values<'a> {
    lines
        .map(str::split_whitespace)
        .filter_map(|mut words| words.next().zip(words.next()))
        .collect()
}

/// Perhaps a status line, then the objective, then `name value (obj:cost)` for each column.
fn parse_scip(text: &str) -> Result<Values<'_>> {
    let status = text.trim_start().lines().next().unwrap_or_default();
    reject_infeasible(status)?;
    let (_, solution) = text.split_once("objective value:").ok_or_else(no_solution_error)?;
    Ok(parse_pairs(solution.lines().skip(1)))
}

/// A status line, then `[**] index name value cost` for each column.
fn parse_cbc(text: &str) -> Result<Values<'_>> {
    let mut lines = text.trim_start().lines();
    let status = lines.next().unwrap_or_default();
    reject_infeasible(status)?;
    if status.contains("no integer solution") {
        return Err(no_solution_error());
    }
    let words = lines.map(|line| line.trim_start_matches([' ', '*']).split_whitespace());
    Ok(words.filter_map(|mut words| words.nth(1).zip(words.next())).collect())
}

/// The raw and sparse styles have `name value` lines; the pretty style has a table.
fn parse_highs(text: &str) -> Result<Values<'_>> {
    let after = |heading: &str| text.split_once(heading).map_or("", |(_, rest)| rest);
    let line_after = |heading| after(heading).trim_start_matches(':').trim_start().lines().next();
    reject_infeasible(line_after("Model status").unwrap_or_default())?;
    let lines = after("Columns").lines().skip(1).map(str::split_whitespace);
    match line_after("# Primal solution values").map(str::trim) {
        Some("Feasible") => {
            let pairs = lines.map_while(|mut words| words.next().zip(words.next()));
            Ok(pairs.take_while(|&(name, _)| name != "#").collect())
        }
        Some(_) => Err(no_solution_error()),
        None => {
            // Index, lower bound and upper bound are the numbers before the value.
            let columns = lines.skip(1).map_while(|words| {
                let value = words.clone().filter(|word| word.parse::<f64>().is_ok()).nth(3);
                words.last().zip(value)
            });
            Some(columns.collect::<Values>())
                .filter(|all| !all.is_empty())
                .ok_or_else(no_solution_error)
        }
    }
}

fn reject_infeasible(status: &str) -> Result<()> {
    match status.to_ascii_lowercase().contains("infeasible") {
        true => Err(infeasible_error("infeasible")),
        false => Ok(()),
    }
}
