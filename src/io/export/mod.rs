//! Models for other solvers, and their solutions read back.
//!
//! ```
//! use bnpg::export::{Export, Format};
//! use bnpg::{Game, Network, Problem, Question};
//!
//! let pair = Network::new(["a", "b"], [(0, 1)])?;
//! let game = Game::uniform(pair, "best-shot".parse()?, "0.5".parse()?)?;
//! let mut file = Vec::new();
//! Export::new(&game, &Question::new(Problem::Usw), Format::Lp, None)?.write(&mut file)?;
//! assert!(String::from_utf8(file)?.contains("Maximize"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dimacs;
mod legend;
mod lp;
mod mps;
mod opb;
mod program;
mod scores;
mod signature;
mod solution;
mod wcnf;
mod weighted;

pub(crate) use dimacs::Formula;
#[cfg(feature = "cli")]
pub(crate) use legend::threshold_option;
pub use mps::MpsSense;
pub(crate) use scores::Scores;
pub use solution::read_solution;

use crate::game::question::{Problem, Question, by_name};
use crate::game::{Game, Number};
use crate::model::factors::{AnyModel, Score};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};
use crate::runtime::{RunControl, Stopped, default_memory_limit};
use crate::solve::footprint;
use legend::Legend;
use opb::Opb;
use program::Program;
use std::io::{self, Write};
use wcnf::Wcnf;

/// A language of general solvers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// DIMACS CNF, for SAT solvers.
    Cnf,
    /// CPLEX LP, for MILP solvers.
    Lp,
    /// Free MPS, for MILP solvers. See [`Export::with_mps_sense`] for how it says "maximise".
    Mps,
    /// Weighted CNF, for MaxSAT solvers, in exact whole numbers.
    Wcnf,
    /// Linear OPB, for pseudo-Boolean solvers, in exact whole numbers.
    Opb,
}

impl Format {
    pub(crate) const ALL: [Self; 5] = [Self::Cnf, Self::Wcnf, Self::Opb, Self::Lp, Self::Mps];

    /// The name on the command line, which is also the usual file extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cnf => "cnf",
            Self::Lp => "lp",
            Self::Mps => "mps",
            Self::Wcnf => "wcnf",
            Self::Opb => "opb",
        }
    }
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_name("format", name, Self::ALL, Self::name)
    }
}

/// A question about a whole game, encoded without presolve and ready to be written.
#[derive(Debug)]
pub struct Export<'a> {
    legend: Legend<'a>,
    body: Body,
    mps_sense: MpsSense,
}

#[derive(Debug)]
enum Body {
    Cnf(Formula),
    Lp(Program),
    Mps(Program),
    Wcnf(Wcnf),
    Opb(Opb),
}

impl<'a> Export<'a> {
    /// Encodes `question`, keeping only the profiles whose value is as good as `threshold`: at
    /// least that, or at most that for regret, subsidy and worst equilibria.
    ///
    /// CNF has no objective, so it needs a threshold for [`Problem::Esw`] and [`Problem::Regret`],
    /// and cannot state a sum. WCNF can state a sum, but no threshold on it.
    pub fn new(
        game: &'a Game,
        question: &Question,
        format: Format,
        threshold: Option<&Number>,
    ) -> Result<Self> {
        Self::with_memory_limit(game, question, format, threshold, default_memory_limit())
    }

