//! Conflict analysis: first-UIP clause learning, and extraction of assumption cores.

use super::clauses::{ClauseArena, ClauseRef, Lit};
use super::trail::Trail;

/// The recursion limit of clause minimisation, which bounds the stack.
const MAX_MINIMISATION_DEPTH: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    /// The literal is in the learnt clause, or is false whenever that clause is.
    Implied,
    Required,
}

#[derive(Default)]
pub(super) struct ConflictAnalysis {
    marks: Vec<Mark>,
    marked: Vec<usize>,
    /// For each level, whether the learnt clause has a literal there.
    has_level: Vec<bool>,
    /// The variables that took part in the last conflict.
    pub involved: Vec<usize>,
    /// The asserting literal, then one of the highest remaining level, then the others.
    pub learnt: Vec<Lit>,
}

impl ConflictAnalysis {
    pub fn add_variable(&mut self) {
        self.marks.push(Mark::None);
    }

    /// Resolves back to the first unique implication point, and returns the glue of that clause.
    pub fn learn(
        &mut self,
        conflict: ClauseRef,
        trail: &Trail,
        clauses: &mut ClauseArena,
        now: u32,
    ) -> u32 {
        let mut learnt = std::mem::take(&mut self.learnt);
        learnt.clear();
        learnt.push(Lit(0));
        let (mut reason, mut unresolved, mut earlier) = (conflict, 0, trail.lits.iter().rev());
        learnt[0] = loop {
            clauses.mark_used(reason, now);
            for &lit in trail.lits_of(reason, clauses) {
                let level = trail.assignments[lit.variable()].level;
                if level > 0 && self.marks[lit.variable()] == Mark::None {
                    self.mark(lit.variable(), Mark::Implied);
                    if level == trail.level() { unresolved += 1 } else { learnt.push(lit) }
                }
            }
            let next = earlier.find(|lit| self.marks[lit.variable()] != Mark::None);
            let next = *next.expect("a conflict has a literal of the current level");
            unresolved -= 1;
            if unresolved == 0 {
                break !next;
            }
            reason = trail.assignments[next.variable()]
                .reason
                .expect("only the first literal of a level is a decision");
        };
        self.involved.clone_from(&self.marked);

        let level = |lit: &Lit| trail.assignments[lit.variable()].level as usize;
        self.has_level.resize(self.has_level.len().max(trail.level() as usize + 1), false);
        let mut glue = 0;
        for lit in &learnt {
            glue += u32::from(!self.has_level[level(lit)]);
            self.has_level[level(lit)] = true;
        }
        let first = learnt[0];
        learnt.retain(|&lit| lit == first || !self.is_redundant(lit.variable(), trail, clauses, 0));
        for variable in self.marked.drain(..) {
            self.has_level[trail.assignments[variable].level as usize] = false;
            self.marks[variable] = Mark::None;
        }
        if let Some(highest) = (1..learnt.len()).max_by_key(|&index| level(&learnt[index])) {
            learnt.swap(1, highest);
        }
        self.learnt = learnt;
        glue
    }

    /// The assumptions that imply that all `lits` are false. The trail must have no other
    /// decisions.
    pub fn analyse_final(
        &mut self,
        lits: &[Lit],
        trail: &Trail,
        clauses: &ClauseArena,
    ) -> Vec<Lit> {
        let (mut unresolved, mut assumptions) = (lits.to_vec(), Vec::new());
        while let Some(lit) = unresolved.pop() {
            let assignment = trail.assignments[lit.variable()];
            if assignment.level > 0 && self.marks[lit.variable()] == Mark::None {
                self.mark(lit.variable(), Mark::Required);
                match assignment.reason {
                    Some(reason) => unresolved.extend(trail.lits_of(reason, clauses)),
                    None => assumptions.push(!lit),
                }
            }
        }
        self.marked.drain(..).for_each(|variable| self.marks[variable] = Mark::None);
        assumptions
    }

    /// Whether the rest of the learnt clause implies the value of `variable` (Sörensson and Biere,
    /// "Minimizing learned clauses", 2009).
    fn is_redundant(
        &mut self,
        variable: usize,
        trail: &Trail,
        clauses: &ClauseArena,
        depth: usize,
    ) -> bool {
        let Some(reason) =
            trail.assignments[variable].reason.filter(|_| depth < MAX_MINIMISATION_DEPTH)
        else {
            return false;
        };
        trail.lits_of(reason, clauses).iter().map(|lit| lit.variable()).all(|other| {
            let level = trail.assignments[other].level;
            if other == variable || level == 0 {
                return true;
            }
            if self.marks[other] == Mark::None {
                let is_implied = self.has_level[level as usize]
                    && self.is_redundant(other, trail, clauses, depth + 1);
                self.mark(other, if is_implied { Mark::Implied } else { Mark::Required });
            }
            self.marks[other] == Mark::Implied
        })
    }

    fn mark(&mut self, variable: usize, mark: Mark) {
        self.marks[variable] = mark;
        self.marked.push(variable);
    }
}
