//! A question and its answer.

use super::fields::{Decimal, method_names, number_fields};
use crate::game::question::{Answer, Candidate, Payment, Problem, Question};
use crate::game::{Network, Number};
use crate::io::write::decimal::Round;
use serde::Serialize;

/// What `bnpg solve --json` prints.
pub fn answer<'a>(
    network: &'a Network,
    question: &Question,
    answer: &Answer,
) -> impl Serialize + use<'a> {
    AnswerRecord {
        question_record: QuestionRecord::new(question),
        outcome: Outcome::new(question, answer),
        subsidy: Subsidy::new(Some(network), question, answer),
        profile: Profile::new(answer.profile.as_deref().map(|profile| (network, profile))),
    }
}

/// A line of `bnpg list --json`.
pub fn profile<'a>(network: &'a Network, profile: &[bool]) -> impl Serialize + use<'a> {
    Profile::new(Some((network, profile)))
}

#[derive(Serialize)]
struct AnswerRecord<'a> {
    #[serde(flatten)]
    question_record: QuestionRecord,
    #[serde(flatten)]
    outcome: Outcome,
    #[serde(flatten)]
    subsidy: Option<Subsidy<'a>>,
    #[serde(flatten)]
    profile: Profile<'a>,
}

#[derive(Serialize)]
pub(crate) struct QuestionRecord {
    problem: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    among: Option<&'static str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    worst: bool,
}

impl QuestionRecord {
    pub(super) const COUNT: Self = Self { problem: "count", among: None, worst: false };

    pub fn new(question: &Question) -> Self {
        let among =
            question.among_equilibria.then_some("psne").or(question.among_optima.then_some("usw"));
        Self { problem: question.problem.name(), among, worst: question.worst }
    }
}

/// All of an answer but its profile.
#[derive(Serialize)]
pub(crate) struct Outcome {
    status: &'static str,
    #[serde(flatten)]
    values: Option<Values>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tolerance: Option<f64>,
    methods: Vec<&'static str>,
}

#[derive(Serialize)]
pub(super) struct Values {
    value: Decimal,
    value_exact: Option<String>,
    bound: Decimal,
    bound_exact: Option<String>,
}

impl Values {
    pub fn new(question: &Question, value: Option<&Number>, bound: Option<&Number>) -> Self {
        // The value rounds as the bound does, so that they stay equal if they are.
        let round = Round::outward(question.minimises());
        let ((value, value_exact), (bound, bound_exact)) =
            (number_fields(value, round), number_fields(bound, round));
        Self { value, value_exact, bound, bound_exact }
    }
}

impl Outcome {
    pub fn new(question: &Question, answer: &Answer) -> Self {
        let values = Values::new(question, answer.value.as_ref(), answer.bound.as_ref());
        Self {
            status: answer.status.name(),
            values: (question.problem != Problem::Psne).then_some(values),
            tolerance: answer.tolerance,
            methods: method_names(&answer.methods),
        }
    }
}

/// What the answer to a subsidy adds.
#[derive(Serialize)]
pub(crate) struct Subsidy<'a> {
    usw: Decimal,
    usw_exact: Option<String>,
    payments: Option<Vec<PaymentRecord<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    candidate: Option<CandidateRecord<'a>>,
}

#[derive(Serialize)]
struct CandidateRecord<'a> {
    usw: Decimal,
    usw_exact: Option<String>,
    usw_bound: Decimal,
    usw_bound_exact: Option<String>,
    subsidy: Decimal,
    subsidy_exact: Option<String>,
    #[serde(flatten)]
    profile: Profile<'a>,
}

impl<'a> CandidateRecord<'a> {
    fn new((network, candidate): (&'a Network, &Candidate)) -> Self {
        let (usw, usw_exact) = number_fields(Some(&candidate.usw), Round::Nearest);
        let (usw_bound, usw_bound_exact) = number_fields(Some(&candidate.usw_bound), Round::Up);
        let (subsidy, subsidy_exact) = number_fields(Some(&candidate.subsidy), Round::Up);
        let profile = Profile::new(Some((network, &candidate.profile)));
        Self { usw, usw_exact, usw_bound, usw_bound_exact, subsidy, subsidy_exact, profile }
    }
}

#[derive(Serialize)]
struct PaymentRecord<'a> {
    id: &'a str,
    amount: Decimal,
    amount_exact: Option<String>,
}

impl<'a> Subsidy<'a> {
    pub fn new(network: Option<&'a Network>, question: &Question, answer: &Answer) -> Option<Self> {
        let payments = |network: &'a Network| {
            let paid = |Payment { player, amount }: &Payment| {
                // Rounded down, a payment would leave its player wanting to switch.
                let (amount, amount_exact) = number_fields(Some(amount), Round::Up);
                PaymentRecord { id: network.id(*player), amount, amount_exact }
            };
            answer.payments.iter().map(paid).collect()
        };
        let (usw, usw_exact) = number_fields(answer.usw.as_ref(), Round::Nearest);
        let payments = network.filter(|_| answer.profile.is_some()).map(payments);
        let candidate = network.zip(answer.candidate.as_ref()).map(CandidateRecord::new);
        (question.problem == Problem::Subsidy).then_some(Self {
            usw,
            usw_exact,
            payments,
            candidate,
        })
    }
}

#[derive(Serialize)]
pub(crate) struct Profile<'a> {
    investors: Option<Vec<&'a str>>,
}

impl<'a> Profile<'a> {
    pub fn new(profile: Option<(&'a Network, &[bool])>) -> Self {
        let ids = |(network, profile): (&'a Network, &[bool])| {
            let investors = (0..profile.len()).filter(|&player| profile[player]);
            investors.map(|player| network.id(player)).collect()
        };
        Self { investors: profile.map(ids) }
    }
}
