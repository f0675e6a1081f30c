//! A printed answer, read back to be checked.

use crate::game::check::Assessment;
use crate::game::question::{Problem, Status};
use crate::game::{Network, Number};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};
use serde_json::value::RawValue;

/// A profile, and what its source says of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    /// For each player, whether it invests.
    pub profile: Vec<bool>,
    is_equilibrium: bool,
    value: Option<(Problem, Number)>,
}

/// The fields of a printed answer that matter here.
#[derive(serde::Deserialize)]
#[serde(expecting = "an object with \"investors\"")]
struct ClaimRecord<'a> {
    #[serde(borrow)]
    investors: Option<Vec<&'a RawValue>>,
    status: Option<String>,
    problem: Option<String>,
    among: Option<String>,
    value_exact: Option<String>,
}

impl Claim {
    /// Reads the JSON of one [`answer`](super::answer()) or [`profile`](super::profile).
    pub fn read(text: &str, network: &Network) -> Result<Self> {
        let malformed = |error: String| {
            Error::input(message!(
                "{}; give the line that {} printed for this game",
                error,
                Setting::Json
            ))
        };
        let answers = serde_json::Deserializer::from_str(text).into_iter::<ClaimRecord>();
        let answers =
            answers.collect::<Result<Vec<_>, _>>().map_err(|error| malformed(error.to_string()))?;
        let [answer] = &answers[..] else {
            return Err(malformed(format!("it holds {} answers", answers.len())));
        };
        let investors = answer.investors.as_ref().ok_or_else(|| {
            Error::input("it lists no \"investors\"; give an answer that found a profile")
        })?;
        // An id that is not a string is an integer, of any length, and is its own text.
        let id =
            |raw: &&RawValue| serde_json::from_str(raw.get()).unwrap_or_else(|_| raw.to_string());
        let ids: Vec<String> = investors.iter().map(id).collect();
        let problem = answer.problem.as_ref().and_then(|name| name.parse().ok());
        // A sum of many fractions can outgrow what a number may be read from; it goes unchecked.
        let value = answer.value_exact.as_ref().and_then(|text| text.parse().ok());
        let is_found = answer.status.as_deref() == Some(Status::Found.name());
        Ok(Self {
            is_equilibrium: is_found || answer.among.as_deref() == Some(Problem::Psne.name()),
            value: problem.zip(value),
            ..Self::from_investors(&network.find(ids.iter().map(String::as_str))?, network)
        })
    }

    pub(crate) fn from_investors(investors: &[usize], network: &Network) -> Self {
        let mut profile = vec![false; network.players()];
        investors.iter().for_each(|&player| profile[player] = true);
        Self::from_profile(profile)
    }

    /// A profile with no claim about it.
    pub(crate) fn from_profile(profile: Vec<bool>) -> Self {
        Self { profile, is_equilibrium: false, value: None }
    }

    /// Fails if the profile's `assessment` contradicts the equilibrium or the value that is claimed.
    pub fn verify(&self, assessment: &Assessment) -> Result<()> {
        let error = match &self.value {
            _ if self.is_equilibrium && !assessment.is_equilibrium() => "is an equilibrium".into(),
            Some((problem, value)) if assessment.value(*problem).as_ref() != Some(value) => {
                format!("has {problem} {value}")
            }
            _ => return Ok(()),
        };
        Err(Error::internal(format!(
            "the answer says that its profile {error}, which is false in this game; \
             give the game, the payoffs and the stubborn players that it was solved with"
        )))
    }
}
