//! Literals, and clauses in one arena with two watched literals each.

use crate::model::encode::cnf::Literal;
use std::ops::Not;

/// Twice a variable, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Lit(pub u32);

impl Lit {
    pub fn new(variable: usize, value: bool) -> Self {
        Self(2 * variable as u32 + u32::from(!value))
    }

    pub fn from_dimacs(literal: Literal) -> Self {
        Self::new(literal.unsigned_abs() as usize - 1, literal > 0)
    }

    pub fn to_dimacs(self) -> Literal {
        (self.variable() as Literal + 1) * if self.is_positive() { 1 } else { -1 }
    }

    #[inline]
    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An offset into the clause arena, or `EXPLANATION_TAG` plus the offset of a linear constraint's
/// explanation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ClauseRef(u32);

const EXPLANATION_TAG: u32 = 1 << 31;

impl ClauseRef {
    pub fn from_explanation(start: usize) -> Self {
        Self(EXPLANATION_TAG + start as u32)
    }

    #[inline]
    pub fn explanation(self) -> Option<usize> {
        self.0.checked_sub(EXPLANATION_TAG).map(|start| start as usize)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Watcher {
    /// Another literal of the clause. While that is true, the clause need not be read.
    pub blocker: Lit,
    pub clause: ClauseRef,
    pub is_binary: bool,
}

/// The words before a clause's literals: its length, its glue, and when it was last used.
const HEADER_WORDS: usize = 3;

#[derive(Default)]
pub(super) struct ClauseArena {
    arena: Vec<Lit>,
    /// For each literal, the clauses to visit when it becomes false.
    pub watches: Vec<Vec<Watcher>>,
}

impl ClauseArena {
    /// Adds a clause that watches its first two literals. `glue` is its number of decision levels
    /// when it was learnt, and 0 for an input clause.
    pub fn add(&mut self, lits: &[Lit], glue: u32, now: u32) -> ClauseRef {
        let clause = ClauseRef(self.arena.len() as u32);
        self.arena.extend([lits.len() as u32, glue, now].map(Lit));
        self.arena.extend(lits);
        for (watched, blocker) in [(lits[0], lits[1]), (lits[1], lits[0])] {
            self.watches[watched.index()].push(Watcher {
                blocker,
                clause,
                is_binary: lits.len() == 2,
            });
        }
        clause
    }

    #[inline]
    pub fn lits(&self, ClauseRef(offset): ClauseRef) -> &[Lit] {
        &self.arena[offset as usize + HEADER_WORDS..][..self.arena[offset as usize].index()]
    }

    #[inline]
    pub fn lits_mut(&mut self, ClauseRef(offset): ClauseRef) -> &mut [Lit] {
        let len = self.arena[offset as usize].index();
        &mut self.arena[offset as usize + HEADER_WORDS..][..len]
    }

    pub fn glue(&self, ClauseRef(offset): ClauseRef) -> u32 {
        self.arena[offset as usize + 1].0
    }

    pub fn used_at(&self, ClauseRef(offset): ClauseRef) -> u32 {
        self.arena[offset as usize + 2].0
    }

    pub fn mark_used(&mut self, clause: ClauseRef, now: u32) {
        if clause.explanation().is_none() {
            self.arena[clause.0 as usize + 2].0 = now;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = ClauseRef> {
        let after = |&clause: &ClauseRef| {
            Some(ClauseRef(clause.0 + (HEADER_WORDS + self.lits(clause).len()) as u32))
        };
        std::iter::successors(
            Some(ClauseRef(0)).filter(|_| !self.arena.is_empty()),
            move |clause| after(clause).filter(|next| (next.0 as usize) < self.arena.len()),
        )
    }

    /// The words in the arena.
    pub fn size(&self) -> usize {
        self.arena.len()
    }

    /// Moves all clauses out. The watch lists keep their capacity.
    pub fn take(&mut self) -> Self {
        self.watches.iter_mut().for_each(Vec::clear);
        Self { arena: std::mem::take(&mut self.arena), watches: Vec::new() }
    }
}
