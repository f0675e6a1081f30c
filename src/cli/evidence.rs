//! The options that ask for evidence that there is no equilibrium, or no better profile.

use super::output::{PROOF_FILE_NAMES, write_to};
use crate::analysis::explanation::{Explanation, find_explanation};
use crate::game::check::verification_error;
use crate::game::question::{Answer, Options, Problem, Question, Status};
use crate::game::{Game, Number};
use crate::io::evidence::UnsatClaim;
use crate::runtime::RunControl;
use crate::runtime::error::{Error, Result};
use std::io;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Evidence")]
pub(super) struct EvidenceArgs {
    /// Prove that there is no equilibrium, or no better esw or regret: DIR/formula.cnf, DIR/proof.drat
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    /// If there is no equilibrium, name a minimal set of players who cannot all best-respond
    #[arg(long)]
    explain: bool,
}

/// The requested evidence. The default is for a run that requested none or has nothing to prove.
#[derive(Default)]
pub(super) struct Evidence {
    /// With status `None`, or `Unknown` if time ran out.
    pub explanation: Option<Explanation>,
    pub proof: Option<Proof>,
}

pub(super) enum Proof {
    Written { cnf: PathBuf, drat: PathBuf },
    TimedOut,
}

impl EvidenceArgs {
    /// Rejects, before solving, the options that do not apply to `question` or to this number of
    /// `games`.
    pub fn validate(&self, question: &Question, games: usize) -> Result<()> {
        if self.explain && !question.needs_equilibrium() {
            return Err(Error::input(
                "--explain shows that there is no equilibrium; use --problem psne or --among psne",
            ));
        }
        match &self.proof {
            Some(_) if !question.needs_equilibrium() && !is_bottleneck_objective(question) => {
                Err(Error::input(
                    "--proof cannot bound a sum; use --problem psne, esw or regret, or --among psne",
                ))
            }
            Some(_) if games > 1 => Err(Error::input(
                "--proof holds one game's proof; solve each with its own directory",
            )),
            Some(directory) if directory.exists() && !directory.is_dir() => {
                Err(Error::input("--proof needs a directory and this is a file")
                    .at(directory.display()))
            }
            _ => Ok(()),
        }
    }

    /// Whether evidence is requested and exists for `answer`.
    pub fn applies(&self, question: &Question, answer: &Answer) -> bool {
        match answer.status {
            Status::None => question.needs_equilibrium(),
            Status::Optimal => {
                self.proof.is_some() && is_bottleneck_objective(question) && answer.value.is_some()
            }
            _ => false,
        }
    }

    /// The evidence for an `optimum`, or else for no equilibrium, within the limits of `options`.
    pub fn compute(
        &self,
        game: &Game,
        question: &Question,
        optimum: Option<&Number>,
        options: &Options,
    ) -> Result<Evidence> {
        let (filter, control) = (&question.filter, &RunControl::from(options));
        let claim = || match optimum {
            Some(value) => UnsatClaim::from_optimum(game, question, value),
            None => Ok(UnsatClaim { question: Question::equilibria(filter), threshold: None }),
        };
        let proof =
            self.proof.as_ref().map(|directory| write_proof(directory, game, &claim()?, control));
        let proof = proof.transpose()?;
        let explains = self.explain && optimum.is_none();
        let explanation = explains.then(|| find_explanation(game, filter, control));
        control.errors.check()?;
        explanation.iter().try_for_each(|explanation| reject_found(explanation.status))?;
        Ok(Evidence { explanation, proof })
    }
}

impl Evidence {
    /// Whether all requested evidence was completed in time.
    pub fn is_complete(&self) -> bool {
        !matches!(self.proof, Some(Proof::TimedOut))
            && self.explanation.as_ref().is_none_or(|explanation| explanation.minimal)
    }
}

/// Whether the objective is one player's value, so that CNF can encode "strictly better".
fn is_bottleneck_objective(question: &Question) -> bool {
    matches!(question.problem, Problem::Esw | Problem::Regret)
}

fn write_proof(
    directory: &Path,
    game: &Game,
    claim: &UnsatClaim,
    control: &RunControl,
) -> Result<Proof> {
    std::fs::create_dir_all(directory).map_err(|error| {
        Error::input(format!("cannot create {}: {error}; write elsewhere", directory.display()))
    })?;
    let [cnf, drat] = PROOF_FILE_NAMES.map(|name| directory.join(name));
    let (mut status, mut drat_written) = (Status::None, Ok(()));
    // A failed write leaves no file, so an incomplete refutation is turned into a write error.
    let keep_if = |is_complete_proof: bool| {
        is_complete_proof.then_some(()).ok_or(io::ErrorKind::Other.into())
    };
    let cnf_written = write_to(Some(&cnf), |cnf| {
        drat_written = write_to(Some(&drat), |drat| {
            status = claim.prove(game, control, cnf, drat)?;
            keep_if(status == Status::None)
        });
        keep_if(drat_written.is_ok())
    });
    reject_found(status)?;
    if status == Status::Unknown {
        return Ok(Proof::TimedOut);
    }
    drat_written.and(cnf_written).map(|()| Proof::Written { cnf, drat })
}

fn reject_found(status: Status) -> Result<()> {
    match status {
        Status::Found => Err(verification_error("denies a profile that the SAT solver finds")),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ErrorKind, Network};

    #[test]
    fn only_a_complete_refutation_changes_the_directory() {
        let network = Network::new(["a"], []).unwrap();
        let game = Game::uniform(network, "best-shot".parse().unwrap(), 0.into()).unwrap();
        let (directory, options) = (tempfile::tempdir().unwrap(), Options::default());
        let old = directory.path().join("proof.drat");
        std::fs::write(&old, "old").unwrap();
        let claim = UnsatClaim { question: Question::new(Problem::Psne), threshold: None };
        let attempt = || write_proof(directory.path(), &game, &claim, &RunControl::from(&options));
        assert_eq!(attempt().err().map(|error| error.kind()), Some(ErrorKind::Internal));
        options.interrupt.raise();
        assert!(matches!(attempt(), Ok(Proof::TimedOut)));
        assert_eq!(std::fs::read_to_string(old).unwrap(), "old");
        assert_eq!(std::fs::read_dir(directory.path()).unwrap().count(), 1);
    }
}
