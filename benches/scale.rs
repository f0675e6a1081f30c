//! The DPs on very large games: `cargo bench --bench scale`.
//!
//! Each time is that of the whole command, reading included, and the minimum of three runs.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const BNPG: &str = env!("CARGO_BIN_EXE_bnpg");

/// The `generate` arguments, and the command to time on the result.
const CASES: [(&str, &str); 6] = [
    ("tree 100000 --payoffs rugged", "solve --problem usw"),
    ("tree 1000000 --payoffs rugged", "solve --problem usw"),
    ("star 100000 --payoffs rugged", "solve --problem usw"),
    ("clique 2000 --payoffs rugged", "solve --problem usw"),
    ("grid 12 12", "count"),
    ("tree 100000", "count"),
];

fn main() -> std::io::Result<()> {
    let directory = tempfile::tempdir()?;
    let game = directory.path().join("game.json");
    let mut times = Vec::new();
    for (network, question) in CASES {
        run_measured(
            Command::new(BNPG).arg("generate").args(network.split(' ')).arg("-o").arg(&game),
        )?;
        let measure =
            || run_measured(Command::new(BNPG).args(question.split(' ')).arg("--json").arg(&game));
        let (time, kibibytes) = measure()?.min(measure()?).min(measure()?);
        let memory = kibibytes.map_or("unknown".into(), |peak| format!("{} MiB", peak / 1024));
        println!("{network:30} {question:20} {:6.2} s {memory:>10}", time.as_secs_f64());
        times.push(time);
    }
    println!("ten times the tree takes {:.1} times as long", times[1].div_duration_f64(times[0]));
    Ok(())
}

/// The time of a command that must succeed, and its peak memory where the system reports it.
fn run_measured(command: &mut Command) -> std::io::Result<(Duration, Option<u64>)> {
    let (started, mut peak) = (Instant::now(), None);
    let mut child = command.stdout(Stdio::null()).spawn()?;
    loop {
        if let Some(status) = child.try_wait()? {
            assert!(status.success(), "{command:?} ended with {status}");
            return Ok((started.elapsed(), peak));
        }
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak = peak.max(line.and_then(|line| line.split_whitespace().next()?.parse().ok()));
        std::thread::sleep(Duration::from_millis(5));
    }
}
