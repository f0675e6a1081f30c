//! A *frame* is the bit layout of a state, valid for a few consecutive steps (levels of the diagram).
//!
//! A state describes a residual subproblem. Only the variables and constraints adjacent to decided
//! variables can differ between states, so only they are stored: the size of a state depends on the
//! boundary, not on the game.
//!
//! Its words hold, in order: the free variables, the variables forced to invest, the open clauses,
//! and the state of each counter. Unused bits are zero. A clause is *open* if its free literals form
//! a clause of the residual formula; subsumption may close an unsatisfied one or reopen a satisfied
//! one.

use crate::engine::count::automaton::Automaton;
use crate::engine::count::bits::{self, Field, words_for};
use crate::engine::count::formula::{Formula, Literal};
use crate::engine::count::order::Tree;
use crate::engine::count::tuning::{DECISIONS_PER_FRAME, MAX_SUBSUMED_CLAUSES};
use crate::model::structure::Csr;
use crate::runtime::sort::SortByKeys;
use std::ops::Range;

/// One word of a pair of bitsets: one for abstaining and one for investing.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub index: usize,
    pub by_action: [u64; 2],
}

/// A cardinality constraint, whose state is that of its automaton.
pub(super) struct Counter<'a> {
    pub constraint: u32,
    pub automaton: &'a Automaton,
    pub field: Field,
    /// The owner's slot. Invalid once the owner is decided.
    pub owner: usize,
    /// If it is weighted, the variables that it counts.
    pub terms: Vec<Term>,
}

/// A variable that advances a weighted counter by `coefficient` if its action is `high`.
#[derive(Clone, Copy, Default)]
pub(super) struct Term {
    pub slot: u32,
    pub coefficient: u32,
    pub high: bool,
}

/// Variables, clauses and counters are addressed by their indices in the frame, called *slots*.
#[derive(Default)]
pub(super) struct Frame<'a> {
    /// Ranks in the elimination tree, sorted.
    pub variables: Vec<u32>,
    /// Constraint indices, sorted.
    pub clauses: Vec<u32>,
    pub counters: Vec<Counter<'a>>,
    pub variable_words: usize,
    pub clause_words: usize,
    pub words: usize,
    /// The frame suffices to decide all ranks below this.
    pub horizon: u32,

    /// For each literal, the variables that it forces.
    pub implied: Csr<Word>,
    /// For each variable, the clauses that its actions satisfy.
    pub satisfied: Csr<Word>,
    /// The same for each literal, as a dense matrix. Empty beyond `MAX_SUBSUMED_CLAUSES`.
    pub containing: Vec<u64>,
    pub literals: Csr<Word>,
    /// For each variable, its counters and its signed coefficients in them; 0 in a counter that it owns.
    pub counters_of: Csr<(u32, i32)>,
    pub counted: Csr<Word>,

    /// Source and destination of each field that is copied from the previous frame.
    copies: Vec<[Field; 2]>,
    /// The initial values of the variables and constraints that are new in this frame.
    pub fresh: Vec<u64>,
    /// The slots of inherited variables that are adjacent to a new variable or constraint.
    pub replayed: Vec<usize>,
}

impl<'a> Frame<'a> {
    /// The frame that follows `previous` for the subproblem `ranks`.
    pub fn new(formula: &'a Formula, tree: &Tree, previous: &Self, ranks: &Range<u32>) -> Self {
        let decisions: Vec<_> = tree.decisions(ranks.clone()).take(DECISIONS_PER_FRAME).collect();
        let (variables, constraints) = select_contents(formula, previous, ranks, &decisions);
        let horizon = decisions.last().map_or(ranks.end, |last| last + 1);
        let mut frame = Self { variables, horizon, ..Self::default() };
        frame.lay_out(formula, constraints);
        frame.build_occurrence_lists(formula, ranks);
        frame.link_to_previous(formula, previous);
        frame
    }

    /// The first slot of a variable of at least this `rank`.
    pub fn slot(&self, rank: u32) -> usize {
        self.variables.partition_point(|&other| other < rank)
    }

    pub fn free_bit(&self, slot: usize) -> Field {
        Field::new(slot, 1)
    }

    pub fn invests_bit(&self, slot: usize) -> Field {
        Field::new(64 * self.variable_words + slot, 1)
    }

    pub fn open_bit(&self, clause: usize) -> Field {
        Field::new(128 * self.variable_words + clause, 1)
    }

