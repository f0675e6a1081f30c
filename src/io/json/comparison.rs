//! The methods side by side.

use super::answer::{Outcome, QuestionRecord};
use super::count::CountRecord;
use super::fields::method_names;
use crate::analysis::compare::{Comparison, Finding, Run, SharedEngine, Subject};
use crate::game::question::Question;
use serde::Serialize;

/// What `bnpg compare --json` prints.
pub fn comparison(comparison: &Comparison) -> impl Serialize + use<> {
    let subject = &comparison.subject;
    let shared = |SharedEngine { engine, methods }| SharedEngineRecord {
        engine,
        methods: method_names(&methods),
    };
    ComparisonRecord {
        question_record: match subject {
            Subject::Answer(question) => QuestionRecord::new(question),
            Subject::Count(_) => QuestionRecord::COUNT,
        },
        status: comparison.status().name(),
        runs: comparison.runs.iter().map(|run| RunRecord::new(&subject.question(), run)).collect(),
        shared_engines: comparison.shared_engines().into_iter().map(shared).collect(),
    }
}

#[derive(Serialize)]
struct ComparisonRecord {
    #[serde(flatten)]
    question_record: QuestionRecord,
    status: &'static str,
    runs: Vec<RunRecord>,
    shared_engines: Vec<SharedEngineRecord>,
}

#[derive(Serialize)]
struct SharedEngineRecord {
    engine: &'static str,
    methods: Vec<&'static str>,
}

#[derive(Serialize)]
struct RunRecord {
    method: &'static str,
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(flatten)]
    found: Option<FindingRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<f64>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum FindingRecord {
    Answer(Outcome),
    Count(CountRecord),
}

impl RunRecord {
    fn new(question: &Question, run: &Run) -> Self {
        let found = run.finding.as_ref().map(|finding| match finding {
            Finding::Answer(answer) => FindingRecord::Answer(Outcome::new(question, answer)),
            Finding::Count(count) => FindingRecord::Count(CountRecord::new(count)),
        });
        Self {
            method: run.method.name(),
            verdict: run.verdict.name(),
            reason: run.verdict.reason(),
            seconds: found.is_some().then(|| run.time.as_micros() as f64 / 1e6),
            found,
        }
    }
}