    /// As [`new`](Self::new), with `memory_limit` bytes for the game and its encoding in place of
    /// the [`default_memory_limit`].
    pub fn with_memory_limit(
        game: &'a Game,
        question: &Question,
        format: Format,
        threshold: Option<&Number>,
        memory_limit: u64,
    ) -> Result<Self> {
        question.validate(game)?;
        check_format_supports(question, format, threshold.is_some())?;
        let control = &RunControl::from_memory_limit(memory_limit);
        let reservation =
            footprint::reserve(game.network(), footprint::min_solve_bytes(game), control)?;
        let legend = Legend::new(game, question, threshold);
        let body = AnyModel::new(game, question, control).and_then(|any| match any {
            AnyModel::I64(scaled_model) => {
                Body::from_scores(&Scores::new(scaled_model, question, threshold), format, control)
            }
            AnyModel::I128(scaled_model) => {
                Body::from_scores(&Scores::new(scaled_model, question, threshold), format, control)
            }
            AnyModel::Big(scaled_model) => {
                Body::from_scores(&Scores::new(scaled_model, question, threshold), format, control)
            }
        });
        control.errors.check()?;
        let body = body.map_err(|_| {
            footprint::memory_limit_error(game.network(), None, reservation.bytes(), control)
        })?;
        if let Body::Lp(program) | Body::Mps(program) = &body {
            program.check_magnitudes()?;
        }
        Ok(Self { legend, body, mps_sense: MpsSense::default() })
    }

    /// Sets how an MPS file says "maximise". The default is [`MpsSense::Negate`]. Other formats, and
    /// least values, have no need of it.
    pub fn with_mps_sense(self, mps_sense: MpsSense) -> Self {
        Self { mps_sense, ..self }
    }

    /// The CNF of `formula`, which encodes `question` with `threshold`.
    pub(crate) fn from_formula(
        game: &'a Game,
        question: &Question,
        threshold: Option<&Number>,
        formula: Formula,
    ) -> Self {
        let legend = Legend::new(game, question, threshold);
        Self { legend, body: Body::Cnf(formula), mps_sense: MpsSense::default() }
    }

    /// Writes the file, with the map from variables to players in its comments.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        match &self.body {
            Body::Cnf(formula) => formula.write(&mut out, &self.legend)?,
            Body::Lp(program) => lp::write(&mut out, program, &self.legend)?,
            Body::Mps(program) => mps::write(&mut out, program, &self.legend, self.mps_sense)?,
            Body::Wcnf(formula) => formula.write(&mut out, &self.legend)?,
            Body::Opb(formula) => formula.write(&mut out, &self.legend)?,
        }
        out.flush()
    }
}

impl Body {
    fn from_scores<S: Score>(
        scores: &Scores<S>,
        format: Format,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        Ok(match format {
            Format::Cnf => Self::Cnf(Formula::from_scores(scores, control)?),
            Format::Lp => Self::Lp(Program::from_scores(scores, control)?),
            Format::Mps => Self::Mps(Program::from_scores(scores, control)?),
            Format::Wcnf => Self::Wcnf(Wcnf::from_scores(scores, control)?),
            Format::Opb => Self::Opb(Opb::from_scores(scores, control)?),
        })
    }
}

fn check_format_supports(question: &Question, format: Format, has_threshold: bool) -> Result<()> {
    let problem = question.problem;
    let threshold = if question.minimises() { Setting::AtMost } else { Setting::AtLeast };
    let (lp, opb) = (Setting::Format.with_text("lp"), Setting::Format.with_text("opb"));
    Err(Error::input(match (problem, format, has_threshold) {
        (Problem::Psne, _, true) => message!(
            "psne has no value to bound; drop the threshold, or use {}",
            vec![Setting::Problem.with_text("esw"), Setting::AmongEquilibria.into()]
        ),
        (_, Format::Cnf | Format::Lp | Format::Mps, _) | (_, _, true) if question.among_optima => {
            message!(
                "only exact weights can put the greatest sum before the least subsidy; use {} \
                 or wcnf, with no threshold",
                opb
            )
        }
        (Problem::Usw | Problem::Subsidy | Problem::Investors, Format::Cnf, _) => {
            message!("CNF cannot state a sum; use {}, or mps, wcnf or opb", lp)
        }
        (Problem::Usw | Problem::Subsidy | Problem::Investors, Format::Wcnf, true) => {
            message!("WCNF cannot bound a sum; drop the threshold, or use {}", opb)
        }
        (Problem::Esw | Problem::Regret, Format::Cnf, false) => message!(
            "CNF has no objective, so {} needs a threshold; add {}, or use {} or \
             wcnf",
            problem.to_string(),
            threshold,
            lp
        ),
        _ => return Ok(()),
    }))
}