    /// The field that holds the state of `constraint`, if it is in the frame.
    pub fn field(&self, constraint: u32) -> Option<Field> {
        let counter =
            || self.counters.binary_search_by_key(&constraint, |counter| counter.constraint).ok();
        let clause = self.clauses.binary_search(&constraint).ok().map(|slot| self.open_bit(slot));
        clause.or_else(|| counter().map(|slot| self.counters[slot].field))
    }

    pub fn constraints(&self) -> impl Iterator<Item = u32> {
        self.clauses.iter().copied().chain(self.counters.iter().map(|counter| counter.constraint))
    }

    /// Converts a state of the previous frame to this frame's layout.
    #[inline]
    pub fn import(&self, previous: &[u64], state: &mut [u64]) {
        state[..self.words].copy_from_slice(&self.fresh);
        for [from, to] in &self.copies {
            state[to.word as usize] |= from.get(previous) << to.shift;
        }
    }

    /// Those of `literals` whose variables are in the frame, as words.
    pub fn to_words(&self, literals: &[Literal]) -> Vec<Word> {
        let slot = |literal: &Literal| {
            Some((self.variables.binary_search(&literal.variable()).ok()?, literal.invests()))
        };
        let mut slots: Vec<_> = literals.iter().filter_map(slot).collect();
        slots.sort_unstable();
        pack_slots(&slots).collect()
    }

    /// The variables among `ranks` that `constraint` counts, if it is weighted.
    pub fn terms(&self, formula: &Formula, constraint: u32, ranks: &Range<u32>) -> Vec<Term> {
        let term = |member: &Literal| {
            let steps = formula.steps.get(&[constraint, member.variable()])?;
            let slot = self.variables.binary_search(&member.variable()).ok()? as u32;
            Some(Term { slot, coefficient: steps.unsigned_abs(), high: *steps > 0 })
        };
        formula.members_in(constraint, ranks).iter().filter_map(term).collect()
    }

    fn lay_out(&mut self, formula: &'a Formula, constraints: Vec<u32>) {
        self.clauses = constraints
            .iter()
            .copied()
            .filter(|&constraint| formula.automaton(constraint).is_none())
            .collect();
        self.variable_words = words_for(self.variables.len());
        self.clause_words = words_for(self.clauses.len());
        let mut end = 64 * (2 * self.variable_words + self.clause_words);
        for constraint in constraints {
            let Some(automaton) = formula.automaton(constraint) else { continue };
            if end % 64 + automaton.bits() > 64 {
                end = end.next_multiple_of(64);
            }
            let (field, owner) = (
                Field::new(end, automaton.bits()),
                self.slot(formula.constraints[constraint as usize].hub),
            );
            self.counters.push(Counter { constraint, automaton, field, owner, terms: Vec::new() });
            end += automaton.bits();
        }
        self.words = words_for(end).max(1);
    }

    fn build_occurrence_lists(&mut self, formula: &Formula, ranks: &Range<u32>) {
        let literals = self.variables.iter().flat_map(|&v| [2 * v as usize, 2 * v as usize + 1]);
        self.implied = literals.map(|literal| self.to_words(&formula.implied[literal])).collect();

        let (mut occurrences, mut slots) = (Vec::new(), Vec::new());
        for (clause, &constraint) in self.clauses.iter().enumerate() {
            let members = formula.members_in(constraint, ranks);
            slots.clear();
            slots.extend(
                members.iter().map(|literal| (self.slot(literal.variable()), literal.invests())),
            );
            occurrences.extend(slots.iter().map(|&(slot, action)| (slot as u32, (clause, action))));
            self.literals.push(pack_slots(&slots));
        }
        if self.clauses.len() <= MAX_SUBSUMED_CLAUSES {
            self.containing = vec![0; 2 * self.variables.len() * self.clause_words];
            for &(slot, (clause, action)) in &occurrences {
                let row = Literal::new(slot, action).0 as usize * self.clause_words;
                bits::insert(&mut self.containing[row..], clause);
            }
        }
        let occurrences = Csr::grouped(self.variables.len(), occurrences.iter().copied());
        self.satisfied = occurrences.iter().map(pack_slots).collect();

        let mut memberships = Vec::new();
        for (counter, index) in self.counters.iter().zip(0..) {
            let owner = formula.constraints[counter.constraint as usize].hub;
            slots.clear();
            for variable in formula
                .members_in(counter.constraint, ranks)
                .iter()
                .map(|literal| literal.variable())
            {
                let slot = self.slot(variable);
                let steps = formula.steps.get(&[counter.constraint, variable]).copied();
                memberships
                    .push((slot as u32, (index, steps.unwrap_or((variable != owner).into()))));
                slots.extend((variable != owner).then_some((slot, true)));
            }
            self.counted.push(pack_slots(&slots));
        }
        for index in (0..self.counters.len()).filter(|_| !formula.steps.is_empty()) {
            self.counters[index].terms =
                self.terms(formula, self.counters[index].constraint, ranks);
        }
        self.counters_of = Csr::grouped(self.variables.len(), memberships.iter().copied());
    }

