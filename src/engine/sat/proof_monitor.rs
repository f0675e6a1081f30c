//! Tick and memory limits for varisat, which supports neither.
//!
//! varisat aborts when it cannot write its proof. So it writes the proof to a [`ProofMonitor`],
//! which charges ticks by proof length, tracks learnt and deleted clauses, and fails the write when
//! the run should terminate or the clauses exceed the memory limit.

use super::tuning::{
    BINARY_CLAUSE_BYTES, CLAUSE_BYTES, LEARNT_MEMORY_FACTOR, PROOF_BATCH_BYTES,
    TICKS_PER_PROOF_BYTE,
};
use crate::runtime::{MemoryReservation, RunControl, Stopped};
use std::io;
use varisat::Lit;
use varisat_internal_proof::binary_format::Parser;
use varisat_internal_proof::{DeleteClauseProof, ProofStep};

/// The approximate memory of a varisat clause with `literals` literals.
pub(super) fn clause_bytes(literals: usize) -> usize {
    match literals {
        0 | 1 => 0,
        2 => BINARY_CLAUSE_BYTES,
        _ => CLAUSE_BYTES + size_of::<Lit>() * literals,
    }
}

pub(super) struct ProofMonitor {
    control: RunControl,
    reservation: MemoryReservation,
    /// The memory of the variables and the input clauses.
    input_bytes: usize,
    learnt_bytes: usize,
    parser: Parser,
    /// The unparsed suffix of the proof. It starts at a step boundary.
    unparsed: Vec<u8>,
    /// The length of `unparsed` at which it is parsed.
    batch_size: usize,
}

impl ProofMonitor {
    /// `input_bytes` is the memory of the solver's formula.
    pub fn new(input_bytes: usize, control: &RunControl) -> Result<Self, Stopped> {
        let (reservation, control, parser) =
            (control.memory.reserve(input_bytes)?, control.clone(), Parser::default());
        Ok(Self {
            control,
            reservation,
            input_bytes,
            learnt_bytes: 0,
            parser,
            unparsed: Vec::new(),
            batch_size: PROOF_BATCH_BYTES,
        })
    }

    /// The limit that `error` stands for, or `None` if it does not come from a monitor.
    pub fn stop_reason(error: &io::Error) -> Option<Stopped> {
        match error.kind() {
            io::ErrorKind::TimedOut => Some(Stopped::LimitReached),
            io::ErrorKind::OutOfMemory => Some(Stopped::OutOfMemory),
            _ => None,
        }
    }

    fn parse_complete_steps(&mut self) {
        let (mut rest, mut remaining) = (&self.unparsed[..], self.unparsed.len());
        while let Ok(step) = self.parser.parse_step(&mut rest) {
            remaining = rest.len();
            match step {
                ProofStep::AddClause { clause } => self.input_bytes += clause_bytes(clause.len()),
                ProofStep::AtClause { redundant: true, clause, .. } => {
                    self.learnt_bytes += clause_bytes(clause.len());
                }
                ProofStep::DeleteClause { clause, proof: DeleteClauseProof::Redundant } => {
                    self.learnt_bytes =
                        self.learnt_bytes.saturating_sub(clause_bytes(clause.len()));
                }
                _ => {}
            }
        }
        self.unparsed.drain(..self.unparsed.len() - remaining);
        // A step may be far longer than a batch. Doubling avoids parsing it again for each batch.
        self.batch_size = PROOF_BATCH_BYTES.max(2 * remaining);
    }
}

impl io::Write for ProofMonitor {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.control
            .add_ticks(TICKS_PER_PROOF_BYTE * bytes.len())
            .or(Err(io::ErrorKind::TimedOut))?;
        self.unparsed.extend_from_slice(bytes);
        if self.unparsed.len() >= self.batch_size {
            self.parse_complete_steps();
            let bytes = self.input_bytes + LEARNT_MEMORY_FACTOR * self.learnt_bytes;
            self.reservation.resize(bytes).or(Err(io::ErrorKind::OutOfMemory))?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
