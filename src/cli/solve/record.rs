//! What `solve` prints for one game: text, a line of JSON or a row of CSV.

use super::solved::GameResult;
use crate::cli::batch::ERROR;
use crate::cli::flags::format_error;
use crate::cli::ids;
use crate::cli::json_line::JsonLine;
use crate::cli::statistics;
use crate::cli::text::{self, Table, format_number};
use crate::game::question::Question;
use crate::game::{Game, Number};
use crate::io::json::answer::{Outcome, Profile, QuestionRecord, Subsidy};
use crate::io::write::decimal::{Round, format_decimal, format_finite_decimal};
use crate::runtime::error::Result;
use serde::Serialize;
use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

pub(super) struct Record<'a> {
    pub path: &'a Path,
    pub question: &'a Question,
    pub solved: Result<GameResult>,
    pub seconds: f64,
    pub statistics: Option<Vec<statistics::Row>>,
}

/// The library's record of an answer, with the evidence and the time before the long list of ids.
#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    question_record: QuestionRecord,
    #[serde(flatten)]
    outcome: Option<Outcome>,
    #[serde(flatten)]
    failure: Option<Failure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Explanation<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<Proof<'a>>,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<&'a [statistics::Row]>,
    #[serde(flatten)]
    subsidy: Option<Subsidy<'a>>,
    #[serde(flatten)]
    profile: Profile<'a>,
}

#[derive(Serialize)]
struct Failure {
    status: &'static str,
    error: String,
}

#[derive(Serialize)]
struct Explanation<'a> {
    players: Vec<&'a str>,
    minimal: bool,
}

#[derive(Serialize)]
struct Proof<'a> {
    cnf: Cow<'a, str>,
    drat: Cow<'a, str>,
}

impl Record<'_> {
    pub fn write_json(&self, w: &mut dyn Write) -> io::Result<()> {
        let (solved, error) = (self.solved.as_ref().ok(), self.solved.as_ref().err());
        let explanation = solved.and_then(GameResult::explanation);
        let json = Json {
            question_record: QuestionRecord::new(self.question),
            outcome: solved.map(|solved| Outcome::new(self.question, &solved.answer)),
            failure: error.map(|error| Failure { status: ERROR, error: format_error(error) }),
            explanation: explanation.map(|(players, minimal)| Explanation { players, minimal }),
            proof: solved.and_then(GameResult::proof).map(|[cnf, drat]| Proof { cnf, drat }),
            seconds: self.seconds,
            stats: self.statistics.as_deref(),
            subsidy: solved.and_then(|solved| {
                let network = solved.game.as_deref().map(Game::network);
                Subsidy::new(network, self.question, &solved.answer)
            }),
            profile: Profile::new(solved.and_then(GameResult::profile)),
        };
        JsonLine::for_game(self.path, solved.and_then(|solved| solved.read.as_ref()), json).write(w)
    }

    pub fn write_csv(&self, w: &mut dyn Write, with_header: bool) -> io::Result<()> {
        let solved = self.solved.as_ref().ok();
        let (answer, profile) = (solved.map(|s| &s.answer), solved.and_then(GameResult::profile));
        let round = Round::outward(self.question.minimises());
        let value = answer.and_then(|answer| answer.value.as_ref());
        let investors = |(network, profile)| ids::join(ids::investors(network, profile));
        let explanation = solved.and_then(GameResult::explanation);
        let columns = [
            ("game", Some(self.path.to_string_lossy().into_owned())),
            ("problem", Some(self.question.problem.to_string())),
            ("status", Some(answer.map_or(ERROR, |answer| answer.status.name()).into())),
            ("value", value.and_then(|value| format_finite_decimal(value, round))),
            (
                "bound",
                answer.and_then(|answer| Some(format_decimal(answer.bound.as_ref()?, round))),
            ),
            ("value_exact", value.map(Number::to_string)),
            ("tolerance", answer.and_then(|answer| Some(format!("{:e}", answer.tolerance?)))),
            ("methods", answer.map(|answer| text::join_method_names(&answer.methods, " "))),
            ("seconds", Some(self.seconds.to_string())),
            ("error", self.solved.as_ref().err().map(format_error)),
            ("explanation", explanation.map(|(ids, _)| ids::join(ids.into_iter()))),
            ("investing", profile.map(|(_, profile)| text::count_investors(profile).to_string())),
            ("investors", profile.map(investors)),
        ];
        text::write_record(w, &columns, with_header)
    }

    pub fn write_text(&self, w: &mut dyn Write, solved: &GameResult) -> io::Result<()> {
        self.build_table(solved).write(w)?;
        let Some(rows) = &self.statistics else { return Ok(()) };
        writeln!(w)?;
        statistics::to_table(rows).write(w)
    }

    fn build_table(&self, solved: &GameResult) -> Table {
        let (question, answer) = (self.question, &solved.answer);
        let mut table = Table::default();
        table.add_field("game", self.path.display());
        table.add_field("problem", question);
        table.add_field(
            "status",
            format_args!("{}: {}", answer.status, solved.describe_status(question)),
        );
        if let Some(tolerance) = answer.tolerance {
            table.add_field("", text::format_tolerance(tolerance));
        }
        if let Some(value) = &answer.value {
            table.add_field("value", format_number(value, Round::Nearest));
        }
        if let Some(bound) = answer.bound.as_ref().filter(|_| !answer.status.is_proved()) {
            let side = if question.minimises() { "below" } else { "above" };
            let bound = format_number(bound, Round::outward(question.minimises()));
            table.add_field("bound", format_args!("{bound}; the optimum is not {side} it"));
        }
        if let Some((network, profile)) = solved.profile() {
            table.add_investors(network, profile);
            if let Some(usw) = &answer.usw {
                table.add_field("usw", format_number(usw, Round::Nearest));
                table.add_payments(network, profile, &answer.payments);
            }
        }
        if let Some((game, candidate)) = solved.game.as_ref().zip(answer.candidate.as_ref()) {
            let usw = format_number(&candidate.usw, Round::Nearest);
            let bound = format_number(&candidate.usw_bound, Round::Up);
            table.add_field(
                "candidate",
                format_args!("usw {usw}; the optimum is not above {bound}"),
            );
            table.add_field("its subsidy", format_number(&candidate.subsidy, Round::Up));
            table.add_investors(game.network(), &candidate.profile);
        }
        if let Some((ids, minimal)) = solved.explanation().filter(|(ids, _)| !ids.is_empty()) {
            let caveat = if minimal { "" } else { ", and perhaps fewer" };
            table.add_field("explanation", format_args!("these cannot all best-respond{caveat}:"));
            table.add_id_list(ids.iter().copied(), ids.len());
        }
        if let Some([cnf, drat]) = solved.proof() {
            table.add_field("proof", format_args!("{drat} refutes {cnf}"));
        }
        table.add_methods_and_time(&answer.methods, self.seconds);
        table.with_input_summary(solved.read.as_ref())
    }
}
