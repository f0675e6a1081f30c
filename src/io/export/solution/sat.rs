//! The output of SAT, MaxSAT and pseudo-Boolean solvers: their competitions' `s`, `o` and `v`
//! lines, or MiniSat's result file.

use super::errors::{game_mismatch_error, infeasible_error, no_solution_error};
use crate::game::Game;
use crate::io::export::signature::Signature;
use crate::model::encode::cnf::Literal;
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::sort::SortByKeys;

pub(super) fn profile(text: &str, game: &Game) -> Result<Vec<bool>> {
    let mut literals = match parse_bits(text) {
        Some(bits) if bits.matches(&bits[bits.len() - Signature::BITS..]).count() > 1 => {
            return Err(multiple_models_error());
        }
        Some(bits) => {
            bits.bytes().zip(1..).map(|(bit, v)| if bit == b'1' { v } else { -v }).collect()
        }
        None => parse_literals(text)?,
    };
    literals.sort_by_keys(|literal| literal.unsigned_abs());
    literals.dedup();
    let variable = |literal: &Literal| literal.unsigned_abs() as usize;
    if let Some(pair) = literals.windows(2).find(|pair| variable(&pair[0]) == variable(&pair[1])) {
        let both = variable(&pair[0]);
        return Err(Error::input(format!(
            "variable {both} is both true and false; give one model"
        )));
    }
    let (players, last) = (game.players(), literals.last().map_or(0, variable));
    // A model cut down to exactly the players has lost its checksum, but is unambiguous.
    let is_bare = last == players && literals.len() == players;
    let signed = last.checked_sub(Signature::BITS).filter(|&before| before >= players);
    let signature =
        signed.map(|before| Signature::from_game(game).literals(before).collect::<Vec<_>>());
    if !is_bare && !signature.is_some_and(|signature| literals.ends_with(&signature)) {
        return Err(game_mismatch_error());
    }
    let mut profile = vec![false; players];
    for literal in literals.iter().take_while(|literal| variable(literal) <= players) {
        profile[variable(literal) - 1] = *literal > 0;
    }
    Ok(profile)
}

/// A MaxSAT solver's model, which is a bit for each variable and may be split over `v` lines.
fn parse_bits(text: &str) -> Option<String> {
    let lines = text.lines().map(str::trim);
    let lines = lines
        .filter_map(|line| line.strip_prefix('v').or(line.starts_with(['0', '1']).then_some(line)));
    let bits = String::from_iter(lines.flat_map(str::split_whitespace));
    (bits.len() >= Signature::BITS && bits.bytes().all(|bit| matches!(bit, b'0' | b'1')))
        .then_some(bits)
}

/// The literals of the one model in `text`, without the closing 0.
fn parse_literals(text: &str) -> Result<Vec<Literal>> {
    let (mut literals, mut is_satisfiable) = (Vec::new(), false);
    // Only SAT solvers close a model with 0. Without it, the checksum shows that a model is complete.
    let mut needs_zero = true;
    // A solver that is stopped may print the best model so far.
    let has_model = text.lines().any(|line| line.trim_start().starts_with("v "));
    for (line, number) in text.lines().map(str::trim).zip(1..) {
        let values = match line.strip_prefix("s ").unwrap_or(line).trim() {
            "UNSATISFIABLE" | "UNSAT" => return Err(infeasible_error("UNSAT")),
            "UNKNOWN" | "INDET" | "INDETERMINATE" | "c UNKNOWN" if !has_model => {
                return Err(no_solution_error());
            }
            "SATISFIABLE" | "SAT" => {
                is_satisfiable = true;
                continue;
            }
            verdict if matches!(verdict, "OPTIMUM FOUND" | "UNKNOWN") || line.starts_with("o ") => {
                (is_satisfiable, needs_zero) = (true, false);
                continue;
            }
            _ if line.starts_with('c') => continue,
            _ => line.strip_prefix('v').unwrap_or(line),
        };
        for word in values.split_whitespace() {
            needs_zero &= !word.contains('x');
            let literal = word
                .replacen('x', "", 1)
                .replacen('~', "-", 1)
                .parse()
                .ok()
                .filter(|&literal| literal != Literal::MIN);
            literals.push(literal.ok_or_else(|| match is_satisfiable {
                true => Error::input(format!("line {number}: {} is not a literal", quoted(word))),
                false => unknown_format_error(),
            })?);
        }
    }
    if !needs_zero && literals.last().is_some_and(|&last| last != 0) {
        literals.push(0);
    }
    match literals.pop() {
        Some(0) if !literals.contains(&0) => Ok(literals),
        Some(0) => Err(multiple_models_error()),
        Some(_) => Err(Error::input("the model lacks its closing 0; give the whole output")),
        None if is_satisfiable => Err(Error::input("it lists no model; have the solver print one")),
        None => Err(unknown_format_error()),
    }
}

fn multiple_models_error() -> Error {
    Error::input("it holds several models; give one")
}

fn unknown_format_error() -> Error {
    Error::input(
        "this is not a solution; give the output of a SAT, MaxSAT or pseudo-Boolean solver, \
         MiniSat's result file, or the solution file of CBC, HiGHS, SCIP or Gurobi",
    )
}
