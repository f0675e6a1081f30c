//! Lower bounds on a subsidy, for a run that is stopped before its proof.
//!
//! The exact method multiplies lost welfare by so large a penalty that any gap leaves its bound at 0.
//! But for every penalty `μ >= 0`, and the welfare `W` of any profile, each welfare optimum needs at
//! least `min(subsidy - μ * welfare) + μ * W`. So small penalties give bounds too, even before the
//! optimum is proved.

use super::solve_directly;
use super::tuning::subsidy_bound as tuning;
use crate::engine::search::Incumbent;
use crate::game::Number;
use crate::game::question::{Answer, Method, Question};
use crate::model::factors::{AnyModel, Penalty, ScaledModel, Score};
use crate::runtime::error::Result;
use crate::runtime::{Interrupt, Priority, RunControl, ScheduledTask, Technique, run_scheduled};
use crate::solve::run::Run;
use std::sync::OnceLock;

/// A lower bound on `subsidy - penalty * welfare` over all profiles.
struct PenalisedBound {
    penalty: Number,
    bound: Number,
}

impl PenalisedBound {
    /// A lower bound on the subsidy of each profile with at least this `welfare`.
    fn for_welfare(&self, welfare: &Number) -> Number {
        &self.bound + &(&self.penalty * welfare)
    }
}

/// Calls `solve` for the subsidy among the welfare optima. If that takes long, concurrent searches
/// with small penalties give the answer a bound.
pub(super) fn solve_with_bounds(
    run: &Run,
    question: &Question,
    solve: &(dyn Fn(&Run) -> Result<Answer> + Sync),
) -> Result<Answer> {
    let is_exact_auto = run.options.method == Method::Auto && run.options.milp_solver.is_none();
    // The bound of one case says nothing about the optima of the whole game.
    if !is_exact_auto || run.case.is_some() || !run.allows(Technique::SubsidyBound) {
        return solve(run);
    }
    let (solved, has_ended, mut bounds) = (OnceLock::new(), Interrupt::default(), Vec::new());
    let exact = ScheduledTask::new(Priority::NORMAL, |_, control: &RunControl| {
        _ = solved.set(solve(&run.with_control(control.clone())));
        has_ended.raise();
    });
    let bounding = ScheduledTask::new(tuning::PRIORITY, |_, control: &RunControl| {
        let control =
            control.with_memory_share(control.memory.available() / tuning::MEMORY_DIVISOR);
        let run = &run.with_control(control.with_interrupt(&has_ended).with_own_errors());
        bounds.extend(
            tuning::PENALTIES.iter().map_while(|&penalty| compute_bound(run, question, penalty)),
        );
    });
    run_scheduled(vec![exact, bounding], run.threads, &run.control);
    let mut answer = solved.into_inner().unwrap_or_else(|| Ok(Answer::unknown()))?;
    let welfare = match (&answer.usw, &answer.candidate) {
        _ if answer.status.is_proved() => return Ok(answer),
        (Some(welfare), _) => welfare.clone(),
        (None, Some(candidate)) => candidate.usw.clone(),
        (None, None) => return Ok(answer),
    };
    let bounds = bounds.iter().map(|known| known.for_welfare(&welfare));
    let bound = bounds.max().filter(|bound| *bound > 0.into());
    run.control.techniques.record_success(Technique::SubsidyBound, bound.iter().len());
    answer.merge(Answer { bound, ..Answer::unknown() }, question)?;
    Ok(answer)
}

/// `None` if a limit is reached before the model is built.
fn compute_bound(run: &Run, question: &Question, penalty: u32) -> Option<PenalisedBound> {
    run.control.check().ok()?;
    let (_timer, renumbering) =
        (run.control.techniques.start_timer(Technique::SubsidyBound), run.renumbering());
    let (question, penalty) = (&renumbering.map_question(question), Penalty::Multiple(penalty));
    let (model, penalty) =
        AnyModel::penalised(&renumbering.game, question, penalty, None, &run.control).ok()?;
    let bound = match model {
        AnyModel::I64(scaled) => search_briefly(run, scaled),
        AnyModel::I128(scaled) => search_briefly(run, scaled),
        AnyModel::Big(scaled) => search_briefly(run, scaled),
    };
    Some(PenalisedBound { penalty, bound: bound? })
}

fn search_briefly<S: Score>(
    run: &Run,
    ScaledModel { model, objective_scale }: ScaledModel<S>,
) -> Option<Number> {
    let _reservation = run.control.memory.reserve(model.bytes()).ok()?;
    let ticks = tuning::TICKS + tuning::TICKS_PER_ARC * model.arcs() as f64;
    let incumbent = &Incumbent::new(&model);
    solve_directly(&run.with_tick_limit(ticks), incumbent).ok()?;
    Some(incumbent.dual_bound())
        .filter(|bound| !bound.is_forbidden())
        .map(|bound| objective_scale.value(&bound))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::generate::{Payoffs, Shape};
    use crate::{Options, Problem, solve};

    #[test]
    fn each_penalty_bounds_the_subsidy_at_any_stopping_point() {
        let question = &Question { among_optima: true, ..Question::new(Problem::Subsidy) };
        let mut positive_count = 0;
        for seed in 0..6 {
            let network = Shape::BarabasiAlbert { players: 10, attach: 2 }.network(seed).unwrap();
            let game = &Payoffs::Rugged.game(network, seed).unwrap();
            let exact =
                solve(game, question, &Options { method: Method::Brute, ..Options::default() })
                    .unwrap();
            let (subsidy, welfare) = (exact.value.unwrap(), exact.usw.unwrap());
            for (penalty, check_count) in tuning::PENALTIES.into_iter().flat_map(|penalty| {
                (0..40).chain([i64::MAX]).map(move |check_count| (penalty, check_count))
            }) {
                let options = &Options::default().within(&RunControl::after_checks(check_count));
                if let Some(known) =
                    compute_bound(&Run::new(game, options).unwrap(), question, penalty)
                {
                    let bound = known.for_welfare(&welfare);
                    assert!(bound <= subsidy, "{bound} for {subsidy} with the penalty {penalty}");
                    positive_count += usize::from(bound > 0.into());
                }
            }
        }
        assert!(positive_count > 20, "{positive_count}");
    }
}
