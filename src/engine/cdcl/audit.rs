//! For tests: a second solver with the input clauses, which checks every derived clause.

use crate::engine::sat::SatSolver;
use crate::model::encode::cnf::{Cnf, Literal, investing};
use crate::runtime::RunControl;

pub(in crate::engine) struct Audit(SatSolver);

impl Audit {
    pub fn new(cnf: &Cnf) -> Self {
        Self(SatSolver::new(cnf, &RunControl::default()).unwrap())
    }

    pub fn add(&mut self, clause: &[Literal]) {
        self.0.add(clause);
    }

    /// Asserts that the input clauses imply `clause`.
    pub fn assert_implied(&mut self, clause: &[Literal]) {
        let negation = Vec::from_iter(clause.iter().map(|literal| -literal));
        assert!(!self.0.solve(&negation).unwrap(), "the clause {clause:?} is not implied");
        self.0.add(clause);
    }

    pub fn allows(&mut self, actions: &[bool]) -> bool {
        let literal = |(v, &action): (usize, &bool)| investing(v) * if action { 1 } else { -1 };
        self.0.solve(&Vec::from_iter(actions.iter().enumerate().map(literal))).unwrap()
    }
}
