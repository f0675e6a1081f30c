//! `bnpg compare`: runs every method on one question and compares the answers.

use super::exit::Exit;
use super::flags::spell_flags;
use super::output::write_to;
use super::question::{ScopeArgs, enum_parser};
use super::solver::{SolverArgs, leak};
use super::supervisor::Supervisor;
use super::text::{self, Table, format_number};
use super::{logging, progress};
use crate::analysis::compare::{Agreement, Comparison, Finding, Run, Subject};
use crate::game::question::{Answer, Count, Method, Options, Problem, Question};
use crate::game::{Game, Network};
use crate::io::json;
use crate::io::write::decimal::Round;
use crate::runtime::error::Result;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

#[derive(clap::Args)]
#[command(mut_arg("time_limit", |arg| arg.help("The time for each method [default: 10]")))]
pub(super) struct Args {
    /// A game file, a network file, or - for standard input
    game: PathBuf,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    /// The problem to put to every method
    #[arg(long, value_parser = enum_parser(Problem::ALL, Problem::name))]
    #[arg(required_unless_present = "count", help_heading = "Question")]
    problem: Option<Problem>,
    /// Compare the numbers of equilibria instead
    #[arg(long, conflicts_with_all = ["problem", "among", "worst"], help_heading = "Question")]
    count: bool,
    #[command(flatten)]
    scope: ScopeArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let args = leak(args);
    let problem = args.problem.unwrap_or(Problem::Psne);
    let subject = |question: Question| match args.count {
        true => Subject::Count(question.filter),
        false => Subject::Answer(question),
    };
    let mut supervisor = args.solver.start(Method::Auto);
    let ask = move |network: &Network| args.scope.question(problem, network);
    let mut comparison = match args.solver.read(&args.game, &mut supervisor, ask)? {
        Some((game, question)) => {
            let subject = &subject(question);
            Comparison::from_attempts(&game, subject, &supervisor.options, |options| {
                run_method(&game, subject, options)
            })?
        }
        None => Comparison { runs: Vec::new(), subject: subject(args.scope.unfiltered(problem)) },
    };
    comparison.spell_options(&spell_flags);
    write_to(None, |w| match args.json {
        true => supervisor.json_line(&args.game, json::comparison(&comparison)).write(w),
        false => build_table(&comparison).write(w).and_then(|()| {
            Table::default().with_input_summary(supervisor.input_summary.as_ref()).write(w)
        }),
    })?;
    let exit = match comparison.status() {
        Agreement::Conflict => {
            logging::print_message(
                "error",
                "the methods do not agree; this is a bug, so please report the game",
            );
            Exit::InternalError
        }
        Agreement::Consistent if !supervisor.options.interrupt.is_raised() => Exit::Solved,
        _ => Exit::Stopped,
    };
    Ok(exit.into())
}

/// Runs one method under its own time limit.
fn run_method(game: &Arc<Game>, subject: &Subject, options: Options) -> Result<Finding> {
    progress::set_stage(format_args!("running {}", options.method));
    let (game, worker_subject) = (game.clone(), subject.clone());
    let found =
        Supervisor::start(options).run(move |options| worker_subject.solve(&game, &options))?;
    Ok(found.unwrap_or_else(|| match subject {
        Subject::Answer(_) => Finding::Answer(Answer::unknown()),
        Subject::Count(_) => Finding::Count(Count::unknown()),
    }))
}

/// The cells for a run's status, answer and time.
fn format_cells(question: &Question, run: &Run) -> [String; 3] {
    let (status, answer) = match &run.finding {
        Some(Finding::Answer(answer)) => (answer.status, format_short_answer(question, answer)),
        Some(Finding::Count(count)) => (count.status, text::format_short_count(count)),
        None => return ["-"; 3].map(String::from),
    };
    [status.to_string(), answer, text::format_seconds(run.time.as_secs_f64())]
}

fn format_short_answer(question: &Question, answer: &Answer) -> String {
    let mut parts = Vec::new();
    match (&answer.value, &answer.profile) {
        (Some(value), _) => parts.push(format_number(value, Round::Nearest)),
        (None, Some(profile)) => {
            parts.push(format!("{} investing", text::count_investors(profile)))
        }
        (None, None) => {}
    }
    if let Some(bound) = answer.bound.as_ref().filter(|_| !answer.status.is_proved()) {
        parts.push(format!("bound {}", format_number(bound, Round::outward(question.minimises()))));
    }
    parts.extend(answer.tolerance.map(|tolerance| format!("tolerance {tolerance:e}")));
    if parts.is_empty() { "-".into() } else { parts.join(", ") }
}

fn build_table(comparison: &Comparison) -> Table {
    let mut table = Table::default();
    table.add_row(["method", "status", "answer", "time", "shared engines", "verdict"]);
    let shared = comparison.shared_engines();
    for run in &comparison.runs {
        let [status, answer, time] = format_cells(&comparison.subject.question(), run);
        let own = shared.iter().filter(|shared| shared.methods.contains(&run.method));
        let engines = own.map(|shared| shared.engine).collect::<Vec<_>>().join(", ");
        let reason = run.verdict.reason().map_or(String::new(), |reason| format!(": {reason}"));
        table.add_row([
            run.method.to_string(),
            status,
            answer,
            time,
            if engines.is_empty() { "-".into() } else { engines },
            run.verdict.name().to_owned() + &reason,
        ]);
    }
    if comparison.status() == Agreement::Unknown {
        table.add_row(["unknown: no method solved the question in time"]);
    }
    table
}