    fn link_to_previous(&mut self, formula: &Formula, previous: &Self) {
        let (mut fresh, mut copies, mut adjacent) = (vec![0; self.words], Vec::new(), Vec::new());
        for (slot, &variable) in self.variables.iter().enumerate() {
            if let Ok(old) = previous.variables.binary_search(&variable) {
                copies.push([previous.free_bit(old), self.free_bit(slot)]);
                copies.push([previous.invests_bit(old), self.invests_bit(slot)]);
            } else {
                self.free_bit(slot).set(&mut fresh, 1);
                adjacent.extend(formula.partners(variable));
            }
        }
        for (constraint, field) in
            self.constraints().filter_map(|constraint| Some((constraint, self.field(constraint)?)))
        {
            if let Some(old) = previous.field(constraint) {
                copies.push([old, field]);
            } else {
                field.set(
                    &mut fresh,
                    formula.automaton(constraint).map_or(1, |automaton| automaton.start.into()),
                );
                adjacent.extend(
                    formula.members[constraint as usize].iter().map(|literal| literal.variable()),
                );
            }
        }
        copies.sort_by_keys(|[_, to]| (to.word, to.shift));
        copies.dedup_by(|[from, to], [last_from, last_to]| {
            let continues = last_from.is_followed_by(*from) && last_to.is_followed_by(*to);
            if continues {
                last_from.width += from.width;
                last_to.width += to.width;
            }
            continues
        });
        let slots =
            adjacent.iter().filter_map(|variable| self.variables.binary_search(variable).ok());
        self.replayed = slots.filter(|&slot| !bits::contains(&fresh, slot)).collect();
        self.replayed.sort_unstable();
        self.replayed.dedup();
        (self.fresh, self.copies) = (fresh, copies);
    }
}

/// The variables and constraints of a frame: those that remain from `previous`, those adjacent to
/// the `decisions`, and the constraints whose scope is then complete.
fn select_contents(
    formula: &Formula,
    previous: &Frame,
    ranks: &Range<u32>,
    decisions: &[u32],
) -> (Vec<u32>, Vec<u32>) {
    let sorted = |mut list: Vec<u32>| {
        list.sort_unstable();
        list.dedup();
        list
    };
    let constraints_of =
        |&variable: &u32| formula.constraints_of[variable as usize].iter().copied();
    let scope = |constraint: u32| {
        formula.members[constraint as usize].iter().map(|literal| literal.variable())
    };
    let is_new = |&constraint: &u32| previous.field(constraint).is_none();

    let touched = sorted(decisions.iter().flat_map(constraints_of).filter(is_new).collect());
    let mut variables =
        previous.variables[previous.slot(ranks.start)..previous.slot(ranks.end)].to_vec();
    variables.extend(touched.iter().flat_map(|&constraint| scope(constraint)));
    variables.extend(decisions.iter().flat_map(|&v| formula.partners(v).chain([v])));
    variables.retain(|variable| ranks.contains(variable));
    let variables = sorted(variables);

    let mut constraints = sorted(variables.iter().flat_map(constraints_of).collect());
    let is_within =
        |constraint: u32| scope(constraint).all(|v| variables.binary_search(&v).is_ok());
    constraints.retain(|constraint| !is_new(constraint) || is_within(*constraint));
    (variables, constraints)
}

/// Packs sorted (slot, action) pairs into words.
fn pack_slots(slots: &[(usize, bool)]) -> impl Iterator<Item = Word> {
    slots.chunk_by(|a, b| a.0 / 64 == b.0 / 64).map(|slots| {
        let mut word = Word { index: slots[0].0 / 64, by_action: [0; 2] };
        for &(slot, action) in slots {
            word.by_action[usize::from(action)] |= 1 << (slot % 64);
        }
        word
    })
}
