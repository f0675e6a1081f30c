//! Runs several engines on one model, time-sliced, with a shared incumbent.
//!
//! The best engine for a model cannot be predicted. A wrong choice can cost hours, whereas a
//! portfolio costs a small factor (Huberman, Lukose and Hogg, "An economics approach to hard
//! computational problems", 1997).

use super::{Context, Engine, Incumbent};
use crate::model::factors::{ModelFeatures, Score};
use crate::runtime::{Interrupt, RunControl, ScheduledTask, run_scheduled};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Runs the `engines` that select a priority for the model, until `incumbent` is proved or all
/// exact engines have returned.
pub(crate) fn run_portfolio<S: Score>(
    engines: &[&dyn Engine<S>],
    incumbent: &Incumbent<S>,
    cx: &Context,
) {
    let (model, features) = (incumbent.model, &ModelFeatures::from_model(incumbent.model));
    let selected: Vec<_> = engines
        .iter()
        .filter_map(|&engine| Some((engine, engine.select_priority(model, features, cx)?)))
        .collect();
    let running_exact_count =
        &AtomicUsize::new(selected.iter().filter(|(engine, _)| engine.is_exact()).count());
    if running_exact_count.load(Relaxed) == 0 || incumbent.is_proved() {
        return;
    }
    let finish = &Interrupt::default();
    let tasks = selected.into_iter().map(|(engine, priority)| {
        ScheduledTask::new(priority, move |threads, control: &RunControl| {
            let cx = &cx.with_control(control.clone()).with_threads(threads);
            // The incumbent is valid however the engine ends.
            _ = control.check().and_then(|()| engine.run(incumbent, cx));
            let is_last = engine.is_exact() && running_exact_count.fetch_sub(1, Relaxed) == 1;
            if is_last || incumbent.is_proved() {
                finish.raise();
            }
        })
    });
    run_scheduled(
        tasks.collect(),
        cx.threads,
        &incumbent.until_proved(&cx.control).with_interrupt(finish),
    );
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::factors::Model;
    use crate::runtime::{Priority, Stopped};
    use crate::testing::pigeonhole;

    enum FakeEngine {
        EndlessExact,
        EndlessHeuristic,
        Proves,
        RunsOutOfMemory,
        Unsuited,
    }

    impl Engine<i64> for FakeEngine {
        fn select_priority(
            &self,
            _: &Model<i64>,
            _: &ModelFeatures,
            _: &Context,
        ) -> Option<Priority> {
            match self {
                Self::Unsuited => None,
                Self::Proves | Self::RunsOutOfMemory => Some(Priority::NORMAL.with_delay(1e8)),
                _ => Some(Priority::NORMAL),
            }
        }

        fn run(&self, incumbent: &Incumbent<i64>, cx: &Context) -> Result<(), Stopped> {
            match self {
                Self::EndlessExact | Self::EndlessHeuristic => {
                    (0..).try_for_each(|_| cx.control.add_ticks(100_000))?
                }
                Self::Proves => incumbent.mark_solved(),
                Self::RunsOutOfMemory => return Err(Stopped::OutOfMemory),
                Self::Unsuited => panic!("an engine without a priority must not run"),
            }
            Ok(())
        }

        fn is_exact(&self) -> bool {
            !matches!(self, Self::EndlessHeuristic)
        }
    }

    fn is_proved_by(engines: &[&dyn Engine<i64>], threads: usize) -> bool {
        // The tick limit only keeps a failure of this test from hanging.
        let (model, control) = (&pigeonhole(2), &RunControl::default().with_tick_limit(1e14));
        let (incumbent, cx) = (&Incumbent::new(model), &Context::from_control(control, threads));
        run_portfolio(engines, incumbent, cx);
        assert!(!control.should_terminate(), "the portfolio ran until the tick limit");
        incumbent.is_proved()
    }

    #[test]
    fn portfolio_ends_on_a_proof_or_when_the_last_exact_engine_returns() {
        use FakeEngine::*;
        for threads in 1..=4 {
            assert!(is_proved_by(&[&EndlessExact, &Unsuited, &EndlessExact, &Proves], threads));
            assert!(!is_proved_by(&[&EndlessHeuristic, &RunsOutOfMemory], threads));
            assert!(!is_proved_by(&[&EndlessHeuristic, &Unsuited], threads));
        }
    }
}
