//! What marginals cost beside a count: `cargo bench --bench marginals`.
//!
//! Each time is that of the library's call on one thread, and the minimum of five runs.

use bnpg::generate::Shape;
use bnpg::{Breakdown, Filter, Game, Options, Status};
use std::process::ExitCode;
use std::time::{Duration, Instant};

/// Marginals may take this many times as long as the count.
const MAX_RATIO: f64 = 5.0;

fn main() -> bnpg::Result<ExitCode> {
    let cases = [
        ("tree of 10,000", Shape::Tree { players: 10_000 }),
        ("12 x 12 grid", Shape::Grid { rows: 12, columns: 12 }),
    ];
    let mut is_within_limit = true;
    for (name, shape) in cases {
        let game = Game::uniform(shape.network(1)?, "best-shot".parse()?, "0.5".parse()?)?;
        let (count, marginals) = (measure_count(&game, false)?, measure_count(&game, true)?);
        let ratio = marginals.div_duration_f64(count);
        println!("{name:16} count {count:8.1?}  marginals {marginals:8.1?}  ratio {ratio:.1}");
        is_within_limit &= ratio <= MAX_RATIO;
    }
    Ok(if is_within_limit { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn measure_count(game: &Game, marginals: bool) -> bnpg::Result<Duration> {
    let (mut breakdown, mut min_time) = (Breakdown::default(), Duration::MAX);
    breakdown.marginals = marginals;
    for _ in 0..5 {
        let started = Instant::now();
        let count = bnpg::count_with(game, &Filter::default(), breakdown, &Options::default())?;
        min_time = min_time.min(started.elapsed());
        assert_eq!(count.status, Status::Optimal);
    }
    Ok(min_time)
}
