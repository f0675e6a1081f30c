//! Another solver's output, read back as a profile.

mod errors;
mod milp;
mod objective;
mod sat;

use crate::game::Game;
use crate::runtime::error::Result;

/// Reads what another solver wrote for an [`Export`](super::Export) of `game`, and says for each
/// player whether it invests.
///
/// It takes the output of SAT, MaxSAT and pseudo-Boolean solvers, and the solution files of CBC,
/// HiGHS, SCIP and Gurobi. It logs a warning if such a file states an objective that is not the
/// profile's, as happens when a model that must be maximised is minimised.
pub fn read_solution(text: &str, game: &Game) -> Result<Vec<bool>> {
    let Some(solution) = milp::Solution::parse(text)? else { return sat::profile(text, game) };
    let profile = solution.profile(game)?;
    if let Some(stated) = solution.stated_value() {
        objective::warn_on_mismatch(stated, game, &profile)?;
    }
    Ok(profile)
}
